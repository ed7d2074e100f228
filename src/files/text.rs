//! Text files in the encodings that editors save, and places within them.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::file::File;
use crate::error::{Diagnostic, Severity};

/// The most bytes in a scene, material or shader file.
pub(crate) const MAX_BYTES: u64 = 16 << 20;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A decoded file, with what it takes to write it back byte for byte.
pub(crate) struct Text {
    pub file: File,
    pub content: String,
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
    /// Whether the text was made in memory. `file` then only gives it a name, and a place for its paths to start from.
    is_generated: bool,
    /// What this program last saved over the file. Finding that content there does not mean that someone else changed it.
    saved: Mutex<Option<String>>,
}

impl Text {
    pub fn read(file: &File) -> Result<Self, Diagnostic> {
        Self::decode(file, &file.read(MAX_BYTES)?)
    }

    /// A text that is in no file. Messages call it `name`.
    pub fn generated(name: &Path, content: &str) -> Self {
        Self {
            file: File::new(name),
            content: content.trim_start_matches(BYTE_ORDER_MARK).to_owned(),
            encoding: UTF_8,
            has_byte_order_mark: false,
            is_generated: true,
            saved: Mutex::default(),
        }
    }

    /// Decodes the `bytes` of `file`, in the encoding that they appear to have.
    pub fn decode(file: &File, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let (encoding, mark_length) = detect_encoding(bytes);
        let (content, malformed) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
        if content.contains('\0') {
            let error = Diagnostic::error(file.name(), "this is not a text file: it holds zero bytes");
            return Err(error.with_help("text can be UTF-8, UTF-16 or Windows-1252"));
        }
        if malformed {
            let message = format!("the file starts as {} but does not go on so", encoding.name());
            let offset = content.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            return Err(Diagnostic::error(file.name(), message).at(&content, offset));
        }
        Ok(Self {
            file: file.clone(),
            content: content.into_owned(),
            encoding,
            has_byte_order_mark: mark_length > 0,
            is_generated: false,
            saved: Mutex::default(),
        })
    }

    /// `content` in the file's own encoding. A character that Windows-1252 lacks becomes an XML reference.
    pub fn encode(&self, content: &str) -> Vec<u8> {
        let mark = if self.has_byte_order_mark { BYTE_ORDER_MARK } else { "" };
        let text = format!("{mark}{content}");
        if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            let (bytes, ..) = self.encoding.encode(&text);
            bytes.into_owned()
        }
    }

    /// Remembers that this program has saved `content` over the file.
    pub fn note_saved(&self, content: String) {
        if let Ok(mut saved) = self.saved.lock() {
            *saved = Some(content);
        }
    }

    /// Whether `now`, a later reading of the file, holds what was loaded or last saved.
    pub fn accounts_for(&self, now: &Self) -> bool {
        self.saved.lock().is_ok_and(|saved| *saved.as_ref().unwrap_or(&self.content) == now.content)
    }

    /// Reads the file again, and tells whether it still holds what was loaded or last saved.
    pub fn is_current(&self) -> bool {
        Self::read(&self.file).is_ok_and(|now| self.accounts_for(&now))
    }

    /// Where the text is stored on disk. `None` if it is built in, packed or generated.
    pub fn path(&self) -> Option<&Path> {
        if self.is_generated { None } else { self.file.disk_path() }
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.file.fmt(f)
    }
}

/// The encoding of a text, and the length of its byte order mark in bytes. An XML declaration is not consulted, since
/// editors change the encoding and leave the declaration standing.
pub(crate) fn detect_encoding(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        // In UTF-16, each ASCII character comes with a zero byte.
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    })
}

/// A place in a text file.
#[derive(Debug, Clone)]
pub(crate) struct Origin {
    pub text: Arc<Text>,
    /// The offset into the decoded content, in bytes.
    pub offset: usize,
}

impl Origin {
    pub fn is_built_in(&self) -> bool {
        matches!(self.text.file, File::Embedded(_))
    }

    pub fn new(text: &Arc<Text>, offset: usize) -> Self {
        Self { text: Arc::clone(text), offset }
    }

    pub fn diagnostic(&self, severity: Severity, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(severity, self.text.file.name(), message).at(&self.text.content, self.offset)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.diagnostic(Severity::Error, message)
    }

    pub fn warning(&self, message: impl Into<String>) -> Diagnostic {
        self.diagnostic(Severity::Warning, message)
    }
}
