//! A supersampled canvas for cut-out pictures, and their packing into an atlas.

use glam::{Vec2, Vec3, Vec4, vec2};

use crate::grid::{Edge, Grid};
use crate::stroke::{Curve, disc};

const SUPERSAMPLE: usize = 4;

/// A rectangle of an atlas, in texels.
#[derive(Clone, Copy)]
pub struct Region {
    pub corner: [usize; 2],
    pub size: [usize; 2],
}

fn as_vector(texels: [usize; 2]) -> Vec2 {
    Vec2::from(texels.map(|count| count as f32))
}

impl Region {
    /// The width and the height, in texels.
    pub fn extent(&self) -> Vec2 {
        as_vector(self.size)
    }

    /// The place in a square atlas of a point in the region's unit square; y points down in both.
    pub fn uv(&self, point: Vec2, atlas_size: usize) -> Vec2 {
        self.uv_in(point, [atlas_size; 2])
    }

    /// Like `uv`, for an atlas of any width and height.
    pub fn uv_in(&self, point: Vec2, atlas_size: [usize; 2]) -> Vec2 {
        (as_vector(self.corner) + 0.5 + point * (self.extent() - 1.0)) / as_vector(atlas_size)
    }
}

/// Positions and widths are in the region's texels.
pub struct Sprite {
    region: Region,
    samples: Grid<Vec4>,
}

impl Sprite {
    pub fn new(region: Region) -> Self {
        let [width, height] = region.size.map(|size| size * SUPERSAMPLE);
        Self { region, samples: Grid::filled(width, height, Vec4::ZERO) }
    }

    /// An opaque picture, from the colour at each point of the unit square.
    pub fn opaque(region: Region, colour: impl Fn(Vec2) -> Vec3 + Sync) -> Self {
        let mut sprite = Self::new(region);
        sprite.samples.cells.fill(Vec4::ONE);
        sprite.recolour(|point, _| colour(point));
        sprite
    }

    /// Repaints what is drawn, given each sample's place in the unit square and its colour.
    pub fn recolour(&mut self, colour: impl Fn(Vec2, Vec3) -> Vec3 + Sync) {
        let size = vec2(self.samples.width as f32, self.samples.height as f32);
        self.samples = self.samples.map(|x, y, sample| {
            if sample.w > 0.0 {
                colour(vec2(x as f32, y as f32) / size, sample.truncate()).extend(1.0)
            } else {
                sample
            }
        });
    }

    fn plot(&mut self, x: i32, y: i32, colour: Vec3) {
        if (0..self.samples.width as i32).contains(&x) && (0..self.samples.height as i32).contains(&y) {
            self.samples.cells[y as usize * self.samples.width + x as usize] = colour.extend(1.0);
        }
    }

    /// Paints a curve whose colour runs from `root` to `tip`.
    pub fn stroke(&mut self, curve: Curve, half_width: impl Fn(f32) -> f32, root: Vec3, tip: Vec3) {
        self.stroke_with(curve, half_width, |along, across| root.lerp(tip, along) * (1.0 + 0.1 * across));
    }

    /// Paints a curve from the colour at each place along it, from 0 to 1, and across it, from -1 to 1.
    pub fn stroke_with(
        &mut self,
        curve: Curve,
        half_width: impl Fn(f32) -> f32,
        colour: impl Fn(f32, f32) -> Vec3,
    ) {
        let scale = SUPERSAMPLE as f32;
        Curve(curve.0 * scale, curve.1 * scale, curve.2 * scale).stroke(
            |along| half_width(along) * scale,
            |x, y, along, across| self.plot(x, y, colour(along, across)),
        );
    }

    /// Darkens what is drawn by the share `strength` at the centre, and by less and less out to the radius.
    pub fn darken(&mut self, centre: Vec2, radius: f32, strength: f32) {
        let scale = SUPERSAMPLE as f32;
        let Grid { width, height, cells } = &mut self.samples;
        disc(centre * scale, radius * scale, |x, y, offset| {
            if (0..*width as i32).contains(&x) && (0..*height as i32).contains(&y) {
                let factor = 1.0 - strength * (1.0 - offset.length_squared());
                cells[y as usize * *width + x as usize] *= Vec3::splat(factor).extend(1.0);
            }
        });
    }

    /// Scales the colours, so that the mean of what is drawn is `mean`.
    pub fn set_mean(&mut self, mean: Vec3) {
        let correction = mean / self.mean();
        self.recolour(|_, colour| colour * correction);
    }

    /// Paints a disc that is darker towards its underside.
    pub fn blob(&mut self, centre: Vec2, radius: f32, colour: Vec3) {
        let scale = SUPERSAMPLE as f32;
        disc(centre * scale, radius * scale, |x, y, offset| self.plot(x, y, colour * (0.9 - 0.1 * offset.y)));
    }

    /// The mean colour of what is drawn.
    pub fn mean(&self) -> Vec3 {
        let mean = self.samples.mean();
        mean.truncate() / mean.w
    }

    /// Final texels. Clear ones take the colour of what is drawn nearby, so that filtering adds no fringe.
    fn resolve(&self) -> Grid<Vec4> {
        let texels = self.samples.shrunk(SUPERSAMPLE);
        let (nearby, mean) = (texels.blurred(2, Edge::Clamp), self.mean().extend(1.0));
        texels.map(|x, y, texel| {
            let source = if texel.w > 0.0 { texel } else { nearby.at(x, y) + mean * 0.02 };
            (source.truncate() / source.w).extend(texel.w)
        })
    }
}

pub fn pack(width: usize, height: usize, sprites: impl IntoIterator<Item = Sprite>) -> Grid<Vec4> {
    let mut atlas = Grid::filled(width, height, Vec4::ZERO);
    for sprite in sprites {
        let ([left, top], texels) = (sprite.region.corner, sprite.resolve());
        for (y, row) in texels.cells.chunks(texels.width).enumerate() {
            atlas.cells[(top + y) * width + left..][..row.len()].copy_from_slice(row);
        }
    }
    atlas
}
