//! The upright sides of a land with no surround, and of the endless water on that land.

use nalgebra::Vector3;

use super::chunks::Part;
use super::ground_pass::GroundPass;
use super::inputs::TerrainInputs;
use crate::gl::State;
use crate::render::light::Light;
use crate::render::resources::{Resources, SharedProgram};
use crate::render::shaders;
use crate::world::heights::ground::Ground;

/// The colour of the land's sides. It is plain and dull, so that nobody takes it for data.
const EARTH: Vector3<f32> = Vector3::new(0.47, 0.42, 0.36);
/// Multiplies `deepColor` for the water's sides. `deepColor` is for water that gets no light from the side.
const WATER_BRIGHTNESS: f32 = 1.6;
/// At `exact` the ground has more vertices than its sides, which reach this many pixels higher to leave no cracks.
const EXACT_LIFT: f32 = 1.0;

/// The sides of the endless water.
struct WaterSides {
    /// The world height of the surface.
    level: f64,
    colour: Vector3<f32>,
}

pub(super) struct CutSides {
    program: SharedProgram,
    light: Light,
    /// How far the tops of the land's sides are raised, in pixels.
    lift: f32,
    water: Option<WaterSides>,
}

impl CutSides {
    pub fn new(resources: &mut Resources, inputs: &TerrainInputs) -> Self {
        let endless = inputs.scene.description.waters.iter().find(|water| water.areas.is_empty());
        let water = endless.map(|water| WaterSides {
            level: water.level,
            colour: water.material.vector("deepColor") * WATER_BRIGHTNESS,
        });
        Self {
            program: resources.program(&shaders::CUT_SIDE, &[]),
            light: inputs.light.clone(),
            lift: if inputs.is_exact() { EXACT_LIFT } else { 0.0 },
            water,
        }
    }

    pub fn draw(&self, pass: &GroundPass, ground: &Ground) {
        let program = pass.view.bind(&self.program);
        pass.haze.set(program, pass.view);
        self.light.set(program, self.light.lighting.to_sun.cast());
        let chunks = pass.bind_chunks(program);
        let unit_height = |local_height: f64| (local_height / ground.size.y) as f32;
        let base = unit_height(ground.base());
        let highest_ground = ground.lattice.height_range[1];

        let lift_in_clip_space = self.lift * 2.0 / pass.view.size[1] as f32;
        pass.gpu.apply(State { recessed: false, ..pass.state });
        program
            .set("uColor", EARTH)
            .set("uEnds", [base, 0.0, highest_ground, 0.0])
            .set("uLift", [lift_in_clip_space]);
        chunks.draw_all(Part::CutSides);

        if let Some(water) = &self.water
            && ground.is_upright()
        {
            // The land's faces serve for the water too. Their tops move to the water's level, and they lie behind the
            // land's own in depth.
            let level = unit_height((water.level - ground.to_world.m24).max(ground.base()));
            pass.gpu.apply(State { recessed: true, ..pass.state });
            program
                .set("uColor", water.colour)
                .set("uEnds", [base, level, highest_ground, 1.0])
                .set("uLift", [0.0]);
            chunks.draw_all(Part::CutSides);
        }
    }
}
