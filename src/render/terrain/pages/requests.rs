//! Turns the tiles of a view into work: pages that must be baked now, and pages that could be.
//!
//! A page is *stale* if it was baked for an eye too far from the present one, and *damaged* if the scene has changed
//! since. A tile whose page is missing or stale goes to the frame's `Choice`. A damaged page waits for a repair.

use arrayvec::ArrayVec;
use nalgebra::Point3;

use super::page::{Damage, Key, Kind, Page};
use super::{Bake, Pages, Repair, Waiting};
use crate::render::terrain::direct;
use crate::render::terrain::shading::Shading;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::facets::FacetCache;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::select::PageTile;
use crate::world::pages::choice::{BlurredTile, MOST_LEVELS_UP, Remedy};
use crate::world::pages::exposure::Exposure;
use crate::world::pages::forecast::Forecast;
use crate::world::pages::projection::{PageView, Projection};

/// While the eye travels, a page is stale once a fade by distance has moved by this much, from 0 to 1.
const DRIFT_IN_FLIGHT: f32 = 0.2;
/// While the eye stays in place, a page is stale once a fade by distance has moved by this much, from 0 to 1.
const DRIFT_IN_PLACE: f32 = 0.01;
/// A page whose fades by distance are wholly wrong looks as bad as this much blur, in mipmaps.
const BLUR_OF_DRIFT: f32 = 0.7;
/// Magnified maps look smooth already, so a page loses nothing while its texels are at most this many times as wide as
/// the material's finest detail.
const SHARP_WHEN_MAGNIFIED: f32 = 1.5;
/// More blur than this looks no worse, in mipmaps.
const MOST_BLUR: f32 = 4.0;
/// Ripples hide blur, so a pixel of the water's views counts for this share of a pixel of the picture.
const WATER_WEIGHT: f32 = 0.25;

/// What a view is for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::render) enum Purpose {
    /// The main view.
    Picture,
    /// A reflection or a refraction.
    Water,
    /// A place that the host has asked to get ready for. Such a view is not drawn.
    Later,
}

/// How a view needs its pages.
pub(in crate::render::terrain) struct Demand<'a> {
    pub shading: &'a Shading,
    pub purpose: Purpose,
    pub view: PageView,
    pub forecast: &'a Forecast,
    /// The local point that pages are baked for. The water's views use the picture's eye.
    pub eye: Point3<f64>,
    /// Whether every page is baked now.
    pub complete: bool,
    /// Whether every page should become just what a capture would make.
    pub stays_in_place: bool,
    /// Whether tiles may be shaded at every pixel.
    pub may_shade: bool,
}

impl Demand<'_> {
    /// Whether a page was baked for another eye, so that `wanted` would look better over `bounds`.
    fn finds_stale(&self, page: &Page, bounds: &Aabb, wanted: &Projection) -> bool {
        let drift = || page.drift(self.shading, bounds, &self.eye, self.stays_in_place);
        if self.stays_in_place {
            page.projection != *wanted || drift() > DRIFT_IN_PLACE
        } else {
            !page.projection.is_close_to(wanted) || drift() > DRIFT_IN_FLIGHT
        }
    }

    /// The map of a tile's ancestor `MOST_LEVELS_UP` levels up, which the tile's neighbours will share. `None` if the
    /// tile already shows a page that is as fine: `shown` is the tile of that page.
    fn stand_in(&self, tile: Tile, shown: Option<Tile>) -> Option<Bake> {
        let ground = &self.shading.ground;
        let level = (tile.level + MOST_LEVELS_UP as u32).min(ground.lattice.root_level);
        if self.purpose == Purpose::Later || shown.is_some_and(|shown| shown.level <= level) {
            return None;
        }
        let ancestor = tile.ancestor(level);
        let bounds = ancestor.bounds(ground);
        Some(self.new_page(ancestor, Projection::from_above(&bounds), bounds))
    }

    /// A page for a tile with these local `bounds`. Only pages for the picture fade in.
    fn new_page(&self, tile: Tile, projection: Projection, bounds: Aabb) -> Bake {
        let from_eye = Aabb { min: bounds.min - self.eye.coords, max: bounds.max - self.eye.coords };
        let fade_rate =
            if self.purpose == Purpose::Picture { self.forecast.fade_rate(&from_eye) } else { 1.0 };
        Bake {
            key: Key::new(self.shading, tile, Kind::of(&projection)),
            page: Page::new(projection, bounds).fading_in(fade_rate),
        }
    }
}

