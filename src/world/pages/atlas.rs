//! Finds room for pages among the slots of the cache. This is bookkeeping alone: no texels are moved.
//!
//! Each slot remembers the frame that last used it. A page of one slot takes the slot that has been idle longest. A
//! larger page needs a rectangle within one layer: every aligned rectangle of its size is tried, and the rectangle
//! that disturbs the fewest pages in use wins. Small pages in use lie everywhere, so a large page may push them out.
//! They are handed back in `Atlas::displaced`, since they fit elsewhere more easily.
//!
//! Slots are numbered row by row, and layer after layer.

use std::hash::Hash;

use foldhash::{HashMap, HashMapExt};

use super::{SLOT_SIDE, SLOTS_A_ROW};

/// The slots in one layer of the array texture.
const SLOTS_A_LAYER: u32 = SLOTS_A_ROW * SLOTS_A_ROW;
/// What a free slot has for the frame of its last use. This is older than any frame, so free slots are taken first.
const FREE: u64 = 0;
/// The number of the first frame. It leaves a gap to `FREE`, so that a free slot never seems used by the frame before.
const FIRST_FRAME: u64 = FREE + 2;

/// A rectangle of slots within one array layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    /// The number of the slot in the rectangle's first row and first column.
    first: u32,
    /// The columns and rows of slots.
    size: [u32; 2],
}

/// One texel of the cache's array texture.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Texel {
    pub x: u32,
    pub y: u32,
    pub layer: u32,
}

impl Place {
    /// The rectangle's first texel.
    pub fn corner(self) -> Texel {
        let column = self.first % SLOTS_A_ROW;
        let row = self.first / SLOTS_A_ROW % SLOTS_A_ROW;
        let layer = self.first / SLOTS_A_LAYER;
        Texel { x: column * SLOT_SIDE, y: row * SLOT_SIDE, layer }
    }

    /// The number of the first slot, which no other page in the cache has.
    pub fn number(self) -> u32 {
        self.first
    }

    /// The numbers of all slots in the rectangle.
    fn slots(self) -> impl Iterator<Item = usize> {
        let [columns, rows] = self.size;
        (0..rows).flat_map(move |row| {
            (0..columns).map(move |column| (self.first + row * SLOTS_A_ROW + column) as usize)
        })
    }

    /// How many slots the rectangle has.
    fn area(self) -> u32 {
        self.size[0] * self.size[1]
    }
}

/// About how many slots a page of `size` columns and rows takes from other pages. A page leaves a gap up to the next
/// aligned place. Only small pages can fill that gap, so half of the gap counts.
pub(super) fn room_for(size: [u32; 2]) -> usize {
    let [columns, rows] = size;
    let with_gap = columns.next_power_of_two() * rows.next_power_of_two();
    (columns * rows + with_gap) as usize / 2
}

/// A page that has a place in the cache.
pub(crate) struct Resident<K, V> {
    pub key: K,
    pub place: Place,
    pub page: V,
}

/// How much harm it does to give a rectangle to a new page. The fields are compared in order, and less is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Disturbance {
    /// The rectangle's slots that this frame or the last has used. This frame may be about to use the last frame's.
    slots_in_use: u32,
    /// The latest frame that has used any slot of the rectangle.
    last_used: u64,
    /// The rectangle itself. Among equals, the earliest in the cache wins.
    place: Place,
}

/// The pages in the cache, by keys of type `K`. `V` is whatever the owner keeps about a page.
pub(crate) struct Atlas<K, V> {
    /// For each slot, the page whose first slot it is.
    residents: Vec<Option<Resident<K, V>>>,
    /// For each key, the first slot of its page.
    first_slots: HashMap<K, u32>,
    /// For each slot that is not free, the first slot of the page that covers it.
    owners: Vec<u32>,
    /// For each slot, the frame that last used it, or `FREE`.
    last_used: Vec<u64>,
    /// The number of the present frame.
    frame: u64,
    /// Pages that this frame uses, and that had to make way for a larger page. The owner empties this list.
    pub displaced: Vec<Resident<K, V>>,
}

impl<K: Copy + Eq + Hash, V> Atlas<K, V> {
    /// An empty cache of `layers` layers.
    pub fn new(layers: u32) -> Self {
        let slots = (layers * SLOTS_A_LAYER) as usize;
        Self {
            residents: (0..slots).map(|_| None).collect(),
            // With this much room, the map never has to grow.
            first_slots: HashMap::with_capacity(slots * 2 + 2),
            owners: vec![0; slots],
            last_used: vec![FREE; slots],
            frame: FIRST_FRAME,
            displaced: Vec::with_capacity(SLOTS_A_LAYER as usize * 2),
        }
    }

    /// How many slots the cache has.
    pub fn slots(&self) -> usize {
        self.owners.len()
    }

    /// Starts a new frame, in which no page is in use until it is touched or inserted.
    pub fn begin_frame(&mut self) {
        self.frame += 1;
    }

