//! A program and a scene as they were written for the second release, with what that added to the first. Later
//! releases must not need a change here: add a file for each new release instead.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use corrie::nalgebra::{Matrix4, Point3, Vector3};
use corrie::platform::{Api, Headless, Window};
use corrie::{
    Camera, CollisionMesh, DebugView, Dialect, Error, FileSource, Frame, Haze, HeightGrid, HostPass,
    HostShader, Light, Loader, Offscreen, Part, Picture, Quality, Region, Renderer, Scene, Settings,
    Severity, Stats, Tree, glow,
};

const SCENE: &str = r#"<Group>
  <Terrain material="ground.xml" surround="none" shading="2" />
  <Sky material="sky.xml" />
  <Water ty="2" />
  <Water ty="12"><Area tx="44" tz="80" sx="10" sz="10" /></Water>
  <GroundCover layer="grass" material="cover.xml"><Area tx="10" tz="10" /></GroundCover>
  <Forest material="rocks.xml" mesh="pole.obj"><Tree tx="90" tz="10" /></Forest>
  <Model mesh="pole.obj" material="model.xml" tx="10" ty="2" tz="90" />
  <Camera tx="50" ty="80" tz="50" rx="-90" orthographic="true" topPlane="20" bottomPlane="-20" />
</Group>"#;
const GROUND: &str = r#"<Material>
  <Uniform name="grassData" a="-9" b="99" c="-1" d="1" />
  <Uniform name="grassTint" a="1" b="0" c="0" />
  <Uniform name="pathData" a="500" b="600" c="-1" d="1" />
  <Uniform name="pathTint" a="0" b="0" c="1" />
  <Uniform name="sunDir" a="0" b="-1" c="0" />
  <Uniform name="skyDirection" a="0.5" />
  <Uniform name="bounceColor" a="0.1" b="0.1" c="0.1" />
