//! The page cache: finished, lit ground for the quadtree's tiles, kept from frame to frame.
//!
//! In each frame the views make their `requests`, the `schedule` admits what the frame's budget allows, and those pages are
//! baked. A tile whose page is still to come borrows part of an ancestor's, and a page that arrives fades in over it.
//!
//! Like the procedural virtual texture in Chen, "Adaptive Virtual Texture Rendering in Far Cry 4" (2015), but pages
//! are lit, and belong to the quadtree's tiles.

mod changes;
mod page;
mod requests;
mod schedule;

use arrayvec::ArrayVec;
use foldhash::{HashMap, HashMapExt};
use nalgebra::Point3;

use super::baker::{Baker, Job};
use super::direct::DirectShading;
use super::patches::BATCH;
use super::previews::{Outdated, Previews};
use super::shading::Shading;
use crate::Error;
use crate::gl::{Filter, Gpu, Texture, TextureSpec};
use crate::world::geometry::frustum::Aabb;
use crate::world::pages::atlas::{Atlas, Resident};
use crate::world::pages::choice::Choice;
use crate::world::pages::projection::PageView;
use crate::world::pages::{LAYER_SIDE, MIPMAPS};
use page::Damage;
pub(super) use page::{Key, Kind, Page};
pub(in crate::render) use requests::Purpose;
pub(super) use requests::{Demand, Survey};

/// A page that is fading in itself can lie behind another once it is this opaque.
const LEAST_OPACITY_BEHIND: f32 = 0.5;

/// A page that is wanted under a key.
#[derive(Clone, Copy)]
struct Bake {
    key: Key,
    page: Page,
}

/// A tile whose own page is missing or stale.
#[derive(Clone, Copy)]
struct Waiting {
    own: Key,
    /// See `Coarseness::softness`.
    softness: f32,
    /// The floor under its blur: if it gets nothing better, this is baked whatever the budget.
    stand_in: Option<Bake>,
}

/// A new page for one that no longer shows the scene as it is.
struct Repair {
    damage: Damage,
    bake: Bake,
}

/// What a tile is drawn with.
pub(super) struct Shown<'a> {
    pub front: &'a Resident<Key, Page>,
    /// What shows through `front` while that fades in.
    pub behind: Option<&'a Resident<Key, Page>>,
}

pub(in crate::render) struct Pages {
    pub(super) texture: Texture,
    pub(super) previews: Previews,
    pub(super) direct: DirectShading,
    baker: Baker,
    atlas: Atlas<Key, Page>,
    /// The area of the pages that have been admitted, and not yet charged to the frame's budget.
    unpaid: f32,
    frame: u64,

    choice: Choice,
    /// For each of the choice's pages.
    offers: Vec<Bake>,
    /// For each level of the quadtree, the last ancestor among the offers.
    last_offers: [Option<usize>; 32],
    /// For each of the choice's tiles.
    blurred: Vec<Waiting>,
    repairs: Vec<Repair>,

    /// Pages that have a place and no picture yet.
    unbaked: Vec<Key>,
    /// Pages that are not opaque yet.
    fading: Vec<Key>,
    /// The `Coarseness::softness` of each tile that this frame shades at every pixel, by the key of its own page.
    shaded: HashMap<Key, f32>,
    outdated: Vec<Outdated>,
}

impl Pages {
    /// `layers` counts those of the texture array.
    pub fn new(gpu: &Gpu, layers: u32, filter: Filter) -> Result<Self, Error> {
        let spec = TextureSpec {
            layers: Some(layers),
            levels: MIPMAPS,
            filter,
            ..TextureSpec::plain([LAYER_SIDE; 2])
        };
        let texture = Texture::new(gpu, spec)?;
        let atlas = Atlas::new(layers);
        let slots = atlas.slots();
        Ok(Self {
            baker: Baker::new(gpu, &texture)?,
            previews: Previews::new(gpu, slots)?,
            direct: DirectShading::new(gpu)?,
            texture,
            atlas,
            unpaid: 0.0,
            frame: 0,
            choice: Choice::with_capacity(slots),
            offers: Vec::with_capacity(slots * 2),
            last_offers: [None; 32],
            blurred: Vec::with_capacity(slots),
            repairs: Vec::with_capacity(slots),
            unbaked: Vec::with_capacity(slots * 2),
            fading: Vec::with_capacity(slots),
            shaded: HashMap::with_capacity(slots),
            outdated: Vec::new(),
        })
    }

