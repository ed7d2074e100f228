//! The surfaces of models: how their textures wrap, and how they blend.

use corrie::platform::Api;
use corrie::{Frame, Offscreen, Quality, Settings};
use serde_json::{Value, json};

use crate::studio::*;

const BLACK_LAND: &str = "grassData=-99,999,-1,2 grassTint=0,0,0";
const RED_GLASS: [f64; 4] = [1.0, 0.0, 0.0, 0.5];
const GREEN_GLASS: [f64; 4] = [0.0, 1.0, 0.0, 0.5];

/// Writes a glTF file of upright squares, 2 wide and 2 high, that stand on the z axis. Each has its z and its material.
/// Their texture coordinates run from 0 to 2, and `more` holds further entries for the file.
fn write_squares(studio: &Studio, name: &str, squares: &[(f64, Value)], more: Value) {
    let corners =
        [[0.0f32, 0.0], [2.0, 0.0], [0.0, 2.0], [2.0, 2.0]].map(|[x, y]| [x - 1.0, y, 0.0, x, 2.0 - y]);
    let bytes: Vec<_> = corners.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect();
    std::fs::write(studio.path("square.bin"), bytes).unwrap();
    let node = |at: usize| json!({ "mesh": at, "translation": [0, 0, squares[at].0] });
    let attributes = json!({ "POSITION": 0, "TEXCOORD_0": 1 });
    let mesh = |at: usize| json!({ "primitives": [{ "attributes": attributes, "mode": 5, "material": at }] });
    let mut file = json!({
        "asset": { "version": "2.0" },
        "nodes": Vec::from_iter((0..squares.len()).map(node)),
        "meshes": Vec::from_iter((0..squares.len()).map(mesh)),
        "materials": Vec::from_iter(squares.iter().map(|(_, material)| material)),
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 4, "type": "VEC2" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 80, "byteStride": 20 }],
        "buffers": [{ "uri": "square.bin", "byteLength": 80 }],
    });
    file.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    std::fs::write(studio.path(name), file.to_string()).unwrap();
}

fn glass(colour: [f64; 4]) -> Value {
    json!({ "alphaMode": "BLEND", "pbrMetallicRoughness": { "baseColorFactor": colour } })
}

/// The colour of `glass` in front of what is `behind`.
fn over([red, green, blue, alpha]: [f64; 4], behind: Colour) -> Colour {
    Colour::new(red, green, blue) * 255.0 * alpha + behind * (1.0 - alpha)
}

#[test]
fn each_axis_of_a_texture_wraps_as_its_sampler_says_on_a_model_a_tree_and_an_impostor() {
    let studio = Studio::flat(200.0);
    studio.image("ramps.png", |u, v| [u, v, 0.0, 1.0]);
    let material = json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } });
    let view = camera([100.0, 0.5, 140.0], [100.0, 0.5, 100.0]);
    let model = r#"<Model mesh="m.gltf" tx="100" tz="100" sx="5" sy="5" sz="5" />"#;
    let tree = r#"<Forest mesh="m.gltf" material="wood.xml"><Tree tx="100" tz="100" /></Forest>"#;
    // What mirroring, clamping and repeating read at a coordinate of 1.3.
    for (codes, wanted) in [([33648, 33071], [0.7, 1.0]), ([10497, 33648], [0.3, 0.7])] {
        let more = json!({
            "images": [{ "uri": "ramps.png" }],
            "samplers": [{ "wrapS": codes[0], "wrapT": codes[1] }],
            "textures": [{ "source": 0, "sampler": 0 }],
        });
        write_squares(&studio, "m.gltf", &[(0.0, material.clone())], more);
        for (node, range) in [(model, 200), (tree, 200), (tree, 1)] {
            studio.material("wood.xml", &format!("treeSize=10,10 meshRange={range}"));
            let shot = studio.shoot(&studio.scene(UNLIT, node), view, Quality::Medium);
            // An impostor may be mirrored.
            let colours = [101.5, 98.5].map(|x| shot.at([x, 3.5, 100.0]) / 255.0);
            let sides = if range == 1 { &colours[..] } else { &colours[..1] };
            // A tree's light depends on its normal, so only the balance of the channels is compared.
            let is_right = |colour: &Colour| (colour.x / colour.y - wanted[0] / wanted[1]).abs() < 0.06;
            assert!(sides.iter().any(is_right), "{codes:?} {node} {range}: {colours:?}");
        }
    }
}

