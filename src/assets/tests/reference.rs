//! Keeps `docs/reference.md` equal to the declarations. `UPDATE_REFERENCE=1 cargo test reference` rewrites it.

use crate::assets::parameters::{Declaration, Kind, LAYER, Uniform};
use crate::assets::scene::nodes::{AttributeDeclaration, COMMON_ATTRIBUTES, NODES};

const INTRODUCTION: &str = "# Reference

Every scene node and material parameter. [files.md](files.md) gives the syntax. A uniform's components
are its attributes `a` to `d`; one outside its range gets a warning. Colours run from 0 to 1, and may go
beyond. This page is written from the declarations in `src/assets/`, and a test keeps it so.

## Every node

";

fn table(head: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: String = rows.map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    if rows.is_empty() {
        rows
    } else {
        format!("| {} |\n|{}\n{rows}\n", head.join(" | "), "---|".repeat(head.len()))
    }
}

fn code(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("`{text}`") }
}

fn attributes(attributes: impl Iterator<Item = AttributeDeclaration>) -> String {
    table(
        &["Attribute", "Default", "Meaning"],
        attributes.map(|row| vec![code(row.name), code(row.default), row.meaning.into()]),
    )
}

fn material(declaration: &Declaration, prefix: &str) -> String {
    let name = |name: &str| code(&format!("{prefix}{name}"));
    let uniform = |uniform: &Uniform| {
        let describe = |part: &crate::assets::parameters::Component| {
            format!("{} ({} to {})", part.label, part.min, part.max)
        };
        let components = match uniform.kind {
            Kind::Colour => "red, green, blue".to_owned(),
            Kind::Direction => "x, y, z".to_owned(),
            Kind::Number => uniform.components.iter().map(describe).collect::<Vec<_>>().join(", "),
        };
        let defaults: Vec<_> =
            uniform.default[..uniform.components.len()].iter().map(f32::to_string).collect();
        vec![name(uniform.name), components, defaults.join(", "), uniform.meaning.into()]
    };
    let samplers = declaration.samplers.iter().map(|sampler| {
        vec![
            name(sampler.name),
            code(&sampler.default.map_or(String::new(), |path| format!("builtin:{path}"))),
            sampler.meaning.into(),
        ]
    });
    table(&["Uniform", "Components", "Default", "Meaning"], declaration.uniforms.iter().map(uniform))
        + &table(&["Sampler", "Default", "Meaning"], samplers)
        + &table(
            &["Flag", "Meaning"],
            declaration.flags.iter().map(|flag| vec![code(flag.name), flag.meaning.into()]),
        )
}

#[test]
fn the_reference_page_lists_exactly_what_is_declared() {
    let mut page = INTRODUCTION.to_owned() + &attributes(COMMON_ATTRIBUTES.into_iter());
    for node in &NODES {
        let place = match node.inside {
            [] => String::new(),
            parents => format!(" It belongs inside a `{}`.", parents.join("` or a `")),
        };
        page += &format!("## {}\n\n{}{place}\n\n{}", node.name, node.meaning, attributes(node.attributes()));
        page.extend(node.material.map(|declaration| material(declaration, "")));
        if node.material.is_some_and(Declaration::is_terrain) {
            page += &format!(
                "### Layers\n\nUp to eight, with any names, as in `grassTint`.\n\n{}",
                material(&LAYER, "<name>")
            );
        }
    }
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
