//! One layer of the terrain material, as the shader takes it.

use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};

use super::layer_maps::{LayerMaps, PackedLayers};
use crate::assets::{self, Image, Material};
use crate::render::images::{Content, mean_colour};
use crate::scene::material_rules::recolouring;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layers::{Band, GAP_WEIGHT, LayerSet, MOST_LAYERS};

pub(super) const DEBUG_COLOURS: [[f32; 3]; MOST_LAYERS] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 1.0, 1.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 1.0],
    [1.0, 0.0, 1.0],
    [1.0, 0.5, 0.0],
];

/// The rows of a layer in `uLayers` of `octaves.glsl`.
pub(super) const ROWS: usize = 6;
/// The rows of a layer in `uOctaves`: the grain, and the near, the normal and the far scale.
const OCTAVES: usize = 4;
/// The rows of `Bands` in `layers.glsl`.
const BAND_ROWS: usize = 6;
/// The pattern of `detiling.glsl` starts again after this many repeats.
const DETILING_PERIOD: f64 = 64.0;
/// At a `heightBlend` of 1, the weight doubles this often from a height map's black to its white.
const HEIGHT_DOUBLINGS: f32 = 24.0;

/// More would follow odd proportions more closely, and leave texture coordinates less precise.
const MOST_WIDTHS: u32 = 16;

pub(super) struct Layer {
    pub map: assets::Texture,
    /// The map with its occlusion and height.
    pub albedo: Arc<Image>,
    pub bumps: Option<(Arc<Image>, Content)>,
    /// Per unit of local space.
    pub repeats: Vector3<f64>,
    /// Whether those are counted across its tile, and not in world units.
    pub is_fitted: bool,
    /// How many times finer the grain repeats.
    pub grain: Option<f64>,
    pub is_detiled: bool,
    /// So many repeats along v take the room of so many along u.
    proportions: [u32; 2],
    pub blends_by_height: bool,
    pub rows: [[f32; 4]; ROWS],
    /// Its part of each row of `Bands`.
    band: [f32; BAND_ROWS],
}

impl Layer {
    /// Whether it asks for no mipmaps, no filtering or no repeat, or is oblong.
    pub fn has_sampler_options(&self) -> bool {
        !(self.map.mipmaps && self.map.bilinear && self.map.repeat && self.proportions == [1, 1])
    }

    /// The local point at which its maps start on a tile. Those that repeat run on across a grid of equal tiles.
    pub fn anchor(&self, tile: &MosaicTile) -> Vector3<f64> {
        let off_the_grid = |corner: f64, side: f64| {
            let rest = corner - (corner / side).round() * side;
            if rest.abs() < side * 1e-9 { 0.0 } else { rest }
        };
        match (self.map.repeat, self.is_fitted) {
            (false, _) => tile.corner,
            (true, true) => tile.corner.zip_map(&tile.size, off_the_grid),
            (true, false) => Vector3::zeros(),
        }
    }

    /// Its rows of `uOctaves`, for positions that are relative to a point `origin` past its anchor. `scales` are the
    /// factors of the near, the normal and the far scale.
    pub fn octave_rows(&self, origin: Vector3<f64>, scales: [f64; 3]) -> [[f32; 4]; OCTAVES] {
        let octave = |factor: f64, is_detiled: bool| {
            let repeats = self.repeats * factor;
            let period = f64::from(self.proportions[1]) * if is_detiled { DETILING_PERIOD } else { 1.0 };
            let offset = origin.component_mul(&repeats);
            let offset = if self.map.repeat { offset.map(|offset| offset % period) } else { offset };
            offset.push(repeats.x).cast().into()
        };
        let [near, normal, far] = scales.map(|factor| octave(factor, self.is_detiled));
        [octave(self.grain.unwrap_or(1.0), false), near, normal, far]
    }

    /// On level ground, and up a wall, where the material's nearest scale is `nearest`.
    pub fn texel_sizes(&self, nearest: f64) -> [f64; 2] {
        let texels = f64::from(self.map.image.width.max(self.map.image.height));
        let finest = nearest.max(self.grain.unwrap_or(1.0));
        [self.repeats.xz().amax(), self.repeats.amax()].map(|repeats| (repeats * finest * texels).recip())
    }
}

