//! The page cache: finished, lit ground for the quadtree's tiles, kept from frame to frame.
//!
//! A tile whose page is still to be filled borrows part of an ancestor's. Pages are known by the
//! material that filled them, so an edit needs no clearing: the old ones just fall out of use.
//! Where the material fades by distance, a page is filled again once the viewer has moved far enough.

use std::cell::RefCell;
use std::rc::Rc;

use arrayvec::ArrayVec;
use foldhash::{HashMap, HashMapExt};
use nalgebra::Point3;

use super::patches::{BATCH, Patches};
use super::shading::Shading;
use crate::Error;
use crate::gl::{Filter, Framebuffer, Gpu, State, Texture, TextureSpec};
use crate::render::resource_cache::ResourceCache;
use crate::world::lod::block_mesh::GRID;
use crate::world::lod::select::PageTile;
use crate::world::lod::tile::Tile;

/// The size that every driver allows.
const LAYER_SIDE: u32 = 1024;
const PAGE: u32 = 128;
const PER_ROW: u32 = LAYER_SIDE / PAGE;
const LEVELS: u32 = 3;
/// Half a texel of the smallest mipmap: filtering never reaches the next page.
const BORDER: u32 = 1 << (LEVELS - 2);
pub(super) const PAGE_CONTENT: u32 = PAGE - 2 * BORDER;
/// Heights vary more slowly than colours, so a page is filled through a coarser grid.
const GRID_SAMPLES: usize = 20;

/// What a page costs beside its layers' fetches, in fetches a texel.
const PAGE_OVERHEAD: f32 = 5.0;

/// A material's identity, and a tile.
type Key = (u64, Tile);

#[derive(Clone, Copy)]
struct Slot {
    key: Option<Key>,
    last_used: u64,
    /// Where the viewer was when the page was filled, in local space; `None` until it is.
    eye: Option<Point3<f64>>,
}

/// How badly a view needs its pages.
pub(super) struct Need {
    /// The viewer, in local space.
    pub eye: Point3<f64>,
    /// How many levels up an ancestor may be, to stand in for now.
    pub fallback_levels: u32,
    /// In the main view, a tile whose parts had pages of their own does not fall back on an ancestor.
    pub is_main: bool,
    /// A tile below this level is passed too quickly to be worth a new page.
    pub finest_level: u32,
    /// How far the fades by distance may have moved since a page was filled.
    pub drift: f32,
}

/// Why a page waits, the most urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wait {
    /// It borrows an ancestor's. The lower the number, the more that blurs.
    Missing(i32),
    /// Its fades by distance have moved.
    Stale,
}

pub(in crate::render) struct Pages {
    pub(super) texture: Texture,
    /// For each level of each layer.
    framebuffers: Vec<Framebuffer>,
    patches: Patches,
    slots: Vec<Slot>,
    resident: HashMap<Key, u32>,
    frame: u64,
    /// Slots that have a key and no picture yet.
    unfilled: Vec<u32>,
    waiting: Vec<(Wait, Key)>,
    /// What may still be spent on those, and what recent pages cost; both in fetches a texel.
    credit: f32,
    usual_cost: f32,
    /// How many pages this frame has found waiting.
    backlog: usize,
}

/// Where a tile's ground lies in the cache.
pub(super) struct Page {
    pub tile: Tile,
    slot: u32,
}

impl Page {
    /// From a block's grid to the cache, as `uPage` takes it.
    pub fn frame_of(&self, block: Tile) -> [f32; 4] {
        let ([x, y, layer], texels_a_step) =
            (corner(self.slot), PAGE_CONTENT as f32 / self.tile.size() as f32);
        let [u, v] = [(x, block.x - self.tile.x), (y, block.z - self.tile.z)].map(|(texel, steps)| {
            ((texel + BORDER) as f32 + steps as f32 * texels_a_step) / LAYER_SIDE as f32
        });
        [u, v, layer as f32, block.size() as f32 / GRID as f32 * texels_a_step / LAYER_SIDE as f32]
    }
}

/// The x, y and layer of a slot's first texel.
fn corner(slot: u32) -> [u32; 3] {
    [slot % PER_ROW * PAGE, slot / PER_ROW % PER_ROW * PAGE, slot / PER_ROW / PER_ROW]
}

