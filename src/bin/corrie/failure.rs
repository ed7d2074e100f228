//! Why a command stopped, and the exit code for it.

use std::io;
use std::path::Path;

/// The exit code that shells give to a program that Ctrl+C has ended.
pub const INTERRUPTED: u8 = 130;

/// The result of a command, or of one of its steps.
pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] corrie::Error),
    /// A failure of the command's own, outside the library.
    #[error("error: {0}")]
    Message(String),
    /// Flags that are each valid but make no sense together.
    #[error("error: {0}\n\nFor more information, try '--help'.")]
    Usage(String),
    /// Ctrl+C or SIGTERM has stopped the work.
    #[error("interrupted")]
    Interrupted,
    /// The cause has been printed already.
    #[error("")]
    Reported,
}

impl Failure {
    /// The failure to write the file at `path`.
    pub fn writing(path: &Path, cause: &io::Error) -> Self {
        Self::Message(format!("{}: cannot write it: {cause}", path.display()))
    }
}
