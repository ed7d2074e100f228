//! Triangle meshes and their Wavefront OBJ form.

use std::f32::consts::TAU;

use glam::{Quat, Vec2, Vec3, vec2};

/// Trunks reach this far below the origin, so that they meet sloping ground.
pub const ROOT_DEPTH: f32 = 0.03;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// From the atlas's top left corner.
    pub uv: Vec2,
}

#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[usize; 3]>,
}

/// The level unit vector at an angle about the y axis.
pub fn outward(angle: f32) -> Vec3 {
    Vec3::new(angle.cos(), 0.0, angle.sin())
}

impl Mesh {
    /// Adds a polygon as a fan about its first vertex.
    pub fn fan(&mut self, vertices: impl IntoIterator<Item = Vertex>) {
        let first = self.vertices.len();
        self.vertices.extend(vertices);
        self.triangles.extend((first + 2..self.vertices.len()).map(|last| [first, last - 1, last]));
    }

    /// Adds a tube through (centre, radius) rings; a last radius of 0 closes it. `uv` maps a point, whose
    /// x runs around the tube and whose y runs from 1 at its start to 0 at its end, into the atlas.
    pub fn tube(&mut self, rings: &[(Vec3, f32)], sides: usize, uv: impl Fn(Vec2) -> Vec2) {
        let length: f32 = rings.windows(2).map(|pair| pair[0].0.distance(pair[1].0)).sum();
        let (mut travelled, mut frame) = (0.0, Quat::IDENTITY);
        for (ring, &(centre, radius)) in rings.iter().enumerate() {
            let (before, after) = (rings[ring.saturating_sub(1)].0, rings[(ring + 1).min(rings.len() - 1)].0);
            let axis =
                ((centre - before).normalize_or_zero() + (after - centre).normalize_or_zero()).normalize();
            frame = Quat::from_rotation_arc(frame * Vec3::Y, axis) * frame;
            travelled += centre.distance(before);
            for side in 0..=sides {
                let around = side as f32 / sides as f32;
                let radial = frame * outward(-around * TAU);
                let here = self.vertices.len();
                self.vertices.push(Vertex {
                    position: centre + radial * radius,
                    normal: if radius > 0.0 { radial } else { (radial + axis).normalize() },
                    uv: uv(vec2(around, 1.0 - travelled / length)),
                });
                if ring > 0 && side > 0 {
                    let below = here - sides - 1;
                    self.triangles.push([below - 1, below, here]);
                    self.triangles.extend((radius > 0.0).then_some([below - 1, here, here - 1]));
                }
            }
        }
    }

    /// Stretches what is above ground to a height of exactly 1.
    pub fn with_unit_height(mut self) -> Self {
        let top = self.vertices.iter().map(|vertex| vertex.position.y).fold(0.0, f32::max);
        for vertex in self.vertices.iter_mut().filter(|vertex| vertex.position.y > 0.0) {
            vertex.position.y /= top;
        }
        self
    }

    pub fn to_obj(&self) -> String {
        let vertices = self.vertices.iter().map(|&Vertex { position: p, normal: n, uv }| {
            // OBJ measures v from the image's bottom.
            let (u, v) = (uv.x, 1.0 - uv.y);
            format!(
                "v {:.4} {:.4} {:.4}\nvt {u:.4} {v:.4}\nvn {:.3} {:.3} {:.3}\n",
                p.x, p.y, p.z, n.x, n.y, n.z
            )
        });
        let faces = self.triangles.iter().map(|triangle| {
            format!("f {}\n", triangle.map(|index| format!("{0}/{0}/{0}", index + 1)).join(" "))
        });
        vertices.chain(faces).collect()
    }
}
