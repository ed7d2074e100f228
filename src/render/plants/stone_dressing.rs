//! What each stone of a ground cover is given by its place: its lean, its depth and its colour. That is worked out
//! once, when the stone's cell is planted.

use std::ops::Range;

use nalgebra::{Point3, UnitQuaternion, Vector3};

use super::cover::BOULDERS;
use super::ground_colours::{GroundMatch, GroundTints};
use crate::Scene;
use crate::assets::Material;
use crate::render::images::mean_colour;
use crate::render::light::Exposure;
use crate::world::heights::ground::Ground;
use crate::world::light::receivers::instance::PackedSunGrid;
use crate::world::math::mix;
use crate::world::plants::cover::Clump;
use crate::world::plants::pieces::PieceMesh;
use crate::world::plants::stone_pose::{StoneLaying, StonePose};

/// The factor on a stone's colour.
const BRIGHTNESS: Range<f32> = 0.8..1.1;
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
    /// The share of the sun that reaches the stone, but for the shadows of `sun_grid`.
    pub sunlight: f32,
    pub sun_grid: PackedSunGrid,
}

fn top_of(mesh: &PieceMesh) -> f32 {
    mesh.vertices.iter().map(|corner| corner.vertex.position.y).fold(0.0, f32::max)
}

/// How a ground cover's material lays stones of this mesh.
pub(super) fn laying(material: &Material, mesh: &PieceMesh) -> StoneLaying {
    StoneLaying {
        alignment: material.number("slopeAlignment").clamp(0.0, 1.0),
        depth: top_of(mesh) * material.number("sinking").clamp(0.0, 1.0),
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct StoneDressing {
    laying: StoneLaying,
    /// Whether the stones are boulders, and not pebbles.
    pub are_boulders: bool,
    /// The height in the mesh at which `Stone::foot_tint` ends.
    pub foot_height: f32,
    ground_match: Option<GroundMatch>,
}

impl StoneDressing {
    pub fn new(scene: &Scene, material: &Material, mesh: &PieceMesh) -> Self {
        let laying = laying(material, mesh);
        let map = material.texture("stoneMap").expect("the sampler has a default");
        Self {
            laying,
            are_boulders: material.flag(BOULDERS),
            foot_height: laying.depth + top_of(mesh) * FOOT_HEIGHT,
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

    /// `origin` is that of the clump's cell. The stone takes no shadows of single trees, rocks or models yet.
    pub fn dress(&self, clump: &Clump, origin: &Point3<f64>, exposure: Exposure) -> Stone {
        let StonePose { root, width, height, orientation } = self.laying.pose(clump);
        let brightness = mix(BRIGHTNESS.start, BRIGHTNESS.end, clump.chance);
        let ground_tints = self.ground_match.as_ref().map_or(GroundTints::NONE, |ground_match| {
            ground_match.tints(clump.at, clump.root.y as f32, 1.0 - clump.normal.y)
        });
        Stone {
            root: (root - origin).cast(),
            width,
            height,
            orientation,
            tint: ground_tints.whole * (brightness * exposure.sky_factor()),
            foot_tint: ground_tints.foot,
            sunlight: exposure.sunlight,
            sun_grid: PackedSunGrid::UNSHADED,
        }
    }
}
