//! Which tiles a view needs: small ones nearby and large ones far off, so that each covers about as many pixels.

use corrie::nalgebra::Point3;

use crate::common::{Bounds, Frustum, Heightfield};

/// A tile is split while its width is more than this share of its distance. Less is sharper, and needs more pages.
const WIDEST_ANGLE: f32 = 0.45;

/// A square of the heightmap's cells. Its side is a power of two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tile {
    /// The column and row of the cell with the least x and z. Both are multiples of `side`.
    pub first: [i32; 2],
    /// The cells along a side.
    pub side: i32,
}

impl Tile {
    /// The tile that this tile is a quarter of.
    pub fn parent(self) -> Self {
        let side = self.side * 2;
        Self { first: self.first.map(|cell| cell / side * side), side }
    }

    fn children(self) -> [Self; 4] {
        let [x, z] = self.first;
        let side = self.side / 2;
        [[x, z], [x + side, z], [x, z + side], [x + side, z + side]].map(|first| Self { first, side })
    }
}

/// A tile that the view needs.
pub struct VisibleTile {
    pub tile: Tile,
    /// From the eye to the nearest point of the tile's box, in metres.
    pub distance: f32,
}

pub struct Quadtree {
    pub tile: Tile,
    /// A box around the tile's ground.
    bounds: Bounds,
    children: Vec<Self>,
}

impl Quadtree {
    /// Splits `tile` all the way down to single cells.
    pub fn new(field: &Heightfield, tile: Tile) -> Self {
        let mut bounds = Bounds::EMPTY;
        let mut children = Vec::new();
        if tile.side == 1 {
            let [x, z] = tile.first.map(|cell| cell as usize);
            for [column, row] in [[x, z], [x + 1, z], [x, z + 1], [x + 1, z + 1]] {
                bounds.include(field.point(column, row));
            }
        } else {
            for quarter in tile.children() {
                let child = Self::new(field, quarter);
                bounds.include(child.bounds.low);
                bounds.include(child.bounds.high);
                children.push(child);
            }
        }
        Self { tile, bounds, children }
    }

    /// Adds tiles to `visible` that together cover the ground in view, without overlapping.
    pub fn select(&self, eye: Point3<f32>, frustum: &Frustum, visible: &mut Vec<VisibleTile>) {
        if !frustum.touches(&self.bounds) {
            return;
        }
        let distance = self.bounds.nearest_distance(eye);
        let width = self.bounds.high.x - self.bounds.low.x;
        if self.children.is_empty() || width <= distance * WIDEST_ANGLE {
            visible.push(VisibleTile { tile: self.tile, distance });
        } else {
            for child in &self.children {
                child.select(eye, frustum, visible);
            }
        }
    }
}
