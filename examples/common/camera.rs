//! A flying camera. Y is up, and the camera looks along its own -Z.

use corrie::nalgebra::{Matrix4, Point3, Rotation3, Vector3, Vector4};

pub const NEAR: f32 = 0.5;
pub const FAR: f32 = 12_000.0;
const FIELD_OF_VIEW: f32 = 45f32.to_radians();

#[derive(Clone, Copy)]
pub struct Camera {
    pub eye: Point3<f32>,
    /// To the left of -Z, in radians.
    yaw: f32,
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
        self.pitch = (self.pitch + up).clamp(-1.57, 1.57);
    }

    /// Moves to the right, up and back.
    pub fn fly(&mut self, step: Vector3<f32>) {
        self.eye += self.rotation() * step;
    }

    pub fn onlooker(&self) -> Self {
        let offset = Self { pitch: 0.0, ..*self }.rotation() * Vector3::new(0.0, 1300.0, 600.0);
        Self { eye: self.eye + offset, yaw: self.yaw, pitch: -0.8 }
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

/// The six planes around what a camera sees, facing inward.
pub struct Frustum([Vector4<f32>; 6]);

impl Frustum {
    /// A point is in view where `-w <= x, y, z <= w` in clip space; each of those six is a plane.
    pub fn new(view_projection: &Matrix4<f32>) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| view_projection.row(row).transpose());
        Self([w + x, w - x, w + y, w - y, w + z, w - z])
    }

    /// False only if the box from `low` to `high` is wholly outside one plane.
    pub fn touches(&self, low: Point3<f32>, high: Point3<f32>) -> bool {
        self.0.iter().all(|plane| {
            let innermost =
                Vector3::from_fn(|axis, _| if plane[axis] > 0.0 { high[axis] } else { low[axis] });
            plane.dot(&innermost.push(1.0)) >= 0.0
        })
    }
}
