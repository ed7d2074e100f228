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

/// How much of the main view a water may cover, and how far off.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::render) struct WaterInView {
    pub coverage: Coverage,
    /// The distance on the map from the eye to the furthest water that may show.
    pub reach: f64,
}

impl WaterInView {
    /// For water that is the top of a world box.
    fn top_of(Aabb { min, max }: Aabb, view: &View) -> Self {
        let on_map = [[min.x, min.z], [min.x, max.z], [max.x, max.z], [max.x, min.z]];
        let from_eye = on_map.map(|[x, z]| Point3::new(x, max.y, z) - view.eye.coords);
        let coverage = Footprint::of(from_eye, &view.view_projection).coverage();
        let squares = from_eye.iter().map(|corner| corner.xz().coords.norm_squared());
        let reach = if coverage.window.is_some() { squares.fold(0.0, f64::max).sqrt() } else { 0.0 };
        Self { coverage, reach }
    }
}

impl std::iter::Sum for WaterInView {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut reach = 0.0;
        let coverage = parts.inspect(|part| reach = part.reach.max(reach)).map(|part| part.coverage).sum();
        Self { coverage, reach }
    }
}

impl TerrainView {
    /// The part of the main view that the endless water may cover. `level` is the water's world height.
    pub fn endless_water_coverage(&self, view: &View, level: f64) -> WaterInView {
        let ground = &self.terrain.ground;
        let size = ground.size;
        let spread = ground.to_world.fixed_view::<3, 3>(0, 0).abs();
        let coverage = |wet: Rect| {
            let min = Point3::new(size.x * wet.min[0], 0.0, size.z * wet.min[1]);
            let max = Point3::new(size.x * wet.max[0], size.y, size.z * wet.max[1]);
            let local = Aabb { min, max };
            // This is the box around the turned corners, in an eighth of the steps.
            let centre = ground.to_world.transform_point(&local.centre());
            let half_size = spread * (max - min) / 2.0;
            let mut water = Aabb { min: centre - half_size, max: centre + half_size };
            water.max.y = level;
            WaterInView::top_of(water, view)
        };
        self.meshes.wet_rects(self.main_lod()).map(coverage).sum()
    }

    /// The part of the main view that a lake may cover.
    pub fn lake_coverage(&self, view: &View, lake: &Lake) -> WaterInView {
        let chunks = self.main_lod().selection.chunks.iter();
        let boxes = chunks.filter_map(|chunk| self.water_on(chunk, lake));
        boxes.map(|water| WaterInView::top_of(water, view)).sum()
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
