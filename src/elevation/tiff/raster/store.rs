//! Where a picture's bytes stay while it is open.

use std::fs;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::super::layout::Chunk;
use crate::elevation::input::{Input, Progress, Refusal, Source};
use crate::files::file::File;

/// A chunk of up to this many bytes is read at once, so that a row of tiles does not keep a file open for each tile.
const LONGEST_READ_AT_ONCE: u64 = 4 << 20;
/// How much of a longer chunk is read at a time, in bytes.
const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone)]
pub(crate) enum Store {
    /// An absolute path.
    Disk(PathBuf),
    Memory(Arc<Vec<u8>>),
}

impl Store {
    /// `None` if there is no such file, or it cannot be read.
    pub fn of(file: &File) -> Option<Self> {
        match file.disk_path() {
            Some(path) => std::path::absolute(path).ok().filter(|path| path.is_file()).map(Self::Disk),
            None => Some(Self::Memory(Arc::new(file.read(u64::MAX).ok()?.into_owned()))),
        }
    }

    /// Lets `read` look at the file. A decoder's panic becomes a refusal.
    pub(in crate::elevation) fn inspect<T>(
        &self,
        read: impl FnOnce(&Input) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let progress = Progress::new(&|_| {});
        let input = match self {
            Self::Disk(path) => Input::new(path, Source::File(path), &progress)?,
            Self::Memory(bytes) => Input::new(Path::new(""), Source::Bytes(bytes), &progress)?,
        };
        Refusal::unless_it_panics(|| read(&input))
    }

    /// The stored bytes of a chunk, as far as the file has them.
    pub(super) fn chunk(&self, Chunk { offset, length }: Chunk) -> io::Result<Box<dyn BufRead + '_>> {
        match self {
            Self::Memory(bytes) => {
                let mut stream = Cursor::new(&bytes[..]);
                stream.set_position(offset);
                Ok(Box::new(stream.take(length)))
            }
            Self::Disk(path) => {
                let mut file = fs::File::open(path)?;
                file.seek(SeekFrom::Start(offset))?;
                if length > LONGEST_READ_AT_ONCE {
                    return Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, file.take(length))));
                }
                let mut bytes = Vec::with_capacity(length as usize);
                file.take(length).read_to_end(&mut bytes)?;
                Ok(Box::new(Cursor::new(bytes)))
            }
        }
    }
}
