//! Which level of detail a `<Model>` is drawn at.

use std::f64::consts::PI;

use corrie::{Frame, Offscreen, Quality, Scene, Settings};
use serde_json::json;

use crate::studio::*;

const RED: usize = 0;
const GREEN: usize = 1;
const BLUE: usize = 2;
/// The middle of the model, whose levels are all one square, 20 wide.
const CENTRE: [f64; 3] = [200.0, 40.0, 200.0];
/// The length of that square's diagonal.
const DIAGONAL: f64 = 20.0 * std::f64::consts::SQRT_2;

/// A red square, and a green one as its coarser level. `green_opacity` below 1 makes the green one glass.
fn scene(studio: &Studio, coverage: Option<f64>, green_opacity: f64, other_nodes: &str) -> Scene {
    let corners: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [-1.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
    std::fs::write(studio.path("m.bin"), bytemuck::cast_slice(&corners)).unwrap();
    let mesh = |material| json!({ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5, "material": material }] });
    let material =
        |colour| json!({ "alphaMode": "BLEND", "pbrMetallicRoughness": { "baseColorFactor": colour } });
    let finest = json!({
        "mesh": 0, "extensions": { "MSFT_lod": { "ids": [1] } }, "extras": { "MSFT_screencoverage": [coverage] },
    });
    let file = json!({
        "asset": {}, "scenes": [{ "nodes": [0] }], "nodes": [finest, { "mesh": 1 }], "meshes": [mesh(0), mesh(1)],
        "materials": [material([1.0, 0.0, 0.0, 1.0]), material([0.0, 1.0, 0.0, green_opacity])],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 48 }], "buffers": [{ "uri": "m.bin" }],
    });
    std::fs::write(studio.path("m.gltf"), file.to_string()).unwrap();
    let model = r#"<Model mesh="m.gltf" tx="200" ty="40" tz="200" sx="10" sy="10" sz="10" />"#;
    let scene = studio.scene(UNLIT, &format!("{model}{other_nodes}"));
    assert_eq!(scene.diagnostics(), []);
    scene
}

/// A camera that shows one unit at the model as so many `pixels`.
fn facing(pixels: f64, is_orthographic: bool) -> corrie::Camera {
    let height = f64::from(SIZE[1]) / pixels;
    // At 90 degrees, a picture is twice as high as it is far.
    let view = camera([200.0, 40.0, 200.0 + height / 2.0], CENTRE).with_fov(90.0);
    if is_orthographic { view.with_orthographic(height) } else { view }
}

fn strongest(colour: Colour) -> usize {
    (RED..=BLUE).max_by(|&a, &b| colour[a].total_cmp(&colour[b])).unwrap()
}

#[test]
fn a_level_starts_at_its_share_of_the_screen_but_never_at_exact() {
    let studio = Studio::flat(400.0);
    let radius_pixels = (0.1 * f64::from(SIZE[0] * SIZE[1]) / PI).sqrt();
    let switch = radius_pixels / (DIAGONAL / 2.0);
    for green_opacity in [1.0, 0.8] {
        let scene = scene(&studio, Some(0.1), green_opacity, "");
        for is_orthographic in [false, true] {
            let shown = |pixels, quality| {
                studio.shoot(&scene, facing(pixels, is_orthographic), quality).pixel([160, 98])
            };
            assert_near(shown(switch * 1.05, Quality::Medium), [255.0, 0.0, 0.0], 3.0);
            let coarser = shown(switch * 0.95, Quality::Medium);
            assert!(coarser[GREEN] >= 200.0 && coarser[RED] <= coarser[BLUE] + 25.0, "{coarser:?}");
            assert_eq!(strongest(shown(switch * 0.5, Quality::Exact)), RED);
        }
    }
}

