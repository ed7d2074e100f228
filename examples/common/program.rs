//! Shader files to a linked program, with `#include "file"` relative to the including file.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use glow::HasContext;

use super::Result;

pub struct Program {
    pub id: glow::Program,
    uniforms: HashMap<String, glow::UniformLocation>,
}

impl Program {
    /// Both paths start from `examples/`. Each shader gets `#version 330 core` in front.
    pub unsafe fn load(gl: &glow::Context, vertex: &str, fragment: &str) -> Result<Self> {
        let id = gl.create_program()?;
        attach_shader(gl, id, glow::VERTEX_SHADER, vertex)?;
        attach_shader(gl, id, glow::FRAGMENT_SHADER, fragment)?;
        gl.link_program(id);
        if !gl.get_program_link_status(id) {
            return Err(format!("cannot link {vertex} to {fragment}\n{}", gl.get_program_info_log(id)).into());
        }
        let mut uniforms = HashMap::new();
        for index in 0..gl.get_active_uniforms(id) {
            if let Some(uniform) = gl.get_active_uniform(id, index)
                && let Some(location) = gl.get_uniform_location(id, &uniform.name)
            {
                // Drivers list an array under the name of its first element.
                uniforms.insert(uniform.name.trim_end_matches("[0]").to_owned(), location);
            }
        }
        Ok(Self { id, uniforms })
    }

    /// A uniform's location. Compilers drop unused uniforms, and glow then ignores the `None`.
    pub fn at(&self, name: &str) -> Option<&glow::UniformLocation> {
        self.uniforms.get(name)
    }

    /// Binds a 2D texture to `unit`, and points the sampler `name` at the unit. The program must be in use.
    /// Leaves unit 0 active.
    pub unsafe fn set_texture(&self, gl: &glow::Context, name: &str, unit: u32, texture: glow::Texture) {
        gl.active_texture(glow::TEXTURE0 + unit);
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        gl.active_texture(glow::TEXTURE0);
        gl.uniform_1_i32(self.at(name), unit as i32);
    }
}

/// Compiles the file `name` as a shader of the given stage, and attaches the shader to `program`.
unsafe fn attach_shader(gl: &glow::Context, program: glow::Program, stage: u32, name: &str) -> Result<()> {
    let mut source = "#version 330 core\n".to_owned();
    let mut files = Vec::new();
    append(&super::path("examples").join(name), &mut source, &mut files)?;
    let shader = gl.create_shader(stage)?;
    gl.shader_source(shader, &source);
    gl.compile_shader(shader);
    if !gl.get_shader_compile_status(shader) {
        let mut message = format!("cannot compile {name}\n{}", gl.get_shader_info_log(shader));
        for (number, file) in files.iter().enumerate() {
            write!(message, "\nfile {number} is {}", file.display())?;
        }
        return Err(message.into());
    }
    gl.attach_shader(program, shader);
    gl.delete_shader(shader);
    Ok(())
}

/// Appends a file and all that it includes to `source`. `files` lists the files read so far, so that each
/// is included once. `#line` keeps the driver's messages pointing at the right file and line.
fn append(path: &Path, source: &mut String, files: &mut Vec<PathBuf>) -> Result<()> {
    let named = |error| format!("{}: {error}", path.display());
    let path = path.canonicalize().map_err(named)?;
    if files.contains(&path) {
        return Ok(());
    }
    let file = files.len();
    files.push(path.clone());
    writeln!(source, "#line 1 {file}")?;
    for (line, number) in std::fs::read_to_string(&path).map_err(named)?.lines().zip(1..) {
        if let Some(name) = line.strip_prefix("#include ").and_then(|rest| rest.split('"').nth(1)) {
            // The name is joined part by part, since Windows takes no `/` in a canonical path.
            let included = name.split('/').fold(path.with_file_name(""), |path, part| path.join(part));
            append(&included, source, files)?;
            writeln!(source, "#line {} {file}", number + 1)?;
        } else {
            writeln!(source, "{line}")?;
        }
    }
    Ok(())
}
