//! Reads an `[[FX]]` section in today's syntax, which is like C. Keywords ignore letter case.
//!
//! ```text
//! float4 tint = {1, 1, 1, 1};
//! sampler2D albedoMap = sampler_state { Address = Clamp; };
//! context AMBIENT {
//!     VertexShader = compile GLSL VS_GENERAL;
//!     PixelShader = compile GLSL FS_AMBIENT;
//! }
//! ```

use super::{Backend, Context, Effect, RenderState, Sampler, Sections, UniformDefault, UnsupportedStage};
use crate::error::Diagnostic;
use crate::files::number::parse_number;
use crate::files::suggest::hint;
use crate::shader::cursor::Cursor;
use crate::shader::sampler::{Address, Filter, SamplerState};
use crate::shader::token::{self, Code, Kind, Token};

/// The keywords that can start a statement.
const STATEMENTS: [&str; 10] = [
    "float",
    "float4",
    "sampler2D",
    "sampler3D",
    "samplerCube",
    "samplerBuffer",
    "buffer",
    "context",
    "OpenGL4",
    "OpenGLES3",
];
/// What a `sampler_state` block can set.
const SAMPLER_STATES: [&str; 6] = ["Texture", "TexUnit", "Address", "Filter", "MaxAnisotropy", "Usage"];
/// What a `context` block can set.
const CONTEXT_STATES: [&str; 13] = [
    "VertexShader",
    "PixelShader",
    "GeometryShader",
    "TessControlShader",
    "TessEvalShader",
    "ComputeShader",
    "ZWriteEnable",
    "ZEnable",
    "ZFunc",
    "BlendMode",
    "CullMode",
    "AlphaToCoverage",
    "TessPatchVertices",
];

struct Reader<'a> {
    cursor: Cursor,
    sections: &'a Sections<'a>,
    effect: Effect,
}

/// Reads the `code` of an `[[FX]]` section, whose contexts name other `sections` of the file.
pub(super) fn read(sections: &Sections, code: &Code) -> Result<Effect, Diagnostic> {
    let cursor = Cursor::new(token::lines(code)?.concat(), &code.start);
    let mut reader = Reader { cursor, sections, effect: Effect::default() };
    while !reader.cursor.is_done() {
        if !reader.cursor.eat(";") {
            reader.statement()?;
        }
    }
    Ok(reader.effect)
}

