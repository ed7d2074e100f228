//! Copies of one mesh, drawn in batches whose instances sit in a uniform array.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use nalgebra::{UnitQuaternion, Vector3};

use super::context::PlantContext;
use super::programs::{CutoutPrograms, Effects};
use crate::Error;
use crate::assets::Material;
use crate::gl::Texture;
use crate::render::piece_geometry::PieceGeometry;
use crate::render::resources::Resources;
use crate::render::shaders;
use crate::world::light::receivers::instance::{COLUMN_SHARE, PackedSunGrid};
use crate::world::lod::horizon::NOTHING_HIDDEN;
use crate::world::plants::pieces::PieceMesh;
use crate::world::shader_constants::shader_constant;

/// The instances that `uInstances` holds.
const BATCH: usize = shader_constant!("model.vert", BATCH: usize);
/// The batches that a list of instances has room for before it has to grow.
const RESERVED_BATCHES: usize = 10;
/// The lowest rise that a shader gets. It multiplies that by a distance, which must not overflow.
pub(super) const LOWEST_RISE: f32 = -1e6;

/// One copy of a mesh.
#[derive(Clone, Copy)]
pub(super) struct Instance {
    /// Relative to the eye.
    pub root: Vector3<f32>,
    pub height: f32,
    pub width: f32,
    pub orientation: UnitQuaternion<f32>,
    pub tint: Vector3<f32>,
    /// A further factor on the colour where the copy meets the ground.
    pub foot_tint: Vector3<f32>,
    /// The share of the sun that reaches the copy, but for the shadows of `sun_grid`.
    pub sunlight: f32,
    pub sun_grid: PackedSunGrid,
    /// The share of the copy's pixels that are drawn. While a tree turns into a card, the card draws the others.
    pub opacity: f32,
    /// From 1 down to 0, while this level of detail gives way to another.
    pub presence: f32,
    /// Whatever rises less than this from the eye, for each unit of level distance, is hidden.
    pub hidden_below: f32,
    /// A random number from 0 to 1.
    pub chance: f32,
}

impl Instance {
    /// At the eye, of size 1, in full sun and wholly in view.
    pub const PLAIN: Self = Self {
        root: Vector3::new(0.0, 0.0, 0.0),
        height: 1.0,
        width: 1.0,
        orientation: UnitQuaternion::new_unchecked(nalgebra::Quaternion::new(1.0, 0.0, 0.0, 0.0)),
        tint: Vector3::new(1.0, 1.0, 1.0),
        foot_tint: Vector3::new(1.0, 1.0, 1.0),
        sunlight: 1.0,
        sun_grid: PackedSunGrid::UNSHADED,
        opacity: 1.0,
        presence: 1.0,
        hidden_below: NOTHING_HIDDEN,
        chance: 0.0,
    };
}

/// An instance as `model.vert` reads it: six rows of `uInstances`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PackedInstance {
    root: [f32; 3],
    height: f32,

    orientation: [f32; 4],

    width: f32,
    /// The opacity, negated. The sign selects the pixels that a fading card leaves out.
    fade: f32,
    presence: f32,
    hidden_below: f32,

    tint: [f32; 3],
    sunlight: f32,

    foot_tint: [f32; 3],
    chance: f32,

    sun_grid: PackedSunGrid,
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
    pub mesh: &'a Arc<PieceMesh>,
    /// One for each `Run::part` of the mesh.
    pub textures: &'a [Rc<Texture>],
    /// How far the mesh reaches from its axis.
    pub radius: f32,
    /// How far sunlight wraps around to the far side.
    pub translucency: f32,
    /// Up to which share of its height a copy takes its `Instance::foot_tint`.
    pub foot_height: f32,
    /// Whether the copies are lit as the ground is, and not as foliage.
    pub has_ground_light: bool,
    pub effects: Effects,
}

/// The triangles of one draw call.
#[derive(Clone)]
struct TexturedRun {
    indices: Range<usize>,
    is_closed: bool,
    texture: Rc<Texture>,
}

/// A mesh with its textures and shaders, for any camera.
#[derive(Clone)]
pub(super) struct Models {
    programs: CutoutPrograms,
    geometry: Rc<PieceGeometry>,
    runs: Vec<TexturedRun>,
    radius: f32,
    translucency: f32,
    foot_height: f32,
    has_ground_light: bool,
}

impl Models {
    pub fn new(resources: &mut Resources, source: &ModelSource) -> Result<Self, Error> {
        let runs = source.mesh.runs.iter().map(|run| TexturedRun {
            indices: run.indices.clone(),
            is_closed: run.is_closed,
            texture: source.textures[run.part].clone(),
        });
        Ok(Self {
            programs: CutoutPrograms::new(resources, &shaders::MODEL, source.effects),
            geometry: resources.pieces(source.mesh)?,
            runs: runs.collect(),
            radius: source.radius,
            translucency: source.translucency,
            foot_height: source.foot_height,
            has_ground_light: source.has_ground_light,
        })
    }

    /// Draws `instances` in their order, with the shader that fades or the one that does not.
    fn draw(&self, context: &PlantContext, material: &Material, instances: &[PackedInstance], fades: bool) {
        let program = self.programs.bind(context, material, fades);
        let [shadow_strength, _] = context.light.strengths;
        let across = context.light.right_of_sun() / (self.radius * COLUMN_SHARE);
        program
            .set("uSunGrid", across.push(1.0 - shadow_strength))
            .set("uTranslucency", [self.translucency])
            .set("uFootHeight", [self.foot_height])
            .set("uGroundLight", [f32::from(self.has_ground_light)]);
        if self.has_ground_light {
            program.set("uSkyGradient", context.light.lighting.sky_gradient().cast::<f32>());
        }
        for batch in instances.chunks(BATCH) {
            program.set_array("uInstances", bytemuck::cast_slice(batch));
            for run in &self.runs {
                context.cull_back_faces(run.is_closed);
                program.texture("uMap", &run.texture);
                self.geometry.draw_instances(run.indices.clone(), batch.len());
            }
        }
        context.cull_back_faces(false);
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
        self.instances.push(PackedInstance {
            root: instance.root.into(),
            height: instance.height,
            orientation: instance.orientation.coords.into(),
            width: instance.width,
            fade: -instance.opacity.max(1e-6),
            presence: instance.presence,
            hidden_below: instance.hidden_below.max(LOWEST_RISE),
            tint: instance.tint.into(),
            sunlight: instance.sunlight,
            foot_tint: instance.foot_tint.into(),
            chance: instance.chance,
            sun_grid: instance.sun_grid,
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
