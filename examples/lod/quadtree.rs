//! The quadtree of blocks: how far each block strays from the full heightmap, and which blocks a view needs.

use corrie::nalgebra::Point3;

use crate::common::{Bounds, Frustum, Heightfield};

/// The cells along a block's side.
pub const BLOCK_CELLS: usize = 16;

/// Where a block lies on the heightmap, laid out as `aBlock` in `block.vert` reads it.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Placement {
    /// The column and row of the heightmap's sample at the block's first corner.
    origin: [i32; 2],
    /// The samples from one of the block's vertices to the next.
    step: i32,
}

pub struct Block {
    placement: Placement,
    bounds: Bounds,
    /// No point of the block is further than this, in metres, above or below the full mesh.
    error: f32,
    children: Vec<Block>,
}

impl Block {
    /// The block whose first corner is the sample `x`, `z`, with a vertex every `step` samples, and all the
    /// finer blocks within it.
    pub fn build(field: &Heightfield, [x, z]: [usize; 2], step: usize) -> Self {
        let placement = Placement { origin: [x as i32, z as i32], step: step as i32 };
        let mut block = Self { placement, bounds: Bounds::EMPTY, error: 0.0, children: Vec::new() };
        if step == 1 {
            for [i, j] in grid(BLOCK_CELLS) {
                block.bounds.include(field.point(x + i, z + j));
            }
            return block;
        }

        let child_step = step / 2;
        let child_side = BLOCK_CELLS * child_step;
        for [i, j] in grid(1) {
            let child = Self::build(field, [x + i * child_side, z + j * child_side], child_step);
            block.bounds.include(child.bounds.low);
            block.bounds.include(child.bounds.high);
            block.error = block.error.max(child.error);
            block.children.push(child);
        }
        // Each vertex that only the children have lies midway along an edge or a diagonal of this block's
        // cells. The vertex's distance from that line adds to the children's own error.
        let height = |i, j| field.sample(x + i * child_step, z + j * child_step);
        let mut widest_gap: f32 = 0.0;
        for [i, j] in grid(2 * BLOCK_CELLS) {
            let midway = (height(i + i % 2, j - j % 2) + height(i - i % 2, j + j % 2)) / 2.0;
            widest_gap = widest_gap.max((height(i, j) - midway).abs());
        }
        block.error += widest_gap;
        block
    }

    /// Adds the blocks to draw to `chosen`. `allowed` is the error allowed for each metre of distance.
    pub fn select(&self, frustum: &Frustum, eye: Point3<f32>, allowed: f32, chosen: &mut Vec<Placement>) {
        if !frustum.touches(&self.bounds) {
            return;
        }
        if self.children.is_empty() || self.error < allowed * self.bounds.nearest_distance(eye) {
            chosen.push(self.placement);
        } else {
            for child in &self.children {
                child.select(frustum, eye, allowed, chosen);
            }
        }
    }
}

/// The vertices of a square of `cells` by `cells`, row by row.
pub fn grid(cells: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=cells).flat_map(move |j| (0..=cells).map(move |i| [i, j]))
}
