//! The `<Model>` nodes: single meshes under the landscape's light, shadows and haze.

use std::ops::Range;
use std::rc::Rc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::haze::Haze;
use super::images::{Content, Uploader};
use super::light::Light;
use super::mesh_geometry::{self, MeshGeometry};
use super::shaders;
use super::view::{Role, View};
use crate::Error;
use crate::assets::scene::{MeshMaterial, ModelNode};
use crate::gl::{Cull, Gpu, Program, State, Texture};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;

/// A model whose box is fewer pixels across than this is left out.
const SMALLEST: f64 = 1.5;

/// What all models of one mesh and material share.
struct Shape {
    geometry: Rc<MeshGeometry>,
    surfaces: Vec<(Range<usize>, Rc<Texture>)>,
    bounds: Aabb,
}

struct Placed {
    /// An index into `PlacedModels::shapes`.
    shape: usize,
    transform: Matrix4<f64>,
    /// The inverse transpose of that, up to a factor.
    normal_transform: Matrix4<f64>,
    /// In world space.
    bounds: Aabb,
    tint: Vector3<f32>,
}

pub(super) struct PlacedModels {
    shapes: Vec<Shape>,
    models: Vec<Placed>,
    /// For the main pass, and for the water's, which are never multisampled.
    programs: [Rc<Program>; 2],
    multisampled: bool,
    /// Each model's distance and number.
    in_view: Vec<(f64, usize)>,
}

impl Shape {
    fn new(uploader: &mut Uploader, mesh_material: MeshMaterial) -> Result<Self, Error> {
        let surfaces = mesh_material
            .surfaces()
            .into_iter()
            .map(|(indices, map)| Ok((indices, uploader.texture(&map, Content::Cutout)?)));
        Ok(Self {
            surfaces: surfaces.collect::<Result<_, Error>>()?,
            geometry: mesh_geometry::shared(
                uploader.resources,
                mesh_material.mesh,
                1.0,
                mesh_material.is_own(),
            )?,
            bounds: Aabb::around(
                mesh_material.mesh.positions.iter().map(|&position| Point3::from(position).cast()),
            ),
        })
    }
}

impl PlacedModels {
    /// `None` for a scene with none.
    pub fn new(
        uploader: &mut Uploader,
        nodes: &[ModelNode],
        multisampled: bool,
    ) -> Result<Option<Self>, Error> {
        if nodes.is_empty() {
            return Ok(None);
        }
        let (mut mesh_materials, mut shapes, mut models) =
            (Vec::<MeshMaterial>::new(), Vec::new(), Vec::new());
        for node in nodes {
            let shape = mesh_materials
                .iter()
                .position(|mesh_material| *mesh_material == node.mesh_material())
                .unwrap_or(mesh_materials.len());
            if shape == mesh_materials.len() {
                mesh_materials.push(node.mesh_material());
                shapes.push(Shape::new(uploader, node.mesh_material())?);
            }
            let normals =
                node.transform.fixed_view::<3, 3>(0, 0).try_inverse().unwrap_or_default().transpose();
            models.push(Placed {
                shape,
                transform: node.transform,
                normal_transform: (normals / normals.amax().max(f64::MIN_POSITIVE)).to_homogeneous(),
                bounds: shapes[shape].bounds.transformed(&node.transform),
                tint: node.material.vector("tint"),
            });
        }
        let mut program = |multisampled| {
            uploader.resources.program(&shaders::PLACED_MODEL, &[("MULTISAMPLED", multisampled)])
        };
        let programs = [program(multisampled)?, program(false)?];
        Ok(Some(Self { in_view: Vec::with_capacity(models.len()), shapes, models, programs, multisampled }))
    }

    /// How near and how far from `eye` they are.
    pub fn range(&self, eye: &Point3<f64>) -> [f64; 2] {
        let ranges = self.models.iter().map(|model| [model.bounds.distance(eye), model.bounds.reach(eye)]);
        ranges.fold([f64::MAX, 0.0], |[near, far], [from, to]| [near.min(from), far.max(to)])
    }

    /// `ground` is the landscape whose shadows `light` holds.
    pub fn draw(&mut self, gpu: &Gpu, view: &View, haze: &Haze, (light, ground): (&Light, &Ground)) {
        let to_eye = Matrix4::new_translation(&-view.eye.coords);
        let (frustum, is_main) = (view.frustum().seen_from(&to_eye), view.role == Role::Main);
        self.in_view.clear();
        for (at, Placed { bounds, .. }) in self.models.iter().enumerate() {
            let distance = bounds.distance(&view.eye);
            let shows = (bounds.max - bounds.min).norm() * view.focal > distance * SMALLEST
                && frustum.touches(bounds);
            if shows || view.warm_up && at == 0 {
                self.in_view.push((distance, at));
            }
        }
        if self.in_view.is_empty() {
            return;
        }
        self.in_view.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Downloads are full of single sheets: leaves, roofs, fences.
        gpu.apply(State {
            cull: Cull::Nothing,
            alpha_to_coverage: self.multisampled && is_main,
            ..view.opaque_state()
        });
        let program = view.bind(&self.programs[usize::from(!is_main)]);
        haze.set(program, view);
        light.set_for_objects(program, ground, &view.eye);
        for model in self.in_view.iter().map(|&(_, at)| &self.models[at]) {
            let shape = &self.shapes[model.shape];
            program
                .set_matrix("uModel", &(to_eye * model.transform))
                .set_matrix("uNormalMatrix", &model.normal_transform)
                .set("uTint", model.tint);
            for (indices, texture) in &shape.surfaces {
                program.texture("uMap", texture);
                if light.light_map.is_none() {
                    // A stand-in, never read: Intel's driver compiles anew when another format lands on the unit.
                    program.texture("uShadowTops", texture);
                }
                shape.geometry.draw_instances(indices.clone(), 1);
            }
        }
    }
}
