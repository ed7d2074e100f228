//! One layer of the terrain material, packed into the rows of uniforms that `octaves.glsl` and `layers.glsl` read.

use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};

use super::layer_maps::{LayerMaps, PackedLayers};
use crate::assets::{self, Image, Material};
use crate::render::images::{TexelSource, mean_colour};
use crate::scene::material_rules::recolouring;
use crate::world::affinity::Affinity;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layers::{Band, GAP_WEIGHT, LayerSet, MOST_LAYERS};
use crate::world::shader_constants::shader_constant;

/// The colours that debug views give to the layers, and to the levels of the quadtree.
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
pub(super) const ROWS: usize = shader_constant!("octaves.glsl", ROWS: usize);
/// The row of a layer that says how its octaves are read.
const OCTAVE_USE: usize = shader_constant!("octaves.glsl", OCTAVE_USE: usize);
/// The rows of a layer in `uOctaves`: the grain, and the near, the normal and the far scale.
const OCTAVES: usize = shader_constant!("octaves.glsl", OCTAVES: usize);
/// The rows of `Bands` in `layers.glsl`.
const BAND_ROWS: usize = shader_constant!("material.glsl", BAND_ROWS: usize);
/// The pattern of `detiling.glsl` starts again after this many repeats.
const DETILING_PERIOD: f64 = shader_constant!("detiling.glsl", PERIOD: f64);
/// At a `heightBlend` of 1, the weight doubles this often from a height map's black to its white.
const HEIGHT_DOUBLINGS: f32 = 24.0;
/// The largest `heightBlend` that has any effect.
const MOST_HEIGHT_BLEND: f32 = 2.0;
/// The most that `Proportions::along_u` may be. More would follow odd proportions more closely, and leave texture
/// coordinates less precise.
const MOST_REPEATS_ALONG_U: u32 = 16;
/// A tile's corner counts as lying on a grid of equal tiles within this share of the tile's side.
const GRID_TOLERANCE: f64 = 1e-9;
/// The least texture coordinate of a map that repeats, which is as good as no limit.
const NO_CLAMP: f32 = -1e30;
/// A band that holds every height and every slope.
const EVERYWHERE: Band = Band {
    heights: [-1e9, 1e9],
    slopes: [-1.0, 3.0],
    strength: 1.0,
    affinity: Affinity { canopy: 0.0, shore: None },
};

/// How many times as often a material's maps repeat near the eye and far from the eye as at their normal scale.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    pub near: f64,
    pub far: f64,
}

/// The width of a layer's finest texel, in local units.
pub(super) struct TexelSizes {
    pub on_level_ground: f64,
    pub up_a_wall: f64,
}

/// The shape of a map: `along_v` repeats along v take as much room as `along_u` repeats along u.
#[derive(Clone, Copy, PartialEq)]
struct Proportions {
    along_u: u32,
    along_v: u32,
}

impl Proportions {
    const SQUARE: Self = Self { along_u: 1, along_v: 1 };

    /// About the shape of an image, in numbers so small that its pattern repeats after a few widths in every direction.
    fn of(image: &Image) -> Self {
        let [width, height] = image.full_size();
        let ratio = f64::from(width) / f64::from(height);
        let candidates = (1..=MOST_REPEATS_ALONG_U).map(|along_u| {
            let along_v = ((ratio * f64::from(along_u)).round() as u32).max(1);
            Self { along_u, along_v }
        });
        let error = |it: &Self| (f64::from(it.along_v) / f64::from(it.along_u) - ratio).abs();
        candidates.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(Self::SQUARE)
    }
}

pub(super) struct Layer {
    /// The colour map, as the material gives it.
    pub map: assets::Texture,
    /// The colour map with the layer's occlusion and height packed in.
    pub albedo: Arc<dyn TexelSource>,
    pub normal_map: Option<Arc<Image>>,
    /// Whether the green of the normal map has to be inverted.
    pub flips_green: bool,
    /// From 0, matt, to 1, wet.
    pub gloss: f32,
    pub roughness_map: Option<Arc<Image>>,
    /// How often the maps repeat in a local unit along each axis, at the normal scale.
    repeats: Vector3<f64>,
    /// Whether the maps are stretched with the terrain's tile, and have no size in world units.
    pub is_fitted: bool,
    /// How many times finer than the normal scale the grain repeats. `None` for a layer with no grain.
    pub grain_scale: Option<f64>,
    /// Whether `detiling.glsl` hides the maps' repeats.
    pub is_detiled: bool,
    proportions: Proportions,
    /// Whether the layer's height map has a say in its weight.
    pub blends_by_height: bool,
    /// The layer's rows of `uLayers`.
    pub rows: [[f32; 4]; ROWS],
    /// The layer's component of each row of `Bands`.
    band: [f32; BAND_ROWS],
}

