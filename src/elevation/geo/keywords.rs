//! Coordinate systems as lists of keywords: ArcInfo's `.prj`, and PROJ's strings.

use super::globe::Ellipsoid;
use super::projection::{Parameter, Projection};
use super::system::{Plane, System};
use super::units::{self, SURVEY_FOOT};

/// Parses ArcInfo's lines, such as `Units FEET`. After `Parameters`, each line has a number, and a comment that names
/// the number.
pub(super) fn parse_arcinfo(text: &str) -> Result<System, String> {
    let lines = || text.split(['\n', '\r']).map(str::trim);
    let value = |key: &str| {
        let mut pairs = lines().filter_map(|line| line.split_once(char::is_whitespace));
        pairs.find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim().to_lowercase())
    };
    let length = |name: &str| match (name, name.replace(',', ".").parse::<f64>()) {
        ("feet", _) => Ok(SURVEY_FOOT),
        // A number counts the units in a metre.
        (_, Ok(count)) if count > 0.0 && count.is_finite() => Ok(count.recip()),
        _ => units::named(name).ok_or(format!("the unit \"{name}\" is not known")),
    };
    let method = value("projection").ok_or("its first line names no projection")?;
    let plane = match (method == "geographic", value("units").as_deref()) {
        (_, Some("dd")) | (true, None) => Plane::Geographic(1.0),
        (_, Some("dm")) => Plane::Geographic(1.0 / 60.0),
        (_, Some("ds")) => Plane::Geographic(1.0 / 3600.0),
        (_, Some("radians")) => Plane::Geographic(1f64.to_degrees()),
        (_, unit) => {
            let mut projection = Projection::of_grid(&method);
            for (numbers, comment) in lines().filter_map(|line| line.split_once("/*")) {
                if let Some((parameter, value)) = Parameter::named(comment).zip(sexagesimal(numbers)) {
                    projection.set(parameter, value);
                }
            }
            Plane::Projected(unit.map_or(Ok(1.0), length)?, projection)
        }
    };
    let height_unit =
        value("zunits").filter(|unit| !units::says_nothing(unit) || unit.parse::<f64>().is_ok());
    Ok(System { height_unit: height_unit.as_deref().map(length).transpose()?, ..System::of(plane) })
}

/// Parses a plain number, or degrees, minutes and seconds.
fn sexagesimal(text: &str) -> Option<f64> {
    let mut size = 0.0;
    for (part, per_degree) in text.split_whitespace().zip([1.0, 60.0, 3600.0]) {
        size += part.parse::<f64>().ok()?.abs() / per_degree;
    }
    Some(if text.trim_start().starts_with('-') { -size } else { size })
}

/// Parses PROJ's words, such as `+proj=merc +units=ft`.
pub(super) fn parse_proj(text: &str) -> Result<System, String> {
    let value = |key: &str| {
        let mut pairs =
            text.split_whitespace().filter_map(|word| word.trim_start_matches('+').split_once('='));
        pairs.find(|(name, _)| *name == key).map(|(_, value)| value)
    };
    let number = |key: &str| value(key)?.parse::<f64>().ok().filter(|number| number.is_finite());
    // A unit is given by its name, or by its length in metres.
    let unit = |name_key: &str, length_key: &str| match value(name_key) {
        Some(name) => units::named(name).map(Some).ok_or(format!("the unit \"{name}\" is not known")),
        None => Ok(number(length_key).filter(|metres| *metres > 0.0)),
    };
    let method = value("proj").unwrap_or_default();
    let mut projection = Projection::named(method);
    for (key, parameter) in [
        ("x_0", Parameter::FalseEasting),
        ("y_0", Parameter::FalseNorthing),
        ("lat_0", Parameter::OriginLatitude),
        ("lat_1", Parameter::FirstParallel),
        ("lat_ts", Parameter::FirstParallel),
        ("lat_2", Parameter::SecondParallel),
        ("k", Parameter::ScaleFactor),
        ("k_0", Parameter::ScaleFactor),
    ] {
        if let Some(value) = number(key) {
            projection.set(parameter, value);
        }
    }
    let plane = match method {
        "longlat" | "latlong" | "lonlat" | "latlon" => Plane::Geographic(1.0),
        _ => Plane::Projected(unit("units", "to_meter")?.unwrap_or(1.0), projection),
    };
    let radius = number("a").or(number("R")).filter(|radius| *radius > 0.0);
    Ok(System {
        ellipsoid: radius
            .map(|equatorial| Ellipsoid { equatorial, polar: number("b").unwrap_or(equatorial) }),
        height_unit: unit("vunits", "vto_meter")?,
        is_depth: value("axis").is_some_and(|axes| axes.ends_with('d')),
        ..System::of(plane)
    })
}
