//! A round surface through a row of rings: a trunk, a branch or a cactus's arm.

use std::f32::consts::TAU;

use glam::{Quat, Vec2, Vec3, vec2};

use super::mesh::{Mesh, Vertex, outward};

#[derive(Clone, Copy)]
pub struct Ring {
    pub centre: Vec3,
    /// A radius of 0 closes the tube.
    pub radius: f32,
    /// How far the ridges of the roots stand out, as a share of the radius.
    pub ridges: f32,
    /// The ring's place down the texture, from 0 to 1.
    pub row: f32,
    /// See `Vertex::light`.
    pub light: f32,
}

pub struct Tube {
    pub rings: Vec<Ring>,
    pub sides: usize,
    /// How often the texture repeats around the tube. It divides `sides`.
    pub repeats: usize,
}

/// Five uneven ridges around a trunk, from 0 between them to 1 on their backs.
fn ridge(angle: f32) -> f32 {
    let wave = 0.5 + 0.5 * (5.0 * angle + 0.9 * (2.0 * angle).sin()).cos();
    wave.powf(0.7) * (0.8 + 0.2 * (3.0 * angle).sin())
}

impl Tube {
    /// The corners of each ring, counter-clockwise about the tube's direction.
    pub fn corners(&self) -> Vec<Vec<Vec3>> {
        let mut frame = Quat::IDENTITY;
        let mut corners = Vec::new();
        for (index, ring) in self.rings.iter().enumerate() {
            // Turning the last ring's frame by the least angle keeps the tube from twisting.
            frame = Quat::from_rotation_arc((frame * Vec3::Y).normalize(), self.direction(index)) * frame;
            let corner = |side: usize| {
                let angle = side as f32 / self.sides as f32 * TAU;
                ring.centre + frame * outward(-angle) * ring.radius * (1.0 + ring.ridges * ridge(angle))
            };
            corners.push((0..self.sides).map(corner).collect());
        }
        corners
    }

    fn direction(&self, index: usize) -> Vec3 {
        let before = self.rings[index.saturating_sub(1)].centre;
        let here = self.rings[index].centre;
        let after = self.rings[(index + 1).min(self.rings.len() - 1)].centre;
        ((here - before).normalize_or_zero() + (after - here).normalize_or_zero()).normalize()
    }

    /// `uv` takes a point of the texture's unit square into the atlas.
    pub fn add_to(&self, mesh: &mut Mesh, uv: impl Fn(Vec2) -> Vec2) {
        self.add_with_corners(mesh, &self.corners(), uv);
    }

    /// Like `add_to`, for `corners` that have been moved since `Tube::corners` gave them.
    pub fn add_with_corners(&self, mesh: &mut Mesh, corners: &[Vec<Vec3>], uv: impl Fn(Vec2) -> Vec2) {
        let last = self.rings.len() - 1;
        let corner = |ring: usize, side: usize| corners[ring.min(last)][side % self.sides];
        let normal = |ring: usize, side: usize| {
            // A closed end has no way around, and borrows that of the ring next to it.
            let open = if self.rings[ring].radius > 0.0 {
                ring
            } else if ring == 0 {
                1
            } else {
                ring - 1
            };
            let around = corner(open, side + 1) - corner(open, side + self.sides - 1);
            let along = corner(ring + 1, side) - corner(ring.saturating_sub(1), side);
            around.cross(along).normalize()
        };
        let sides_a_repeat = self.sides / self.repeats;
        for repeat in 0..self.repeats {
            let vertex = |ring: usize, step: usize| Vertex {
                position: corner(ring, repeat * sides_a_repeat + step),
                normal: normal(ring, repeat * sides_a_repeat + step),
                uv: uv(vec2(step as f32 / sides_a_repeat as f32, self.rings[ring].row)),
                light: self.rings[ring].light,
            };
            let row = |ring: usize| (0..=sides_a_repeat).map(|step| vertex(ring, step)).collect();
            mesh.add_rows(&(0..=last).map(row).collect::<Vec<_>>());
        }
    }
}
