//! The surface of one `<Water>` node.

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
use crate::render::terrain::TerrainView;
use crate::render::view::View;
use crate::scene::material_rules::lakes;
use crate::world::geometry::screen::Coverage;
use crate::world::light::daylight::Daylight;
use crate::world::waters::Lake;

/// A `waveHeight` of 1 shifts the look-ups by at most this share of the picture.
const SHIFT: f32 = 0.1;
/// It tilts the surface by this slope.
const TILT: f32 = 0.6;
/// The shift has halved at this many wave lengths, where ripples become smaller than it.
const SHIFT_REACH: f32 = 8.0;
/// The second look-up is so many times larger, and drifts at these shares of the wind.
const SWELL_LENGTH: f64 = 3.7;
const SWELL_DRIFT: [f64; 2] = [0.3, 0.6];
/// From within, water is this much brighter, and this many times clearer, than it looks from above.
const MURK_BRIGHTNESS: f32 = 1.3;
const MURK_CLARITY: f64 = 4.0;
/// Enough for glints to show against a black mirror image.
const GLINT_FLOOR: f32 = 3.0;

/// What a surface shows.
#[derive(Clone, Copy)]
pub(super) enum Look<'a> {
    /// The reflection and the refraction pass, and how much of the surface they make up.
    Passes([&'a Target; 2], f32),
    /// The sky's colours, blended over the bed.
    StandIn,
}

/// What all surfaces of a scene lie under.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    pub daylight: Daylight,
    /// The colours of its horizon and zenith, where there is a sky.
    pub sky: Option<[Vector3<f32>; 2]>,
    pub has_several_waters: bool,
}

pub(in crate::render) struct WaterSurface {
    pub(super) level: f64,
    /// `None` for the endless water.
    lakes: Option<Vec<Lake>>,
    material: Material,
    surroundings: Surroundings,
    program: SharedProgram,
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

    pub(super) fn submerges(&self, eye: &Point3<f64>) -> bool {
        let holds_eye = |lakes: &Vec<Lake>| lakes.iter().any(|lake| lake.area.contains(eye.x, eye.z));
        eye.y < self.level && self.lakes.as_ref().is_none_or(holds_eye)
    }

    pub(super) fn distance(&self, eye: &Point3<f64>) -> f64 {
        let nearest = |lakes: &Vec<Lake>| {
            lakes.iter().map(|lake| lake.bounds(lake.level).distance(eye)).fold(f64::MAX, f64::min)
        };
        self.lakes.as_ref().map_or((eye.y - self.level).abs(), nearest)
    }

    /// Past this depth the surface is opaque.
    pub(super) fn shore_depth(&self) -> f64 {
        self.material.number("shoreDepth").max(1e-4).into()
    }

    /// The most that ripples shift a look-up, as a share of the picture.
    pub(super) fn greatest_shift(&self) -> f64 {
        (self.material.number("waveHeight").abs() * SHIFT).into()
    }

    pub fn deep_colour(&self) -> Vector3<f32> {
        self.material.vector("deepColor").component_mul(&self.surroundings.daylight.tints.ambient)
    }

    /// What takes the place of the air for an eye below the surface.
    pub fn murk(&self) -> Haze {
        Haze::murk(
            self.deep_colour() * MURK_BRIGHTNESS,
            f64::from(self.material.number("clearDepth").max(1e-3)) * MURK_CLARITY,
        )
    }

    pub(super) fn is_animated(&self) -> bool {
        self.material.pair("wind") != [0.0; 2]
    }

    /// What it may cover of the main view.
    pub(super) fn coverage(&self, view: &View, terrains: &[TerrainView]) -> Coverage {
        let on = |terrain: &TerrainView| match &self.lakes {
            None => terrain.endless_water_coverage(view, self.level),
            // From the valley below, its own rim hides a lake.
            Some(_) if view.eye.y < self.level && !self.submerges(&view.eye) => Coverage::default(),
            Some(lakes) => lakes.iter().map(|lake| terrain.lake_coverage(view, lake)).sum(),
        };
        terrains.iter().map(on).sum()
    }

