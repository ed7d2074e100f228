//! Decides which of the requested pages a frame bakes, and gives them places in the atlas.

use super::page::{Damage, Key, Kind, Page};
use super::requests::Purpose;
use super::{Bake, Pages, Repair};
use crate::render::scheduler::{FrameBudget, Progress};
use crate::world::pages::atlas::Resident;
use crate::world::pages::projection::Projection;

/// Pages that no view needs in this frame leave this many slots of the cache to those that one may.
const SLOTS_IN_RESERVE: usize = 24;

impl Pages {
    /// Admits what the frame can afford of the requests since the last call, which were made for `purpose`. It is
    /// `Done` if each tile then has its own page, or has what the cache can hold.
    pub fn schedule(&mut self, purpose: Purpose, budget: &mut FrameBudget) -> Progress {
        // Some pages could not wait for the choice, and are admitted already.
        budget.spend(std::mem::take(&mut self.unpaid));
        self.choose_remedies(purpose, budget);
        let is_sharp = self.admit_chosen(purpose);
        self.admit_stand_ins();
        budget.spend(std::mem::take(&mut self.unpaid));
        self.forget_requests();
        let is_repaired = self.schedule_repairs(budget);

        // In order of layer, to switch targets seldom.
        self.unbaked.retain(|key| self.atlas.get(key).is_some());
        self.unbaked.sort_unstable_by_key(|key| self.atlas.get(key).map(|resident| resident.place));
        self.unbaked.dedup();
        if is_sharp && is_repaired { Progress::Done } else { Progress::Waiting }
    }

    /// Chooses the pages to bake for blurred tiles, and the tiles to shade at every pixel.
    fn choose_remedies(&mut self, purpose: Purpose, budget: &mut FrameBudget) {
        let allowance =
            if purpose == Purpose::Later { budget.allowance_for_later() } else { budget.allowance() };
        if !self.choice.choose(&allowance, budget.spent(), budget.pixels()) {
            budget.note_shortfall();
        }
        budget.spend(self.choice.shading_cost());
        for tile in self.choice.shaded_tiles() {
            let tile = &self.blurred[tile];
            self.shaded.insert(tile.own, tile.softness);
        }
    }

    /// Returns whether no tile is left to wait for its own page.
    fn admit_chosen(&mut self, purpose: Purpose) -> bool {
        let mut is_done = self.choice.serves_all();
        for page in 0..self.offers.len() {
            if !self.choice.bakes(page) {
                continue;
            }
            let bake = self.offers[page];
            if purpose == Purpose::Later && !self.has_spare_room(&bake.page) {
                return true;
            }
            is_done &= self.admit(bake);
        }
        is_done
    }

    /// Puts the floor under the blur of the tiles that the choice does nothing for.
    fn admit_stand_ins(&mut self) {
        for tile in 0..self.blurred.len() {
            if let Some(map) = self.blurred[tile].stand_in
                && !self.choice.helps(tile)
                && !self.atlas.is_in_use(&map.key)
            {
                self.admit(map);
            }
        }
    }

    fn forget_requests(&mut self) {
        self.choice.clear();
        self.offers.clear();
        self.blurred.clear();
        self.last_offers.fill(None);
    }

    /// Returns whether no damaged page is left to wait.
    fn schedule_repairs(&mut self, budget: &mut FrameBudget) -> bool {
        let mut repairs = std::mem::take(&mut self.repairs);
        repairs.sort_unstable_by_key(|repair| (repair.damage, repair.bake.key));
        repairs.dedup_by_key(|repair| repair.bake.key);
        repairs.retain(|repair| self.atlas.get(&repair.bake.key).is_some_and(|old| old.page.eye.is_some()));
        budget.begin_repairs(repairs.iter().map(|repair| repair.bake.page.projection.area()).sum());
        let mut is_done = true;
        for Repair { damage, bake } in repairs.drain(..) {
            let is_edited = matches!(damage, Damage::Edited { .. });
            is_done &= budget.pay_for_repair(bake.page.projection.area(), is_edited) && self.admit(bake);
        }
        self.unpaid = 0.0;
        self.repairs = repairs;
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
        self.unpaid += page.projection.area();
        while let Some(Resident { key, page, .. }) = self.atlas.displaced.pop() {
            if key.kind != Kind::Replaced {
                self.admit(Bake { key, page: Page::new(page.projection, page.bounds) });
            }
        }
        true
    }
}
