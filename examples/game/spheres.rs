//! The game's own objects: spheres, in the landscape's light, shadows and haze.

#![allow(unsafe_code, reason = "raw OpenGL, on a context that stays current for as long as the game lives")]

use std::sync::Arc;

use corrie::glow::{self, HasContext};
use corrie::nalgebra::{Matrix4, Point3, Vector4};
use corrie::{HostPass, HostShader, Renderer};

use crate::Result;

/// The sphere's quads from pole to pole, and also around its equator. `sphere.vert` has the same number, and
/// makes the sphere from the vertices' indices.
const STEPS: i32 = 24;

pub struct Spheres {
    gl: Arc<glow::Context>,
    program: glow::Program,
    shader: HostShader,
    no_attributes: glow::VertexArray,
}

impl Spheres {
    pub fn new(gl: Arc<glow::Context>, renderer: &mut Renderer) -> Result<Self> {
        unsafe {
            let program = gl.create_program()?;
            let attach = |stage: u32, snippet: &str, text: &str| -> Result<()> {
                let shader = gl.create_shader(stage)?;
                gl.shader_source(shader, &format!("#version 330 core\n{snippet}\n{text}"));
                gl.compile_shader(shader);
                eprint!("{}", gl.get_shader_info_log(shader));
                gl.attach_shader(program, shader);
                gl.delete_shader(shader);
                Ok(())
            };
            attach(glow::VERTEX_SHADER, "", include_str!("sphere.vert"))?;
            attach(glow::FRAGMENT_SHADER, HostShader::glsl(), include_str!("sphere.frag"))?;
            gl.link_program(program);
            Ok(Self {
                shader: renderer.host_shader(program)?,
                no_attributes: gl.create_vertex_array()?,
                program,
                gl,
            })
        }
    }

    /// The renderer has set the target, the depth test, the blending and the winding.
    pub fn draw(&self, pass: &HostPass, centre: Point3<f64>, radius: f64, colour: [f32; 4]) {
        // Positions are relative to the eye: corrie's GLSL snippet expects them so, and `f32` stays precise.
        let from_eye = Matrix4::new_translation(&pass.eye().coords);
        let to_clip = (pass.view_projection() * from_eye).cast::<f32>();
        let plane = (from_eye.transpose() * pass.clip_plane().unwrap_or(Vector4::w())).cast::<f32>();
        let sphere = (centre - pass.eye()).push(radius).cast::<f32>();
        pass.use_shader(&self.shader);
        let gl = &self.gl;
        unsafe {
            gl.enable(glow::CULL_FACE);
            gl.cull_face(glow::BACK);
            gl.enable(glow::CLIP_DISTANCE0);
            let at = |name| gl.get_uniform_location(self.program, name);
            gl.uniform_matrix_4_f32_slice(at("uToClip").as_ref(), false, to_clip.as_slice());
            gl.uniform_4_f32_slice(at("uClipPlane").as_ref(), plane.as_slice());
            gl.uniform_4_f32_slice(at("uSphere").as_ref(), sphere.as_slice());
            gl.uniform_4_f32_slice(at("uColor").as_ref(), &colour);
            gl.bind_vertex_array(Some(self.no_attributes));
            gl.draw_arrays(glow::TRIANGLES, 0, STEPS * STEPS * 6);
        }
    }
}
