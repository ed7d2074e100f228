//! Objects and groups that are named as levels of detail.

use std::sync::Arc;

use super::{Folder, SQUARE, SQUARE_FACE, assert_warning, decode};
use crate::assets::mesh::Mesh;

/// A file with one triangle after each of the `statements`. The first lies at z = 0, the next at z = 1, and so on.
fn triangles_after(statements: &[&str]) -> Mesh {
    let object = |(z, statement)| format!("{statement}\nv 0 0 {z}\nv 1 0 {z}\nv 0 1 {z}\nf -3 -2 -1\n");
    decode(&statements.iter().enumerate().map(object).collect::<String>())
}

/// For each level, which of those triangles it has.
fn levels(mesh: &Mesh) -> Vec<Vec<u32>> {
    let depths = |level: &Mesh| {
        let corners = level.indices.iter().step_by(3);
        let mut depths: Vec<_> = corners.map(|&corner| level.positions[corner as usize][2] as u32).collect();
        depths.sort_unstable();
        depths
    };
    std::iter::once(depths(mesh)).chain(mesh.coarser.iter().map(|level| depths(level))).collect()
}

#[test]
fn names_sort_objects_into_levels() {
    let cases: [(&[&str], &[&[u32]]); 11] = [
        (&["o Oak_LOD0", "o Oak_LOD1", "o Oak_LOD2"], &[&[0], &[1], &[2]]),
        (&["g oak_lod10", "g OAK_Lod2.001"], &[&[1], &[0]]),
        (&["o Oak_LOD0_Cube", "o Oak_LOD1_Cube.001 # LOD7"], &[&[0], &[1]]),
        (&["o LOD0", "o LOD1"], &[&[0], &[1]]),
        (&["o Oak_LOD3"], &[&[0]]),
        (&["o Clod0", "o Clod1", "o Ski_lodge", "o Oak_LOD1st", "o Oak_LOD"], &[&[0, 1, 2, 3, 4]]),
        // A part with no level is in all, and an object keeps its last.
        (&["o Pot", "o Oak_LOD0", "o Oak_LOD1"], &[&[0, 1], &[0, 2]]),
        (&["o Oak_LOD0", "o Ivy_LOD0", "o Oak_LOD1", "o Ivy_LOD2"], &[&[0, 1], &[1, 2], &[2, 3]]),
        // A level of only new objects stands for all.
        (&["o Trunk_LOD0", "o Crown_LOD0", "o Billboard_LOD1"], &[&[0, 1], &[2]]),
        // A group has the level of its object, unless it has its own.
        (&["o Oak_LOD0", "g bark", "o Oak_LOD1", "g bark"], &[&[0, 1], &[2, 3]]),
        (&["g Oak_LOD0", "g Oak_LOD1", "o Pot"], &[&[0, 2], &[1, 2]]),
    ];
    for (statements, wanted) in cases {
        let mesh = triangles_after(statements);
        assert_eq!(levels(&mesh), wanted, "{statements:?}");
        assert!(mesh.warnings.is_empty() && mesh.left_out.is_empty(), "{statements:?}");
    }
}

#[test]
fn levels_past_the_limit_are_left_out_with_a_warning() {
    let statements: Vec<_> = (0..10).map(|number| format!("o Oak_LOD{number}")).collect();
    let mesh = triangles_after(&statements.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(levels(&mesh), (0..8).map(|number| vec![number]).collect::<Vec<_>>());
    assert_warning(&mesh, &["it has 10", "the limit is 8"]);
}

#[test]
fn levels_share_their_textures_and_all_have_parts_if_one_has() {
    let folder = Folder::new();
    folder.write("m.mtl", "newmtl bark\nmap_Kd bark.png").image("bark.png", [9, 9, 9, 255]);
    let textured = format!("usemtl bark\no A_LOD1\n{SQUARE_FACE}o A_LOD2\n{SQUARE_FACE}");
    let mesh = folder.decode(&format!("mtllib m.mtl\n{SQUARE}o A_LOD0\n{SQUARE_FACE}{textured}"));
    assert_eq!(mesh.parts.len(), 1);
    let [second, third] = [0, 1].map(|level| mesh.coarser[level].parts[0].surface.map.clone().unwrap());
    assert!(Arc::ptr_eq(&second, &third));
}
