//! Mipmaps, made on the CPU since old drivers' own go wrong in several ways.
//!
//! Cut-outs keep their coverage after Castaño, "Computing Alpha Mipmaps" (2010).

use std::borrow::Cow;

use crate::assets::{Averaging, Image};
use crate::gl::{Format, TextureSpec};
use crate::world::plants::tree_model::MipmapLevel;
use crate::world::shader_constants::shader_constant;

/// A mipmap's alpha is scaled by no more than this to keep its coverage. More would turn faint noise into leaves.
const MOST_ALPHA_GAIN: f32 = 4.0;
/// The highest alpha byte that a cut-out is cut away at.
pub(in crate::render) const HIGHEST_CUT_ALPHA: u8 =
    (shader_constant!("cutout.glsl", CUT_ALPHA: f32) * 255.0) as u8;
/// The alpha that a cut-out's edge is scaled to: the least that passes the test, and a half against rounding down.
const EDGE_ALPHA: f32 = HIGHEST_CUT_ALPHA as f32 + 1.5;
/// The index of alpha among a texel's channels.
const ALPHA: usize = 3;

/// What a texture's channels hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Content {
    Colour,
    /// The colour of a terrain's layer.
    Albedo,
    /// Alpha cuts shapes out, which must neither shrink with distance nor gain a rim.
    Cutout,
    /// A normal map, of which only red and green are read.
    Normals {
        /// Whether green is inverted, for a map whose green points the other way.
        flip_green: bool,
    },
    /// A map that paints layers with its colours alone. Its alpha is set to 0, so that it paints nothing.
    OpaquePaint,
}

impl Content {
    pub fn format(self) -> Format {
        if matches!(self, Self::Normals { .. }) { Format::Rg8 } else { Format::Rgba8 }
    }

    fn averaging(self) -> Averaging {
        match self {
            Self::Albedo => Averaging::RoundedUp,
            Self::Cutout => Averaging::ByAlpha,
            Self::Colour | Self::Normals { .. } | Self::OpaquePaint => Averaging::Plain,
        }
    }
}

/// `size`, halved until no side exceeds `longest`.
pub(in crate::render) fn fitted(mut size: [u32; 2], longest: u32) -> [u32; 2] {
    while size[0].max(size[1]) > longest {
        size = size.map(|side| (side / 2).max(1));
    }
    size
}

/// The number of levels in a chain of mipmaps that goes from `size` down to one texel.
pub(in crate::render) fn all_levels(size: [u32; 2]) -> u32 {
    size[0].max(size[1]).ilog2() + 1
}

/// All mipmaps of a cut-out, for drawing on the processor.
pub(in crate::render) fn cutout_mipmaps(image: &Image, longest_side: u32) -> Vec<MipmapLevel> {
    let size = fitted([image.width, image.height], longest_side);
    let spec = TextureSpec { levels: all_levels(size), ..TextureSpec::plain(size) };
    let mut levels = Vec::new();
    for (level, bytes) in (0..).zip(Texels::of(image).mipmaps(&spec, Content::Cutout)) {
        let (texels, _) = bytes.as_chunks();
        levels.push(MipmapLevel {
            size: spec.level_size(level).map(|side| side as usize),
            texels: texels.to_vec(),
        });
    }
    levels
}

/// A picture, which may borrow its texels from an image.
pub(in crate::render) struct Texels<'a> {
    /// The width and the height.
    pub size: [u32; 2],
    /// Row by row.
    pub rgba: Cow<'a, [[u8; 4]]>,
}

impl<'a> Texels<'a> {
    pub fn of(image: &'a Image) -> Self {
        let (rgba, _) = image.rgba.as_chunks();
        Self { size: [image.width, image.height], rgba: rgba.into() }
    }

    /// The bytes of each level that `spec` asks for, in the format of `content`, with the largest level first.
    pub(super) fn mipmaps(self, spec: &TextureSpec, content: Content) -> Vec<Vec<u8>> {
        let mut levels = vec![self.resized(spec.size, content)];
        for level in 1..spec.levels {
            let finer = levels[levels.len() - 1].borrowed();
            let coarser = finer.resized(spec.level_size(level), content).into_owned();
            levels.push(coarser);
        }
        if content == Content::Cutout {
            bleed_colours(&mut levels);
            preserve_alpha_coverage(&mut levels);
        }
        levels.iter().map(|level| level.encoded(content)).collect()
    }

    /// The bytes that the GPU gets.
    fn encoded(&self, content: Content) -> Vec<u8> {
        let texels = self.rgba.iter();
        match content {
            Content::Normals { flip_green } => {
                texels.flat_map(|&[x, y, ..]| [x, if flip_green { 255 - y } else { y }]).collect()
            }
            Content::OpaquePaint => texels.flat_map(|&[red, green, blue, _]| [red, green, blue, 0]).collect(),
            Content::Colour | Content::Albedo | Content::Cutout => self.rgba.as_flattened().to_vec(),
        }
    }

