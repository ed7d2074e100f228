//! A wrapping colour and height buffer, and its baking into an albedo and a normal map.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2, vec3};

use crate::grid::{Edge, Grid};

/// Pixels across a surface: twice those of the finished texture.
pub const SIZE: usize = 1024;
pub const SPAN: f32 = SIZE as f32;

/// The standard deviation of a height map.
const HEIGHT_DEVIATION: f32 = 0.17;

pub struct Layer {
    pub albedo: Grid<Vec3>,
    pub normals: Grid<Vec3>,
    /// From 0 to 1, around one half.
    pub height: Grid,
    /// The share of the sky that shows.
    pub occlusion: Grid,
}

/// Heights are in pixels, so that slopes are true.
pub struct Surface {
    height: Grid,
    colour: Grid<Vec3>,
}

pub struct Finish {
    /// The albedo's mean colour.
    pub mean: Vec3,
    /// How dark hollows become.
    pub cavity: f32,
    /// Scales the normal map's slopes.
    pub bump: f32,
}

impl Surface {
    /// Starts from the height and colour at each point of the unit square.
    pub fn new(base: impl Fn(Vec2) -> (f32, Vec3) + Sync) -> Self {
        let both = Grid::tile(SIZE, base);
        Self { height: both.map(|_, _, cell| cell.0), colour: both.map(|_, _, cell| cell.1) }
    }

    pub fn height_at(&self, pixel: Vec2) -> f32 {
        self.height.get(pixel.x as i32, pixel.y as i32, Edge::Wrap)
    }

    /// Draws a pixel unless something higher is already there.
    pub fn plot(&mut self, x: i32, y: i32, height: f32, colour: Vec3) {
        let index = self.height.index(x, y, Edge::Wrap);
        if height > self.height.cells[index] {
            (self.height.cells[index], self.colour.cells[index]) = (height, colour);
        }
    }

    pub fn bake(&self, finish: Finish) -> Layer {
        let surroundings = [2, 6, 16].map(|radius| (radius as f32, self.height.blurred(radius, Edge::Wrap)));
        let shaded = self.colour.map(|x, y, colour| {
            let depth = |(radius, around): &(f32, Grid)| (around.at(x, y) - self.height.at(x, y)) / radius;
            let hollow: f32 = surroundings.iter().map(|scale| depth(scale).clamp(-0.25, 1.2)).sum();
            colour * (-hollow * finish.cavity).exp()
        });
        // Dividing out the broad tones leaves no blotch by which to spot the repeats.
        let albedo = shaded.shrunk(2);
        let broad = albedo.blurred(36, Edge::Wrap);
        Layer {
            albedo: albedo.map(|x, y, colour| colour / broad.at(x, y) * finish.mean),
            normals: normals(&self.height, finish.bump),
            height: self.local_height(),
            occlusion: self.open_sky(),
        }
    }

    /// Without the broad swells, which would repeat as blotches.
    fn local_height(&self) -> Grid {
        let height = self.height.shrunk(2);
        let broad = height.blurred(36, Edge::Wrap);
        let local = height.map(|x, y, height| height - broad.at(x, y));
        let deviation = local.map(|_, _, height| height * height).mean().sqrt();
        local.map(|_, _, height| (0.5 + height / deviation * HEIGHT_DEVIATION).clamp(0.0, 1.0))
    }

    /// From the horizon in eight directions. Sky behind a horizon at angle `a` gives `sin(a)²` of the light.
    fn open_sky(&self) -> Grid {
        let open = self.height.map(|x, y, height| {
            let hidden = |turn: u8| {
                let (direction, from) =
                    (Vec2::from_angle(f32::from(turn) * TAU / 8.0), vec2(x as f32, y as f32));
                let rises = [2.0, 4.0, 8.0, 16.0, 32.0]
                    .map(|far| (self.height_at(from + direction * far) - height) / far);
                rises.into_iter().fold(0.0, f32::max).atan().sin().powi(2)
            };
            1.0 - (0..8).map(hidden).sum::<f32>() / 8.0
        });
        open.shrunk(2)
    }
}

/// Half-size tangent-space normals, with y towards the image's top.
pub fn normals(height: &Grid, bump: f32) -> Grid<Vec3> {
    let fine = height.map(|x, y, _| {
        let rise = height.gradient(x, y, Edge::Wrap) * bump;
        vec3(-rise.x, rise.y, 1.0).normalize()
    });
    let coarse = fine.shrunk(2);
    // A mean tilt would light the whole layer wrongly once its mipmaps blur it.
    let tilt = coarse.mean().with_z(0.0);
    coarse.map(|_, _, normal| (normal - tilt).normalize())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bump_faces_up_on_its_upper_side_and_right_on_its_right() {
        let bump = Grid::tile(32, |p| (0.4 - p.distance(Vec2::splat(0.5))).max(0.0) * 32.0);
        let normals = normals(&bump, 1.0);
        // Its sides stand at 45 degrees.
        assert!(normals.at(8, 4).abs_diff_eq(vec3(0.0, 1.0, 1.0).normalize(), 0.11));
        assert!(normals.at(11, 8).abs_diff_eq(vec3(1.0, 0.0, 1.0).normalize(), 0.11));
    }
}
