//! A flight through every quality and feature, with all that the driver says of it on stderr. `.ci/gpus.py` runs
//! this on real GPUs' drivers and reads their compilers' counts; it also runs on any machine's own:
//!
//!     cargo test --test tour -- --ignored --nocapture

#![cfg(feature = "platform")]

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use corrie::nalgebra::Vector3;
use corrie::platform::{Api, Headless};
use corrie::{
    Antialias, DebugView, DriverInfo, Frame, Loader, Offscreen, Part, Quality, Region, Renderer, Scene,
    Settings,
};

const SIZE: [u32; 2] = [1280, 720];
const FRAMES: u32 = 30;
/// In metres a frame: fast enough to need new pages, meshes and plants.
const SPEED: f64 = 2.0;

/// What the built-in scenes lack.
const FILES: [(&str, &str); 10] = [
    (
        "maps.scene.xml",
        r#"<Group>
  <Terrain heightmap="builtin:height.png" material="maps.material.xml" sx="4096" sy="1400" sz="4096" />
  <Sky material="painted.material.xml" />
  <Water material="builtin:water.material.xml" ty="100" />
  <DistanceBlur />
  <Forest material="builtin:spruces.material.xml" layer="grass" />
  <Camera tx="563" ty="103.4" tz="3260" rx="1" ry="-48" />
</Group>"#,
    ),
    (
        "maps.material.xml",
        r#"<Material link="builtin:terrain.material.xml">
  <ShaderFlag name="_F01_TentWeights" />
  <Sampler name="splatMap" map="builtin:textures/variation.png" />
  <Sampler name="splatMap2" map="builtin:textures/dirt.jpg" />
  <Sampler name="colorMap" map="builtin:textures/cover.png" />
</Material>"#,
    ),
    (
        "rough.scene.xml",
        r#"<Group>
  <Terrain heightmap="builtin:height.png" material="rough.material.xml" sx="4096" sy="1400" sz="4096" />
  <Sky material="builtin:sky.material.xml" />
  <GroundCover material="builtin:meadow.material.xml" layer="grass" />
  <Camera tx="563" ty="103.4" tz="3260" rx="1" ry="-48" />
</Group>"#,
    ),
    (
        "rough.material.xml",
        r#"<Material link="builtin:terrain.material.xml">
  <Uniform name="rockGloss" a="0.8" />
  <Sampler name="rockRoughnessMap" map="builtin:textures/rock-ao.jpg" />
</Material>"#,
    ),
    (
        "pixelated.scene.xml",
        r#"<Group>
  <Terrain heightmap="builtin:height.png" material="pixelated.material.xml" sx="4096" sy="1400" sz="4096" />
  <Forest material="builtin:spruces.material.xml" layer="grass" />
  <Camera tx="563" ty="103.4" tz="3260" rx="1" ry="-48" />
</Group>"#,
    ),
    (
        // A layer of its own, since the linked file's samplers would win.
        "pixelated.material.xml",
        r#"<Material link="builtin:terrain.material.xml">
  <Sampler name="mossMap" map="builtin:textures/dirt.jpg" bilinear="false" />
  <Uniform name="mossData" a="0" b="400" c="-0.3" d="0.3" />
</Material>"#,
    ),
    (
        "painted.material.xml",
        r#"<Material>
  <Sampler name="skyMap" map="builtin:textures/cover.png" />
  <Uniform name="haze" a="3" />
</Material>"#,
    ),
    (
        "panorama.scene.xml",
        r#"<Group>
  <Terrain heightmap="builtin:height.png" surround="none" sx="4096" sy="1400" sz="4096" />
  <Model mesh="builtin:meshes/cactus.obj" tx="2048" ty="900" tz="2048" sx="90" sy="90" sz="90" />
  <Model mesh="glass.gltf" tx="2048" ty="900" tz="2048" sx="400" sy="400" sz="400" />
  <Sky material="panorama.material.xml" />
</Group>"#,
    ),
    (
        "glass.gltf",
        r#"{ "asset": { "version": "2.0" }, "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "material": 0 }] }],
  "materials": [{ "alphaMode": "BLEND", "emissiveFactor": [1, 0, 0], "pbrMetallicRoughness": { "baseColorFactor": [0, 0.5, 1, 0.5] } }],
  "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" }],
  "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
  "buffers": [{ "byteLength": 36, "uri": "data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAIA/" }] }"#,
    ),
    (
        "panorama.material.xml",
        r#"<Material>
  <Sampler name="panoramaMap" map="builtin:textures/cover.png" />
  <Uniform name="mist" a="300" b="500" />
</Material>"#,
    ),
];

/// Prints the library's messages, and counts the driver's errors among them.
struct Log(AtomicUsize);

static LOG: Log = Log(AtomicUsize::new(0));

impl log::Log for Log {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("corrie")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            let line = record.args().to_string();
            self.0.fetch_add(line.starts_with("driver error").into(), Ordering::Relaxed);
            eprintln!("{line}");
        }
    }

    fn flush(&self) {}
}

struct Tour {
    renderer: Renderer,
    target: Offscreen,
    /// See `Frame::shadow_pass`.
    shadow_range: f64,
}

