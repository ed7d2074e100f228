//! Which layers cover a point of the ground, with paint and frayed borders.
//!
//! `shadeGround` in `glsl/material.glsl` decides the same for each pixel. The two must agree, or plants would stray
//! from the layer that is drawn under them; `tests/pixels/weights.rs` compares them. Only the blending by the layers'
//! height maps is left out here. That interlocks two layers stone by stone, and does not move their border as a whole.

use std::sync::Arc;

use nalgebra::Vector3;

use super::affinity::{Surroundings, closure};
use super::canopy_map::CanopyMap;
use super::layers::{LayerSet, Weights};
use super::math::mix;
use super::shader_constants::shader_constant;
use crate::world::heights::ground::Ground;
use crate::world::heights::heightfield::split_coordinate;
use crate::world::heights::surround::mirror;

/// The fine look-up in the variation map repeats this many times as often as the broad one.
pub(crate) const FINE_VARIATION: f64 = 7.3;
/// The share of the noise on slopes that level ground gets. All of it would scatter rock over meadows.
const LEVEL_NOISE: f32 = shader_constant!("material.glsl", LEVEL_NOISE: f32);
/// The share of the relief that level ground gets.
const LEVEL_RELIEF: f32 = shader_constant!("material.glsl", LEVEL_RELIEF: f32);
/// How fast the shares of noise and relief grow, for each unit of slope.
const STEEPNESS_GAIN: f32 = shader_constant!("material.glsl", STEEPNESS_GAIN: f32);
/// Where the relief lowers the slope by this much, it makes a full ledge.
const LEDGE_TILT: f32 = shader_constant!("material.glsl", LEDGE_TILT: f32);
/// A map is projected along an axis only where the normal's component on that axis is greater than this.
const PLANE_CUTOFF: f32 = shader_constant!("triplanar.glsl", PLANE_CUTOFF: f32);
/// The value of a normal map's channel, from 0 to 255, that tilts nothing.
const UNTILTED_BYTE: f32 = shader_constant!("triplanar.glsl", UNTILTED_BYTE: f32);

/// An RGBA image, top row first.
pub(crate) trait Texels: Send + Sync {
    /// The width and the height, in texels.
    fn size(&self) -> [usize; 2];
    fn bytes(&self) -> &[u8];
}

/// A texture, as the processor reads it. Two maps are equal only if they share one image in memory.
#[derive(Clone)]
pub(crate) struct Map {
    pub texels: Arc<dyn Texels>,
    /// Whether a look-up blends four texels, rather than taking the nearest.
    pub is_filtered: bool,
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.texels, &other.texels) && self.is_filtered == other.is_filtered
    }
}

impl Map {
    /// The four channels, from 0 to 1, at the texture coordinates `at`.
    ///
    /// The shader reads coarser mipmaps as the eye moves away, which smooths the layers' borders. Plants and footsteps
    /// must match what someone standing on the spot sees, so this always reads the image at its full size.
    fn sample(&self, mut at: [f64; 2], repeat: bool) -> [f32; 4] {
        let size = self.texels.size();
        if !self.is_filtered {
            let texel_centre =
                |axis: usize| ((at[axis] * size[axis] as f64).floor() + 0.5) / size[axis] as f64;
            at = [0, 1].map(texel_centre);
        }
        bilinear(self.texels.bytes().as_chunks().0, size, at, repeat)
    }
}

/// The two texels along one axis that a linear filter blends.
struct TexelPair {
    first: usize,
    second: usize,
    /// From 0 at the first texel's centre to 1 at the second texel's.
    share: f32,
}

impl TexelPair {
    /// `coordinate` runs from 0 to 1 across a side of `side` texels.
    fn around(coordinate: f64, side: usize, repeat: bool) -> Self {
        let position = coordinate * side as f64 - 0.5;
        // Without SSE 4.1, `floor` is a call.
        let truncated = position as i64;
        let index = truncated.saturating_sub((position < truncated as f64).into());
        let side = side as i64;
        let [first, second] = if repeat {
            // Most maps' sides are powers of two, which spares a division.
            let first = if side & (side - 1) == 0 { index & (side - 1) } else { index.rem_euclid(side) };
            [first, if first + 1 == side { 0 } else { first + 1 }]
        } else {
            [index, index.saturating_add(1)].map(|index| index.clamp(0, side - 1))
        };
        Self { first: first as usize, second: second as usize, share: (position - index as f64) as f32 }
    }
}

/// Reads texels as OpenGL's linear filter does, and gives channels from 0 to 1. Past its edges the image repeats, or
/// else its outermost texels go on.
pub(crate) fn bilinear(texels: &[[u8; 4]], size: [usize; 2], at: [f64; 2], repeat: bool) -> [f32; 4] {
    let [width, height] = size;
    let columns = TexelPair::around(at[0], width, repeat);
    let rows = TexelPair::around(at[1], height, repeat);
    let pair_in = |row: usize| [texels[row * width + columns.first], texels[row * width + columns.second]];
    blend([pair_in(rows.first), pair_in(rows.second)], columns.share, rows.share)
}

