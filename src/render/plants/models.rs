//! Copies of one mesh, drawn in batches whose instances sit in a uniform array.

use std::rc::Rc;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use nalgebra::Vector3;

use super::context::PlantContext;
use super::programs::CutoutPrograms;
use crate::Error;
use crate::assets::{Material, Mesh};
use crate::render::mesh_geometry::{MeshGeometry, MeshPart};
use crate::render::resources::Resources;
use crate::render::shaders;
use crate::world::shader_constants::shader_constant;

/// The instances that `uInstances` holds. This is well within the uniforms that every driver has.
const BATCH: usize = shader_constant!("model.vert", BATCH: usize);
/// The batches that a list of instances has room for before it has to grow.
const RESERVED_BATCHES: usize = 8;
/// An opacity that drops no pixel, but selects the shader that can fade.
const NEARLY_OPAQUE: f32 = 1.0 - f32::EPSILON;

/// One copy of a mesh.
pub(super) struct Instance {
    /// Relative to the eye.
    pub root: Vector3<f32>,
    pub height: f32,
    pub width: f32,
    /// The rotation about Y, in radians.
    pub turn: f32,
    pub tint: Vector3<f32>,
    /// The share of the sun that reaches the copy.
    pub sunlight: f32,
    /// The share of the copy's pixels that are drawn. While a tree turns into a card, the card draws the others.
    pub opacity: f32,
    /// Whether a part of the copy may be so near to the eye that the shader fades it out.
    pub is_at_lens: bool,
}

/// An instance as `model.vert` reads it: three rows of `uInstances`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PackedInstance {
    root: [f32; 3],
    height: f32,

    turn_cos: f32,
    turn_sin: f32,
    width: f32,
    /// The opacity, negated. The sign selects the pixels that a fading card leaves out.
    fade: f32,

    tint: [f32; 3],
    sunlight: f32,
}

impl PackedInstance {
    fn squared_distance(&self) -> f32 {
        let [x, y, z] = self.root;
        x * x + y * y + z * z
    }

    fn fades(&self) -> bool {
        self.fade > -1.0
    }
}

/// What `Models` are made from.
pub(super) struct ModelSource<'a> {
    pub mesh: &'a Arc<Mesh>,
    /// The mesh is scaled down by this height.
    pub height: f32,
    /// Whether the mesh keeps the colours of its vertices.
    pub is_coloured: bool,
    pub parts: Vec<MeshPart>,
    /// How far sunlight wraps around to the far side.
    pub translucency: f32,
}

/// A mesh with its textures and shaders, for any camera.
#[derive(Clone)]
pub(super) struct Models {
    programs: CutoutPrograms,
    geometry: Rc<MeshGeometry>,
    parts: Vec<MeshPart>,
    /// How far sunlight wraps around to the far side.
    translucency: f32,
}

impl Models {
    pub fn new(resources: &mut Resources, source: ModelSource, is_multisampled: bool) -> Result<Self, Error> {
        Ok(Self {
            programs: CutoutPrograms::new(resources, &shaders::MODEL, is_multisampled),
            geometry: resources.mesh(source.mesh, source.height, source.is_coloured)?,
            parts: source.parts,
            translucency: source.translucency,
        })
    }

    /// Draws `instances` in their order, with the shader that fades or the one that does not.
    fn draw(&self, context: &PlantContext, material: &Material, instances: &[PackedInstance], fades: bool) {
        let program = context.bind(self.programs.get(context.view.role, fades), material);
        program.set("uTranslucency", [self.translucency]);
        for batch in instances.chunks(BATCH) {
            program.set_array("uInstances", bytemuck::cast_slice(batch));
            for part in &self.parts {
                program.texture("uMap", &part.texture);
                self.geometry.draw_instances(part.indices.clone(), batch.len());
            }
        }
    }
}

/// The copies of a mesh that one pass is about to draw.
pub(super) struct Instances {
    instances: Vec<PackedInstance>,
}

impl Instances {
    pub fn new() -> Self {
        Self { instances: Vec::with_capacity(BATCH * RESERVED_BATCHES) }
    }

    pub fn add(&mut self, instance: &Instance) {
        let opacity = instance.opacity.min(if instance.is_at_lens { NEARLY_OPAQUE } else { 1.0 });
        let (turn_sin, turn_cos) = instance.turn.sin_cos();
        self.instances.push(PackedInstance {
            root: instance.root.into(),
            height: instance.height,
            turn_cos,
            turn_sin,
            width: instance.width,
            fade: -opacity.max(1e-6),
            tint: instance.tint.into(),
            sunlight: instance.sunlight,
        });
    }

    /// Draws the copies that were added, nearest first, and forgets them.
    pub fn flush(&mut self, context: &PlantContext, models: &Models, material: &Material) {
        self.instances.sort_unstable_by(|a, b| a.squared_distance().total_cmp(&b.squared_distance()));
        for run in self.instances.chunk_by(|a, b| a.fades() == b.fades()) {
            models.draw(context, material, run, run[0].fades());
        }
        if context.view.warm_up {
            for fades in [false, true] {
                models.draw(context, material, &[PackedInstance::zeroed()], fades);
            }
        }
        self.instances.clear();
    }
}
