//! The ways in which exporters write the same thing, and the messages for what cannot be read.

use super::{Folder, SQUARE, SQUARE_FACE, assert_warning, decode};

#[test]
fn every_spelling_gives_the_same_triangle() {
    let plain = "v 0.5 0 0\nv 1.500 0 0\nv 0 2 0\nvt 0.25 0\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1\n";
    let spellings = [
        plain.to_owned(),
        plain.replace(' ', "\t"),
        plain.replace(' ', " \u{a0} ").replace('\n', " \n\n\t"),
        plain.replace(' ', " \\\r\n  "),
        plain.replace("/1 ", "/1\\\n"),
        plain.replace('\n', "\r"),
        plain.replace('\n', "\r\r\n") + "\u{1a}",
        plain.replace('\n', "\n\u{feff}"),
        plain.to_uppercase(),
        plain.replace('.', ","),
        plain.replace("v 0.5 0 0", "v 0.5, 0, 0"),
        plain.replace('\n', " # 1 2 3 \\\n"),
        plain.replace('\n', "#tight\n"),
        plain.replace('\n', "\n# C:\\art\\\no C:\\art\\\n"),
        plain.replace('\n', "\ng\no\ns\nf\nusemtl\nmtllib\n"),
        plain.replace("1/1/1 2/1/1 3/1/1", "-3/-1/-1 -2/-1/-1 -1/-1/-1") + "v 9 9 9\nvt 9 9\nvn 1 0 0",
        plain.replace("v 0 2 0", "v +0. 2E0 .0 1.0"),
        plain.replace("vt 0.25 0", "vt 0.25"),
        plain.replace("vt 0.25 0", "vt 0.25 0 7"),
        plain.replace("v 0 2 0\n", "") + "v 0 2 0",
    ];
    for obj in spellings {
        let mesh = decode(&obj);
        assert_eq!(mesh.positions, [[0.5, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 2.0, 0.0]], "{obj}");
        assert_eq!(mesh.uvs, [[0.25, 1.0]; 3], "{obj}");
        assert_eq!(mesh.normals, [[0.0, 0.0, 1.0]; 3], "{obj}");
        assert!(mesh.warnings.is_empty() && mesh.left_out.is_empty(), "{obj}");
    }
}

#[test]
fn an_error_names_its_line_and_its_cause() {
    for (line, cause) in [
        ("v 1 one 0", "`one` is not a number"),
        ("v 1 2", "`v` needs 3 numbers, or 6 with a colour, but has 2"),
        ("v 1,500 2.5 0", "`1,500` is ambiguous"),
        ("vn 1 0", "`vn` needs 3 numbers, but has 2"),
        ("vt u v", "`u` is not a number"),
        ("f 1 2 x", "`x` is not a face's corner"),
        ("f 1 2 3/1/1/1", "`3/1/1/1` is not a face's corner"),
        ("f 0 1 2", "a face names vertex 0, but vertices count from 1"),
        ("f 1 2 -5", "a face names vertex -5, but only 4 come before it"),
        ("f 1 2 5", "a face names vertex 5, but the file has 4"),
        ("f 1 2 99999999999", "a face names vertex 99999999999"),
    ] {
        for ending in ["\n", "\r\n", "\r"] {
            let obj = format!("{SQUARE}f 1 2 \\\n3\n{line}\n{SQUARE_FACE}").replace('\n', ending);
            let error = Folder::new().try_decode(&obj).unwrap_err();
            assert!(error.starts_with(&format!("at line 11, {cause}")), "{error}");
        }
    }
}

