//! The `<Model>` nodes on the GPU, for the pass that draws their solid parts and the pass that blends the others.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::model_level::{Appearance, LevelRule, Measures, Onset};
use super::pass::{PassContext, PassInputs};
use crate::Error;
use crate::assets::scene::{DrawnEmission, MeshMaterial, ModelNode};
use crate::assets::{Material, Mesh, Piece};
use crate::gl::{Program, Texture};
use crate::render::images::Content;
use crate::render::mesh_geometry::MeshGeometry;
use crate::render::model_light::DrawnModel;
use crate::render::resources::{BuiltInProgram, Uploader};
use crate::render::shaders::Shader;
use crate::render::view::View;
use crate::scene::Part;
use crate::scene::changes::Changes;
use crate::world::geometry::frustum::Aabb;

pub(super) static PLACED_MODEL: Shader = Shader {
    vertex: "placed_model.vert",
    fragment: "placed_model.frag",
    attributes: &["aPosition", "aNormal", "aUv", "aColor", "aEmissionUv"],
    options: &["MULTISAMPLED", "BLENDED", "EMISSION", "CLOUD_SHADOWS", "HOST_SHADOWS"],
};

/// A model whose box is fewer pixels across than this is left out.
const LEAST_PIXELS: f64 = 1.5;

pub(super) fn is_affected(changes: &Changes) -> bool {
    changes.touches_nodes(|part| matches!(part, Part::Model(_)))
}

/// Which parts of its meshes a set holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parts {
    /// Those that are opaque or cut out.
    Solid,
    Blended,
}

impl Parts {
    /// Whether any of these parts of a mesh glows.
    fn glow_in(self, mesh_material: MeshMaterial) -> bool {
        let mut surfaces =
            mesh_material.levels().flat_map(|level| &level.mesh.parts).map(|part| &part.surface);
        mesh_material.draws_emission()
            && surfaces
                .any(|surface| surface.emission.is_some() && surface.is_blended() == (self == Self::Blended))
    }
}

/// The triangles of a mesh that share one texture.
pub(super) struct ShapePart {
    /// A range of the mesh's indices.
    pub indices: Range<usize>,
    texture: Rc<Texture>,
    /// Empty unless the part is blended.
    pub pieces: Vec<Piece>,
    pub is_one_sided: bool,
    /// `None` if nothing in the set glows.
    emission: Option<PartEmission>,
}

/// The light that a part gives off.
struct PartEmission {
    factor: [f32; 3],
    texture: Rc<Texture>,
}

impl PartEmission {
    /// A part with no `emission` gets a black one.
    fn new(uploader: &mut Uploader, emission: Option<DrawnEmission>) -> Result<Self, Error> {
        let DrawnEmission { factor, texture, wrap } = emission.unwrap_or_else(DrawnEmission::black);
        Ok(Self { factor, texture: uploader.wrapped(&texture, wrap, Content::Colour)? })
    }
}

/// How a set wants its meshes.
#[derive(Clone, Copy)]
struct Wanted {
    parts: Parts,
    /// Whether the set is drawn with the option `EMISSION`.
    has_emission: bool,
}

impl ShapePart {
    /// Hands the part's textures to `program`, which must be bound.
    pub fn set(&self, program: &Program, context: &PassContext) {
        program.texture("uMap", &self.texture);
        if let Some(emission) = &self.emission {
            program.set("uEmission", emission.factor).texture("uEmissionMap", &emission.texture);
        }
        if context.light.model_light().is_none() {
            // The shader does not read this sampler then. It still gets a texture, since Intel's driver compiles the
            // shader anew when a texture of another format lands on the unit.
            program.texture("uLight", &self.texture);
        }
    }
}

/// One level of detail of a mesh.
pub(super) struct Level {
    pub geometry: Rc<MeshGeometry>,
    /// It is empty if the level has none of the parts that the set holds.
    pub parts: Vec<ShapePart>,
    onset: Onset,
    /// See `Mesh::error`.
    error: f32,
}