    fn borrowed(&self) -> Texels<'_> {
        Texels { size: self.size, rgba: Cow::Borrowed(&self.rgba) }
    }

    fn into_owned(self) -> Texels<'static> {
        Texels { size: self.size, rgba: self.rgba.into_owned().into() }
    }

    /// Halves the picture for as long as it stays at least as large as `size`, and then resamples it to `size`.
    fn resized(mut self, size: [u32; 2], content: Content) -> Self {
        loop {
            let block = [0, 1].map(|axis| if self.size[axis] >= size[axis] * 2 { 2 } else { 1 });
            if block == [1, 1] {
                break;
            }
            self = self.halved(block, size, content);
        }
        if self.size == size { self } else { self.resampled(size, content) }
    }

    /// Scales the picture with a bilinear filter that wraps around at the edges.
    fn resampled(&self, size: [u32; 2], content: Content) -> Self {
        let [width, height] = size;
        let source_size = self.size.map(|side| side as usize);
        let centre = |at: u32, side: u32| (f64::from(at) + 0.5) / f64::from(side);
        let mut rgba = Vec::with_capacity(width as usize * height as usize);
        for y in 0..height {
            for x in 0..width {
                let place = [centre(x, width), centre(y, height)];
                rgba.push(content.averaging().at(&self.rgba, source_size, place));
            }
        }
        Self { size, rgba: rgba.into() }
    }

    /// Averages blocks of texels. `block` holds their width and their height, each 1 or 2. `goal` is the size that the
    /// caller is heading for.
    fn halved(&self, block: [usize; 2], goal: [u32; 2], content: Content) -> Self {
        let size = [0, 1].map(|axis| self.size[axis] / block[axis] as u32);
        let has_odd_side = (0..2).any(|axis| size[axis] * block[axis] as u32 != self.size[axis]);
        if has_odd_side {
            // Dropping an odd row would shift the picture.
            return self
                .resampled([0, 1].map(|axis| size[axis].max(goal[axis].min(self.size[axis]))), content);
        }
        let [block_width, block_height] = block;
        let averaging = content.averaging();
        let width = self.size[0] as usize;
        let mut rgba = Vec::with_capacity(self.rgba.len() / block_width / block_height);
        // A block that is only one texel wide or high counts each of its texels twice.
        for rows in self.rgba.chunks(width * block_height) {
            let upper_row = rows[..width].chunks(block_width);
            let lower_row = rows[rows.len() - width..].chunks(block_width);
            rgba.extend(upper_row.zip(lower_row).map(|(upper, lower)| {
                averaging.mean([upper[0], upper[block_width - 1], lower[0], lower[block_width - 1]])
            }));
        }
        Self { size, rgba: rgba.into() }
    }
}

/// Gives clear texels the colour of their surroundings, since filtering mixes that colour into the edges.
///
/// Each level takes the colours from the next coarser level, so the work goes from the coarsest level to the finest.
fn bleed_colours(levels: &mut [Texels]) {
    for level in (1..levels.len()).rev() {
        let (finer_levels, coarser_levels) = levels.split_at_mut(level);
        let fine = &mut finer_levels[level - 1];
        let coarse = &coarser_levels[0];
        let fine_width = fine.size[0] as usize;
        let [coarse_width, coarse_height] = coarse.size.map(|side| side as usize);
        for (at, texel) in fine.rgba.to_mut().iter_mut().enumerate() {
            if texel[ALPHA] == 0 {
                let column = (at % fine_width / 2).min(coarse_width - 1);
                let row = (at / fine_width / 2).min(coarse_height - 1);
                let [red, green, blue, _] = coarse.rgba[row * coarse_width + column];
                *texel = [red, green, blue, 0];
            }
        }
    }
}

/// Scales up the alpha of each coarser level, so that the same share of it passes the alpha test as of the first level.
fn preserve_alpha_coverage(levels: &mut [Texels]) {
    let finest = &levels[0].rgba;
    let coverage =
        finest.iter().filter(|texel| texel[ALPHA] > HIGHEST_CUT_ALPHA).count() as f32 / finest.len() as f32;
    for level in &mut levels[1..] {
        let mut alphas: Vec<_> = level.rgba.iter().map(|texel| texel[ALPHA]).collect();
        let clear_texels = ((1.0 - coverage) * alphas.len() as f32) as usize;
        // The edge's alpha is that of the faintest texel that has to pass.
        let (_, &mut edge_alpha, _) = alphas.select_nth_unstable(clear_texels.min(level.rgba.len() - 1));
        let gain = (EDGE_ALPHA / f32::from(edge_alpha.max(1))).clamp(1.0, MOST_ALPHA_GAIN);
        for texel in level.rgba.to_mut() {
            texel[ALPHA] = (f32::from(texel[ALPHA]) * gain) as u8;
        }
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
            let last_level = levels.last().unwrap();
            let is_mean = last_level.iter().zip(mean).all(|(&got, want)| u32::from(got).abs_diff(want) <= 2);
            assert!(is_mean, "{size:?}");
        }
    }

    #[test]
    fn thin_leaves_neither_vanish_nor_darken_with_distance() {
        let leaf = |x: u32, y: u32| {
            if (x * x * 7 + y * y * 13 + x * y) % 11 < 3 { [40, 200, 60, 255] } else { [0; 4] }
        };
        for level in chain([125, 63], Content::Cutout, leaf) {
            assert!(level.chunks(4).all(|texel| texel[3] == 0 || texel[..3] == [40, 200, 60]));
        }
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
