//! Sun and sky light. `glsl/light.glsl` holds the same formula for the GPU.

use nalgebra::Vector3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Lighting {
    /// A unit vector in world space.
    pub to_sun: Vector3<f64>,
    pub sun: Vector3<f32>,
    pub ambient: Vector3<f32>,
    /// Whether the two add as real light does, rather than as gamma-encoded values.
    pub linear: bool,
    pub brightest: f32,
}

impl Lighting {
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
