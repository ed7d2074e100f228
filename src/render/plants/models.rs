//! Copies of one mesh, drawn in batches whose instances sit in a uniform array.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Vector3;

use super::PlantContext;
use super::programs::CutoutPrograms;
use crate::Error;
use crate::assets::Mesh;
use crate::gl::{Attribute, Geometry, Texture};
use crate::render::resource_cache::{ResourceCache, Same};
use crate::render::shaders;

/// `uInstances` holds this many, well within the uniforms that every driver has.
const BATCH: usize = 48;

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
}

pub(super) struct Models {
    programs: CutoutPrograms,
    geometry: Rc<Geometry<[f32; 8], u32>>,
    texture: Rc<Texture>,
    /// How far sunlight wraps around to the far side.
    translucency: f32,
    instances: Vec<[[f32; 4]; 3]>,
}

impl Models {
    /// The mesh is scaled down by `height`.
    pub fn new(
        resources: &mut ResourceCache,
        mesh: &Arc<Mesh>,
        height: f32,
        texture: Rc<Texture>,
        translucency: f32,
        multisampled: bool,
    ) -> Result<Self, Error> {
        let vertex = |at: usize| {
            let ([x, y, z], [nx, ny, nz], [u, v]) =
                (mesh.positions[at].map(|t| t / height), mesh.normals[at], mesh.uvs[at]);
            [x, y, z, nx, ny, nz, u, v]
        };
        let layout = [Attribute::Floats(3), Attribute::Floats(3), Attribute::Floats(2)];
        Ok(Self {
            programs: CutoutPrograms::new(resources, &shaders::MODEL, multisampled)?,
            geometry: resources.share((Same(mesh.clone()), height), |resources, _| {
                let vertices: Vec<_> = (0..mesh.positions.len()).map(vertex).collect();
                Geometry::fixed(&resources.gpu, &layout, &vertices, &mesh.indices)
            })?,
            texture,
            translucency,
            instances: Vec::with_capacity(BATCH * 8),
        })
    }

    pub fn add(&mut self, instance: &Instance) {
        let Instance { root, height, width, turn, tint, sunlight, fade } = *instance;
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
        let whole = self.instances.iter().take_while(|[_, [.., fade], _]| *fade <= -1.0).count();
        for (fades, instances) in [(false, &self.instances[..whole]), (true, &self.instances[whole..])] {
            let nothing = context.view.warm_up.then_some(&[[[0.0; 4]; 3]][..]);
            let Some(instances) = Some(instances).filter(|all| !all.is_empty()).or(nothing) else { continue };
            let program = context.bind(self.programs.get(context.view.role, fades));
            program.texture("uMap", &self.texture).set("uTranslucency", [self.translucency]);
            for batch in instances.chunks(BATCH) {
                program.set_array("uInstances", batch.as_flattened());
                self.geometry.draw_instances(batch.len());
            }
        }
        self.instances.clear();
    }
}
