//! The three layouts that Horde3D's shader files have had, read into one description.
//!
//! | Since | Layout |
//! |---|---|
//! | 2008 | XML throughout, with code inside each context |
//! | 2009 | `[[SECTIONS]]`, of which `[[FX]]` is XML |
//! | 2010 | `[[SECTIONS]]`, of which `[[FX]]` is like C |

mod detect;
mod fx;
mod xml;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::sampler::SamplerState;
use super::token::Code;
use crate::error::Diagnostic;
use crate::files::report::Report;
use crate::files::suggest::hint;
use crate::files::text::{Origin, Text};
pub(super) use detect::read;

/// The name of the one context that is drawn.
const DRAWN_CONTEXT: &str = "AMBIENT";

/// What a shader file says, whichever layout the file has.
#[derive(Default)]
pub(super) struct Effect {
    pub defaults: Vec<UniformDefault>,
    pub samplers: Vec<Sampler>,
    /// For each backend, the first context that is called [`DRAWN_CONTEXT`].
    contexts: Vec<Context>,
    /// The names of the contexts that are never drawn, for an error to list.
    other_context_names: BTreeSet<String>,
}

/// The value that the file gives a uniform.
pub(super) struct UniformDefault {
    pub name: String,
    pub value: [f32; 4],
}

pub(super) struct Sampler {
    pub name: String,
    /// The path of the texture to use where the material names none, and where that path is written.
    pub texture: Option<(String, Origin)>,
    pub state: SamplerState,
}

/// The renderer of Horde3D's that a context is written for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Backend {
    /// The context stands outside any backend's block.
    Any,
    OpenGl4,
    OpenGlEs3,
}

impl Backend {
    /// The version of GLSL in which Horde3D compiles this backend's code.
    fn glsl_version(self) -> u32 {
        match self {
            Self::Any => 120,
            Self::OpenGl4 => 330,
            Self::OpenGlEs3 => 300,
        }
    }
}

/// Horde3D's word for the stages and render states of one pass. It has nothing to do with an OpenGL context.
pub(super) struct Context {
    pub backend: Backend,
    origin: Origin,
    vertex: Option<StageSource>,
    fragment: Option<StageSource>,
    unsupported_stage: Option<UnsupportedStage>,
    states: Vec<RenderState>,
}

/// A geometry, tessellation or compute stage, none of which can be run.
struct UnsupportedStage {
    keyword: &'static str,
    origin: Origin,
}

/// A setting such as `CullMode = Back`, as the file spells it.
struct RenderState {
    name: String,
    value: String,
    origin: Origin,
}

/// The code of the two stages of a context.
pub(super) struct StageSources<'a> {
    pub vertex: &'a StageSource,
    pub fragment: &'a StageSource,
}

/// The code of one stage, before preprocessing.
pub(super) struct StageSource {
    pub origin: Origin,
    /// The version of GLSL in which Horde3D would compile the code.
    pub version: u32,
    pub parts: Vec<Part>,
}

pub(super) enum Part {
    Code(Code),
    Include { path: String, origin: Origin },
}

impl Effect {
    /// Records a context. `build` is called only for a context that may be drawn, so that the others may name
    /// code that is missing.
    fn add_context(
        &mut self,
        name: &str,
        backend: Backend,
        build: impl FnOnce() -> Result<Context, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        if !name.eq_ignore_ascii_case(DRAWN_CONTEXT) {
            self.other_context_names.insert(name.to_owned());
        } else if self.context_for(backend).is_none() {
            self.contexts.push(build()?);
        }
        Ok(())
    }

    fn context_for(&self, backend: Backend) -> Option<&Context> {
        self.contexts.iter().find(|context| context.backend == backend)
    }

    /// Goes through `backends` in order, and returns the first context that can be drawn. `text` is the shader file.
    pub fn choose_context(
        &self,
        text: &Text,
        backends: [Backend; 3],
        report: &mut Report,
    ) -> Result<&Context, Diagnostic> {
        let mut candidates = backends.into_iter().filter_map(|backend| self.context_for(backend));
        let Some(mut chosen) = candidates.next() else {
            return Err(self.no_context_error(text));
        };
        if let Some(UnsupportedStage { keyword, origin }) = &chosen.unsupported_stage {
            let Some(fallback) = candidates.find(|context| context.unsupported_stage.is_none()) else {
                return Err(
                    origin.error(format!("`{keyword}` cannot be run; only vertex and pixel shaders can"))
                );
            };
            report
                .warning(origin, format!("`{keyword}` cannot be run, so another `{DRAWN_CONTEXT}` is drawn"));
            chosen = fallback;
        }
        chosen.warn_of_ignored_states(report);
        Ok(chosen)
    }

