//! The share of the ground that the crowns of trees cover, which layers and plants can follow.
//!
//! Each crown's area is spread over a smooth, round blob, so that neighbouring trees close the gaps between them.
//! Unlike the light map, this map depends on neither the quality nor the sun. A part of it comes out the same whether
//! it is made alone or with the rest, so a query need not make it all.

use std::sync::Arc;

use super::geometry::rect::{Rect, Window};
use super::grids::sparse_grid::SparseGrid;
use super::heights::edit_log::EditLog;
use super::heights::ground::Ground;
use super::heights::heightfield::split_coordinate;
use super::math::{mix, to_byte};

/// The most texels along a side. Every driver takes a texture of this size.
const MOST_TEXELS: usize = 1024;
/// The fewest texels along a side.
const LEAST_TEXELS: usize = 4;
/// The width of a texel, as a share of a usual crown's radius, on land that is small enough for it.
const TEXEL_WIDTH: f64 = 0.5;
/// The radius of a blob, in crown radii. More closes wider gaps, and blurs the edge of a wood.
const SPREAD: f64 = 2.0;
/// The least radius of a blob, in texels. A smaller blob could fall between the texels' centres.
const NARROWEST_BLOB: f64 = 1.5;
/// The greatest radius of a blob, in texels, which bounds the time that one giant tree takes.
const WIDEST_BLOB: f64 = 64.0;
/// Cover is summed in whole steps, of which this many cover a texel. The order of the trees then cannot matter.
const COVER_STEPS: f64 = 65536.0;
/// The noise that frays the canopy's edge repeats after this many texels.
const FRAYING_TEXELS: f64 = 5.0;

/// One tree, as seen from above.
pub(crate) struct Crown {
    /// In the ground's unit square.
    pub at: [f64; 2],
    /// In local units.
    pub radius: f64,
}

/// What decides where a map's texels lie.
pub(crate) struct CanopyExtent {
    /// How far past the unit square trees stand.
    pub margin: f64,
    /// The radius of a usual crown, in local units.
    pub usual_radius: f64,
    /// The radius of the widest crown, in local units.
    pub widest_radius: f64,
}

#[derive(Debug)]
struct Layout {
    /// The columns and the rows.
    size: [usize; 2],
    /// The local width of a texel, which is square.
    texel_width: f64,
    /// The texels in one unit of the ground's unit square, along each axis.
    scale: [f64; 2],
    /// How far before the unit square the first texel starts.
    margin: f64,
    /// The radius of the widest blob, in texels.
    widest_blob: f64,
}

/// A map is cheap to clone. Its versions share all that edits have not touched.
#[derive(Debug, Clone)]
pub(crate) struct CanopyMap {
    /// All versions of one map share this.
    layout: Arc<Layout>,
    /// From 0 for open ground to 255 for ground that is all under crowns.
    cover: SparseGrid<u8>,
    /// The edits to the ground that the map has followed.
    pub edits: EditLog,
}

/// A map stays equal to itself through edits, as a ground does.
impl PartialEq for CanopyMap {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.layout, &other.layout)
    }
}

impl CanopyMap {
    /// A map with no crowns in it yet.
    pub fn open(ground: &Ground, extent: &CanopyExtent) -> Self {
        let sides = [ground.size.x, ground.size.z];
        let stretch = 1.0 + 2.0 * extent.margin;
        let longer_side = ground.width() * stretch;
        let texel_width = (extent.usual_radius * TEXEL_WIDTH).max(longer_side / MOST_TEXELS as f64);
        let texels_along = |side: f64| (side * stretch / texel_width).ceil() as usize;
        let layout = Layout {
            size: sides.map(|side| texels_along(side).clamp(LEAST_TEXELS, MOST_TEXELS)),
            texel_width,
            scale: sides.map(|side| side / texel_width),
            margin: extent.margin,
            widest_blob: (extent.widest_radius * SPREAD / texel_width).clamp(NARROWEST_BLOB, WIDEST_BLOB),
        };
        Self { layout: Arc::new(layout), cover: SparseGrid::default(), edits: ground.edits.clone() }
    }

    /// The columns and the rows.
    pub fn size(&self) -> [usize; 2] {
        self.layout.size
    }

    pub fn texel(&self, place: [usize; 2]) -> u8 {
        self.cover.get(place)
    }

