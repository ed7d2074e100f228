//! What all cameras share of one `<GroundCover>` node: where its clumps stand, and how they look.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use super::models::{ModelSource, Models};
use super::stones;
use crate::assets::Material;
use crate::gl::Texture;
use crate::render::images::{Content, mean_colour};
use crate::render::mesh_geometry::MeshPart;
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
use crate::world::shader_constants::shader_constant;
use crate::{Error, Scene};

/// The number of the material's flag that makes its stones boulders.
pub(super) const BOULDERS: u8 = 1;
/// The factors by which the plants' colour may be scaled towards the ground's colour. A wider range blends in better
/// where the clumps thin out, and keeps less of the picture's own colour.
const COLOUR_MATCH: Range<f32> = 0.7..1.3;
/// The least value that a colour's channel counts as. Channels are used as divisors.
const DARKEST: f32 = 0.01;
/// What dry ground gains in each channel.
const DRYING: Vector3<f32> = shader_constant!("material.glsl", DRY_SHIFT: Vector3<f32>);
/// A quality scales the number of clumps by some factor, and their ranges by this power of that factor. At 0.5 the
/// density would stay the same, but the meadow would end too near.
const RANGE_EXPONENT: f32 = 0.3;
/// How far sunlight wraps around a stone, which softens the edge of its lit side.
const STONE_TRANSLUCENCY: f32 = 0.1;
/// How high a clump can reach, as a multiple of its size.
const REACH_UP: f64 = 1.5;
/// The most columns, and the most rows, of plants in the cover's picture.
const LARGEST_GRID: f32 = 64.0;
/// The most clumps that a material can ask for in each sample.
const MOST_CLUMPS: f32 = 1e6;

/// The index in `Cover::samples` of the sample that adds clumps close to the eye.
pub(super) const NEAR_SAMPLE: usize = 1;

/// What the two samples of clumps are made from.
#[derive(Clone, Copy, PartialEq)]
struct Sampling {
    /// The number of clumps in each sample.
    count: usize,
    /// For each of `Cover::samples`, the side of the square around the eye that the clumps are spread over.
    ranges: [f64; 2],
    seed: i64,
}

impl Sampling {
    fn new(material: &Material, preset: &QualityPreset, seed: i64) -> Self {
        // A lower quality covers less ground as densely, which looks better than a thin meadow.
        let range_factor = preset.plants.powf(RANGE_EXPONENT);
        Self {
            count: (material.number("clumps").clamp(0.0, MOST_CLUMPS) * preset.plants) as usize,
            ranges: material.pair("ranges").map(|range| f64::from(range.max(1e-3) * range_factor)),
            seed,
        }
    }
}

/// How the plants take on the colour of the ground under them.
#[derive(Clone)]
pub(super) struct Colouring {
    /// The material's tint, times the factors that bring the plants' mean colour close to their layer's.
    pub tint: Vector3<f32>,
    /// What the ground's varying brightness does to each channel, as in `material.glsl`.
    pub brightness: Vector3<f32>,
    /// What the ground's varying dryness does to each channel, as in `material.glsl`.
    pub dryness: Vector3<f32>,
}

impl Colouring {
    /// The first of the landscape's tiles that has the plants' layer gives them their colour.
    fn new(scene: &Scene, material: &Material, habitat: &Habitat) -> Self {
        let mut tiles = scene.grounds[0].mosaic.tiles.iter().zip(habitat.layers.iter().flatten());
        let (terrain_number, layer) = tiles.find_map(|(tile, layer)| Some((tile.terrain, (*layer)?))).unzip();
        let terrain = &scene.description.terrains[terrain_number.unwrap_or(0)].material;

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
            tint.component_mul_assign(&(recolouring * matched_colour).component_div(&plant_colour));

            let ground_colour = (recolouring * map_colour).map(|channel| channel.max(DARKEST));
            drying = (DRYING * (ground_colour.y - ground_colour.z)).component_div(&ground_colour);
        }
        let variation = terrain.number("variation");
        Self { tint, brightness: Vector3::repeat(variation), dryness: drying * variation }
    }
}

#[derive(Clone)]
pub(in crate::render) struct Cover {
    pub(super) material: Material,
    pub(super) rules: CoverRules,
    /// The node's list of areas, from which `rules.areas` was made.
    area_nodes: Arc<[Matrix4<f64>]>,
    sampling: Sampling,
    /// The far sample, and then the near sample.
    pub(super) samples: Rc<[WrappedSample; 2]>,
    pub(super) colouring: Colouring,
    /// The picture of the plants: a grid of cut-outs.
    pub(super) texture: Rc<Texture>,
    pub(super) program: SharedProgram,
    pub(super) stones: Models,
}

fn stone_models(
    uploader: &mut Uploader,
    material: &Material,
    is_multisampled: bool,
) -> Result<Models, Error> {
    let mesh = if material.flag(BOULDERS) { &stones::BOULDER } else { &stones::PEBBLE };
    let texture = uploader.required(material, "stoneMap", Content::Colour)?;
    let source = ModelSource {
        mesh,
        height: 1.0,
        is_coloured: false,
        parts: vec![MeshPart { indices: 0..mesh.indices.len(), texture }],
        translucency: STONE_TRANSLUCENCY,
    };
    Models::new(uploader.resources, source, is_multisampled)
}

impl Cover {
    /// Makes the scene's ground cover with this number. `old` is the node's previous version, if there is one. Where
    /// the two versions differ, this adds to `changes` what the views have to make again.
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
            habitat: scene.habitat(scene.layer_sampler(), node.layer.as_deref()),
            areas,
            seed: material.number("seed") as i64,
            flowers: material.number("flowers").clamp(0.0, 1.0),
            stones: material.number("stones").clamp(0.0, 1.0),
            clump_size: material.pair("clumpSize"),
            stone_size: material.pair("stoneSize"),
            grid: material.pair("coverGrid").map(|count| count.round().clamp(1.0, LARGEST_GRID) as u8),
        };
        let colouring = Colouring::new(scene, material, &rules.habitat);
        if old.is_some_and(|old| old.rules != rules) {
            changes.add(Affected::Batches, place);
        }

        let sampling = Sampling::new(material, preset, rules.seed);
        let samples = match old.filter(|old| old.sampling == sampling) {
            Some(old) => old.samples.clone(),
            None => {
                changes.add(Affected::All, place);
                Rc::new(sampling.ranges.map(|range| WrappedSample::new(sampling.count, range, sampling.seed)))
            }
        };

        let is_multisampled = preset.samples > 0;
        Ok(Self {
            material: material.clone(),
            rules,
            area_nodes: node.areas.clone(),
            sampling,
            samples,
            colouring,
            texture: uploader.required(material, "coverMap", Content::Cutout)?,
            program: uploader.resources.program(&shaders::CLUMP, &[("MULTISAMPLED", is_multisampled)]),
            stones: stone_models(uploader, material, is_multisampled)?,
        })
    }

    /// Puts the cover on an edited version of its ground.
    pub fn move_onto(&mut self, ground: &Ground) {
        self.rules.habitat.sampler.ground = ground.clone();
    }

    /// How far a clump can reach above the ground, in world units.
    pub fn tallest(&self) -> f64 {
        let sizes = self.rules.clump_size.into_iter().chain(self.rules.stone_size);
        f64::from(sizes.fold(0.0, f32::max)) * REACH_UP
    }
}
