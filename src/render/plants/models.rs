//! Copies of one mesh, drawn in batches whose instances sit in a uniform array.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use nalgebra::Vector3;

use super::PlantContext;
use super::programs::CutoutPrograms;
use crate::Error;
use crate::assets::Mesh;
use crate::gl::{Attribute, Geometry, Texture};
use crate::render::resource_cache::{ResourceCache, Same};
use crate::render::shaders;
use crate::world::math::to_byte;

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

/// The inputs of `model.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Vertex {
    position: [f32; 3],
    normal: [f32; 3],
    uv: [f32; 2],
    colour: [u8; 4],
}

/// Some of a mesh's indices, and their texture.
pub(super) type Surface = (Range<usize>, Rc<Texture>);

pub(super) struct Models {
    programs: CutoutPrograms,
    geometry: Rc<Geometry<Vertex, u32>>,
    surfaces: Vec<Surface>,
    /// How far sunlight wraps around to the far side.
    translucency: f32,
    instances: Vec<[[f32; 4]; 3]>,
}

impl Models {
    /// The mesh is scaled down by `height`, and keeps its own colours if `is_coloured`.
    pub fn new(
        resources: &mut ResourceCache,
        mesh: &Arc<Mesh>,
        height: f32,
        (surfaces, is_coloured): (Vec<Surface>, bool),
        translucency: f32,
        multisampled: bool,
    ) -> Result<Self, Error> {
        let vertex = |at: usize| {
            let [red, green, blue] = if is_coloured { mesh.colours[at].map(to_byte) } else { [255; 3] };
            let position = mesh.positions[at].map(|t| t / height);
            Vertex { position, normal: mesh.normals[at], uv: mesh.uvs[at], colour: [red, green, blue, 255] }
        };
        let layout = [Attribute::Floats(3), Attribute::Floats(3), Attribute::Floats(2), Attribute::Fractions];
        Ok(Self {
            programs: CutoutPrograms::new(resources, &shaders::MODEL, multisampled)?,
            geometry: resources.share((Same(mesh.clone()), height, is_coloured), |resources, _| {
                let vertices: Vec<_> = (0..mesh.positions.len()).map(vertex).collect();
                Geometry::fixed(&resources.gpu, &layout, &vertices, &mesh.indices)
            })?,
            surfaces,
            translucency,
            instances: Vec::with_capacity(BATCH * 8),
        })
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
    pub fn flush(&mut self, context: &PlantContext) {
        let range = |[[x, y, z, _], ..]: &[[f32; 4]; 3]| x * x + y * y + z * z;
        self.instances.sort_unstable_by(|a, b| range(a).total_cmp(&range(b)));
        let fades = |[_, [.., fade], _]: &[[f32; 4]; 3]| *fade > -1.0;
        let runs = self.instances.chunk_by(|a, b| fades(a) == fades(b)).map(|run| (fades(&run[0]), run));
        let warm_ups = [false, true]
            .map(|fades| (fades, &[[[0.0; 4]; 3]][..]))
            .into_iter()
            .filter(|_| context.view.warm_up);
        for (fades, instances) in runs.chain(warm_ups) {
            let program = context.bind(self.programs.get(context.view.role, fades));
            program.set("uTranslucency", [self.translucency]);
            for batch in instances.chunks(BATCH) {
                program.set_array("uInstances", batch.as_flattened());
                for (indices, texture) in &self.surfaces {
                    program.texture("uMap", texture);
                    self.geometry.draw_instances(indices.clone(), batch.len());
                }
            }
        }
        self.instances.clear();
    }
}