impl Level {
    fn new(uploader: &mut Uploader, mesh_material: MeshMaterial, wanted: Wanted) -> Result<Self, Error> {
        let content = if wanted.parts == Parts::Solid { Content::Cutout } else { Content::Colour };
        let mut parts = Vec::new();
        for part in mesh_material.parts() {
            if part.pieces.is_empty() == (wanted.parts == Parts::Solid) {
                parts.push(ShapePart {
                    indices: part.indices,
                    texture: uploader.wrapped(&part.texture, part.wrap, content)?,
                    pieces: part.pieces.to_vec(),
                    is_one_sided: part.is_one_sided,
                    emission: wanted
                        .has_emission
                        .then(|| PartEmission::new(uploader, part.emission))
                        .transpose()?,
                });
            }
        }
        let mesh = mesh_material.mesh;
        Ok(Self {
            geometry: uploader.resources.mesh(mesh, mesh_material.is_own())?,
            parts,
            onset: Onset::of(mesh),
            error: mesh.error,
        })
    }
}

/// What all models of one mesh and material share.
struct Shape {
    /// The finest comes first.
    levels: Vec<Level>,
    /// Around all levels, in the mesh's own space.
    bounds: Aabb,
    /// The radius of the ball around the finest level's box, in the mesh's own space.
    radius: f64,
}

impl Shape {
    fn new(
        uploader: &mut Uploader,
        mesh_material: MeshMaterial,
        wanted: Wanted,
        rule: LevelRule,
    ) -> Result<Self, Error> {
        let mut bounds = mesh_material.mesh.bounds();
        let radius = (bounds.max - bounds.min).norm() / 2.0;
        let mut levels = vec![Level::new(uploader, mesh_material, wanted)?];
        let coarser = mesh_material.levels().skip(1).chain(mesh_material.distant_levels());
        for level in coarser.filter(|_| rule.allows_coarser()) {
            bounds = bounds.union(&level.mesh.bounds());
            levels.push(Level::new(uploader, level, wanted)?);
        }
        Ok(Self { levels, bounds, radius })
    }

    fn first_level_with_parts(&self) -> Option<usize> {
        self.levels.iter().position(|level| !level.parts.is_empty())
    }
}

/// One `<Model>` node.
pub(super) struct Placed {
    /// The node's number among the scene's models.
    number: usize,
    mesh: Arc<Mesh>,
    /// An index into `ModelSet::shapes`.
    shape: usize,
    /// From the mesh's own space to the world.
    pub transform: Matrix4<f64>,
    /// The inverse transpose of `transform`, up to a factor.
    normal_transform: Matrix4<f64>,
    /// The most that `transform` stretches any of the mesh's axes by.
    scale: f64,
    /// In world space.
    bounds: Aabb,
    material: Material,
    tint: Vector3<f32>,
}

impl Placed {
    fn new(node: &ModelNode, number: usize, shape: usize, shape_bounds: &Aabb) -> Self {
        let inverse = node.transform.fixed_view::<3, 3>(0, 0).try_inverse().unwrap_or_default();
        let normal_transform = inverse.transpose();
        // With its greatest entry scaled to 1, the matrix fits `f32` however large or small the model is.
        let greatest_entry = normal_transform.amax().max(f64::MIN_POSITIVE);
        Self {
            number,
            mesh: node.mesh.clone(),
            shape,
            transform: node.transform,
            normal_transform: (normal_transform / greatest_entry).to_homogeneous(),
            scale: node
                .transform
                .fixed_view::<3, 3>(0, 0)
                .column_iter()
                .map(|axis| axis.norm())
                .fold(0.0, f64::max),
            bounds: shape_bounds.transformed(&node.transform),
            material: node.material.clone(),
            tint: node.material.vector("tint"),
        }
    }

    /// Sets the uniforms that differ from model to model. `program` must be bound.
    pub fn set(&self, program: &BuiltInProgram, context: &PassContext, level: &Level) {
        let view = context.view;
        let drawn = DrawnModel {
            number: self.number,
            mesh: &self.mesh,
            root: self.transform.transform_point(&Point3::origin()),
            bounds: &self.bounds,
            error: level.error * self.scale as f32,
        };
        program
            .set_material(&self.material)
            .set_matrix("uModel", &self.transform.append_translation(&-view.eye.coords))
            .set_matrix("uNormalMatrix", &self.normal_transform)
            .set("uTint", self.tint)
            .set_array("uModelLight", &context.light.on_model(&drawn, &view.eye));
    }
}

pub(super) struct VisibleModel {
    /// An index into `ModelSet::models`.
    pub model: usize,
    /// An index into the model's levels of detail.
    pub level: usize,
    /// From the eye to the model's box.
    pub distance: f64,
    /// About how many pixels the model's box is across.
    pub pixels: f64,
}

