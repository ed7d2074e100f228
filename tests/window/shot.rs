//! What is on the screen.

use image::RgbImage;

pub type Colour = [u8; 3];

pub const RED: Colour = [253, 0, 0];
pub const GREEN: Colour = [0, 253, 0];
pub const BLUE: Colour = [0, 0, 253];

pub struct Shot(pub RgbImage);

impl Shot {
    /// The top left of a 24-bit X window dump.
    pub fn from_dump(dump: &[u8], [width, height]: [u32; 2]) -> Self {
        let field = |index: usize| u32::from_be_bytes(dump.as_chunks().0[index]) as usize;
        let (start, row_bytes, big_endian) = (field(0) + field(19) * 12, field(12), field(7) == 1);
        Self(RgbImage::from_fn(width, height, |x, y| {
            let bytes = dump[start + y as usize * row_bytes..].as_chunks().0[x as usize];
            let pixel = if big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) };
            let [_, red, green, blue] = pixel.to_be_bytes();
            [red, green, blue].into()
        }))
    }

    pub fn is(&self, [x, y]: [u32; 2], colour: Colour) -> bool {
        self.0.get_pixel(x, y).0.iter().zip(colour).all(|(found, expected)| found.abs_diff(expected) <= 4)
    }

    /// The pixels of this colour, row by row.
    pub fn find(&self, colour: Colour) -> impl Iterator<Item = [u32; 2]> {
        self.0.enumerate_pixels().map(|(x, y, _)| [x, y]).filter(move |&place| self.is(place, colour))
    }

    pub fn count(&self, colour: Colour) -> usize {
        self.find(colour).count()
    }

    /// How many pixels of the middle row have this colour.
    pub fn across(&self, colour: Colour) -> u32 {
        (0..self.0.width()).filter(|&x| self.is([x, self.0.height() / 2], colour)).count() as u32
    }
}
