//! Follows a camera from frame to frame, to predict where it will look next.
//!
//! The host gives only a camera for each frame, so speed is the difference between two frames, and time is counted in
//! frames. The prediction is the smaller of the last two steps, so that a jump or a cut does not count as speed.

use nalgebra::{Matrix3, Point3, Vector3};

/// What a camera does between two frames.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Step {
    /// How far the eye moves, in world space.
    pub travel: Vector3<f64>,
    /// From the view space before the step to the view space after it.
    pub turn: Matrix3<f64>,
    /// The size of the turn, in radians.
    angle: f64,
}

impl Default for Step {
    fn default() -> Self {
        Self { travel: Vector3::zeros(), turn: Matrix3::identity(), angle: 0.0 }
    }
}

impl Step {
    fn between(from: &Pose, to: &Pose) -> Self {
        let travel = to.eye - from.eye;
        if from.rotation == to.rotation {
            return Self { travel, ..Self::default() };
        }
        let turn = to.rotation * from.rotation.transpose();
        // The trace of a rotation matrix is 1 + 2 cos(angle).
        let angle = ((turn.trace() - 1.0) / 2.0).clamp(-1.0, 1.0).acos();
        Self { travel, turn, angle }
    }

    /// The largest angle, in radians, by which this step can shift something that is `distance` world units away.
    pub fn sweep(&self, distance: f64) -> f64 {
        self.angle + self.travel.norm() / distance.max(f64::MIN_POSITIVE)
    }
}

/// Where a camera is in one frame, and which way it faces.
#[derive(Debug, Clone, Copy)]
struct Pose {
    eye: Point3<f64>,
    /// From world space to view space.
    rotation: Matrix3<f64>,
}

/// A camera's last two steps. The default is a camera that has never been drawn, and counts as at rest.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct CameraMotion {
    /// The pose in this frame.
    pose: Option<Pose>,
    /// The step into this frame. `None` in the first frame.
    pub last: Option<Step>,
    /// The step into the frame before.
    pub before_last: Step,
}

impl CameraMotion {
    /// Takes the camera of a new frame.
    pub fn advance(&mut self, eye: Point3<f64>, rotation: Matrix3<f64>) {
        let pose = Pose { eye, rotation };
        self.before_last = self.last.unwrap_or_default();
        self.last = self.pose.map(|before| Step::between(&before, &pose));
        self.pose = Some(pose);
    }

    /// The step that the camera is expected to keep making: the shorter travel and the smaller turn of its last two
    /// steps.
    pub fn expected(&self) -> Step {
        let last = self.last.unwrap_or_default();
        let before = self.before_last;
        let shorter = if last.travel.norm() < before.travel.norm() { last } else { before };
        let straighter = if last.angle < before.angle { last } else { before };
        Step { travel: shorter.travel, ..straighter }
    }

    /// Whether the eye is where it was in the last frame. The camera may have turned.
    pub fn stays_in_place(&self) -> bool {
        self.last.is_none_or(|step| step.travel == Vector3::zeros())
    }

    /// Whether the camera has neither moved nor turned since the last frame.
    pub fn is_at_rest(&self) -> bool {
        self.last.is_none_or(|step| step == Step::default())
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Rotation3;

    use super::*;

    /// The motion after some frames. Each pose is an x and a heading in radians.
    fn after(poses: &[[f64; 2]]) -> CameraMotion {
        let mut motion = CameraMotion::default();
        for &[x, heading] in poses {
            motion.advance(Point3::new(x, 0.0, 0.0), Rotation3::new(Vector3::y() * heading).into_inner());
        }
        motion
    }

    #[test]
    fn a_steady_walk_and_turn_are_expected_to_go_on() {
        let step = after(&[[0.0, 0.0], [2.0, 0.1], [4.0, 0.2]]).expected();
        assert_eq!(step.travel, Vector3::x() * 2.0);
        assert!((step.sweep(10.0) - (0.1 + 2.0 / 10.0)).abs() < 1e-9);
    }

    #[test]
    fn a_jump_is_neither_speed_nor_rest() {
        let motion = after(&[[0.0, 0.0], [0.0, 0.0], [900.0, 2.0]]);
        assert_eq!(motion.expected(), Step::default());
        assert!(!motion.is_at_rest());
        assert!(after(&[[0.0, 0.0], [900.0, 2.0], [900.0, 2.0]]).is_at_rest());
    }
}
