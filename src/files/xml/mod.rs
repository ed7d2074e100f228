//! XML as people save it, read into elements that remember where they stand.

mod fault;
mod markup;
mod overrun;
mod repair;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use super::number::{parse_boolean, parse_number};
use super::report::Report;
use super::suggest::hint;
use super::text::{Origin, Text};
use crate::error::Diagnostic;
use fault::Fault;
use overrun::Overrun;

/// The parser wants a single root, so the text is put between these two tags.
const WRAPPER_START: &str = "<_>";
const WRAPPER_END: &str = "</_>";

/// An XML element. Its name and the names of its attributes are compared in any letter case.
/// All offsets are in bytes of the file's decoded content.
#[derive(Debug)]
pub(crate) struct Element {
    pub name: String,
    /// The place of the element's first `<`.
    pub origin: Origin,
    /// The offset after the element's last `>`.
    pub end: usize,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Arc<Element>>,
    /// The text directly inside the element, unless that is only blanks.
    text: Option<InnerText>,
}

#[derive(Debug)]
struct InnerText {
    /// The offset of the first piece.
    start: usize,
    /// All pieces, joined.
    content: String,
}

#[derive(Debug)]
pub(crate) struct Attribute {
    pub name: String,
    pub name_offset: usize,
    pub value: String,
    /// The place where the value starts, inside its quotes.
    pub origin: Origin,
    /// The offset of the closing quote.
    pub end: usize,
}

/// The root element of a file whose warnings are not wanted.
pub(crate) fn parse(text: &Arc<Text>) -> Result<Arc<Element>, Diagnostic> {
    parse_and_warn(text, &mut Report::default())
}

/// The root element of a file. Warnings go to `report`.
pub(crate) fn parse_and_warn(text: &Arc<Text>, report: &mut Report) -> Result<Arc<Element>, Diagnostic> {
    let mut overruns = Vec::new();
    let roots = read_elements(text, 0..text.content.len(), &mut overruns);
    overrun::weigh(roots.and_then(|roots| only_root(text, roots)), &overruns, text, report)
}

/// The elements that follow one another in a part of a file. Warnings go to `report`.
pub(crate) fn parse_range(
    text: &Arc<Text>,
    range: Range<usize>,
    report: &mut Report,
) -> Result<Vec<Arc<Element>>, Diagnostic> {
    let mut overruns = Vec::new();
    let elements = read_elements(text, range, &mut overruns);
    overrun::weigh(elements, &overruns, text, report)
}

fn only_root(text: &Text, roots: Vec<Arc<Element>>) -> Result<Arc<Element>, Diagnostic> {
    let mut roots = roots.into_iter();
    match (roots.next(), roots.next()) {
        (Some(root), None) => Ok(root),
        (Some(root), Some(second)) => {
            let message = format!("`<{}>` stands after the end of `<{}>`", second.name, root.name);
            let help = "a file has one root element; in a scene, put a <Group> around the nodes";
            Err(second.origin.error(message).with_help(help))
        }
        (None, _) => Err(Diagnostic::error(text.file.name(), "the file is empty: it has no XML element")),
    }
}

fn read_elements(
    text: &Arc<Text>,
    range: Range<usize>,
    overruns: &mut Vec<Overrun>,
) -> Result<Vec<Arc<Element>>, Diagnostic> {
    let broken = |fault: Fault| fault.into_error(text);
    let mended = repair::repair(&text.content, range, overruns).map_err(broken)?;
    let wrapped = format!("{WRAPPER_START}{mended}{WRAPPER_END}");
    let document = roxmltree::Document::parse(&wrapped).map_err(|error| broken(explain(&error, &wrapped)))?;
    let wrapper = convert(document.root_element(), text)?;
    match wrapper.text {
        Some(stray) => Err(broken(Fault::new(stray.start, "text stands outside any element"))),
        None => Ok(wrapper.children),
    }
}

/// Takes an offset in the wrapped text, which the parser saw, to an offset in the file.
fn unwrapped(offset: usize) -> usize {
    offset.saturating_sub(WRAPPER_START.len())
}

/// Turns the parser's error, which counts lines and characters of the `wrapped` text, into a fault in the file.
fn explain(error: &roxmltree::Error, wrapped: &str) -> Fault {
    let position = error.pos();
    let lines_before = wrapped.split_inclusive('\n').take(position.row as usize - 1);
    let line_start: usize = lines_before.map(str::len).sum();
    let characters_before = wrapped[line_start..].chars().take(position.col as usize - 1);
    let offset_in_line: usize = characters_before.map(char::len_utf8).sum();
    let cause = match error {
        roxmltree::Error::MalformedEntityReference(_) | roxmltree::Error::UnknownEntityReference(..) => {
            "a plain `&` must be written `&amp;`".to_owned()
        }
        _ => error.to_string().replace(&format!(" at {position}"), ""),
    };
    Fault::new(unwrapped(line_start + offset_in_line), cause)
}

