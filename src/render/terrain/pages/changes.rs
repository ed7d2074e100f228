//! What edits and new materials do to the pages.
//!
//! Pages are known by the pattern of the material that baked them, and are dropped with it. A page of an earlier
//! revision of the same pattern still serves, through its previews, until its turn comes.

use super::Pages;
use super::page::{Damage, Key};
use crate::gl::Gpu;
use crate::render::terrain::edits::{Invalidation, SeenEdits};
use crate::render::terrain::previews::Outdated;
use crate::render::terrain::shading::Shading;
use crate::world::pages::atlas::Resident;

impl Pages {
    /// Marks the pages that edits have touched, and drops the side pages that their ground has left.
    pub(in crate::render::terrain) fn follow_edits(&mut self, shading: &Shading) {
        let pattern = *shading.pattern;
        let Some(seen) = self.seen_edits.iter_mut().find(|seen| seen.pattern == pattern) else {
            self.seen_edits
                .retain(|seen| self.atlas.residents_mut().any(|it| it.key.pattern == seen.pattern));
            return self.seen_edits.push(SeenEdits::new(shading));
        };
        let Some(edits) = seen.catch_up(shading) else { return };
        self.budget.has_changed = true;
        for Resident { key, page, .. } in self.atlas.residents_mut().filter(|it| it.key.pattern == pattern) {
            // An outdated page gets its new shade with the rest of its change.
            let damage = edits
                .invalidation(shading, key.tile)
                .filter(|&it| it == Invalidation::Ground || !page.is_outdated(shading))
                .map(|invalidation| Damage::Edited { invalidation, since: self.frame });
            page.edited = page.edited.into_iter().chain(damage).min();
        }
        self.atlas.evict_where(|Resident { key, page, .. }| {
            key.pattern == pattern
                && page.edited.is_some()
                && !page.projection.survives(&page.bounds, &key.tile.bounds(&shading.ground))
        });
    }

    /// Notes that a material has a new revision, whose pages are owed within a time.
    pub(in crate::render::terrain) fn note_new_revision(&mut self) {
        self.budget.has_changed = true;
    }

    /// Notes that a view shows this page, so that `draw_previews` brings it up to date if it is not. Returns
    /// whether it is outdated.
    pub(in crate::render::terrain) fn preview(&mut self, key: &Key, shading: &Shading) -> bool {
        let Some(Resident { place, page, .. }) = self.atlas.get_mut(key) else { return false };
        let Some(eye) = page.eye.filter(|_| page.is_outdated(shading)) else { return false };
        let previewed = page.previewed.replace(*shading.revision);
        if previewed != page.previewed {
            self.outdated.push(Outdated {
                number: place.number(),
                tile: key.tile,
                bounds: page.bounds,
                eye,
                is_new: previewed.is_none(),
            });
        }
        true
    }

    pub(in crate::render::terrain) fn draw_previews(
        &mut self,
        gpu: &Gpu,
        previous: Option<&Shading>,
        newest: &Shading,
    ) {
        if !self.outdated.is_empty() {
            self.previews.draw(gpu, &self.outdated, previous, newest);
            self.outdated.clear();
        }
    }

    /// Drops the outdated pages that were never previewed, since the material that baked them is gone; and the
    /// others too, unless any is `in_use`.
    pub(in crate::render::terrain) fn drop_outdated(&mut self, shading: &Shading, in_use: bool) {
        self.atlas.evict_where(|Resident { key, page, .. }| {
            key.pattern == *shading.pattern
                && page.is_outdated(shading)
                && !(in_use && page.previewed.is_some())
        });
    }

    pub(in crate::render::terrain) fn drop_pattern(&mut self, shading: &Shading) {
        self.atlas.evict_where(|resident| resident.key.pattern == *shading.pattern);
    }
}
