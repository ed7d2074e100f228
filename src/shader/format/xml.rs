//! Reads the two layouts of shader file that use XML: 2008's, which is XML throughout, and 2009's, in which only
//! the `[[FX]]` section is XML.

use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;

use super::{Backend, Context, Effect, Part, RenderState, Sampler, Sections, StageSource, UniformDefault};
use crate::error::Diagnostic;
use crate::files::number::COMPONENTS;
use crate::files::report::Report;
use crate::files::text::{Origin, Text};
use crate::files::xml::{self, Attribute, Element};
use crate::shader::sampler::{Address, Filter, SamplerState};
use crate::shader::token::Code;

/// The elements that can stand at the top level.
const ELEMENTS: [&str; 3] = ["Context", "Sampler", "Uniform"];

/// XML's predefined entities, each with the character that it stands for.
const ENTITIES: [(&str, char); 5] =
    [("&lt;", '<'), ("&gt;", '>'), ("&amp;", '&'), ("&quot;", '"'), ("&apos;", '\'')];

/// Reads a file that is one `<Shader>` element.
pub(super) fn read_2008(text: &Arc<Text>, report: &mut Report) -> Result<Effect, Diagnostic> {
    let root = xml::parse_and_warn(text, report)?;
    if !root.is("Shader") {
        let message = format!("this is not a shader: it starts with `<{}>`, not `<Shader>`", root.name);
        return Err(root.origin.error(message));
    }
    read_elements(&root.children, None, report)
}

/// Reads the XML of an `[[FX]]` section, which takes up the bytes `fx_range` of the file.
pub(super) fn read_2009(
    sections: &Sections,
    fx_range: Range<usize>,
    report: &mut Report,
) -> Result<Effect, Diagnostic> {
    let elements = xml::parse_range(sections.text, fx_range, report)?;
    read_elements(&elements, Some(sections), report)
}

/// `sections` is `None` in the layout of 2008, which has no sections.
fn read_elements(
    elements: &[Arc<Element>],
    sections: Option<&Sections>,
    report: &mut Report,
) -> Result<Effect, Diagnostic> {
    let mut effect = Effect::default();
    for element in elements {
        if !ELEMENTS.iter().any(|name| element.is(name)) {
            element.warn_unknown(ELEMENTS, report);
            continue;
        }
        let Some(id) = element.required("id", report).map(Attribute::trimmed) else { continue };
        if element.is("Context") {
            effect.add_context(id, Backend::Any, || read_context(element, sections, report))?;
        } else if element.is("Sampler") {
            let state = read_sampler_state(element, report);
            effect.samplers.push(Sampler { name: id.to_owned(), texture: None, state });
        } else if let Some(value) = read_uniform_default(element, report) {
            effect.defaults.push(UniformDefault { name: id.to_owned(), value });
        }
    }
    Ok(effect)
}

/// The value of a `<Uniform>`, unless it gives no component at all. Components that are left out are 0.
fn read_uniform_default(uniform: &Element, report: &mut Report) -> Option<[f32; 4]> {
    if COMPONENTS.iter().all(|name| uniform.attribute(name).is_none()) {
        return None;
    }
    Some(COMPONENTS.map(|name| uniform.number(name, report).unwrap_or(0.0) as f32))
}

fn read_sampler_state(sampler: &Element, report: &mut Report) -> SamplerState {
    let mut state = SamplerState::DEFAULT;
    for config in sampler.children.iter().filter(|child| child.is("StageConfig")) {
        config.expect_only(["addressMode", "filtering", "maxAnisotropy"], report);
        if let Some(attribute) = config.attribute("addressMode")
            && let Some(address) = attribute.parse(Address::parse, report)
        {
            state.address = address;
        }
        if let Some(attribute) = config.attribute("filtering")
            && let Some(filter) = attribute.parse(Filter::parse, report)
        {
            state.filter = filter;
        }
        if let Some(anisotropy) = config.number("maxAnisotropy", report) {
            state.set_anisotropy(anisotropy as f32);
        }
    }
    state
}

