//! A program and a scene as they were written for the first release. Later releases must not need
//! a change here: add a file for each new release instead.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use corrie::nalgebra::{Matrix4, Point3, Vector3, Vector4};
use corrie::platform::winit::event_loop::ActiveEventLoop;
use corrie::platform::winit::window::WindowAttributes;
use corrie::platform::{Api, Headless, Window, winit};
use corrie::{
    Camera, DebugView, Diagnostic, Dialect, DriverInfo, Error, Frame, HostPass, Loader, Offscreen, Part,
    PassStats, Picture, Quality, Renderer, Scene, Settings, Severity, Stats, glow,
};

const SCENE: &str = r#"<Group>
  <Terrain heightmap="height.png" material="ground.xml" sx="100" sy="20" sz="100" meshQuality="50" />
  <Sky /><Water ty="2" /><DistanceBlur />
  <GroundCover layer="grass"><Area tx="10" tz="10" /></GroundCover>
  <Forest layer="grass"><Tree tx="90" tz="10" /></Forest>
  <Camera tx="50" ty="80" tz="50" rx="-90" />
</Group>"#;
const GROUND: &str = r#"<Material>
  <Uniform name="grassData" a="-9" b="99" c="-1" d="1" />
  <Uniform name="grassTint" a="1" b="0" c="0" />
</Material>"#;

/// A ramp that rises along x.
fn write_scene(folder: &Path) -> PathBuf {
    image::GrayImage::from_fn(5, 5, |x, _| [(x * 60) as u8].into()).save(folder.join("height.png")).unwrap();
    std::fs::write(folder.join("ground.xml"), GROUND).unwrap();
    std::fs::write(folder.join("scene.xml"), SCENE).unwrap();
    folder.join("scene.xml")
}

fn strongest_channel(picture: &Picture) -> usize {
    let middle = (picture.height() / 2 * picture.width() + picture.width() / 2) as usize;
    (0..3).max_by_key(|channel| picture.rgba()[middle * 4 + channel]).unwrap()
}

#[test]
fn the_program_loads_asks_edits_and_draws() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let mut loader = Loader::new();
    let mut scene: Scene = loader.on_progress(|_: f32| {}).open(write_scene(folder.path()))?;
    assert!(loader.files().iter().any(|file: &PathBuf| file.ends_with("ground.xml")));
    assert!(scene.diagnostics().iter().all(|finding| finding.severity() == Severity::Note));

    let height = scene.height_at(50.0, 50.0).unwrap();
    assert!((height - 20.0 * 120.0 / 255.0).abs() < 1e-3);
    let hit: Point3<f64> = scene.cast_ray(Point3::new(50.0, 80.0, 50.0), -Vector3::y()).unwrap();
    assert!((hit.y - height).abs() < 1e-3 && scene.normal_at(50.0, 50.0).unwrap().x < 0.0);
    assert_eq!((scene.water_level(), scene.bounds()[1].x), (Some(2.0), 100.0));

    let context = Headless::new(Api::Auto)?;
    let settings = Settings::default().quality(Quality::Low).render_scale(1.0).debug_view(DebugView::Off);
    let mut renderer = Renderer::new(context.gl(), settings.clone().minimum_limits(true))?;
    let frame = Frame::new(scene.camera(), [32, 24]).time(1.0).planes(1.0, 500.0);
    assert_eq!(strongest_channel(&renderer.capture(&scene, &frame)?), 0);

    scene.set_uniform(Part::Terrain(0), "grassTint", [0.0, 1.0, 0.0, 0.0])?;
    assert_eq!(scene.uniform(Part::Terrain(0), "grassTint").map(|tint| tint[1]), Some(1.0));
    renderer.set_settings(settings.profile(true));
    renderer.prepare(&scene)?;
    let (target, mut passes) = (Offscreen::new(context.gl(), [32, 24])?, 0);
    let stats: Stats =
        renderer.draw_with(&scene, &frame.target(Some(target.framebuffer())), |pass: &HostPass| {
            let _: (Matrix4<f64>, Point3<f64>, Option<Vector4<f64>>) =
                (pass.view_projection(), pass.eye(), pass.clip_plane());
            passes += 1;
        })?;
    target.finish();
    assert!(passes > 0 && strongest_channel(&target.read()) == 1);
    let triangles = stats.passes().iter().map(|&PassStats { triangles, .. }| triangles).sum::<usize>();
    assert!(triangles == stats.triangles() && stats.draw_calls() > 0 && stats.gpu_bytes() > 0);
    assert!(matches!(Scene::open(folder.path().join("none.xml")), Err(Error::Input(_))));
    Ok(())
}

