//! A camera that flies faster the higher it is, and stays above the ground.

use corrie::nalgebra::{Point3, Vector3};
use corrie::{Camera, Scene};

/// In units a second: near the ground, and what each unit of height adds.
const LEAST_SPEED: f64 = 12.0;
const SPEED_BY_HEIGHT: f64 = 1.2;
const EYE_HEIGHT: f64 = 1.7;
/// In radians. Straight up, a camera has no heading.
const STEEPEST_PITCH: f64 = 1.5;

pub struct Flight {
    start: Camera,
    eye: Point3<f64>,
    /// From north towards east, and up from the horizon.
    heading: f64,
    pitch: f64,
}

impl Flight {
    pub fn new(start: Camera) -> Self {
        let forward = start.forward();
        Self { start, eye: start.eye(), heading: forward.x.atan2(-forward.z), pitch: forward.y.asin() }
    }

    pub fn camera(&self) -> Camera {
        self.start.moved(self.eye, self.eye + self.forward())
    }

    /// The `<Camera>` that starts a scene where this flight is now.
    pub fn node(&self) -> String {
        let Self { eye, .. } = self;
        let tilt = self.pitch.to_degrees();
        let turn = -self.heading.to_degrees() % 360.0;
        format!(
            r#"<Camera tx="{:.3}" ty="{:.3}" tz="{:.3}" rx="{tilt:.3}" ry="{turn:.3}" />"#,
            eye.x, eye.y, eye.z
        )
    }

    fn forward(&self) -> Vector3<f64> {
        let (up, level) = self.pitch.sin_cos();
        Vector3::new(self.heading.sin() * level, up, -self.heading.cos() * level)
    }

    pub fn turn(&mut self, right: f64, up: f64) {
        self.heading += right;
        self.pitch = (self.pitch + up).clamp(-STEEPEST_PITCH, STEEPEST_PITCH);
    }

    pub fn fly(&mut self, scene: &Scene, [forward, right, up]: [f64; 3], seconds: f64) {
        let floor = scene.height_at(self.eye.x, self.eye.z).unwrap_or(scene.bounds()[0].y);
        let speed = LEAST_SPEED + SPEED_BY_HEIGHT * (self.eye.y - floor).abs();
        let sideways = Vector3::new(self.heading.cos(), 0.0, self.heading.sin());
        self.eye += (self.forward() * forward + sideways * right + Vector3::y() * up) * speed * seconds;
        if let Some(ground) = scene.height_at(self.eye.x, self.eye.z) {
            self.eye.y = self.eye.y.max(ground + EYE_HEIGHT);
        }
    }
}