    pub fn get(&self, key: &K) -> Option<&Resident<K, V>> {
        self.residents[*self.first_slots.get(key)? as usize].as_ref()
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut Resident<K, V>> {
        self.residents[*self.first_slots.get(key)? as usize].as_mut()
    }

    pub fn residents_mut(&mut self) -> impl Iterator<Item = &mut Resident<K, V>> {
        self.residents.iter_mut().flatten()
    }

    pub fn evict_where(&mut self, is_useless: impl Fn(&Resident<K, V>) -> bool) {
        for first in 0..self.residents.len() {
            if self.residents[first].as_ref().is_some_and(&is_useless) {
                self.evict(first as u32);
            }
        }
    }

    pub fn remove(&mut self, key: &K) {
        if let Some(&first) = self.first_slots.get(key) {
            self.evict(first);
        }
    }

    /// Files a page under a new key, in place of any page that has that key.
    pub fn rename(&mut self, old: &K, new: K) {
        self.remove(&new);
        let Some(first) = self.first_slots.remove(old) else { return };
        self.first_slots.insert(new, first);
        if let Some(resident) = &mut self.residents[first as usize] {
            resident.key = new;
        }
    }

    /// Whether this frame has touched or inserted a page.
    pub fn is_in_use(&self, key: &K) -> bool {
        self.first_slots.get(key).is_some_and(|&first| self.last_used[first as usize] == self.frame)
    }

    /// Whether this frame or the last frame has touched or inserted a page.
    pub fn was_in_use(&self, key: &K) -> bool {
        self.first_slots.get(key).is_some_and(|&first| self.last_used[first as usize] + 1 >= self.frame)
    }

    /// How many slots this frame has not used yet.
    pub fn idle_slots(&self) -> usize {
        self.last_used.iter().filter(|&&frame| frame < self.frame).count()
    }

    /// Like `get_mut`, and marks the page as in use until the next frame begins.
    pub fn touch(&mut self, key: &K) -> Option<&mut Resident<K, V>> {
        let resident = self.residents[*self.first_slots.get(key)? as usize].as_mut()?;
        for slot in resident.place.slots() {
            self.last_used[slot] = self.frame;
        }
        Some(resident)
    }

    /// Adds a page of `size` columns and rows of slots, in place of any page with that key, and marks it as in use.
    /// Returns whether there was room. If there was none, nothing has changed.
    pub fn insert(&mut self, key: K, size: [u32; 2], page: V) -> bool {
        let old_place = self.get(&key).map(|resident| resident.place);
        let room = match old_place {
            Some(place) if place.size == size => Some(place),
            _ if size == [1, 1] => self.longest_idle_slot(),
            _ => self.least_disturbing_place(size),
        };
        let Some(place) = room else { return false };
        if let Some(old_place) = old_place {
            self.evict(old_place.first);
        }
        for slot in place.slots() {
            let last_used = self.last_used[slot];
            if last_used != FREE
                && let Some(evicted) = self.evict(self.owners[slot])
                && last_used == self.frame
            {
                self.displaced.push(evicted);
            }
            self.owners[slot] = place.first;
            self.last_used[slot] = self.frame;
        }
        self.first_slots.insert(key, place.first);
        self.residents[place.first as usize] = Some(Resident { key, place, page });
        true
    }

    /// Takes out the page whose first slot is `first`, and frees all its slots.
    fn evict(&mut self, first: u32) -> Option<Resident<K, V>> {
        let resident = self.residents[first as usize].take()?;
        self.first_slots.remove(&resident.key);
        for slot in resident.place.slots() {
            self.last_used[slot] = FREE;
        }
        Some(resident)
    }

    /// Room for a page of one slot. `None` if this frame uses every slot.
    fn longest_idle_slot(&self) -> Option<Place> {
        let oldest = self.last_used.iter().copied().min().filter(|&frame| frame < self.frame)?;
        let first = self.last_used.iter().position(|&frame| frame == oldest)? as u32;
        Some(Place { first, size: [1, 1] })
    }

    /// Room for a page of several slots. `None` if pages in use that are no smaller stand in the way everywhere.
    fn least_disturbing_place(&self, size: [u32; 2]) -> Option<Place> {
        // Aligned places leave fewer slivers, and never straddle two layers.
        let [column_step, row_step] = size.map(|side| side.next_power_of_two() as usize);
        let rows = (0..self.slots() as u32 / SLOTS_A_ROW).step_by(row_step);
        let places = rows.flat_map(|row| {
            let columns = (0..SLOTS_A_ROW).step_by(column_step);
            columns.map(move |column| Place { first: row * SLOTS_A_ROW + column, size })
        });
        let least = places.filter_map(|place| self.disturbance(place)).min()?;
        Some(least.place)
    }

    /// What it would cost to clear `place`. `None` if that would push out a page in use that is at least as large.
    fn disturbance(&self, place: Place) -> Option<Disturbance> {
        let mut slots_in_use = 0;
        let mut last_used = FREE;
        for slot in place.slots() {
            let frame = self.last_used[slot];
            if frame == self.frame {
                let owner = self.residents[self.owners[slot] as usize].as_ref()?;
                if owner.place.area() >= place.area() {
                    return None;
                }
            }
            slots_in_use += u32::from(frame + 1 >= self.frame);
            last_used = last_used.max(frame);
        }
        Some(Disturbance { slots_in_use, last_used, place })
    }
}
