//! A smooth curve through values at given times: a cubic Hermite spline.
//!
//! The slopes that avoid overshoot are limited as in Fritsch and Carlson, "Monotone Piecewise Cubic Interpolation", 1980.

/// A cubic stays between its two values while neither end is more than this many times as steep as its chord.
const STEEPEST_MONOTONE: f64 = 3.0;

/// The part of the curve from one value to the next is a *leg*.
pub(super) struct Curve {
    values: Vec<f64>,
    /// How long each leg lasts. All are above 0.
    durations: Vec<f64>,
    /// The rate of change at each value.
    slopes: Vec<f64>,
}

impl Curve {
    /// A curve that swings round its corners. There must be at least one duration, and one value more.
    pub fn rounded(values: Vec<f64>, durations: &[f64]) -> Self {
        Self::with_slopes(values, durations, f64::midpoint)
    }

    /// Like [`rounded`](Self::rounded), but each leg stays between the values at its ends.
    pub fn without_overshoot(values: Vec<f64>, durations: &[f64]) -> Self {
        Self::with_slopes(values, durations, |before, after| {
            let limit =
                if before * after > 0.0 { STEEPEST_MONOTONE * before.abs().min(after.abs()) } else { 0.0 };
            before.midpoint(after).clamp(-limit, limit)
        })
    }

    /// `slope_between` gives the slope at a value from those of the chords before and after it.
    fn with_slopes(values: Vec<f64>, durations: &[f64], slope_between: fn(f64, f64) -> f64) -> Self {
        let last_leg = durations.len() - 1;
        let chord = |leg: usize| (values[leg + 1] - values[leg]) / durations[leg];
        let slope_at =
            |index: usize| slope_between(chord(index.saturating_sub(1)), chord(index.min(last_leg)));
        let slopes = (0..values.len()).map(slope_at).collect();
        Self { values, durations: durations.to_vec(), slopes }
    }

    /// The value after a `share` of a leg, from 0 to 1.
    pub fn at(&self, leg: usize, share: f64) -> f64 {
        let rest = 1.0 - share;
        let rise = self.values[leg + 1] - self.values[leg];
        let bend = (self.slopes[leg] * rest - self.slopes[leg + 1] * share) * share * rest;
        self.values[leg] + rise * smoothstep(share) + bend * self.durations[leg]
    }
}

/// Rises from 0 to 1 as `share` does, and is level at both ends.
pub(super) fn smoothstep(share: f64) -> f64 {
    share * share * (3.0 - 2.0 * share)
}
