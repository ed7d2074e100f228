//! Units of length, by name and by code, in metres.

pub(crate) const FOOT: f64 = 0.3048;
pub(crate) const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// Whether a unit is any of the feet that surveys use.
pub(crate) fn is_foot(metres: f64) -> bool {
    (metres - FOOT).abs() < 1e-4
}

/// The metres in the first unit that `name` mentions, as in "Meters", "Foot_US", "0.1 m" or "m a.s.l.".
pub(crate) fn named(name: &str) -> Option<f64> {
    let name = name.to_lowercase().replace(['è', 'é'], "e").replace('í', "i");
    let is_survey =
        name.contains("survey") || words(&name).any(|word| ["us", "ftus", "usft"].contains(&word));
    let metres = words(&name).find_map(of_word)?;
    Some(multiple(&name).unwrap_or(1.0) * if is_survey && metres == FOOT { SURVEY_FOOT } else { metres })
}

/// The number or fraction that `name` starts with.
fn multiple(name: &str) -> Option<f64> {
    let start = name.split(char::is_alphabetic).next()?.replace(',', ".");
    let (numerator, denominator) = start.split_once('/').unwrap_or((&start, "1"));
    let multiple = numerator.trim().parse::<f64>().ok()? / denominator.trim().parse::<f64>().ok()?;
    (multiple.is_normal() && multiple > 0.0).then_some(multiple)
}

/// Whether a unit's name says that the values are depths, as in "m below sea level".
pub(crate) fn counts_down(name: &str) -> bool {
    words(name).any(|word| word.eq_ignore_ascii_case("below"))
}

/// Whether `name` is a placeholder that files write when they have no unit.
pub(crate) fn says_nothing(name: &str) -> bool {
    let blanks = ["unknown", "unspecified", "undefined", "none", "no", "elevation", "height", "dn"];
    words(&name.to_lowercase()).all(|word| blanks.contains(&word))
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty())
}

/// The metres in the unit that one word in lower case names.
fn of_word(word: &str) -> Option<f64> {
    let singular = word.strip_suffix('s').filter(|rest| rest.len() > 2).unwrap_or(word);
    let prefix = ["metre", "meter", "metro", "metri"].iter().find_map(|metre| singular.strip_suffix(metre));
    Some(match (prefix, singular) {
        (Some(""), _) | (_, "m" | "masl" | "mamsl" | "mahd" | "maod" | "msnm" | "gpm") => 1.0,
        (Some("kilo"), _) | (_, "km") => 1000.0,
        (Some("deci" | "dezi"), _) | (_, "dm") => 0.1,
        (Some("centi" | "zenti"), _) | (_, "cm") => 0.01,
        (Some("milli" | "mili"), _) | (_, "mm") => 0.001,
        (_, "ft" | "foot" | "feet" | "ftus" | "ftu" | "usft" | "ussurveyfoot" | "ift" | "pied") => FOOT,
        (_, "inch" | "inche") => FOOT / 12.0,
        (_, "yd" | "yard") => 3.0 * FOOT,
        (_, "fath" | "fathom") => 6.0 * FOOT,
        _ => return None,
    })
}

/// The metres in a unit that GeoTIFF lists by code. Other codes are left to the coordinate system's definition.
pub(crate) fn coded(code: u64) -> Option<f64> {
    match code {
        9001 => Some(1.0),
        9002 | 9005 => Some(FOOT),
        9003 => Some(SURVEY_FOOT),
        9014 => Some(6.0 * FOOT),
        9036 => Some(1000.0),
        9096 => Some(3.0 * FOOT),
        1025 => Some(0.001),
        1033 => Some(0.01),
        _ => None,
    }
}
