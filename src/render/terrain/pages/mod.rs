//! The page cache: finished, lit ground for the quadtree's tiles, kept from frame to frame.
//!
//! In each frame the views ask for pages (`requests.rs`), the cache admits as many as the frame's budget allows
//! (`schedule.rs`), and the admitted pages are baked. A tile whose page is still to come borrows part of an ancestor's
//! page. A page that arrives fades in over what its tile showed before.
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

/// A page that is still fading in can lie behind another page once it is this opaque.
const LEAST_OPACITY_BEHIND: f32 = 0.5;
/// No quadtree has more levels than this, since a tile's place is a 32-bit number.
const MOST_LEVELS: usize = 32;

/// A page that could be baked, with the key that it would have in the cache.
#[derive(Clone, Copy)]
struct Bake {
    key: Key,
    page: Page,
}

/// A tile whose own page is missing or stale.
#[derive(Clone, Copy)]
struct Waiting {
    /// The key of the tile's own page.
    own: Key,
    /// See `Coarseness::softness`.
    softness: f32,
    /// A coarse map that limits the tile's blur. If the tile gets nothing better, the map is baked whatever the budget.
    stand_in: Option<Bake>,
}

/// A replacement for a page that no longer shows the scene as it is.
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

/// The textures of a page cache.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::render) struct CacheLayout {
    /// The layers of the array texture.
    pub layers: u32,
    pub filter: Filter,
    /// See `QualityPreset::gloss_mipmap`. `None` for a cache with no gloss pages.
    pub gloss_mipmap: Option<u32>,
}

/// One camera's page cache, which all landscapes share.
pub(in crate::render) struct Pages {
    pub layout: CacheLayout,
    /// The array texture that holds all pages.
    pub(super) texture: Texture,
    /// A smaller array that is laid out as `texture` is. It holds the normals and the gloss of the pages that have any.
    pub(super) gloss: Option<Texture>,
    pub(super) previews: Previews,
    pub(super) direct: DirectShading,
    baker: Baker,
    atlas: Atlas<Key, Page>,
    /// The area in slots of the pages that have been admitted, and not yet charged to the frame's budget.
    unpaid: f32,
    /// Counts the calls of `begin_frame`.
    frame: u64,

    // The requests since the last call of `schedule`.
    choice: Choice,
    /// One for each page of `choice`.
    offers: Vec<Bake>,
    /// For each level of the quadtree, the index in `offers` of the last page that was offered for an ancestor.
    last_offers: [Option<usize>; MOST_LEVELS],
    /// One for each tile of `choice`.
    blurred: Vec<Waiting>,
    repairs: Vec<Repair>,

    /// Pages that have a place and no picture yet.
    unbaked: Vec<Key>,
    /// Pages that are not opaque yet.
    fading: Vec<Key>,
    /// The `Coarseness::softness` of each tile that this frame shades at every pixel, by the key of its own page.
    shaded: HashMap<Key, f32>,
    /// The pages that wait for `draw_previews`.
    outdated: Vec<Outdated>,
}

impl Pages {
    /// An empty cache.
    pub fn new(gpu: &Gpu, layout: CacheLayout) -> Result<Self, Error> {
        let CacheLayout { layers, filter, gloss_mipmap } = layout;
        let spec = TextureSpec {
            layers: Some(layers),
            levels: MIPMAPS,
            filter,
            ..TextureSpec::plain([LAYER_SIDE; 2])
        };
        let texture = Texture::new(gpu, spec)?;
        let gloss_spec =
            |level| TextureSpec { size: spec.level_size(level), levels: MIPMAPS - level, ..spec };
        let gloss = gloss_mipmap.map(|level| Texture::new(gpu, gloss_spec(level))).transpose()?;
        let atlas = Atlas::new(layers);
        let slots = atlas.slots();
        Ok(Self {
            baker: Baker::new(gpu, &texture, gloss.as_ref())?,
            previews: Previews::new(gpu, slots)?,
            direct: DirectShading::new(gpu)?,
            layout,
            texture,
            gloss,
            atlas,
            unpaid: 0.0,
            frame: 0,
            choice: Choice::with_capacity(slots),
            offers: Vec::with_capacity(slots * 2),
            last_offers: [None; MOST_LEVELS],
            blurred: Vec::with_capacity(slots),
            repairs: Vec::with_capacity(slots),
            unbaked: Vec::with_capacity(slots * 2),
            fading: Vec::with_capacity(slots),
            shaded: HashMap::with_capacity(slots),
            outdated: Vec::new(),
        })
    }

    /// How many slots the cache has.
    pub fn capacity(&self) -> usize {
        self.atlas.slots()
    }

    /// Moves the fades on by a frame. A page that has faded in no longer needs the page that it replaced.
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
        // The candidates go from the best to the worst: the tile's own pages, and then those of each ancestor.
        let levels = wanted.tile.level..=shading.ground.lattice.root_level;
        let tiles = levels.map(|level| wanted.tile.ancestor(level));
        let keys = tiles.flat_map(|tile| wanted.kind.and_fallback().map(|kind| Key { tile, kind, ..wanted }));
        let mut candidates = keys.filter_map(serving);
        let front = candidates.next()?;
        if front.page.opacity == 1.0 || front.page.is_outdated(shading) {
            return Some(Shown { front, behind: None });
        }
        let replaced = serving(Key { kind: Kind::Replaced, ..front.key });
        let behind = replaced.or_else(|| candidates.find(|found| found.page.opacity >= LEAST_OPACITY_BEHIND));
        // A change to the scene has to show at once, so no page fades in over a damaged page.
        let behind = behind.filter(|found| found.page.damage(shading).is_none());
        Some(Shown { front, behind })
    }

    /// Lets the driver finish compiling what draws into pages and previews.
    pub(super) fn warm_up(&mut self, gpu: &Gpu, shading: &Shading) {
        self.previews.warm_up(gpu, shading);
        self.baker.warm_up(gpu, shading);
    }

    /// Bakes the admitted pages of the landscape that `shading` belongs to, as seen from the local point `eye`.
    pub(super) fn bake(&mut self, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>) {
        loop {
            let mut jobs = ArrayVec::<Job, BATCH>::new();
            let mut keys = ArrayVec::<Key, BATCH>::new();
            for key in self.unbaked.extract_if(.., |key| key.landscape == shading.landscape) {
                let Some(Resident { place, page, .. }) = self.atlas.touch(&key) else { continue };
                page.eye = Some(*eye);
                page.revision = shading.revision;
                page.is_glossy = self.gloss.is_some() && shading.may_be_glossy(key.tile, &page.bounds);
                jobs.push(Job {
                    place: *place,
                    tile: key.tile,
                    projection: page.projection,
                    is_glossy: page.is_glossy,
                    has_rocks: false.into(),
                });
                keys.push(key);
                if jobs.is_full() {
                    break;
                }
            }
            if jobs.is_empty() {
                return;
            }
            self.baker.bake(gpu, shading, eye, &jobs);
            for (key, job) in keys.iter().zip(&jobs) {
                if let Some(Resident { page, .. }) = self.atlas.touch(key) {
                    page.has_rocks = job.has_rocks.get();
                }
            }
        }
    }
}