/// Blends two texels of one row with the two of the next row, and gives channels from 0 to 1. `across` is the share of
/// the second column, and `down` is the share of the second row.
fn blend<const N: usize>([upper, lower]: [[[u8; N]; 2]; 2], across: f32, down: f32) -> [f32; N] {
    std::array::from_fn(|channel| {
        let along = |[left, right]: &[[u8; N]; 2]| mix(left[channel].into(), right[channel].into(), across);
        mix(along(&upper), along(&lower), down) / 255.0
    })
}

/// A coarse normal map over all of the ground. Its ledges hold the layers that steep faces shed.
#[derive(Clone, PartialEq)]
pub(crate) struct Relief {
    pub map: Map,
    /// The width of one repeat, in world units.
    pub size: f64,
    /// A factor on the map's tilts.
    pub strength: f32,
}

impl Relief {
    /// From 1 where the relief makes the ground at `at` much flatter, to -1 where it makes the ground much steeper.
    ///
    /// Near the eye the shader fades the relief out of the light, but never out of the layers. So a ledge counts in
    /// full at any distance.
    fn ledge(&self, ground: &Ground, at: [f64; 2]) -> f32 {
        let [u, v] = at;
        let mut normal = ground.shading_normal(mirror(u), mirror(v));
        // The surround is a mirror image, so its slopes face the other way.
        if !(0.0..=1.0).contains(&u) {
            normal.x = -normal.x;
        }
        if !(0.0..=1.0).contains(&v) {
            normal.z = -normal.z;
        }
        let up = ground.to_shading_space(&Vector3::y());
        let slope = 1.0 - normal.dot(&up);

        let position = Vector3::new(u, ground.unit_height(u, v).into(), v).component_mul(&ground.size);
        let strength = self.strength * (LEVEL_RELIEF + slope * STEEPNESS_GAIN).min(1.0);
        let tilted = (normal + self.tilt(&position, &normal) * strength).normalize();
        let tilted_slope = 1.0 - tilted.dot(&up);
        ((slope - tilted_slope) / LEDGE_TILT).clamp(-1.0, 1.0)
    }

    /// What the map adds to `normal` at a local `position`. The map is projected along each axis that the ground
    /// faces, as in `reliefAt` of `glsl/material.glsl`.
    fn tilt(&self, position: &Vector3<f64>, normal: &Vector3<f32>) -> Vector3<f32> {
        // For each axis, the directions of the map's u and v on the plane across that axis.
        let planes: [[Vector3<f32>; 2]; 3] =
            [[Vector3::z(), -Vector3::y()], [Vector3::x(), Vector3::z()], [Vector3::x(), -Vector3::y()]];
        let weights = normal.map(|component| (component.abs() - PLANE_CUTOFF).max(0.0));
        let in_repeats = position / self.size;
        let signed = |channel: f32| 2.0 * (channel - UNTILTED_BYTE / 255.0);
        let mut tilt = Vector3::zeros();
        for ([along_u, along_v], &weight) in planes.into_iter().zip(&weights) {
            if weight > 0.0 {
                let on_map = [along_u, along_v].map(|direction| in_repeats.dot(&direction.cast()));
                let [red, green, ..] = self.map.sample(on_map, true);
                // Green points to the image's top, which is -v.
                tilt += (along_u * signed(red) - along_v * signed(green)) * weight;
            }
        }
        tilt / weights.sum()
    }
}

/// Noise on the height and the slope that layers see, which frays their borders.
#[derive(Clone, PartialEq)]
pub(crate) struct EdgeNoise {
    /// The variation map.
    pub map: Map,
    /// The width of one broad repeat, in world units.
    pub size: f64,
    /// The most that the noise shifts the height, in world units.
    pub height: f32,
    /// The most that the noise shifts the slope. A ledge of the relief shifts the slope by as much again.
    pub slope: f32,
    /// `None` where the material has no relief, or where `slope` is 0.
    pub relief: Option<Relief>,
}

impl EdgeNoise {
    /// The sum of a broad and a fine look-up. Each channel is from -1 to 1: the first changes brightness, the second
    /// shifts the height, and the third shifts the slope and changes dryness.
    fn variation(&self, ground: &Ground, [u, v]: [f64; 2]) -> [f32; 3] {
        let in_repeats = [u * ground.size.x / self.size, v * ground.size.z / self.size];
        let broad = self.map.sample(in_repeats, true);
        let fine = self.map.sample(in_repeats.map(|coordinate| coordinate * FINE_VARIATION), true);
        // Each channel takes its fine part from the next channel, so that no pattern shows at two sizes.
        [0, 1, 2].map(|channel| broad[channel] + fine[(channel + 1) % 3] - 1.0)
    }
}

/// Where one material puts its layers.
#[derive(Clone, PartialEq)]
pub(crate) struct LayerRules {
    pub layers: LayerSet,
    /// Each splat map paints four layers. Its flag says whether its alpha is paint, which in an opaque image it is not.
    pub splats: [Option<(Map, bool)>; 2],
    pub noise: Option<EdgeNoise>,
    /// The noise that frays the edge of the canopy.
    pub fraying: Option<Map>,
}

