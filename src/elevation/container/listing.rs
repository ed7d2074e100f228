//! Lists and reads the files of a folder or an archive. Unpacking goes to memory, and is bounded.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use zip::ZipArchive;

use crate::elevation::format::Format;
use crate::elevation::input::{Input, MOST_UNPACKED_BYTES, Refusal, Source, Stream};

/// The most files in a folder or an archive.
const MOST_FILES: usize = 65536;
/// The most unpacked bytes of all the files in one ZIP archive. The files are unpacked one at a time.
const MOST_BYTES_IN_ALL: u128 = 16 << 30;

pub(super) struct Listing<'a> {
    input: &'a Input<'a>,
    /// The files' paths, with `/` between their parts.
    pub names: Vec<String>,
    backing: Backing<'a>,
}

enum Backing<'a> {
    Folder(&'a Path),
    Zip(Mutex<ZipArchive<BufReader<Stream<'a>>>>),
    /// Where each file lies, in the order of the names.
    Tar(Vec<TarEntry>),
    Gzip,
}

/// Where a file lies in a tar archive, in bytes.
#[derive(Clone, Copy)]
struct TarEntry {
    offset: u64,
    length: u64,
}

impl<'a> Listing<'a> {
    /// Lists an archive of the given format, or a folder if `format` is `None`.
    pub fn open(input: &'a Input<'a>, format: Option<Format>) -> Result<Self, Refusal> {
        let mut names = Vec::new();
        let backing = match (format, input.source) {
            (None, Source::File(folder)) => {
                for entry in folder.read_dir()?.take(MOST_FILES + 1) {
                    let entry = entry?;
                    if entry.path().is_file()
                        && let Ok(name) = entry.file_name().into_string()
                    {
                        names.push(name);
                    }
                }
                Backing::Folder(folder)
            }
            (Some(Format::Zip), _) => {
                let archive =
                    ZipArchive::new(input.inspect()?).map_err(|error| Refusal::damaged("ZIP", error))?;
                if archive.decompressed_size().is_some_and(|size| size > MOST_BYTES_IN_ALL) {
                    return Err(too_large(MOST_BYTES_IN_ALL as u64));
                }
                names.extend(archive.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")));
                Backing::Zip(Mutex::new(archive))
            }
            (Some(Format::Tar), _) => {
                let mut archive = tar::Archive::new(input.inspect()?);
                let mut places = Vec::new();
                for entry in archive.entries_with_seek()?.take(MOST_FILES + 1) {
                    let entry = entry.map_err(|error| Refusal::damaged("tar", error))?;
                    if entry.header().entry_type().is_file() {
                        names.push(String::from_utf8_lossy(&entry.path_bytes()).into_owned());
                        places.push(TarEntry { offset: entry.raw_file_position(), length: entry.size() });
                    }
                }
                Backing::Tar(places)
            }
            _ => {
                // A gzip file holds one file, which is named like the archive without its suffix.
                let is_suffixed = matches!(&input.extension()[..], "gz" | "gzip" | "tgz");
                let name = if is_suffixed { input.name.file_stem() } else { input.name.file_name() };
                names.push(name.unwrap_or_default().to_string_lossy().into_owned());
                Backing::Gzip
            }
        };
        if names.len() > MOST_FILES {
            return Err(format!("it has more files than the limit of {MOST_FILES}").into());
        }
        Ok(Self { input, names, backing })
    }

    /// The path of a file in a folder. Returns `None` for a file that needs unpacking.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        if let Backing::Folder(folder) = self.backing { Some(folder.join(name)) } else { None }
    }

    pub fn read(&self, name: &str) -> Result<Cow<'a, [u8]>, Refusal> {
        self.unpack(name, MOST_UNPACKED_BYTES)
    }

    /// Reads the file `other` that lies beside `name`, unless it is missing or longer than `most_bytes`.
    pub fn beside(&self, name: &str, other: &str, most_bytes: u64) -> Option<Vec<u8>> {
        if let Backing::Gzip = self.backing {
            return self.input.beside(other, most_bytes);
        }
        let folder = &name[..name.rfind('/').map_or(0, |slash| slash + 1)];
        let other = format!("{folder}{other}");
        self.unpack(&other, most_bytes).ok().map(Cow::into_owned)
    }

    /// The name by which GDAL opens a file of this archive, through one of its virtual file systems.
    pub fn gdal_name(&self, name: &str) -> Option<OsString> {
        let (before, after) = match self.backing {
            Backing::Zip(_) => ("/vsizip/{", format!("}}/{name}")),
            Backing::Tar(_) => ("/vsitar/{", format!("}}/{name}")),
            _ => ("/vsigzip/", String::new()),
        };
        Some(OsString::from_iter([before.as_ref(), self.input.gdal_name.as_deref()?, after.as_ref()]))
    }

    fn unpack(&self, name: &str, most_bytes: u64) -> Result<Cow<'a, [u8]>, Refusal> {
        let index = self.names.iter().position(|own| own == name).ok_or("the file is missing")?;
        let bytes = match (&self.backing, self.input.source) {
            (Backing::Zip(archive), _) => {
                let mut archive = archive.lock().unwrap_or_else(PoisonError::into_inner);
                let file = archive.by_index(index).map_err(|error| Refusal::damaged("ZIP", error))?;
                let size = file.size();
                bounded(file, size, most_bytes)
            }
            (Backing::Tar(places), source) => {
                let TarEntry { offset, length } = places[index];
                self.input.require_length(offset.saturating_add(length))?;
                match source {
                    _ if length > most_bytes => Err(too_large(most_bytes)),
                    Source::Bytes(all) | Source::Among(all, _) => {
                        return Ok(all[offset as usize..][..length as usize].into());
                    }
                    Source::File(_) => Ok(self.input.peek(offset, length as usize)?),
                }
            }
            _ => bounded(flate2::bufread::MultiGzDecoder::new(self.input.inspect()?), 0, most_bytes),
        };
        bytes.map(Cow::Owned)
    }
}

/// Reads a stream of at most `most_bytes`. An archive may understate a file's size, so `stated` is not trusted.
fn bounded(stream: impl Read, stated: u64, most_bytes: u64) -> Result<Vec<u8>, Refusal> {
    if stated > most_bytes {
        return Err(too_large(most_bytes));
    }
    let mut bytes = Vec::new();
    stream.take(most_bytes + 1).read_to_end(&mut bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::OutOfMemory => error.into(),
        _ => Refusal::damaged("packed", error),
    })?;
    if bytes.len() as u64 > most_bytes { Err(too_large(most_bytes)) } else { Ok(bytes) }
}

fn too_large(limit: u64) -> Refusal {
    Refusal::from(format!("unpacked, it is past the limit of {} MiB", limit >> 20))
        .with_help("unpack it, and open the heightmap inside")
}
