//! Sharp cliffs from a baked texture. Seen from above, a wall of 80 degrees gets a sixth of the texels that it needs.
//! So each tile's page is baked from the side that the tile faces, and is as large as the tile looks from there.
//!
//! Either projection is two rows of a matrix (`projection.rs`), so drawing is still one fetch. The `page_cache` example
//! shows how to keep pages as the camera moves. Here, the pages of the near tiles are simply
//! baked again now and then.
//!
//! Off, every page is a map. Inspecting shows each page's texels as a grid, redder the more it is tilted.
//!
//! This example extends the `page_cache` example, which names the source, and borrows that example's tile mesh.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;
mod projection;
#[path = "../page_cache/tile_mesh.rs"]
mod tile_mesh;

use std::cmp::Reverse;

use common::{Example, Frame, Ground, Land, Program, Result, Sky};
use glow::HasContext;
use projection::Projection;
use tile_mesh::TileMesh;

/// A tile's width, in metres. Smaller tiles are more often one face, and need more borders and draw calls.
const TILE_WIDTH: f32 = 32.0;
/// How many tiles to each side of the camera have pages.
const REACH: i32 = 10;
/// The atlas's width and height, in texels.
const ATLAS_SIDE: i32 = 4096;
/// The level of the atlas's smallest mipmap. A smaller mipmap would have less than a texel of border.
const LAST_MIPMAP: i32 = 2;

struct Page {
    /// The tile's first cell.
    first: [i32; 2],
    projection: Projection,
    /// The page's first texel in the atlas.
    corner: [i32; 2],
}

impl Page {
    /// Sets the two rows that take a position to the page's texels.
    unsafe fn set_rows(&self, gl: &glow::Context, program: &Program) {
        let Projection { axes, offset, .. } = &self.projection;
        let row = |index: usize| axes.row(index).transpose().push(offset[index]);
        gl.uniform_4_f32_slice(program.at("uPageU"), row(0).as_slice());
        gl.uniform_4_f32_slice(program.at("uPageV"), row(1).as_slice());
    }
}

/// What a set of pages is baked for.
#[derive(Clone, Copy)]
struct Request {
    /// The column and row of the tile under the camera.
    centre: [i32; 2],
    may_tilt: bool,
}

impl Request {
    /// Whether pages that were baked for this request are still good enough for `wanted`.
    fn serves(self, wanted: Self) -> bool {
        let is_near = |axis: usize| self.centre[axis].abs_diff(wanted.centre[axis]) < REACH as u32 / 2;
        self.may_tilt == wanted.may_tilt && is_near(0) && is_near(1)
    }
}

struct Cliffs {
    pages: Vec<Page>,
    /// What `pages` were baked for. `None` before the first frame.
    baked_for: Option<Request>,
    /// The cells along a tile's side.
    tile_side: i32,
    atlas: glow::Texture,
    framebuffer: glow::Framebuffer,
    bake_program: Program,
    draw_program: Program,
    mesh: TileMesh,
    ground: Ground,
    sky: Sky,
}

impl Example for Cliffs {
    const EYE: [f32; 3] = [2430.0, 610.0, 1470.0];
    const LOOK_AT: [f32; 3] = [2465.0, 610.0, 1350.0];

    unsafe fn new(gl: &glow::Context, land: &Land) -> Result<Self> {
        let atlas = gl.create_texture()?;
        let kind = glow::TEXTURE_2D;
        let empty = glow::PixelUnpackData::Slice(None);
        gl.bind_texture(kind, Some(atlas));
        gl.tex_image_2d(
            kind,
            0,
            glow::RGBA8 as i32,
            ATLAS_SIDE,
            ATLAS_SIDE,
            0,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            empty,
        );
        gl.tex_parameter_i32(kind, glow::TEXTURE_MAX_LEVEL, LAST_MIPMAP);
        gl.tex_parameter_i32(kind, glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR as i32);
        gl.generate_mipmap(kind);
        let framebuffer = gl.create_framebuffer()?;
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
        gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, kind, Some(atlas), 0);
        Ok(Self {
            pages: Vec::new(),
            baked_for: None,
            tile_side: ((TILE_WIDTH / land.coarse.cell_size()) as i32).max(1),
            atlas,
            framebuffer,
            bake_program: Program::load(gl, "cliffs/bake.vert", "cliffs/bake.frag")?,
            draw_program: Program::load(gl, "cliffs/draw.vert", "cliffs/draw.frag")?,
            mesh: TileMesh::new(gl, land)?,
            ground: Ground::new(gl)?,
            sky: Sky::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        let tile_width = self.tile_side as f32 * land.coarse.cell_size();
        let centre = [frame.eye.x, frame.eye.z].map(|metres| (metres / tile_width) as i32);
        let wanted = Request { centre, may_tilt: frame.on };
        if !self.baked_for.is_some_and(|baked_for| baked_for.serves(wanted)) {
            self.pages = pack(self.plan_pages(land, wanted));
            self.bake(gl, land, frame);
            self.baked_for = Some(wanted);
        }

        gl.bind_framebuffer(glow::FRAMEBUFFER, frame.target);
        gl.viewport(0, 0, frame.size[0], frame.size[1]);
        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &frame.view_projection);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);
        self.draw_tiles(gl, land, frame);
        // The whole land is drawn a little behind the tiles, so it shows only where there are none.
        gl.enable(glow::POLYGON_OFFSET_FILL);
        gl.polygon_offset(1.0, 2.0);
        self.ground.draw(gl, land, frame.eye, &frame.view_projection);
        gl.disable(glow::POLYGON_OFFSET_FILL);
        Ok(())
    }

    fn counts(&self) -> Option<String> {
        let texels: i32 =
            self.pages.iter().map(|page| page.projection.size[0] * page.projection.size[1]).sum();
        Some(format!("{} pages, {texels} texels", self.pages.len()))
    }
}

