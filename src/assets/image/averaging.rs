//! How four texels become one.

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

    /// Fills `halved` from two rows that are twice as long.
    pub(super) fn halve_rows(self, upper: &[[u8; 4]], lower: &[[u8; 4]], halved: &mut [[u8; 4]]) {
        let squares = upper.as_chunks::<2>().0.iter().zip(lower.as_chunks::<2>().0);
        for (texel, (&[a, b], &[c, d])) in halved.iter_mut().zip(squares) {
            *texel = self.mean([a, b, c, d]);
        }
    }
}
