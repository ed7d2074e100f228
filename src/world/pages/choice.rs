//! Chooses what a frame does about its blurred tiles, when it cannot afford to bake all their pages.
//!
//! A tile can get its own page, or share a new page of an ancestor with its neighbours, or be shaded at every pixel
//! for this frame alone. Each such *action* has a *worth*: the blur that it removes for each texel that it costs. A
//! page counts for all the frames that it will be in view, so a page that would be gone before it pays loses to
//! shading. Actions are taken in the order of their worth until the frame's allowance is spent.
//!
//! Taking one action lowers the worth of others that help the same tiles. The queue is not searched for those.
//! Instead, an action's worth is worked out again when the action comes to the top, and the action is put back if
//! its worth has changed. This lazy greedy method is after Minoux, "Accelerated Greedy Algorithms for Maximizing
//! Submodular Set Functions" (1978).
//!
//! Costs are in slots: 1 is the cost of baking the texels of one slot. Blur is in mipmaps: 1 is half the resolution.

use std::collections::BinaryHeap;
use std::ops::Range;

use arrayvec::ArrayVec;

use super::SLOT_SIDE;

/// How many levels above a tile a page may be baked for it.
pub(crate) const MOST_LEVELS_UP: usize = 3;

/// The texels in one slot.
const SLOT_TEXELS: f32 = (SLOT_SIDE * SLOT_SIDE) as f32;
/// What a page costs beside its texels, in slots: its mesh, its normals and its draw calls.
const PAGE_OVERHEAD: f32 = 0.1;
/// What a shaded pixel costs, as a share of a page's texel. A pixel takes a shorter form of the material, has no
/// border or mipmaps, and is skipped where something hides it.
const SHADING_COST: f32 = 0.5;
/// What the draw calls of a shaded tile cost, in slots.
const SHADING_OVERHEAD: f32 = 0.05;

/// An action with this worth is taken even where the picture as a whole is sharp. See `Choice::worth`.
const CLEAR_WORTH: f32 = 4.0;
/// An action with less worth than this is not taken even to sharpen a blurred picture.
const LEAST_WORTH: f32 = 0.35;
/// Shading and an ancestor's page are stopgaps, so they need this much worth.
const STOPGAP_WORTH: f32 = 0.8;
/// A frame that spends more than usual tolerates more blur in proportion, up to this factor.
const MOST_LENIENCE: f32 = 1.5;

/// A tile with more mipmaps of blur than this stands out among its neighbours as a *patch*.
const PATCH_BLUR: f32 = 1.4;
/// Blur beyond `PATCH_BLUR` counts this many times.
const PATCH_WEIGHT: f32 = 2.0;
/// An action with this worth is taken to mend a patch, even where the picture as a whole is sharp.
const MENDING_WORTH: f32 = 1.5;

/// How bad a pixel with this much blur looks. Even blur looks better than the same amount in patches.
fn harm(blur: f32) -> f32 {
    blur + (PATCH_WEIGHT - 1.0) * (blur - PATCH_BLUR).max(0.0)
}

/// How much a frame may spend, in slots.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Allowance {
    /// The limit for actions that hardly show.
    pub least: f32,
    /// The limit for actions that clearly show.
    pub usual: f32,
    /// The limit while the picture as a whole is blurred, and for mending a patch.
    pub most: f32,
    /// In mipmaps, on average over all pixels: with more blur than this, the picture counts as blurred.
    pub tolerated_blur: f32,
}

/// A page that could be baked for a tile.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Remedy {
    /// The page's number, from `Choice::offer_page`.
    pub page: usize,
    /// The blur that the tile would be left with, in mipmaps.
    pub blur: f32,
}

/// A tile in view whose page is missing or stale.
pub(crate) struct BlurredTile {
    /// The pixels that the tile fills in this frame.
    pub pixels: f32,
    /// The sum of the tile's pixels over the frames for which a new page would serve.
    pub pixel_frames: f32,
    /// The tile's blur if nothing is done, in mipmaps.
    pub blur: f32,
    /// The pages that could help, with the tile's own page first. The tile shows the first of them that is baked.
    pub remedies: ArrayVec<Remedy, { MOST_LEVELS_UP + 1 }>,
    /// Whether the tile may be shaded at every pixel instead.
    pub may_be_shaded: bool,
}

