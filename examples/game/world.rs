//! The game's rules. All that it knows of the land, it asks the scene. Units are metres and seconds.

use corrie::nalgebra::{Point3, Vector3};
use corrie::{Camera, Error, Region, Scene};

pub const BALL_RADIUS: f64 = 0.5;
pub const DUST_SECONDS: f64 = 0.8;
const EYE_HEIGHT: f64 = 1.7;
const TRUNK_RADIUS: f64 = 0.6;
/// Ground whose normal has a lower y is too steep to climb.
const STEEPEST: f64 = 0.6;
const GRAVITY: f64 = 9.8;
const THROWING_SPEED: f64 = 24.0;
/// A ball that lands faster than this digs.
const DIGGING_SPEED: f64 = 12.0;
/// The demo has a sample every 4 metres, and a crater needs a few.
const CRATER_RADIUS: f64 = 7.0;
const CRATER_DEPTH: f64 = 1.8;
/// The share of its speed that a ball loses in a second, as an exponent.
const WATER_DRAG: f64 = 5.0;
const ROLLING_DRAG: f64 = 2.0;
const MOST_BALLS: usize = 40;

pub struct Ball {
    pub centre: Point3<f64>,
    velocity: Vector3<f64>,
}

pub struct World {
    pub scene: Scene,
    pub time: f64,
    pub feet: Point3<f64>,
    /// To the left of north, and upwards; in radians.
    pub heading: f64,
    pub pitch: f64,
    pub balls: Vec<Ball>,
    /// Where and when each cloud of dust rose.
    pub dust: Vec<(Point3<f64>, f64)>,
}

impl World {
    pub fn new(scene: Scene) -> Self {
        let (eye, forward) = (scene.camera().eye(), scene.camera().forward());
        let feet = Point3::new(eye.x, scene.height_at(eye.x, eye.z).unwrap_or(eye.y), eye.z);
        let heading = (-forward.x).atan2(-forward.z);
        Self { scene, time: 0.0, feet, heading, pitch: 0.0, balls: Vec::new(), dust: Vec::new() }
    }

    pub fn camera(&self) -> Camera {
        let eye = self.feet + Vector3::y() * EYE_HEIGHT;
        Camera::look_at(eye, eye + self.ahead() * self.pitch.cos() + Vector3::y() * self.pitch.sin())
            .with_fov(55.0)
    }

    fn ahead(&self) -> Vector3<f64> {
        -Vector3::new(self.heading.sin(), 0.0, self.heading.cos())
    }

    /// The layer that a footstep would sound of.
    pub fn underfoot(&self) -> &str {
        let layers = self.scene.layer_weights_at(self.feet.x, self.feet.z).into_iter().flatten();
        layers.max_by(|a, b| a.1.total_cmp(&b.1)).map_or("nothing", |(name, _)| name)
    }

    /// Walks, unless a cliff, a tree, deep water or the edge of the land is in the way.
    pub fn walk(&mut self, distance: f64) -> Result<(), Error> {
        let next = self.feet + self.ahead() * distance;
        let (x, z) = (next.x, next.z);
        let Some((y, normal)) = self.scene.height_at(x, z).zip(self.scene.normal_at(x, z)) else {
            return Ok(());
        };
        let is_blocked = normal.y < STEEPEST && y > self.feet.y
            || self
                .scene
                .water_level_at(x, z)
                .is_some_and(|level| level - y > EYE_HEIGHT / 2.0 && y < self.feet.y)
            || !self.scene.trees_in(Region::around(x, z, TRUNK_RADIUS))?.is_empty();
        if !is_blocked {
            self.feet = Point3::new(x, y, z);
        }
        Ok(())
    }

    pub fn throw(&mut self) {
        let camera = self.camera();
        self.balls.drain(..self.balls.len().saturating_sub(MOST_BALLS - 1));
        self.balls.push(Ball {
            centre: camera.eye() + camera.forward() * 2.0,
            velocity: camera.forward() * THROWING_SPEED,
        });
    }

    pub fn advance(&mut self, seconds: f64) -> Result<(), Error> {
        self.time += seconds;
        for ball in &mut self.balls {
            if let Some(impact) = ball.advance(&self.scene, seconds) {
                dig(&mut self.scene, impact)?;
                self.dust.push((impact, self.time));
            }
        }
        self.dust.retain(|(_, start)| self.time - start < DUST_SECONDS);
        // The ground may have been dug away.
        self.feet.y = self.scene.height_at(self.feet.x, self.feet.z).unwrap_or(self.feet.y);
        Ok(())
    }
}

impl Ball {
    /// Returns where it has hit the ground hard.
    fn advance(&mut self, scene: &Scene, seconds: f64) -> Option<Point3<f64>> {
        self.velocity.y -= GRAVITY * seconds;
        if scene.water_level_at(self.centre.x, self.centre.z).is_some_and(|level| self.centre.y < level) {
            self.velocity *= (-WATER_DRAG * seconds).exp();
        }
        self.centre += self.velocity * seconds;
        let (x, z) = (self.centre.x, self.centre.z);
        let ground = scene.height_at(x, z).filter(|ground| self.centre.y - BALL_RADIUS < *ground)?;
        self.centre.y = ground + BALL_RADIUS;
        if self.velocity.norm() > DIGGING_SPEED {
            self.velocity = Vector3::zeros();
            return Some(Point3::new(x, ground, z));
        }
        let normal = scene.normal_at(x, z)?;
        self.velocity -= normal * self.velocity.dot(&normal).min(0.0);
        self.velocity *= (-ROLLING_DRAG * seconds).exp();
        None
    }
}

/// The renderer notices by itself: mesh, shadows, grass and trees follow.
fn dig(scene: &mut Scene, centre: Point3<f64>) -> Result<(), Error> {
    let region = Region::around(centre.x, centre.z, CRATER_RADIUS);
    let bowl =
        |point: Point3<f64>| (1.0 - (point - centre).xz().norm_squared() / CRATER_RADIUS.powi(2)).max(0.0);
    scene.edit_heights(region, |point| point.y - CRATER_DEPTH * bowl(point))?;
    scene.paint(region, Some("dirt"), |point| bowl(point) as f32 * 3.0)
}
