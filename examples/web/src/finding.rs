//! The library's errors, warnings and notes, as the page's script takes them.

use corrie::{Diagnostic, Error, Severity};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(getter_with_clone)]
pub struct Finding {
    /// `error`, `warning` or `note`.
    pub severity: String,
    /// Empty for a finding that is about no file.
    pub file: String,
    pub line: Option<usize>,
    /// All of the finding, as the command prints it.
    pub text: String,
}

impl Finding {
    /// A finding that is about no file.
    pub(crate) fn new(severity: Severity, text: String) -> Self {
        let severity = match severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "note",
        };
        Self { severity: severity.to_owned(), file: String::new(), line: None, text }
    }

    pub(crate) fn of(diagnostic: &Diagnostic) -> Self {
        Self {
            file: diagnostic.file().display().to_string(),
            line: diagnostic.line(),
            ..Self::new(diagnostic.severity(), diagnostic.to_string())
        }
    }

    pub(crate) fn all_of(error: &Error) -> Vec<Self> {
        match error {
            Error::Input(diagnostics) => diagnostics.iter().map(Self::of).collect(),
            _ => vec![Self::new(Severity::Error, error.to_string())],
        }
    }
}
