//! Mist, and haze that is thick enough to hide the sky.

use corrie::nalgebra::{Point3, Vector3};
use corrie::platform::Api;
use corrie::{Frame, Part, Quality, Scene, Settings};

use crate::quads::{Quad, Quads};
use crate::studio::*;

const SKY: &str = r#"<Sky material="sky.xml" />"#;
const BLACK: &str = "grassData=-1e5,1e5,-1,2 grassTint=0,0,0";
/// A blue sky whose horizon, haze and mist are white.
const PLAIN_SKY: &str =
    "cloudCover=0 sunSize=0 glowColor=0,0,0 horizonColor=1,1,1 hazeColor=1,1,1 zenithColor=0,0,1";

fn misty(studio: &Studio, sky: &str, nodes: &str) -> Scene {
    studio.material("sky.xml", &format!("{PLAIN_SKY} haze=0 {sky}"));
    studio.scene(BLACK, &format!("{SKY}{nodes}"))
}

/// The level of white mist over black, where a ray has crossed this many times the distance to which one sees.
fn veil(visibilities: f64) -> f64 {
    255.0 * (1.0 - (-3.0 * visibilities).exp())
}

#[test]
fn from_within_mist_follows_beers_law_on_large_triangles_and_hides_any_sky() {
    for api in [Api::Gl33, Api::Es30] {
        let studio = Studio::on(api, [1000.0, 1.0], |_, _| 0.0);
        studio.image("blue.png", |_, _| [0.0, 0.0, 1.0, 1.0]);
        let view = camera([500.0, 10.0, 900.0], [500.0, 10.0, 0.0]);
        for sky in ["", "panoramaMap=blue.png"] {
            let scene = misty(&studio, &format!("mist=400,150 {sky}"), "");
            for quality in CACHED_AND_EXACT {
                let shot = studio.shoot(&scene, view, quality);
                for ahead in [30.0, 60.0, 150.0] {
                    let wanted = veil(f64::hypot(ahead, 10.0) / 150.0);
                    assert_near(shot.at([500.0, 0.0, 900.0 - ahead]), [wanted; 3], 4.0);
                }
                assert_near(shot.pixel([160, 0]), [255.0; 3], 1.0);
            }
        }
    }
}

#[test]
fn a_peak_stays_clear_over_a_filled_valley_in_any_projection() {
    let studio = Studio::new([1000.0, 300.0], |u, v| cone(u, v, 0.3));
    let scene = misty(&studio, "mist=100,40", "");
    let shoulder = [500.0, 115.0, 685.0];
    let foot = [500.0, 20.0, 780.0];
    let shot = studio.shoot(&scene, camera([500.0, 500.0, 1100.0], [500.0, 60.0, 720.0]), Quality::Medium);
    assert_near(shot.at(shoulder), [0.0; 3], 1.0);
    assert!(shot.at(foot).min() > 225.0);

    // The second eye is under the mist's top, but its rays to the shoulder are not.
    for eye_height in [500.0, 90.0] {
        let view = camera([500.0, eye_height, 1100.0], [500.0, 90.0, 500.0]).with_orthographic(600.0);
        let shot = studio.shoot(&scene, view, Quality::Medium);
        let at = |point: [f64; 3]| {
            let rise = (Point3::from(point) - view.eye()).dot(&Vector3::x().cross(&view.forward()));
            shot.pixel([SIZE[0] / 2, (f64::from(SIZE[1]) * (0.5 - rise / 600.0)) as u32])
        };
        assert_near(at(shoulder), [0.0; 3], 1.0);
        assert!(at(foot).min() > 225.0);
    }
}

