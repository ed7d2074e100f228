//! glTF files, against what the specification says of them.

mod levels;
mod surfaces;

use std::sync::Arc;

use image::RgbaImage;
use nalgebra::Vector3;
use serde_json::{Value, json};

use super::{Project, SCENE};
use crate::assets::{Cache, Form, Loader, Mesh};
use crate::error::Severity;
use crate::world::wrap::Wrap;

/// The surface y = xz / 4, on a grid of 4 by 4 squares from the origin. Its texture coordinates are x / 4 and z / 4, and
/// a vertex is red where x is odd. Google's encoder made the Draco files, and gltfpack the others.
pub(super) const SADDLES: &[&[u8]] = &[
    include_bytes!("data/saddle_quantised.glb"),
    #[cfg(feature = "compressed-models")]
    include_bytes!("data/saddle_draco.glb"),
    #[cfg(feature = "compressed-models")]
    include_bytes!("data/saddle_draco_seq.glb"),
    #[cfg(feature = "compressed-models")]
    include_bytes!("data/saddle_meshopt_ext.glb"),
    #[cfg(feature = "compressed-models")]
    include_bytes!("data/saddle_meshopt_khr.glb"),
];

/// A glTF file in the making. It starts with one triangle, which faces +z.
struct Gltf {
    json: Value,
    buffer: Vec<u8>,
    project: Project,
}

