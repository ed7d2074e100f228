//! Adjacent terrains as one ground: where each terrain lies on the ground, and which terrain owns a place.
//!
//! `layout` finds the terrains that adjoin, and `stitch` copies their heights into one grid. From there on, meshes,
//! shadows and plants know nothing of the joins; only materials go tile by tile.

pub(crate) mod layout;
pub(crate) mod stitch;
#[cfg(test)]
mod tests;

use nalgebra::{Matrix3, Point2, Vector3};

use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::surround::mirror;

/// A place this close to a join, in the unit square, counts as on the join.
const ROUNDING: f64 = 1e-9;
/// Sections end this far short of a join, in the unit square, so that rounding outwards adds no row of cells
/// beyond the join.
const INSET: f64 = 1e-12;

/// One terrain's part of a ground.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MosaicTile {
    /// The terrain's number in the scene.
    pub terrain: usize,
    /// The part of the ground's unit square that the terrain covers.
    pub rect: Rect,
    /// From the ground's unit square to the terrain's own unit square, which may be turned or mirrored.
    pub to_own: Matrix3<f64>,
    /// The lowest corner of the terrain's own unit cube, in the ground's local space.
    pub corner: Vector3<f64>,
    /// The size of the terrain's own unit cube, along the ground's local axes.
    pub size: Vector3<f64>,
    /// The terrain's own columns and rows.
    pub samples: [usize; 2],
}

impl MosaicTile {
    /// Converts a place of the ground, or of its surround, to the terrain's own unit square.
    pub fn own_place(&self, at: [f64; 2]) -> [f64; 2] {
        self.to_own.transform_point(&Point2::from(at.map(mirror))).into()
    }

