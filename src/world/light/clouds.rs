//! Where the clouds are: which place of their map a direction in the sky shows, and which place shades a point.
//!
//! The sky is a dome around the eye, so its clouds have no place in the world. Shadows need one. So clouds that cast
//! shadows count as a level layer, and the dome's map is shifted until the sun stands behind the very cloud that shades
//! the eye.

use nalgebra::{Point3, Vector2, Vector3, Vector4};

use crate::world::shader_constants::shader_constant;

/// How much the dome's layer of cloud curves down.
const CURVATURE: f64 = shader_constant!("sky.vert", CLOUD_CURVATURE: f64);
/// Shadows fall as if the sine of the sun's elevation were at least this. Less would streak them across slopes.
const LOWEST_SUN: f64 = 0.2;

/// Places in the map are counted in its repeats.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CloudLayer {
    /// How often the map repeats over a distance as great as `height`.
    pub repeats: f64,
    /// How high the clouds count as, in world units.
    pub height: f64,
    /// How far the clouds move along x and z in a second, in repeats.
    pub drift: Vector2<f64>,
    /// The density in the map at which cloud starts.
    pub threshold: f32,
    /// One over the further density that makes cloud opaque.
    pub sharpness: f32,
    /// The share of sunlight that opaque cloud holds back. At 0, the clouds follow the eye.
    pub shadow: f32,
    /// The world point from which the sky looks the same with shadows as without.
    pub anchor: Point3<f64>,
    pub to_sun: Vector3<f64>,
}

impl CloudLayer {
    /// The width on the ground of one repeat of the map, in world units.
    pub fn width(&self) -> f64 {
        self.height / self.repeats
    }

    /// The place that the dome shows straight above `eye`. `dip` is that of `sky.vert`, and `time` is in seconds.
    pub fn place_overhead(&self, eye: &Point3<f64>, dip: f64, time: f64) -> Vector2<f64> {
        if self.shadow > 0.0 {
            self.place_shading(eye, time) - self.sun_from_overhead(dip)
        } else {
            self.drifted(time).map(f64::fract)
        }
    }

    /// The two rows of a matrix that take a position relative to `eye` to the place that shades it.
    pub fn shadow_rows(&self, eye: &Point3<f64>, time: f64) -> [Vector4<f64>; 2] {
        let at_eye = self.place_shading(eye, time);
        let [to_u, to_v] = self.gradients();
        [to_u.push(at_eye.x), to_v.push(at_eye.y)]
    }

    /// The place that lies between a world point and the sun, less whole repeats.
    fn place_shading(&self, point: &Point3<f64>, time: f64) -> Vector2<f64> {
        let from_anchor =
            Vector2::from(self.gradients().map(|gradient| gradient.dot(&(point - self.anchor))));
        (self.drifted(time) + self.sun_from_overhead(0.0) + from_anchor).map(f64::fract)
    }

    /// How the u and the v of the place that shades a point change with the point. Along a ray of the sun they stay.
    fn gradients(&self) -> [Vector3<f64>; 2] {
        let run = self.to_sun.xz() / self.to_sun.y.max(LOWEST_SUN);
        [Vector3::new(1.0, -run.x, 0.0), Vector3::new(0.0, -run.y, 1.0)].map(|row| row / self.width())
    }

    fn drifted(&self, time: f64) -> Vector2<f64> {
        self.drift * -time
    }

    /// How far the place that the dome shows at the sun lies from the place overhead.
    fn sun_from_overhead(&self, dip: f64) -> Vector2<f64> {
        // The dome is a unit sphere whose middle lies `dip` below the eye.
        let rise = dip * self.to_sun.y;
        let on_dome = self.to_sun * ((rise * rise + 1.0 - dip * dip).sqrt() - rise) + Vector3::y() * dip;
        on_dome.xz() / (on_dome.y.max(0.0) + CURVATURE) * self.repeats
    }
}
