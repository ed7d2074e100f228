//! Sets the uniforms of `relight.glsl`, and those with which `material.glsl` provides for it.

use nalgebra::{Matrix4, Vector3};

use super::shading::Shading;
use crate::gl::Program;
use crate::render::view::View;
use crate::world::heights::ground::Ground;
use crate::world::light::lighting::Lighting;

/// A light counts as at least this bright where it is divided by.
const FAINTEST: f32 = 1e-3;

/// How many times the sun outshines the sky in each channel, in the values that the light model adds.
fn sun_over_sky(lighting: &Lighting) -> Vector3<f32> {
    let encoded = lighting.sun.zip_map(&lighting.ambient, |sun, sky| sun.max(FAINTEST) / sky.max(FAINTEST));
    if lighting.linear { encoded.component_mul(&encoded) } else { encoded }
}

/// Sets what `material.glsl` needs to give a shade ratio and a gloss page's normal. `program` must be bound.
pub(super) fn set_for_material(program: &Program, lighting: &Lighting, ground: &Ground) {
    let normal_to_world =
        if ground.field.has_world_normals() { Matrix4::identity() } else { ground.to_world };
    program
        .set("uRatioChannel", Vector3::ith(sun_over_sky(lighting).imax(), 1.0))
        .set_matrix("uNormalToWorld", &normal_to_world);
}

/// Sets what a shader needs to put passing shade and highlights on lit ground. `program` must be bound.
pub(super) fn set(program: &Program, view: &View, shading: &Shading) {
    let lighting = &shading.light.lighting;
    let sun_over_sky = sun_over_sky(lighting);
    view.set_passing_shade(program);
    program
        .set("uSunOverSky", (sun_over_sky / sun_over_sky.max()).push(lighting.linear.into()))
        .set("uHighlightSun", lighting.to_sun.cast::<f32>().push(sun_over_sky.max().recip()))
        .set("uHighlightColor", lighting.sun * lighting.sun.max())
        .set_matrix("uPositionToWorld", &shading.ground.to_world);
}
