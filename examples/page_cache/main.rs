//! A page cache, or runtime virtual texture: the ground's material is baked into small textures that are kept from frame
//! to frame, and the ground is drawn with one fetch, however many the material takes.
//!
//! 1. A quadtree picks the tiles in view: small tiles nearby, and large tiles far off (`quadtree.rs`). Every
//!    page has the same number of texels, so near ground gets finer texels.
//! 2. A few of the tiles that have no page are given a slot in the cache (`slots.rs`).
//! 3. The material is drawn into each new slot from straight above, with a border (`page.rs`, `bake.vert`).
//! 4. Each tile is drawn with its own page. Until it has one, it borrows an ancestor's (`Slots::use_best_page`).
//!
//! Steps 3 and 4 share one mapping from a position to a page (`page.glsl`), and one mesh (`tile_mesh.rs`).
//!
//! `common` lends the heights, the material, the sky and the daylight, which stand for your own. Y is up, and
//! units are metres. `common` puts `#version 330 core` before each shader, and expands `#include`.
//!
//! Off, the material runs at every pixel. Inspecting outlines the pages, and reddens tiles that borrow.
//!
//! Like the procedural virtual texture in Chen, "Adaptive Virtual Texture Rendering in Far Cry 4" (2015), but pages
//! are lit, and belong to tiles.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;
mod page;
mod quadtree;
mod slots;
mod tile_mesh;

use common::{Example, Frame, Frustum, Ground, Land, Program, Result, Sky};
use glow::HasContext;
use page::{BORDER, MIPMAPS, PAGE_SIDE};
use quadtree::{Quadtree, Tile, VisibleTile};
use slots::{Page, Slots};
use tile_mesh::TileMesh;

/// How many pages the cache holds. OpenGL 3.3 promises no more layers than this in an array texture.
const SLOT_COUNT: i32 = 256;
/// The most pages that one frame bakes. More sharpens a new view sooner, and makes frames less even.
const BAKES_A_FRAME: usize = 4;

struct PageCache {
    quadtree: Quadtree,
    /// The tiles that this frame draws, nearest first.
    visible: Vec<VisibleTile>,
    slots: Slots,
    /// An array texture with one layer for each slot.
    pages: glow::Texture,
    /// Baking attaches one mipmap of one page at a time to this framebuffer.
    framebuffer: glow::Framebuffer,
    bake_program: Program,
    draw_program: Program,
    /// Draws the ground without pages, when the technique is off.
    direct_program: Program,
    /// How many pages this frame has baked.
    baked: usize,
    mesh: TileMesh,
    ground: Ground,
    sky: Sky,
}

impl Example for PageCache {
    const EYE: [f32; 3] = [1500.0, 480.0, 2750.0];
    const LOOK_AT: [f32; 3] = [2350.0, 400.0, 1200.0];

    unsafe fn new(gl: &glow::Context, land: &Land) -> Result<Self> {
        let root = Tile { first: [0, 0], side: land.coarse.cells as i32 };
        Ok(Self {
            quadtree: Quadtree::new(&land.coarse, root),
            visible: Vec::new(),
            slots: Slots::new(SLOT_COUNT as usize),
            pages: empty_pages(gl)?,
            framebuffer: gl.create_framebuffer()?,
            bake_program: Program::load(gl, "page_cache/bake.vert", "page_cache/bake.frag")?,
            draw_program: Program::load(gl, "page_cache/draw.vert", "page_cache/draw.frag")?,
            direct_program: Program::load(gl, "page_cache/draw.vert", "page_cache/direct.frag")?,
            baked: 0,
            mesh: TileMesh::new(gl, land)?,
            ground: Ground::new(gl)?,
            sky: Sky::new(gl)?,
        })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        self.select_tiles(frame);
        let new_pages = self.allocate_pages();
        self.bake(gl, land, frame, &new_pages);
        self.baked = new_pages.len();

        gl.bind_framebuffer(glow::FRAMEBUFFER, frame.target);
        gl.viewport(0, 0, frame.size[0], frame.size[1]);
        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &frame.view_projection);
        self.draw_tiles(gl, land, frame);
        Ok(())
    }

    fn counts(&self) -> Option<String> {
        Some(format!("{} tiles, {} pages baked", self.visible.len(), self.baked))
    }
}

impl PageCache {
    /// Step 1: lists the tiles in view.
    fn select_tiles(&mut self, frame: &Frame) {
        self.visible.clear();
        self.quadtree.select(frame.eye, &Frustum::new(&frame.view_projection), &mut self.visible);
        // Near tiles get their pages first, and hide what is drawn later.
        self.visible.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    }

