//! Files as people save and type them load like a clean file.

use super::shader_files::{SHADER, VERTEX};
use super::{ENCODINGS, MATERIAL, Project, SCENE, encode};
use crate::assets::FileKind;
use crate::files::file::File;
use crate::files::number::parse_number;
use crate::shader::{Dialect, Stage};

/// A tidy material, which each test saves or types in another way.
const CLEAN: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Material>
	<!-- a meadow -->
	<Sampler name="préMap" map="Près du lac/été.png" />
	<Uniform name="préTint" a="1.0" b="0.5" c="0.25" />
</Material>
"#;

/// A file with this content loads without a warning, and gives what [`CLEAN`] gives.
#[track_caller]
fn assert_same_as_clean(material: impl AsRef<[u8]>) {
    let project = Project::new();
    project.image("Près du lac/été.png", [1, 2, 3]).write(MATERIAL, material).assert_clean();
    assert_eq!(FileKind::of(&File::new(&project.path(MATERIAL))), Ok(FileKind::Material));
    let material = project.material();
    assert_eq!(material.layers(), ["pré"]);
    assert_eq!(material.value("préTint"), [1.0, 0.5, 0.25, 0.0]);
    assert_eq!(material.texture("préMap").unwrap().image.rgba[..4], [1, 2, 3, 255]);
}

#[test]
fn any_encoding_and_line_end_loads_whatever_the_declaration_says() {
    for encoding in 0..ENCODINGS {
        for end in ["\n", "\r\n", "\r"] {
            assert_same_as_clean(encode(&CLEAN.replace('\n', end), encoding));
        }
    }
}

#[test]
fn each_way_of_typing_loads() {
    for (clean, typed) in [
        ("<?xml", "\n \r\n<?xml"),
        ("<?xml", "<!-- first -->\n<?xml"),
        (
            "<Material>",
            "<!DOCTYPE Material>\n<Material xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>",
        ),
        ("a meadow", "---- a -- <b> & meadow ---"),
        ("<Material>", "<MATERIAL Class='x'>"),
        ("</Material>", "</material >"),
        ("<Uniform name=", "<uniform NAME = "),
        (" b=", "\n\t\tB="),
        (" b=", "\u{a0}b="),
        ("\t<Uniform", "\u{a0}\u{a0}<Uniform"),
        ("\"0.25\" />", "'0.25'></Uniform>"),
        ("\"préTint\"", "\" pr&#233;Tint \""),
        ("a=\"1.0\"", "a=\"1.0f\""),
        ("0.5", " .5 "),
        ("0.5", "0,5"),
        ("0.25", "0,250"),
        ("0.25", "+25E-2"),
        ("lac/", "lac\\"),
        ("Près du lac/été.png", " .\\PRÈS DU LAC\\\\Été.PNG "),
        ("été", "e\u{301}te\u{301}"),
    ] {
        assert!(CLEAN.contains(clean));
        assert_same_as_clean(CLEAN.replacen(clean, typed, 1));
    }
}

#[test]
fn scenes_and_shaders_load_in_any_encoding() {
    let project = Project::with_shader(
        "",
        "// é",
        VERTEX,
        "#define A \\\n 0.5\nvoid main() { // é\n gl_FragColor = vec4(A); }",
    );
    let source = || project.material().shader().unwrap().source(Stage::Fragment, Dialect::Glsl330);
    let clean = source();
    let shader = project.read(SHADER);
    for (encoding, end) in (0..ENCODINGS).zip(["\r\n", "\r"].into_iter().cycle()) {
        let scene = "\n<TERRAIN Name='é' HeightMap='H.PNG'\nMaterial='T.Material.xml' SX='2,5'/>";
        project.write(SCENE, encode(&scene.replace('\n', end), encoding));
        project.write(SHADER, encode(&shader.replace('\n', end), encoding));
        assert_eq!(FileKind::of(&File::new(&project.path(SCENE))), Ok(FileKind::Scene));
        assert_eq!(project.load().terrains[0].transform[0], 2.5);
        assert_eq!(source(), clean);
    }
}

#[test]
fn nothing_that_is_no_number_is_read_as_one() {
    for (written, value) in
        [("1.", 1.0), ("\u{2212}2", -2.0), ("1234,567", 1234.567), ("1,00", 1.0), ("1e3F", 1e3)]
    {
        assert_eq!(parse_number(written), Ok(value));
    }
    for (written, cause) in [
        ("1,000", "write 1.000 or 1000"),
        ("-12,345f", "ambiguous"),
        ("1,000.5", "thousands separator"),
        ("1.000,5", "thousands separator"),
        ("1 000", "not a number"),
        ("O.5", "not a number"),
        ("50%", "not a number"),
        ("f", "not a number"),
        (" ", "empty"),
        ("NaN", "not a finite"),
        ("inf", "not a"),
        ("1e39", "too large"),
    ] {
        let project = Project::with_material(&format!("<Uniform name='texScale'\na='{written}'/>"));
        project.assert_error("t.material.xml:3", cause);
    }
}

#[test]
fn broken_xml_is_explained_at_its_line_under_any_line_end() {
    for (broken, cause) in [
        ("<Uniform name='texScale' a='1'>", "`<Uniform>` is never closed"),
        ("<Uniform name='texScale' a='1/>", "quote that is never closed"),
        ("<Uniform name=“texScale” />", "typographic quote"),
        ("<Uniform name='texScale' a=1 />", "quote"),
        ("<Uniform name='texScale'a='1' />", "expected a whitespace"),
        ("<Uniform name='texScale' a='1' A='2'/>", "given twice"),
        ("<Sampler name='aMap' map='this & that.png'/>", "`&amp;`"),
        ("<Uniform></Unifrom>", "expected `</Uniform>`"),
        ("<!-- open", "comment is never closed"),
        ("<!DOCTYPE x [<!ENTITY a 'b'>]>", "its own definitions"),
    ] {
        for end in ["\n", "\r\n", "\r"] {
            let project = Project::new();
            project.write(MATERIAL, ["<Material>", "<!-- é", "-->", broken, "</Material>"].join(end));
            project.assert_error("t.material.xml:4", cause);
        }
    }
}

#[test]
fn a_file_that_is_no_material_says_what_it_is() {
    let project = Project::new();
    project.write(MATERIAL, " \n").assert_error(MATERIAL, "empty");
    project.write(MATERIAL, b"\x89PNG\0\0").assert_error(MATERIAL, "not a text file");
    project
        .write(MATERIAL, b"\xef\xbb\xbf<Material>\n\xe9")
        .assert_error("t.material.xml:2", "starts as UTF-8");
    project.write(MATERIAL, "<Group/>").assert_error("t.material.xml:1", "not a material");
    project.write(MATERIAL, "<Material/>\n<Material/>").assert_error("t.material.xml:2", "one root element");
}

#[test]
fn text_past_a_limit_is_refused() {
    let project = Project::new();
    std::fs::File::create(project.path(MATERIAL)).unwrap().set_len((16 << 20) + 1).unwrap();
    project.assert_error(MATERIAL, "16 MiB");
    project.write(MATERIAL, "<Material>".repeat(100_000)).assert_error("t.material.xml:1", "64 levels");
    let attributes: String = (0..65).map(|n| format!(" a{n}=''")).collect();
    project
        .write(MATERIAL, format!("<Material{attributes}/>"))
        .assert_error("t.material.xml:1", "limit is 64");
    Project::with_material(&"<A/>\n".repeat(1025)).assert_error("t.material.xml:1026", "limit is 1024");
    assert_eq!(Project::with_material(&"<A/>\n".repeat(1000)).findings().len(), 100);
}
