//! The shadows of the sky's clouds on the ground.

use corrie::nalgebra::{Point3, Vector3};
use corrie::platform::Api;
use corrie::{Frame, Offscreen, Part, Quality, Scene, Settings};

use crate::studio::*;

/// Grey ground under a warm sun and a blue sky. The sun stands in the north, and rises one in two.
const GROUND: &str = "grassData=-99,999,-1,2 grassTint=0.4,0.4,0.4 sunDir=0,-1,2 sunColor=1.4,1.1,0.8 \
                      ambientColor=0.7,0.9,1.2 shadowStrength=1";
const SKY: &str = r#"<Sky material="sky.xml" />"#;

/// The colour of `GROUND` where it is level, and gets this share of the sun.
fn level_ground(scene: &Scene, sunlight: f32) -> Colour {
    (scene.light().on(Vector3::y(), sunlight) * 0.4 * 255.0).cast()
}

/// Gives a studio a sky that holds back three quarters of the sun everywhere.
fn overcast(studio: &Studio) {
    studio.image("white.png", |_, _| [1.0; 4]);
    studio.material("sky.xml", "haze=0 cloudMap=white.png cloudShadow=0.75");
}

#[test]
fn a_cloud_takes_its_share_of_the_sun_and_nothing_from_a_hills_shadow() {
    for (api, flag) in [(Api::Gl33, "_F03_LinearLight"), (Api::Es30, "_F03_LinearLight"), (Api::Gl31, "")] {
        // The shadow of a ridge 40 high at z = 100 ends at z = 180.
        let studio = Studio::on(api, [200.0, 40.0], |_, v| (1.0 - (v - 0.5).abs() * 8.0).max(0.0));
        overcast(&studio);
        let scene = studio.scene(&format!("{GROUND} {flag}"), SKY);
        let camera = camera([100.0, 70.0, 260.0], [100.0, 10.0, 160.0]);
        for (quality, sunlight) in [(Quality::Medium, 0.25), (Quality::Exact, 0.25), (Quality::Low, 1.0)] {
            let shot = studio.shoot(&scene, camera, quality);
            assert_near(shot.at([100.0, 0.0, 194.0]), level_ground(&scene, sunlight), 2.0);
            assert_near(shot.at([100.0, 0.0, 160.0]), level_ground(&scene, 0.0), 2.0);
            assert!(shot.picture.rgba().chunks(4).all(|pixel| pixel[3] == 255));
        }
    }
}

#[test]
fn the_shade_holds_in_every_frame_of_a_flight_and_of_a_change() {
    let studio = Studio::flat(2000.0);
    overcast(&studio);
    let mut scene = studio.scene(&format!("{GROUND} _F03_LinearLight"), SKY);
    let mut renderer = studio.renderer(Settings::default());
    let target = Offscreen::new(studio.context.gl(), SIZE).unwrap();
    for step in 0..24 {
        if step == 16 {
            scene.set_uniform(Part::Terrain(0), "sunDir", [0.0, -1.0, 0.5, 0.0]).unwrap();
        }
        // The eye slows down, so that tiles are first shaded directly, and then get pages that fade in.
        let z = 1000.0 + 200.0 * 0.6f64.powi(step);
        let camera = camera([1000.0, 3.0, z], [1000.0, 0.0, z - 4.0]);
        renderer.draw(&scene, &Frame::new(camera, SIZE).target(Some(target.framebuffer()))).unwrap();
        let shot = Shot { picture: target.read(), camera };
        for (_, colour) in shot.pixels().step_by(37) {
            assert_near(colour, level_ground(&scene, 0.25), 3.0);
        }
    }
}

