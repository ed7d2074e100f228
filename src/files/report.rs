//! Collects the findings of one load.

use std::collections::HashSet;

use super::file::File;
use super::text::Origin;
use crate::error::{Diagnostic, Error, Severity};

/// The most errors that are shown, and also the most warnings and notes. A generated file can repeat one mistake
/// without end.
const MAX_FINDINGS: usize = 100;

#[derive(Default)]
pub(crate) struct Report {
    /// The findings that are shown, in the order in which they were made.
    diagnostics: Vec<Diagnostic>,
    /// What has been reported, so that a file that is included twice gives each finding once.
    seen: HashSet<Finding>,
    /// How many errors there were, shown or not.
    errors: usize,
    /// How many warnings and notes there were, shown or not.
    others: usize,
}

/// What makes two findings the same.
#[derive(PartialEq, Eq, Hash)]
struct Finding {
    file: File,
    offset: usize,
    message: String,
}

impl Report {
    /// Adds a finding, unless an equal one is shown already.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        if !self.diagnostics.contains(&diagnostic) && self.count(diagnostic.severity()) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Returns the value of `result`, or else reports its error.
    pub fn accept<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.add(diagnostic)).ok()
    }

    pub fn error(&mut self, origin: &Origin, message: impl Into<String>) {
        self.add_at(Severity::Error, origin, message.into(), None);
    }

    pub fn warning(&mut self, origin: &Origin, message: impl Into<String>) {
        self.add_at(Severity::Warning, origin, message.into(), None);
    }

    pub fn note(&mut self, origin: &Origin, message: impl Into<String>) {
        self.add_at(Severity::Note, origin, message.into(), None);
    }

    pub fn error_with_help(&mut self, origin: &Origin, message: impl Into<String>, help: impl Into<String>) {
        self.add_at(Severity::Error, origin, message.into(), Some(help.into()));
    }

    /// Like [`Self::error_with_help`], but `help` is only called for an error that is shown.
    pub fn error_with_slow_help(&mut self, origin: &Origin, message: String, help: impl FnOnce() -> String) {
        if self.admit(Severity::Error, origin, &message) {
            self.diagnostics.push(origin.error(message).with_help(help()));
        }
    }

    pub fn warning_with_help(
        &mut self,
        origin: &Origin,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.add_at(Severity::Warning, origin, message.into(), Some(help.into()));
    }

    pub fn note_with_help(&mut self, origin: &Origin, message: impl Into<String>, help: impl Into<String>) {
        self.add_at(Severity::Note, origin, message.into(), Some(help.into()));
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// All findings. They come as an `Err` if any of them is an error.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, Error> {
        let left_out = self.errors + self.others - self.diagnostics.len();
        if left_out > 0
            && let Some(last) = self.diagnostics.last()
        {
            let note = Diagnostic::note(last.file(), format!("{left_out} more findings are not shown"));
            self.diagnostics.push(note);
        }
        if self.has_errors() { Err(Error::Input(self.diagnostics)) } else { Ok(self.diagnostics) }
    }

    fn add_at(&mut self, severity: Severity, origin: &Origin, message: String, help: Option<String>) {
        if self.admit(severity, origin, &message) {
            let mut diagnostic = origin.diagnostic(severity, message);
            if let Some(help) = help {
                diagnostic = diagnostic.with_help(help);
            }
            self.diagnostics.push(diagnostic);
        }
    }

    /// Tells whether a finding is new and is to be shown.
    fn admit(&mut self, severity: Severity, origin: &Origin, message: &str) -> bool {
        let finding =
            Finding { file: origin.text.file.clone(), offset: origin.offset, message: message.to_owned() };
        self.seen.insert(finding) && self.count(severity)
    }

    /// Counts a finding, and tells whether there is room to show it.
    fn count(&mut self, severity: Severity) -> bool {
        let count = if severity == Severity::Error { &mut self.errors } else { &mut self.others };
        *count += 1;
        *count <= MAX_FINDINGS
    }
}
