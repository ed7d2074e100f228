//! The host's own object, with its own shaders.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use corrie::nalgebra::{Matrix4, Point3, Vector3, Vector4};
use glow::HasContext;

use crate::Result;

/// The ball's radius, in metres.
pub const RADIUS: f64 = 1.5;
/// The sphere's quads from pole to pole, and also around its equator.
const STEPS: u16 = 32;

pub struct Ball {
    pub centre: Point3<f64>,
    gl: Arc<glow::Context>,
    program: glow::Program,
    mesh: glow::VertexArray,
    vertex_count: i32,
}

/// The triangles of a unit sphere, counter-clockwise from outside.
fn sphere() -> Vec<[f32; 3]> {
    let point = |ring: u16, segment: u16| {
        let down = f32::from(ring) / f32::from(STEPS) * PI;
        let around = f32::from(segment) / f32::from(STEPS) * TAU;
        [down.sin() * around.sin(), down.cos(), down.sin() * around.cos()]
    };
    let mut vertices = Vec::new();
    for ring in 0..STEPS {
        for segment in 0..STEPS {
            for [down, around] in [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]] {
                vertices.push(point(ring + down, segment + around));
            }
        }
    }
    vertices
}

/// Compiles `source` as a shader of the given stage, and attaches the shader to `program`.
fn attach_shader(gl: &glow::Context, program: glow::Program, stage: u32, source: &str) -> Result<()> {
    unsafe {
        let shader = gl.create_shader(stage)?;
        gl.shader_source(shader, source);
        gl.compile_shader(shader);
        if !gl.get_shader_compile_status(shader) {
            return Err(gl.get_shader_info_log(shader).into());
        }
        gl.attach_shader(program, shader);
        gl.delete_shader(shader);
    }
    Ok(())
}

impl Ball {
    pub fn new(gl: Arc<glow::Context>, centre: Point3<f64>, to_sun: Vector3<f32>) -> Result<Self> {
        unsafe {
            let program = gl.create_program()?;
            attach_shader(&gl, program, glow::VERTEX_SHADER, include_str!("ball.vert"))?;
            attach_shader(&gl, program, glow::FRAGMENT_SHADER, include_str!("ball.frag"))?;
            gl.link_program(program);
            if !gl.get_program_link_status(program) {
                return Err(gl.get_program_info_log(program).into());
            }
            gl.use_program(Some(program));
            gl.uniform_3_f32_slice(gl.get_uniform_location(program, "uToSun").as_ref(), to_sun.as_slice());

            let vertices = sphere();
            let mesh = gl.create_vertex_array()?;
            gl.bind_vertex_array(Some(mesh));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
            gl.buffer_data_u8_slice(glow::ARRAY_BUFFER, bytemuck::cast_slice(&vertices), glow::STATIC_DRAW);
            gl.enable_vertex_attrib_array(0);
            gl.vertex_attrib_pointer_f32(0, 3, glow::FLOAT, false, 0, 0);
            Ok(Self { centre, gl, program, mesh, vertex_count: vertices.len() as i32 })
        }
    }

    /// The renderer has set the framebuffer, the depth test and the winding. State changed here needs
    /// no restoring.
    pub fn draw(&self, view_projection: &Matrix4<f64>, clip_plane: Option<Vector4<f64>>) {
        // The matrices are multiplied in f64 first, since f32 is coarse far from the origin.
        let model = Matrix4::new_translation(&self.centre.coords) * Matrix4::new_scaling(RADIUS);
        let to_clip = (view_projection * model).cast::<f32>();
        // Without the plane, the part under water would rise into the reflection.
        let plane = (model.transpose() * clip_plane.unwrap_or(Vector4::w())).cast::<f32>();
        let gl = &self.gl;
        unsafe {
            gl.enable(glow::CULL_FACE);
            gl.cull_face(glow::BACK);
            gl.enable(glow::CLIP_DISTANCE0);
            gl.use_program(Some(self.program));
            let at = |name| gl.get_uniform_location(self.program, name);
            gl.uniform_matrix_4_f32_slice(at("uModelToClip").as_ref(), false, to_clip.as_slice());
            gl.uniform_4_f32_slice(at("uClipPlane").as_ref(), plane.as_slice());
            gl.bind_vertex_array(Some(self.mesh));
            gl.draw_arrays(glow::TRIANGLES, 0, self.vertex_count);
        }
    }
}