#[test]
fn shadows_drift_with_the_clouds_whether_those_are_painted_or_not() {
    let studio = Studio::flat(400.0);
    studio.image("stripe.png", |u, _| [f64::from(u < 0.5); 4]);
    for map in ["cloudMap", "skyMap"] {
        // The map repeats every 28 / 0.28 = 100 units, so a drift of 1 is 0.1 units a second.
        studio.material(
            "sky.xml",
            &format!("haze=0 {map}=stripe.png cloudShadow=1 cloudHeight=28 cloudDrift=1,0"),
        );
        let scene = studio.scene(GROUND, SKY);
        // From the first eye, chunks look the clouds up at their pixels, and from the second at their vertices.
        for (height, xs) in [(200.0, [125.0, 175.0, 225.0, 275.0]), (2.0, [224.0, 224.5, 225.0, 225.5])] {
            let middle = (xs[0] + xs[3]) / 2.0;
            let camera = camera([middle, height, 200.0 + height / 2.0], [middle, 0.0, 200.0]);
            for (time, travel) in [(0.0, 0.0), (100.0, 10.0), (400.0, 40.0)] {
                let shot = studio.shoot_with(&scene, camera, Settings::default(), time);
                for x in xs {
                    let is_shaded = (x - travel) % 100.0 < 50.0;
                    assert_near(shot.at([x, 0.0, 200.0]), level_ground(&scene, f32::from(!is_shaded)), 2.0);
                }
            }
        }
    }
}

#[test]
fn the_cloud_before_the_sun_is_the_one_that_shades_the_eye() {
    let studio = Studio::flat(400.0);
    studio.image("squares.png", |u, v| [f64::from((u < 0.5) == (v < 0.5)); 4]);
    studio.material(
        "sky.xml",
        "haze=0 cloudMap=squares.png cloudShadow=1 cloudHeight=28 cloudColor=0,0,0 cloudShade=0,0,0",
    );
    let scene = studio.scene(GROUND, SKY);
    let to_sun = scene.light().to_sun();
    let mut renderer = studio.renderer(Settings::default());
    let mut shoot = |eye: Point3<f64>, target: Point3<f64>| {
        let camera = camera(eye.into(), target.into());
        Shot { picture: renderer.capture(&scene, &Frame::new(camera, SIZE).time(130.0)).unwrap(), camera }
            .at(target)
    };
    let mut seen = [0; 2];
    for step in 0..16 {
        let foot = Point3::new(150.0 + 7.0 * f64::from(step), 0.0, 300.0 - 11.0 * f64::from(step));
        let eye = foot + to_sun * (5.0 + 20.0 * f64::from(step));
        // A place at the edge of a shadow tells nothing.
        let around = [[-1.5, -1.5], [1.5, 1.5], [-1.5, 1.5]]
            .map(|[x, z]| shoot(foot + Vector3::new(0.0, 30.0, 5.0), foot + Vector3::new(x, 0.0, z)));
        let all_have = |sunlight: &usize| {
            around.iter().all(|colour| (colour - level_ground(&scene, *sunlight as f32)).amax() < 2.0)
        };
        let Some(sunlight) = (0..2).find(all_have) else { continue };
        let sun = shoot(eye, eye + to_sun * 100.0);
        assert_eq!(sun.min() > 200.0, sunlight == 1, "{step}: {sun:?}");
        seen[sunlight] += 1;
    }
    assert!(seen.iter().all(|&count| count >= 4), "{seen:?}");
}

#[test]
fn a_panorama_casts_no_shadows_and_says_so() {
    let studio = Studio::flat(400.0);
    studio.image("white.png", |_, _| [1.0; 4]);
    studio.material("sky.xml", "haze=0 panoramaMap=white.png cloudShadow=1");
    let scene = studio.scene(GROUND, SKY);
    assert!(scene.diagnostics().iter().any(|said| said.to_string().contains("`cloudShadow` has no effect")));
    let shot = studio.shoot(&scene, camera([200.0, 50.0, 250.0], [200.0, 0.0, 200.0]), Quality::Medium);
    assert_near(shot.at([200.0, 0.0, 200.0]), level_ground(&scene, 1.0), 2.0);
}