pub(super) struct ModelSet {
    shapes: Vec<Shape>,
    pub models: Vec<Placed>,
    /// Whether any part glows. Then all are drawn with the option `EMISSION`, so that one program serves.
    pub has_emission: bool,
    rule: LevelRule,
}

impl ModelSet {
    /// Those of the scene's models that have any of these `parts`. `None` if no model has.
    pub fn new(uploader: &mut Uploader, inputs: &PassInputs, parts: Parts) -> Result<Option<Self>, Error> {
        let rule = LevelRule::of(inputs);
        let has_emission =
            inputs.scene.description.models.iter().any(|node| parts.glow_in(node.mesh_material()));
        let wanted = Wanted { parts, has_emission };
        // What each of `shapes` was made from.
        let mut sources: Vec<MeshMaterial> = Vec::new();
        let mut shapes = Vec::new();
        let mut models = Vec::new();
        for (number, node) in inputs.scene.description.models.iter().enumerate() {
            let mesh_material = node.mesh_material();
            if parts == Parts::Blended && !mesh_material.levels().any(|level| level.is_see_through()) {
                continue;
            }
            let shape = match sources.iter().position(|source| *source == mesh_material) {
                Some(known) => known,
                None => {
                    sources.push(mesh_material);
                    shapes.push(Shape::new(uploader, mesh_material, wanted, rule)?);
                    shapes.len() - 1
                }
            };
            if shapes[shape].first_level_with_parts().is_some() {
                models.push(Placed::new(node, number, shape, &shapes[shape].bounds));
            }
        }
        Ok((!models.is_empty()).then_some(Self { shapes, models, has_emission, rule }))
    }

    /// The levels of detail of one of the `models`, finest first.
    pub fn levels(&self, model: usize) -> &[Level] {
        &self.shapes[self.models[model].shape].levels
    }

    /// The models that a view shows.
    pub fn visible(&self, view: &View) -> impl Iterator<Item = VisibleModel> {
        let frustum = view.frustum().seen_from(&Matrix4::new_translation(&-view.eye.coords));
        self.models.iter().enumerate().filter_map(move |(model, placed)| {
            let bounds = &placed.bounds;
            let distance = bounds.distance(&view.eye);
            let pixels = (bounds.max - bounds.min).norm() * view.focal / distance;
            let shows = pixels > LEAST_PIXELS && frustum.touches(bounds);
            let warms_up = view.warm_up && model == 0;
            if !shows && !warms_up {
                return None;
            }
            let shape = &self.shapes[placed.shape];
            let mut level = self.level_of(placed, view, distance);
            if warms_up && shape.levels[level].parts.is_empty() {
                level = shape.first_level_with_parts()?;
            }
            Some(VisibleModel { model, level, distance, pixels })
        })
    }

    /// The coarsest level that will do for a model whose box is at this `distance`.
    fn level_of(&self, placed: &Placed, view: &View, distance: f64) -> usize {
        let Shape { levels, radius, .. } = &self.shapes[placed.shape];
        if levels.len() == 1 {
            return 0;
        }
        let measures = Measures {
            scale: placed.scale,
            radius: radius * placed.scale,
            distance,
            centre_distance: (placed.bounds.centre() - view.eye).norm(),
        };
        let appearance = Appearance::new(view, &measures);
        levels[1..].iter().take_while(|level| self.rule.allows(&level.onset, &appearance)).count()
    }

    /// How near to `eye` and how far from it the models reach.
    pub fn distances(&self, eye: &Point3<f64>) -> Option<Range<f64>> {
        let ranges = self.models.iter().map(|model| model.bounds.distance(eye)..model.bounds.reach(eye));
        ranges.reduce(|all, more| all.start.min(more.start)..all.end.max(more.end))
    }
}

/// Binds a variant of [`PLACED_MODEL`], and sets the uniforms that all models share.
pub(super) fn bind(program: &Program, context: &PassContext) {
    let PassContext { view, haze, light, .. } = *context;
    view.bind(program);
    haze.set(program, view);
    light.set_for_objects(program);
    view.set_passing_shade(program);
    if let Some(atlas) = light.model_light() {
        program.texture("uLight", &atlas.texture);
    }
}
