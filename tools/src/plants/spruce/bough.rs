//! One bough of a spruce. From afar it is a single card, folded like a tent. Nearby it is a branch with a card for each
//! of the sprays that the far card's picture shows.

use glam::{Quat, Vec2, Vec3, vec2};

use super::atlas::{ATLAS_SIZE, BARK, BOUGH, SPRAY};
use super::spray::SPRAY_WIDTH;
use crate::noise::{mix, smoothstep};
use crate::plants::card::{BENT_KITE, Card, FOLDED_KITE};
use crate::plants::mesh::{Level, Mesh, Vertex};
use crate::plants::wood::Branch;
use crate::random::Random;

/// The bough's needles start at this share of its reach.
const BARE_SHARE: f32 = 0.2;
/// How far the middle of a bough sags below the line from its root to its tip, as a share of its reach.
const SAG: f32 = 0.06;
/// A bough with less reach is a single card at every level.
const LEAST_REACH_FOR_SPRAYS: f32 = 0.075;
/// A bough with less reach is too high up for its branch, or the bend of its sprays, to show.
const LEAST_REACH_FOR_DETAIL: f32 = 0.145;

/// Where a spray lies in the unit square of the bough's picture.
#[derive(Clone, Copy)]
pub struct Spray {
    pub root: Vec2,
    pub tip: Vec2,
}

/// From the tip of the bough inward, which is the order that they are painted in.
pub const SPRAYS: [Spray; 9] = [
    Spray { root: vec2(0.5, 0.62), tip: vec2(0.5, 1.0) },
    Spray { root: vec2(0.48, 0.53), tip: vec2(0.27, 0.84) },
    Spray { root: vec2(0.52, 0.51), tip: vec2(0.75, 0.82) },
    Spray { root: vec2(0.37, 0.42), tip: vec2(0.07, 0.68) },
    Spray { root: vec2(0.63, 0.39), tip: vec2(0.95, 0.65) },
    Spray { root: vec2(0.5, 0.31), tip: vec2(0.48, 0.72) },
    Spray { root: vec2(0.49, 0.2), tip: vec2(0.2, 0.54) },
    Spray { root: vec2(0.51, 0.18), tip: vec2(0.78, 0.52) },
    Spray { root: vec2(0.5, 0.02), tip: vec2(0.5, 0.44) },
];

pub struct Bough {
    pub seed: u64,
    /// Whether the bough hardly reaches out of the core. From afar, the core stands in for it.
    pub is_short: bool,
    /// On the trunk's axis.
    pub root: Vec3,
    /// The level direction in which the bough grows.
    pub out: Vec3,
    /// The level distance from the root to the tip.
    pub reach: f32,
    /// How far the tip hangs below the root.
    pub fall: f32,
    /// The width of the bough, were it spread flat.
    pub width: f32,
    /// The angle by which the left half hangs below the level, in radians.
    pub left_hang: f32,
    /// The same angle for the right half.
    pub right_hang: f32,
}

impl Bough {
    /// The place in the tree of a point of the bough's picture.
    fn at(&self, point: Vec2) -> Vec3 {
        let along = mix(BARE_SHARE, 1.0, point.y);
        let fall = self.fall * point.y + SAG * self.reach * 4.0 * point.y * (1.0 - point.y);
        let across = (point.x - 0.5) * self.width;
        let hang = if across < 0.0 { self.left_hang } else { self.right_hang };
        let wing = Vec3::Y.cross(self.out) * across * hang.cos() - Vec3::Y * across.abs() * hang.sin();
        self.root + self.out * along * self.reach - Vec3::Y * fall + wing
    }

    /// Normals face out of the crown. They face up at the tip and down near the trunk, which shades the crown's depths.
    fn normal(&self, position: Vec3) -> Vec3 {
        let from_axis = (position - self.root).with_y(0.0);
        let exposure = smoothstep(0.1, 0.9, from_axis.length() / self.reach);
        (from_axis.normalize_or(self.out) + Vec3::Y * mix(-0.2, 1.45, exposure)).normalize()
    }

    pub fn add_to(&self, mesh: &mut Mesh, level: Level) {
        if self.is_short && level == Level::Far {
            return;
        }
        let is_detailed = self.reach >= LEAST_REACH_FOR_DETAIL;
        if level != Level::Near || self.reach < LEAST_REACH_FOR_SPRAYS {
            let card = if is_detailed && level == Level::Middle { BENT_KITE } else { FOLDED_KITE };
            card.add_to(mesh, |_, point| {
                let position = self.at(point);
                Vertex {
                    position,
                    normal: self.normal(position),
                    uv: BOUGH.uv_in(point, ATLAS_SIZE),
                    light: 1.0,
                }
            });
            return;
        }
        let mut random = Random::new(self.seed);
        for spray in SPRAYS {
            self.add_spray(mesh, &mut random, spray, if is_detailed { &BENT_KITE } else { &FOLDED_KITE });
        }
        if is_detailed {
            let below = Vec3::NEG_Y * 0.015 * self.reach;
            let branch = Branch {
                root: self.root + below * 3.0,
                control: self.at(vec2(0.5, 0.3)) + below * 3.0,
                tip: self.at(vec2(0.5, 0.75)) + below,
                radius: self.reach * 0.009,
                crookedness: 0.025,
            };
            BARK.add_branch(mesh, branch.tube(4, 3, 1.0), 0.5..0.25);
        }
    }

    fn add_spray(&self, mesh: &mut Mesh, random: &mut Random, spray: Spray, card: &Card) {
        let root = self.at(spray.root) + Vec3::Y * random.spread(0.01) * self.reach;
        let tip = self.at(spray.tip + vec2(random.spread(0.04), random.spread(0.03)));
        let run = tip + Vec3::Y * random.spread(0.05) * self.reach - root;
        let length = run.length();
        // The spray lies in its half of the tent, but for a roll about its own axis.
        let middle = spray.root.midpoint(spray.tip);
        let step = (spray.tip - spray.root).perp() * 0.2;
        let right = (self.at(middle - step) - self.at(middle + step)).reject_from(run).normalize();
        let right = Quat::from_axis_angle(run / length, random.spread(0.5)) * right;
        let up = run.cross(right) / length;
        let fold = random.range(0.2, 0.55);
        let arch = random.range(0.02, 0.12);
        let is_mirrored = random.unit() < 0.5;
        let tilt = random.offset(0.25);
        card.add_to(mesh, |_, point| {
            let across = (point.x - 0.5) * SPRAY_WIDTH;
            let rise = arch * 4.0 * point.y * (1.0 - point.y) - across.abs() * fold.sin();
            let position = root + run * point.y + (right * across * fold.cos() + up * rise) * length;
            let pictured = if is_mirrored { vec2(1.0 - point.x, point.y) } else { point };
            let normal = (self.normal(position) + tilt).normalize();
            Vertex { position, normal, uv: SPRAY.uv_in(pictured, ATLAS_SIZE), light: 1.0 }
        });
    }
}
