//! Limits on what one file may ask for. A few bytes can claim any amount, through compression, sparse accessors,
//! instances, or many uses of one mesh.

use std::cell::Cell;

use crate::assets::mesh::primitive::check_triangles;

/// The most bytes of buffers that are read or unpacked.
const MAX_BUFFER_BYTES: usize = 1 << 30;
/// The most numbers that are read. A model of the most triangles, with a skin, needs less than this.
const MAX_NUMBERS: usize = 400_000_000;
/// Visiting a primitive takes about as long as reading this many numbers.
const NUMBERS_FOR_A_PRIMITIVE: usize = 400;

/// What a file has taken so far. Each amount is counted before it is allocated.
#[derive(Default)]
pub(super) struct Budget {
    triangles: Cell<usize>,
    buffer_bytes: Cell<usize>,
    numbers: Cell<usize>,
}

impl Budget {
    pub fn spend_triangles(&self, count: usize) -> Result<(), String> {
        self.spend(&self.triangles, count)
    }

    pub fn spend_bytes(&self, count: usize) -> Result<(), String> {
        self.spend(&self.buffer_bytes, count)
    }

    pub fn spend_numbers(&self, count: usize) -> Result<(), String> {
        self.spend(&self.numbers, count)
    }

    pub fn spend_on_primitive(&self) -> Result<(), String> {
        self.spend_numbers(NUMBERS_FOR_A_PRIMITIVE)
    }

    fn spend(&self, total: &Cell<usize>, count: usize) -> Result<(), String> {
        total.set(total.get().saturating_add(count));
        self.check()
    }

    /// Fails once any limit has been passed.
    pub fn check(&self) -> Result<(), String> {
        check_triangles(self.triangles.get())?;
        if self.buffer_bytes.get() > MAX_BUFFER_BYTES {
            return Err(format!("its buffers are too large; the limit is {} GiB", MAX_BUFFER_BYTES >> 30));
        }
        if self.numbers.get() > MAX_NUMBERS {
            return Err(format!("its meshes hold too many numbers; the limit is {MAX_NUMBERS}"));
        }
        Ok(())
    }
}
