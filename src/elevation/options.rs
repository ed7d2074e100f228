//! What a user can say about a heightmap that the file itself does not.

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use super::choice::alike;
pub(super) use super::choice::{ByteOrder, Choice, Encoding, RawType, Voids};
use super::geo::units;
use super::grid::{LONGEST_STORED_SIDE, MIN_SIDE};

/// The most values that `nodata` takes.
pub(super) const MOST_NODATA_VALUES: usize = 16;
/// The heights that an option may give, in metres.
const HEIGHTS: RangeInclusive<f64> = -1e7..=1e7;
/// The sizes that a cell may be given, in metres.
const CELL_SIZES: RangeInclusive<f64> = 1e-6..=1e7;
/// The lengths that a unit of height may be given, in metres.
const UNIT_LENGTHS: RangeInclusive<f64> = 1e-9..=1e7;

/// Overrides for reading a heightmap. Whatever is `None` is inferred from the file.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Options {
    pub encoding: Option<Encoding>,
    pub raw_width: Option<usize>,
    pub raw_height: Option<usize>,
    pub raw_type: Option<RawType>,
    pub byte_order: Option<ByteOrder>,
    pub flip_rows: bool,
    pub smooth: bool,
    /// The metres between samples, west to east and north to south.
    pub cell_size: Option<[f64; 2]>,
    /// The lowest and the highest sample, in metres.
    pub height_range: Option<[f64; 2]>,
    /// The metres in one unit of the values; negative for depths.
    pub height_unit: Option<f64>,
    /// Values that mark voids. An empty list makes a height of every value that the file does not declare a void.
    pub nodata: Option<Vec<f32>>,
    /// The height of the shore in metres. `Some(None)` says that the map has no sea.
    pub sea_level: Option<Option<f64>>,
    pub voids: Option<Voids>,
    /// The ground is lit as if its slopes were this many times as steep.
    pub shading: Option<f64>,
    /// The map is opened without a scene, so whatever is ambiguous gets its likeliest reading. In a scene, the
    /// most literal reading is used.
    pub guess: bool,
}

/// No option is NaN.
impl Eq for Options {}

impl Hash for Options {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.attributes().hash(state);
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            encoding: None,
            raw_width: None,
            raw_height: None,
            raw_type: None,
            byte_order: None,
            flip_rows: false,
            smooth: true,
            cell_size: None,
            height_range: None,
            height_unit: None,
            nodata: None,
            sea_level: None,
            voids: None,
            shading: None,
            guess: false,
        }
    }
}

impl Options {
    /// Each option's XML attribute and its meaning.
    pub const ATTRIBUTES: &[(&str, &str)] = &[
        ("encoding", "How a colour image holds heights: terrain-rgb, terrarium, horde3d or grey"),
        ("rawWidth", "Samples in each row of a RAW file"),
        ("rawHeight", "Rows in a RAW file"),
        ("rawType", "Sample type of a RAW file: u8, u16, i16, u32, i32, f32 or f64"),
        ("byteOrder", "Byte order of a RAW file, or of red and green in Horde3D packing: little or big"),
        ("flipRows", "Whether to swap north and south: true or false (the default)"),
        ("smooth", "Whether to smooth the terraces of 8-bit heights: true (the default) or false"),
        (
            "cellSize",
            "Metres between samples: one number, or two as in 30x60. Without sx and sz, it sizes the terrain",
        ),
        (
            "heightRange",
            "The lowest and the highest sample in metres, as in 800,1400. Without sy, it sizes the terrain",
        ),
        (
            "heightUnit",
            "The unit of heights: m, cm, ft, us-ft and so on, or its length in metres, negative for depths",
        ),
        ("nodata", "Values that mark voids, with commas between them, or none"),
        (
            "seaLevel",
            "The height of the shore in metres, or none (the default). A flat sea there gets a shelving bed",
        ),
        (
            "voids",
            "What voids at the edge or on a coast become: fill (the default), sea, hide, or auto to tell which",
        ),
        (
            "shading",
            "Lights the ground as if its slopes were this many times as steep, from 1 (the default) to 100",
        ),
    ];

    /// Sets one of [`Self::ATTRIBUTES`] from text. Case, hyphens and underscores are ignored.
    pub fn set(&mut self, attribute: &str, value: &str) -> Result<(), String> {
        let value = value.trim();
        match Self::ATTRIBUTES.iter().map(|(name, _)| *name).find(|name| alike(name, attribute)) {
            Some("encoding") => self.encoding = Some(Choice::parse(value)?),
            Some("rawWidth") => self.raw_width = Some(side(value)?),
            Some("rawHeight") => self.raw_height = Some(side(value)?),
            Some("rawType") => self.raw_type = Some(Choice::parse(value)?),
            Some("byteOrder") => self.byte_order = Some(Choice::parse(value)?),
            Some("flipRows") => self.flip_rows = Choice::parse(value)?,
            Some("smooth") => self.smooth = Choice::parse(value)?,
            Some("cellSize") => self.cell_size = Some(cell_size(value)?),
            Some("heightRange") => self.height_range = Some(height_range(value)?),
            Some("heightUnit") => self.height_unit = Some(height_unit(value)?),
            Some("nodata") => self.nodata = Some(nodata(value)?),
            Some("seaLevel") if alike(value, "none") => self.sea_level = Some(None),
            Some("seaLevel") => {
                self.sea_level = Some(Some(number(value, HEIGHTS).map_err(|cause| cause + ", or none")?))
            }
            Some("voids") => self.voids = Some(Choice::parse(value)?),
            Some("shading") => self.shading = Some(number(value, 1.0..=100.0)?),
            _ => return Err(format!("\"{attribute}\" is not a heightmap option")),
        }
        Ok(())
    }

