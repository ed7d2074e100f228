//! GLSL's preprocessor, with Horde3D's includes and flags.
//!
//! Preprocessing is not left to the driver, because translating old GLSL takes the type of each expression,
//! and macros hide those types.

mod condition;
mod macros;

use std::collections::BTreeSet;
use std::mem::take;
use std::path::Path;
use std::sync::Arc;

use super::flag::{MAX_FLAG, flag_number};
use super::format::{Part, StageSource};
use super::limits::{MAX_CODE_BYTES, too_much_code};
use super::token::{self, Code, Kind, Token};
use crate::error::Diagnostic;
use crate::files::file::File;
use crate::files::lookup;
use crate::files::reader::FileReader;
use crate::files::text::{Origin, Text};
use macros::Macros;

/// The most levels to which includes may nest.
const MAX_INCLUDE_DEPTH: usize = 16;
/// The one include of Horde3D's for which there is a built-in stand-in.
const VERT_COMMON: &str = "utilityLib/vertCommon.glsl";

/// The extensions that old code asks for and that every dialect has built in. Their macros are defined, and their
/// `#extension` lines are dropped.
const CORE_EXTENSIONS: [&str; 8] = [
    "GL_ARB_draw_buffers",
    "GL_ARB_explicit_attrib_location",
    "GL_ARB_shader_texture_lod",
    "GL_ATI_shader_texture_lod",
    "GL_EXT_gpu_shader4",
    "GL_EXT_shader_texture_lod",
    "GL_EXT_texture_array",
    "GL_OES_standard_derivatives",
];

#[derive(Default)]
pub(super) struct Preprocessed {
    pub tokens: Vec<Token>,
    pub extensions: Vec<Extension>,
    /// Every name of the form `_F01_Name`, also in code that is switched off.
    pub flags: BTreeSet<String>,
}

/// An `#extension` line that is passed on to the driver.
#[derive(Debug)]
pub(super) struct Extension {
    /// The whole line.
    pub directive: String,
    pub origin: Origin,
}

/// An `#if` whose `#endif` has not been reached.
struct Conditional {
    origin: Origin,
    /// Whether the code of the current branch is kept.
    is_active: bool,
    /// Whether all later branches are skipped: a branch has been taken, or the whole `#if` is in skipped code.
    is_settled: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    reader: &'a mut FileReader,
    macros: Macros,
    /// The conditionals around the current line, outermost first.
    conditionals: Vec<Conditional>,
    /// The shader file, and then the files being included, outermost first.
    open_files: Vec<File>,
    bytes_read: usize,
    /// The tokens since the last directive. They are expanded together, since a macro's arguments may span lines.
    unexpanded: Vec<Token>,
    result: Preprocessed,
}

/// Preprocesses the code of one stage. Bit 0 of `flag_bits` stands for flag 1.
pub(super) fn run(
    reader: &mut FileReader,
    source: &StageSource,
    flag_bits: u32,
) -> Result<Preprocessed, Diagnostic> {
    let mut preprocessor = Preprocessor {
        reader,
        macros: predefined_macros(source, flag_bits),
        conditionals: Vec::new(),
        open_files: vec![source.origin.text.file.identity()],
        bytes_read: 0,
        unexpanded: Vec::new(),
        result: Preprocessed::default(),
    };
    for part in &source.parts {
        match part {
            Part::Code(code) => preprocessor.read(code)?,
            Part::Include { path, origin } => preprocessor.include(path, origin)?,
        }
    }
    preprocessor.expand_macros()?;
    match preprocessor.conditionals.pop() {
        Some(unclosed) => Err(unclosed.origin.error("this is never closed with `#endif`")),
        None => Ok(preprocessor.result),
    }
}

fn predefined_macros(source: &StageSource, flag_bits: u32) -> Macros {
    let mut macros = Macros::default();
    macros.set_number("__VERSION__", &source.version.to_string(), &source.origin);
    for number in 1..=MAX_FLAG {
        let bit = 1 << (number - 1);
        if flag_bits & bit != 0 {
            macros.set_number(&format!("_F{number:02}_"), "1", &source.origin);
        }
    }
    for extension in CORE_EXTENSIONS {
        macros.set_number(extension, "1", &source.origin);
    }
    macros
}

fn join_with_spaces(tokens: &[Token]) -> String {
    let texts: Vec<_> = tokens.iter().map(|token| token.text.as_str()).collect();
    texts.join(" ")
}

