//! Links, layers, paths, and the checks of names and values.

use std::sync::Arc;

use super::{MATERIAL, Project, SCENE};
use crate::assets::parameters::TERRAIN;
use crate::assets::scene::MATERIALS;
use crate::assets::{Cache, Loader};

const GRASS: &str = "<Sampler name='grassMap' map='red.png'/>";

/// The colour of the first texel of a sampler's texture.
fn colour(project: &Project, sampler: &str) -> [u8; 3] {
    project.material().texture(sampler).unwrap().image.rgba[..3].try_into().unwrap()
}

#[test]
fn a_missing_component_is_zero_and_a_missing_uniform_has_its_default() {
    let material = Project::with_material("<Uniform name='sunDir' b='-2'/>").assert_clean().material();
    assert_eq!(material.value("sunDir"), [0.0, -2.0, 0.0, 0.0]);
    assert_eq!(material.value("texScale"), TERRAIN.uniform("texScale").unwrap().default);
}

#[test]
fn the_last_linked_material_wins() {
    let project = Project::new();
    let scale = |a| format!("<Uniform name='texScale' a='{a}'/>");
    project.write(
        MATERIAL,
        format!("<Material link='a/b.xml'>{GRASS}{}<Uniform name='sunDir' a='4'/></Material>", scale(1)),
    );
    project.write(
        "a/b.xml",
        format!("<Material link='c.xml'>{}<TexUnit unit='2' map='g.png'/></Material>", scale(2)),
    );
    project.write("a/c.xml", format!("<Material><Shader source='unread'/>{}</Material>", scale(3)));
    let material = project.image("a/g.png", [0, 9, 0]).assert_clean().material();
    assert_eq!((material.value("texScale")[0], material.value("sunDir")[0]), (3.0, 4.0));
    assert_eq!(colour(&project, "grassMap"), [0, 9, 0]);
    project.write("a/c.xml", "\n<Material link='../T.material.xml'/>").assert_error("c.xml:2", "link cycle");
}

#[test]
fn at_most_sixteen_links_follow_one_another() {
    let project = Project::new();
    for (index, name) in [MATERIAL.to_owned()].into_iter().chain((1..=16).map(|n| n.to_string())).enumerate()
    {
        project.write(&name, format!("<Material link='{}'/>", index + 1));
    }
    project.write("17", "<Material/>").assert_error("16:1", "limit is 16");
    project.write("16", "<Material/>").assert_clean();
}

#[test]
fn classic_layers_come_first_and_there_are_at_most_eight() {
    let maps = |names: &str| {
        names
            .split(' ')
            .map(|name| format!("<Sampler name='{name}Map' map='red.png'/>\n"))
            .collect::<String>()
    };
    let eight = maps("moss snow peat ash clay dirt ice") + "<TexUnit unit='3' map='red.png'/>";
    let material = Project::with_material(&eight).assert_clean().material();
    assert_eq!(material.layers(), ["dirt", "rock", "snow", "moss", "peat", "ash", "clay", "ice"]);
    Project::with_material(&format!("{eight}\n{}", maps("lava")))
        .assert_error("t.material.xml:10", "limit is 8");
}

#[test]
fn a_layer_may_be_just_a_tint() {
    let data = "<Uniform name='chalkData' a='0' b='9' c='0' d='1'/>";
    Project::with_material(data).assert_warning("t.material.xml:2", "plain white");
    let project = Project::with_material(&format!("{data}<Uniform name='chalkTint' a='1' b='1' c='.9'/>"));
    assert_eq!(colour(project.assert_clean(), "chalkMap"), [255; 3]);
}

#[test]
fn doubtful_lines_get_a_warning_there() {
    for (line, words) in [
        ("<Uniform name='grasTint' a='1'/>", "did you mean `grassTint`?"),
        ("<Uniform name='grasData' a='1'/>", "did you mean `grassData`?"),
        ("<Uniform name='texscale' a='1'/>", "did you mean `texScale`?"),
        ("<Sampler name='grassMpa' map='red.png'/>", "did you mean `grassMap`?"),
        ("<Unifrom name='texScale'/>", "did you mean `Uniform`?"),
        ("<Uniform name='texScale' a='1' e='2'/>", "no attribute `e`"),
        ("<Uniform name='texScale' a='1' b='2'/>", "does not use `b`"),
        ("<Uniform name='texScale' a='-1'/>", "outside its range"),
        ("<Uniform name='grassTint' a='1' b='1'/>", "leaves out `c`"),
        ("<Uniform name='grassData' a='9' b='2' c='0' d='1'/>", "min height 9 above max height 2"),
        ("<TexUnit unit='2' map='red.png'/>", "set twice"),
        ("<TexUnit unit='0' map='red.png'/>", "the terrain's heightmap"),
        ("<ShaderFlag name='_F33_Wet'/>", "unknown flag"),
        ("<DataBuffer name='a' source='b'/>", "compute"),
        ("Uniform name='texScale' a='1'/>", "text inside `<Material>`"),
    ] {
        Project::with_material(&format!("{GRASS}\n{line}")).assert_warning("t.material.xml:3", words);
    }
}

