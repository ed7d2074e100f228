//! The billboard of a far tree: a quad, and pictures of the mesh to show on the quad.
//!
//! A cross-fade only hides the change of form if both forms look alike. So the pictures hold the mesh's unlit
//! colours and its normals, and are lit by the same code as the mesh. They are taken from several elevations,
//! so that a tree also keeps its shape when seen from above.

use std::f32::consts::FRAC_PI_2;

use glow::HasContext;

use crate::common::{Program, Result};
use crate::mesh::Mesh;

/// How many pictures are taken, at even steps from level with the tree to straight above it.
const ELEVATIONS: i32 = 5;
/// A picture's width in texels.
const PICTURE_WIDTH: i32 = 64;
/// A picture's height in texels: about the pixels that a tree covers where its billboard first shows. Much
/// larger pictures would keep thin twigs that the mesh has lost to its texture's mipmaps by then.
const PICTURE_HEIGHT: i32 = 128;
/// The quad's two triangles. X runs from left to right, and y from bottom to top.
const CORNERS: [[f32; 2]; 6] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

pub struct Billboard {
    /// `CORNERS`, in attribute 0.
    pub vertices: glow::VertexArray,
    pub vertex_count: i32,
    /// An array texture with a layer for each elevation: unlit colour, and coverage in alpha.
    colors: glow::Texture,
    /// An array texture with a layer for each elevation: normals in the tree's own space.
    normals: glow::Texture,
}

impl Billboard {
    /// Takes the pictures of `mesh`. Changes the framebuffer and the viewport.
    pub unsafe fn bake(gl: &glow::Context, mesh: &Mesh) -> Result<Self> {
        let colors = empty_pictures(gl)?;
        let normals = empty_pictures(gl)?;
        take_pictures(gl, mesh, colors, normals)?;
        for pictures in [colors, normals] {
            gl.bind_texture(glow::TEXTURE_2D_ARRAY, Some(pictures));
            gl.generate_mipmap(glow::TEXTURE_2D_ARRAY);
        }

        let vertices = gl.create_vertex_array()?;
        gl.bind_vertex_array(Some(vertices));
        gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
        gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&CORNERS), glow::STATIC_DRAW);
        gl.enable_vertex_attrib_array(0);
        gl.vertex_attrib_pointer_f32(0, 2, glow::FLOAT, false, 0, 0);
        Ok(Self { vertices, vertex_count: CORNERS.len() as i32, colors, normals })
    }

    /// Sets the pictures' uniforms in the program that is in use. Takes texture units 0 and 1.
    pub unsafe fn set_uniforms(&self, gl: &glow::Context, program: &Program) {
        gl.active_texture(glow::TEXTURE1);
        gl.bind_texture(glow::TEXTURE_2D_ARRAY, Some(self.normals));
        gl.uniform_1_i32(program.at("uNormals"), 1);
        gl.active_texture(glow::TEXTURE0);
        gl.bind_texture(glow::TEXTURE_2D_ARRAY, Some(self.colors));
        gl.uniform_1_i32(program.at("uColors"), 0);
        gl.uniform_1_f32(program.at("uElevationStep"), elevation(1));
    }
}

/// The angle above the horizontal, in radians, from which the picture in `layer` is taken.
fn elevation(layer: i32) -> f32 {
    FRAC_PI_2 * layer as f32 / (ELEVATIONS - 1) as f32
}

/// An array texture with room for one picture from each elevation.
unsafe fn empty_pictures(gl: &glow::Context) -> Result<glow::Texture> {
    let pictures = gl.create_texture()?;
    let array = glow::TEXTURE_2D_ARRAY;
    gl.bind_texture(array, Some(pictures));
    gl.tex_image_3d(
        array,
        0,
        glow::RGBA8 as i32,
        PICTURE_WIDTH,
        PICTURE_HEIGHT,
        ELEVATIONS,
        0,
        glow::RGBA,
        glow::UNSIGNED_BYTE,
        glow::PixelUnpackData::Slice(None),
    );
    gl.tex_parameter_i32(array, glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR as i32);
    // Repeating would wrap the foot of the trunk round to the top of the quad.
    gl.tex_parameter_i32(array, glow::TEXTURE_WRAP_S, glow::CLAMP_TO_EDGE as i32);
    gl.tex_parameter_i32(array, glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE as i32);
    Ok(pictures)
}

/// Draws the mesh into every layer of both textures.
unsafe fn take_pictures(
    gl: &glow::Context,
    mesh: &Mesh,
    colors: glow::Texture,
    normals: glow::Texture,
) -> Result<()> {
    let depth = gl.create_renderbuffer()?;
    gl.bind_renderbuffer(glow::RENDERBUFFER, Some(depth));
    gl.renderbuffer_storage(glow::RENDERBUFFER, glow::DEPTH_COMPONENT24, PICTURE_WIDTH, PICTURE_HEIGHT);
    let framebuffer = gl.create_framebuffer()?;
    gl.bind_framebuffer(glow::FRAMEBUFFER, Some(framebuffer));
    gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::DEPTH_ATTACHMENT, glow::RENDERBUFFER, Some(depth));
    gl.draw_buffers(&[glow::COLOR_ATTACHMENT0, glow::COLOR_ATTACHMENT1]);
    gl.viewport(0, 0, PICTURE_WIDTH, PICTURE_HEIGHT);

    let program = Program::load(gl, "trees/bake.vert", "trees/bake.frag")?;
    gl.use_program(Some(program.id));
    mesh.set_uniforms(gl, &program);
    gl.bind_vertex_array(Some(mesh.vertices));
    gl.enable(glow::DEPTH_TEST);
    gl.disable(glow::CULL_FACE);
    // With a background of zeros, a filtered texel is the tree's colour times its coverage. `billboard.frag`
    // divides by the coverage, so the background never darkens the outline.
    gl.clear_color(0.0, 0.0, 0.0, 0.0);
    for layer in 0..ELEVATIONS {
        gl.framebuffer_texture_layer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, Some(colors), 0, layer);
        gl.framebuffer_texture_layer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT1, Some(normals), 0, layer);
        let status = gl.check_framebuffer_status(glow::FRAMEBUFFER);
        if status != glow::FRAMEBUFFER_COMPLETE {
            return Err(format!("the billboards' framebuffer is incomplete: {status:#06x}").into());
        }
        gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        gl.uniform_1_f32(program.at("uElevation"), elevation(layer));
        gl.draw_arrays(glow::TRIANGLES, 0, mesh.vertex_count);
    }
    gl.delete_framebuffer(framebuffer);
    gl.delete_renderbuffer(depth);
    Ok(())
}
