//! Which format a file is in: by content first, by extension second.

use super::input::{Input, Refusal};
use super::options::Options;
use super::picture::Picture;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Format {
    Png,
    Picture(Picture),
}

impl Format {
    pub fn of(input: &Input, _options: &Options) -> Result<Self, Refusal> {
        let head = input.peek(0, 32)?;
        match head[..] {
            [] => Err("the file is empty".into()),
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [0xff, 0xd8, 0xff, 0xc0..=0xfe, ..] => Ok(Self::Picture(Picture::Jpeg)),
            [b'B', b'M', ..] => Ok(Self::Picture(Picture::Bmp)),
            _ if input.extension() == "tga" => Ok(Self::Picture(Picture::Tga)),
            _ => Err("this is not a heightmap in a known format".into()),
        }
    }
}
