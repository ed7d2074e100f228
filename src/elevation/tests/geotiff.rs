//! TIFF and GeoTIFF: layouts, placement, units and voids.

use image::ImageFormat;

use super::images::{encode, grey};
use super::tiff_writer::{Field, Tiff};
use super::*;

const NODATA: u16 = 42113;

/// A 5 x 3 map whose centre lies at `north`.
pub(super) fn placed(cell: [f64; 2], north: f64, keys: &[[u16; 2]]) -> Tiff {
    let entries = keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
    let tags = vec![
        (33550, Field::Reals(vec![cell[0], cell[1], 0.0])),
        (33922, Field::Reals(vec![0.0, 0.0, 0.0, 10.0, north + 1.5 * cell[1], 0.0])),
        (34735, Field::Shorts([1, 1, 0, keys.len() as u16].into_iter().chain(entries).collect())),
    ];
    Tiff { tags, ..Tiff::default() }
}

/// Adds a tag, or replaces the usual value of the tag.
pub(super) fn tagged(mut tiff: Tiff, tag: u16, field: Field) -> Tiff {
    tiff.tags.insert(0, (tag, field));
    tiff
}

fn load_ramp(tiff: &Tiff) -> Heightmap {
    load("a.tif", &tiff.write(ramp), &[])
}

#[test]
fn every_sample_type_compression_predictor_and_layout() {
    let samples = [(1, 1), (2, 1), (1, 2), (2, 2), (1, 4), (2, 4), (2, 8), (3, 2), (3, 4), (3, 8)]
        .map(|(format, size)| SampleType { format, size });
    let codecs = [(1, 1), (32773, 1), (5, 1), (5, 2), (5, 3), (8, 1), (8, 2), (8, 3), (50000, 2)];
    for (sample, (compression, predictor)) in table(10, 9, |a, b| (samples[a], codecs[b])) {
        let lift = [0.0, -60.0, -60.25][usize::from(sample.format) - 1];
        let height = |x: usize, y: usize| (x * 5 + y * 2 + x * y % 7) as f64 + lift;
        let is_float = sample.format == 3;
        if predictor == 3 && !is_float {
            continue;
        }
        for layout in 0..8 {
            let tiff = Tiff {
                size: [19, 17],
                sample,
                compression,
                predictor,
                tile: (layout & 1 > 0).then_some(16),
                big_endian: layout & 2 > 0,
                bands: 1 + layout / 4,
                big_tiff: layout % 3 == 0,
                planar: layout == 5,
                ..Tiff::default()
            };
            assert_values(&load("a.tif", &tiff.write(height), &[]), tiff.size, 0.01, height);
        }
    }
}

#[test]
fn another_encoders_file_reads_alike() {
    use tiff::encoder::{Compression, Predictor, TiffEncoder, colortype::GrayI16};
    let mut file = std::io::Cursor::new(Vec::new());
    let encoder = TiffEncoder::new_big(&mut file).unwrap().with_compression(Compression::Lzw);
    let heights = table(5, 3, |x, y| ramp(x, y) as i16 - 30);
    encoder.with_predictor(Predictor::Horizontal).write_image::<GrayI16>(5, 3, &heights).unwrap();
    assert_values(&load("a", file.get_ref(), &[]), [5, 3], 1e-4, |x, y| ramp(x, y) - 30.0);
}

#[test]
fn samples_packed_across_bytes() {
    // The three bytes of each row hold two 12-bit samples.
    let tiff = tagged(
        Tiff { size: [3, 2], sample: SampleType::U8, ..Tiff::default() },
        258,
        Field::Shorts(vec![12]),
    );
    let file = tagged(tiff, 256, Field::Shorts(vec![2]))
        .write(|x, y| [[0x12, 0x34, 0x56], [0xab, 0xcd, 0xef]][y][x].into());
    assert_values(&load("a.tif", &file, &[]), [2, 2], 0.01, |x, y| {
        [[0x123, 0x456], [0xabc, 0xdef]][y][x].into()
    });
}

#[test]
fn degrees_become_metres_at_the_centre_latitude() {
    for latitude in [60.0, -60.0] {
        let map = load_ramp(&placed([2.0, 1.0], latitude, &[GEOGRAPHIC]));
        assert_cell_size(&map, [2.0 * DEGREE_AT_60[0], DEGREE_AT_60[1]]);
        assert!(map.facts.to_metres.is_some());
    }
    let in_arc_seconds = placed([3600.0; 2], 60.0 * 3600.0, &[GEOGRAPHIC, [2054, 9104]]);
    assert_cell_size(&load_ramp(&in_arc_seconds), DEGREE_AT_60);
    assert_cell_size(&load_ramp(&placed([0.001; 2], 60.0, &[])), DEGREE_AT_60.map(|degree| degree / 1000.0));
}

