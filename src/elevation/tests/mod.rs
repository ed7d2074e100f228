//! Each test writes a small asymmetric file and reads it back.

mod asking;
#[cfg(feature = "gis")]
mod containers;
mod damage;
mod exr;
mod formats;
mod geotiff;
mod images;
mod raw;
mod reduction;
mod repair;
mod seas;
mod sidecars;
mod systems;
mod text;
pub(crate) mod tiff_writer;
#[cfg(feature = "gis")]
mod transforms;

use std::path::Path;

use super::{Heightmap, Options, Source, read};
use crate::error::{Diagnostic, Severity};
use tiff_writer::SampleType;

type Attributes<'a> = &'a [(&'a str, &'a str)];

/// The GeoTIFF key, with its value, for a projected map.
const PROJECTED: [u16; 2] = [1024, 1];
/// The GeoTIFF key, with its value, for longitudes and latitudes.
const GEOGRAPHIC: [u16; 2] = [1024, 2];
/// The GeoTIFF key, with its value, for a map whose unit is the metre.
const METRE_CELLS: [u16; 2] = [3076, 9001];

/// Options with smoothing off, unless `attributes` turn it on.
fn options(attributes: Attributes) -> Options {
    let mut options = Options { smooth: false, ..Options::default() };
    for (attribute, value) in attributes {
        options.set(attribute, value).unwrap();
    }
    options
}

/// Reads as a scene does.
fn try_load(name: &str, bytes: &[u8], attributes: Attributes) -> Result<Heightmap, Diagnostic> {
    read(Path::new(name), Source::Bytes(bytes), &options(attributes), &|_| {})
}

/// Reads the first of `files` as a bare map, with the other files beside it.
fn try_load_bare(files: &[(&str, &[u8])], attributes: Attributes) -> Result<Heightmap, Diagnostic> {
    let beside = |name: &str, _| files.iter().find(|(own, _)| *own == name).map(|(_, bytes)| bytes.to_vec());
    let options = Options { guess: true, ..options(attributes) };
    read(Path::new(files[0].0), Source::Among(files[0].1, &beside), &options, &|_| {})
}

fn load_bare(files: &[(&str, &[u8])], attributes: Attributes) -> Heightmap {
    try_load_bare(files, attributes).unwrap_or_else(|error| panic!("{error}"))
}

/// A float GeoTIFF of 64 x 48 cells of 30 m.
fn geotiff_of(height: impl Fn(usize, usize) -> f64) -> Vec<u8> {
    tiff_writer::Tiff { size: [64, 48], ..geotiff::placed([30.0; 2], 5e6, &[PROJECTED, METRE_CELLS]) }
        .write(height)
}

fn warnings(map: &Heightmap) -> Vec<&str> {
    map.notes.iter().filter(|note| note.severity() == Severity::Warning).map(Diagnostic::message).collect()
}

/// Checks the lowest and the highest sample, in metres.
#[track_caller]
fn assert_metres(map: &Heightmap, expected: [f64; 2]) {
    let got = [map.facts.min, map.facts.max].map(|value| map.facts.metres(value).unwrap());
    assert!((0..2).all(|end| (got[end] - expected[end]).abs() < 1e-3), "{got:?}, not {expected:?}");
}

fn load(name: &str, bytes: &[u8], attributes: &[(&str, &str)]) -> Heightmap {
    try_load(name, bytes, attributes).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_refused(name: &str, bytes: &[u8], attributes: &[(&str, &str)], words: &str) {
    let error = try_load(name, bytes, attributes).map(|map| map.facts).unwrap_err().to_string();
    assert!(error.contains(name) && error.contains(words), "{error}");
}

/// `sample(x, y)` for each place, row by row.
fn table<T>(width: usize, height: usize, sample: impl Fn(usize, usize) -> T) -> Vec<T> {
    (0..width * height).map(|at| sample(at % width, at / width)).collect()
}

/// A plane that rises from 7, and differs under every flip and transposition.
fn ramp(x: usize, y: usize) -> f64 {
    (7 + 3 * x + 20 * y) as f64
}

/// Heights from 0 to 1: hills of several sizes, and a little noise.
fn land(x: usize, y: usize) -> f64 {
    let x = x as f64;
    let y = y as f64;
    let noise = ((x * 12.9898 + y * 78.233).sin() * 43758.5453).fract();
    let hills = (x / 23.0 + 1.0).sin() * (y / 17.0).cos() + 0.3 * (x / 4.1 + (y / 5.3).sin()).sin();
    0.5 + 0.3 * hills + 0.002 * noise
}

#[track_caller]
fn assert_cell_size(map: &Heightmap, expected: [f64; 2]) {
    let got = map.facts.cell_size_m.unwrap();
    assert!((0..2).all(|axis| (got[axis] / expected[axis] - 1.0).abs() < 1e-4), "{got:?}, not {expected:?}");
}

/// The published lengths of a degree of longitude and of latitude, at 60 degrees north or south.
const DEGREE_AT_60: [f64; 2] = [55_800.0, 111_412.0];

/// The height at a sample, back in the file's units.
fn value(map: &Heightmap, x: usize, y: usize) -> f64 {
    map.range[0] + f64::from(map.field.sample(x, y)) * (map.range[1] - map.range[0])
}

#[track_caller]
fn assert_values(map: &Heightmap, size: [usize; 2], slack: f64, expected: impl Fn(usize, usize) -> f64) {
    assert_eq!([map.facts.width, map.facts.height], size, "{}", map.facts.format);
    for (x, y) in table(size[0], size[1], |x, y| (x, y)) {
        let got = value(map, x, y);
        let wanted = expected(x, y);
        assert!((got - wanted).abs() <= slack, "{}: {got} at {x}, {y}, not {wanted}", map.facts.format);
    }
}

/// Whether any note or warning contains `words`.
fn says(map: &Heightmap, words: &str) -> bool {
    map.notes.iter().any(|note| note.message().contains(words))
}

#[test]
fn options_come_back_as_the_attributes_that_set_them() {
    let given = [
        "terrarium",
        "300",
        "200",
        "i16",
        "big",
        "true",
        "false",
        "30x60",
        "-5,7.5",
        "0.3048",
        "-999,0",
        "none",
        "hide",
        "4",
    ];
    let pairs: Vec<_> =
        Options::ATTRIBUTES.iter().zip(given).map(|((name, _), value)| (*name, value.to_owned())).collect();
    let mut options = Options::default();
    assert_eq!(options.attributes(), []);
    for (name, value) in &pairs {
        options.set(&name.to_uppercase(), &value.to_uppercase()).unwrap();
    }
    assert_eq!(options.attributes(), pairs);
    assert!(options.set("encoding", "rgb").unwrap_err().contains("terrain-rgb, terrarium"));
    assert!(options.set("raw-width", "1").unwrap_err().contains("2 to 1048576"));
    for (name, value) in [
        ("cellSize", "2,5"),
        ("cellSize", "0"),
        ("heightRange", "9,1"),
        ("heightUnit", "3 cubits"),
        ("seaLevel", "nan"),
    ] {
        assert!(options.set(name, value).is_err(), "{name} {value}");
    }
    assert!(options.set("colour", "1").is_err());
}
