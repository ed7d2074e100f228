//! Sun and sky light. `glsl/light.glsl` holds the same formula for the GPU.

use nalgebra::Vector3;

/// At full `sky_direction`, the share of the sky's light that a wall loses, and the share that it wins back or
/// loses again as it turns to a low sun or away.
const WALL_LOSS: f64 = 0.2;
const SUNWARD_GAIN: f64 = 0.25;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Lighting {
    /// A unit vector in world space.
    pub to_sun: Vector3<f64>,
    pub sun: Vector3<f32>,
    pub ambient: Vector3<f32>,
    /// Whether the two add as real light does, rather than as gamma-encoded values.
    pub linear: bool,
    pub brightest: f32,
    /// How much the sky's light depends on where a face turns, from 0 to 1.
    pub sky_direction: f32,
    /// The share of sunlight that the ground sends back up.
    pub bounce: Vector3<f32>,
}

impl Lighting {
    /// Its dot product with a normal's departure from straight up is what that adds to the sky's light.
    pub fn sky_gradient(&self) -> Vector3<f64> {
        Vector3::new(self.to_sun.x * SUNWARD_GAIN, WALL_LOSS, self.to_sun.z * SUNWARD_GAIN)
            * f64::from(self.sky_direction)
    }

    /// What reaches a face that sees only sunlit, level ground.
    pub fn bounced(&self) -> Vector3<f32> {
        let share = self.to_sun.y.max(0.0) as f32;
        self.sun.component_mul(&self.bounce) * if self.linear { share.sqrt() } else { share }
    }

    /// `sun` is the cosine to the sun times how much of it shows; `sky` is how much of the sky shows.
    pub fn light(&self, sun: f32, sky: f32) -> Vector3<f32> {
        self.ambient.zip_map(&self.sun, |ambient, direct| {
            let ambient = ambient * sky;
            let sum = if self.linear {
                (ambient * ambient + direct * direct * sun).sqrt()
            } else {
                ambient + direct * sun
            };
            sum.min(self.brightest)
        })
    }
}