#[test]
fn panes_blend_from_far_to_near_over_land_water_and_sky() {
    for (api, quality) in [
        (Api::Es30, Quality::Low),
        (Api::Gl33, Quality::Medium),
        (Api::Gl33, Quality::High),
        (Api::Gl31, Quality::Exact),
    ] {
        let studio = Studio::on(api, [400.0, 1.0], |_, _| 0.0);
        write_squares(&studio, "m.gltf", &[(0.0, glass(RED_GLASS)), (0.1, glass(GREEN_GLASS))], json!({}));
        studio.material("sky.xml", "haze=0");
        let land = r#"<Sky material="sky.xml" /><Water ty="2"><Area tx="200" sx="200" sz="400" /></Water>"#;
        let panes = r#"<Model mesh="m.gltf" tx="200" ty="4" tz="200" sx="-10" sy="10" sz="10" />"#;
        let bare_scene = studio.scene(UNLIT, land);
        let scene = studio.scene(UNLIT, &format!("{land}{panes}"));
        for (z, near, far) in [(250.0, GREEN_GLASS, RED_GLASS), (150.0, RED_GLASS, GREEN_GLASS)] {
            let view = camera([200.0, 14.0, z], [200.0, 14.0, 200.0]);
            let bare = studio.shoot(&bare_scene, view, quality);
            let shot = studio.shoot(&scene, view, quality);
            for point in [[195.0, 7.0, 200.0], [205.0, 7.0, 200.0], [200.0, 20.0, 200.0]] {
                assert_near(shot.at(point), over(near, over(far, bare.at(point))), 4.0);
            }
        }
    }
}

#[test]
fn glass_shows_once_in_the_mirror_and_under_any_water() {
    let studio = Studio::flat(400.0);
    write_squares(&studio, "m.gltf", &[(0.0, glass(RED_GLASS))], json!({}));
    let land = format!("{UNLIT} {BLACK_LAND}");
    // The pane reaches from y = 10 to 30, through water at 20.
    let pane = r#"<Model mesh="m.gltf" tx="200" ty="10" tz="200" sx="10" sy="10" sz="10" />"#;
    let half_red = over(RED_GLASS, Colour::zeros());
    let still = "waveHeight=0 glint=0 deepColor=0,0,0 shallowColor=1,1,1 clearDepth=10000";
    let water = r#"<Water ty="20" material="water.xml" />"#;
    let view = camera([200.0, 60.0, 240.0], [200.0, 20.0, 200.0]);

    studio.material("water.xml", &format!("{still} reflectivity=1"));
    let shot = studio.shoot(&studio.scene(&land, &format!("{pane}{water}")), view, Quality::High);
    let bare = studio.shoot(&studio.scene(&land, water), view, Quality::High);
    for point in [[200.0, 25.0, 200.0], [200.0, 15.0, 200.0]] {
        assert_near(shot.at(point), over(RED_GLASS, bare.at(point)), 4.0);
    }

    // The larger lake gets the passes, and the pane's own is only blended over its bed.
    let lakes = r#"<Water ty="20" material="water.xml"><Area tx="188" tz="180" sx="24" sz="35" /></Water>
        <Water ty="19" material="water.xml"><Area tx="215" sx="180" sz="400" /></Water>"#;
    studio.material("water.xml", &format!("{still} reflectivity=0"));
    for waters in [water, lakes] {
        let shot = studio.shoot(&studio.scene(&land, &format!("{pane}{waters}")), view, Quality::High);
        for y in [15.0, 21.0, 25.0] {
            assert_near(shot.at([200.0, y, 200.0]), half_red, 8.0);
        }
    }
}

