//! Textures. The DDS blocks are written by hand from the format's description.

use std::io::{Cursor, Read};
use std::path::Path;

use exr::prelude::WritableImage;
use image::{ImageFormat, RgbImage};

use super::Project;
use crate::assets::image::{Image, TextureUsage};

/// The colours of a DXT block: pure red and pure blue in 5:6:5 bits, then rows that each pick the colours 0, 1, 2 and 3.
const COLOURS: [u8; 8] = [0x00, 0xf8, 0x1f, 0x00, 0xe4, 0xe4, 0xe4, 0xe4];
/// The four colours that [`COLOURS`] decodes to.
const RAMP: [[u8; 3]; 4] = [[255, 0, 0], [0, 0, 255], [170, 0, 85], [85, 0, 170]];

/// A DDS file. `format` is the header's pixel format, starting at its flags.
pub fn dds([width, height]: [u32; 2], format: &[u32], data: &[u8]) -> Vec<u8> {
    let mut header = [0; 32];
    header[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x1007, height, width]);
    header[19] = 32;
    header[20..20 + format.len()].copy_from_slice(format);
    header.into_iter().flat_map(u32::to_le_bytes).chain(data.iter().copied()).collect()
}

/// The pixel format of a DDS file whose compression has this four-letter name.
pub fn four_cc(name: &[u8; 4]) -> [u32; 2] {
    [4, u32::from_le_bytes(*name)]
}

fn decode(bytes: &[u8]) -> Result<Vec<[u8; 4]>, String> {
    Image::decode(Path::new("a.tga"), bytes, TextureUsage::Colour)
        .map(|image| image.rgba.as_chunks().0.to_vec())
}

/// The 16 texels of a block whose rows each show [`RAMP`] with these alphas.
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
    assert_eq!(pixel(&[0x2_0001, 0, 8, 0x0f, 0, 0, 0xf0], &[0x21]), [17, 17, 17, 34]);
    assert_eq!(pixel(&[0x41, 0, 32, 0xff00_0000, 0xff_0000, 0xff00, 0xff], &[1, 2, 3, 4]), [4, 3, 2, 1]);
}