/// A blurred tile, and what has been chosen for it so far.
struct Tile {
    /// The tile as it was added, but with the `blur` that the chosen remedy leaves.
    blurred: BlurredTile,
    /// The chosen remedy, as an index into `blurred.remedies`.
    remedy: Option<usize>,
    is_shaded: bool,
}

impl Tile {
    /// The index of `page` among the remedies, if the tile would prefer that page to the remedy chosen so far.
    fn would_show(&self, page: usize) -> Option<usize> {
        let remedies = &self.blurred.remedies;
        let preferred = &remedies[..self.remedy.unwrap_or(remedies.len())];
        preferred.iter().position(|remedy| remedy.page == page)
    }

    /// What it costs to shade the tile for one frame, in slots.
    fn shading_cost(&self) -> f32 {
        self.blurred.pixels / SLOT_TEXELS * SHADING_COST + SHADING_OVERHEAD
    }

    fn shading_worth(&self) -> f32 {
        self.blurred.pixels * harm(self.blurred.blur) / (self.shading_cost() * SLOT_TEXELS)
    }

    /// The tile's pixels times their blur, as this frame would show them.
    fn shown_blur(&self) -> f32 {
        if self.is_shaded { 0.0 } else { self.blurred.pixels * self.blurred.blur }
    }
}

/// A page that could be baked.
struct Page {
    /// In slots.
    cost: f32,
    /// A range of `Choice::tiles` that holds every tile for which the page is a remedy.
    tiles: Range<usize>,
    /// Whether the page is the own page of some tile, and not only an ancestor's.
    is_own: bool,
    /// How many tiles would show the page. The page is baked if any would.
    users: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Action {
    Bake { page: usize },
    Shade { tile: usize },
}

/// An action, with the worth that it had when it was queued. The greatest worth comes out first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// The bits of a float that is not negative. Such bits sort as the floats do.
    worth: u32,
    action: Action,
}

/// One frame's choice. Call `clear`, then `offer_page` and `add_tile`, then `choose`, and then ask for the results.
pub(crate) struct Choice {
    tiles: Vec<Tile>,
    pages: Vec<Page>,
    queue: BinaryHeap<Queued>,
    /// What the frame has spent, with the actions chosen so far, in slots.
    spent: f32,
    /// The sum of `Tile::shown_blur`.
    shown_blur: f32,
}

impl Choice {
    /// A choice that allocates nothing more for up to so many tiles.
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

    /// Adds a page of `area` slots that could be baked, and returns its number. Offer a page before adding any tile
    /// that it would help.
    pub fn offer_page(&mut self, area: f32) -> usize {
        let next = self.tiles.len();
        self.pages.push(Page { cost: area + PAGE_OVERHEAD, tiles: next..next, is_own: false, users: 0 });
        self.pages.len() - 1
    }

    /// Adds a tile, which needs at least one remedy. Tiles are numbered in the order in which they are added.
    pub fn add_tile(&mut self, blurred: BlurredTile) {
        self.pages[blurred.remedies[0].page].is_own = true;
        for remedy in &blurred.remedies {
            self.pages[remedy.page].tiles.end = self.tiles.len() + 1;
        }
        self.tiles.push(Tile { blurred, remedy: None, is_shaded: false });
    }

    /// Chooses the actions for a picture of `pixels` pixels. `spent` slots of the allowance are gone already.
    ///
    /// The last action may overdraw the allowance, or a large page would wait for ever. Returns whether the allowance
    /// was enough for every action that shows.
    pub fn choose(&mut self, allowance: &Allowance, spent: f32, pixels: f32) -> bool {
        let mut enough = true;
        self.spent = spent;
        self.shown_blur = self.tiles.iter().map(Tile::shown_blur).sum();
        self.queue.clear();
        for page in 0..self.pages.len() {
            self.enqueue(Action::Bake { page });
        }
        for tile in 0..self.tiles.len() {
            self.enqueue(Action::Shade { tile });
        }
        while let Some(Queued { worth, action }) = self.queue.pop() {
            // Earlier choices may have taken some of this action's worth away.
            if self.worth(action).map(f32::to_bits) != Some(worth) {
                self.enqueue(action);
                continue;
            }
            let limit = self.limit(action, f32::from_bits(worth), allowance, pixels);
            if self.spent >= limit.unwrap_or(allowance.least) {
                if limit.is_some() {
                    enough = false;
                }
                continue;
            }
            match action {
                Action::Bake { page } => self.bake(page),
                Action::Shade { tile } => self.set_shaded(tile, true),
            }
        }
        enough
    }

