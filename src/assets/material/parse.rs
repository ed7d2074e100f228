//! What a material file and the files that it links to say, before any name is checked.

use std::sync::Arc;

use crate::files::file::File;
use crate::files::number::{COMPONENTS, parse_boolean};
use crate::files::reader::FileReader;
use crate::files::report::Report;
use crate::files::text::{Origin, Text};
use crate::files::xml::Element;
use crate::shader::flag::flag_number;

/// The longest chain of links from one material.
const MAX_LINKS: usize = 16;
/// The most elements in one material file.
const MAX_ELEMENTS: usize = 1024;

/// The elements that a `<Material>` may hold.
const ELEMENTS: [&str; 6] = ["Shader", "ShaderFlag", "Uniform", "Sampler", "TexUnit", "DataBuffer"];
/// The attributes of a `<Sampler>` or a `<TexUnit>`, beside the one that names it.
const TEXTURE_ATTRIBUTES: [&str; 8] =
    ["map", "type", "allowCompression", "allowPOTConversion", "mipmaps", "bilinear", "repeatMode", "sRGB"];
/// A `<TexUnit>` has a number below this.
const TEXTURE_UNITS: u8 = 16;

/// An attribute by which Horde3D changes a texture, and which has no effect here.
struct UnusedOption {
    name: &'static str,
    reason: &'static str,
}

const UNUSED_TEXTURE_OPTIONS: [UnusedOption; 3] = [
    UnusedOption { name: "allowCompression", reason: "textures are not compressed" },
    UnusedOption { name: "allowPOTConversion", reason: "textures keep their size" },
    UnusedOption { name: "sRGB", reason: "colours are drawn as they are stored" },
];

/// Names that people try for a uniform's attributes `a` to `d`.
struct MistakenComponents {
    names: &'static [&'static str],
    help: &'static str,
}

const MISTAKEN_COMPONENTS: [MistakenComponents; 2] = [
    MistakenComponents {
        names: &["r", "g", "red", "green", "blue"],
        help: "red, green and blue are `a`, `b` and `c`",
    },
    MistakenComponents { names: &["x", "y", "z", "w"], help: "x, y, z and w are `a`, `b`, `c` and `d`" },
];

/// A uniform's attributes `a` to `d`. A component that is left out is `None`.
pub(super) type WrittenComponents = [Option<f32>; 4];

/// The settings of a material and of the files that it links to. Those of linked files come last, so that they win.
#[derive(Default)]
pub(super) struct ParsedMaterial {
    /// The material's own file, and then the linked ones.
    pub files: Vec<Arc<Text>>,
    /// The `<Shader>`, whose `source` is the setting's name.
    pub shader: Option<Setting<()>>,
    pub flags: Vec<Setting<()>>,
    pub uniforms: Vec<Setting<WrittenComponents>>,
    pub samplers: Vec<Setting<Map>>,
}

/// One element of a material.
pub(super) struct Setting<T> {
    pub name: String,
    /// The attribute that holds the name.
    pub origin: Origin,
    /// Whether the element is in a linked file.
    pub linked: bool,
    pub value: T,
}

/// The texture that a sampler names.
pub(super) struct Map {
    pub path: String,
    /// The attribute that holds the path.
    pub origin: Origin,
    pub sampling: Sampling,
}

/// How a texture is filtered and wrapped.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    pub mipmaps: bool,
    pub bilinear: bool,
    pub repeat: bool,
}

impl Sampling {
    pub const DEFAULT: Self = Self { mipmaps: true, bilinear: true, repeat: true };
}

/// Reads a material and the files that it links to. An element that has an error is reported and left out.
pub(super) fn read(reader: &mut FileReader, file: &File) -> ParsedMaterial {
    let mut parsed = ParsedMaterial::default();
    for (index, root) in chain(reader, file).iter().enumerate() {
        parsed.files.push(Arc::clone(&root.origin.text));
        let linked = index > 0;
        parsed.add_file(root, linked, &mut reader.report);
    }
    parsed
}

