//! Numbers as exporters print them.

use arrayvec::ArrayVec;

use super::statement::{Statement, quoted};
use crate::files::number::parse_number;

/// The most numbers in one statement: a position, a colour and an opacity.
const MOST_NUMBERS: usize = 7;
/// A word of more bytes than this is not tried as an unusual kind of number.
const LONGEST_NUMBER: usize = 80;
/// A colour that has a channel above this counts from 0 to 255. One from 0 to 1 may overshoot a little.
pub(super) const BRIGHTEST_UNIT_COLOUR: f32 = 2.0;

pub(super) type Numbers = ArrayVec<f32, MOST_NUMBERS>;

impl Statement<'_> {
    /// The statement's numbers, after `skipped` other words. They need not be finite. Any past the seventh are dropped.
    pub fn numbers(&self, skipped: usize) -> Result<Numbers, String> {
        let mut numbers = Numbers::new();
        for word in self.words().skip(skipped).take(MOST_NUMBERS) {
            let has_points = || self.words().any(|word| word.contains('.'));
            numbers.push(word.parse().or_else(|_| unusual_number(word, has_points()))?);
        }
        Ok(numbers)
    }
}

/// Reads a number that stands by itself.
pub(super) fn number(word: &str) -> Result<f32, String> {
    word.parse().or_else(|_| unusual_number(word, false))
}

/// Reads what Rust's own parser refuses. A comma marks decimals, as a program prints them in most of Europe. Only in
/// a statement that `has_points` as well might it mark thousands, and is then refused as ambiguous.
fn unusual_number(word: &str, has_points: bool) -> Result<f32, String> {
    if word.len() > LONGEST_NUMBER {
        return Err(format!("{} is not a number", quoted(word)));
    }
    // Scripts print lists with a comma after each number.
    let word = word.strip_suffix(',').filter(|start| !start.is_empty()).unwrap_or(word);
    if !has_points && let Ok(number) = word.replacen(',', ".", 1).parse() {
        return Ok(number);
    }
    // Microsoft's C library prints `-1.#IND00`, `1.#QNAN` and `1.#INF`, and since 2015 `-nan(ind)`.
    let unsigned = word.trim_start_matches(['-', '+']).to_ascii_lowercase();
    if ["1.#", "1,#", "nan(", "∞"].iter().any(|start| unsigned.starts_with(start)) {
        return Ok(f32::NAN);
    }
    parse_number(word).map(|number| number as f32)
}

pub(super) fn are_finite(numbers: &[f32]) -> bool {
    numbers.iter().all(|number| number.is_finite())
}
