//! Reads glTF 2.0, as JSON or GLB: the meshes of one scene, at rest and with their colours and emission. Start at [`read`].
//!
//! Each part of a file is checked when it is used, so a part that is not drawn cannot get the file refused.
//! Messages name their place as a path into the JSON, such as `meshes[2].primitives[0]`.

mod accessor;
mod budget;
mod buffers;
#[cfg_attr(not(feature = "compressed-models"), path = "no_compression.rs")]
mod compression;
mod container;
mod document;
mod extensions;
mod geometry;
mod levels;
mod material;
mod nodes;
mod skin;
mod uv_layout;
mod vertices;

use nalgebra::Matrix4;

use super::Neighbours;
use super::primitive::Primitive;
use budget::Budget;
use buffers::Buffers;
pub(super) use container::recognises;
use document::{Document, item};
use geometry::Geometry;
use levels::Versions;
use material::Materials;
use nodes::{PlacedMesh, Placement};
use skin::Skins;
use uv_layout::UvLayout;
use vertices::PrimitiveData;

/// The triangles of the file's scene, in the scene's space.
pub(super) fn read(bytes: &[u8], neighbours: &Neighbours) -> Result<Vec<Primitive>, String> {
    let (document, binary_chunk) = container::parse(bytes)?;
    extensions::check_required(&document)?;
    extensions::record_left_out(&document, neighbours);
    let versions = Versions::read(&document, neighbours);
    let Placement { mut meshes, versions } = nodes::placed_meshes(&document, &versions, neighbours)?;
    let cause = match read_meshes(&document, binary_chunk, &meshes, neighbours) {
        Ok(mut primitives) => {
            let without_triangles = |mark| Primitive { level: Some(mark), ..Primitive::default() };
            primitives.extend(versions.into_iter().map(without_triangles));
            return Ok(primitives);
        }
        Err(cause) => cause,
    };
    // The fault may lie in a coarser level of detail, which a model can do without.
    let number_of = |mesh: &PlacedMesh| mesh.level.as_ref().map(|mark| mark.number);
    let finest = meshes.iter().filter_map(number_of).min();
    let count_in_all = meshes.len();
    meshes.retain(|mesh| number_of(mesh).is_none_or(|number| Some(number) == finest));
    if meshes.len() < count_in_all {
        neighbours.warn(format!("the mesh lacks its levels of detail: {cause}"));
        if let Ok(primitives) = read_meshes(&document, binary_chunk, &meshes, neighbours) {
            return Ok(primitives);
        }
    }
    // Instances may take a file past the limits. One that does not require them may be drawn without.
    let requires_instances =
        document.extensions_required.iter().any(|name| name == "EXT_mesh_gpu_instancing");
    if requires_instances || meshes.iter().all(|mesh| mesh.instancing.is_none()) {
        return Err(cause);
    }
    neighbours.warn(format!("the mesh lacks its instances: {cause}"));
    for mesh in &mut meshes {
        mesh.instancing = None;
    }
    read_meshes(&document, binary_chunk, &meshes, neighbours)
}

fn read_meshes(
    document: &Document,
    binary_chunk: Option<&[u8]>,
    meshes: &[PlacedMesh],
    neighbours: &Neighbours,
) -> Result<Vec<Primitive>, String> {
    let budget = Budget::default();
    let buffers = Buffers::new(document, binary_chunk, neighbours, &budget);
    let mut reader = Reader {
        document,
        neighbours,
        budget: &budget,
        buffers: &buffers,
        materials: Materials::new(&buffers, neighbours),
        skins: Skins::new(&buffers),
        primitives: Vec::new(),
    };
    for placed in meshes {
        reader.add_mesh(placed)?;
    }
    // Past the limit, a part that the model can do without has given only a warning.
    budget.check()?;
    Ok(reader.primitives)
}

/// Collects the primitives of one file.
struct Reader<'a> {
    document: &'a Document,
    neighbours: &'a Neighbours<'a>,
    budget: &'a Budget,
    buffers: &'a Buffers<'a>,
    materials: Materials<'a>,
    skins: Skins<'a>,
    primitives: Vec<Primitive>,
}

impl Reader<'_> {
    fn add_mesh(&mut self, placed: &PlacedMesh) -> Result<(), String> {
        let mesh = item(&self.document.meshes, "meshes", placed.mesh)?;
        let copies = placed.copies(self.buffers)?;
        let morph_weights = if placed.node.weights.is_empty() { &mesh.weights } else { &placed.node.weights };
        for (number, primitive) in mesh.primitives.iter().enumerate() {
            let place = format!("`meshes[{}].primitives[{number}]`", placed.mesh);
            let at_place = |cause| format!("{place}: {cause}");
            self.budget.spend_on_primitive()?;
            if !primitive.has_triangles() {
                self.neighbours.leave_out("points and lines");
            } else if primitive.attributes.contains_key("POSITION") {
                let data = PrimitiveData::open(primitive, morph_weights, self.buffers, copies.len());
                self.add_primitive(&data.map_err(at_place)?, placed, &copies, &place).map_err(at_place)?;
            }
        }
        Ok(())
    }

    /// `copies` holds a transform for each place at which the primitive stands.
    fn add_primitive(
        &mut self,
        data: &PrimitiveData,
        placed: &PlacedMesh,
        copies: &[Matrix4<f64>],
        place: &str,
    ) -> Result<(), String> {
        let neighbours = self.neighbours;
        let at_place = |cause| format!("{place}: {cause}");
        if data.primitive.attributes.keys().any(|name| name.starts_with('_')) {
            neighbours.leave_out("custom attributes");
        }
        let look = self.materials.look(data.primitive.material)?;
        let normals = neighbours.optional("its own normals", data.normals().map_err(at_place));
        let uvs_by = |layout: UvLayout| {
            let uvs = neighbours.optional("texture coordinates", data.uvs(layout.set).map_err(at_place));
            layout.transformed(uvs.unwrap_or_default())
        };
        let uvs = uvs_by(look.uv_layout);
        let emission_uvs = look.emission_uv_layout.map(uvs_by).unwrap_or_default();
        let colours = neighbours.optional("vertex colours", data.colours().map_err(at_place));
        let mut geometry = Geometry {
            positions: data.positions()?,
            normals: normals.unwrap_or_default(),
            triangles: data.triangles.clone(),
        };

        // Only its joints move a skinned mesh, and its own node does not (glTF 3.7.3).
        let pose = placed.node.skin.filter(|_| data.primitive.attributes.contains_key("JOINTS_0"));
        let posed = pose.map(|skin| self.skins.pose(skin, data, &mut geometry).map_err(at_place));
        let is_posed = posed.and_then(|result| neighbours.optional("its pose", result)).is_some();
        let copies = if is_posed { &[Matrix4::identity()][..] } else { copies };

        let painted = Primitive {
            uvs,
            emission_uvs,
            ..look.painted(colours.unwrap_or_default(), geometry.positions.len())
        };
        self.primitives.push(Primitive { level: placed.level.clone(), ..geometry.placed(painted, copies)? });
        Ok(())
    }
}
