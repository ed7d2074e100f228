//! Geometry that stays on the GPU from frame to frame. The entries that have long been idle make room for new ones.
//!
//! An entry that is evicted keeps its GL objects, and the next new entry reuses them.

use std::hash::Hash;

use bytemuck::Pod;
use foldhash::{HashMap, HashMapExt};

use super::scheduler::timing::FRAMES_TO_RENEW_BATCHES;
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu};

/// An eviction takes the oldest of this many idle entries, so that a large cache is still quick to search.
const EVICTION_CANDIDATES: usize = 32;

/// The limits that a cache keeps to, unless one frame needs more.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct CacheSize {
    pub entries: usize,
    pub bytes: usize,
}

/// Whether the geometry for a key has to be made.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Freshness {
    Fresh,
    /// The geometry is outdated, but its turn to be made again has not come.
    Waiting,
    /// The geometry is missing or outdated, and is to be made now.
    Due,
}

pub(super) struct Entry<V, D> {
    pub geometry: Geometry<V>,
    /// What the cache's owner wants to remember about the geometry.
    pub details: D,
    /// The entry is outdated unless this equals the cache's `revision`.
    revision: u64,
}

/// What an entry is used for.
#[derive(Clone, Copy)]
struct Use<K> {
    key: K,
    /// The frame that last needed the entry.
    frame: u64,
}

/// Finds geometry with vertices `V` and details `D` by a key `K`.
pub(super) struct GeometryCache<K, V, D> {
    gpu: Gpu,
    layout: &'static [Attribute],
    size: CacheSize,
    entries: Vec<Entry<V, D>>,
    /// One for each of `entries`. It is `None` for an entry that has been evicted.
    uses: Vec<Option<Use<K>>>,
    /// The indices of the entries that have been evicted.
    empty: Vec<usize>,
    /// The index of each key's entry.
    resident: HashMap<K, usize>,
    /// The GPU memory of all entries together.
    bytes: usize,
    /// Counts the calls of `begin_frame`.
    frame: u64,
    /// Counts the calls of `outdate`.
    revision: u64,
    /// The index at which the next search for an idle entry starts.
    cursor: usize,
}

impl<K: Copy + Eq + Hash, V: Pod, D> GeometryCache<K, V, D> {
    pub fn new(gpu: &Gpu, layout: &'static [Attribute], size: CacheSize) -> Self {
        Self {
            gpu: gpu.clone(),
            layout,
            size,
            entries: Vec::with_capacity(size.entries),
            uses: Vec::with_capacity(size.entries),
            empty: Vec::with_capacity(size.entries),
            // With this much room, the map never has to grow.
            resident: HashMap::with_capacity(size.entries * 2 + 2),
            bytes: 0,
            frame: 0,
            revision: 0,
            cursor: 0,
        }
    }

    pub fn begin_frame(&mut self) {
        self.frame += 1;
    }

    pub fn get(&self, key: &K) -> Option<&Entry<V, D>> {
        self.resident.get(key).map(|&at| &self.entries[at])
    }

    /// Marks all entries as made for an earlier version of the scene.
    pub fn outdate(&mut self) {
        self.revision += 1;
    }

    /// Like `outdate`, for the entries whose key and details are `is_outdated`.
    pub fn outdate_where(&mut self, is_outdated: impl Fn(&K, &D) -> bool) {
        for (key, &at) in &self.resident {
            if is_outdated(key, &self.entries[at].details) {
                self.entries[at].revision = self.revision.wrapping_sub(1);
            }
        }
    }

    /// Tells whether the geometry for `key` has to be made, and keeps it from being evicted in this frame.
    ///
    /// Outdated entries take turns, which spreads the work over several frames. With `at_once`, none has to wait.
    pub fn check(&mut self, key: &K, at_once: bool) -> Freshness {
        let Some(&at) = self.resident.get(key) else { return Freshness::Due };
        self.uses[at] = Some(Use { key: *key, frame: self.frame });
        if self.entries[at].revision == self.revision {
            return Freshness::Fresh;
        }
        let has_its_turn = (self.frame + at as u64).is_multiple_of(FRAMES_TO_RENEW_BATCHES);
        if at_once || has_its_turn { Freshness::Due } else { Freshness::Waiting }
    }

    /// Uploads geometry for `key`, in place of any that the key had.
    pub fn store(&mut self, key: K, vertices: &[V], indices: &[u16], details: D) -> Result<(), Error> {
        let at = match self.resident.get(&key).copied().or_else(|| self.make_room()) {
            Some(at) => {
                let entry = &mut self.entries[at];
                entry.details = details;
                entry.revision = self.revision;
                at
            }
            None => {
                let geometry = Geometry::new(&self.gpu, self.layout)?;
                self.entries.push(Entry { geometry, details, revision: self.revision });
                self.uses.push(None);
                self.entries.len() - 1
            }
        };
        self.resident.insert(key, at);
        self.uses[at] = Some(Use { key, frame: self.frame });
        self.fill(at, vertices, indices);
        Ok(())
    }

    fn fill(&mut self, at: usize, vertices: &[V], indices: &[u16]) {
        let geometry = &mut self.entries[at].geometry;
        self.bytes -= geometry.bytes();
        geometry.replace(vertices, indices);
        self.bytes += geometry.bytes();
    }

    /// Evicts idle entries until the cache is within its size. Returns the index of an empty entry, if there is one.
    fn make_room(&mut self) -> Option<usize> {
        while self.lacks_bytes() || self.lacks_entries() {
            // This frame may be about to need what the last frame used. Only a lack of entries is reason to evict that.
            let idle_frames = if self.lacks_entries() { 1 } else { 2 };
            let Some(at) = self.find_idle(idle_frames) else { break };
            self.evict(at);
            self.cursor = (at + EVICTION_CANDIDATES) % self.uses.len();
        }
        self.empty.pop()
    }

    fn lacks_bytes(&self) -> bool {
        self.bytes > self.size.bytes
    }

    fn lacks_entries(&self) -> bool {
        self.resident.len() >= self.size.entries
    }

    /// The index of an old entry that was last needed at least `idle_frames` ago.
    fn find_idle(&self, idle_frames: u64) -> Option<usize> {
        let from_cursor = (self.cursor..self.uses.len()).chain(0..self.cursor);
        let last_frames = from_cursor.filter_map(|at| Some((at, self.uses[at]?.frame)));
        let idle = last_frames.filter(|&(_, frame)| frame + idle_frames <= self.frame);
        let (oldest, _) = idle.take(EVICTION_CANDIDATES).min_by_key(|&(_, frame)| frame)?;
        Some(oldest)
    }

    fn evict(&mut self, at: usize) {
        if let Some(Use { key, .. }) = self.uses[at].take() {
            self.resident.remove(&key);
        }
        self.empty.push(at);
        if self.lacks_bytes() {
            self.fill(at, &[], &[]);
        }
    }
}
