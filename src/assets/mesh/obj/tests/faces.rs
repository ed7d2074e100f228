//! How faces become triangles, and which normals they get.

use std::f32::consts::{FRAC_1_SQRT_2, TAU};

use nalgebra::{Rotation3, Vector3};

use super::{SQUARE, assert_near, assert_warning, decode};
use crate::assets::mesh::Mesh;
use crate::assets::mesh::obj::polygon::MAX_CONCAVE_CORNERS;

/// An OBJ file of one face.
fn face(corners: impl IntoIterator<Item = [f32; 3]>) -> String {
    let vertices: Vec<_> = corners.into_iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect();
    let numbers: String = (1..=vertices.len()).map(|number| format!(" {number}")).collect();
    format!("{}f{numbers}\n", vertices.concat())
}

/// The area of each triangle, as seen from the direction `normal`. It is negative for one that faces away.
fn areas(mesh: &Mesh, normal: Vector3<f32>) -> Vec<f32> {
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| Vector3::from(mesh.positions[index as usize]));
        (b - a).cross(&(c - a)).dot(&normal) / 2.0
    };
    mesh.indices.as_chunks().0.iter().map(area).collect()
}

/// A star whose corners lie 2 and 1 from its middle, by turns.
fn star(corners: usize) -> String {
    face((0..corners).map(|corner| {
        let (sine, cosine) = (corner as f32 / corners as f32 * TAU).sin_cos();
        let radius = if corner % 2 == 0 { 2.0 } else { 1.0 };
        [radius * cosine, radius * sine, 0.0]
    }))
}

#[test]
fn a_concave_face_is_covered_once_from_any_corner_and_in_any_plane() {
    let door = vec![[-3, 0], [-1, 0], [-1, 3], [1, 3], [1, 0], [3, 0], [3, 4], [-3, 4]];
    let dart = vec![[0, 0], [4, 0], [1, 1], [0, 4]];
    let window = vec![[0, 0], [4, 0], [4, 4], [0, 4], [0, 0], [1, 1], [1, 3], [3, 3], [3, 1], [1, 1]];
    let with_repeats = vec![[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [1, 1], [1, 2], [0, 2], [0, 0]];
    let turns = [[0.0, 0.0, 0.0], [TAU / 4.0, 0.0, 0.0], [0.0, TAU / 2.0, 0.0], [0.4, -1.1, 2.0]];
    for (mut outline, wanted) in [(door, 18.0), (dart, 4.0), (window, 12.0), (with_repeats, 3.0)] {
        for _ in 0..outline.len() {
            outline.rotate_left(1);
            for turn in turns.map(|[roll, pitch, yaw]| Rotation3::from_euler_angles(roll, pitch, yaw)) {
                let corners =
                    outline.iter().map(|&[x, y]| (turn * Vector3::new(x as f32, y as f32, 0.0)).into());
                let areas = areas(&decode(&face(corners)), turn * Vector3::z());
                assert!(areas.iter().all(|&area| area > -1e-4), "{outline:?}: {areas:?}");
                assert!((areas.iter().sum::<f32>() - wanted).abs() < 1e-4, "{outline:?}: {areas:?}");
            }
        }
    }
}

#[test]
fn a_bent_face_keeps_its_outline() {
    let bent = [[4.0, 0.0, 0.3], [1.0, 1.0, -0.2], [0.0, 4.0, 0.4], [0.0, 0.0, 0.0]];
    assert_eq!(areas(&decode(&face(bent)), Vector3::z()), [2.0, 2.0]);
    let twisted = [[0.0, 0.0, 0.0], [3.0, 2.0, 0.0], [3.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    assert_eq!(decode(&face(twisted)).indices.len(), 6);
}

#[test]
fn a_concave_face_past_the_limit_is_said() {
    let mesh = decode(&star(MAX_CONCAVE_CORNERS));
    // Each edge makes a triangle with the middle, of sides 1 and 2.
    let wanted = MAX_CONCAVE_CORNERS as f32 * (TAU / MAX_CONCAVE_CORNERS as f32).sin();
    let covered: f32 = areas(&mesh, Vector3::z()).iter().map(|area| area.abs()).sum();
    assert!((covered - wanted).abs() < 0.01 && mesh.warnings.is_empty(), "{covered}");
    assert_warning(&decode(&star(MAX_CONCAVE_CORNERS + 2)), &["line 4099", "4096 corners"]);
}

#[test]
fn smoothing_groups_decide_the_normals_that_are_made_up() {
    // Two triangles of equal area meet at a right angle, along the edge from the origin. They face +z and +x.
    let vertices = "v 0 0 0\nv 0 1 0\nv 1 0 0\nv 0 0 1\nvt 0 0\nvt 1 1\nvn 0 1 0\n";
    let smooth = [FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2];
    let flat = [0.0, 0.0, 1.0];
    for (faces, wanted) in [
        ("f 1 3 2\nf 1 2 4", smooth),
        ("f 1 3 2\no next\nf 1 2 4", flat),
        ("f 1/1 3/1 2/1\nf 1/2 2/2 4/2", flat),
        ("s off\nf 1 3 2\nf 1 2 4", flat),
        ("s 0\nf 1 3 2\nf 1 2 4", flat),
        ("s 1\nf 1 3 2\ns 2\nf 1 2 4", flat),
        ("s 1\nf 1/1 3/1 2/1\ng next\nf 1/2 2/2 4/2", smooth),
        ("s 1\nf 1/1 3/1 2/1\ns 2\ns 1\nf 1 2 4", smooth),
        ("s off\nf 1//1 3 2\nf 1 2 4", [0.0, 1.0, 0.0]),
    ] {
        assert_near(decode(&format!("{vertices}{faces}")).normals[0], wanted);
    }
}

#[test]
fn the_faces_of_one_object_may_have_different_forms() {
    let mesh =
        decode(&format!("{SQUARE}vn 1 0 0\nf 1/1/1 2/2/1 3/3/1\nf 1/1 3/3 4/4\nf 1//1 2//1 4//1\nf 2 3 4"));
    let normals: Vec<_> = mesh.indices.iter().step_by(3).map(|&index| mesh.normals[index as usize]).collect();
    assert_eq!(normals, [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]].repeat(2));
    assert_eq!(mesh.uvs[mesh.indices[5] as usize], [0.0, 0.0]);
    assert_eq!(mesh.uvs[mesh.indices[2] as usize], [1.0, 0.0]);
}
