//! Headerless files: RAW and SRTM.

use super::*;

/// A way to store heights.
#[derive(Clone, Copy)]
struct Form {
    /// Part of the format's name, as it is reported.
    description: &'static str,
    /// Turns a height from 0 to 1 into the value that is stored.
    value: fn(f64) -> f64,
    /// Turns a stored value into its bytes.
    bytes: fn(f64) -> Vec<u8>,
}

const fn form(description: &'static str, value: fn(f64) -> f64, bytes: fn(f64) -> Vec<u8>) -> Form {
    Form { description, value, bytes }
}

const U16_LITTLE: Form =
    form("16-bit unsigned, little", |h| (h * 65535.0).round(), |v| (v as u16).to_le_bytes().into());
const I16_BIG: Form =
    form("16-bit signed, big", |h| (h * 3000.0 - 1400.0).round(), |v| (v as i16).to_be_bytes().into());
const FORMS: [Form; 11] = [
    U16_LITTLE,
    I16_BIG,
    form("8-bit unsigned", |h| (h * 255.0).round(), |v| vec![v as u8]),
    form("8-bit unsigned", |h| (h * 255.0).round(), |v| vec![v as u8; 3]),
    form("16-bit unsigned, big", |h| (h * 65535.0).round(), |v| (v as u16).to_be_bytes().into()),
    form("16-bit unsigned, little", |h| (h * 255.0).round() * 256.0, |v| (v as u16).to_le_bytes().into()),
    form("16-bit unsigned, little", |h| (h * 255.0).round() * 257.0, |v| vec![(v / 257.0) as u8; 2]),
    form("32-bit signed, little", |h| (h * 3e5 - 1e5).round(), |v| (v as i32).to_le_bytes().into()),
    form("32-bit float, little", |h| h, |v| (v as f32).to_le_bytes().into()),
    form("32-bit float, big", |h| h * 900.0 - 300.0, |v| (v as f32).to_be_bytes().into()),
    form("64-bit float, little", |h| h, |v| v.to_le_bytes().into()),
];

fn write(Form { value, bytes, .. }: Form, [width, height]: [usize; 2]) -> Vec<u8> {
    table(width, height, |x, y| bytes(value(land(x, y)))).concat()
}

#[test]
fn size_type_and_byte_order_are_inferred_and_told() {
    // 64 x 64 floats are as long as 128 x 128 bytes, and 50 x 200 as long as 100 x 100.
    for size in [[33, 33], [64, 64], [128, 128], [150, 70], [50, 200]] {
        for form @ Form { description, value, .. } in FORMS {
            let map = load("a.raw", &write(form, size), &[]);
            assert!(map.facts.format.contains(description), "{description} {size:?}: {}", map.facts.format);
            assert_values(&map, size, value(1.0) * 1e-6, |x, y| value(land(x, y)));
            assert!(says(&map, &format!("{} x {} samples, type", size[0], size[1])));
            assert_eq!(says(&map, "cut short"), size[0] > size[1]);
        }
    }
}

#[test]
fn a_square_of_repeated_tiles_stays_square() {
    let height = |x: usize, y: usize| (U16_LITTLE.value)(land(x % 50, y % 50));
    let file = table(200, 200, |x, y| (U16_LITTLE.bytes)(height(x, y))).concat();
    assert_values(&load("a.raw", &file, &[]), [200, 200], 0.01, height);
}

#[test]
fn one_sample_below_zero_or_one_void_makes_the_file_signed() {
    for (odd, min, voids) in [(-2, -2.0, 0), (i16::MIN, 7.0, 1)] {
        let metres = |x, y| if (x, y) == (399, 399) { odd } else { ramp(x % 50, y % 40) as i16 };
        let facts = load("a.r16", &table(400, 400, |x, y| metres(x, y).to_le_bytes()).concat(), &[]).facts;
        assert_eq!((facts.min, facts.max, facts.nodata_count), (min, ramp(49, 39), voids));
    }
}

