//! Chooses the direction from which a tile's page is projected, and how many texels the page gets.
//!
//! A map from above stretches its texels over a steep face, which then looks smeared. So each tile is asked in turn:
//!
//! 1. Would a map look stretched from this eye? If not, the tile gets a map.
//! 2. Is the tile one face? Then it is projected square on to that face. Nothing hides anything from there, so the
//!    page stays right wherever the eye goes.
//! 3. Otherwise the tile is a ridge, a gully or a tower. It is projected from the eye's side and from higher up than
//!    the eye, which shows all that the eye can see. Such a page has to be baked again as the eye goes round it.
//!
//! Directions and densities are rounded to a few steps, so that a moving eye keeps asking for the same page. All
//! lengths are in the terrain's local space.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use foldhash::{HashMap, HashMapExt};

use super::PAGE_CONTENT;
use super::atlas::room_for;
use super::projection::{Oblique, PageView, Projection, steepest_descent};
use super::steepness::{Steepness, azimuth_of, direction};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::lod_view::PageSize;
use crate::world::lod::select::PageTile;

/// A map will do until a texel of it covers this many times the pixels that it may on level ground.
const MOST_STRETCH: f64 = 1.15;
/// A tile that is less tall than this share of its width has no wall worth a side page.
const LEAST_RELIEF: f64 = 0.12;
/// A tile is one face only if all its facets' inclines are within this many radians of the middle incline.
const FACE_SPREAD: f64 = 0.9;
/// A tile is one face only if no facet's unit normal has a larger part than this across the way uphill.
const FACE_SIDEWAYS: f32 = 0.65;
/// Where the inclines of a face differ by more than this many radians, its facets may be averaging out a thin wall.
const BEND: f64 = 0.45;
/// The incline that such a thin wall is taken to have, in radians.
const WALL: f64 = 1.4;
/// How far a projection that follows the eye may fall in a unit of distance on the map. The flattest of these that
/// will do is taken, since a flatter projection wastes fewer texels.
const DESCENTS: [f64; 4] = [0.5, 1.0, 2.0, 4.0];
/// Such a projection falls by this much more than any ray from the eye, which leaves the eye room to rise.
const DESCENT_ROOM: f64 = 0.15;
/// A side page is at least this many times as fine as the coarsest map.
const SIDE_FINENESS: f64 = 1.1;
/// Where walls have finer textures than level ground, a side page is up to this many times as fine as its tile's map.
const MOST_ZOOM: f64 = 4.0;
/// Where walls have finer textures, a face also gets up to this many times the texels upwards, and fewer across.
const MOST_LENGTHENING: f64 = 1.3;
/// Where a view's side pages do not fit the cache, the sides of them all shrink by this factor until they do.
const SHRINKING: f64 = 0.86;
/// The most sizes that are tried for a view's side pages, the full size included.
const MOST_SHRINKINGS: i32 = 12;
/// The most tiles whose steepness is remembered, before all are forgotten. This is many times the tiles of a view.
const REMEMBERED_TILES: usize = 7000;

/// Chooses the projections for the pages of one terrain.
pub(crate) struct PageLayouts {
    /// The steepness of recent tiles, which does not depend on the eye.
    measured: HashMap<Tile, Steepness>,
    /// How many times finer the textures are up a wall than along the ground.
    wall_detail: f64,
    /// Multiplies the texels along each side of a side page, so that those of a view fit the cache.
    scale: f64,
}

impl PageLayouts {
    /// `wall_detail` is how many times finer the textures are up a wall than along the ground.
    pub fn new(wall_detail: f64) -> Self {
        Self { measured: HashMap::with_capacity(REMEMBERED_TILES), wall_detail, scale: 1.0 }
    }

    /// Forgets how steep some tiles are, after their ground has been edited.
    pub fn forget(&mut self, is_edited: impl Fn(Tile) -> bool) {
        self.measured.retain(|&tile, _| !is_edited(tile));
    }

    /// Replaces `chosen` with the projections of a view's pages, which together fill at most `most_slots`.
    /// The projections depend on the view alone, so a frame at rest equals a capture.
    pub fn choose_all(
        &mut self,
        ground: &Ground,
        pages: &[PageTile],
        view: &PageView,
        size: &PageSize,
        most_slots: usize,
        chosen: &mut Vec<Projection>,
    ) {
        for shrinkings in 0..MOST_SHRINKINGS {
            self.scale = SHRINKING.powi(shrinkings);
            chosen.clear();
            chosen.extend(pages.iter().map(|page| self.choose(ground, page.tile, &page.bounds, view, size)));
            let slots: usize = chosen.iter().map(|projection| room_for(projection.slots())).sum();
            // No shrinking takes a page below one slot.
            if slots <= most_slots.max(pages.len()) {
                return;
            }
        }
    }

