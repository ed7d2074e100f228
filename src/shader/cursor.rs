//! Steps through a list of tokens, for the parsers of GLSL, of `#if` conditions and of FX sections.

use super::token::{Kind, Token};
use crate::error::Diagnostic;
use crate::files::text::Origin;

/// Reads tokens one after another.
pub(super) struct Cursor {
    pub tokens: Vec<Token>,
    /// The index of the next token.
    pub position: usize,
    /// Where an error points if there is no token at all.
    start: Origin,
}

impl Cursor {
    pub fn new(tokens: Vec<Token>, start: &Origin) -> Self {
        Self { tokens, position: 0, start: start.clone() }
    }

    /// The text of a coming token, or an empty string past the end. An `ahead` of 0 means the next token.
    pub fn peek(&self, ahead: usize) -> &str {
        self.tokens.get(self.position + ahead).map_or("", |token| &token.text)
    }

    /// Whether a coming token is of this `kind`. An `ahead` of 0 means the next token.
    pub fn is(&self, ahead: usize, kind: Kind) -> bool {
        self.tokens.get(self.position + ahead).is_some_and(|token| token.kind == kind)
    }

    pub fn is_done(&self) -> bool {
        self.position >= self.tokens.len()
    }

    /// Moves past the next token if its text is `text`, and returns whether it did.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0) == text;
        if found {
            self.position += 1;
        }
        found
    }

    /// Moves past the next token if its text is among `texts`, and returns whether it did.
    pub fn eat_any(&mut self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.eat(text))
    }

    /// Moves past the next token, and fails unless its text is `text`.
    pub fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat(text) {
            return Ok(());
        }
        // What is missing at the end of a line is reported on that line.
        if let Some(previous) = self.tokens[..self.position].last()
            && let Some(next) = self.tokens.get(self.position)
            && previous.line_start != next.line_start
        {
            return Err(previous.origin.error(format!("expected `{text}` after this")));
        }
        Err(self.unexpected(&format!("`{text}`")))
    }

    /// Moves past the next token and returns a copy. If the token is not of this `kind`, the error says that
    /// `wanted` was expected.
    pub fn take(&mut self, kind: Kind, wanted: &str) -> Result<Token, Diagnostic> {
        if !self.is(0, kind) {
            return Err(self.unexpected(wanted));
        }
        self.position += 1;
        Ok(self.tokens[self.position - 1].clone())
    }

    /// Where the next token stands, or the last token once all have been read.
    pub fn origin(&self) -> &Origin {
        self.tokens.get(self.position).or(self.tokens.last()).map_or(&self.start, |token| &token.origin)
    }

    /// An error which says that `wanted` should come next.
    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        match self.tokens.get(self.position) {
            Some(token) => token.unexpected(wanted),
            None => self.origin().error(format!("expected {wanted} after this")),
        }
    }
}
