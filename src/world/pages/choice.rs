//! Chooses what a frame does about its blurred tiles: whatever removes the most blur for its cost, first.
//!
//! A tile can get its own page, or share a new page of an ancestor with its neighbours, or be shaded at every
//! pixel for this frame alone. A page counts for all the frames that it will be in view, so one that would be gone
//! before it pays loses to shading. Costs are in slots' worth of texels, and blur is in mipmaps.
//!
//! The lazy greedy method is after Minoux, "Accelerated Greedy Algorithms for Maximizing Submodular Set Functions"
//! (1978).

use std::collections::BinaryHeap;
use std::ops::Range;

use arrayvec::ArrayVec;

use super::SLOT_SIDE;

/// How many levels above a tile a page may be baked for it.
pub(crate) const MOST_LEVELS_UP: usize = 3;

const SLOT_TEXELS: f32 = (SLOT_SIDE * SLOT_SIDE) as f32;
/// What a page costs beside its texels: its mesh, its normals and its draw calls.
const PAGE_OVERHEAD: f32 = 0.1;
/// What a shaded pixel costs against a texel of a page. It takes a shorter form of the material, has no
/// border or mipmaps, and is skipped where something hides it.
const SHADING_COST: f32 = 0.5;
/// What the draw calls of a shaded tile cost.
const SHADING_OVERHEAD: f32 = 0.05;

/// An action with this worth is taken even where the picture as a whole is sharp. See `Choice::worth`.
const CLEAR_WORTH: f32 = 4.0;
/// An action with less worth than this is not taken even to sharpen a blurred picture.
const LEAST_WORTH: f32 = 0.35;
/// Shading and an ancestor's page are stopgaps, so they need this much worth.
const STOPGAP_WORTH: f32 = 0.8;
/// A frame that spends more than usual tolerates more blur in proportion, up to this factor.
const MOST_LENIENCE: f32 = 1.5;

/// A tile with more blur than this stands out among its neighbours as a *patch*.
const PATCH_BLUR: f32 = 1.4;
/// Blur beyond `PATCH_BLUR` counts this many times.
const PATCH_WEIGHT: f32 = 2.0;
/// An action with this worth is taken to mend a patch, even where the picture as a whole is sharp.
const MENDING_WORTH: f32 = 1.5;

/// How bad a pixel with this much blur looks. Even blur looks better than the same amount in patches.
fn harm(blur: f32) -> f32 {
    blur + (PATCH_WEIGHT - 1.0) * (blur - PATCH_BLUR).max(0.0)
}

/// How much a frame may spend.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Allowance {
    /// On anything, however little it shows.
    pub least: f32,
    /// On what clearly shows.
    pub usual: f32,
    /// For as long as the picture as a whole is blurred.
    pub most: f32,
    /// In mipmaps, on average over all pixels: with more blur than this, the picture counts as blurred.
    pub tolerated_blur: f32,
}

/// A page that could be baked for a tile.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Remedy {
    /// What `Choice::offer_page` returned.
    pub page: usize,
    /// The blur that the tile would be left with.
    pub blur: f32,
}

/// A tile in view whose page is missing or stale.
pub(crate) struct BlurredTile {
    pub pixels: f32,
    pub pixel_frames: f32,
    pub blur: f32,
    /// Its own page first. Of those that are baked, the tile shows the first.
    pub remedies: ArrayVec<Remedy, { MOST_LEVELS_UP + 1 }>,
    pub may_be_shaded: bool,
}

struct Tile {
    /// Its `blur` is that with the chosen remedy.
    blurred: BlurredTile,
    /// Which of its remedies has been chosen.
    remedy: Option<usize>,
    is_shaded: bool,
}

impl Tile {
    /// The place among its remedies of a page that it would show, if that were baked too.
    fn would_show(&self, page: usize) -> Option<usize> {
        let remedies = &self.blurred.remedies;
        remedies[..self.remedy.unwrap_or(remedies.len())].iter().position(|remedy| remedy.page == page)
    }

    fn shading_cost(&self) -> f32 {
        self.blurred.pixels / SLOT_TEXELS * SHADING_COST + SHADING_OVERHEAD
    }

