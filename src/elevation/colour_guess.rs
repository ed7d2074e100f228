//! Guesses how a colour image holds heights, from a sample of its pixels.
//!
//! The default is Horde3D's packing: the height is red * 256 + green, and blue and alpha may hold a normal.

use std::ops::RangeInclusive;

use super::choice::{Choice, Encoding};
use super::grid::Grid;

pub(super) type Pixel = [u8; 4];

const RED: usize = 0;
const GREEN: usize = 1;
const BLUE: usize = 2;
const ALPHA: usize = 3;

/// The survey looks at about this many pixels along each side.
const POINTS_PER_SIDE: usize = 128;
/// How far channels may differ in a pixel that is meant as grey, in levels.
const GREY_TOLERANCE: u8 = 8;
/// Blue and alpha are normals only if their correlation with the slopes is above this. A lower value would take
/// a colour picture for a packed one.
const NORMAL_CORRELATION: f64 = 0.4;
/// Blue and alpha are normals only if more than this share of them are shorter than [`LONGEST_NORMAL`].
const NORMAL_SHARE: f64 = 0.9;
/// The longest that the x and z of a unit vector can be as bytes, in levels from the middle.
const LONGEST_NORMAL: f32 = 132.0;
/// If red is 0 in more than this share of the pixels, a low range of Horde3D's packing is likelier than terrain-RGB.
const MOST_ZERO_RED: f64 = 0.9;
/// The other order of bytes must be this many times smoother to be suggested.
const SWAP_GAIN: f64 = 4.0;
/// A low byte changes by at least this much on average where the high byte changes. It is half the mean
/// difference between two random bytes.
const LEAST_LOW_BYTE_STEP: f64 = 42.0;
/// The red that terrain-RGB has for the Earth's heights, from -11 km to 9 km.
const TERRAIN_RGB_REDS: RangeInclusive<u8> = 0..=2;
/// The red that Terrarium has for the Earth's heights, from -11 km to 9 km.
const TERRARIUM_REDS: RangeInclusive<u8> = 85..=163;

pub(super) fn is_grey([r, g, b]: [u8; 3]) -> bool {
    r.abs_diff(g).max(r.abs_diff(b)) <= GREY_TOLERANCE
}

/// A sign that an image is not in Horde3D's packing.
pub(super) struct Doubt {
    /// What the image looks like, and what the user can do.
    pub advice: String,
    /// The encoding to read the image in instead, if one is clearly likelier.
    pub likelier: Option<Encoding>,
}

/// Pixels from all over an image.
pub(super) struct PixelSurvey {
    /// Each pixel is followed by its neighbours to the east and to the south.
    triples: Vec<[Pixel; 3]>,
}

impl PixelSurvey {
    /// Surveys a grid whose samples still hold pixels.
    pub fn of(grid: &Grid) -> Self {
        let pixels: &[Pixel] = bytemuck::cast_slice(&grid.values);
        let along = |side: usize| (0..side - 1).step_by((side / POINTS_PER_SIDE) | 1);
        let mut triples = Vec::new();
        for y in along(grid.height) {
            for x in along(grid.width) {
                let at = y * grid.width + x;
                triples.push([pixels[at], pixels[at + 1], pixels[at + grid.width]]);
            }
        }
        Self { triples }
    }

    /// The share of the surveyed pixels that pass `test`.
    pub fn share(&self, test: impl Fn(Pixel) -> bool) -> f64 {
        let pixels = self.triples.as_flattened();
        pixels.iter().filter(|pixel| test(**pixel)).count() as f64 / pixels.len() as f64
    }

    fn varies(&self, channel: usize) -> bool {
        self.share(|pixel| pixel[channel] == self.triples[0][0][channel]) < 1.0
    }

    fn has_green(&self) -> bool {
        self.share(|pixel| pixel[GREEN] == 0) < 1.0
    }

    /// The sum of the differences between neighbours, with two channels read as the bytes of a height.
    fn roughness(&self, high_channel: usize, low_channel: usize) -> f64 {
        let height = |pixel: Pixel| f32::from(pixel[high_channel]) * 256.0 + f32::from(pixel[low_channel]);
        let heights = self.triples.iter().map(|pixels| pixels.map(height));
        heights.map(|[here, east, south]| f64::from((east - here).abs() + (south - here).abs())).sum()
    }

