//! The files beside a heightmap that say more about it. They rank as in GDAL: `.aux.xml` first, then the
//! file's own tags, then `.prj` and world files.

mod aux_xml;

use super::geo::{self, Placement, Reference};
use super::grid::Grid;
use super::input::{Input, Sidecar, Source};
use super::tiff;

/// A mask of more bytes than this is ignored.
const LONGEST_MASK: u64 = 256 << 20;

const PROJECTION: &str = "prj";
/// The extensions of the sidecars that belong to formats read through GDAL.
const FOREIGN_EXTENSIONS: [&str; 4] = ["sgrd", "rdc", "ige", "lbl"];

/// The names of all the sidecars that may affect how the file `name` is read.
pub(crate) fn names(name: &str) -> Vec<String> {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let mut all = spellings(name, &[PROJECTION, "hdr"]);
    all.extend(spellings(name, &FOREIGN_EXTENSIONS));
    all.extend(world_files(name));
    all.extend([".aux.xml", ".msk", ".ovr", ".msk.ovr", ".hdr"].map(|end| format!("{name}{end}")));
    all.retain(|other| other != name);
    all
}

/// `name` with each of `extensions` in place of its own, in each usual case, since Windows does not tell cases apart.
fn spellings(name: &str, extensions: &[&str]) -> Vec<String> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let capitalised = |end: &str| {
        let (first, rest) = end.split_at(end.ceil_char_boundary(1));
        first.to_uppercase() + &rest.to_lowercase()
    };
    let ends = extensions.iter().flat_map(|end| [end.to_lowercase(), end.to_uppercase(), capitalised(end)]);
    let mut stems = vec![stem.to_owned()];
    stems.extend([stem.to_lowercase(), stem.to_uppercase()].into_iter().filter(|other| other != stem));
    stems.iter().flat_map(|stem| ends.clone().map(move |end| format!("{stem}.{end}"))).collect()
}

/// The names that a world file may have. For `a.png` they are `a.pgw`, `a.pngw` and `a.wld`.
fn world_files(name: &str) -> Vec<String> {
    let own = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let short: String = own.chars().take(1).chain(own.chars().last()).chain(['w']).collect();
    spellings(name, &[&short, &format!("{own}w"), "wld"])
}

/// A sidecar that cannot be read.
pub(super) struct Ignored {
    pub file: String,
    pub cause: String,
}

/// Adds to `reference` what the text files beside `input` say, and returns those that cannot be read.
pub(super) fn describe(input: &Input, reference: &mut Reference) -> Vec<Ignored> {
    let name = input.file_name();
    let mut ignored = Vec::new();
    if reference.placement.is_none()
        && let Some(Sidecar { name: file, text }) = input.text_beside(world_files(&name))
    {
        match world_file(&text) {
            Ok(placement) => reference.placement = Some(placement),
            Err(cause) => ignored.push(Ignored { file, cause }),
        }
    }
    if let Some(Sidecar { name: file, text }) = input.text_beside([format!("{name}.aux.xml")])
        && let Err(cause) = aux_xml::read(&text, reference)
    {
        ignored.push(Ignored { file, cause });
    }
    if reference.system.plane.is_none()
        && reference.placement.is_some()
        && let Some(Sidecar { name: file, text }) = input.text_beside(spellings(&name, &[PROJECTION]))
    {
        match geo::parse_system(&text) {
            Ok(system) => reference.system = system.or(std::mem::take(&mut reference.system)),
            Err(cause) => ignored.push(Ignored { file, cause }),
        }
    }
    ignored
}

/// Applies the sidecars of `input` to the grid. A sidecar that cannot be read is warned of, and left out.
pub(super) fn read(input: &Input, grid: &mut Grid) {
    for Ignored { file, cause } in describe(input, &mut grid.reference) {
        grid.warn(format!("{file} is ignored, since {cause}; --cell-size and --height-unit give the scale"));
    }
    let file = format!("{}.msk", input.file_name());
    if let Some(bytes) = input.beside(&file, LONGEST_MASK) {
        let mask = input.part(input.name, Source::Bytes(&bytes), 1.0..1.0);
        if let Err(refusal) = mask.and_then(|mask| tiff::apply_mask(&mask, grid)) {
            grid.warn(format!("{file} is ignored, since {}; --nodata marks voids by value", refusal.cause));
        }
    }
}

/// Parses a world file. Its six numbers are a column's step, a row's step, and the middle of the first cell.
fn world_file(text: &str) -> Result<Placement, String> {
    let mut numbers: Vec<f64> = Vec::new();
    for (line_number, line) in (1..).zip(text.lines()) {
        for word in line.split_whitespace().take(6 - numbers.len()) {
            let number = word.replacen(',', ".", 1).parse();
            numbers.push(number.map_err(|_| format!("{word:?} in its line {line_number} is not a number"))?);
        }
    }
    let [xx, yx, xy, yy, x, y] = numbers[..] else {
        return Err(format!("it has {} numbers and needs 6", numbers.len()));
    };
    let placement = Placement::new([x, y], [xx, yx], [xy, yy]).ok_or("its cells have no size")?;
    Ok(placement.moved([-0.5; 2]))
}