/// How a request finds out about a tile's ground. Both ways remember their answers from frame to frame.
pub(in crate::render::terrain) struct Survey<'a> {
    pub facets: &'a mut FacetCache,
    /// Gives the projection that the view wants for a tile with these bounds.
    pub layout: &'a mut dyn FnMut(Tile, &Aabb) -> Projection,
}

impl Pages {
    /// Makes sure that this frame has something to show on a tile, and notes what would show the tile better.
    /// `projection` is that of the tile's own page. Tiles must come in the order of a walk through the quadtree.
    pub(in crate::render::terrain) fn request(
        &mut self,
        demand: &Demand,
        wanted: &PageTile,
        projection: Projection,
        survey: &mut Survey,
    ) {
        let key = Key::new(demand.shading, wanted.tile, Kind::of(&projection));
        if demand.purpose == Purpose::Later && self.atlas.is_in_use(&key) {
            return;
        }
        let at_once = || Bake { key, page: Page::new(projection, wanted.bounds) };
        let serves = |page: &&mut Page| {
            page.projection == projection || page.projection.serves(&wanted.bounds, &demand.view)
        };
        let cached = self.atlas.touch(&key).map(|resident| &mut resident.page);
        let Some(page) = cached.filter(serves) else {
            // A tile whose children have just shown pages of their own must not fall back on a coarse page.
            if demand.complete || (demand.purpose == Purpose::Picture && self.showed_children_of(key)) {
                self.admit(at_once());
            } else {
                self.add_blurred(demand, wanted, projection, survey);
            }
            return;
        };
        let damage = page.damage(demand.shading);
        let is_stale = demand.finds_stale(page, &wanted.bounds, &projection);
        if demand.complete {
            page.opacity = 1.0;
            if damage.is_some() || is_stale {
                self.admit(at_once());
            }
            return;
        }
        let is_fading = page.opacity < 1.0;
        if let Some(damage) = damage {
            self.repairs.push(Repair { damage, bake: at_once() });
        }
        if is_stale && damage != Some(Damage::Draft) {
            self.add_blurred(demand, wanted, projection, survey);
        } else if is_fading {
            self.keep_shown(demand, key, &wanted.bounds);
        }
    }

    /// Gives a tile a small map at once. This is for the frame in which all pages have been dropped.
    pub(in crate::render::terrain) fn request_draft(&mut self, shading: &Shading, wanted: &PageTile) {
        let page = Page::new(Projection::draft(&wanted.bounds), wanted.bounds);
        self.admit(Bake { key: Key::new(shading, wanted.tile, Kind::Map), page });
    }

    /// Whether this frame or the last has used a page of any child of the key's tile, and no page of the tile itself.
    fn showed_children_of(&self, key: Key) -> bool {
        let kinds = [Kind::Map, Kind::Side];
        let was_shown = |tile| kinds.iter().any(|&kind| self.atlas.was_in_use(&Key { tile, kind, ..key }));
        !was_shown(key.tile) && (0..4).any(|quadrant| was_shown(key.tile.child(quadrant)))
    }

    /// Marks the pages that a tile would show now as in use, so that they stay. Returns the page in front.
    fn keep_shown(&mut self, demand: &Demand, wanted: Key, bounds: &Aabb) -> Option<Bake> {
        let shown = self.shown(demand.shading, wanted, bounds, &demand.view)?;
        let front = Bake { key: shown.front.key, page: shown.front.page };
        if let Some(behind) = shown.behind.map(|resident| resident.key) {
            self.atlas.touch(&behind);
        }
        self.atlas.touch(&front.key);
        Some(front)
    }

