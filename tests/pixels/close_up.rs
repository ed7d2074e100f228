//! What gives near ground its depth: height and occlusion maps, detiling, grain, and light in shade.

use std::f64::consts::TAU;

use corrie::nalgebra::Vector3;
use corrie::{Camera, Quality};

use crate::studio::*;

fn from_above(height: f64) -> Camera {
    camera([100.0, height, 100.0], [100.0, 0.0, 100.0])
}

#[test]
fn where_layers_meet_the_higher_one_shows() {
    let studio = Studio::flat(200.0);
    studio.image("steps.png", |u, _| [if u < 0.5 { 0.6 } else { 0.4 }; 4]);
    let layers = "aData=-9,9,-1,1 aTint=1,0,0 aSize=20 aHeightMap=steps.png bData=-9,9,-1,1 bTint=0,1,0";
    // At full strength, a tenth of the map's range doubles the weight 2.4 times.
    for blend in [0.0, 0.25, 1.0f64] {
        let scene = studio.scene(&format!("{UNLIT} {layers} heightBlend={blend}"), "");
        let share = 255.0 / (1.0 + (-2.4 * blend).exp2());
        for shot in CACHED_AND_EXACT.map(|quality| studio.shoot(&scene, from_above(40.0), quality)) {
            assert_near(shot.at([105.0, 0.0, 100.0]), [share, 255.0 - share, 0.0], 3.0);
            assert_near(shot.at([95.0, 0.0, 100.0]), [255.0 - share, share, 0.0], 3.0);
        }
    }
}

#[test]
fn a_high_layer_stays_out_of_ground_that_it_does_not_claim() {
    let studio = Studio::flat(200.0);
    studio.image("peaks.png", |u, _| [f64::from(u < 0.5); 4]);
    let layers = "aData=0.2,9,-1,1 aTint=1,0,0 aSize=20 aHeightMap=peaks.png bData=-9,9,-1,1 bTint=0,1,0";
    let scene = studio.scene(&format!("{UNLIT} {layers} heightBlend=2"), "");
    for shot in CACHED_AND_EXACT.map(|quality| studio.shoot(&scene, from_above(40.0), quality)) {
        assert_eq!(shot.find(|colour| colour.x > 2.0).len(), 0);
    }
}

#[test]
fn an_occlusion_map_darkens_by_its_strength() {
    let studio = Studio::flat(200.0);
    studio.image("rock.png", |_, _| [0.8, 0.6, 0.4, 1.0]);
    studio.image("cracks.png", |u, _| [if u < 0.5 { 1.0 } else { 0.2 }; 4]);
    let maps = "rockMap=rock.png rockAOMap=cracks.png rockSize=20";
    for (strength, open) in [("", 0.2), ("rockAO=0.5", 0.6)] {
        let scene = studio.scene(&format!("{UNLIT} {maps} {strength}"), "");
        for shot in CACHED_AND_EXACT.map(|quality| studio.shoot(&scene, from_above(40.0), quality)) {
            assert_near(shot.at([105.0, 0.0, 100.0]), [204.0, 153.0, 102.0], 1.0);
            assert_near(shot.at([95.0, 0.0, 100.0]), Colour::new(204.0, 153.0, 102.0) * open, 1.0);
        }
    }
}

#[test]
fn a_layer_may_still_be_called_rock_height() {
    let studio = Studio::flat(200.0);
    studio.image("red.png", |_, _| [1.0, 0.0, 0.0, 1.0]);
    studio.image("blue.png", |_, _| [0.0, 0.0, 1.0, 1.0]);
    let layers = "rockMap=red.png rockData=50,60,-1,1 rockHeightMap=blue.png rockHeightData=-9,9,-1,1";
    let shot =
        studio.shoot(&studio.scene(&format!("{UNLIT} {layers}"), ""), from_above(40.0), Quality::Medium);
    assert_near(shot.at([100.0, 0.0, 100.0]), [0.0, 0.0, 255.0], 1.0);
}

