//! Layers by height and slope: each texture claims a band of heights and a band of slopes.
//!
//! Off, grass covers everything. Inspecting gives each layer a flat colour.
//!
//! After the Horde3D wiki, "Shading Technique - Terrain Shading" (2009), and Riemer's XNA tutorials, series 4.

#![allow(
    unsafe_code,
    unsafe_op_in_unsafe_fn,
    reason = "raw OpenGL, on a context that `common` keeps current"
)]

#[path = "../common/mod.rs"]
mod common;

use std::ops::Range;

use common::{Example, Frame, Land, Program, Result, Sky};
use glow::HasContext;

struct Layer {
    file: &'static str,
    /// The band of heights that the layer claims, in metres.
    heights: Range<f32>,
    /// The band of slopes that the layer claims: 0 is flat and 1 is a wall.
    slopes: Range<f32>,
    /// A factor on the layer's weight, which decides between layers whose bands overlap.
    strength: f32,
    /// How many metres one repeat of the texture spans.
    size: f32,
}

/// A layer is strongest in the middle of its bands, so a band that should hold flat ground starts below
/// 0. Neighbouring bands overlap, and the layers blend where they do.
const LAYERS: [Layer; 5] = [
    Layer { file: "grass.jpg", heights: -500.0..600.0, slopes: -0.3..0.27, strength: 2.0, size: 30.0 },
    Layer { file: "dirt.jpg", heights: -300.0..560.0, slopes: 0.17..0.34, strength: 0.5, size: 30.0 },
    Layer { file: "rock.jpg", heights: -1500.0..3000.0, slopes: 0.22..1.1, strength: 2.0, size: 150.0 },
    Layer { file: "snow.jpg", heights: 620.0..1900.0, slopes: -0.4..0.4, strength: 16.0, size: 60.0 },
    Layer { file: "scree.jpg", heights: 440.0..800.0, slopes: -0.3..0.34, strength: 1.0, size: 40.0 },
];
/// The width and height of every layer's image, in pixels. The layers of an array texture share one size.
const TEXTURE_SIDE: i32 = 512;

struct Layers {
    program: Program,
    textures: glow::Texture,
    sky: Sky,
}

impl Example for Layers {
    const EYE: [f32; 3] = [1500.0, 480.0, 2750.0];
    const LOOK_AT: [f32; 3] = [2350.0, 560.0, 1200.0];

    unsafe fn new(gl: &glow::Context, _: &Land) -> Result<Self> {
        // The layers share an array texture, since GLSL 330 cannot index an array of samplers with a loop's counter.
        let mut texels = Vec::new();
        for layer in &LAYERS {
            let image = common::image(layer.file)?;
            if image.dimensions() != (TEXTURE_SIDE as u32, TEXTURE_SIDE as u32) {
                return Err(format!("{} must be {TEXTURE_SIDE} pixels square", layer.file).into());
            }
            texels.extend(image.into_raw());
        }
        let textures = gl.create_texture()?;
        let array = glow::TEXTURE_2D_ARRAY;
        gl.bind_texture(array, Some(textures));
        gl.tex_image_3d(
            array,
            0,
            glow::RGBA8 as i32,
            TEXTURE_SIDE,
            TEXTURE_SIDE,
            LAYERS.len() as i32,
            0,
            glow::RGBA,
            glow::UNSIGNED_BYTE,
            glow::PixelUnpackData::Slice(Some(&texels)),
        );
        gl.generate_mipmap(array);
        gl.tex_parameter_i32(array, glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR as i32);
        gl.tex_parameter_i32(array, glow::TEXTURE_WRAP_S, glow::REPEAT as i32);
        gl.tex_parameter_i32(array, glow::TEXTURE_WRAP_T, glow::REPEAT as i32);

        let program = Program::load(gl, "common/land.vert", "layers/layers.frag")?;
        gl.use_program(Some(program.id));
        let heights = LAYERS.map(|layer| [layer.heights.start, layer.heights.end]);
        let slopes = LAYERS.map(|layer| [layer.slopes.start, layer.slopes.end]);
        gl.uniform_2_f32_slice(program.at("uHeightBands"), heights.as_flattened());
        gl.uniform_2_f32_slice(program.at("uSlopeBands"), slopes.as_flattened());
        gl.uniform_1_f32_slice(program.at("uStrengths"), &LAYERS.map(|layer| layer.strength));
        gl.uniform_1_f32_slice(program.at("uSizes"), &LAYERS.map(|layer| layer.size));
        Ok(Self { program, textures, sky: Sky::new(gl)? })
    }

    unsafe fn draw(&mut self, gl: &glow::Context, land: &Land, frame: &Frame) -> Result<()> {
        gl.clear(glow::DEPTH_BUFFER_BIT);
        self.sky.draw(gl, &frame.view_projection);
        gl.enable(glow::DEPTH_TEST);
        gl.enable(glow::CULL_FACE);

        let program = &self.program;
        gl.use_program(Some(program.id));
        land.set_daylight(gl, program, frame.eye);
        gl.uniform_matrix_4_f32_slice(program.at("uViewProjection"), false, frame.view_projection.as_slice());
        gl.uniform_1_i32(program.at("uLayerCount"), if frame.on { LAYERS.len() as i32 } else { 1 });
        gl.uniform_1_i32(program.at("uInspect"), frame.inspect.into());

        gl.active_texture(glow::TEXTURE0);
        gl.bind_texture(glow::TEXTURE_2D_ARRAY, Some(self.textures));
        gl.uniform_1_i32(program.at("uTextures"), 0);

        gl.bind_vertex_array(Some(land.mesh));
        gl.draw_elements(glow::TRIANGLES, land.index_count, glow::UNSIGNED_INT, 0);
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    common::run::<Layers>()
}
