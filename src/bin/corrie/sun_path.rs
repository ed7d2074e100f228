//! The time of day. The sun travels round a great circle, which passes through the scene's own sun.

use std::f64::consts::TAU;

use corrie::nalgebra::{Rotation3, Vector3};
use corrie::{Error, Part, Scene};

/// The part of a scene whose material sets the sun's direction.
pub const SUN_PART: Part = Part::Terrain(0);
/// The uniform that holds the direction in which sunlight travels.
pub const SUN_UNIFORM: &str = "sunDir";
pub const HOURS_PER_DAY: f64 = 24.0;
/// How high the sun stands at noon, in degrees. If the scene's own sun is higher, noon is raised to match.
const NOON_ELEVATION: f64 = 55.0;
/// How far a unit vector may lie off the path's plane and still be on the path. This allows for rounding.
const OFF_PATH_TOLERANCE: f64 = 1e-3;

/// The sun's circle. The sun rises at 6 and sets at 18. A scene whose sun stands in the east shows a morning.
#[derive(Debug, Clone, Copy)]
pub struct SunPath {
    /// The unit vector towards the sun at noon.
    at_noon: Vector3<f64>,
    /// The unit vector towards the sun at sunset, which is at right angles to `at_noon`.
    at_sunset: Vector3<f64>,
}

/// The unit vector towards the sun, for a value of `sunDir`.
fn to_sun(sun_dir: [f32; 4]) -> Vector3<f64> {
    -Vector3::from_column_slice(&sun_dir[..3]).cast::<f64>().normalize()
}

impl SunPath {
    /// The path through the scene's own sun.
    pub fn of(scene: &Scene) -> Self {
        Self::through(scene.uniform(SUN_PART, SUN_UNIFORM).map_or(Vector3::y(), to_sun))
    }

    /// The path through `sun`, a unit vector towards the sun.
    fn through(sun: Vector3<f64>) -> Self {
        let noon_height = NOON_ELEVATION.to_radians().sin().max(sun.y.abs());
        let is_morning = sun.x > 0.0;
        let angle_from_noon = (sun.y / noon_height).acos() * if is_morning { -1.0 } else { 1.0 };
        // Start from a path whose noon is in the south, and find the sun's place on that path.
        let at_noon = Vector3::new(0.0, noon_height, (1.0 - noon_height.powi(2)).max(0.0).sqrt());
        let unturned = at_noon * angle_from_noon.cos() - Vector3::x() * angle_from_noon.sin();
        // Then turn the whole path about the vertical, until the place lies on `sun`.
        let turn_angle = sun.x.atan2(sun.z) - unturned.x.atan2(unturned.z);
        let turn = Rotation3::new(Vector3::y() * turn_angle);
        Self { at_noon: turn * at_noon, at_sunset: turn * -Vector3::x() }
    }

    /// The hour at which the sun comes nearest to a value of `sunDir`.
    pub fn hour_of(&self, sun_dir: [f32; 4]) -> f64 {
        let sun = to_sun(sun_dir);
        (sun.dot(&self.at_sunset).atan2(sun.dot(&self.at_noon)) / TAU + 0.5) * HOURS_PER_DAY
    }

    /// Whether the sun is ever at this value of `sunDir`, give or take its rounding.
    pub fn passes(&self, sun_dir: [f32; 4]) -> bool {
        let plane_normal = self.at_noon.cross(&self.at_sunset);
        to_sun(sun_dir).dot(&plane_normal).abs() < OFF_PATH_TOLERANCE
    }

    /// The value of `sunDir` at `hour`, rounded to four decimals for a file that people read.
    pub fn sun_dir(&self, hour: f64) -> [f32; 4] {
        let (sin, cos) = ((hour / HOURS_PER_DAY - 0.5) * TAU).sin_cos();
        let light = -(self.at_noon * cos + self.at_sunset * sin);
        light.push(0.0).map(|along| ((along * 1e4).round() / 1e4) as f32).into()
    }

    /// Moves the scene's sun to its place at `hour`.
    pub fn set(&self, scene: &mut Scene, hour: f64) -> Result<(), Error> {
        scene.set_uniform(SUN_PART, SUN_UNIFORM, self.sun_dir(hour))
    }
}

/// An hour as a clock shows it, as in "06:30".
pub fn clock_time(hour: f64) -> String {
    let minutes = (hour * 60.0).round().rem_euclid(HOURS_PER_DAY * 60.0) as u32;
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sun_lies_on_its_path_which_rises_at_six_and_sets_at_eighteen() {
        let steps = [-1.0, -0.3, 0.0, 0.6, 1.0];
        for sun_dir in (0..125).map(|at| [steps[at % 5], steps[at / 5 % 5], steps[at / 25], 0.0]) {
            if sun_dir == [0.0; 4] {
                continue;
            }
            let path = SunPath::through(to_sun(sun_dir));
            let hour = path.hour_of(sun_dir);
            assert!(path.passes(sun_dir) && (to_sun(path.sun_dir(hour)) - to_sun(sun_dir)).norm() < 2e-4);
            let sun_height = |hour| to_sun(path.sun_dir(hour)).y;
            assert!(sun_height(6.0).abs() < 1e-4 && sun_height(18.0).abs() < 1e-4);
            assert!(sun_height(12.0) > 0.81 && sun_height(0.0) < -0.81);
        }
    }

    #[test]
    fn a_sun_in_the_south_is_at_noon_and_has_risen_in_the_east() {
        let path = SunPath::through(Vector3::new(0.0, 0.9, 0.19_f64.sqrt()));
        assert!((to_sun(path.sun_dir(6.0)) - Vector3::x()).norm() < 1e-3);
        assert_eq!(clock_time(path.hour_of([0.0, -0.9, -0.436, 0.0])), "12:00");
    }
}
