//! glTF files, against what the specification says of them.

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
            "emission, normal maps",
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

/// For each level of detail, where along x its copies of the file's triangle stand.
fn places_by_level(mesh: &Mesh) -> Vec<Vec<f32>> {
    let places = |level: &Mesh| triangles(level).iter().map(|corners| corners[0].x).collect();
    std::iter::once(places(mesh)).chain(mesh.coarser.iter().map(|level| places(level))).collect()
}

#[test]
fn names_and_msft_lod_give_levels_of_detail() {
    let at = |x: u8, more: Value| {
        let mut node = json!({ "mesh": 0, "translation": [x, 0, 0] });
        merge(&mut node, more);
        node
    };
    let plain = |x: u8| at(x, json!({}));
    let named = |x: u8, name: &str| at(x, json!({ "name": name }));
    let with_versions = |x: u8, ids: Value| at(x, json!({ "extensions": { "MSFT_lod": { "ids": ids } } }));
    let cases: [(Value, Value, &[&[f32]]); 7] = [
        (
            json!([0, 1, 2]),
            json!([named(1, "a_LOD1.001"), named(2, "A_lod0"), plain(3)]),
            &[&[2., 3.], &[1., 3.]],
        ),
        (
            json!([0, 1]),
            json!([named(1, "a_LOD0"), { "name": "a_LOD1", "children": [2] }, named(2, "bark")]),
            &[&[1.], &[2.]],
        ),
        (json!([0]), json!([with_versions(1, json!([2, 1])), plain(2), plain(3)]), &[&[1.], &[3.], &[2.]]),
        // A version stands under the parent of the node that it replaces.
        (
            json!([2]),
            json!([with_versions(1, json!([1])), plain(2), at(10, json!({ "children": [0] }))]),
            &[&[10., 11.], &[10., 12.]],
        ),
        // A version is not also drawn as an ordinary node.
        (json!([0, 1]), json!([with_versions(1, json!([1])), plain(2)]), &[&[1.], &[2.]]),
        // An empty version hides its node.
        (json!([0, 2]), json!([with_versions(1, json!([1])), {}, plain(3)]), &[&[1., 3.], &[3.]]),
        (json!([0]), json!([with_versions(1, json!([0]))]), &[&[1.], &[1.]]),
    ];
    for (roots, nodes, wanted) in cases {
        let mut file = Gltf::new();
        merge(
            &mut file.json,
            json!({ "scenes": [{ "nodes": roots }], "nodes": nodes, "extensionsUsed": ["MSFT_lod"] }),
        );
        let mesh = file.mesh();
        assert_eq!(places_by_level(&mesh), wanted, "{nodes}");
        assert!(mesh.left_out.is_empty());
    }
}

#[test]
fn a_mesh_names_its_level_unless_its_node_does() {
    let mut file = Gltf::new();
    file.json["meshes"][0]["name"] = "a_LOD0".into();
    let nodes = json!([{ "mesh": 0 }, { "mesh": 0, "name": "a_LOD1", "translation": [5, 0, 0] }]);
    merge(&mut file.json, json!({ "scenes": [{ "nodes": [0, 1] }], "nodes": nodes }));
    assert_eq!(places_by_level(&file.mesh()), [[0.0], [5.0]]);
}

#[test]
fn a_level_starts_at_the_coverage_at_which_the_finer_one_ends() {
    let mut file = Gltf::new();
    let extras = json!({ "MSFT_screencoverage": [0.5, 0.25, 0.01] });
    let finest = json!({ "mesh": 0, "extensions": { "MSFT_lod": { "ids": [1, 2] } }, "extras": extras });
    file.json["nodes"] = json!([finest, { "mesh": 0 }, { "mesh": 0 }]);
    let coverages: Vec<_> = file.mesh().coarser.iter().map(|level| level.coverage).collect();
    assert_eq!(coverages, [Some(0.5), Some(0.25)]);
}

#[test]
fn a_damaged_level_of_detail_gets_a_warning_and_the_finest_is_drawn() {
    for (ids, cause) in [(json!([7]), "`nodes[7]`"), (json!("1"), "`ids`"), (json!([1]), "`meshes[9]`")] {
        let mut file = Gltf::new();
        file.json["nodes"] =
            json!([{ "mesh": 0, "extensions": { "MSFT_lod": { "ids": ids } } }, { "mesh": 9 }]);
        let mesh = file.written().load().models[0].mesh.clone();
        assert_eq!(places_by_level(&mesh), [[0.0]]);
        assert!(matches!(&mesh.warnings[..], [warning] if warning.contains(cause)), "{:?}", mesh.warnings);
    }
}

