//! Decides which of the requested pages a frame bakes, and gives them places in the atlas.

use super::page::{Damage, Key, Kind, Page};
use super::requests::Purpose;
use super::{Bake, Pages, Repair};
use crate::world::pages::atlas::Resident;
use crate::world::pages::choice::Allowance;
use crate::world::pages::projection::Projection;

/// Pages that no view needs in this frame leave this many slots of the cache to those that one may.
const SLOTS_IN_RESERVE: usize = 24;

/// What became of the requests of some views.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::render) enum Progress {
    /// Each tile has its own page, or has what the cache can hold.
    Done,
    Waiting,
}

impl Pages {
    /// Admits what the frame can afford of the requests since the last call, which were made for `purpose`.
    pub fn schedule(&mut self, purpose: Purpose) -> Progress {
        let is_sharp = self.schedule_blurred(purpose);
        let is_repaired = self.schedule_repairs();
        // In order of layer, to switch targets seldom.
        self.unbaked.retain(|key| self.atlas.get(key).is_some());
        self.unbaked.sort_unstable_by_key(|key| self.atlas.get(key).map(|resident| resident.place));
        self.unbaked.dedup();
        if is_sharp && is_repaired { Progress::Done } else { Progress::Waiting }
    }

    /// Returns whether no tile is left to wait for its own page.
    fn schedule_blurred(&mut self, purpose: Purpose) -> bool {
        let budget = &self.budget;
        let allowance = match purpose {
            Purpose::Picture | Purpose::Water => budget.allowance,
            // Whatever the picture leaves over, and something in any case.
            Purpose::Later => {
                let all = budget.for_later.max(budget.spent.next_up());
                Allowance { least: all, usual: all, most: all, ..budget.allowance }
            }
        };
        let is_enough = self.choice.choose(&allowance, budget.spent, budget.pixels);
        self.budget.fell_short |= !is_enough;
        self.budget.spent += self.choice.shading_cost();
        let shaded = self.choice.shaded_tiles().map(|tile| self.blurred[tile]);
        self.shaded.extend(shaded.map(|tile| (tile.own, tile.softness)));

        let mut is_done = self.choice.serves_all();
        for page in 0..self.offers.len() {
            let bake = self.offers[page];
            if !self.choice.bakes(page) {
                continue;
            }
            if purpose == Purpose::Later && !self.has_spare_room(&bake.page) {
                is_done = true;
                break;
            }
            is_done &= self.admit(bake);
        }
        for tile in 0..self.blurred.len() {
            let stand_in = self.blurred[tile].stand_in.filter(|_| !self.choice.helps(tile));
            if let Some(map) = stand_in.filter(|map| !self.atlas.is_in_use(&map.key)) {
                self.admit(map);
            }
        }
        self.choice.clear();
        self.offers.clear();
        self.blurred.clear();
        self.last_offers.fill(None);
        is_done
    }

    /// Returns whether no damaged page is left to wait.
    fn schedule_repairs(&mut self) -> bool {
        let mut repairs = std::mem::take(&mut self.repairs);
        repairs.sort_unstable_by_key(|repair| (repair.damage, repair.bake.key));
        repairs.dedup_by_key(|repair| repair.bake.key);
        repairs.retain(|repair| self.atlas.get(&repair.bake.key).is_some_and(|old| old.page.eye.is_some()));
        let mut owed =
            self.budget.owed(repairs.iter().map(|repair| repair.bake.page.projection.area()).sum());
        let mut is_done = true;
        for Repair { damage, bake } in repairs.drain(..) {
            let is_edited = matches!(damage, Damage::Edited { .. });
            let is_paid = is_edited && self.budget.for_edits > 0.0;
            let is_owed = owed > 0.0 && (!is_edited || self.budget.has_changed);
            if !is_paid && !is_owed {
                is_done = false;
                continue;
            }
            let spent = self.budget.spent;
            is_done &= self.admit(bake);
            let area = bake.page.projection.area();
            if is_paid {
                self.budget.for_edits -= area;
            } else {
                owed -= area;
                self.budget.spent = spent;
            }
        }
        self.repairs = repairs;
        self.budget.baked_early = (-owed).max(0.0);
        is_done
    }

    fn has_spare_room(&self, page: &Page) -> bool {
        let [columns, rows] = page.projection.slots();
        self.atlas.idle_slots() >= (columns * rows) as usize + SLOTS_IN_RESERVE
    }

    /// Gives a page a place, and returns whether there was one. A side page with no room makes do with a map.
    pub(super) fn admit(&mut self, Bake { key, page }: Bake) -> bool {
        let old = self.atlas.get(&key).map(|resident| &resident.page);
        if old.is_some_and(|old| old.eye.is_none() && old.projection == page.projection) {
            return true;
        }
        let replaced = Key { kind: Kind::Replaced, ..key };
        let keeps_old =
            page.opacity < 1.0 && old.is_some_and(|old| old.eye.is_some()) && self.has_spare_room(&page);
        if keeps_old {
            self.atlas.rename(&key, replaced);
        }
        let slots = page.projection.slots();
        let mut is_placed = self.atlas.insert(key, slots, page);
        if keeps_old && !is_placed {
            self.atlas.rename(&replaced, key);
            is_placed = self.atlas.insert(key, slots, page);
        }
        if !is_placed {
            let map = Bake {
                key: Key { kind: Kind::Map, ..key },
                page: Page::new(Projection::from_above(&page.bounds), page.bounds),
            };
            return key.kind == Kind::Side && (self.atlas.touch(&map.key).is_some() || self.admit(map));
        }
        self.unbaked.push(key);
        self.fading.extend((page.opacity < 1.0 && !self.fading.contains(&key)).then_some(key));
        self.budget.spent += page.projection.area();
        while let Some(Resident { key, page, .. }) = self.atlas.displaced.pop() {
            if key.kind != Kind::Replaced {
                self.admit(Bake { key, page: Page::new(page.projection, page.bounds) });
            }
        }
        true
    }
}