impl Pages {
    pub fn shared(
        resources: &mut ResourceCache,
        layers: u32,
        filter: Filter,
    ) -> Result<Rc<RefCell<Self>>, Error> {
        resources.share((layers, filter), |resources, _| {
            let spec = TextureSpec {
                layers: Some(layers),
                levels: LEVELS,
                filter,
                ..TextureSpec::plain([LAYER_SIDE; 2])
            };
            let capacity = (layers * PER_ROW * PER_ROW) as usize;
            let texture = Texture::new(&resources.gpu, spec)?;
            let framebuffers =
                (0..layers * LEVELS).map(|at| Framebuffer::of_layer(&texture, at % LEVELS, at / LEVELS));
            Ok(RefCell::new(Self {
                framebuffers: framebuffers.collect::<Result<_, _>>()?,
                texture,
                patches: Patches::new(&resources.gpu, GRID_SAMPLES)?,
                slots: vec![Slot { key: None, last_used: 0, eye: None }; capacity],
                // With this much room, the map never has to grow.
                resident: HashMap::with_capacity(capacity * 2 + 2),
                frame: 1,
                credit: 0.0,
                usual_cost: 10.0,
                backlog: 0,
                unfilled: Vec::with_capacity(capacity),
                waiting: Vec::with_capacity(capacity),
            }))
        })
    }

    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    /// Makes sure that this frame has a page for a tile, or for an ancestor near enough.
    pub(super) fn request(&mut self, shading: &Shading, wanted: &PageTile, need: &Need) {
        let key = |tile| (*shading.identity, tile);
        let last = need.finest_level.max(wanted.tile.level);
        let found = (wanted.tile.level..=last)
            .map(|level| wanted.tile.ancestor(level))
            .find_map(|tile| Some((tile, self.touch(key(tile))?)));
        if let Some((tile, slot)) = found {
            let filled_from = self.slots[slot as usize].eye;
            if filled_from.is_some_and(|then| shading.drift(&wanted.bounds, &then, &need.eye) > need.drift) {
                match need.fallback_levels {
                    0 => self.refill(slot),
                    _ => self.waiting.push((Wait::Stale, key(tile))),
                }
            }
            return;
        }
        let tile = wanted.tile.ancestor(last);
        let levels = need.fallback_levels.min(shading.ground.lattice.root_level - tile.level);
        if levels == 0
            || need.is_main && (0..4).any(|quadrant| self.resident.contains_key(&key(tile.child(quadrant))))
        {
            self.admit(key(tile));
            return;
        }
        let gap = (1..=levels).find(|gap| self.touch(key(tile.ancestor(tile.level + gap))).is_some());
        if gap.is_none() {
            self.admit(key(tile.ancestor(tile.level + levels)));
        }
        self.waiting
            .push((Wait::Missing(i32::from(!need.is_main) - gap.unwrap_or(levels) as i32), key(tile)));
    }

    pub(super) fn find(&self, shading: &Shading, tile: Tile) -> Option<Page> {
        let mut ancestors =
            (tile.level..=shading.ground.lattice.root_level).map(|level| tile.ancestor(level));
        ancestors.find_map(|tile| Some(Page { tile, slot: *self.resident.get(&(*shading.identity, tile))? }))
    }

    fn touch(&mut self, key: Key) -> Option<u32> {
        self.resident.get(&key).copied().inspect(|&slot| self.slots[slot as usize].last_used = self.frame)
    }

    fn refill(&mut self, slot: u32) {
        if self.slots[slot as usize].eye.take().is_some() {
            self.unfilled.push(slot);
        }
    }

    /// Gives `key` the slot that has been idle longest, unless this frame needs them all.
    fn admit(&mut self, key: Key) -> bool {
        let idle = (0..).zip(&mut self.slots).filter(|(_, slot)| slot.last_used < self.frame);
        let Some((index, slot)) = idle.min_by_key(|(_, slot)| slot.last_used) else { return false };
        if let Some(old) =
            std::mem::replace(slot, Slot { key: Some(key), last_used: self.frame, eye: None }).key
        {
            self.resident.remove(&old);
        }
        self.resident.insert(key, index);
        self.unfilled.push(index);
        true
    }

