//! The levels of detail that a glTF file holds.

use super::*;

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
