//! Mends XML that Horde3D's lenient parser lets pass and a strict parser would not.
//!
//! No byte is moved, so an offset in the mended text is also an offset in the file.

use std::ops::Range;

use super::fault::Fault;
use super::markup::{CDATA, COMMENT, DECLARATION, INSTRUCTION, Markup, name_at, tag_end};
use super::overrun::Overrun;

/// The deepest nesting of elements.
pub(crate) const MAX_DEPTH: usize = 64;
/// The most overruns that are noted in one file. Finding the line of each takes a pass over the file.
const MAX_OVERRUNS: usize = 8;

/// A start tag whose end tag is still to come.
struct OpenTag<'a> {
    offset: usize,
    name: &'a str,
}

impl OpenTag<'_> {
    fn never_closed(&self) -> Fault {
        let Self { offset, name } = *self;
        Fault::new(offset, format!("`<{name}>` is never closed; end it with `/>` or `</{name}>`"))
    }
}

/// Copies `text[range]` to the same offset of a blank text. Comments and declarations are left out,
/// and end tags take the letter case of their start tags. Markup that seems to lack its end is added to `overruns`.
pub(super) fn repair(text: &str, range: Range<usize>, overruns: &mut Vec<Overrun>) -> Result<String, Fault> {
    let text = &text[..range.end];
    let mut mender = Mender { text, mended: text.as_bytes().to_vec(), open: Vec::new(), overruns };
    mender.mended[..range.start].fill(b' ');
    let mut position = range.start;
    while let Some(distance) = text[position..].find('<') {
        let start = position + distance;
        let rest = &text[start..];
        position = if rest.starts_with(CDATA.opening) {
            mender.end_of(start, &CDATA)?
        } else if rest.starts_with(COMMENT.opening) {
            mender.leave_out(start, &COMMENT)?
        } else if rest.starts_with(INSTRUCTION.opening) {
            mender.leave_out(start, &INSTRUCTION)?
        } else if rest.starts_with(DECLARATION.opening) {
            mender.declaration(start)?
        } else if rest.starts_with("</") {
            mender.end_tag(start)?
        } else {
            mender.start_tag(start)?
        };
    }
    match mender.open.last() {
        Some(unclosed) => Err(unclosed.never_closed()),
        None => Ok(String::from_utf8_lossy(&mender.mended).into_owned()),
    }
}

/// The state of one repair. Each method that takes the `start` of some markup returns the offset to go on from.
struct Mender<'a> {
    text: &'a str,
    mended: Vec<u8>,
    /// The outermost element comes first.
    open: Vec<OpenTag<'a>>,
    overruns: &'a mut Vec<Overrun>,
}

impl Mender<'_> {
    /// Passes over some markup, and notes if the end that it finds seems to belong to later markup.
    fn end_of(&mut self, start: usize, markup: &'static Markup) -> Result<usize, Fault> {
        let inside = start + markup.opening.len();
        let Some(length) = self.text[inside..].find(markup.closing) else {
            return Err(Fault::new(start, markup.never_closed()));
        };
        let end = inside + length + markup.closing.len();
        if self.text[inside..end].contains(markup.foreign) && self.overruns.len() < MAX_OVERRUNS {
            self.overruns.push(Overrun { markup, range: start..end });
        }
        Ok(end)
    }

    fn leave_out(&mut self, start: usize, markup: &'static Markup) -> Result<usize, Fault> {
        let end = self.end_of(start, markup)?;
        self.blank(start..end);
        Ok(end)
    }

    fn declaration(&mut self, start: usize) -> Result<usize, Fault> {
        let head = self.text[start..].split('>').next().unwrap_or("");
        if head.contains('[') {
            return Err(Fault::new(start, "a document type with its own definitions is not read"));
        }
        self.leave_out(start, &DECLARATION)
    }

    /// Overwrites a range with spaces. Line breaks stay, so that shader code keeps its line numbers.
    fn blank(&mut self, range: Range<usize>) {
        for byte in &mut self.mended[range] {
            if *byte != b'\n' {
                *byte = b' ';
            }
        }
    }

    fn end_tag(&mut self, start: usize) -> Result<usize, Fault> {
        let name_start = start + "</".len();
        let name = name_at(&self.text[name_start..]);
        if !self.text[name_start + name.len()..].trim_start().starts_with('>') {
            return Err(Fault::new(start, format!("`</{name}` is never closed with `>`")));
        }
        let Some(innermost) = self.open.pop() else {
            return Err(Fault::new(start, format!("`</{name}>` closes nothing")));
        };
        if innermost.name.eq_ignore_ascii_case(name) {
            self.mended[name_start..][..name.len()].copy_from_slice(innermost.name.as_bytes());
            Ok(name_start)
        } else if self.open.iter().any(|outer| outer.name.eq_ignore_ascii_case(name)) {
            Err(innermost.never_closed())
        } else {
            Err(Fault::new(start, format!("expected `</{}>`, not `</{name}>`", innermost.name)))
        }
    }

    fn start_tag(&mut self, start: usize) -> Result<usize, Fault> {
        let end = tag_end(self.text, start)?;
        let tag = &self.text[start..end];
        blank_wide_spaces(tag, &mut self.mended[start..end]);
        if !tag.ends_with("/>") {
            self.open.push(OpenTag { offset: start, name: name_at(&tag[1..]) });
        }
        if self.open.len() > MAX_DEPTH {
            return Err(Fault::new(
                start,
                format!("elements nest too deeply; the limit is {MAX_DEPTH} levels"),
            ));
        }
        Ok(end)
    }
}

/// Turns the non-ASCII spaces between the attributes of `tag` into plain spaces in `mended`, its copy. A tag that is
/// copied from a web page may have no-break spaces there.
fn blank_wide_spaces(tag: &str, mended: &mut [u8]) {
    let mut open_quote = None;
    for (offset, character) in tag.char_indices() {
        match open_quote {
            None if character == '"' || character == '\'' => open_quote = Some(character),
            None if character.is_whitespace() && !character.is_ascii() => {
                mended[offset..][..character.len_utf8()].fill(b' ');
            }
            Some(quote) if character == quote => open_quote = None,
            _ => {}
        }
    }
}