#[test]
fn a_dds_that_cannot_be_read_says_why() {
    let mut cube = dds([4, 4], &four_cc(b"DXT1"), &COLOURS);
    cube[113] = 0xfe;
    for (bytes, cause) in [
        (cube, "cube map"),
        (b"DDS |".to_vec(), "header is cut short"),
        (dds([8, 4], &four_cc(b"DXT1"), &COLOURS), "data is cut short"),
        (dds([4, 4], &four_cc(b"WXYZ"), &[0; 16]), "WXYZ"),
        (dds([16385, 1], &four_cc(b"DXT1"), &[]), "16384"),
        (dds([0, 4], &four_cc(b"DXT1"), &[]), "0 x 4"),
    ] {
        assert!(decode(&bytes).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn each_format_loads_top_row_first_whatever_its_name_and_not_when_cut_short() {
    let picture = RgbImage::from_fn(32, 32, |x, y| [x as u8 / 16 * 200, y as u8 / 16 * 200, 50].into());
    for format in [
        ImageFormat::Png,
        ImageFormat::Jpeg,
        ImageFormat::Bmp,
        ImageFormat::Tga,
        ImageFormat::Gif,
        ImageFormat::WebP,
        ImageFormat::Tiff,
    ] {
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
    for (content, cause) in [
        (&b""[..], "empty"),
        (b"8BPS", "a Photoshop document"),
        (b"qoif", "the QOI format"),
        (b"?", "not a PNG, JPEG"),
    ] {
        let error = project.write("red.png", content).try_load().unwrap_err().to_string();
        assert!(["t.material.xml:2", "red.png: ", cause].iter().all(|part| error.contains(part)), "{error}");
    }
}

/// A KTX2 file of one mipmap level, with the shortest description of its data that the format allows.
fn ktx2([width, height]: [u32; 2], vulkan_format: u32, compression: u32, data: &[u8]) -> Vec<u8> {
    let header = [vulkan_format, 1, width, height, 0, 0, 1, 1, compression, 104, 4, 0, 0, 0, 0, 0, 0];
    let level = [108, 0, data.len() as u32, 0, data.len() as u32, 0, 4];
    let words = header.into_iter().chain(level).flat_map(u32::to_le_bytes);
    b"\xabKTX 20\xbb\r\n\x1a\n".iter().copied().chain(words).chain(data.iter().copied()).collect()
}

#[test]
fn the_last_code_of_bc1_is_clear_only_in_a_format_with_alpha() {
    // The first colour is not the greater, so index 3 is the special code.
    let block = [0, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];
    for (vulkan, alpha) in [(131, 255), (132, 255), (133, 0), (134, 0)] {
        assert_eq!(decode(&ktx2([4, 4], vulkan, 0, &block)).unwrap(), [[0, 0, 0, alpha]; 16]);
    }
}

#[test]
fn bc4_bc5_and_bc7_decode_in_dds_and_ktx2() {
    let flat = |value: u8| [value, value, 0, 0, 0, 0, 0, 0];
    // Mode 6: seven bits for each end of each channel, a last bit for each end, and indices of 0.
    let ends =
        [100u128, 100, 50, 50, 25, 25, 127, 127].iter().enumerate().map(|(at, end)| end << (7 + 7 * at));
    let bc7 = (ends.sum::<u128>() | 1 << 6 | 3 << 63).to_le_bytes();
    let cases: [(u32, u32, &[u8], &[u8]); 3] = [
        (80, 139, &flat(77), &[77, 77, 77, 255]),
        (83, 141, &[flat(10), flat(200)].concat(), &[10, 200]),
        (98, 145, &bc7, &[201, 101, 51, 255]),
    ];
    for (dxgi, vulkan, block, wanted) in cases {
        let extended = [&[dxgi, 3, 0, 1, 0].map(u32::to_le_bytes).concat(), block].concat();
        let mut packed = Vec::new();
        flate2::read::ZlibEncoder::new(block, Default::default()).read_to_end(&mut packed).unwrap();
        for file in [
            dds([4, 4], &four_cc(b"DX10"), &extended),
            ktx2([4, 4], vulkan, 0, block),
            ktx2([4, 4], vulkan, 3, &packed),
        ] {
            assert!(decode(&file).unwrap().iter().all(|texel| texel.starts_with(wanted)), "{dxgi}");
        }
    }
    assert!(decode(&ktx2([4, 4], 0, 1, &[0; 16])).unwrap_err().contains("Basis"));
}

#[test]
fn floats_are_linear_light_in_a_colour_and_plain_numbers_elsewhere() {
    // sRGB's 188, 128 and 64.
    let linear = [0.5029f32, 0.2159, 0.0513];
    let picture = image::Rgb32FImage::from_pixel(2, 2, linear.into());
    let mut files = vec![Vec::new(); 3];
    picture.write_to(&mut Cursor::new(&mut files[0]), ImageFormat::Hdr).unwrap();
    picture.write_to(&mut Cursor::new(&mut files[1]), ImageFormat::Tiff).unwrap();
    let channels = exr::prelude::SpecificChannels::rgb(|_| (linear[0], linear[1], linear[2]));
    exr::prelude::Image::from_channels((2, 2), channels)
        .write()
        .to_buffered(Cursor::new(&mut files[2]))
        .unwrap();
    files.push(ktx2([1, 1], 106, 0, &linear.map(f32::to_le_bytes).concat()));
    for (number, file) in files.iter().enumerate() {
        for (usage, wanted) in
            [(TextureUsage::Colour, [188, 128, 64, 255]), (TextureUsage::Data, [128, 55, 13, 255])]
        {
            let texel = Image::decode(Path::new(""), file, usage).unwrap().texel(0, 0);
            assert!(
                texel.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= 1),
                "{number}: {texel:?}"
            );
        }
    }
}
