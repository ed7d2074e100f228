//! Snow on a picture of needles. It changes only colours, so the winter atlas cuts out the same shapes.

use glam::{Affine2, Vec2, vec2};

use crate::colour::srgb;
use crate::grid::{Edge, Grid};
use crate::noise::{Noise, mix, smoothstep};
use crate::plants::sprite::{Region, Sprite};
use crate::stroke::{Curve, disc};

/// Snow hides the needles where it is deeper than this, as a share of a full heap.
const HIDING_DEPTH: f32 = 0.27;
/// How much deeper snow must be to hide a needle, for each unit of its green. Bright needles lie on top.
const NEEDLE_HEIGHT: f32 = 1.3;
const LIT: u32 = 0xe2e4e4;
const SHADED: u32 = 0x9ca4aa;

pub struct Snow {
    /// From 0 to 1, for each texel.
    depths: Grid,
    /// The radius over which heaps merge, in texels.
    softness: i32,
    /// The share of the light that reaches the snow.
    light: f32,
}

impl Snow {
    pub fn new(region: Region, softness: i32, light: f32) -> Self {
        Self { depths: Grid::filled(region.size[0], region.size[1], 0.0), softness, light }
    }

    /// Heaps snow on all but the tips of branches. `transform` takes the branches and the radius to texels.
    pub fn heap_along(&mut self, branches: &[Curve], radius: f32, transform: Affine2) {
        for &branch in branches {
            self.heap(branch, radius, transform);
        }
    }

    fn heap(&mut self, branch: Curve, radius: f32, transform: Affine2) {
        let scale = transform.matrix2.determinant().abs().sqrt();
        let count = (branch.length() * 2.0 / radius).ceil();
        for index in 0..count as usize {
            let along = index as f32 / count * 0.9;
            let lumps = 1.0 + 0.5 * Noise::endless(330, radius * 2.0).at(branch.at(along));
            let centre = transform.transform_point2(branch.at(along));
            disc(centre, radius * scale * lumps * mix(1.15, 0.7, along), |x, y, offset| {
                let at = self.depths.index(x, y, Edge::Clamp);
                self.depths.cells[at] = self.depths.cells[at].max((1.0 - offset.length_squared()).sqrt());
            });
        }
    }

    pub fn cover(&self, sprite: &mut Sprite) {
        let lumps = Noise::endless(331, self.softness as f32 * 3.5);
        let depths = self.depths.blurred(self.softness / 2, Edge::Clamp);
        let depths =
            depths.map(|x, y, depth| depth * (1.0 + 0.55 * lumps.fractal(vec2(x as f32, y as f32), 3, 0.5)));
        let size = vec2(depths.width as f32, depths.height as f32);
        let lit = srgb(LIT);
        let shaded = srgb(SHADED);
        sprite.recolour(|point, needles| {
            let depth = depths.sample(point * size);
            if depth < HIDING_DEPTH + needles.y * NEEDLE_HEIGHT {
                return needles;
            }
            let slope = depths.sample(point * size + Vec2::Y * self.softness as f32 * 0.5) - depth;
            shaded.lerp(lit, smoothstep(0.1, 0.9, depth + slope * 1.2))
                * self.light
                * mix(0.6, 1.0, smoothstep(0.1, 0.7, point.y))
        });
    }
}