    /// Whether it is what `new` makes of these arguments.
    pub fn has_layout(&self, layers: u32, filter: Filter) -> bool {
        self.texture.spec.layers == Some(layers) && self.texture.spec.filter == filter
    }

    /// In slots.
    pub fn capacity(&self) -> usize {
        self.atlas.slots()
    }

    pub fn begin_frame(&mut self) {
        self.atlas.begin_frame();
        self.frame += 1;
        self.shaded.clear();
        self.fading.retain(|key| {
            let is_fading = self.atlas.get_mut(key).is_some_and(|Resident { page, .. }| {
                page.opacity = (page.opacity + page.fade_rate).min(1.0);
                page.opacity < 1.0
            });
            if !is_fading {
                self.atlas.remove(&Key { kind: Kind::Replaced, ..*key });
            }
            is_fading
        });
    }

    /// Whether any page will look different in the next frame for fading in.
    pub fn is_fading(&self) -> bool {
        self.fading.iter().filter_map(|key| self.atlas.get(key)).any(|resident| resident.page.opacity < 1.0)
    }

    /// Whether this frame evaluates the material, in pages or at pixels.
    pub(super) fn has_work(&self) -> bool {
        !self.unbaked.is_empty() || !self.shaded.is_empty()
    }

    /// The `Coarseness::softness` of the tile whose own page has this key, if this frame shades it at every pixel.
    pub(super) fn softness_if_shaded(&self, own: &Key) -> Option<f32> {
        self.shaded.get(own).copied()
    }

    /// The best pages that there are for the tile in `bounds`, whose own page has the key `wanted`.
    pub(super) fn shown(
        &self,
        shading: &Shading,
        wanted: Key,
        bounds: &Aabb,
        view: &PageView,
    ) -> Option<Shown<'_>> {
        let serving =
            |key: Key| self.atlas.get(&key).filter(|found| found.page.projection.serves(bounds, view));
        let tiles =
            (wanted.tile.level..=shading.ground.lattice.root_level).map(|level| wanted.tile.ancestor(level));
        let keys = tiles.flat_map(|tile| wanted.kind.or_the_other().map(|kind| Key { tile, kind, ..wanted }));
        let mut residents = keys.filter_map(serving);
        let front = residents.next()?;
        if front.page.opacity == 1.0 || front.page.is_outdated(shading) {
            return Some(Shown { front, behind: None });
        }
        let replaced = serving(Key { kind: Kind::Replaced, ..front.key });
        let behind = replaced.or_else(|| residents.find(|found| found.page.opacity >= LEAST_OPACITY_BEHIND));
        // A change to the scene shows at once.
        Some(Shown { front, behind: behind.filter(|found| found.page.damage(shading).is_none()) })
    }

    /// Lets the driver finish compiling what draws into pages and previews.
    pub(super) fn warm_up(&mut self, gpu: &Gpu, shading: &Shading) {
        self.previews.warm_up(gpu, shading);
        self.baker.warm_up(gpu, shading);
    }

    /// Bakes the admitted pages of one material, as seen from the local point `eye`.
    pub(super) fn bake(&mut self, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>) {
        loop {
            let keys = self.unbaked.extract_if(.., |key| key.landscape == shading.landscape);
            let jobs = keys.filter_map(|key| {
                let Resident { place, page, .. } = self.atlas.touch(&key)?;
                page.eye = Some(*eye);
                page.revision = shading.revision;
                Some(Job { place: *place, tile: key.tile, projection: page.projection })
            });
            let jobs: ArrayVec<_, BATCH> = jobs.take(BATCH).collect();
            if jobs.is_empty() {
                return;
            }
            self.baker.bake(gpu, shading, eye, &jobs);
        }
    }
}
