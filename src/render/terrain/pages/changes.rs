//! What edits and new materials do to the pages.
//!
//! A new pattern drops a landscape's pages. After any other change a page still serves, through its previews, until its
//! turn comes to be baked again.

use super::Pages;
use super::page::{Damage, Key};
use crate::gl::Gpu;
use crate::render::terrain::edits::{Edits, Invalidation};
use crate::render::terrain::previews::Outdated;
use crate::render::terrain::shading::Shading;
use crate::world::pages::atlas::Resident;

impl Pages {
    /// Marks the pages that edits have touched, and drops the side pages that their ground has left.
    pub(in crate::render::terrain) fn follow_edits(&mut self, shading: &Shading, edits: &Edits) {
        let landscape = shading.landscape;
        for Resident { key, page, .. } in
            self.atlas.residents_mut().filter(|it| it.key.landscape == landscape)
        {
            let Some(invalidation) = edits.invalidation(&shading.ground, key.tile) else { continue };
            // An outdated page gets its new shade with the rest of its change.
            if invalidation == Invalidation::Ground || !page.is_outdated(shading) {
                let damage = Damage::Edited { invalidation, since: self.frame };
                page.edited = Some(page.edited.map_or(damage, |earlier| earlier.min(damage)));
            }
        }
        self.atlas.evict_where(|Resident { key, page, .. }| {
            key.landscape == landscape
                && page.edited.is_some()
                && !page.projection.survives(&page.bounds, &key.tile.bounds(&shading.ground))
        });
    }

    /// Notes that a view shows this page, so that `draw_previews` brings it up to date if it is not. Returns
    /// whether it is outdated.
    pub(in crate::render::terrain) fn preview(&mut self, key: &Key, shading: &Shading) -> bool {
        let Some(Resident { place, page, .. }) = self.atlas.get_mut(key) else { return false };
        let Some(eye) = page.eye.filter(|_| page.is_outdated(shading)) else { return false };
        let previewed = page.previewed.replace(shading.revision);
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
            key.landscape == shading.landscape
                && page.is_outdated(shading)
                && !(in_use && page.previewed.is_some())
        });
    }

    pub fn drop_landscape(&mut self, landscape: usize) {
        self.atlas.evict_where(|resident| resident.key.landscape == landscape);
    }
}
