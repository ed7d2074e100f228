//! Chooses the direction from which a tile's page is projected.

use std::f64::consts::SQRT_2;

use foldhash::{HashMap, HashMapExt};

use super::PAGE_CONTENT;
use super::atlas::room_for;
use super::projection::{Oblique, PageView, Projection, steepest_descent};
use super::steepness::{Steepness, azimuth_of, direction};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::lod::select::{PageSize, PageTile};

/// A map will do until a texel of it covers this many times the pixels that it may on level ground.
const MOST_STRETCH: f64 = 1.15;
/// A tile that is less tall than this share of its width has no wall worth a side page.
const LEAST_RELIEF: f64 = 0.12;
/// A tile is one face while its normals keep within these of one direction: an angle up or down, and a
/// part of their length sideways.
const FACE_SPREAD: f64 = 0.9;
const FACE_SIDEWAYS: f32 = 0.65;
/// Where a face bends by more than the first angle, its facets may be averaging a thin wall of the second.
const BEND: f64 = 0.45;
const WALL: f64 = 1.4;
/// What a projection that follows the eye may fall in a unit of distance. A flatter one wastes fewer texels.
const DESCENTS: [f64; 4] = [0.5, 1.0, 2.0, 4.0];
/// It falls by this much more than any ray from the eye, which leaves the eye room to rise.
const DESCENT_ROOM: f64 = 0.15;
/// A side page is at least this many times as fine as the coarsest map.
const SIDE_FINENESS: f64 = 1.1;
/// The most that a side page is finer than its tile's map, where walls have finer textures than level ground.
const MOST_ZOOM: f64 = 4.0;
/// There, a face also gets up to this many times the texels upwards, and fewer across.
const MOST_LENGTHENING: f64 = 1.3;
/// Where a view's side pages do not fit the cache, they all shrink by this factor, and this often at most.
const SHRINKING: f64 = 0.86;
const MOST_SHRINKINGS: i32 = 12;
/// Many times the tiles of a view.
const REMEMBERED_TILES: usize = 7000;

pub(crate) struct PageLayouts {
    measured: HashMap<Tile, Steepness>,
    /// How many times finer the textures are up a wall than along the ground.
    wall_detail: f64,
    /// Multiplies the texels along each side of a side page, so that those of a view fit the cache.
    scale: f64,
}

impl PageLayouts {
    pub fn new(wall_detail: f64) -> Self {
        Self { measured: HashMap::with_capacity(REMEMBERED_TILES), wall_detail, scale: 1.0 }
    }

    /// Forgets how steep some tiles are, after their ground has been edited.
    pub fn forget(&mut self, is_edited: impl Fn(Tile) -> bool) {
        self.measured.retain(|&tile, _| !is_edited(tile));
    }

    /// Replaces `chosen` with the projections of a view's pages, which together fill at most `most_slots`.
    /// They depend on the view alone, so a frame at rest equals a capture.
    pub fn choose_all(
        &mut self,
        ground: &Ground,
        pages: &[PageTile],
        (view, size): (&PageView, &PageSize),
        most_slots: usize,
        chosen: &mut Vec<Projection>,
    ) {
        for shrinkings in 0..MOST_SHRINKINGS {
            self.scale = SHRINKING.powi(shrinkings);
            chosen.clear();
            chosen.extend(pages.iter().map(|page| self.choose(ground, page.tile, &page.bounds, view, size)));
            if chosen.iter().map(|projection| room_for(projection.slots())).sum::<usize>()
                <= most_slots.max(pages.len())
            {
                return;
            }
        }
    }

    /// For one more tile of the same view.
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
        // The picture's area for each unit of the map's, against that of level ground from straight above.
        let stretch = f64::from(steepness.rises[azimuth]) * ray.xz().norm() - ray.y;
        let widest = size.angle * bounds.distance(&view.eye);
        let zoom = match width <= size.smallest {
            true => (width / widest).min(width / size.smallest * self.wall_detail).clamp(1.0, MOST_ZOOM),
            false => 1.0,
        };
        if stretch * zoom < MOST_STRETCH * (widest / width).max(1.0) {
            return None;
        }
        let oblique = facing_the_face(steepness, self.wall_detail)
            .or_else(|| following_the_eye(azimuth, bounds, view))?;
        // In half octaves: a side page is large, so it has few more texels than it needs.
        let half_octaves = (width / widest * SIDE_FINENESS).log(SQRT_2).ceil().clamp(-1.0, 1.0);
        let fineness = if width <= size.smallest { 1.0 } else { SQRT_2.powi(half_octaves as i32) };
        let (density, zoom) =
            (f64::from(PAGE_CONTENT) / width * fineness * self.scale, zoom.log2().ceil().exp2());
        Some(Oblique {
            per_width: oblique.per_width * density,
            per_depth: oblique.per_depth * density * zoom,
            per_height: oblique.per_height * density * zoom,
            ..oblique
        })
    }
}

/// For a tile that is one face, which then keeps its page wherever the eye goes. The flattest and the steepest
/// facet get as many texels as on a map of level ground.
fn facing_the_face(steepness: &Steepness, wall_detail: f64) -> Option<Oblique> {
    if steepness.sideways > FACE_SIDEWAYS {
        return None;
    }
    let [flattest, steepest] = steepness.inclines();
    let steepest = if steepest - flattest > BEND { steepest.max(WALL) } else { steepest };
    let (middle, spread) = ((steepest + flattest) / 2.0, (steepest - flattest) / 2.0);
    let lengthening = wall_detail.sqrt().min(MOST_LENGTHENING);
    (spread < FACE_SPREAD && middle > 0.0).then(|| Oblique {
        away: direction(steepness.uphill),
        per_width: lengthening.sqrt().recip(),
        per_depth: middle.cos() / spread.cos(),
        per_height: middle.sin() / spread.cos() * lengthening,
        follows_eye: false,
    })
}

/// For ridges, gullies and towers: from the eye's side, and from higher up than the eye. `None` where that is
/// as good as straight down.
fn following_the_eye(azimuth: usize, bounds: &Aabb, view: &PageView) -> Option<Oblique> {
    let steepest = steepest_descent(bounds, &view.eye);
    let descent = DESCENTS.into_iter().find(|&descent| descent > steepest + DESCENT_ROOM)?;
    // Walls that are all seen from high above are foreshortened.
    let flattest = (view.eye.y - bounds.max.y) / (bounds.centre() - view.eye).xz().norm();
    let per_height = if flattest > 1.0 { std::f64::consts::FRAC_1_SQRT_2 } else { 1.0 };
    Some(Oblique {
        away: direction(azimuth),
        per_width: 1.0,
        per_depth: per_height * descent,
        per_height,
        follows_eye: true,
    })
}
