//! Draws the scene's `<Model>` nodes as the sun sees them. All models share one budget of texels.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::images::cutout_mipmaps;
use super::settings::QualityPreset;
use super::tree_shape::tree_vertices;
use crate::Scene;
use crate::assets::Mesh;
use crate::assets::scene::{DrawnPart, MeshMaterial, ModelNode};
use crate::gl::Gpu;
use crate::world::geometry::shelves::Shelves;
use crate::world::heights::ground::Ground;
use crate::world::light::occluders::{
    ModelFrame, ModelOccluder, ModelOccluders, ModelPictures, ModelSource, SunSpace,
};
use crate::world::plants::tree_model::{TreeModel, TreePart};

/// All silhouettes together have the texels of a square whose side is this many times the longest side of one.
const ATLAS_FACTOR: usize = 2;
/// A square of this side holds the least silhouettes of as many models as a scene can have.
const LEAST_ATLAS_SIDE: usize = 1024;
/// The fewest texels along the longer side of a model's silhouette.
const LEAST_SIDE: usize = 6;
/// While the silhouettes do not fit, their sides shrink by this factor.
const SHRINKING: f64 = 0.9;
/// The longest side of a texture that holes are read from.
const CUTOUT_TEXELS: u32 = 512;
/// A blended triangle casts a shadow from this opacity on. Glass lets the sun through.
const LEAST_OPACITY: f32 = 0.75;
/// A model shades a landscape other than the first if it stands within this many of its own heights of it.
const FURTHEST_REACH: f64 = 10.0;

pub(super) struct ModelCasters {
    nodes: Arc<Vec<ModelNode>>,
    /// The first landscape has all models, since their own light goes by it.
    has_all: bool,
    /// The most texels along a side of one silhouette.
    longest_side: usize,
    /// The side of the square that all silhouettes have to fit in.
    pub atlas_side: usize,
}

/// A model's tint does not change its shadow.
impl PartialEq for ModelCasters {
    fn eq(&self, other: &Self) -> bool {
        let are_alike = |(a, b): (&ModelNode, &ModelNode)| {
            a.transform == b.transform && a.mesh_material() == b.mesh_material()
        };
        let have_same_nodes = Arc::ptr_eq(&self.nodes, &other.nodes)
            || self.nodes.len() == other.nodes.len() && self.nodes.iter().zip(&*other.nodes).all(are_alike);
        have_same_nodes && self.has_all == other.has_all && self.longest_side == other.longest_side
    }
}

/// One model that is about to be drawn.
struct Planned<'a> {
    number: usize,
    frame: ModelFrame,
    finest: MeshMaterial<'a>,
}

/// Models with equal keys have the same triangles and the same holes.
#[derive(PartialEq, Eq, Hash)]
struct LevelKey {
    mesh_address: usize,
    /// That of the texture which overrides the mesh's own, or 0.
    texture_address: usize,
}

impl LevelKey {
    fn of(level: &MeshMaterial) -> Self {
        let overriding = || Arc::as_ptr(&level.parts()[0].texture.image).addr();
        Self {
            mesh_address: Arc::as_ptr(level.mesh).addr(),
            texture_address: if level.is_own() { 0 } else { overriding() },
        }
    }
}

impl ModelCasters {
    pub fn new(scene: &Scene, landscape: usize, preset: &QualityPreset, gpu: &Gpu) -> Self {
        let atlas_side = (preset.model_shadow_side * ATLAS_FACTOR)
            .max(LEAST_ATLAS_SIDE)
            .min(gpu.limits.texture_size as usize);
        Self {
            nodes: scene.description.models.clone(),
            has_all: landscape == 0,
            longest_side: preset.model_shadow_side,
            atlas_side,
        }
    }

    /// The mesh of the model with this number.
    pub fn mesh(&self, number: usize) -> &Arc<Mesh> {
        &self.nodes[number].mesh
    }