impl Cliffs {
    /// A page for each tile within reach. The pages have no place in the atlas yet.
    fn plan_pages(&self, land: &Land, request: Request) -> Vec<Page> {
        let tiles = land.coarse.cells as i32 / self.tile_side;
        let span = |middle: i32| middle.saturating_sub(REACH).max(0)..middle.saturating_add(REACH).min(tiles);
        let mut pages = Vec::new();
        for z in span(request.centre[1]) {
            for x in span(request.centre[0]) {
                let first = [x * self.tile_side, z * self.tile_side];
                let projection = Projection::new(&land.coarse, first, self.tile_side, request.may_tilt);
                pages.push(Page { first, projection, corner: [0, 0] });
            }
        }
        pages
    }

    unsafe fn bake(&self, gl: &glow::Context, land: &Land, frame: &Frame) {
        let program = &self.bake_program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        self.ground.set_textures(gl, program);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer));
        gl.disable(glow::DEPTH_TEST);
        gl.disable(glow::CULL_FACE);
        for page in &self.pages {
            let [x, y] = page.corner;
            let [width, height] = page.projection.size;
            gl.viewport(x, y, width, height);
            gl.uniform_2_f32(program.at("uPageSize"), width as f32, height as f32);
            page.set_rows(gl, program);
            // The tile is first drawn with one more cell all round, which fills the border. Those cells may lie
            // in front of the tile, so the tile alone is drawn again on top.
            self.mesh.draw(gl, program, page.first.map(|cell| cell - 1), self.tile_side + 2);
            self.mesh.draw(gl, program, page.first, self.tile_side);
        }
        gl.bind_framebuffer(glow::FRAMEBUFFER, frame.target);
        gl.bind_texture(glow::TEXTURE_2D, Some(self.atlas));
        gl.generate_mipmap(glow::TEXTURE_2D);
    }

    unsafe fn draw_tiles(&self, gl: &glow::Context, land: &Land, frame: &Frame) {
        let program = &self.draw_program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, frame.view_projection.as_slice());
        gl.uniform_1_i32(program.at("uInspect"), frame.inspect.into());
        gl.bind_texture(glow::TEXTURE_2D, Some(self.atlas));
        gl.uniform_1_i32(program.at("uAtlas"), 0);
        for page in &self.pages {
            page.set_rows(gl, program);
            gl.uniform_2_f32(program.at("uCorner"), page.corner[0] as f32, page.corner[1] as f32);
            gl.uniform_1_f32(program.at("uTilt"), page.projection.tilt);
            self.mesh.draw(gl, program, page.first, self.tile_side);
        }
    }
}

/// Places pages in rows of the atlas, the tallest first. Pages that find no room are left out.
fn pack(mut pages: Vec<Page>) -> Vec<Page> {
    pages.sort_by_key(|page| Reverse(page.projection.size[1]));
    let mut placed = Vec::new();
    let mut x = 0;
    let mut y = 0;
    let mut row_height = 0;
    for page in pages {
        let [width, height] = page.projection.size;
        if x + width > ATLAS_SIDE {
            x = 0;
            y += row_height;
            row_height = 0;
        }
        if y + height <= ATLAS_SIDE {
            placed.push(Page { corner: [x, y], ..page });
            x += width;
            row_height = row_height.max(height);
        }
    }
    placed
}

fn main() -> std::process::ExitCode {
    common::run::<Cliffs>()
}