/// What the program above does not run must at least keep its name and type.
const _: fn() = || {
    let _: fn() -> Result<Scene, Error> = Scene::demo;
    let _: fn(&[f32], usize, [f64; 2]) -> Result<Scene, _> = Scene::from_heights;
    let _: for<'a> fn(&'a mut Loader, &str, &str) -> Result<&'a mut Loader, Error> = Loader::heightmap_option;
    let _: fn(&mut Renderer, &Scene, &Frame) -> Result<Stats, Error> = Renderer::draw;
    let _: fn(&Renderer) -> &[Diagnostic] = Renderer::notes;
    let _: [fn(&Stats) -> bool; 2] = [Stats::settled, Stats::animated];
    let _: fn(&PassStats) -> (&'static str, f64) = |pass| (pass.name, pass.milliseconds);
    let _: fn(&Picture) -> Result<(), Error> = |picture| picture.save("out.png");
    let _: fn(&Diagnostic) -> (&Path, Option<usize>, &str) = |it| (it.file(), it.line(), it.message());
    let camera = Camera::look_at(Point3::origin(), Point3::origin()).with_fov(45.0).with_up(Vector3::y());
    let _: (Point3<f64>, Vector3<f64>, f64) = (camera.eye(), camera.forward(), camera.fov());
    let _: fn(&glow::Context) -> DriverInfo = DriverInfo::query;
    let _: fn(DriverInfo) -> [String; 4] = |it| [it.vendor, it.renderer, it.version, it.glsl_version];
    let _: fn(DriverInfo) -> Vec<(&'static str, u32)> = |it| it.limits;
    let _: fn(&Headless) -> Result<(), Error> = Headless::make_current;
    let _: fn(&ActiveEventLoop, WindowAttributes, Api) -> Result<Window, Error> = Window::new;
    let _: fn(&Window) -> Arc<glow::Context> = Window::gl;
    let _: fn(&Window) -> &winit::window::Window = Window::window;
    let _: fn(&Window) -> [u32; 2] = Window::size;
    let _: [fn(&Window); 3] = [Window::resize, Window::bind, Window::finish];
    let _: [fn(&Window, bool); 2] = [Window::set_vsync, Window::grab_cursor];
    let _: fn(&Window, [f32; 3]) = Window::clear;
    let _: fn(&Window) -> Result<(), Error> = Window::swap;
    let _ = [Dialect::Glsl330, Dialect::Glsl140, Dialect::Es300].map(|it| Settings::default().dialect(it));
    let _ = ([Api::Gl33, Api::Gl31, Api::Es30], [Quality::Medium, Quality::High, Quality::Exact]);
    let _ = [Part::Sky, Part::Water, Part::GroundCover(0), Part::Forest(0), Part::DistanceBlur];
    let _ = [DebugView::Wireframe, DebugView::Weights, DebugView::Normals, DebugView::Lod];
    let _ = ([DebugView::Reflection, DebugView::Refraction], [Severity::Warning, Severity::Error]);
    let _ = [Error::Argument(String::new()), Error::Gl(String::new())];
};

#[test]
fn the_bench_command_keeps_its_flags_and_keys() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--size 32x24 --frames 2 --quality low --render-scale 1 --fov 50 --time 1 --json -o last.png \
                 --eye 50,80,90 --look-at 50,0,50 --to-eye 50,70,90 --to-look-at 50,0,40";
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_corrie"));
    command.current_dir(&folder).arg("bench").arg(write_scene(folder.path())).args(flags.split_whitespace());
    let report: serde_json::Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
    let numbers = "mean_ms median_ms p95_ms max_ms first_frame_ms triangles draw_calls gpu_bytes frames \
                   size/0 passes/0/mean_ms passes/0/triangles";
    for key in numbers.split_whitespace() {
        assert!(report.pointer(&format!("/{key}")).is_some_and(|value| value.is_number()), "{key}");
    }
    for key in ["/renderer", "/quality", "/passes/0/name"] {
        assert!(report.pointer(key).is_some_and(|value| value.is_string()), "{key}");
    }
}
