//! Copies of one mesh, drawn in batches whose instances sit in a uniform array.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Vector3;

use super::context::PlantContext;
use super::programs::CutoutPrograms;
use crate::Error;
use crate::assets::{Material, Mesh};
use crate::gl::Texture;
use crate::render::mesh_geometry::MeshGeometry;
use crate::render::resources::Resources;
use crate::render::shaders;

/// `uInstances` holds this many, well within the uniforms that every driver has.
const BATCH: usize = 48;
/// Drops no pixel, but takes the shader that can.
const NEARLY_WHOLE: f32 = 1.0 - f32::EPSILON;

pub(super) struct Instance {
    /// Relative to the eye.
    pub root: Vector3<f32>,
    pub height: f32,
    pub width: f32,
    pub turn: f32,
    pub tint: Vector3<f32>,
    pub sunlight: f32,
    /// The share of its pixels that are drawn: those that a card of the remaining share leaves.
    pub fade: f32,
    /// Whether a part of it may be near enough to the eye to fade out.
    pub is_at_lens: bool,
}

/// Some of a mesh's indices, and their texture.
pub(super) type Surface = (Range<usize>, Rc<Texture>);

#[derive(Clone)]
pub(super) struct Models {
    programs: CutoutPrograms,
    geometry: Rc<MeshGeometry>,
    surfaces: Vec<Surface>,
    /// How far sunlight wraps around to the far side.
    translucency: f32,
}

impl Models {
    /// The mesh is scaled down by `height`, and keeps its own colours if `is_coloured`.
    pub fn new(
        resources: &mut Resources,
        mesh: &Arc<Mesh>,
        height: f32,
        (surfaces, is_coloured): (Vec<Surface>, bool),
        translucency: f32,
        multisampled: bool,
    ) -> Result<Self, Error> {
        Ok(Self {
            programs: CutoutPrograms::new(resources, &shaders::MODEL, multisampled),
            geometry: resources.mesh(mesh, height, is_coloured)?,
            surfaces,
            translucency,
        })
    }
}

/// The copies of a mesh that one pass is about to draw.
pub(super) struct Instances {
    /// Three rows of `uInstances` for each.
    instances: Vec<[[f32; 4]; 3]>,
}

impl Instances {
    pub fn new() -> Self {
        Self { instances: Vec::with_capacity(BATCH * 8) }
    }

    pub fn add(&mut self, instance: &Instance) {
        let Instance { root, height, width, turn, tint, sunlight, fade, is_at_lens } = *instance;
        let fade = fade.min(if is_at_lens { NEARLY_WHOLE } else { 1.0 });
        let (sin, cos) = turn.sin_cos();
        self.instances.push([
            root.push(height).into(),
            [cos, sin, width, -fade.max(1e-6)],
            tint.push(sunlight).into(),
        ]);
    }

    /// Draws, nearest first, and forgets what was added.
    pub fn flush(&mut self, context: &PlantContext, models: &Models, material: &Material) {
        let range = |[[x, y, z, _], ..]: &[[f32; 4]; 3]| x * x + y * y + z * z;
        self.instances.sort_unstable_by(|a, b| range(a).total_cmp(&range(b)));
        let fades = |[_, [.., fade], _]: &[[f32; 4]; 3]| *fade > -1.0;
        let runs = self.instances.chunk_by(|a, b| fades(a) == fades(b)).map(|run| (fades(&run[0]), run));
        let warm_ups = [false, true]
            .map(|fades| (fades, &[[[0.0; 4]; 3]][..]))
            .into_iter()
            .filter(|_| context.view.warm_up);
        for (fades, instances) in runs.chain(warm_ups) {
            let program = context.bind(models.programs.get(context.view.role, fades), material);
            program.set("uTranslucency", [models.translucency]);
            for batch in instances.chunks(BATCH) {
                program.set_array("uInstances", batch.as_flattened());
                for (indices, texture) in &models.surfaces {
                    program.texture("uMap", texture);
                    models.geometry.draw_instances(indices.clone(), batch.len());
                }
            }
        }
        self.instances.clear();
    }
}
