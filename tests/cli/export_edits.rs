//! The export of edited heights. Only a program can make edits, so these tests call what the command calls.

use std::io::Cursor;

use corrie::tooling::{ExportedHeights, HeightsFormat, Selection};
use corrie::{Region, Scene};
use tiff::decoder::{Decoder, DecodingResult};

/// A plain at height 50, of 11 x 7 samples that are 10 apart.
fn plain() -> Scene {
    Scene::from_heights(&[50.0; 77], 11, [10.0, 10.0]).unwrap()
}

fn export(scene: &Scene, format: HeightsFormat) -> ExportedHeights {
    ExportedHeights::new(scene, &Selection::default(), format, None).unwrap()
}

fn floats(scene: &Scene) -> Vec<f32> {
    let file = export(scene, HeightsFormat::GeoTiff).file;
    match Decoder::new(Cursor::new(file)).unwrap().read_image().unwrap() {
        DecodingResult::F32(heights) => heights,
        other => panic!("{other:?}"),
    }
}

#[test]
fn edits_are_in_every_format_though_they_leave_the_range_of_the_source() {
    let mut scene = plain();
    scene.edit_heights(Region::around(30.0, 10.0, 1.0), |_| 90.0).unwrap();
    scene.edit_heights(Region::around(80.0, 50.0, 1.0), |_| 40.0).unwrap();
    let mut heights = [50.0; 77];
    heights[11 + 3] = 90.0;
    heights[5 * 11 + 8] = 40.0;
    assert!(floats(&scene).iter().zip(heights).all(|(found, wanted)| (found - wanted).abs() < 1e-4));

    let levels = heights.map(|height| ((height - 40.0) / 50.0 * 65535.0).round() as u16);
    let raw = export(&scene, HeightsFormat::Raw);
    assert_eq!([raw.low, raw.high, raw.width, raw.length], [40.0, 90.0, 100.0, 60.0]);
    assert_eq!(raw.file, levels.map(u16::to_le_bytes).concat());
    let png = image::load_from_memory(&export(&scene, HeightsFormat::Png).file).unwrap();
    assert_eq!(png.as_luma16().unwrap().as_raw(), &levels);
}

#[test]
fn flat_land_is_level_0_of_a_range_of_1() {
    let raw = export(&plain(), HeightsFormat::Raw);
    assert_eq!([raw.low, raw.high], [50.0, 51.0]);
    assert_eq!(raw.file, [0; 77 * 2]);
}

#[test]
fn only_samples_with_holes_on_all_sides_have_no_data() {
    let mut scene = plain();
    scene.edit_holes(Region::around(30.0, 20.0, 9.0), |_, _| true).unwrap();
    let heights = floats(&scene);
    assert_eq!(Vec::from_iter((0..77).filter(|&at| heights[at] == -32768.0)), [2 * 11 + 3]);
    assert!(export(&scene, HeightsFormat::Raw).remarks.concat().contains("4 of the cells are holes"));
}
