//! Changes to the land at run time.

use nalgebra::Point3;

use super::region::RegionPart;
use super::{Region, Scene};
use crate::Error;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::heights::heightfield::FURTHEST_HEIGHT;
use crate::world::heights::mosaic::MosaicTile;

/// An edit looks at the samples this far outside its rectangle too, as a share of the landscape's side.
const ROUNDING_MARGIN: f64 = 1e-9;

impl Scene {
    /// Gives each sample in `region` the world height that `height` returns for its present position.
    ///
    /// This and the other edits change this copy of the scene, and no file. An edit takes time in proportion to
    /// its region. To undo it, keep a clone of the scene from before. After an error nothing has changed. A tilted
    /// terrain cannot be edited.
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
            let mut unit_heights = Vec::new();
            for [column, row] in window.places() {
                let point = ground.sample_point([column, row]);
                let wanted = if region.contains(&point) { height(point) } else { point.y };
                // An unchanged sample keeps its very value, which a trip through world units could round.
                let unit_height = if wanted == point.y {
                    ground.field.sample(column, row)
                } else {
                    ((wanted - ground.to_world.m24) / ground.size.y) as f32
                };
                if unit_height.is_nan() || unit_height.abs() > FURTHEST_HEIGHT {
                    return Err(refusal(
                        "a height",
                        wanted,
                        &point,
                        "finite and within reach of the terrain",
                    ));
                }
                unit_heights.push(unit_height);
            }
            ground.set_heights(window, &unit_heights);
            Ok(())
        })
    }

    /// Paints a layer of the terrain's material over each sample in `region`. `amount` says how much, from 0 to 1,
    /// for the sample's position. With no layer, that share of any earlier paint is taken away.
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
        let layer_on = |tile: &MosaicTile| layers(tile).iter().position(|name| Some(name.as_str()) == layer);
        let touched = self.grounds_in(&region)?;
        let touched_tiles =
            || touched.iter().flat_map(|part| self.grounds[part.landscape].mosaic.tiles_in(part.rect));
        if let Some(name) = layer
            && touched_tiles().all(|tile| layer_on(tile).is_none())
        {
            let known = touched_tiles().next().map(|tile| layers(tile).join(", ")).unwrap_or_default();
            return Err(Error::Argument(format!("the terrain has no layer `{name}`; it has: {known}")));
        }
        self.edit(&region, |ground, rect| {
            let mosaic = ground.mosaic.clone();
            let cells = ground.to_cells([1.0; 2]);
            for tile in mosaic.tiles_in(*rect) {
                let layer_number = layer_on(tile);
                if layer.is_some() && layer_number.is_none() {
                    continue;
                }
                // A sample on a join is painted once, by the tile that owns it.
                let is_owned = |place: [usize; 2]| {
                    let at = [0, 1].map(|axis| place[axis] as f64 / cells[axis]);
                    mosaic.tiles[mosaic.owner(at)].terrain == tile.terrain
                };
                let window = samples_in(ground, rect).within(samples_in(ground, &tile.rect));
                let mut amounts = Vec::new();
                for place in window.places() {
                    let point = ground.sample_point(place);
                    let wanted = if region.contains(&point) && is_owned(place) { amount(point) } else { 0.0 };
                    if !wanted.is_finite() {
                        return Err(refusal("an amount of paint", wanted.into(), &point, "finite"));
                    }
                    amounts.push(wanted.clamp(0.0, 1.0));
                }
                ground.add_paint(window, layer_number, &amounts);
            }
            Ok(())
        })
    }

    /// Opens and closes holes, for the mouths of caves. `is_hole` is asked about each cell whose centre lies in
    /// `region`, with that centre and whether the cell is a hole now.
    ///
    /// A hole has no ground, water or scattered plants. Rays pass through a hole, and [`height_at`](Self::height_at)
    /// finds nothing there. Shadows ignore holes.
    pub fn edit_holes(
        &mut self,
        region: Region,
        mut is_hole: impl FnMut(Point3<f64>, bool) -> bool,
    ) -> Result<(), Error> {
        self.edit(&region, |ground, rect| {
            let window = ground.cells_in(rect);
            let cells = ground.to_cells([1.0; 2]);
            let mut holes = Vec::new();
            for place in window.places() {
                let [u, v] = [0, 1].map(|axis| (place[axis] as f64 + 0.5) / cells[axis]);
                let centre = ground.point(u, v);
                let was_hole = ground.holes.get(place);
                holes.push(if region.contains(&centre) { is_hole(centre, was_hole) } else { was_hole });
            }
            ground.set_holes(window, &holes);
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
        for RegionPart { landscape, rect } in self.grounds_in(region)? {
            let ground = &mut grounds[landscape];
            if !ground.is_upright() {
                let terrain = ground.mosaic.tiles[0].terrain;
                return Err(Error::Argument(format!("terrain {terrain} is tilted, so it cannot be edited")));
            }
            change(ground, &rect)?;
        }
        // An edit that changed nothing keeps the pointer, so that no renderer takes it for a change.
        let mut versions = grounds.iter().zip(&*self.grounds);
        if versions.any(|(new, old)| !new.edits.differences(&old.edits).is_empty()) {
            self.grounds = grounds.into();
        }
        Ok(())
    }
}

/// The samples in a rectangle of the ground's unit square, with those that rounding may have put just outside it.
fn samples_in(ground: &Ground, rect: &Rect) -> Window {
    let cells = ground.to_cells([1.0; 2]);
    let samples = [ground.field.columns, ground.field.rows];
    rect.grown([ROUNDING_MARGIN; 2]).window(cells, samples)
}

/// The error for a `value` that the program's function returned for a `point`, and that breaks a `rule`.
fn refusal(what: &str, value: f64, point: &Point3<f64>, rule: &str) -> Error {
    Error::Argument(format!("{what} must be {rule}, but is {value} at x {}, z {}", point.x, point.z))
}
