//! The surface of one `<Water>` node. Its triangles are the terrain's own wet ones, lifted to the water's level.

use std::rc::Rc;

use nalgebra::{Point3, Vector3};

use crate::Error;
use crate::assets::Material;
use crate::assets::scene::WaterNode;
use crate::gl::{Depth, Gpu, Program, State, Target, Texture};
use crate::render::haze::Haze;
use crate::render::images::Content;
use crate::render::resources::{SharedProgram, Uploader};
use crate::render::settings::QualityPreset;
use crate::render::shaders;
use crate::render::terrain::{TerrainView, WaterInView};
use crate::render::view::View;
use crate::scene::material_rules::lakes;
use crate::world::light::daylight::Daylight;
use crate::world::shader_constants::shader_constant;
use crate::world::waters::Lake;

/// At a `waveHeight` of 1, ripples shift the look-ups into the passes by at most this share of the picture.
const SHIFT: f32 = 0.1;
/// At a `waveHeight` of 1, ripples tilt the surface by at most this slope.
const TILT: f32 = 0.6;
/// The shift has halved at a distance of this many wave lengths, where ripples look smaller than the shift.
const SHIFT_REACH: f32 = 8.0;
/// The swell is a second look-up into the ripple map. Its waves are this many times as long as the ripples.
const SWELL_LENGTH: f64 = 3.7;
/// The share of the wind's speed along x at which the swell drifts.
const SWELL_DRIFT_X: f64 = 0.6;
/// The share of the wind's speed along z at which the swell drifts.
const SWELL_DRIFT_Z: f64 = 0.3;
/// From within, water is this many times as bright as it looks from above.
const MURK_BRIGHTNESS: f32 = shader_constant!("water.frag", DEEP_MIRRORED: f32);
/// From within, one sees this many times as far through water as from above.
const MURK_CLARITY: f64 = 4.0;
/// What `water.frag` adds to the mirror image's brightness, so that glints show even where that image is black.
const GLINT_FLOOR: f32 = 3.0;
/// The share of the sky's light that is added to the sun's in a glint.
const SKY_IN_GLINTS: f32 = 0.5;
/// Near a far shore, the look-up into the reflection moves this many of its texels away from the horizon.
const SHORE_GUARD_TEXELS: f64 = 2.0;
/// One over a shore depth that is too small to see. From below, the surface does not fade out at the shore.
const HARD_SHORE: f32 = 1e6;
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

/// The sky as a stand-in mirrors it.
#[derive(Clone, Copy, Default)]
pub(super) struct SkyColours {
    pub horizon: Vector3<f32>,
    pub zenith: Vector3<f32>,
}

/// What is the same for all surfaces of a scene.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    pub daylight: Daylight,
    /// `None` in a scene with no sky.
    pub sky: Option<SkyColours>,
    pub has_several_waters: bool,
}

pub(in crate::render) struct WaterSurface {
    /// The surface's world height.
    pub(super) level: f64,
    /// `None` for the endless water.
    lakes: Option<Vec<Lake>>,
    material: Material,
    surroundings: Surroundings,
    /// Draws `Look::Passes`.
    program: SharedProgram,
    /// Draws `Look::StandIn`. A scene's only water always has the passes, and needs no stand-in.
    stand_in: Option<SharedProgram>,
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
        let mut program = |stand_in| {
            let options =
                [("TWO_RIPPLES", preset.second_fetch), ("BOUNDED", is_bounded), ("STAND_IN", stand_in)];
            uploader.resources.program(&shaders::WATER, &options)
        };
        Ok(Self {
            level: node.level,
            lakes: is_bounded.then(|| lakes(node).collect()),
            material: node.material.clone(),
            surroundings,
            program: program(false),
            stand_in: surroundings.has_several_waters.then(|| program(true)),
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
        self.material.pair("wind") != [0.0; 2]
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
        let program = match (look, &self.stand_in) {
            (Look::Passes { .. }, _) => &self.program,
            (Look::StandIn, Some(program)) => program,
            (Look::StandIn, None) => return,
        };
        // During a handover, the passes are drawn over the stand-in.
        let recessed = matches!(look, Look::StandIn);
        gpu.apply(State { depth: Depth::Write, blend: true, recessed, ..State::FLAT });
        view.bind(program);
        haze.set(program, view);
        program.set_material(&self.material);
        self.set_ripples(program, view);
        self.set_colours(program, view);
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

    fn set_ripples(&self, program: &Program, view: &View) {
        let material = &self.material;
        let length = material.number("waveLength").max(1e-3);
        let height = material.number("waveHeight");
        let [drift_x, drift_z] = material.pair("wind").map(|speed| f64::from(speed) * view.time);
        let eye = view.eye;
        let ripples = ripple_frame(length.into(), [eye.x - drift_x, eye.z - drift_z]);
        // The swell is transposed, larger and slower, so that it never lines up with the ripples.
        let swell = ripple_frame(
            f64::from(length) * SWELL_LENGTH,
            [eye.z - drift_z * SWELL_DRIFT_Z, eye.x - drift_x * SWELL_DRIFT_X],
        );
        let shift_reach = length * SHIFT_REACH;
        program
            .set_array("uRippleFrames", &[ripples, swell])
            .set("uLevel", [(self.level_in(view) - eye.y) as f32])
            .texture("uRipples", &self.ripples)
            .set("uWaves", [height * TILT, height * SHIFT, shift_reach.recip(), material.number("glint")]);
    }

    fn set_colours(&self, program: &Program, view: &View) {
        let material = &self.material;
        let Daylight { lighting, is_moonlit, .. } = self.surroundings.daylight;
        let is_from_below = view.eye.y < self.level;
        let shore_rate = if is_from_below { HARD_SHORE } else { self.shore_depth().recip() as f32 };
        let reflectivity = material.number("reflectivity");
        let has_bright_sky = self.surroundings.sky.is_some() && !is_moonlit;
        program
            .set("uDepths", [self.clear_depth().recip(), shore_rate, reflectivity, is_from_below.into()])
            .set("uDeepColor", self.deep_colour())
            .set("uSunDirection", lighting.to_sun.cast::<f32>())
            .set("uGlintColor", lighting.sun + lighting.ambient * SKY_IN_GLINTS)
            .set("uGlintFloor", [if has_bright_sky { 0.0 } else { GLINT_FLOOR }]);
    }

    fn set_look(&self, program: &Program, view: &View, look: Look) {
        match look {
            Look::Passes { reflection, refraction, opacity } => {
                program
                    .texture("uReflection", &reflection.colour)
                    .texture("uRefraction", &refraction.colour)
                    .set("uPixelSize", view.size.map(|side| (side as f32).recip()))
                    .set("uShoreGuard", self.shore_guard(view, reflection))
                    .set("uOpacity", [opacity]);
            }
            Look::StandIn => {
                let sky = self.surroundings.sky.unwrap_or_default();
                program.set("uSkyLow", sky.horizon).set("uSkyHigh", sky.zenith);
            }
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

/// The scale and the offset from a position relative to the eye to a ripple map that repeats every `length` units.
/// `eye_on_map` is in world units. Whole repeats are taken out of the offset, so that it fits an `f32` anywhere.
fn ripple_frame(length: f64, eye_on_map: [f64; 2]) -> [f32; 4] {
    let scale = length.recip() as f32;
    let [offset_u, offset_v] = eye_on_map.map(|at| (at / length).fract() as f32);
    [scale, scale, offset_u, offset_v]
}
