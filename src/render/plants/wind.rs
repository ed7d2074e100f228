//! The phases of `glsl/wind.glsl`. They are worked out in double precision, which keeps them smooth at any place and
//! time.

use nalgebra::Vector3;

use crate::gl::Program;
use crate::render::view::View;
use crate::world::shader_constants::shader_constant;

/// The cycles of the long gusts for one unit along each axis.
const LONG_GUSTS: Vector3<f32> = shader_constant!("wind.glsl", LONG_GUSTS: Vector3<f32>);
/// The cycles of the short gusts for one unit along each axis.
const SHORT_GUSTS: Vector3<f32> = shader_constant!("wind.glsl", SHORT_GUSTS: Vector3<f32>);
/// How fast gusts travel, in units a second.
const GUST_SPEED: f64 = 7.0;
/// The frequency of the slow sway.
const SWAYS_PER_SECOND: f64 = 0.35;
/// The frequency of the quick flutter.
const FLUTTERS_PER_SECOND: f64 = 1.3;

/// Sets the uniform of `wind.glsl`.
pub(super) fn set(program: &Program, view: &View) {
    let gust_phase = |cycles: Vector3<f32>| {
        let cycles = cycles.cast::<f64>();
        cycles.dot(&view.eye.coords) - cycles.norm() * GUST_SPEED * view.time
    };
    let phases = [
        gust_phase(LONG_GUSTS),
        gust_phase(SHORT_GUSTS),
        view.time * SWAYS_PER_SECOND,
        view.time * FLUTTERS_PER_SECOND,
    ];
    program.set("uWind", phases.map(|phase| phase.fract() as f32));
}
