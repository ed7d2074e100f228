//! The bytes being read, the files beside them, and the progress made through them.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

pub(super) use super::refusal::{Excerpt, Refusal};

/// Progress is reported in steps of at least this share, since the caller may redraw each time.
const PROGRESS_STEP: f32 = 0.01;
/// The share of the progress bar that decoding takes.
pub(super) const DECODED: f32 = 0.8;
/// The most bytes of a file that is unpacked or converted in memory. The largest grid of floats fits.
#[cfg(feature = "gis")]
pub(super) const MOST_UNPACKED_BYTES: u64 = 1088 << 20;
/// The most bytes in one read, so that a decoder that asks for the whole file at once still moves the progress bar.
const LONGEST_READ: usize = 1 << 22;
/// A text sidecar of more bytes than this is ignored.
const LONGEST_SIDECAR: u64 = 4 << 20;

const RAW_EXTENSIONS: [&str; 7] = ["raw", "r8", "r16", "r32", "f32", "flt", "bin"];

/// Takes a neighbouring file's name and a limit in bytes. Returns the file, if it exists and is within the limit.
type SidecarReader<'a> = &'a (dyn Fn(&str, u64) -> Option<Vec<u8>> + Sync);

/// Where a heightmap's bytes are.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// A file, or a folder of tiles.
    File(&'a Path),
    /// A file in memory, with no neighbours.
    Bytes(&'a [u8]),
    /// A file in an archive or an asset pack, with a way to read its neighbours.
    Among(&'a [u8], SidecarReader<'a>),
}

/// A text file that lies beside a heightmap.
pub(super) struct Sidecar {
    pub name: String,
    pub text: String,
}

/// Passes on progress from many threads, in rising order and in steps of at least a hundredth.
pub(super) struct Progress<'a> {
    report: &'a (dyn Fn(f32) + Sync),
    reported: Mutex<f32>,
}

impl<'a> Progress<'a> {
    pub fn new(report: &'a (dyn Fn(f32) + Sync)) -> Self {
        Self { report, reported: Mutex::new(0.0) }
    }

    pub fn reach(&self, fraction: f32) {
        let mut reported = self.reported.lock().unwrap_or_else(PoisonError::into_inner);
        if fraction >= (*reported + PROGRESS_STEP).min(1.0) {
            *reported = fraction;
            (self.report)(fraction);
        }
    }
}

/// A file that can be opened any number of times, so that threads can each read a part of it.
pub(super) struct Input<'a> {
    pub name: &'a Path,
    pub source: Source<'a>,
    pub length: u64,
    /// How many folders and archives the file lies in.
    pub depth: usize,
    /// The name by which GDAL can open the file, if GDAL can reach it.
    #[cfg_attr(not(feature = "gis"), expect(dead_code, reason = "only GDAL reads it"))]
    pub gdal_name: Option<OsString>,
    progress: &'a Progress<'a>,
    /// The stretch of the progress bar that reading this file takes.
    span: Range<f32>,
    /// The bytes that decoders have read so far.
    consumed: AtomicU64,
}

impl<'a> Input<'a> {
    pub fn new(name: &'a Path, source: Source<'a>, progress: &'a Progress<'a>) -> Result<Self, Refusal> {
        let length = match source {
            Source::Bytes(bytes) | Source::Among(bytes, _) => bytes.len() as u64,
            Source::File(path) => match path.metadata()? {
                found if found.is_file() => found.len(),
                found if found.is_dir() => 0,
                _ => return Err("this is not an ordinary file".into()),
            },
        };
        let gdal_name = match source {
            Source::File(path) => name_for_gdal(path),
            _ => None,
        };
        Ok(Self {
            name,
            source,
            length,
            depth: 0,
            gdal_name,
            progress,
            span: 0.0..DECODED,
            consumed: AtomicU64::new(0),
        })
    }

