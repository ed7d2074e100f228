//! Steep ground against the triplanar formula.

use corrie::nalgebra::{Point3, Vector3};
use corrie::{Camera, Quality, Scene};

use crate::studio::*;

/// No turn or mirror image of these looks like another.
const LETTERS: [&[u8; 8]; 8] =
    [b"........", b"###.##..", b"#...#.#.", b"##..##..", b"#...#.#.", b"#...#.#.", b"........", b"........"];
const REPEAT: f64 = 4.0;
const WIDTH: f64 = 64.0;
const HEIGHT: f64 = 120.0;
const VIEW_DISTANCE: f64 = 24.0;

/// The brightness of the 64-texel image, filtered bilinearly.
fn ink(u: f64, v: f64) -> f64 {
    let texel = |x: f64, y: f64| {
        let [column, row] = [x, y].map(|at| at.rem_euclid(64.0) as usize / 8);
        if LETTERS[row][column] == b'#' { 0.9 } else { 0.1 }
    };
    let (x, y) = (u * 64.0 - 0.5, v * 64.0 - 0.5);
    let across = |y: f64| texel(x, y) + (texel(x + 1.0, y) - texel(x, y)) * (x - x.floor());
    across(y) + (across(y + 1.0) - across(y)) * (y - y.floor())
}

/// A lettered plane through the middle of the terrain.
struct Wall {
    studio: Studio,
    scene: Scene,
    normal: Vector3<f64>,
    middle: Point3<f64>,
}

impl Wall {
    /// Both angles are in degrees.
    fn new(incline: f64, azimuth: f64) -> Self {
        let ((sin, cos), (z, x)) = (incline.to_radians().sin_cos(), azimuth.to_radians().sin_cos());
        let studio = Studio::new([WIDTH, HEIGHT], |u, v| {
            (0.5 - ((u - 0.5) * x + (v - 0.5) * z) * WIDTH * sin / cos / HEIGHT).clamp(0.0, 1.0)
        });
        studio.image("letters.png", |u, v| [ink(u, v); 4]);
        let scene = studio
            .scene(&format!("{UNLIT} rockMap=letters.png rockData=-999,999,-1,2 rockSize={REPEAT}"), "");
        let middle = Point3::new(WIDTH, HEIGHT, WIDTH) / 2.0;
        Self { studio, scene, normal: Vector3::new(x * sin, cos, z * sin), middle }
    }

    fn facing(&self) -> Camera {
        Camera::look_at(self.middle + self.normal * VIEW_DISTANCE, self.middle)
    }

    /// Letters stand upright on both planes of walls.
    fn formula(&self, point: Point3<f64>) -> f64 {
        let (weights, at) = (self.normal.map(|part| (part.abs() - 0.2).max(0.0)), point / REPEAT);
        weights.dot(&Vector3::new(ink(at.z, -at.y), ink(at.x, at.z), ink(at.x, -at.y))) / weights.sum()
    }

    /// The share of the formula's variance that a picture gets wrong. Flat grey scores 1.
    fn error(&self, shot: &Shot) -> f64 {
        let eye = shot.camera.eye();
        let pairs = shot.pixels().step_by(3).map(|(at, colour)| {
            let ray = shot.ray(at);
            let point = eye + ray * (self.middle - eye).dot(&self.normal) / ray.dot(&self.normal);
            (colour.x / 255.0, self.formula(point))
        });
        let pairs: Vec<_> = pairs.collect();
        let mean = pairs.iter().map(|(_, wanted)| wanted).sum::<f64>() / pairs.len() as f64;
        pairs.iter().map(|(got, wanted)| (got - wanted).powi(2)).sum::<f64>()
            / pairs.iter().map(|(_, wanted)| (mean - wanted).powi(2)).sum::<f64>()
    }
}

#[test]
fn lettered_walls_are_as_sharp_as_level_ground_at_every_quality() {
    let level = Wall::new(0.0, 0.0);
    let walls = [55.0, 70.0, 80.0, 88.0].map(|incline| {
        [0.0, 90.0, 135.0, 200.0].map(|azimuth| (incline, azimuth, Wall::new(incline, azimuth)))
    });
    for (quality, most) in
        [(Quality::Exact, 0.015), (Quality::High, 0.025), (Quality::Medium, 0.06), (Quality::Low, 0.12)]
    {
        let error = |wall: &Wall| wall.error(&level.studio.shoot(&wall.scene, wall.facing(), quality));
        let on_level_ground = error(&level);
        for (incline, azimuth, wall) in walls.as_flattened() {
            let error = error(wall);
            assert!(
                error < (2.0 * on_level_ground).min(most),
                "{quality:?}, {incline} and {azimuth} degrees: {error}"
            );
        }
    }
}
