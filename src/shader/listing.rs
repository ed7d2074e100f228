//! Puts a header and a new `main` around a translated stage, and remembers where each line came from.
//!
//! A listing has four parts, in this order:
//! 1. The dialect's header.
//! 2. Stand-ins for the built-in variables that core OpenGL has dropped.
//! 3. The user's code, in which `main` has been renamed.
//! 4. The new `main`, which gives variables their first values, calls the user's `main` and passes on the result.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::dialect::Dialect;
use super::glsl::built_ins::{ARRAY_LENGTH, BuiltIn, ENGINE_INPUTS, EngineInput, Field, Role};
use super::glsl::{PREFIX, Storage, Unit};
use super::preprocess::Extension;
use super::program::Program;
use super::stage::Stage;
use super::token::{Token, words};
use crate::files::text::Origin;

/// The renderer's own vertex code, which works out where a vertex of a terrain chunk lies.
const CHUNK_GLSL: &str = include_str!("../../glsl/chunk.glsl");

/// The types that are declared `highp` on OpenGL ES, so that they are as precise as on the desktop.
const HIGH_PRECISION_TYPES: [&str; 8] = [
    "float",
    "int",
    "sampler2D",
    "sampler3D",
    "samplerCube",
    "sampler2DArray",
    "sampler2DShadow",
    "samplerCubeShadow",
];

/// The complete GLSL of one stage. It holds no `#line`, since drivers disagree on what that directive means.
#[derive(Default)]
pub(super) struct Listing {
    pub text: String,
    /// Where each line of `text` came from; `None` for a line that the user did not write.
    pub origins: Vec<Option<Origin>>,
}

pub(super) fn write(program: &Program, stage: Stage, dialect: Dialect) -> Listing {
    let translated = program.stage(stage);
    let unit = &translated.unit;
    let mut listing = Listing::default();
    listing.write_header(&translated.extensions, dialect);
    let initialisers = listing.declare_built_ins(program, stage);
    listing.write_tokens(&unit.tokens);
    let epilogue = match stage {
        Stage::Vertex => clip_statement(dialect),
        Stage::Fragment => colour_statement(unit),
    };
    listing.declare_engine_inputs(unit, stage, &initialisers, &epilogue);
    listing.write_main(unit, stage, &initialisers, &epilogue);
    listing
}

/// The statement that applies the renderer's clip plane to the user's `gl_Position`.
fn clip_statement(dialect: Dialect) -> String {
    if dialect == Dialect::Es300 {
        // ES has no clip distances; there the renderer tilts the near plane instead.
        String::new()
    } else {
        "gl_ClipDistance[0] = dot(gl_Position, corrieClipPlane);".to_owned()
    }
}

/// The statement that copies the user's colour to the fragment stage's one real output.
fn colour_statement(unit: &Unit) -> String {
    let output = unit.globals.iter().find(|global| global.storage == Storage::Output(0) && global.is_used);
    let colour = match output {
        Some(output) => {
            let subscript = if output.is_array { "[0]" } else { "" };
            let missing_components = match output.components() {
                Some(1) => ", 0.0, 0.0, 1.0",
                Some(2) => ", 0.0, 1.0",
                Some(3) => ", 1.0",
                _ => "",
            };
            format!("vec4({}{subscript}{missing_components})", output.glsl_name)
        }
        None if unit.built_ins.contains_key("gl_FragColor") => format!("{PREFIX}gl_FragColor"),
        None if unit.built_ins.contains_key("gl_FragData") => format!("{PREFIX}gl_FragData[0]"),
        None => "vec4(0.0, 0.0, 0.0, 1.0)".to_owned(),
    };
    format!("{PREFIX}colour = {colour};")
}

impl Listing {
    /// Adds a line that the user did not write.
    fn line(&mut self, text: &str) {
        self.line_from(text, None);
    }

    fn line_from(&mut self, text: &str, origin: Option<&Origin>) {
        self.text.push_str(text);
        self.text.push('\n');
        self.origins.push(origin.cloned());
    }

    fn write_header(&mut self, extensions: &[Extension], dialect: Dialect) {
        self.line(match dialect {
            Dialect::Glsl330 => "#version 330 core",
            Dialect::Glsl140 => "#version 140",
            Dialect::Es300 => "#version 300 es",
        });
        for extension in extensions {
            self.line_from(&extension.directive, Some(&extension.origin));
        }
        if dialect == Dialect::Es300 {
            for type_name in HIGH_PRECISION_TYPES {
                self.line(&format!("precision highp {type_name};"));
            }
        }
    }

    /// Adds one line for each line of the user's, so that a driver's line number leads back to the user's line.
    fn write_tokens(&mut self, tokens: &[Token]) {
        let share_a_line = |a: &Token, b: &Token| {
            a.line_start == b.line_start && Arc::ptr_eq(&a.origin.text, &b.origin.text)
        };
        for line in tokens.chunk_by(share_a_line) {
            // The translation erases a token by emptying its text.
            let texts: Vec<_> =
                line.iter().map(|token| token.text.as_str()).filter(|text| !text.is_empty()).collect();
            self.line_from(&texts.join(" "), Some(&line[0].origin));
        }
    }

