//! Halves a picture while its rows arrive, so that the whole of it need never be in memory.

use std::hash::{BuildHasher, Hasher};

use super::{Averaging, Image, check_size};
use crate::process::memory;

/// To save memory, a picture is halved to no shorter a longer side than this.
const LEAST_SIDE: u32 = 64;
/// The same for a cut-out, since a tree's impostors are drawn from what a scene keeps.
const LEAST_CUTOUT_SIDE: u32 = 512;

/// How far a picture is to be halved, and by which rule.
#[derive(Debug, Clone, Copy)]
pub(in crate::assets) struct Shrinking {
    pub goal: Goal,
    pub averaging: Averaging,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::assets) enum Goal {
    Halvings(u32),
    /// Halves the picture until its texels fit in this many bytes.
    Bytes(usize),
}

/// A picture that may have been halved, with what is known of it at its full size.
pub(in crate::assets) struct Shrunk {
    pub image: Image,
    pub full_size: [u32; 2],
    pub halvings: u32,
    /// A hash of all texels at the full size.
    pub fingerprint: u64,
}

impl Shrinking {
    pub const NONE: Self = Self { goal: Goal::Halvings(0), averaging: Averaging::Plain };

    /// How often a picture of this size is halved.
    pub fn halvings(self, [width, height]: [u32; 2]) -> u32 {
        let most = width.min(height).max(1).ilog2();
        let least_side = if self.averaging == Averaging::ByAlpha { LEAST_CUTOUT_SIDE } else { LEAST_SIDE };
        let is_enough = |&count: &u32| match self.goal {
            Goal::Halvings(wanted) => count >= wanted,
            Goal::Bytes(bytes) => {
                texel_bytes([width >> count, height >> count]) <= bytes as u64
                    || width.max(height) >> (count + 1) < least_side
            }
        };
        (0..most).find(is_enough).unwrap_or(most)
    }

    /// The bytes that a picture of this size will take.
    pub(super) fn bytes_left_of(self, size: [u32; 2]) -> u64 {
        texel_bytes(size.map(|side| side >> self.halvings(size)))
    }

    /// Shrinks a picture that is whole in memory already.
    pub fn apply(self, image: Image) -> Result<Shrunk, String> {
        let size = [image.width, image.height];
        if self.halvings(size) == 0 {
            return Ok(Shrunk { fingerprint: image.fingerprint(), image, full_size: size, halvings: 0 });
        }
        let mut shrinker = Shrinker::new(size, self)?;
        image.rows().for_each(|row| shrinker.push(row));
        shrinker.finish()
    }
}

/// The bytes of an [`Image`] of this size.
pub(super) fn texel_bytes([width, height]: [u32; 2]) -> u64 {
    u64::from(width) * u64::from(height) * 4
}

/// The fingerprint of a picture's rows so far, with one more `row`.
fn with_row(fingerprint: u64, row: &[[u8; 4]]) -> u64 {
    let mut hasher = foldhash::quality::FixedState::with_seed(fingerprint).build_hasher();
    hasher.write(row.as_flattened());
    hasher.finish()
}

impl Image {
    fn rows(&self) -> impl Iterator<Item = &[[u8; 4]]> {
        self.rgba.as_chunks().0.chunks(self.width as usize)
    }

    /// See [`Shrunk::fingerprint`].
    pub(in crate::assets) fn fingerprint(&self) -> u64 {
        self.rows().fold(0, with_row)
    }
}

/// Takes a picture's rows from the top, and keeps only the halved picture.
pub(super) struct Shrinker {
    full_size: [u32; 2],
    halvers: Vec<Halver>,
    fingerprint: u64,
    size: [u32; 2],
    rgba: Vec<u8>,
}

impl Shrinker {
    pub fn new(full_size: [u32; 2], shrinking: Shrinking) -> Result<Self, String> {
        check_size(full_size[0], full_size[1])?;
        let halvings = shrinking.halvings(full_size);
        let size_after = |count: u32| full_size.map(|side| side >> count);
        let halvers =
            (0..halvings).map(|count| Halver::new(size_after(count), shrinking.averaging)).collect();
        let size = size_after(halvings);
        let rgba = memory::with_capacity(texel_bytes(size) as usize)?;
        Ok(Self { full_size, halvers, fingerprint: 0, size, rgba })
    }

    /// `row` must be as long as the picture is wide.
    pub fn push(&mut self, row: &[[u8; 4]]) {
        self.fingerprint = with_row(self.fingerprint, row);
        if let Some(halved) = self.halvers.iter_mut().try_fold(row, |row, halver| halver.push(row)) {
            self.rgba.extend_from_slice(halved.as_flattened());
        }
    }

    pub fn finish(self) -> Result<Shrunk, String> {
        if self.rgba.len() as u64 != texel_bytes(self.size) {
            return Err("its data is cut short".to_owned());
        }
        Ok(Shrunk {
            image: Image::new(self.size, self.rgba),
            full_size: self.full_size,
            halvings: self.halvers.len() as u32,
            fingerprint: self.fingerprint,
        })
    }
}

/// One halving, which gives a row for about every two that it takes.
struct Halver {
    /// The size of the picture that comes in.
    size: [usize; 2],
    averaging: Averaging,
    /// The last two rows that came in.
    window: Vec<[u8; 4]>,
    rows_in: usize,
    rows_out: usize,
    halved: Vec<[u8; 4]>,
}

impl Halver {
    fn new(size: [u32; 2], averaging: Averaging) -> Self {
        let [width, height] = size.map(|side| side as usize);
        Self {
            size: [width, height],
            averaging,
            window: vec![[0; 4]; width * 2],
            rows_in: 0,
            rows_out: 0,
            halved: vec![[0; 4]; width / 2],
        }
    }

    fn push(&mut self, row: &[[u8; 4]]) -> Option<&[[u8; 4]]> {
        let [width, height] = self.size;
        let centre = |at: usize, side: usize| (at as f64 + 0.5) / side as f64;
        // The next row out lies between two rows in. The centre of the first row in is at 0.
        let place = centre(self.rows_out, height / 2) * height as f64 - 0.5;
        let upper_row = place as usize;
        let (upper, lower) = self.window.split_at_mut(width);
        self.rows_in += 1;
        if self.rows_in <= upper_row + 1 {
            upper.copy_from_slice(row);
            return None;
        }
        if width % 2 == 0 && height % 2 == 0 {
            self.averaging.halve_rows(upper, row, &mut self.halved);
        } else {
            // Dropping an odd row or column would shift the picture.
            lower.copy_from_slice(row);
            let down = (place.fract() + 0.5) / 2.0;
            for (x, texel) in self.halved.iter_mut().enumerate() {
                *texel = self.averaging.at(&self.window, [width, 2], [centre(x, width / 2), down]);
            }
        }
        self.rows_out += 1;
        Some(&self.halved)
    }
}
