//! How four texels become one.

use crate::world::layer_sampler::bilinear;
use crate::world::math::to_byte;

/// The index of alpha among a texel's channels.
const ALPHA: usize = 3;

/// The rule by which a picture is halved. A loader must use the rule that the texture's mipmaps will, so that it makes no
/// difference which of the two halves the picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Averaging {
    Plain,
    /// Rounds each pair up. Horde3D leaves mipmaps to the driver, Mesa rounds so, and materials were tuned on that.
    RoundedUp,
    /// Weights the colours by their alpha. The colour of what is cut away must not darken what is left.
    ByAlpha,
}

impl Averaging {
    /// The mean of a square of texels: the upper two, and then the lower two.
    #[inline(always)]
    pub fn mean(self, [a, b, c, d]: [[u8; 4]; 4]) -> [u8; 4] {
        let mean_of = |channel: usize| {
            let value = |texel: [u8; 4]| u32::from(texel[channel]);
            let alpha = |texel: [u8; 4]| u32::from(texel[ALPHA]);
            let weighted = |texel: [u8; 4]| value(texel) * alpha(texel);
            let total_alpha = alpha(a) + alpha(b) + alpha(c) + alpha(d);
            let mean = match self {
                Self::RoundedUp => {
                    ((value(a) + value(b)).div_ceil(2) + (value(c) + value(d)).div_ceil(2)).div_ceil(2)
                }
                Self::ByAlpha if channel < ALPHA && total_alpha > 0 => {
                    (weighted(a) + weighted(b) + weighted(c) + weighted(d)) / total_alpha
                }
                _ => (value(a) + value(b) + value(c) + value(d) + 2) / 4,
            };
            mean as u8
        };
        [mean_of(0), mean_of(1), mean_of(2), mean_of(ALPHA)]
    }

    /// The blend of the four texels around a `place`, from 0 to 1 across a picture that repeats. This is for sides that
    /// cannot be halved evenly.
    pub fn at(self, texels: &[[u8; 4]], size: [usize; 2], place: [f64; 2]) -> [u8; 4] {
        let mut blend = bilinear(texels, size, place, true);
        let has_edge = blend[ALPHA] > 0.0 && blend[ALPHA] < 1.0;
        if self == Self::ByAlpha && has_edge {
            let [columns, rows] = [0, 1].map(|axis| neighbours(place[axis], size[axis]));
            let mut sums = [0.0; 3];
            let mut total_weight = f32::MIN_POSITIVE;
            for (row, row_share) in rows {
                for (column, column_share) in columns {
                    let texel = texels[row * size[0] + column];
                    let weight = row_share * column_share * f32::from(texel[ALPHA]);
                    sums = std::array::from_fn(|channel| sums[channel] + weight * f32::from(texel[channel]));
                    total_weight += weight;
                }
            }
            blend[..ALPHA].copy_from_slice(&sums.map(|sum| sum / total_weight / 255.0));
        }
        blend.map(to_byte)
    }

    /// Fills `halved` from two rows that are twice as long.
    pub(super) fn halve_rows(self, upper: &[[u8; 4]], lower: &[[u8; 4]], halved: &mut [[u8; 4]]) {
        let squares = upper.as_chunks::<2>().0.iter().zip(lower.as_chunks::<2>().0);
        for (texel, (&[a, b], &[c, d])) in halved.iter_mut().zip(squares) {
            *texel = self.mean([a, b, c, d]);
        }
    }
}

/// The two texels around a `coordinate` from 0 to 1, along a side that repeats, each with its share.
fn neighbours(coordinate: f64, side: usize) -> [(usize, f32); 2] {
    let position = (coordinate * side as f64 - 0.5).rem_euclid(side as f64);
    let first = position as usize;
    let share = position.fract() as f32;
    [(first % side, 1.0 - share), ((first + 1) % side, share)]
}
