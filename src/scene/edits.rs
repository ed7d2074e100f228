//! Changes to the land at run time.

use nalgebra::Point3;

use super::{Region, Scene};
use crate::Error;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::heights::heightfield::FURTHEST_HEIGHT;
use crate::world::heights::mosaic::MosaicTile;

impl Scene {
    /// Gives each sample in `region` the world height that `height` returns for its present position.
    ///
    /// This and the other edits change this copy of the scene, and no file. They cost time by the region's size, and
    /// a clone from before is their undo. After an error nothing has changed. A tilted terrain cannot be edited.
    ///
    /// ```
    /// use corrie::{Region, Scene};
    ///
    /// let mut scene = Scene::from_heights(&[50.0; 121], 11, [10.0, 10.0])?;
    /// scene.edit_heights(Region::around(50.0, 50.0, 15.0), |point| point.y - 4.0)?;
    /// assert_eq!(scene.height_at(50.0, 50.0).map(f64::round), Some(46.0));
    /// # Ok::<(), corrie::Error>(())
    /// ```
    pub fn edit_heights(
        &mut self,
        region: Region,
        mut height: impl FnMut(Point3<f64>) -> f64,
    ) -> Result<(), Error> {
        self.edit(&region, |ground, rect| {
            let window = samples_in(ground, rect);
            let heights = window.places().map(|[column, row]| {
                let (point, old) = (ground.sample_point([column, row]), ground.field.sample(column, row));
                let wanted = if region.contains(&point) { height(point) } else { point.y };
                match if wanted == point.y {
                    old
                } else {
                    ((wanted - ground.to_world.m24) / ground.size.y) as f32
                } {
                    unit if unit.abs() <= FURTHEST_HEIGHT => Ok(unit),
                    _ => Err(refusal("a height", wanted, &point, "finite and within reach of the terrain")),
                }
            });
            let heights: Vec<_> = heights.collect::<Result<_, _>>()?;
            ground.set_heights(window, &heights);
            Ok(())
        })
    }

    /// Paints a layer of the terrain's material over each sample in `region`. `amount` says how much, from 0 to 1,
    /// for the sample's position. With no layer, it takes that share of earlier paint away.
    ///
    /// Paint lies over the material's own rules and splat maps, and plants follow it. Of several terrains, those
    /// that have the layer are painted.
    pub fn paint(
        &mut self,
        region: Region,
        layer: Option<&str>,
        mut amount: impl FnMut(Point3<f64>) -> f32,
    ) -> Result<(), Error> {
        let description = self.description.clone();
        let layers = |tile: &MosaicTile| description.terrains[tile.terrain].material.layers();
        let number = |tile: &MosaicTile| layers(tile).iter().position(|name| Some(name.as_str()) == layer);
        let touched = self.grounds_in(&region)?;
        let tiles = || touched.iter().flat_map(|(ground, rect)| self.grounds[*ground].mosaic.tiles_in(*rect));
        if let Some(name) = layer.filter(|_| tiles().all(|tile| number(tile).is_none())) {
            let known = tiles().next().map(|tile| layers(tile).join(", ")).unwrap_or_default();
            return Err(Error::Argument(format!("the terrain has no layer `{name}`; it has: {known}")));
        }
        self.edit(&region, |ground, rect| {
            let (mosaic, cells) = (ground.mosaic.clone(), ground.to_cells([1.0; 2]));
            for tile in mosaic.tiles_in(*rect).filter(|tile| layer.is_some() == number(tile).is_some()) {
                let window = samples_in(ground, rect).within(samples_in(ground, &tile.rect));
                // A sample on a join is painted once, by the tile that owns it.
                let is_own = |place: [usize; 2]| {
                    let at = [0, 1].map(|axis| place[axis] as f64 / cells[axis]);
                    mosaic.tiles[mosaic.owner(at)].terrain == tile.terrain
                };
                let amounts = window.places().map(|place| {
                    let point = ground.sample_point(place);
                    match if region.contains(&point) && is_own(place) { amount(point) } else { 0.0 } {
                        amount if amount.is_finite() => Ok(amount.clamp(0.0, 1.0)),
                        amount => Err(refusal("an amount of paint", amount.into(), &point, "finite")),
                    }
                });
                let amounts: Vec<_> = amounts.collect::<Result<_, _>>()?;
                ground.add_paint(window, number(tile), &amounts);
            }
            Ok(())
        })
    }

    /// Opens and closes holes, for the mouths of caves. `is_hole` is asked about each cell whose centre lies in
    /// `region`, with that centre and whether the cell is a hole now.
    ///
    /// A hole has no ground, water or scattered plants. Rays pass through it, and [`height_at`](Self::height_at)
    /// finds nothing there. Shadows take no notice of it.
    pub fn edit_holes(
        &mut self,
        region: Region,
        mut is_hole: impl FnMut(Point3<f64>, bool) -> bool,
    ) -> Result<(), Error> {
        self.edit(&region, |ground, rect| {
            let (window, cells) = (ground.cells_in(rect), ground.to_cells([1.0; 2]));
            let flags = window.places().map(|place| {
                let [u, v] = [0, 1].map(|axis| (place[axis] as f64 + 0.5) / cells[axis]);
                let (centre, was) = (ground.point(u, v), ground.holes.get(place));
                if region.contains(&centre) { is_hole(centre, was) } else { was }
            });
            let flags: Vec<_> = flags.collect();
            ground.set_holes(window, &flags);
            Ok(())
        })
    }

    /// Runs `change` on a copy of each ground in the region, and keeps the copies if all goes well.
    fn edit(
        &mut self,
        region: &Region,
        mut change: impl FnMut(&mut Ground, &Rect) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut grounds = self.grounds.to_vec();
        for (number, rect) in self.grounds_in(region)? {
            let ground = &mut grounds[number];
            if !ground.is_upright() {
                let terrain = ground.mosaic.tiles[0].terrain;
                return Err(Error::Argument(format!("terrain {terrain} is tilted, so it cannot be edited")));
            }
            change(ground, &rect)?;
        }
        if grounds.iter().zip(&*self.grounds).any(|(new, old)| !new.edits.differences(&old.edits).is_empty())
        {
            self.grounds = grounds.into();
        }
        Ok(())
    }
}

/// With those just outside, which rounding may have put there.
fn samples_in(ground: &Ground, rect: &Rect) -> Window {
    rect.grown([1e-9; 2]).window(ground.to_cells([1.0; 2]), [ground.field.columns, ground.field.rows])
}

fn refusal(what: &str, value: f64, point: &Point3<f64>, rule: &str) -> Error {
    Error::Argument(format!("{what} must be {rule}, but is {value} at x {}, z {}", point.x, point.z))
}