    /// Whether blue and alpha lean away from the slopes along x and z, as normals do.
    pub fn has_normals(&self, height: impl Fn(Pixel) -> f32) -> bool {
        let is_level = |channel: usize| self.share(|pixel| pixel[channel].abs_diff(128) <= 1) == 1.0;
        let fits_unit_vector =
            |[_, _, x, z]: Pixel| (f32::from(x) - 127.5).hypot(f32::from(z) - 127.5) < LONGEST_NORMAL;
        self.correlation_with_slopes(height) > NORMAL_CORRELATION
            && self.share(fits_unit_vector) > NORMAL_SHARE
            && self.share(|[r, g, b, _]| is_grey([r, g, b])) < 1.0
            && [BLUE, ALPHA].into_iter().all(|channel| self.varies(channel) || is_level(channel))
    }

    /// The correlation of blue with the ground's fall along x, and of alpha with its fall along z.
    fn correlation_with_slopes(&self, height: impl Fn(Pixel) -> f32) -> f64 {
        let mut agreement = [0.0; 2];
        let mut squared_leans = 0.0;
        let mut falls = 0.0;
        for [here, beside @ ..] in &self.triples {
            for (axis, next) in beside.iter().enumerate() {
                let lean = f64::from(here[BLUE + axis]) + f64::from(next[BLUE + axis]) - 255.0;
                // A normal levels off on steep ground, so it follows the root of the slope better than the slope.
                let fall = f64::from(height(*here) - height(*next));
                agreement[axis] += lean * fall.abs().sqrt().copysign(fall);
                squared_leans += lean * lean;
                falls += fall.abs();
            }
        }
        // Either sign counts along z: files made for the flipped rows of early Horde3D have the opposite sign.
        (agreement[0] + agreement[1].abs()) / (squared_leans * falls).sqrt()
    }

    /// Whether the image is a coloured picture. Where red changes in a packed image, the low byte in green wraps
    /// or is noise. In a picture, green only drifts along with red.
    fn is_picture(&self) -> bool {
        let mut red_changes = 0.0;
        let mut green_steps = 0.0;
        for [here, beside @ ..] in &self.triples {
            for next in beside {
                if here[RED] != next[RED] {
                    red_changes += 1.0;
                    green_steps += f64::from(here[GREEN].abs_diff(next[GREEN]));
                }
            }
        }
        green_steps < red_changes * LEAST_LOW_BYTE_STEP && self.has_green()
    }

    /// Whether some pixels have data, and the red of all of them lies in `reds`.
    fn has_only_reds(&self, reds: RangeInclusive<u8>) -> bool {
        let is_blank = |[r, g, b, a]: Pixel| a == 0 || [r, g, b] == [0; 3];
        self.share(is_blank) < 1.0 && self.share(|pixel| is_blank(pixel) || reds.contains(&pixel[RED])) == 1.0
    }

    /// Says what suits the colours better than Horde3D's packing, if anything does.
    pub fn doubt(&self) -> Option<Doubt> {
        let has_blue = self.varies(BLUE);
        let map_tile = |name: &str, encoding: Encoding| {
            let word = encoding.word();
            let advice = format!(
                "this looks like {name}: pass --encoding {word}, or set encoding=\"{word}\" on the Terrain"
            );
            // A tile of whole metres has no blue, but neither has Horde3D's packing, so that case stays open.
            Some(Doubt { advice, likelier: has_blue.then_some(encoding) })
        };
        if self.has_only_reds(TERRAIN_RGB_REDS) && (has_blue || self.share(|[r, ..]| r == 0) < MOST_ZERO_RED)
        {
            map_tile("terrain-RGB", Encoding::TerrainRgb)
        } else if self.roughness(GREEN, RED) * SWAP_GAIN < self.roughness(RED, GREEN) && self.has_green() {
            let advice = "green looks like the high byte: pass --byte-order little, \
                          or set byteOrder=\"little\" on the Terrain";
            Some(Doubt { advice: advice.to_owned(), likelier: None })
        } else if self.is_picture() {
            let advice = "this looks like a coloured picture, not heights: open the elevations that it was made from, \
                          or pass --encoding grey for its brightness";
            Some(Doubt { advice: advice.to_owned(), likelier: None })
        } else if self.has_only_reds(TERRARIUM_REDS) {
            map_tile("Terrarium", Encoding::Terrarium)
        } else {
            None
        }
    }
}
