//! A host's own matrices, and several cameras on one renderer.

use corrie::nalgebra::{Matrix4, Point3, Vector3};
use corrie::platform::{Api, Headless};
use corrie::{Camera, Frame, Offscreen, Quality, Renderer, Scene, Settings};

use crate::studio::*;

/// The figure that docs/embedding.md states.
const TURNS_TO_SETTLE: usize = 100;
const BANDS: &str = "lowData=-99,15,-1,2 lowTint=0,0,1 highData=15,99,-1,2 highTint=1,0,0";

fn frustum([left, right, bottom, top]: [f64; 4], near: f64, far: f64) -> Matrix4<f64> {
    let mut matrix = Matrix4::new_perspective(1.0, 1.0, near, far);
    (matrix.m11, matrix.m22) = (2.0 * near / (right - left), 2.0 * near / (top - bottom));
    (matrix.m13, matrix.m23) = ((right + left) / (right - left), (top + bottom) / (top - bottom));
    matrix
}

#[test]
fn each_pixel_shows_the_ground_that_the_matrices_put_there() {
    let studio = Studio::new([200.0, 40.0], |u, v| cone(u + 0.1, v, 0.3));
    let scene = studio.scene(&format!("{UNLIT} {BANDS}"), "");
    let (eye, target, flip) = (Point3::new(150.0, 110.0, 260.0), Point3::new(100.0, 0.0, 100.0), |axis| {
        Matrix4::new_nonuniform_scaling(&(Vector3::repeat(1.0) - Vector3::ith(axis, 2.0)))
    });
    let view = Matrix4::look_at_rh(&eye, &target, &Vector3::y());
    let (off_centre, parallel) = (
        frustum([-0.7, 0.3, -0.2, 0.4], 1.0, 900.0),
        Matrix4::new_orthographic(-120.0, 60.0, -40.0, 70.0, 0.0, 900.0),
    );
    let cases = [
        (view, off_centre),
        (view, parallel),
        (flip(0) * view, off_centre),
        (view, flip(1) * off_centre),
        (flip(2) * view, off_centre * flip(2)),
        (flip(2) * view, parallel * flip(2)),
    ];
    for (number, (view, projection)) in cases.into_iter().enumerate() {
        let camera = Camera::from_matrices(&view, &projection).unwrap();
        for quality in CACHED_AND_EXACT {
            let (shot, mut counts) = (studio.shoot(&scene, camera, quality), [0; 3]);
            for (pixel @ [x, y], colour) in shot.pixels().step_by(37) {
                let (origin, direction) = camera.ray([x, y].map(|at| f64::from(at) + 0.5), SIZE).unwrap();
                let Some(hit) = scene.cast_ray(origin, direction) else { continue };
                let place = (projection * view).transform_point(&hit);
                let wanted = [(place.x + 1.0) * 160.0 - 0.5, (1.0 - place.y) * 100.0 - 0.5];
                assert!(
                    (wanted[0] - f64::from(x)).abs() + (wanted[1] - f64::from(y)).abs() < 1e-6,
                    "{number}"
                );
                let channel = if hit.y > 15.0 { 0 } else { 2 };
                counts[if is_mostly(channel, colour) { channel } else { 1 }] += 1;
                assert!(colour.y < 5.0, "{number} {pixel:?}");
            }
            assert!(counts[0] > 30 && counts[2] > 300 && counts[1] < 25, "{number} {quality:?}: {counts:?}");
        }
    }
}

#[test]
fn horde3ds_orthographic_camera_shows_a_plan_to_scale() {
    let studio = Studio::new([200.0, 40.0], |u, v| cone(u, v, 0.4));
    let planes = r#"topPlane="100" bottomPlane="-100" leftPlane="-180" rightPlane="140""#;
    let camera = format!(r#"<Camera orthographic="true" {planes} tx="100" ty="50" tz="100" rx="-90" />"#);
    let scene = studio.scene(&format!("{UNLIT} {BANDS}"), &camera);
    assert_eq!(scene.diagnostics(), []);
    // One pixel a unit. The cone is 15 high at a radius of 50, and the view's centre lies 20 west of it.
    let red = studio.shoot(&scene, scene.camera(), Quality::Medium).find(|colour| is_mostly(0, colour));
    let centre = red.iter().map(|&[x, y]| Vector3::new(x, y, 0).cast::<f64>()).sum::<Vector3<f64>>()
        / red.len() as f64;
    assert!(((red.len() as f64 / std::f64::consts::PI).sqrt() - 50.0).abs() < 1.0, "{}", red.len());
    assert!((centre - Vector3::new(179.5, 99.5, 0.0)).norm() < 0.5, "{centre}");
}

#[test]
fn cameras_that_take_turns_settle_as_each_does_alone() {
    let (context, scene) = (Headless::new(Api::Auto).unwrap(), Scene::demo().unwrap());
    let (settings, whole) =
        (Settings::default().quality(Quality::Low), Offscreen::new(context.gl(), [320, 100]).unwrap());
    let views = [
        (scene.camera(), [0, 0], [120, 100]),
        (camera([1200.0, 230.0, 2300.0], [1600.0, 189.0, 2050.0]), [120, 0], [120, 100]),
        (camera([900.0, 2000.0, 3000.0], [900.0, 0.0, 3000.0]).with_orthographic(800.0), [240, 20], [80, 80]),
    ];
    let mut renderer = Renderer::new(context.gl(), settings.clone()).unwrap();
    let mut turn = || {
        views.map(|(camera, corner, size)| {
            renderer
                .draw(&scene, &Frame::new(camera, size).target(Some(whole.framebuffer())).corner(corner))
                .unwrap()
        })
    };
    assert!((0..TURNS_TO_SETTLE).any(|_| turn().iter().all(|stats| stats.settled())));
    assert_eq!(turn().map(|stats| (stats.settled(), stats.upload_bytes())), [(true, 0); 3]);
    let drawn = whole.read();
    for (camera, [left, _], size @ [width, _]) in views {
        let alone = Renderer::new(context.gl(), settings.clone())
            .unwrap()
            .capture(&scene, &Frame::new(camera, size))
            .unwrap();
        let rows = drawn.rgba().chunks(320 * 4).zip(alone.rgba().chunks(width as usize * 4));
        let pairs = rows.flat_map(|(all, own)| all[left as usize * 4..].iter().zip(own));
        let difference =
            pairs.map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / alone.rgba().len() as f64;
        assert!(difference < 0.1, "{camera:?}: {difference}");
    }
}
