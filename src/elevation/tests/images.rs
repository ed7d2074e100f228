//! Pictures: grey, 16 bits, Horde3D packing and map tiles.

use std::io::Cursor;

use image::{DynamicImage, ImageBuffer, ImageFormat, Luma, Rgba};

use super::*;

pub(super) fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

pub(super) fn grey(width: u32, height: u32, level: impl Fn(usize, usize) -> f64) -> DynamicImage {
    ImageBuffer::from_fn(width, height, |x, y| Luma([level(x as usize, y as usize).round() as u8])).into()
}

fn colour_png(side: u32, pixel: impl Fn(usize, usize) -> [u8; 4]) -> Vec<u8> {
    encode(ImageBuffer::from_fn(side, side, |x, y| Rgba(pixel(x as usize, y as usize))), ImageFormat::Png)
}

fn hills(x: usize, y: usize) -> f64 {
    (30000.0 + 20000.0 * (x as f64 / 5.0).sin() * (y as f64 / 7.0).cos()).round()
}

fn packed_hills(blue_and_alpha: impl Fn(usize, usize) -> [u8; 2]) -> Vec<u8> {
    colour_png(32, |x, y| {
        let [r, g] = (hills(x, y) as u16).to_be_bytes();
        let [b, a] = blue_and_alpha(x, y);
        [r, g, b, a]
    })
}

#[test]
fn grey_reads_alike_however_it_is_stored() {
    let image = grey(5, 3, ramp);
    let forms = [image.to_rgb8().into(), image.to_rgba8().into(), image.to_luma_alpha8().into(), image];
    for (name, format) in [("a.png", ImageFormat::Png), ("a.TGA", ImageFormat::Tga), ("a", ImageFormat::Bmp)]
    {
        for form in forms.clone() {
            let map = load(name, &encode(form, format), &[]);
            assert_values(&map, [5, 3], 1e-4, ramp);
            assert_eq!(
                (map.range, map.field.padded, map.facts.to_metres.is_some()),
                ([0.0, 255.0], false, false)
            );
            assert_eq!((map.facts.min, map.facts.max, map.facts.mean), (7.0, 59.0, 33.0));
        }
    }
}

#[test]
fn jpeg_is_grey_whatever_its_name() {
    let file = encode(grey(9, 7, ramp).to_rgb8(), ImageFormat::Jpeg);
    assert_values(&load("a.png", &file, &[]), [9, 7], 4.0, ramp);
}

#[test]
fn sixteen_bits_are_kept() {
    let image = DynamicImage::from(ImageBuffer::from_fn(5, 3, |x, y| Luma([hills(x as _, y as _) as u16])));
    for form in [image.to_rgb16().into(), image.to_rgba16().into(), image] {
        let map = load("a.png", &encode(form, ImageFormat::Png), &[]);
        assert_values(&map, [5, 3], 0.01, hills);
        assert_eq!(map.range, [0.0, 65535.0]);
    }
}

#[test]
fn near_grey_is_grey() {
    let file = colour_png(5, |x, y| [0, x as u8 % 2, 1, 0].map(|tint| ramp(x, y) as u8 + tint));
    assert_values(&load("a.png", &file, &[]), [5, 5], 1e-4, ramp);
}

#[test]
fn a_power_of_two_square_repeats_its_last_row_and_column() {
    let map = load("a.png", &encode(grey(4, 4, ramp), ImageFormat::Png), &[]);
    assert_eq!((map.field.columns, map.field.rows, map.field.padded), (5, 5, true));
    assert_eq!(
        Vec::from_iter(map.field.heights.iter().copied()),
        table(5, 5, |x, y| ramp(x.min(3), y.min(3)) as f32 / 255.0)
    );
}

#[test]
fn horde3d_packing_keeps_its_normals_and_is_never_smoothed() {
    let normal = |x: usize, y: usize| {
        let [dx, dz] = [hills(x + 1, y), hills(x, y + 1)].map(|next| (next - hills(x, y)) / 4000.0);
        [dx, dz].map(|slope| (127.5 - 127.5 * slope / (1.0 + dx * dx + dz * dz).sqrt()) as u8)
    };
    let map = load("a.png", &packed_hills(normal), &[("smooth", "true")]);
    assert_values(&map, [32, 32], 0.01, hills);
    assert_eq!(
        map.field.normals.as_ref().map(|normals| Vec::from_iter(normals.iter().copied())),
        Some(table(33, 33, |x, y| normal(x.min(31), y.min(31))))
    );
    assert_eq!(map.notes, []);

    let flipped = load("a.png", &packed_hills(normal), &[("flipRows", "true")]);
    assert_values(&flipped, [32, 32], 0.01, |x, y| hills(x, 31 - y));
    assert_eq!(
        flipped.field.normals.as_ref().unwrap().iter().copied().nth(3).unwrap(),
        [normal(3, 31)[0], 255 - normal(3, 31)[1]]
    );
}

#[test]
fn blue_and_alpha_that_are_not_normals_are_left_out() {
    let noise = |x: usize, y: usize| [(x * 97 + y * y * 31) as u8, (x * x * 53 + y * 89) as u8];
    for file in [packed_hills(|_, _| [0, 255]), packed_hills(|_, _| [128, 128]), packed_hills(noise)] {
        let map = load("a.png", &file, &[]);
        assert_values(&map, [32, 32], 0.01, hills);
        assert!(map.field.normals.is_none() && says(&map, "red * 256 + green"));
    }
}

#[test]
fn green_as_the_high_byte_is_noticed_and_can_be_chosen() {
    let gentle = |x, y| (hills(x, y) / 16.0).round();
    let file = colour_png(32, |x, y| (gentle(x, y) as u32 | 255 << 24).to_le_bytes());
    assert!(says(&load("a.png", &file, &[]), "--byte-order little"));
    assert_values(&load("a.png", &file, &[("byteOrder", "little")]), [32, 32], 0.01, gentle);
}

#[test]
fn map_tiles_decode_to_metres_and_are_recognised() {
    let metres = |x, y| ramp(x, y) * 20.5 - 400.0;
    for (encoding, zero, steps) in [("terrain-rgb", 10000.0, 10.0), ("terrarium", 32768.0, 256.0)] {
        let file = colour_png(8, |x, y| ((((metres(x, y) + zero) * steps) as u32) << 8 | 255).to_be_bytes());
        let map = load("a.png", &file, &[("encoding", encoding)]);
        assert_values(&map, [8, 8], 0.01, metres);
        assert!(map.facts.to_metres.is_some() && !map.field.padded);
        assert!(says(&load("a.png", &file, &[]), &format!("--encoding {encoding}")));
    }
}
