//! TIFF as GIS programs write it, as a layer's texture, a splat map and a `colorMap`.

use std::path::Path;
use std::sync::Arc;

use super::{MATERIAL, Project};
use crate::assets::image::{Image, TextureUsage};
use crate::elevation::tests::tiff_writer::{Field, SampleType, Tiff};

const PHOTOMETRIC: u16 = 262;
const COLOUR_TABLE: u16 = 320;
const NODATA: u16 = 42113;
const U16: SampleType = SampleType { format: 1, size: 2 };

/// Red rises with each column, and green with each row. The files in `data/` hold this too, at 32 x 24.
pub(super) fn ramps(x: usize, y: usize, band: usize) -> f64 {
    [40 + 4 * x, 60 + 5 * y, 120, 7, 9][band] as f64
}

/// 32 x 24 pixels of red, green and blue, with further `tags`.
pub(super) fn rgb(tags: &[(u16, Field)]) -> Tiff {
    let tags = [tags, &[(PHOTOMETRIC, Field::Shorts(vec![2]))]].concat();
    Tiff { size: [32, 24], sample: SampleType::U8, bands: 3, tags, ..Tiff::default() }
}

/// The tags of a picture in UTM zone 32, with its north-west `corner` and the side of a pixel.
pub(super) fn in_utm(corner: [f64; 2], pixel: f64) -> Vec<(u16, Field)> {
    vec![
        (33550, Field::Reals(vec![pixel, pixel, 0.0])),
        (33922, Field::Reals(vec![0.0, 0.0, 0.0, corner[0], corner[1], 0.0])),
        (34735, Field::Shorts(vec![1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32632])),
    ]
}

/// A project whose `colorMap` is `file`, with more `lines` in its material.
fn draped(file: &[u8], lines: &str) -> Project {
    let project = Project::with_material(&format!("<Sampler name='colorMap' map='a.tif'/>\n{lines}"));
    project.write("a.tif", file);
    project
}

impl Project {
    pub(super) fn colour_map(&self) -> Arc<Image> {
        self.material().texture("colorMap").unwrap().image.clone()
    }

    /// All that a load says, notes included.
    pub(super) fn remarks(&self) -> String {
        self.load().diagnostics.iter().map(|finding| format!("{finding}\n")).collect()
    }
}

/// Checks that a picture holds [`ramps`], and is transparent in its first `clear_columns`.
#[track_caller]
fn assert_ramps(image: &Image, tolerance: f64, clear_columns: u32) {
    assert_eq!([image.width, image.height], [32, 24]);
    for (x, y) in (0..32).flat_map(|x| (0..24).map(move |y| (x, y))) {
        let texel = image.texel(x, y);
        let is_near =
            |band: usize| (f64::from(texel[band]) - ramps(x as usize, y as usize, band)).abs() <= tolerance;
        let is_right = if x < clear_columns { texel[3] < 8 } else { texel[3] > 247 && (0..3).all(is_near) };
        assert!(is_right, "{texel:?} at {x}, {y}");
    }
}

#[test]
fn every_layout_and_compression_gives_the_same_picture() {
    for (compression, predictor) in [(1, 1), (5, 2), (8, 2), (50000, 1)] {
        for (tile, planar, big_tiff) in
            [(None, false, false), (Some(16), true, false), (Some(16), false, true)]
        {
            let file = Tiff { compression, predictor, tile, planar, big_tiff, ..rgb(&[]) }.write_bands(ramps);
            assert_ramps(&Image::decode(Path::new(""), &file, TextureUsage::Colour).unwrap(), 0.0, 0);
            assert_ramps(&draped(&file, "").colour_map(), 0.0, 0);
        }
    }
}

#[test]
fn gdals_jpeg_and_webp_are_read_with_their_masks_and_alpha() {
    for (file, tolerance) in [
        (&include_bytes!("data/ramps_ycbcr_masked.tif")[..], 6.0),
        (include_bytes!("data/ramps_jpeg_tiles.tif"), 2.0),
        (include_bytes!("data/ramps_webp.tif"), 0.0),
    ] {
        assert_ramps(&Image::decode(Path::new(""), file, TextureUsage::Colour).unwrap(), tolerance, 8);
        assert_ramps(&draped(file, "").assert_clean().colour_map(), tolerance, 8);
    }
}