    pub fn draw(&self, ground: &Ground, sun: &SunSpace) -> ModelOccluders {
        let planned = self.plan(ground, sun);
        let sides = self.sides(&planned);
        let levels: Vec<_> = planned.iter().zip(&sides).map(|(model, &side)| model.level(side)).collect();
        let distinct: HashMap<_, _> = levels.iter().map(|level| (LevelKey::of(level), level)).collect();
        let meshes: HashMap<_, _> =
            distinct.into_par_iter().map(|(key, level)| (key, opaque_parts(level))).collect();

        let draw = |at: usize| {
            let source = ModelSource {
                number: planned[at].number,
                frame: &planned[at].frame,
                mesh: &meshes[&LevelKey::of(&levels[at])],
                error: levels[at].mesh.error,
                side: sides[at],
            };
            Arc::new(ModelOccluder::new(Arc::new(ModelPictures::draw(&source, sun)), ground, sun))
        };
        ModelOccluders::new((0..planned.len()).into_par_iter().map(draw).collect())
    }

    /// The models that may shade the ground.
    fn plan(&self, ground: &Ground, sun: &SunSpace) -> Vec<Planned<'_>> {
        let land = ground.local_bounds(ground.margin());
        let mut bounds_by_mesh = HashMap::new();
        let mut planned = Vec::new();
        for (number, node) in self.nodes.iter().enumerate() {
            let mesh_bounds =
                *bounds_by_mesh.entry(Arc::as_ptr(&node.mesh)).or_insert_with(|| node.mesh.bounds());
            let to_local = ground.to_local * node.transform;
            let bounds = mesh_bounds.transformed(&to_local);
            let frame = ModelFrame::new(mesh_bounds, to_local, sun);
            let is_near = bounds.grown((bounds.max.y - bounds.min.y) * FURTHEST_REACH).overlaps_on_map(&land);
            if (self.has_all || is_near) && (frame.extent().max() as f32).is_normal() {
                planned.push(Planned { number, frame, finest: node.mesh_material() });
            }
        }
        planned
    }

    /// For each model, the texels along the longer side of its silhouette. They go by the root of the model's size: a
    /// larger model gets more texels, and a smaller one is looked at from closer by.
    fn sides(&self, planned: &[Planned]) -> Vec<usize> {
        let weights: Vec<_> = planned.iter().map(|model| model.frame.extent().max().sqrt()).collect();
        let budget = (self.longest_side * ATLAS_FACTOR).pow(2);
        let mut factor = (budget as f64 / weights.iter().map(|weight| weight * weight).sum::<f64>()).sqrt();
        loop {
            let side_of = |weight: &f64| ((weight * factor) as usize).clamp(LEAST_SIDE, self.longest_side);
            let sides: Vec<_> = weights.iter().map(side_of).collect();
            let sizes: Vec<_> =
                planned.iter().zip(&sides).map(|(model, &side)| model.frame.size(side)).collect();
            let [_, height] = Shelves::pack(&sizes, self.atlas_side).size;
            if height <= self.atlas_side || sides.iter().all(|&side| side == LEAST_SIDE) {
                return sides;
            }
            factor *= SHRINKING;
        }
    }
}

impl<'a> Planned<'a> {
    /// The coarsest level of detail that strays by less than half a texel of a silhouette with this `side`.
    fn level(&self, side: usize) -> MeshMaterial<'a> {
        let tolerance = self.frame.extent().max() / side as f64 / 2.0 / self.frame.scale();
        let coarser = self.finest.levels().skip(1).chain(self.finest.distant_levels());
        coarser.take_while(|level| f64::from(level.mesh.error) < tolerance).last().unwrap_or(self.finest)
    }
}

/// The triangles that hold the sun back, with the textures that cut holes in them.
fn opaque_parts(level: &MeshMaterial) -> TreeModel {
    let mesh = level.mesh;
    let vertices = tree_vertices(mesh, 1.0, false);
    let part_of = |part: DrawnPart| {
        let is_opaque = |corners: &&[u32; 3]| {
            part.pieces.is_empty()
                || corners.iter().all(|&corner| mesh.opacities[corner as usize] >= LEAST_OPACITY)
        };
        let triangles = mesh.indices[part.indices.clone()].as_chunks().0.iter().filter(is_opaque);
        let triangles = triangles.map(|corners| corners.map(|corner| vertices[corner as usize])).collect();
        if !part.texture.image.has_alpha() {
            return TreePart::opaque(triangles);
        }
        let mipmaps = cutout_mipmaps(&part.texture.image, CUTOUT_TEXELS).into();
        TreePart { triangles, mipmaps, wrap: part.wrap, is_nearest: !part.texture.bilinear }
    };
    TreeModel { parts: level.parts().into_iter().map(part_of).collect() }
}
