//! Numbered pictures in the current folder.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{self, Path, PathBuf};

use crate::failure::{Failure, Outcome};

/// Has `draw` fill the first `corrie-NNN.png` that does not exist yet, and returns its full path.
pub fn write(draw: impl FnOnce(&Path) -> Outcome) -> Outcome<PathBuf> {
    // The current folder may be read-only, as when the program is started from a desktop.
    let path = reserve(Path::new("")).or_else(|failure| reserve(&std::env::temp_dir()).or(Err(failure)))?;
    draw(&path).inspect_err(|_| drop(fs::remove_file(&path)))?;
    Ok(path::absolute(&path).unwrap_or(path))
}

/// Creating the file is what claims the name, even against another viewer in the same folder.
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
