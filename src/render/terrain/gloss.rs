//! The gloss of one material, and where on the land it can show. Ground with no gloss pays nothing for it.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::{Point3, Vector3};

use super::layer::Layer;
use super::surroundings::overlap_on_the_map;
use crate::assets::{Image, Material};
use crate::render::images::mean_colour;
use crate::world::geometry::frustum::Aabb;
use crate::world::layers::LayerSet;
use crate::world::shader_constants::shader_constant;
use crate::world::waters::Waters;

/// The highest that noise lifts the top of a wet shore, in heights of the band.
const HIGHEST_WET: f64 = 1.0 + shader_constant!("wet_shore.glsl", WET_FRAYING: f64) / 2.0;
/// How far under water a wet shore has gloss, in heights of the band.
const DEEPEST_GLOSS: f64 = shader_constant!("wet_shore.glsl", GLOSS_DEPTH: f64);
/// On a tile that is this many times as wide as a wet shore is high, the band is too narrow to show a highlight.
const WIDEST_WET_TILE: f64 = 200.0;
/// How far a wet shore may lean from its tile's mean slope and still be given its highlight, in radians. This allows
/// for bumps, and for the highlight's width.
const SHORE_LEEWAY: f64 = 0.75;
/// A splat map can paint a layer at any of these heights.
const EVERY_HEIGHT: Range<f32> = f32::MIN..f32::MAX;

pub(super) struct Gloss {
    /// `uGloss` of `octaves.glsl`.
    pub rows: Vec<[f32; 4]>,
    /// The roughness maps that are read. They follow the layers' normal maps in one array.
    pub roughness_maps: Vec<Arc<Image>>,
    /// How high above the water the ground is wet. `None` for dry shores, or for a scene with no water.
    pub wet_shore: Option<f32>,
    pub has_glossy_layer: bool,
    /// The world heights at which a glossy layer can lie without the help of an edit's paint.
    heights: Vec<Range<f32>>,
}

impl Gloss {
    /// `is_drawn` says whether the shader has gloss at all, and `has_shores` whether it knows of any water.
    pub fn new(
        material: &Material,
        set: &LayerSet,
        layers: &[Layer],
        is_drawn: bool,
        has_shores: bool,
    ) -> Self {
        let mut rows = Vec::new();
        let mut roughness_maps = Vec::new();
        for layer in layers {
            let mut row = [layer.gloss, 0.0, 0.0, 0.0];
            if let Some(map) = layer.roughness_map.as_ref().filter(|_| is_drawn) {
                let place_in_array = layers.len() + roughness_maps.len();
                row = [layer.gloss, 1.0, place_in_array as f32, mean_colour(map, false).x];
                roughness_maps.push(map.clone());
            }
            rows.push(row);
        }
        let is_glossy = |layer: usize| layers[layer].gloss > 0.0;
        let has_glossy_layer = (0..layers.len()).any(is_glossy);
        let is_splatted = ["splatMap", "splatMap2"].iter().any(|name| material.texture(name).is_some());
        let heights = if is_splatted { vec![EVERY_HEIGHT] } else { set.heights_of(is_glossy) };
        let [noise, _] = material.pair("edgeNoise").map(f32::abs);
        Self {
            rows,
            roughness_maps,
            wet_shore: Some(material.number("wetShore")).filter(|&height| has_shores && height > 0.0),
            has_glossy_layer,
            heights: heights.into_iter().map(|range| range.start - noise..range.end + noise).collect(),
        }
    }

    /// Whether any ground within the world `bounds` can have gloss. `is_painted` says whether edits have painted there.
    pub fn may_show(&self, bounds: &Aabb, is_painted: bool, waters: Option<&Waters>) -> bool {
        let meets = |lowest: f64, highest: f64| lowest <= bounds.max.y && bounds.min.y <= highest;
        let meets_a_layer = || self.heights.iter().any(|range| meets(range.start.into(), range.end.into()));
        if self.has_glossy_layer && (is_painted || meets_a_layer()) {
            return true;
        }
        let Some((height, waters)) = self.wet_shore.map(f64::from).zip(waters) else { return false };
        let lakes = waters.lakes.iter().filter(|lake| overlap_on_the_map(&lake.area.bounds, bounds));
        let mut levels = lakes.map(|lake| lake.level).chain(waters.endless);
        bounds.max.x - bounds.min.x < height * WIDEST_WET_TILE
            && levels.any(|level| meets(level - height * DEEPEST_GLOSS, level + height * HIGHEST_WET))
    }
}

/// Whether a wet shore within a tile's `bounds` can mirror the sun to the `eye`. All is in local space. Most shores are
/// nearly level, and so have no highlight while the sun is low and behind the eye.
pub(super) fn may_mirror(bounds: &Aabb, eye: &Point3<f64>, to_sun: &Vector3<f64>) -> bool {
    let size = bounds.max - bounds.min;
    let slope = size.y.atan2(size.x.min(size.z));
    let halfway = (eye - nalgebra::center(&bounds.min, &bounds.max)).normalize() + to_sun;
    halfway.angle(&Vector3::y()) < slope + SHORE_LEEWAY
}
