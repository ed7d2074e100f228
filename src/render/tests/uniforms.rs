//! A driver drops the uniforms that a shader does not read, so setting a misspelt one does nothing. These tests read
//! the sources instead, and fail for a name that only one side has.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::assets::parameters::LAYER;
use crate::assets::scene::MATERIALS;
use crate::render::material_uniforms::{LAYER_PREFIX, is_set_by_code};

/// The text of every file under a folder of the project, but for tests.
fn sources(folder: &str) -> Vec<String> {
    let mut texts = Vec::new();
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)];
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_file() {
                texts.push(fs::read_to_string(path).unwrap());
            } else if !path.ends_with("tests") {
                folders.push(path);
            }
        }
    }
    texts
}

fn is_in_a_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The names that some Rust sources hold as whole string literals.
fn literals(folder: &str) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for text in sources(folder) {
        let pieces = text.split('"').filter(|piece| !piece.is_empty() && piece.chars().all(is_in_a_name));
        names.extend(pieces.map(str::to_owned));
    }
    names
}

/// The uniforms that any file in `glsl/` declares, under any option.
fn glsl_uniforms() -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for text in sources("glsl") {
        for declaration in text.lines().filter_map(|line| line.trim_start().strip_prefix("uniform ")) {
            let head = declaration.split(['[', ';']).next().unwrap();
            names.insert(head.split_whitespace().last().unwrap().to_owned());
        }
    }
    names
}

#[test]
fn code_sets_exactly_the_uniforms_that_shaders_declare() {
    let set: BTreeSet<_> = literals("src/render").into_iter().filter(|name| is_set_by_code(name)).collect();
    let declared: BTreeSet<_> = glsl_uniforms().into_iter().filter(|name| is_set_by_code(name)).collect();
    assert!(declared.contains("uViewProjection"), "the search has missed the shaders");
    assert_eq!(Vec::from_iter(set.difference(&declared)), [""; 0], "no shader has these");
    assert_eq!(Vec::from_iter(declared.difference(&set)), [""; 0], "nothing sets these");
}

#[test]
fn every_other_uniform_of_a_shader_has_the_name_of_a_materials() {
    for name in glsl_uniforms().iter().filter(|name| !is_set_by_code(name)) {
        let is_declared = match name.strip_prefix(LAYER_PREFIX) {
            Some(suffix) => LAYER.uniform(suffix).is_some(),
            None => MATERIALS.iter().any(|material| material.uniform(name).is_some()),
        };
        assert!(is_declared, "no material has `{name}`");
    }
}

#[test]
fn every_uniform_of_a_material_is_read_by_a_shader_or_by_code() {
    let mut read = glsl_uniforms();
    read.extend(literals("src/render"));
    read.extend(literals("src/scene"));
    read.extend(literals("src/assets/material"));
    for uniform in MATERIALS.iter().flat_map(|material| material.uniforms) {
        // `ForestNode` reads these.
        let is_read_by_node = ["meshRange", "sinking", "slopeAlignment"].contains(&uniform.name);
        assert!(read.contains(uniform.name) || is_read_by_node, "nothing reads `{}`", uniform.name);
    }
    let code = [sources("src/render"), sources("src/scene")].concat().concat();
    for suffix in LAYER.uniforms.iter().map(|uniform| uniform.name) {
        let is_read = read.contains(suffix)
            || read.contains(&format!("{LAYER_PREFIX}{suffix}"))
            || code.contains(&format!("}}{suffix}\""));
        assert!(is_read, "nothing reads a layer's `{suffix}`");
    }
}
