//! How a camera moves from one frame to the next.

use nalgebra::{Matrix3, Point3, Vector3};

/// What a camera does between two frames.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Step {
    /// In world space.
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
        Self { travel, turn, angle: ((turn.trace() - 1.0) / 2.0).clamp(-1.0, 1.0).acos() }
    }

    /// At most, the angle in radians by which this step shifts something that is `distance` away.
    pub fn sweep(&self, distance: f64) -> f64 {
        self.angle + self.travel.norm() / distance.max(f64::MIN_POSITIVE)
    }
}

#[derive(Debug, Clone, Copy)]
struct Pose {
    eye: Point3<f64>,
    /// From world space to view space.
    rotation: Matrix3<f64>,
}

/// The default is a camera that has never been drawn, and counts as at rest.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct CameraMotion {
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
        self.last = self.pose.replace(pose).map(|before| Step::between(&before, &pose));
    }

    /// The step that the camera is taken to keep making: the smaller of its last two, so that one jump or one
    /// cut does not count as speed.
    pub fn expected(&self) -> Step {
        let last = self.last.unwrap_or_default();
        let before = self.before_last;
        let shorter = if last.travel.norm() < before.travel.norm() { last } else { before };
        let straighter = if last.angle < before.angle { last } else { before };
        Step { travel: shorter.travel, ..straighter }
    }

    /// Whether the eye is where it was in the last frame. It may have turned.
    pub fn stays_in_place(&self) -> bool {
        self.last.is_none_or(|step| step.travel == Vector3::zeros())
    }

    pub fn is_at_rest(&self) -> bool {
        self.last.is_none_or(|step| step == Step::default())
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Rotation3;

    use super::*;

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