/// The root elements of a material and of the materials that it links to, as far as they can be read.
pub(in crate::assets) fn chain(reader: &mut FileReader, file: &File) -> Vec<Arc<Element>> {
    let mut roots = Vec::new();
    let mut chain = vec![file.clone()];
    while let Some(root) = chain.last().and_then(|file| reader.root(file)) {
        if !root.is("Material") {
            let message =
                format!("this is not a material: it starts with `<{}>`, not `<Material>`", root.name);
            reader.report.error(&root.origin, message);
            break;
        }
        roots.push(Arc::clone(&root));
        let Some(link) = root.filled("link") else { break };
        let Some(next) = reader.find("linked material", link) else { break };
        let is_cycle = chain.iter().any(|earlier| earlier.identity() == next.identity());
        chain.push(next);
        if is_cycle {
            let names: Vec<_> = chain.iter().map(|file| file.name().display().to_string()).collect();
            reader.report.error(&link.origin, format!("link cycle: {}", names.join(" -> ")));
            break;
        }
        if chain.len() > MAX_LINKS + 1 {
            reader.report.error(&link.origin, format!("too many links in a row; the limit is {MAX_LINKS}"));
            break;
        }
    }
    roots
}

impl ParsedMaterial {
    /// Whether a uniform is named `layer` and then `ending`, as in `grassData`.
    pub fn has_layer_uniform(&self, layer: &str, ending: &str) -> bool {
        self.uniforms.iter().any(|uniform| uniform.name.strip_suffix(ending) == Some(layer))
    }

    fn add_file(&mut self, root: &Element, linked: bool, report: &mut Report) {
        root.expect_only(["class", "link"], report);
        if let Some(class) = root.filled("class") {
            report.note(&class.origin, "`class` has no effect: there are no pipeline files");
        }
        if let Some(excess) = root.children.get(MAX_ELEMENTS) {
            report.error(&excess.origin, format!("too many elements; the limit is {MAX_ELEMENTS}"));
            return;
        }
        for element in &root.children {
            if element.is("Uniform") {
                expect_components(element, report);
                let value = components(element, report);
                self.uniforms.extend(setting(element, "name", linked, value, report));
            } else if element.is("Sampler") || element.is("TexUnit") {
                self.samplers.extend(sampler(element, linked, report));
            } else if element.is("ShaderFlag") {
                self.add_flag(element, linked, report);
            } else if element.is("Shader") {
                self.add_shader(element, linked, report);
            } else if element.is("DataBuffer") {
                report.warning(&element.origin, "`<DataBuffer>` is for compute shaders; it is ignored");
            } else {
                element.warn_unknown(ELEMENTS, report);
            }
            if let Some(inner) = element.children.first() {
                let message = format!("`<{}>` is ignored inside `<{}>`", inner.name, element.name);
                report.warning(&inner.origin, message);
            }
        }
    }

    fn add_flag(&mut self, element: &Element, linked: bool, report: &mut Report) {
        element.expect_only(["name"], report);
        let flag = setting(element, "name", linked, Some(()), report);
        if linked {
            self.note_ignored_through_link(element, report);
        } else {
            self.flags.extend(flag);
        }
    }

    fn add_shader(&mut self, element: &Element, linked: bool, report: &mut Report) {
        element.expect_only(["source"], report);
        let shader = setting(element, "source", linked, Some(()), report);
        if linked {
            self.note_ignored_through_link(element, report);
        } else if self.shader.is_none() {
            self.shader = shader;
        } else if let Some(second) = shader {
            report.warning(&second.origin, "a material has one shader; this second one is ignored");
        }
    }

