//! Where the trees stand: in woods with clearings, on gentle ground between the lake and the tree line.
//! Any other list of trees would serve the technique as well.

use std::ops::Range;

use corrie::nalgebra::Point3;
use image::RgbaImage;

use crate::common::{self, Heightfield, LAKE_LEVEL, LAND_SIZE, Result};

/// How many random places are tried. A tree grows at each place that suits it.
const ATTEMPTS: usize = 150_000;
/// The seed of the random numbers. Another seed gives other trees in the same woods.
const SEED: u64 = 7;
/// How many times the noise that shapes the woods repeats across the land.
const NOISE_REPEATS: f32 = 3.0;
/// The values of the noise, out of 255, across which a clearing thickens into a wood.
const WOOD_EDGE: Range<f32> = 110.0..140.0;
/// The steepest ground that holds a tree, as `1 - normal.y`. This is 37 degrees.
const STEEPEST_SLOPE: f32 = 0.2;
/// The lowest ground that holds a tree, in metres. The beach stays bare.
const LOWEST_GROUND: f32 = LAKE_LEVEL + 2.0;
/// The heights of the ground, in metres, across which the woods thin out to nothing.
const TREE_LINE: Range<f32> = 350.0..500.0;
/// The heights of the shortest and the tallest tree, in metres.
const TREE_HEIGHT: Range<f32> = 16.0..30.0;
/// How far a root lies under the ground, in metres, so that no trunk hangs in the air on a slope.
const ROOT_DEPTH: f32 = 0.5;

/// One tree, laid out as `aTree` in `place.glsl` reads it.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Tree {
    pub root: [f32; 3],
    pub height: f32,
}

impl Tree {
    /// The point halfway up the trunk.
    pub fn middle(&self) -> Point3<f32> {
        let [x, y, z] = self.root;
        Point3::new(x, y + self.height / 2.0, z)
    }
}

/// Plants the whole land. The same land always gets the same trees.
pub fn plant(field: &Heightfield) -> Result<Vec<Tree>> {
    let noise = common::image("variation.png")?;
    let mut random = common::random_numbers(SEED);
    let mut random_in = |range: Range<f32>| range.start + (range.end - range.start) * random();
    let mut trees = Vec::new();
    for _ in 0..ATTEMPTS {
        let x = random_in(0.0..LAND_SIZE);
        let z = random_in(0.0..LAND_SIZE);
        let ground = field.height_at(x, z);
        // Each tree draws its own limits, so the woods have no sharp edge.
        let grows = noise_at(&noise, x, z) > random_in(WOOD_EDGE)
            && slope_at(field, x, z) < STEEPEST_SLOPE
            && ground > LOWEST_GROUND
            && ground < random_in(TREE_LINE);
        if grows {
            trees.push(Tree { root: [x, ground - ROOT_DEPTH, z], height: random_in(TREE_HEIGHT) });
        }
    }
    Ok(trees)
}

/// The red of the noise, from 0 to 255, at a place given in metres.
fn noise_at(noise: &RgbaImage, x: f32, z: f32) -> f32 {
    let texel = |metres: f32, side: u32| ((metres / LAND_SIZE * NOISE_REPEATS).fract() * side as f32) as u32;
    f32::from(noise.get_pixel(texel(x, noise.width()), texel(z, noise.height()))[0])
}

/// The ground's slope at a place given in metres: 0 is flat, and 1 is a wall.
fn slope_at(field: &Heightfield, x: f32, z: f32) -> f32 {
    let column = (x / field.cell_size()) as usize;
    let row = (z / field.cell_size()) as usize;
    1.0 - field.normal(column, row).y
}
