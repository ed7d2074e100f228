//! Decodes texture files to 8-bit RGBA. Start at [`Image::read`].

mod averaging;
mod dds;
mod decode;
mod exposure;
mod exr;
mod in_flight;
mod input;
mod jpeg;
mod ktx2;
mod original;
mod png;
mod samples;
mod shrink;
mod splat;
pub(super) mod tiff;
mod whole;

use std::fmt;
use std::sync::{Arc, LazyLock};

pub(crate) use averaging::Averaging;
pub(super) use original::{CHANGED, FinerMap, MapSource, Original, Source, anchored};
pub(super) use shrink::{Goal, Shrinking, Shrunk};
pub(super) use splat::SplatAlpha;

/// The most pixels along one side of an image.
const MAX_SIDE: u32 = 16384;
/// The most pixels in one image.
const MAX_PIXELS: u64 = 1 << 27;
/// The most bytes in an image's file, and the most that its decoder may allocate.
pub(super) const MAX_BYTES: u64 = 1 << 30;

/// One opaque white texel, for a texture that has no file.
pub(super) static WHITE: LazyLock<Arc<Image>> = LazyLock::new(|| Arc::new(Image::new([1, 1], vec![255; 4])));

/// What a texture's numbers stand for. That matters only for formats of floats.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TextureUsage {
    /// Floats are linear light, and are encoded as a PNG's bytes are.
    Colour,
    /// Like `Colour`, but a sky that is far brighter than white is first exposed, as a camera would expose it.
    Panorama,
    /// Normals, heights and weights, which are kept as they are.
    Data,
}

/// A decoded texture. A scene keeps a large picture at less than its [full size](Self::full_size), and
/// [`finer`](super::finer) reads it again for the qualities that need more.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Image {
    pub width: u32,
    pub height: u32,
    /// Four bytes for each texel, with the top row first.
    pub rgba: Vec<u8>,
    /// `None` if the image has all of its picture's texels.
    pub(super) original: Option<Original>,
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({} x {})", self.width, self.height)
    }
}

impl Image {
    pub fn new([width, height]: [u32; 2], rgba: Vec<u8>) -> Self {
        Self { width, height, rgba, original: None }
    }

    /// The width and the height that the picture has in its file.
    pub fn full_size(&self) -> [u32; 2] {
        self.original.as_ref().map_or([self.width, self.height], |original| original.size)
    }

    /// Whether any texel is less than opaque.
    pub fn has_alpha(&self) -> bool {
        self.rgba.iter().skip(3).step_by(4).any(|&alpha| alpha < 255)
    }

    pub fn texel(&self, x: u32, y: u32) -> [u8; 4] {
        self.rgba.as_chunks().0[y as usize * self.width as usize + x as usize]
    }
}

/// Gamma-encodes linear light, by the formula of the sRGB standard.
pub(super) fn to_srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(2.4f32.recip()) - 0.055 }
}

/// Refuses an image that is empty or too large.
pub(super) fn check_size(width: u32, height: u32) -> Result<(), String> {
    let pixels = u64::from(width) * u64::from(height);
    if pixels == 0 || width.max(height) > MAX_SIDE || pixels > MAX_PIXELS {
        return Err(format!(
            "it has {width} x {height} pixels; the limits are 1 to {MAX_SIDE} a side and {MAX_PIXELS} in all"
        ));
    }
    Ok(())
}