#[test]
fn a_bad_normal_or_texture_coordinate_is_made_up_and_a_bad_position_is_said() {
    for bad in ["-1.#IND00", "1.#QNAN", "-1,#IND", "1.#INF", "1.#J", "nan", "-nan(ind)", "NaN", "inf", "1e99"]
    {
        let mesh = decode(&format!("{SQUARE}vt {bad} 0\nvn 0 {bad} 0\nvn 0 0 0\nf 1/5/1 2/2/1 3/3/2"));
        assert_eq!(mesh.normals, [[0.0, 0.0, 1.0]; 3], "{bad}");
        assert_eq!(mesh.uvs, [[1.0, 1.0], [1.0, 1.0], [1.0, 0.0]], "{bad}");
        assert_eq!(mesh.left_out.len(), 2);

        let unused = format!("{SQUARE}v 0 {bad} 0\n{SQUARE_FACE}");
        assert!(decode(&unused).warnings.is_empty());
        let mesh = decode(&(unused + "f 1 2 5"));
        assert_eq!(mesh.indices.len(), 6);
        assert_warning(&mesh, &["line 9 of `m.obj`", bad, "not finite"]);
    }
}

#[test]
fn an_index_into_a_list_that_is_not_there_means_none() {
    let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    assert!(decode(&format!("{triangle}f 1/1/1 2/2/2 3/3/3")).warnings.is_empty());
    assert!(decode(&format!("{SQUARE}f 1/0/0 2/0/0 3/0/0")).warnings.is_empty());
    assert_warning(&decode(&format!("{SQUARE}f 1/1 2/2 3/9")), &["line 9", "`vt`"]);
}

#[test]
fn vertex_colours_count_to_one_or_to_255() {
    let colours = |first: &str, rest: &str| {
        decode(&format!("v 0 0 0 {first}\nv 1 0 0\nv 0 1 0\n{rest}\nf 1 2 3")).colours
    };
    let grey = [0.7; 3];
    for first in ["1 0.2 0", "255 51 0", "1 0.2 0 1"] {
        assert_eq!(colours(first, ""), [[1.0, 0.2, 0.0], grey, grey]);
    }
    let polypaint = "#MRGB ffff3300ff00ff00\n#MRGB 000000ff";
    assert_eq!(colours("", polypaint), [[1.0, 0.2, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);
}

#[test]
fn what_is_not_a_face_goes_into_the_note() {
    let others = "p 1\nl 1 2\nf 1 2\ncstype bspline\ndeg 1\ncurv 0 1 1 2\nend\nvw 1\nvw 2\n";
    let mesh = decode(&format!("{SQUARE}{others}{SQUARE_FACE}"));
    assert_eq!(mesh.indices.len(), 6);
    let unknown = "the unknown statement `vw` at line 16 of `m.obj`";
    assert_eq!(mesh.left_out, ["curves and curved surfaces", "points and lines", unknown]);
    assert!(
        Folder::new().try_decode(&format!("{SQUARE}{others}")).unwrap_err().contains("export it as polygons")
    );
}

#[test]
fn a_file_of_polylines_opens_and_draws_nothing() {
    let mesh = decode(&format!("{SQUARE}l 1 2 3 4"));
    assert!(mesh.positions.iter().all(|position| *position == mesh.positions[0]));
    assert_warning(&mesh, &["line 9", "no faces"]);
}

#[test]
fn the_built_in_trees_read_as_tobj_reads_them() {
    for name in ["spruce", "birch", "cactus"] {
        let path = format!("{}/data/meshes/{name}.obj", env!("CARGO_MANIFEST_DIR"));
        let mesh = decode(&std::fs::read_to_string(&path).unwrap());
        let (models, _) = tobj::load_obj(&path, &tobj::GPU_LOAD_OPTIONS).unwrap();
        // Each object is one level of detail, and the finest comes first.
        let levels = std::iter::once(&mesh).chain(mesh.coarser.iter().map(|level| &**level));
        assert!(models.len() == 1 || models.len() == 1 + mesh.coarser.len(), "{name}");
        for (level, tobj::Model { mesh: wanted, .. }) in levels.zip(&models) {
            assert_eq!(level.indices, wanted.indices);
            assert_eq!(level.positions.as_flattened(), wanted.positions);
            let uvs: Vec<_> = wanted.texcoords.as_chunks().0.iter().map(|&[u, v]| [u, 1.0 - v]).collect();
            assert_eq!(level.uvs, uvs);
            for (found, wanted) in level.normals.iter().zip(wanted.normals.as_chunks().0) {
                super::assert_near(*found, *wanted);
            }
            assert!(level.parts.is_empty());
        }
    }
}
