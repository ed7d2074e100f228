//! What the alpha of a splat map means. Tools that make splat maps use it for a fourth layer, and painting programs
//! for transparency.

use super::Image;

/// From here up, alpha looks opaque to whoever paints.
const NEARLY_OPAQUE: u8 = 240;
/// An image with no more than this share of other texels was meant to be opaque.
const STRAY_SHARE: f64 = 0.02;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SplatAlpha {
    Opaque,
    /// Strokes on a transparent layer.
    Transparency,
    /// The weight of a fourth layer.
    Paint,
}

impl SplatAlpha {
    pub fn of(image: &Image) -> Self {
        let texels = image.rgba.as_chunks::<4>().0;
        let count = |test: fn(&[u8; 4]) -> bool| texels.iter().filter(|texel| test(texel)).count();
        // Four weights sum to one at most, so they leave no room for colour where alpha is high.
        let (covered, coloured) = (
            count(|texel| texel[3] > 127),
            count(|&[red, green, blue, alpha]| {
                alpha > 127 && u32::from(red) + u32::from(green) + u32::from(blue) + u32::from(alpha) > 320
            }),
        );
        if count(|texel| texel[3] < NEARLY_OPAQUE) as f64 <= texels.len() as f64 * STRAY_SHARE {
            Self::Opaque
        } else if coloured * 2 > covered {
            Self::Transparency
        } else {
            Self::Paint
        }
    }

    /// Where alpha is no paint, lays the image over black.
    pub fn apply(self, image: &mut Image) {
        for texel in image.rgba.as_chunks_mut::<4>().0.iter_mut().filter(|_| self != Self::Paint) {
            let alpha = u32::from(texel[3]);
            *texel = texel.map(|channel| ((u32::from(channel) * alpha + 127) / 255) as u8);
            texel[3] = 255;
        }
    }
}
