//! The host's world: a walker and a ball, on corrie's land.

use std::sync::Arc;

use corrie::nalgebra::{Point3, Vector3};
use corrie::{Camera, Frame, Part, Renderer, Scene, Settings, Stats};

use crate::ball::{self, Ball};
use crate::target::Target;
use crate::{Options, Result};

/// The eye's height above the feet, in metres.
const EYE_HEIGHT: f64 = 1.7;
/// Ground whose normal has a lower y than this is too steep to climb.
const STEEPEST_NORMAL_Y: f64 = 0.6;
/// How far ahead of the walker the ball is put, in metres.
const BALL_DISTANCE: f64 = 12.0;
/// How high the ball's centre rests above the ground or the lake, as a share of its radius.
const BALL_LIFT: f64 = 0.6;
/// The distance to the near plane, in metres.
const NEAR: f64 = 0.3;
/// The distance to the far plane, in metres.
const FAR: f64 = 20_000.0;
/// The material's `grassTint` in summer: factors on red, green and blue.
const SUMMER: [f32; 4] = [1.0, 1.0, 1.0, 0.0];
/// The material's `grassTint` in autumn.
const AUTUMN: [f32; 4] = [1.45, 0.95, 0.7, 0.0];

pub struct Game {
    scene: Scene,
    renderer: Renderer,
    pub target: Target,
    ball: Ball,
    feet: Point3<f64>,
    /// How far the walker is turned to the left of -Z, in radians.
    heading: f64,
    time: f64,
}

impl Game {
    pub fn new(gl: Arc<glow::Context>, options: &Options) -> Result<Self> {
        let scene = Scene::demo()?;
        // Light the ball by the material's own sun.
        let [x, y, z, _] = scene.uniform(Part::Terrain(0), "sunDir").ok_or("the terrain has no sun")?;
        let ball = Ball::new(gl.clone(), options.ball.into(), -Vector3::new(x, y, z).normalize())?;

        let [x, z] = options.stand;
        let feet = footing(&scene, x, z).ok_or("--stand is beyond the land")?;
        let heading = (x - ball.centre.x).atan2(z - ball.centre.z);
        let renderer = Renderer::new(gl.clone(), Settings::default())?;
        let target = Target::new(gl)?;
        let mut game = Self { scene, renderer, target, ball, feet, heading, time: 0.0 };
        if options.autumn {
            game.change_season()?;
        }
        Ok(game)
    }

    fn forward(&self) -> Vector3<f64> {
        -Vector3::new(self.heading.sin(), 0.0, self.heading.cos())
    }

    /// `speed` is in metres a second, and `turn` in radians a second.
    pub fn advance(&mut self, seconds: f64, speed: f64, turn: f64) {
        self.time += seconds;
        self.heading += turn * seconds;
        let next = self.feet + self.forward() * speed * seconds;
        if let Some(next) = footing(&self.scene, next.x, next.z) {
            let cliff =
                self.scene.normal_at(next.x, next.z).is_some_and(|normal| normal.y < STEEPEST_NORMAL_Y);
            if !cliff || next.y < self.feet.y {
                self.feet = next;
            }
        }
    }

    pub fn put_ball_ahead(&mut self) {
        let ahead = self.feet + self.forward() * BALL_DISTANCE;
        if let Some(place) = footing(&self.scene, ahead.x, ahead.z) {
            self.ball.centre = place + Vector3::y() * ball::RADIUS * BALL_LIFT;
        }
    }

    /// Any `<Uniform>` of any material can be set like this. The next frame shows it.
    pub fn change_season(&mut self) -> Result<()> {
        let is_autumn = self.scene.uniform(Part::Terrain(0), "grassTint") == Some(AUTUMN);
        Ok(self.scene.set_uniform(Part::Terrain(0), "grassTint", if is_autumn { SUMMER } else { AUTUMN })?)
    }

    pub fn draw(&mut self, size: [u32; 2]) -> Result<Stats> {
        let eye = self.feet + Vector3::y() * EYE_HEIGHT;
        let frame = Frame::new(Camera::look_at(eye, eye + self.forward()), size)
            .time(self.time)
            .target(Some(self.target.sized(size)?))
            // Planes fitted to the land would know nothing of the ball.
            .planes(NEAR, FAR);
        // The closure runs once in each pass: the water's reflection and refraction, and the main view.
        Ok(self.renderer.draw_with(&self.scene, &frame, |pass| {
            self.ball.draw(&pass.view_projection(), pass.clip_plane());
        })?)
    }
}

/// Where feet rest: on the ground, or on the lake. There is nowhere beyond the land.
fn footing(scene: &Scene, x: f64, z: f64) -> Option<Point3<f64>> {
    let ground = scene.height_at(x, z)?;
    let lake = scene.water_level().unwrap_or(f64::MIN);
    Some(Point3::new(x, ground.max(lake), z))
}
