//! How a model finds its materials, and what they make of it.

use super::{Folder, SQUARE, SQUARE_FACE, assert_near, assert_warning};
use crate::assets::mesh::surface::{AlphaMode, Wrap};
use crate::assets::mesh::{Mesh, Neighbours, obj};
use crate::assets::model_textures::ModelTextures;

const RED: [f32; 3] = [1.0, 0.0, 0.0];
const GREEN: [f32; 3] = [0.0, 1.0, 0.0];
const ORANGE_TEXEL: [u8; 4] = [200, 100, 0, 255];

/// A square that follows the statements `head`.
fn square(head: &str) -> String {
    format!("{head}\n{SQUARE}{SQUARE_FACE}")
}

/// A folder with `leaf.png`, and a material `a` that has `lines` from line 2 of `a.mtl`.
fn folder_with(lines: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.mtl", format!("newmtl a\n{lines}\n")).image("leaf.png", ORANGE_TEXEL);
    folder
}

fn dressed(folder: &Folder) -> Mesh {
    folder.decode(&square("mtllib a.mtl\nusemtl a"))
}

#[track_caller]
fn texel(mesh: &Mesh) -> [u8; 4] {
    mesh.parts[0].surface.map.as_ref().unwrap_or_else(|| panic!("{:?}", mesh.warnings)).texel(0, 0)
}

#[test]
fn libraries_are_found_however_they_are_listed() {
    let folder = Folder::new();
    folder
        .write("red.mtl", "newmtl a\nKd 1 0 0")
        .write("sub/my green.mtl", "newmtl a\nKd 0 1 0\nnewmtl b\nKd 0 1 0");
    for (head, wanted) in [
        ("mtllib red.mtl sub/my green.mtl\nusemtl a", RED),
        ("mtllib red.mtl sub/my green.mtl\nusemtl b", GREEN),
        ("mtllib \"sub\\my green.mtl\" \"red.mtl\"\nusemtl a", GREEN),
        ("MTLLIB\tRED.MTL # the paint\nUSEMTL\ta # red", RED),
        ("mtllib sub/my green.mtl\nmtllib red.mtl\nusemtl b", GREEN),
        ("mtllib sub/my green.mtl\nmtllib red.mtl\nusemtl a", RED),
        ("mtllib red.mtl\nusemtl a\nmtllib sub/my green.mtl", RED),
        ("usemtl a\nmtllib red.mtl", RED),
    ] {
        let mesh = folder.decode(&square(head));
        assert!(mesh.warnings.is_empty(), "{head}: {:?}", mesh.warnings);
        assert_near(mesh.colours[0], wanted);
    }
    let mesh = folder.decode(&square("mtllib gone.mtl red.mtl\nusemtl a"));
    assert_near(mesh.colours[0], RED);
    assert_warning(&mesh, &["cannot find `gone.mtl`", "line 1 of `m.obj`"]);
}

#[test]
fn the_library_of_the_models_own_name_stands_in() {
    let folder = Folder::new();
    assert_warning(&folder.decode(&square("usemtl a")), &["line 1", "no `mtllib`"]);
    assert_warning(
        &folder.decode(&square("mtllib old.mtl\nusemtl a")),
        &["lacks its materials", "`old.mtl`"],
    );
    folder.write("m.mtl", "newmtl a\nKd 1 0 0");
    assert_near(folder.decode(&square("usemtl a")).colours[0], RED);
    let renamed = folder.decode(&square("mtllib old.mtl\nusemtl a"));
    assert_near(renamed.colours[0], RED);
    assert_warning(&renamed, &["from `m.mtl`", "`old.mtl`"]);
}

#[test]
fn a_material_is_found_by_its_whole_name() {
    let library = "newmtl Material #25\nKd 1 0 0\nnewmtl Material #26\nKd 0 1 0\nnewmtl \"Old bark\" # dry\nKd 1 0 0\n\
        newmtl Écorce\nKd 1 0 0\nnewmtl écorce\nKd 0 1 0\nnewmtl #00ff00\nKd 0 1 0";
    let utf_16: Vec<_> = library.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::new();
    let using = |name: &str| folder.decode(&square(&format!("mtllib a.mtl\nusemtl {name}")));
    for bytes in [library.as_bytes(), &utf_16, &encoding_rs::WINDOWS_1252.encode(library).0] {
        folder.write("a.mtl", bytes);
        for name in ["Material #25", "Old bark", "OLD_BARK", "Écorce"] {
            assert_near(using(name).colours[0], RED);
        }
        for name in ["Material #26 # next", "écorce", "#00ff00"] {
            assert_near(using(name).colours[0], GREEN);
        }
    }
    assert_warning(&using("Old brak"), &["line 2 of `m.obj`", "`Old brak`", "did you mean `Old bark`?"]);
    assert_warning(&using("Material #27"), &["`Material #27`, which no MTL file has"]);
    assert_warning(&using("glass"), &["known here: `Material #25`, "]);
    assert!(using("(null)").warnings.is_empty());
}

