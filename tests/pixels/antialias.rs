//! Outlines against the share of each pixel that geometry covers, with each kind of antialiasing.

use std::f64::consts::TAU;

use corrie::nalgebra::{Matrix4, Point3, Vector3};
use corrie::platform::Api;
use corrie::{Antialias, Camera, Dialect, Frame, Offscreen, Quality, Scene, Settings};

use crate::quads::{Quad, Quads};
use crate::studio::*;

const GREEN: &str = "grassData=-99,999,-1,2 grassTint=0,1,0";
/// The exact cover of a pixel is counted on a grid of this many points a side.
const GRID: u32 = 16;

/// A black wall before a white one, whose top runs through the middle of the picture, tilted by `degrees`.
fn tilted_edge(studio: &Studio, scene: &Scene, settings: Settings, degrees: f64) -> Shot {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let eye = Point3::new(50.0, 100.0, 100.0);
    let view = Matrix4::look_at_rh(&eye, &(eye - Vector3::z()), &Vector3::new(sin, cos, 0.0));
    let projection = Matrix4::new_perspective(1.6, 45f64.to_radians(), 1.0, 500.0);
    let camera = Camera::from_matrices(&view, &projection).unwrap();
    let mut renderer = studio.renderer(settings);
    let quads = Quads::new(studio.context.gl(), &mut renderer);
    let picture = renderer.capture_with(scene, &Frame::new(camera, SIZE), |pass| {
        quads.draw_in(pass, &Quad::wall([50.0, 50.0, 90.0], [100.0, 100.0], [0.0, 0.0, 0.0, 1.0]));
        quads.draw_in(pass, &Quad::wall([50.0, 100.0, 80.0], [100.0, 100.0], [1.0; 4]));
    });
    Shot { picture: picture.unwrap(), camera }
}

/// The sum of the squared differences between each pixel's whiteness and the share of it that lies above the edge.
fn edge_error(shot: &Shot, degrees: f64) -> f64 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let [width, height] = SIZE.map(f64::from);
    let above_edge = |x: f64, y: f64| (height / 2.0 - y) * cos - (x - width / 2.0) * sin;
    let white_share = |x: f64, y: f64| {
        let offset = |step: u32| (f64::from(step) + 0.5) / f64::from(GRID);
        let is_white = |point: &u32| above_edge(x + offset(point % GRID), y + offset(point / GRID)) > 0.0;
        match above_edge(x + 0.5, y + 0.5) {
            1.0.. => 1.0,
            ..-1.0 => 0.0,
            _ => (0..GRID * GRID).filter(is_white).count() as f64 / f64::from(GRID * GRID),
        }
    };
    shot.pixels().map(|([x, y], colour)| (colour.x / 255.0 - white_share(x.into(), y.into())).powi(2)).sum()
}

/// How far the edge strays from its straight line: the sum, over all columns, of the squared error in its height. Unlike
/// `edge_error`, this does not count the softness of a stretched picture.
fn stair_error(shot: &Shot, degrees: f64) -> f64 {
    let [width, height] = SIZE.map(f64::from);
    let column_error = |x: u32| {
        let white: f64 = (0..SIZE[1]).map(|y| shot.pixel([x, y]).x / 255.0).sum();
        white - (height / 2.0 - (f64::from(x) + 0.5 - width / 2.0) * degrees.to_radians().tan())
    };
    (0..SIZE[0]).map(|x| column_error(x).powi(2)).sum()
}

#[test]
fn each_kind_brings_an_edge_closer_to_its_true_cover_on_every_version() {
    for (api, dialect) in
        [(Api::Gl33, Dialect::Glsl330), (Api::Es30, Dialect::Es300), (Api::Gl31, Dialect::Glsl140)]
    {
        let studio = Studio::on(api, [100.0, 1.0], |_, _| 0.0);
        let scene = studio.scene(GREEN, "");
        for degrees in [8.0, -35.0, 70.0] {
            let [off, fxaa, msaa] = [Antialias::Off, Antialias::Fxaa, Antialias::Msaa].map(|kind| {
                let settings = Settings::default().quality(Quality::Low).dialect(dialect).antialias(kind);
                edge_error(&tilted_edge(&studio, &scene, settings, degrees), degrees)
            });
            // Unsmoothed, a pixel is off by up to a half, which gives a twelfth for each pixel of the edge's length.
            assert!(off < f64::from(SIZE[0]) / 10.0, "{api:?} at {degrees}: {off}");
            assert!(fxaa < off / 2.0 && msaa < off / 4.0, "{api:?} at {degrees}: {off}, {fxaa}, {msaa}");
        }
    }
}

