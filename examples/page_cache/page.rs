//! How a page lies over its tile.
//!
//! ```text
//! +-----------------+   The page: `PAGE_SIDE` texels a side, whatever the tile's size.
//! |  +-----------+  |
//! |  | the tile  |  |   The border shows the neighbours' ground. Filtering at the tile's edge reads
//! |  +-----------+  |   past the edge, and would show a seam if it found anything else there.
//! +-----------------+
//! ```

use glow::HasContext;

use crate::common::Program;
use crate::quadtree::Tile;

/// The texels along a page's side, with the border at both ends.
pub const PAGE_SIDE: i32 = 256;
/// The mipmap levels of a page. A few are enough, since a tile gives way to its parent as it gets small on screen.
/// Only ground that is seen edge-on wants more, and is grainy. Each further level would double the border.
pub const MIPMAPS: i32 = 3;
/// The border's width in texels. Each mipmap halves the border, and the smallest still needs one texel of it.
pub const BORDER: i32 = 1 << (MIPMAPS - 1);
/// The texels along the tile's own side.
const TILE_TEXELS: i32 = PAGE_SIDE - 2 * BORDER;

/// Tells `page.glsl`, in the program that is in use, which square of the world the page of `tile` shows.
/// `cell_size` is the width of one of the heightmap's cells, in metres.
pub unsafe fn set_mapping(gl: &glow::Context, program: &Program, tile: Tile, cell_size: f32) {
    let texel_size = tile.side as f32 * cell_size / TILE_TEXELS as f32;
    let border_width = BORDER as f32 * texel_size;
    let corner = tile.first.map(|cell| cell as f32 * cell_size - border_width);
    gl.uniform_2_f32_slice(program.at("uPageCorner"), &corner);
    gl.uniform_1_f32(program.at("uPageWidth"), PAGE_SIDE as f32 * texel_size);
}

/// How many cells must be drawn beyond each edge of `tile` to fill its page's border.
pub fn border_cells(tile: Tile) -> i32 {
    // The division rounds down, so one more cell makes sure.
    tile.side * BORDER / TILE_TEXELS + 1
}
