//! A forest: near trees are meshes, far trees are pictures on quads (billboards), and a quadtree leaves out
//! what cannot be seen. No tree ever changes at once, so nothing pops as the camera moves.
//!
//! At the start:
//! 1. Trees are planted (`forest.rs`), and sorted into a quadtree (`quadtree.rs`).
//! 2. The mesh (`mesh.rs`) is drawn into the billboards' pictures, from several elevations (`billboard.rs`).
//!
//! In each frame:
//! 3. The quadtree lists the leaves in view. A leaf is drawn as meshes, as billboards, or as both.
//! 4. The shaders treat each tree by its own distance. Across `CROSS_FADE`, the mesh hands its pixels over to
//!    the billboard (`dither.glsl`). Across `SHRINK`, the billboard dwindles to nothing (`place.glsl`).
//!
//! `common` lends the land, the sky and the daylight, which stand for your own. Y is up, and units are metres.
//! The tree's model is one unit tall, with its root at the origin, and looks much the same from all sides.
//! `common` puts `#version 330 core` before each shader, and expands `#include`.
//!
//! Off, every tree is drawn as a mesh: much the same picture, from many times the triangles. Inspecting
//! steps back to show what was chosen, with each leaf in its own shade: orange meshes, blue billboards.
//!
//! Like Maciel and Shirley, "Visual Navigation of Large Environments Using Textured Clusters" (1995), but with one
//! set of pictures for all trees.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

mod billboard;
#[path = "../common/mod.rs"]
mod common;
mod forest;
mod mesh;
mod quadtree;

use std::ops::Range;

use billboard::Billboard;
use common::{Example, Frame, Frustum, Ground, Land, Program, Result, Sky};
use forest::Tree;
use glow::HasContext;
use mesh::Mesh;
use quadtree::Node;

/// The distances from the viewer, in metres, between which a tree fades from its mesh to its billboard.
/// A wider range is gentler, but a tree within the range costs both forms.
const CROSS_FADE: Range<f32> = 300.0..360.0;
/// The distances from the viewer, in metres, between which a tree shrinks to nothing. Trees beyond are not drawn.
const SHRINK: Range<f32> = 1700.0..2000.0;
/// Distances that no tree is at. With the technique off, this range stands in for `CROSS_FADE` and `SHRINK`.
const NEVER: Range<f32> = 1e8..2e8;

/// The location of `aTree` in `place.glsl`.
const TREE_ATTRIBUTE: u32 = 3;

/// The factors on a mesh's red, green and blue when inspecting.
const MESH_TINT: [f32; 3] = [7.0, 2.0, 0.5];
/// The factors on a billboard's red, green and blue when inspecting.
const BILLBOARD_TINT: [f32; 3] = [1.0, 2.5, 9.0];

/// One way to draw trees, and the trees that this frame draws that way.
struct Batch {
    program: Program,
    vertices: glow::VertexArray,
    vertex_count: i32,
    inspect_tint: [f32; 3],
    /// Ranges of the list of trees. Each takes one draw call.
    runs: Vec<Range<usize>>,
}

impl Batch {
    fn tree_count(&self) -> usize {
        self.runs.iter().map(Range::len).sum()
    }

    fn triangle_count(&self) -> usize {
        self.tree_count() * self.vertex_count as usize / 3
    }
}

struct Trees {
    quadtree: Node,
    /// Every `Tree`, in the quadtree's order. The buffer is written once.
    instances: glow::Buffer,
    mesh: Mesh,
    billboard: Billboard,
    meshes: Batch,
    billboards: Batch,
    ground: Ground,
    sky: Sky,
}

impl Example for Trees {
    const EYE: [f32; 3] = [700.0, 190.0, 3700.0];
    const LOOK_AT: [f32; 3] = [2300.0, 150.0, 1700.0];

