//! The rough shape of a chunk's ground, for occlusion culling. On a slope it fits far more closely than a box does.

use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;

/// The errors of several levels can add up, so the ground may stray this many times as far as the largest error.
const STRAY_FACTOR: f32 = 2.0;

/// Heights are in the unit cube, and both arrays are indexed by z and then by x.
#[derive(Clone, Copy, Default)]
pub(super) struct ChunkRelief {
    /// At the chunk's corners, the middles of its sides, and its centre. These are the corners of its four quarters.
    pub heights: [[f32; 3]; 3],
    /// For each quarter, how far the ground may lie above or below two triangles between the quarter's corners.
    pub strays: [[f32; 2]; 2],
}

impl ChunkRelief {
    /// The tile must be at least four steps of the lattice wide.
    pub fn measure(ground: &Ground, tile: Tile) -> Self {
        let step = tile.size() / 4;
        let x_at = |column: usize| tile.x + column as i32 * step;
        let z_at = |row: usize| tile.z + row as i32 * step;
        let fine: [[f32; 5]; 5] = std::array::from_fn(|row| {
            std::array::from_fn(|column| ground.lattice_height(x_at(column), z_at(row)))
        });
        let stray_around = |row: usize, column: usize| {
            let [north, middle, south] =
                [row - 1, row, row + 1].map(|row| &fine[row][column - 1..=column + 1]);
            let bend = |from: f32, between: f32, to: f32| (between - (from + to) / 2.0).abs();
            let sides = [
                bend(north[0], north[1], north[2]),
                bend(south[0], south[1], south[2]),
                bend(north[0], middle[0], south[0]),
                bend(north[2], middle[2], south[2]),
            ];
            let centre = bend(north[0], middle[1], south[2]).min(bend(north[2], middle[1], south[0]));
            // The stored error covers all finer vertices, but not the inside of a cell or the surround's sinking.
            let nested = ground.lattice.error(x_at(column), z_at(row)).unwrap_or(0.0);
            sides.into_iter().fold(centre.max(nested), f32::max) * STRAY_FACTOR
        };
        Self {
            heights: [0, 2, 4].map(|row| [0, 2, 4].map(|column| fine[row][column])),
            strays: [1, 3].map(|row| [1, 3].map(|column| stray_around(row, column))),
        }
    }
}
