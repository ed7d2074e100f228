//! Users' own Horde3D shaders, translated for a core context.
//!
//! A shader file passes through four steps. The first three run when the file is loaded.
//! 1. [`format`] finds the code of each stage in the file.
//! 2. [`preprocess`] resolves includes, flags and macros.
//! 3. [`glsl`] rewrites old GLSL into what every dialect accepts.
//! 4. [`listing`] adds what depends on the dialect.
//!
//! To draw with a [`UserShader`], feed the inputs of `glsl/chunk.glsl` and the uniforms of
//! [`glsl::built_ins::ENGINE_INPUTS`], then [`UserShader::uniforms`] and the material's `shader_samplers`.

mod cursor;
mod dialect;
pub(crate) mod flag;
mod format;
mod glsl;
mod limits;
mod listing;
mod log;
mod preprocess;
mod program;
mod sampler;
mod stage;
mod token;
mod user_shader;

pub use dialect::Dialect;
pub(crate) use sampler::{Address, Filter, SamplerState};
pub(crate) use stage::Stage;
pub(crate) use user_shader::{ShaderSampler, UserShader};
