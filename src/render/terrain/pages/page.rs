//! What the cache knows of one page.

use nalgebra::Point3;

use crate::render::terrain::edits::Invalidation;
use crate::render::terrain::shading::Shading;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::pages::projection::Projection;

/// A tile can have one page of each kind at once.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::render::terrain) enum Kind {
    /// A page that is projected from above.
    Map,
    /// A page that is projected at a slant, for steep ground.
    Side,
    /// What the tile showed before, kept while its new page fades in.
    Replaced,
}

impl Kind {
    pub fn of(projection: &Projection) -> Self {
        if projection.is_from_the_side() { Self::Side } else { Self::Map }
    }

    /// The kinds that can serve a tile which wants this kind, the better kind first.
    pub(super) fn and_fallback(self) -> [Self; 2] {
        if self == Self::Side { [Self::Side, Self::Map] } else { [Self::Map, Self::Side] }
    }
}

/// Names a page in the cache.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::render::terrain) struct Key {
    /// The number of one of the scene's grounds.
    pub(super) landscape: usize,
    pub tile: Tile,
    pub kind: Kind,
}

impl Key {
    pub fn new(shading: &Shading, tile: Tile, kind: Kind) -> Self {
        Self { landscape: shading.landscape, tile, kind }
    }
}

/// Why a page no longer shows the scene as it is. Damage that is more urgent to repair sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Damage {
    /// Edits have touched the page's tile. `since` is the frame in which the edits began.
    Edited { invalidation: Invalidation, since: u64 },
    /// The page is the small map that a new pattern starts with.
    Draft,
    /// An earlier revision of the material baked the page.
    Outdated { revision: u64 },
}

#[derive(Clone, Copy)]
pub(in crate::render::terrain) struct Page {
    pub projection: Projection,
    /// The bounds of the page's tile, in local space.
    pub bounds: Aabb,
    /// How far the page has faded in over what its tile showed before, from 0 to 1.
    pub opacity: f32,
    /// Whether the page was baked with a gloss page.
    pub is_glossy: bool,
    /// Whether the page has the shade of rocks, which depends on the eye.
    pub(super) has_rocks: bool,
    /// What the opacity gains in a frame.
    pub(super) fade_rate: f32,
    /// Where the eye was when the page was baked, in local space. `None` until the page is baked.
    pub(super) eye: Option<Point3<f64>>,
    /// The `Shading::revision` that baked the page.
    pub(super) revision: u64,
    /// The last `Shading::revision` that the page was previewed with.
    pub(super) previewed: Option<u64>,
    /// The most urgent damage that edits have done to the page.
    pub(super) edited: Option<Damage>,
}

impl Page {
    /// A page that is yet to be baked, and that will then show at once.
    pub(super) fn new(projection: Projection, bounds: Aabb) -> Self {
        Self {
            projection,
            bounds,
            opacity: 1.0,
            is_glossy: false,
            has_rocks: false,
            fade_rate: 1.0,
            eye: None,
            revision: 0,
            previewed: None,
            edited: None,
        }
    }

    /// The same page, but gaining `fade_rate` of opacity in each frame, its first frame included.
    pub(super) fn fading_in(self, fade_rate: f32) -> Self {
        Self { opacity: fade_rate, fade_rate, ..self }
    }

    /// Whether the page was baked with another revision than that of `shading`.
    pub fn is_outdated(&self, shading: &Shading) -> bool {
        self.eye.is_some() && self.revision != shading.revision
    }

    /// The most urgent reason to bake the page again, if it no longer shows the scene as it is.
    pub(super) fn damage(&self, shading: &Shading) -> Option<Damage> {
        if self.edited.is_some() {
            self.edited
        } else if self.projection.is_draft() {
            Some(Damage::Draft)
        } else if self.is_outdated(shading) {
            Some(Damage::Outdated { revision: self.revision })
        } else {
            None
        }
    }

    /// The most that the fades by distance have moved within `bounds` since the page was baked. Unless
    /// `is_thorough`, that leaves out the shade of rocks which were all too far off then.
    pub(super) fn drift(
        &self,
        shading: &Shading,
        bounds: &Aabb,
        eye: &Point3<f64>,
        is_thorough: bool,
    ) -> f32 {
        self.eye.map_or(0.0, |then| shading.drift(bounds, self.has_rocks || is_thorough, &then, eye))
    }
}
