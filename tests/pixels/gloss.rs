//! The sun's highlight on glossy layers, wet shores, and relief in shade.

use corrie::platform::Api;
use corrie::{Camera, DebugView, Frame, Offscreen, Quality, Settings};

use crate::studio::*;

/// Dark ground. The sun stands in the north at 45 degrees, so level ground mirrors it as far north as the eye is high.
const GROUND: &str = "grassData=-99,999,-1,2 grassTint=0.2,0.2,0.2 sunDir=0,-1,1 _F03_LinearLight";

/// Looks north and down from 10 above a point, and a little past the sun's mirror image.
fn facing_the_sun(x: f64, z: f64) -> Camera {
    camera([x, 10.0, z], [100.0, 0.0, z - 11.0])
}

/// The middle of the brightest pixels.
fn brightest(shot: &Shot) -> [f64; 2] {
    let most = shot.pixels().map(|(_, colour)| colour.x).fold(0.0, f64::max);
    let places = shot.find(|colour| colour.x > most - 8.0);
    [0, 1].map(|axis| places.iter().map(|place| f64::from(place[axis])).sum::<f64>() / places.len() as f64)
}

#[track_caller]
fn assert_brightest_at(shot: &Shot, point: [f64; 3]) {
    let wanted = shot.place_of(point.into()).unwrap().map(f64::from);
    let found = brightest(shot);
    // The Fresnel term draws the peak a little towards the horizon.
    assert!(
        (found[0] - wanted[0]).abs() < 4.0 && (found[1] - wanted[1]).abs() < 10.0,
        "{found:?} {wanted:?}"
    );
}

#[test]
fn the_highlight_is_the_suns_mirror_image_in_every_frame() {
    for (api, quality) in
        [(Api::Gl33, Quality::Medium), (Api::Es30, Quality::High), (Api::Gl31, Quality::Exact)]
    {
        let studio = Studio::on(api, [200.0, 1.0], |_, _| 0.0);
        let scene = studio.scene(&format!("{GROUND} grassGloss=1"), "");
        let mut renderer = studio.renderer(Settings::default().quality(quality));
        let target = Offscreen::new(studio.context.gl(), SIZE).unwrap();
        for step in 0..6 {
            let x = 97.0 + f64::from(step);
            let camera = facing_the_sun(x, 110.0);
            renderer.draw(&scene, &Frame::new(camera, SIZE).target(Some(target.framebuffer()))).unwrap();
            let shot = Shot { picture: target.read(), camera };
            assert_brightest_at(&shot, [x, 0.0, 100.0]);
            assert!(shot.picture.rgba().chunks(4).all(|pixel| pixel[3] == 255));
        }
    }
}

#[test]
fn the_highlight_follows_a_normal_map() {
    let studio = Studio::flat(200.0);
    // Every normal leans east by about 0.1, which turns the mirrored ray east by twice that of its rise.
    studio.image("east.png", |_, _| [0.55, 0.5, 1.0, 1.0]);
    let scene = studio.scene(&format!("{GROUND} grassGloss=1 grassNormalMap=east.png grassSize=4"), "");
    for quality in CACHED_AND_EXACT {
        assert_brightest_at(&studio.shoot(&scene, facing_the_sun(100.0, 110.0), quality), [98.0, 0.0, 99.8]);
    }
}

