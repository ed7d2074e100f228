//! Draws a tree on the processor, for its impostors and its shadow. That can run on any thread, and needs no
//! read-back from the GPU.
//!
//! Triangles are filled by edge functions, after Pineda, "A Parallel Algorithm for Polygon Rasterization" (1988).

use nalgebra::{Rotation3, Vector2, Vector3};

use crate::world::layer_sampler::bilinear;

#[derive(Debug, Clone, Copy)]
pub(crate) struct TreeVertex {
    pub position: Vector3<f32>,
    pub normal: Vector3<f32>,
    pub uv: Vector2<f32>,
    pub colour: Vector3<f32>,
}

/// A mesh of height 1.
pub(crate) struct TreeModel {
    pub parts: Vec<TreePart>,
    pub mean_colour: Vector3<f32>,
}

/// The triangles of one texture.
pub(crate) struct TreePart {
    pub triangles: Vec<[TreeVertex; 3]>,
    /// Each with its size, the largest first.
    pub mipmaps: Vec<([usize; 2], Vec<[u8; 4]>)>,
    pub repeats: bool,
}

/// What one pixel shows of a tree.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fragment {
    pub albedo: Vector3<f32>,
    pub normal: Vector3<f32>,
    /// Towards the viewer.
    nearness: f32,
}

impl TreeModel {
    pub fn vertices(&self) -> impl Iterator<Item = &TreeVertex> {
        self.parts.iter().flat_map(|part| part.triangles.as_flattened())
    }

    /// A parallel projection from the side of +z and `elevation` radians up, with the bottom row first. It
    /// reaches `radius` to each side of the trunk, and from `bottom` to `top`.
    pub fn draw(
        &self,
        elevation: f32,
        [radius, bottom, top]: [f32; 3],
        size: [usize; 2],
    ) -> Vec<Option<Fragment>> {
        let (tilt, [width, height]) =
            (Rotation3::new(Vector3::x() * elevation), size.map(|side| side as f32));
        let mut pixels = vec![None; size[0] * size[1]];
        for (part, triangle) in
            self.parts.iter().flat_map(|part| part.triangles.iter().map(move |it| (part, it)))
        {
            let corners = triangle.map(|vertex| {
                let seen = tilt * vertex.position;
                Vector3::new(
                    (seen.x / radius + 1.0) / 2.0 * width,
                    (seen.y - bottom) / (top - bottom) * height,
                    seen.z,
                )
            });
            part.rasterise(triangle, corners, &mut pixels, size);
        }
        pixels
    }
}

impl TreePart {
    /// `corners` are in pixels, with their nearness.
    fn rasterise(
        &self,
        vertices: &[TreeVertex; 3],
        corners: [Vector3<f32>; 3],
        pixels: &mut [Option<Fragment>],
        size: [usize; 2],
    ) {
        let area = |[a, b, c]: [Vector2<f32>; 3]| (b - a).perp(&(c - a));
        let [a, b, c] = corners.map(|corner| corner.xy());
        let whole = area([a, b, c]);
        if !whole.is_normal() {
            return;
        }
        let texels = area(vertices.map(|vertex| vertex.uv)) * self.mipmaps[0].1.len() as f32;
        let level = ((texels / whole).abs().log2() / 2.0).round() as usize;
        let (map_size, map) = &self.mipmaps[level.min(self.mipmaps.len() - 1)];
        let (min, max) = (a.inf(&b).inf(&c), a.sup(&b).sup(&c));
        let span = |axis: usize| min[axis].round() as usize..(max[axis].round() as usize).min(size[axis]);
        for (x, y) in span(1).flat_map(|y| span(0).map(move |x| (x, y))) {
            let centre = Vector2::new(x as f32 + 0.5, y as f32 + 0.5);
            let weights = [[centre, b, c], [a, centre, c], [a, b, centre]].map(|part| area(part) / whole);
            let nearness: f32 = (0..3).map(|at| corners[at].z * weights[at]).sum();
            let pixel = &mut pixels[y * size[0] + x];
            if weights.iter().any(|&weight| weight < 0.0)
                || pixel.is_some_and(|drawn| drawn.nearness >= nearness)
            {
                continue;
            }
            let uv: Vector2<f32> = (0..3).map(|at| vertices[at].uv * weights[at]).sum();
            let [red, green, blue, alpha] = bilinear(map, *map_size, uv.cast().into(), self.repeats);
            if alpha >= 0.5 {
                let normal = (0..3).map(|at| vertices[at].normal * weights[at]).sum();
                let colour: Vector3<f32> = (0..3).map(|at| vertices[at].colour * weights[at]).sum();
                *pixel = Some(Fragment {
                    albedo: Vector3::new(red, green, blue).component_mul(&colour),
                    normal,
                    nearness,
                });
            }
        }
    }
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
            })
        };
        // Red behind, green in the middle, and a clear one in front.
        let part = TreePart {
            triangles: vec![triangle(-1e-4, 1.0 / 6.0), triangle(0.0, 0.5), triangle(1e-4, 5.0 / 6.0)],
            mipmaps: vec![([3, 1], vec![[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 0]])],
            repeats: false,
        };
        let model = TreeModel { parts: vec![part], mean_colour: Vector3::zeros() };
        let pixels = model.draw(60f32.to_radians(), [0.5, 0.0, 1.0], [200, 200]);
        let green = pixels.iter().flatten().filter(|fragment| fragment.albedo.y > 0.99).count();
        // Pixels whose centres lie on the slanted edges may go either way.
        assert!(
            green.abs_diff(200 * 200 / 4) <= 200 && pixels.iter().flatten().count() <= green + 200,
            "{green}"
        );
    }
}
