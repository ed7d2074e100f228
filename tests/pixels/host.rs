//! A host's own objects in the picture.

use corrie::nalgebra::{Matrix4, Point3, Vector3};
use corrie::platform::Api;
use corrie::{Antialias, Camera, Frame, HostPass, Offscreen, Quality, Region, Settings};

use crate::quads::{Quad, Quads};
use crate::studio::*;

const GREEN: &str = "grassData=-99,999,-1,2 grassTint=0,1,0";
const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];

/// A ridge 40 high along x, across the middle of 200 x 200.
fn ridge(api: Api) -> Studio {
    Studio::on(api, [200.0, 40.0], |_, v| (1.0 - (v - 0.5).abs() * 8.0).max(0.0))
}

#[test]
fn what_a_host_draws_afterwards_is_hidden_by_hills_at_every_setting() {
    let plain = Settings::default();
    let cases = [
        (plain.clone(), "", None),
        (plain.clone().quality(Quality::High), "", None),
        (plain.clone().render_scale(0.5), "", None),
        (plain.clone().render_scale(2.0).quality(Quality::Low), "", None),
        (plain.clone(), "<DistanceBlur />", None),
        (plain.clone().quality(Quality::High).render_scale(0.7), "<DistanceBlur />", None),
        (plain.clone().antialias(Antialias::Fxaa), "", None),
        (plain.clone().antialias(Antialias::Fxaa).render_scale(0.5), "", None),
        (plain.clone().antialias(Antialias::Fxaa), "<DistanceBlur />", None),
        (plain.clone().antialias(Antialias::Msaa).quality(Quality::Low), "", None),
        (plain, "", Some([0, 0])),
    ];
    // Level with the crest, so that it hides just what is lower than 40.
    let (eye, target) = (Point3::new(100.0, 40.0, 200.0), Point3::new(100.0, 40.0, 0.0));
    let view = Matrix4::look_at_rh(&eye, &target, &Vector3::y());
    let projection = Matrix4::new_perspective(1.6, 45f64.to_radians(), 1.0, 500.0);
    let frame = Frame::new(Camera::from_matrices(&view, &projection).unwrap(), SIZE);
    for api in [Api::Gl33, Api::Es30] {
        let studio = ridge(api);
        let offscreen = Offscreen::new(studio.context.gl(), SIZE).unwrap();
        for (settings, nodes, corner) in cases.clone() {
            let (scene, mut renderer) = (studio.scene(GREEN, nodes), studio.renderer(settings.clone()));
            let (quads, frame) =
                (Quads::new(studio.context.gl(), &mut renderer), frame.target(Some(offscreen.framebuffer())));
            renderer.draw(&scene, &corner.map_or(frame, |corner| frame.corner(corner))).unwrap();
            quads.draw_after(&(projection * view), &Quad::wall([80.0, 40.0, 60.0], [20.0, 60.0], RED));
            quads.draw_after(&(projection * view), &Quad::wall([120.0, 30.0, 130.0], [10.0, 10.0], RED));
            let shot = Shot { picture: offscreen.read(), camera: Camera::look_at(eye, target) };
            let is_red = [[80.0, 44.0, 60.0], [80.0, 36.0, 60.0], [120.0, 30.0, 130.0]]
                .map(|at| is_mostly(0, shot.at(at)));
            assert_eq!(is_red, [true, false, true], "{api:?} {settings:?} {nodes}");
        }
    }
}

