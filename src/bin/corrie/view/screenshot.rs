//! Numbered pictures in the current folder.

use std::path::{self, Path, PathBuf};

use corrie::{Error, Picture, tooling};

use crate::failure::Outcome;

/// Writes `picture` as the first `corrie-NNN.png` that does not exist yet, and returns its full path.
pub fn write(picture: &Picture) -> Outcome<PathBuf> {
    let name = |number: u64| PathBuf::from(format!("corrie-{number:03}.png"));
    let bytes = tooling::encode_picture(picture, &name(1))?;
    let write_in = |folder: &Path| {
        let later_paths = (2..).map(|number| folder.join(name(number)));
        tooling::write_new_file(&folder.join(name(1)), later_paths, &mut bytes.as_slice())
    };
    let path = match write_in(Path::new("")) {
        Ok(path) => path,
        // The current folder may be read-only, as when the program is started from a desktop.
        Err(refusal) => write_in(&std::env::temp_dir()).map_err(|_| Error::from(refusal))?,
    };
    Ok(path::absolute(&path).unwrap_or(path))
}
