//! Maps past the limit along a side.

use image::{ImageBuffer, ImageFormat, Luma};

use super::tiff_writer::Tiff;
use super::*;

/// A side that is just over twice the limit.
const LONG: usize = 33_001;

fn height(x: usize, y: usize) -> f64 {
    ((x * 7 + y * 3) % 251) as f64
}

#[test]
fn every_third_sample_is_kept_of_a_map_over_twice_too_long() {
    for [width, rows] in [[LONG, 7], [7, LONG]] {
        let tiff = Tiff {
            size: [width, rows],
            sample: SampleType::U8,
            ..geotiff::placed([2.0; 2], 5e6, &[PROJECTED])
        };
        let picture =
            || ImageBuffer::from_fn(width as u32, rows as u32, |x, y| Luma([height(x as _, y as _) as u8]));
        let bytes = table(width, rows, |x, y| height(x, y) as u8);
        let files = [
            ("a.tif", tiff.write(height)),
            ("b.tif", Tiff { tile: Some(16), ..tiff }.write(height)),
            ("a.png", images::encode(picture(), ImageFormat::Png)),
            ("a.bmp", images::encode(picture(), ImageFormat::Bmp)),
            ("a.pgm", [format!("P5 {width} {rows} 255\n").as_bytes(), &bytes].concat()),
            (
                "a.asc",
                format!("ncols {width} nrows {rows} cellsize 2\n{}", text::numbers(width, rows, height))
                    .into(),
            ),
        ];
        for (name, file) in files {
            let map = load(name, &file, &[]);
            assert_values(&map, [width, rows].map(|side| side.div_ceil(3)), 1e-3, |x, y| {
                height(3 * x, 3 * y)
            });
            assert!(
                says(&map, "one sample in 3") && map.facts.cell_size_m.is_none_or(|cell| cell == [6.0; 2]),
                "{name}"
            );
        }
    }
}