    /// Hands a tile whose own page is missing or stale to the frame's choice, with the pages that could help the tile.
    fn add_blurred(
        &mut self,
        demand: &Demand,
        wanted: &PageTile,
        projection: Projection,
        survey: &mut Survey,
    ) {
        let shading = demand.shading;
        let bounds = &wanted.bounds;
        let own = demand.new_page(wanted.tile, projection, *bounds);
        let mut shown = self.keep_shown(demand, own.key, bounds);
        let mut stand_in = demand.stand_in(wanted.tile, shown.map(|shown| shown.key.tile));
        // Whatever the choice, the tile must have something to show.
        if shown.is_none()
            && let Some(map) = stand_in.take()
        {
            self.admit(map);
            shown = Some(map);
        }

        let facets = survey.facets.get(&shading.ground, wanted.tile, bounds);
        let materials = &shading.materials;
        let finest_texel = (materials.finest_detail / materials.wall_detail) as f32 * SHARP_WHEN_MAGNIFIED;
        let exposure = Exposure::new(facets, bounds, &demand.view.eye, demand.forecast, finest_texel);
        let best = exposure.coarseness(&projection);
        // How much worse the tile looks with some page than with its own, in mipmaps.
        let blur_with = |page: &Page| {
            let blur = exposure.coarseness(&page.projection).blur_against(&best).min(MOST_BLUR);
            blur + page.drift(shading, bounds, &demand.eye, demand.stays_in_place) * BLUR_OF_DRIFT
        };

        let mut remedies = ArrayVec::new();
        remedies.push(Remedy { page: self.offer(own), blur: 0.0 });
        // A tile shows its lowest ancestor that has a page, so only ancestors below the shown page can help.
        let shown_level = shown.map_or(shading.ground.lattice.root_level + 1, |shown| shown.key.tile.level);
        for level in (wanted.tile.level + 1..shown_level).take(MOST_LEVELS_UP) {
            let page = self.offer_ancestor(demand, wanted.tile.ancestor(level), survey);
            let offered = &self.offers[page].page;
            if offered.projection.serves(bounds, &demand.view) {
                remedies.push(Remedy { page, blur: blur_with(offered) });
            }
        }

        let weight = if demand.purpose == Purpose::Water { WATER_WEIGHT } else { 1.0 };
        let is_fast = demand.forecast.is_fast(bounds.distance(&demand.eye));
        self.blurred.push(Waiting { own: own.key, softness: best.softness(), stand_in });
        self.choice.add_tile(BlurredTile {
            pixels: exposure.pixels * weight,
            pixel_frames: exposure.pixel_frames * weight,
            blur: shown.map_or(MOST_BLUR, |shown| blur_with(&shown.page)),
            remedies,
            may_be_shaded: demand.may_shade && is_fast && direct::can_shade(shading, wanted.tile),
        });
    }

    /// Adds a page to those that the choice may bake, and returns the page's index in `offers`.
    fn offer(&mut self, bake: Bake) -> usize {
        self.offers.push(bake);
        self.choice.offer_page(bake.page.projection.area())
    }

    /// Like `offer`, for the page of an ancestor, which is offered only once for all tiles under that ancestor.
    fn offer_ancestor(&mut self, demand: &Demand, tile: Tile, survey: &mut Survey) -> usize {
        // The tiles under an ancestor follow each other, so only the last offer of a level can be for the same
        // ancestor.
        let side = Key::new(demand.shading, tile, Kind::Side);
        if let Some(page) = self.last_offers[tile.level as usize]
            && self.offers[page].key.landscape == side.landscape
            && self.offers[page].key.tile == tile
        {
            return page;
        }
        let bounds = tile.bounds(&demand.shading.ground);
        // Other tiles may show the side page that is there, and a new side page might not serve them.
        let has_side_page = self.atlas.get(&side).is_some();
        let projection =
            if has_side_page { Projection::from_above(&bounds) } else { (survey.layout)(tile, &bounds) };
        let page = self.offer(demand.new_page(tile, projection, bounds));
        self.last_offers[tile.level as usize] = Some(page);
        page
    }
}