    /// The texture coordinates of a place of the ground's unit square.
    pub fn texture_coordinates(&self, at: [f64; 2]) -> [f64; 2] {
        let in_texels = self.to_texels(at);
        [0, 1].map(|axis| (in_texels[axis] + 0.5) / self.layout.size[axis] as f64)
    }

    /// The local width of one repeat of the noise that frays the canopy's edge.
    pub fn fraying_size(&self) -> f64 {
        self.layout.texel_width * FRAYING_TEXELS
    }

    /// From the unit square to coordinates that are whole at the texels' centres.
    fn to_texels(&self, at: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (at[axis] + self.layout.margin) * self.layout.scale[axis] - 0.5)
    }

    /// The share of the ground under crowns at a place of the unit square, read as a linear filter would.
    pub fn cover_at(&self, at: [f64; 2]) -> f32 {
        let [x, z] = self.to_texels(at);
        let [columns, rows] = self.layout.size;
        let (column, across) = split_coordinate(x, columns);
        let (row, down) = split_coordinate(z, rows);
        let along = |row| mix(self.texel([column, row]).into(), self.texel([column + 1, row]).into(), across);
        mix(along(row), along(row + 1), down) / 255.0
    }

    /// Where the trees in `rect` can have a say in the cover. That is also where the trees stand that have a say in
    /// the cover within `rect`.
    pub fn reach_of(&self, rect: &Rect) -> Rect {
        // The filter carries a texel's value one texel further.
        rect.grown(self.layout.scale.map(|scale| (self.layout.widest_blob + 1.0) / scale))
    }

    /// The texels that are read for the cover within `rect`.
    pub fn window(&self, rect: &Rect) -> Window {
        let in_texels = Rect { min: self.to_texels(rect.min), max: self.to_texels(rect.max) };
        in_texels.grown([1.0; 2]).window([1.0; 2], self.layout.size)
    }

    /// Makes the cover within `rect` anew. `crowns` must hold all that stand in [`Self::reach_of`] that rectangle.
    pub fn fill(&mut self, rect: &Rect, crowns: impl Iterator<Item = Crown>) {
        let window = self.window(rect);
        let [left, top] = window.start;
        let [columns, rows] = window.size();
        let mut sums = vec![0u32; columns * rows];
        for crown in crowns {
            let centre = self.to_texels(crown.at);
            let radius = crown.radius / self.layout.texel_width;
            let blob = (radius * SPREAD).clamp(NARROWEST_BLOB, self.layout.widest_blob);
            // The volume under (1 - d²/b²)² is a third of the area of its disc, and has to be the crown's area.
            let peak = 3.0 * (radius / blob).powi(2) * COVER_STEPS;
            let square = Rect { min: centre, max: centre }.grown([blob; 2]);
            for [column, row] in square.window([1.0; 2], self.layout.size).within(window).places() {
                let squared_distance = (column as f64 - centre[0]).powi(2) + (row as f64 - centre[1]).powi(2);
                let falloff = (1.0 - squared_distance / (blob * blob)).max(0.0);
                let sum = &mut sums[(row - top) * columns + column - left];
                *sum = sum.saturating_add((peak * falloff * falloff + 0.5) as u32);
            }
        }
        for (place, sum) in window.places().zip(sums) {
            let texel = to_byte((f64::from(sum) / COVER_STEPS) as f32);
            // Open ground takes no memory, and an unchanged block stays shared.
            if texel != self.texel(place) {
                self.cover.set(place, texel);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::samples;

    #[test]
    fn a_crown_covers_its_own_area_in_a_round_patch() {
        let ground = samples::oblong([9, 9], [200.0, 1.0, 100.0], false, |_, _| 0.0);
        let extent = CanopyExtent { margin: 0.1, usual_radius: 4.0, widest_radius: 5.0 };
        let mut map = CanopyMap::open(&ground, &extent);
        map.fill(&Rect::EVERYWHERE, [Crown { at: [0.25, 0.5], radius: 5.0 }].into_iter());
        let cover = |x: f64, z: f64| map.cover_at([x / 200.0, z / 100.0]);
        let area: f32 = Window::whole([200, 100]).places().map(|[x, z]| cover(x as f64, z as f64)).sum();
        assert!((area / (std::f32::consts::PI * 25.0) - 1.0).abs() < 0.02, "{area}");
        assert!((cover(55.0, 50.0) - cover(53.0, 54.0)).abs() < 0.02);
        assert_eq!(cover(63.0, 50.0), 0.0);
    }
}
