//! How a player moves: the routes of `--route`, which fit any scene.

use corrie::nalgebra::{Point3, Vector3};
use corrie::{Camera, Scene};

use crate::surface;

/// Routes are flown at the frame rate that the viewer holds by default.
pub(super) const FRAMES_PER_SECOND: f64 = 30.0;

/// The words of `--route`.
pub(super) const ROUTES: &[(&str, Route)] =
    &[("walk", Route::Walk), ("look-around", Route::LookAround), ("low-flight", Route::LowFlight)];

/// On land at least this many units wide, a unit is taken for a metre. On narrower land, the walker shrinks in
/// proportion.
const NARROWEST_IN_METRES: f64 = 500.0;
/// The height of a walker's eyes, in metres.
const EYE_HEIGHT: f64 = 1.7;
/// A walker's speed, in metres a second.
const WALKING_SPEED: f64 = 5.0;
/// How fast a walker turns, in degrees a second.
const WALKING_TURN: f64 = 30.0;
/// How fast a player who stands and looks around turns, in degrees a second.
const LOOKING_TURN: f64 = 180.0;
/// The share of the land's width that a low flight covers in a second. The viewer flies at the same speed.
const FLYING_SPEED: f64 = 1.0 / 50.0;
/// The height of a low flight above the ground, as a share of the land's width.
const FLYING_HEIGHT: f64 = 0.003;
/// How fast a low flight turns, in degrees a second.
const FLYING_TURN: f64 = 5.0;
/// The camera looks this many degrees below the horizon.
const DOWNWARD_PITCH: f64 = 8.0;
/// A route turns aside where the land ends within this many seconds.
const SECONDS_OF_ROOM: f64 = 3.0;
/// How fast a route turns away from the edge of the land, in degrees a second.
const TURN_AT_THE_EDGE: f64 = 90.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Route {
    Walk,
    LookAround,
    LowFlight,
}

/// How the camera moves along a route.
struct Gait {
    /// The eye's height above the ground or the water.
    height: f64,
    /// The speed forward, in units a second.
    speed: f64,
    /// The steady turn to the right, in degrees a second.
    turn: f64,
}

impl Route {
    fn gait(self, land_width: f64) -> Gait {
        let metre = (land_width / NARROWEST_IN_METRES).min(1.0);
        match self {
            Self::Walk => {
                Gait { height: EYE_HEIGHT * metre, speed: WALKING_SPEED * metre, turn: WALKING_TURN }
            }
            Self::LookAround => Gait { height: EYE_HEIGHT * metre, speed: 0.0, turn: LOOKING_TURN },
            Self::LowFlight => Gait {
                height: land_width * FLYING_HEIGHT,
                speed: land_width * FLYING_SPEED,
                turn: FLYING_TURN,
            },
        }
    }

    /// One camera for each frame. The route starts under `start`, or in the middle of the land if `start` is not
    /// over land.
    pub fn cameras(self, scene: &Scene, start: Camera) -> impl Iterator<Item = Camera> {
        let [low, high] = scene.bounds();
        let surface = |x: f64, z: f64| surface::height(scene, x, z);
        let middle = Point3::new((low.x + high.x) / 2.0, high.y, (low.z + high.z) / 2.0);
        let is_over_land = surface(start.eye().x, start.eye().z).is_some();
        let first_eye = if is_over_land { start.eye() } else { middle };
        let gait = self.gait(surface::land_width(scene));
        follow(start.moved(first_eye, first_eye + start.forward()), gait, surface)
    }
}

/// One camera for each frame of moving with `gait` from `start`. `surface` gives the height of the ground or the
/// water at an x and z, where there is land.
fn follow(
    start: Camera,
    gait: Gait,
    surface: impl Fn(f64, f64) -> Option<f64>,
) -> impl Iterator<Item = Camera> {
    let mut eye = start.eye();
    // The heading is in radians clockwise from north, which is -Z.
    let mut heading = start.forward().x.atan2(-start.forward().z);
    let downward = Vector3::y() * -DOWNWARD_PITCH.to_radians().tan();
    std::iter::repeat_with(move || {
        let ahead = Vector3::new(heading.sin(), 0.0, -heading.cos());
        if let Some(height) = surface(eye.x, eye.z) {
            eye.y = height + gait.height;
        }
        let camera = start.moved(eye, eye + ahead + downward);

        let goal = eye + ahead * gait.speed * SECONDS_OF_ROOM;
        let has_room = surface(goal.x, goal.z).is_some();
        let turn = if has_room { gait.turn } else { gait.turn.max(TURN_AT_THE_EDGE) };
        heading += turn.to_radians() / FRAMES_PER_SECOND;
        eye += ahead * gait.speed / FRAMES_PER_SECOND;
        camera
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn facing_north() -> Camera {
        Camera::look_at(Point3::new(0.0, 500.0, 0.0), Point3::new(0.0, 0.0, -100.0))
    }

    #[test]
    fn a_look_around_faces_east_after_half_a_second_and_stays_at_eye_height() {
        let gait = Route::LookAround.gait(4096.0);
        let camera = follow(facing_north(), gait, |_, _| Some(20.0)).nth(15).unwrap();
        assert_eq!(camera.eye(), Point3::new(0.0, 21.7, 0.0));
        assert!(camera.forward().z.abs() < 1e-9 && camera.forward().x > 0.98, "{camera:?}");
    }

    #[test]
    fn a_walk_comes_full_circle_in_twelve_seconds() {
        let path: Vec<_> =
            follow(facing_north(), Route::Walk.gait(4096.0), |_, _| Some(0.0)).take(361).collect();
        // The circle is 60 m round.
        assert!(((path[180].eye() - path[0].eye()).norm() - 60.0 / std::f64::consts::PI).abs() < 0.01);
        assert!((path[360].eye() - path[0].eye()).norm() < 1e-6);
    }

    #[test]
    fn a_low_flight_follows_the_ground_and_stays_over_the_land() {
        let slope = |x: f64, z: f64| (x.abs().max(z.abs()) < 200.0).then_some(z / 4.0);
        for camera in follow(facing_north(), Route::LowFlight.gait(1000.0), slope).take(3000) {
            let eye = camera.eye();
            assert_eq!(slope(eye.x, eye.z).map(|ground| ground + 3.0), Some(eye.y));
        }
    }
}
