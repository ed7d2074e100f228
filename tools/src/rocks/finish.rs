//! Gives a bare surface of rock its normals, its texture coordinates and its occlusion.

use glam::{Vec2, Vec3, vec2, vec3};

use super::blocks::Bedrock;
use super::isosurface::Surface;

/// Triangles share their normals at a corner if the cosine between them is above this. Other edges stay sharp.
const CREASE_COSINE: f32 = 0.86;
/// The number of directions in which a vertex looks for the sky.
const RAYS: usize = 96;
/// Turning by this angle again and again spreads the rays evenly.
const GOLDEN_ANGLE: f32 = 2.399_963;
/// The distances along a ray at which rock is looked for.
const RAY_STEPS: [f32; 4] = [0.08, 0.16, 0.3, 0.5];
/// A vertex that sees this share of all directions has the full colour. On a flat face it sees half.
const OPEN_SHARE: f32 = 0.58;
/// The light in the deepest cleft.
const DARKEST: f32 = 0.25;
/// The darkest block loses this share of its colour.
const TONE_RANGE: f32 = 0.2;

pub struct Corner {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    /// The factor on the texture.
    pub light: f32,
}

/// One level of detail.
pub struct Level {
    /// Counter-clockwise, seen from outside.
    pub triangles: Vec<[Corner; 3]>,
}

impl Level {
    /// The texture repeats `texture_repeats` times in one unit.
    pub fn new(surface: &Surface, rock: &Bedrock, texture_repeats: f32) -> Self {
        let triangle = |&corners: &[usize; 3]| {
            let facing = surface.area_normal(corners).normalize();
            let normals = corners.map(|corner| creased_normal(surface, corner, facing));
            [0, 1, 2].map(|at| {
                let position = surface.positions[corners[at]];
                let uv = box_projection(position, facing) * texture_repeats;
                Corner { position, normal: normals[at], uv, light: light(rock, position) }
            })
        };
        Self { triangles: surface.triangles.iter().map(triangle).collect() }
    }
}

/// The mean normal of the triangles around `vertex` that face about the same way as `facing`.
fn creased_normal(surface: &Surface, vertex: usize, facing: Vec3) -> Vec3 {
    let around = surface.triangles.iter().filter(|corners| corners.contains(&vertex));
    let normals = around.map(|&corners| surface.area_normal(corners));
    normals.filter(|normal| normal.normalize().dot(facing) > CREASE_COSINE).sum::<Vec3>().normalize()
}

/// The place on the side of a box that a triangle faces most.
fn box_projection(position: Vec3, facing: Vec3) -> Vec2 {
    match facing.abs().max_position() {
        0 => vec2(position.z, position.y),
        1 => vec2(position.x, position.z),
        _ => vec2(position.x, position.y),
    }
}

/// Darkens clefts, and leaves edges light. The ground is left out, since a dark foot would part the rock from it.
fn light(rock: &Bedrock, position: Vec3) -> f32 {
    let is_open = |&ray: &usize| {
        let y = 1.0 - (2 * ray + 1) as f32 / RAYS as f32;
        let level = Vec2::from_angle(ray as f32 * GOLDEN_ANGLE) * (1.0 - y * y).sqrt();
        RAY_STEPS.iter().all(|&step| rock.distance(position + vec3(level.x, y, level.y) * step) > 0.0)
    };
    let open_share = (0..RAYS).filter(is_open).count() as f32 / RAYS as f32;
    let openness = (open_share / OPEN_SHARE).min(1.0).sqrt();
    (DARKEST + (1.0 - DARKEST) * openness) * (1.0 - TONE_RANGE * (rock.tone(position) + 1.0) / 2.0)
}
