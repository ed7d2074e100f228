//! The landscape's light as values, for a host that shades its objects in its own way.

use nalgebra::{Point3, Vector3};

use super::Scene;
use crate::world::light::light_map::sunlight_at;
use crate::world::light::lighting::Lighting;
use crate::world::math::mix;

/// The sun and the sky at the scene's time of day. Colours are gamma-encoded, as the picture's are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Light(Lighting);

impl Light {
    /// The unit vector to the sun, or to the moon at night.
    pub fn to_sun(&self) -> Vector3<f64> {
        self.0.to_sun
    }

    /// The sun's light on a face that is turned straight to the sun.
    pub fn sun_color(&self) -> Vector3<f32> {
        self.0.sun
    }

    /// The sky's light on level ground.
    pub fn ambient_color(&self) -> Vector3<f32> {
        self.0.ambient
    }

    /// The light on a matt face, by which to multiply the face's colour. `normal` is of unit length, and `sunlight`
    /// is the share of the sun that reaches the face, from 0 to 1.
    pub fn on(&self, normal: Vector3<f64>, sunlight: f32) -> Vector3<f32> {
        let lighting = &self.0;
        // Level ground gets the sky's light as it is. A face that turns sees a brighter or a darker part of the sky.
        let sky_factor = (1.0 + lighting.sky_gradient().dot(&(normal - Vector3::y()))).max(0.0) as f32;
        let share_of_ground_seen = 0.5 - 0.5 * normal.y as f32;
        let ambient = lighting.ambient * sky_factor + lighting.bounced() * share_of_ground_seen;
        let facing_sun = normal.dot(&lighting.to_sun).max(0.0) as f32;
        Lighting { ambient, ..*lighting }.light(facing_sun * sunlight, 1.0)
    }
}

/// The air between an eye and a point. A lit colour there is seen as that colour times `clarity`, plus `color`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Haze {
    /// The colour that the air adds.
    pub color: Vector3<f32>,
    /// The share of a colour that the air lets through, from 0 to 1.
    pub clarity: f32,
}

impl Scene {
    /// The light on the first terrain, which also falls on everything else.
    pub fn light(&self) -> Light {
        Light(self.daylight(0).lighting)
    }

    /// The share of the sun that passes the first landscape's hills on its way to `point`. Shadows are as soft and
    /// as dark as the terrain's material makes them, so with no `shadowStrength` this is 1. Only hills count.
    pub fn sunlight_at(&self, point: Point3<f64>) -> f32 {
        let (strength, softness) = self.description.terrains[0].material.shadows();
        let past_hills = sunlight_at(&self.grounds[0], &point, &self.light().to_sun(), softness);
        mix(1.0, past_hills, strength)
    }

    /// The haze and the mist through which `eye` sees `point`, above any water.
    pub fn haze_between(&self, eye: Point3<f64>, point: Point3<f64>) -> Haze {
        let (color, clarity) = self.haze().between(&eye, &point);
        Haze { color, clarity }
    }
}
