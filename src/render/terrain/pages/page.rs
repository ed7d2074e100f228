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
    Map,
    Side,
    /// What the tile showed before, kept while its new page fades in.
    Replaced,
}

impl Kind {
    pub fn of(projection: &Projection) -> Self {
        if projection.is_from_the_side() { Self::Side } else { Self::Map }
    }

    /// The kinds that can serve a tile which wants this one, the better first.
    pub(super) fn or_the_other(self) -> [Self; 2] {
        if self == Self::Side { [Self::Side, Self::Map] } else { [Self::Map, Self::Side] }
    }
}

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

/// Why a page no longer shows the scene as it is, the most urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Damage {
    /// `since` is the frame in which the edits began.
    Edited { invalidation: Invalidation, since: u64 },
    /// It is the small map that a new pattern starts with.
    Draft,
    /// An earlier revision of the material baked it.
    Outdated { revision: u64 },
}

#[derive(Clone, Copy)]
pub(in crate::render::terrain) struct Page {
    pub projection: Projection,
    /// Its tile's, in local space.
    pub bounds: Aabb,
    /// How far it has faded in over what its tile showed before, from 0 to 1.
    pub opacity: f32,
    /// What the opacity gains in a frame.
    pub(super) fade_rate: f32,
    /// Where the eye was when it was baked, in local space; `None` until it is.
    pub(super) eye: Option<Point3<f64>>,
    /// The revision of the material that baked it.
    pub(super) revision: u64,
    /// The last revision that it was previewed in.
    pub(super) previewed: Option<u64>,
    /// What edits have done to it.
    pub(super) edited: Option<Damage>,
}

impl Page {
    /// One that shows at once.
    pub(super) fn new(projection: Projection, bounds: Aabb) -> Self {
        Self {
            projection,
            bounds,
            opacity: 1.0,
            fade_rate: 1.0,
            eye: None,
            revision: 0,
            previewed: None,
            edited: None,
        }
    }

    pub(super) fn fading_in(self, fade_rate: f32) -> Self {
        Self { opacity: fade_rate, fade_rate, ..self }
    }

    pub fn is_outdated(&self, shading: &Shading) -> bool {
        self.eye.is_some() && self.revision != shading.revision
    }

    pub(super) fn damage(&self, shading: &Shading) -> Option<Damage> {
        let draft = self.projection.is_draft().then_some(Damage::Draft);
        let outdated = self.is_outdated(shading).then_some(Damage::Outdated { revision: self.revision });
        self.edited.or(draft).or(outdated)
    }

    /// The most that the material's fades by distance have moved within `bounds` since it was baked.
    pub(super) fn drift(&self, shading: &Shading, bounds: &Aabb, eye: &Point3<f64>) -> f32 {
        self.eye.map_or(0.0, |then| shading.drift(bounds, &then, eye))
    }
}
