//! The library's [`Error`], and the [`Diagnostic`] that says what is wrong in a file, and where.

use std::fmt;
use std::path::{Path, PathBuf};

/// Why a scene could not be loaded or drawn.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is missing or wrong. Holds every problem found, of which at least one is an error.
    #[error("{}", join_lines(.0))]
    Input(Vec<Diagnostic>),
    /// The calling program passed a value that cannot be used.
    #[error("error: {0}")]
    Argument(String),
    /// OpenGL is missing, too old, or refused something.
    #[error("error: {0}")]
    Gl(String),
    /// The OpenGL context has lost what it held, as after a suspend or a driver reset. Scenes are unharmed: drop
    /// the [`Renderer`](crate::Renderer), get a new context, and make a new renderer.
    #[error("error: the OpenGL context was lost, as after a suspend or a driver reset")]
    ContextLost,
}

fn join_lines(diagnostics: &[Diagnostic]) -> String {
    let texts: Vec<_> = diagnostics.iter().map(ToString::to_string).collect();
    texts.join("\n")
}

/// The start of the message by which [`Error::is_out_of_memory`] knows its kind of error.
const OUT_OF_MEMORY: &str = "the GPU ran out of memory";

impl Error {
    /// Whether this is an [`Error::Gl`] that a lower quality or a smaller size may avoid.
    pub fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::Gl(cause) if cause.starts_with(OUT_OF_MEMORY))
    }

    /// `doing` follows the word "while" in the message.
    pub(crate) fn out_of_memory(doing: &str) -> Self {
        Self::Gl(format!("{OUT_OF_MEMORY} while {doing}; try a lower quality or a smaller size"))
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(vec![diagnostic])
    }
}

/// Whether a [`Diagnostic`] stops a scene from loading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Something was inferred or adjusted.
    Note,
    /// The scene loads, but probably not as its author meant.
    Warning,
    /// The scene does not load.
    Error,
}

/// One finding about an input file. `Display` gives file, line, cause and the line's text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<Finding>);

/// The content of a [`Diagnostic`]. It is boxed to keep every `Result` that may hold a diagnostic small.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Finding {
    severity: Severity,
    file: PathBuf,
    message: String,
    place: Option<Place>,
    help: Option<String>,
}

/// The most characters of a line that are shown on each side of a place. A file that a program wrote can be one
/// endless line.
const SNIPPET_REACH: usize = 80;

/// A place in a text file.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Place {
    /// The line, counted from 1.
    line: usize,
    /// The character within the line, counted from 1.
    column: usize,
    /// The part of the line around the place.
    snippet: String,
    /// How many characters of `snippet` come before the place.
    indent: usize,
}

impl Place {
    /// The place of byte `offset` in `text`.
    fn find(text: &str, offset: usize) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let start_of_line = before.rsplit(['\n', '\r']).next().unwrap_or("");
        let rest_of_line = after.split(['\n', '\r']).next().unwrap_or("");
        let characters_before = start_of_line.chars().count();
        let indent = characters_before.min(SNIPPET_REACH);
        let shown_before = start_of_line.chars().skip(characters_before - indent);
        let shown_after = rest_of_line.chars().take(SNIPPET_REACH);
        // A tab or another control character would shift the snippet against the mark below.
        let snippet = shown_before.chain(shown_after).map(|c| if c.is_control() { ' ' } else { c }).collect();
        // The pair `\r\n` is one line break.
        let line_breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        Self { line: line_breaks + 1, column: characters_before + 1, snippet, indent }
    }
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, file: impl Into<PathBuf>, message: impl Into<String>) -> Self {
        Self(Box::new(Finding {
            severity,
            file: file.into(),
            message: message.into(),
            place: None,
            help: None,
        }))
    }

    pub(crate) fn error(file: impl Into<PathBuf>, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, file, message)
    }

    pub(crate) fn note(file: impl Into<PathBuf>, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, file, message)
    }

    /// Points at byte `offset` of the file's `text`.
    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        self.0.place = Some(Place::find(text, offset));
        self
    }

    /// Gives the true line and column, where [`Self::at`] saw only a part of the file.
    pub(crate) fn renumbered(mut self, line: usize, column: usize) -> Self {
        if let Some(place) = &mut self.0.place {
            place.line = line;
            place.column = column;
        }
        self
    }

    /// Adds a line of advice, which is shown under the finding.
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// How serious the finding is.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The file that the finding is about.
    pub fn file(&self) -> &Path {
        &self.0.file
    }

    /// The line, counted from 1, where the file has lines.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Finding { severity, file, message, place, help } = &*self.0;
        let label = match severity {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        write!(f, "{label}: {}", file.display())?;
        match place {
            Some(Place { line, column, snippet, indent }) => {
                write!(f, ":{line}:{column}: {message}\n{line:>5} | {snippet}\n      | {:indent$}^", "")?;
            }
            None => write!(f, ": {message}")?,
        }
        if let Some(help) = help {
            write!(f, "\n      = {help}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Diagnostic {}
