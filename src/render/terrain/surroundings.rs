//! The canopy and the water that a landscape's layers follow, and the uniforms of `affinity.glsl`.

use arrayvec::ArrayVec;
use nalgebra::{Matrix4, Point3, RowVector4};

use super::inputs::TerrainInputs;
use super::texture_frame::TextureFrame;
use crate::gl::Program;
use crate::render::crown_cover::CrownCover;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::layers::LayerSet;
use crate::world::shader_constants::shader_constant;
use crate::world::waters::{Lake, Waters};

/// The rows of `Affinities` in `affinity.glsl`.
const AFFINITY_ROWS: usize = shader_constant!("affinity.glsl", AFFINITY_ROWS: usize);
/// The most areas of lakes that one patch knows of. A patch that has more is so far off that no shore shows on it.
const MOST_LAKES: usize = shader_constant!("affinity.glsl", MOST_LAKES: usize);
/// The level of water that is not there.
const NO_WATER: f32 = shader_constant!("affinity.glsl", NO_WATER: f32);
/// A band so wide that every height lies well inside it, even that above `NO_WATER`.
const ANY_HEIGHT: [f32; 2] = [-1e9, 1e9];

/// Each part is absent unless the scene has it, and some layer or a wet shore of the landscape minds it.
#[derive(Clone, PartialEq)]
pub(super) struct LayerSurroundings {
    pub crown_cover: Option<CrownCover>,
    pub waters: Option<Waters>,
}

impl LayerSurroundings {
    pub fn of(inputs: &TerrainInputs) -> Self {
        let affinities = || inputs.scene.layer_affinities(inputs.landscape);
        let waters = inputs.scene.waters();
        let minds_water = affinities().any(|affinity| affinity.shore.is_some())
            || inputs.scene.has_wet_shore(inputs.landscape);
        let has_shores = waters.highest().is_some() && minds_water;
        let minds_canopy = |_: &&CrownCover| affinities().any(|affinity| affinity.canopy != 0.0);
        Self {
            crown_cover: inputs.crown_cover.filter(minds_canopy).cloned(),
            waters: has_shores.then_some(waters),
        }
    }

    /// Sets the uniforms for ground within the local `bounds`, whose positions are relative to the local point `origin`.
    pub fn set(
        &self,
        program: &Program,
        ground: &Ground,
        origin: &Point3<f64>,
        bounds: impl FnOnce() -> Aabb,
    ) {
        if let Some(CrownCover { map, texture, .. }) = &self.crown_cover {
            let place_of = |x: f64, z: f64| map.texture_coordinates([x / ground.size.x, z / ground.size.z]);
            let offset = place_of(origin.x, origin.z);
            let one_unit_on = place_of(origin.x + 1.0, origin.z + 1.0);
            let frame = TextureFrame { scale: [0, 1].map(|axis| one_unit_on[axis] - offset[axis]), offset };
            program.texture("uCrownCover", texture).set("uCrownCoverFrame", frame.to_uniform()).set(
                "uFrayingFrame",
                TextureFrame::repeating(map.fraying_size().recip(), origin).to_uniform(),
            );
        }
        if let Some(waters) = &self.waters {
            let in_world = bounds().transformed(&ground.to_world);
            let lakes = waters.lakes.iter().filter(|lake| overlap_on_the_map(&lake.area.bounds, &in_world));
            let rows: ArrayVec<_, MOST_LAKES> =
                lakes.take(MOST_LAKES).map(|lake| lake_rows(lake, ground, origin)).collect();
            let endless_level = waters.endless.map_or(NO_WATER, |level| level as f32);
            program
                .set("uWaters", [endless_level, rows.len() as f32])
                .set_array("uLakes", rows.as_flattened());
        }
    }
}

pub(super) fn overlap_on_the_map(first: &Aabb, second: &Aabb) -> bool {
    [0, 2].into_iter().all(|axis| first.min[axis] <= second.max[axis] && second.min[axis] <= first.max[axis])
}

/// A lake's three rows of `uLakes`, for positions that are relative to the local point `origin`.
fn lake_rows(lake: &Lake, ground: &Ground, origin: &Point3<f64>) -> [[f32; 4]; 3] {
    let turn: Matrix4<f64> = ground.to_world.fixed_view::<3, 3>(0, 0).into_owned().to_homogeneous();
    let [to_u, to_v] = lake
        .area
        .rows_from(&ground.to_world.transform_point(origin))
        .map(|[along_x, along_z, offset]| RowVector4::new(along_x, 0.0, along_z, offset) * turn)
        .map(|row| row.transpose().cast::<f32>().into());
    [to_u, to_v, [lake.level as f32, 0.0, 0.0, 0.0]]
}

/// `uAffinities`: the rows of `Affinities` for the first four layers, and then for the last four.
pub(super) fn affinity_rows(layers: &LayerSet) -> [[f32; 4]; 2 * AFFINITY_ROWS] {
    let mut rows = [[0.0; 4]; 2 * AFFINITY_ROWS];
    for (affinities, four_bands) in rows.chunks_mut(AFFINITY_ROWS).zip(layers.bands.chunks(4)) {
        for (component, band) in four_bands.iter().enumerate() {
            let [lowest, highest] = band.affinity.shore.unwrap_or(ANY_HEIGHT);
            for (row, value) in affinities.iter_mut().zip([band.affinity.canopy, lowest, highest]) {
                row[component] = value;
            }
        }
    }
    rows
}
