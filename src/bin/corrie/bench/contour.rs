//! A low flight along a contour line, so that a flight which starts on a shore stays on the shore.

use corrie::Camera;
use corrie::nalgebra::{Point3, Rotation3, Vector3};

use super::args::FRAMES_PER_SECOND;

/// The flight steers by the height of the ground this many seconds ahead.
const LOOK_AHEAD_SECONDS: f64 = 0.8;
/// The camera takes this many seconds to turn most of the way after the path has turned.
const CAMERA_LAG_SECONDS: f64 = 3.0;
/// The flight keeps this many seconds of land ahead, so that there is room to turn.
const SECONDS_OF_ROOM: f64 = 2.4;
/// Turning by a radian is as bad as missing the contour's height by the distance flown in this many seconds.
/// This penalty keeps the flight straight on level ground.
const TURN_COST: f64 = 0.01;
/// The sharpest turn that is considered, in degrees to either side.
const SHARPEST_TURN: i32 = 100;

/// One camera for each frame, from `start` on. `speed` is in units a second, and `ground` gives the
/// height at an x and z, where there is land.
pub fn follow(
    start: Camera,
    speed: f64,
    ground: impl Fn(f64, f64) -> Option<f64>,
) -> impl Iterator<Item = Camera> {
    let level_forward = start.forward().component_mul(&Vector3::new(1.0, 0.0, 1.0));
    let eye = start.eye();
    let mut flight = ContourFlight {
        start,
        speed,
        contour_height: ground(eye.x, eye.z).unwrap_or(eye.y),
        ground,
        start_direction: level_forward.try_normalize(1e-9).unwrap_or(-Vector3::z()),
        eye,
        heading: 0.0,
        first_heading: None,
        camera_yaw: 0.0,
    };
    std::iter::once(start).chain(std::iter::repeat_with(move || flight.next_camera()))
}

struct ContourFlight<Ground> {
    start: Camera,
    speed: f64,
    ground: Ground,
    /// The height of the ground under the start, which the flight tries to stay over.
    contour_height: f64,
    /// The level direction that the camera faces at the start.
    start_direction: Vector3<f64>,
    eye: Point3<f64>,
    /// The direction of flight, in radians to the left of `start_direction`.
    heading: f64,
    /// The heading of the first step. The camera follows only later turns, and so keeps its angle to the path.
    first_heading: Option<f64>,
    /// How far the camera has turned to the left since the start, in radians.
    camera_yaw: f64,
}

impl<Ground: Fn(f64, f64) -> Option<f64>> ContourFlight<Ground> {
    /// Flies on for one frame.
    fn next_camera(&mut self) -> Camera {
        let turn = self.best_turn();
        // The first step sets off along the contour at once. Later turns are spread over many frames.
        let is_first_step = self.first_heading.is_none();
        self.heading +=
            if is_first_step { turn } else { turn * 2.0 / LOOK_AHEAD_SECONDS / FRAMES_PER_SECOND };
        let path_yaw = self.heading - *self.first_heading.get_or_insert(self.heading);
        self.camera_yaw += (path_yaw - self.camera_yaw) / CAMERA_LAG_SECONDS / FRAMES_PER_SECOND;

        self.eye += turned(self.start_direction, self.heading) * self.speed / FRAMES_PER_SECOND;
        // The camera rises with ground that is above the contour, but never sinks below its start.
        let ground = (self.ground)(self.eye.x, self.eye.z);
        let rise = ground.map_or(0.0, |height| (height - self.contour_height).max(0.0));
        self.eye.y = self.start.eye().y + rise;
        self.start.moved(self.eye, self.eye + turned(self.start.forward(), self.camera_yaw))
    }

    /// The turn of least cost, in radians. Every whole degree is tried.
    fn best_turn(&self) -> f64 {
        let turns = (-SHARPEST_TURN..=SHARPEST_TURN).map(|degrees| f64::from(degrees).to_radians());
        let costed = turns.map(|turn| (turn, self.cost_of(turn)));
        costed.min_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0.0, |(turn, _)| turn)
    }

    /// How far from the contour's height a turn leads, plus a penalty for turning. A turn that leads off the
    /// land has the greatest cost.
    fn cost_of(&self, turn: f64) -> f64 {
        let ground_after = |seconds: f64| {
            let goal = self.eye + turned(self.start_direction, self.heading + turn) * self.speed * seconds;
            (self.ground)(goal.x, goal.z)
        };
        match ground_after(LOOK_AHEAD_SECONDS) {
            Some(height) if ground_after(SECONDS_OF_ROOM).is_some() => {
                (height - self.contour_height).abs() + turn.abs() * self.speed * TURN_COST
            }
            _ => f64::MAX,
        }
    }
}

/// `direction` turned to the left by `angle` radians.
fn turned(direction: Vector3<f64>, angle: f64) -> Vector3<f64> {
    Rotation3::new(Vector3::y() * angle) * direction
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_goes_round_a_round_lake_and_turns_with_the_shore() {
        // Facing a little towards the lake, whose shore is 300 from its middle.
        let start = Camera::look_at(Point3::new(300.0, 62.0, 0.0), Point3::new(299.5, 62.0, -1.0));
        let path: Vec<_> = follow(start, 25.0, |x, z| Some(x.hypot(z) / 5.0)).take(2263).collect();
        assert_eq!(path[0], start);
        for camera in &path {
            let eye = camera.eye();
            let outward = eye.xz().coords;
            assert!((outward.norm() - 300.0).abs() < 3.0 && (61.9..63.0).contains(&eye.y), "{camera:?}");
            assert!(camera.forward().xz().dot(&outward) < 0.0, "the lake is out of sight: {camera:?}");
        }
        // At 25 units a second, 2262 frames cover half of the way round.
        assert!((path[2262].eye() - Point3::new(-300.0, 62.0, 0.0)).norm() < 15.0, "{:?}", path[2262]);
    }

    #[test]
    fn on_a_plain_it_goes_straight_and_turns_back_at_the_edge() {
        let start = Camera::look_at(Point3::new(0.0, 2.0, 0.0), Point3::new(0.0, 2.0, -1.0));
        let land = |x: f64, z: f64| (x.abs().max(z.abs()) < 100.0).then_some(0.0);
        let path: Vec<_> = follow(start, 25.0, land).take(3000).collect();
        assert!((path[60].eye() - Point3::new(0.0, 2.0, -25.0)).norm() < 1e-6);
        assert!(path.iter().all(|camera| land(camera.eye().x, camera.eye().z).is_some()));
    }
}
