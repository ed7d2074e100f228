//! Tells a shader file's layout by its content.

use std::sync::Arc;

use super::{Effect, Sections, fx, xml};
use crate::error::Diagnostic;
use crate::files::report::Report;
use crate::files::text::{Origin, Text};
use crate::shader::limits::{MAX_CODE_BYTES, too_much_code};
use crate::shader::token::Code;

/// Reads a shader file in any of the three layouts. Warnings go to `report`.
pub(crate) fn read(text: &Arc<Text>, report: &mut Report) -> Result<Effect, Diagnostic> {
    if text.content.len() > MAX_CODE_BYTES {
        return Err(too_much_code(&Origin::new(text, 0)));
    }
    if text.content.trim_start().starts_with('<') {
        return xml::read_2008(text, report);
    }
    let sections = Sections::find(text)?;
    let Some(fx_section) = sections.list.iter().find(|section| section.name.eq_ignore_ascii_case("FX"))
    else {
        let error = Diagnostic::error(text.file.name(), "this is not a Horde3D shader");
        return Err(error.with_help("a shader has an [[FX]] section, or is XML that starts with <Shader>"));
    };
    let fx_range = &fx_section.range;
    let code = Code::new(text, fx_range.clone());
    match start_of_xml(&code.content) {
        Some(offset) => xml::read_2009(&sections, fx_range.start + offset..fx_range.end, report),
        None => fx::read(&sections, &code),
    }
}

/// The byte offset at which XML starts in an `[[FX]]` section, after any empty lines and `//` comments. `None` if
/// the section is not XML.
fn start_of_xml(section: &str) -> Option<usize> {
    let first_line =
        section.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"))?;
    if first_line.starts_with('<') { section.find(first_line) } else { None }
}
