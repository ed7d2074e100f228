//! ESRI ASCII grids: a header of names and values, then the heights from the north-west.

use std::sync::atomic::{AtomicBool, Ordering};

use super::geo::Placement;
use super::grid::{Grid, Scale};
use super::input::{Input, Refusal};
use super::words::{Body, Word, fault, head, quote, words};

/// The names that a header may have.
const KEYS: [&str; 13] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "xdim",
    "ydim",
    "nodata_value",
    "nodata",
];

/// How programs print what is not a number, beyond what Rust parses.
const VOID_WORDS: [&str; 7] = ["null", "na", "*", "1.#qnan", "1.#ind", "1.#inf", "nan(ind)"];

/// The entry of [`KEYS`] that `word` spells, in any case.
fn key(word: &[u8]) -> Option<&'static str> {
    KEYS.into_iter().find(|key| key.as_bytes().eq_ignore_ascii_case(word))
}

/// Whether the start of a file looks like an ESRI ASCII header.
pub(super) fn recognises(head: &[u8]) -> bool {
    words(head).next().is_some_and(|word| key(word.text).is_some())
}

pub(super) fn read(input: &Input) -> Result<Grid, Refusal> {
    let head = head(input)?;
    let header = Header::parse(input, &head)?;
    let width = header.side("ncols")?;
    let height = header.side("nrows")?;
    Grid::check_size(width, height)?;
    let placement = header.placement(height)?;
    let void_word = header.find(&["nodata_value", "nodata"]).map(|word| word.text);
    let void = void_word.and_then(number).map(|void| void as f32);

    let body = Body::new(input, header.end, width * height)?;
    let mut grid = Grid::new(width, height, Scale::Elevation, "ESRI ASCII")?;
    let mut sink = grid.sink();
    let has_commas = AtomicBool::new(false);
    let parse = |word: &[u8]| match number(word).map(|value| value as f32) {
        None => (Some(word) == void_word).then_some(f32::NAN),
        value if value == void => Some(f32::NAN),
        value => {
            // Threads share the flag, so it is only written if it would change.
            if word.contains(&b',') && !has_commas.load(Ordering::Relaxed) {
                has_commas.store(true, Ordering::Relaxed);
            }
            value
        }
    };
    body.read("a number", parse, move |values| values.into_iter().for_each(&mut sink))?;
    if has_commas.into_inner() {
        grid.note("commas in numbers are read as decimal points");
    }
    grid.reference.placement = placement;
    Ok(grid)
}

/// Parses a number or one of [`VOID_WORDS`]. ArcGIS writes decimal commas where the system's language has them.
fn number(word: &[u8]) -> Option<f64> {
    let word = str::from_utf8(word).ok()?;
    word.parse().ok().or_else(|| word.replacen(',', ".", 1).parse().ok()).or_else(|| {
        let word = word.trim_start_matches('-').trim_end_matches('0');
        VOID_WORDS.iter().any(|void| void.eq_ignore_ascii_case(word)).then_some(f64::NAN)
    })
}

/// One name of the header, with its value.
struct Entry<'a> {
    key: &'static str,
    value: Word<'a>,
}

/// The names that a header may use for the cell size and the origin along one axis.
struct AxisKeys {
    step: &'static str,
    dimension: &'static str,
    corner: &'static str,
    centre: &'static str,
}

const X_KEYS: AxisKeys = AxisKeys { step: "dx", dimension: "xdim", corner: "xllcorner", centre: "xllcenter" };
const Y_KEYS: AxisKeys = AxisKeys { step: "dy", dimension: "ydim", corner: "yllcorner", centre: "yllcenter" };

/// Where the grid lies along one axis, in the map's coordinates.
struct Axis {
    /// The coordinate of the western or southern edge.
    edge: f64,
    cell_size: f64,
}

struct Header<'a> {
    input: &'a Input<'a>,
    entries: Vec<Entry<'a>>,
    /// The offset just after the last value.
    end: usize,
}

impl<'a> Header<'a> {
    fn parse(input: &'a Input<'a>, head: &'a [u8]) -> Result<Self, Refusal> {
        let mut header = Self { input, entries: Vec::new(), end: 0 };
        let mut words = words(head);
        while let Some(word) = words.next() {
            let refuse =
                |why: &str| Err(fault(input, word.offset as u64, format!("{} {why}", quote(word.text))));
            let Some(name) = key(word.text) else {
                // The first height may be the void's mark, which can be any word.
                let is_value = number(word.text).is_some()
                    || header.entries.iter().any(|entry| entry.value.text == word.text);
                if word.text[0].is_ascii_alphabetic() && !is_value {
                    return refuse("is neither a number nor a name in an ESRI ASCII header");
                }
                break;
            };
            match words.next() {
                _ if header.find(&[name]).is_some() => return refuse("is given twice"),
                None => return refuse("has no value: the file is cut short"),
                Some(value) if key(value.text).is_some() => return refuse("has no value"),
                Some(value) => {
                    header.entries.push(Entry { key: name, value });
                    header.end = value.end();
                }
            }
        }
        Ok(header)
    }

    /// The value of the first entry that has one of `names`.
    fn find(&self, names: &[&str]) -> Option<Word<'a>> {
        self.entries.iter().find(|entry| names.contains(&entry.key)).map(|entry| entry.value)
    }

    /// An entry's value as a number. A value that is not `valid` is refused as not being `what`.
    fn number(&self, names: &[&str], what: &str, valid: fn(f64) -> bool) -> Result<Option<f64>, Refusal> {
        let Some(word) = self.find(names) else { return Ok(None) };
        match number(word.text) {
            Some(value) if value.is_finite() && valid(value) => Ok(Some(value)),
            _ => Err(fault(self.input, word.offset as u64, format!("{} is not {what}", quote(word.text)))),
        }
    }

    fn side(&self, name: &str) -> Result<usize, Refusal> {
        let side = self.number(&[name], "a whole number", |side| side >= 0.0 && side.fract() == 0.0)?;
        Ok(side.ok_or(format!("the header has no {name}"))? as usize)
    }

    fn axis(&self, keys: &AxisKeys) -> Result<Axis, Refusal> {
        let cell_size =
            self.number(&["cellsize", keys.step, keys.dimension], "a size above 0", |size| size > 0.0)?;
        let cell_size = cell_size.ok_or("the header has no cellsize")?;
        let origin = self.number(&[keys.corner, keys.centre], "a coordinate", |_| true)?.unwrap_or(0.0);
        let is_centre = self.find(&[keys.centre]).is_some();
        let edge = if is_centre { origin - cell_size / 2.0 } else { origin };
        Ok(Axis { edge, cell_size })
    }

    fn placement(&self, rows: usize) -> Result<Option<Placement>, Refusal> {
        let x = self.axis(&X_KEYS)?;
        let y = self.axis(&Y_KEYS)?;
        let north = y.edge + y.cell_size * rows as f64;
        Ok(Placement::north_up([x.edge, north], [x.cell_size, y.cell_size]))
    }
}
