//! Large allocations that fail with an error, where Rust's usual ones would abort the process.

use std::cell::Cell;
use std::{fmt, io};

use bytemuck::Zeroable;

/// The words by which every message says that main memory is short.
pub(crate) const RAN_OUT: &str = "memory ran out";
/// What to try when memory runs out while a file is read.
pub(crate) const ADVICE: &str = "close other programs, or use smaller or fewer files";

thread_local! {
    static EXPECTS_FAILURE: Cell<bool> = const { Cell::new(false) };
}

/// Memory that was needed, and was not to be had.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shortage {
    pub bytes: u64,
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{RAN_OUT}: another {} MB was needed", self.bytes.div_ceil(1_000_000))
    }
}

/// The cause and the advice, for the readers whose errors are plain text.
impl From<Shortage> for String {
    fn from(shortage: Shortage) -> Self {
        format!("{shortage}; {ADVICE}")
    }
}

impl From<Shortage> for io::Error {
    fn from(shortage: Shortage) -> Self {
        Self::new(io::ErrorKind::OutOfMemory, String::from(shortage))
    }
}

/// Whether the allocation that this thread is making may fail without ending the process.
pub(crate) fn expects_failure() -> bool {
    EXPECTS_FAILURE.get()
}

/// Runs an allocation of `count` items. `allocate` gives `None` if it fails.
fn fallibly<T>(count: usize, allocate: impl FnOnce() -> Option<Vec<T>>) -> Result<Vec<T>, Shortage> {
    EXPECTS_FAILURE.set(true);
    let items = allocate();
    EXPECTS_FAILURE.set(false);
    items.ok_or(Shortage { bytes: (count as u64).saturating_mul(size_of::<T>() as u64) })
}

/// Like `vec![0; count]`.
pub(crate) fn zeroed<T: Zeroable>(count: usize) -> Result<Vec<T>, Shortage> {
    fallibly(count, || bytemuck::try_zeroed_vec(count).ok())
}

/// Like `Vec::with_capacity`.
pub(crate) fn with_capacity<T>(count: usize) -> Result<Vec<T>, Shortage> {
    fallibly(count, || {
        let mut items = Vec::new();
        items.try_reserve_exact(count).ok().map(|()| items)
    })
}

/// Fails unless `bytes` could be allocated now. Call it before code that would abort without them, such as another
/// crate's decoder. The memory is never touched, so this is quick.
pub(crate) fn check(bytes: u64) -> Result<(), Shortage> {
    let count = usize::try_from(bytes).map_err(|_| Shortage { bytes })?;
    // The compiler may leave out an allocation that nothing looks at.
    drop(std::hint::black_box(with_capacity::<u8>(count)?));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_than_any_machine_has_is_an_error_that_gives_the_amount() {
        let count = usize::MAX / 16;
        assert_eq!(zeroed::<f32>(count), Err(Shortage { bytes: count as u64 * 4 }));
        assert_eq!(check(u64::MAX), Err(Shortage { bytes: u64::MAX }));
        let message = Shortage { bytes: 8192 * 8192 * 4 }.to_string();
        assert_eq!(message, "memory ran out: another 269 MB was needed");
    }
}
