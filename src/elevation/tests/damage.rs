//! Files cut short, altered, or of other kinds, and progress through a sound one.

use std::sync::{LazyLock, Mutex};

use ::exr::prelude::Encoding;
use image::ImageFormat;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::images::{encode, grey};
use super::tiff_writer::Tiff;
use super::*;

/// A file with nothing wrong.
#[derive(Clone)]
struct SoundFile {
    name: &'static str,
    bytes: Vec<u8>,
    /// How many bytes the file can lose from its end unnoticed.
    slack: usize,
}

/// A sound file of each kind.
static FILES: LazyLock<Vec<SoundFile>> = LazyLock::new(|| {
    let map = geotiff::placed([0.1; 2], 50.0, &[GEOGRAPHIC]);
    let tiled =
        Tiff { size: [20, 18], tile: Some(16), compression: 8, predictor: 3, big_tiff: true, ..map.clone() };
    let packed =
        |compression| Tiff { compression, sample: SampleType::I16, bands: 2, predictor: 2, ..map.clone() };
    let shorts = table(11, 11, |x, y| (ramp(x, y) as i16).to_be_bytes()).concat();
    let file = |name, bytes, slack| SoundFile { name, bytes, slack };
    vec![
        // The last number of a text file can lose a digit.
        file("a.asc", text::esri("xllcorner 1 yllcorner 2 cellsize 3 nodata_value 7", ramp).into(), 2),
        file("a.pgm", format!("P2 5 3 255\n{}", text::numbers(5, 3, ramp)).into(), 2),
        file("b.pgm", [b"P5 11 11 999\n", &shorts[..]].concat(), 0),
        file("a.tif", tiled.write(ramp), 0),
        file("b.tif", packed(5).write(ramp), 0),
        file("c.tif", packed(32773).write(ramp), 0),
        file("d.tif", packed(50000).write(ramp), 0),
        file("a.exr", exr::write(&["Y"], true, Encoding::SMALL_LOSSLESS), 0),
        file("a.png", encode(grey(5, 3, ramp), ImageFormat::Png), 0),
        file("a.bmp", encode(grey(5, 3, ramp), ImageFormat::Bmp), 0),
        file("a.tga", encode(grey(5, 3, ramp), ImageFormat::Tga), 0),
        file("a.jpg", encode(grey(5, 3, ramp), ImageFormat::Jpeg), 0),
        file("a.webp", encode(grey(5, 3, ramp), ImageFormat::WebP), 0),
        file("a.ter", formats::terragen(), 0),
        file("a.xyz", formats::xyz(" ").into(), usize::MAX),
        file("N10E010.hgt", shorts.clone(), usize::MAX),
        file("a.raw", shorts, usize::MAX),
    ]
});

/// Checks that the file is refused by name and not through a caught panic, or gives heights that can be drawn.
fn assert_handled(name: &str, bytes: &[u8]) {
    match try_load(name, bytes, &[("smooth", "true")]) {
        Err(error) => assert!(error.file() == name && !error.message().contains("decoder failed"), "{error}"),
        Ok(Heightmap { field, facts, range, .. }) => {
            assert_eq!(field.heights.iter().count(), field.columns * field.rows);
            assert!(field.heights.iter().all(|height| (0.0..=1.0).contains(height)), "{name}");
            assert!(range[0] < range[1] && facts.mean.is_finite(), "{name}");
            assert!(facts.cell_size_m.into_iter().flatten().all(f64::is_normal), "{name}");
        }
    }
}

#[test]
fn every_cut_of_a_file_with_a_header_is_refused() {
    for SoundFile { name, bytes, slack } in FILES.iter() {
        load(name, bytes, &[]);
        for length in 0..bytes.len() {
            assert_handled(name, &bytes[..length]);
            let noticed = try_load(name, &bytes[..length], &[]).is_err();
            assert!(noticed || bytes.len() - length <= *slack, "{name} cut to {length} bytes");
        }
        if *slack < usize::MAX {
            assert_refused(name, &bytes[..bytes.len() - 5], &[], "cut short");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn altered_files_are_read_or_refused(
        file: Index,
        changes in prop::collection::vec((any::<Index>(), any::<u8>(), 0..4), 1..5),
    ) {
        let SoundFile { name, mut bytes, .. } = file.get(&FILES).clone();
        for (place, byte, how) in changes {
            let at = place.index(bytes.len());
            match how {
                0 => bytes[at] ^= 1 << (byte % 8),
                1 => bytes[at] = byte,
                2 => bytes[at] = [0, 0x7f, 0xff, b'9'][usize::from(byte % 4)],
                _ => bytes.insert(at, byte),
            }
        }
        assert_handled(name, &bytes);
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    assert_refused("N42E001.hgt", b"7z\xbc\xaf....", &[], "7-Zip archive");
    assert_refused("a.tif", b"version https://git-lfs.github.com/spec/v1\n", &[], "git lfs pull");
    assert_refused("a.doc", b"1 2 3\n", &[], "known format");
    assert_refused("a", b"CDF\x01....", &[], "NetCDF");
    assert_refused("a.png", b"", &[], "empty");
    assert_refused("a.r16", &[0; 8], &[("encoding", "terrarium")], "colour image");
}

#[test]
fn progress_rises_in_steps_to_one() {
    let file = vec![0; 2 * 900 * 900];
    let seen = Mutex::new(Vec::new());
    let report = |fraction| seen.lock().unwrap().push(fraction);
    read(Path::new("a.r16"), Source::Bytes(&file), &Options::default(), &report).unwrap();
    let seen = seen.into_inner().unwrap();
    assert!(seen.len() > 10 && seen.is_sorted() && seen.ends_with(&[1.0]), "{seen:?}");
}
