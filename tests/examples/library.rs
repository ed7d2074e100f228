//! The programs that use corrie as a library.

use corrie::Scene;
use nalgebra::{Point3, Vector3};

use crate::picture::{Picture, block, expect, mean};
use crate::run::{View, screenshot};

/// The radius of `embed`'s ball, in metres.
const BALL_RADIUS: f64 = 1.5;
/// The height of the demo's lake, in metres.
const LAKE_LEVEL: f64 = 100.0;

#[test]
#[ignore = "builds the examples"]
fn minimal_shows_land_under_a_sky() {
    let picture = screenshot("minimal", &[]);
    let top = picture.row(0);
    let middle = picture.row(170);
    expect("blue over red at the top", top.z - top.x, 15.0..);
    expect("how much darker the land is", top.mean() - middle.mean(), 20.0..);
}

/// A screenshot, and the camera that took it.
struct Shot {
    picture: Picture,
    view: View,
}

/// Runs `embed` for someone who stands at `x`, `z` and faces the ball.
fn embed(scene: &Scene, [x, z]: [f64; 2], ball: Point3<f64>, flags: &[&str]) -> Shot {
    let stand = format!("{x},{z}");
    let centre = format!("{},{},{}", ball.x, ball.y, ball.z);
    let picture =
        screenshot("embed", &[&["--size", "400x300", "--stand", &stand, "--ball", &centre], flags].concat());
    let eye = [x, scene.height_at(x, z).unwrap().max(LAKE_LEVEL) + 1.7, z];
    Shot { picture, view: View::new(eye, [ball.x - x, 0.0, ball.z - z]) }
}

/// How far along a pixel's ray it meets a sphere.
fn hit(view: &View, pixel: [u32; 2], centre: Point3<f64>, radius: f64) -> Option<f64> {
    let along = (centre - view.eye).dot(&view.ray(pixel));
    let inside = radius * radius + along * along - (centre - view.eye).norm_squared();
    (inside > 0.0).then(|| along - inside.sqrt())
}

/// The share of these pixels that have the ball's red, which nothing in the valley has.
fn red_share(picture: &Picture, pixels: impl Iterator<Item = [u32; 2]>) -> f64 {
    mean(pixels.map(|pixel| f64::from(picture.at(pixel).x > 1.8 * picture.at(pixel).y)))
}

#[test]
#[ignore = "builds the examples"]
fn embed_stands_on_the_ground_and_its_ball_sinks_into_it() {
    let scene = Scene::demo().unwrap();
    // Flat, bare ground, high above the grass.
    let level =
        |x: f64, z: f64| scene.normal_at(x, z).unwrap().y > 0.9 && scene.height_at(x, z).unwrap() > 700.0;
    let mut places = block(100..400, 50..200).map(|place| place.map(|tens| f64::from(tens) * 10.0));
    let [x, z] = places.find(|&[x, z]| (0..=10).all(|step| level(x + f64::from(step), z))).unwrap();
    let ball = Point3::new(x + 10.0, scene.height_at(x + 10.0, z).unwrap(), z);
    let Shot { picture, view } = embed(&scene, [x, z], ball, &[]);

    // How far the ball's surface is above the ground, in the pixels well inside its outline.
    let clearance = |pixel| {
        hit(&view, pixel, ball, BALL_RADIUS * 0.9)?;
        let point = view.eye + view.ray(pixel) * hit(&view, pixel, ball, BALL_RADIUS)?;
        Some(point.y - scene.height_at(point.x, point.z)?)
    };
    let share =
        |wanted: &dyn Fn([u32; 2]) -> bool| red_share(&picture, picture.pixels().filter(|&at| wanted(at)));
    expect("ball above the ground", share(&|pixel| clearance(pixel).is_some_and(|gap| gap > 0.2)), 0.98..);
    expect("ball under the ground", share(&|pixel| clearance(pixel).is_some_and(|gap| gap < -0.2)), ..0.01);
    expect(
        "ball outside its outline",
        share(&|pixel| hit(&view, pixel, ball, BALL_RADIUS * 1.05).is_none()),
        ..0.001,
    );
}

#[test]
#[ignore = "builds the examples"]
fn embeds_ball_shows_in_the_lake_at_its_mirror_image() {
    let scene = Scene::demo().unwrap();
    let stand = [1000.0, 3200.0];
    let ball = Point3::new(1000.0, LAKE_LEVEL + 3.0, 3175.0);
    let Shot { picture: with, view } = embed(&scene, stand, ball, &[]);
    let without = embed(&scene, stand, ball + Vector3::y() * 500.0, &[]).picture;
    let image = ball - Vector3::y() * 6.0;
    let reddening = |wanted: &dyn Fn([u32; 2]) -> bool| {
        let change = |pixel| with.at(pixel) - without.at(pixel);
        mean(block(0..400, 152..300).filter(|&at| wanted(at)).map(|pixel| change(pixel).x - change(pixel).y))
    };
    expect(
        "reddening in the image",
        reddening(&|pixel| hit(&view, pixel, image, BALL_RADIUS * 0.8).is_some()),
        30.0..,
    );
    expect(
        "reddening elsewhere",
        reddening(&|pixel| hit(&view, pixel, image, BALL_RADIUS * 2.0).is_none()),
        -0.5..0.5,
    );
}

#[test]
#[ignore = "builds the examples"]
fn embeds_autumn_reddens_the_grass_and_not_the_sky() {
    let scene = Scene::demo().unwrap();
    let stand = [563.0, 3260.0];
    let ball = Point3::new(3060.0, 0.0, 1020.0);
    let summer = embed(&scene, stand, ball, &[]).picture;
    let autumn = embed(&scene, stand, ball, &["--autumn"]).picture;
    let [before, after] = [&summer, &autumn].map(|picture| picture.mean_of(block(0..150, 230..300)));
    // The tint multiplies red by 1.45 and green by 0.95.
    expect("the meadow's red over green, as a factor", after.x / after.y / (before.x / before.y), 1.25..1.7);
    expect("change in the sky", summer.difference_over(&autumn, block(0..400, 0..10)), ..0.1);
}

#[test]
#[ignore = "builds the examples"]
fn games_balls_dig_and_sink_and_its_minimap_marks_the_walker() {
    let scene = Scene::demo().unwrap();
    let picture = screenshot("game", &["--size", "400x300"]);
    let place = |line: &str| {
        Point3::from_slice(&Vec::from_iter(line.split(' ').filter_map(|word| word.parse().ok())))
    };
    let balls: Vec<Point3<f64>> = picture.printed.lines().map(place).collect();
    let ground = |ball: &Point3<f64>| scene.height_at(ball.x, ball.z).unwrap();
    // Balls have a radius of 0.5, and rest on the bed or in a crater.
    assert!(
        ground(&balls[0]) < LAKE_LEVEL - 1.0 && (balls[0].y - 0.5 - ground(&balls[0])).abs() < 0.05,
        "{balls:?}"
    );
    // A crater is 1.8 deep, and the next one overlaps it.
    expect("the crater's depth", ground(&balls[1]) - (balls[1].y - 0.5), 1.0..3.6);
    let marker = picture.at([400 - 45, 45]);
    expect("yellow in the middle of the minimap", marker.x.min(marker.y) - marker.z, 100.0..);
}
