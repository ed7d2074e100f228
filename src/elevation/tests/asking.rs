//! What is ambiguous gets one warning, with a flag that settles it.

use image::{ImageBuffer, ImageFormat, Luma, Rgb};

use super::*;

fn hills(x: usize, y: usize) -> f64 {
    800.0 + 300.0 * land(x, y)
}

/// Hills whose north-west corner is filled with `value`.
fn outside(value: f64) -> Vec<u8> {
    geotiff_of(|x, y| if x + y < 20 { value } else { hills(x, y) })
}

/// Like [`outside`], with a halo two samples wide, from a filter that took -9999 for a height.
fn blended(outside: f64) -> Vec<u8> {
    geotiff_of(|x, y| match x + y {
        ..20 => outside,
        20 => hills(x, y) * 0.05 - 9999.0 * 0.95,
        21 => hills(x, y) * 0.9 - 9999.0 * 0.1,
        _ => hills(x, y),
    })
}

#[test]
fn a_halo_goes_with_its_voids_unless_every_value_is_a_height() {
    for outside in [-9999.0, f64::NAN] {
        let alone = load_bare(&[("a.tif", &blended(outside))], &[]);
        assert!(alone.range[0] > 800.0 && alone.sea.is_none(), "{:?}", alone.range);
        let settled =
            read(Path::new("a.tif"), Source::Bytes(&blended(outside)), &alone.settled, &|_| {}).unwrap();
        assert_eq!((settled.range, warnings(&settled).len()), (alone.range, 0));
        assert!(load_bare(&[("a.tif", &blended(outside))], &[("nodata", "none")]).range[0] < -9000.0);
    }
}

#[test]
fn a_hill_shading_of_gentle_land_is_no_plateau() {
    // Level ground under a sun 45 degrees high is 255 sin 45, or 180.
    let shades = ImageBuffer::from_fn(64, 48, |x, y| Luma([(170.0 + 20.0 * land(x as _, y as _)) as u8]));
    let files = [("a.png", &images::encode(shades, ImageFormat::Png)[..]), ("a.pgw", b"30 0 0 -30 5e5 4e6")];
    assert!(warnings(&load_bare(&files, &[]))[0].contains("--height-range"));
}

#[test]
fn a_canopy_is_not_too_steep() {
    let crowns = |x: usize, y: usize| 300.0 + ((x * x * 7 + y * y * 13 + x * y) % 31) as f64;
    let file =
        tiff_writer::Tiff { size: [64, 48], ..geotiff::placed([0.5; 2], 5e6, &[PROJECTED, METRE_CELLS]) };
    assert_metres(&load_bare(&[("a.tif", &file.write(crowns))], &[]), [300.0, 330.0]);
}

#[test]
fn each_doubt_is_one_warning_that_its_flag_ends() {
    let ramp_of_colours = ImageBuffer::from_fn(64, 48, |x, y| {
        let level = (land(x as _, y as _) * 255.0) as u8;
        Rgb([level, 200 - level / 2, 40])
    });
    let site =
        format!("ncols 64 nrows 48 xllcorner 10 yllcorner 20 cellsize 0.25\n{}", text::numbers(64, 48, land));
    let degrees = tiff_writer::Tiff { size: [64, 48], ..geotiff::placed([0.0003; 2], 46.0, &[PROJECTED]) };
    for (file, flag, setting) in [
        (outside(-999.0), "--nodata -999", ("nodata", "-999")),
        (outside(-99.99), "--nodata -99.99", ("nodata", "-99.99")),
        (outside(0.0), "--nodata 0", ("nodata", "none")),
        (
            geotiff_of(|x, y| if x / 8 == 3 && y / 8 == 2 { 0.0 } else { hills(x, y) }),
            "--nodata 0",
            ("nodata", "0"),
        ),
        (geotiff_of(|x, y| if x + y < 20 { 0.0 } else { -4.0 * hills(x, y) }), "--nodata 0", ("nodata", "0")),
        (blended(-9999.0), "--nodata -9999", ("nodata", "-9999")),
        (blended(f64::NAN), "blended with their mark", ("nodata", "-9999")),
        (
            geotiff_of(|x, y| if x / 2 == 5 && y / 2 == 4 { (5000 + x + 2 * y) as f64 } else { hills(x, y) }),
            "lone samples",
            ("nodata", "none"),
        ),
        (
            geotiff_of(|x, y| if (x, y) == (9, 9) { 3500.5 } else { hills(x, y) }),
            "--nodata 3500.5",
            ("nodata", "3500.5"),
        ),
        (
            geotiff_of(|x, y| (x * y * 65535 / (63 * 47)) as f64),
            "--height-range",
            ("heightRange", "800,1400"),
        ),
        (geotiff_of(|x, y| hills(x, y) * 100.0), "--height-unit", ("heightUnit", "cm")),
        (images::encode(ramp_of_colours, ImageFormat::Png), "--encoding grey", ("encoding", "grey")),
        (site.into(), "--cell-size 0.25x0.25", ("cellSize", "0.25")),
        (degrees.write(hills), "--cell-size", ("cellSize", "23x33")),
    ] {
        let asked = load_bare(&[("a", &file)], &[]);
        assert!(matches!(warnings(&asked)[..], [only] if only.contains(flag)), "{flag}: {:?}", asked.notes);
        assert_eq!(warnings(&load_bare(&[("a", &file)], &[setting])), [""; 0]);
    }
}

#[test]
fn sound_land_gets_no_warning() {
    let shapes: [fn(usize, usize) -> f64; 7] = [
        hills,
        |_, _| 12.0,
        |x, y| hills(x, y).round().max(940.0),
        |x, y| (hills(x, y) - 950.0).max(0.0),
        |x, y| hills(x, y) + if x > 30 { 400.0 } else { 0.0 },
        |x, y| land(x, y) * 3.0 - 4.0,
        |x, y| if x < 20 { -1.0 } else { land(x, y) + 1.5 },
    ];
    for shape in shapes {
        assert_eq!(warnings(&load_bare(&[("a.tif", &geotiff_of(shape))], &[])), [""; 0]);
    }
}

#[test]
fn a_scene_keeps_what_a_bare_map_leaves_out_and_both_give_the_files_facts() {
    let in_scene = load("a.tif", &outside(0.0), &[]);
    let alone = load_bare(&[("a.tif", &outside(0.0))], &[]);
    assert!(in_scene.range[0] == 0.0 && in_scene.holes.is_empty());
    assert!(alone.range[0] > 800.0 && alone.holes.get([0, 0]));
    assert_eq!(in_scene.facts, alone.facts);
}

#[test]
fn a_height_range_maps_the_lowest_and_the_highest_sample() {
    let png = images::encode(images::grey(5, 3, ramp), ImageFormat::Png);
    assert_metres(&load("a.png", &png, &[("heightRange", "-20,500")]), [-20.0, 500.0]);
}
