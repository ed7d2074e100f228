//! What all cameras share of one `<GroundCover>` node: where its clumps stand, and how they look.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use super::models::Models;
use super::stones;
use crate::assets::Material;
use crate::gl::Texture;
use crate::render::images::{Content, mean_colour};
use crate::render::resources::{SharedProgram, Uploader};
use crate::render::settings::QualityPreset;
use crate::render::shaders;
use crate::scene::Part;
use crate::scene::changes::{Affected, Changes, Place};
use crate::scene::material_rules::recolouring;
use crate::world::geometry::areas::Areas;
use crate::world::heights::ground::Ground;
use crate::world::layer_sampler::Habitat;
use crate::world::plants::cover::{CoverRules, WrappedSample};
use crate::{Error, Scene};

/// The number of the material's flag that makes its stones boulders.
pub(super) const BOULDERS: u8 = 1;
/// The factors by which plants may move towards the ground's colour. Wider ones blend in better where the clumps thin
/// out, and keep less of the picture's own.
const COLOUR_MATCH: [f32; 2] = [0.7, 1.3];
/// Colours are divided by, so no channel counts as less.
const DARKEST: f32 = 0.01;
/// What dry ground gains in each channel, as in `material.glsl`.
const DRYING: Vector3<f32> = Vector3::new(1.2, 0.3, 0.0);
/// The ranges go by this power of the quality's share of clumps. At 0.5 the density would stay the same, and the meadow
/// end too near.
const RANGE_EXPONENT: f32 = 0.3;
/// Softens the edge of a stone's lit side.
const STONE_TRANSLUCENCY: f32 = 0.1;
/// How high a clump can reach, in its sizes.
const REACH_UP: f64 = 1.5;

/// What the samples of clumps are drawn from.
#[derive(Clone, Copy, PartialEq)]
struct Sampling {
    count: usize,
    /// The side of the far sample's square, and of the near one's.
    ranges: [f64; 2],
    seed: i64,
}

#[derive(Clone)]
pub(in crate::render) struct Cover {
    pub(super) material: Material,
    pub(super) rules: CoverRules,
    /// The node's own list, from which the rules' areas were made.
    area_nodes: Arc<[Matrix4<f64>]>,
    sampling: Sampling,
    /// The far sample, and the near one.
    pub(super) samples: Rc<[WrappedSample; 2]>,
    /// The material's tint, times what brings the plants' mean colour close to their layer's.
    pub(super) tint: Vector3<f32>,
    /// What the ground's brightness and dryness do to each channel, as in `material.glsl`.
    pub(super) variation: [Vector3<f32>; 2],
    pub(super) texture: Rc<Texture>,
    pub(super) program: SharedProgram,
    pub(super) stones: Models,
}

/// `Cover::tint` and `Cover::variation`. The first tile that has the plants' layer gives their colour.
fn colours(scene: &Scene, material: &Material, habitat: &Habitat) -> (Vector3<f32>, [Vector3<f32>; 2]) {
    let mut layers = scene.grounds[0].mosaic.tiles.iter().zip(habitat.layers.iter().flatten());
    let (terrain, layer) = layers.find_map(|(tile, layer)| Some((tile.terrain, (*layer)?))).unzip();
    let terrain = &scene.description.terrains[terrain.unwrap_or(0)].material;
    let (mut tint, mut drying) = (material.vector("tint"), Vector3::zeros());
    if let Some((layer, map)) = layer.zip(material.texture("coverMap")) {
        let (name, own) =
            (&terrain.layers()[layer], mean_colour(&map.image, true).map(|channel| channel.max(DARKEST)));
        let ground = terrain.texture(&format!("{name}Map")).map_or(own, |map| mean_colour(&map.image, true));
        let wanted =
            ground.zip_map(&own, |ground, own| ground.clamp(own * COLOUR_MATCH[0], own * COLOUR_MATCH[1]));
        tint.component_mul_assign(&(recolouring(terrain, name) * wanted).component_div(&own));
        let colour = (recolouring(terrain, name) * ground).map(|channel| channel.max(DARKEST));
        drying = (DRYING * (colour.y - colour.z)).component_div(&colour);
    }
    (tint, [Vector3::repeat(1.0), drying].map(|effect| effect * terrain.number("variation")))
}

impl Cover {
    /// Makes the scene's ground cover with this number. `old` is its last version. What this version's differences from
    /// that make out of date in views is added to `changes`.
    pub fn new(
        uploader: &mut Uploader,
        scene: &Scene,
        number: usize,
        preset: &QualityPreset,
        old: Option<&Self>,
        changes: &mut Changes,
    ) -> Result<Self, Error> {
        let node = &scene.description.ground_covers[number];
        let place = Place::Node(Part::GroundCover(number));
        let material = &node.material;
        let areas = match old.filter(|old| Arc::ptr_eq(&old.area_nodes, &node.areas)) {
            Some(old) => old.rules.areas.clone(),
            None => (!node.areas.is_empty()).then(|| Arc::new(Areas::new(&node.areas))),
        };
        let rules = CoverRules {
            habitat: scene.habitat(node.layer.as_deref()),
            areas,
            seed: material.number("seed") as i64,
            flowers: material.number("flowers").clamp(0.0, 1.0),
            stones: material.number("stones").clamp(0.0, 1.0),
            clump_size: material.pair("clumpSize"),
            stone_size: material.pair("stoneSize"),
            grid: material.pair("coverGrid").map(|count| count.round().clamp(1.0, 64.0) as u8),
        };
        let (tint, variation) = colours(scene, material, &rules.habitat);
        if old.is_some_and(|old| old.rules != rules) {
            changes.add(Affected::Batches, place);
        }

        // A lower quality covers less ground as densely, which looks better than a thin meadow.
        let range_factor = preset.plants.powf(RANGE_EXPONENT);
        let sampling = Sampling {
            count: (material.number("clumps").clamp(0.0, 1e6) * preset.plants) as usize,
            ranges: material.pair("ranges").map(|range| f64::from(range.max(1e-3) * range_factor)),
            seed: rules.seed,
        };
        let samples = match old.filter(|old| old.sampling == sampling) {
            Some(old) => old.samples.clone(),
            None => {
                changes.add(Affected::All, place);
                Rc::new(sampling.ranges.map(|range| WrappedSample::new(sampling.count, range, sampling.seed)))
            }
        };

        let is_multisampled = preset.samples > 0;
        let stone = if material.flag(BOULDERS) { &stones::BOULDER } else { &stones::PEBBLE };
        let stone_map = uploader.required(material, "stoneMap", Content::Colour)?;
        let stone_look = (vec![(0..stone.indices.len(), stone_map)], false);
        Ok(Self {
            material: material.clone(),
            rules,
            area_nodes: node.areas.clone(),
            sampling,
            samples,
            tint,
            variation,
            texture: uploader.required(material, "coverMap", Content::Cutout)?,
            program: uploader.resources.program(&shaders::CLUMP, &[("MULTISAMPLED", is_multisampled)]),
            stones: Models::new(
                uploader.resources,
                stone,
                1.0,
                stone_look,
                STONE_TRANSLUCENCY,
                is_multisampled,
            )?,
        })
    }

    /// Takes up an edited version of its ground.
    pub fn move_onto(&mut self, ground: &Ground) {
        self.rules.habitat.sampler.ground = ground.clone();
    }

    /// How far a clump can reach above the ground.
    pub fn tallest(&self) -> f64 {
        self.rules.clump_size.into_iter().chain(self.rules.stone_size).fold(0.0, f32::max) as f64 * REACH_UP
    }
}
