//! Where a tag, a comment and XML's other markup end.

use super::fault::Fault;

/// The most attributes of one element. Finding duplicates among them takes quadratic time.
const MAX_ATTRIBUTES: usize = 64;

/// A kind of markup that is no tag, and holds any text up to its closing.
pub(super) struct Markup {
    /// What a message calls this kind.
    name: &'static str,
    pub opening: &'static str,
    pub closing: &'static str,
    /// Text that is found inside only if the closing was forgotten, or nearly so.
    pub foreign: &'static str,
}

pub(super) const COMMENT: Markup =
    Markup { name: "comment", opening: "<!--", closing: "-->", foreign: "<!--" };
pub(super) const CDATA: Markup =
    Markup { name: "CDATA section", opening: "<![CDATA[", closing: "]]>", foreign: "<![CDATA[" };
pub(super) const INSTRUCTION: Markup =
    Markup { name: "declaration", opening: "<?", closing: "?>", foreign: "<?" };
pub(super) const DECLARATION: Markup =
    Markup { name: "declaration", opening: "<!", closing: ">", foreign: "<" };

impl Markup {
    pub fn never_closed(&self) -> String {
        format!("this {} is never closed with `{}`", self.name, self.closing)
    }
}

/// The element's name that `text` starts with.
pub(super) fn name_at(text: &str) -> &str {
    let ends_name = |character: char| character.is_whitespace() || matches!(character, '/' | '>' | '<');
    text.split(ends_name).next().unwrap_or("")
}

/// The offset after the `>` of the start tag at `start`. A `>` inside an attribute's value does not end the tag.
pub(super) fn tag_end(text: &str, start: usize) -> Result<usize, Fault> {
    let never_closed = |quote_offset| Fault::new(quote_offset, "this tag has a quote that is never closed");
    let mut open_quote = None;
    let mut quote_offset = start;
    // The opening quote of the first value that ends in `=`. If the tag is broken, that value has run into the next.
    let mut overrun = None;
    let mut attributes = 0;
    for (distance, character) in text[start..].char_indices().skip(1) {
        let offset = start + distance;
        let follows_equals = || text[start..offset].trim_end().ends_with('=');
        match (character, open_quote) {
            ('<', _) => break,
            ('>', None) => return Ok(offset + 1),
            ('"' | '\'', None) if !follows_equals() => {
                let stray =
                    || Fault::new(offset, "this quote closes nothing; a value is written name=\"value\"");
                return Err(overrun.map_or_else(stray, never_closed));
            }
            ('"' | '\'', None) => {
                open_quote = Some(character);
                quote_offset = offset;
                attributes += 1;
            }
            ('“' | '”' | '„' | '‘' | '’', None) => {
                let cause = format!("`{character}` is a typographic quote; XML needs a plain \"");
                return Err(Fault::new(offset, cause));
            }
            (_, Some(quote)) if character == quote => {
                open_quote = None;
                if follows_equals() {
                    overrun.get_or_insert(quote_offset);
                    let may_follow_value = |next: char| next.is_whitespace() || matches!(next, '/' | '>');
                    if !text[offset + 1..].starts_with(may_follow_value) {
                        return Err(never_closed(quote_offset));
                    }
                }
            }
            _ => {}
        }
        if attributes > MAX_ATTRIBUTES {
            return Err(Fault::new(start, format!("too many attributes; the limit is {MAX_ATTRIBUTES}")));
        }
    }
    Err(match open_quote {
        Some(_) => never_closed(quote_offset),
        None => Fault::new(start, "this tag is never closed with `>`"),
    })
}