/// `uBands` of `material.glsl`. A layer that is absent claims nothing, and fills no gap.
pub(super) fn band_rows(layers: &[Layer]) -> [[f32; 4]; 2 * BAND_ROWS] {
    std::array::from_fn(|row| {
        let first = row / BAND_ROWS * 4;
        std::array::from_fn(|at| layers.get(first + at).map_or(0.0, |layer| layer.band[row % BAND_ROWS]))
    })
}

/// About its width and height, in numbers so small that its pattern repeats after a few widths in every direction.
fn proportions(image: &Image) -> [u32; 2] {
    let ratio = f64::from(image.width) / f64::from(image.height);
    let candidates =
        (1..=MOST_WIDTHS).map(|widths| [((ratio * f64::from(widths)).round() as u32).max(1), widths]);
    let error = |[heights, widths]: [u32; 2]| (f64::from(heights) / f64::from(widths) - ratio).abs();
    candidates.min_by(|&a, &b| error(a).total_cmp(&error(b))).unwrap_or([1, 1])
}

/// A material with no layers gets a plain grey one. `as_weights` paints each in its debug colour.
pub(super) fn all(
    packed_layers: &PackedLayers,
    material: &Material,
    tile_size: &Vector3<f64>,
    mut set: LayerSet,
    as_weights: bool,
) -> (LayerSet, Vec<Layer>) {
    if set.bands.is_empty() {
        set.bands.push(Band::new([-1e9, 1e9, -1.0, 3.0], 1.0, false));
    }
    let layer = |(index, band): (usize, &Band)| {
        let name = material.layers().get(index);
        let value = |suffix: &str| name.map_or([0.0; 4], |name| material.value(&format!("{name}{suffix}")));
        let number = |suffix: &str| value(suffix)[0];
        let maps = LayerMaps::of(material, name.map(String::as_str));
        let (map, albedo) = (maps.colour.clone(), maps.packed(packed_layers));
        let flip_green = number("FlipGreen") >= 0.5;
        let bumps = maps.normals.map(|image| (image, Content::Normals { flip_green }));
        let colours = match name {
            _ if as_weights => Matrix3::from_diagonal(&DEBUG_COLOURS[index].into()),
            Some(name) => recolouring(material, name),
            None => Matrix3::identity(),
        };
        let row = |row: usize, extra: f32| colours.row(row).transpose().push(extra).into();
        // A range that is empty or backwards claims nothing, but still fills the gaps nearest to it.
        let ([low, high], [flattest, steepest]) = (band.heights, band.slopes);
        let strength = if low < high && flattest < steepest { band.strength } else { 0.0 };
        let in_gaps = if set.may_fill_gaps(index) { GAP_WEIGHT } else { 0.0 };
        let doublings =
            maps.height.map_or(0.0, |_| material.number("heightBlend").clamp(0.0, 2.0) * HEIGHT_DOUBLINGS);
        let (size, [grain, grain_scale, ..]) = (f64::from(number("Size")), value("Grain"));
        let grain = if map.repeat && grain_scale > 0.0 { grain.max(0.0) } else { 0.0 };
        let is_detiled = map.repeat && number("Detile") >= 0.5;
        let proportions = if size > 0.0 { proportions(&map.image) } else { [1, 1] };
        Layer {
            proportions,
            repeats: if size > 0.0 {
                Vector3::repeat(size.recip())
            } else {
                tile_size.map(|side| f64::from(material.number("texScale")) / side)
            },
            is_fitted: size <= 0.0,
            grain: (grain > 0.0).then_some(grain_scale.into()),
            is_detiled,
            blends_by_height: doublings > 0.0,
            band: [low, high.max(low), flattest, steepest.max(flattest), strength, in_gaps],
            rows: [
                row(0, f32::from(size > 0.0)),
                row(1, if bumps.is_some() { number("Bump") } else { 0.0 }),
                row(2, doublings),
                mean_colour(&albedo, false).push(grain).into(),
                [
                    map.mipmaps.into(),
                    if map.bilinear { 0.0 } else { map.image.width as f32 },
                    if map.repeat { -1e30 } else { 0.5 / map.image.width as f32 },
                    proportions[0] as f32 / proportions[1] as f32,
                ],
                [is_detiled.into(), grain, 0.0, 0.0],
            ],
            map,
            albedo,
            bumps,
        }
    };
    let layers = set.bands.iter().enumerate().map(layer).collect();
    (set, layers)
}
