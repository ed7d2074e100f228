//! The upright sides of a land with no surround, and of the endless water on it.

use nalgebra::Vector3;

use super::chunks::Part;
use super::ground_pass::GroundPass;
use super::inputs::TerrainInputs;
use crate::gl::State;
use crate::render::light::Light;
use crate::render::resources::{Resources, SharedProgram};
use crate::render::shaders;
use crate::world::heights::ground::Ground;

/// Plain and dull, so that nobody takes it for data.
const EARTH: Vector3<f32> = Vector3::new(0.47, 0.42, 0.36);
/// `deepColor` is how water looks with no light from the side, which here it has.
const WATER_BRIGHTNESS: f32 = 1.6;
/// At `exact` the ground has more vertices than its sides, which reach this many pixels higher to leave no cracks.
const EXACT_LIFT: f32 = 1.0;

pub(super) struct CutSides {
    program: SharedProgram,
    light: Light,
    /// In pixels.
    lift: f32,
    /// The endless water's world level and colour.
    water: Option<(f64, Vector3<f32>)>,
}

impl CutSides {
    pub fn new(resources: &mut Resources, inputs: &TerrainInputs) -> Self {
        let endless = inputs.scene.description.waters.iter().find(|water| water.areas.is_empty());
        Self {
            program: resources.program(&shaders::CUT_SIDE, &[]),
            light: inputs.light.clone(),
            lift: if inputs.is_exact() { EXACT_LIFT } else { 0.0 },
            water: endless.map(|water| (water.level, water.material.vector("deepColor") * WATER_BRIGHTNESS)),
        }
    }

    pub fn draw(&self, pass: &GroundPass, ground: &Ground) {
        let program = pass.view.bind(&self.program);
        pass.haze.set(program, pass.view);
        self.light.set(program, self.light.lighting.to_sun.cast());
        let chunks = pass.bind_chunks(program);
        let draw = |colour: Vector3<f32>, top: Option<f64>| {
            // The same faces serve for the water, behind the earth's.
            pass.gpu.apply(State { recessed: top.is_some(), ..pass.state });
            let [foot, level] =
                [ground.base(), top.unwrap_or(0.0)].map(|height| (height / ground.size.y) as f32);
            let lift = if top.is_some() { 0.0 } else { self.lift * 2.0 / pass.view.size[1] as f32 };
            let ends = [foot, level, ground.lattice.height_range[1], top.is_some().into()];
            program.set("uColor", colour).set("uEnds", ends).set("uLift", [lift]);
            chunks.draw(&pass.lod.selection.chunks, Part::CutSides);
        };
        draw(EARTH, None);
        if let Some((level, colour)) = self.water.filter(|_| ground.is_upright()) {
            draw(colour, Some((level - ground.to_world.m24).max(ground.base())));
        }
    }
}
