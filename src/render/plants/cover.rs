//! What all cameras share of one `<GroundCover>` node: where its clumps stand, and how they look.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Matrix4;

use super::cover_block::Plants;
use super::cover_colour::Colouring;
use super::cover_focus::Focus;
use super::cover_sheet::{Outline, Sheet};
use super::models::{ModelSource, Models};
use super::programs::Effects;
use super::stone_dressing::StoneDressing;
use super::stones;
use crate::assets::scene::GroundCoverNode;
use crate::assets::{self, Material};
use crate::gl::Texture;
use crate::render::images::Content;
use crate::render::resources::{SharedProgram, Uploader};
use crate::render::settings::QualityPreset;
use crate::render::shaders;
use crate::render::view::Role;
use crate::scene::Part;
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::geometry::areas::Areas;
use crate::world::habitat::Habitat;
use crate::world::heights::ground::Ground;
use crate::world::plants::cover::CoverRules;
use crate::world::plants::cover_sample::WrappedSample;
use crate::world::plants::pieces::PieceMesh;
use crate::{Error, Scene};

/// The number of the material's flag that makes its stones boulders.
pub(super) const BOULDERS: u8 = 1;
/// A quality scales the number of clumps by some factor, and their ranges by this power of that factor. At 0.5 the
/// density would stay the same, but the meadow would end too near.
const RANGE_EXPONENT: f32 = 0.3;
/// How far sunlight wraps around a stone, which softens the edge of its lit side.
const STONE_TRANSLUCENCY: f32 = 0.1;
/// How high a clump can reach, as a multiple of its size.
const REACH_UP: f64 = 1.5;
/// How far aside a card can reach for each unit of `clumpWidth`, in its heights. This allows for `clump.vert`'s widening.
const REACH_BY_WIDTH: f32 = 0.85;
/// How far aside a card can lean without wind, in its heights.
const REACH_BY_LEAN: f32 = 0.5;
/// How far aside the strongest gust moves a card's top, for each unit of `sway`.
const REACH_BY_SWAY: f32 = 1.7;
/// The most columns, and the most rows, of plants in the cover's picture.
const LARGEST_GRID: f32 = 64.0;
/// The most clumps that a material can ask for in each sample.
const MOST_CLUMPS: f32 = 1e6;
/// The outer sample's clumps start to grow at this share of the far sample's reach.
const OUTER_START: f64 = 0.4;
/// Cards are cut for a picture with this focal length, in pixels, which is about that of one 720 pixels high.
const FOCAL_LENGTH: f32 = 800.0;
/// Cards are cut for their size at this share of their sample's reach. Nearer cards are few, but have the most pixels.
const TYPICAL_RANGE: f32 = 0.4;
/// The near sample thins out where a ray to the ground would pass more opaque clumps than this on average, even before
/// cards widen with distance. Less is cheaper, and shows more of the ground between the clumps.
const ENOUGH_LAYERS: f32 = 1.6;
/// The `Band::kept_share` of a sample that never thins out.
const ALL_KEPT: [f32; 2] = [0.0, -2.0];
/// The near sample's place in `Cover::bands`.
const NEAR_BAND: usize = 1;

/// What the samples of clumps are made from.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Sampling {
    /// The number of clumps in each sample.
    count: usize,
    /// The side of the square around the eye that the clumps of the far sample are spread over.
    far: f64,
    /// The same for the near sample.
    near: f64,
    /// The same for the outer sample, if there is one.
    outer: Option<f64>,
    seed: i64,
}

impl Sampling {
    pub fn new(material: &Material, preset: &QualityPreset, rules: &CoverRules) -> Self {
        // A lower quality covers less ground as densely, which looks better than a thin meadow.
        let range_factor = preset.plants.powf(RANGE_EXPONENT);
        let scaled = |range: f32| f64::from(range.max(1e-3) * range_factor);
        let [far, near] = material.pair("ranges").map(scaled);
        Self {
            count: (material.number("clumps").clamp(0.0, MOST_CLUMPS) * preset.plants) as usize,
            far,
            near,
            outer: Some(scaled(material.number("outerRange")))
                .filter(|&outer| outer > far && rules.stones < 1.0),
            seed: rules.seed,
        }
    }

    /// The far and the near sample, which have all the stones.
    pub fn inner_samples(&self) -> [WrappedSample; 2] {
        [self.far, self.near].map(|range| WrappedSample::new(self.count, range, self.seed))
    }

    /// The far band, then the near band, and then any outer band. None has its outlines yet.
    fn bands(&self) -> Vec<Band> {
        let band = |range, far_reach| Band {
            sample: Rc::new(WrappedSample::new(self.count, range, self.seed)),
            far_reach,
            outlines: Rc::default(),
            kept_share: ALL_KEPT,
        };
        let outer = self.outer.map(|range| band(range, Some(self.far / 2.0)));
        [band(self.far, None), band(self.near, None)].into_iter().chain(outer).collect()
    }