    /// Opens a file that comes out of this one. Reading the part moves the progress bar through `share` of this
    /// file's stretch, where `0.0..1.0` is the whole stretch.
    pub fn part<'b>(
        &'b self,
        name: &'b Path,
        source: Source<'b>,
        share: Range<f32>,
    ) -> Result<Input<'b>, Refusal> {
        let span = self.progress_at(share.start)..self.progress_at(share.end);
        Ok(Input { depth: self.depth + 1, span, ..Input::new(name, source, self.progress)? })
    }

    /// The position of the progress bar when `share` of this file has been read.
    fn progress_at(&self, share: f32) -> f32 {
        self.span.start + (self.span.end - self.span.start) * share
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.source, Source::File(path) if path.is_dir())
    }

    pub fn file_name(&self) -> String {
        self.name.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn is_named_raw(&self) -> bool {
        RAW_EXTENSIONS.contains(&&self.extension()[..])
    }

    /// Reads the file `name` in the same folder, unless it is missing or longer than `most_bytes`.
    pub fn beside(&self, name: &str, most_bytes: u64) -> Option<Vec<u8>> {
        match self.source {
            Source::File(path) => {
                let path = path.with_file_name(name);
                let metadata = path.metadata().ok()?;
                if metadata.is_file() && metadata.len() <= most_bytes {
                    std::fs::read(path).ok()
                } else {
                    None
                }
            }
            Source::Bytes(_) => None,
            Source::Among(_, beside) => beside(name, most_bytes),
        }
    }

    /// Reads the first of `names` that lies in the same folder, as UTF-8 or UTF-16.
    pub fn text_beside(&self, names: impl IntoIterator<Item = String>) -> Option<Sidecar> {
        let (bytes, name) =
            names.into_iter().find_map(|name| Some((self.beside(&name, LONGEST_SIDECAR)?, name)))?;
        let encoding = match bytes[..] {
            [1..=127, 0, ..] => encoding_rs::UTF_16LE,
            [0, 1..=127, ..] => encoding_rs::UTF_16BE,
            _ => encoding_rs::UTF_8,
        };
        // Files from DOS end in Ctrl+Z.
        let text = encoding.decode(&bytes).0.trim_end_matches('\x1a').to_owned();
        Some(Sidecar { name, text })
    }

    /// The name's extension in lower case, or an empty string.
    pub fn extension(&self) -> String {
        self.name.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
    }

    /// A reader for decoding: what it reads counts as progress.
    pub fn open(&self) -> io::Result<BufReader<Stream<'_>>> {
        Ok(BufReader::with_capacity(1 << 16, Stream { counted: Some(self), ..self.stream()? }))
    }

    /// A reader for looking ahead, which does not count as progress.
    pub fn inspect(&self) -> io::Result<BufReader<Stream<'_>>> {
        Ok(BufReader::new(self.stream()?))
    }

    /// Up to `count` bytes from `offset`.
    pub fn peek(&self, offset: u64, count: usize) -> io::Result<Vec<u8>> {
        let mut stream = self.stream()?;
        let mut bytes = Vec::new();
        stream.seek(SeekFrom::Start(offset))?;
        stream.take(count as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Refuses the file as cut short unless it has at least `length` bytes.
    pub fn require_length(&self, length: u64) -> Result<(), Refusal> {
        if self.length < length { Err(Refusal::cut_short(length, self.length)) } else { Ok(()) }
    }

    fn stream(&self) -> io::Result<Stream<'_>> {
        let bytes: Box<dyn Seekable> = match self.source {
            Source::File(path) => Box::new(File::open(path)?),
            Source::Bytes(bytes) | Source::Among(bytes, _) => Box::new(Cursor::new(bytes)),
        };
        Ok(Stream { bytes, counted: None })
    }
}

/// Spells a path so that GDAL takes it for a plain file. An absolute path is never taken for an option or for a
/// driver's prefix, and a leading `/.` keeps it from naming one of GDAL's virtual file systems.
fn name_for_gdal(path: &Path) -> Option<OsString> {
    let path = std::path::absolute(path).ok()?;
    let looks_virtual = path.as_os_str().as_encoded_bytes().starts_with(b"/vsi");
    let mut name = OsString::from(if looks_virtual { "/." } else { "" });
    name.push(path);
    Some(name)
}

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// A reader with its own position in an [`Input`].
pub(super) struct Stream<'a> {
    bytes: Box<dyn Seekable + 'a>,
    /// The input whose progress each read advances, if any.
    counted: Option<&'a Input<'a>>,
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len().min(LONGEST_READ);
        let count = self.bytes.read(&mut buffer[..wanted])?;
        if let Some(input) = self.counted {
            let consumed = input.consumed.fetch_add(count as u64, Ordering::Relaxed) + count as u64;
            let share = (consumed as f32 / input.length as f32).min(1.0);
            input.progress.reach(input.progress_at(share));
        }
        Ok(count)
    }
}

impl Seek for Stream<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}