    fn shading_worth(&self) -> f32 {
        self.blurred.pixels * harm(self.blurred.blur) / (self.shading_cost() * SLOT_TEXELS)
    }

    /// Its pixels times their blur, as this frame would show it.
    fn shown_blur(&self) -> f32 {
        if self.is_shaded { 0.0 } else { self.blurred.pixels * self.blurred.blur }
    }
}

struct Page {
    cost: f32,
    /// The tiles for which it is a remedy lie in this range.
    tiles: Range<usize>,
    /// Whether it is the own page of a tile.
    is_own: bool,
    /// How many tiles would show it. It is baked if any would.
    users: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Action {
    Bake { page: usize },
    Shade { tile: usize },
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// The bits of a positive float, which sort as the float does.
    worth: u32,
    action: Action,
}

pub(crate) struct Choice {
    tiles: Vec<Tile>,
    pages: Vec<Page>,
    queue: BinaryHeap<Queued>,
    /// By the actions chosen so far.
    spent: f32,
    /// The sum of `Tile::shown_blur`.
    shown_blur: f32,
}

impl Choice {
    /// It allocates nothing for up to so many tiles.
    pub fn with_capacity(tiles: usize) -> Self {
        Self {
            tiles: Vec::with_capacity(tiles),
            pages: Vec::with_capacity(tiles * 2),
            queue: BinaryHeap::with_capacity(tiles * 3),
            spent: 0.0,
            shown_blur: 0.0,
        }
    }

    pub fn clear(&mut self) {
        self.tiles.clear();
        self.pages.clear();
    }

    /// Adds a page of `area` slots that could be baked, and returns its number.
    pub fn offer_page(&mut self, area: f32) -> usize {
        let next = self.tiles.len();
        self.pages.push(Page { cost: area + PAGE_OVERHEAD, tiles: next..next, is_own: false, users: 0 });
        self.pages.len() - 1
    }

    pub fn add_tile(&mut self, blurred: BlurredTile) {
        self.pages[blurred.remedies[0].page].is_own = true;
        for remedy in &blurred.remedies {
            self.pages[remedy.page].tiles.end = self.tiles.len() + 1;
        }
        self.tiles.push(Tile { blurred, remedy: None, is_shaded: false });
    }

    /// Chooses for a picture of so many pixels, of whose allowance `spent` is gone already. The last action may
    /// overdraw the allowance, or a large page would wait for ever. Returns whether all was chosen that is worth its
    /// cost.
    pub fn choose(&mut self, allowance: &Allowance, spent: f32, pixels: f32) -> bool {
        let mut enough = true;
        self.spent = spent;
        self.shown_blur = self.tiles.iter().map(Tile::shown_blur).sum();
        self.queue.clear();
        (0..self.pages.len()).for_each(|page| self.enqueue(Action::Bake { page }));
        (0..self.tiles.len()).for_each(|tile| self.enqueue(Action::Shade { tile }));
        while let Some(Queued { worth, action }) = self.queue.pop() {
            // Earlier choices may have taken some of its worth away.
            if self.worth(action).map(f32::to_bits) != Some(worth) {
                self.enqueue(action);
                continue;
            }
            let limit = self.limit(action, f32::from_bits(worth), allowance, pixels);
            if self.spent >= limit.unwrap_or(allowance.least) {
                enough &= limit.is_none();
                continue;
            }
            match action {
                Action::Bake { page } => self.bake(page),
                Action::Shade { tile } => self.shade(tile, true),
            }
        }
        enough
    }

    /// Up to what the frame may spend for an action of this worth. `None` if it hardly shows.
    fn limit(&self, action: Action, worth: f32, allowance: &Allowance, pixels: f32) -> Option<f32> {
        let lenience = (self.spent / allowance.usual).clamp(1.0, MOST_LENIENCE);
        let is_blurred = self.shown_blur > allowance.tolerated_blur * lenience * pixels;
        let sharpens_the_picture = is_blurred && worth >= LEAST_WORTH;
        if sharpens_the_picture || worth >= MENDING_WORTH && self.mends_a_patch(action) {
            Some(allowance.most)
        } else {
            (worth >= CLEAR_WORTH).then_some(allowance.usual)
        }
    }

