//! The opaque heart of a dense crown. It stands in for the inner cards, and hides those on the far side.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2};

use super::mesh::{Mesh, Vertex, outward};
use crate::random::Random;

/// The slope of the normal at a corner that stands out.
const BULGE_RISE: f32 = 1.1;
/// The slope of the normal at a corner that stands in.
const HOLLOW_RISE: f32 = -0.5;
/// The slope of the normal at the bottom of a core.
const UNDERSIDE_RISE: f32 = -8.0;

/// One level cut through a core.
#[derive(Clone, Copy)]
pub struct Section {
    pub height: f32,
    /// The first and the last section have a radius of 0.
    pub radius: f32,
}

pub struct Core<'a> {
    /// From the bottom up.
    pub sections: &'a [Section],
    /// An even number.
    pub sides: usize,
    /// How far the corners stand out and in, as a share of the radius.
    pub roughness: f32,
}

impl Core<'_> {
    /// Each face shows the whole of one picture, upright, and mirrored against its neighbours. `uv` takes a point of
    /// that picture's unit square into the atlas.
    pub fn add_to(&self, mesh: &mut Mesh, random: &mut Random, uv: impl Fn(Vec2) -> Vec2) {
        let rings: Vec<_> = (0..self.sections.len()).map(|index| self.ring(index, random)).collect();
        for (band, pair) in rings.windows(2).enumerate() {
            let row = |ring: &[Vertex], down: f32| -> Vec<Vertex> {
                let vertex = |side: usize| Vertex {
                    uv: uv(vec2(((side + band) % 2) as f32, down)),
                    ..ring[side % self.sides]
                };
                (0..=self.sides).map(vertex).collect()
            };
            mesh.add_rows(&[row(&pair[0], 1.0), row(&pair[1], 0.0)]);
        }
    }

    /// The corners of a section, which stand out and in by turns.
    fn ring(&self, index: usize, random: &mut Random) -> Vec<Vertex> {
        let section = self.sections[index];
        let corner = |side: usize| {
            let out = outward(-(side as f32 + random.spread(0.25)) / self.sides as f32 * TAU);
            let stands_out = (side + index).is_multiple_of(2);
            let bulge = self.roughness
                * random.range(0.5, 1.0)
                * section.radius
                * if stands_out { 1.0 } else { -1.0 };
            // Hollows and the underside face down, which keeps them dark on the sunny side too.
            let rise = match index {
                0 => UNDERSIDE_RISE,
                _ if stands_out && index > 1 => BULGE_RISE,
                _ => HOLLOW_RISE,
            };
            Vertex {
                // A corner that stands out also hangs down, as a bough does.
                position: out * (section.radius + bulge) + Vec3::Y * (section.height - bulge),
                normal: (out + Vec3::Y * rise).normalize(),
                uv: Vec2::ZERO,
                light: 1.0,
            }
        };
        (0..self.sides).map(corner).collect()
    }
}
