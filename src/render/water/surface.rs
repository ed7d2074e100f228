//! The surface of one `<Water>` node. Its triangles are the terrain's own wet ones, lifted to the water's level.

use std::rc::Rc;

use nalgebra::{Point3, Vector3};

use super::patterns::{self, SHIFT};
use super::programs::WaterPrograms;
use super::surroundings::Surroundings;
use crate::Error;
use crate::assets::Material;
use crate::assets::scene::WaterNode;
use crate::gl::{Depth, Gpu, Program, State, Target, Texture};
use crate::render::haze::Haze;
use crate::render::images::Content;
use crate::render::resources::{BuiltInProgram, Uploader};
use crate::render::settings::QualityPreset;
use crate::render::terrain::{TerrainView, WaterInView};
use crate::render::view::View;
use crate::scene::material_rules::lakes;
use crate::world::shader_constants::shader_constant;
use crate::world::waters::Lake;

/// From within, water is this many times as bright as it looks from above.
const MURK_BRIGHTNESS: f32 = shader_constant!("water.frag", DEEP_MIRRORED: f32);
/// From within, one sees this many times as far through water as from above.
const MURK_CLARITY: f64 = 4.0;
/// Near a far shore, the look-up into the reflection moves this many of its texels away from the horizon.
const SHORE_GUARD_TEXELS: f64 = 2.0;
/// A surface gives way to the eye by no more than this many world units. With more, the shore would be seen to move.
const MOST_GIVE: f64 = 0.25;

/// What a surface shows.
#[derive(Clone, Copy)]
pub(super) enum Look<'a> {
    /// The pictures of the two passes.
    Passes {
        reflection: &'a Target,
        refraction: &'a Target,
        /// Below 1 during a handover.
        opacity: f32,
    },
    /// The sky's colours, blended over the bed.
    StandIn,
}

pub(in crate::render) struct WaterSurface {
    /// The surface's world height.
    pub(super) level: f64,
    /// `None` for the endless water.
    lakes: Option<Vec<Lake>>,
    material: Material,
    surroundings: Surroundings,
    programs: WaterPrograms,
    ripples: Rc<Texture>,
}

impl WaterSurface {
    pub(super) fn new(
        uploader: &mut Uploader,
        node: &WaterNode,
        surroundings: Surroundings,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        let is_bounded = !node.areas.is_empty();
        Ok(Self {
            level: node.level,
            lakes: is_bounded.then(|| lakes(node).collect()),
            material: node.material.clone(),
            surroundings,
            programs: WaterPrograms::new(uploader.resources, node, surroundings.has_several_waters, preset),
            ripples: uploader.required(
                &node.material,
                "rippleMap",
                Content::Normals { flip_green: false },
            )?,
        })
    }

    pub(super) fn is_endless(&self) -> bool {
        self.lakes.is_none()
    }

    /// Whether `eye` is in this water.
    pub(super) fn submerges(&self, eye: &Point3<f64>) -> bool {
        let holds_eye = |lakes: &Vec<Lake>| lakes.iter().any(|lake| lake.area.contains(eye.x, eye.z));
        eye.y < self.level && self.lakes.as_ref().is_none_or(holds_eye)
    }

    /// The height at which the main `view` shows the surface. A surface through the eye would be seen edge-on, and one
    /// right beside the eye would be cut away by the near plane. So the surface gives way, to the side that it is on.
    pub(super) fn level_in(&self, view: &View) -> f64 {
        let gap = view.near_reach().min(MOST_GIVE);
        if view.eye.y < self.level {
            self.level.max(view.eye.y + gap)
        } else {
            self.level.min(view.eye.y - gap)
        }
    }

    /// From `eye` to the nearest point of the surface.
    pub(super) fn distance(&self, eye: &Point3<f64>) -> f64 {
        match &self.lakes {
            None => (eye.y - self.level).abs(),
            Some(lakes) => {
                lakes.iter().map(|lake| lake.bounds(lake.level).distance(eye)).fold(f64::MAX, f64::min)
            }
        }
    }

    /// Past this depth the surface is opaque.
    pub(super) fn shore_depth(&self) -> f64 {
        self.material.number("shoreDepth").max(1e-4).into()
    }

    /// The depth over which the bed fades by a factor of e, as seen from straight above.
    fn clear_depth(&self) -> f32 {
        self.material.number("clearDepth").max(1e-3)
    }

    /// The most that ripples shift a look-up into the passes, as a share of the picture.
    pub(super) fn greatest_shift(&self) -> f64 {
        (self.material.number("waveHeight").abs() * SHIFT).into()
    }

    /// The colour of deep water, at the scene's time of day.
    pub fn deep_colour(&self) -> Vector3<f32> {
        self.material.vector("deepColor").component_mul(&self.surroundings.daylight.tints.ambient)
    }

