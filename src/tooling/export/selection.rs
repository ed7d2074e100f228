//! The part of a scene that is exported.

use nalgebra::Point3;

use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::{Error, Region, Scene};

/// A region that reaches into a cell by less than this share of the landscape's side does so only by rounding.
const ROUNDING: f64 = 1e-9;

/// The default selects the whole scene.
#[derive(Debug, Clone, Copy, Default)]
pub struct Selection {
    pub region: Option<Region>,
    /// Keeps the ground to one `<Terrain>`, counted from 0, and the tiles that adjoin it.
    pub terrain: Option<usize>,
}

/// A rectangle of whole cells of one landscape.
pub(super) struct Plot<'a> {
    pub landscape: usize,
    pub ground: &'a Ground,
    pub cells: Window,
}

impl Plot<'_> {
    /// The plot in the ground's unit square.
    pub fn rect(&self) -> Rect {
        let samples = Window { end: self.cells.end.map(|end| end + 1), ..self.cells };
        samples.rect(self.ground.to_cells([1.0; 2]))
    }

    /// The lengths of the plot's sides along the ground's own x and z, in world units.
    pub fn size(&self) -> [f64; 2] {
        let [across, down] = self.rect().size();
        [across * self.ground.size.x, down * self.ground.size.z]
    }

    fn has_ground(&self) -> bool {
        self.cells.places().any(|cell| !self.ground.holes.get(cell))
    }
}

impl Selection {
    /// The selected cells of each landscape that has any. It is an error if none has.
    pub(super) fn plots<'a>(&self, scene: &'a Scene) -> Result<Vec<Plot<'a>>, Error> {
        let mut plots = Vec::new();
        for (landscape, ground) in scene.grounds.iter().enumerate() {
            let rect = self.region.map_or(Rect::UNIT, |region| region.on(ground));
            let cells = ground.cells_in(&rect.grown([-ROUNDING; 2]));
            if !cells.is_empty() && self.overlaps(&ground.bounds()) {
                plots.push(Plot { landscape, ground, cells });
            }
        }
        if plots.is_empty() {
            let [low, high] = scene.bounds();
            return Err(Error::Argument(format!(
                "the region lies beyond the land, which spans x from {} to {} and z from {} to {}",
                low.x as f32, high.x as f32, low.z as f32, high.z as f32
            )));
        }
        if let Some(terrain) = self.terrain {
            let last = scene.description.terrains.len() - 1;
            if terrain > last {
                return Err(Error::Argument(format!("there is no terrain {terrain}; the last is {last}")));
            }
            plots.retain(|plot| plot.ground.mosaic.tiles.iter().any(|tile| tile.terrain == terrain));
            if plots.is_empty() {
                return Err(Error::Argument(format!("the region lies beyond terrain {terrain}")));
            }
        }
        plots.retain(Plot::has_ground);
        if plots.is_empty() {
            return Err(Error::Argument("there is no ground to export, only holes or voids".into()));
        }
        Ok(plots)
    }

    pub(super) fn contains(&self, point: &Point3<f64>) -> bool {
        self.region.is_none_or(|region| region.contains(point))
    }

    /// Whether a world box reaches into the region.
    pub(super) fn overlaps(&self, bounds: &Aabb) -> bool {
        self.region.is_none_or(|region| region.overlaps(bounds))
    }
}
