//! The land's shape in bulk, for a physics engine.

use nalgebra::Point3;

use super::region::RegionPart;
use super::{Region, Scene};
use crate::Error;
use crate::world::geometry::rect::Window;
use crate::world::grids::sparse_grid::SparseGrid;
use crate::world::heights::ground::Ground;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::heights::simplify::{MOST_TRIANGLES, simplify};

/// The samples of one terrain. Columns run along its x, and rows along its z.
///
/// In even rows of cells, the diagonal joins a cell's first and last corner; in odd rows, the other two. Among
/// adjacent terrains, rows are counted across them all.
#[derive(Debug, Clone, Copy)]
pub struct HeightGrid<'a> {
    ground: &'a Ground,
    tile: &'a MosaicTile,
}

impl HeightGrid<'_> {
    /// How many columns and rows of samples the terrain has.
    pub fn size(&self) -> [usize; 2] {
        self.tile.samples
    }

    /// The world position of a sample, if there is one.
    pub fn point(&self, column: usize, row: usize) -> Option<Point3<f64>> {
        let [columns, rows] = self.size();
        (column < columns && row < rows).then(|| self.sample_point([column, row]))
    }

    /// The world height of every sample, row by row.
    pub fn heights(&self) -> impl Iterator<Item = f32> {
        Window::whole(self.size()).places().map(|place| self.sample_point(place).y as f32)
    }

    /// Whether the cell from this sample to the next column and row is a hole.
    pub fn is_hole(&self, column: usize, row: usize) -> bool {
        let [u, v] = self.on_ground([column, row].map(|at| at as f64 + 0.5));
        self.tile.rect.contains([u, v]) && self.ground.has_hole_at(u, v)
    }

    fn sample_point(&self, place: [usize; 2]) -> Point3<f64> {
        // A lone terrain's samples are the ground's own. Tiles have been resampled onto one grid.
        if self.ground.mosaic.tiles.len() == 1 {
            return self.ground.sample_point(place);
        }
        let [u, v] = self.on_ground(place.map(|at| at as f64));
        self.ground.point(u, v)
    }

    /// Converts a position in this terrain's cells to the unit square of its whole landscape.
    fn on_ground(&self, cells: [f64; 2]) -> [f64; 2] {
        self.tile.ground_place([0, 1].map(|axis| cells[axis] / (self.size()[axis] - 1) as f64))
    }
}

/// Triangles that follow the ground.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct CollisionMesh {
    /// The corners of the triangles, in world space.
    pub positions: Vec<Point3<f64>>,
    /// Indices into `positions`, counter-clockwise from above.
    pub triangles: Vec<[u32; 3]>,
}

impl Scene {
    /// The heights of a terrain, counted from 0, as edits have left them.
    pub fn height_grid(&self, terrain: usize) -> Option<HeightGrid<'_>> {
        let (ground, tile) = self.tile_of(terrain)?;
        Some(HeightGrid { ground, tile: &ground.mosaic.tiles[tile] })
    }

    /// A mesh of every cell that reaches into `region`, without the holes. The mesh is nowhere more than `error`
    /// above or below the ground. A mesh that would need more than 4,000,000 triangles is refused.
    pub fn collision_mesh(&self, region: Region, error: f64) -> Result<CollisionMesh, Error> {
        if !(error.is_finite() && error >= 0.0) {
            return Err(Error::Argument(format!(
                "a mesh's error must be finite and not negative, but is {error}"
            )));
        }
        let mut mesh = CollisionMesh::default();
        for RegionPart { landscape, rect } in self.grounds_in(&region)? {
            let ground = &self.grounds[landscape];
            let triangles_left = MOST_TRIANGLES - mesh.triangles.len();
            let part =
                simplify(ground, ground.cells_in(&rect), &SparseGrid::default(), error, triangles_left);
            if part.is_cut_short {
                return Err(Error::Argument(format!(
                    "an error of {error} needs more than {MOST_TRIANGLES} triangles; \
                     allow more, or ask for a smaller region"
                )));
            }
            let first_index = mesh.positions.len() as u32;
            mesh.positions.extend(part.places.iter().map(|&[u, v]| ground.point(u, v)));
            mesh.triangles
                .extend(part.triangles.iter().map(|corners| corners.map(|corner| first_index + corner)));
        }
        Ok(mesh)
    }
}
