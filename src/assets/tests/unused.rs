//! A setting that has no effect gets a warning or a note at its line. A setting that has an effect gets neither.

use super::{MATERIAL, Project, SCENE};
use crate::assets::scene::KINDS;
use crate::assets::scene::attribute::Purpose;

/// A scene with a terrain on line 1, and `node` on line 2.
fn with_node(node: &str) -> Project {
    let project = Project::new();
    project.write(
        SCENE,
        format!("<Group><Terrain heightmap='h.png' material='t.material.xml' />\n{node}</Group>"),
    );
    project.write("m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    project
}

/// Some finding at `line`, even a mere note, contains `words`.
#[track_caller]
fn assert_said(project: &Project, line: u32, words: &str) {
    let findings = project.load().diagnostics;
    let says = |finding: &crate::Diagnostic| {
        finding.line().is_some_and(|at| at as u32 == line) && finding.to_string().contains(words)
    };
    assert!(findings.iter().any(says), "wanted `{words}`: {findings:?}");
}

#[test]
fn attributes_of_nodes() {
    for (node, words) in [
        ("<Sky ry='90' />", "`ry`"),
        ("<DistanceBlur tx='3' sy='2' />", "`tx`, `sy`"),
        ("<Forest sx='100' />", "`<Tree>`"),
        ("<GroundCover tx='1' />", "`<Area>`"),
        ("<GroundCover><Area ty='4' /></GroundCover>", "`ty`"),
        ("<Forest><Tree rx='10' /></Forest>", "upright"),
        ("<Forest><Tree sx='2' sz='3' /></Forest>", "`sz`"),
        ("<Camera sx='2' />", "`sx`"),
        ("<Camera farPlane='100' />", "`farPlane`"),
        ("<Camera fov='30' topPlane='1' />", "`topPlane`"),
        ("<Camera fov='30' orthographic='true' topPlane='1' />", "`fov`"),
        ("<Camera nearPlane='1' />", "`nearPlane`"),
        ("<Camera leftPlane='-1' />", "`leftPlane`"),
        ("<Terrain heightmap='h.png' tx='5' surround='mirror' />", "`<Sky>`"),
        ("<Mesh />", "not drawn"),
        ("<Model geometry='a.geo'><Joint><Mesh /></Joint></Model>", "mesh="),
        ("<Model mesh='m.obj' geometry='a.geo' />", "`geometry`"),
    ] {
        with_node(node).assert_warning("t.scene.xml:2", words);
    }
    for node in [
        "<Sky tx='0' sx='1' />",
        "<Forest tx='3'><Tree ry='9' ty='1' sx='2' sy='3' sz='2' /></Forest>",
        "<GroundCover ty='0'><Area sx='9' ry='3' /></GroundCover>",
        "<Camera nearPlane='1' topPlane='0.4' />",
        "<Model mesh='m.obj' rx='3' sz='2' />",
    ] {
        with_node(node).assert_clean();
    }
}

#[test]
fn every_attribute_that_the_reference_calls_useless_is_remarked_on() {
    let mut useless = Vec::new();
    for kind in KINDS {
        for attribute in kind.attributes() {
            if matches!(attribute.purpose, Purpose::Unused { .. }) {
                useless.push((kind.name, attribute.name));
            }
        }
    }
    assert_eq!(useless.len(), 7);
    for (node, attribute) in useless {
        let heightmap = if node == "Terrain" { "heightmap='h.png' tx='5'" } else { "" };
        assert_said(
            &with_node(&format!("<{node} {heightmap} {attribute}='9' />")),
            2,
            &format!("`{attribute}` has no effect"),
        );
    }
}

#[test]
fn settings_that_need_another() {
    let grass = "<Sampler name='grassMap' map='red.png' />";
    for (setting, enabler, words) in [
        ("<Uniform name='farRange' a='1' b='2' />", "<Uniform name='farScale' a='1' />", "`farScale`"),
        (
            "<Uniform name='detailRange' a='1' b='2' />",
            "<Uniform name='grassGrain' a='1' b='4' />",
            "`detailScale`",
        ),
        (
            "<Sampler name='reliefMap' map='red.png' />",
            "<Uniform name='reliefStrength' a='1' />",
            "`reliefStrength`",
        ),
        ("<Uniform name='variationSize' a='9' />", "<Uniform name='edgeNoise' a='1' />", "`variation`"),
        (
            "<Uniform name='colorMapStrength' a='1' />",
            "<Sampler name='colorMap' map='red.png' />",
            "`colorMap`",
        ),
        (
            "<Uniform name='shadowSoftness' a='1' />",
            "<Uniform name='shadowStrength' a='0' />",
            "`shadowStrength`",
        ),
        ("<Uniform name='ambient' a='1' />", "<ShaderFlag name='_F03_LinearLight' />", "_F02_AmbientLight"),
        (
            "<Uniform name='grassBump' a='1' />",
            "<Sampler name='grassNormalMap' map='red.png' />",
            "`grassNormalMap`",
        ),
        (
            "<Uniform name='heightBlend' a='1' />",
            "<Sampler name='grassHeightMap' map='red.png' />",
            "`HeightMap`",
        ),
        (
            "<Sampler name='splatMap' map='red.png' />",
            "<Sampler name='rockMap' map='red.png' />",
            "two layers",
        ),
    ] {
        Project::with_material(&format!("{setting}{grass}")).assert_warning("t.material.xml:2", words);
        Project::with_material(&format!("{setting}{grass}{enabler}")).assert_clean();
    }
}

#[test]
fn a_layer_is_not_mistaken_for_another_nodes_sampler() {
    // The picture is 2:1, which would get a warning as the `skyMap` of a `<Sky>`.
    Project::with_material("<Sampler name='skyMap' map='red.png' />").assert_clean();
}

#[test]
fn a_linked_file_may_hold_what_only_others_need_but_its_flags_are_remarked_on() {
    let project = Project::new();
    project.write(MATERIAL, "<Material link='l.xml' class='Terrain' />");
    project.write("l.xml", "<Material><Uniform name='farRange' a='1' b='2' />\n<ShaderFlag name='_F01_TentWeights' /></Material>");
    assert_said(project.assert_clean(), 2, "through a `link`");
    assert_said(&project, 1, "`class`");
    assert_said(
        &Project::with_material("<Sampler name='grassMap' map='red.png' sRGB='true' />"),
        2,
        "`sRGB`",
    );
}