#[test]
fn a_bad_line_costs_only_itself() {
    for (line, cause) in [
        ("Kd 1 0", "one number or three"),
        ("Kd red", "`red` is not a number"),
        ("Kd -1.#IND 0 0", "not finite"),
        ("d half", "`half` is not a number"),
    ] {
        let folder = folder_with(&format!(
            "Kd 1 0 0\n{line}\nKd\nmap_Kd\nillum 0.0\nNs x\nnewmtl b\nKD 0 1,0 0 # green"
        ));
        let mesh = folder.decode(&(square("mtllib a.mtl\nusemtl a") + "usemtl b\nf 1 2 3"));
        assert_near(mesh.colours[0], RED);
        assert_near(mesh.colours[4], GREEN);
        assert_warning(&mesh, &["line 3 of `a.mtl`", cause]);
    }
}

#[test]
fn a_colour_has_several_forms() {
    // By the sRGB standard, 0.2140 of white is encoded as one half, and red has these X, Y and Z.
    for (line, wanted) in
        [("Kd 0.2140", [0.5; 3]), ("Kd xyz 0.4124 0.2126 0.0193", RED), ("Kd 255 51 0", [1.0, 0.2, 0.0])]
    {
        assert_near(dressed(&folder_with(line)).colours[0], wanted);
    }
}

#[test]
fn a_textures_name_is_found_among_its_options() {
    for line in [
        "MAP_KD\tleaf.png # autumn",
        "map_Kd -bm 0.5 -blendu off -texres 512 -type sphere -colorspace sRGB -mm 0 1 leaf.png",
        "map_Kd leaf.png -bm 1",
        "map_Kd -s 1 1 1 \\\n \"C:\\art\\Map #1 - old.png\" # autumn",
        "map_Kd -o 0,0 0,0 Map #1 - old.png",
        "map_Kd -dash.png",
    ] {
        let mesh = dressed(
            folder_with(line).image("Map #1 - old.png", ORANGE_TEXEL).image("-dash.png", ORANGE_TEXEL),
        );
        assert_eq!(texel(&mesh), ORANGE_TEXEL, "{line}");
        assert!(mesh.warnings.is_empty(), "{line}: {:?}", mesh.warnings);
    }
    let mesh = dressed(&folder_with("map_Kd -shine 2 leaf.png"));
    assert_eq!(texel(&mesh), ORANGE_TEXEL);
    assert_warning(&mesh, &["line 2 of `a.mtl`", "`-shine`"]);
    assert_warning(&dressed(&folder_with("map_Kd gone.png")), &["`gone.png`", "line 2 of `a.mtl`"]);
}

#[test]
fn options_place_clamp_and_brighten_a_texture() {
    let mesh = dressed(&folder_with("map_Kd -s 4 2 1 -o 0.5 0.25 -clamp on -mm 0.2 0.5 leaf.png"));
    // The rows of an image count from the top, so v is turned over last.
    assert_eq!([mesh.uvs[0], mesh.uvs[2]], [[0.5, 0.75], [4.5, -1.25]]);
    assert_eq!(mesh.parts[0].surface.wrap, [Wrap::Clamp; 2]);
    assert_eq!(texel(&mesh), [151, 101, 51, 255]);

    let mesh = dressed(&folder_with("map_Kd -s 3 -clamp off leaf.png"));
    assert_eq!(mesh.uvs[2], [3.0, 0.0]);
    assert_eq!(mesh.parts[0].surface.wrap, [Wrap::Repeat; 2]);
}

#[test]
fn materials_share_a_texture_only_if_it_is_the_same_file() {
    let folder = folder_with("map_Kd leaf.png\nnewmtl b\nmap_Kd -s 2 2 leaf.png");
    folder.write("sub/c.mtl", "newmtl c\nmap_Kd leaf.png").image("sub/leaf.png", [0, 0, 255, 255]);
    let others = format!("usemtl b\n{SQUARE_FACE}usemtl c\n{SQUARE_FACE}");
    let mesh = folder.decode(&(square("mtllib a.mtl sub/c.mtl\nusemtl a") + &others));
    assert_eq!(Vec::from_iter(mesh.parts.iter().map(|part| part.indices.len())), [12, 6]);
}

