//! How differently a mesh looks from different sides. One picture can stand in for a fir, but not for a fence.

use std::f32::consts::TAU;

use nalgebra::Vector4;

use super::tree_model::{Framing, TreeModel};

/// From how many sides the mesh is compared.
const SIDES: usize = 8;
/// The pictures are compared in this many blocks along each side, so that single branches do not count.
const BLOCKS: usize = 4;
/// The pixels along each side of a block.
const BLOCK_PIXELS: usize = 12;
/// The elevation from which the mesh is seen, in radians.
const ELEVATION: f32 = 0.2;

/// Each block's colour, and its number of opaque pixels as w, summed over its pixels.
type Blocks = [Vector4<f32>; BLOCKS * BLOCKS];

/// The share by which the picture of the oddest side differs from the mean of all sides, in colour or in shape. It is 0
/// for a cone. `radius` is how far the mesh reaches from its axis.
pub(crate) fn lopsidedness(model: &TreeModel, radius: f32) -> f32 {
    let reach_down = radius * ELEVATION.sin();
    let framing = Framing { radius, bottom: -reach_down, top: 1.0 + reach_down };
    let side_pixels = BLOCKS * BLOCK_PIXELS;
    let sides: [Blocks; SIDES] = std::array::from_fn(|side| {
        let pixels =
            model.draw_turned(side as f32 / SIDES as f32 * TAU, ELEVATION, framing, [side_pixels; 2]);
        let mut blocks = Blocks::default();
        for (at, fragment) in pixels.iter().enumerate() {
            let block = at / side_pixels / BLOCK_PIXELS * BLOCKS + at % side_pixels / BLOCK_PIXELS;
            blocks[block] += fragment.map_or(Vector4::zeros(), |fragment| fragment.albedo.push(1.0));
        }
        blocks
    });
    let mean: Blocks =
        std::array::from_fn(|at| sides.iter().map(|side| side[at]).sum::<Vector4<f32>>() / SIDES as f32);
    let total: Vector4<f32> = mean.iter().sum();
    let oddity = |side: &Blocks| {
        let difference: Vector4<f32> = side.iter().zip(&mean).map(|(own, mean)| (own - mean).abs()).sum();
        let of_colour = difference.xyz().sum() / total.xyz().sum().max(1e-6);
        let of_shape = difference.w / total.w.max(1e-6);
        of_colour.max(of_shape)
    };
    sides.iter().map(oddity).fold(0.0, f32::max)
}