</Material>"#;
const FILES: [(&str, &str); 7] = [
    ("scene.xml", SCENE),
    ("ground.xml", GROUND),
    ("sky.xml", r#"<Material><Uniform name="dayCycle" a="1" /></Material>"#),
    ("cover.xml", r#"<Material><Uniform name="coverGrid" a="4" b="2" /></Material>"#),
    ("rocks.xml", r#"<Material><ShaderFlag name="_F01_Rocks" /></Material>"#),
    ("model.xml", r#"<Material><Uniform name="tint" a="0.5" b="1" c="1" /></Material>"#),
    ("pole.obj", "v 0 0 0\nv 1 0 0\nv 0 4 0\nf 1 2 3\n"),
];
const SIZE: [u32; 2] = [32, 24];

struct Pack;

impl FileSource for Pack {
    fn read(&self, path: &str) -> std::io::Result<Cow<'_, [u8]>> {
        let file = FILES.iter().find(|(name, _)| *name == path).ok_or(std::io::ErrorKind::NotFound)?;
        Ok(file.1.as_bytes().into())
    }
}

/// 100 units a side, and rising by one in five along x.
fn ramp(source: impl FileSource + 'static) -> Result<Scene, Error> {
    let heights: Vec<f32> = (0..21 * 21).map(|sample| (sample % 21) as f32).collect();
    Loader::new().source(source).open_on_heights("scene.xml", &heights, 21, [5.0, 5.0])
}

fn strongest_channel(picture: &Picture) -> usize {
    let middle = (picture.height() / 2 * picture.width() + picture.width() / 2) as usize;
    (0..3).max_by_key(|channel| picture.rgba()[middle * 4 + channel]).unwrap()
}

#[test]
fn the_program_asks_about_the_land_and_edits_it() -> Result<(), Error> {
    let mut scene = ramp(Pack)?;
    assert!(scene.diagnostics().iter().all(|finding| finding.severity() == Severity::Note));
    assert_eq!(scene.uniform(Part::Model(0), "tint").map(|tint| tint[0]), Some(0.5));
    assert!(scene.uniform(Part::ExtraWater(0), "deepColor").is_some());
    assert_eq!(scene.water_level_at(50.0, 85.0), Some(12.0));

    let grid: HeightGrid = scene.height_grid(0).unwrap();
    assert_eq!((grid.size(), grid.heights().count(), grid.is_hole(0, 0)), ([21, 21], 441, false));
    assert!((grid.point(4, 2).unwrap() - Point3::new(20.0, 4.0, 10.0)).norm() < 1e-4);
    let everywhere = Region::new([0.0, 0.0], [100.0, 100.0]);
    let CollisionMesh { positions, triangles, .. } = scene.collision_mesh(everywhere, 0.01)?;
    let _: (&[Point3<f64>], &[[u32; 3]]) = (&positions, &triangles);
    assert!(!triangles.is_empty() && positions.iter().all(|point| (point.y - point.x / 5.0).abs() < 0.01));
    let [Tree { forest, root, height, radius, turn, .. }] = scene.trees_in(everywhere)?[..] else {
        panic!("there is one tree")
    };
    let _: (usize, [f32; 3]) = (forest, [height, radius, turn]);
    assert_eq!((root.x, root.z), (90.0, 10.0));

    let light: Light = scene.light();
    let _: [Vector3<f32>; 3] = [light.sun_color(), light.ambient_color(), light.on(Vector3::y(), 1.0)];
    assert!((light.to_sun() - Vector3::y()).norm() < 1e-6);
    assert_eq!(scene.sunlight_at(Point3::new(50.0, 30.0, 50.0)), 1.0);
    let Haze { color, clarity, .. } = scene.haze_between(root, root + Vector3::z() * 80.0);
    let _: Vector3<f32> = color;
    assert!((0.0..1.0).contains(&clarity));

    let middle = Region::around(50.0, 50.0, 12.0);
    scene.edit_heights(middle, |point: Point3<f64>| point.y + 3.0)?;
    assert!((scene.height_at(50.0, 50.0).unwrap() - 13.0).abs() < 1e-3);
    scene.paint(middle, Some("path"), |_: Point3<f64>| 1.0)?;
    let weights: HashMap<&str, f32> = scene.layer_weights_at(50.0, 50.0).unwrap().collect();
    assert!(weights["path"] > 0.99);
    scene.edit_holes(middle, |_: Point3<f64>, was_hole: bool| !was_hole)?;
    assert_eq!(scene.height_at(50.0, 50.0), None);
    Ok(())
}

#[test]
fn the_program_prepares_in_steps_and_draws_with_any_camera() -> Result<(), Error> {
    let mut scene = ramp(HashMap::from(FILES))?;
    let context = Headless::new(Api::Auto)?;
    let mut renderer = Renderer::new(context.gl(), Settings::default().quality(Quality::Low))?;
    while renderer.prepare_for(&scene, Duration::from_millis(20))? < 1.0 {}

    let eye = Point3::new(50.0, 80.0, 50.0);
    let ground = Point3::new(50.0, 10.0, 50.0);
    let view = Matrix4::look_at_rh(&eye, &ground, &-Vector3::z());
    let cameras = [
        scene.camera(),
        scene.camera().with_orthographic(30.0).moved(eye, ground),
        Camera::from_matrices(&view, &Matrix4::new_perspective(4.0 / 3.0, 0.8, 1.0, 500.0))?,
    ];
    for camera in cameras {
        let (origin, direction) = camera.ray([16.0, 12.0], SIZE)?;
        assert!((scene.cast_ray(origin, direction).unwrap() - ground).norm() < 1e-3);
        let mut transparent_calls = 0;
        let frame = Frame::new(camera, SIZE).transparent_pass(true);
        let count = |pass: &HostPass| transparent_calls += u32::from(pass.is_transparent());
        assert_eq!(strongest_channel(&renderer.capture_with(&scene, &frame, count)?), 0);
        assert!(transparent_calls > 0);
    }

    scene.paint(Region::around(50.0, 50.0, 20.0), Some("path"), |_| 1.0)?;
    let target = Offscreen::new(context.gl(), SIZE)?;
    let frame =
        Frame::new(cameras[0], SIZE).target(Some(target.framebuffer())).corner([0, 0]).keep_depth(false);
    // The manual's limit for the colours to follow an edit.
    let stats: Vec<Stats> = (0..60).map(|_| renderer.draw(&scene, &frame)).collect::<Result<_, _>>()?;
    assert_eq!(strongest_channel(&target.read()), 2);
    assert_eq!((stats[59].upload_bytes(), stats[59].borrowed_share()), (0, 0.0));
    Ok(())
}

/// What the programs above do not run must at least keep its name and type.
const _: fn() = || {
    let _: fn() -> &'static str = HostShader::glsl;
    let _: fn(&mut Renderer, glow::Program) -> Result<HostShader, Error> = Renderer::host_shader;
    let _: fn(&HostPass, &HostShader) = |pass, shader| pass.use_shader(shader);
    let _: fn(&Settings) -> Quality = Settings::get_quality;
    let _: fn(&Settings) -> f32 = Settings::get_render_scale;
    let _: fn(&Settings) -> DebugView = Settings::get_debug_view;
    let _: fn(&Settings) -> Option<Dialect> = Settings::get_dialect;
    let _: [fn(&Settings) -> bool; 2] = [Settings::get_profile, Settings::get_minimum_limits];
    let _: fn(&Window) -> Result<(), Error> = Window::check;
    let _: fn(&mut Window) -> Result<(), Error> = Window::renew_context;
    let _: fn(&Window) -> Option<u64> = Window::video_memory;
    let _: bool = Error::ContextLost.is_out_of_memory();
    fn is_shared_between_threads(_: impl Send + Sync + Clone) {}
    is_shared_between_threads(Scene::demo().unwrap());
};

/// Returns what the command printed.
fn corrie(folder: &Path, line: &str) -> Vec<u8> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_corrie"));
    let output = command.current_dir(folder).args(line.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
fn the_commands_keep_their_flags_and_keys() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    image::GrayImage::from_fn(9, 9, |x, _| [(x * 30) as u8].into()).save(folder.join("ramp.png")).unwrap();
    let map = "ramp.png --cell-size 30 --height-range 100,340 --height-unit m --nodata none --voids fill \
               --sea-level 130 --encoding grey --flip-rows --no-smooth";

    let facts: serde_json::Value =
        serde_json::from_slice(&corrie(folder, &format!("info {map} --json"))).unwrap();
    assert_eq!(
        ["min_m", "max_m", "sea_level_m"].map(|key| facts[key].as_f64()),
        [100.0, 340.0, 130.0].map(Some)
    );

    let flags = "--look relief --exaggerate 2 --shading 2 --hour 9 --size 32x24 --frames 2 --json";
    let report: serde_json::Value =
        serde_json::from_slice(&corrie(folder, &format!("bench {map} {flags}"))).unwrap();
    for key in ["/cpu_ms", "/upload_bytes", "/borrowed_share"] {
        assert!(report.pointer(key).is_some_and(|value| value.is_number()), "{key}");
    }
    for key in ["/passes/0/vertices", "/passes/0/fragments"] {
        assert!(report.pointer(key).is_some_and(|value| value.is_number() || value.is_null()), "{key}");
    }

    corrie(
        folder,
        &format!("export {map} --error 1 --triangles 500 --texture-size 16 --bake-light -o ramp.glb"),
    );
    assert!(std::fs::read(folder.join("ramp.glb")).unwrap().starts_with(b"glTF"));
}