impl Layer {
    /// Whether the map is oblong, or asks for no mipmaps, no filtering or no repeat.
    pub fn has_sampler_options(&self) -> bool {
        !(self.map.mipmaps && self.map.bilinear && self.map.repeat && self.proportions == Proportions::SQUARE)
    }

    /// Tells the layer the width and height of the array that holds its colour map, in texels.
    pub fn set_array_size(&mut self, size: [u32; 2]) {
        let [width, height] = size.map(|side| side as f32);
        let stretched_height = height * self.proportions.along_v as f32 / self.proportions.along_u as f32;
        self.rows[OCTAVE_USE][2] = (width.max(stretched_height) / width.max(height)).log2();
    }

    /// The local point at which the layer's maps start on a tile. Maps that repeat run on across a grid of equal tiles.
    pub fn anchor(&self, tile: &MosaicTile) -> Vector3<f64> {
        let off_the_grid = |corner: f64, side: f64| {
            let rest = corner - (corner / side).round() * side;
            if rest.abs() < side * GRID_TOLERANCE { 0.0 } else { rest }
        };
        if !self.map.repeat {
            tile.corner
        } else if self.is_fitted {
            tile.corner.zip_map(&tile.size, off_the_grid)
        } else {
            Vector3::zeros()
        }
    }

    /// The layer's rows of `uOctaves`, for positions that are relative to a point `origin` past the layer's anchor.
    pub fn octave_rows(&self, origin: Vector3<f64>, scales: Scales) -> [[f32; 4]; OCTAVES] {
        let octave = |scale: f64, is_detiled: bool| {
            let repeats = self.repeats * scale;
            let mut offset = origin.component_mul(&repeats);
            if self.map.repeat {
                // Whole periods of the pattern are dropped, which keeps texture coordinates small and precise.
                let detiling_period = if is_detiled { DETILING_PERIOD } else { 1.0 };
                let period = f64::from(self.proportions.along_u) * detiling_period;
                offset = offset.map(|offset| offset % period);
            }
            offset.push(repeats.x).cast().into()
        };
        [
            octave(self.grain_scale.unwrap_or(1.0), false),
            octave(scales.near, self.is_detiled),
            octave(1.0, self.is_detiled),
            octave(scales.far, self.is_detiled),
        ]
    }

    /// `near_scale` is how many times finer the material's maps repeat near the eye.
    pub fn texel_sizes(&self, near_scale: f64) -> TexelSizes {
        let [width, height] = self.map.image.full_size();
        let texels = f64::from(width.max(height));
        let finest_scale = near_scale.max(self.grain_scale.unwrap_or(1.0));
        let texel_size = |repeats: f64| (repeats * finest_scale * texels).recip();
        TexelSizes {
            on_level_ground: texel_size(self.repeats.xz().amax()),
            up_a_wall: texel_size(self.repeats.amax()),
        }
    }
}

/// `uBands` of `material.glsl`: the rows of `Bands` for the first four layers, and then for the last four. A layer that
/// is absent has only zeros, so it claims nothing and fills no gap.
pub(super) fn band_rows(layers: &[Layer]) -> [[f32; 4]; 2 * BAND_ROWS] {
    let mut rows = [[0.0; 4]; 2 * BAND_ROWS];
    for (bands, four_layers) in rows.chunks_mut(BAND_ROWS).zip(layers.chunks(4)) {
        for (component, layer) in four_layers.iter().enumerate() {
            for (row, value) in bands.iter_mut().zip(layer.band) {
                row[component] = value;
            }
        }
    }
    rows
}

/// The layers of `set`, or else one layer that covers all ground. That layer has no name, and so is plain grey.
pub(super) fn at_least_one(mut set: LayerSet) -> LayerSet {
    if set.bands.is_empty() {
        set.bands.push(EVERYWHERE);
    }
    set
}