    /// Step 2: gives slots to the nearest tiles that have no page. Returns the pages that must be baked.
    fn allocate_pages(&mut self) -> Vec<Page> {
        // The first frame has nothing to borrow, so it bakes all that it needs.
        let budget = if self.slots.is_empty() { usize::MAX } else { BAKES_A_FRAME };
        self.slots.begin_frame();

        // Every wanted page is marked as used before any page is replaced, or a new page could push out one
        // that a later tile needs. The root's page is always wanted, so that every tile has a page to borrow.
        let root = self.quadtree.tile;
        let mut missing = Vec::new();
        if self.slots.use_own_page(root).is_none() {
            missing.push(root);
        }
        for &VisibleTile { tile, .. } in &self.visible {
            if tile != root && self.slots.use_own_page(tile).is_none() {
                missing.push(tile);
            }
        }

        let mut new_pages = Vec::new();
        for tile in missing.into_iter().take(budget) {
            let Some(page) = self.slots.allocate(tile) else { break };
            new_pages.push(page);
        }
        new_pages
    }

    /// Step 3: draws the material into the pages' slots. Changes the framebuffer and the viewport.
    unsafe fn bake(&self, gl: &glow::Context, land: &Land, frame: &Frame, new_pages: &[Page]) {
        let program = &self.bake_program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        self.ground.set_textures(gl, program);
        gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer));
        // Seen from straight above, no ground hides any other.
        gl.disable(glow::DEPTH_TEST);
        gl.disable(glow::CULL_FACE);
        for &Page { tile, slot, .. } in new_pages {
            page::set_mapping(gl, program, tile, land.coarse.cell_size());
            let margin = page::border_cells(tile);
            let first_cell = tile.first.map(|cell| cell - margin);
            // Each mipmap is baked by itself, since `glGenerateMipmap` would redo the whole cache.
            for level in 0..MIPMAPS {
                gl.framebuffer_texture_layer(
                    glow::FRAMEBUFFER,
                    glow::COLOR_ATTACHMENT0,
                    Some(self.pages),
                    level,
                    slot,
                );
                gl.viewport(0, 0, PAGE_SIDE >> level, PAGE_SIDE >> level);
                self.mesh.draw(gl, program, first_cell, tile.side + 2 * margin);
            }
        }
    }

    /// Step 4: draws each visible tile with the best page that the cache has for it.
    unsafe fn draw_tiles(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) {
        let program = if frame.on { &self.draw_program } else { &self.direct_program };
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        self.ground.set_textures(gl, program);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, frame.view_projection.as_slice());
        gl.uniform_1_i32(program.at("uInspect"), frame.inspect.into());
        gl.uniform_1_f32(program.at("uBorder"), BORDER as f32 / PAGE_SIDE as f32);
        gl.bind_texture(glow::TEXTURE_2D_ARRAY, Some(self.pages));
        gl.uniform_1_i32(program.at("uPages"), 0);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);
        for &VisibleTile { tile, .. } in &self.visible {
            let page = self.slots.use_best_page(tile);
            // The mapping is that of the page's own tile, which may be an ancestor of the tile being drawn.
            page::set_mapping(gl, program, page.tile, land.coarse.cell_size());
            gl.uniform_1_f32(program.at("uSlot"), page.slot as f32);
            gl.uniform_1_i32(program.at("uBorrows"), (page.tile != tile).into());
            self.mesh.draw(gl, program, tile.first, tile.side);
        }
    }
}

/// An array texture with room for a page and its mipmaps in every slot.
unsafe fn empty_pages(gl: &glow::Context) -> Result<glow::Texture> {
    let pages = gl.create_texture()?;
    let array = glow::TEXTURE_2D_ARRAY;
    gl.bind_texture(array, Some(pages));
    for level in 0..MIPMAPS {
        let side = PAGE_SIDE >> level;
        let empty = glow::PixelUnpackData::Slice(None);
        gl.tex_image_3d(
            array,
            level,
            glow::RGBA8 as i32,
            side,
            side,
            SLOT_COUNT,
            0,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            empty,
        );
    }
    gl.tex_parameter_i32(array, glow::TEXTURE_MAX_LEVEL, MIPMAPS - 1);
    gl.tex_parameter_i32(array, glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR as i32);
    Ok(pages)
}

fn main() -> std::process::ExitCode {
    common::run::<PageCache>()
}