#[test]
fn a_level_with_no_share_starts_by_its_triangles_and_the_quality() {
    let studio = Studio::flat(400.0);
    let scene = scene(&studio, None, 1.0, "");
    // Two triangles count as straying by an eighth of the diagonal, over the root of two.
    let error = DIAGONAL / 8.0 / 2f64.sqrt();
    for (quality, error_pixels) in [(Quality::Low, 2.0), (Quality::Medium, 1.0)] {
        for (factor, wanted) in [(1.1, RED), (0.9, GREEN)] {
            let shot = studio.shoot(&scene, facing(error_pixels / error * factor, false), quality);
            assert_eq!(strongest(shot.pixel([160, 98])), wanted, "{quality:?} {factor}");
        }
    }
}

#[test]
fn the_mirror_shows_the_level_too_and_switching_allocates_nothing() {
    let studio = Studio::flat(400.0);
    studio.material("water.xml", "reflectivity=1 waveHeight=0 glint=0");
    let water = r#"<Water material="water.xml" ty="25" />"#;
    let scene = scene(&studio, Some(0.04), 0.8, water);
    // The mirror image lies further off. Its ball covers 0.064 of the first view, and 0.009 of the second.
    let views = [facing(4.0, false), facing(1.0, false)];
    for (view, wanted) in views.into_iter().zip([RED, GREEN]) {
        let shot = studio.shoot(&scene, view, Quality::High);
        assert_eq!(strongest(shot.at([200.0, 17.0, 200.0])), wanted);
    }

    // The picture itself switches at 2.02 pixels.
    let views = [facing(2.05, false), facing(1.99, false)];
    let target = Offscreen::new(studio.context.gl(), SIZE).unwrap();
    let mut renderer = studio.renderer(Settings::default());
    let mut draw = |view| {
        // With no name, a camera that jumps back and forth would be taken for two.
        let frame = Frame::new(view, SIZE).view(1).target(Some(target.framebuffer()));
        for _ in 0..30 {
            renderer.draw(&scene, &frame).unwrap();
        }
    };
    views.into_iter().cycle().take(4).for_each(&mut draw);
    assert_eq!(allocation_counter::measure(|| views.into_iter().for_each(draw)).count_total, 0);
}

#[test]
fn a_heavy_model_has_fewer_triangles_from_afar_and_the_same_outline() {
    let studio = Studio::flat(400.0);
    let mut obj = String::new();
    for (row, column) in (0..=40).flat_map(|row| (0..80).map(move |column| (row, column))) {
        let (radius, y) = (f64::from(row) / 40.0 * PI).sin_cos();
        let (z, x) = (f64::from(column) / 40.0 * PI).sin_cos();
        obj += &format!("v {} {y} {} 1 0 0\n", x * radius, z * radius);
        if row > 0 {
            let [here, next] = [column, (column + 1) % 80].map(|column| row * 80 + column + 1);
            obj += &format!("f {here} {} {} {next}\n", here - 80, next - 80);
        }
    }
    std::fs::write(studio.path("ball.obj"), obj).unwrap();
    let bare = studio.scene(UNLIT, "");
    let scene =
        studio.scene(UNLIT, r#"<Model mesh="ball.obj" tx="200" ty="40" tz="200" sx="10" sy="10" sz="10" />"#);
    let target = Offscreen::new(studio.context.gl(), SIZE).unwrap();
    let mut finer_triangles = 40 * 80 * 2;
    for radius_pixels in [80.0, 15.0] {
        let view = facing(radius_pixels / 10.0, true);
        let frame = Frame::new(view, SIZE).target(Some(target.framebuffer()));
        let triangles_of =
            |scene| studio.renderer(Settings::default()).draw(scene, &frame).unwrap().triangles();
        let triangles = triangles_of(&scene) - triangles_of(&bare);
        assert!(triangles < finer_triangles / 2, "{triangles} at {radius_pixels}");
        finer_triangles = triangles;
        let covered = studio.shoot(&scene, view, Quality::Medium).find(|colour| is_mostly(RED, colour)).len();
        assert!(((covered as f64 / PI).sqrt() - radius_pixels).abs() < 1.0, "{covered} at {radius_pixels}");
    }
}