/// What the layers of one material are made from.
pub(super) struct LayerSource<'a> {
    pub material: &'a Material,
    pub set: &'a LayerSet,
    pub packed_layers: &'a PackedLayers,
    /// The local size of the tile that the material lies on.
    pub tile_size: Vector3<f64>,
    /// Whether each layer is painted in its debug colour.
    pub shows_weights: bool,
}

impl LayerSource<'_> {
    /// One layer for each band of the set.
    pub fn layers(&self) -> Vec<Layer> {
        (0..self.set.bands.len()).map(|index| self.layer(index)).collect()
    }

    fn layer(&self, index: usize) -> Layer {
        let material = self.material;
        let name = material.layers().get(index).map(String::as_str);
        // The layer's own uniforms are named like `rockSize`.
        let value = |suffix: &str| name.map_or([0.0; 4], |name| material.value(&format!("{name}{suffix}")));
        let number = |suffix: &str| value(suffix)[0];
        let maps = LayerMaps::of(material, name);
        let albedo = maps.packed(self.packed_layers);
        let map = maps.colour;

        let size = f64::from(number("Size"));
        let has_size = size > 0.0;
        let proportions = if has_size { Proportions::of(&map.image) } else { Proportions::SQUARE };
        let repeats = if has_size {
            Vector3::repeat(size.recip())
        } else {
            self.tile_size.map(|side| f64::from(material.number("texScale")) / side)
        };
        let [asked_grain, grain_scale, ..] = value("Grain");
        let grain_strength = if map.repeat && grain_scale > 0.0 { asked_grain.max(0.0) } else { 0.0 };
        let is_detiled = map.repeat && number("Detile") >= 0.5;
        let bump_strength = if maps.normals.is_some() { number("Bump") } else { 0.0 };
        let height_doublings = match maps.height {
            Some(_) => material.number("heightBlend").clamp(0.0, MOST_HEIGHT_BLEND) * HEIGHT_DOUBLINGS,
            None => 0.0,
        };

        let colour_matrix = match name {
            _ if self.shows_weights => Matrix3::from_diagonal(&DEBUG_COLOURS[index].into()),
            Some(name) => recolouring(material, name),
            None => Matrix3::identity(),
        };
        // The fourth component of a colour's row is free, and carries another setting.
        let colour_row = |row: usize, fourth: f32| colour_matrix.row(row).transpose().push(fourth).into();
        let rows = [
            colour_row(0, f32::from(has_size)),
            colour_row(1, bump_strength),
            colour_row(2, height_doublings),
            mean_colour(albedo.kept(), false).push(grain_strength).into(),
            sampling_row(&map, proportions),
            [is_detiled.into(), grain_strength, 0.0, has_size.into()],
        ];
        Layer {
            map,
            albedo,
            normal_map: maps.normals,
            flips_green: number("FlipGreen") >= 0.5,
            gloss: number("Gloss").clamp(0.0, 1.0),
            roughness_map: maps.roughness,
            repeats,
            is_fitted: size <= 0.0,
            grain_scale: (grain_strength > 0.0).then_some(grain_scale.into()),
            is_detiled,
            proportions,
            blends_by_height: height_doublings > 0.0,
            rows,
            band: self.band(index),
        }
    }

    /// A layer's component of each row of `Bands`.
    fn band(&self, index: usize) -> [f32; BAND_ROWS] {
        let band = &self.set.bands[index];
        let [lowest, highest] = band.heights;
        let [flattest, steepest] = band.slopes;
        // A range that is empty or backwards claims nothing, but its layer still fills the nearest gaps.
        let strength = if lowest < highest && flattest < steepest { band.strength } else { 0.0 };
        let weight_in_gaps = if self.set.may_fill_gaps(index) { GAP_WEIGHT } else { 0.0 };
        [lowest, highest.max(lowest), flattest, steepest.max(flattest), strength, weight_in_gaps]
    }
}

/// The row `SAMPLING` of `uLayers`. All layers share one array texture and its sampler, so the shader has to carry out
/// each map's own options.
fn sampling_row(map: &assets::Texture, proportions: Proportions) -> [f32; 4] {
    let [width, _] = map.image.full_size().map(|side| side as f32);
    let unfiltered_texels = if map.bilinear { 0.0 } else { width };
    let least_coordinate = if map.repeat { NO_CLAMP } else { 0.5 / width };
    let v_per_u = proportions.along_v as f32 / proportions.along_u as f32;
    [map.mipmaps.into(), unfiltered_texels, least_coordinate, v_per_u]
}
