//! Splits GLSL and FX text into tokens that remember where they stand.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Diagnostic;
use crate::files::text::{Origin, Text};

/// A stretch of a file.
#[derive(Debug, Clone)]
pub(super) struct Code {
    pub start: Origin,
    /// The code. XML markup may have been taken out, but each line starts at the same distance from `start` as
    /// in the file.
    pub content: String,
}

impl Code {
    pub fn new(text: &Arc<Text>, range: Range<usize>) -> Self {
        Self { start: Origin::new(text, range.start), content: text.content[range].to_owned() }
    }

    pub fn whole(text: &Arc<Text>) -> Self {
        Self::new(text, 0..text.content.len())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    /// A string in double quotes. The token's text includes the quotes.
    Quoted,
    Symbol,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: String,
    pub origin: Origin,
    /// The byte offset of the first token on this token's line. Tokens of one line share this number.
    pub line_start: usize,
}

impl Token {
    /// An error which says that `wanted` should stand in this token's place.
    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        self.origin.error(format!("expected {wanted}, not `{}`", self.text))
    }
}

/// The longest token, in bytes. OpenGL ES has this limit on names.
pub(super) const MAX_TOKEN_BYTES: usize = 1024;

/// The symbols of more than one character. The longest come first, so that `<<=` is not read as `<<`.
const OPERATORS: [&str; 22] = [
    "<<=", ">>=", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "^^", "+=", "-=", "*=", "/=",
    "%=", "&=", "|=", "^=", "##",
];

/// The characters that end a line.
const LINE_BREAKS: [char; 2] = ['\r', '\n'];

/// A token, or a gap between tokens, at the start of some text.
struct Lexeme {
    /// `None` for a gap: white space, a comment, or a backslash that joins two lines.
    kind: Option<Kind>,
    bytes: usize,
}

impl Lexeme {
    fn token(kind: Kind, bytes: usize) -> Self {
        Self { kind: Some(kind), bytes }
    }

    fn gap(bytes: usize) -> Self {
        Self { kind: None, bytes }
    }
}

/// Splits `code` into lines of tokens, and leaves out empty lines. A backslash or a block comment joins lines,
/// as in C.
pub(super) fn lines(code: &Code) -> Result<Vec<Vec<Token>>, Diagnostic> {
    let mut lines = Vec::new();
    let mut current_line = Vec::new();
    let mut line_start = None;
    let mut rest = code.content.as_str();
    while let Some(first) = rest.chars().next() {
        let offset = code.start.offset + code.content.len() - rest.len();
        let origin = || Origin::new(&code.start.text, offset);
        let Some(lexeme) = next_lexeme(rest, first) else {
            return Err(origin().error("this comment is never closed with `*/`"));
        };
        let (text, after) = rest.split_at(lexeme.bytes);
        if let Some(kind) = lexeme.kind {
            if lexeme.bytes > MAX_TOKEN_BYTES {
                let message = format!("this is too long; the limit is {MAX_TOKEN_BYTES} characters");
                return Err(origin().error(message));
            }
            let line_start = *line_start.get_or_insert(offset);
            current_line.push(Token { kind, text: text.to_owned(), origin: origin(), line_start });
        } else if text.contains(LINE_BREAKS) {
            // Every break starts a new line of the file, but only a bare break ends a preprocessor's line.
            line_start = None;
            if first.is_whitespace() && !current_line.is_empty() {
                lines.push(std::mem::take(&mut current_line));
            }
        }
        rest = after;
    }
    if !current_line.is_empty() {
        lines.push(current_line);
    }
    Ok(lines)
}

/// The lexeme that `text` starts with, given its `first` character. `None` for a comment that is never closed.
fn next_lexeme(text: &str, first: char) -> Option<Lexeme> {
    // Code copied from a web page comes with spaces that do not break, and some with no width.
    let is_space = first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}');
    let bytes = text.as_bytes();
    Some(match bytes {
        [b'/', b'/', ..] => Lexeme::gap(text.find(LINE_BREAKS).unwrap_or(text.len())),
        [b'/', b'*', ..] => {
            let comment_bytes = text["/*".len()..].find("*/")?;
            Lexeme::gap(comment_bytes + "/**/".len())
        }
        [b'\\', b'\r', b'\n', ..] => Lexeme::gap(3),
        [b'\\', b'\r' | b'\n', ..] => Lexeme::gap(2),
        _ if is_space => Lexeme::gap(first.len_utf8()),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => Lexeme::token(Kind::Number, end_of_number(bytes)),
        _ if is_word_character(first) => Lexeme::token(Kind::Word, end_of_run(bytes, 0, is_word_character)),
        [b'"', ..] => {
            let end = end_of_run(bytes, 1, |character| !matches!(character, '"' | '\r' | '\n'));
            let is_closed = bytes.get(end) == Some(&b'"');
            if is_closed { Lexeme::token(Kind::Quoted, end + 1) } else { Lexeme::token(Kind::Symbol, 1) }
        }
        _ => match OPERATORS.iter().find(|operator| text.starts_with(**operator)) {
            Some(operator) => Lexeme::token(Kind::Symbol, operator.len()),
            None => Lexeme::token(Kind::Symbol, first.len_utf8()),
        },
    })
}

/// The index just past the number that `bytes` start with.
fn end_of_number(bytes: &[u8]) -> usize {
    let is_digit = |character: char| character.is_ascii_digit();
    let mut end = end_of_run(bytes, 0, is_digit);
    if bytes.get(end) == Some(&b'.') {
        end = end_of_run(bytes, end + 1, is_digit);
    }
    if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end..] {
        end += 2;
    }
    // The rest is an exponent, a suffix or hexadecimal digits.
    end_of_run(bytes, end, is_word_character)
}

/// The index of the first byte from `start` on that does not belong to the run.
fn end_of_run(bytes: &[u8], start: usize, belongs: impl Fn(char) -> bool) -> usize {
    start + bytes[start..].iter().take_while(|&&byte| belongs(char::from(byte))).count()
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The runs of letters, digits and underscores in `text`, with empty strings among them.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|character| !is_word_character(character))
}

/// How tightly a binary operator binds, in GLSL and in its preprocessor; a higher number binds tighter. `None` if
/// `operator` is not a binary operator.
pub(super) fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "||" => 1,
        "^^" => 2,
        "&&" => 3,
        "|" => 4,
        "^" => 5,
        "&" => 6,
        "==" | "!=" => 7,
        "<" | ">" | "<=" | ">=" => 8,
        "<<" | ">>" => 9,
        "+" | "-" => 10,
        "*" | "/" | "%" => 11,
        _ => return None,
    })
}