#[test]
fn options_override_what_would_be_inferred() {
    let file = write(U16_LITTLE, [6, 6]);
    let map = load("a.raw", &file, &[("byteOrder", "big"), ("rawType", "i16"), ("rawWidth", "9")]);
    let swapped = |at: usize| i16::from_be_bytes([file[2 * at], file[2 * at + 1]]).into();
    assert_values(&map, [9, 4], 0.01, |x, y| swapped(y * 9 + x));

    let sides = [("rawWidth", "5"), ("rawHeight", "3"), ("flipRows", "true")];
    let map = load("terrain.dat", &write(U16_LITTLE, [5, 3]), &sides);
    assert_values(&map, [5, 3], 0.01, |x, y| (U16_LITTLE.value)(land(x, 2 - y)));
}

#[test]
fn the_extension_gives_the_size_of_a_sample() {
    assert_eq!(load("a.R32", &[0; 64], &[]).facts.width, 4);
    assert_eq!(load("a.r8", &[0; 64], &[]).facts.width, 8);
    assert_refused("a.r16", &[0; 64], &[], "64 bytes");
}

#[test]
fn samples_that_start_like_a_header_are_still_samples() {
    assert_eq!(load("a.r16", b"BMBMBMBM", &[]).facts.max, f64::from(0x4d42));
}

#[test]
fn a_raw_file_cut_short_is_refused_even_at_the_length_of_a_square() {
    let file = write(U16_LITTLE, [129, 129]);
    for length in [file.len() - 1, file.len() - 2, 2 * 100 * 100, 150 * 150] {
        assert_refused("a.raw", &file[..length], &[], "cut short");
        assert_refused("a.raw", &file[..length], &[("rawWidth", "129")], &format!("{length} bytes"));
    }
    assert_refused("a.raw", &file[..2 * 129 * 60], &[], "--raw-width 129");
    assert_eq!(load("a.raw", &file[..2 * 129 * 60], &[("rawWidth", "129")]).facts.height, 60);
    assert_refused("a.raw", &file, &[("rawWidth", "129"), ("rawHeight", "130")], "take 33540");
}

#[test]
fn the_extremes_of_shape() {
    for size in [[2, 2], [16385, 2], [2, 16385]] {
        let map = load("a.r16", &write(U16_LITTLE, size), &[("rawWidth", &size[0].to_string())]);
        assert_values(&map, size, 0.01, |x, y| (U16_LITTLE.value)(land(x, y)));
    }
    assert_eq!(load("a.r16", &write(U16_LITTLE, [2, 16386]), &[("rawWidth", "2")]).facts.height, 8193);
}

#[test]
fn an_srtm_tile_is_placed_by_its_name() {
    let mut file = write(I16_BIG, [11, 11]);
    let map = load("tiles/s60w072.SRTMGL3.hgt", &file, &[]);
    assert_values(&map, [11, 11], 1e-3, |x, y| (I16_BIG.value)(land(x, y)));
    // Each tile's centre is half a degree from 60, so the mean of their cells is the size at 60 degrees.
    let cells = [&map, &load("N60E001.hgt", &file, &[])].map(|map| map.facts.cell_size_m.unwrap());
    assert!(cells[0][0] > cells[1][0]);
    assert!((0..2).all(|axis| ((cells[0][axis] + cells[1][axis]) * 5.0 - DEGREE_AT_60[axis]).abs() < 5.0));

    file[..2].copy_from_slice(&i16::MIN.to_be_bytes());
    let unnamed = load("a.hgt", &file, &[]);
    assert_eq!((unnamed.facts.top_left, unnamed.facts.nodata_count), (None, 1));
    assert!(says(&unnamed, "no latitude"));
    assert_refused("N60E001.hgt", &file[..2 * 8 * 8], &[], "cut short");
}
