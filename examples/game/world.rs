//! The game's rules. All that it knows of the land, it asks the scene. Units are metres and seconds.

use corrie::nalgebra::{Point3, Vector3};
use corrie::{Camera, Error, Region, Scene};

/// A ball's radius.
pub const BALL_RADIUS: f64 = 0.5;
/// How long a cloud of dust lasts.
pub const DUST_SECONDS: f64 = 0.8;
/// The eye's height above the feet.
const EYE_HEIGHT: f64 = 1.7;
/// The camera's field of view, in degrees.
const FIELD_OF_VIEW: f64 = 55.0;
/// The walker keeps this far from the middle of a tree.
const TRUNK_RADIUS: f64 = 0.6;
/// The walker goes no further into water than this depth.
const WADING_DEPTH: f64 = EYE_HEIGHT / 2.0;
/// Ground whose normal has a lower y than this is too steep to climb.
const STEEPEST_NORMAL_Y: f64 = 0.6;
/// How fast a falling ball gains speed.
const GRAVITY: f64 = 9.8;
/// How far ahead of the eye a thrown ball starts.
const THROWING_REACH: f64 = 2.0;
/// A ball's speed as it is thrown.
const THROWING_SPEED: f64 = 24.0;
/// A ball that lands faster than this digs a crater.
const DIGGING_SPEED: f64 = 12.0;
/// A crater's radius. The demo has a sample every 4 metres, and a crater needs a few.
const CRATER_RADIUS: f64 = 7.0;
/// A crater's depth in its middle.
const CRATER_DEPTH: f64 = 1.8;
/// Under water, a ball keeps `exp(-WATER_DRAG)` of its speed after a second.
const WATER_DRAG: f64 = 5.0;
/// On the ground, a ball keeps `exp(-ROLLING_DRAG)` of its speed after a second.
const ROLLING_DRAG: f64 = 2.0;
/// With this many balls about, a throw takes the oldest ball away.
const MOST_BALLS: usize = 40;

/// A cloud of dust over a fresh crater.
pub struct Dust {
    pub centre: Point3<f64>,
    /// The time at which the cloud rose.
    pub start: f64,
}

pub struct Ball {
    pub centre: Point3<f64>,
    velocity: Vector3<f64>,
}

pub struct World {
    pub scene: Scene,
    pub time: f64,
    pub feet: Point3<f64>,
    /// How far the walker is turned to the left of north, in radians.
    pub heading: f64,
    /// How far the walker looks above the horizon, in radians.
    pub pitch: f64,
    pub balls: Vec<Ball>,
    pub dust: Vec<Dust>,
}

impl World {
    pub fn new(scene: Scene) -> Self {
        let eye = scene.camera().eye();
        let forward = scene.camera().forward();
        let feet = Point3::new(eye.x, scene.height_at(eye.x, eye.z).unwrap_or(eye.y), eye.z);
        let heading = (-forward.x).atan2(-forward.z);
        Self { scene, time: 0.0, feet, heading, pitch: 0.0, balls: Vec::new(), dust: Vec::new() }
    }

    pub fn camera(&self) -> Camera {
        let eye = self.feet + Vector3::y() * EYE_HEIGHT;
        Camera::look_at(eye, eye + self.ahead() * self.pitch.cos() + Vector3::y() * self.pitch.sin())
            .with_fov(FIELD_OF_VIEW)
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
        let x = next.x;
        let z = next.z;
        let Some(y) = self.scene.height_at(x, z) else { return Ok(()) };
        let Some(normal) = self.scene.normal_at(x, z) else { return Ok(()) };
        let climbs_cliff = normal.y < STEEPEST_NORMAL_Y && y > self.feet.y;
        let is_deep = self.scene.water_level_at(x, z).is_some_and(|level| level - y > WADING_DEPTH);
        let wades_deeper = is_deep && y < self.feet.y;
        if climbs_cliff || wades_deeper {
            return Ok(());
        }
        if self.scene.trees_in(Region::around(x, z, TRUNK_RADIUS))?.is_empty() {
            self.feet = Point3::new(x, y, z);
        }
        Ok(())
    }

    pub fn throw(&mut self) {
        let camera = self.camera();
        if self.balls.len() == MOST_BALLS {
            self.balls.remove(0);
        }
        self.balls.push(Ball {
            centre: camera.eye() + camera.forward() * THROWING_REACH,
            velocity: camera.forward() * THROWING_SPEED,
        });
    }

    pub fn advance(&mut self, seconds: f64) -> Result<(), Error> {
        self.time += seconds;
        for ball in &mut self.balls {
            if let Some(impact) = ball.advance(&self.scene, seconds) {
                dig(&mut self.scene, impact)?;
                self.dust.push(Dust { centre: impact, start: self.time });
            }
        }
        self.dust.retain(|dust| self.time - dust.start < DUST_SECONDS);
        // The ground may have been dug away.
        self.feet.y = self.scene.height_at(self.feet.x, self.feet.z).unwrap_or(self.feet.y);
        Ok(())
    }
}

impl Ball {
    /// Moves the ball. If the ball hits the ground hard enough to dig, returns the place.
    fn advance(&mut self, scene: &Scene, seconds: f64) -> Option<Point3<f64>> {
        self.velocity.y -= GRAVITY * seconds;
        if scene.water_level_at(self.centre.x, self.centre.z).is_some_and(|level| self.centre.y < level) {
            self.velocity *= (-WATER_DRAG * seconds).exp();
        }
        self.centre += self.velocity * seconds;
        let x = self.centre.x;
        let z = self.centre.z;
        let ground = scene.height_at(x, z)?;
        let touches_ground = self.centre.y - BALL_RADIUS < ground;
        if !touches_ground {
            return None;
        }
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

/// Digs a crater, and paints it with dirt. The renderer notices the edit by itself: mesh,
/// shadows, grass and trees follow.
fn dig(scene: &mut Scene, centre: Point3<f64>) -> Result<(), Error> {
    let region = Region::around(centre.x, centre.z, CRATER_RADIUS);
    // The bowl is 1 in the middle of the crater, and 0 from its rim outward.
    let bowl =
        |point: Point3<f64>| (1.0 - (point - centre).xz().norm_squared() / CRATER_RADIUS.powi(2)).max(0.0);
    scene.edit_heights(region, |point| point.y - CRATER_DEPTH * bowl(point))?;
    scene.paint(region, Some("dirt"), |point| bowl(point) as f32 * 3.0)
}