#[test]
fn wrong_lines_get_an_error_there_and_all_are_reported() {
    let cases = [
        ("<Uniform a='1'/>", "needs the attribute `name`"),
        ("<Uniform name='sunDir' d='1'/>", "cannot all be 0"),
        ("<Sampler name='aMap' map='redd.png'/>", "did you mean `red.png`?"),
        ("<Sampler name='bMap' map='red.png' mipmaps='yes'/>", "not true, false, 1 or 0"),
        ("<TexUnit unit='16' map='red.png'/>", "from 0 to 15"),
        ("<TexUnit unit='1' map='red.png' type='CUBE'/>", "only 2D"),
    ];
    for (line, words) in cases {
        Project::with_material(line).assert_error("t.material.xml:2", words);
    }
    let findings = Project::with_material(&cases.map(|(line, _)| line).join("\n")).findings();
    let mut lines: Vec<_> = findings.iter().map(|finding| finding.line().unwrap()).collect();
    lines.sort_unstable();
    assert_eq!(lines, [2, 3, 4, 5, 6, 7]);
}

#[test]
fn a_finding_shows_its_line_and_column() {
    let project = Project::with_material("\t<Uniform name='é' a='x'/>");
    let place = format!("error: {}:2:23", project.path(MATERIAL).display());
    let shown =
        ": a: `x` is not a number\n    2 |  <Uniform name='é' a='x'/>\n      |                       ^";
    assert_eq!(project.findings()[0].to_string(), place + shown);
}

#[test]
fn paths_are_searched_outwards_from_the_naming_file() {
    let project = Project::new();
    project.write(SCENE, "<Terrain heightmap='h.png' material='a/b/m.xml'/>");
    project.write("a/b/m.xml", "<Material><Sampler name='grassMap' map='x/g.png'/></Material>");
    project.assert_error(
        "m.xml:1",
        &format!("searched {}, {}", project.path("a/b").display(), project.path("a").display()),
    );
    for (shade, folder) in (1..).zip(["models/", "textures/", "", "a/textures/", "a/", "a/b/"]) {
        project.image(&format!("{folder}x/g.png"), [shade; 3]);
        assert_eq!(colour(&project, "grassMap"), [shade; 3], "{folder}");
    }
}

#[test]
fn the_material_may_name_the_heightmap() {
    let project = Project::with_material("<TexUnit unit='0' map='h.png'/>");
    let scene = project.write(SCENE, "<Terrain material='t.material.xml'/>").assert_clean().load();
    assert_eq!(scene.terrains[0].heightmap.facts.width, 3);
    project.write(MATERIAL, "<Material/>").assert_error("t.scene.xml:1", "needs the attribute `heightmap`");
}

#[test]
fn a_material_alone_is_taken_for_the_node_that_knows_its_names() {
    for &declaration in MATERIALS.iter() {
        let names =
            declaration.uniforms.iter().map(|uniform| format!("<Uniform name='{}' a='1'/>", uniform.name));
        let samplers = declaration
            .samplers
            .iter()
            .map(|sampler| format!("<Sampler name='{}' map='red.png'/>", sampler.name));
        let project = Project::with_material(&names.chain(samplers).collect::<String>());
        let (material, _) =
            Loader::new(&mut Cache::default()).load_material(&project.path(MATERIAL)).unwrap();
        let expected = if declaration.uniforms.is_empty() { &TERRAIN } else { declaration };
        assert_eq!(material.declaration().name, expected.name);
    }
}

#[test]
fn a_reload_decodes_only_what_changed() {
    let project = Project::with_material(GRASS);
    let mut cache = Cache::default();
    let mut load = || {
        let terrain = Loader::new(&mut cache).load_scene(&project.path(SCENE)).ok()?.terrains[0].clone();
        Some((terrain.heightmap, Arc::clone(&terrain.material.texture("grassMap")?.image)))
    };
    let (heightmap, image) = load().unwrap();
    project.write(MATERIAL, "<Mater");
    assert!(load().is_none());
    project.write(MATERIAL, format!("<Material>{GRASS}<Uniform name='texScale' a='2'/></Material>"));
    let (second_heightmap, second_image) = load().unwrap();
    assert!(Arc::ptr_eq(&heightmap, &second_heightmap) && Arc::ptr_eq(&image, &second_image));
    image::RgbImage::new(64, 64).save(project.path("red.png")).unwrap();
    let (third_heightmap, third_image) = load().unwrap();
    assert!(Arc::ptr_eq(&heightmap, &third_heightmap) && third_image.width == 64);
}

#[test]
fn a_failed_load_watches_where_the_missing_file_could_appear() {
    let project = Project::with_material("<Sampler name='aMap' map='new.png'/>");
    let mut cache = Cache::default();
    let mut loader = Loader::new(&mut cache);
    loader.load_scene(&project.path(SCENE)).unwrap_err();
    for name in [SCENE, MATERIAL, "h.png", "new.png", "textures/new.png"] {
        assert!(loader.watched().contains(&project.path(name)), "{name}");
    }
}
