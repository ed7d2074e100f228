//! Mipmaps, made on the CPU since old drivers' own go wrong in several ways.
//!
//! Cut-outs keep their coverage after Castaño, "Computing Alpha Mipmaps" (2010).

use std::borrow::Cow;

use crate::assets::Image;
use crate::gl::{Format, TextureSpec};
use crate::world::layer_sampler::bilinear;
use crate::world::math::to_byte;

/// A mipmap's alpha is scaled by no more than this to keep its coverage. More would turn faint noise into leaves.
const MOST_ALPHA_GAIN: f32 = 4.0;
/// The alpha that a cut-out's edge is scaled to: the least that passes the test, and a half against rounding down.
const EDGE_ALPHA: f32 = 128.5;

/// What a texture's channels hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Content {
    Colour,
    /// The colour of a terrain's layer.
    Albedo,
    /// Alpha cuts shapes out, which must neither shrink with distance nor gain a rim.
    Cutout,
    /// Only red and green are read.
    Normals {
        flip_green: bool,
    },
    /// Alpha is not to be read as paint.
    OpaquePaint,
}

impl Content {
    pub fn format(self) -> Format {
        if matches!(self, Self::Normals { .. }) { Format::Rg8 } else { Format::Rgba8 }
    }
}

/// `size`, halved until no side exceeds `longest`.
pub(in crate::render) fn fitted(mut size: [u32; 2], longest: u32) -> [u32; 2] {
    while size[0].max(size[1]) > longest {
        size = size.map(|side| (side / 2).max(1));
    }
    size
}

pub(in crate::render) fn all_levels(size: [u32; 2]) -> u32 {
    size[0].max(size[1]).ilog2() + 1
}

/// A cut-out's mipmaps for the processor, each with its size.
pub(in crate::render) fn cutout_mipmaps(image: &Image, longest_side: u32) -> Vec<([usize; 2], Vec<[u8; 4]>)> {
    let size = fitted([image.width, image.height], longest_side);
    let spec = TextureSpec { levels: all_levels(size), ..TextureSpec::plain(size) };
    let levels = (0..).zip(Texels::of(image).mipmaps(&spec, Content::Cutout));
    levels
        .map(|(level, bytes)| {
            (spec.level_size(level).map(|side| side as usize), bytes.as_chunks().0.to_vec())
        })
        .collect()
}

pub(in crate::render) struct Texels<'a> {
    pub size: [u32; 2],
    pub rgba: Cow<'a, [[u8; 4]]>,
}

impl<'a> Texels<'a> {
    pub fn of(image: &'a Image) -> Self {
        Self { size: [image.width, image.height], rgba: image.rgba.as_chunks().0.into() }
    }

    pub(super) fn mipmaps(self, spec: &TextureSpec, content: Content) -> Vec<Vec<u8>> {
        let mut levels = vec![self.resized(spec.size, content)];
        for level in 1..spec.levels {
            let last = &levels[levels.len() - 1];
            levels.push(
                Texels { size: last.size, rgba: Cow::Borrowed(&last.rgba) }
                    .resized(spec.level_size(level), content)
                    .into_owned(),
            );
        }
        if content == Content::Cutout {
            bleed_colours(&mut levels);
            preserve_alpha_coverage(&mut levels);
        }
        let encode = |level: &Texels| match content {
            Content::Normals { flip_green } => {
                level.rgba.iter().flat_map(|&[x, y, ..]| [x, if flip_green { 255 - y } else { y }]).collect()
            }
            Content::OpaquePaint => {
                level.rgba.iter().flat_map(|&[red, green, blue, _]| [red, green, blue, 0]).collect()
            }
            _ => level.rgba.as_flattened().to_vec(),
        };
        levels.iter().map(encode).collect()
    }

    fn into_owned(self) -> Texels<'static> {
        Texels { size: self.size, rgba: self.rgba.into_owned().into() }
    }

    fn resized(mut self, size: [u32; 2], content: Content) -> Self {
        while let steps = [0, 1].map(|axis| 1 + usize::from(self.size[axis] >= size[axis] * 2))
            && steps != [1, 1]
        {
            self = self.halved(steps, size, content);
        }
        if self.size == size { self } else { self.resampled(size) }
    }

    fn resampled(&self, size: [u32; 2]) -> Self {
        let centre = |at: u32, side: u32| (f64::from(at) + 0.5) / f64::from(side);
        let texel = |x, y| {
            bilinear(
                &self.rgba,
                self.size.map(|side| side as usize),
                [centre(x, size[0]), centre(y, size[1])],
                true,
            )
        };
        Self {
            size,
            rgba: (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| texel(x, y).map(to_byte))).collect(),
        }
    }

    /// Averages blocks of `steps` texels.
    fn halved(&self, steps: [usize; 2], at_least: [u32; 2], content: Content) -> Self {
        let size = [0, 1].map(|axis| self.size[axis] / steps[axis] as u32);
        if (0..2).any(|axis| size[axis] * steps[axis] as u32 != self.size[axis]) {
            // Dropping an odd row would shift the picture.
            return self.resampled([0, 1].map(|axis| size[axis].max(at_least[axis].min(self.size[axis]))));
        }
        let width = self.size[0] as usize;
        let mut rgba = Vec::with_capacity(self.rgba.len() / steps[0] / steps[1]);
        for rows in self.rgba.chunks(width * steps[1]) {
            let (upper, lower) =
                (rows[..width].chunks(steps[0]), rows[rows.len() - width..].chunks(steps[0]));
            let blocks = upper
                .zip(lower)
                .map(|(upper, lower)| [upper[0], upper[steps[0] - 1], lower[0], lower[steps[0] - 1]]);
            rgba.extend(blocks.map(|block| mean(block, content)));
        }
        Self { size, rgba: rgba.into() }
    }
}

