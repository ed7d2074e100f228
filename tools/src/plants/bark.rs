//! An upright strip of an atlas that wraps around trunks and branches.

use std::ops::Range;

use glam::{Vec2, Vec3, vec2};

use super::mesh::{Level, Mesh};
use super::sprite::{Region, Sprite};
use super::tube::Tube;
use crate::noise::mix;

/// The pattern goes on for this many texels to each side of what is mapped, so that filtering shows no seam.
const MARGIN: f32 = 6.0;
/// The share of the strip's width that far meshes use. Their small mipmaps would mix in the strip's neighbours.
const FAR_WIDTH: f32 = 0.4;
/// A stretch of trunk may be short of this share of its texels before the bark turns back instead.
const MOST_STRETCH: f32 = 0.25;

pub struct Bark {
    pub region: Region,
    pub atlas_size: [usize; 2],
    /// The rows, from 0 to 1, that repeat up the trunk. Those below them show once, at its foot.
    pub repeated: Range<f32>,
}

impl Bark {
    /// The width after which the pattern repeats, in texels.
    fn period(&self) -> f32 {
        self.region.size[0] as f32 - 2.0 * MARGIN
    }

    /// Paints the strip from the colour at each point of the unit square. The colour must repeat along x.
    pub fn paint(&self, colour: impl Fn(Vec2) -> Vec3 + Sync) -> Sprite {
        let width = self.region.size[0] as f32;
        Sprite::opaque(self.region, |point| colour(vec2((point.x * width - MARGIN) / self.period(), point.y)))
    }

    /// The place in the atlas of a point whose x runs over one repeat, and whose y runs down the strip.
    pub fn uv(&self, point: Vec2, level: Level) -> Vec2 {
        let width = level.pick(1.0, 1.0, FAR_WIDTH) * self.period() / (self.region.size[0] - 1) as f32;
        self.region.uv_in(vec2(0.5 + (point.x - 0.5) * width, point.y), self.atlas_size)
    }

    /// Gives each ring a row, so that texels are square where the tube is `girth` around. The bark starts at the
    /// strip's foot, and then runs up and down the repeated rows, which needs no seam.
    pub fn lay_along(&self, tube: &mut Tube, girth: f32, repeats: usize) {
        let strip_length = girth / (self.period() * repeats as f32) * self.region.size[1] as f32;
        let mut is_rising = true;
        tube.rings[0].row = 1.0;
        for index in 1..tube.rings.len() {
            let before = tube.rings[index - 1];
            let step = tube.rings[index].centre.distance(before.centre) / strip_length;
            let room_above = before.row - self.repeated.start;
            let room_below = self.repeated.end - before.row;
            if (if is_rising { room_above } else { room_below }) < step * (1.0 - MOST_STRETCH) {
                is_rising = room_above > room_below;
            }
            tube.rings[index].row =
                before.row + if is_rising { -step.min(room_above) } else { step.min(room_below) };
        }
    }

    /// Adds a branch, with the bark running once through `rows` from its root to its tip.
    pub fn add_branch(&self, mesh: &mut Mesh, mut tube: Tube, rows: Range<f32>) {
        let last = (tube.rings.len() - 1) as f32;
        for (index, ring) in tube.rings.iter_mut().enumerate() {
            ring.row = mix(rows.start, rows.end, index as f32 / last);
        }
        // A branch is so thin that it is drawn from small mipmaps at any level.
        tube.add_to(mesh, |point| self.uv(point, Level::Far));
    }
}
