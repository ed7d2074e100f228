//! Draws a tree on the processor, for its impostors and its shadow. Unlike drawing on the GPU, this can run on
//! any thread and needs no read-back.
//!
//! Triangles are filled by edge functions, after Pineda, "A Parallel Algorithm for Polygon Rasterization" (1988).

use std::ops::RangeInclusive;
use std::sync::Arc;

use nalgebra::{Rotation3, Vector2, Vector3};

use crate::world::layer_sampler::bilinear;
use crate::world::wrap::Wrap;

/// A texel whose alpha is below this is cut out.
pub(super) const LEAST_ALPHA: f32 = 0.5;
/// Texture coordinates within this range do not repeat, but for an exporter's rounding.
pub(crate) const ONE_REPEAT: RangeInclusive<f32> = -0.001..=1.001;

#[derive(Debug, Clone, Copy)]
pub(crate) struct TreeVertex {
    pub position: Vector3<f32>,
    pub normal: Vector3<f32>,
    pub uv: Vector2<f32>,
    pub colour: Vector3<f32>,
    pub is_leaf: bool,
}

impl TreeVertex {
    /// The vertex at a `share` of the way to `other`.
    pub fn towards(&self, other: &Self, share: f32) -> Self {
        Self {
            position: self.position.lerp(&other.position, share),
            normal: self.normal.lerp(&other.normal, share),
            uv: self.uv.lerp(&other.uv, share),
            colour: self.colour.lerp(&other.colour, share),
            is_leaf: self.is_leaf,
        }
    }
}

/// A tree's mesh, scaled to a height of 1.
pub(crate) struct TreeModel {
    pub parts: Vec<TreePart>,
}

/// The triangles of one texture.
pub(crate) struct TreePart {
    pub triangles: Vec<[TreeVertex; 3]>,
    /// The levels of the texture, the largest level first.
    pub mipmaps: Arc<[MipmapLevel]>,
    /// Along u, and along v.
    pub wrap: [Wrap; 2],
    /// Whether the nearest texel is read, with no blending between texels.
    pub is_nearest: bool,
}

pub(crate) struct MipmapLevel {
    /// The width and the height, in texels.
    pub size: [usize; 2],
    pub texels: Vec<[u8; 4]>,
}

/// What a picture takes in of the space around a tree, in the tree's heights.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Framing {
    /// How far the picture reaches to each side of the trunk.
    pub radius: f32,
    /// The height of the picture's lower edge above the root.
    pub bottom: f32,
    /// The height of the picture's upper edge above the root.
    pub top: f32,
}

/// What one pixel shows of a tree.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fragment {
    pub albedo: Vector3<f32>,
    /// In the mesh's own space.
    pub normal: Vector3<f32>,
    pub is_leaf: bool,
    /// The fragment's position along the direction to the viewer. A greater value is nearer.
    pub nearness: f32,
}

impl TreeModel {
    pub fn vertices(&self) -> impl Iterator<Item = &TreeVertex> {
        self.parts.iter().flat_map(|part| part.triangles.as_flattened())
    }

    /// Draws a picture of `size` pixels, with the bottom row first. It is a parallel projection from the side of +z
    /// and `elevation` radians up.
    pub fn draw(&self, elevation: f32, framing: Framing, size: [usize; 2]) -> Vec<Option<Fragment>> {
        self.draw_turned(0.0, elevation, framing, size)
    }

    /// Like `draw`, with the tree turned about Y by `turn` radians.
    pub fn draw_turned(
        &self,
        turn: f32,
        elevation: f32,
        framing: Framing,
        size: [usize; 2],
    ) -> Vec<Option<Fragment>> {
        let Framing { radius, bottom, top } = framing;
        let tilt = Rotation3::new(Vector3::x() * elevation) * Rotation3::new(Vector3::y() * turn);
        let [width, height] = size.map(|side| side as f32);
        let project = |position: Vector3<f32>| {
            let seen = tilt * position;
            let x = (seen.x / radius + 1.0) / 2.0 * width;
            let y = (seen.y - bottom) / (top - bottom) * height;
            Vector3::new(x, y, seen.z)
        };
        self.draw_projected(project, size)
    }

    /// Draws a picture of `size` pixels. `project` takes a position to its x and y in pixels, and its nearness in z.
    pub fn draw_projected(
        &self,
        project: impl Fn(Vector3<f32>) -> Vector3<f32>,
        size: [usize; 2],
    ) -> Vec<Option<Fragment>> {
        let mut pixels = vec![None; size[0] * size[1]];
        for part in &self.parts {
            for triangle in &part.triangles {
                part.rasterise(triangle, triangle.map(|vertex| project(vertex.position)), &mut pixels, size);
            }
        }
        pixels
    }
}

impl TreePart {
    /// White triangles with no holes.
    pub fn opaque(triangles: Vec<[TreeVertex; 3]>) -> Self {
        let mipmaps = Arc::new([MipmapLevel { size: [1, 1], texels: vec![[255; 4]] }]);
        Self { triangles, mipmaps, wrap: [Wrap::Clamp; 2], is_nearest: true }
    }

