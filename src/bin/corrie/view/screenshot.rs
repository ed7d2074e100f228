//! Numbered pictures in the current folder.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{self, Path, PathBuf};

use crate::failure::{Failure, Outcome};

/// Creates the first `corrie-NNN.png` that does not exist yet, calls `draw` to fill it, and returns its full path.
pub fn write(draw: impl FnOnce(&Path) -> Outcome) -> Outcome<PathBuf> {
    let path = match reserve(Path::new("")) {
        Ok(path) => path,
        // The current folder may be read-only, as when the program is started from a desktop.
        Err(failure) => reserve(&std::env::temp_dir()).map_err(|_| failure)?,
    };
    if let Err(failure) = draw(&path) {
        let _ = fs::remove_file(&path);
        return Err(failure);
    }
    Ok(path::absolute(&path).unwrap_or(path))
}

/// Creates an empty file with the first free name in `folder`. Creating the file claims the name, even against
/// another viewer in the same folder.
fn reserve(folder: &Path) -> Outcome<PathBuf> {
    let mut number = 0;
    loop {
        number += 1;
        let path = folder.join(format!("corrie-{number:03}.png"));
        match File::create_new(&path) {
            Ok(_) => return Ok(path),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(Failure::writing(&path, &error)),
        }
    }
}