impl LayerRules {
    /// The layers' weights at the place `at` of the ground's unit square, whose world height and slope are given.
    pub fn weights(
        &self,
        ground: &Ground,
        at: [f64; 2],
        height: f32,
        slope: f32,
        around: Surroundings,
    ) -> Weights {
        let mut weights = self.unpainted_weights(ground, at, height, slope, around);
        if self.splats.iter().any(Option::is_some) {
            let splatted = self.splatted(ground, at);
            weights = painted_over(weights, &splatted.as_flattened()[..self.layers.bands.len()]);
        }
        if !ground.paint.is_empty() {
            weights = painted_over(weights, &painted_by_edits(ground, at));
        }
        weights
    }

    /// The weights that the layers' ranges give, once noise and ledges have shifted the height and the slope.
    fn unpainted_weights(
        &self,
        ground: &Ground,
        at: [f64; 2],
        mut height: f32,
        mut slope: f32,
        around: Surroundings,
    ) -> Weights {
        let Some(noise) = &self.noise else { return self.layers.weights_in(height, slope, around) };
        let [_, higher, steeper] = noise.variation(ground, at);
        height += higher * noise.height;
        slope += steeper * (LEVEL_NOISE + slope * STEEPNESS_GAIN).min(1.0) * noise.slope;
        if let Some(relief) = &noise.relief {
            // Finding a ledge is slow, and on most ground, such as a level meadow, no ledge could change the weights.
            let reach = noise.slope.abs();
            let possible_slopes = (slope - reach).max(0.0)..=(slope + reach).max(0.0);
            if !self.layers.has_lone_layer(height, possible_slopes, around) {
                slope -= relief.ledge(ground, at) * noise.slope;
            }
        }
        self.layers.weights_in(height, slope.max(0.0), around)
    }

    /// How closed the `canopy` is over a place of the ground's unit square, from 0 to 1.
    pub fn closure(&self, ground: &Ground, canopy: &CanopyMap, [u, v]: [f64; 2]) -> f32 {
        let cover = canopy.cover_at([u, v]);
        if cover == 0.0 {
            return 0.0;
        }
        let in_repeats = [u * ground.size.x, v * ground.size.z].map(|local| local / canopy.fraying_size());
        closure(cover, self.fraying.as_ref().map_or(0.5, |map| map.sample(in_repeats, true)[0]))
    }

    /// What each of the two splat maps paints at a place of the ground's unit square, from 0 to 1.
    pub fn splatted(&self, ground: &Ground, at: [f64; 2]) -> [[f32; 4]; 2] {
        let on_tile = ground.mosaic.tiles[ground.mosaic.owner(at)].own_place(at);
        self.splats.each_ref().map(|splat| {
            let Some((map, alpha_paints)) = splat else { return [0.0; 4] };
            let [red, green, blue, alpha] = map.sample(on_tile, false);
            [red, green, blue, if *alpha_paints { alpha } else { 0.0 }]
        })
    }
}

/// A ground, with the rules of all its materials.
#[derive(Clone, PartialEq)]
pub(crate) struct LayerSampler {
    pub ground: Ground,
    /// The rules of each of the ground's tiles.
    pub rules: Arc<[Arc<LayerRules>]>,
    /// With `None`, all ground is open.
    pub canopy: Option<CanopyMap>,
}

impl LayerSampler {
    /// How closed the canopy is over a place of the ground's unit square, from 0 to 1.
    pub fn closure(&self, at: [f64; 2]) -> f32 {
        let Some(canopy) = &self.canopy else { return 0.0 };
        self.rules[self.ground.mosaic.owner(at)].closure(&self.ground, canopy, at)
    }

    /// [`EdgeNoise::variation`] at a place of the ground's unit square, or zeros where the material has no noise.
    pub fn variation(&self, at: [f64; 2]) -> [f32; 3] {
        match &self.rules[self.ground.mosaic.owner(at)].noise {
            Some(noise) => noise.variation(&self.ground, at),
            None => [0.0; 3],
        }
    }
}

/// How much of each layer edits have painted at a place of the ground's unit square, from 0 to 1.
fn painted_by_edits(ground: &Ground, at: [f64; 2]) -> Weights {
    let [x, z] = ground.to_cells(at.map(mirror));
    let (column, across) = split_coordinate(x, ground.field.columns);
    let (row, down) = split_coordinate(z, ground.field.rows);
    let pair_in = |row: usize| [ground.paint.get([column, row]), ground.paint.get([column + 1, row])];
    blend([pair_in(row), pair_in(row + 1)], across, down)
}

/// Lays paint over `weights`, which share out whatever the paint leaves uncovered. The result sums to 1 again.
fn painted_over(weights: Weights, paint: &[f32]) -> Weights {
    let covered: f32 = paint.iter().sum();
    let uncovered = (1.0 - covered).max(0.0);
    std::array::from_fn(|layer| {
        (weights[layer] * uncovered + paint.get(layer).unwrap_or(&0.0)) / covered.max(1.0)
    })
}