#[test]
fn no_shadow_has_a_highlight_and_low_has_none_at_all() {
    // The shadow of a ridge 40 high at z = 100 ends at z = 140.
    let studio = Studio::new([200.0, 40.0], |_, v| (1.0 - (v - 0.5).abs() * 16.0).max(0.0));
    studio.image("white.png", |_, _| [1.0; 4]);
    studio.material("sky.xml", "haze=0 cloudMap=white.png cloudShadow=1");
    let gain = |z: f64, nodes: &str, quality: Quality| {
        let [matt, wet] = [0, 1].map(|gloss| {
            let scene = studio.scene(&format!("{GROUND} shadowStrength=1 grassGloss={gloss}"), nodes);
            studio.shoot(&scene, facing_the_sun(100.0, z + 10.0), quality).at([100.0, 0.0, z])
        });
        (wet - matt).amax()
    };
    for quality in CACHED_AND_EXACT {
        assert!(gain(170.0, "", quality) > 60.0);
        assert!(gain(128.0, "", quality) <= 1.0);
        assert!(gain(170.0, r#"<Sky material="sky.xml" />"#, quality) <= 1.0);
    }
    assert_eq!(gain(170.0, "", Quality::Low), 0.0);
}

#[test]
fn gloss_keeps_to_its_layer_and_a_roughness_map_scales_it() {
    // The land rises from 0 in the west to 10 in the east.
    let studio = Studio::new([200.0, 10.0], |u, _| u);
    studio.image("rough.png", |u, _| [if u < 0.5 { 0.0 } else { 0.75 }; 4]);
    let settings = "grassData=-99,5,-1,2 grassTint=0,1,0 rockData=5,99,-1,2 rockTint=1,0,0 rockGloss=0.8 rockSize=40 \
                    rockRoughnessMap=rough.png";
    let scene = studio.scene(settings, "");
    assert!(scene.diagnostics().is_empty(), "{:?}", scene.diagnostics());
    for quality in CACHED_AND_EXACT {
        let view = Settings::default().quality(quality).debug_view(DebugView::Gloss);
        let shot = studio.shoot_with(&scene, camera([100.0, 200.0, 150.0], [100.0, 5.0, 100.0]), view, 0.0);
        for (x, gloss) in [(50.0, 0.0), (130.0, 0.8), (150.0, 0.2)] {
            assert_near(shot.at([x, x / 20.0, 100.0]), [gloss * 255.0; 3], 2.0);
        }
    }
}

#[test]
fn a_shore_is_dark_and_glossy_up_to_a_ragged_line_around_its_height() {
    let studio = Studio::new([200.0, 20.0], |u, _| u);
    let water = r#"<Water ty="10" />"#;
    let ground = format!("grassData=-99,999,-1,2 grassTint=0.8,0.8,0.8 {UNLIT}");
    let dry = studio.scene(&format!("{ground} wetShore=1"), "");
    assert!(dry.diagnostics().iter().any(|note| note.to_string().contains("`wetShore` finds no shore")));
    let scene = studio.scene(&format!("{ground} wetShore=1"), water);
    let camera = camera([110.0, 100.0, 120.0], [110.0, 11.0, 100.0]);
    for quality in CACHED_AND_EXACT {
        let colours = studio.shoot(&scene, camera, quality);
        let view = Settings::default().quality(quality).debug_view(DebugView::Gloss);
        let gloss = studio.shoot_with(&scene, camera, view, 0.0);
        let along = |shot: &Shot, above: f64| {
            Vec::from_iter((70..130).map(|z| shot.at([100.0 + above * 10.0, 10.0 + above, z.into()]).x))
        };
        assert!(along(&colours, 0.2).iter().all(|&red| red < 160.0));
        assert!(along(&gloss, 0.2).iter().all(|&red| red > 200.0));
        assert!(along(&colours, 1.9).iter().all(|&red| (red - 204.0).abs() <= 1.0));
        assert!(along(&gloss, 1.9).iter().all(|&red| red == 0.0));
        let top = along(&gloss, 0.8);
        assert!(top.iter().any(|&red| red > 180.0) && top.iter().any(|&red| red < 75.0), "{top:?}");
    }
}

#[test]
fn a_wet_shore_mirrors_the_sun_from_pages_as_it_does_at_every_pixel() {
    // The land rises one in a hundred, and is wet from x = 100 to about 150.
    let studio = Studio::new([200.0, 2.0], |u, _| u);
    let scene = studio.scene(&format!("{GROUND} wetShore=0.5"), r#"<Water ty="1" />"#);
    for quality in CACHED_AND_EXACT {
        let shot = studio.shoot(&scene, camera([108.0, 11.0, 110.0], [108.0, 1.0, 99.0]), quality);
        // The ground leans west, so the mirror image lies to the east.
        assert_brightest_at(&shot, [108.2, 1.08, 100.0]);
    }
}

#[test]
fn shade_relief_gives_one_side_of_a_bump_what_it_takes_from_the_other() {
    let studio = Studio::flat(200.0);
    // Stripes lean east and west by 0.2. The sun gives no light, and stands on the horizon in the east.
    studio.image("ridges.png", |u, _| [if u < 0.5 { 0.6 } else { 0.4 }, 0.5, 1.0, 1.0]);
    let settings = "grassData=-99,999,-1,2 grassTint=0.5,0.5,0.5 grassNormalMap=ridges.png grassSize=20 \
                    sunDir=-1,-0.001,0 shadeRelief=1";
    let scene = studio.scene(&format!("{settings} {UNLIT}"), "");
    for quality in CACHED_AND_EXACT {
        let shot = studio.shoot(&scene, camera([110.0, 30.0, 110.0], [110.0, 0.0, 100.0]), quality);
        // The light comes from half way between the sun and the zenith.
        let length = 1.04f64.sqrt();
        for (x, lean) in [(105.0, 0.2), (115.0, -0.2)] {
            let gain = (lean / length + 1.0 / length - 1.0) / 2f64.sqrt();
            assert_near(shot.at([x, 0.0, 100.0]), [127.5 * (1.0 + gain); 3], 2.0);
        }
    }
}
