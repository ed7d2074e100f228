//! What holds for whole frames of the demo.

use corrie::nalgebra::Vector3;
use corrie::platform::{Api, Headless};
use corrie::{Camera, Dialect, Error, Frame, Offscreen, Quality, Renderer, Scene, Settings};

use crate::studio::*;

fn demo(api: Api, settings: Settings) -> Shot {
    let (context, scene) = (Headless::new(api).unwrap(), Scene::demo().unwrap());
    let picture = Renderer::new(context.gl(), settings)
        .unwrap()
        .capture(&scene, &Frame::new(scene.camera(), SIZE))
        .unwrap();
    Shot { picture, camera: scene.camera() }
}

#[test]
fn the_demo_is_the_same_every_time_and_alike_on_every_path() {
    let plain = demo(Api::Gl33, Settings::default());
    assert_eq!(demo(Api::Gl33, Settings::default()).picture, plain.picture);
    let others = [
        (Api::Gl31, Settings::default().dialect(Dialect::Glsl140), 0.1),
        (Api::Es30, Settings::default(), 1.0),
        (Api::Gl33, Settings::default().minimum_limits(true), 1.5),
        (Api::Gl33, Settings::default().render_scale(0.75), 8.0),
    ];
    for (api, settings, tolerance) in others {
        let difference = demo(api, settings.clone()).difference(&plain);
        assert!(difference < tolerance, "{api:?} {settings:?}: {difference}");
    }
}

#[test]
fn the_built_in_scenes_load_without_a_warning() {
    for name in ["demo", "desert/desert", "winter/winter", "morning/morning", "evening/evening"] {
        assert_eq!(Scene::open(format!("builtin:{name}.scene.xml")).unwrap().diagnostics(), []);
    }
}

#[test]
fn a_steady_frame_allocates_nothing() {
    let (context, scene) = (Headless::new(Api::Auto).unwrap(), Scene::demo().unwrap());
    let target = Offscreen::new(context.gl(), SIZE).unwrap();
    let mut renderer =
        Renderer::new(context.gl(), Settings::default().quality(Quality::Low).render_scale(0.8)).unwrap();
    // Wide enough that pages are baked and clumps wrap all the time.
    let mut lap = || {
        for step in 0..40 {
            let (sin, cos) = (f64::from(step) / 40.0 * std::f64::consts::TAU).sin_cos();
            let eye = scene.camera().eye() + Vector3::new(sin, 0.3, cos) * 10.0;
            let frame = Frame::new(Camera::look_at(eye, eye + Vector3::new(cos, -0.2, sin)), SIZE);
            renderer.draw(&scene, &frame.time(step.into()).target(Some(target.framebuffer()))).unwrap();
        }
    };
    lap();
    lap();
    assert_eq!(allocation_counter::measure(lap).count_total, 0);
}

#[test]
fn each_quality_keeps_to_its_memory_however_large_the_textures() {
    let studio = Studio::flat(100.0);
    image::RgbImage::new(3000, 2500).save(studio.path("large.png")).unwrap();
    let layers: String = (0..8).map(|at| format!("l{at}Map=large.png l{at}Data={at},9,-1,1 ")).collect();
    let large = studio.scene(
        &format!("{layers} colorMap=large.png"),
        "<Sky /><Water /><Forest /><GroundCover /><DistanceBlur />",
    );
    let target = Offscreen::new(studio.context.gl(), [1280, 720]).unwrap();
    for (scene, scaled) in [(Scene::demo().unwrap(), false), (large, true)] {
        for (quality, megabytes) in [(Quality::Low, 64), (Quality::Medium, 160)] {
            let mut renderer = studio.renderer(Settings::default().quality(quality));
            let stats = renderer
                .draw(&scene, &Frame::new(scene.camera(), [1280, 720]).target(Some(target.framebuffer())))
                .unwrap();
            assert!(stats.gpu_bytes() <= megabytes * 1_000_000, "{quality:?}: {}", stats.gpu_bytes());
            assert_eq!(renderer.notes().iter().any(|note| note.message().contains("scaled down")), scaled);
        }
    }
}

#[test]
fn unusable_frames_are_refused_and_odd_ones_drawn() {
    let studio = Studio::new([100.0, 20.0], |u, v| cone(u, v, 0.4));
    let scene = studio.scene(
        "grassData=-9,99,-1,1 grassTint=1,1,1 shadowStrength=1 sunDir=0,1,0",
        r#"<Sky /><Water ty="5" /><Forest /><GroundCover /><DistanceBlur />"#,
    );
    let (mut renderer, good) = (studio.renderer(Settings::default()), scene.camera());
    let nowhere = camera([f64::NAN, 0.0, 0.0], [0.0; 3]);
    for frame in [
        Frame::new(good, [0, 9]),
        Frame::new(good, [9, 1 << 30]),
        Frame::new(nowhere, SIZE),
        Frame::new(good, SIZE).time(f64::NAN),
        Frame::new(good, SIZE).planes(2.0, 1.0),
    ] {
        assert!(matches!(renderer.capture(&scene, &frame), Err(Error::Argument(_))), "{frame:?}");
    }
    // On the ground, on the water, under the land, and very far off.
    for eye in [[50.0, 20.0, 50.0], [5.0, 5.0, 5.0], [50.0, -30.0, 50.0], [1e11, 1e11, 0.0]] {
        for (fov, size) in [(0.1, [1, 1]), (179.0, [3, 40]), (45.0, [40, 3])] {
            assert_eq!(
                renderer
                    .capture(&scene, &Frame::new(camera(eye, [50.0, 0.0, 50.0]).with_fov(fov), size))
                    .unwrap()
                    .width(),
                size[0]
            );
        }
    }
}
