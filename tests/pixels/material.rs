//! The terrain material against its formulas.

use std::f64::consts::TAU;

use corrie::nalgebra::Vector3;
use corrie::{DebugView, Part, Quality, Settings};

use crate::studio::*;

fn pattern(layer: usize, u: f64, v: f64) -> Vector3<f64> {
    let wave = |t: f64| 0.5 + 0.4 * ((t + layer as f64 * 0.23) * TAU).sin();
    Vector3::new(wave(u), wave(v), layer as f64 / 3.0)
}

#[test]
fn the_shader_follows_the_classic_formulas() {
    let studio = Studio::new([200.0, 70.0], |u, v| {
        (0.5 - 0.5 * (cone(u, v, 0.45) * TAU / 2.0).cos()) * (0.8 + 0.2 * u)
    });
    // In the order of mapStrength.
    let layers = [
        ("grass", [-30.0, 40.0, -0.3, 0.3]),
        ("dirt", [-20.0, 50.0, -0.1, 0.4]),
        ("rock", [-50.0, 120.0, 0.1, 1.0]),
        ("snow", [35.0, 90.0, -0.3, 0.35]),
    ];
    let (strengths, to_sun) = ([1.0, 0.5, 1.6, 2.0], Vector3::new(-1.0, 0.8, 0.6).normalize());
    let mut settings = "sunDir=1,-0.8,-0.6 mapStrength=1,0.5,1.6,2 texScale=3".to_owned();
    for (index, (name, [a, b, c, d])) in layers.into_iter().enumerate() {
        studio.image(&format!("{name}.png"), |u, v| pattern(index, u, v).push(1.0).into());
        settings += &format!(" {name}Map={name}.png {name}Data={a},{b},{c},{d}");
    }
    let scene = studio.scene(&settings, "");
    let band = |value: f64, low: f64, high: f64| {
        if (low..=high).contains(&value) {
            (1.0 - (2.0 * (value - low) / (high - low) - 1.0).powi(2)).max(0.001)
        } else {
            0.0
        }
    };
    for (quality, tolerance) in
        [(Quality::Exact, 1.0), (Quality::High, 2.0), (Quality::Medium, 2.5), (Quality::Low, 4.0)]
    {
        let shot = studio.shoot(&scene, camera([170.0, 130.0, 200.0], [100.0, 20.0, 100.0]), quality);
        let errors = shot.pixels().step_by(7).filter_map(|(at, colour)| {
            let point = scene.cast_ray(shot.camera.eye(), shot.ray(at))?;
            let (normal, p) = (
                scene.normal_at(point.x, point.z)?,
                point.coords.component_div(&Vector3::new(200.0, 70.0, 200.0)) * 3.0,
            );
            let planes = normal.map(|part| (part.abs() - 0.2).max(0.0));
            let (mut albedo, mut total) = (Colour::zeros(), 0.0f64);
            for (index, (_, [a, b, c, d])) in layers.into_iter().enumerate() {
                let weight = band(point.y, a, b) * band(1.0 - normal.y, c, d) * strengths[index];
                albedo += (pattern(index, p.y, p.z) * planes.x
                    + pattern(index, p.x, p.z) * planes.y
                    + pattern(index, p.x, p.y) * planes.z)
                    * weight;
                total += weight * planes.sum();
            }
            Some((albedo / total * (0.5 + 0.5 * normal.dot(&to_sun).max(0.0)) * 255.0 - colour).abs().mean())
        });
        let errors: Vec<_> = errors.collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        assert!(errors.len() > 4000 && mean < tolerance, "{quality:?}: {mean} over {} pixels", errors.len());
    }
}

/// Rises along x from 0 to 30, and is seen from above.
fn ramp() -> (Studio, corrie::Camera) {
    (Studio::new([300.0, 30.0], |u, _| u), camera([150.0, 300.0, 150.0], [150.0, 0.0, 150.0]))
}

