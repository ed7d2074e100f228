//! Finds room for pages among the slots of the cache. What has been idle longest gives way.

use std::hash::Hash;

use foldhash::{HashMap, HashMapExt};

use super::{SLOT_SIDE, SLOTS_A_ROW};

const SLOTS_A_LAYER: u32 = SLOTS_A_ROW * SLOTS_A_ROW;

/// A rectangle of slots within one array layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    first: u32,
    size: [u32; 2],
}

impl Place {
    /// The x, y and layer of its first texel.
    pub fn corner(self) -> [u32; 3] {
        let row = self.first / SLOTS_A_ROW;
        [self.first % SLOTS_A_ROW * SLOT_SIDE, row % SLOTS_A_ROW * SLOT_SIDE, row / SLOTS_A_ROW]
    }

    /// That of its first slot, which no other page has.
    pub fn number(self) -> u32 {
        self.first
    }

    fn slots(self) -> impl Iterator<Item = usize> {
        let (Self { first, size: [columns, rows] }, step) = (self, SLOTS_A_ROW);
        (0..rows).flat_map(move |row| (0..columns).map(move |column| (first + row * step + column) as usize))
    }

    fn area(self) -> u32 {
        self.size[0] * self.size[1]
    }
}

/// About how many slots a page of so many columns and rows takes from others: it leaves a gap to the next
/// aligned place, which only small pages can fill.
pub(super) fn room_for(size: [u32; 2]) -> usize {
    (size[0] * size[1] + size[0].next_power_of_two() * size[1].next_power_of_two()) as usize / 2
}

pub(crate) struct Resident<K, V> {
    pub key: K,
    pub place: Place,
    pub page: V,
}

pub(crate) struct Atlas<K, V> {
    /// Each at its first slot.
    residents: Vec<Option<Resident<K, V>>>,
    first_slots: HashMap<K, u32>,
    /// For each slot: the first slot of its page, and the frame that last used it, or 0 where it is free.
    owners: Vec<u32>,
    last_used: Vec<u64>,
    frame: u64,
    /// Pages that this frame uses, and that had to make way for a larger one.
    pub displaced: Vec<Resident<K, V>>,
}

impl<K: Copy + Eq + Hash, V> Atlas<K, V> {
    pub fn new(layers: u32) -> Self {
        let slots = (layers * SLOTS_A_LAYER) as usize;
        Self {
            residents: (0..slots).map(|_| None).collect(),
            // With this much room, the map never has to grow.
            first_slots: HashMap::with_capacity(slots * 2 + 2),
            owners: vec![0; slots],
            last_used: vec![0; slots],
            frame: 2,
            displaced: Vec::with_capacity(SLOTS_A_LAYER as usize * 2),
        }
    }

    pub fn slots(&self) -> usize {
        self.owners.len()
    }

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

    /// Whether this frame or the last one has.
    pub fn was_in_use(&self, key: &K) -> bool {
        self.first_slots.get(key).is_some_and(|&first| self.last_used[first as usize] + 1 >= self.frame)
    }

    /// The slots that this frame has not used yet.
    pub fn idle_slots(&self) -> usize {
        self.last_used.iter().filter(|&&frame| frame < self.frame).count()
    }

    /// Like `get`, and keeps the page until the next frame begins.
    pub fn touch(&mut self, key: &K) -> Option<&mut Resident<K, V>> {
        let resident = self.residents[*self.first_slots.get(key)? as usize].as_mut()?;
        resident.place.slots().for_each(|slot| self.last_used[slot] = self.frame);
        Some(resident)
    }

    /// Replaces any page of that key. Returns whether there was room for so many columns and rows of slots.
    pub fn insert(&mut self, key: K, size: [u32; 2], page: V) -> bool {
        let old = self.get(&key).map(|resident| resident.place);
        let Some(place) = old.filter(|place| place.size == size).or_else(|| self.find_room(size)) else {
            return false;
        };
        old.and_then(|place| self.evict(place.first));
        for slot in place.slots() {
            match self.last_used[slot] {
                0 => {}
                frame => {
                    let evicted = self.evict(self.owners[slot]);
                    self.displaced.extend(evicted.filter(|_| frame == self.frame));
                }
            }
            (self.owners[slot], self.last_used[slot]) = (place.first, self.frame);
        }
        self.first_slots.insert(key, place.first);
        self.residents[place.first as usize] = Some(Resident { key, place, page });
        true
    }

    fn evict(&mut self, first: u32) -> Option<Resident<K, V>> {
        let resident = self.residents[first as usize].take()?;
        self.first_slots.remove(&resident.key);
        resident.place.slots().for_each(|slot| self.last_used[slot] = 0);
        Some(resident)
    }

    /// Small pages in use lie everywhere, so a large one may push them aside. They fit elsewhere more easily.
    fn find_room(&self, size: [u32; 2]) -> Option<Place> {
        if size == [1, 1] {
            let oldest = self.last_used.iter().copied().min().filter(|&frame| frame < self.frame)?;
            return Some(Place {
                first: self.last_used.iter().position(|&frame| frame == oldest)? as u32,
                size,
            });
        }
        let cost = |place: Place| {
            let (mut in_use, mut newest) = (0, 0);
            for slot in place.slots() {
                let frame = self.last_used[slot];
                if frame == self.frame
                    && self.residents[self.owners[slot] as usize].as_ref()?.place.area() >= place.area()
                {
                    return None;
                }
                // What the last frame used, this one may be about to.
                (in_use, newest) = (in_use + u32::from(frame + 1 >= self.frame), newest.max(frame));
            }
            Some((in_use, newest, place))
        };
        // Aligned places leave fewer slivers.
        let [across, down] = size.map(|side| side.next_power_of_two() as usize);
        let rows = (0..self.slots() as u32 / SLOTS_A_ROW).step_by(down);
        let firsts =
            rows.flat_map(|row| (0..SLOTS_A_ROW).step_by(across).map(move |at| row * SLOTS_A_ROW + at));
        firsts.filter_map(|first| cost(Place { first, size })).min().map(|(.., place)| place)
    }
}
