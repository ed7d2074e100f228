//! The drawn surface against ray casts.

use corrie::Quality;

use crate::studio::*;

pub const WHITE: &str = "grassData=-1e5,1e5,-1,2 grassTint=1,1,1";

pub fn crags(u: f64, v: f64) -> f64 {
    0.5 + 0.25 * (u * 17.0).sin() * (v * 13.0).cos()
        + 0.15 * (u * 61.0 + v * 47.0).sin()
        + 0.08 * (u * 190.0).sin() * (v * 230.0).sin()
}

#[test]
fn no_background_shows_through_steep_ground_and_none_is_covered() {
    let studio = Studio::new([1000.0, 500.0], crags);
    for transform in ["", r#"ry="30" rx="20" tx="50""#, r#"sx="-1" tx="1000""#] {
        let scene = studio.placed_scene(transform, WHITE, "");
        let [low, high] = scene.bounds();
        let centre = corrie::nalgebra::center(&low, &high);
        for (number, quality) in
            [Quality::Low, Quality::Medium, Quality::Medium, Quality::High, Quality::Exact]
                .into_iter()
                .enumerate()
        {
            let (sin, cos) = (number as f64 * 1.3).sin_cos();
            let [x, z] = [centre.x + 250.0 * sin, centre.z + 250.0 * cos];
            let eye = [x, scene.height_at(x, z).unwrap() + [300.0, 30.0, 120.0][number % 3], z];
            let shot = studio.shoot(&scene, camera(eye, centre.into()), quality);
            // Rays that leave the land and come back meet its underside, which is not drawn.
            let hits: Vec<_> =
                shot.pixels().map(|(at, _)| scene.cast_ray(eye.into(), shot.ray(at)).is_some()).collect();
            let mut checked = 0;
            for ([x, y], colour) in shot
                .pixels()
                .filter(|([x, y], _)| (6..SIZE[0] - 6).contains(x) && (6..SIZE[1] - 6).contains(y))
            {
                let hit = |x: u32, y: u32| hits[(y * SIZE[0] + x) as usize];
                if (y - 6..=y + 6).all(|row| (x - 6..=x + 6).all(|column| hit(column, row) == hit(x, y))) {
                    assert_eq!(colour.x > 0.0, hit(x, y), "{quality:?} {transform} at {x}, {y}");
                    checked += usize::from(hit(x, y));
                }
            }
            assert!(checked > 10_000, "{checked}");
        }
    }
}

#[test]
fn the_exact_outline_is_that_of_the_ray_casts() {
    let studio = Studio::new([1000.0, 300.0], crags);
    let scene = studio.scene(WHITE, "");
    let shot = studio.shoot(&scene, camera([500.0, 310.0, 990.0], [500.0, 250.0, 0.0]), Quality::Exact);
    let wrong = shot.pixels().filter(|&(at, colour)| {
        (colour.x > 0.0) != scene.cast_ray(shot.camera.eye(), shot.ray(at)).is_some()
    });
    assert!(wrong.count() <= 3);
}

#[test]
fn only_high_quality_smooths_edges() {
    let studio = Studio::new([200.0, 80.0], |u, v| cone(u, v, 0.4));
    let scene = studio.scene(&format!("{UNLIT} {WHITE}"), "");
    let greys = |quality| {
        studio
            .shoot(&scene, camera([100.0, 30.0, 260.0], [100.0, 30.0, 0.0]), quality)
            .find(|colour| (20.0..235.0).contains(&colour.x))
            .len()
    };
    assert!(greys(Quality::Medium) == 0 && greys(Quality::High) > 150);
}

#[test]
fn level_ground_and_its_water_take_a_few_draw_calls_for_each_level_of_detail() {
    let studio = Studio::flat(1000.0);
    let scene = studio.scene("", r#"<Water ty="0.5" />"#);
    let size = [1280, 720];
    let target = corrie::Offscreen::new(studio.context.gl(), size).unwrap();
    let frame = corrie::Frame::new(camera([500.0, 2.0, 900.0], [500.0, 0.0, 800.0]), size);
    let frame = frame.target(Some(target.framebuffer()));
    let mut renderer = studio.renderer(corrie::Settings::default());
    let stats = (0..100).map(|_| renderer.draw(&scene, &frame).unwrap()).find(|stats| stats.settled());
    assert!(stats.is_some());
    let calls = (0..2).map(|_| renderer.draw(&scene, &frame).unwrap().draw_calls()).min().unwrap();
    // From 0.25 to 500 units there are 12 levels. Each may take two calls in each of four passes.
    assert!(calls <= 12 * 2 * 4, "{calls}");
}
