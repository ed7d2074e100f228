//! The water's surface, and the cameras and targets of the two passes that it shows.

use std::rc::Rc;

use nalgebra::Vector3;

use super::haze::Haze;
use super::images::{Content, Uploader};
use super::settings::QualityPreset;
use super::shaders;
use super::terrain::Terrain;
use super::view::{Role, View, WHOLE_WINDOW};
use crate::Error;
use crate::assets::Material;
use crate::assets::scene::WaterNode;
use crate::gl::{Depth, Gpu, Program, State, Target, Texture};
use crate::world::daylight::Daylight;
use crate::world::screen::window_around;

/// How far the reflection reaches below the surface and the refraction above it, so that shifted
/// look-ups find no gap at the shore.
const MARGINS: [f64; 2] = [0.5, 1.5];
/// A `waveHeight` of 1 shifts the look-ups by at most this share of the picture.
const SHIFT: f32 = 0.1;

/// What the first frame draws of both passes where it sees no water.
const WARM_UP_WINDOW: [f64; 4] = [0.0, 0.0, 0.01, 0.01];

pub(super) struct Water {
    pub level: f64,
    material: Material,
    daylight: Daylight,
    under_sky: bool,
    scales: [f64; 2],
    program: Rc<Program>,
    ripples: Rc<Texture>,
    /// Reflection and refraction.
    pub targets: [Option<Target>; 2],
    is_in_view: bool,
}

impl Water {
    pub fn new(
        uploader: &mut Uploader,
        node: &WaterNode,
        daylight: Daylight,
        under_sky: bool,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        Ok(Self {
            level: node.level,
            material: node.material.clone(),
            daylight,
            under_sky,
            scales: preset.water_scales,
            program: uploader.resources.program(&shaders::WATER, &[("TWO_RIPPLES", preset.second_fetch)])?,
            ripples: uploader.required(
                &node.material,
                "rippleMap",
                Content::Normals { flip_green: false },
            )?,
            targets: [None, None],
            is_in_view: false,
        })
    }

    /// Past this depth the surface is opaque.
    pub fn shore_depth(&self) -> f64 {
        self.material.number("shoreDepth").max(1e-4).into()
    }

    pub fn deep_colour(&self) -> Vector3<f32> {
        self.material.vector("deepColor").component_mul(&self.daylight.tints.ambient)
    }

    /// What takes the place of the air for an eye below the surface.
    pub fn murk(&self) -> Haze {
        Haze::murk(self.deep_colour() * 1.3, f64::from(self.material.number("clearDepth").max(1e-3)) * 4.0)
    }

    pub fn is_animated(&self) -> bool {
        self.is_in_view && self.material.pair("wind") != [0.0; 2]
    }

    /// Finds the surface in view, and returns the views of the reflection and the refraction pass
    /// where they are needed. `whole` asks for both to cover the picture.
    pub fn plan(
        &mut self,
        gpu: &Gpu,
        view: &View,
        terrains: &[Terrain],
        whole: bool,
    ) -> Result<[Option<View>; 2], Error> {
        let windows = terrains.iter().filter_map(|terrain| terrain.water_window(view, self.level));
        let window = windows.reduce(window_around);
        self.is_in_view = window.is_some();
        let window = window.or(view.warm_up.then_some(WARM_UP_WINDOW));
        let height = view.eye.y - self.level;
        // The eye must stay on the near side of the planes.
        let [under, over] = MARGINS.map(|margin| margin.min(height.abs() / 2.0));
        let mut views = [None, None];
        for (pass, role) in [Role::Reflection, Role::Refraction].into_iter().enumerate() {
            let fit = f64::from(gpu.limits.texture_size) / f64::from(view.size[0].max(view.size[1]));
            let size = view.size.map(|side| ((f64::from(side) * self.scales[pass].min(fit)) as u32).max(1));
            Target::sized(&mut self.targets[pass], gpu, size, true)?;
            let Some(window) = (if whole { Some(WHOLE_WINDOW) } else { window }) else { continue };
            let margin =
                f64::from(self.material.number("waveHeight").abs() * SHIFT) * 2.0 + 4.0 / f64::from(size[1]);
            let window =
                [0, 1, 2, 3].map(|edge| (window[edge] + WHOLE_WINDOW[edge] * margin).clamp(-1.0, 1.0));
            let reduced = view.reduced(role, size, window);
            views[pass] = match (role, height >= 0.0) {
                (Role::Reflection, true) => {
                    Some(reduced.mirrored_in(self.level).beyond(self.level - under, gpu.dialect))
                }
                (Role::Reflection, false) => Some(reduced.beyond(self.level - under, gpu.dialect)),
                (_, true) => Some(reduced.beyond(self.level + over, gpu.dialect)),
                (_, false) => None,
            };
        }
        Ok(views)
    }

    pub fn draw(&self, gpu: &Gpu, view: &View, haze: &Haze, terrains: &[Terrain]) {
        let ([Some(reflection), Some(refraction)], true) = (&self.targets, self.is_in_view || view.warm_up)
        else {
            return;
        };
        let (material, lighting) = (&self.material, &self.daylight.lighting);
        let (length, height) =
            (f64::from(material.number("waveLength").max(1e-3)), material.number("waveHeight"));
        let [wind_x, wind_z] = material.pair("wind").map(|speed| f64::from(speed) * view.time);
        let frame = |length: f64, at: [f64; 2]| {
            [length.recip(), length.recip(), (at[0] / length).fract(), (at[1] / length).fract()]
        };
        // The second look-up is transposed, larger and slower, so that the two never line up.
        let frames = [
            frame(length, [view.eye.x - wind_x, view.eye.z - wind_z]),
            frame(length * 3.7, [view.eye.z - wind_z * 0.3, view.eye.x - wind_x * 0.6]),
        ];
        let below = view.eye.y < self.level;
        let down = view.rotation.column(1) * if below { 0.0 } else { -1.0 };
        let shore = if below { 1e6 } else { self.shore_depth().recip() as f32 };
        gpu.apply(State { depth: Depth::Write, blend: true, ..State::FLAT });
        haze.set(view.bind(&self.program), view);
        self.program
            .set_array("uRippleFrames", &frames.map(|frame| frame.map(|value| value as f32)))
            .set("uLevel", [(self.level - view.eye.y) as f32])
            .texture("uRipples", &self.ripples)
            .texture("uReflection", &reflection.colour)
            .texture("uRefraction", &refraction.colour)
            .set("uPixelSize", view.size.map(|side| (side as f32).recip()))
            .set(
                "uWaves",
                [height * 0.6, height * SHIFT, (length as f32 * 8.0).recip(), material.number("glint")],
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
            .set(
                "uShoreGuard",
                [0, 1].map(|axis| (down[axis] * 2.0) as f32 / reflection.colour.spec.size[axis] as f32),
            )
            .set("uShallowColor", material.vector("shallowColor"))
            .set("uDeepColor", self.deep_colour())
            .set("uSunDirection", lighting.to_sun.cast::<f32>())
            .set("uGlintColor", lighting.sun + lighting.ambient * 0.5)
            .set("uGlintFloor", [if self.under_sky && !self.daylight.is_moonlit { 0.0 } else { 3.0 }]);
        terrains.iter().for_each(|terrain| terrain.draw_wet(view, &self.program));
    }
}