    /// Draws one triangle into a picture of `size`. `corners` have x and y in pixels, and their nearness in z.
    fn rasterise(
        &self,
        vertices: &[TreeVertex; 3],
        corners: [Vector3<f32>; 3],
        pixels: &mut [Option<Fragment>],
        size: [usize; 2],
    ) {
        let [a, b, c] = corners.map(|corner| corner.xy());
        let pixel_area = doubled_area([a, b, c]);
        if !pixel_area.is_normal() {
            return;
        }
        let map = &self.mipmaps[self.mipmap_level(vertices, pixel_area)];
        let min = a.inf(&b).inf(&c);
        let max = a.sup(&b).sup(&c);
        let span = |axis: usize| min[axis].round() as usize..(max[axis].round() as usize).min(size[axis]);
        for y in span(1) {
            for x in span(0) {
                // The barycentric weights of the pixel's centre. Outside the triangle, at least one is negative.
                let centre = Vector2::new(x as f32 + 0.5, y as f32 + 0.5);
                let weights = [[centre, b, c], [a, centre, c], [a, b, centre]]
                    .map(|part| doubled_area(part) / pixel_area);
                if weights.iter().any(|&weight| weight < 0.0) {
                    continue;
                }
                let nearness: f32 = (0..3).map(|at| corners[at].z * weights[at]).sum();
                let pixel = &mut pixels[y * size[0] + x];
                if pixel.is_some_and(|drawn| drawn.nearness >= nearness) {
                    continue;
                }
                let uv: Vector2<f32> = (0..3).map(|at| vertices[at].uv * weights[at]).sum();
                let [red, green, blue, alpha] = self.sample(map, uv);
                if alpha >= LEAST_ALPHA {
                    let normal = (0..3).map(|at| vertices[at].normal * weights[at]).sum();
                    let colour: Vector3<f32> = (0..3).map(|at| vertices[at].colour * weights[at]).sum();
                    let albedo = Vector3::new(red, green, blue).component_mul(&colour);
                    *pixel = Some(Fragment { albedo, normal, is_leaf: vertices[0].is_leaf, nearness });
                }
            }
        }
    }

    /// Reads one level of the texture as the GPU does, and gives channels from 0 to 1.
    fn sample(&self, map: &MipmapLevel, uv: Vector2<f32>) -> [f32; 4] {
        let place = [0, 1].map(|axis| {
            let side = map.size[axis] as f64;
            let mut texels = f64::from(self.wrap[axis].fold(uv[axis])) * side;
            if self.is_nearest {
                texels = texels.floor() + 0.5;
            }
            if self.wrap[axis] != Wrap::Repeat {
                // Between the centres of the outermost texels, the filter takes nothing from the opposite edge.
                texels = texels.clamp(0.5, side - 0.5);
            }
            texels / side
        });
        bilinear(&map.texels, map.size, place, true)
    }

    /// The level at which a triangle has about one texel to a pixel. `pixel_area` is its `doubled_area` in pixels.
    fn mipmap_level(&self, vertices: &[TreeVertex; 3], pixel_area: f32) -> usize {
        let largest_level = &self.mipmaps[0].texels;
        let texel_area = doubled_area(vertices.map(|vertex| vertex.uv)) * largest_level.len() as f32;
        // Each level has a quarter of the texels of the level before.
        let level = ((texel_area / pixel_area).abs().log2() / 2.0).round() as usize;
        level.min(self.mipmaps.len() - 1)
    }
}

/// Twice a triangle's area, which is negative if its corners run clockwise. This is Pineda's edge function.
fn doubled_area([a, b, c]: [Vector2<f32>; 3]) -> f32 {
    (b - a).perp(&(c - a))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tilted_triangle_covers_its_projected_area_and_hides_what_is_behind() {
        let triangle = |z: f32, u: f32| {
            [[-0.5, 0.0], [0.5, 0.0], [0.0, 1.0]].map(|[x, y]| TreeVertex {
                position: Vector3::new(x, y, z),
                normal: Vector3::z(),
                uv: Vector2::new(u, 0.5),
                colour: Vector3::repeat(1.0),
                is_leaf: false,
            })
        };
        // A red triangle is behind, a green triangle in the middle, and a clear triangle in front.
        let part = TreePart {
            triangles: vec![triangle(-1e-4, 1.0 / 6.0), triangle(0.0, 0.5), triangle(1e-4, 5.0 / 6.0)],
            mipmaps: Arc::new([MipmapLevel {
                size: [3, 1],
                texels: vec![[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 0]],
            }]),
            wrap: [Wrap::Clamp; 2],
            is_nearest: false,
        };
        let model = TreeModel { parts: vec![part] };
        let pixels =
            model.draw(60f32.to_radians(), Framing { radius: 0.5, bottom: 0.0, top: 1.0 }, [200, 200]);
        let green = pixels.iter().flatten().filter(|fragment| fragment.albedo.y > 0.99).count();
        // Pixels whose centres lie on the slanted edges may go either way.
        assert!(
            green.abs_diff(200 * 200 / 4) <= 200 && pixels.iter().flatten().count() <= green + 200,
            "{green}"
        );
    }
}