    /// Converts a place in the terrain's own unit square to the ground's unit square.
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

/// The tiles of one ground.
///
/// Lines through all the tiles' edges cut the ground into a grid of *slots*, and each slot has one owner. Slots are
/// numbered from 0 along each axis, and the numbers go on through the surround's mirror images on both sides.
#[derive(Debug, PartialEq)]
pub(crate) struct Mosaic {
    /// In the scene's order.
    pub tiles: Vec<MosaicTile>,
    /// The positions of the lines between slots, along x and along z, rising from 0 to 1.
    lines: [Vec<f64>; 2],
    /// The index of the tile on each slot, row by row. A slot in a gap belongs to the nearest tile.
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
        let [columns, rows] = lines.each_ref().map(|lines| lines.len() - 1);
        let mut covering = vec![None; columns * rows];
        for (index, tile) in tiles.iter().enumerate() {
            let lines_at = |corner: [f64; 2]| {
                [0, 1].map(|axis| lines[axis].partition_point(|&line| line < corner[axis]))
            };
            for [column, row] in
                (Window { start: lines_at(tile.rect.min), end: lines_at(tile.rect.max) }).places()
            {
                covering[row * columns + column].get_or_insert(index);
            }
        }
        let nearest_tile = |slot: [usize; 2]| {
            let middle = [0, 1].map(|axis| (lines[axis][slot[axis]] + lines[axis][slot[axis] + 1]) / 2.0);
            let distances = tiles.iter().map(|tile| tile.rect.distance(middle)).enumerate();
            distances.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(index, _)| index)
        };
        let slots = Window::whole([columns, rows]).places();
        let owners =
            slots.zip(covering).map(|(slot, tile)| tile.unwrap_or_else(|| nearest_tile(slot))).collect();
        Self { tiles, lines, owners }
    }

    /// The mosaic of a terrain that stands alone.
    pub fn single(terrain: usize, size: Vector3<f64>, samples: [usize; 2]) -> Self {
        Self::new(vec![MosaicTile {
            terrain,
            rect: Rect::UNIT,
            to_own: Matrix3::identity(),
            corner: Vector3::zeros(),
            size,
            samples,
        }])
    }

    /// The index of the tile whose material covers a place of the ground or of its surround.
    pub fn owner(&self, at: [f64; 2]) -> usize {
        if self.tiles.len() == 1 {
            return 0;
        }
        self.owner_of([0, 1].map(|axis| self.slot(axis, at[axis])))
    }

    /// The tiles that touch a rectangle of the unit square.
    pub fn tiles_in(&self, rect: Rect) -> impl Iterator<Item = &MosaicTile> {
        self.tiles.iter().filter(move |tile| tile.rect.overlaps(&rect))
    }

    /// Whether a terrain lies at a place of the unit square, rather than a gap between terrains.
    pub fn covers(&self, at: [f64; 2]) -> bool {
        // A place on a join may be rounded into the gap's slot, so the slots on all sides are tried.
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        corners.iter().any(|signs| {
            let tile = self.owner([0, 1].map(|axis| at[axis] + signs[axis] * ROUNDING));
            self.tiles[tile].rect.grown([ROUNDING; 2]).contains(at)
        })
    }

    /// Cuts `outer` along the joins that cross `inner`. `outer` must hold `inner`. The sections come row by row, and
    /// in falling order along each axis for which `backwards` is set.
    pub fn sections(&self, inner: Rect, outer: Rect, backwards: [bool; 2]) -> impl Iterator<Item = Section> {
        let inner = inner.grown([-ROUNDING; 2]);
        let strips = move |axis: usize| {
            let first = self.slot(axis, inner.min[axis]);
            let last = self.slot(axis, inner.max[axis]).max(first);
            (first..=last).map(move |slot| {
                let slot = if backwards[axis] { first + last - slot } else { slot };
                let min = if slot == first { outer.min[axis] } else { self.line(axis, slot) + INSET };
                let max = if slot == last { outer.max[axis] } else { self.line(axis, slot + 1) - INSET };
                Strip { slot, min, max }
            })
        };
        strips(1).flat_map(move |row| {
            strips(0).map(move |column| Section {
                rect: Rect { min: [column.min, row.min], max: [column.max, row.max] },
                tile: self.owner_of([column.slot, row.slot]),
            })
        })
    }

    /// The number of slots along an axis, without the surround.
    fn slot_count(&self, axis: usize) -> i64 {
        self.lines[axis].len() as i64 - 1
    }

    /// The number of the slot that holds the coordinate `at`, which may lie in the surround.
    fn slot(&self, axis: usize, at: f64) -> i64 {
        let count = self.slot_count(axis);
        let lines_passed = self.lines[axis].partition_point(|&line| line <= mirror(at));
        let mirrored_slot = (lines_passed as i64 - 1).clamp(0, count - 1);
        match at {
            ..0.0 => -1 - mirrored_slot,
            ..=1.0 => mirrored_slot,
            _ => 2 * count - 1 - mirrored_slot,
        }
    }

    /// The coordinate at which a slot starts. The slot may lie in the surround.
    fn line(&self, axis: usize, slot: i64) -> f64 {
        let lines = &self.lines[axis];
        let count = self.slot_count(axis);
        match slot {
            ..0 => -lines[-slot as usize],
            _ if slot <= count => lines[slot as usize],
            _ => 2.0 - lines[(2 * count - slot) as usize],
        }
    }

    /// The index of the tile that owns a slot. A slot of the surround has the owner of the slot that it mirrors.
    fn owner_of(&self, slot: [i64; 2]) -> usize {
        let [column, row] = [0, 1].map(|axis| {
            let mirrored_at_start = -1 - slot[axis];
            let mirrored_at_end = 2 * self.slot_count(axis) - 1 - slot[axis];
            slot[axis].max(mirrored_at_start).min(mirrored_at_end)
        });
        self.owners[(row * self.slot_count(0) + column) as usize]
    }
}

/// The extent of a column or row of sections along one axis.
#[derive(Clone, Copy)]
struct Strip {
    slot: i64,
    min: f64,
    max: f64,
}
