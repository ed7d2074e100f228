//! Bounds the memory of the decoders that run at once, however many cores there are.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::process::memory::{self, Shortage};

/// The most bytes that decoders hold together. Two JPEGs of 8192 x 8192 pixels fit.
const MOST_BYTES: u64 = 512 << 20;

/// The one gate of the process, since all loaders and renderers share its memory.
pub(super) static DECODERS: Gate = Gate::new(MOST_BYTES);

pub(super) struct Gate {
    most_bytes: u64,
    claimed_bytes: Mutex<u64>,
    released: Condvar,
}

/// Room for one decoder, until it is dropped.
pub(super) struct Claim<'a> {
    gate: &'a Gate,
    bytes: u64,
}

impl Gate {
    const fn new(most_bytes: u64) -> Self {
        Self { most_bytes, claimed_bytes: Mutex::new(0), released: Condvar::new() }
    }

    /// Waits until there is room for `bytes`, within the limit and in the machine. A decoder that is alone never waits,
    /// so one that needs more than the limit runs by itself.
    ///
    /// While a thread holds a claim, it must not make another, nor call rayon, which could hand it another file.
    pub fn claim(&self, bytes: u64) -> Result<Claim<'_>, Shortage> {
        let mut claimed = self.claimed_bytes.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            if *claimed == 0 {
                memory::check(bytes)?;
                break;
            }
            // The other decoders may not have allocated what they have claimed yet.
            let total = claimed.saturating_add(bytes);
            if total <= self.most_bytes && memory::check(total).is_ok() {
                break;
            }
            claimed = self.released.wait(claimed).unwrap_or_else(PoisonError::into_inner);
        }
        *claimed += bytes;
        Ok(Claim { gate: self, bytes })
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        *self.gate.claimed_bytes.lock().unwrap_or_else(PoisonError::into_inner) -= self.bytes;
        self.gate.released.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering};

    use super::*;

    #[test]
    fn claims_share_the_room_and_never_exceed_it_but_alone() {
        let gate = Gate::new(100);
        drop([gate.claim(60).unwrap(), gate.claim(40).unwrap()]);

        let held = AtomicU64::new(0);
        let decode = |bytes: u64| {
            let _claim = gate.claim(bytes).unwrap();
            let others = held.fetch_add(bytes, Ordering::SeqCst);
            assert!(others == 0 || others + bytes <= 100, "{bytes} beside {others}");
            std::thread::yield_now();
            held.fetch_sub(bytes, Ordering::SeqCst);
        };
        std::thread::scope(|scope| {
            for bytes in [30, 45, 60, 250] {
                scope.spawn(move || (0..50).for_each(|_| decode(bytes)));
            }
        });
    }
}
