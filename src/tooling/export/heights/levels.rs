//! Heights as 16-bit levels, in a RAW file or a PNG.

use std::io::Write;

use super::grid::SampleGrid;

/// The highest level.
const TOP: f64 = u16::MAX as f64;
/// The range that flat land gets, in world units, since importers refuse a range of nothing.
const FLAT_RANGE: f64 = 1.0;
/// The most decimals in a range's ends.
const MOST_DECIMALS: f64 = 9.0;

/// The world heights that the lowest and the highest level stand for.
pub(super) struct Levels {
    pub low: f64,
    pub high: f64,
    pub is_flat: bool,
}

impl Levels {
    /// The range of a grid's heights. Someone has to type its ends, so they are rounded, by less than half a level.
    pub fn of(grid: &SampleGrid) -> Self {
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        for height in grid.samples().map(|sample| grid.height(sample)) {
            low = low.min(height);
            high = high.max(height);
        }
        let is_flat = high - low < 10f64.powf(-MOST_DECIMALS);
        if is_flat {
            high = low + FLAT_RANGE;
        }
        let decimals = (TOP / (high - low)).log10().ceil().clamp(0.0, MOST_DECIMALS);
        let scale = 10f64.powf(decimals);
        Self { low: (low * scale).round() / scale, high: (high * scale).round() / scale, is_flat }
    }

    fn level(&self, height: f64) -> u16 {
        ((height - self.low) / (self.high - self.low) * TOP).round() as u16
    }

    pub fn raw(&self, grid: &SampleGrid) -> Vec<u8> {
        let [columns, rows] = grid.size;
        let mut file = Vec::with_capacity(columns * rows * size_of::<u16>());
        file.extend(grid.samples().flat_map(|sample| self.level(grid.height(sample)).to_le_bytes()));
        file
    }

    pub fn png(&self, grid: &SampleGrid) -> Result<Vec<u8>, png::EncodingError> {
        let [columns, rows] = grid.size;
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, columns as u32, rows as u32);
        encoder.set_color(png::ColorType::Grayscale);
        encoder.set_depth(png::BitDepth::Sixteen);
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer()?;
        for row in 0..rows {
            let levels = (0..columns).map(|column| self.level(grid.height([column, row])));
            stream.write_all(&Vec::from_iter(levels.flat_map(u16::to_be_bytes)))?;
        }
        stream.finish()?;
        writer.finish()?;
        Ok(file)
    }
}
