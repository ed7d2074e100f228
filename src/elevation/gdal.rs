//! Reads the rarer formats through an installed GDAL, which turns each into a GeoTIFF in memory.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use serde_json::Value;

use super::format::{Foreign, Format};
use super::gdal_command::{self, Failure};
use super::geo;
use super::grid::{Grid, MAX_SIDE};
use super::input::{Input, MOST_UNPACKED_BYTES, Refusal, Source};
use super::linear::Linear;
use super::options::Options;
use super::tiff;

/// A map that has to be reduced gets sides up to this, so that the GeoTIFF and the grid together take no
/// more memory than the largest grid does.
const REDUCED_SIDE: u64 = 11585;
/// The most bytes that are read of `gdalinfo`'s output, or of a virtual raster.
const LONGEST_DESCRIPTION: u64 = 16 << 20;
/// What heights are called in a file of several variables, the likeliest first.
const VARIABLES: [&str; 9] =
    ["elevation", "z", "height", "dem", "surface", "topo", "altitude", "bed", "depth"];

pub(super) fn read(input: &Input, format: Foreign, options: &Options) -> Result<Grid, Refusal> {
    let what = format.name;
    let mut name = name_of(input, format)?;
    if format.drivers == ["VRT"] {
        check_sources(input, options, "heightmap")?;
    }
    let mut description = describe(format, &name)?;
    let mut notes = Vec::new();
    if description["bands"][0].is_null() {
        let variable = choose_variable(&description)?;
        notes.push(format!("of the file's variables, \"{}\" is taken as the height", variable.name));
        name = variable.gdal_name.into();
        description = describe(format, &name)?;
    }

    let size = [0, 1].map(|axis| description["size"][axis].as_u64().unwrap_or(0));
    Grid::check_size(size[0] as usize, size[1] as usize)?;
    let longest = size[0].max(size[1]);
    let stride = if longest > MAX_SIDE as u64 { longest.div_ceil(REDUCED_SIDE) } else { 1 };
    let kept_size = size.map(|side| (side / stride).max(2));
    let bytes = translate(format, &name, &description["bands"][0], kept_size)?;
    let mut grid = tiff::read(&input.part(input.name, Source::Bytes(&bytes), 1.0..1.0)?, options)?;

    let driver = description["driverLongName"].as_str().unwrap_or(what);
    grid.format = format!("{driver} through GDAL{}", grid.format.trim_start_matches(|letter| letter != ','));
    if stride > 1 {
        grid.note_reduction(size.map(|side| side as usize), "GDAL reduces it");
    }
    for note in notes {
        grid.note(note);
    }
    take_what_geotiff_drops(&mut grid, &description);
    Ok(grid)
}

/// A picture that GDAL has turned into a GeoTIFF.
pub(super) struct Converted {
    pub tiff: Vec<u8>,
    /// The width and the height in the original file.
    pub full_size: [usize; 2],
}

/// Converts a picture with all its bands. It is reduced if its samples would take more than `most_bytes`.
pub(super) fn convert_picture(input: &Input, format: Foreign, most_bytes: u64) -> Result<Converted, Refusal> {
    let name = name_of(input, format)?;
    if format.drivers == ["VRT"] {
        check_sources(input, &Options::default(), "picture")?;
    }
    let description = describe(format, &name)?;
    let size = [0, 1].map(|axis| description["size"][axis].as_f64().unwrap_or(0.0));
    let sample_bytes = |band: &Value| match band["type"].as_str() {
        Some("Byte") => 1.0,
        Some("UInt16" | "Int16") => 2.0,
        Some("UInt32" | "Int32" | "Float32") => 4.0,
        _ => 8.0,
    };
    let pixel_bytes: f64 = description["bands"].as_array().into_iter().flatten().map(sample_bytes).sum();
    let scale = (most_bytes as f64 / (size[0] * size[1] * pixel_bytes)).sqrt().min(1.0);
    let [width, height] = size.map(|side| (side * scale).floor().max(1.0).to_string());
    let mut flags = vec!["-q", "-of", "GTiff", "-co", "STREAMABLE_OUTPUT=YES", "-outsize", &width, &height];
    // The mean of two indices into a palette would be a third colour.
    if description["bands"][0]["colorInterpretation"] != "Palette" {
        flags.extend(["-r", "average"]);
    }
    let mut arguments: Vec<_> = flags.into_iter().map(OsStr::new).collect();
    arguments.extend([&name, OsStr::new("/vsistdout/")]);
    let tiff = run("gdal_translate", format, &arguments, MOST_UNPACKED_BYTES)?;
    Ok(Converted { tiff, full_size: size.map(|side| side as usize) })
}

fn name_of(input: &Input, format: Foreign) -> Result<OsString, Refusal> {
    let refusal =
        || format!("this is {}, which GDAL can convert only from a file on disk", format.name).into();
    input.gdal_name.clone().ok_or_else(refusal)
}

/// Runs one of GDAL's commands on a file of the given format, and returns its output.
fn run(program: &str, format: Foreign, arguments: &[&OsStr], most_bytes: u64) -> Result<Vec<u8>, Refusal> {
    // The drivers are named, so that no file is taken for the description of a web service.
    let mut all_arguments = Vec::new();
    for driver in format.drivers {
        all_arguments.extend([OsStr::new("-if"), OsStr::new(driver)]);
    }
    all_arguments.extend(arguments);
    gdal_command::run(program, &all_arguments, most_bytes).map_err(|failure| match failure {
        Failure::NotInstalled => format.needs_gdal(),
        Failure::Other(cause) => {
            format!("this is {}, and GDAL cannot convert it: {cause}", format.name).into()
        }
    })
}

