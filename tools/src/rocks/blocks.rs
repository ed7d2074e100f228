//! The outcrop's shape: chipped blocks that share three sets of joints, and step up to a crest.

use std::ops::Range;

use glam::{EulerRot, Quat, Vec2, Vec3, vec2, vec3};

use crate::random::Random;

/// The rock lies within this distance of the origin along each axis.
pub const REACH: Vec3 = vec3(4.0, 1.5, 2.8);
/// The seed of the blocks' sizes, turns and chips.
const SEED: u64 = 5;
/// The half axes of the ellipse in which the blocks' middles lie.
const PLAN: Vec2 = vec2(2.7, 1.45);
/// The number of blocks.
const BLOCKS: usize = 24;
/// Turning by this angle again and again spreads the blocks evenly.
const GOLDEN_ANGLE: f32 = 2.399_963;
/// The height of the blocks' tops at the rim. They rise to 1 in the middle.
const RIM_HEIGHT: f32 = 0.0;
/// How far a block's top may lie below that rise, as a share of its height. More gives a more ragged crest.
const RAGGEDNESS: f32 = 0.7;
/// A block's half length, along the strike of the beds.
const HALF_LENGTHS: Range<f32> = 0.3..0.95;
/// A block's half width.
const HALF_WIDTHS: Range<f32> = 0.2..0.55;
/// The angle by which the beds dip, in radians.
const DIP: f32 = 0.26;
/// The angle by which the beds rise along their strike, in radians.
const PLUNGE: f32 = 0.12;
/// How far each block is turned from the joints that all share, in radians.
const DISORDER: f32 = 0.1;
/// How far each face is tilted from square, as a tangent.
const SKEW: f32 = 0.2;
/// How far a block's sides spread towards its foot, as a tangent.
const BATTER: f32 = 0.22;
/// How much is broken off each upper corner of a block.
const CORNER_CHIPS: Range<f32> = 0.02..0.17;
/// How much is broken off each edge of a block. Below 0, the edge stays sharp.
const EDGE_CHIPS: Range<f32> = -0.1..0.08;
/// The half axes of the ellipsoid that fills the gaps between the blocks.
const CORE: Vec3 = vec3(2.8, 0.4, 1.55);
/// How far the rock reaches below the ground. Where the ground falls away, this root shows in place of a gap.
const ROOT_DEPTH: f32 = 0.7;
/// The root narrows to this share of the plan.
const ROOT_TIP: f32 = 0.4;
/// The root has narrowed to the whole plan at this depth.
const ROOT_SHOULDER: f32 = 0.35;

struct Plane {
    normal: Vec3,
    /// From the origin, along the normal.
    offset: f32,
}

/// A convex block with no underside.
struct Block {
    faces: Vec<Plane>,
    /// How the block's colour differs from the others', from -1 to 1.
    tone: f32,
}

impl Block {
    /// `top` is the middle of the upper face.
    fn new(top: Vec3, random: &mut Random) -> Self {
        let half_length = random.range(HALF_LENGTHS.start, HALF_LENGTHS.end);
        let half_width = random.range(HALF_WIDTHS.start, HALF_WIDTHS.end);
        let turn = Quat::from_euler(EulerRot::XZY, DIP, PLUNGE, 0.0)
            * Quat::from_scaled_axis(random.offset(DISORDER));
        let mut faces = Vec::new();
        // Each direction from the block's middle names a face, an edge or a corner, and a plane cuts there.
        for y in [0.0, 1.0] {
            for x in [-1.0, 0.0, 1.0] {
                for z in [-1.0, 0.0, 1.0] {
                    let direction = vec3(x, y, z);
                    let chip = match direction.length_squared() as u8 {
                        0 => continue,
                        1 => 0.0,
                        2 => random.range(EDGE_CHIPS.start, EDGE_CHIPS.end),
                        _ => random.range(CORNER_CHIPS.start, CORNER_CHIPS.end),
                    };
                    let normal = turn * (direction + random.offset(SKEW) + Vec3::Y * BATTER).normalize();
                    let point = top + turn * vec3(x * half_length, 0.0, z * half_width);
                    faces.push(Plane { normal, offset: normal.dot(point) - chip });
                }
            }
        }
        Self { faces, tone: random.spread(1.0) }
    }

    fn distance(&self, point: Vec3) -> f32 {
        self.faces.iter().map(|face| face.normal.dot(point) - face.offset).fold(f32::MIN, f32::max)
    }
}

pub struct Bedrock {
    blocks: Vec<Block>,
}

impl Bedrock {
    pub fn new() -> Self {
        let mut random = Random::new(SEED);
        let block = |number: usize| {
            let outwards = (number as f32 / (BLOCKS - 1) as f32).sqrt();
            let place = Vec2::from_angle(number as f32 * GOLDEN_ANGLE) * outwards * PLAN;
            let rise = (1.0 - outwards * outwards) * (1.0 - RAGGEDNESS * random.unit() * outwards.sqrt());
            Block::new(vec3(place.x, RIM_HEIGHT + (1.0 - RIM_HEIGHT) * rise, place.y), &mut random)
        };
        Self { blocks: (0..BLOCKS).map(block).collect() }
    }

    /// About how far `point` is from the surface. It is negative inside the rock.
    pub fn distance(&self, point: Vec3) -> f32 {
        // Below the ground the core runs straight down.
        let core = ((point.with_y(point.y.max(0.0)) / CORE).length() - 1.0) * CORE.y;
        let mass = self.blocks.iter().map(|block| block.distance(point)).fold(core, f32::min);
        let narrowing = (1.0 - ROOT_TIP) / (ROOT_DEPTH - ROOT_SHOULDER);
        let root = (vec2(point.x, point.z) / PLAN).length() - ROOT_TIP - narrowing * (point.y + ROOT_DEPTH);
        mass.max(root).max(-point.y - ROOT_DEPTH)
    }

    /// The `Block::tone` of the block that is nearest to `point`.
    pub fn tone(&self, point: Vec3) -> f32 {
        let nearest = self.blocks.iter().min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)));
        nearest.map_or(0.0, |block| block.tone)
    }
}
