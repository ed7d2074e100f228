//! The page cache: finished, lit ground for the quadtree's tiles, kept from frame to frame.
//!
//! A tile whose page is still to be filled borrows part of an ancestor's. Pages are known by the
//! material that filled them, so an edit needs no clearing: the old ones just fall out of use.
//! Where the material fades by distance, a page is filled again once the viewer has moved far enough.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use nalgebra::Point3;

use super::patches::{Patches, SLOTS};
use super::shading::Shading;
use super::{Painter, Terrain};
use crate::Error;
use crate::gl::{Filter, Framebuffer, Gpu, State, Texture, TextureSpec};
use crate::render::resource_cache::ResourceCache;
use crate::world::lod::tile::Tile;

/// The size that every driver allows.
const SHEET: u32 = 1024;
const PAGE: u32 = 128;
const PER_ROW: u32 = SHEET / PAGE;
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
    pub lateness: u32,
    /// Whether a tile whose parts had pages of their own must not fall back on an ancestor.
    pub steady: bool,
    /// A tile below this level is passed too quickly to be worth a new page.
    pub fleeting: u32,
    /// How far the fades by distance may have moved since a page was filled.
    pub drift: f32,
}

pub(in crate::render) struct Pages {
    pub(super) texture: Texture,
    framebuffer: Framebuffer,
    patches: Patches,
    slots: Vec<Slot>,
    resident: HashMap<Key, u32>,
    frame: u64,
    /// Slots that have a key and no picture yet.
    unfilled: Vec<u32>,
    /// Pages that can wait, the most blurred first and the merely stale last.
    waiting: Vec<(u32, Key)>,
    /// What may still be spent on those, and what recent pages cost; both in fetches a texel.
    credit: f32,
    usual_cost: f32,
    /// How many pages this frame has found waiting.
    backlog: usize,
}

/// Where a tile's ground lies in the cache.
pub(super) struct Page {
    tile: Tile,
    corner: [f32; 3],
    scale: f32,
}

impl Page {
    pub fn coordinates(&self, x: i32, z: i32) -> [f32; 3] {
        let [u, v, layer] = self.corner;
        [u + (x - self.tile.x) as f32 * self.scale, v + (z - self.tile.z) as f32 * self.scale, layer]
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
                ..TextureSpec::plain([SHEET; 2])
            };
            let capacity = (layers * PER_ROW * PER_ROW) as usize;
            Ok(RefCell::new(Self {
                texture: Texture::new(&resources.gpu, spec)?,
                framebuffer: Framebuffer::new(&resources.gpu)?,
                patches: Patches::new(&resources.gpu)?,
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

    /// Makes sure that this frame has a page for `tile`, or for an ancestor near enough.
    pub(super) fn request(&mut self, shading: &Shading, tile: Tile, need: &Need) {
        let key = |tile| (*shading.identity, tile);
        let last = need.fleeting.max(tile.level);
        let found = (tile.level..=last)
            .map(|level| tile.ancestor(level))
            .find_map(|tile| Some((tile, self.touch(key(tile))?)));
        if let Some((tile, slot)) = found {
            let filled_from = self.slots[slot as usize].eye;
            if filled_from.is_some_and(|then| shading.drift(tile, &then, &need.eye) > need.drift) {
                if need.lateness == 0 { self.refill(slot) } else { self.waiting.push((u32::MAX, key(tile))) }
            }
            return;
        }
        let tile = tile.ancestor(last);
        let lateness = need.lateness.min(shading.ground.lattice.root_level - tile.level);
        if lateness == 0
            || need.steady && (0..4).any(|quadrant| self.resident.contains_key(&key(tile.child(quadrant))))
        {
            self.admit(key(tile));
            return;
        }
        let gap = (1..=lateness)
            .find(|gap| self.touch(key(tile.ancestor(tile.level + gap))).is_some())
            .unwrap_or_else(|| {
                self.admit(key(tile.ancestor(tile.level + lateness)));
                lateness
            });
        self.waiting.push((if need.steady { 8 - gap } else { 9 - gap }, key(tile)));
    }

    pub(super) fn find(&self, shading: &Shading, tile: Tile) -> Option<Page> {
        (tile.level..=shading.ground.lattice.root_level).map(|level| tile.ancestor(level)).find_map(|tile| {
            let [x, y, layer] = corner(*self.resident.get(&(*shading.identity, tile))?);
            let [u, v] = [x, y].map(|texel| (texel + BORDER) as f32 / SHEET as f32);
            Some(Page {
                tile,
                corner: [u, v, layer as f32],
                scale: PAGE_CONTENT as f32 / SHEET as f32 / tile.size() as f32,
            })
        })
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

    /// Fills the pages that the frame must have, and those of the others that it can afford. Returns
    /// whether none is left waiting.
    pub fn fill(&mut self, gpu: &Gpu, terrains: &[Terrain]) -> bool {
        let budget = (self.credit / self.usual_cost) as usize;
        self.backlog += self.waiting.len();
        self.waiting.sort_unstable();
        let mut settled = true;
        for at in 0..self.waiting.len() {
            let ((urgency, key), affordable) = (self.waiting[at], self.unfilled.len() < budget);
            settled &= match self.resident.get(&key) {
                Some(&slot) if urgency == u32::MAX => affordable.then(|| self.refill(slot)).is_some(),
                Some(_) => true,
                None => affordable && self.admit(key),
            };
        }
        self.waiting.clear();
        // In order of layer, to switch targets seldom.
        self.unfilled.sort_unstable();
        for terrain in terrains {
            let Painter::Paged(paged) = &terrain.painter else { continue };
            let mut jobs = [(0, Tile { level: 0, x: 0, z: 0 }); SLOTS];
            loop {
                let own =
                    |slot: u32| self.slots[slot as usize].key.filter(|key| key.0 == *paged.shading.identity);
                let taken = self
                    .unfilled
                    .extract_if(.., |slot| own(*slot).is_some())
                    .filter_map(|slot| Some((slot, own(slot)?.1)));
                let count = jobs.iter_mut().zip(taken).map(|(job, taken)| *job = taken).count();
                if count == 0 {
                    break;
                }
                self.bake(gpu, &paged.shading, &paged.eye, &jobs[..count]);
            }
        }
        settled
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
            self.patches.add(ground, tile, [[u, v], [u + width, v + depth]], origin, GRID_SAMPLES);
        }
        gpu.apply(State::FLAT);
        let program = shading.bind(&mut self.patches);
        for level in 0..LEVELS {
            let mut bound = None;
            for (&(slot, tile), patch) in jobs.iter().zip(self.patches.list()) {
                let [x, y, layer] = corner(slot);
                if bound.replace(layer) != Some(layer) {
                    self.framebuffer.draw_to_layer(&self.texture, level, layer);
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
                let fetches = shading.set_patch(patch, eye);
                if level == 0 {
                    let cost = fetches as f32 + PAGE_OVERHEAD;
                    self.credit -= cost;
                    self.usual_cost += (cost - self.usual_cost) / 8.0;
                }
                self.patches.draw(patch);
            }
        }
        gpu.scissor(None);
    }
}
