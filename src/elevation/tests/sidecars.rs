//! World files, headers, `.aux.xml`, masks and transparency.

use image::{ImageBuffer, ImageFormat, Luma, LumaA, Rgba};

use super::images::encode;
use super::tiff_writer::Tiff;
use super::*;

const WORLD: &[u8] = b"2,5\r\n0\r\n0\r\n4\r\n500000\r\n4000000\r\n";

#[test]
fn a_world_file_places_a_picture_and_leaves_its_levels_alone() {
    let png =
        encode(ImageBuffer::from_fn(5, 3, |x, y| Luma([ramp(x as _, y as _) as u16])), ImageFormat::Png);
    for name in ["a.pgw", "a.PGW", "A.pgw", "a.pngw", "a.wld"] {
        let map = load_bare(&[("a.png", &png), (name, WORLD)], &[]);
        assert_cell_size(&map, [2.5, 4.0]);
        assert_metres(&map, [7.0, 59.0]);
        // The world file's rows run north.
        assert_values(&map, [5, 3], 0.01, |x, y| ramp(x, 2 - y));
        assert_eq!(map.range, [0.0, 65535.0]);
    }
    let broken = load_bare(&[("a.png", &png), ("a.pgw", b"1\n0\nzero\n")], &[]);
    assert!(warnings(&broken)[0].contains("\"zero\" in its line 3"));
}

#[test]
fn aux_xml_outranks_the_files_own_tags() {
    let aux = r#"<PAMDataset><GeoTransform>5e5, 8, 0, 4e6, 0, -9</GeoTransform><PAMRasterBand band="1">
        <NoDataValue>7.0E+00</NoDataValue><UnitType>cm</UnitType><Scale>2</Scale><Offset>100</Offset>
        </PAMRasterBand></PAMDataset>"#;
    let tiff = geotiff::placed([1.0; 2], 5e6, &[PROJECTED]).write(ramp);
    let map = load_bare(&[("a.tif", &tiff), ("a.tif.aux.xml", aux.as_bytes())], &[]);
    assert_cell_size(&map, [8.0, 9.0]);
    assert_metres(&map, [1.2, 2.18]);
}

#[test]
fn headers_describe_each_layout_of_bands() {
    let bytes = |order: fn(usize) -> [usize; 3]| {
        let sample = |[x, y, band]: [usize; 3]| if band == 0 { ramp(x, y) as i16 - 20 } else { 999 };
        [vec![0; 4], (0..30).flat_map(|at| sample(order(at)).to_be_bytes()).collect()].concat()
    };
    for (layout, file) in [
        ("bil", bytes(|at| [at % 5, at / 10, at / 5 % 2])),
        ("bip", bytes(|at| [at / 2 % 5, at / 10, at % 2])),
        ("bsq", bytes(|at| [at % 5, at / 5 % 3, at / 15])),
    ] {
        let esri = format!(
            "BYTEORDER M\nLAYOUT {layout}\nNROWS 3\nNCOLS 5\nNBANDS 2\nNBITS 16\nSKIPBYTES 4\nULXMAP 5e5\nXDIM 2\nYDIM 3"
        );
        let envi = format!(
            "ENVI\ndescription = {{\nsamples = 9}}\nsamples = 5\nlines   = 3\nbands = 2\nheader offset = 4\ndata type = 2\n\
             interleave = {layout}\nbyte order = 1\nmap info = {{UTM, 1, 1, 5e5, 4e6, 2, 3, 32, North}}"
        );
        for header in [esri, envi] {
            let map = load_bare(&[("a.dat", &file), ("a.hdr", header.as_bytes())], &[("seaLevel", "none")]);
            assert_values(&map, [5, 3], 1e-4, |x, y| ramp(x, y) - 20.0);
            assert_cell_size(&map, [2.0, 3.0]);
        }
    }
}

#[test]
fn a_wrong_header_is_refused_at_its_line() {
    let floats = table(5, 3, |x, y| (ramp(x, y) as f32).to_le_bytes()).concat();
    let header = "ncols 5\nnrows 3\nxllcorner 5e5\ncellsize 2\nNODATA_value 7\nbyteorder LSBFIRST";
    let read = |header: &str| try_load_bare(&[("a.flt", &floats), ("a.hdr", header.as_bytes())], &[]);
    assert_metres(&read(header).unwrap(), [10.0, 59.0]);
    for (from, to, words) in [
        ("nrows 3", "nrows three", "a.hdr:2:7"),
        ("nrows 3", "nrows 4", "cut short"),
        ("LSB", "X", "a.hdr:6:11"),
    ] {
        let error = read(&header.replace(from, to)).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_mask_makes_voids() {
    let mask =
        Tiff { sample: SampleType::U8, ..Tiff::default() }.write(|x, _| if x == 0 { 0.0 } else { 255.0 });
    let facts = load_bare(&[("a.tif", &Tiff::default().write(ramp)), ("a.tif.msk", &mask)], &[]).facts;
    assert_eq!((facts.min, facts.nodata_count), (10.0, 3));
}

#[test]
fn alpha_makes_voids_only_where_it_is_a_mask() {
    type Alpha = fn(u32) -> u8;
    let alphas: [(Alpha, usize); 3] =
        [(|x| if x == 0 { 0 } else { 255 }, 3), (|_| 0, 0), (|x| (x * 64).min(255) as u8, 0)];
    for (alpha, voids) in alphas {
        let level = |x: u32, y: u32| ramp(x as _, y as _) as u8;
        let deep = ImageBuffer::from_fn(5, 3, |x, y| {
            LumaA([level(x, y), alpha(x)].map(|byte| u16::from(byte) * 257))
        });
        let colour =
            ImageBuffer::from_fn(5, 3, |x, y| Rgba([level(x, y), level(x, y), level(x, y), alpha(x)]));
        for file in [encode(deep, ImageFormat::Png), encode(colour, ImageFormat::Png)] {
            assert_eq!(load("a.png", &file, &[]).facts.nodata_count, voids);
        }
    }
}
