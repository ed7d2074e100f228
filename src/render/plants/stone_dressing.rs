//! What each stone of a ground cover is given by its place: its lean, its depth and its colour. That is worked out
//! once, when the stone's cell is planted.

use std::f32::consts::TAU;
use std::ops::Range;

use nalgebra::{UnitQuaternion, Vector3};

use super::ground_colours::{GroundMatch, GroundTints};
use crate::Scene;
use crate::assets::Material;
use crate::render::images::mean_colour;
use crate::render::light::Exposure;
use crate::world::heights::ground::Ground;
use crate::world::math::mix;
use crate::world::plants::cover::Clump;
use crate::world::plants::pieces::PieceMesh;
use crate::world::plants::tree_bvh::orientation;

/// The factor on the height of a stone's mesh, as a share of the factor on its width.
const HEIGHTS: Range<f32> = 0.5..0.9;
/// The factor on a stone's colour.
const BRIGHTNESS: Range<f32> = 0.8..1.1;
/// A stone makes this many turns over the range of `Clump::chance`, so that its turn does not follow its brightness.
const TURNS: f32 = 9.0;
/// The ground's colour reaches this share of a stone's height above the ground.
const FOOT_HEIGHT: f32 = 0.4;

pub(super) struct Stone {
    /// Relative to the cell's origin.
    pub root: Vector3<f32>,
    pub width: f32,
    pub height: f32,
    pub orientation: UnitQuaternion<f32>,
    /// The factor on the stone's colour, with the sky's light in it.
    pub tint: Vector3<f32>,
    /// A further factor where the stone meets the ground.
    pub foot_tint: Vector3<f32>,
    /// The share of the sun that reaches the stone.
    pub sunlight: f32,
}

#[derive(Clone, PartialEq)]
pub(super) struct StoneDressing {
    /// How far stones lean from upright towards the ground's normal, from 0 to 1.
    alignment: f32,
    /// The height in the mesh at which the ground meets it.
    depth: f32,
    /// The height in the mesh at which `Stone::foot_tint` ends.
    pub foot_height: f32,
    ground_match: Option<GroundMatch>,
}

impl StoneDressing {
    pub fn new(scene: &Scene, material: &Material, mesh: &PieceMesh) -> Self {
        let top = mesh.vertices.iter().map(|corner| corner.vertex.position.y).fold(0.0, f32::max);
        let sinking = material.number("sinking").clamp(0.0, 1.0);
        let map = material.texture("stoneMap").expect("the sampler has a default");
        Self {
            alignment: material.number("slopeAlignment").clamp(0.0, 1.0),
            depth: top * sinking,
            foot_height: top * (sinking + FOOT_HEIGHT),
            ground_match: GroundMatch::new(
                scene,
                mean_colour(&map.image, false),
                material.number("groundMatch"),
            ),
        }
    }

    /// Switches to an edited version of the ground.
    pub fn move_onto(&mut self, ground: &Ground) {
        if let Some(ground_match) = &mut self.ground_match {
            ground_match.habitat.sampler.ground = ground.clone();
        }
    }

    /// `place` is the clump's root, relative to its cell's origin.
    pub fn dress(&self, clump: &Clump, place: Vector3<f32>, exposure: Exposure) -> Stone {
        let leaning = Vector3::y().lerp(&clump.normal, self.alignment);
        // A tilted terrain may overhang.
        let up = if leaning.y > 0.0 { leaning.normalize() } else { Vector3::y() };
        let height = clump.size * mix(HEIGHTS.start, HEIGHTS.end, clump.patch);
        let brightness = mix(BRIGHTNESS.start, BRIGHTNESS.end, clump.chance);
        let ground_tints = self.ground_match.as_ref().map_or(GroundTints::NONE, |ground_match| {
            ground_match.tints(clump.at, clump.root.y as f32, 1.0 - clump.normal.y)
        });
        Stone {
            root: place - up * (height * self.depth),
            width: clump.size,
            height,
            orientation: orientation(clump.chance * TAU * TURNS, up),
            tint: ground_tints.whole * (brightness * exposure.sky_factor()),
            foot_tint: ground_tints.foot,
            sunlight: exposure.sunlight,
        }
    }
}
