//! Tells petals from leaves in the flowers' row of a cover's sheet, so that tints can leave the petals alone.
//!
//! A texel is leaf if it is green, or if the rows of grass have about its colour, as they do for straw and seeds.

use crate::assets::Image;
use crate::render::images::HIGHEST_CUT_ALPHA;

/// Colours are counted in a cube of bins, with this many along each channel.
const BINS: usize = 16;
/// A bin counts as a colour of the grass if it holds this share of the grass's texels. Less would let in stray texels.
const LEAST_SHARE: f32 = 0.0005;
/// A colour is green if its blue falls short of its green by this share. White petals in shade stay above that.
const LEAST_SATURATION: f32 = 0.15;
/// A colour is green only if its red is below this share of its green. Yellow petals stay above that.
const MOST_RED: f32 = 0.95;

type Texel = [u8; 4];

fn is_opaque(&[.., alpha]: &Texel) -> bool {
    alpha > HIGHEST_CUT_ALPHA
}

fn is_green(texel: &Texel) -> bool {
    let [red, green, blue, _] = texel.map(f32::from);
    red < green * MOST_RED && blue < green * (1.0 - LEAST_SATURATION)
}

fn bin_of(&[red, green, blue, _]: &Texel) -> [usize; 3] {
    [red, green, blue].map(|channel| usize::from(channel) * BINS / 256)
}

/// For each bin of colours, whether the grass has a colour in that bin or in one beside it.
struct GrassColours([[[bool; BINS]; BINS]; BINS]);

impl GrassColours {
    fn new(grass: &[Texel]) -> Self {
        let mut counts = [[[0_u32; BINS]; BINS]; BINS];
        for [red, green, blue] in grass.iter().filter(|texel| is_opaque(texel)).map(bin_of) {
            counts[red][green][blue] += 1;
        }
        let total: u32 = counts.as_flattened().as_flattened().iter().sum();
        let is_common = |count: &u32| *count as f32 > total as f32 * LEAST_SHARE;
        let around = |bin: usize| bin.saturating_sub(1)..(bin + 2).min(BINS);
        let is_near_common = |red, green, blue| {
            let mut lines = counts[around(red)].iter().flat_map(|plane| &plane[around(green)]);
            lines.any(|line| line[around(blue)].iter().any(is_common))
        };
        use std::array::from_fn;
        Self(from_fn(|red| from_fn(|green| from_fn(|blue| is_near_common(red, green, blue)))))
    }

    fn has(&self, texel: &Texel) -> bool {
        let [red, green, blue] = bin_of(texel);
        self.0[red][green][blue]
    }
}

/// A picture of the last of the sheet's `rows`: white for petals and black for leaves, with the sheet's alpha.
/// `None` if the sheet has one row, or no petals.
pub(super) fn petal_mask(sheet: &Image, rows: u8) -> Option<Image> {
    let height = sheet.height / u32::from(rows);
    let (texels, _) = sheet.rgba.as_chunks();
    let (grass, flowers) = texels.split_at(((sheet.height - height) * sheet.width) as usize);
    if grass.is_empty() {
        return None;
    }
    let grass_colours = GrassColours::new(grass);
    let is_petal = |texel: &Texel| !is_green(texel) && !grass_colours.has(texel);
    if !flowers.iter().any(|texel| is_opaque(texel) && is_petal(texel)) {
        return None;
    }
    let mask = flowers.iter().flat_map(|texel @ &[.., alpha]| {
        let level = if is_petal(texel) { u8::MAX } else { 0 };
        [level, level, level, alpha]
    });
    Some(Image::new([sheet.width, height], mask.collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRASS: Texel = [90, 120, 55, 255];
    const STRAW: Texel = [170, 160, 110, 255];

    #[test]
    fn petals_are_what_is_neither_green_nor_a_colour_of_the_grass() {
        let leaves = [GRASS, STRAW, [20, 70, 45, 255]];
        let petals = [[245, 245, 238, 255], [240, 205, 50, 255], [110, 90, 190, 255], [190, 30, 30, 255]];
        let flowers = [&leaves[..], &petals].concat();
        let grass = [GRASS, GRASS, GRASS, GRASS, GRASS, STRAW, [245, 245, 238, 0]];
        let sheet = Image::new([7, 2], [&grass[..], &flowers].concat().concat());
        let mask = petal_mask(&sheet, 2).unwrap();
        assert_eq!(Vec::from_iter((0..7).map(|x| mask.texel(x, 0)[0])), [0, 0, 0, 255, 255, 255, 255]);
        assert!(petal_mask(&sheet, 1).is_none());
        // With more rows than texels, the flowers' row is empty.
        assert!(petal_mask(&sheet, 64).is_none());
    }
}
