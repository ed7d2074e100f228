//! The camera's path through a benchmark.

use corrie::nalgebra::{Point3, Rotation3, Vector3};
use corrie::{Camera, Scene};

use super::args::{Args, FRAMES_PER_SECOND};
use super::contour;
use crate::failure::{Failure, Outcome};

/// The share of the terrain's width that is flown in a second: 25 units on a terrain 4096 wide.
const SPEED: f64 = 25.0 / 4096.0;
/// How fast a circling camera turns, in radians a second.
const TURN_RATE: f64 = 0.15;
/// A camera less than this share of the terrain's width above the ground follows a contour, and does not circle.
const LOW_ALTITUDE: f64 = 0.005;
/// The most that a circling camera stays above the hills in its way, as a share of the terrain's width.
const MOST_CLEARANCE: f64 = SPEED / 4.0;
/// With no `--look-at`, the camera faces a point this share of the terrain's width ahead.
const TARGET_RANGE: f64 = 0.25;

/// Where a camera is, and the point that it faces.
#[derive(Clone, Copy)]
pub struct Pose {
    eye: Point3<f64>,
    target: Point3<f64>,
}

pub enum Flight {
    /// The eye and its target each move along a straight line. `start` gives the lens.
    Straight { from: Pose, to: Pose, start: Camera, frames: u32 },
    /// Forward and to the left, round a circle, so that no number of frames leaves the land. The camera stays
    /// at least `clearance` above the ground.
    Circle { start: Camera, radius: f64, clearance: f64 },
    /// A camera for each frame.
    Listed(Vec<Camera>),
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
        let [low, high] = scene.bounds();
        let width = (high.x - low.x).max(high.z - low.z);
        if [shot.eye, shot.look_at, args.to_eye, args.to_look_at].iter().all(Option::is_none) {
            return Ok(Self::automatic(scene, start, width, camera_count));
        }
        Self::straight(args, start, width)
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
        Self::Circle { start, radius: land_width * SPEED / TURN_RATE, clearance }
    }

    fn straight(args: &Args, start: Camera, land_width: f64) -> Outcome<Self> {
        let eye = start.eye();
        let target = args.drawing.shot.look_at.unwrap_or(eye + start.forward() * land_width * TARGET_RANGE);
        let to_eye = args.to_eye.unwrap_or(eye);
        // With no `--to-look-at`, the camera keeps its direction.
        let to_target = args.to_look_at.unwrap_or(target + (to_eye - eye));
        if to_target == to_eye {
            return Err(Failure::Usage(
                "--to-look-at is where the eye ends, so it gives no direction".into(),
            ));
        }
        let from = Pose { eye, target };
        let to = Pose { eye: to_eye, target: to_target };
        Ok(Self::Straight { from, to, start, frames: args.frames })
    }

    /// The camera in frame `number`. Number 0 is the start.
    pub fn camera(&self, scene: &Scene, number: u32) -> Camera {
        self.camera_over(number, |x, z| scene.height_at(x, z))
    }

    /// `ground` gives the height at an x and z, where there is land.
    fn camera_over(&self, number: u32, ground: impl Fn(f64, f64) -> Option<f64>) -> Camera {
        match *self {
            Self::Listed(ref cameras) => cameras[number as usize],
            Self::Straight { from, to, start, frames } => {
                let share = f64::from(number) / f64::from(frames);
                start.moved(from.eye.lerp(&to.eye, share), from.target.lerp(&to.target, share))
            }
            Self::Circle { start, radius, clearance } => {
                let turn = Rotation3::new(Vector3::y() * TURN_RATE * f64::from(number) / FRAMES_PER_SECOND);
                let outward =
                    start.forward().cross(&Vector3::y()).try_normalize(1e-9).unwrap_or(Vector3::x());
                let mut eye = start.eye() + (turn * outward - outward) * radius;
                if let Some(height) = ground(eye.x, eye.z) {
                    eye.y = eye.y.max(height + clearance);
                }
                start.moved(eye, eye + turn * start.forward())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_straight_flight_ends_at_its_goal() {
        let from = Pose { eye: Point3::new(0.0, 8.0, 0.0), target: Point3::new(0.0, 0.0, 9.0) };
        let to = Pose { eye: Point3::new(40.0, 8.0, 0.0), target: Point3::new(45.0, 8.0, 0.0) };
        let start = Camera::look_at(from.eye, from.target).with_fov(30.0);
        let flight = Flight::Straight { from, to, start, frames: 4 };
        assert_eq!(flight.camera_over(1, |_, _| None).eye(), Point3::new(10.0, 8.0, 0.0));
        assert_eq!(flight.camera_over(4, |_, _| None), Camera::look_at(to.eye, to.target).with_fov(30.0));
    }

    #[test]
    fn a_circle_goes_forward_and_clears_the_ground() {
        let start = Camera::look_at(Point3::new(0.0, 10.0, 0.0), Point3::new(0.0, 10.0, -1.0));
        let flight = Flight::Circle { start, radius: 4096.0 * SPEED / TURN_RATE, clearance: 2.0 };
        let camera = flight.camera_over(60, |_, _| Some(30.0));
        assert!((camera.eye().z + 25.0).abs() < 0.2, "{camera:?}");
        assert!(camera.eye().x < 0.0 && camera.forward().x < 0.0, "it drifts to the side that it turns to");
        assert_eq!(camera.eye().y, 32.0);
    }
}