impl Reader<'_> {
    fn statement(&mut self) -> Result<(), Diagnostic> {
        match self.keyword(&STATEMENTS)? {
            "context" => return self.context(Backend::Any),
            "OpenGL4" => return self.backend(Backend::OpenGl4),
            "OpenGLES3" => return self.backend(Backend::OpenGlEs3),
            "float" | "float4" => self.uniform()?,
            "buffer" => {
                self.name()?;
            }
            _ => self.sampler()?,
        }
        self.cursor.expect(";")
    }

    /// Reads a keyword, which must be among `known`, and returns it as `known` spells it.
    fn keyword(&mut self, known: &[&'static str]) -> Result<&'static str, Diagnostic> {
        let word = self.cursor.peek(0);
        let Some(found) = known.iter().find(|keyword| keyword.eq_ignore_ascii_case(word)) else {
            return Err(self.cursor.unexpected("a keyword").with_help(hint(word, known.iter().copied())));
        };
        self.cursor.position += 1;
        Ok(found)
    }

    /// Reads a name, and skips any `<annotations>` after the name.
    fn name(&mut self) -> Result<Token, Diagnostic> {
        let name = self.cursor.take(Kind::Word, "a name")?;
        let origin = self.cursor.origin().clone();
        if self.cursor.eat("<") {
            while !self.cursor.eat(">") {
                if self.cursor.peek(0) == ">=" {
                    // In `<...>= 1`, the closing bracket and the `=` have been read as one token.
                    self.cursor.tokens[self.cursor.position].text = "=".to_owned();
                    break;
                }
                if self.cursor.is_done() {
                    return Err(origin.error("this annotation is never closed with `>`"));
                }
                self.cursor.position += 1;
            }
        }
        Ok(name)
    }

    fn number(&mut self) -> Result<f32, Diagnostic> {
        let has_plus = self.cursor.eat("+");
        let is_negative = !has_plus && self.cursor.eat("-");
        let sign = if is_negative { -1.0 } else { 1.0 };
        let token = self.cursor.take(Kind::Number, "a number")?;
        let magnitude = parse_number(&token.text).map_err(|cause| token.origin.error(cause))?;
        Ok(sign * magnitude as f32)
    }

    /// Reads a uniform's name and its default, if it has one. Components that are left out are 0.
    fn uniform(&mut self) -> Result<(), Diagnostic> {
        let name = self.name()?;
        if !self.cursor.eat("=") {
            return Ok(());
        }
        let mut value = [0.0; 4];
        if self.cursor.eat("{") {
            for component in &mut value {
                *component = self.number()?;
                if !self.cursor.eat(",") || self.cursor.peek(0) == "}" {
                    break;
                }
            }
            self.cursor.expect("}")?;
        } else {
            value[0] = self.number()?;
        }
        self.effect.defaults.push(UniformDefault { name: name.text, value });
        Ok(())
    }

    /// Reads a sampler's name and its `sampler_state` block, if it has one.
    fn sampler(&mut self) -> Result<(), Diagnostic> {
        let mut sampler = Sampler { name: self.name()?.text, texture: None, state: SamplerState::DEFAULT };
        if self.cursor.eat("=") {
            self.keyword(&["sampler_state"])?;
            self.cursor.expect("{")?;
            while !self.cursor.eat("}") {
                self.sampler_state(&mut sampler)?;
                self.cursor.expect(";")?;
            }
        }
        self.effect.samplers.push(sampler);
        Ok(())
    }

    /// Reads one `State = value` of a `sampler_state` block.
    fn sampler_state(&mut self, sampler: &mut Sampler) -> Result<(), Diagnostic> {
        let state = self.keyword(&SAMPLER_STATES)?;
        self.cursor.expect("=")?;
        match state {
            "Texture" => {
                let path = self.cursor.take(Kind::Quoted, "a path in double quotes")?;
                sampler.texture = Some((path.text.trim_matches('"').to_owned(), path.origin));
            }
            "Address" => sampler.state.address = self.choice(Address::parse)?,
            "Filter" => sampler.state.filter = self.choice(Filter::parse)?,
            "MaxAnisotropy" => sampler.state.set_anisotropy(self.number()?),
            // The renderer hands out the texture units, so the number is ignored.
            "TexUnit" => {
                self.number()?;
            }
            // Only `Usage` is left, which is ignored too.
            _ => {
                self.cursor.take(Kind::Word, "a usage")?;
            }
        }
        Ok(())
    }

    /// Reads a word that `parse` must accept.
    fn choice<T>(&mut self, parse: fn(&str) -> Result<T, String>) -> Result<T, Diagnostic> {
        let word = self.cursor.take(Kind::Word, "a word")?;
        parse(&word.text).map_err(|cause| word.origin.error(cause))
    }

    /// Reads the block of contexts that follows `OpenGL4` or `OpenGLES3`.
    fn backend(&mut self, backend: Backend) -> Result<(), Diagnostic> {
        self.cursor.expect("{")?;
        while !self.cursor.eat("}") {
            if !self.cursor.eat(";") {
                self.keyword(&["context"])?;
                self.context(backend)?;
            }
        }
        Ok(())
    }

    /// Reads a context's name and its block.
    fn context(&mut self, backend: Backend) -> Result<(), Diagnostic> {
        let name = self.name()?;
        let mut context = Context::new(backend, &name.origin);
        let mut vertex_section = None;
        let mut fragment_section = None;
        self.cursor.expect("{")?;
        while !self.cursor.eat("}") {
            let origin = self.cursor.origin().clone();
            let state = self.keyword(&CONTEXT_STATES)?;
            self.cursor.expect("=")?;
            match state {
                "VertexShader" => vertex_section = Some(self.section_name()?),
                "PixelShader" => fragment_section = Some(self.section_name()?),
                _ if state.ends_with("Shader") => {
                    self.section_name()?;
                    context.unsupported_stage = Some(UnsupportedStage { keyword: state, origin });
                }
                _ => {
                    let value = self.state_value()?;
                    context.states.push(RenderState { name: state.to_owned(), value, origin });
                }
            }
            self.cursor.expect(";")?;
        }
        let sections = self.sections;
        self.effect.add_context(&name.text, backend, || {
            if let Some(section) = vertex_section {
                context.vertex = Some(sections.stage_source(&section.text, &section.origin, backend)?);
            }
            if let Some(section) = fragment_section {
                context.fragment = Some(sections.stage_source(&section.text, &section.origin, backend)?);
            }
            Ok(context)
        })
    }

    /// Reads `compile GLSL NAME`, and returns the name.
    fn section_name(&mut self) -> Result<Token, Diagnostic> {
        self.keyword(&["compile"])?;
        self.keyword(&["GLSL"])?;
        self.cursor.take(Kind::Word, "a section's name")
    }

    /// Reads a render state's value: a word, a number, or a pair of blend factors in braces.
    fn state_value(&mut self) -> Result<String, Diagnostic> {
        if !self.cursor.eat("{") {
            let kind = if self.cursor.is(0, Kind::Number) { Kind::Number } else { Kind::Word };
            return Ok(self.cursor.take(kind, "a value")?.text);
        }
        let source = self.cursor.take(Kind::Word, "a blend factor")?.text;
        self.cursor.expect(",")?;
        let target = self.cursor.take(Kind::Word, "a blend factor")?.text;
        self.cursor.expect("}")?;
        Ok(format!("{{{source},{target}}}"))
    }
}
