//! Water and its two passes, with clip distances and with OpenGL ES's oblique near plane.

use corrie::nalgebra::Vector3;
use corrie::platform::Api;
use corrie::{DebugView, Frame, Offscreen, Part, Quality, Scene, Settings};

use crate::studio::*;

/// Red more than the margin below the level of 20, green more than the margin above, and blue between.
const BANDS: &str = "bedData=-99,19,-1,2 bedTint=1,0,0 shoreData=19,22,-1,2 shoreTint=0,0,1 landData=22,999,-1,2 landTint=0,1,0";

fn island(api: Api, water: &str) -> (Studio, Scene) {
    let studio = Studio::on(api, [400.0, 60.0], |u, v| cone(u, v, 0.15));
    studio.material("water.xml", water);
    let scene = studio.scene(&format!("{UNLIT} {BANDS}"), r#"<Water ty="20" material="water.xml" />"#);
    (studio, scene)
}

#[test]
fn each_pass_holds_only_its_own_side_of_the_surface() {
    for api in [Api::Gl33, Api::Es30] {
        let (studio, mut scene) = island(api, "deepColor=0,0,0");
        // The small passes get coarse pages, whose texels reach several units across the margins.
        for (quality, [low, high]) in [(Quality::Exact, [19.0, 22.0]), (Quality::Medium, [14.0, 30.0])] {
            for (layer, [from, to]) in
                [("bed", [-99.0, low]), ("shore", [low, high]), ("land", [high, 999.0])]
            {
                scene.set_uniform(Part::Terrain(0), &format!("{layer}Data"), [from, to, -1.0, 2.0]).unwrap();
            }
            let counts = |debug| {
                let settings = Settings::default().quality(quality).debug_view(debug);
                let shot = studio.shoot_with(
                    &scene,
                    camera([200.0, 45.0, 340.0], [200.0, 15.0, 200.0]),
                    settings,
                    0.0,
                );
                [0, 1].map(|channel| shot.find(|colour| is_mostly(channel, colour)).len())
            };
            let (mirrored, through) = (counts(DebugView::Reflection), counts(DebugView::Refraction));
            assert!(mirrored[0] == 0 && mirrored[1] > 1000, "{api:?} {quality:?}: {mirrored:?}");
            assert!(through[0] > 10_000 && through[1] == 0, "{api:?} {quality:?}: {through:?}");
        }
    }
}

#[test]
fn a_peaks_mirror_image_lands_where_geometry_says() {
    for api in [Api::Gl33, Api::Es30] {
        let (studio, scene) = island(api, "waveHeight=0 reflectivity=1 glint=0");
        let shot = studio.shoot(&scene, camera([230.0, 30.0, 390.0], [180.0, 20.0, 200.0]), Quality::High);
        let [x, y] = shot.find(|colour| colour.y > 100.0).pop().unwrap();
        let [wanted_x, wanted_y] = shot.place_of([200.0, 2.0 * 20.0 - 60.0, 200.0].into()).unwrap();
        assert!(
            x.abs_diff(wanted_x) <= 3 && y.abs_diff(wanted_y) <= 3,
            "{api:?}: {x}, {y} against {wanted_x}, {wanted_y}"
        );
    }
}

#[test]
fn no_background_leaks_between_a_far_shore_and_its_mirror_image() {
    let studio = Studio::new([4000.0, 400.0], |_, v| (1.0 - v * 4.0).max(0.0));
    studio.material("water.xml", "waveHeight=0 reflectivity=1 glint=0 shoreDepth=0.01");
    let scene = studio.scene(
        &format!("{UNLIT} landTint=0,1,0 landData=-99,999,-1,2"),
        r#"<Water ty="20" material="water.xml" />"#,
    );
    for tilt in [-60.0, -30.0, 0.0, 30.0, 60.0] {
        let shot =
            studio.shoot(&scene, camera([2000.0, 30.0, 3000.0], [2000.0, 30.0 + tilt, 0.0]), Quality::Low);
        // From half way up the slope to the image of that point, geometry leaves room for nothing else.
        let [[x, top], [_, bottom]] =
            [200.0, -160.0].map(|y| shot.place_of([2000.0, y, 500.0].into()).unwrap());
        let darkest = (top..=bottom).map(|y| shot.pixel([x, y]).y).fold(f64::MAX, f64::min);
        assert!(darkest > shot.pixel([x, top]).y * 0.9, "{tilt}: {darkest}");
    }
}

#[test]
fn the_bed_fades_with_depth_and_the_mirror_grows_with_the_angle() {
    let (studio, scene) = island(
        Api::Auto,
        "waveHeight=0 reflectivity=0 glint=0 clearDepth=20 shallowColor=1,1,1 deepColor=0,0,1",
    );
    let shot = studio.shoot(&scene, camera([80.0, 60.0, 80.0], [80.0, 0.0, 80.0]), Quality::Medium);
    let left = (-1.0f64).exp();
    assert_near(shot.at([80.0, 20.0, 80.0]), [255.0 * left, 0.0, 255.0 * (1.0 - left)], 3.0);
    // The empty sky is black, so the more is mirrored, the darker the water.
    let shot = studio.shoot(&scene, camera([80.0, 30.0, 10.0], [80.0, 20.0, 40.0]), Quality::Medium);
    assert!(shot.at([80.0, 20.0, 25.0]).sum() > 200.0 && shot.at([80.0, 20.0, 300.0]).sum() < 40.0);
}

#[test]
fn ripples_drift_with_the_wind_and_only_with_it() {
    let view = camera([200.0, 30.0, 300.0], [200.0, 15.0, 200.0]);
    let change = |water| {
        let (studio, scene) = island(Api::Auto, water);
        let [before, after] =
            [0.0, 1.0].map(|time| studio.shoot_with(&scene, view, Settings::default(), time));
        before.difference(&after)
    };
    assert!(change("wind=0,0") == 0.0 && change("wind=3,0") > 0.2);
}

#[test]
fn from_below_the_bed_fades_into_the_deep_colour() {
    let (studio, scene) = island(Api::Auto, "deepColor=0,0,0.5 clearDepth=5");
    let shot = studio.shoot(&scene, camera([60.0, 4.0, 390.0], [60.0, 4.0, 0.0]), Quality::Medium);
    assert!(shot.at([60.0, 0.0, 379.0]).x > 120.0);
    assert_near(shot.at([60.0, 0.0, 200.0]), [0.0, 0.0, 0.65 * 255.0], 3.0);
}

#[test]
fn the_passes_are_skipped_when_no_water_is_in_view() {
    let (studio, scene) = island(Api::Auto, "");
    let (mut renderer, target) = (
        studio.renderer(Settings::default().profile(true)),
        Offscreen::new(studio.context.gl(), SIZE).unwrap(),
    );
    let mut pass_triangles = |target_y: f64| {
        let frame = Frame::new(camera([200.0, 30.0, 300.0], [200.0, target_y, 200.0]), SIZE)
            .target(Some(target.framebuffer()));
        let stats = renderer.draw(&scene, &frame).unwrap();
        stats
            .passes()
            .iter()
            .filter(|pass| pass.name.starts_with("ref"))
            .map(|pass| pass.triangles)
            .sum::<usize>()
    };
    // The second frame draws nothing with every shader, so that none is compiled later.
    (0..2).for_each(|_| assert!(pass_triangles(20.0) > 0));
    assert_eq!(pass_triangles(80.0), 0);
}

#[test]
fn water_shows_from_its_own_level_and_from_a_hair_to_either_side() {
    let lake = r#"<Water ty="20" material="water.xml"><Area sx="400" sz="400" /></Water>"#;
    for (api, water) in [(Api::Gl33, r#"<Water ty="20" material="water.xml" />"#), (Api::Es30, lake)] {
        let studio = Studio::on(api, [400.0, 1.0], |_, _| 0.0);
        studio.material("water.xml", "waveHeight=0 reflectivity=0 glint=0 clearDepth=1 deepColor=0,0,1");
        let scene = studio.scene(&format!("{UNLIT} {BANDS}"), water);
        for offset in [0.0, 1e-9, 1e-3, -1e-3] {
            // From above the eye looks down, and from below it looks up. Either way, all that it sees is surface.
            let pitch = if offset < 0.0 { 1.0 } else { -1.0 };
            let view = camera([200.0, 20.0 + offset, 200.0], [200.0, 20.0 + offset + pitch, 199.0]);
            let shot = studio.shoot(&scene, view, Quality::Low);
            assert!(shot.pixels().all(|(_, colour)| colour.x < 5.0), "{api:?} {offset}: the red bed shows");
            if offset >= 0.0 {
                // At 45 degrees, the black sky makes up the third power of 1 - cos 45 of the colour.
                assert_near(shot.pixel([160, 100]), [0.0, 0.0, 255.0 * 0.975], 3.0);
            } else {
                // At 45 degrees the eye looks through Snell's window, at the black sky.
                assert!(shot.pixel([160, 100]).z < 20.0, "{api:?}: {}", shot.pixel([160, 100]));
            }
        }
    }
}

/// Black water at a height of 2 over a black beach, which falls by 1 in 20 towards +z and meets the water at z = 40.
fn beach(water: &str) -> (Studio, Scene) {
    let studio = Studio::new([80.0, 4.0], |_, v| 1.0 - v);
    studio.material("water.xml", &format!("deepColor=0,0,0 glint=0 {water}"));
    let scene =
        studio.scene("grassData=-99,999,-1,2 grassTint=0,0,0", r#"<Water ty="2" material="water.xml" />"#);
    (studio, scene)
}

#[test]
fn foam_keeps_to_its_depth_is_broken_up_and_runs_to_the_shore() {
    let view = camera([40.0, 42.0, 46.0], [40.0, 2.0, 45.0]);
    let shoot = |water: &str, time: f64| {
        let (studio, scene) = beach(water);
        studio.shoot_with(&scene, view, Settings::default(), time)
    };
    assert!(shoot("", 0.0).find(|colour| colour.x > 2.0).is_empty());

    // The water is 0.5 deep at z = 50.
    let shot = shoot("foam=1 foamDepth=0.5 wind=0,0", 0.0);
    let foam = shot.find(|colour| colour.x > 20.0);
    let [waterline, end] = [40.0, 50.0].map(|z| shot.place_of([40.0, 2.0, z].into()).unwrap()[1]);
    assert!(foam.iter().all(|[_, row]| (waterline..=end).contains(row)));
    let share = foam.len() as f64 / f64::from((end - waterline) * SIZE[0]);
    assert!((0.1..0.7).contains(&share), "{share}");

    // Moved towards the shore, the picture matches a later one better than if it is moved out.
    let later = shoot("foam=1 foamDepth=0.5 wind=0,0", 0.5);
    let match_at =
        |rows: i32| foam.iter().map(|&[x, y]| later.pixel([x, y.saturating_add_signed(rows)]).x).sum::<f64>();
    assert!(match_at(-4) > match_at(4) * 1.1, "{} {}", match_at(-4), match_at(4));
}

/// A deep, flat sea at a height of 50 under `sky`, with no ripples to speak of.
fn sea(studio: &Studio, water: &str, sky: &str) -> Scene {
    studio.material("water.xml", &format!("waveHeight=0 waveLength=1 {water}"));
    studio.material("sky.xml", &format!("haze=0 glowColor=0,0,0 sunSize=0 {sky}"));
    studio.scene("sunDir=0,-1,1", r#"<Sky material="sky.xml" /><Water ty="50" material="water.xml" />"#)
}

#[test]
fn gusts_roughen_their_share_of_a_lake_and_spread_the_glitter() {
    let studio = Studio::flat(4000.0);
    let plain_sky = "cloudCover=0 horizonColor=1,1,1 zenithColor=1,1,1";
    let view = camera([2000.0, 1550.0, 2001.0], [2000.0, 50.0, 2000.0]);
    let shoot = |water: &str| studio.shoot(&sea(&studio, water, plain_sky), view, Quality::Medium);
    let dark = "deepColor=0,0,0 glint=0 gustSize=60";
    let [calm, rough] = [0.001, 2.0].map(|share| {
        let mut levels: Vec<_> =
            shoot(&format!("{dark} gusts={share}")).pixels().map(|(_, colour)| colour.x).collect();
        levels.sort_by(f64::total_cmp);
        levels[levels.len() / 2]
    });
    assert!(rough > calm + 20.0, "{calm} {rough}");
    for share in [0.25, 0.5, 0.75] {
        let pixels = shoot(&format!("{dark} gusts={share}")).find(|colour| colour.x > (calm + rough) / 2.0);
        let found = pixels.len() as f64 / f64::from(SIZE[0] * SIZE[1]);
        assert!((found - share).abs() < 0.12, "{share}: {found}");
    }

    // The sun's mirror image lies 45 degrees down. This looks 10 degrees beside it.
    let view = camera([2000.0, 550.0, 2500.0], [2125.0, 50.0, 2000.0]);
    let glitter = |water: &str| {
        let [with, without] = ["glint=1", "glint=0"].map(|glint| {
            let scene = sea(&studio, &format!("deepColor=0,0,0 {glint} {water}"), plain_sky);
            studio.shoot(&scene, view, Quality::Medium).pixel([SIZE[0] / 2, SIZE[1] / 2]).x
        });
        with - without
    };
    assert!(glitter("") < 2.0 && glitter("gusts=1") > 15.0);
}

#[test]
fn a_cloud_shades_deep_water_as_it_does_level_ground() {
    let studio = Studio::flat(400.0);
    studio.image("overcast.png", |_, _| [1.0; 4]);
    let black_sky =
        "cloudMap=overcast.png cloudColor=0,0,0 cloudShade=0,0,0 horizonColor=0,0,0 zenithColor=0,0,0";
    for eye_height in [50.5, 150.0] {
        let view = camera([200.0, eye_height, 200.01], [200.0, 50.0, 200.0]);
        let scenes = [0, 1].map(|shadow| {
            sea(
                &studio,
                "deepColor=0.8,0.8,0.8 reflectivity=0 glint=0",
                &format!("{black_sky} cloudShadow={shadow}"),
            )
        });
        let [sunlit, shaded] = scenes
            .each_ref()
            .map(|scene| studio.shoot(scene, view, Quality::Medium).at([200.0, 50.0, 200.0]));
        let light = |sunlight| scenes[0].light().on(Vector3::y(), sunlight).mean();
        assert_near(shaded, sunlit * f64::from(light(0.0) / light(1.0)), 2.0);
    }
}