    fn no_context_error(&self, text: &Text) -> Diagnostic {
        let found: Vec<_> = self.other_context_names.iter().map(String::as_str).collect();
        let error =
            Diagnostic::error(text.file.name(), format!("the shader has no context `{DRAWN_CONTEXT}`"));
        error.with_help(format!("that is the one drawn; found: {}", found.join(", ")))
    }
}

impl Context {
    fn new(backend: Backend, origin: &Origin) -> Self {
        Self {
            backend,
            origin: origin.clone(),
            vertex: None,
            fragment: None,
            unsupported_stage: None,
            states: Vec::new(),
        }
    }

    /// Fails if the context lacks either stage.
    pub fn sources(&self) -> Result<StageSources<'_>, Diagnostic> {
        let missing = |stage| self.origin.error(format!("this context has no {stage} shader"));
        let vertex = self.vertex.as_ref().ok_or_else(|| missing("vertex"))?;
        let fragment = self.fragment.as_ref().ok_or_else(|| missing("pixel"))?;
        Ok(StageSources { vertex, fragment })
    }

    fn warn_of_ignored_states(&self, report: &mut Report) {
        for state in &self.states {
            if !state.holds_anyway() {
                let message = format!("the render state `{}` is ignored", state.name);
                let help = "a terrain is always opaque, and tests and writes depth";
                report.warning_with_help(&state.origin, message, help);
            }
        }
    }
}

impl RenderState {
    /// Whether the state asks for the way in which a terrain is always drawn.
    fn holds_anyway(&self) -> bool {
        // The layouts differ in letter case and underscores.
        let normalise = |text: &str| text.trim().to_lowercase().replace('_', "");
        let usual_values: &[&str] = match normalise(&self.name).as_str() {
            "zwriteenable" | "writedepth" | "zenable" => &["true", "1"],
            "zfunc" | "depthtest" => &["lessequal", "less"],
            "blendmode" => &["replace", "{one,zero}"],
            "cullmode" => &["back"],
            "alphatocoverage" => &["false", "0"],
            "alphatest" => &["always"],
            "alpharef" => &["0", "0.0"],
            _ => &[],
        };
        usual_values.contains(&normalise(&self.value).as_str())
    }
}

/// The parts of a file that each start with a `[[NAME]]`.
struct Sections<'a> {
    text: &'a Arc<Text>,
    list: Vec<Section<'a>>,
}

struct Section<'a> {
    name: &'a str,
    /// The bytes of the file from the end of `[[NAME]]` to the line of the next section's name.
    range: Range<usize>,
}

impl<'a> Sections<'a> {
    fn find(text: &'a Arc<Text>) -> Result<Self, Diagnostic> {
        let content = &text.content;
        let mut list: Vec<Section> = Vec::new();
        let mut line_start = 0;
        for line in content.split_inclusive(['\r', '\n']) {
            let line_end = line_start + line.len();
            if let Some(header) = line.trim_start().strip_prefix("[[") {
                let Some((name, rest_of_line)) = header.split_once("]]") else {
                    let origin = Origin::new(text, line_start);
                    return Err(origin.error("this section's name is never closed with `]]`"));
                };
                if let Some(previous) = list.last_mut() {
                    previous.range.end = line_start;
                }
                let start = line_end - rest_of_line.len();
                list.push(Section { name: name.trim(), range: start..content.len() });
            }
            line_start = line_end;
        }
        Ok(Self { text, list })
    }

    /// The section `name` as the code of a stage. `origin` is where a context names the section.
    fn stage_source(&self, name: &str, origin: &Origin, backend: Backend) -> Result<StageSource, Diagnostic> {
        let Some(section) = self.list.iter().find(|section| section.name == name) else {
            let help = hint(name, self.list.iter().map(|section| section.name));
            return Err(origin.error(format!("there is no section `[[{name}]]`")).with_help(help));
        };
        let code = Code::new(self.text, section.range.clone());
        Ok(StageSource {
            origin: code.start.clone(),
            version: backend.glsl_version(),
            parts: vec![Part::Code(code)],
        })
    }
}