impl Tour {
    fn draw(&mut self, scene: &Scene, number: u32) {
        let start = scene.camera();
        let eye = start.eye() + (start.forward() + Vector3::y() * 0.1) * SPEED * f64::from(number);
        let frame = Frame::new(start.moved(eye, eye + start.forward()), SIZE).time(f64::from(number) / 60.0);
        let frame = frame.target(Some(self.target.framebuffer())).keep_depth(false);
        let stats = self.renderer.draw_with(scene, &frame.shadow_pass(self.shadow_range), |_| {});
        assert!(stats.unwrap().triangles() > 0);
    }

    fn begin(&mut self, name: &str, scene: &Scene, settings: Settings) {
        eprintln!("tour: loading {name}");
        self.renderer.set_settings(settings);
        (0..2).for_each(|_| self.draw(scene, 0));
        self.target.finish();
    }

    /// Nothing but the camera and the time changes, and the processor never waits for a frame.
    fn fly(&mut self, name: &str, scene: &Scene, quality: Quality) {
        self.fly_with(name, scene, Settings::default().quality(quality));
    }

    fn fly_with(&mut self, name: &str, scene: &Scene, settings: Settings) {
        let quality = settings.get_quality();
        let name = format!("{name} at {quality:?}").to_lowercase();
        self.begin(&name, scene, settings);
        // The full mesh takes the processor far longer, and nothing in it is cached.
        for number in 1..=if quality == Quality::Exact { 2 } else { FRAMES } {
            eprintln!("tour: flying {name}");
            self.draw(scene, number);
            // In place of a window's swap.
            eprintln!("tour: finishing {name}");
            self.target.finish();
        }
    }

    /// With every cache filled, a frame is nothing but its passes.
    fn rest(&mut self, name: &str, scene: &Scene) {
        self.begin(name, scene, Settings::default());
        self.renderer.capture(scene, &Frame::new(scene.camera(), SIZE)).unwrap();
        for _ in 0..2 {
            eprintln!("tour: resting at {name}");
            self.draw(scene, 0);
            self.target.finish();
        }
    }

    /// A hill, paint, a tint, a hole and at last the night.
    fn edit(&mut self, name: &str, mut scene: Scene) -> Scene {
        self.begin(&format!("edits of {name}"), &scene, Settings::default());
        let ahead = scene.camera().eye() + scene.camera().forward() * 10.0;
        let region = Region::around(ahead.x, ahead.z, 8.0);
        for step in 0..5 {
            match step {
                0 => scene.edit_heights(region, |point| point.y + 0.5),
                1 => scene.paint(region, Some("dirt"), |_| 0.5),
                2 => scene.set_uniform(Part::Terrain(0), "grassTint", [1.0, 0.8, 0.4, 0.0]),
                3 => scene.edit_holes(region, |_, _| true),
                _ => scene.set_uniform(Part::Terrain(0), "sunDir", [0.4, 0.5, 0.8, 0.0]),
            }
            .unwrap();
            (0..2).for_each(|_| self.draw(&scene, 0));
        }
        scene
    }
}

#[test]
#[ignore = "slow on a software renderer"]
fn every_quality_and_feature_draws_with_no_error_from_the_driver() {
    log::set_logger(&LOG).unwrap();
    log::set_max_level(log::LevelFilter::Trace);
    let context = Headless::new(Api::Auto).unwrap();
    eprintln!("{}", DriverInfo::query(&context.gl()));
    let mut tour = Tour {
        renderer: Renderer::new(context.gl(), Settings::default()).unwrap(),
        target: Offscreen::new(context.gl(), SIZE).unwrap(),
        shadow_range: 0.0,
    };
    let mut loader = Loader::new();
    loader.source(HashMap::from(FILES));

    let demo = Scene::demo().unwrap();
    tour.rest("the demo", &demo);
    for quality in [Quality::Medium, Quality::Low, Quality::High, Quality::Exact] {
        tour.fly("the demo", &demo, quality);
    }
    tour.fly_with("the demo with FXAA", &demo, Settings::default().antialias(Antialias::Fxaa));
    let painted = tour.edit("the demo", demo.clone());
    tour.fly("the painted demo", &painted, Quality::Medium);
    let maps = loader.open("maps.scene.xml").unwrap();
    tour.fly("every map", &maps, Quality::Medium);
    let painted = tour.edit("every map", maps);
    tour.fly("every map, painted,", &painted, Quality::Exact);

    tour.fly("a sampler's options", &loader.open("pixelated.scene.xml").unwrap(), Quality::Medium);

    let bare = loader.open("panorama.scene.xml").unwrap();
    tour.fly("a panorama, cut sides and a model", &bare, Quality::Low);
    let users_shader =
        Scene::open(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/baseline.scene.xml")).unwrap();
    tour.fly("a user's shader", &users_shader, Quality::Low);

    let low = Settings::default().quality(Quality::Low);
    tour.begin("a scaled and profiled picture", &demo, low.clone().render_scale(0.5).profile(true));
    let views =
        [DebugView::Wireframe, DebugView::Weights, DebugView::Normals, DebugView::Lod, DebugView::Reflection];
    for view in views {
        tour.begin(&format!("the view {view:?}"), &demo, low.clone().debug_view(view));
    }
    tour.shadow_range = 50.0;
    tour.fly(
        "a host's shadows and a roughness map",
        &loader.open("rough.scene.xml").unwrap(),
        Quality::Medium,
    );
    // A driver that can warn of stalls does so here.
    eprintln!("tour: reading the picture");
    tour.target.read();
    assert_eq!(LOG.0.load(Ordering::Relaxed), 0, "the driver has reported errors");
}
