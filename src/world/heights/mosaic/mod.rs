//! Adjacent terrains as one ground: where each lies on it, and which of them owns a place.
//!
//! `layout` finds the terrains that adjoin, and `stitch` copies their heights into one grid. From there on, meshes,
//! shadows and plants know nothing of the joins; only materials go tile by tile.

pub(crate) mod layout;
pub(crate) mod stitch;
#[cfg(test)]
mod tests;

use nalgebra::{Matrix3, Point2, Vector3};

use crate::world::geometry::rect::Rect;
use crate::world::heights::surround::mirror;

/// A place this close to a join counts as on it.
const ROUNDING: f64 = 1e-9;
/// Sections end this far short of a join, so that rounding outwards adds no row of cells beyond it.
const HAIR: f64 = 1e-12;

/// One terrain's part of a ground.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MosaicTile {
    /// Its number in the scene.
    pub terrain: usize,
    /// In the ground's unit square.
    pub rect: Rect,
    /// From there to the terrain's own unit square, which may be turned or mirrored.
    pub to_own: Matrix3<f64>,
    /// The lowest corner and the size of the terrain's own unit cube, in the ground's local space.
    pub corner: Vector3<f64>,
    pub size: Vector3<f64>,
    /// The terrain's own columns and rows.
    pub samples: [usize; 2],
}

impl MosaicTile {
    /// Where the terrain's own maps have a place of the ground or of its surround.
    pub fn own_place(&self, at: [f64; 2]) -> [f64; 2] {
        self.to_own.transform_point(&Point2::from(at.map(mirror))).into()
    }

    /// The ground's place for one of the terrain's own.
    pub fn ground_place(&self, own: [f64; 2]) -> [f64; 2] {
        // The rows of `to_own` are at right angles, so its inverse needs no solving.
        let along = |row: usize| {
            let axis = self.to_own.fixed_view::<1, 2>(row, 0).transpose();
            axis * (own[row] - self.to_own[(row, 2)]) / axis.norm_squared()
        };
        (along(0) + along(1)).into()
    }
}

/// A rectangle of the ground, or of its surround, that one tile owns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Section {
    pub rect: Rect,
    /// An index into `Mosaic::tiles`.
    pub tile: usize,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Mosaic {
    /// In the scene's order.
    pub tiles: Vec<MosaicTile>,
    /// Every tile's edges along x and along z, from 0 to 1. They cut the ground into slots.
    lines: [Vec<f64>; 2],
    /// The tile on each slot, row by row; in a gap, the nearest.
    owners: Vec<usize>,
}

impl Mosaic {
    pub fn new(tiles: Vec<MosaicTile>) -> Self {
        let lines = [0, 1].map(|axis| {
            let mut lines: Vec<_> =
                tiles.iter().flat_map(|tile| [tile.rect.min[axis], tile.rect.max[axis]]).collect();
            lines.sort_by(f64::total_cmp);
            lines.dedup();
            lines
        });
        let middles = |axis: usize| lines[axis].windows(2).map(|ends| (ends[0] + ends[1]) / 2.0);
        let nearest = |at: [f64; 2]| {
            let distances = tiles.iter().map(|tile| tile.rect.distance(at)).enumerate();
            distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(tile, _)| tile)
        };
        let owners = middles(1).flat_map(|v| middles(0).map(move |u| [u, v])).map(nearest).collect();
        Self { tiles, lines, owners }
    }

    /// Of a terrain that stands alone.
    pub fn single(terrain: usize, size: Vector3<f64>, samples: [usize; 2]) -> Self {
        let (to_own, corner) = (Matrix3::identity(), Vector3::zeros());
        Self::new(vec![MosaicTile { terrain, rect: Rect::UNIT, to_own, corner, size, samples }])
    }

    /// The tile whose material covers a place of the ground or of its surround.
    pub fn owner(&self, at: [f64; 2]) -> usize {
        if self.tiles.len() == 1 {
            return 0;
        }
        self.owner_of([0, 1].map(|axis| self.slot(axis, at[axis])))
    }

    pub fn tiles_in(&self, rect: Rect) -> impl Iterator<Item = &MosaicTile> {
        self.tiles.iter().filter(move |tile| tile.rect.overlaps(&rect))
    }

    /// Whether a terrain lies at a place of the unit square, and not a gap between them.
    pub fn covers(&self, at: [f64; 2]) -> bool {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        corners.iter().any(|signs| {
            let tile = self.owner([0, 1].map(|axis| at[axis] + signs[axis] * ROUNDING));
            self.tiles[tile].rect.grown([ROUNDING; 2]).contains(at)
        })
    }

    /// Cuts `outer` along the joins that cross `inner`, which it holds. Along each axis the sections come in order,
    /// or `backwards`.
    pub fn sections(&self, inner: Rect, outer: Rect, backwards: [bool; 2]) -> impl Iterator<Item = Section> {
        let inner = inner.grown([-ROUNDING; 2]);
        let spans = move |axis: usize| {
            let first = self.slot(axis, inner.min[axis]);
            let last = self.slot(axis, inner.max[axis]).max(first);
            (first..=last).map(move |slot| {
                let slot = if backwards[axis] { first + last - slot } else { slot };
                let min = if slot == first { outer.min[axis] } else { self.line(axis, slot) + HAIR };
                let max = if slot == last { outer.max[axis] } else { self.line(axis, slot + 1) - HAIR };
                (slot, min, max)
            })
        };
        spans(1).flat_map(move |(row, top, bottom)| {
            spans(0).map(move |(column, left, right)| Section {
                rect: Rect { min: [left, top], max: [right, bottom] },
                tile: self.owner_of([column, row]),
            })
        })
    }

    fn slots(&self, axis: usize) -> i64 {
        self.lines[axis].len() as i64 - 1
    }

    /// Slots are counted on through the surround's mirror images, to both sides.
    fn slot(&self, axis: usize, at: f64) -> i64 {
        let count = self.slots(axis);
        let own =
            (self.lines[axis].partition_point(|&line| line <= mirror(at)) as i64 - 1).clamp(0, count - 1);
        match at {
            ..0.0 => -1 - own,
            ..=1.0 => own,
            _ => 2 * count - 1 - own,
        }
    }

    /// Where a slot starts.
    fn line(&self, axis: usize, slot: i64) -> f64 {
        let (lines, count) = (&self.lines[axis], self.slots(axis));
        match slot {
            ..0 => -lines[-slot as usize],
            _ if slot <= count => lines[slot as usize],
            _ => 2.0 - lines[(2 * count - slot) as usize],
        }
    }

    fn owner_of(&self, slot: [i64; 2]) -> usize {
        let [column, row] =
            [0, 1].map(|axis| slot[axis].max(-1 - slot[axis]).min(2 * self.slots(axis) - 1 - slot[axis]));
        self.owners[(row * self.slots(0) + column) as usize]
    }
}
