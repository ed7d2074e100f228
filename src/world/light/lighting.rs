//! The light that reaches a face from the sun, the sky and the ground. `glsl/light.glsl` holds the same formula for
//! the GPU.
//!
//! Colours are gamma-encoded. Where light should add as real light does, a gamma of 2 stands in for sRGB: the colours
//! are squared, added, and the root is taken.

use nalgebra::Vector3;

/// The share of the sky's light that a wall loses against level ground, at full `sky_direction`.
const WALL_LOSS: f64 = 0.2;
/// The share of the sky's light that a wall gains by facing a low sun, or loses by facing away, at full
/// `sky_direction`.
const SUNWARD_GAIN: f64 = 0.25;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Lighting {
    /// A unit vector in world space.
    pub to_sun: Vector3<f64>,
    /// The colour of sunlight on a face that is turned straight to the sun.
    pub sun: Vector3<f32>,
    /// The colour of the sky's light on open, level ground.
    pub ambient: Vector3<f32>,
    /// Whether `sun` and `ambient` add as real light does, rather than as gamma-encoded values.
    pub linear: bool,
    /// The limit for each channel of the summed light.
    pub brightest: f32,
    /// How much the sky's light depends on which way a face is turned, from 0 to 1.
    pub sky_direction: f32,
    /// The share of sunlight that the ground sends back up.
    pub bounce: Vector3<f32>,
}

impl Lighting {
    /// How the sky's light changes with a face's world normal. The dot product of this vector with the normal minus
    /// (0, 1, 0) is the share of light that the face gains over level ground.
    pub fn sky_gradient(&self) -> Vector3<f64> {
        Vector3::new(self.to_sun.x * SUNWARD_GAIN, WALL_LOSS, self.to_sun.z * SUNWARD_GAIN)
            * f64::from(self.sky_direction)
    }

    /// The light that reaches a face which sees only sunlit, level ground.
    pub fn bounced(&self) -> Vector3<f32> {
        self.sun.component_mul(&self.bounce) * self.encoded(self.to_sun.y.max(0.0) as f32)
    }

    /// The factor on a light's colour that leaves this `share` of the light.
    pub fn encoded(&self, share: f32) -> f32 {
        if self.linear { share.sqrt() } else { share }
    }

    /// The light on a face. `sun` is the cosine between the face's normal and the sun, times the share of the sun
    /// that shows. `sky` is the share of the sky that shows. Both run from 0 to 1.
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
