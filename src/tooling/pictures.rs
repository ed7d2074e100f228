//! The steps of [`Picture::save`], each by itself.

use std::path::Path;

use crate::render::PictureFormat;
use crate::{Error, Picture};

/// Fails if [`Picture::save`] would refuse the extension of `path`.
pub fn check_picture_name(path: &Path) -> Result<(), Error> {
    PictureFormat::of(path)?;
    Ok(())
}

/// The bytes that [`Picture::save`] would write to `path`.
pub fn encode_picture(picture: &Picture, path: &Path) -> Result<Vec<u8>, Error> {
    Ok(picture.encode_for(path)?)
}
