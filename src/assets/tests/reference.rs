//! Keeps `docs/reference.md` equal to the declarations. `UPDATE_REFERENCE=1 cargo test reference` rewrites it.

use crate::assets::parameters::{Component, Declaration, Kind, LAYER, Uniform};
use crate::assets::scene::attribute::{AttributeDeclaration, COMMON_ATTRIBUTES, Purpose};
use crate::assets::scene::{KINDS, owners_of};

const INTRODUCTION: &str = "# Reference

Every scene node and material parameter. [files.md](files.md) gives the syntax. A uniform's components
are its attributes `a` to `d`; one outside its range gets a warning. Colours run from 0 to 1, and may go
beyond. This page is written from the declarations in `src/assets/`, and a test keeps it so.

## Every node

A node is scaled first, then turned about z, x and y in that order, and then moved. The nodes inside it follow.

";

const LAYERS_INTRODUCTION: &str = "### Layers

A terrain has up to eight layers, with any names. A sampler `<name>Map` or a uniform `<name>Data` makes a layer, and the
layer's name goes in front of each of its settings, as in `grassTint`.

The order of the layers decides which channel of a splat map paints each. `dirt`, `grass`, `rock` and `snow` come first,
in that order, as far as the material has them. The others follow in the order of their `Map` lines (or of their `Data`
lines, where they have no map), and those of a linked material come last. So in a material with `path`, `rock` and
`grass`, red paints `grass`, green paints `rock` and blue paints `path`.

For a layer that shows only where it is painted, set its `<name>Strength` to 0.

";

/// A Markdown table, or nothing if there are no rows.
fn table(head: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: String = rows.map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    if rows.is_empty() {
        return String::new();
    }
    format!("| {} |\n|{}\n{rows}\n", head.join(" | "), "---|".repeat(head.len()))
}

fn code(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("`{text}`") }
}

fn attribute_table(attributes: impl Iterator<Item = AttributeDeclaration>) -> String {
    let rows = attributes.map(|attribute| {
        let meaning = match attribute.purpose {
            Purpose::Used { meaning } => meaning.to_owned(),
            Purpose::Unused { reason, .. } => format!("No effect: {reason}."),
        };
        vec![code(attribute.name), code(attribute.default), meaning]
    });
    table(&["Attribute", "Default", "Meaning"], rows)
}

fn components(uniform: &Uniform) -> String {
    let describe = |Component { label, min, max }: &Component| format!("{label} ({min} to {max})");
    match uniform.kind {
        Kind::Colour => "red, green, blue".to_owned(),
        Kind::Direction => "x, y, z".to_owned(),
        Kind::Number => uniform.components.iter().map(describe).collect::<Vec<_>>().join(", "),
    }
}

/// The tables of a material's uniforms, samplers and flags. `prefix` stands in front of each name.
fn material_tables(declaration: &Declaration, prefix: &str) -> String {
    let name = |name: &str| code(&format!("{prefix}{name}"));
    let uniforms = declaration.uniforms.iter().map(|uniform| {
        let defaults: Vec<_> =
            uniform.default[..uniform.components.len()].iter().map(f32::to_string).collect();
        vec![name(uniform.name), components(uniform), defaults.join(", "), uniform.meaning.into()]
    });
    let samplers = declaration.samplers.iter().map(|sampler| {
        let default = sampler.default.map_or(String::new(), |path| format!("builtin:{path}"));
        vec![name(sampler.name), code(&default), sampler.meaning.into()]
    });
    let flags = declaration.flags.iter().map(|flag| vec![code(flag.name), flag.meaning.into()]);
    table(&["Uniform", "Components", "Default", "Meaning"], uniforms)
        + &table(&["Sampler", "Default", "Meaning"], samplers)
        + &table(&["Flag", "Meaning"], flags)
}

fn generate_page() -> String {
    let mut page = INTRODUCTION.to_owned() + &attribute_table(COMMON_ATTRIBUTES.into_iter());
    for kind in KINDS {
        page += &format!("## {}\n\n{}", kind.name, kind.meaning);
        let owners = owners_of(kind);
        if !owners.is_empty() {
            page += &format!(" It belongs inside a `{}`.", owners.join("` or a `"));
        }
        page += "\n\n";
        page += &attribute_table(kind.attributes());
        let Some(drawn) = kind.drawn() else { continue };
        page += &material_tables(drawn.material, "");
        if drawn.material.is_terrain() {
            page += LAYERS_INTRODUCTION;
            page += &material_tables(&LAYER, "<name>");
        }
    }
    page
}

#[test]
fn the_reference_page_lists_exactly_what_is_declared() {
    let page = generate_page();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference.md");
    if std::env::var_os("UPDATE_REFERENCE").is_some() {
        std::fs::write(path, page.trim_end().to_owned() + "\n").unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap();
    assert!(
        written.lines().eq(page.trim_end().lines()),
        "docs/reference.md is out of date; see the top of {}",
        file!()
    );
}
