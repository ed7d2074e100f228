//! The `<Model>` nodes: single meshes under the landscape's light, shadows and haze.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::pass::{MadePass, Order, Pass, PassContext, PassDeclaration, PassInputs};
use crate::Error;
use crate::assets::Material;
use crate::assets::scene::{MeshMaterial, ModelNode};
use crate::gl::{Cull, State};
use crate::render::images::Content;
use crate::render::mesh_geometry::{MeshGeometry, MeshPart};
use crate::render::resources::{SharedProgram, Uploader};
use crate::render::shaders::Shader;
use crate::render::view::{Role, View};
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
const LEAST_PIXELS: f64 = 1.5;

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

/// What all models of one mesh and material share.
struct Shape {
    geometry: Rc<MeshGeometry>,
    parts: Vec<MeshPart>,
    /// In the mesh's own space.
    bounds: Aabb,
}

impl Shape {
    fn new(uploader: &mut Uploader, mesh_material: MeshMaterial) -> Result<Self, Error> {
        let mut parts = Vec::new();
        for (indices, map) in mesh_material.surfaces() {
            parts.push(MeshPart { indices, texture: uploader.texture(&map, Content::Cutout)? });
        }
        let mesh = mesh_material.mesh;
        Ok(Self {
            geometry: uploader.resources.mesh(mesh, 1.0, mesh_material.is_own())?,
            parts,
            bounds: Aabb::around(mesh.positions.iter().map(|&position| Point3::from(position).cast())),
        })
    }
}

/// One `<Model>` node.
struct Placed {
    /// An index into `PlacedModels::shapes`.
    shape: usize,
    /// From the mesh's own space to the world.
    transform: Matrix4<f64>,
    /// The inverse transpose of `transform`, up to a factor.
    normal_transform: Matrix4<f64>,
    /// In world space.
    bounds: Aabb,
    material: Material,
    tint: Vector3<f32>,
}

impl Placed {
    fn new(node: &ModelNode, shape: usize, shape_bounds: &Aabb) -> Self {
        let inverse = node.transform.fixed_view::<3, 3>(0, 0).try_inverse().unwrap_or_default();
        let normal_transform = inverse.transpose();
        // With its greatest entry scaled to 1, the matrix fits `f32` however large or small the model is.
        let greatest_entry = normal_transform.amax().max(f64::MIN_POSITIVE);
        Self {
            shape,
            transform: node.transform,
            normal_transform: (normal_transform / greatest_entry).to_homogeneous(),
            bounds: shape_bounds.transformed(&node.transform),
            material: node.material.clone(),
            tint: node.material.vector("tint"),
        }
    }
}

struct VisibleModel {
    /// From the eye to the model's box.
    distance: f64,
    /// An index into `PlacedModels::models`.
    model: usize,
}

struct PlacedModels {
    shapes: Vec<Shape>,
    models: Vec<Placed>,
    main_program: SharedProgram,
    /// For the water's passes, which are never multisampled.
    water_program: SharedProgram,
    /// Whether the main pass is multisampled.
    is_multisampled: bool,
    /// Working memory for `draw`, so that a frame allocates nothing.
    in_view: RefCell<Vec<VisibleModel>>,
}

impl PlacedModels {
    fn new(uploader: &mut Uploader, nodes: &[ModelNode], is_multisampled: bool) -> Result<Self, Error> {
        // What each of `shapes` was made from.
        let mut sources: Vec<MeshMaterial> = Vec::new();
        let mut shapes = Vec::new();
        let mut models = Vec::new();
        for node in nodes {
            let shape = match sources.iter().position(|source| *source == node.mesh_material()) {
                Some(known) => known,
                None => {
                    sources.push(node.mesh_material());
                    shapes.push(Shape::new(uploader, node.mesh_material())?);
                    shapes.len() - 1
                }
            };
            models.push(Placed::new(node, shape, &shapes[shape].bounds));
        }
        let mut program =
            |multisampled| uploader.resources.program(&PLACED_MODEL, &[("MULTISAMPLED", multisampled)]);
        Ok(Self {
            main_program: program(is_multisampled),
            water_program: program(false),
            is_multisampled,
            in_view: Vec::with_capacity(models.len()).into(),
            shapes,
            models,
        })
    }

    /// Replaces `in_view` with the models that a view shows, nearest first.
    fn select(&self, view: &View, world_to_eye: &Matrix4<f64>, in_view: &mut Vec<VisibleModel>) {
        let frustum = view.frustum().seen_from(world_to_eye);
        in_view.clear();
        for (model, Placed { bounds, .. }) in self.models.iter().enumerate() {
            let distance = bounds.distance(&view.eye);
            let diagonal = (bounds.max - bounds.min).norm();
            let shows = diagonal * view.focal > distance * LEAST_PIXELS && frustum.touches(bounds);
            let warms_up = view.warm_up && model == 0;
            if shows || warms_up {
                in_view.push(VisibleModel { distance, model });
            }
        }
        in_view.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
    }
}

impl Pass for PlacedModels {
    fn distances(&self, eye: &Point3<f64>) -> Option<Range<f64>> {
        let ranges = self.models.iter().map(|model| model.bounds.distance(eye)..model.bounds.reach(eye));
        ranges.reduce(|all, more| all.start.min(more.start)..all.end.max(more.end))
    }

    fn draw(&self, context: &PassContext) {
        let PassContext { gpu, view, haze, light, ground, .. } = *context;
        let world_to_eye = Matrix4::new_translation(&-view.eye.coords);
        let mut in_view = self.in_view.borrow_mut();
        self.select(view, &world_to_eye, &mut in_view);
        if in_view.is_empty() {
            return;
        }
        let is_main = view.role == Role::Main;
        gpu.apply(State {
            // Models from elsewhere are full of single sheets, such as leaves, roofs and fences.
            cull: Cull::Nothing,
            alpha_to_coverage: self.is_multisampled && is_main,
            ..view.opaque_state()
        });
        let program = if is_main { &self.main_program } else { &self.water_program };
        view.bind(program);
        haze.set(program, view);
        light.set_for_objects(program, ground, &view.eye);
        for visible in in_view.iter() {
            let model = &self.models[visible.model];
            let shape = &self.shapes[model.shape];
            program
                .set_material(&model.material)
                .set_matrix("uModel", &(world_to_eye * model.transform))
                .set_matrix("uNormalMatrix", &model.normal_transform)
                .set("uTint", model.tint);
            for part in &shape.parts {
                program.texture("uMap", &part.texture);
                if light.light_map.is_none() {
                    // The shader does not read this sampler then. It still gets a texture, since Intel's driver
                    // compiles the shader anew when a texture of another format lands on the unit.
                    program.texture("uShadowTops", &part.texture);
                }
                shape.geometry.draw_instances(part.indices.clone(), 1);
            }
        }
    }
}
