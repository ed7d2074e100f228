//! What lies between the eye and everything else. `glsl/haze.glsl` holds the same formula for the GPU.
//!
//! The height fog is after Wenzel, "Real-time Atmospheric Effects in Games" (2006).

use nalgebra::{Matrix4, Point3, Vector3};

use crate::world::heights::surround::{SURROUND, distance_outside};
use crate::world::math::smoothstep;

/// Where the surround starts to fade and where it is gone, in the terrain's widths outside it.
pub(crate) const EDGE_FADE: [f64; 2] = [0.12, SURROUND * 0.95];
/// In scale heights. Over less of a rise, the exact mean would lose its digits.
const NEARLY_LEVEL: f64 = 0.01;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Haze {
    pub density: f64,
    /// The world height at which the air is densest, and 1 / the height over which it thins by e.
    pub floor: f64,
    pub thinning: f64,
    /// 1 / the distance to which land can be seen.
    pub nearness: f64,
    /// From the world to the unit square, where land has to fade before it ends.
    pub to_unit: Option<Matrix4<f64>>,
    pub haze: Vector3<f32>,
    pub horizon: Vector3<f32>,
    pub glow: Vector3<f32>,
    pub to_sun: Vector3<f32>,
}

impl Haze {
    /// Clear but for the land's edge.
    pub fn cleared(self) -> Self {
        Self { density: 0.0, ..self }
    }

    /// Water as seen from within: all fades to `colour`.
    pub fn murk(colour: Vector3<f32>, visibility: f64) -> Self {
        Self { density: visibility.recip(), haze: colour, horizon: colour, ..Self::default() }
    }

    /// What the air adds to a point's colour, and the share of that colour which is left.
    pub fn between(&self, eye: &Point3<f64>, point: &Point3<f64>) -> (Vector3<f32>, f32) {
        let [from, to] = [eye, point].map(|at| ((at.y - self.floor) * self.thinning).max(0.0));
        let thinning = if (to - from).abs() < NEARLY_LEVEL {
            (-from).exp()
        } else {
            ((-from).exp() - (-to).exp()) / (to - from)
        };
        let outside = self.to_unit.map_or(0.0, |to_unit| {
            let unit = to_unit.transform_point(point);
            distance_outside(unit.x, unit.z)
        });
        let (range, edge) = (
            (point - eye).norm().max(1e-6),
            smoothstep(EDGE_FADE[0] as f32, EDGE_FADE[1] as f32, outside as f32),
        );
        let clarity = (-self.density * range * thinning).exp() as f32 * (1.0 - edge);
        let towards_sun = ((point - eye) / range).cast().dot(&self.to_sun).max(0.0);
        (
            (self.horizon.lerp(&self.haze, clarity) + self.glow * towards_sun.powi(3)) * (1.0 - clarity),
            clarity,
        )
    }
}
