//! From what a material's files say to what its shader gets: the steps, in their order.

use std::sync::Arc;

use super::check::{self, Declarations};
use super::draft::Draft;
use super::layers;
use super::parse::{self, ParsedMaterial};
use super::user_shader::{self, Broken};
use super::{companions, heightmap};
use crate::assets::loader::Loader;
use crate::assets::parameters::{Declaration, TERRAIN};
use crate::files::file::File;
use crate::shader::UserShader;
use crate::world::layers::MOST_LAYERS;

/// Reads the material of a node, and requests its images. With no `file`, the material has the defaults.
/// `heightmap` is the file that a `<Terrain>` names.
pub(in crate::assets) fn read(
    loader: &mut Loader,
    file: Option<&File>,
    declarations: Declarations,
    heightmap: Option<&File>,
) -> Draft {
    let parsed = file.map(|file| parse::read(&mut loader.files, file)).unwrap_or_default();
    resolve(loader, parsed, declarations, heightmap)
}

/// Reads a material that no node names. Of `all` declarations, it gets the one that knows most of its names.
pub(in crate::assets) fn read_alone(
    loader: &mut Loader,
    file: &File,
    all: &'static [&'static Declaration],
) -> Draft {
    let parsed = parse::read(&mut loader.files, file);
    // Among equals `max_by_key` picks the last, so in reverse a tie goes to the terrain, which is declared first.
    let best = all.iter().copied().rev().max_by_key(|&own| known_names(&parsed, Declarations { own, all }));
    resolve(loader, parsed, Declarations { own: best.unwrap_or(&TERRAIN), all }, None)
}

/// How many of a material's names `declarations.own` knows.
fn known_names(parsed: &ParsedMaterial, declarations: Declarations) -> usize {
    let Declarations { own, all } = declarations;
    let uniforms = parsed.uniforms.iter().filter(|uniform| own.uniform(&uniform.name).is_some()).count();
    let samplers = parsed.samplers.iter().filter(|sampler| own.sampler(&sampler.name).is_some()).count();
    let mut count = uniforms + samplers;
    if own.is_terrain() {
        // Each layer stands for two names: its `Data` and its `Map`.
        count += 2 * layers::find(parsed, all).iter().filter(|layer| layer.has_data(parsed)).count();
    }
    count
}

fn resolve(
    loader: &mut Loader,
    mut parsed: ParsedMaterial,
    declarations: Declarations,
    heightmap: Option<&File>,
) -> Draft {
    let shader = match user_shader::read(loader, &mut parsed, declarations) {
        Ok(shader) => shader.map(Arc::new),
        Err(Broken) => {
            // Only the shader could tell which of these names are right, so they are not checked.
            parsed.uniforms.clear();
            parsed.flags.clear();
            parsed.samplers.retain(|sampler| heightmap::NAMES.contains(&sampler.name.as_str()));
            None
        }
    };
    let has_shader = shader.is_some();
    let is_terrain = declarations.own.is_terrain();
    if is_terrain && !has_shader {
        for sampler in &mut parsed.samplers {
            sampler.name = layers::modern_name(&sampler.name).to_owned();
        }
    }
    check::keep_winners(&mut parsed.uniforms, &mut loader.files.report);
    check::keep_winners(&mut parsed.samplers, &mut loader.files.report);

    let mut draft = Draft::new(declarations, parsed.files.clone(), shader);
    if is_terrain {
        draft.definition.heightmap = heightmap::take(loader, &mut parsed, heightmap, has_shader);
        draft.definition.layers =
            layer_names(loader, &mut parsed, draft.definition.shader.as_deref(), declarations);
    }
    let slots = draft.declare(&parsed, &mut loader.files.report);
    draft.set_flags(&parsed.flags, &mut loader.files.report);
    draft.set_uniforms(&parsed.uniforms, &mut loader.files.report);
    draft.set_samplers(loader, &parsed.samplers, &slots);
    draft.set_default_textures(loader, slots);
    draft
}

/// A terrain's layers, in their order.
fn layer_names(
    loader: &mut Loader,
    parsed: &mut ParsedMaterial,
    shader: Option<&UserShader>,
    declarations: Declarations,
) -> Vec<String> {
    let report = &mut loader.files.report;
    if shader.is_none() {
        companions::adopt(parsed, report);
    }
    let mut layers = layers::find(parsed, declarations.all);
    if let Some(shader) = shader {
        layers.retain(|layer| {
            loader.planted_layers.contains(&layer.name) || layer.is_meant_beside(shader, parsed)
        });
        layers.truncate(MOST_LAYERS);
    } else {
        layers::drop_surplus_built_in(&mut layers, parsed);
        layers::check(&layers, parsed, report);
        // The first layer too many has its error already. It is kept, so that its names get no warnings as well.
        layers.truncate(MOST_LAYERS + 1);
    }
    layers.into_iter().map(|layer| layer.name).collect()
}
