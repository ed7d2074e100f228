//! The shapes of trunks and branches.

use std::f32::consts::TAU;

use glam::{Vec3, vec2, vec3};

use super::bark::Bark;
use super::mesh::{Level, Mesh, ROOT_DEPTH};
use super::tube::{Ring, Tube};
use crate::noise::{Noise, mix, smoothstep};

/// The flare of the roots shrinks to a third over this many of the trunk's radii.
const FLARE_HEIGHT: f32 = 1.5;
/// How far the flare widens the whole foot, as a share of the radius.
const FLARE: f32 = 0.3;
/// How far the ridges of the roots stand out at the ground, as a share of the radius.
const RIDGES: f32 = 0.45;
/// The heights of a near trunk's lowest rings, in the trunk's radii.
const FOOT_RINGS: [f32; 5] = [0.0, 0.6, 1.4, 2.8, 5.0];
/// A trunk bends to one side and back over about this share of the tree's height.
const BEND_LENGTH: f32 = 0.36;

/// Lengths are shares of the tree's height.
pub struct Trunk {
    pub seed: u64,
    /// Just above the flare of the roots.
    pub radius: f32,
    /// The height at which the trunk would taper to nothing.
    pub height: f32,
    /// How far the trunk strays from the upright.
    pub crookedness: f32,
    /// How often the bark repeats around the trunk.
    pub bark_repeats: usize,
}

/// How finely a trunk is cut into triangles.
pub struct TrunkDetail<'a> {
    pub level: Level,
    pub sides: usize,
    /// The heights of the rings above the foot.
    pub heights: &'a [f32],
}

impl Trunk {
    pub fn centre(&self, height: f32) -> Vec3 {
        let bend = Noise::endless(self.seed, BEND_LENGTH).warp(vec2(height, 0.0), 2);
        let bend = bend * self.crookedness * smoothstep(0.0, 0.3, height);
        vec3(bend.x, height, bend.y)
    }

    pub fn radius_at(&self, height: f32) -> f32 {
        self.radius * (1.0 - height.max(0.0) / self.height).max(0.0).powf(0.75)
    }

    /// `light` gives the share of the light at a height.
    pub fn tube(&self, bark: &Bark, detail: &TrunkDetail, light: impl Fn(f32) -> f32) -> Tube {
        let foot = detail.level.pick(&FOOT_RINGS[..], &[FLARE_HEIGHT], &[]);
        let foot = foot.iter().map(|radii| radii * self.radius);
        let ring = |height: f32| {
            let flare = (-height.max(-0.3 * self.radius) / (FLARE_HEIGHT * self.radius)).exp();
            // Few sides cannot show ridges, and look thinner than their radius.
            let widening = detail.level.pick(1.0 + FLARE * flare, 1.04 + 0.6 * flare, 1.12 + 0.2 * flare);
            Ring {
                centre: self.centre(height),
                radius: self.radius_at(height) * widening,
                ridges: detail.level.pick(RIDGES * flare.powf(1.5), 0.0, 0.0),
                row: 0.0,
                light: light(height),
            }
        };
        let heights = [-ROOT_DEPTH].into_iter().chain(foot).chain(detail.heights.iter().copied());
        let repeats = if detail.sides.is_multiple_of(self.bark_repeats) { self.bark_repeats } else { 1 };
        let mut tube = Tube { rings: heights.map(ring).collect(), sides: detail.sides, repeats };
        bark.lay_along(&mut tube, self.radius * TAU, self.bark_repeats);
        if detail.level != Level::Far {
            // The renderer leaves out the back faces of a closed body. A far trunk is slim enough to count as one.
            let foot = tube.rings[0];
            tube.rings
                .insert(0, Ring { centre: foot.centre - Vec3::Y * self.radius * 0.1, radius: 0.0, ..foot });
        }
        tube
    }

    pub fn add_to(&self, mesh: &mut Mesh, bark: &Bark, detail: &TrunkDetail, light: impl Fn(f32) -> f32) {
        self.tube(bark, detail, light).add_to(mesh, |point| bark.uv(point, detail.level));
    }
}

/// A quadratic Bézier curve with kinks in it, which tapers to a point.
#[derive(Clone, Copy)]
pub struct Branch {
    pub root: Vec3,
    /// The branch leaves its root towards this point.
    pub control: Vec3,
    pub tip: Vec3,
    /// At the root.
    pub radius: f32,
    /// How far the branch strays from its curve, as a share of its length.
    pub crookedness: f32,
}

impl Branch {
    /// The point at a share of the way from the root to the tip.
    pub fn at(&self, along: f32) -> Vec3 {
        let smooth = self.root.lerp(self.control, along).lerp(self.control.lerp(self.tip, along), along);
        // The tip's place seeds the kinks, so that each branch has its own.
        let lane = self.tip.element_sum() * 977.0;
        let kink = [0, 1, 2].map(|axis| Noise::endless(axis, 0.3).at(vec2(along, lane)));
        let freedom = smoothstep(0.0, 0.2, along) * smoothstep(1.0, 0.85, along);
        smooth + Vec3::from(kink) * self.crookedness * self.root.distance(self.tip) * freedom
    }

    pub fn radius_at(&self, along: f32) -> f32 {
        self.radius * mix(1.0, 0.2, along)
    }

    pub fn tube(&self, sides: usize, segments: usize, light: f32) -> Tube {
        let ring = |index: usize| {
            let along = index as f32 / segments as f32;
            let radius = if index < segments { self.radius_at(along) } else { 0.0 };
            Ring { centre: self.at(along), radius, ridges: 0.0, row: 0.0, light }
        };
        Tube { rings: (0..=segments).map(ring).collect(), sides, repeats: 1 }
    }
}
