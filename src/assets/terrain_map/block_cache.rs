//! The blocks of a photo that were used last.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::block::Block;
use super::picture::Level;

/// The most bytes of blocks that are kept beside those of the latest reads.
const MOST_BYTES: usize = 64 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct BlockKey {
    /// The picture's number in its photo.
    pub picture: usize,
    pub level: Level,
    /// The block's column and row.
    pub place: [usize; 2],
}

pub(super) type Blocks = HashMap<BlockKey, Arc<Block>>;

#[derive(Default)]
pub(super) struct BlockCache(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    all: HashMap<BlockKey, Entry>,
    /// How many fetches there have been.
    clock: u64,
}

struct Entry {
    block: Arc<Block>,
    /// The clock at the last fetch that wanted the block.
    last_used: u64,
}

impl BlockCache {
    /// The blocks of `keys`. Those that the cache lacks are decoded in parallel, while other threads may use the cache.
    pub fn fetch(
        &self,
        keys: HashSet<BlockKey>,
        decode: impl Fn(BlockKey) -> Result<Block, String> + Sync,
    ) -> Result<Blocks, String> {
        let mut blocks = self.entries().take_up(&keys);
        let missing: Vec<_> = keys.into_iter().filter(|key| !blocks.contains_key(key)).collect();
        let decoded: Result<Blocks, String> =
            missing.into_par_iter().map(|key| Ok((key, Arc::new(decode(key)?)))).collect();
        let mut entries = self.entries();
        let last_used = entries.clock;
        for (key, block) in decoded? {
            entries.all.insert(key, Entry { block: block.clone(), last_used });
            blocks.insert(key, block);
        }
        Ok(blocks)
    }

    pub fn clear(&self) {
        self.entries().all = HashMap::new();
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Entries {
    /// Returns those of `keys` that are here. Of all other blocks, the oldest go until the rest fit.
    fn take_up(&mut self, keys: &HashSet<BlockKey>) -> Blocks {
        self.clock += 1;
        let mut found = Blocks::new();
        let mut others = Vec::new();
        for (key, entry) in &mut self.all {
            if keys.contains(key) {
                entry.last_used = self.clock;
                found.insert(*key, entry.block.clone());
            } else {
                others.push((*key, entry.last_used));
            }
        }
        others.sort_by_key(|&(_, last_used)| std::cmp::Reverse(last_used));
        let mut bytes = 0;
        for (key, _) in others {
            bytes += self.all[&key].block.texels.bytes.len();
            if bytes > MOST_BYTES {
                self.all.remove(&key);
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::super::texels::Texels;
    use super::*;
    use crate::world::geometry::rect::Window;

    #[test]
    fn the_blocks_that_were_used_longest_ago_make_room() {
        let cache = BlockCache::default();
        let decoded = AtomicUsize::new(0);
        // Four such blocks fill the cache.
        let quarter = Window::whole([MOST_BYTES / 16, 1]);
        let is_decoded = |picture| {
            let key = BlockKey { picture, level: Level { overview: 0, halvings: 0 }, place: [0; 2] };
            let decode = |_| {
                decoded.fetch_add(1, Ordering::Relaxed);
                Ok(Block { texels: Texels::transparent(quarter), fault: None })
            };
            cache.fetch([key].into(), decode).unwrap();
            decoded.swap(0, Ordering::Relaxed) == 1
        };
        assert_eq!([0, 1, 2, 3, 4, 0].map(is_decoded), [true, true, true, true, true, false]);
        assert_eq!([5, 0, 2, 1].map(is_decoded), [true, false, false, true]);
    }
}
