//! Textures. The DDS blocks are written by hand from the format's description.

use std::io::Cursor;
use std::path::Path;

use image::{ImageFormat, RgbImage};

use super::Project;
use crate::assets::Image;

/// Pure red and pure blue in 5:6:5 bits, then rows that each pick the colours 0, 1, 2 and 3.
const COLOURS: [u8; 8] = [0x00, 0xf8, 0x1f, 0x00, 0xe4, 0xe4, 0xe4, 0xe4];
const RAMP: [[u8; 3]; 4] = [[255, 0, 0], [0, 0, 255], [170, 0, 85], [85, 0, 170]];

/// `format` is the header's pixel format from its flags on.
pub fn dds([width, height]: [u32; 2], format: &[u32], data: &[u8]) -> Vec<u8> {
    let mut header = [0; 32];
    header[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x1007, height, width]);
    header[19] = 32;
    header[20..20 + format.len()].copy_from_slice(format);
    header.into_iter().flat_map(u32::to_le_bytes).chain(data.iter().copied()).collect()
}

pub fn four_cc(name: &[u8; 4]) -> [u32; 2] {
    [4, u32::from_le_bytes(*name)]
}

fn decode(bytes: &[u8]) -> Result<Vec<[u8; 4]>, String> {
    Image::decode(Path::new("a.tga"), bytes).map(|image| image.rgba.as_chunks().0.to_vec())
}

fn ramp(alphas: [u8; 4]) -> Vec<[u8; 4]> {
    RAMP.into_iter().zip(alphas).map(|([r, g, b], a)| [r, g, b, a]).collect::<Vec<_>>().repeat(4)
}

#[test]
fn dxt1_has_four_colours_or_three_and_a_hole() {
    assert_eq!(decode(&dds([4, 4], &four_cc(b"DXT1"), &COLOURS)), Ok(ramp([255; 4])));
    let swapped = decode(&dds([4, 4], &four_cc(b"DXT1"), &[0x1f, 0, 0, 0xf8, 0xe4, 0, 0, 0])).unwrap();
    assert!(matches!(swapped[2..4], [[127 | 128, 0, 127 | 128, 255], [0, 0, 0, 0]]), "{swapped:?}");
}

#[test]
fn dxt3_and_dxt5_have_alpha() {
    let explicit = [[0x50, 0xfa].repeat(4), COLOURS.to_vec()].concat();
    assert_eq!(decode(&dds([4, 4], &four_cc(b"DXT3"), &explicit)), Ok(ramp([0, 85, 170, 255])));
    // From 210 to 0 in sevenths. Each row picks 0, 1, 2 and 7, in three bits each.
    let interpolated = [&[210, 0, 0x88, 0x8e, 0xe8, 0x88, 0x8e, 0xe8], &COLOURS[..]].concat();
    assert_eq!(decode(&dds([4, 4], &four_cc(b"DXT5"), &interpolated)), Ok(ramp([210, 0, 180, 30])));
    let extended = [&77u32.to_le_bytes()[..], &[0; 16], &interpolated].concat();
    assert_eq!(decode(&dds([4, 4], &four_cc(b"DX10"), &extended)), Ok(ramp([210, 0, 180, 30])));
}

#[test]
fn blocks_run_in_rows_and_may_hang_over_the_edge() {
    let blocks = [0xf800u16, 0x07e0, 0x001f, 0xffff].map(|colour| u64::from(colour).to_le_bytes()).concat();
    let pixels = decode(&dds([5, 6], &four_cc(b"DXT1"), &blocks)).unwrap();
    let colours = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255; 4]];
    assert_eq!(pixels, (0..30).map(|at| colours[at / 5 / 4 * 2 + at % 5 / 4]).collect::<Vec<_>>());
}

#[test]
fn uncompressed_dds_goes_by_its_masks() {
    let pixel = |format: &[u32], data: &[u8]| decode(&dds([1, 1], format, data)).unwrap()[0];
    assert_eq!(pixel(&[0x41, 0, 32, 0xff_0000, 0xff00, 0xff, 0xff00_0000], &[1, 2, 3, 4]), [3, 2, 1, 4]);
    assert_eq!(pixel(&[0x40, 0, 24, 0xff_0000, 0xff00, 0xff], &[1, 2, 3]), [3, 2, 1, 255]);
    assert_eq!(pixel(&[0x40, 0, 16, 0xf800, 0x7e0, 0x1f], &[0xe0, 0x07]), [0, 255, 0, 255]);
    assert_eq!(pixel(&[0x2_0000, 0, 8, 0xff], &[7]), [7, 7, 7, 255]);
}

#[test]
fn a_dds_that_cannot_be_read_says_why() {
    let mut cube = dds([4, 4], &four_cc(b"DXT1"), &COLOURS);
    cube[113] = 0xfe;
    for (bytes, cause) in [
        (cube, "cube map"),
        (b"DDS |".to_vec(), "header is cut short"),
        (dds([8, 4], &four_cc(b"DXT1"), &COLOURS), "data is cut short"),
        (dds([4, 4], &four_cc(b"ATI2"), &[0; 16]), "ATI2"),
        (dds([16385, 1], &four_cc(b"DXT1"), &[]), "16384"),
        (dds([0, 4], &four_cc(b"DXT1"), &[]), "0 x 4"),
    ] {
        assert!(decode(&bytes).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn each_format_loads_top_row_first_whatever_its_name_and_not_when_cut_short() {
    let picture = RgbImage::from_fn(32, 32, |x, y| [x as u8 / 16 * 200, y as u8 / 16 * 200, 50].into());
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp, ImageFormat::Tga, ImageFormat::Gif]
    {
        let mut bytes = Vec::new();
        picture.write_to(&mut Cursor::new(&mut bytes), format).unwrap();
        let pixels = decode(&bytes).unwrap();
        for (at, expected) in [(31, [200, 0, 50, 255]), (31 * 32, [0, 200, 50, 255])] {
            assert!(pixels[at].iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 3), "{format:?}");
        }
        assert!(decode(&bytes[..bytes.len() * 2 / 3]).is_err(), "{format:?}");
    }
}

#[test]
fn a_tga_stored_bottom_up_is_turned_over() {
    let header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 2, 0, 24, 0];
    assert_eq!(
        decode(&[&header[..], &[1, 2, 3, 4, 5, 6]].concat()),
        Ok(vec![[6, 5, 4, 255], [3, 2, 1, 255]])
    );
}

#[test]
fn a_bad_texture_is_named() {
    let project = Project::with_material("<Sampler name='aMap' map='red.png'/>");
    project.write("red.png", "").assert_error("red.png", "empty");
    project.write("red.png", "<html>").assert_error("red.png", "not a DDS, TGA, JPEG");
}
