//! The bytes of a texture's file, which decoders read as they go. A file can be larger than its picture's texels.

use std::fs;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};

use super::MAX_BYTES;
use crate::error::Diagnostic;
use crate::files::file::File;
use crate::process::memory;

/// How much of a file is looked at before decoding, in bytes. A JPEG's size may follow a thumbnail and a profile.
const START_BYTES: u64 = 1 << 20;
/// How much is read from the disk at a time, in bytes.
const BUFFER_BYTES: usize = 1 << 16;

pub(super) trait Stream: BufRead + Seek {}

impl<T: BufRead + Seek> Stream for T {}

pub(super) fn open(file: &File) -> Result<Box<dyn Stream>, Diagnostic> {
    if let Some(path) = file.disk_path()
        && path.metadata().is_ok_and(|found| found.is_file() && found.len() <= MAX_BYTES)
        && let Ok(opened) = fs::File::open(path)
    {
        return Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, opened)));
    }
    // This also says what is wrong with a file on disk that could not be opened.
    Ok(Box::new(Cursor::new(file.read(MAX_BYTES)?)))
}

pub(super) struct Input<'a> {
    stream: &'a mut dyn Stream,
    /// The length of the file, in bytes.
    pub length: u64,
    /// The file's first bytes.
    pub start: Vec<u8>,
}

fn unreadable(error: io::Error) -> String {
    format!("the file cannot be read: {error}")
}

impl<'a> Input<'a> {
    pub fn new(stream: &'a mut dyn Stream) -> Result<Self, String> {
        let length = stream.seek(SeekFrom::End(0)).map_err(unreadable)?;
        let mut input = Self { stream, length, start: Vec::new() };
        input.start = input.first_bytes(length.min(START_BYTES))?;
        Ok(input)
    }

    /// The stream, at the start of the file.
    pub fn rewound(&mut self) -> Result<&mut dyn Stream, String> {
        self.stream.rewind().map_err(unreadable)?;
        Ok(self.stream)
    }

    /// The whole file, for a decoder that cannot do with less.
    pub fn all_bytes(&mut self) -> Result<Vec<u8>, String> {
        self.first_bytes(self.length)
    }

    fn first_bytes(&mut self, count: u64) -> Result<Vec<u8>, String> {
        let mut bytes = memory::with_capacity(count as usize)?;
        Read::take(self.rewound()?, count).read_to_end(&mut bytes).map_err(unreadable)?;
        Ok(bytes)
    }
}
