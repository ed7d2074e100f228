//! Decides which of the requested pages a frame bakes, and gives them places in the atlas.

use super::page::{Damage, Key, Kind, Page};
use super::requests::Purpose;
use super::{Bake, Pages, Repair};
use crate::render::scheduler::{FrameBudget, Progress};
use crate::world::geometry::frustum::Aabb;
use crate::world::pages::atlas::Resident;
use crate::world::pages::projection::Projection;

/// Pages that a frame can do without, such as those for later, leave this many slots for pages that a view may need.
const SLOTS_IN_RESERVE: usize = 24;

impl Pages {
    /// Admits what the frame can afford of the requests since the last call, which were made for `purpose`. The result
    /// is `Done` if each tile then has its own page, or has what the cache can hold.
    pub fn schedule(&mut self, purpose: Purpose, budget: &mut FrameBudget) -> Progress {
        // Some pages could not wait for the choice, and are admitted already.
        budget.spend(std::mem::take(&mut self.unpaid));
        self.choose_remedies(purpose, budget);
        let is_sharp = self.admit_chosen(purpose);
        self.admit_stand_ins();
        budget.spend(std::mem::take(&mut self.unpaid));
        self.forget_requests();
        let is_repaired = self.schedule_repairs(budget);

        // Pages are baked in the order of their layers, to switch targets seldom.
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

    /// Admits the pages that the choice has picked. Returns whether no tile is left to wait for its own page.
    fn admit_chosen(&mut self, purpose: Purpose) -> bool {
        let mut is_done = self.choice.serves_all();
        for page in 0..self.offers.len() {
            if !self.choice.bakes(page) {
                continue;
            }
            let bake = self.offers[page];
            if purpose == Purpose::Later && !self.has_spare_room(&bake.page) {
                // The cache holds no more pages for later, so there is nothing to wait for.
                return true;
            }
            is_done &= self.admit(bake);
        }
        is_done
    }

    /// Admits the stand-ins of the tiles that the choice does nothing for, which limits the blur of those tiles.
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

    /// Admits the repairs that the budget pays for, the most urgent first. Returns whether no damaged page is left to
    /// wait.
    fn schedule_repairs(&mut self, budget: &mut FrameBudget) -> bool {
        let mut repairs = std::mem::take(&mut self.repairs);
        repairs.sort_unstable_by_key(|repair| (repair.damage, repair.bake.key));
        repairs.dedup_by_key(|repair| repair.bake.key);
        // A page needs no repair if it has been dropped meanwhile, or is about to be baked anyway.
        repairs.retain(|repair| self.atlas.get(&repair.bake.key).is_some_and(|old| old.page.eye.is_some()));
        budget.begin_repairs(repairs.iter().map(|repair| repair.bake.page.projection.area()).sum());
        let mut is_done = true;
        for Repair { damage, bake } in repairs.drain(..) {
            let is_edited = matches!(damage, Damage::Edited { .. });
            is_done &= budget.pay_for_repair(bake.page.projection.area(), is_edited) && self.admit(bake);
        }
        // `pay_for_repair` has charged for these pages already.
        self.unpaid = 0.0;
        self.repairs = repairs;
        is_done
    }

    /// Whether the slots that this frame has not used would hold a page, and `SLOTS_IN_RESERVE` too.
    fn has_spare_room(&self, page: &Page) -> bool {
        let [columns, rows] = page.projection.slots();
        self.atlas.idle_slots() >= (columns * rows) as usize + SLOTS_IN_RESERVE
    }

    /// Gives a page a place in the atlas, to be baked in this frame. Returns whether there was room. A side page with
    /// no room makes do with a map.
    pub(super) fn admit(&mut self, Bake { key, page }: Bake) -> bool {
        let old = self.atlas.get(&key).map(|resident| &resident.page);
        let is_admitted_already =
            old.is_some_and(|old| old.eye.is_none() && old.projection == page.projection);
        if is_admitted_already {
            return true;
        }
        // Where there is room, the old page stays under another key, for the new page to fade in over.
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
            return key.kind == Kind::Side && self.admit_map_instead(key, page.bounds);
        }
        self.unbaked.push(key);
        if page.opacity < 1.0 && !self.fading.contains(&key) {
            self.fading.push(key);
        }
        self.unpaid += page.projection.area();
        self.admit_displaced();
        true
    }

    /// Makes sure that a tile with no room for its side page has a map. Returns whether there was room for the map.
    fn admit_map_instead(&mut self, side_page: Key, bounds: Aabb) -> bool {
        let key = Key { kind: Kind::Map, ..side_page };
        if self.atlas.touch(&key).is_some() {
            return true;
        }
        self.admit(Bake { key, page: Page::new(Projection::from_above(&bounds), bounds) })
    }

    /// Finds new places for the pages in use that a larger page has pushed out. They have to be baked again there.
    fn admit_displaced(&mut self) {
        while let Some(Resident { key, page, .. }) = self.atlas.displaced.pop() {
            if key.kind != Kind::Replaced {
                self.admit(Bake { key, page: Page::new(page.projection, page.bounds) });
            }
        }
    }
}
