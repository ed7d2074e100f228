//! Small scalar helpers, named as in GLSL, and seeded random numbers and noise.
//!
//! The generator is SplitMix64, after Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators" (2014).
//! The even points are after Roberts, "The Unreasonable Effectiveness of Quasirandom Sequences" (2018).

use nalgebra::Vector2;

/// Linear interpolation: `from` at an `amount` of 0, and `to` at 1. The amount is not clamped.
pub(crate) fn mix(from: f32, to: f32, amount: f32) -> f32 {
    from + (to - from) * amount
}

/// Returns 0 for a `value` up to `start`, and rises linearly to 1 at `start + width`. A width of 0 gives a step.
pub(crate) fn ramp(value: f32, start: f32, width: f32) -> f32 {
    ((value - start) / width.max(1e-6)).clamp(0.0, 1.0)
}

/// Returns 0 for a `value` up to `from` and 1 from `to` on, with an S-curve between. `to` must not be below `from`.
pub(crate) fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ramp(value, from, to - from);
    t * t * (3.0 - 2.0 * t)
}

/// Maps 0..1 to a byte, rounding and clamping.
pub(crate) fn to_byte(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

/// A stand-in for `atan2` that is far cheaper: 0 along +x, 1 along +z, 2 along -x, 3 along -z and nearly 4 after a
/// whole turn. The result sorts directions as their angles do, but is not proportional to the angle.
pub(crate) fn bearing(x: f32, z: f32) -> f32 {
    let along = x / (x.abs() + z.abs());
    if z >= 0.0 { 1.0 - along } else { 3.0 + along }
}

/// What `bearing` counts for a whole turn.
pub(crate) const WHOLE_TURN: f32 = 4.0;

/// Like `bearing`, but a turn more or less where that brings the result within half a turn of `other`.
pub(crate) fn bearing_near(x: f32, z: f32, other: f32) -> f32 {
    let own = bearing(x, z);
    let turns = f32::from(own - other < -WHOLE_TURN / 2.0) - f32::from(own - other > WHOLE_TURN / 2.0);
    own + turns * WHOLE_TURN
}

/// The x and z of the level unit vector with this `bearing`, which may lie outside the usual turn.
pub(crate) fn direction(bearing: f32) -> Vector2<f32> {
    let bearing = bearing.rem_euclid(WHOLE_TURN);
    let x = (bearing - 2.0).abs() - 1.0;
    let z = (1.0 - x.abs()).copysign(2.0 - bearing);
    Vector2::new(x, z).normalize()
}

/// The step of the R2 sequence along each axis: 1 / p and 1 / p², where p is the plastic number, 1.3247.
pub(super) const EVEN_STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// The `index`th point of Roberts's R2 sequence, which covers the unit square evenly however short it is.
pub(crate) fn even_point(index: usize) -> [f64; 2] {
    EVEN_STEPS.map(|step| (index as f64 * step).fract())
}

/// SplitMix64. Its sequence is part of the file format: a seed must plant the same forest in every release.
pub(crate) struct Random(u64);

impl Random {
    /// A generator for one combination of `keys`. Different combinations give unrelated sequences.
    pub fn new(keys: &[i64]) -> Self {
        let mut state = 0;
        for &key in keys {
            state = Self(state ^ key as u64).bits();
        }
        Self(state)
    }

    /// The next 64 random bits. The constants are those of the published algorithm.
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// A uniform number in 0..1. It is made of the top 24 bits, which an `f32` holds exactly.
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as f32 / (1 << 24) as f32
    }

    /// A uniform number from `low` to `high`.
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        mix(low, high, self.unit())
    }
}

/// Smooth noise in 0..1, with features one unit across: random values at whole x and z, blended between.
pub(crate) fn value_noise(seed: i64, x: f64, z: f64) -> f32 {
    let column = x.floor();
    let row = z.floor();
    let corner = |i, j| Random::new(&[seed, column as i64 + i, row as i64 + j]).unit();
    let share_x = smoothstep(0.0, 1.0, (x - column) as f32);
    let share_z = smoothstep(0.0, 1.0, (z - row) as f32);
    let this_row = mix(corner(0, 0), corner(1, 0), share_x);
    let next_row = mix(corner(0, 1), corner(1, 1), share_x);
    mix(this_row, next_row, share_z)
}

/// The lesser number in one instruction, where `f32::min` takes four. Returns `a` if either number is NaN.
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if b < a { b } else { a }
}

/// The greater number in one instruction, where `f32::max` takes four. Returns `a` if either number is NaN.
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if b > a { b } else { a }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_direction_has_the_bearing_that_it_was_made_from() {
        for wanted in (-40..80).map(|step| step as f32 * 0.1 + 0.03) {
            let made = direction(wanted);
            assert!((bearing(made.x, made.y) - wanted.rem_euclid(WHOLE_TURN)).abs() < 1e-5, "{wanted}");
        }
    }

    #[test]
    fn the_generator_gives_splitmix64s_published_sequence() {
        let mut random = Random(0);
        assert_eq!([random.bits(), random.bits()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }
}