#[test]
fn a_hosts_object_is_misted_as_the_scene_says_and_mist_can_come_and_go() {
    let studio = Studio::flat(1000.0);
    let mut scene = misty(&studio, "mistTint=1,0.8,0.6", "");
    let mut renderer = studio.renderer(Settings::default());
    let quads = Quads::new(studio.context.gl(), &mut renderer);
    let camera = camera([500.0, 200.0, 800.0], [500.0, 0.0, 500.0]);
    let quad = Quad {
        centre: Point3::new(450.0, 20.0, 520.0),
        halves: [Vector3::x() * 9.0, Vector3::z() * 9.0],
        colour: [0.0, 0.0, 0.0, 1.0],
        normal: Some(Vector3::y()),
    };
    for visibility in [0.0, 300.0, 0.0] {
        scene.set_uniform(Part::Sky, "mist", [80.0, visibility, 0.0, 0.0]).unwrap();
        let frame = Frame::new(camera, SIZE).planes(1.0, 2000.0);
        let picture = renderer.capture_with(&scene, &frame, |pass| quads.draw_in(pass, &quad)).unwrap();
        let shot = Shot { picture, camera };
        for point in [quad.centre, Point3::new(600.0, 0.0, 450.0)] {
            let haze = scene.haze_between(camera.eye(), point);
            assert_eq!(haze.clarity < 0.6, visibility > 0.0, "{haze:?}");
            assert_near(shot.at(point), haze.color.cast() * 255.0, 3.0);
        }
    }
}

#[test]
fn a_mirror_image_crosses_the_mist_twice_and_none_lies_under_water() {
    let studio = Studio::flat(1000.0);
    studio.material("water.xml", "reflectivity=1 waveHeight=0 glint=0");
    let water = r#"<Water ty="50" material="water.xml" />"#;
    let clear = misty(&studio, "", water);
    let scene = misty(&studio, "mist=70,300 mistSoftness=0", water);

    let view = camera([500.0, 450.0, 600.0], [500.0, 50.0, 500.0]);
    let path = 2.0 * 20.0 * f64::hypot(400.0, 100.0) / 400.0;
    let red = studio.shoot(&scene, view, Quality::Medium).at([500.0, 50.0, 500.0]).x;
    assert!((red - veil(path / 300.0)).abs() < 8.0, "{red}");

    let diver = camera([500.0, 5.0, 600.0], [500.0, 0.0, 598.0]);
    let [with, without] = [&scene, &clear].map(|scene| studio.shoot(scene, diver, Quality::Medium));
    assert!(with.difference(&without) < 0.01);
}

#[test]
fn thick_haze_hides_the_sky_as_it_does_a_peak_and_thin_haze_does_not() {
    let studio = Studio::new([1000.0, 300.0], |u, v| cone(u, v, 0.1));
    let view = camera([500.0, 2.0, 990.0], [500.0, 250.0, 500.0]);
    let shoot = |haze: f64| {
        studio.material("sky.xml", &format!("{PLAIN_SKY} haze={haze} hazeHeight=0.08"));
        studio.shoot(&studio.scene(BLACK, SKY), view, Quality::Medium)
    };
    let beside_peak = [560.0, 280.0, 500.0];
    let clear = shoot(0.0).at(beside_peak);
    assert_near(shoot(0.9).at(beside_peak), clear, 0.5);

    let thick = shoot(20.0);
    let share_of_peak_hidden = thick.at([500.0, 280.0, 507.0]).x / 255.0;
    let share_of_sky_hidden = (thick.at(beside_peak).x - clear.x) / (255.0 - clear.x);
    assert!(share_of_peak_hidden > 0.5, "{share_of_peak_hidden}");
    assert!((share_of_sky_hidden - share_of_peak_hidden).abs() < 0.06, "{share_of_sky_hidden}");
}

#[test]
fn a_mist_that_cannot_show_gets_a_warning() {
    let studio = Studio::flat(100.0);
    for (sky, words) in [
        ("mist=20,100", "not above the lowest ground or water, at 30.0"),
        ("mist=40", "no effect while `b`"),
        ("mistTint=1,0,0", "no effect without `mist`"),
    ] {
        let scene = misty(&studio, sky, r#"<Water ty="30" />"#);
        assert!(scene.diagnostics().iter().any(|found| found.to_string().contains(words)), "{sky}");
    }
}
