//! The sky, the haze and the distance blur.

use corrie::nalgebra::Vector3;
use corrie::{Frame, Quality, Settings};

use crate::studio::*;

const SKY: &str = r#"<Sky material="sky.xml" />"#;
const BLACK: &str = "grassData=-1e5,1e5,-1,2 grassTint=0,0,0";

#[test]
fn the_sun_stands_where_the_light_comes_from_above_a_gradient() {
    let studio = Studio::flat(1000.0);
    studio.material(
        "sky.xml",
        "cloudCover=0 zenithColor=0,0,0.5 horizonColor=0,0.5,0 glowColor=0,0,0 sunSize=2",
    );
    let scene = studio.scene(&format!("{BLACK} sunDir=0.2,-0.4,1"), SKY);
    let shot = studio.shoot(&scene, camera([500.0, 2.0, 500.0], [500.0, 32.0, 400.0]), Quality::Medium);
    let disc = shot.find(|colour| colour.x > 250.0);
    let centre: Vector3<f64> = disc.iter().map(|&at| shot.ray(at)).sum();
    assert!(centre.angle(&Vector3::new(-0.2, 0.4, -1.0)) < 0.004);
    // A radius of 2 degrees is 8.4 pixels.
    assert!((190..290).contains(&disc.len()), "{}", disc.len());
    let [low, high] = [0.01, 0.6].map(|rise| shot.at(shot.camera.eye() + Vector3::new(0.5, rise, -1.0)));
    assert!(low.y > 115.0 && low.z < 20.0 && high.z > 105.0 && high.y < 25.0, "{low:?} {high:?}");
}

#[test]
fn haze_follows_beers_law_and_the_land_ends_in_no_edge() {
    let studio = Studio::flat(1000.0);
    studio.material("sky.xml", "cloudCover=0 sunSize=0 haze=1 hazeHeight=100 hazeColor=1,1,1 horizonColor=1,1,1 zenithColor=1,1,1 glowColor=0,0,0");
    let scene = studio.scene(BLACK, SKY);
    for quality in CACHED_AND_EXACT {
        let shot = studio.shoot(&scene, camera([500.0, 400.0, 950.0], [500.0, 0.0, 200.0]), quality);
        for z in [500.0, 250.0, 50.0] {
            assert_near(
                shot.at([500.0, 0.0, z]),
                [255.0 * (1.0 - (-f64::hypot(950.0 - z, 400.0) / 1000.0).exp()); 3],
                4.0,
            );
        }
        let column: Vec<_> = (0..SIZE[1]).map(|y| shot.pixel([160, y]).x).collect();
        assert!(
            column[0] == 255.0 && column.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 8.0),
            "{column:?}"
        );
    }
}

#[test]
fn clouds_cover_what_is_asked_and_drift_and_a_painted_sky_replaces_them() {
    let studio = Studio::flat(1000.0);
    studio.image("painted.png", |_, _| [0.0, 1.0, 0.0, 1.0]);
    let shoot = |sky: &str, time| {
        studio.material(
            "sky.xml",
            &format!("zenithColor=0,0,0 horizonColor=0,0,0 glowColor=0,0,0 sunSize=0 cloudSize=0.3 {sky}"),
        );
        studio.shoot_with(
            &studio.scene(BLACK, SKY),
            camera([500.0, 2.0, 500.0], [500.0, 150.0, 400.0]),
            Settings::default(),
            time,
        )
    };
    let share = |cover: f64| {
        shoot(&format!("cloudCover={cover}"), 0.0).find(|colour| colour.x > 60.0).len() as f64 / 64_000.0
    };
    assert!(share(0.0) == 0.0 && (0.15..0.75).contains(&share(0.45)) && share(1.0) > 0.95);
    // At a thousandth of the map a second, the clouds are back after 1000 seconds.
    let [start, later, round] = [0.0, 100.0, 1000.0].map(|time| shoot("cloudDrift=1,0", time));
    assert!(start.difference(&later) > 10.0 && start.difference(&round) < 0.1);
    assert_near(shoot("skyMap=painted.png", 0.0).pixel([160, 100]), [0.0, 255.0, 0.0], 1.0);
}