#[test]
fn unclaimed_ground_takes_the_nearest_layer() {
    let (studio, above) = ramp();
    let scene =
        studio.scene(&format!("{UNLIT} lowData=4,8,0,1 lowTint=1,0,0 highData=24,24,0,1 highTint=0,1,0"), "");
    for shot in CACHED_AND_EXACT.map(|quality| studio.shoot(&scene, above, quality)) {
        for (height, colour) in [
            (1.0, [255.0, 0.0, 0.0]),
            (10.0, [255.0, 0.0, 0.0]),
            (22.0, [0.0, 255.0, 0.0]),
            (29.0, [0.0, 255.0, 0.0]),
        ] {
            assert_near(shot.at([height * 10.0, height, 150.0]), colour, 2.0);
        }
    }
}

#[test]
fn tents_and_added_ambient_light_are_options() {
    let (studio, above) = ramp();
    // The sun grazes the slope at a cosine of 0.3 / sqrt(1.09 * 1.01).
    let scene = studio.scene("_F01_TentWeights _F02_AmbientLight sunDir=0,-0.3,1 aData=6,18,0,0 aTint=1,0,0 bData=14,26,0,0 bTint=0,1,0", "");
    let light = 255.0 * (0.4 + 0.3 / (1.09f64 * 1.01).sqrt());
    for shot in CACHED_AND_EXACT.map(|quality| studio.shoot(&scene, above, quality)) {
        assert_near(shot.at([150.0 + 0.1, 15.0, 150.0]), [0.75 * light, 0.25 * light, 0.0], 5.0);
    }
}

#[test]
fn eight_layers_each_show_in_their_own_band() {
    let (studio, above) = ramp();
    let layers: String = (0..8)
        .map(|at| {
            format!(" l{at}Data={},{},-1,1 l{at}Tint={},0.5,0", at * 3, at * 3 + 3, f64::from(at) / 8.0)
        })
        .collect();
    let shot = studio.shoot(&studio.scene(&format!("{UNLIT}{layers}"), ""), above, Quality::Medium);
    for at in (0..8).map(f64::from) {
        assert_near(shot.at([at * 30.0 + 15.0, at * 3.0 + 1.5, 150.0]), [at / 8.0 * 255.0, 127.5, 0.0], 1.0);
    }
}

#[test]
fn tint_hue_and_saturation_set_from_code_show_in_the_next_picture() {
    let (studio, above) = ramp();
    studio.image("map.png", |_, _| [0.8, 0.4, 0.2, 1.0]);
    let (scene, mut renderer) =
        (studio.scene(&format!("{UNLIT} grassMap=map.png"), ""), studio.renderer(Settings::default()));
    let luma = 0.299 * 204.0 + 0.587 * 102.0 + 0.114 * 51.0;
    for (name, [a, b, c], colour) in [
        ("grassTint", [1.0, 0.5, 2.0], [204.0, 51.0, 102.0]),
        ("grassHue", [120.0, 0.0, 0.0], [51.0, 204.0, 102.0]),
        ("grassSaturation", [0.0; 3], [luma; 3]),
    ] {
        let mut scene = scene.clone();
        scene.set_uniform(Part::Terrain(0), name, [a, b, c, 0.0]).unwrap();
        let shot = Shot {
            picture: renderer.capture(&scene, &corrie::Frame::new(above, SIZE)).unwrap(),
            camera: above,
        };
        assert_near(shot.at([150.0, 15.0, 150.0]), colour, 1.0);
    }
}