impl Gltf {
    fn new() -> Self {
        let json = json!({
            "asset": { "version": "2.0" }, "scene": 0, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": {}, "material": 0 }] }], "materials": [{}],
            "accessors": [], "bufferViews": [], "buffers": [{ "uri": "m.bin" }],
        });
        let mut file = Self { json, buffer: Vec::new(), project: Project::new() };
        file.project.write(SCENE, "<Group><Terrain heightmap='h.png' /><Model mesh='m.gltf' /></Group>");
        file.attribute("POSITION", &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
        file
    }

    /// Adds `entry` to one of the file's lists, and returns its index.
    fn push(&mut self, list: &str, entry: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({ "buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len() });
        self.buffer.extend(bytes);
        self.push("bufferViews", view)
    }

    fn accessor<const N: usize>(&mut self, rows: &[[f32; N]]) -> usize {
        let view = self.view(bytemuck::cast_slice(rows.as_flattened()));
        let shape = if N == 16 { "MAT4".to_owned() } else { format!("VEC{N}") };
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": 5126, "count": rows.len(), "type": shape }),
        )
    }

    fn attribute<const N: usize>(&mut self, name: &str, rows: &[[f32; N]]) {
        self.primitive()["attributes"][name] = self.accessor(rows).into();
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Gives the material a white texture of 64 by 64 texels.
    fn texture(&mut self, alpha: impl Fn(f32, f32) -> f32) {
        let texel = |x: u32, y: u32| [255, 255, 255, (alpha(x as f32, y as f32) * 255.0) as u8].into();
        RgbaImage::from_fn(64, 64, texel).save(self.project.path("t.png")).unwrap();
        self.json["images"] = json!([{ "uri": "t.png" }]);
        self.json["textures"] = json!([{ "source": 0 }]);
        self.json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": 0 });
    }

    fn written(&self) -> &Project {
        self.project.write("m.gltf", self.json.to_string()).write("m.bin", &self.buffer)
    }

    #[track_caller]
    fn mesh(&self) -> Arc<Mesh> {
        self.written().assert_clean().load().models[0].mesh.clone()
    }
}

/// The corners of each triangle.
fn triangles(mesh: &Mesh) -> Vec<[Vector3<f32>; 3]> {
    let corner = |index: u32| Vector3::from(mesh.positions[index as usize]);
    mesh.indices.as_chunks().0.iter().map(|triangle| triangle.map(corner)).collect()
}

#[track_caller]
fn assert_corners(mesh: &Mesh, wanted: &[[f32; 3]]) {
    let corners = triangles(mesh).concat();
    let is_near = |(got, wanted): (&Vector3<f32>, &[f32; 3])| (got - Vector3::from(*wanted)).norm() < 1e-4;
    assert!(corners.len() == wanted.len() && corners.iter().zip(wanted).all(is_near), "{corners:?}");
}

/// Objects are merged key by key. Any other value is replaced.
fn merge(target: &mut Value, patch: Value) {
    match patch {
        Value::Object(entries) => entries.into_iter().for_each(|(key, value)| merge(&mut target[key], value)),
        other => *target = other,
    }
}

#[test]
fn a_part_that_is_not_drawn_refuses_no_file() {
    let triangle = json!({ "attributes": { "POSITION": 0 } });
    let pointer =
        json!({ "path": "pointer", "extensions": { "KHR_animation_pointer": { "pointer": "/a" } } });
    for (patch, left_out) in [
        (json!({ "animations": [{ "channels": [{ "sampler": 0, "target": pointer }] }] }), "animations"),
        (json!({ "cameras": [{ "type": "perspective" }] }), "cameras"),
        (json!({ "scene": 1.0, "scenes": [{}, { "nodes": [0e0] }] }), ""),
        (json!({ "scenes": [{}, { "nodes": [0] }] }), ""),
        (
            json!({ "scenes": [{ "nodes": [0] }, { "nodes": [1] }], "nodes": [{ "mesh": 0 }, { "mesh": 0 }] }),
            "other scenes",
        ),
        (json!({ "scene": null, "scenes": [] }), ""),
        (json!({ "scene": null, "scenes": [], "nodes": [] }), ""),
        (json!({ "nodes": [{ "mesh": 0, "name": "Oak_LOD1" }] }), ""),
        (
            json!({ "buffers": [{ "uri": "m.bin" }, { "uri": "gone.bin" }, {}], "images": [{ "uri": "gone.png" }] }),
            "",
        ),
        (json!({ "extensionsUsed": ["ACME_bends"] }), "ACME_bends"),
        (json!({ "extensionsRequired": ["KHR_materials_sheen"] }), "KHR_materials_sheen"),
        (
            json!({ "materials": [{ "emissiveFactor": [0, 1, 0], "normalTexture": { "index": 9 } }] }),
            "normal maps",
        ),
        (
            json!({ "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "_BATCHID": 0 } }] }] }),
            "custom attributes",
        ),
        (json!({ "meshes": [{ "primitives": [{ "attributes": { "NORMAL": 0 } }, triangle] }] }), ""),
        (
            json!({ "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 0 }, triangle] }] }),
            "points and lines",
        ),
    ] {
        let mut file = Gltf::new();
        merge(&mut file.json, patch);
        let mesh = file.mesh();
        assert_corners(&mesh, &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
        assert_eq!(mesh.left_out.join(", "), left_out);
    }
}

#[test]
fn a_file_gets_one_note_and_each_warning_once_however_many_nodes_name_it() {
    let mut file = Gltf::new();
    file.texture(|_, _| 1.0);
    merge(&mut file.json, json!({ "animations": [{}], "images": [{ "uri": "gone.png" }] }));
    let material =
        json!({ "alphaMode": "BLEND", "pbrMetallicRoughness": { "baseColorFactor": [1, 1, 1, 0.5] } });
    merge(&mut file.json["materials"][0], material);
    let nodes = "<Model mesh='m.gltf' />\n<Model mesh='m.gltf' />\n<Forest mesh='m.gltf'><Tree /></Forest>";
    let project = file.written().write(SCENE, format!("<Group><Terrain heightmap='h.png' />{nodes}</Group>"));
    assert_eq!(project.findings().len(), 1);
    let scene = project.load();
    let messages = scene.diagnostics.iter().map(|finding| finding.message());
    let notes: Vec<_> = messages.filter(|message| message.contains("drawn without")).collect();
    assert_eq!(notes, ["the mesh is drawn without: animations, blending in a `<Forest>`"]);
}

#[test]
fn an_error_names_its_place_and_its_cause() {
    for (pointer, value, words) in [
        (
            "/accessors/0/count",
            json!(6),
            "`meshes[0].primitives[0]`: `POSITION`: `accessors[0]`: its 6 elements reach past",
        ),
        ("/accessors/0/type", json!("VEC2"), "where VEC3 is needed"),
        ("/accessors/0/count", json!(3e8), "too many triangles"),
        ("/accessors/0/count", json!("three"), "at line 1 column"),
        (
            "/bufferViews/0/byteOffset",
            json!(4),
            "`bufferViews[0]`: it reaches past the 36 bytes of `buffers[0]`",
        ),
        ("/buffers/0/uri", json!("gone.bin"), "cannot find `gone.bin`"),
        ("/nodes/0/mesh", json!(7), "`meshes[7]`"),
        (
            "/meshes/0/primitives/0",
            json!({ "attributes": { "POSITION": 0 }, "mode": 1 }),
            "only points or lines",
        ),
    ] {
        let mut file = Gltf::new();
        *file.json.pointer_mut(pointer).unwrap() = value;
        file.written().assert_finding(Severity::Error, "m.gltf", words);
    }
}

#[test]
fn a_skin_follows_its_joints_and_not_its_own_node() {
    let mut file = Gltf::new();
    file.attribute("JOINTS_0", &[[0.0, 1.0, 0.0, 0.0]; 3]);
    file.attribute("WEIGHTS_0", &[[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.5, 0.5, 0.0, 0.0]]);
    let moved = |x: f32| [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, x, 0.0, 0.0, 1.0];
    let inverse_binds = file.accessor(&[moved(0.0), moved(-1.0)]);
    file.json["skins"] = json!([{ "joints": [1, 2], "inverseBindMatrices": inverse_binds }]);
    file.json["nodes"] = json!([
        { "scale": [2, 2, 2], "children": [1, 3] }, { "children": [2] }, { "translation": [1, 0, 3] },
        { "mesh": 0, "skin": 0, "translation": [50, 0, 0] },
    ]);
    // The second joint stands 3 along z from where it was bound, and all joints are doubled.
    assert_corners(&file.mesh(), &[[0.0, 0.0, 0.0], [2.0, 0.0, 6.0], [0.0, 2.0, 3.0]]);
}

#[test]
fn default_morph_weights_apply_also_to_a_sparse_target_without_a_view() {
    let mut file = Gltf::new();
    let indices = file.view(&[2, 0, 0, 0]);
    let values = file.view(bytemuck::bytes_of(&[0f32, 4.0, 0.0]));
    let sparse = json!({ "count": 1, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values } });
    let target = file
        .push("accessors", json!({ "componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse }));
    file.primitive()["targets"] = json!([{ "POSITION": target }]);
    file.json["meshes"][0]["weights"] = json!([0.5]);
    assert_corners(&file.mesh(), &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 3.0, 0.0]]);
    file.json["nodes"][0]["weights"] = json!([1]);
    assert_corners(&file.mesh(), &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 5.0, 0.0]]);
}

#[test]
fn instances_are_placed_within_their_node_and_a_mirrored_one_faces_outwards() {
    for has_normals in [false, true] {
        let mut file = Gltf::new();
        if has_normals {
            file.attribute("NORMAL", &[[0.0, 0.0, 1.0]; 3]);
        }
        let translations = file.accessor(&[[0.0, 0.0, 1.0], [5.0, 0.0, 0.0]]);
        let scales = file.accessor(&[[1.0, 1.0, 1.0], [-1.0, 1.0, 1.0]]);
        let instancing = json!({ "attributes": { "TRANSLATION": translations, "SCALE": scales } });
        let hidden = json!({ "mesh": 0, "extensions": { "KHR_node_visibility": { "visible": false } } });
        file.json["nodes"] = json!([
            { "mesh": 0, "scale": [2, 2, 2], "children": [1], "extensions": { "EXT_mesh_gpu_instancing": instancing } },
            hidden,
        ]);
        let mesh = file.mesh();
        let plain = [[0.0, 0.0, 2.0], [2.0, 0.0, 2.0], [0.0, 2.0, 2.0]];
        let mirrored = [[10.0, 0.0, 0.0], [10.0, 2.0, 0.0], [8.0, 0.0, 0.0]];
        assert_corners(&mesh, &[plain, mirrored].concat());
        assert_eq!(mesh.normals, [[0.0, 0.0, 1.0]; 6]);
    }
}

#[test]
fn too_many_instances_refuse_only_a_file_that_requires_them() {
    let mut file = Gltf::new();
    let zeros = file.push("accessors", json!({ "componentType": 5126, "count": 5_000_000, "type": "VEC3" }));
    let instancing = json!({ "attributes": { "TRANSLATION": zeros } });
    file.json["nodes"][0]["extensions"] = json!({ "EXT_mesh_gpu_instancing": instancing });
    file.written().assert_warning("t.scene.xml:1", "lacks its instances");
    assert_eq!(file.project.load().models[0].mesh.indices.len(), 3);
    file.json["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing"]);
    file.written().assert_error("m.gltf", "too many");
}

#[test]
fn faces_without_normals_are_flat_even_where_they_share_vertices() {
    let mut file = Gltf::new();
    file.attribute("POSITION", &[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
    file.primitive()["mode"] = json!(6);
    assert_eq!(file.mesh().normals, [[[0.0, 0.0, 1.0]; 3], [[1.0, 0.0, 0.0]; 3]].concat());
}

#[test]
fn quantised_and_compressed_files_hold_the_surface_that_was_packed() {
    for (number, bytes) in SADDLES.iter().enumerate() {
        let project = Gltf::new().project;
        let mesh = project.write("m.gltf", bytes).assert_clean().load().models[0].mesh.clone();
        let area_from_above: f32 =
            triangles(&mesh).iter().map(|[a, b, c]| (b - a).cross(&(c - a)).y / 2.0).sum();
        assert!(mesh.indices.len() == 32 * 3 && (area_from_above - 16.0).abs() < 0.01, "file {number}");
        for (at, &[x, y, z]) in mesh.positions.iter().enumerate() {
            let normal = Vector3::new(-z / 4.0, 1.0, -x / 4.0).normalize();
            let faults = [
                y - x * z / 4.0,
                (Vector3::from(mesh.normals[at]) - normal).norm(),
                mesh.uvs[at][0] - x / 4.0,
                mesh.uvs[at][1] - z / 4.0,
                // The files hold colours in linear light, so that is where they round them.
                mesh.colours[at][0].powf(2.2) - x.round() % 2.0,
            ];
            assert!(faults.iter().all(|fault| fault.abs() < 0.02), "file {number}: {faults:?}");
        }
    }
}