    unsafe fn new(gl: &glow::Context, land: &Land) -> Result<Self> {
        let mut trees = forest::plant(&land.coarse)?;
        let quadtree = Node::build(&mut trees, 0);
        let instances = gl.create_buffer()?;
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(instances));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&trees), glow::STATIC_DRAW);

        let mesh = Mesh::load(gl)?;
        let meshes = Batch {
            program: Program::load(gl, "trees/mesh.vert", "trees/mesh.frag")?,
            vertices: mesh.vertices,
            vertex_count: mesh.vertex_count,
            inspect_tint: MESH_TINT,
            runs: Vec::new(),
        };
        let billboard = Billboard::bake(gl, &mesh)?;
        let billboards = Batch {
            program: Program::load(gl, "trees/billboard.vert", "trees/billboard.frag")?,
            vertices: billboard.vertices,
            vertex_count: billboard.vertex_count,
            inspect_tint: BILLBOARD_TINT,
            runs: Vec::new(),
        };
        let ground = Ground::new(gl)?;
        let sky = Sky::new(gl)?;
        Ok(Self { quadtree, instances, mesh, billboard, meshes, billboards, ground, sky })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        self.choose_runs(frame);

        let camera = frame.shown_camera();
        let view_projection = camera.view_projection(frame.size);
        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &view_projection);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);
        self.ground.draw(gl, land, camera.eye, &view_projection);

        // Branches are cards, which show from both sides. Trees are cut out rather than blended, so they
        // need no sorting.
        gl.disable(glow::CULL_FACE);

        gl.use_program(Some(self.meshes.program.id));
        self.mesh.set_uniforms(gl, &self.meshes.program);
        self.draw_batch(gl, land, frame, &self.meshes);

        gl.use_program(Some(self.billboards.program.id));
        self.billboard.set_uniforms(gl, &self.billboards.program);
        self.draw_batch(gl, land, frame, &self.billboards);
        Ok(())
    }

    fn counts(&self) -> Option<String> {
        let meshes = self.meshes.tree_count();
        let billboards = self.billboards.tree_count();
        let triangles = self.meshes.triangle_count() + self.billboards.triangle_count();
        Some(format!("{meshes} meshes, {billboards} billboards, {triangles} triangles"))
    }
}

impl Trees {
    /// Lists the trees that this frame draws as meshes, and the trees that it draws as billboards.
    fn choose_runs(&mut self, frame: &Frame) {
        self.meshes.runs.clear();
        self.billboards.runs.clear();
        if !frame.on {
            self.meshes.runs.push(self.quadtree.trees.clone());
            return;
        }
        let frustum = Frustum::new(&frame.view_projection);
        self.quadtree.visit(&frustum, frame.eye, SHRINK.end, &mut |leaf| {
            // A leaf joins a batch if any of its trees could show in that form. So a leaf only ever joins or
            // leaves a batch while all its trees are invisible in that form, and the change cannot be seen.
            if leaf.bounds.nearest_distance(frame.eye) < CROSS_FADE.end {
                self.meshes.runs.push(leaf.trees.clone());
            }
            if leaf.bounds.furthest_distance(frame.eye) > CROSS_FADE.start {
                self.billboards.runs.push(leaf.trees.clone());
            }
        });
    }

    /// Draws a batch's runs. The batch's program must be in use, with its textures set.
    unsafe fn draw_batch(&self, gl: &glow::Context, land: &Land, frame: &Frame, batch: &Batch) {
        let program = &batch.program;
        let camera = frame.shown_camera();
        let view_projection = camera.view_projection(frame.size);
        let cross_fade = if frame.on { CROSS_FADE } else { NEVER };
        let shrink = if frame.on { SHRINK } else { NEVER };
        land.set_daylight(gl, program, camera.eye);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, view_projection.as_slice());
        gl.uniform_3_f32_slice(program.at("uViewer"), frame.eye.coords.as_slice());
        gl.uniform_1_f32(program.at("uCrossFadeStart"), cross_fade.start);
        gl.uniform_1_f32(program.at("uCrossFadeEnd"), cross_fade.end);
        gl.uniform_1_f32(program.at("uShrinkStart"), shrink.start);
        gl.uniform_1_f32(program.at("uShrinkEnd"), shrink.end);

        gl.bind_vertex_array(Some(batch.vertices));
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(self.instances));
        gl.enable_vertex_attrib_array(TREE_ATTRIBUTE);
        gl.vertex_attrib_divisor(TREE_ATTRIBUTE, 1);
        for run in &batch.runs {
            if run.is_empty() {
                continue;
            }
            let tint = if frame.inspect { shade_for_run(batch.inspect_tint, run) } else { [1.0; 3] };
            gl.uniform_3_f32_slice(program.at("uTint"), &tint);
            // OpenGL 3.3 has no base instance, so the attribute is pointed at the run's first tree.
            let offset = run.start * size_of::<Tree>();
            gl.vertex_attrib_pointer_f32(TREE_ATTRIBUTE, 4, glow::FLOAT, false, 0, offset as i32);
            gl.draw_arrays_instanced(glow::TRIANGLES, 0, batch.vertex_count, run.len() as i32);
        }
    }
}

/// A lighter or darker `tint` for each run, so that inspecting tells the leaves apart.
fn shade_for_run(tint: [f32; 3], run: &Range<usize>) -> [f32; 3] {
    // The least factor on the tint. The greatest is 1 more.
    const DARKEST: f32 = 0.4;
    // The fractions of this number's multiples spread evenly from 0 to 1.
    const GOLDEN_RATIO: f32 = 0.618;
    let shade = DARKEST + (run.start as f32 * GOLDEN_RATIO).fract();
    tint.map(|channel| channel * shade)
}

fn main() -> std::process::ExitCode {
    common::run::<Trees>()
}