    /// What takes the place of the air for an eye below the surface.
    pub fn murk(&self) -> Haze {
        Haze::murk(self.deep_colour() * MURK_BRIGHTNESS, f64::from(self.clear_depth()) * MURK_CLARITY)
    }

    pub(super) fn is_animated(&self) -> bool {
        self.material.pair("wind") != [0.0; 2] || self.material.number("foam") > 0.0
    }

    /// What the surface may cover of the main view.
    pub(super) fn coverage(&self, view: &View, terrains: &[TerrainView]) -> WaterInView {
        let level = self.level_in(view);
        let coverage_on = |terrain: &TerrainView| match &self.lakes {
            None => terrain.endless_water_coverage(view, level),
            // From the valley below, a lake is hidden by its own rim.
            Some(_) if view.eye.y < self.level && !self.submerges(&view.eye) => WaterInView::default(),
            Some(lakes) => {
                lakes.iter().map(|lake| terrain.lake_coverage(view, &Lake { level, ..lake.clone() })).sum()
            }
        };
        terrains.iter().map(coverage_on).sum()
    }

    pub(super) fn draw(&self, gpu: &Gpu, view: &View, haze: &Haze, terrains: &[TerrainView], look: Look) {
        let eye_height = view.eye.y - self.level;
        let program = match look {
            Look::StandIn => self.programs.stand_in.as_ref(),
            Look::Passes { .. } if eye_height < 0.0 => Some(&self.programs.from_below),
            Look::Passes { .. } if patterns::elevation(&self.material, eye_height) > 0.0 => {
                Some(&self.programs.from_high)
            }
            Look::Passes { .. } => Some(&self.programs.from_low),
        };
        if let Some(program) = program {
            self.draw_with(program, gpu, view, haze, terrains, look);
        }
    }

    /// Draws with every program, so that the driver finishes compiling them. `passes` is a `Look::Passes`.
    pub(super) fn warm_up(
        &self,
        gpu: &Gpu,
        view: &View,
        haze: &Haze,
        terrains: &[TerrainView],
        passes: Look,
    ) {
        for program in [&self.programs.from_below, &self.programs.from_low, &self.programs.from_high] {
            self.draw_with(program, gpu, view, haze, terrains, passes);
        }
        self.draw(gpu, view, haze, terrains, Look::StandIn);
    }

    fn draw_with(
        &self,
        program: &BuiltInProgram,
        gpu: &Gpu,
        view: &View,
        haze: &Haze,
        terrains: &[TerrainView],
        look: Look,
    ) {
        // During a handover, the passes are drawn over the stand-in.
        let recessed = matches!(look, Look::StandIn);
        gpu.apply(State { depth: Depth::Write, blend: true, recessed, ..State::FLAT });
        view.bind(program);
        haze.set(program, view);
        view.set_passing_shade(program);
        let shore_depth = self.shore_depth() as f32;
        program
            .set_material(&self.material)
            .set("uLevel", [(self.level_in(view) - view.eye.y) as f32])
            .set("uShoreRate", [shore_depth.recip()])
            .set("uMurk", [shore_depth / self.clear_depth()])
            .set("uDeepColor", self.deep_colour())
            .texture("uRipples", &self.ripples);
        patterns::set(program, &self.material, view, self.level);
        self.surroundings.set(program, self.level, self.material.number("glint"));
        self.set_look(program, view, look);

        let Some(lakes) = &self.lakes else {
            for terrain in terrains {
                terrain.draw_endless_water(view, program);
            }
            return;
        };
        for lake in lakes {
            let [u, v] = lake.area.rows_from(&view.eye).map(|row| row.map(|value| value as f32));
            program.set("uAreaU", u).set("uAreaV", v);
            for terrain in terrains {
                terrain.draw_lake(view, program, lake);
            }
        }
    }

    fn set_look(&self, program: &Program, view: &View, look: Look) {
        if let Look::Passes { reflection, refraction, opacity } = look {
            program
                .texture("uReflection", &reflection.colour)
                .texture("uRefraction", &refraction.colour)
                .set("uPixelSize", view.size.map(|side| (side as f32).recip()))
                .set("uShoreGuard", self.shore_guard(view, reflection))
                .set("uOpacity", [opacity]);
        }
    }

    /// A small step away from the horizon, in the reflection's texture coordinates. Past a far shore the reflection
    /// holds no land, and without the step it would leak as a bright line. From below there is no step.
    fn shore_guard(&self, view: &View, reflection: &Target) -> [f32; 2] {
        let down_in_view = view.rotation.column(1) * if view.eye.y < self.level { 0.0 } else { -1.0 };
        [0, 1].map(|axis| {
            let texels = down_in_view[axis] * view.projection[(axis, axis)].signum() * SHORE_GUARD_TEXELS;
            texels as f32 / reflection.colour.spec.size[axis] as f32
        })
    }
}
