//! A camera's direction as three angles. Between two upright cameras, these keep the horizon level, whereas the
//! shortest rotation would tilt it.

use std::f64::consts::{PI, TAU};

use corrie::nalgebra::{Point3, Rotation3, Vector3};
use corrie::{Camera, tooling};

/// A unit direction with a shorter level part than this counts as straight up or down.
const VERTICAL: f64 = 1e-6;

/// In radians, and applied as in a scene file: first the roll, then the pitch, then the yaw.
#[derive(Clone, Copy)]
pub(super) struct Angles {
    /// To the left of north.
    pub yaw: f64,
    /// Above the horizon.
    pub pitch: f64,
    /// Anticlockwise, as seen from behind the camera.
    pub roll: f64,
}

impl Angles {
    pub fn of(camera: &Camera) -> Self {
        let forward = camera.forward();
        let up = tooling::camera_up(camera);
        let level_length = forward.xz().norm();
        // A camera that looks straight down is headed for the top of its picture.
        let heading = if level_length < VERTICAL { up * -forward.y } else { forward };
        let upright =
            Self { yaw: (-heading.x).atan2(-heading.z), pitch: forward.y.atan2(level_length), roll: 0.0 };
        let own_up = upright.rotation().inverse() * up;
        Self { roll: (-own_up.x).atan2(own_up.y), ..upright }
    }

    /// The same direction, in the angles that take the least turning from `previous`.
    pub fn nearest_to(self, previous: Self) -> Self {
        let near = |angle: f64, previous: f64| angle - ((angle - previous) / TAU).round() * TAU;
        let unwound = |angles: Self| Self {
            yaw: near(angles.yaw, previous.yaw),
            pitch: near(angles.pitch, previous.pitch),
            roll: near(angles.roll, previous.roll),
        };
        let plain = unwound(self);
        let past_the_vertical =
            unwound(Self { yaw: self.yaw + PI, pitch: PI - self.pitch, roll: self.roll + PI });
        // Only less roll is a reason to tip over, so that upright cameras stay upright.
        let rolls_less = (past_the_vertical.roll - previous.roll).abs() < (plain.roll - previous.roll).abs();
        let turns_less = past_the_vertical.turn_from(previous) < plain.turn_from(previous);
        if rolls_less && turns_less { past_the_vertical } else { plain }
    }

    /// How far the three angles have to turn from `previous`, taken together.
    pub fn turn_from(self, previous: Self) -> f64 {
        Vector3::new(self.yaw - previous.yaw, self.pitch - previous.pitch, self.roll - previous.roll).norm()
    }

    /// A camera at `eye` with these angles.
    pub fn camera(self, eye: Point3<f64>) -> Camera {
        let rotation = self.rotation();
        Camera::look_at(eye, eye - rotation * Vector3::z()).with_up(rotation * Vector3::y())
    }

    fn rotation(self) -> Rotation3<f64> {
        Rotation3::new(Vector3::y() * self.yaw)
            * Rotation3::new(Vector3::x() * self.pitch)
            * Rotation3::new(Vector3::z() * self.roll)
    }
}
