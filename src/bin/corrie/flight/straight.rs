//! A flight on which the eye, and the point that it faces, each move along a straight line.

use corrie::nalgebra::Point3;
use corrie::{Camera, Scene, tooling};

use crate::failure::{Failure, Outcome};
use crate::flags::{Goal, Shot};
use crate::surface;

/// With no `--look-at`, the camera faces a point this share of the terrain's width ahead.
const TARGET_RANGE: f64 = 0.25;

pub struct Straight {
    start: Camera,
    to_eye: Point3<f64>,
    /// The points that the camera faces at the start and at the end. Without them, it keeps its direction.
    targets: Option<[Point3<f64>; 2]>,
    /// With `--above-ground`, the eye's height above the ground at the start and at the end.
    altitudes: Option<[f64; 2]>,
}

impl Straight {
    /// The flight from `shot` to `goal`.
    pub fn new(shot: &Shot, goal: &Goal, scene: &Scene) -> Outcome<Self> {
        // Where `--above-ground` is given for the goal alone, the flight starts right at the scene's camera.
        let is_start_raised = shot.above_ground && (shot.eye.is_some() || goal.to_eye.is_none());
        let start = shot.camera_raised_if(is_start_raised, scene)?;
        let eye = start.eye();
        let to_eye = goal.to_eye.map_or(eye, |to_eye| shot.in_world(to_eye, scene));
        if goal.to_look_at == Some(to_eye) {
            return Err(Failure::Usage(
                "--to-look-at is where the eye ends, so it gives no direction".into(),
            ));
        }
        let ahead = eye + start.forward() * surface::land_width(scene) * TARGET_RANGE;
        let altitude = |eye: Point3<f64>| eye.y - surface::datum(scene, eye.x, eye.z);
        Ok(Self {
            start,
            to_eye,
            targets: goal.to_look_at.map(|to_target| [shot.look_at.unwrap_or(ahead), to_target]),
            altitudes: shot.above_ground.then(|| [eye, to_eye].map(altitude)),
        })
    }

    /// The camera after a `share` of the flight, from 0 to 1. `datum` gives the height at an x and z from which
    /// `--above-ground` counts.
    pub fn camera(&self, share: f64, datum: impl Fn(f64, f64) -> f64) -> Camera {
        let mut eye = self.start.eye().lerp(&self.to_eye, share);
        if let Some([first, last]) = self.altitudes {
            eye.y = datum(eye.x, eye.z) + first + (last - first) * share;
        }
        let target = self.targets.map(|[first, last]| first.lerp(&last, share));
        match target.filter(|&target| target != eye) {
            Some(target) => self.start.moved(eye, target),
            None => {
                self.start.moved(eye, eye + self.start.forward()).with_up(tooling::camera_up(&self.start))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use corrie::nalgebra::Vector3;

    use super::*;

    fn eastward() -> Straight {
        let start = Camera::look_at(Point3::new(0.0, 8.0, 0.0), Point3::new(0.0, 0.0, 9.0)).with_fov(30.0);
        Straight { start, to_eye: Point3::new(40.0, 8.0, 0.0), targets: None, altitudes: None }
    }

    #[test]
    fn a_straight_flight_ends_at_its_goal() {
        let to_target = Point3::new(45.0, 8.0, 0.0);
        let flight = Straight { targets: Some([Point3::new(0.0, 0.0, 9.0), to_target]), ..eastward() };
        assert_eq!(flight.camera(0.25, |_, _| 0.0).eye(), Point3::new(10.0, 8.0, 0.0));
        assert_eq!(flight.camera(1.0, |_, _| 0.0), Camera::look_at(flight.to_eye, to_target).with_fov(30.0));
    }

    #[test]
    fn a_flight_above_the_ground_climbs_a_hill_and_keeps_its_direction() {
        let flight = Straight { altitudes: Some([8.0, 4.0]), ..eastward() };
        let camera = flight.camera(0.5, |x, _| 50.0 - (x - 20.0).abs());
        assert_eq!(camera.eye(), Point3::new(20.0, 56.0, 0.0));
        assert!((camera.forward() - Vector3::new(0.0, -8.0, 9.0).normalize()).norm() < 1e-12);
    }
}
