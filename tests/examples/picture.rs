//! Measures of a screenshot.

use std::ops::Range;

use image::RgbImage;
use nalgebra::Vector3;

/// Red, green and blue as `x`, `y` and `z`, from 0 to 255.
pub type Colour = Vector3<f64>;

pub struct Picture {
    image: RgbImage,
    pub printed: String,
}

impl Picture {
    pub fn new(image: RgbImage, printed: String) -> Self {
        Self { image, printed }
    }

    pub fn pixels(&self) -> impl Iterator<Item = [u32; 2]> + use<> {
        block(0..self.image.width(), 0..self.image.height())
    }

    pub fn at(&self, [x, y]: [u32; 2]) -> Colour {
        self.image.get_pixel(x, y).0.map(f64::from).into()
    }

    pub fn grey(&self, pixel: [u32; 2]) -> f64 {
        self.at(pixel).mean()
    }

    pub fn mean_of(&self, pixels: impl Iterator<Item = [u32; 2]>) -> Colour {
        let colours: Vec<_> = pixels.map(|pixel| self.at(pixel)).collect();
        assert!(!colours.is_empty());
        colours.iter().sum::<Colour>() / colours.len() as f64
    }

    pub fn row(&self, y: u32) -> Colour {
        self.mean_of(block(0..self.image.width(), y..y + 1))
    }

    /// How far two pictures differ at a pixel, in the channel that differs most.
    pub fn difference(&self, other: &Self, pixel: [u32; 2]) -> f64 {
        (self.at(pixel) - other.at(pixel)).amax()
    }

    pub fn mean_difference(&self, other: &Self) -> f64 {
        self.difference_over(other, self.pixels())
    }

    pub fn difference_over(&self, other: &Self, pixels: impl Iterator<Item = [u32; 2]>) -> f64 {
        mean(pixels.map(|pixel| self.difference(other, pixel)))
    }

    /// The mean distance of a pixel's brightness from the whole picture's.
    pub fn contrast(&self) -> f64 {
        let overall = self.mean_of(self.pixels()).mean();
        mean(self.pixels().map(|pixel| (self.grey(pixel) - overall).abs()))
    }

    /// The number that the example printed before `unit`.
    pub fn count(&self, unit: &str) -> usize {
        let (before, _) = self.printed.split_once(unit).unwrap();
        before.split_whitespace().last().unwrap().parse().unwrap()
    }
}

pub fn block(columns: Range<u32>, rows: Range<u32>) -> impl Iterator<Item = [u32; 2]> {
    rows.flat_map(move |y| columns.clone().map(move |x| [x, y]))
}

pub fn around([x, y]: [u32; 2], reach: u32) -> impl Iterator<Item = [u32; 2]> {
    block(x - reach..x + reach + 1, y - reach..y + reach + 1)
}

/// The mean. Refuses an empty set, over which any claim would hold.
pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values {
        sum += value;
        count += 1.0;
    }
    assert!(count > 0.0);
    sum / count
}

/// Pearson's correlation: 1 where the two numbers of the pairs rise and fall together, and 0 where they are unrelated.
pub fn correlation(pairs: impl Iterator<Item = [f64; 2]>) -> f64 {
    let pairs: Vec<_> = pairs.collect();
    let centre = [0, 1].map(|side| mean(pairs.iter().map(|pair| pair[side])));
    let moment =
        |a: usize, b: usize| mean(pairs.iter().map(|pair| (pair[a] - centre[a]) * (pair[b] - centre[b])));
    moment(0, 1) / (moment(0, 0) * moment(1, 1)).sqrt()
}

/// Asserts that a measure lies in a range, and otherwise says what it was.
#[track_caller]
pub fn expect(what: &str, value: f64, range: impl std::ops::RangeBounds<f64> + std::fmt::Debug) {
    println!("{what}: {value:.3}");
    assert!(range.contains(&value), "{what} is {value}, not in {range:?}");
}
