//! The camera's path through a benchmark.

use corrie::nalgebra::{Point3, Rotation3, Vector3};
use corrie::{Camera, Scene};

use super::args::{Args, FRAMES_PER_SECOND};
use super::contour;
use crate::failure::{Failure, Outcome};

/// Share of the terrain's width flown in a second: 25 units on a terrain 4096 wide.
const SPEED: f64 = 25.0 / 4096.0;
/// Radians in a second.
const TURN: f64 = 0.15;
/// A camera less than this share of the terrain's width above the ground stands on it.
const LOW: f64 = 0.005;
/// A circling camera rises over hills by no more than this share of the terrain's width.
const MOST_CLEARANCE: f64 = SPEED / 4.0;
/// With no `--look-at`, it faces a point this share of the width ahead.
const TARGET_RANGE: f64 = 0.25;

pub enum Flight {
    /// The eye and the point that it faces each move along a straight line.
    Straight { from: [Point3<f64>; 2], to: [Point3<f64>; 2], start: Camera, frames: u32 },
    /// Forward and to the left, round a circle, so that no number of frames leaves the land.
    Circle { start: Camera, radius: f64, clearance: f64 },
    /// A camera for each frame.
    Listed(Vec<Camera>),
}

impl Flight {
    pub fn new(args: &Args, scene: &Scene) -> Outcome<Self> {
        let shot = &args.drawing.shot;
        let start = shot.camera(scene)?;
        if let Some(route) = args.route {
            return Ok(Self::Listed(route.cameras(scene, start).take(args.frames as usize + 1).collect()));
        }
        let [low, high] = scene.bounds();
        let width = (high.x - low.x).max(high.z - low.z);
        let eye = start.eye();
        if [shot.eye, shot.look_at, args.to_eye, args.to_look_at].iter().all(Option::is_none) {
            let altitude = scene.height_at(eye.x, eye.z).map_or(f64::INFINITY, |ground| eye.y - ground);
            if (0.0..width * LOW).contains(&altitude) {
                let path = contour::follow(start, width * SPEED, |x, z| scene.height_at(x, z));
                return Ok(Self::Listed(path.take(args.frames as usize + 1).collect()));
            }
            let clearance = altitude.clamp(0.0, width * MOST_CLEARANCE);
            return Ok(Self::Circle { start, radius: width * SPEED / TURN, clearance });
        }
        let target = shot.look_at.unwrap_or(eye + start.forward() * width * TARGET_RANGE);
        let to_eye = args.to_eye.unwrap_or(eye);
        let to_target = args.to_look_at.unwrap_or(target + (to_eye - eye));
        if to_target == to_eye {
            return Err(Failure::Usage(
                "--to-look-at is where the eye ends, so it gives no direction".into(),
            ));
        }
        Ok(Self::Straight { from: [eye, target], to: [to_eye, to_target], start, frames: args.frames })
    }

    pub fn camera(&self, scene: &Scene, number: u32) -> Camera {
        self.camera_over(number, |x, z| scene.height_at(x, z))
    }

    fn camera_over(&self, number: u32, ground: impl Fn(f64, f64) -> Option<f64>) -> Camera {
        match *self {
            Self::Listed(ref cameras) => cameras[number as usize],
            Self::Straight { from, to, start, frames } => {
                let [eye, target] =
                    [0, 1].map(|i| from[i].lerp(&to[i], f64::from(number) / f64::from(frames)));
                start.moved(eye, target)
            }
            Self::Circle { start, radius, clearance } => {
                let turn = Rotation3::new(Vector3::y() * TURN * f64::from(number) / FRAMES_PER_SECOND);
                let outward =
                    start.forward().cross(&Vector3::y()).try_normalize(1e-9).unwrap_or(Vector3::x());
                let mut eye = start.eye() + (turn * outward - outward) * radius;
                eye.y = ground(eye.x, eye.z).map_or(eye.y, |height| eye.y.max(height + clearance));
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
        let (from, to) = (
            [Point3::new(0.0, 8.0, 0.0), Point3::new(0.0, 0.0, 9.0)],
            [Point3::new(40.0, 8.0, 0.0), Point3::new(45.0, 8.0, 0.0)],
        );
        let flight =
            Flight::Straight { from, to, start: Camera::look_at(from[0], from[1]).with_fov(30.0), frames: 4 };
        assert_eq!(flight.camera_over(1, |_, _| None).eye(), Point3::new(10.0, 8.0, 0.0));
        assert_eq!(flight.camera_over(4, |_, _| None), Camera::look_at(to[0], to[1]).with_fov(30.0));
    }

    #[test]
    fn a_circle_goes_forward_and_clears_the_ground() {
        let start = Camera::look_at(Point3::new(0.0, 10.0, 0.0), Point3::new(0.0, 10.0, -1.0));
        let flight = Flight::Circle { start, radius: 4096.0 * SPEED / TURN, clearance: 2.0 };
        let camera = flight.camera_over(60, |_, _| Some(30.0));
        assert!((camera.eye().z + 25.0).abs() < 0.2, "{camera:?}");
        assert!(camera.eye().x < 0.0 && camera.forward().x < 0.0, "it drifts to the side that it turns to");
        assert_eq!(camera.eye().y, 32.0);
    }
}