#[test]
fn fxaa_also_smooths_a_picture_that_is_scaled_or_blurred() {
    let studio = Studio::flat(100.0);
    studio.material("blur.xml", "blurRange=400,50");
    let blur = r#"<DistanceBlur material="blur.xml" />"#;
    for (scale, nodes) in [(0.5, ""), (0.75, blur), (1.0, blur)] {
        let scene = studio.scene(GREEN, nodes);
        let [off, fxaa] = [Antialias::Off, Antialias::Fxaa].map(|kind| {
            let settings = Settings::default().render_scale(scale).antialias(kind);
            stair_error(&tilted_edge(&studio, &scene, settings, 12.0), 12.0)
        });
        assert!(fxaa < off / 2.0, "{scale} {nodes}: {fxaa} against {off}");
    }
}

#[test]
fn by_default_only_high_is_multisampled_and_it_need_not_be() {
    let studio = Studio::flat(100.0);
    let scene = studio.scene(GREEN, "");
    let is_smooth = |settings: Settings| {
        !tilted_edge(&studio, &scene, settings, 8.0)
            .find(|colour| (1.0..255.0).contains(&colour.x))
            .is_empty()
    };
    for quality in [Quality::Low, Quality::Medium, Quality::High, Quality::Exact] {
        let settings = Settings::default().quality(quality);
        assert_eq!(is_smooth(settings.clone()), quality == Quality::High, "{quality:?}");
        assert!(is_smooth(settings.clone().antialias(Antialias::Msaa)), "{quality:?}");
        assert!(!is_smooth(settings.antialias(Antialias::Off)), "{quality:?}");
    }
}

#[test]
fn fxaa_leaves_a_soft_texture_alone_however_strong_its_contrast() {
    let studio = Studio::flat(100.0);
    studio.image("waves.png", |u, v| {
        let grey = 0.5 + 0.25 * (TAU * (8.0 * u + 4.0 * v)).sin();
        [grey, grey, grey, 1.0]
    });
    let scene = studio.scene(&format!("{UNLIT} grassData=-9,9,-1,1 grassTint=1,1,1 colorMap=waves.png"), "");
    let camera = camera([50.0, 70.0, 50.01], [50.0, 0.0, 50.0]);
    let [off, fxaa] = [Antialias::Off, Antialias::Fxaa]
        .map(|kind| studio.shoot_with(&scene, camera, Settings::default().antialias(kind), 0.0));
    assert!(!off.find(|colour| (colour.x - off.pixel([0, 0]).x).abs() > 40.0).is_empty());
    assert!(fxaa.picture == off.picture, "{}", fxaa.difference(&off));
}

#[test]
fn the_kind_can_change_between_frames_and_differ_between_views() {
    let studio = Studio::new([100.0, 30.0], |u, v| cone(u, v, 0.4));
    let scene = studio.scene(GREEN, "<Sky /><Forest /><GroundCover />");
    let camera = camera([50.0, 12.0, 130.0], [50.0, 12.0, 50.0]);
    let settings = |kind| Settings::default().quality(Quality::Low).antialias(kind);
    let mut renderer = studio.renderer(Settings::default());
    let kinds = [Antialias::Off, Antialias::Msaa, Antialias::Fxaa, Antialias::Off, Antialias::Fxaa];
    for (view, kind) in [0, 0, 0, 1, 0].into_iter().zip(kinds) {
        renderer.set_settings(settings(kind));
        let picture = renderer.capture(&scene, &Frame::new(camera, SIZE).view(view)).unwrap();
        let alone = studio.shoot_with(&scene, camera, settings(kind), 0.0);
        assert!(Shot { picture, camera }.difference(&alone) < 0.01, "{kind:?} in view {view}");
    }
}

#[test]
fn fxaa_in_a_corner_leaves_the_rest_of_the_target_alone() {
    let studio = Studio::new([100.0, 30.0], |u, v| cone(u, v, 0.4));
    let scene = studio.scene(GREEN, "");
    let camera = camera([50.0, 12.0, 130.0], [50.0, 12.0, 50.0]);
    let target = Offscreen::new(studio.context.gl(), SIZE).unwrap();
    let mut renderer = studio.renderer(Settings::default().antialias(Antialias::Fxaa));
    renderer.draw(&scene, &Frame::new(camera, SIZE).view(0).target(Some(target.framebuffer()))).unwrap();
    let before = Shot { picture: target.read(), camera };
    // The second frame is the one that also draws with every other shader.
    let inset = Frame::new(camera, [80, 50]).view(1).corner([0, 0]).target(Some(target.framebuffer()));
    for _ in 0..3 {
        renderer.draw(&scene, &inset).unwrap();
        let after = Shot { picture: target.read(), camera };
        let changed: Vec<_> = after.pixels().filter(|&(at, colour)| colour != before.pixel(at)).collect();
        assert!(!changed.is_empty() && changed.iter().all(|&([x, y], _)| x < 80 && y >= SIZE[1] - 50));
    }
}
