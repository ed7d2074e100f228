//! Terragen, XYZ, WebP, and the TIFF codecs of GIS.

use image::{ImageBuffer, ImageFormat, Rgb};

use super::*;

/// A Terragen file of `ramp`, in which a height is 2 m x (10 + value / 4).
pub(super) fn terragen() -> Vec<u8> {
    let scale = [5f32, 6.0, 2.0].map(f32::to_le_bytes).concat();
    let heights = table(5, 3, |x, y| (ramp(x, 2 - y) as i16).to_le_bytes()).concat();
    [b"TERRAGENTERRAIN SIZE\x02\0\0\0XPTS\x05\0\0\0SCAL", &scale[..], b"ALTW\0\x40\x0a\0", &heights].concat()
}

/// The points of `ramp`, column by column from the south, with `gap` between the numbers.
pub(super) fn xyz(gap: &str) -> String {
    table(3, 5, |y, x| {
        format!("{}{gap}{}{gap}{}\n", 5e5 + x as f64 * 2.5, 4e6 + y as f64 * 4.0, ramp(x, 2 - y))
    })
    .concat()
}

#[test]
fn terragen_counts_from_the_south_in_its_own_unit() {
    let map = load("a.ter", &terragen(), &[]);
    assert_values(&map, [5, 3], 1e-4, |x, y| 20.0 + ramp(x, y) / 2.0);
    assert_cell_size(&map, [5.0, 6.0]);
}

#[test]
fn xyz_as_people_save_it() {
    let swap = |line: &str| Vec::from_iter(line.split(',').rev()).join(",") + "\n";
    for file in [
        xyz(" "),
        format!("\u{feff}X,Y,Z\r\n{}", xyz(",").replace('\n', "\r\n")),
        format!("A title\n\n{}", xyz(";").replace('.', ",")),
        xyz(", "),
        xyz("\t").replace('.', ","),
        format!("height,northing,easting\n{}", String::from_iter(xyz(",").lines().map(swap))),
    ] {
        let map = load("a.txt", file.as_bytes(), &[]);
        assert_values(&map, [5, 3], 1e-4, ramp);
        assert_cell_size(&map, [2.5, 4.0]);
    }
    assert_eq!(load("a.xyz", xyz(" ").split_once('\n').unwrap().1.as_bytes(), &[]).facts.nodata_count, 1);
}

#[test]
fn xyz_that_is_no_grid_is_refused_at_its_line() {
    for (line, words) in [
        ("500001 4000000 3", "off the grid"),
        ("500000 4000000 3", "a.xyz:16:1: an earlier"),
        ("1 2", "a.xyz:16:1"),
    ] {
        assert_refused("a.xyz", (xyz(" ") + line).as_bytes(), &[], words);
    }
    assert_refused("a.xyz", format!("1 2 n/a\n{}", xyz(" ")).as_bytes(), &[], "a.xyz:1:1");
}

#[test]
fn a_webp_tile_decodes_to_metres() {
    let tile = ImageBuffer::from_fn(5, 3, |x, y| Rgb([128, ramp(x as _, y as _) as u8, 64]));
    let map = load("a.webp", &images::encode(tile, ImageFormat::WebP), &[("encoding", "terrarium")]);
    assert_values(&map, [5, 3], 1e-4, |x, y| ramp(x, y) + 0.25);
}

/// GDAL 3.6 wrote the files: 20 x 18 samples of `ramp`, with no data at the first sample. The first two files have
/// floats in tiles of 16.
#[cfg(feature = "gis")]
#[test]
fn lerc_and_lzma_as_gdal_writes_them() {
    for file in [
        &include_bytes!("data/lerc_zstd.tif")[..],
        include_bytes!("data/lzma_masked.tif"),
        include_bytes!("data/lerc_big_endian.tif"),
    ] {
        let map = load("a.tif", file, &[]);
        assert_eq!((map.facts.nodata_count, map.facts.top_left), (1, None));
        assert_values(&map, [20, 18], 1e-3, |x, y| if x + y == 0 { value(&map, 0, 0) } else { ramp(x, y) });
    }
}
