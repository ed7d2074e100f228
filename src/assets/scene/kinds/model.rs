//! `<Model>`: one mesh at one place.

use std::sync::Arc;

use nalgebra::Matrix4;

use crate::assets::material::Material;
use crate::assets::mesh::Mesh;
use crate::assets::parameters::Affected::Look;
use crate::assets::parameters::{Declaration, colour, sampler};
use crate::assets::scene::attribute::{AttributeDeclaration, attribute};
use crate::assets::scene::builder::{LoadedNode, SceneBuilder};
use crate::assets::scene::kind::{
    BareMaterial, CountLimit, DrawnKind, FormStyle, NodeKind, Role, SkipReason,
};
use crate::assets::scene::request::MainFile;
use crate::assets::scene::{MeshMaterial, Node, Part};
use crate::files::text::Origin;
use crate::files::xml::Element;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Model",
    meaning: "Places one model, such as a hut or a bridge. Unless it is scaled, it has the size that its file \
              gives it. `ty` is its world height.",
    role: Role::Drawn(&DRAWN),
    own_attributes: &[MESH],
    own_limit: Some(CountLimit { most: 10_000, plural: "models", counts_as_one_drawn: false }),
    why_skipped,
    ..NodeKind::BASE
};

pub(crate) static DRAWN: DrawnKind = DrawnKind {
    material: &MATERIAL,
    check_material: |_, _| {},
    main_file: MainFile::Mesh(MESH),
    add,
    list: |scene| &scene.models,
    list_mut: |scene| &mut scene.models,
    part: Part::Model,
    form: FormStyle { serves_many: true, shows_defaults: false, ..FormStyle::titled("Model") },
    bare_material: BareMaterial::Refused(
        "a model's material has no mesh to be shown on; open a scene whose `<Model>` names it",
    ),
};

const MESH: AttributeDeclaration = attribute("mesh", "", "The model to draw: an OBJ, glTF or GLB file.");

static MATERIAL: Declaration = Declaration {
    name: "Model",
    uniforms: &[colour("tint", [1.0; 3], "Recolours the model by multiplying its colour.").affects(&[Look])],
    samplers: &[sampler(
        "modelMap",
        None,
        "One texture for the whole model, in place of the mesh's own materials. Its transparent parts are cut \
         away.",
    )
    .holding_cutouts()],
    flags: &[],
};

#[derive(Debug, Clone)]
pub(crate) struct ModelNode {
    pub origin: Origin,
    /// What an export calls the model.
    pub name: String,
    pub material: Material,
    pub mesh: Arc<Mesh>,
    /// From the mesh's own coordinates to the world.
    pub transform: Matrix4<f64>,
}

impl ModelNode {
    pub fn mesh_material(&self) -> MeshMaterial<'_> {
        MeshMaterial { mesh: &self.mesh, material: &self.material, sampler: "modelMap", is_model: true }
    }
}

impl Node for ModelNode {
    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn material(&self) -> &Material {
        &self.material
    }

    fn material_mut(&mut self) -> &mut Material {
        &mut self.material
    }

    fn drawn_mesh(&self) -> Option<MeshMaterial<'_>> {
        Some(self.mesh_material())
    }
}

/// Horde3D has a `<Model>` too, which names a `geometry` file and no `mesh`.
fn why_skipped(element: &Element) -> Option<SkipReason> {
    if element.filled(MESH.name).is_some() {
        return None;
    }
    Some(SkipReason {
        message: "`<Model>` nodes with no `mesh` are not drawn; this one is ignored",
        help: r#"Horde3D's `geometry` files are not read; name an OBJ, glTF or GLB file, as in mesh="hut.glb""#,
    })
}

fn add(node: LoadedNode, builder: &mut SceneBuilder) {
    let Some(mesh) = builder.mesh(&node) else { return };
    let LoadedNode { placed, material, .. } = node;
    let name = placed.name_or_mesh(&MESH);
    let model = ModelNode { origin: placed.origin(), name, material, mesh, transform: placed.transform };
    Arc::make_mut(&mut builder.scene.models).push(model);
}
