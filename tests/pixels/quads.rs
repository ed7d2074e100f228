//! A host's own objects: flat quadrilaterals, drawn with raw OpenGL.

#![allow(unsafe_code, reason = "a host's own calls, on the test's context")]

use std::sync::Arc;

use corrie::glow::{self, HasContext};
use corrie::nalgebra::{Matrix4, Point3, Vector3};
use corrie::{HostPass, HostShader, Renderer};

const VERTEX: &str = "uniform mat4 uToClip; uniform vec3 uCorners[4]; out vec3 vPosition;
void main() { vPosition = uCorners[gl_VertexID]; gl_Position = uToClip * vec4(vPosition, 1.0); }";
/// The names that the snippet uses inside must be free for the host.
const FRAGMENT: &str = "uniform vec4 uSunColor; uniform vec3 uHaze; in vec3 vPosition; out vec4 oColor;
vec3 hazeAt(vec3 color) { return corrieHaze(corrieLight(color, vPosition, uHaze), vPosition); }
void main() { oColor = vec4(uHaze == vec3(0.0) ? uSunColor.rgb : hazeAt(uSunColor.rgb), uSunColor.a); }";

#[derive(Clone, Copy)]
pub struct Quad {
    pub centre: Point3<f64>,
    /// From the centre to the middles of two sides.
    pub halves: [Vector3<f64>; 2],
    pub colour: [f32; 4],
    /// With none, it is drawn in its own colour.
    pub normal: Option<Vector3<f64>>,
}

impl Quad {
    /// Upright, and facing along z.
    pub fn wall(centre: [f64; 3], [width, height]: [f64; 2], colour: [f32; 4]) -> Self {
        Self {
            centre: centre.into(),
            halves: [Vector3::x() * width / 2.0, Vector3::y() * height / 2.0],
            colour,
            normal: None,
        }
    }
}

pub struct Quads {
    gl: Arc<glow::Context>,
    program: glow::Program,
    shader: HostShader,
    no_attributes: glow::VertexArray,
}

impl Quads {
    pub fn new(gl: Arc<glow::Context>, renderer: &mut Renderer) -> Self {
        let head = if gl.version().is_embedded {
            "#version 300 es\nprecision highp float;\n"
        } else {
            "#version 140\n"
        };
        unsafe {
            let program = gl.create_program().unwrap();
            assert!(renderer.host_shader(program).is_err());
            for (stage, text) in
                [(glow::VERTEX_SHADER, ["", VERTEX]), (glow::FRAGMENT_SHADER, [HostShader::glsl(), FRAGMENT])]
            {
                let shader = gl.create_shader(stage).unwrap();
                gl.shader_source(shader, &(head.to_owned() + &text.concat()));
                gl.compile_shader(shader);
                assert!(gl.get_shader_compile_status(shader), "{}", gl.get_shader_info_log(shader));
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            Self {
                shader: renderer.host_shader(program).unwrap(),
                no_attributes: gl.create_vertex_array().unwrap(),
                program,
                gl,
            }
        }
    }

    pub fn draw_in(&self, pass: &HostPass, quad: &Quad) {
        pass.use_shader(&self.shader);
        self.draw(&pass.view_projection(), pass.eye(), quad);
    }

    /// Once a frame is over, against the depth that it has left.
    pub fn draw_after(&self, view_projection: &Matrix4<f64>, quad: &Quad) {
        unsafe {
            self.gl.enable(glow::DEPTH_TEST);
            self.gl.use_program(Some(self.program));
        }
        self.draw(view_projection, Point3::origin(), quad);
    }

    fn draw(&self, view_projection: &Matrix4<f64>, origin: Point3<f64>, quad: &Quad) {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|[s, t]| {
            (quad.centre - origin + quad.halves[0] * s + quad.halves[1] * t).cast::<f32>().into()
        });
        let to_clip = (view_projection * Matrix4::new_translation(&origin.coords)).cast::<f32>();
        let gl = &self.gl;
        unsafe {
            let at = |name| gl.get_uniform_location(self.program, name);
            gl.uniform_matrix_4_f32_slice(at("uToClip").as_ref(), false, to_clip.as_slice());
            gl.uniform_3_f32_slice(at("uCorners").as_ref(), <[[f32; 3]]>::as_flattened(&corners));
            gl.uniform_4_f32_slice(at("uSunColor").as_ref(), &quad.colour);
            gl.uniform_3_f32_slice(at("uHaze").as_ref(), quad.normal.unwrap_or_default().cast().as_slice());
            gl.bind_vertex_array(Some(self.no_attributes));
            gl.draw_arrays(glow::TRIANGLE_STRIP, 0, 4);
        }
    }
}
