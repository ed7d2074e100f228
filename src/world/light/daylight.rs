//! How the colours of noon change as the sun sinks: through a golden hour and dusk to a moonlit night.
//!
//! No scattering is simulated. A few keyframes, each for one elevation of the sun, are blended linearly. The keyframes
//! hold factors on the material's colours and not colours, so a retinted sky keeps its character at every hour.

use nalgebra::Vector3;

use super::lighting::Lighting;
use crate::world::math::{mix, ramp};

/// The sun's elevation, in degrees, below which the light comes from a full moon opposite the sun.
const MOONRISE: f32 = -3.0;

/// Factors on the red, green and blue of each colour of noon. A factor of 1 changes nothing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tints {
    /// For the light of the sun, or of the moon.
    pub direct: Vector3<f32>,
    /// For the disc of the sun, or of the moon.
    pub disc: Vector3<f32>,
    /// For the light of the sky.
    pub ambient: Vector3<f32>,
    /// For the sky straight up.
    pub zenith: Vector3<f32>,
    /// For the sky at the horizon.
    pub horizon: Vector3<f32>,
    /// For the glow around the sun.
    pub glow: Vector3<f32>,
    pub haze: Vector3<f32>,
    /// For the lit parts of clouds.
    pub cloud: Vector3<f32>,
    /// For the shaded parts of clouds.
    pub cloud_shade: Vector3<f32>,
    /// The brightness of the stars, from 0 to 1.
    pub stars: f32,
}

const fn rgb(red: f32, green: f32, blue: f32) -> Vector3<f32> {
    Vector3::new(red, green, blue)
}

const WHITE: Vector3<f32> = rgb(1.0, 1.0, 1.0);
const BLACK: Vector3<f32> = rgb(0.0, 0.0, 0.0);

const NOON: Tints = Tints {
    direct: WHITE,
    disc: WHITE,
    ambient: WHITE,
    zenith: WHITE,
    horizon: WHITE,
    glow: WHITE,
    haze: WHITE,
    cloud: WHITE,
    cloud_shade: WHITE,
    stars: 0.0,
};
const GOLDEN_HOUR: Tints = Tints {
    direct: rgb(1.12, 0.92, 0.66),
    disc: rgb(1.0, 0.92, 0.8),
    ambient: rgb(1.0, 0.94, 0.92),
    zenith: rgb(0.9, 0.87, 0.88),
    horizon: rgb(1.04, 0.93, 0.82),
    glow: rgb(1.5, 1.25, 0.8),
    haze: rgb(1.05, 0.92, 0.85),
    cloud: rgb(1.0, 0.88, 0.7),
    cloud_shade: rgb(0.95, 0.84, 0.82),
    stars: 0.0,
};
const LOW_SUN: Tints = Tints {
    direct: rgb(1.1, 0.62, 0.3),
    disc: rgb(1.0, 0.7, 0.45),
    ambient: rgb(0.98, 0.82, 0.8),
    zenith: rgb(0.75, 0.62, 0.68),
    horizon: rgb(0.95, 0.7, 0.62),
    glow: rgb(2.0, 1.3, 0.3),
    haze: rgb(0.95, 0.7, 0.68),
    cloud: rgb(1.0, 0.62, 0.42),
    cloud_shade: rgb(0.75, 0.56, 0.6),
    stars: 0.0,
};
const SUNSET: Tints = Tints {
    direct: BLACK,
    disc: rgb(0.8, 0.4, 0.2),
    ambient: rgb(0.86, 0.72, 0.76),
    zenith: rgb(0.6, 0.45, 0.55),
    horizon: rgb(0.72, 0.52, 0.54),
    glow: rgb(2.0, 0.95, 0.1),
    haze: rgb(0.7, 0.53, 0.6),
    cloud: rgb(0.9, 0.45, 0.38),
    cloud_shade: rgb(0.5, 0.4, 0.48),
    stars: 0.0,
};
/// Nothing shines directly in the afterglow, so the light can change from the sun to the moon unseen.
const AFTERGLOW: Tints = Tints {
    direct: BLACK,
    disc: BLACK,
    ambient: rgb(0.7, 0.6, 0.68),
    zenith: rgb(0.48, 0.36, 0.46),
    horizon: rgb(0.55, 0.42, 0.47),
    glow: rgb(1.7, 0.8, 0.12),
    haze: rgb(0.54, 0.43, 0.5),
    cloud: rgb(0.66, 0.35, 0.34),
    cloud_shade: rgb(0.38, 0.31, 0.4),
    stars: 0.0,
};
const DUSK: Tints = Tints {
    direct: rgb(0.04, 0.045, 0.055),
    disc: rgb(0.5, 0.48, 0.42),
    ambient: rgb(0.46, 0.44, 0.55),
    zenith: rgb(0.3, 0.24, 0.34),
    horizon: rgb(0.3, 0.27, 0.36),
    glow: rgb(1.0, 0.5, 0.2),
    haze: rgb(0.3, 0.28, 0.36),
    cloud: rgb(0.3, 0.22, 0.3),
    cloud_shade: rgb(0.2, 0.19, 0.27),
    stars: 0.25,
};
const NIGHT: Tints = Tints {
    direct: rgb(0.18, 0.21, 0.28),
    disc: rgb(0.78, 0.8, 0.8),
    ambient: rgb(0.25, 0.27, 0.35),
    zenith: rgb(0.07, 0.06, 0.09),
    horizon: rgb(0.08, 0.1, 0.16),
    glow: BLACK,
    haze: rgb(0.1, 0.12, 0.16),
    cloud: rgb(0.13, 0.15, 0.22),
    cloud_shade: rgb(0.08, 0.09, 0.13),
    stars: 1.0,
};

