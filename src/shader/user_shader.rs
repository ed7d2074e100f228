//! A user's shader file, read and translated.

use std::sync::Arc;

use super::dialect::Dialect;
use super::format::{Backend, Effect};
use super::glsl::Global;
use super::program::Program;
use super::sampler::SamplerState;
use super::stage::Stage;
use super::{format, listing, log, token};
use crate::error::Diagnostic;
use crate::files::file::File;
use crate::files::reader::FileReader;
use crate::files::text::{Origin, Text};

/// The backends whose contexts desktop OpenGL draws, the most fitting first.
const DESKTOP_BACKENDS: [Backend; 3] = [Backend::OpenGl4, Backend::Any, Backend::OpenGlEs3];
/// The backends whose contexts OpenGL ES draws, the most fitting first.
const EMBEDDED_BACKENDS: [Backend; 3] = [Backend::OpenGlEs3, Backend::OpenGl4, Backend::Any];

/// The context `AMBIENT` of a shader file, under one material's flags.
#[derive(Debug)]
pub(crate) struct UserShader {
    text: Arc<Text>,
    desktop: Program,
    /// The program for OpenGL ES, if the file has a separate context for ES.
    embedded: Option<Program>,
    uniforms: Vec<ShaderUniform>,
    samplers: Vec<ShaderSampler>,
}

impl UserShader {
    /// Reads and translates `file`. Bit 0 of `flag_bits` stands for flag 1.
    ///
    /// Every finding goes to the reader's report. Returns `None` if an error leaves nothing to draw with.
    pub fn read(reader: &mut FileReader, file: &File, flag_bits: u32) -> Option<Self> {
        let text = reader.text(file)?;
        let effect = format::read(&text, &mut reader.report);
        let effect = reader.report.accept(effect)?;

        // Each step is taken for both APIs before giving up, so that the user learns of the errors in both.
        let desktop_context = effect.choose_context(&text, DESKTOP_BACKENDS, &mut reader.report);
        let desktop_context = reader.report.accept(desktop_context);
        let embedded_context = effect.choose_context(&text, EMBEDDED_BACKENDS, &mut reader.report);
        let embedded_context = reader.report.accept(embedded_context)?;
        let desktop_context = desktop_context?;

        let desktop = Program::read(reader, desktop_context, flag_bits);
        let embedded = if embedded_context.backend == desktop_context.backend {
            None
        } else {
            Some(Program::read(reader, embedded_context, flag_bits)?)
        };
        let desktop = desktop?;

        let mut shader = Self { text, desktop, embedded, uniforms: Vec::new(), samplers: Vec::new() };
        shader.list_inputs(&effect);
        Some(shader)
    }

    /// The complete GLSL of one stage. The fragment stage has one output.
    pub fn source(&self, stage: Stage, dialect: Dialect) -> String {
        listing::write(self.program(dialect), stage, dialect).text
    }

    /// Why the driver would not compile [`Self::source`], given its `log`. Includes at least one error.
    pub fn explain_compile(&self, stage: Stage, dialect: Dialect, log: &str) -> Vec<Diagnostic> {
        let origins = listing::write(self.program(dialect), stage, dialect).origins;
        log::explain(log, &origins, &self.text.file.name())
    }

    /// Why the driver would not link the two stages. Includes at least one error.
    pub fn explain_link(&self, log: &str) -> Vec<Diagnostic> {
        log::explain(log, &[], &self.text.file.name())
    }

    /// The uniforms that the code reads. Each becomes a parameter of the material.
    pub fn uniforms(&self) -> &[ShaderUniform] {
        &self.uniforms
    }

    /// The samplers that the code reads.
    pub fn samplers(&self) -> &[ShaderSampler] {
        &self.samplers
    }

    /// The names of the flags that the code asks about.
    pub fn flags(&self) -> impl Iterator<Item = &str> {
        self.embedded.iter().chain([&self.desktop]).flat_map(Program::flags)
    }

    /// Whether `name` stands anywhere in the file as a word. A name that the drawn code lacks may be meant for
    /// a context that is not drawn.
    pub fn mentions(&self, name: &str) -> bool {
        token::words(&self.text.content).any(|word| word == name)
    }

    fn program(&self, dialect: Dialect) -> &Program {
        match &self.embedded {
            Some(embedded) if dialect == Dialect::Es300 => embedded,
            _ => &self.desktop,
        }
    }

    /// Fills `samplers` and `uniforms`, naming each input once, however many stages and programs read it.
    fn list_inputs(&mut self, effect: &Effect) {
        let programs = [&self.desktop].into_iter().chain(&self.embedded);
        for input in programs.flat_map(Program::inputs) {
            if input.is_single_sampler_2d() {
                if self.samplers.iter().all(|known| known.name != input.name) {
                    self.samplers.push(ShaderSampler::new(input, effect));
                }
            } else if let Some(components) = input.components()
                && self.uniforms.iter().all(|known| known.name != input.name)
            {
                self.uniforms.push(ShaderUniform::new(input, components, effect));
            }
        }
    }
}

/// A `float`, `vec2`, `vec3` or `vec4` that the code reads.
#[derive(Debug)]
pub(crate) struct ShaderUniform {
    /// The uniform's name in the material.
    pub name: String,
    /// The uniform's name in the linked program. It differs from `name` where GLSL has since taken that name.
    pub glsl_name: String,
    /// The number of floats, from 1 to 4.
    pub components: usize,
    /// The value where the material gives none: from the file's FX part, or else from the GLSL initialiser.
    pub default: Option<[f32; 4]>,
    pub origin: Origin,
}

impl ShaderUniform {
    fn new(input: &Global, components: usize, effect: &Effect) -> Self {
        let declared = effect.defaults.iter().find(|default| default.name == input.name);
        Self {
            name: input.name.clone(),
            glsl_name: input.glsl_name.clone(),
            components,
            default: declared.map(|default| default.value).or(input.default),
            origin: input.origin.clone(),
        }
    }
}

/// A `sampler2D` that the code reads.
#[derive(Debug)]
pub(crate) struct ShaderSampler {
    /// The sampler's name in the material.
    pub name: String,
    /// The sampler's name in the linked program. It differs from `name` where GLSL has since taken that name.
    pub glsl_name: String,
    pub state: SamplerState,
    /// The path of the texture to use where the material names none, and where that path is written.
    pub texture: Option<(String, Origin)>,
    pub origin: Origin,
}

impl ShaderSampler {
    fn new(input: &Global, effect: &Effect) -> Self {
        let declared = effect.samplers.iter().find(|sampler| sampler.name == input.name);
        Self {
            name: input.name.clone(),
            glsl_name: input.glsl_name.clone(),
            state: declared.map_or(SamplerState::DEFAULT, |sampler| sampler.state),
            texture: declared.and_then(|sampler| sampler.texture.clone()),
            origin: input.origin.clone(),
        }
    }
}
