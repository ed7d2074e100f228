//! The time of day: the sun's way round a great circle, through the place that a scene gives it.

use std::f64::consts::TAU;

use corrie::nalgebra::{Rotation3, Vector3};
use corrie::{Error, Part, Scene};

pub const SUN: (Part, &str) = (Part::Terrain(0), "sunDir");
pub const HOURS: f64 = 24.0;
/// In degrees. The sun climbs this high, or to the scene's own if that is higher.
const NOON_ELEVATION: f64 = 55.0;

/// The sun rises at 6 and sets at 18. The scene's own is a morning sun if it stands in the east.
#[derive(Debug, Clone, Copy)]
pub struct SunPath {
    /// Unit vectors towards the sun, at right angles.
    at_noon: Vector3<f64>,
    at_sunset: Vector3<f64>,
}

fn to_sun(sun_dir: [f32; 4]) -> Vector3<f64> {
    -Vector3::from_column_slice(&sun_dir[..3]).cast::<f64>().normalize()
}

impl SunPath {
    pub fn of(scene: &Scene) -> Self {
        Self::through(scene.uniform(SUN.0, SUN.1).map_or(Vector3::y(), to_sun))
    }

    fn through(sun: Vector3<f64>) -> Self {
        let noon_height = NOON_ELEVATION.to_radians().sin().max(sun.y.abs());
        let from_noon = (sun.y / noon_height).acos() * if sun.x > 0.0 { -1.0 } else { 1.0 };
        // With noon in the south, the sun would then be here. The whole path turns about the vertical.
        let at_noon = Vector3::new(0.0, noon_height, (1.0 - noon_height.powi(2)).max(0.0).sqrt());
        let unturned = at_noon * from_noon.cos() - Vector3::x() * from_noon.sin();
        let turn = Vector3::y() * (sun.x.atan2(sun.z) - unturned.x.atan2(unturned.z));
        let turn = Rotation3::new(turn);
        Self { at_noon: turn * at_noon, at_sunset: turn * -Vector3::x() }
    }

    /// The hour at which the sun comes nearest to a value of `sunDir`.
    pub fn hour_of(&self, sun_dir: [f32; 4]) -> f64 {
        let sun = to_sun(sun_dir);
        (sun.dot(&self.at_sunset).atan2(sun.dot(&self.at_noon)) / TAU + 0.5) * HOURS
    }

    /// Whether the sun is ever at this value of `sunDir`, give or take its rounding.
    pub fn passes(&self, sun_dir: [f32; 4]) -> bool {
        to_sun(sun_dir).dot(&self.at_noon.cross(&self.at_sunset)).abs() < 1e-3
    }

    /// The value of `sunDir`, rounded for a file that people read.
    pub fn sun_dir(&self, hour: f64) -> [f32; 4] {
        let (sin, cos) = ((hour / HOURS - 0.5) * TAU).sin_cos();
        let light = -(self.at_noon * cos + self.at_sunset * sin);
        light.push(0.0).map(|along| ((along * 1e4).round() / 1e4) as f32).into()
    }

    pub fn set(&self, scene: &mut Scene, hour: f64) -> Result<(), Error> {
        scene.set_uniform(SUN.0, SUN.1, self.sun_dir(hour))
    }
}

/// As in "06:30".
pub fn clock_time(hour: f64) -> String {
    let minutes = (hour * 60.0).round().rem_euclid(HOURS * 60.0) as u32;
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
            let [rising, noon, setting, midnight] =
                [6.0, 12.0, 18.0, 0.0].map(|hour| to_sun(path.sun_dir(hour)).y);
            assert!(rising.abs() < 1e-4 && setting.abs() < 1e-4 && noon > 0.81 && midnight < -0.81);
        }
    }

    #[test]
    fn a_sun_in_the_south_is_at_noon_and_has_risen_in_the_east() {
        let path = SunPath::through(Vector3::new(0.0, 0.9, 0.19_f64.sqrt()));
        assert!((to_sun(path.sun_dir(6.0)) - Vector3::x()).norm() < 1e-3);
        assert_eq!(clock_time(path.hour_of([0.0, -0.9, -0.436, 0.0])), "12:00");
    }
}
