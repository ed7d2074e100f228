//! Places what moves on a water's surface: its ripples, its gusts and its foam.

use nalgebra::Vector2;

use crate::assets::Material;
use crate::gl::Program;
use crate::render::view::View;
use crate::world::shader_constants::shader_constant;

/// At a `waveHeight` of 1, ripples tilt the surface by at most this slope.
const TILT: f32 = 0.6;
/// At a `waveHeight` of 1, ripples shift the look-ups into the passes by at most this share of the picture.
pub(super) const SHIFT: f32 = TILT * shader_constant!("water.frag", SHIFT_FOR_SLOPE: f32);
/// The shift has halved at a distance of this many wave lengths, where ripples look smaller than the shift.
const SHIFT_REACH: f32 = 8.0;
/// The swell is a second look-up into the ripple map. Its waves are this many times as long as the ripples.
const SWELL_LENGTH: f64 = 3.7;
/// The share of the wind's speed along x at which the swell drifts.
const SWELL_DRIFT_X: f64 = 0.6;
/// The share of the wind's speed along z at which the swell drifts.
const SWELL_DRIFT_Z: f64 = 0.3;
/// The four waves that make the patches of gusts, as waves in one `gustSize` along x and z. No two have a common
/// measure, so the pattern never repeats.
const GUST_WAVES: [[f64; 2]; 4] = [[0.171, 0.094], [-0.083, 0.227], [0.373, -0.269], [0.193, 0.521]];
/// Gusts cross the water this many times as fast as ripples do.
const GUST_SPEED: f64 = 5.0;
/// An eye that is no more than this many wave lengths over the water sees gusts edge-on, and they are left out.
const LOW_EYE: f64 = 1.0;
/// An eye that is this many wave lengths over the water sees gusts in full.
const HIGH_EYE: f64 = 3.0;
/// The seconds from one line of foam to the next.
const LAP_SECONDS: f64 = 5.5;

/// How high an eye is over a water with this `material`: 0 where it sees far water edge-on, and up to 1.
pub(super) fn elevation(material: &Material, eye_height: f64) -> f32 {
    let wave_lengths = eye_height / f64::from(material.number("waveLength").max(1e-3));
    ((wave_lengths - LOW_EYE) / (HIGH_EYE - LOW_EYE)).clamp(0.0, 1.0) as f32
}

/// Sets the uniforms that place the patterns of a water at the world height `level`. `program` must be bound.
pub(super) fn set(program: &Program, material: &Material, view: &View, level: f64) {
    let drift = Vector2::from(material.pair("wind")).cast::<f64>() * view.time;
    set_ripples(program, material, view, drift);
    if material.number("gusts") > 0.0 {
        let size = f64::from(material.number("gustSize").max(1e-3));
        let eye_on_pattern = view.eye.coords.xz() - drift * GUST_SPEED;
        let waves = GUST_WAVES.map(|wave| Vector2::from(wave) / size);
        program
            .set("uGusts", [material.number("gusts"), elevation(material, view.eye.y - level)])
            .set("uGustRatesX", waves.map(|wave| wave.x as f32))
            .set("uGustRatesZ", waves.map(|wave| wave.y as f32))
            .set("uGustPhases", waves.map(|wave| wave.dot(&eye_on_pattern).fract() as f32));
    }
    if material.number("foam") > 0.0 {
        let lap = (view.time / LAP_SECONDS).fract() as f32;
        program.set("uFoam", [material.number("foam"), material.number("foamDepth").max(1e-4).recip(), lap]);
    }
}

/// `drift` is how far the wind has carried the ripples along x and z.
fn set_ripples(program: &Program, material: &Material, view: &View, drift: Vector2<f64>) {
    let length = material.number("waveLength").max(1e-3);
    let height = material.number("waveHeight");
    let eye = view.eye;
    let ripples = ripple_frame(length.into(), [eye.x - drift.x, eye.z - drift.y]);
    // The swell is transposed, larger and slower, so that it never lines up with the ripples.
    let swell = ripple_frame(
        f64::from(length) * SWELL_LENGTH,
        [eye.z - drift.y * SWELL_DRIFT_Z, eye.x - drift.x * SWELL_DRIFT_X],
    );
    let shift_reach = length * SHIFT_REACH;
    program.set_array("uRippleFrames", &[ripples, swell]).set("uWaves", [height * TILT, shift_reach.recip()]);
}

/// The scale and the offset from a position relative to the eye to a ripple map that repeats every `length` units.
/// `eye_on_map` is in world units. Whole repeats are taken out of the offset, so that it fits an `f32` anywhere.
fn ripple_frame(length: f64, eye_on_map: [f64; 2]) -> [f32; 4] {
    let scale = length.recip() as f32;
    let [offset_u, offset_v] = eye_on_map.map(|at| (at / length).fract() as f32);
    [scale, scale, offset_u, offset_v]
}