struct Keyframe {
    /// The sun's elevation, in degrees.
    elevation: f32,
    tints: Tints,
}

/// The keyframes, from the highest sun down.
const KEYFRAMES: [Keyframe; 7] = [
    Keyframe { elevation: 20.0, tints: NOON },
    Keyframe { elevation: 9.0, tints: GOLDEN_HOUR },
    Keyframe { elevation: 2.0, tints: LOW_SUN },
    Keyframe { elevation: -1.0, tints: SUNSET },
    Keyframe { elevation: MOONRISE, tints: AFTERGLOW },
    Keyframe { elevation: -6.0, tints: DUSK },
    Keyframe { elevation: -14.0, tints: NIGHT },
];

impl Tints {
    /// The tints for a sun at `elevation` degrees.
    fn at(elevation: f32) -> Self {
        let mut tints = NOON;
        for [higher, lower] in KEYFRAMES.array_windows() {
            // The progress is 1 for each keyframe that the sun has passed, and 0 for those beyond the next.
            let progress = ramp(higher.elevation - elevation, 0.0, higher.elevation - lower.elevation);
            tints = tints.mix(&lower.tints, progress);
        }
        tints
    }

    /// These tints at an `amount` of 0, and `other` at 1.
    fn mix(&self, other: &Self, amount: f32) -> Self {
        let colour = |of: fn(&Self) -> Vector3<f32>| of(self).lerp(&of(other), amount);
        Self {
            direct: colour(|tints| tints.direct),
            disc: colour(|tints| tints.disc),
            ambient: colour(|tints| tints.ambient),
            zenith: colour(|tints| tints.zenith),
            horizon: colour(|tints| tints.horizon),
            glow: colour(|tints| tints.glow),
            haze: colour(|tints| tints.haze),
            cloud: colour(|tints| tints.cloud),
            cloud_shade: colour(|tints| tints.cloud_shade),
            stars: mix(self.stars, other.stars, amount),
        }
    }
}

/// The light of one time of day.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Daylight {
    /// The light from the sun, or at night from the moon.
    pub lighting: Lighting,
    /// A unit vector in world space towards the sun itself, even when the sun is under the horizon.
    pub to_sun: Vector3<f64>,
    /// The colour of the sun's or the moon's disc.
    pub disc: Vector3<f32>,
    pub is_moonlit: bool,
    pub tints: Tints,
}

impl Daylight {
    /// The material's light unchanged, wherever the sun is.
    pub fn constant(noon: Lighting) -> Self {
        Self::tinted(noon, NOON, false)
    }

    /// Tints `noon`, the material's light, for the elevation of its sun.
    ///
    /// `cycle`, from 0 to 1, is how far the colours follow a sun that is above the horizon. They always follow a sun
    /// that has set.
    pub fn new(noon: Lighting, cycle: f32) -> Self {
        let elevation = noon.to_sun.y.clamp(-1.0, 1.0).asin().to_degrees() as f32;
        let nightfall = ramp(-elevation, 0.0, -MOONRISE);
        let weight = cycle.clamp(0.0, 1.0).max(nightfall);
        let tints = NOON.mix(&Tints::at(elevation), weight);
        Self::tinted(noon, tints, elevation < MOONRISE)
    }

    fn tinted(noon: Lighting, tints: Tints, is_moonlit: bool) -> Self {
        let to_light = if is_moonlit { -noon.to_sun } else { noon.to_sun };
        // The moon takes the sun's strength, but not its hue.
        let colour = if is_moonlit { Vector3::repeat(noon.sun.max()) } else { noon.sun };
        Self {
            lighting: Lighting {
                to_sun: to_light,
                sun: colour.component_mul(&tints.direct),
                ambient: noon.ambient.component_mul(&tints.ambient),
                ..noon
            },
            to_sun: noon.to_sun,
            disc: colour.component_mul(&tints.disc) / colour.max().max(1e-6),
            is_moonlit,
            tints,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sun_at(degrees: f64) -> Lighting {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Lighting {
            to_sun: Vector3::new(cos, sin, 0.0),
            sun: rgb(1.5, 1.4, 1.2),
            ambient: rgb(0.4, 0.5, 0.6),
            linear: true,
            brightest: 16.0,
            sky_direction: 0.0,
            bounce: BLACK,
        }
    }

    #[test]
    fn a_high_sun_and_one_that_has_not_opted_in_change_nothing() {
        for (degrees, cycle) in [(20.01, 1.0), (90.0, 1.0), (0.0, 0.0), (5.0, 0.0)] {
            assert_eq!(Daylight::new(sun_at(degrees), cycle), Daylight::constant(sun_at(degrees)));
            assert_eq!(Daylight::constant(sun_at(degrees)).lighting, sun_at(degrees));
        }
    }

    #[test]
    fn the_day_fades_with_no_jump_on_any_face() {
        let faces = [Vector3::y(), Vector3::x(), -Vector3::x()];
        for cycle in [0.0, 0.5, 1.0] {
            let seen = |hundredths: i32| {
                let Daylight { lighting, tints, .. } =
                    Daylight::new(sun_at(f64::from(hundredths) / 100.0), cycle);
                let lit =
                    faces.map(|normal| lighting.light(lighting.to_sun.dot(&normal).max(0.0) as f32, 1.0));
                (lit, tints.zenith)
            };
            for hundredths in -9000..9000 {
                let (lower, lower_sky) = seen(hundredths);
                let (higher, higher_sky) = seen(hundredths + 1);
                assert!(lower.iter().zip(&higher).all(|(a, b)| (a - b).amax() < 0.01), "{hundredths}");
                assert!((higher_sky - lower_sky).min() > -1e-6, "{hundredths}");
            }
            assert!(seen(-2000).1.max() < 0.1);
        }
    }
}