#[test]
fn an_opacity_map_gives_the_textures_alpha() {
    for (lines, wanted) in [
        ("map_Kd leaf.png\nmap_d mask.png", [200, 100, 0, 10]),
        ("map_Kd leaf.png\nmap_d -imfchan g mask.png", [200, 100, 0, 20]),
        ("map_Kd leaf.png\nmap_d -mm 1 -1 mask.png", [200, 100, 0, 245]),
        ("map_Kd leaf.png\nmap_d leaf.png", ORANGE_TEXEL),
        ("map_Kd leaf.png\nmap_d gone.png", ORANGE_TEXEL),
    ] {
        assert_eq!(
            texel(&dressed(folder_with(lines).image("mask.png", [10, 20, 30, 255]))),
            wanted,
            "{lines}"
        );
    }
    let mesh = dressed(folder_with("Kd 0 1 0\nmap_d mask.png").image("mask.png", [10, 20, 30, 40]));
    assert_eq!(texel(&mesh), [255, 255, 255, 40]);
    assert_near(mesh.colours[0], GREEN);
}

#[test]
fn a_material_blends_by_its_d_or_else_by_its_tr() {
    for (lines, wanted) in [
        ("d 0.25", Some(0.25)),
        ("d -halo 0.25", Some(0.25)),
        ("Tr 0.25", Some(0.75)),
        ("d 0.25\nTr 0.25", Some(0.25)),
        ("d 1\nTr 1", None),
        ("Tr 1.000000", None),
        ("Tr 0", None),
        ("d 0\nmap_Kd leaf.png\nmap_d leaf.png", None),
    ] {
        let folder = folder_with(lines);
        let primitives = obj::read(
            &square("mtllib a.mtl\nusemtl a"),
            &Neighbours::of(&folder.model_file(), ModelTextures::Whole),
        )
        .unwrap();
        assert_eq!(primitives[0].opacities.first().copied(), wanted, "{lines}");
        let blends = dressed(&folder).parts.iter().any(|part| part.surface.alpha_mode == AlphaMode::Blend);
        assert_eq!(blends, wanted.is_some(), "{lines}");
    }
    assert_warning(&dressed(&folder_with("d 0")), &["drawn opaque"]);
}

#[test]
fn the_note_names_what_the_materials_in_use_lose() {
    let usual = "Ns 250\nKa 1 1 1\nKs 0.5 0.5 0.5\nKe 0 0 0\nNi 1.45\nTf 1 1 1\nd 1\nillum 2\nnewmtl unused\nKe 1 1 1";
    assert_eq!(dressed(&folder_with(usual)).left_out, [""; 0]);
    let mesh = dressed(&folder_with("Ke 0 1 0\nmap_Bump -bm 1 n.png\nKd spectral ident.rfl 1"));
    assert_eq!(mesh.left_out, ["colours that are given as a spectrum", "normal maps"]);
}

#[test]
fn ke_and_its_map_make_a_material_glow() {
    let emission =
        |lines: &str| dressed(&folder_with(&format!("Kd 1 1 1\n{lines}"))).parts[0].surface.emission.clone();
    assert_eq!(emission("Ke 0 0 0"), None);
    assert_eq!(emission("Ke 8 4 -1").unwrap().factor, [8.0, 4.0, 0.0]);
    assert_eq!(emission("Ke 1 1 1\nmap_Ke gone.png"), None);
    for (colour, factor) in [("", 1.0), ("Ke 0 0 0", 1.0), ("Ke 0.5", 0.5)] {
        let emission = emission(&format!("{colour}\nmap_Ke leaf.png")).unwrap();
        assert_eq!(emission.factor, [factor; 3]);
        assert_eq!(emission.map.unwrap().image.texel(0, 0), ORANGE_TEXEL);
    }
    let mesh = dressed(&folder_with("map_Kd leaf.png\nmap_Ke -s 3 1 1 leaf.png"));
    assert!(mesh.uvs.iter().zip(&mesh.emission_uvs).all(|(uv, glow)| *glow == [uv[0] * 3.0, uv[1]]));
    assert_warning(&dressed(&folder_with("Ke 1 1")), &["`Ke` needs one number or three", "line 2"]);
}

#[test]
fn a_wholly_transparent_texture_gets_a_warning() {
    let folder = Folder::new();
    folder.write("m.mtl", "newmtl a\nmap_Kd a.png").image("a.png", [9, 9, 9, 0]);
    let mesh = folder.decode(&format!("mtllib m.mtl\nusemtl a\n{SQUARE}{SQUARE_FACE}"));
    assert_warning(&mesh, &["`a.png`", "line 2 of `m.mtl`", "wholly transparent"]);
}