fn read_context(
    element: &Element,
    sections: Option<&Sections>,
    report: &mut Report,
) -> Result<Context, Diagnostic> {
    let mut context = Context::new(Backend::Any, &element.origin);
    for child in &element.children {
        if child.is("RenderConfig") {
            for attribute in &child.attributes {
                context.states.push(RenderState {
                    name: attribute.name.clone(),
                    value: attribute.value.clone(),
                    origin: attribute.origin.clone(),
                });
            }
        } else if child.is("VertexShader") {
            context.vertex = Some(read_inline_stage(child, report));
        } else if child.is("FragmentShader") {
            context.fragment = Some(read_inline_stage(child, report));
        } else if child.is("Shaders")
            && let Some(sections) = sections
        {
            context.vertex = named_section(child, "vertex", sections)?;
            context.fragment = named_section(child, "fragment", sections)?;
        } else {
            child.warn_unknown(["RenderConfig", "VertexShader", "FragmentShader"], report);
        }
    }
    Ok(context)
}

/// The section that an attribute of `<Shaders>` names. `None` if the attribute is missing or empty.
fn named_section(
    shaders: &Element,
    attribute: &str,
    sections: &Sections,
) -> Result<Option<StageSource>, Diagnostic> {
    let Some(name) = shaders.filled(attribute) else { return Ok(None) };
    let source = sections.stage_source(name.trimmed(), &name.origin, Backend::Any)?;
    Ok(Some(source))
}

/// Reads a `<VertexShader>` or `<FragmentShader>`, in which `<InsCode>` includes a file and `<DefCode>` holds code.
fn read_inline_stage(element: &Element, report: &mut Report) -> StageSource {
    element.expect_only([], report);
    let mut parts = Vec::new();
    for child in &element.children {
        if child.is("InsCode") {
            if let Some(path) = child.required("code", report) {
                parts.push(Part::Include { path: path.trimmed().to_owned(), origin: path.origin.clone() });
            }
        } else if child.is("DefCode") {
            if let Some(inner) = child.inner() {
                let text = &child.origin.text;
                let start = Origin::new(text, inner.start);
                let content = without_markup(&text.content[inner]);
                parts.push(Part::Code(Code { start, content }));
            }
        } else {
            child.warn_unknown(["InsCode", "DefCode"], report);
        }
    }
    StageSource { origin: element.origin.clone(), version: Backend::Any.glsl_version(), parts }
}

/// The kinds of stretch inside an XML element.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    /// Ordinary text, which may hold entities.
    Text,
    Cdata,
    Comment,
}

impl Region {
    /// The marks that end this region, each with the region that follows the mark.
    fn exits(self) -> &'static [(&'static str, Self)] {
        match self {
            Self::Text => &[("<![CDATA[", Self::Cdata), ("<!--", Self::Comment)],
            Self::Cdata => &[("]]>", Self::Text)],
            Self::Comment => &[("-->", Self::Text)],
        }
    }
}

/// The text that the inside of an element stands for. Lines are padded with spaces, so that every line starts at
/// the same offset as in `xml` and errors point to the right line.
fn without_markup(xml: &str) -> String {
    let mut plain = String::new();
    let mut region = Region::Text;
    let mut rest = xml;
    while let Some(first) = rest.chars().next() {
        if let Some(&(mark, next_region)) = region.exits().iter().find(|(mark, _)| rest.starts_with(mark)) {
            region = next_region;
            plain.extend(repeat_n(' ', mark.len()));
            rest = &rest[mark.len()..];
        } else if region == Region::Text
            && let Some(&(entity, character)) = ENTITIES.iter().find(|(entity, _)| rest.starts_with(entity))
        {
            plain.push(character);
            rest = &rest[entity.len()..];
        } else {
            if matches!(first, '\r' | '\n') {
                let offset_in_xml = xml.len() - rest.len();
                plain.extend(repeat_n(' ', offset_in_xml - plain.len()));
                plain.push(first);
            } else if region != Region::Comment {
                plain.push(first);
            }
            rest = &rest[first.len_utf8()..];
        }
    }
    plain
}