    /// Grants the frame its share of work, between the bounds of `QualityPreset::page_work`.
    pub fn begin_frame(&mut self, [least, most]: [f32; 2]) {
        // A backlog is worked off over a few frames, and a burst is paid back, so that frames stay even.
        let allowance = (std::mem::take(&mut self.backlog) as f32 * self.usual_cost / 6.0).clamp(least, most);
        self.credit = (self.credit + allowance).clamp(-most, allowance.max(self.usual_cost));
        self.frame += 1;
    }

    /// Admits those of the waiting pages that the frame can afford. Returns whether that is all of them.
    pub fn schedule(&mut self) -> bool {
        let budget = (self.credit / self.usual_cost) as usize;
        self.backlog += self.waiting.len();
        self.waiting.sort_unstable();
        let mut settled = true;
        for at in 0..self.waiting.len() {
            let ((wait, key), affordable) = (self.waiting[at], self.unfilled.len() < budget);
            settled &= match self.resident.get(&key) {
                Some(&slot) if wait == Wait::Stale => affordable.then(|| self.refill(slot)).is_some(),
                Some(_) => true,
                None => affordable && self.admit(key),
            };
        }
        self.waiting.clear();
        // In order of layer, to switch targets seldom.
        self.unfilled.sort_unstable();
        settled
    }

    /// Fills the admitted pages of one material, as seen from the local point `eye`.
    pub(super) fn fill(&mut self, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>) {
        loop {
            let own = |slot: u32| self.slots[slot as usize].key.filter(|key| key.0 == *shading.identity);
            let taken = self.unfilled.extract_if(.., |slot| own(*slot).is_some());
            let jobs: ArrayVec<_, BATCH> =
                taken.filter_map(|slot| Some((slot, own(slot)?.1))).take(BATCH).collect();
            if jobs.is_empty() {
                return;
            }
            self.bake(gpu, shading, eye, &jobs);
        }
    }

    /// Each mipmap is evaluated on its own: no driver can make the mipmaps of a part of a texture.
    fn bake(&mut self, gpu: &Gpu, shading: &Shading, eye: &Point3<f64>, jobs: &[(u32, Tile)]) {
        let ground = &shading.ground;
        // The corner and the sides of the ground that a page covers, border included, in the unit square.
        let covered = |tile: Tile| {
            let [min, max] = tile.unit_square(ground);
            let texel = [0, 1].map(|axis| (max[axis] - min[axis]) / f64::from(PAGE_CONTENT));
            (
                [0, 1].map(|axis| min[axis] - texel[axis] * f64::from(BORDER)),
                texel.map(|texel| texel * f64::from(PAGE)),
            )
        };
        self.patches.clear();
        for &(_, tile) in jobs {
            let ([u, v], [width, depth]) = covered(tile);
            let origin = Point3::new(
                u * ground.size.x,
                f64::from(ground.unit_height(u, v)) * ground.size.y,
                v * ground.size.z,
            );
            self.patches.add(ground, tile, [[u, v], [u + width, v + depth]], origin);
        }
        gpu.apply(State::FLAT);
        let program = shading.bind();
        for level in 0..LEVELS {
            let mut bound = None;
            for (&(slot, tile), (patch, storage)) in jobs.iter().zip(self.patches.iter()) {
                let [x, y, layer] = corner(slot);
                if bound.replace(layer) != Some(layer) {
                    self.framebuffers[(layer * LEVELS + level) as usize].bind();
                }
                let (corner, side) = ([x >> level, y >> level], PAGE >> level);
                gpu.viewport(corner, [side; 2]);
                // Some drivers leave it to the scissor to cut triangles far larger than the viewport.
                gpu.scissor(Some([corner[0], corner[1], side, side].map(|at| at as i32)));
                let [width, depth] = covered(tile).1;
                let [width, depth] = [width * ground.size.x, depth * ground.size.z];
                self.slots[slot as usize].eye = Some(*eye);
                program
                    .set("uPageFrame", [(2.0 / width) as f32, (2.0 / depth) as f32, -1.0, -1.0])
                    .set("uEye", (eye - patch.origin).cast::<f32>());
                let fetches = shading.set_patch(patch, &storage.normals, eye);
                if level == 0 {
                    let cost = fetches as f32 + PAGE_OVERHEAD;
                    self.credit -= cost;
                    self.usual_cost += (cost - self.usual_cost) / 8.0;
                }
                storage.geometry.draw();
            }
        }
        gpu.scissor(None);
    }
}