    pub(super) fn draw(&self, gpu: &Gpu, view: &View, haze: &Haze, terrains: &[TerrainView], look: Look) {
        let program = match (look, &self.stand_in) {
            (Look::Passes(..), _) => &self.program,
            (Look::StandIn, Some(program)) => program,
            (Look::StandIn, None) => return,
        };
        // During a handover, the passes are drawn over the stand-in.
        let recessed = matches!(look, Look::StandIn);
        gpu.apply(State { depth: Depth::Write, blend: true, recessed, ..State::FLAT });
        haze.set(view.bind(program), view);
        self.set_material(program.set_material(&self.material), view);
        match look {
            Look::Passes([reflection, refraction], share) => {
                let down = view.rotation.column(1) * if view.eye.y < self.level { 0.0 } else { -1.0 };
                let guard = |axis: usize| {
                    (down[axis] * view.projection[(axis, axis)].signum() * 2.0) as f32
                        / reflection.colour.spec.size[axis] as f32
                };
                program
                    .texture("uReflection", &reflection.colour)
                    .texture("uRefraction", &refraction.colour)
                    .set("uPixelSize", view.size.map(|side| (side as f32).recip()))
                    .set("uShoreGuard", [0, 1].map(guard))
                    .set("uOpacity", [share]);
            }
            Look::StandIn => {
                let [horizon, zenith] = self.surroundings.sky.unwrap_or_default();
                program.set("uSkyLow", horizon).set("uSkyHigh", zenith);
            }
        }
        let Some(lakes) = &self.lakes else {
            return terrains.iter().for_each(|terrain| terrain.draw_endless_water(view, program));
        };
        for lake in lakes {
            let [u, v] = lake.area.rows_from(&view.eye).map(|row| row.map(|value| value as f32));
            program.set("uAreaU", u).set("uAreaV", v);
            terrains.iter().for_each(|terrain| terrain.draw_lake(view, program, lake));
        }
    }

    fn set_material(&self, program: &Program, view: &View) {
        let (material, Daylight { lighting, is_moonlit, .. }) = (&self.material, self.surroundings.daylight);
        let (length, height) =
            (f64::from(material.number("waveLength").max(1e-3)), material.number("waveHeight"));
        let [wind_x, wind_z] = material.pair("wind").map(|speed| f64::from(speed) * view.time);
        let frame = |length: f64, at: [f64; 2]| {
            [length.recip(), length.recip(), (at[0] / length).fract(), (at[1] / length).fract()]
        };
        // The second look-up is transposed, larger and slower, so that the two never line up.
        let frames = [
            frame(length, [view.eye.x - wind_x, view.eye.z - wind_z]),
            frame(
                length * SWELL_LENGTH,
                [view.eye.z - wind_z * SWELL_DRIFT[0], view.eye.x - wind_x * SWELL_DRIFT[1]],
            ),
        ];
        let below = view.eye.y < self.level;
        let shore = if below { 1e6 } else { self.shore_depth().recip() as f32 };
        let has_bright_sky = self.surroundings.sky.is_some() && !is_moonlit;
        program
            .set_array("uRippleFrames", &frames.map(|frame| frame.map(|value| value as f32)))
            .set("uLevel", [(self.level - view.eye.y) as f32])
            .texture("uRipples", &self.ripples)
            .set(
                "uWaves",
                [
                    height * TILT,
                    height * SHIFT,
                    (length as f32 * SHIFT_REACH).recip(),
                    material.number("glint"),
                ],
            )
            .set(
                "uDepths",
                [
                    material.number("clearDepth").max(1e-3).recip(),
                    shore,
                    material.number("reflectivity"),
                    below.into(),
                ],
            )
            .set("uShallowColor", material.vector("shallowColor"))
            .set("uDeepColor", self.deep_colour())
            .set("uSunDirection", lighting.to_sun.cast::<f32>())
            .set("uGlintColor", lighting.sun + lighting.ambient * 0.5)
            .set("uGlintFloor", [if has_bright_sky { 0.0 } else { GLINT_FLOOR }]);
    }
}
