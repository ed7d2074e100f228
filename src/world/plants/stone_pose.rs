//! How a stone of ground cover lies at its place: its height, its turn, its lean and its depth.

use std::f32::consts::TAU;
use std::ops::Range;

use nalgebra::{Point3, UnitQuaternion, Vector3};

use super::cover::Clump;
use super::tree_bvh::orientation;
use crate::world::math::mix;

/// The factor on the height of a stone's mesh, as a share of the factor on its width.
const HEIGHTS: Range<f32> = 0.5..0.9;
/// A stone makes this many turns over the range of `Clump::chance`, so that its turn does not follow its brightness.
const TURNS: f32 = 9.0;

#[derive(Clone, Copy)]
pub(crate) struct StonePose {
    /// The world point at which the mesh's origin lies.
    pub root: Point3<f64>,
    pub width: f32,
    pub height: f32,
    pub orientation: UnitQuaternion<f32>,
}

/// How all stones of one ground cover are laid.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct StoneLaying {
    /// How far stones lean from upright towards the ground's normal, from 0 to 1.
    pub alignment: f32,
    /// The height in the mesh at which the ground meets it.
    pub depth: f32,
}

impl StoneLaying {
    /// The most that `StonePose::height` can be for a stone of this size.
    pub fn greatest_height(size: f32) -> f32 {
        size * HEIGHTS.end
    }

    pub fn pose(&self, clump: &Clump) -> StonePose {
        let leaning = Vector3::y().lerp(&clump.normal, self.alignment);
        // A tilted terrain may overhang.
        let up = if leaning.y > 0.0 { leaning.normalize() } else { Vector3::y() };
        let height = clump.size * mix(HEIGHTS.start, HEIGHTS.end, clump.patch);
        StonePose {
            root: clump.root - (up * (height * self.depth)).cast(),
            width: clump.size,
            height,
            orientation: orientation(clump.chance * TAU * TURNS, up),
        }
    }
}