    /// Whether any option is set that only a headerless file can use.
    pub(super) fn describes_raw(&self) -> bool {
        self.raw_width.is_some() || self.raw_height.is_some() || self.raw_type.is_some()
    }

    /// The options that differ from their defaults, as [`Self::set`] takes them.
    pub fn attributes(&self) -> Vec<(&'static str, String)> {
        fn text(choice: Option<impl Choice>) -> Option<String> {
            choice.map(|choice| choice.word().to_owned())
        }
        let values = [
            ("encoding", text(self.encoding)),
            ("rawWidth", self.raw_width.map(|side| side.to_string())),
            ("rawHeight", self.raw_height.map(|side| side.to_string())),
            ("rawType", text(self.raw_type)),
            ("byteOrder", text(self.byte_order)),
            ("flipRows", text(self.flip_rows.then_some(true))),
            ("smooth", text((!self.smooth).then_some(false))),
            ("cellSize", self.cell_size.map(|[across, down]| format!("{across}x{down}"))),
            ("heightRange", self.height_range.map(|[low, high]| format!("{low},{high}"))),
            ("heightUnit", self.height_unit.map(|metres| metres.to_string())),
            ("nodata", self.nodata.as_deref().map(list)),
            ("seaLevel", self.sea_level.map(|level| list(level.as_slice()))),
            ("voids", text(self.voids)),
            ("shading", self.shading.map(|gain| gain.to_string())),
        ];
        values.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}

/// Joins numbers with commas, as an option takes them. An empty list is "none".
pub(super) fn list(numbers: &[impl ToString]) -> String {
    let words: Vec<_> = numbers.iter().map(ToString::to_string).collect();
    if words.is_empty() { "none".to_owned() } else { words.join(",") }
}

fn side(text: &str) -> Result<usize, String> {
    let side = text.parse().ok().filter(|side| (MIN_SIDE..=LONGEST_STORED_SIDE).contains(side));
    side.ok_or_else(|| format!("\"{text}\" is not a whole number from {MIN_SIDE} to {LONGEST_STORED_SIDE}"))
}

/// Parses a number that has to lie in `range`. The typographic minus sign is accepted too.
pub(crate) fn number(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.trim().replace('\u{2212}', "-").parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("\"{text}\" is not a number from {} to {}", range.start(), range.end()))
}

fn cell_size(text: &str) -> Result<[f64; 2], String> {
    let size = |text| number(text, CELL_SIZES);
    let (across, down) = text.split_once(['x', 'X', ',', ' ']).unwrap_or((text, text));
    let sizes = [size(across)?, size(down)?];
    // "2,5" may have a decimal comma.
    if text.contains(',') && !text.contains('.') && down.len() <= 2 && across.len() == 1 && across != down {
        return Err(format!(
            "\"{text}\" is ambiguous: write {across}.{down} for one size, or {across}x{down} for two"
        ));
    }
    Ok(sizes)
}

fn height_range(text: &str) -> Result<[f64; 2], String> {
    let ends = text.split_once("..").or(text.split_once([',', ':', ' ']));
    let (low, high) = ends.ok_or_else(|| format!("\"{text}\" is not two heights, such as 800,1400"))?;
    let range = [number(low, HEIGHTS)?, number(high, HEIGHTS)?];
    if range[0] < range[1] { Ok(range) } else { Err(format!("{high} is not above {low}")) }
}

fn height_unit(text: &str) -> Result<f64, String> {
    let by_name = || if text.starts_with(char::is_alphabetic) { units::named(text) } else { None };
    let metres =
        text.parse().ok().or_else(by_name).filter(|metres: &f64| UNIT_LENGTHS.contains(&metres.abs()));
    metres.ok_or_else(|| format!("\"{text}\" is not m, cm, mm, km, ft, us-ft, fathom or a length in metres"))
}

fn nodata(text: &str) -> Result<Vec<f32>, String> {
    if alike(text, "none") {
        return Ok(Vec::new());
    }
    let words: Vec<_> = text.split(',').collect();
    if words.len() > MOST_NODATA_VALUES {
        return Err(format!("{} values are past the limit of {MOST_NODATA_VALUES}", words.len()));
    }
    let mut values = Vec::new();
    for word in words {
        let value: f32 = word.trim().parse().map_err(|_| format!("\"{word}\" is not a number, or none"))?;
        // NaN is a void anyway.
        if !value.is_nan() {
            values.push(value);
        }
    }
    Ok(values)
}