/// What `gdalinfo` says about the file that GDAL calls `name`.
fn describe(format: Foreign, name: &OsStr) -> Result<Value, Refusal> {
    let arguments = [OsStr::new("-json"), OsStr::new("-noct"), OsStr::new("-norat"), name];
    let text = run("gdalinfo", format, &arguments, LONGEST_DESCRIPTION)?;
    // Some versions print a no-data value of NaN as a bare word, which is not JSON.
    let text = String::from_utf8_lossy(&text).replace(":NaN", ":null");
    serde_json::from_str(&text).map_err(|error| Refusal::damaged("gdalinfo", error))
}

/// Converts a file to a GeoTIFF of `size` samples. `band` is `gdalinfo`'s description of the first band.
fn translate(format: Foreign, name: &OsStr, band: &Value, size: [u64; 2]) -> Result<Vec<u8>, Refusal> {
    let [width, height] = size.map(|side| side.to_string());
    let mut flags = vec!["-q", "-of", "GTiff", "-co", "STREAMABLE_OUTPUT=YES", "-outsize", &width, &height];
    // Bands of bytes may be colours that pack a height, so all of them are kept.
    if band["type"] != "Byte" {
        flags.extend(["-b", "1"]);
    }
    if band["type"] == "Float64" {
        flags.extend(["-ot", "Float32"]);
    }
    let mut arguments: Vec<_> = flags.into_iter().map(OsStr::new).collect();
    arguments.extend([name, OsStr::new("/vsistdout/")]);
    run("gdal_translate", format, &arguments, MOST_UNPACKED_BYTES)
}

/// Copies from `gdalinfo`'s description what the conversion loses: the system, the unit, the scale and the direction.
fn take_what_geotiff_drops(grid: &mut Grid, description: &Value) {
    let reference = &mut grid.reference;
    let band = &description["bands"][0];
    if let Some(Ok(system)) = description["coordinateSystem"]["wkt"].as_str().map(geo::parse_system) {
        // GDAL has put the system into GeoTIFF's own terms already, which suit an export best.
        let definition = reference.system.definition.take().or(system.definition);
        reference.system = geo::System { definition, ..system };
    }
    reference.band_unit = band["unit"].as_str().map(str::to_owned).or(reference.band_unit.take());
    if !(band["scale"].is_null() && band["offset"].is_null()) {
        let factor = band["scale"].as_f64().unwrap_or(1.0);
        let offset = band["offset"].as_f64().unwrap_or(0.0);
        reference.calibration = Some(Linear { factor, offset });
    }
    // A BAG's elevations count upwards, whatever its vertical system says.
    reference.system.is_depth &= description["driverShortName"] != "BAG";
    // NetCDF marks depths by one of two attributes.
    let attribute = |name: &str| band["metadata"][""][name].as_str().unwrap_or_default().to_lowercase();
    reference.system.is_depth |= attribute("positive") == "down"
        || (attribute("positive").is_empty() && attribute("standard_name").starts_with("sea_floor_depth"));
}

/// One of several grids in a file, which GDAL calls a subdataset.
#[derive(Clone, Copy)]
struct Variable<'a> {
    /// The name by which GDAL opens the variable, which includes the file's.
    gdal_name: &'a str,
    name: &'a str,
}

/// Chooses the variable that is named as heights are, or else the only variable.
fn choose_variable(description: &Value) -> Result<Variable<'_>, Refusal> {
    let entries = description["metadata"]["SUBDATASETS"].as_object().into_iter().flatten();
    let names = entries.filter(|(key, _)| key.ends_with("_NAME")).filter_map(|(_, name)| name.as_str());
    let variables: Vec<_> = names
        .map(|gdal_name| Variable {
            gdal_name,
            name: gdal_name.rsplit([':', '/']).next().unwrap_or(gdal_name),
        })
        .collect();
    let named = |wanted: &&str| variables.iter().find(|variable| variable.name.eq_ignore_ascii_case(wanted));
    let only = if variables.len() == 1 { variables.first() } else { None };
    VARIABLES.iter().find_map(named).or(only).copied().ok_or_else(|| {
        let names: Vec<_> = variables.iter().map(|variable| variable.name).collect();
        Refusal::from(format!("none of the file's variables is named as heights are: [{}]", names.join(", ")))
            .with_help("write one to a GeoTIFF with gdal_translate; gdalinfo lists them")
    })
}

/// Refuses a virtual raster unless all its sources are files on disk of a known format, since GDAL would open the
/// sources with any driver. `what` is what the message calls a sound source.
fn check_sources(input: &Input, options: &Options, what: &str) -> Result<(), Refusal> {
    let text = input.peek(0, LONGEST_DESCRIPTION as usize)?;
    let text = String::from_utf8_lossy(&text);
    let document = roxmltree::Document::parse(&text).map_err(|error| Refusal::damaged("VRT", error))?;
    let names_file = |node: &roxmltree::Node| {
        let tag = node.tag_name().name().to_lowercase();
        tag.ends_with("filename") || tag == "sourcedataset"
    };
    for written in document.descendants().filter(names_file).map(|node| node.text().unwrap_or_default()) {
        let path = input.name.parent().unwrap_or(Path::new("")).join(written);
        let is_remote = written.contains("://") || written.replace('\\', "/").starts_with("//");
        let format = || Format::of(&input.part(&path, Source::File(&path), 0.0..0.0).ok()?, options).ok();
        if is_remote
            || format().is_none_or(|format| matches!(format, Format::Foreign(own) if own.drivers == ["VRT"]))
        {
            return Err(Refusal::from(format!("its source \"{written}\" is not a {what} on this disk"))
                .with_help(
                    "corrie fetches nothing, and follows no chain of VRT files; run gdal_translate on it",
                ));
        }
    }
    Ok(())
}
