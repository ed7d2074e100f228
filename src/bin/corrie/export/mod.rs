//! `corrie export`: the landscape as binary glTF, or its heights as a heightmap. The file's extension chooses.

mod args;
mod heights;
mod importers;
mod level;

use std::path::Path;

use corrie::tooling::{self, HeightsFormat};

use crate::failure::{Failure, Outcome};
pub use args::Args;

#[derive(Clone, Copy)]
enum Format {
    Glb,
    Heights(HeightsFormat),
}

const EXTENSIONS: [(&str, Format); 6] = [
    ("glb", Format::Glb),
    ("png", Format::Heights(HeightsFormat::Png)),
    ("r16", Format::Heights(HeightsFormat::Raw)),
    ("raw", Format::Heights(HeightsFormat::Raw)),
    ("tif", Format::Heights(HeightsFormat::GeoTiff)),
    ("tiff", Format::Heights(HeightsFormat::GeoTiff)),
];

pub fn run(args: &Args) -> Outcome {
    match format_of(&args.output)? {
        Format::Glb => level::run(args),
        Format::Heights(format) => heights::run(args, format),
    }
}

fn format_of(output: &Path) -> Outcome<Format> {
    // A pipe such as `/dev/stdout` has no name to choose by.
    if output.extension().is_none() && tooling::is_stream(output) {
        return Ok(Format::Glb);
    }
    let extension = output.extension().unwrap_or_default();
    let known = EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
    known.map(|&(_, format)| format).ok_or_else(|| {
        Failure::Usage(format!(
            "{}: the file's name must end in .glb for a mesh, or in .png, .r16, .raw or .tif for the heights",
            output.display()
        ))
    })
}
