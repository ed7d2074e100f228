//! Units and stretch, from coordinate systems in each of their forms.

use super::geotiff::{placed, tagged};
use super::tiff_writer::Field;
use super::*;
use crate::elevation::geo::{parse_system, units};

const SPHERE: &str =
    r#"GEOGCS["Ball",DATUM["Ball",SPHEROID["Ball",2000000,0]],UNIT["Degree",0.0174532925199433]]"#;

/// Loads a grid with cells of 100 units, centred this far `north`, beside a `.prj` file that holds `system`.
fn with_prj(north: f64, system: &str) -> Heightmap {
    let grid = text::esri(&format!("xllcorner -250 yllcorner {} cellsize 100", north - 150.0), ramp);
    load_bare(&[("a.asc", grid.as_bytes()), ("a.prj", system.as_bytes())], &[])
}

#[cfg(feature = "gis")]
#[test]
fn a_projections_stretch_is_undone_as_its_formula_says() {
    let radius = 2e6;
    let latitude = 60f64.to_radians();
    let mercator = radius * 75f64.to_radians().tan().ln();
    let polar = 2.0 / (1.0 + latitude.sin());
    let cone = radius * (67.5f64.to_radians().tan() / 75f64.to_radians().tan()).powf(0.5f64.sqrt());
    let conic = cone * 0.5f64.sqrt() / (radius * latitude.cos());
    for (method, parameter, north, stretch) in [
        ("Mercator_1SP", "scale_factor\",1", mercator, [2.0; 2]),
        ("Mercator", "Standard_Parallel_1\",60", mercator / 2.0, [1.0; 2]),
        ("Mercator", "False_Northing\",7000", mercator + 7000.0, [2.0; 2]),
        ("Equirectangular", "standard_parallel_1\",0", radius * latitude, [2.0, 1.0]),
        ("Cylindrical_Equal_Area", "standard_parallel_1\",0", radius * latitude.sin(), [2.0, 0.5]),
        (
            "Polar_Stereographic",
            "latitude_of_origin\",90",
            -2.0 * radius * 15f64.to_radians().tan(),
            [polar; 2],
        ),
        // A tangent cone at 45 degrees, by Snyder's equations 15-1 to 15-4.
        ("Lambert_Conformal_Conic_1SP", "latitude_of_origin\",45", radius - cone, [conic; 2]),
        // The scale is true along each ray from the centre, and `c / sin c` across the ray.
        (
            "Azimuthal_Equidistant",
            "latitude_of_center\",0",
            radius * latitude,
            [latitude / latitude.sin(), 1.0],
        ),
        ("Transverse_Mercator", "scale_factor\",0.9996", 1e6, [1.0; 2]),
    ] {
        let system =
            format!(r#"PROJCS["a",{SPHERE},PROJECTION["{method}"],PARAMETER["{parameter}],UNIT["m",1]]"#);
        let map = with_prj(north, &system);
        assert_cell_size(&map, stretch.map(|factor| 100.0 / factor));
        assert_eq!(warnings(&map), [""; 0]);
    }
}

#[cfg(feature = "gis")]
#[test]
fn a_code_alone_gives_units_and_direction() {
    let load = |keys: &[[u16; 2]]| load("a.tif", &placed([10.0; 2], 5e5, keys).write(ramp), &[]);
    let foot = 1200.0 / 3937.0;
    // California zone 5, in survey feet; then UTM with NAVD88 in feet, and with depths below mean sea level.
    assert_cell_size(&load(&[[3072, 2229]]), [10.0 * foot; 2]);
    assert_metres(&load(&[[3072, 2229]]), [7.0 * foot, 59.0 * foot]);
    assert_metres(&load(&[[3072, 32632], [4096, 8228]]), [7.0 * 0.3048, 59.0 * 0.3048]);
    assert_metres(&load(&[[3072, 32632], [4096, 5715]]), [-59.0, -7.0]);
    assert!(warnings(&load(&[[3072, 1]]))[0].contains("--cell-size"));
}

#[cfg(feature = "gis")]
#[test]
fn withdrawn_codes_are_known() {
    // California zone 7 of 1927, in survey feet.
    assert_cell_size(&with_prj(0.0, "EPSG:26747"), [120_000.0 / 3937.0; 2]);
    // The first code of Web Mercator, and plate carrée, at 60 degrees north.
    assert_cell_size(&with_prj(6_378_137.0 * 75f64.to_radians().tan().ln(), "EPSG:3785"), [50.0; 2]);
    assert_cell_size(&with_prj(6_371_007.0 * 60f64.to_radians(), "EPSG:3786"), [50.0, 100.0]);
}

#[cfg(feature = "gis")]
#[test]
#[ignore = "needs GDAL's commands"]
fn esris_own_codes_are_asked_of_gdal() {
    // California zone 5, in survey feet; then Behrmann's equal-area map, whose scale is true at 30 degrees.
    assert_cell_size(&with_prj(0.0, "ESRI:102645"), [120_000.0 / 3937.0; 2]);
    let stretch = 30f64.to_radians().cos();
    assert_cell_size(&with_prj(0.0, "ESRI:53017"), [100.0 / stretch, 100.0 * stretch]);
}

#[test]
fn web_mercator_is_known_by_each_of_its_names() {
    let north = 6_378_137.0 * 75f64.to_radians().tan().ln();
    let old =
        r#"PROJCS["WGS 84 / Pseudo-Mercator",PROJECTION["Mercator_1SP"],EXTENSION["PROJ4","+proj=merc"]]"#;
    for system in [
        "EPSG:3857",
        "esri:102100",
        "+proj=webmerc",
        r#"PROJCS["a",PROJECTION["Mercator_Auxiliary_Sphere"]]"#,
        old,
    ] {
        assert_cell_size(&with_prj(north, system), [50.0; 2]);
    }
}

#[test]
fn a_prj_file_gives_heights_their_unit_in_every_dialect() {
    for (system, cell, range) in [
        ("Projection UTM\r\nZone 10\r\nUnits METERS\r\nZunits 100\r\nParameters", 100.0, [0.07, 0.59]),
        ("Projection STATEPLANE\nUnits FEET\nZunits METERS", 30.48006, [7.0, 59.0]),
        (
            r#"PROJCS["a",UNIT["m",1]],VERTCS["b",PARAMETER["Direction",-1.0],UNIT["dm",0.1]]"#,
            100.0,
            [-5.9, -0.7],
        ),
        (
            r#"COMPOUNDCRS["c",PROJCRS["a",AXIS["x",east,LENGTHUNIT["km",1000]]],VERTCRS["b",AXIS["d",down]]]"#,
            1e5,
            [-59.0, -7.0],
        ),
        ("+proj=utm +zone=32 +vunits=cm", 100.0, [0.07, 0.59]),
    ] {
        let map = with_prj(5e6, system);
        assert_cell_size(&map, [cell; 2]);
        assert_metres(&map, range);
    }
}

#[test]
fn degrees_on_another_body_use_its_radius() {
    let grid = text::esri("xllcenter 7 yllcenter 59 cellsize 1", |x, y| ramp(x, y) - 30.0);
    let map = load_bare(&[("a.asc", grid.as_bytes()), ("a.prj", SPHERE.as_bytes())], &[]);
    assert_cell_size(&map, [1e6, 2e6].map(|radius| radius * 1f64.to_radians()));
    assert!(map.sea.is_none() && says(&map, "--sea-level"));
}

#[test]
fn a_projection_that_is_not_known_is_not_taken_as_true() {
    for system in [r#"PROJCS["a",PROJECTION["Bonne"],UNIT["m",1]]"#, "+proj=patterson"] {
        assert!(warnings(&with_prj(5e6, system))[0].contains("--cell-size"));
    }
}

#[test]
fn a_grid_of_degrees_may_be_turned() {
    let png = images::encode(images::grey(5, 3, ramp), image::ImageFormat::Png);
    let files = [("a.png", &png[..]), ("a.Pgw", b"0 1e-5 1e-5 0 7 60"), ("a.prj", b"EPSG:4326")];
    assert_cell_size(&load_bare(&files, &[]), [DEGREE_AT_60[1] * 1e-5, DEGREE_AT_60[0] * 1e-5]);
}

#[test]
fn the_names_of_columns_give_their_order_units_and_direction() {
    let csv = |names: &str, row: fn(f64, f64) -> [f64; 2]| {
        let line = |x: usize, y: usize| {
            let [first, second] = row(x as f64, y as f64);
            format!("{first},{second},{}\n", ramp(x, y))
        };
        load_bare(&[("a.csv", format!("{names}\n{}", table(5, 3, line).concat()).as_bytes())], &[])
    };
    let sea_bed = csv("lat,lon,depth", |x, y| [60.5 - y / 2.0, x]);
    assert_cell_size(&sea_bed, [DEGREE_AT_60[0], DEGREE_AT_60[1] / 2.0]);
    assert_metres(&sea_bed, [-59.0, -7.0]);
    let site = csv("Easting_ft,Northing_ft,Elevation_ft", |x, y| [6e6 + x * 10.0, 2e6 - y * 10.0]);
    assert_cell_size(&site, [3.048; 2]);
    assert_metres(&site, [7.0 * 0.3048, 59.0 * 0.3048]);
}

#[test]
fn a_broken_system_is_warned_of() {
    for system in ["PROJCS[\"a", "]]", "nonsense", "EPSG:x", &"A[".repeat(10_000)] {
        assert!(parse_system(system).is_err(), "{system}");
        assert!(warnings(&with_prj(5e6, system))[0].contains("a.prj is ignored"));
    }
}

#[test]
fn band_units_are_known_however_they_are_spelt() {
    for (names, metres) in [
        (&["m", "Meters", "mètres", "m a.s.l.", "metres above sea level"][..], 1.0),
        (&["ft", "Feet", "international foot"], 0.3048),
        (&["US survey foot", "Foot_US", "ftUS", "us-ft"], 1200.0 / 3937.0),
        (&["cm", "centimetre", "CENTIMETERS", "0.01 m", "1/100 m"], 0.01),
    ] {
        for name in names {
            assert_eq!(units::named(name), Some(metres), "{name}");
        }
    }
    let metadata = r#"<GDALMetadata><Item sample="0" role="unittype">cubits</Item></GDALMetadata>"#;
    let file = tagged(placed([30.0; 2], 5e6, &[PROJECTED]), 42112, Field::Text(metadata)).write(ramp);
    assert!(warnings(&load("a.tif", &file, &[]))[0].contains("--height-unit"));
    assert_eq!(warnings(&load("a.tif", &file, &[("heightUnit", "0.45")])), [""; 0]);
}