    /// The near band's `kept_share`, if each of the samples' places holds this much opaque `area` of card.
    fn near_kept_share(&self, area: f32) -> [f32; 2] {
        let layers_from_above = |side: f64| self.count as f32 * area / (side * side) as f32;
        let near_layers = layers_from_above(self.near).max(1e-6);
        // A ray that meets the ground at some sine passes the layers from above, divided by that sine.
        [ENOUGH_LAYERS / near_layers, layers_from_above(self.far) / near_layers]
    }
}

/// One sample of clumps, and the distances at which it is drawn.
#[derive(Clone)]
pub(super) struct Band {
    pub sample: Rc<WrappedSample>,
    /// Only the outer band has this: the reach of the far sample, from which it takes over.
    far_reach: Option<f64>,
    /// See [`Sheet::outlines`].
    pub outlines: Rc<[Outline]>,
    /// See `uKeptShare` in `clump.vert`.
    pub kept_share: [f32; 2],
}

impl Band {
    pub fn is_outer(&self) -> bool {
        self.far_reach.is_some()
    }

    /// The ranges at which the band's clumps show.
    pub fn span(&self, focus: &Focus) -> Range<f64> {
        let reach = self.sample.reach();
        let Some(far_reach) = self.far_reach else { return 0.0..reach };
        // Clumps that are so far apart close up only in a view along the ground, so they withdraw as the eye rises.
        far_reach * OUTER_START..reach * (1.0 - focus.height / far_reach)
    }
}

/// The shaders of the cards in one pass.
#[derive(Clone)]
struct CardPrograms {
    grass: SharedProgram,
    /// `None` for a cover with no flowers.
    flowers: Option<SharedProgram>,
}

#[derive(Clone)]
pub(in crate::render) struct Cover {
    pub(super) material: Material,
    pub(super) rules: CoverRules,
    /// The node's list of areas, from which `rules.areas` was made.
    area_nodes: Arc<[Matrix4<f64>]>,
    sampling: Sampling,
    pub(super) bands: Vec<Band>,
    pub(super) colouring: Colouring,
    sheet: Rc<Sheet>,
    /// The picture of the plants: a grid of cut-outs.
    pub(super) texture: Rc<Texture>,
    /// `Sheet::petals`, on the GPU.
    pub(super) petals: Option<Rc<Texture>>,
    /// `None` for a cover of stones alone.
    main_programs: Option<CardPrograms>,
    /// `None` unless the water mirrors the plants.
    mirror_programs: Option<CardPrograms>,
    pub(super) stones: Models,
    pub(super) stone_dressing: StoneDressing,
}

fn stone_mesh(material: &Material) -> &'static Arc<PieceMesh> {
    if material.flag(BOULDERS) { &stones::BOULDER } else { &stones::PEBBLE }
}

fn stone_models(
    uploader: &mut Uploader,
    material: &Material,
    dressing: &StoneDressing,
    preset: &QualityPreset,
) -> Result<Models, Error> {
    let texture = uploader.required(material, "stoneMap", Content::Colour)?;
    let source = ModelSource {
        mesh: stone_mesh(material),
        textures: &[texture],
        radius: stones::RADIUS,
        translucency: STONE_TRANSLUCENCY,
        foot_height: dressing.foot_height,
        has_ground_light: material.number("groundMatch") > 0.0,
        effects: Effects::of(preset),
    };
    Models::new(uploader.resources, &source)
}