/// Copies one of the parser's elements, with all that is inside it.
fn convert(node: roxmltree::Node, text: &Arc<Text>) -> Result<Element, Diagnostic> {
    let mut element = Element {
        name: node.tag_name().name().to_owned(),
        origin: Origin::new(text, unwrapped(node.range().start)),
        end: unwrapped(node.range().end),
        attributes: Vec::new(),
        children: Vec::new(),
        text: None,
    };
    for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
        let start = unwrapped(attribute.range().start);
        let end = unwrapped(attribute.range().end) - 1;
        // The parser has refused exact duplicates already, but not those in another letter case.
        if element.attribute(attribute.name()).is_some() {
            let message = format!("the attribute `{}` is given twice", attribute.name());
            return Err(Origin::new(text, start).error(message));
        }
        let opening_quote = text.content[start..end].find(['"', '\'']).unwrap_or(0);
        element.attributes.push(Attribute {
            name: attribute.name().to_owned(),
            name_offset: start,
            value: attribute.value().to_owned(),
            origin: Origin::new(text, start + opening_quote + 1),
            end,
        });
    }
    for child in node.children() {
        if child.is_element() {
            element.children.push(Arc::new(convert(child, text)?));
        } else if let Some(content) = child.text().filter(|content| !content.trim().is_empty()) {
            let start = unwrapped(child.range().start);
            let inner = element.text.get_or_insert(InnerText { start, content: String::new() });
            inner.content.push_str(content);
        }
    }
    Ok(element)
}

/// The name of the first element in `text`, past any comments and declarations. `text` may be only the start of a file.
pub(crate) fn root_name(mut text: &str) -> Option<&str> {
    loop {
        let tag = text.trim_start().strip_prefix('<')?;
        text = match tag.as_bytes() {
            [b'!', b'-', b'-', ..] => after(tag, "-->")?,
            [b'!' | b'?', ..] => after(tag, ">")?,
            _ => return Some(markup::name_at(tag)),
        };
    }
}

/// What follows the first `end` in `text`.
fn after<'a>(text: &'a str, end: &str) -> Option<&'a str> {
    text.split_once(end).map(|(_, rest)| rest)
}

impl Element {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }

    /// The range between the start tag and the end tag. `None` for an element that is one tag, such as `<Sky />`.
    pub fn inner(&self) -> Option<Range<usize>> {
        let content = &self.origin.text.content[..self.end];
        let start = markup::tag_end(content, self.origin.offset).ok().filter(|&start| start < self.end)?;
        Some(start..content.rfind("</")?)
    }

    /// The attribute of this name, unless it is missing or holds only blanks.
    pub fn filled(&self, name: &str) -> Option<&Attribute> {
        self.attribute(name).filter(|attribute| !attribute.trimmed().is_empty())
    }

    /// Like [`Self::filled`], but reports an error where that gives `None`.
    pub fn required(&self, name: &str, report: &mut Report) -> Option<&Attribute> {
        let attribute = self.filled(name);
        if attribute.is_none() {
            report.error(&self.origin, format!("`<{}>` needs the attribute `{name}`", self.name));
        }
        attribute
    }

    /// The number in an attribute. A missing attribute gives `None`; a bad value is also reported.
    pub fn number(&self, name: &str, report: &mut Report) -> Option<f64> {
        self.attribute(name)?.parse(parse_number, report)
    }

    /// The boolean in an attribute. A missing attribute gives `None`; a bad value is also reported.
    pub fn boolean(&self, name: &str, report: &mut Report) -> Option<bool> {
        self.attribute(name)?.parse(parse_boolean, report)
    }

    /// Warns of attributes that are not `known`, and of text, which is often a tag that lost its `<`.
    pub fn expect_only<'a>(&self, known: impl IntoIterator<Item = &'a str> + Clone, report: &mut Report) {
        for Attribute { name, name_offset, .. } in &self.attributes {
            if !known.clone().into_iter().any(|known| known.eq_ignore_ascii_case(name)) {
                let message = format!("`<{}>` has no attribute `{name}`; it is ignored", self.name);
                let origin = Origin::new(&self.origin.text, *name_offset);
                report.warning_with_help(&origin, message, hint(name, known.clone()));
            }
        }
        if let Some(InnerText { start, content }) = &self.text {
            // The warning points past any blanks, at the first character that shows.
            let first = content.trim_start().chars().next().unwrap_or(' ');
            let offset = start + self.origin.text.content[*start..].find(first).unwrap_or(0);
            let message = format!("text inside `<{}>` is ignored", self.name);
            report.warning(&Origin::new(&self.origin.text, offset), message);
        }
    }

    /// Warns that this element is none of the `known` ones.
    pub fn warn_unknown<'a>(&self, known: impl IntoIterator<Item = &'a str>, report: &mut Report) {
        let message = format!("unknown element `<{}>`; it is ignored", self.name);
        report.warning_with_help(&self.origin, message, hint(&self.name, known));
    }
}

impl Attribute {
    /// The value, without the blanks around it.
    pub fn trimmed(&self) -> &str {
        self.value.trim()
    }

    /// Reads the value with `parse`. If that fails, its error is reported at the value's place.
    pub fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T, String>, report: &mut Report) -> Option<T> {
        parse(&self.value).map_err(|cause| report.error(&self.origin, format!("{}: {cause}", self.name))).ok()
    }
}
