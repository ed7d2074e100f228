//! Generates the demo's heightmap, textures and meshes from fixed seeds.

mod colour;
mod grid;
mod ground;
mod maps;
mod noise;
mod output;
mod palette;
mod plants;
mod random;
mod rocks;
mod stroke;
mod terrain;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use output::{Output, Result};
use plants::spruce::Season;

type Part = (&'static str, fn(&Output) -> Result);

const PARTS: &[Part] = &[
    ("height", |out| out.heightmap("height.png", &terrain::generate())),
    ("grass", |out| out.layer("grass", &ground::grass())),
    ("dirt", |out| out.layer("dirt", &ground::dirt())),
    ("litter", |out| out.layer("litter", &ground::litter())),
    ("rock", |out| out.layer("rock", &ground::rock())),
    ("scree", |out| out.layer("scree", &ground::scree())),
    ("snow", |out| out.layer("snow", &ground::snow())),
    ("sand", |out| out.layer("sand", &ground::sand())),
    ("relief", |out| out.normal_map("relief", &ground::relief())),
    ("variation", |out| out.rgb("variation", &maps::variation())),
    ("ripples", |out| out.rgb("ripples", &maps::ripples())),
    ("clouds", |out| out.grey("clouds", &maps::clouds())),
    ("cover", |out| {
        out.palette_atlas("cover", &plants::cover::atlas(), 128)?;
        out.palette_atlas("ferns", &plants::ferns::atlas(), 48)?;
        out.palette_atlas("reeds", &plants::reeds::atlas(), 48)
    }),
    ("spruce", |out| {
        out.model(&plants::spruce::model())?;
        out.palette_atlas("spruce", &plants::spruce::atlas(Season::Summer), 40)?;
        out.palette_atlas("spruce-snow", &plants::spruce::atlas(Season::Winter), 48)
    }),
    ("birch", |out| {
        out.model(&plants::birch::model())?;
        out.palette_atlas("birch", &plants::birch::atlas(), 64)
    }),
    ("pine", |out| {
        out.model(&plants::pine::model())?;
        out.palette_atlas("pine", &plants::pine::atlas(), 72)
    }),
    ("dead-wood", |out| {
        out.model(&plants::dead_wood::dead_tree::model())?;
        out.model(&plants::dead_wood::log::model())?;
        out.palette_atlas("dead-wood", &plants::dead_wood::atlas(), 48)
    }),
    ("bush", |out| {
        out.model(&plants::bush::model())?;
        out.palette_atlas("bush", &plants::bush::atlas(), 40)
    }),
    ("cactus", |out| {
        out.model(&plants::cactus::model())?;
        out.atlas("cactus", &plants::cactus::atlas())
    }),
    ("outcrop", |out| out.rock("outcrop", &rocks::outcrop())),
];

fn main() -> ExitCode {
    let names: Vec<&str> = PARTS.iter().map(|part| part.0).collect();
    let usage = format!("usage: corrie-tools [--out DIR] [PART...]\nparts: {}", names.join(" "));
    let mut root = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("data");
    let mut chosen = Vec::new();
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        if let Some(part) = PARTS.iter().find(|part| part.0 == argument) {
            chosen.push(part);
        } else if argument == "--help" || argument == "-h" {
            println!("{usage}");
            return ExitCode::SUCCESS;
        } else if argument == "--out"
            && let Some(directory) = arguments.next()
        {
            root = PathBuf::from(directory);
        } else {
            eprintln!("unexpected argument `{argument}`\n{usage}");
            return ExitCode::from(2);
        }
    }
    if chosen.is_empty() {
        chosen.extend(PARTS);
    }
    let out = Output::new(root);
    match chosen.iter().try_for_each(|part| part.1(&out)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
