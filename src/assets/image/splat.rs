//! What the alpha of a splat map means. Tools that make splat maps use it for a fourth layer, and painting programs
//! for transparency.

use super::Image;

/// An alpha of this or more looks opaque to whoever paints.
const NEARLY_OPAQUE: u8 = 240;
/// An image was meant to be opaque if no more than this share of its texels have a lower alpha.
const STRAY_SHARE: f64 = 0.02;
/// A texel with more alpha than this is mostly covered, whether by a stroke or by a fourth layer.
const HALF_ALPHA: u8 = 127;
/// Four weights sum to 255 at most. This leaves room for careless painting; a greater sum is a colour with its alpha.
const GREATEST_WEIGHT_SUM: u32 = 320;

/// What the alpha of a splat map means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SplatAlpha {
    /// The image is opaque, so its alpha means nothing.
    Opaque,
    /// The image holds strokes on a transparent background.
    Transparency,
    /// Alpha is the weight of a fourth layer.
    Paint,
}

impl SplatAlpha {
    /// Guesses the meaning from the image's texels.
    pub fn of(image: &Image) -> Self {
        let (texels, _) = image.rgba.as_chunks::<4>();
        let count = |test: fn(&[u8; 4]) -> bool| texels.iter().filter(|texel| test(texel)).count();
        let translucent = count(|&[.., alpha]| alpha < NEARLY_OPAQUE);
        if translucent as f64 <= texels.len() as f64 * STRAY_SHARE {
            return Self::Opaque;
        }
        // Where a fourth layer's weight is high, it leaves no room for the other three. A stroke has colour there.
        let covered = count(|&[.., alpha]| alpha > HALF_ALPHA);
        let covered_with_colour = count(|&[red, green, blue, alpha]| {
            let sum = u32::from(red) + u32::from(green) + u32::from(blue) + u32::from(alpha);
            alpha > HALF_ALPHA && sum > GREATEST_WEIGHT_SUM
        });
        if covered_with_colour * 2 > covered { Self::Transparency } else { Self::Paint }
    }

    /// Unless alpha is paint, lays the image over black, which paints nothing. That leaves the image opaque.
    pub fn apply(self, image: &mut Image) {
        if self == Self::Paint {
            return;
        }
        let (texels, _) = image.rgba.as_chunks_mut::<4>();
        for texel in texels {
            let alpha = u32::from(texel[3]);
            *texel = texel.map(|channel| ((u32::from(channel) * alpha + 127) / 255) as u8);
            texel[3] = 255;
        }
    }
}
