//! The camera's path through a benchmark.

use corrie::nalgebra::{Rotation3, Vector3};
use corrie::{Camera, Scene};

use super::args::{Args, FRAMES_PER_SECOND};
use super::contour;
use crate::failure::Outcome;
use crate::flight::Straight;
use crate::surface;

/// The share of the terrain's width that is flown in a second: 25 units on a terrain 4096 wide.
const SPEED: f64 = 25.0 / 4096.0;
/// How fast a circling camera turns, in radians a second.
const TURN_RATE: f64 = 0.15;
/// A camera less than this share of the terrain's width above the ground follows a contour, and does not circle.
const LOW_ALTITUDE: f64 = 0.005;
/// The most that a circling camera stays above the hills in its way, as a share of the terrain's width.
const MOST_CLEARANCE: f64 = SPEED / 4.0;

pub enum Flight {
    /// A straight line, whose end is reached in frame number `frames`.
    Straight {
        line: Box<Straight>,
        frames: u32,
    },
    Circle(Box<Circle>),
    /// A camera for each frame.
    Listed(Vec<Camera>),
}

/// Forward and to the left, round a circle, so that no number of frames leaves the land.
pub struct Circle {
    start: Camera,
    radius: f64,
    /// The camera stays at least this far above the ground.
    clearance: f64,
}

impl Flight {
    /// The flight that the flags ask for.
    pub fn new(args: &Args, scene: &Scene) -> Outcome<Self> {
        let shot = &args.drawing.shot;
        let start = shot.camera(scene)?;
        // The start is not a timed frame, but needs a camera too.
        let camera_count = args.frames as usize + 1;
        if let Some(route) = args.route {
            return Ok(Self::Listed(route.cameras(scene, start).take(camera_count).collect()));
        }
        if shot.eye.is_none() && shot.look_at.is_none() && !args.goal.is_given() {
            return Ok(Self::automatic(scene, start, surface::land_width(scene), camera_count));
        }
        Ok(Self::Straight { line: Box::new(Straight::new(shot, &args.goal, scene)?), frames: args.frames })
    }

    /// The flight when no flag places the camera: along a contour from a low start, and otherwise a circle.
    fn automatic(scene: &Scene, start: Camera, land_width: f64, camera_count: usize) -> Self {
        let eye = start.eye();
        let altitude = scene.height_at(eye.x, eye.z).map_or(f64::INFINITY, |ground| eye.y - ground);
        if (0.0..land_width * LOW_ALTITUDE).contains(&altitude) {
            let path = contour::follow(start, land_width * SPEED, |x, z| scene.height_at(x, z));
            return Self::Listed(path.take(camera_count).collect());
        }
        let clearance = altitude.clamp(0.0, land_width * MOST_CLEARANCE);
        Self::Circle(Box::new(Circle { start, radius: land_width * SPEED / TURN_RATE, clearance }))
    }

    /// The camera in frame `number`. Number 0 is the start.
    pub fn camera(&self, scene: &Scene, number: u32) -> Camera {
        match self {
            Self::Listed(cameras) => cameras[number as usize],
            Self::Straight { line, frames } => {
                line.camera(f64::from(number) / f64::from(*frames), |x, z| surface::datum(scene, x, z))
            }
            Self::Circle(circle) => circle.camera(number, |x, z| scene.height_at(x, z)),
        }
    }
}

impl Circle {
    /// `ground` gives the height at an x and z, where there is land.
    fn camera(&self, number: u32, ground: impl Fn(f64, f64) -> Option<f64>) -> Camera {
        let Self { start, radius, clearance } = *self;
        let turn = Rotation3::new(Vector3::y() * TURN_RATE * f64::from(number) / FRAMES_PER_SECOND);
        let outward = start.forward().cross(&Vector3::y()).try_normalize(1e-9).unwrap_or(Vector3::x());
        let mut eye = start.eye() + (turn * outward - outward) * radius;
        if let Some(height) = ground(eye.x, eye.z) {
            eye.y = eye.y.max(height + clearance);
        }
        start.moved(eye, eye + turn * start.forward())
    }
}

#[cfg(test)]
mod tests {
    use corrie::nalgebra::Point3;

    use super::*;

    #[test]
    fn a_circle_goes_forward_and_clears_the_ground() {
        let start = Camera::look_at(Point3::new(0.0, 10.0, 0.0), Point3::new(0.0, 10.0, -1.0));
        let circle = Circle { start, radius: 4096.0 * SPEED / TURN_RATE, clearance: 2.0 };
        let camera = circle.camera(60, |_, _| Some(30.0));
        assert!((camera.eye().z + 25.0).abs() < 0.2, "{camera:?}");
        assert!(camera.eye().x < 0.0 && camera.forward().x < 0.0, "it drifts to the side that it turns to");
        assert_eq!(camera.eye().y, 32.0);
    }
}