/// What grows where. `known_areas` are the node's, if they have been indexed already.
pub(super) fn rules_of(scene: &Scene, node: &GroundCoverNode, known_areas: Option<Arc<Areas>>) -> CoverRules {
    let material = &node.material;
    let areas = known_areas.or_else(|| (!node.areas.is_empty()).then(|| Arc::new(Areas::new(&node.areas))));
    CoverRules {
        habitat: Habitat {
            affinity: material.plant_affinity(),
            ..scene.habitat(scene.layer_sampler(), node.layer.as_deref())
        },
        areas,
        seed: material.number("seed") as i64,
        flowers: material.number("flowers").clamp(0.0, 1.0),
        stones: material.number("stones").clamp(0.0, 1.0),
        clearings: material.number("clearings").clamp(0.0, 1.0),
        clearing_size: material.number("clearingSize").max(1e-3).into(),
        clump_size: material.pair("clumpSize"),
        stone_size: material.pair("stoneSize"),
        grid: material.pair("coverGrid").map(|count| count.round().clamp(1.0, LARGEST_GRID) as u8),
    }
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
        let old_areas = old
            .filter(|old| Arc::ptr_eq(&old.area_nodes, &node.areas))
            .and_then(|old| old.rules.areas.clone());
        let rules = rules_of(scene, node, old_areas);
        let colouring = Colouring::new(scene, material, &rules);
        let stone_dressing = StoneDressing::new(scene, material, stone_mesh(material));

        let cover_map = material.texture("coverMap").expect("the sampler has a default");
        let old_sheet =
            old.map(|old| old.sheet.clone()).filter(|old| old.is_of(&cover_map.image, rules.grid));
        if old.is_some_and(|old| {
            old.rules != rules || old.stone_dressing != stone_dressing || old_sheet.is_none()
        }) {
            changes.add(Affected::Batches, place);
        }
        let sheet = old_sheet.unwrap_or_else(|| Rc::new(Sheet::new(&cover_map.image, rules.grid)));

        let sampling = Sampling::new(material, preset, &rules);
        let mut bands = match old.filter(|old| old.sampling == sampling) {
            Some(old) => old.bands.clone(),
            None => {
                changes.add(Affected::All, place);
                sampling.bands()
            }
        };
        let [smallest, largest] = rules.clump_size;
        for band in &mut bands {
            let range = band.sample.reach() as f32 * TYPICAL_RANGE;
            band.outlines = sheet.outlines(smallest.midpoint(largest) * FOCAL_LENGTH / range).into();
        }
        let card_area = smallest.midpoint(largest).powi(2) * material.number("clumpWidth").abs();
        bands[NEAR_BAND].kept_share =
            sampling.near_kept_share(card_area * sheet.opaque_share * (1.0 - rules.stones));

        let has_plants = rules.stones < 1.0;
        let has_flowers = has_plants && rules.flowers > 0.0;
        let petals =
            sheet.petals.clone().filter(|_| has_flowers).map(|image| {
                uploader.clamped(&assets::Texture { image, ..cover_map.clone() }, Content::Cutout)
            });
        let petals = petals.transpose()?;
        let mut programs = |is_multisampled| {
            let mut program = |has_petals| {
                let options = [("MULTISAMPLED", is_multisampled), ("PETALS", has_petals)];
                uploader.resources.program(&shaders::CLUMP, &preset.passing_shade.with(&options))
            };
            CardPrograms { grass: program(false), flowers: has_flowers.then(|| program(petals.is_some())) }
        };
        let is_multisampled = preset.samples > 0;
        Ok(Self {
            main_programs: has_plants.then(|| programs(is_multisampled)),
            // The water's passes are never multisampled.
            mirror_programs: (has_plants && rules.habitat.affinity.shore.is_some()).then(|| programs(false)),
            material: material.clone(),
            rules,
            area_nodes: node.areas.clone(),
            sampling,
            bands,
            colouring,
            sheet,
            texture: uploader.required(material, "coverMap", Content::Cutout)?,
            petals,
            stones: stone_models(uploader, material, &stone_dressing, preset)?,
            stone_dressing,
        })
    }

    /// Puts the cover on an edited version of its ground.
    pub fn move_onto(&mut self, ground: &Ground) {
        self.rules.habitat.sampler.ground = ground.clone();
        self.stone_dressing.move_onto(ground);
    }

    /// How far a clump can reach above the ground, in world units.
    pub fn tallest(&self) -> f64 {
        let sizes = self.rules.clump_size.into_iter().chain(self.rules.stone_size);
        f64::from(sizes.fold(0.0, f32::max)) * REACH_UP
    }

    /// How far a clump can reach from its root along any axis, in world units.
    pub(super) fn widest(&self) -> f64 {
        let [_, largest] = self.rules.clump_size;
        let in_heights = self.material.number("clumpWidth").abs() * REACH_BY_WIDTH
            + self.material.number("sway").abs() * REACH_BY_SWAY
            + REACH_BY_LEAN;
        self.tallest().max(f64::from(largest * in_heights))
    }

    /// How far from the eye the near sample is drawn.
    pub(super) fn near_reach(&self) -> f64 {
        self.sampling.near / 2.0
    }

    /// The shader for some `plants` in a pass. `None` if the pass does not draw them.
    pub(super) fn program(&self, plants: Plants, role: Role) -> Option<&SharedProgram> {
        let programs =
            if role == Role::Main { &self.main_programs } else { &self.mirror_programs }.as_ref()?;
        match plants {
            Plants::Grass => Some(&programs.grass),
            Plants::Flowers => programs.flowers.as_ref(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_near_sample_keeps_what_a_ray_needs_beside_the_far_sample() {
        // From above, the near sample lays 1 layer over the ground, and the far sample a quarter.
        let sampling = Sampling { count: 400, far: 20.0, near: 10.0, outer: None, seed: 0 };
        let [rate, less] = sampling.near_kept_share(0.25);
        let sine = 0.5;
        let kept = sine * rate - less;
        assert!(((kept + 0.25) / sine - ENOUGH_LAYERS).abs() < 1e-5);
    }
}