#[test]
fn a_capture_has_the_hosts_objects_and_transparent_ones_lie_over_water_and_sky() {
    let studio = ridge(Api::Auto);
    let (scene, camera) = (
        studio.scene(GREEN, r#"<Sky /><Water ty="10" />"#),
        camera([100.0, 30.0, 195.0], [100.0, 30.0, 0.0]),
    );
    let mut renderer = studio.renderer(Settings::default());
    let (quads, frame) =
        (Quads::new(studio.context.gl(), &mut renderer), Frame::new(camera, SIZE).planes(1.0, 900.0));
    let without = Shot { picture: renderer.capture(&scene, &frame).unwrap(), camera };
    let (solid, pane) = (
        Quad::wall([90.0, 30.0, 170.0], [3.0, 3.0], RED),
        Quad::wall([100.0, 35.0, 150.0], [90.0, 40.0], [1.0, 1.0, 1.0, 0.5]),
    );
    let picture =
        renderer.capture_with(&scene, &frame.transparent_pass(true), |pass| match pass.is_transparent() {
            true if pass.clip_plane().is_none() => quads.draw_in(pass, &pane),
            true => {}
            false => quads.draw_in(pass, &solid),
        });
    let with = Shot { picture: picture.unwrap(), camera };
    assert_near(with.at(solid.centre), [255.0, 0.0, 0.0], 0.0);
    // Before the sky, the ridge and the water.
    for point in [[110.0, 46.0, 150.0], [110.0, 30.0, 150.0], [110.0, 16.0, 150.0]] {
        assert_near(with.at(point), without.at(point).add_scalar(255.0) / 2.0, 1.5);
    }
    let mut calls = Vec::new();
    let mut note = |pass: &HostPass| {
        calls.push((pass.is_transparent(), pass.clip_plane().map(|plane| [plane.y, plane.w])))
    };
    renderer.capture_with(&scene, &frame, &mut note).unwrap();
    // Above the water for the reflection, then below it.
    assert_eq!(calls, [(false, Some([1.0, -10.0])), (false, Some([-1.0, 10.0])), (false, None)]);
}

#[test]
fn the_snippet_and_the_values_light_an_object_as_the_ground_is_lit() {
    for api in [Api::Gl33, Api::Es30] {
        let studio = ridge(api);
        studio.image("grey.png", |_, _| [0.6, 0.6, 0.6, 1.0]);
        studio.material("sky.xml", "haze=3");
        // The sun rises one in two beyond the ridge, whose shadow is so 20 high at z = 140 and ends at 180.
        let settings = "grassData=-99,999,-1,2 grassMap=grey.png _F03_LinearLight sunDir=0,-1,2 shadowStrength=1 skyDirection=1";
        let mut scene = studio.scene(settings, r#"<Sky material="sky.xml" />"#);
        let (camera, mut renderer) =
            (camera([100.0, 70.0, 260.0], [100.0, 10.0, 160.0]), studio.renderer(Settings::default()));
        let (quads, frame) =
            (Quads::new(studio.context.gl(), &mut renderer), Frame::new(camera, SIZE).planes(1.0, 900.0));
        let (up, aslant) = (Vector3::y(), Vector3::new(0.0, 0.8, -0.6));
        let places = [
            ([80.0, 15.0, 140.0], aslant, 0.0),
            ([120.0, 25.0, 140.0], aslant, 1.0),
            ([100.0, 0.2, 170.0], up, 0.0),
            ([100.0, 0.2, 192.0], up, 1.0),
        ];
        let quad = |centre: [f64; 3], normal| Quad {
            centre: centre.into(),
            halves: [Vector3::x() * 3.0, Vector3::z() * 3.0],
            colour: [0.6, 0.6, 0.6, 1.0],
            normal: Some(normal),
        };
        for is_levelled in [false, true] {
            let bare = Shot { picture: renderer.capture(&scene, &frame).unwrap(), camera };
            let picture = renderer.capture_with(&scene, &frame, |pass| {
                places.iter().for_each(|&(centre, normal, _)| quads.draw_in(pass, &quad(centre, normal)));
            });
            let shot = Shot { picture: picture.unwrap(), camera };
            for (centre, normal, sunlight) in places {
                let (sunlight, haze) = (
                    if is_levelled { 1.0 } else { sunlight },
                    scene.haze_between(camera.eye(), centre.into()),
                );
                assert_eq!(scene.sunlight_at(centre.into()), sunlight, "{centre:?}");
                assert!((0.2..0.95).contains(&haze.clarity), "{haze:?}");
                let wanted = scene.light().on(normal, sunlight) * 0.6 * haze.clarity + haze.color;
                assert_near(shot.at(centre), wanted.cast() * 255.0, 2.0);
                if normal == up {
                    assert_near(shot.at(centre), bare.at(centre), 3.0);
                }
            }
            scene.edit_heights(Region::new([0.0, 60.0], [200.0, 140.0]), |_| 0.0).unwrap();
        }
    }
}
