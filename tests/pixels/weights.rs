//! The layers' weights on the processor, which place the plants, against the weights that are drawn.

use std::f64::consts::TAU;

use corrie::{Camera, DebugView, Quality, Scene, Settings};

use crate::studio::*;

/// The debug view draws these three layers in red, green and blue.
const LAYERS: &str = "meadowData=-99,45,-0.4,0.25 meadowTint=1,1,1 cliffData=-99,199,0.15,1 cliffTint=1,1,1 \
                      summitData=35,199,-0.4,0.25 summitTint=1,1,1";
/// Both maps are so coarse that the picture shows them at full size, as the processor reads them.
const NOISE: &str = "edgeNoise=6,0.12 variationMap=noise.png variationSize=500";
const RELIEF: &str = "reliefMap=relief.png reliefStrength=0.6 reliefSize=90";

/// The limit of the mean error in a weight. Rounding leaves 0.003; weights that ignore the relief are off by 0.06.
const MEAN_ERROR_LIMIT: f64 = 0.01;
/// A pixel with a greater error in a weight counts as stray.
const STRAY_ERROR: f64 = 0.1;
/// The limit of the share of stray pixels. Weights that ignore the relief make it 0.18.
const STRAY_SHARE_LIMIT: f64 = 0.01;

/// A round hill whose flanks are steep enough for all three projections of the relief to show.
fn hill() -> Studio {
    let studio = Studio::new([200.0, 70.0], |u, v| {
        (0.5 - 0.5 * (cone(u, v, 0.45) * TAU / 2.0).cos()) * (0.8 + 0.2 * u)
    });
    let wave = |cycles: f64| 0.5 + 0.4 * (cycles * TAU).sin();
    // No two channels are alike, so that a swapped or mirrored axis shows.
    studio.image("noise.png", |u, v| [wave(u), wave(u + v), wave(v + 0.3), 1.0]);
    studio.image("relief.png", |u, v| [wave(2.0 * u + v), wave(u - 3.0 * v + 0.2), 1.0, 1.0]);
    studio
}

#[track_caller]
pub fn assert_weights_are_as_drawn(studio: &Studio, scene: &Scene, camera: Camera) {
    let settings = Settings::default().quality(Quality::Exact).debug_view(DebugView::Weights);
    let shot = studio.shoot_with(scene, camera, settings, 0.0);
    let mut errors = Vec::new();
    for (pixel, colour) in shot.pixels().step_by(7) {
        let Some(point) = scene.cast_ray(camera.eye(), shot.ray(pixel)) else { continue };
        if scene.water_level_at(point.x, point.z).is_some() {
            continue;
        }
        let Some(layers) = scene.layer_weights_at(point.x, point.z) else { continue };
        let weights = Colour::from_iterator(layers.map(|(_, weight)| f64::from(weight)));
        errors.push((weights - colour / 255.0).amax());
    }
    assert!(errors.len() > 6000, "only {} pixels show the hill", errors.len());

    let count = errors.len() as f64;
    let mean_error = errors.iter().sum::<f64>() / count;
    let stray_share = errors.iter().filter(|&&error| error > STRAY_ERROR).count() as f64 / count;
    assert!(mean_error < MEAN_ERROR_LIMIT, "the mean error is {mean_error}");
    assert!(stray_share < STRAY_SHARE_LIMIT, "the share of stray pixels is {stray_share}");
}

#[test]
fn queried_weights_follow_the_noise_and_the_ledges_of_the_relief() {
    let studio = hill();
    let scene = studio.scene(&format!("{LAYERS} {NOISE} {RELIEF}"), "");
    assert_weights_are_as_drawn(&studio, &scene, camera([100.0, 190.0, 130.0], [100.0, 20.0, 100.0]));
}

#[test]
fn the_noise_and_the_relief_move_and_turn_with_the_terrain() {
    let studio = hill();
    let transform = r#"tx="30" ty="5" tz="-20" ry="90""#;
    let scene = studio.placed_scene(transform, &format!("{LAYERS} {NOISE} {RELIEF}"), "");
    assert_weights_are_as_drawn(&studio, &scene, camera([130.0, 195.0, -90.0], [130.0, 25.0, -120.0]));
}
