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
        for (kind, name) in [(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, fragment)] {
            let (mut source, mut files) = ("#version 330 core\n".to_owned(), Vec::new());
            append(&super::path("examples").join(name), &mut source, &mut files)?;
            let shader = gl.create_shader(kind)?;
            gl.shader_source(shader, &source);
            gl.compile_shader(shader);
            if !gl.get_shader_compile_status(shader) {
                let mut message = format!("cannot compile {name}\n{}", gl.get_shader_info_log(shader));
                for (number, file) in files.iter().enumerate() {
                    write!(message, "\nfile {number} is {}", file.display())?;
                }
                return Err(message.into());
            }
            gl.attach_shader(id, shader);
            gl.delete_shader(shader);
        }
        gl.link_program(id);
        if !gl.get_program_link_status(id) {
            return Err(format!("cannot link {vertex} to {fragment}\n{}", gl.get_program_info_log(id)).into());
        }
        let uniforms = (0..gl.get_active_uniforms(id)).filter_map(|index| {
            let name = gl.get_active_uniform(id, index)?.name;
            Some((name.trim_end_matches("[0]").to_owned(), gl.get_uniform_location(id, &name)?))
        });
        Ok(Self { id, uniforms: uniforms.collect() })
    }

    /// A uniform's location. Compilers drop unused uniforms, and glow then ignores the `None`.
    pub fn at(&self, name: &str) -> Option<&glow::UniformLocation> {
        self.uniforms.get(name)
    }
}

/// Each file is included once. `#line` keeps the driver's messages pointing into the right one.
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
            // Part by part, since Windows takes no `/` in a canonical path.
            let included = name.split('/').fold(path.with_file_name(""), |path, part| path.join(part));
            append(&included, source, files)?;
            writeln!(source, "#line {} {file}", number + 1)?;
        } else {
            writeln!(source, "{line}")?;
        }
    }
    Ok(())
}
