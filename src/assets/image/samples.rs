//! Turns a row of a file's samples into 8-bit RGBA.

use image::ColorType;

use super::TextureUsage;
use super::exposure::encoded;
use crate::world::math::to_byte;

/// How a decoder's pixels lie in memory.
#[derive(Clone, Copy)]
pub(super) struct Samples {
    /// Grey; grey and alpha; red, green and blue; or those three and alpha.
    pub channels: usize,
    pub depth: Depth,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    Byte,
    /// 16 bits, in the machine's own order.
    Word,
    BigEndianWord,
    Float,
}

impl Samples {
    /// The layout in which the `image` crate gives pixels of this type.
    pub fn of(colour: ColorType) -> Self {
        let depth = match colour.bytes_per_pixel() / colour.channel_count() {
            1 => Depth::Byte,
            2 => Depth::Word,
            _ => Depth::Float,
        };
        Self { channels: colour.channel_count().into(), depth }
    }

    /// Fills `row` from the `stored` bytes of as many pixels. A panorama of floats is not exposed.
    pub fn convert(self, stored: &[u8], usage: TextureUsage, row: &mut [[u8; 4]]) {
        let nearest_byte = |word: u16| ((u32::from(word) + 128) / 257) as u8;
        match self.depth {
            Depth::Byte => {
                let level = |[byte]: [u8; 1]| byte;
                self.spread(stored, row, level, level);
            }
            Depth::Word => {
                let level = |bytes| nearest_byte(u16::from_ne_bytes(bytes));
                self.spread(stored, row, level, level);
            }
            Depth::BigEndianWord => {
                let level = |bytes| nearest_byte(u16::from_be_bytes(bytes));
                self.spread(stored, row, level, level);
            }
            Depth::Float => {
                let colour = |bytes| encoded(f32::from_ne_bytes(bytes), usage);
                self.spread(stored, row, colour, |bytes| to_byte(f32::from_ne_bytes(bytes)));
            }
        }
    }

    /// `colour` and `alpha` each turn the bytes of one sample into a level.
    fn spread<const BYTES: usize>(
        self,
        stored: &[u8],
        row: &mut [[u8; 4]],
        colour: impl Fn([u8; BYTES]) -> u8,
        alpha: impl Fn([u8; BYTES]) -> u8,
    ) {
        let (samples, _) = stored.as_chunks::<BYTES>();
        let grey = |level: u8, alpha: u8| [level, level, level, alpha];
        match self.channels {
            1 => fill(row, samples, |[y]| grey(colour(y), 255)),
            2 => fill(row, samples, |[y, a]| grey(colour(y), alpha(a))),
            3 => fill(row, samples, |[r, g, b]| [colour(r), colour(g), colour(b), 255]),
            _ => fill(row, samples, |[r, g, b, a]| [colour(r), colour(g), colour(b), alpha(a)]),
        }
    }
}

fn fill<S: Copy, const CHANNELS: usize>(
    row: &mut [[u8; 4]],
    samples: &[S],
    texel_of: impl Fn([S; CHANNELS]) -> [u8; 4],
) {
    for (texel, &pixel) in row.iter_mut().zip(samples.as_chunks().0) {
        *texel = texel_of(pixel);
    }
}
