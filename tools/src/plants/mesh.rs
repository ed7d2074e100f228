//! Triangle meshes, and the levels of detail that each tree is made at.

use glam::{Vec2, Vec3};

/// Trunks reach this far below the origin, so that they meet sloping ground.
pub const ROOT_DEPTH: f32 = 0.03;
/// Turning by this angle again and again spreads branches evenly around a trunk.
pub const GOLDEN_ANGLE: f32 = 2.399_963;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Level {
    Near,
    Middle,
    Far,
}

impl Level {
    /// In the order of a file's `_LOD0`, `_LOD1` and `_LOD2`.
    pub const ALL: [Self; 3] = [Self::Near, Self::Middle, Self::Far];

    pub fn pick<T>(self, near: T, middle: T, far: T) -> T {
        match self {
            Self::Near => near,
            Self::Middle => middle,
            Self::Far => far,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// From the atlas's top left corner.
    pub uv: Vec2,
    /// The share of the light that reaches the vertex. Only a model with its own material keeps this, as a colour.
    pub light: f32,
}

#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    /// Counter-clockwise, seen from outside.
    pub triangles: Vec<[usize; 3]>,
}

/// The level unit vector at an angle about the y axis.
pub fn outward(angle: f32) -> Vec3 {
    Vec3::new(angle.cos(), 0.0, angle.sin())
}

impl Mesh {
    /// Adds triangles, whose corners count from the first of `vertices`.
    pub fn add(&mut self, vertices: impl IntoIterator<Item = Vertex>, triangles: &[[usize; 3]]) {
        let first = self.vertices.len();
        self.vertices.extend(vertices);
        self.triangles.extend(triangles.iter().map(|corners| corners.map(|corner| first + corner)));
    }

    /// Joins rows of equal length into a surface. Seen from outside, rows run to the right and follow each other
    /// upward. Where a row has shrunk to a point, the triangles without area are left out.
    pub fn add_rows(&mut self, rows: &[Vec<Vertex>]) {
        let width = rows[0].len();
        let vertices = rows.concat();
        let mut triangles = Vec::new();
        for row in 1..rows.len() {
            for column in 1..width {
                let upper = row * width + column;
                let lower = upper - width;
                if vertices[lower - 1].position != vertices[lower].position {
                    triangles.push([lower - 1, lower, upper]);
                }
                if vertices[upper - 1].position != vertices[upper].position {
                    triangles.push([lower - 1, upper, upper - 1]);
                }
            }
        }
        self.add(vertices, &triangles);
    }

    pub fn height(&self) -> f32 {
        self.vertices.iter().map(|vertex| vertex.position.y).fold(0.0, f32::max)
    }

    /// Stretches what is above ground to a height of exactly 1.
    pub fn with_unit_height(mut self) -> Self {
        let height = self.height();
        for vertex in self.vertices.iter_mut().filter(|vertex| vertex.position.y > 0.0) {
            vertex.position.y /= height;
        }
        self
    }
}