    /// As in Horde3D, a linked material gives only samplers and uniforms. This says so of a linked `<Shader>` or
    /// `<ShaderFlag>`, unless the linking material has a shader or the same flag itself.
    fn note_ignored_through_link(&self, element: &Element, report: &mut Report) {
        let is_repeated = match element.filled("name") {
            Some(name) => {
                self.flags.iter().any(|flag| flag_number(&flag.name) == flag_number(name.trimmed()))
            }
            None => self.shader.is_some(),
        };
        if !is_repeated {
            let message = format!(
                "this `<{}>` has no effect through a `link`, which gives only samplers and uniforms",
                element.name
            );
            report.note_with_help(&element.origin, message, "repeat it in the linking material");
        }
    }
}

/// Names a `value` by the element's attribute `key`. A missing name is reported even where there is no value.
fn setting<T>(
    element: &Element,
    key: &str,
    linked: bool,
    value: Option<T>,
    report: &mut Report,
) -> Option<Setting<T>> {
    let name = element.required(key, report)?;
    Some(Setting { name: name.trimmed().to_owned(), origin: name.origin.clone(), linked, value: value? })
}

/// Warns of a uniform's unknown attributes, with more help for those that name the parts of a colour or a vector.
fn expect_components(element: &Element, report: &mut Report) {
    let mut known = vec!["name"];
    known.extend(COMPONENTS);
    for mistake in MISTAKEN_COMPONENTS {
        for &name in mistake.names {
            if let Some(attribute) = element.attribute(name) {
                let message = format!("`<Uniform>` has no attribute `{name}`; it is ignored");
                report.warning_with_help(&attribute.origin, message, mistake.help);
                // One warning for this attribute is enough.
                known.push(name);
            }
        }
    }
    element.expect_only(known, report);
}

/// A uniform's components, or `None` if any of them is written but is no number.
fn components(element: &Element, report: &mut Report) -> Option<WrittenComponents> {
    let value = COMPONENTS.map(|name| element.number(name, report).map(|number| number as f32));
    for (name, component) in COMPONENTS.iter().zip(value) {
        if component.is_none() && element.attribute(name).is_some() {
            return None;
        }
    }
    Some(value)
}

/// Reads a `<Sampler>`, or a `<TexUnit>` as the sampler `tex0` to `tex15`.
fn sampler(element: &Element, linked: bool, report: &mut Report) -> Option<Setting<Map>> {
    let key = if element.is("TexUnit") { "unit" } else { "name" };
    element.expect_only([key].into_iter().chain(TEXTURE_ATTRIBUTES), report);
    let map = map(element, report);
    let mut setting = setting(element, key, linked, map, report)?;
    if element.is("TexUnit") {
        let Ok(unit @ 0..TEXTURE_UNITS) = setting.name.parse::<u8>() else {
            report.error(&setting.origin, format!("unit: `{}` is not a number from 0 to 15", setting.name));
            return None;
        };
        setting.name = format!("tex{unit}");
    }
    Some(setting)
}

/// Reads the [`TEXTURE_ATTRIBUTES`] of a sampler.
fn map(element: &Element, report: &mut Report) -> Option<Map> {
    if let Some(kind) = element.filled("type")
        && !kind.trimmed().eq_ignore_ascii_case("2D")
    {
        report.error(&kind.origin, format!("textures of type `{}` are not read, only 2D", kind.trimmed()));
    }
    for UnusedOption { name, reason } in UNUSED_TEXTURE_OPTIONS {
        if let Some(attribute) = element.attribute(name)
            && parse_boolean(&attribute.value) != Ok(false)
        {
            report.note(&attribute.origin, format!("`{name}` has no effect: {reason}"));
        }
    }
    let sampling = Sampling {
        mipmaps: element.boolean("mipmaps", report).unwrap_or(Sampling::DEFAULT.mipmaps),
        bilinear: element.boolean("bilinear", report).unwrap_or(Sampling::DEFAULT.bilinear),
        repeat: element.boolean("repeatMode", report).unwrap_or(Sampling::DEFAULT.repeat),
    };
    let path = element.required("map", report)?;
    Some(Map { path: path.trimmed().to_owned(), origin: path.origin.clone(), sampling })
}