#[test]
fn projected_units_become_metres() {
    assert_cell_size(&load_ramp(&placed([0.5, 0.25], 60.0, &[PROJECTED])), [0.5, 0.25]);
    let feet = placed([10.0, 20.0], 5e5, &[PROJECTED, [3076, 9002]]);
    let cited =
        tagged(placed([10.0, 20.0], 5e5, &[PROJECTED]), 34737, Field::Text("NAD83 / Arizona East (ft)|"));
    for map in [load_ramp(&feet), load_ramp(&cited)] {
        assert_cell_size(&map, [3.048, 6.096]);
        assert_eq!((map.facts.to_metres.unwrap()[0], map.facts.max), (0.3048, 59.0));
    }
    let mixed = placed([10.0, 20.0], 5e5, &[PROJECTED, [3076, 9002], [4099, 9001]]);
    assert_eq!(load_ramp(&mixed).facts.to_metres.unwrap()[0], 1.0);
    // Mercator doubles lengths at 60 degrees north.
    let north = 6_378_137.0 * 75f64.to_radians().tan().ln();
    assert_cell_size(&load_ramp(&placed([10.0; 2], north, &[PROJECTED, [3072, 3857]])), [5.0; 2]);
}

#[test]
fn a_south_up_grid_is_turned_north_up() {
    let matrix = [[2.0, 0.0, 0.0, 5e5], [0.0, 3.0, 0.0, 4e6], [0.0; 4], [0.0, 0.0, 0.0, 1.0]].concat();
    let map = load_ramp(&tagged(Tiff::default(), 34264, Field::Reals(matrix)));
    assert_values(&map, [5, 3], 1e-4, |x, y| ramp(x, 2 - y));
    assert_cell_size(&map, [2.0, 3.0]);
    let upside_down = load_ramp(&tagged(Tiff::default(), 274, Field::Shorts(vec![3])));
    assert_values(&upside_down, [5, 3], 1e-4, |x, y| ramp(4 - x, 2 - y));
}

#[test]
fn scale_and_offset_apply_after_voids_are_found() {
    let metadata = r#"<GDALMetadata><Item name="OFFSET" sample="0" role="offset">-5</Item>
        <Item name="SCALE" sample="0" role="scale">0.5</Item></GDALMetadata>"#;
    let tiff = tagged(
        Tiff { sample: SampleType::I16, ..placed([1.0; 2], 0.0, &[PROJECTED]) },
        42112,
        Field::Text(metadata),
    );
    let facts = load("a.tif", &tiff.write(|x, y| if x + y == 0 { -32768.0 } else { ramp(x, y) }), &[]).facts;
    assert_eq!((facts.min, facts.max, facts.nodata_count), (0.0, 24.5, 1));
}

#[test]
fn tagged_sparse_and_transparent_voids() {
    for (text, void) in [("0", 0.0), ("-99.9", -99.9), ("nan", f64::NAN), ("-3.40282e+38", f32::MIN.into())] {
        let file = tagged(Tiff::default(), NODATA, Field::Text(text))
            .write(|x, y| if x + y == 0 { void } else { ramp(x, y) });
        let facts = load("a.tif", &file, &[]).facts;
        assert_eq!((facts.min, facts.top_left, facts.nodata_count), (10.0, None, 1), "{text}");
    }
    let sparse = load_ramp(&tagged(Tiff { sparse: Some(1), ..Tiff::default() }, NODATA, Field::Text("-1")));
    assert_eq!((sparse.facts.max, sparse.facts.nodata_count), (39.0, 5));

    let with_alpha = tagged(Tiff { bands: 2, ..Tiff::default() }, 338, Field::Shorts(vec![2]));
    let facts = load("a.tif", &with_alpha.write_bands(|x, y, band| [ramp(x, y), x as f64][band]), &[]).facts;
    assert_eq!((facts.min, facts.nodata_count), (10.0, 3));
}

#[test]
fn pictures_in_tiff_read_as_they_look() {
    let bytes = Tiff { sample: SampleType::U8, ..Tiff::default() };
    let photometric = |tiff: Tiff, code| tagged(tiff, 262, Field::Shorts(vec![code]));
    let png = load("a.png", &encode(grey(5, 3, |x, y| 255.0 - ramp(x, y)), ImageFormat::Png), &[]);
    let falling = Field::Shorts((0..768).map(|index| (255 - index % 256) * 257).collect());
    let rgb = photometric(Tiff { bands: 3, planar: true, ..bytes.clone() }, 2);
    for file in [
        photometric(bytes.clone(), 0).write(ramp),
        tagged(photometric(bytes, 3), 320, falling).write(ramp),
        rgb.write_bands(|x, y, _| 255.0 - ramp(x, y)),
    ] {
        assert_eq!(load("a.tif", &file, &[]).field, png.field);
    }
    let tile = rgb.write_bands(|x, y, band| [128.0, ramp(x, y), 64.0][band]);
    assert_values(&load("a.tif", &tile, &[("encoding", "terrarium")]), [5, 3], 1e-4, |x, y| {
        ramp(x, y) + 0.25
    });
}

#[test]
fn what_cannot_be_read_is_named() {
    let refuse = |tiff: Tiff, words| assert_refused("a.tif", &tiff.write(ramp), &[], words);
    let wide = |width| tagged(Tiff { compression: 8, ..Tiff::default() }, 256, Field::Longs(vec![width]));
    refuse(Tiff { compression: 50002, ..Tiff::default() }, "JPEG XL");
    refuse(Tiff { sample: SampleType { format: 6, size: 8 }, ..Tiff::default() }, "complex");
    refuse(wide(2_000_000), "past the limit");
    refuse(wide(16385), "too little data");
    refuse(wide(6), "ends too soon");
    refuse(tagged(Tiff::default(), 279, Field::Longs(vec![40, 5000])), "cut short");
}
