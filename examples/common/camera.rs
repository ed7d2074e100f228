//! A flying camera. Y is up, and the camera looks along its own -Z.

use corrie::nalgebra::{Matrix4, Point3, Rotation3, Vector3};

/// The distance to the near plane, in metres.
pub const NEAR: f32 = 0.5;
/// The distance to the far plane, in metres.
pub const FAR: f32 = 12_000.0;
/// The angle from the bottom of the picture to the top.
const FIELD_OF_VIEW: f32 = 45f32.to_radians();
/// How far the camera can look up or down, in radians: just short of straight.
const STEEPEST_PITCH: f32 = 1.57;
/// How far the onlooker is to the right of, above and behind the viewer, in metres.
const ONLOOKER_OFFSET: Vector3<f32> = Vector3::new(0.0, 1300.0, 600.0);
/// The onlooker's pitch, in radians.
const ONLOOKER_PITCH: f32 = -0.8;

#[derive(Clone, Copy)]
pub struct Camera {
    pub eye: Point3<f32>,
    /// How far the camera is turned to the left of -Z, in radians.
    yaw: f32,
    /// How far the camera looks above the horizon, in radians.
    pitch: f32,
}

impl Camera {
    pub fn look_at(eye: Point3<f32>, target: Point3<f32>) -> Self {
        let back = eye - target;
        Self { eye, yaw: back.x.atan2(back.z), pitch: -back.y.atan2(back.xz().norm()) }
    }

    fn rotation(&self) -> Rotation3<f32> {
        Rotation3::from_euler_angles(self.pitch, self.yaw, 0.0)
    }

    pub fn turn(&mut self, left: f32, up: f32) {
        self.yaw += left;
        self.pitch = (self.pitch + up).clamp(-STEEPEST_PITCH, STEEPEST_PITCH);
    }

    /// Moves by `step`, whose x, y and z point to the camera's own right, top and back.
    pub fn fly(&mut self, step: Vector3<f32>) {
        self.eye += self.rotation() * step;
    }

    /// A camera above and behind this camera, which looks down on what this camera sees.
    pub fn onlooker(&self) -> Self {
        let offset = Self { pitch: 0.0, ..*self }.rotation() * ONLOOKER_OFFSET;
        Self { eye: self.eye + offset, yaw: self.yaw, pitch: ONLOOKER_PITCH }
    }

    pub fn view_projection(&self, [width, height]: [i32; 2]) -> Matrix4<f32> {
        let view = self.rotation().inverse().to_homogeneous() * Matrix4::new_translation(&-self.eye.coords);
        Matrix4::new_perspective(width as f32 / height as f32, FIELD_OF_VIEW, NEAR, FAR) * view
    }

    /// The pixels that one metre covers at a distance of one metre, in a picture of this height.
    pub fn focal_length(&self, height: i32) -> f32 {
        height as f32 / 2.0 / (FIELD_OF_VIEW / 2.0).tan()
    }
}
