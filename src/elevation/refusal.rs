//! Why a file is refused, and where in it.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::error::Diagnostic;
use crate::process::memory::{ADVICE, RAN_OUT, Shortage};
use crate::process::panics;

/// Why a file cannot be read.
#[derive(Debug)]
pub(super) struct Refusal {
    pub cause: String,
    /// The file is sound, but of a kind that only GDAL reads.
    pub gdal_may_help: bool,
    help: Option<String>,
    /// The file at fault, if that is not the file that was asked for but one inside or beside it.
    file: Option<Box<Path>>,
    excerpt: Option<Box<Excerpt>>,
}

/// A place in a text file too large to hold, with the text to either side.
#[derive(Debug)]
pub(super) struct Excerpt {
    pub line: usize,
    pub column: usize,
    pub before: String,
    pub after: String,
}

impl Refusal {
    pub fn cut_short(needed: u64, found: u64) -> Self {
        format!("the file is cut short: it has {found} bytes and needs at least {needed}").into()
    }

    pub fn damaged(format: &str, cause: impl Display) -> Self {
        format!("the {format} data cannot be read: {cause}").into()
    }

    /// Runs another crate's decoder, which may panic on a damaged file. Each thread that runs one needs a call of its
    /// own, or the panic is printed.
    pub fn unless_it_panics<T>(decode: impl FnOnce() -> Result<T, Self>) -> Result<T, Self> {
        panics::caught(decode).unwrap_or_else(|| Err("the file is damaged: its decoder failed".into()))
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn with_excerpt(self, excerpt: Excerpt) -> Self {
        Self { excerpt: Some(Box::new(excerpt)), ..self }
    }

    /// Points at byte `offset` of a file's whole `text`.
    pub fn at(self, text: &str, offset: usize) -> Self {
        let (before, after) = text.split_at(offset);
        let line = before.matches(['\n', '\r']).count() - before.matches("\r\n").count() + 1;
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default().to_owned();
        self.with_excerpt(Excerpt {
            line,
            column: before.chars().count() + 1,
            before,
            after: after.to_owned(),
        })
    }

    /// Points at the place in the text that `other` points at.
    pub fn placed_as(self, other: Self) -> Self {
        Self { excerpt: other.excerpt, ..self }
    }

    /// Names the file at fault. A file that is already named stays, since it lies deeper inside.
    pub fn in_file(self, file: &Path) -> Self {
        Self { file: self.file.or(Some(file.into())), ..self }
    }

    /// The diagnostic for the user, who asked for the file `name`.
    pub fn about(self, name: &Path) -> Diagnostic {
        let name = self.file.as_deref().unwrap_or(name);
        let mut error = Diagnostic::error(name, self.cause);
        if let Some(help) = self.help {
            error = error.with_help(help);
        }
        let Some(Excerpt { line, column, before, after }) = self.excerpt.as_deref() else { return error };
        error.at(&format!("{before}{after}"), before.len()).renumbered(*line, *column)
    }
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self { cause, gdal_may_help: false, help: None, file: None, excerpt: None }
    }
}

impl From<&str> for Refusal {
    fn from(cause: &str) -> Self {
        cause.to_owned().into()
    }
}

impl From<Shortage> for Refusal {
    fn from(shortage: Shortage) -> Self {
        Self::from(shortage.to_string()).with_help("close other programs, or crop the map or scale it down")
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => "the file is cut short".into(),
            io::ErrorKind::OutOfMemory => Self::from(RAN_OUT).with_help(ADVICE),
            _ => format!("the file cannot be read: {error}").into(),
        }
    }
}
