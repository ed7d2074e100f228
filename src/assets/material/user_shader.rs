//! What changes in a material when it names a shader of the user's own.
//!
//! The built-in parameters stay, because the sky, the water and the plants go on reading the terrain's
//! light and layers.

use std::sync::Arc;

use super::affinity::is_affinity;
use super::check::Declarations;
use super::parse::{Map, ParsedMaterial, Sampling, Setting};
use super::{Material, Parameter, Texture, check, flag_bit, layers};
use crate::assets::loader::Loader;
use crate::files::report::Report;
use crate::shader::flag::flag_number;
use crate::shader::{Address, Filter, SamplerState, UserShader};

/// The shader file that the built-in terrain shader stands in for.
const BUILT_IN: &str = "terrain.shader.xml";

/// A sampler of the user's shader, and what to bind to it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BoundSampler<'a> {
    /// What the linked program calls the sampler.
    pub glsl_name: &'a str,
    /// `None` for the terrain's heightmap, which is read bilinearly and without mipmaps.
    pub texture: Option<&'a Texture>,
    /// The shader's state, with the texture's `bilinear` and `repeat` applied.
    pub state: SamplerState,
}

impl Material {
    /// The user's own shader, or `None` where the built-in shader draws.
    pub fn shader(&self) -> Option<&Arc<UserShader>> {
        self.definition.shader.as_ref()
    }

    /// Every sampler that the user's shader reads.
    pub fn shader_samplers(&self) -> impl Iterator<Item = BoundSampler<'_>> {
        self.shader().into_iter().flat_map(|shader| shader.samplers()).map(|sampler| {
            let texture = if self.is_heightmap(&sampler.name) { None } else { self.texture(&sampler.name) };
            let mut state = sampler.state;
            if texture.is_some_and(|texture| !texture.bilinear) {
                state.filter = Filter::Nearest;
            }
            if texture.is_some_and(|texture| !texture.repeat) {
                state.address = Address::Clamp;
            }
            BoundSampler { glsl_name: &sampler.glsl_name, texture, state }
        })
    }
}

/// A shader that is named but cannot be read. The reason has been reported.
pub(super) struct Broken;

/// Reads the shader that `parsed` names. Takes the flags that are meant for that shader out of `parsed`, and adds
/// the shader's default textures. Returns `None` where the built-in shader is to draw.
pub(super) fn read(
    loader: &mut Loader,
    parsed: &mut ParsedMaterial,
    declarations: Declarations,
) -> Result<Option<UserShader>, Broken> {
    let Some(Setting { name: path, origin, .. }) = &parsed.shader else { return Ok(None) };
    if !declarations.own.is_terrain() {
        let message = "only a terrain can have a shader of its own; this one is ignored";
        loader.files.report.warning(origin, message);
        return Ok(None);
    }
    if names_built_in_shader(path) && loader.files.search(path, &origin.text.file).is_none() {
        return Ok(None);
    }
    let file = loader.files.find_path("shader", path, origin).ok_or(Broken)?;
    let mut flag_bits = 0;
    for number in parsed.flags.iter().filter_map(|flag| flag_number(&flag.name)) {
        flag_bits |= flag_bit(number);
    }
    let shader = UserShader::read(&mut loader.files, &file, flag_bits).ok_or(Broken)?;
    take_shader_flags(parsed, &shader, declarations, &mut loader.files.report);
    add_default_textures(parsed, &shader);
    Ok(Some(shader))
}

fn names_built_in_shader(path: &str) -> bool {
    let file_name = path.rsplit(['/', '\\']).next();
    file_name.is_some_and(|name| name.eq_ignore_ascii_case(BUILT_IN))
}

/// Leaves only the built-in flags in `parsed`, and checks the others against the flags that the shader has.
fn take_shader_flags(
    parsed: &mut ParsedMaterial,
    shader: &UserShader,
    declarations: Declarations,
    report: &mut Report,
) {
    let built_in = declarations.own.flags;
    let is_built_in = |name: &str| built_in.iter().any(|flag| flag.name.eq_ignore_ascii_case(name));
    let mut doubtful = Vec::new();
    for flag in parsed.flags.extract_if(.., |flag| !is_built_in(&flag.name)) {
        let is_surely_right = flag_number(&flag.name).is_some() && shader.mentions(&flag.name);
        if !is_surely_right {
            doubtful.push(flag);
        }
    }
    let known: Vec<_> = shader.flags().collect();
    check::flags(&doubtful, &known, declarations, report);
}

/// Gives each sampler that the material does not set the texture that the shader's file names for it.
fn add_default_textures(parsed: &mut ParsedMaterial, shader: &UserShader) {
    for sampler in shader.samplers() {
        let is_set = |name: &str| parsed.samplers.iter().any(|set| set.name == name);
        if let Some((path, origin)) = sampler.texture.clone()
            && !is_set(&sampler.name)
            && !layers::other_name(&sampler.name).is_some_and(is_set)
        {
            let value = Map { path, origin: origin.clone(), sampling: Sampling::DEFAULT };
            parsed.samplers.push(Setting { name: sampler.name.clone(), origin, linked: false, value });
        }
    }
}

/// Adds the shader's uniforms to the `parameters`. As in Horde3D, a uniform that nothing sets is 0.
pub(super) fn declare(
    shader: &UserShader,
    parsed: &ParsedMaterial,
    parameters: &mut Vec<Parameter>,
    report: &mut Report,
) {
    for uniform in shader.uniforms() {
        let name = &uniform.name;
        let setting = parsed.uniforms.iter().find(|setting| setting.name == *name);
        let default = uniform.default.unwrap_or_default();
        let value = setting.map_or(default, |setting| setting.value.map(Option::unwrap_or_default));
        match parameters.iter_mut().find(|parameter| parameter.name == *name) {
            // The sun needs a direction, whatever default the shader gives it.
            Some(built_in) if check::usable(built_in, default).is_err() => continue,
            Some(built_in) => {
                // A value with more components than the built-in uniform has must mean something else.
                let uses_more_than = |count: usize| value[count..].iter().any(|&component| component != 0.0);
                // So must one that is named like a layer's affinity, which only the built-in shader has.
                if built_in.declared.is_some_and(|declared| {
                    uses_more_than(declared.components.len()) || is_affinity(declared)
                }) {
                    built_in.declared = None;
                }
                built_in.default = default;
            }
            None => parameters.push(Parameter { name: name.clone(), default, declared: None, layer: None }),
        }
        if setting.is_none() && uniform.default.is_none() {
            let help = format!("add <Uniform name=\"{name}\" a=\"...\" /> to the material");
            report.warning_with_help(&uniform.origin, format!("nothing sets `{name}`, so it is 0"), help);
        }
    }
}
