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
    /// Marks the pages that edits have touched. Drops the side pages whose ground has moved out of their projection.
    pub(in crate::render::terrain) fn follow_edits(&mut self, shading: &Shading, edits: &Edits) {
        let landscape = shading.landscape;
        for Resident { key, page, .. } in self.atlas.residents_mut() {
            if key.landscape != landscape {
                continue;
            }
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

    /// Notes that a view shows a page, and returns whether the page is outdated. The next `draw_previews` then brings
    /// the page's previews up to `shading`.
    pub(in crate::render::terrain) fn preview(&mut self, key: &Key, shading: &Shading) -> bool {
        let Some(Resident { place, page, .. }) = self.atlas.get_mut(key) else { return false };
        let Some(eye) = page.eye else { return false };
        if !page.is_outdated(shading) {
            return false;
        }
        if page.previewed != Some(shading.revision) {
            self.outdated.push(Outdated {
                number: place.number(),
                tile: key.tile,
                bounds: page.bounds,
                eye,
                is_new: page.previewed.is_none(),
            });
            page.previewed = Some(shading.revision);
        }
        true
    }

    /// Draws the previews that `preview` has asked for. `previous` is the shading from before the last change.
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

    /// Drops a landscape's outdated pages. With `keep_previewed`, only those go that were never previewed: the material
    /// that baked them is gone, so they can get no previews any more.
    pub(in crate::render::terrain) fn drop_outdated(&mut self, shading: &Shading, keep_previewed: bool) {
        self.atlas.evict_where(|Resident { key, page, .. }| {
            let is_kept = keep_previewed && page.previewed.is_some();
            key.landscape == shading.landscape && page.is_outdated(shading) && !is_kept
        });
    }

    /// Drops all pages of one landscape.
    pub fn drop_landscape(&mut self, landscape: usize) {
        self.atlas.evict_where(|resident| resident.key.landscape == landscape);
    }
}
