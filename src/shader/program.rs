//! A vertex and a fragment stage, translated and checked against each other and the renderer.

use std::collections::BTreeSet;

use super::format::{Context, StageSource};
use super::glsl::built_ins::{EngineInput, Role, engine_input};
use super::glsl::{self, BuiltInUse, Global, Storage, Unit};
use super::preprocess::{self, Extension, Preprocessed};
use super::stage::Stage;
use crate::error::Diagnostic;
use crate::files::reader::FileReader;
use crate::files::report::Report;

/// The most samplers that one stage may read: the least that OpenGL 3.3 and ES 3.0 promise. Past its own
/// limit a driver may draw black and say nothing.
const MAX_SAMPLERS: usize = 16;

#[derive(Debug)]
pub(super) struct Program {
    vertex: TranslatedStage,
    fragment: TranslatedStage,
}

#[derive(Debug)]
pub(super) struct TranslatedStage {
    pub unit: Unit,
    pub extensions: Vec<Extension>,
    /// The names of the flags that the stage's code asks about.
    flags: BTreeSet<String>,
}

impl TranslatedStage {
    fn read(
        reader: &mut FileReader,
        source: &StageSource,
        stage: Stage,
        flag_bits: u32,
    ) -> Result<Self, Diagnostic> {
        let Preprocessed { tokens, extensions, flags } = preprocess::run(reader, source, flag_bits)?;
        let has_extensions = !extensions.is_empty();
        let unit = glsl::translate(tokens, stage, &source.origin, has_extensions)?;
        Ok(Self { unit, extensions, flags })
    }
}

impl Program {
    /// Translates both stages of `context`. Bit 0 of `flag_bits` stands for flag 1.
    ///
    /// Every finding goes to the reader's report. Returns `None` if a stage is missing or cannot be translated.
    pub fn read(reader: &mut FileReader, context: &Context, flag_bits: u32) -> Option<Self> {
        let sources = reader.report.accept(context.sources())?;
        // Both stages are read before giving up, so that the user learns of the errors in both.
        let vertex = TranslatedStage::read(reader, sources.vertex, Stage::Vertex, flag_bits);
        let vertex = reader.report.accept(vertex);
        let fragment = TranslatedStage::read(reader, sources.fragment, Stage::Fragment, flag_bits);
        let fragment = reader.report.accept(fragment);
        let program = Self { vertex: vertex?, fragment: fragment? };
        program.check(&mut reader.report);
        Some(program)
    }

    pub fn stage(&self, stage: Stage) -> &TranslatedStage {
        match stage {
            Stage::Vertex => &self.vertex,
            Stage::Fragment => &self.fragment,
        }
    }

    /// The code of both stages, the vertex stage first.
    pub fn units(&self) -> [&Unit; 2] {
        [&self.vertex.unit, &self.fragment.unit]
    }

    /// The names of the flags that either stage asks about, in alphabetical order.
    pub fn flags(&self) -> impl Iterator<Item = &str> {
        self.vertex.flags.union(&self.fragment.flags).map(String::as_str)
    }

    /// The uniforms and samplers that `main` can reach and the renderer does not set by itself.
    pub fn inputs(&self) -> impl Iterator<Item = &Global> {
        let uniforms = self.units().into_iter().flat_map(|unit| used_globals(unit, Storage::Uniform));
        uniforms.filter(|uniform| engine_input(&uniform.name).is_none())
    }

    fn check(&self, report: &mut Report) {
        for unit in self.units() {
            check_sampler_count(unit, report);
            for global in &unit.globals {
                check_input(global, report);
            }
            warn_of_fixed_pipeline_state(unit, report);
        }
        self.check_varyings(report);
    }

    /// Reports each varying that the fragment stage reads, and that the vertex stage lacks or gives another type.
    fn check_varyings(&self, report: &mut Report) {
        for Global { name, origin, type_name, .. } in used_globals(&self.fragment.unit, Storage::Varying) {
            let is_counterpart = |other: &&Global| other.storage == Storage::Varying && other.name == *name;
            let Some(counterpart) = self.vertex.unit.globals.iter().find(is_counterpart) else {
                report.error(origin, format!("the vertex shader has no varying `{name}`"));
                continue;
            };
            let vertex_type = &counterpart.type_name;
            if vertex_type != type_name {
                let message =
                    format!("`{name}` is a {type_name} here, but a {vertex_type} in the vertex shader");
                report.error(origin, message);
            }
        }
    }
}

/// The globals of one kind of `storage` that `main` can reach.
fn used_globals(unit: &Unit, storage: Storage) -> impl Iterator<Item = &Global> {
    unit.globals.iter().filter(move |global| global.is_used && global.storage == storage)
}

fn check_sampler_count(unit: &Unit, report: &mut Report) {
    let mut samplers = used_globals(unit, Storage::Uniform).filter(|uniform| uniform.is_sampler());
    if let Some(excess) = samplers.nth(MAX_SAMPLERS) {
        let message =
            format!("`{}` is one sampler too many; the limit is {MAX_SAMPLERS} a stage", excess.name);
        report.error(&excess.origin, message);
    }
}

/// Warns of each struct such as `gl_Fog` or `gl_LightSource` that the code reads.
fn warn_of_fixed_pipeline_state(unit: &Unit, report: &mut Report) {
    for BuiltInUse { built_in, origin } in unit.built_ins.values() {
        if matches!(built_in.role, Role::State(_)) {
            let message = format!("nothing sets `{}`, so it has OpenGL's initial values", built_in.name);
            report.warning(origin, message);
        }
    }
}

/// Reports a uniform or an attribute that will not get the value which its author expects.
fn check_input(global: &Global, report: &mut Report) {
    if !global.storage.is_input() {
        return;
    }
    if let Some(input) = engine_input(&global.name) {
        check_engine_input(global, input, report);
    } else if global.is_used {
        check_users_input(global, report);
    }
}

/// Reports a declaration that disagrees with what the renderer feeds under that name.
fn check_engine_input(global: &Global, input: &EngineInput, report: &mut Report) {
    let EngineInput { name, type_name, storage } = *input;
    // OpenGL widens an attribute to the declared size, so a position may be declared with four components.
    let is_widened_position = name == "vertPos" && global.type_name == "vec4";
    let type_fits = global.type_name == type_name || is_widened_position;
    if !type_fits || global.is_array || global.storage != storage {
        let keyword = if storage == Storage::Attribute { "attribute" } else { "uniform" };
        report.error(
            &global.origin,
            format!("the engine sets `{name}`; declare it as `{keyword} {type_name}`"),
        );
    }
}

/// Reports an input of the user's own that no material can set.
fn check_users_input(global: &Global, report: &mut Report) {
    let Global { name, origin, .. } = global;
    if global.storage == Storage::Attribute {
        let message = format!("a terrain has no attribute `{name}`, so it is 0");
        report.warning_with_help(origin, message, "it has `vertPos` and `terHeight`");
    } else if global.is_sampler() {
        if !global.is_single_sampler_2d() {
            report.error(origin, format!("`{name}` cannot get a texture: only a single sampler2D can"));
        }
    } else if global.components().is_none() {
        let help = "a material sets uniforms of type float, vec2, vec3 and vec4";
        report.warning_with_help(origin, format!("nothing can set `{name}`, so it is 0"), help);
    }
}