fn mean(block: [[u8; 4]; 4], content: Content) -> [u8; 4] {
    let channel = |at: usize| block.map(|texel| u32::from(texel[at]));
    let cover: u32 = channel(3).iter().sum();
    std::array::from_fn(|at| {
        let [a, b, c, d] = channel(at);
        (match content {
            // Horde3D leaves mipmaps to the driver, and Mesa rounds each pair up. Materials were tuned on that.
            Content::Albedo => ((a + b).div_ceil(2) + (c + d).div_ceil(2)).div_ceil(2),
            Content::Cutout if at < 3 && cover > 0 => {
                channel(at).iter().zip(channel(3)).map(|(value, alpha)| value * alpha).sum::<u32>() / cover
            }
            _ => (a + b + c + d + 2) / 4,
        }) as u8
    })
}

/// Gives clear texels the colour of their surroundings, which filtering mixes into the edges.
fn bleed_colours(levels: &mut [Texels]) {
    for level in (1..levels.len()).rev() {
        let (finer, coarser) = levels.split_at_mut(level);
        let (fine, coarse) = (&mut finer[level - 1], &coarser[0]);
        let ([width, _], [columns, rows]) =
            (fine.size.map(|side| side as usize), coarse.size.map(|side| side as usize));
        for (at, texel) in fine.rgba.to_mut().iter_mut().enumerate().filter(|(_, texel)| texel[3] == 0) {
            texel[..3].copy_from_slice(
                &coarse.rgba[(at / width / 2).min(rows - 1) * columns + (at % width / 2).min(columns - 1)]
                    [..3],
            );
        }
    }
}

/// Gives every level the coverage of the first.
fn preserve_alpha_coverage(levels: &mut [Texels]) {
    let coverage =
        levels[0].rgba.iter().filter(|texel| texel[3] > 127).count() as f32 / levels[0].rgba.len() as f32;
    for level in &mut levels[1..] {
        let mut alphas: Vec<_> = level.rgba.iter().map(|texel| texel[3]).collect();
        let clear = ((1.0 - coverage) * alphas.len() as f32) as usize;
        let edge = *alphas.select_nth_unstable(clear.min(level.rgba.len() - 1)).1;
        let gain = (EDGE_ALPHA / f32::from(edge.max(1))).clamp(1.0, MOST_ALPHA_GAIN);
        level.rgba.to_mut().iter_mut().for_each(|texel| texel[3] = (f32::from(texel[3]) * gain) as u8);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chain(size: [u32; 2], content: Content, texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<Vec<u8>> {
        let rgba = (0..size[0] * size[1]).map(|at| texel(at % size[0], at / size[0])).collect();
        Texels { size, rgba }
            .mipmaps(&TextureSpec { levels: all_levels(size), ..TextureSpec::plain(size) }, content)
    }

    #[test]
    fn mipmaps_of_any_shape_end_in_the_mean() {
        for size in [[8, 8], [16, 2], [21, 5], [1, 7]] {
            let levels = chain(size, Content::Colour, |x, y| [(x * 10) as u8, (y * 10) as u8, 77, 255]);
            let mean = [(size[0] - 1) * 5, (size[1] - 1) * 5, 77, 255];
            assert!(
                levels
                    .last()
                    .unwrap()
                    .iter()
                    .zip(mean)
                    .all(|(&got, want)| u32::from(got).abs_diff(want) <= 2),
                "{size:?}"
            );
        }
    }

    #[test]
    fn thin_leaves_neither_vanish_nor_darken_with_distance() {
        let leaf = |x: u32, y: u32| {
            if (x * x * 7 + y * y * 13 + x * y) % 11 < 3 { [40, 200, 60, 255] } else { [0; 4] }
        };
        let levels = chain([64, 64], Content::Cutout, leaf);
        let coverage = |level: &[u8]| {
            level.chunks(4).filter(|texel| texel[3] > 127).count() as f32 / level.len() as f32 * 4.0
        };
        for level in &levels {
            assert!(coverage(level) >= coverage(&levels[0]) * 0.9);
            assert!(level.chunks(4).all(|texel| texel[..3] == [40, 200, 60]));
        }
    }
}