    /// The projection for one more tile of the view that `choose_all` was last given. `bounds` is the tile's box.
    pub fn choose(
        &mut self,
        ground: &Ground,
        tile: Tile,
        bounds: &Aabb,
        view: &PageView,
        size: &PageSize,
    ) -> Projection {
        match self.oblique(ground, tile, bounds, view, size) {
            Some(oblique) => Projection::from_the_side(bounds, oblique, view),
            None => Projection::from_above(bounds),
        }
    }

    /// The direction and the densities of a side page for the tile. `None` if a map will do.
    fn oblique(
        &mut self,
        ground: &Ground,
        tile: Tile,
        bounds: &Aabb,
        view: &PageView,
        size: &PageSize,
    ) -> Option<Oblique> {
        let width = bounds.width();
        if bounds.max.y - bounds.min.y < width * LEAST_RELIEF {
            return None;
        }
        if self.measured.len() == REMEMBERED_TILES {
            self.measured.clear();
        }
        let steepness = self.measured.entry(tile).or_insert_with(|| Steepness::measure(ground, bounds));
        let ray = (bounds.centre() - view.eye).try_normalize(0.0)?;
        let azimuth = azimuth_of(ray.xz());
        // The area in the picture for each unit of area on the map, on the facet where that is most. Level ground has 1
        // from straight above.
        let stretch = f64::from(steepness.rises[azimuth]) * ray.xz().norm() - ray.y;
        // The widest tile that one map may serve at this distance.
        let widest = size.angle * bounds.distance(&view.eye);
        // A tile of the smallest size is never divided into finer pages, so its own page has to be finer for walls.
        let is_smallest = width <= size.smallest;
        let zoom = if is_smallest {
            let wanted_by_eye = width / widest;
            let offered_by_material = width / size.smallest * self.wall_detail;
            wanted_by_eye.min(offered_by_material).clamp(1.0, MOST_ZOOM)
        } else {
            1.0
        };
        if stretch * zoom < MOST_STRETCH * (widest / width).max(1.0) {
            return None;
        }
        let oblique = facing_the_face(steepness, self.wall_detail)
            .or_else(|| following_the_eye(azimuth, bounds, view))?;
        // A side page is large, so its density goes in half octaves, which leaves few more texels than it needs.
        let half_octaves = (width / widest * SIDE_FINENESS).log(SQRT_2).ceil().clamp(-1.0, 1.0);
        let fineness = if is_smallest { 1.0 } else { SQRT_2.powi(half_octaves as i32) };
        let texels_per_unit = f64::from(PAGE_CONTENT) / width * fineness * self.scale;
        let rounded_zoom = zoom.log2().ceil().exp2();
        Some(Oblique {
            per_width: oblique.per_width * texels_per_unit,
            per_depth: oblique.per_depth * texels_per_unit * rounded_zoom,
            per_height: oblique.per_height * texels_per_unit * rounded_zoom,
            ..oblique
        })
    }
}

/// A projection square on to a tile that is one face, or `None` if the tile is not one face.
///
/// The densities are factors on those of a map. They give the flattest and the steepest facet as many texels as
/// level ground has on a map.
fn facing_the_face(steepness: &Steepness, wall_detail: f64) -> Option<Oblique> {
    if steepness.sideways > FACE_SIDEWAYS {
        return None;
    }
    let flattest = steepness.flattest_incline();
    let mut steepest = steepness.steepest_incline();
    if steepest - flattest > BEND {
        steepest = steepest.max(WALL);
    }
    let middle = (steepest + flattest) / 2.0;
    let spread = (steepest - flattest) / 2.0;
    let lengthening = wall_detail.sqrt().min(MOST_LENGTHENING);
    let is_one_face = spread < FACE_SPREAD && middle > 0.0;
    // A facet that is `spread` away from square on is shortened by the cosine of that angle.
    is_one_face.then(|| Oblique {
        away: direction(steepness.uphill),
        per_width: lengthening.sqrt().recip(),
        per_depth: middle.cos() / spread.cos(),
        per_height: middle.sin() / spread.cos() * lengthening,
        follows_eye: false,
    })
}

/// A projection from the eye's side and from higher up than the eye, for ridges, gullies and towers. `None` where
/// that is as good as straight down.
///
/// `azimuth` leads from the eye to the tile. The densities are factors on those of a map.
fn following_the_eye(azimuth: usize, bounds: &Aabb, view: &PageView) -> Option<Oblique> {
    let steepest_ray = steepest_descent(bounds, &view.eye);
    let descent = DESCENTS.into_iter().find(|&descent| descent > steepest_ray + DESCENT_ROOM)?;
    // Walls that are all seen from more than 45 degrees above are foreshortened, and need fewer texels.
    let flattest_ray = (view.eye.y - bounds.max.y) / (bounds.centre() - view.eye).xz().norm();
    let per_height = if flattest_ray > 1.0 { FRAC_1_SQRT_2 } else { 1.0 };
    Some(Oblique {
        away: direction(azimuth),
        per_width: 1.0,
        per_depth: per_height * descent,
        per_height,
        follows_eye: true,
    })
}