    /// The slots that the frame may have spent and still take an action of this worth. `None` if the action hardly
    /// shows.
    fn limit(&self, action: Action, worth: f32, allowance: &Allowance, pixels: f32) -> Option<f32> {
        let lenience = (self.spent / allowance.usual).clamp(1.0, MOST_LENIENCE);
        let is_blurred = self.shown_blur > allowance.tolerated_blur * lenience * pixels;
        let sharpens_the_picture = is_blurred && worth >= LEAST_WORTH;
        if sharpens_the_picture || (worth >= MENDING_WORTH && self.mends_a_patch(action)) {
            Some(allowance.most)
        } else if worth >= CLEAR_WORTH {
            Some(allowance.usual)
        } else {
            None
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

    /// Whether the page with this number has been chosen.
    pub fn bakes(&self, page: usize) -> bool {
        self.pages[page].users > 0
    }

    /// The numbers of the tiles that are shaded, in the order in which the tiles were added.
    pub fn shaded_tiles(&self) -> impl Iterator<Item = usize> {
        (0..self.tiles.len()).filter(|&tile| self.tiles[tile].is_shaded)
    }

    /// What all shaded tiles cost together, in slots.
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

    /// Queues an action at its present worth, unless it should not be taken at all.
    fn enqueue(&mut self, action: Action) {
        if let Some(worth) = self.worth(action) {
            self.queue.push(Queued { worth: worth.to_bits(), action });
        }
    }

    /// The `harm` that an action removes, over all pixels and frames, for each texel that it costs. `None` if the
    /// action should not be taken at all.
    fn worth(&self, action: Action) -> Option<f32> {
        match action {
            Action::Bake { page: number } => {
                let page = &self.pages[number];
                let mut gain = 0.0;
                for tile in &self.tiles[page.tiles.clone()] {
                    if let Some(remedy) = tile.would_show(number) {
                        let blur_left = tile.blurred.remedies[remedy].blur;
                        gain += tile.blurred.pixel_frames * (harm(tile.blurred.blur) - harm(blur_left));
                    }
                }
                let worth = if gain > 0.0 { gain / (page.cost * SLOT_TEXELS) } else { 0.0 };
                // Only a tile's own page is baked for no visible gain.
                (page.is_own || worth >= STOPGAP_WORTH).then_some(worth)
            }
            Action::Shade { tile } => {
                let tile = &self.tiles[tile];
                let worth = tile.shading_worth();
                (tile.blurred.may_be_shaded && worth >= STOPGAP_WORTH).then_some(worth)
            }
        }
    }

    /// Chooses a page, and takes back the earlier choices that the page makes needless.
    fn bake(&mut self, page: usize) {
        self.spent += self.pages[page].cost;
        for at in self.pages[page].tiles.clone() {
            let tile = &mut self.tiles[at];
            let Some(remedy) = tile.would_show(page) else { continue };
            self.pages[page].users += 1;
            if let Some(earlier_remedy) = tile.remedy.replace(remedy) {
                let earlier_page = &mut self.pages[tile.blurred.remedies[earlier_remedy].page];
                earlier_page.users -= 1;
                if earlier_page.users == 0 {
                    self.spent -= earlier_page.cost;
                }
            }
            self.shown_blur -= tile.shown_blur();
            tile.blurred.blur = tile.blurred.remedies[remedy].blur;
            self.shown_blur += tile.shown_blur();
            // With less blur left to remove, shading may no longer be worth its cost.
            if tile.is_shaded && self.worth(Action::Shade { tile: at }).is_none() {
                self.set_shaded(at, false);
            }
        }
    }

    /// Starts or stops shading a tile, and charges or refunds the cost.
    fn set_shaded(&mut self, tile: usize, is_shaded: bool) {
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