#[test]
fn the_blur_softens_far_ground_and_neither_touches_nor_spreads_what_is_near() {
    // A red spire close by, in front of a chequered plain.
    let studio = Studio::new([1000.0, 120.0], |u, v| cone(u, v - 0.4, 0.03));
    studio.image("checks.png", |u, v| [0.0, f64::from((u < 0.5) == (v < 0.5)), 0.2, 1.0]);
    let settings = format!(
        "{UNLIT} grassMap=checks.png grassSize=30 grassData=-9,0.5,-1,2 rockData=0.5,999,-1,2 rockTint=1,0,0"
    );
    let view = camera([500.0, 150.0, 990.0], [500.0, 0.0, 750.0]);
    let plain = studio.scene(&settings, "");
    let blurred = |passes: u32, quality| {
        studio.material("blur.xml", &format!("blurRange=200,50 blurStrength=1 blurPasses={passes}"));
        studio.shoot(&studio.scene(&settings, r#"<DistanceBlur material="blur.xml" />"#), view, quality)
    };
    let (sharp, once, twice) = (
        studio.shoot(&plain, view, Quality::Medium),
        blurred(1, Quality::Medium),
        blurred(2, Quality::Medium),
    );
    let depth =
        |at| plain.cast_ray(view.eye(), sharp.ray(at)).map(|point| (point - view.eye()).dot(&view.forward()));
    let (mut near, mut contrast) = (0, [0.0; 3]);
    for (at, colour) in sharp.pixels() {
        if colour.x > 250.0 && depth(at).is_some_and(|depth| depth < 195.0) {
            assert_eq!(twice.pixel(at), colour);
            near += 1;
        } else if colour.x == 0.0 && depth(at).is_some_and(|depth| (260.0..500.0).contains(&depth)) {
            assert!(twice.pixel(at).x < 3.0, "red has bled to {at:?}");
            contrast
                .iter_mut()
                .zip([&sharp, &once, &twice])
                .for_each(|(sum, shot)| *sum += (shot.pixel(at).y - 127.5).abs());
        }
    }
    assert!(
        near > 500 && contrast[1] < contrast[0] * 0.85 && contrast[2] < contrast[1] * 0.7,
        "{near} {contrast:?}"
    );
    assert!(blurred(1, Quality::High).difference(&once) < sharp.difference(&once) / 2.0);
}

#[test]
fn a_low_sun_reddens_only_a_sky_that_asks_and_a_sunken_one_brings_night_to_any() {
    let studio = Studio::flat(1000.0);
    let shoot = |cycle: u8, degrees: f64| {
        studio.material("sky.xml", &format!("cloudCover=0 sunSize=0 dayCycle={cycle}"));
        let sun = format!("_F03_LinearLight sunDir=0,{},-1", -degrees.to_radians().tan());
        let scene = studio.scene(&format!("{sun} grassData=-1e5,1e5,-1,2"), SKY);
        studio.shoot(&scene, camera([500.0, 2.0, 500.0], [500.0, 22.0, 400.0]), Quality::Medium)
    };
    let [sky, ground] = [[160, 20], [160, 195]];
    let noon = shoot(0, 60.0);
    assert_eq!(shoot(1, 60.0).picture, noon.picture);
    // The glow lies behind the camera, so nothing else changes this part of the sky.
    assert_near(shoot(0, 2.0).pixel(sky), noon.pixel(sky), 1.0);
    let warmth = |colour: Colour| colour.x / colour.z;
    for at in [sky, ground] {
        assert!(warmth(shoot(1, 2.0).pixel(at)) > warmth(noon.pixel(at)) * 1.1);
    }
    for cycle in [0, 1] {
        let night = shoot(cycle, -30.0);
        assert!(
            [sky, ground]
                .iter()
                .all(|&at| (10.0..noon.pixel(at).sum() / 3.0).contains(&night.pixel(at).sum()))
        );
        let stars = night.find(|colour| colour.min() > 70.0).into_iter().filter(|&[_, y]| y < 120).count();
        assert!((10..400).contains(&stars), "{stars}");
    }
}

#[test]
fn sky_is_drawn_wherever_the_land_leaves_room_for_it() {
    let studio = Studio::new([1000.0, 300.0], |u, v| {
        cone(u + 0.1, v + 0.1, 0.25).max(cone(u - 0.2, v + 0.25, 0.2)).max(0.3 * (1.0 - v))
    });
    // The picture is cleared to the horizon's green. Towards the sun, the glow adds red to all sky.
    studio.material("sky.xml", "cloudCover=0 haze=0 horizonColor=0,1,0 zenithColor=0,1,0 glowColor=1,0,0");
    let is_clear_colour = |colour: Colour| colour.x < 3.0 && colour.y > 200.0;
    let upright = camera([500.0, 40.0, 900.0], [500.0, 130.0, 400.0]);
    let tilted = camera([500.0, 130.0, 900.0], [500.0, 130.0, 400.0]);
    let frame = |camera| Frame::new(camera, SIZE);
    let views = [
        ("", frame(upright)),
        ("", frame(upright.with_up(Vector3::new(1.0, 0.6, 0.0)))),
        ("", frame(upright.with_up(-Vector3::y()))),
        ("", frame(camera([500.0, 40.0, 900.0], [400.0, 300.0, 400.0]).with_fov(8.0))),
        ("", frame(upright).planes(1.0, 450.0)),
        ("", frame(upright).planes(500.0, 1e5)),
        ("", frame(camera([500.0, -20.0, 3500.0], [500.0, 130.0, 400.0]))),
        (r#"sx="-1" tx="1000""#, frame(upright)),
        (r#"rz="10""#, frame(tilted)),
    ];
    for (at, (transform, frame)) in views.into_iter().enumerate() {
        let scene = studio.placed_scene(transform, &format!("{BLACK} sunDir=0,-0.5,1"), SKY);
        let picture = studio.renderer(Settings::default()).capture(&scene, &frame).unwrap();
        let shot = Shot { picture, camera: upright };
        assert_eq!(shot.find(is_clear_colour).len(), 0, "view {at}");
        assert!(shot.find(|colour| colour.y > 200.0).len() > 200, "view {at} shows no sky");
    }
}