impl Preprocessor<'_> {
    fn read(&mut self, code: &Code) -> Result<(), Diagnostic> {
        self.bytes_read += code.content.len();
        if self.bytes_read > MAX_CODE_BYTES {
            return Err(too_much_code(&code.start));
        }
        for line in token::lines(code)? {
            for token in &line {
                if flag_number(&token.text).is_some() {
                    self.result.flags.insert(token.text.clone());
                }
            }
            match line.as_slice() {
                [hash] if hash.text == "#" => {}
                [hash, name, arguments @ ..] if hash.text == "#" => {
                    // The directive may change a macro, so the code above must be expanded first.
                    self.expand_macros()?;
                    self.directive(name, arguments)?;
                }
                _ if self.is_active() => self.unexpanded.extend(line),
                _ => {}
            }
        }
        Ok(())
    }

    /// Expands the tokens since the last directive, and adds them to the result.
    fn expand_macros(&mut self) -> Result<(), Diagnostic> {
        let expanded = self.macros.expand(take(&mut self.unexpanded))?;
        self.result.tokens.extend(expanded);
        Ok(())
    }

    /// Whether the current line is kept, and not skipped by a conditional.
    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.is_active)
    }

    /// Carries out the line `#name arguments`.
    fn directive(&mut self, name: &Token, arguments: &[Token]) -> Result<(), Diagnostic> {
        let origin = &name.origin;
        match (name.text.as_str(), arguments) {
            ("if" | "ifdef" | "ifndef", _) => self.open_conditional(name, arguments)?,
            ("elif" | "else" | "endif", _) => self.end_branch(name, arguments)?,
            // In skipped code, only the conditionals above count.
            _ if !self.is_active() => {}
            ("define", _) => self.macros.define(origin, arguments)?,
            ("undef", [macro_name, ..]) => self.macros.undefine(&macro_name.text),
            ("include", [path, ..]) if path.kind == Kind::Quoted => {
                self.include(path.text.trim_matches('"'), &path.origin)?;
            }
            ("include", _) => return Err(origin.error("`#include` needs a path in double quotes")),
            ("version", [number, ..]) => self.macros.set_number("__VERSION__", &number.text, origin),
            ("extension", [extension, ..]) if CORE_EXTENSIONS.contains(&extension.text.as_str()) => {}
            ("extension", _) => {
                let directive = format!("#extension {}", join_with_spaces(arguments));
                self.result.extensions.push(Extension { directive, origin: origin.clone() });
            }
            ("pragma" | "line", _) => {}
            ("error", _) => return Err(origin.error(format!("#error {}", join_with_spaces(arguments)))),
            (other, _) => return Err(origin.error(format!("`#{other}` is unknown or incomplete"))),
        }
        Ok(())
    }

    /// Carries out an `#if`, `#ifdef` or `#ifndef`.
    fn open_conditional(&mut self, name: &Token, arguments: &[Token]) -> Result<(), Diagnostic> {
        let is_in_skipped_code = !self.is_active();
        let is_active = !is_in_skipped_code && self.condition_holds(name, arguments)?;
        self.conditionals.push(Conditional {
            origin: name.origin.clone(),
            is_active,
            is_settled: is_active || is_in_skipped_code,
            has_else: false,
        });
        Ok(())
    }

    /// Carries out an `#elif`, `#else` or `#endif`.
    fn end_branch(&mut self, name: &Token, arguments: &[Token]) -> Result<(), Diagnostic> {
        let misplaced = |cause| name.origin.error(format!("`#{}` {cause}", name.text));
        let mut conditional = self.conditionals.pop().ok_or_else(|| misplaced("has no `#if`"))?;
        if name.text == "endif" {
            return Ok(());
        }
        if conditional.has_else {
            return Err(misplaced("comes after `#else`"));
        }
        let is_else = name.text == "else";
        conditional.has_else = is_else;
        conditional.is_active =
            !conditional.is_settled && (is_else || self.condition_holds(name, arguments)?);
        conditional.is_settled |= conditional.is_active;
        self.conditionals.push(conditional);
        Ok(())
    }

    fn condition_holds(&mut self, directive: &Token, arguments: &[Token]) -> Result<bool, Diagnostic> {
        match (directive.text.as_str(), arguments) {
            ("ifdef", [name, ..]) => Ok(self.macros.is_defined(&name.text)),
            ("ifndef", [name, ..]) => Ok(!self.macros.is_defined(&name.text)),
            _ => condition::holds(&mut self.macros, &directive.origin, arguments),
        }
    }

    /// Reads the file at `path`. `origin` is where the path is written.
    fn include(&mut self, path: &str, origin: &Origin) -> Result<(), Diagnostic> {
        let text = self.load_include(path, origin)?;
        let file = text.file.identity();
        if let Some(first) = self.open_files.iter().position(|open| *open == file) {
            let cycle = self.open_files[first..].iter().chain([&file]);
            let names: Vec<_> = cycle.map(|file| file.name().display().to_string()).collect();
            return Err(origin.error(format!("include cycle: {}", names.join(" -> "))));
        }
        if self.open_files.len() > MAX_INCLUDE_DEPTH {
            return Err(origin.error(format!("includes nest too deeply; the limit is {MAX_INCLUDE_DEPTH}")));
        }
        self.open_files.push(file);
        self.read(&Code::whole(&text))?;
        self.open_files.pop();
        Ok(())
    }

    /// The text of an include. A project's own [`VERT_COMMON`] goes before the built-in stand-in.
    fn load_include(&mut self, path: &str, origin: &Origin) -> Result<Arc<Text>, Diagnostic> {
        let is_vert_common = path.replace('\\', "/").to_lowercase().ends_with(&VERT_COMMON.to_lowercase());
        match self.reader.search(path, &origin.text.file) {
            Some(file) => self.reader.try_text(&file),
            None if is_vert_common => {
                let name = format!("builtin:{VERT_COMMON}");
                Ok(Arc::new(Text::generated(Path::new(&name), include_str!("vert_common.glsl"))))
            }
            None => {
                let help = lookup::help_for_missing(path, &origin.text.file, &self.reader.listings);
                Err(origin.error(format!("cannot find the include `{path}`")).with_help(help))
            }
        }
    }
}
