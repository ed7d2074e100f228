//! The main view's chunks that lie under water. Lifted to its level, they are the water's surface.

use nalgebra::{Point3, Vector3};

use super::chunks::Part;
use super::terrain_view::TerrainView;
use crate::gl::Program;
use crate::render::view::{Role, View};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::screen::{Coverage, Footprint};
use crate::world::lod::select::Chunk;
use crate::world::waters::Lake;

/// What the top of a world box covers of a view.
fn top_of(Aabb { min, max }: Aabb, view: &View) -> Coverage {
    let corners = [[min.x, min.z], [min.x, max.z], [max.x, max.z], [max.x, min.z]];
    Footprint::of(corners.map(|[x, z]| Point3::new(x, max.y, z) - view.eye.coords), &view.view_projection)
        .coverage()
}

impl TerrainView {
    /// The part of the main view that the endless water may cover.
    pub fn endless_water_coverage(&self, view: &View, level: f64) -> Coverage {
        let ground = &self.terrain.ground;
        let coverage = |[[u0, v0], [u1, v1]]: [[f64; 2]; 2]| {
            let [min, max] = [[u0, 0.0, v0], [u1, 1.0, v1]]
                .map(|unit| Point3::from(ground.size.component_mul(&Vector3::from(unit))));
            let mut bounds = Aabb { min, max }.transformed(&ground.to_world);
            bounds.max.y = level;
            top_of(bounds, view)
        };
        self.meshes.wet_squares(&self.lods[Role::Main as usize]).map(coverage).sum()
    }

    pub fn lake_coverage(&self, view: &View, lake: &Lake) -> Coverage {
        self.chunks_under(lake).map(|(_, water)| top_of(water, view)).sum()
    }

    /// `program` must be bound.
    pub fn draw_endless_water(&self, view: &View, program: &Program) {
        let lod = &self.lods[Role::Main as usize];
        self.meshes.bind(program, view, lod).draw(&lod.selection.chunks, Part::Wet);
    }

    /// Draws whole chunks, which `program` must cut to the lake's area.
    pub fn draw_lake(&self, view: &View, program: &Program, lake: &Lake) {
        let chunks = self.meshes.bind(program, view, &self.lods[Role::Main as usize]);
        self.chunks_under(lake).for_each(|(chunk, _)| chunks.draw(&[chunk], Part::Whole));
    }

    /// Each with the world box of the water on it.
    fn chunks_under(&self, lake: &Lake) -> impl Iterator<Item = (Chunk, Aabb)> {
        let chunks =
            self.lods[Role::Main as usize].selection.chunks.iter().filter(|chunk| chunk.under_a_lake);
        chunks.filter_map(move |&chunk| {
            let bed = chunk.tile.bounds(&self.terrain.ground).transformed(&self.terrain.ground.to_world);
            let whole = lake.bounds(bed.min.y);
            let mut water = Aabb { min: whole.min.sup(&bed.min), max: whole.max.inf(&bed.max) };
            water.max.y = lake.level;
            (bed.min.y < lake.level && whole.overlaps_on_map(&bed)).then_some((chunk, water))
        })
    }
}
