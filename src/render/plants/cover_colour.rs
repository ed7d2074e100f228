//! How the plants of a `<GroundCover>` take on the colour of the ground under them.

use std::ops::Range;

use nalgebra::Vector3;

use crate::Scene;
use crate::assets::Material;
use crate::render::images::mean_colour;
use crate::scene::material_rules::recolouring;
use crate::world::plants::cover::CoverRules;
use crate::world::shader_constants::shader_constant;

/// The factors by which the plants' colour may be scaled towards the ground's colour. A wider range blends in better
/// where the clumps thin out, and keeps less of the picture's own colour.
const COLOUR_MATCH: Range<f32> = 0.7..1.3;
/// The least value that a colour's channel counts as. Channels are used as divisors.
const DARKEST: f32 = 0.01;
/// What dry ground gains in each channel.
const DRYING: Vector3<f32> = shader_constant!("material.glsl", DRY_SHIFT: Vector3<f32>);

/// The factors on the colour of leaves. Petals get none of them.
#[derive(Clone)]
pub(super) struct Colouring {
    /// The material's tint, times the factors that bring the plants' mean colour close to their layer's.
    pub tint: Vector3<f32>,
    /// What the ground's varying brightness does to each channel, as in `material.glsl`.
    pub brightness: f32,
    /// What the ground's varying dryness does to each channel, as in `material.glsl`.
    pub dryness: Vector3<f32>,
}

impl Colouring {
    /// The first of the landscape's tiles that has the plants' layer gives them their colour.
    pub fn new(scene: &Scene, material: &Material, rules: &CoverRules) -> Self {
        let mut tiles = scene.grounds[0].mosaic.tiles.iter().zip(rules.habitat.layers.iter().flatten());
        let (terrain_number, layer) = tiles.find_map(|(tile, layer)| Some((tile.terrain, (*layer)?))).unzip();
        let terrain = &scene.description.terrains[terrain_number.unwrap_or(0)].material;
        let follow = material.number("followLayer").clamp(0.0, 1.0);

        let mut tint = material.vector("tint");
        let mut drying = Vector3::zeros();
        if let Some(layer) = layer
            && let Some(cover_map) = material.texture("coverMap")
        {
            let name = &terrain.layers()[layer];
            let plant_colour = mean_colour(&cover_map.image, true).map(|channel| channel.max(DARKEST));
            let layer_map = terrain.texture(&format!("{name}Map"));
            let map_colour = layer_map.map_or(plant_colour, |map| mean_colour(&map.image, true));
            let matched_colour = map_colour.zip_map(&plant_colour, |ground, plant| {
                ground.clamp(plant * COLOUR_MATCH.start, plant * COLOUR_MATCH.end)
            });
            let recolouring = recolouring(terrain, name);
            let to_layer = (recolouring * matched_colour).component_div(&plant_colour);
            tint.component_mul_assign(&Vector3::repeat(1.0).lerp(&to_layer, follow));

            let ground_colour = (recolouring * map_colour).map(|channel| channel.max(DARKEST));
            drying = (DRYING * (ground_colour.y - ground_colour.z)).component_div(&ground_colour);
        }
        let variation = terrain.number("variation") * follow;
        Self { tint, brightness: variation, dryness: drying * variation }
    }
}
