//! The main view's chunks that lie under water. Lifted to the water's level, those chunks are the water's surface.

use nalgebra::Point3;

use super::chunks::Part;
use super::terrain_view::TerrainView;
use super::view_lod::ViewLod;
use crate::gl::Program;
use crate::render::view::{Role, View};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::geometry::screen::{Coverage, Footprint};
use crate::world::lod::select::Chunk;
use crate::world::waters::Lake;

/// What the top of a world box covers of a view.
fn coverage_of_top(Aabb { min, max }: Aabb, view: &View) -> Coverage {
    let on_map = [[min.x, min.z], [min.x, max.z], [max.x, max.z], [max.x, min.z]];
    let from_eye = on_map.map(|[x, z]| Point3::new(x, max.y, z) - view.eye.coords);
    Footprint::of(from_eye, &view.view_projection).coverage()
}

impl TerrainView {
    /// The part of the main view that the endless water may cover. `level` is the water's world height.
    pub fn endless_water_coverage(&self, view: &View, level: f64) -> Coverage {
        let ground = &self.terrain.ground;
        let size = ground.size;
        let coverage = |wet: Rect| {
            let min = Point3::new(size.x * wet.min[0], 0.0, size.z * wet.min[1]);
            let max = Point3::new(size.x * wet.max[0], size.y, size.z * wet.max[1]);
            let mut water = Aabb { min, max }.transformed(&ground.to_world);
            water.max.y = level;
            coverage_of_top(water, view)
        };
        self.meshes.wet_rects(self.main_lod()).map(coverage).sum()
    }

    /// The part of the main view that a lake may cover.
    pub fn lake_coverage(&self, view: &View, lake: &Lake) -> Coverage {
        let chunks = self.main_lod().selection.chunks.iter();
        let boxes = chunks.filter_map(|chunk| self.water_on(chunk, lake));
        boxes.map(|water| coverage_of_top(water, view)).sum()
    }

    /// Draws the triangles that reach below the endless water. `program` must be bound.
    pub fn draw_endless_water(&self, view: &View, program: &Program) {
        let lod = self.main_lod();
        self.meshes.bind(program, view, lod).draw_all(Part::Wet);
    }

    /// Draws all of each chunk that a lake lies on. `program` must be bound, and must cut the chunks to the lake's
    /// area.
    pub fn draw_lake(&self, view: &View, program: &Program, lake: &Lake) {
        let lod = self.main_lod();
        let is_under_lake = |chunk: &Chunk| self.water_on(chunk, lake).is_some();
        self.meshes.bind(program, view, lod).draw_where(Part::Whole, is_under_lake);
    }

    fn main_lod(&self) -> &ViewLod {
        &self.lods[Role::Main as usize]
    }

    /// The world box of what a lake has on a chunk. `None` if the lake does not lie on the chunk.
    fn water_on(&self, chunk: &Chunk, lake: &Lake) -> Option<Aabb> {
        if !chunk.under_a_lake {
            return None;
        }
        let ground = &self.terrain.ground;
        let bed = chunk.tile.bounds(ground).transformed(&ground.to_world);
        let whole_lake = lake.bounds(bed.min.y);
        let mut water = Aabb { min: whole_lake.min.sup(&bed.min), max: whole_lake.max.inf(&bed.max) };
        water.max.y = lake.level;
        (bed.min.y < lake.level && whole_lake.overlaps_on_map(&bed)).then_some(water)
    }
}
