//! Ready-made ground and sky, for the examples that are about something else.

use corrie::nalgebra::{Matrix4, Point3};
use glow::HasContext;

use super::{LAKE_LEVEL, Land, Program, Result, texture};

/// The textures and the program of `ground.glsl`, with a still lake painted on.
pub struct Ground {
    program: Program,
    textures: Vec<(&'static str, glow::Texture)>,
}

impl Ground {
    pub unsafe fn new(gl: &glow::Context) -> Result<Self> {
        let files = [
            ("uGrass", "grass.jpg"),
            ("uRock", "rock.jpg"),
            ("uScree", "scree.jpg"),
            ("uSand", "sand.jpg"),
            ("uVariation", "variation.png"),
        ];
        let textures = files.iter().map(|&(name, file)| Ok((name, texture(gl, file, glow::REPEAT)?)));
        let program = Program::load(gl, "common/land.vert", "common/ground.frag")?;
        Ok(Self { program, textures: textures.collect::<Result<_>>()? })
    }

    /// Binds the textures of `ground.glsl` for the program that is in use. Takes units 10 to 14.
    pub unsafe fn set_textures(&self, gl: &glow::Context, program: &Program) {
        for (&(name, texture), unit) in self.textures.iter().zip(10..) {
            gl.active_texture(glow::TEXTURE0 + unit);
            gl.bind_texture(glow::TEXTURE_2D, Some(texture));
            gl.uniform_1_i32(program.at(name), unit as i32);
        }
        gl.active_texture(glow::TEXTURE0);
    }

    /// Draws with the caller's depth and culling state.
    pub unsafe fn draw(&self, gl: &glow::Context, land: &Land, eye: Point3<f32>, to_clip: &Matrix4<f32>) {
        gl.use_program(Some(self.program.id));
        land.set_daylight(gl, &self.program, eye);
        self.set_textures(gl, &self.program);
        gl.uniform_1_f32(self.program.at("uLakeLevel"), LAKE_LEVEL);
        gl.uniform_matrix_4_f32_slice(self.program.at("uViewProjection"), false, to_clip.as_slice());
        gl.bind_vertex_array(Some(land.mesh));
        gl.draw_elements(glow::TRIANGLES, land.index_count, glow::UNSIGNED_INT, 0);
    }
}

/// A still sky on one triangle that fills the view.
pub struct Sky {
    program: Program,
    clouds: glow::Texture,
    no_attributes: glow::VertexArray,
}

impl Sky {
    pub unsafe fn new(gl: &glow::Context) -> Result<Self> {
        Ok(Self {
            program: Program::load(gl, "common/screen.vert", "common/sky.frag")?,
            clouds: texture(gl, "clouds.png", glow::REPEAT)?,
            no_attributes: gl.create_vertex_array()?,
        })
    }

    /// Stands in for clearing the colour. Takes texture unit 9, and leaves depth test and culling off.
    pub unsafe fn draw(&self, gl: &glow::Context, to_clip: &Matrix4<f32>) {
        // The x, y and w rows take a direction to the screen, so their inverse takes the screen back.
        let to_screen = to_clip.remove_row(2).remove_column(3);
        let to_world = to_screen.try_inverse().unwrap_or_default();
        gl.disable(glow::DEPTH_TEST);
        gl.disable(glow::CULL_FACE);
        gl.use_program(Some(self.program.id));
        gl.active_texture(glow::TEXTURE9);
        gl.bind_texture(glow::TEXTURE_2D, Some(self.clouds));
        gl.active_texture(glow::TEXTURE0);
        gl.uniform_1_i32(self.program.at("uClouds"), 9);
        gl.uniform_matrix_3_f32_slice(self.program.at("uScreenToWorld"), false, to_world.as_slice());
        gl.bind_vertex_array(Some(self.no_attributes));
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
    }
}
