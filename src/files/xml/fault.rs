//! A fault in XML, before it becomes a message.

use std::sync::Arc;

use crate::error::Diagnostic;
use crate::files::text::{Origin, Text};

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

    pub fn into_error(self, text: &Arc<Text>) -> Diagnostic {
        Origin::new(text, self.offset).error(format!("broken XML: {}", self.cause))
    }
}