#[test]
fn a_colour_table_gives_its_colours() {
    let table = (0..768).map(|at: u16| [at % 256, 255 - at % 256, 9][usize::from(at / 256)] * 257).collect();
    let tags = [
        (PHOTOMETRIC, Field::Shorts(vec![3])),
        (COLOUR_TABLE, Field::Shorts(table)),
        (NODATA, Field::Text("0")),
    ];
    let image = draped(&Tiff { bands: 1, ..rgb(&tags) }.write(|x, _| x as f64), "").colour_map();
    assert_eq!(image.texel(20, 3), [20, 235, 9, 255]);
    assert_eq!(image.texel(0, 3)[3], 0);
}

#[test]
fn no_data_is_a_pixel_whose_bands_all_have_the_mark_and_it_takes_its_neighbours_colour() {
    let file = rgb(&[(NODATA, Field::Text("0"))])
        .write_bands(|x, _, band| if x > 4 && band == 0 { 200.0 } else { 0.0 });
    let image = draped(&file, "").colour_map();
    assert_eq!([image.texel(4, 0), image.texel(5, 0)], [[200, 0, 0, 0], [200, 0, 0, 255]]);
    // In a splat map, 0 is a weight.
    assert_eq!(Image::decode(Path::new(""), &file, TextureUsage::Data).unwrap().texel(4, 0), [0, 0, 0, 255]);
}

#[test]
fn a_tile_that_a_sparse_file_leaves_out_is_transparent() {
    let image =
        draped(&Tiff { tile: Some(16), sparse: Some(1), ..rgb(&[]) }.write_bands(ramps), "").colour_map();
    assert_eq!([[15, 0], [16, 0], [16, 16]].map(|[x, y]| image.texel(x, y)[3]), [255, 0, 255]);
}

#[test]
fn a_mask_may_lie_beside_its_picture() {
    let project = draped(&rgb(&[]).write_bands(ramps), "");
    let mask = Tiff { size: [32, 24], sample: SampleType::U8, ..Tiff::default() };
    project.write("a.tif.msk", mask.write(|x, _| if x < 3 { 0.0 } else { 255.0 }));
    assert_ramps(&project.colour_map(), 0.0, 3);
}

#[test]
fn three_of_many_bands_are_chosen() {
    let grey = Tiff { bands: 5, ..rgb(&[(PHOTOMETRIC, Field::Shorts(vec![1]))]) };
    let file = grey.write_bands(ramps);
    assert!(draped(&file, "").remarks().contains("of 5 bands, 1, 2 and 3 are shown"));
    let project = draped(&file, "<Uniform name='colorMapBands' a='5' b='3' c='1'/>");
    assert_eq!(project.colour_map().texel(2, 0), [9, 120, 48, 255]);
    draped(&file, "<Uniform name='colorMapBands' a='6' b='3' c='1'/>")
        .assert_error(&format!("{MATERIAL}:2"), "no band 6");
    draped(&file, "<Uniform name='colorMapBands' a='0' b='3' c='1'/>")
        .assert_warning(&format!("{MATERIAL}:3"), "from 1");
}

#[test]
fn a_deep_photo_is_stretched_and_other_deep_maps_are_not() {
    // The brightest value of the ramps is 175.
    let tenfold = |x, y, band| ramps(x, y, band) * 10.0;
    let stretched = |value: f64| (value / 175.0 * 255.0).round() as u8;
    for sample in [U16, SampleType::I16, SampleType { format: 3, size: 4 }] {
        let file = Tiff { sample, ..rgb(&[]) }.write_bands(tenfold);
        let project = draped(&file, "");
        assert_eq!(project.colour_map().texel(0, 23), [stretched(40.0), 255, stretched(120.0), 255]);
        assert!(project.remarks().contains("0 is black and 1750 is white"));
        assert_ramps(&draped(&file, "<Uniform name='colorMapRange' a='0' b='2550'/>").colour_map(), 0.0, 0);
    }
    let dark = Tiff { sample: U16, ..rgb(&[]) }.write_bands(tenfold);
    for usage in [TextureUsage::Data, TextureUsage::Colour] {
        assert_eq!(Image::decode(Path::new(""), &dark, usage).unwrap().texel(0, 0), [2, 2, 5, 255]);
    }
    let painted = Tiff { sample: U16, ..rgb(&[]) }.write_bands(|x, y, band| ramps(x, y, band) * 257.0);
    assert_ramps(&draped(&painted, "").colour_map(), 0.0, 0);
}

#[test]
fn what_is_not_read_is_named_with_what_to_do() {
    let file = Tiff { compression: 50002, ..rgb(&[]) }.write_bands(ramps);
    for words in ["JPEG XL", "gdal_translate"] {
        draped(&file, "").assert_error(&format!("{MATERIAL}:2"), words);
    }
}