#[test]
fn splat_and_colour_maps_lie_north_up() {
    let (studio, above) = ramp();
    studio.image("splat.png", |u, v| [0.0, if u < 0.5 && v < 0.5 { 0.5 } else { 0.0 }, 0.0, 1.0]);
    studio.image("drape.png", |u, v| [0.0, 0.0, 1.0, f64::from(u > 0.5 && v < 0.5)]);
    let scene = studio.scene(&format!("{UNLIT} dirtData=-9,99,-1,1 dirtTint=1,0,0 grassData=90,99,0,1 grassTint=0,1,0 splatMap=splat.png colorMap=drape.png"), "");
    for shot in CACHED_AND_EXACT.map(|quality| studio.shoot(&scene, above, quality)) {
        assert_near(shot.at([80.0, 8.0, 80.0]), [127.0, 128.0, 0.0], 2.0);
        assert_near(shot.at([220.0, 22.0, 80.0]), [0.0, 0.0, 255.0], 2.0);
        assert_near(shot.at([80.0, 8.0, 220.0]), [255.0, 0.0, 0.0], 2.0);
    }
}

#[test]
fn shadows_fall_where_geometry_says_and_follow_the_sun() {
    let studio = Studio::new([200.0, 20.0], |u, v| f64::from(cone(u, v, 0.1) > 0.0));
    let above = camera([100.0, 260.0, 100.0], [100.0, 0.0, 100.0]);
    let (mut scene, mut renderer) = (
        studio.scene("grassData=-9,99,-1,2 grassTint=1,1,1 shadowStrength=1", ""),
        studio.renderer(Settings::default()),
    );
    let lit = 127.5 + 127.5 / 5f64.sqrt();
    for side in [1.0, -1.0] {
        // Falling one in two, the light is held back for 40 past the rim.
        scene.set_uniform(Part::Terrain(0), "sunDir", [2.0 * side as f32, -1.0, 0.0, 0.0]).unwrap();
        let shot = Shot {
            picture: renderer.capture(&scene, &corrie::Frame::new(above, SIZE)).unwrap(),
            camera: above,
        };
        for (behind, light) in [(-40.0, lit), (30.0, 127.5), (52.0, 127.5), (68.0, lit)] {
            assert_near(shot.at([100.0 + behind * side, 0.0, 100.0]), [light; 3], 2.0);
        }
    }
}

#[test]
fn hollows_darken_with_occlusion() {
    // The floor of a pit with walls at 45 degrees sees half of the sky's light.
    let studio = Studio::new([200.0, 100.0], |u, v| (1.0 - cone(u, v, 0.5) - 0.01).max(0.0));
    let scene =
        studio.scene(&format!("{UNLIT} grassData=-9,999,-1,2 grassTint=1,1,1 occlusionStrength=1"), "");
    let shot = studio.shoot(&scene, camera([100.0, 30.0, 100.0], [100.0, 0.0, 100.0]), Quality::Medium);
    assert_near(shot.at([100.0, 0.0, 100.0]), [0.55 * 255.0; 3], 16.0);
}

#[test]
fn debug_views_show_weights_normals_levels_and_edges() {
    let (studio, above) = ramp();
    let scene = studio
        .scene("dirtData=-9,15,-1,1 dirtTint=0.2,0.2,0.2 grassData=15,99,-1,1 grassTint=0.2,0.2,0.2", "");
    let view = |debug, camera| studio.shoot_with(&scene, camera, Settings::default().debug_view(debug), 0.0);
    assert_near(view(DebugView::Weights, above).at([50.0, 5.0, 150.0]), [255.0, 0.0, 0.0], 1.0);
    assert_near(view(DebugView::Weights, above).at([250.0, 25.0, 150.0]), [0.0, 255.0, 0.0], 1.0);
    assert_near(
        view(DebugView::Normals, above).at([150.0, 15.0, 150.0]),
        Vector3::new(-0.1, 1.0, 0.0).normalize().add_scalar(1.0) * 127.5,
        2.0,
    );
    let levels = view(DebugView::Lod, camera([0.0, 20.0, 150.0], [100.0, 0.0, 150.0]));
    assert!((levels.at([40.0, 4.0, 150.0]) - levels.at([280.0, 28.0, 150.0])).amax() > 100.0);
    let bright = |debug| view(debug, above).find(|colour| colour.min() > 120.0).len();
    assert!(bright(DebugView::Off) == 0 && (500..20_000).contains(&bright(DebugView::Wireframe)));
}
