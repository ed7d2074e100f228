//! Mends XML that Horde3D's lenient parser lets pass and a strict parser would not.
//!
//! No byte is moved, so an offset in the mended text is also an offset in the file.

use std::ops::Range;

/// The deepest nesting of elements.
pub(crate) const MAX_DEPTH: usize = 64;
/// The most attributes of one element. Finding duplicates among them takes quadratic time.
const MAX_ATTRIBUTES: usize = 64;

/// What is wrong with some XML, and where.
pub(super) struct Fault {
    /// In bytes from the start of the file's content.
    pub offset: usize,
    pub cause: String,
}

impl Fault {
    pub fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into() }
    }
}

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
/// and end tags take the letter case of their start tags.
pub(super) fn repair(text: &str, range: Range<usize>) -> Result<String, Fault> {
    let text = &text[..range.end];
    let mut mender = Mender { text, mended: text.as_bytes().to_vec(), open: Vec::new() };
    mender.mended[..range.start].fill(b' ');
    let mut position = range.start;
    while let Some(distance) = text[position..].find('<') {
        let start = position + distance;
        let rest = &text[start..];
        position = if rest.starts_with("<![CDATA[") {
            mender.end_of(start, "<![CDATA[", "]]>", "CDATA section")?
        } else if rest.starts_with("<!--") {
            mender.comment(start)?
        } else if rest.starts_with("<?") {
            mender.declaration(start, "<?", "?>")?
        } else if rest.starts_with("<!") {
            mender.declaration(start, "<!", ">")?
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
}

impl Mender<'_> {
    /// Passes over markup from `opening` to `closing`. `what` is its name in a message.
    fn end_of(&self, start: usize, opening: &str, closing: &str, what: &str) -> Result<usize, Fault> {
        let inside = start + opening.len();
        match self.text[inside..].find(closing) {
            Some(length) => Ok(inside + length + closing.len()),
            None => Err(Fault::new(start, format!("this {what} is never closed with `{closing}`"))),
        }
    }

    fn comment(&mut self, start: usize) -> Result<usize, Fault> {
        let end = self.end_of(start, "<!--", "-->", "comment")?;
        self.blank(start..end);
        Ok(end)
    }

    fn declaration(&mut self, start: usize, opening: &str, closing: &str) -> Result<usize, Fault> {
        let end = self.end_of(start, opening, closing, "declaration")?;
        if self.text[start..end].contains('[') {
            return Err(Fault::new(start, "a document type with its own definitions is not read"));
        }
        self.blank(start..end);
        Ok(end)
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

/// The element's name that `text` starts with.
pub(super) fn name_at(text: &str) -> &str {
    let ends_name = |character: char| character.is_whitespace() || matches!(character, '/' | '>' | '<');
    text.split(ends_name).next().unwrap_or("")
}

/// The offset after the `>` of the start tag at `start`. A `>` inside an attribute's value does not end the tag.
pub(super) fn tag_end(text: &str, start: usize) -> Result<usize, Fault> {
    let mut open_quote = None;
    let mut quote_offset = start;
    let mut attributes = 0;
    for (distance, character) in text[start..].char_indices().skip(1) {
        let offset = start + distance;
        match (character, open_quote) {
            ('<', _) => break,
            ('>', None) => return Ok(offset + 1),
            ('"' | '\'', None) => {
                open_quote = Some(character);
                quote_offset = offset;
                attributes += 1;
            }
            ('“' | '”' | '„' | '‘' | '’', None) => {
                let cause = format!("`{character}` is a typographic quote; XML needs a plain \"");
                return Err(Fault::new(offset, cause));
            }
            (_, Some(quote)) if character == quote => open_quote = None,
            _ => {}
        }
        if attributes > MAX_ATTRIBUTES {
            return Err(Fault::new(start, format!("too many attributes; the limit is {MAX_ATTRIBUTES}")));
        }
    }
    Err(match open_quote {
        Some(_) => Fault::new(quote_offset, "this tag has a quote that is never closed"),
        None => Fault::new(start, "this tag is never closed with `>`"),
    })
}