    /// Declares a stand-in for each built-in variable that the stage needs. Returns the statements that give
    /// the stand-ins their first values.
    fn declare_built_ins(&mut self, program: &Program, stage: Stage) -> Vec<String> {
        let mut needed = BTreeMap::new();
        for (name, used) in &program.stage(stage).unit.built_ins {
            needed.insert(name, &used.built_in);
        }
        // Both stages must declare the same varyings at the same length, whichever stage names them.
        let mut tex_coord_count = 0;
        for unit in program.units() {
            tex_coord_count = tex_coord_count.max(unit.tex_coord_count);
            for (name, used) in &unit.built_ins {
                if used.built_in.role == Role::Varying {
                    needed.insert(name, &used.built_in);
                }
            }
        }
        let mut initialisers = Vec::new();
        for built_in in needed.into_values() {
            if let Some(initialiser) = self.declare_built_in(built_in, stage, tex_coord_count) {
                initialisers.push(initialiser);
            }
        }
        initialisers
    }

    /// Returns the statement that gives the stand-in its first value, if the stand-in needs such a statement.
    fn declare_built_in(
        &mut self,
        built_in: &BuiltIn,
        stage: Stage,
        tex_coord_count: usize,
    ) -> Option<String> {
        let name = format!("{PREFIX}{}", built_in.name);
        let type_name = built_in.type_name;
        // `gl_TexCoord` is the only varying that is an array.
        let length = if built_in.role == Role::Varying { tex_coord_count } else { ARRAY_LENGTH };
        let brackets = if built_in.is_array { format!("[{length}]") } else { String::new() };
        let first_value = match &built_in.role {
            Role::Kept => return None,
            Role::Constant => {
                self.line(&format!("const {type_name} {name} = {ARRAY_LENGTH};"));
                return None;
            }
            Role::Varying if stage == Stage::Fragment => {
                self.line(&format!("in {type_name} {name}{brackets};"));
                return None;
            }
            Role::Varying => {
                self.line(&format!("out {type_name} {name}{brackets};"));
                format!("{type_name}(0.0)")
            }
            Role::Value(value) => {
                self.line(&format!("{type_name} {name}{brackets};"));
                value.clone()
            }
            Role::State(fields) => {
                let struct_name = format!("{name}Parameters");
                self.declare_struct(&struct_name, fields);
                self.line(&format!("{struct_name} {name}{brackets};"));
                let values: Vec<_> = fields.iter().map(|field| field.initial_value).collect();
                format!("{struct_name}({})", values.join(", "))
            }
        };
        if built_in.is_array {
            let i = format!("{PREFIX}i");
            Some(format!("for (int {i} = 0; {i} < {length}; ++{i}) {name}[{i}] = {first_value};"))
        } else {
            Some(format!("{name} = {first_value};"))
        }
    }

    fn declare_struct(&mut self, name: &str, fields: &[Field]) {
        let members: String =
            fields.iter().map(|field| format!(" {} {};", field.type_name, field.name)).collect();
        self.line(&format!("struct {name} {{{members} }};"));
    }

    /// Declares the renderer's inputs that the new `main` needs. These declarations follow the user's code, so
    /// that they can leave out whatever the user has declared.
    fn declare_engine_inputs(&mut self, unit: &Unit, stage: Stage, initialisers: &[String], epilogue: &str) {
        let deferred = unit.deferred.iter().map(|token| token.text.as_str());
        let code_of_main = initialisers.iter().map(String::as_str).chain(deferred).chain([epilogue]);
        let words_of_main = code_of_main.flat_map(words);
        for EngineInput { storage, type_name, name } in ENGINE_INPUTS {
            if unit.globals.iter().any(|global| global.glsl_name == name) {
                continue;
            }
            let is_attribute = storage == Storage::Attribute;
            if is_attribute && stage == Stage::Vertex {
                // An attribute becomes a plain variable, which `feed_attributes` fills.
                self.line(&format!("{type_name} {name};"));
            } else if words_of_main.clone().any(|word| word == name) {
                let keyword = if is_attribute { "in" } else { "uniform" };
                self.line(&format!("{keyword} {type_name} {name};"));
            }
        }
    }

    /// Adds the new `main`, which runs `initialisers` before the user's `main` and `epilogue` afterwards.
    fn write_main(&mut self, unit: &Unit, stage: Stage, initialisers: &[String], epilogue: &str) {
        match stage {
            Stage::Vertex => {
                for line in CHUNK_GLSL.lines() {
                    self.line(line);
                }
            }
            Stage::Fragment => self.line(&format!("out vec4 {PREFIX}colour;")),
        }
        self.line("void main() {");
        if stage == Stage::Vertex {
            self.feed_attributes(unit);
        }
        for initialiser in initialisers {
            self.line(initialiser);
        }
        self.write_tokens(&unit.deferred);
        self.line(&format!("{PREFIX}main();"));
        self.line(epilogue);
        self.line("}");
    }

    /// Gives Horde3D's attributes the values that they would have in one block that spans the terrain.
    fn feed_attributes(&mut self, unit: &Unit) {
        let declared = unit.globals.iter().find(|global| global.glsl_name == "vertPos");
        let type_name = declared.map_or("vec3", |global| &global.type_name);
        self.line("vec3 ownChunkVertex = morphedChunkVertex();");
        self.line(&format!(
            "vertPos = {type_name}(vec4(unitPlaceOfChunkVertex(ownChunkVertex), 0.0, 1.0).xzyw);"
        ));
        self.line("terHeight = ownChunkVertex.z;");
    }
}
