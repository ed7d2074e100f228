//! Ready-made ground and sky, for the examples that are about something else.

use corrie::nalgebra::{Matrix4, Point3};
use glow::HasContext;

use super::{LAKE_LEVEL, Land, Program, Result, texture};

/// The textures and the program of `ground.glsl`, with a still lake painted on.
pub struct Ground {
    program: Program,
    grass: glow::Texture,
    rock: glow::Texture,
    scree: glow::Texture,
    sand: glow::Texture,
    variation: glow::Texture,
}

impl Ground {
    pub unsafe fn new(gl: &glow::Context) -> Result<Self> {
        Ok(Self {
            program: Program::load(gl, "common/land.vert", "common/ground.frag")?,
            grass: texture(gl, "grass.jpg", glow::REPEAT)?,
            rock: texture(gl, "rock.jpg", glow::REPEAT)?,
            scree: texture(gl, "scree.jpg", glow::REPEAT)?,
            sand: texture(gl, "sand.jpg", glow::REPEAT)?,
            variation: texture(gl, "variation.png", glow::REPEAT)?,
        })
    }

    /// Binds the textures of `ground.glsl` for the program that is in use. Takes units 10 to 14.
    pub unsafe fn set_textures(&self, gl: &glow::Context, program: &Program) {
        program.set_texture(gl, "uGrass", 10, self.grass);
        program.set_texture(gl, "uRock", 11, self.rock);
        program.set_texture(gl, "uScree", 12, self.scree);
        program.set_texture(gl, "uSand", 13, self.sand);
        program.set_texture(gl, "uVariation", 14, self.variation);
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

    /// Covers the whole target, so the colour needs no clearing. Takes texture unit 9, and leaves depth test and culling off.
    pub unsafe fn draw(&self, gl: &glow::Context, to_clip: &Matrix4<f32>) {
        // The x, y and w rows take a direction to the screen, so their inverse takes the screen back.
        let to_screen = to_clip.remove_row(2).remove_column(3);
        let to_world = to_screen.try_inverse().unwrap_or_default();
        gl.disable(glow::DEPTH_TEST);
        gl.disable(glow::CULL_FACE);
        gl.use_program(Some(self.program.id));
        self.program.set_texture(gl, "uClouds", 9, self.clouds);
        gl.uniform_matrix_3_f32_slice(self.program.at("uScreenToWorld"), false, to_world.as_slice());
        gl.bind_vertex_array(Some(self.no_attributes));
        gl.draw_arrays(glow::TRIANGLES, 0, 3);
    }
}
