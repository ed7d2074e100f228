//! Archives, and tiles as one terrain.

use std::io::{Cursor, Write};

use image::ImageFormat;

use super::*;

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The piece of `ramp` that starts at this column and row.
fn tile([left, top]: [usize; 2], cell: f64) -> Vec<u8> {
    let place =
        format!("xllcorner {} yllcorner {} cellsize {cell}", 500_000 + left * 10, 4_000_000 - top * 10);
    text::esri(&place, |x, y| ramp(left + x, top + y)).into()
}

#[test]
fn a_packed_file_keeps_its_sidecars() {
    let grid = tile([0, 0], 10.0);
    let prj = br#"PROJCS["a",UNIT["km",1000]]"#;
    let mut tar = tar::Builder::new(Vec::new());
    for (name, bytes) in [("d/a.asc", &grid[..]), ("d/a.prj", prj)] {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, name, bytes).unwrap();
    }
    let zipped = zip(&[("d/preview.png", b"?"), ("d/._a.asc", b"?"), ("d/a.asc", &grid), ("d/a.prj", prj)]);
    for (name, bytes) in
        [("a.zip", zipped), ("a.tgz", gzip(&tar.into_inner().unwrap())), ("a.asc.gz", gzip(&grid))]
    {
        let map = load_bare(&[(name, &bytes), ("a.prj", prj)], &[]);
        assert_values(&map, [5, 3], 1e-4, ramp);
        assert_cell_size(&map, [1e4; 2]);
    }
}

#[test]
fn unpacking_is_bounded() {
    let grid = tile([0, 0], 10.0);
    assert_refused("a.gz", &(0..4).fold(grid.clone(), |bytes, _| gzip(&bytes)), &[], "past the limit of 3");
    let mut huge = zip(&[("a.asc", &grid)]);
    let directory = huge.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    huge[directory + 24..][..4].copy_from_slice(&(2u32 << 30).to_le_bytes());
    assert_refused("a.zip", &huge, &[], "past the limit of 1088 MiB");
    assert_refused("a.zip", &zip(&[("notes.pdf", b"?")]), &[], "no heightmap");
    assert_refused("a.gz", &gzip(&grid)[..30], &[], "cut short");
    assert_refused("a.zip", &zip(&[("b.asc", b"ncols five")]), &[], "b.asc:1:7");
}

#[test]
fn a_folder_of_tiles_is_one_terrain() {
    let folder = tempfile::tempdir().unwrap();
    // The eastern tiles share a column with the western.
    for (name, corner) in [("d", [0, 0]), ("b", [4, 0]), ("c", [0, 3]), ("a", [4, 3])] {
        std::fs::write(folder.path().join(format!("{name}.asc")), tile(corner, 10.0)).unwrap();
    }
    let open = || read(folder.path(), Source::File(folder.path()), &options(&[]), &|_| {}).unwrap();
    assert_values(&open(), [9, 6], 1e-3, ramp);
    assert_cell_size(&open(), [10.0; 2]);
    std::fs::remove_file(folder.path().join("a.asc")).unwrap();
    assert_eq!(open().facts.nodata_count, 4 * 3);
}

#[test]
fn a_games_tiles_go_by_their_names() {
    let png_from =
        |left: usize| images::encode(images::grey(5, 5, |x, y| ramp(left + x, y)), ImageFormat::Png);
    let west = png_from(0);
    let east = png_from(4);
    assert_values(
        &load("a.zip", &zip(&[("h_x1_y0.png", &east), ("h_x0_y0.png", &west)]), &[]),
        [9, 5],
        1e-4,
        ramp,
    );
    assert_refused("a.zip", &zip(&[("e.png", &east), ("w.png", &west)]), &[], "no coordinates");
}

#[test]
fn tiles_that_do_not_fit_together_are_named() {
    for (other, words) in [
        (tile([5, 0], 20.0), "different sizes"),
        (tile([0, 0], 10.0), "same ground"),
        (tile([900, 900], 10.0), "not adjacent"),
    ] {
        assert_refused("a.zip", &zip(&[("a.asc", &tile([0, 0], 10.0)), ("b.asc", &other)]), &[], words);
    }
}

#[test]
fn what_was_made_from_the_heights_is_passed_over() {
    let grid = tile([0, 0], 10.0);
    let shades = tile([0, 0], 20.0);
    let map = load_bare(&[("a.zip", &zip(&[("site.asc", &grid), ("site_dem_hillshade.asc", &shades)]))], &[]);
    assert_cell_size(&map, [10.0; 2]);
}

#[test]
fn tiles_meet_across_the_180th_meridian() {
    let tile = |west: f64, left: usize| {
        text::esri(&format!("xllcorner {west} yllcorner -17 cellsize 0.1"), |x, y| ramp(left + x, y))
    };
    let west = tile(179.5, 0);
    let east = tile(-180.0, 5);
    let prj = &b"EPSG:4326"[..];
    let files = [("w.asc", west.as_bytes()), ("w.prj", prj), ("e.asc", east.as_bytes()), ("e.prj", prj)];
    assert_values(&load_bare(&[("a.zip", &zip(&files))], &[]), [10, 3], 1e-4, ramp);
}
