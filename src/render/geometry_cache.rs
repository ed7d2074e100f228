//! Geometry that stays on the GPU from frame to frame. What has long been idle makes room.

use std::hash::Hash;

use bytemuck::Pod;
use foldhash::{HashMap, HashMapExt};

use super::scheduler::timing::FRAMES_TO_RENEW_BATCHES;
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu};

/// The oldest of this many idle entries makes room, so that a large cache is no slower to search.
const EVICTION_CANDIDATES: usize = 32;

/// What a cache keeps to, unless one frame needs more.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct CacheSize {
    pub entries: usize,
    pub bytes: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Freshness {
    Fresh,
    /// Outdated, but its turn has not come.
    Waiting,
    /// To be made now.
    Due,
}

pub(super) struct Entry<V, D> {
    pub geometry: Geometry<V>,
    /// What its owner knows of it.
    pub details: D,
    revision: u64,
}

pub(super) struct GeometryCache<K, V, D> {
    gpu: Gpu,
    layout: &'static [Attribute],
    size: CacheSize,
    entries: Vec<Entry<V, D>>,
    /// For each entry, its key and the frame that last used it; `None` where it is empty.
    uses: Vec<Option<(K, u64)>>,
    empty: Vec<usize>,
    resident: HashMap<K, usize>,
    bytes: usize,
    frame: u64,
    /// Counts the calls of `outdate`.
    revision: u64,
    /// Where the next search for an idle entry starts.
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

    /// Marks all that it holds as made for an earlier version of the scene.
    pub fn outdate(&mut self) {
        self.revision += 1;
    }

    pub fn outdate_where(&mut self, is_outdated: impl Fn(&K, &D) -> bool) {
        for (key, &at) in &self.resident {
            if is_outdated(key, &self.entries[at].details) {
                self.entries[at].revision = self.revision.wrapping_sub(1);
            }
        }
    }

    /// Tells what an entry needs, and keeps it until the next frame begins. `at_once` does not let an outdated one wait.
    pub fn check(&mut self, key: &K, at_once: bool) -> Freshness {
        let Some(&at) = self.resident.get(key) else { return Freshness::Due };
        self.uses[at] = Some((*key, self.frame));
        match self.entries[at].revision == self.revision {
            true => Freshness::Fresh,
            false if at_once || (self.frame + at as u64).is_multiple_of(FRAMES_TO_RENEW_BATCHES) => {
                Freshness::Due
            }
            false => Freshness::Waiting,
        }
    }

    /// Uploads geometry for `key`, in place of any that it had.
    pub fn store(&mut self, key: K, vertices: &[V], indices: &[u16], details: D) -> Result<(), Error> {
        let at = match self.resident.get(&key).copied().or_else(|| self.make_room()) {
            Some(at) => {
                (self.entries[at].details, self.entries[at].revision) = (details, self.revision);
                at
            }
            None => {
                self.entries.push(Entry {
                    geometry: Geometry::new(&self.gpu, self.layout)?,
                    details,
                    revision: self.revision,
                });
                self.uses.push(None);
                self.entries.len() - 1
            }
        };
        self.resident.insert(key, at);
        self.uses[at] = Some((key, self.frame));
        self.fill(at, vertices, indices);
        Ok(())
    }

    fn fill(&mut self, at: usize, vertices: &[V], indices: &[u16]) {
        let geometry = &mut self.entries[at].geometry;
        self.bytes -= geometry.bytes();
        geometry.replace(vertices, indices);
        self.bytes += geometry.bytes();
    }

    /// Returns an entry that is free, if there is one.
    fn make_room(&mut self) -> Option<usize> {
        while self.bytes > self.size.bytes || self.resident.len() >= self.size.entries {
            // What the last frame used, this one may be about to: only a want of entries is reason to drop it.
            let (count, idle_frames) =
                (self.uses.len(), if self.resident.len() >= self.size.entries { 1 } else { 2 });
            let used = (self.cursor..count).chain(0..self.cursor).filter_map(|at| Some((at, self.uses[at]?)));
            let idle =
                used.filter(|(_, (_, frame))| frame + idle_frames <= self.frame).take(EVICTION_CANDIDATES);
            let Some((at, (key, _))) = idle.min_by_key(|(_, (_, frame))| *frame) else { break };
            self.cursor = (at + EVICTION_CANDIDATES) % count;
            self.resident.remove(&key);
            self.uses[at] = None;
            self.empty.push(at);
            if self.bytes > self.size.bytes {
                self.fill(at, &[], &[]);
            }
        }
        self.empty.pop()
    }
}