    fn mends_a_patch(&self, action: Action) -> bool {
        let is_patch = |tile: &Tile| !tile.is_shaded && tile.blurred.blur > PATCH_BLUR;
        match action {
            Action::Bake { page } => {
                let tiles = &self.tiles[self.pages[page].tiles.clone()];
                tiles.iter().any(|tile| is_patch(tile) && tile.would_show(page).is_some())
            }
            Action::Shade { tile } => is_patch(&self.tiles[tile]),
        }
    }

    pub fn bakes(&self, page: usize) -> bool {
        self.pages[page].users > 0
    }

    /// In the order in which the tiles were added.
    pub fn shaded_tiles(&self) -> impl Iterator<Item = usize> {
        (0..self.tiles.len()).filter(|&tile| self.tiles[tile].is_shaded)
    }

    pub fn shading_cost(&self) -> f32 {
        self.shaded_tiles().map(|tile| self.tiles[tile].shading_cost()).sum()
    }

    /// Whether a tile gets any new page, or is shaded.
    pub fn helps(&self, tile: usize) -> bool {
        self.tiles[tile].remedy.is_some() || self.tiles[tile].is_shaded
    }

    /// Whether every tile gets its own page.
    pub fn serves_all(&self) -> bool {
        self.tiles.iter().all(|tile| tile.remedy == Some(0))
    }

    fn enqueue(&mut self, action: Action) {
        let queued = self.worth(action).map(|worth| Queued { worth: worth.to_bits(), action });
        self.queue.extend(queued);
    }

    /// The `harm` that an action removes, over all pixels and frames, for each texel that it costs. `None` if it
    /// should not be taken at all: only a tile's own page is baked for no visible gain.
    fn worth(&self, action: Action) -> Option<f32> {
        match action {
            Action::Bake { page: number } => {
                let page = &self.pages[number];
                let gain = |tile: &Tile| {
                    let remedy = tile.blurred.remedies[tile.would_show(number)?];
                    Some(tile.blurred.pixel_frames * (harm(tile.blurred.blur) - harm(remedy.blur)))
                };
                let gain: f32 = self.tiles[page.tiles.clone()].iter().filter_map(gain).sum();
                let worth = if gain > 0.0 { gain / (page.cost * SLOT_TEXELS) } else { 0.0 };
                (page.is_own || worth >= STOPGAP_WORTH).then_some(worth)
            }
            Action::Shade { tile } => {
                let tile = &self.tiles[tile];
                Some(tile.shading_worth())
                    .filter(|&worth| tile.blurred.may_be_shaded && worth >= STOPGAP_WORTH)
            }
        }
    }

    fn bake(&mut self, page: usize) {
        self.spent += self.pages[page].cost;
        for at in self.pages[page].tiles.clone() {
            let tile = &mut self.tiles[at];
            let Some(remedy) = tile.would_show(page) else { continue };
            self.pages[page].users += 1;
            if let Some(earlier) = tile.remedy.replace(remedy) {
                let earlier = &mut self.pages[tile.blurred.remedies[earlier].page];
                earlier.users -= 1;
                self.spent -= if earlier.users == 0 { earlier.cost } else { 0.0 };
            }
            self.shown_blur -= tile.shown_blur();
            tile.blurred.blur = tile.blurred.remedies[remedy].blur;
            self.shown_blur += tile.shown_blur();
            if tile.is_shaded && self.worth(Action::Shade { tile: at }).is_none() {
                self.shade(at, false);
            }
        }
    }

    fn shade(&mut self, tile: usize, is_shaded: bool) {
        let tile = &mut self.tiles[tile];
        self.shown_blur -= tile.shown_blur();
        tile.is_shaded = is_shaded;
        self.shown_blur += tile.shown_blur();
        self.spent += if is_shaded { tile.shading_cost() } else { -tile.shading_cost() };
    }
}

#[cfg(test)]
#[path = "choice_tests.rs"]
mod tests;
