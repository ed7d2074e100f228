//! A crown made of *clumps* of foliage, as the birch, the pine and the bush have.
//!
//! From afar a clump is one card. Nearby it is a card for each of the sprays that the far card's picture shows.

use glam::{Affine2, Quat, Vec2, Vec3, vec2};

use super::canvas::Canvas;
use super::card::HEXAGON;
use super::mesh::{GOLDEN_ANGLE, Level, Mesh, Vertex};
use super::sprite::Region;
use crate::noise::{mix, smoothstep};
use crate::random::Random;

/// The middles of a clump's sprays in the unit square of its picture, from the back to the front.
const SPRAYS: [Vec2; 8] = [
    vec2(0.47, 0.82),
    vec2(0.17, 0.67),
    vec2(0.82, 0.69),
    vec2(0.19, 0.32),
    vec2(0.82, 0.35),
    vec2(0.52, 0.18),
    vec2(0.6, 0.55),
    vec2(0.38, 0.47),
];
/// How many of `SPRAYS`, from the first, hang under the others.
const LOW_SPRAYS: usize = 3;
/// The size of a spray, as a share of its clump's.
const SPRAY_SHARE: f32 = 0.42;
/// The middles of the cards that make up a clump at the middle level.
const THIRDS: [Vec2; 3] = [vec2(0.5, 0.69), vec2(0.31, 0.39), vec2(0.69, 0.39)];
/// The size of those cards, as a share of their clump's.
const THIRD_SHARE: f32 = 0.62;
/// How far a card's flaps are folded back, as a share of its width. More would show the creases as straight edges.
const FOLD: f32 = 0.07;
/// How far the parts of a clump lie before and behind its far card, as a share of its width.
const DEPTH: f32 = 0.2;

/// The pictures of one kind of foliage.
#[derive(Clone, Copy)]
pub struct Foliage {
    pub spray: Region,
    /// For the sprays that hang under the others of their clump.
    pub low_spray: Region,
    pub clump: Region,
}

pub struct Clump {
    pub seed: u64,
    pub centre: Vec3,
    /// The direction that the clump shows its face to. It is not upright.
    pub facing: Vec3,
    /// The width and the height.
    pub size: Vec2,
    pub foliage: Foliage,
}

/// The ellipsoid that a crown is lit as.
pub struct Crown {
    pub centre: Vec3,
    pub radii: Vec3,
    pub atlas_size: [usize; 2],
}

/// One card's place in the tree.
struct Placement {
    centre: Vec3,
    facing: Vec3,
    /// The turn about `facing`, in radians.
    roll: f32,
    size: Vec2,
}

impl Placement {
    /// The place of a point of the picture, pushed forward by a share of the width.
    fn at(&self, point: Vec2, forward: f32) -> Vec3 {
        let right = Quat::from_axis_angle(self.facing, self.roll) * Vec3::Y.cross(self.facing).normalize();
        let down = right.cross(self.facing);
        let offset = (point - 0.5) * self.size;
        self.centre + right * offset.x + down * offset.y + self.facing * forward * self.size.x
    }
}

impl Clump {
    fn cards(&self, level: Level) -> Vec<Placement> {
        let mut random = Random::new(self.seed);
        let whole =
            Placement { centre: self.centre, facing: self.facing, roll: random.spread(0.3), size: self.size };
        if level == Level::Far {
            return vec![whole];
        }
        let part = |&middle: &Vec2| {
            let centre = whole.at(middle, random.spread(DEPTH * level.pick(1.0, 0.6, 0.0)));
            let swing = Quat::from_rotation_y(random.spread(level.pick(0.9, 0.7, 0.0)));
            Placement {
                centre,
                facing: (swing * self.facing + random.offset(level.pick(0.5, 0.3, 0.0))).normalize(),
                roll: random.spread(0.35),
                size: self.size * level.pick(SPRAY_SHARE, THIRD_SHARE, 1.0) * random.range(0.9, 1.15),
            }
        };
        level.pick(&SPRAYS[..], &THIRDS, &[]).iter().map(part).collect()
    }

    /// Where the twigs that carry the near cards end.
    pub fn spray_centres(&self) -> Vec<Vec3> {
        self.cards(Level::Near).iter().map(|card| card.centre).collect()
    }
}

impl Crown {
    /// The share of the light that reaches a place. It is least inside the crown, and under it.
    pub fn light(&self, position: Vec3) -> f32 {
        let within = (position - self.centre) / self.radii;
        mix(0.58, 1.0, smoothstep(0.1, 1.1, within.length() * 0.8 + within.y * 0.45))
    }

    pub fn add_clump(&self, mesh: &mut Mesh, clump: &Clump, level: Level) {
        let mut random = Random::new(clump.seed + 1);
        for (number, placement) in clump.cards(level).iter().enumerate() {
            let region = match level {
                Level::Near if number < LOW_SPRAYS => clump.foliage.low_spray,
                Level::Near => clump.foliage.spray,
                Level::Middle | Level::Far => clump.foliage.clump,
            };
            let is_mirrored = level != Level::Far && random.unit() < 0.5;
            let tilt = random.offset(level.pick(0.3, 0.15, 0.0));
            HEXAGON.add_to(mesh, |index, point| {
                let position = placement.at(point, FOLD * if index % 2 == 1 { 0.5 } else { -0.5 });
                // Light models the crown as a whole, and each clump within it.
                let from_crown = ((position - self.centre) / self.radii).normalize();
                let from_clump = (position - clump.centre) / clump.size.x;
                let normal = (from_crown + from_clump * 1.0 + tilt + Vec3::Y * 0.45).normalize();
                let pictured = if is_mirrored { vec2(1.0 - point.x, point.y) } else { point };
                let light = self.light(position) * (0.92 + from_clump.y * 0.3).min(1.0);
                Vertex { position, normal, uv: region.uv_in(pictured, self.atlas_size), light }
            });
        }
    }
}

/// A place in the unit square for each of `count` twigs. They fill an oval with uneven lobes, from its rim inward.
pub fn twig_places(random: &mut Random, count: usize) -> Vec<Vec2> {
    let phase = random.angle();
    let place = |index: usize| {
        let angle = index as f32 * GOLDEN_ANGLE + random.spread(0.2);
        let lobes = 0.92 + 0.19 * (angle * 5.0 + phase).sin();
        let reach = (1.0 - index as f32 / count as f32).sqrt() * lobes * random.range(0.88, 1.12);
        Vec2::from_angle(angle) * reach * 0.5 + 0.5
    };
    (0..count).map(place).collect()
}

/// Fills a canvas of `size` texels with a clump, from a function that paints a spray of `spray_size`.
pub fn paint_clump(canvas: &mut Canvas, size: Vec2, spray_size: Vec2, paint_spray: impl Fn(&mut Canvas)) {
    for middle in SPRAYS {
        let scale = size / spray_size * SPRAY_SHARE * canvas.random.range(0.72, 1.02);
        let placed = Affine2::from_scale_angle_translation(scale, canvas.random.spread(0.3), middle * size);
        canvas.transform = placed * Affine2::from_translation(-spray_size / 2.0);
        canvas.light = mix(1.4, 0.5, middle.y) * canvas.random.range(0.75, 1.25);
        paint_spray(canvas);
    }
}
