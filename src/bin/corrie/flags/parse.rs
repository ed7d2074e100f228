//! Readers for flag values. Each error says what would be accepted.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use corrie::nalgebra::Point3;
use corrie::tooling;

/// The greatest width or height of a picture, in pixels.
const LONGEST_SIDE: u32 = 16384;
/// The greatest coordinate or time. Larger numbers have lost too much precision to draw with.
pub const LARGEST: f64 = 1e9;
/// The most frames of a flight.
pub const MOST_FRAMES: u32 = 1_000_000;

/// Reads the path of an input. A folder, such as `corrie new` writes, stands for its main scene if it has one.
pub fn input() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(|path| tooling::main_scene(&path).unwrap_or(path))
}

/// Reads `WIDTHxHEIGHT`.
pub fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=LONGEST_SIDE).contains(side));
    text.split_once(['x', 'X'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]))
        .ok_or_else(|| format!("expected WIDTHxHEIGHT, such as 1280x720, each from 1 to {LONGEST_SIDE}"))
}

/// Reads the number of frames in a flight.
pub fn frames() -> impl TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=i64::from(MOST_FRAMES))
}

/// Reads `X,Y,Z`.
pub fn point(text: &str) -> Result<Point3<f64>, String> {
    match text.split(',').collect::<Vec<_>>()[..] {
        [x, y, z] => {
            let coordinate = number(-LARGEST..=LARGEST);
            Ok(Point3::new(coordinate(x)?, coordinate(y)?, coordinate(z)?))
        }
        _ => Err("expected X,Y,Z, such as 100,-20.5,300".into()),
    }
}

/// A reader for a number within `range`.
pub fn number(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("\"{text}\" is not a number from {} to {}", range.start(), range.end()))
    }
}

/// A reader for any of the words in `table`. Help and shell completion list the words.
pub fn choice<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|(word, _)| word)).try_map(|given| {
        table.iter().find(|(word, _)| *word == given).map(|(_, value)| *value).ok_or("unknown value")
    })
}

/// The word in `table` for `value`.
pub fn word<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    table.iter().find(|(_, known)| *known == value).map_or("", |(word, _)| word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_two_sides_within_the_limit() {
        assert_eq!(size("640X1"), Ok([640, 1]));
        for bad in ["", "640", "0x10", "10x16385", "-1x5", "1x2x3", "1.5x2", "99999999999x1"] {
            assert!(size(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn points_have_three_finite_coordinates() {
        assert_eq!(point("-1, 2.5,3e2"), Ok(Point3::new(-1.0, 2.5, 300.0)));
        for bad in ["", "1,2", "1,2,3,4", "1,,3", "nan,0,0", "0,inf,0", "0,0,1e30"] {
            assert!(point(bad).is_err(), "{bad}");
        }
    }
}
