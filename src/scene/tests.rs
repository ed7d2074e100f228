//! Scenes that are odd but legal: inverted land, and layers beside a shader of the user's own.

use std::collections::HashMap;
use std::sync::Arc;

use crate::{Loader, Region, Scene};

/// Rises from 0 in the west to 1 in the east.
const RAMP: &str = "P2 3 3 200 0 100 200 0 100 200 0 100 200";
const SHADER: &str = "[[FX]]
    context AMBIENT { VertexShader = compile GLSL V; PixelShader = compile GLSL F; }
    [[V]]
    void main() { gl_Position = gl_Vertex; }
    [[F]]
    uniform sampler2D noiseMap;
    // Other contexts read mudMap, grassMap, rockMap, snowMap, dirtMap, tex2 and waveData.
    void main() { gl_FragColor = texture2D(noiseMap, vec2(0.0)); }";
const DENSE: &str = "<Material><Uniform name='density' a='100'/><Uniform name='clearings' a='0'/></Material>";

fn loader(scene: &str, material: &str) -> Loader {
    let files =
        [("a.xml", scene), ("m.xml", material), ("h.pgm", RAMP), ("s.shader", SHADER), ("f.xml", DENSE)];
    let mut loader = Loader::new();
    loader.source(HashMap::from(files.map(|(name, text)| (name, text.to_owned()))));
    loader
}

fn ramp(attributes: &str) -> String {
    format!("<Terrain heightmap='h.pgm' smooth='false' {attributes}/>")
}

#[test]
fn a_negative_sy_turns_hills_into_hollows_that_face_up_and_can_be_edited() {
    let scenes = [
        ramp("sx='100' sy='-20' sz='100'"),
        format!("<Group sy='-2'>{}</Group>", ramp("sx='100' sy='10' sz='100'")),
        ramp("sx='100' sy='-20' sz='-100' tz='100'"),
        format!(
            "<Group>{}{}</Group>",
            ramp("sx='100' sy='-20' sz='100'"),
            ramp("sx='100' sy='20' sz='100' tx='100' ty='-20' tz='200' ry='180'")
        ),
    ];
    for xml in scenes {
        let mut loader = loader(&xml, "");
        let mut scene = loader.open("a.xml").unwrap();
        assert_eq!((scene.grounds.len(), scene.diagnostics()), (1, &[][..]), "{xml}");
        assert!(
            Arc::ptr_eq(&scene.grounds[0].field, &loader.open("a.xml").unwrap().grounds[0].field),
            "{xml}"
        );
        assert!((scene.height_at(25.0, 50.0).unwrap() + 5.0).abs() < 1e-4, "{xml}");
        let normal = scene.normal_at(50.0, 50.0).unwrap();
        assert!(normal.y > 0.0 && (normal.x / normal.y - 0.2).abs() < 0.01, "{xml}: {normal}");
        scene.edit_heights(Region::around(50.0, 50.0, 1.0), |_| 7.0).unwrap();
        assert!((scene.height_at(50.0, 50.0).unwrap() - 7.0).abs() < 1e-4, "{xml}");
    }
}

#[test]
fn a_terrain_that_is_turned_over_stays_a_ceiling_and_a_note_says_so() {
    let scene = loader(&ramp("rx='180'"), "").open("a.xml").unwrap();
    assert!(scene.grounds[0].world_normal(0.5, 0.5).y < 0.0);
    assert!(scene.diagnostics()[0].message().contains("only from below"));
    assert_eq!(loader(&ramp("rx='90'"), "").open("a.xml").unwrap().diagnostics(), []);
}

/// Gentle land with a shader of its own, which has a `Map` for each of `layers`, beside other `nodes`.
fn shaded(layers: &[&str], settings: &str, nodes: &str) -> Scene {
    let map = |layer: &&str| format!("<Sampler name='{layer}Map' map='builtin:textures/spruce.png'/>");
    let maps: String = layers.iter().chain(&["noise"]).map(map).collect();
    let material = format!("<Material><Shader source='s.shader'/>{maps}{settings}</Material>");
    let terrain = ramp("material='m.xml' sx='200' sz='200'");
    loader(&format!("<Group>{terrain}{nodes}</Group>"), &material).open("a.xml").unwrap()
}

#[test]
fn a_lone_map_is_a_layer_beside_a_shader_unless_it_is_just_an_input() {
    let layers = |scene: Scene| scene.description.terrains[0].material.layers().join(" ");
    assert_eq!(layers(shaded(&["sand", "grass", "mud"], "", "")), "grass sand");
    assert_eq!(layers(shaded(&["mud"], "", "<GroundCover layer='mud'/>")), "mud");
    assert_eq!(layers(shaded(&["nose"], "<TexUnit unit='2' map='builtin:textures/spruce.png'/>", "")), "");
    let data = |name: &str| format!("<Uniform name='{name}Data' a='0' b='1' c='0' d='1'/>");
    assert_eq!(layers(shaded(&[], &(data("wave") + &data("rock")), "")), "rock");
}

#[test]
fn trees_grow_anywhere_on_a_layer_that_only_the_shader_places() {
    let scene = shaded(&["grass", "rock", "snow", "dirt"], "", "<Forest material='f.xml' layer='grass'/>");
    // Four hectares, at 100 trees each.
    assert_eq!(scene.trees_in(Region::new([0.0; 2], [200.0; 2])).unwrap().len(), 400);
}