#[test]
fn a_texture_is_shrunk_by_its_alpha_only_where_that_counts() {
    let mut file = Gltf::new();
    file.texture(|_, _| 1.0);
    // Clear black columns alternate with opaque ones. The width is odd after one halving.
    let texel = |x: u32, _| if x.is_multiple_of(2) { [0; 4] } else { [200, 200, 200, 255] }.into();
    RgbaImage::from_fn(2050, 4, texel).save(file.project.path("t.png")).unwrap();
    let mut masked = file.json["materials"][0].clone();
    masked["alphaMode"] = "MASK".into();
    let mut second = file.primitive().clone();
    second["material"] = file.push("materials", masked).into();
    file.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(second);
    let path = file.written().path(SCENE);
    let scene = Loader::new(&mut Cache::default()).with_kept_bytes(0).load_scene(&path).unwrap();
    let texels = scene.models[0].mesh.parts.iter().map(|part| part.surface.map.as_ref().unwrap().texel(9, 0));
    assert_eq!(texels.collect::<Vec<_>>(), [[100, 100, 100, 255], [200, 200, 200, 128]]);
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

#[test]
fn a_texture_has_its_sampler_and_the_first_of_its_images_that_can_be_read() {
    let mut file = Gltf::new();
    file.texture(|_, _| 0.0);
    file.push("images", json!({ "uri": "gone.ktx2" }));
    file.json["samplers"] = json!([{ "wrapS": 33648, "wrapT": 33071, "magFilter": 9728 }]);
    merge(
        &mut file.json["textures"][0],
        json!({ "sampler": 0, "extensions": { "KHR_texture_basisu": { "source": 1 } } }),
    );
    let mesh = file.mesh();
    let surface = &mesh.parts[0].surface;
    assert!(surface.wrap == [Wrap::Mirror, Wrap::Clamp] && surface.is_nearest);
    // An opaque material ignores its texture's alpha.
    assert!(!surface.map.as_ref().unwrap().has_alpha());
}

#[test]
fn a_mask_cuts_where_the_product_of_all_alphas_falls_below_its_cutoff() {
    let mut file = Gltf::new();
    file.texture(|x, _| x / 64.0);
    let material = json!({ "alphaMode": "MASK", "alphaCutoff": 0.2, "pbrMetallicRoughness": { "baseColorFactor": [1, 1, 1, 0.8] } });
    merge(&mut file.json["materials"][0], material);
    let map = file.mesh().parts[0].surface.map.clone().unwrap();
    assert!(map.texel(15, 0)[3] < 128 && map.texel(17, 0)[3] >= 128);

    file.attribute("COLOR_0", &[[1.0; 4], [1.0, 1.0, 1.0, 0.0], [1.0, 1.0, 1.0, 0.0]]);
    assert_corners(&file.mesh(), &[[0.0, 0.0, 0.0], [0.75, 0.0, 0.0], [0.0, 0.75, 0.0]]);
}

#[test]
fn of_a_blended_material_only_what_one_sees_through_is_blended() {
    // The first triangle has the left half of the texture, and the second the right half.
    let blended_triangles = |alpha: fn(f32, f32) -> f32| {
        let mut file = Gltf::new();
        let uvs = [[0.0, 0.0], [0.49, 0.0], [0.0, 1.0], [0.51, 0.0], [1.0, 0.0], [1.0, 1.0]];
        file.attribute("POSITION", &uvs.map(|[u, v]| [u, v, 0.0]));
        file.attribute("TEXCOORD_0", &uvs);
        file.texture(alpha);
        file.json["materials"][0]["alphaMode"] = json!("BLEND");
        let mesh = file.mesh();
        mesh.parts.iter().flat_map(|part| &part.pieces).map(|piece| piece.indices.len() / 3).sum::<usize>()
    };
    let leaves = |x: f32, y: f32| ((6.0 - (x % 16.0 - 8.0).hypot(y % 16.0 - 8.0)) / 2.0).clamp(0.0, 1.0);
    assert_eq!(blended_triangles(leaves), 0);
    assert_eq!(blended_triangles(|x, _| if x < 32.0 { 1.0 } else { 0.3 }), 1);
    assert_eq!(blended_triangles(|_, y| y / 64.0), 2);
}

#[test]
fn glass_is_blended_and_each_pane_or_body_is_a_piece() {
    let mut file = Gltf::new();
    let [o, x, y, z] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let moved = |by: f32| move |[x, y, z]: [f32; 3]| [x + by, y, z];
    let pane = [o, x, y].map(moved(-5.0));
    let tetrahedron = [o, y, x, o, x, z, o, z, y, x, y, z];
    let corner = [o, y, x, o, x, z].map(moved(5.0));
    file.attribute("POSITION", &[&pane[..], &tetrahedron, &corner].concat());
    file.json["materials"][0]["extensions"] =
        json!({ "KHR_materials_transmission": { "transmissionFactor": 1 } });
    let mesh = file.mesh();
    let forms: Vec<_> = mesh.parts[0].pieces.iter().map(|piece| piece.form).collect();
    assert_eq!(forms, [Form::Flat, Form::Closed, Form::Open]);
    assert!(mesh.opacities.iter().all(|&opacity| opacity > 0.0 && opacity < 0.5));
}
