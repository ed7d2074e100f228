//! Overwrites a file where it is, for when no other file can be renamed over it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

/// Makes `content` the content of the regular file at `target`.
///
/// The part that makes the file longer is written first. Only that part needs more room, so a full disk shows while the
/// earlier content is still whole.
pub(super) fn overwrite(target: &Path, content: &mut (impl Read + Seek)) -> io::Result<()> {
    let mut file = File::options().write(true).open(target)?;
    let earlier_length = file.seek(SeekFrom::End(0))?;
    let length = content.seek(SeekFrom::End(0))?;

    content.seek(SeekFrom::Start(earlier_length.min(length)))?;
    if let Err(error) = io::copy(content, &mut file).and_then(|_| file.sync_all()) {
        file.set_len(earlier_length)?;
        return Err(error);
    }

    content.rewind()?;
    file.rewind()?;
    io::copy(&mut content.take(earlier_length), &mut file)?;
    file.set_len(length)?;
    file.sync_all()
}