#[test]
fn detiling_hides_the_repeats_and_keeps_colour_and_contrast() {
    const REPEAT_IN_PIXELS: u32 = 20;
    let studio = Studio::flat(200.0);
    studio.image("waves.png", |u, v| [0.5 + 0.2 * ((u * TAU).sin() + (v * TAU).sin()); 4]);
    // The focal length is 241.4 pixels.
    let view = from_above(241.42 * 4.0 / f64::from(REPEAT_IN_PIXELS));
    // The mean, the deviation, and the correlation with the picture three repeats on.
    let statistics = |detile: u32, quality| {
        let scene = studio.scene(&format!("{UNLIT} grassMap=waves.png grassSize=4 grassDetile={detile}"), "");
        let (shot, count) = (studio.shoot(&scene, view, quality), f64::from(SIZE[0] * SIZE[1]));
        let mean = shot.pixels().map(|(_, colour)| colour.x).sum::<f64>() / count;
        let covariance = |shift: u32| {
            let other = |[x, y]: [u32; 2]| shot.pixel([(x + shift) % SIZE[0], y]).x - mean;
            shot.pixels().map(|(at, colour)| (colour.x - mean) * other(at)).sum::<f64>() / count
        };
        (mean, covariance(0).sqrt(), covariance(3 * REPEAT_IN_PIXELS) / covariance(0))
    };
    for quality in CACHED_AND_EXACT {
        assert!(statistics(0, quality).2 > 0.95);
        // Two sines of amplitude 51 deviate by 51.
        let found @ (mean, deviation, correlation) = statistics(1, quality);
        assert!((mean - 127.5).abs() < 5.0 && deviation > 0.8 * 51.0 && correlation.abs() < 0.3, "{found:?}");
    }
}

#[test]
fn grain_adds_a_finer_copy_nearby_and_nothing_far_off() {
    let studio = Studio::flat(200.0);
    studio.image("stripes.png", |u, _| [0.5 + 0.2 * (u * TAU).sin(); 4]);
    let scene = studio
        .scene(&format!("{UNLIT} rockMap=stripes.png rockSize=100 rockGrain=0.5,10 detailRange=30,10"), "");
    for (height, grain) in [(15.0, 0.5), (60.0, 0.0)] {
        for shot in CACHED_AND_EXACT.map(|quality| studio.shoot(&scene, from_above(height), quality)) {
            for x in [92.5, 97.5, 102.5, 107.5] {
                let wanted = 0.5 + 0.2 * ((x / 100.0 * TAU).sin() + grain * (x / 10.0 * TAU).sin());
                assert_near(shot.at([x, 0.0, 100.0]), [wanted * 255.0; 3], 2.5);
            }
        }
    }
}

#[test]
fn light_in_shade_follows_the_normal_only_when_asked() {
    // A ridge along z, whose faces rise at 45 degrees. The sun stands low in the east.
    let studio = Studio::new([200.0, 100.0], |u, _| 1.0 - (2.0 * u - 1.0).abs());
    let (to_sun, west) = (Vector3::new(0.8, 0.6, 0.0), Vector3::new(-1.0, 1.0, 0.0).normalize());
    let turned = Vector3::new(0.25 * to_sun.x, 0.2, 0.0).dot(&(west - Vector3::y()));
    let bounced = 0.5 * to_sun.y * (1.0 - west.y) / 2.0;
    for (settings, light) in [
        ("", Colour::repeat(0.5)),
        ("skyDirection=1", Colour::repeat(0.5 * (1.0 + turned))),
        ("bounceColor=1,0.5,0", Colour::new(0.5 + bounced, 0.5 + bounced / 2.0, 0.5)),
    ] {
        let ground = "sunDir=-0.8,-0.6,0 rockData=-999,999,-1,2 rockTint=1,1,1";
        let scene = studio.scene(&format!("{ground} {settings}"), "");
        for shot in CACHED_AND_EXACT.map(|quality| studio.shoot(&scene, from_above(300.0), quality)) {
            assert_near(shot.at([50.0, 50.0, 100.0]), light * 255.0, 1.5);
        }
    }
}
