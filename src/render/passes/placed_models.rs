//! The `<Model>` nodes: single meshes under the landscape's light, shadows and haze.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::pass::{MadePass, Order, Pass, PassContext, PassDeclaration, PassInputs};
use crate::Error;
use crate::assets::Material;
use crate::assets::scene::{MeshMaterial, ModelNode};
use crate::gl::{Cull, State, Texture};
use crate::render::images::Content;
use crate::render::mesh_geometry::MeshGeometry;
use crate::render::resources::{SharedProgram, Uploader};
use crate::render::shaders::Shader;
use crate::render::view::Role;
use crate::scene::Part;
use crate::scene::changes::Changes;
use crate::world::geometry::frustum::Aabb;

pub(super) static PASS: PassDeclaration = PassDeclaration {
    name: "models",
    order: Order::First,
    lights_objects: true,
    shaders: &[&PLACED_MODEL],
    is_affected,
    make,
};

static PLACED_MODEL: Shader = Shader {
    vertex: "placed_model.vert",
    fragment: "placed_model.frag",
    attributes: &["aPosition", "aNormal", "aUv", "aColor"],
    options: &["MULTISAMPLED"],
};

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
    material: Material,
    tint: Vector3<f32>,
}

struct PlacedModels {
    shapes: Vec<Shape>,
    models: Vec<Placed>,
    /// For the main pass, and for the water's, which are never multisampled.
    programs: [SharedProgram; 2],
    multisampled: bool,
    /// Each model's distance and number.
    in_view: RefCell<Vec<(f64, usize)>>,
}

impl Shape {
    fn new(uploader: &mut Uploader, mesh_material: MeshMaterial) -> Result<Self, Error> {
        let surfaces = mesh_material
            .surfaces()
            .into_iter()
            .map(|(indices, map)| Ok((indices, uploader.texture(&map, Content::Cutout)?)));
        Ok(Self {
            surfaces: surfaces.collect::<Result<_, Error>>()?,
            geometry: uploader.resources.mesh(mesh_material.mesh, 1.0, mesh_material.is_own())?,
            bounds: Aabb::around(
                mesh_material.mesh.positions.iter().map(|&position| Point3::from(position).cast()),
            ),
        })
    }
}

fn is_affected(changes: &Changes) -> bool {
    changes.touches_nodes(|part| matches!(part, Part::Model(_)))
}

fn make(uploader: &mut Uploader, inputs: &PassInputs) -> Result<MadePass, Error> {
    let nodes = &inputs.scene.description.models;
    if nodes.is_empty() || inputs.shows_bare_ground {
        return Ok(None);
    }
    Ok(Some(Rc::new(PlacedModels::new(uploader, nodes, inputs.preset.samples > 0)?)))
}

impl PlacedModels {
    fn new(uploader: &mut Uploader, nodes: &[ModelNode], multisampled: bool) -> Result<Self, Error> {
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
                material: node.material.clone(),
                tint: node.material.vector("tint"),
            });
        }
        let mut program =
            |multisampled| uploader.resources.program(&PLACED_MODEL, &[("MULTISAMPLED", multisampled)]);
        let programs = [program(multisampled), program(false)];
        Ok(Self { in_view: Vec::with_capacity(models.len()).into(), shapes, models, programs, multisampled })
    }
}

impl Pass for PlacedModels {
    fn distances(&self, eye: &Point3<f64>) -> Option<[f64; 2]> {
        let ranges = self.models.iter().map(|model| [model.bounds.distance(eye), model.bounds.reach(eye)]);
        ranges.reduce(|[near, far], [from, to]| [near.min(from), far.max(to)])
    }

    fn draw(&self, context: &PassContext) {
        let PassContext { gpu, view, haze, light, ground, .. } = *context;
        let mut in_view = self.in_view.borrow_mut();
        let to_eye = Matrix4::new_translation(&-view.eye.coords);
        let (frustum, is_main) = (view.frustum().seen_from(&to_eye), view.role == Role::Main);
        in_view.clear();
        for (at, Placed { bounds, .. }) in self.models.iter().enumerate() {
            let distance = bounds.distance(&view.eye);
            let shows = (bounds.max - bounds.min).norm() * view.focal > distance * SMALLEST
                && frustum.touches(bounds);
            if shows || view.warm_up && at == 0 {
                in_view.push((distance, at));
            }
        }
        if in_view.is_empty() {
            return;
        }
        in_view.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        // Downloads are full of single sheets: leaves, roofs, fences.
        gpu.apply(State {
            cull: Cull::Nothing,
            alpha_to_coverage: self.multisampled && is_main,
            ..view.opaque_state()
        });
        let program = &self.programs[usize::from(!is_main)];
        haze.set(view.bind(program), view);
        light.set_for_objects(program, ground, &view.eye);
        for model in in_view.iter().map(|&(_, at)| &self.models[at]) {
            let shape = &self.shapes[model.shape];
            program
                .set_material(&model.material)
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
