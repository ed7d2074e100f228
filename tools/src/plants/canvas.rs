//! Paints twigs, needles and leaves into a card's picture, at any place and scale.
//!
//! Each kind of tree has one function that paints a *spray*, a branchlet of about a metre. It fills a near card by
//! itself. Painted several times at a smaller scale, it makes the picture of a whole bough for the far cards.

use glam::{Affine2, Vec2, Vec3};

use super::card::Card;
use super::sprite::{Region, Sprite};
use crate::noise::mix;
use crate::random::Random;
use crate::stroke::{Curve, blade, leaf};

/// Nothing is painted within this many texels of the card's outline, which would cut it off in a straight line.
const CLEARANCE: f32 = 3.0;
/// The least half width of a stroke, in texels. A thinner one would fall to the alpha test.
const THINNEST: f32 = 0.55;

/// Lengths are in the spray's own units.
pub struct Needles {
    pub length: f32,
    pub half_width: f32,
    /// The distance between two needles along a shoot.
    pub spacing: f32,
    /// The widest angle between a needle and its shoot, in radians.
    pub spread: f32,
    /// The colour at the root of a shoot.
    pub old: Vec3,
    /// The colour at the tip of a shoot.
    pub fresh: Vec3,
}

pub struct Canvas {
    pub sprite: Sprite,
    pub random: Random,
    /// From the spray's own units to texels.
    pub transform: Affine2,
    /// A factor on every colour.
    pub light: f32,
    size: Vec2,
    card: &'static Card,
}

impl Canvas {
    /// At first, the spray's units are texels.
    pub fn new(region: Region, card: &'static Card, seed: u64) -> Self {
        Self {
            sprite: Sprite::new(region),
            random: Random::new(seed),
            transform: Affine2::IDENTITY,
            light: 1.0,
            size: region.extent(),
            card,
        }
    }

    fn scale(&self) -> f32 {
        self.transform.matrix2.determinant().abs().sqrt()
    }

    /// Whether all within `reach` of a point lies on the card.
    pub fn holds(&self, point: Vec2, reach: f32) -> bool {
        let depth = self.card.depth_of(self.transform.transform_point2(point) / self.size);
        depth * self.size.min_element() > reach * self.scale() + CLEARANCE
    }

    pub fn stroke(&mut self, curve: Curve, half_width: impl Fn(f32) -> f32, root: Vec3, tip: Vec3) {
        let scale = self.scale();
        let place = |point: Vec2| self.transform.transform_point2(point);
        let curve = Curve(place(curve.0), place(curve.1), place(curve.2));
        self.sprite.stroke(curve, |along| half_width(along) * scale, root * self.light, tip * self.light);
    }

    /// Darkens what has been painted around a point, as the shadow of what is painted there next.
    pub fn shadow(&mut self, centre: Vec2, radius: f32, strength: f32) {
        self.sprite.darken(self.transform.transform_point2(centre), radius * self.scale(), strength);
    }

    /// Paints a twig, unless it would leave the card.
    pub fn twig(&mut self, curve: Curve, half_width: f32, colour: Vec3) {
        if self.holds(curve.2, 0.0) && self.holds(curve.at(0.5), 0.0) {
            self.stroke(curve, |along| half_width * mix(1.0, 0.45, along), colour, colour);
        }
    }

    /// Paints a shoot with needles all around it, over its own shadow. One that would leave the card is left out.
    pub fn shoot(&mut self, curve: Curve, needles: &Needles, light: f32) {
        if !self.holds(curve.2, needles.length * 0.7) || !self.holds(curve.at(0.4), needles.length * 0.5) {
            return;
        }
        let shadows = (curve.length() / needles.length).ceil();
        for index in 0..shadows as usize {
            self.shadow(curve.at((index as f32 + 0.8) / shadows), needles.length * 1.6, 0.26);
        }
        let stem = needles.old * light * 0.55;
        self.stroke(curve, blade(needles.length * 0.2), stem, stem);

        // At a small scale, fewer and wider needles cover as much.
        let widening = (THINNEST / (needles.half_width * self.scale())).max(1.0);
        let count = (curve.length() / (needles.spacing * widening)).ceil();
        for index in 0..count as usize {
            let along = 1.0 - index as f32 / count;
            // Most needles stand out to the sides, like the teeth of a comb. Every third lies over the stem.
            let turn = match index % 3 {
                0 => self.random.spread(0.45),
                1 => self.random.range(0.7, 1.0),
                _ => -self.random.range(0.7, 1.0),
            } * needles.spread;
            let length = needles.length * self.random.range(0.75, 1.1) * mix(1.0, 0.8, along.powi(4));
            let reach = Vec2::from_angle(turn).rotate(curve.heading(along)) * length;
            let colour =
                needles.old.lerp(needles.fresh, along * along) * light * self.random.range(0.65, 1.4);
            let needle = Curve::bent(curve.at(along), reach, 0.0);
            self.stroke(needle, blade(needles.half_width * widening), colour * 0.6, colour * 1.4);
        }
    }

    /// Paints a leaf from its stalk over `reach`, over its own shadow. One that would leave the card is left out.
    pub fn leaf(&mut self, stalk: Vec2, reach: Vec2, half_width: f32, colour: Vec3) {
        let length = reach.length();
        if !self.holds(stalk + reach * 0.5, length * 0.42) {
            return;
        }
        self.shadow(stalk + reach * 0.5 + Vec2::Y * length * 0.25, length * 0.85, 0.4);
        let midrib = Curve::bent(stalk, reach, self.random.spread(0.15));
        // A leaf is folded along its midrib, so one half catches more light than the other.
        let fold = self.random.spread(0.22);
        let place = |point: Vec2| self.transform.transform_point2(point);
        let placed = Curve(place(midrib.0), place(midrib.1), place(midrib.2));
        let lit = colour * self.light;
        self.sprite.stroke_with(placed, leaf(half_width * self.scale()), |along, across| {
            let veins = ((along * 5.0 - across.abs() * 1.3).fract().abs() - 0.5).abs() * 0.25;
            lit * (0.82 + 0.2 * along + veins + fold * across.signum())
        });
    }
}