#[test]
fn a_steady_frame_with_glass_allocates_nothing() {
    let studio = Studio::flat(400.0);
    write_squares(&studio, "m.gltf", &[(0.0, glass(RED_GLASS)), (1.0, glass(GREEN_GLASS))], json!({}));
    let scene = studio.scene("", r#"<Model mesh="m.gltf" tx="200" ty="1" tz="200" /><Water ty="2" />"#);
    let target = Offscreen::new(studio.context.gl(), SIZE).unwrap();
    let mut renderer = studio.renderer(Settings::default().quality(Quality::Low));
    let mut draw = || {
        let frame = Frame::new(camera([200.0, 4.0, 206.0], [200.0, 2.0, 200.0]), SIZE);
        renderer.draw(&scene, &frame.target(Some(target.framebuffer()))).unwrap();
    };
    (0..10).for_each(|_| draw());
    assert_eq!(allocation_counter::measure(draw).count_total, 0);
}

/// A black material that gives off this light.
fn lamp(factor: [f64; 3]) -> Value {
    json!({ "emissiveFactor": factor, "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 0, 1] } })
}

const LARGE_MODEL: &str = r#"<Model mesh="m.gltf" tx="200" ty="4" tz="200" sx="10" sy="10" sz="10" />"#;

#[test]
fn a_surface_glows_at_night_by_its_map_also_in_the_water_and_mist_dims_it() {
    let studio = Studio::flat(400.0);
    studio.image("halves.png", |u, _| if u < 0.5 { [1.0; 4] } else { [0.0, 0.0, 0.0, 1.0] });
    let mut material = lamp([1.0, 0.216, 0.0]);
    material["emissiveTexture"] = json!({ "index": 0 });
    let more = json!({ "images": [{ "uri": "halves.png" }], "textures": [{ "source": 0 }] });
    write_squares(&studio, "m.gltf", &[(0.0, material)], more);
    studio.material("water.xml", "reflectivity=1 waveHeight=0 glint=0");
    let nodes = format!(r#"<Sky material="sky.xml" /><Water ty="2" material="water.xml" />{LARGE_MODEL}"#);
    let shoot = |sky: &str| {
        studio.material("sky.xml", &format!("haze=0 horizonColor=0,0,0 glowColor=0,0,0 {sky}"));
        let scene = studio.scene(&format!("{BLACK_LAND} sunDir=0,1,1"), &nodes);
        studio.shoot(&scene, camera([200.0, 8.0, 260.0], [200.0, 4.0, 200.0]), Quality::Medium)
    };
    // By the sRGB standard, 0.216 is encoded as 128.
    let orange = Colour::new(255.0, 128.0, 0.0);
    let clear = shoot("");
    assert_near(clear.at([192.5, 14.0, 200.0]), orange, 2.0);
    assert_near(clear.at([197.5, 14.0, 200.0]), [0.0; 3], 2.0);
    assert_near(clear.at([192.5, -10.0, 200.0]), orange, 6.0);
    // The lamp is 60.8 away, a third as far as one sees.
    assert_near(shoot("mist=900,182.4").at([192.5, 14.0, 200.0]), orange / std::f64::consts::E, 3.0);
}

#[test]
fn a_glowing_pane_blends_and_its_neighbours_stay_dark() {
    let studio = Studio::flat(400.0);
    let mut pane = glass([0.0, 0.0, 0.0, 0.5]);
    pane["emissiveFactor"] = json!([0, 1, 0]);
    let squares = [(0.0, lamp([1.0, 0.0, 0.0])), (0.1, glass([0.0, 0.0, 0.0, 0.5])), (0.2, pane)];
    write_squares(&studio, "m.gltf", &squares, json!({}));
    let view = camera([200.0, 14.0, 250.0], [200.0, 14.0, 200.0]);
    let shot = studio.shoot(&studio.scene(BLACK_LAND, LARGE_MODEL), view, Quality::High);
    assert_near(shot.at([200.0, 14.0, 200.0]), [255.0 / 4.0, 255.0 / 2.0, 0.0], 2.0);
}

#[test]
fn a_forest_warns_that_it_does_not_glow() {
    let studio = Studio::flat(100.0);
    write_squares(&studio, "m.gltf", &[(0.0, lamp([1.0; 3]))], json!({}));
    let warns = |node: &str| {
        studio
            .scene(BLACK_LAND, node)
            .diagnostics()
            .iter()
            .any(|warning| warning.to_string().contains("emission"))
    };
    assert!(warns(r#"<Forest mesh="m.gltf" />"#) && !warns(LARGE_MODEL));
}
