//! The height that the hills' shadows reach up to over each sample, found in one sweep away from the sun.

use corrie::nalgebra::{Vector2, Vector3};

use crate::common::Heightfield;

/// The radius of the sun's disc, in radians. The real one is 0.27 degrees; more widens the penumbra.
const SUN_RADIUS: f32 = 0.8f32.to_radians();
/// The top of the shadow where no hill casts one, in metres: below any ground.
const NO_SHADOW: f32 = -1000.0;

/// For each sample, row by row: the heights below which hills hide the lower and the upper edge of the sun.
/// `to_sun` is a unit vector, and is not straight up.
pub fn shadow_tops(field: &Heightfield, to_sun: Vector3<f32>) -> Vec<[f32; 2]> {
    let cells = field.cells;
    // Lines follow each other along the axis that points more nearly at the sun. A ray then moves at most one
    // sample aside from line to line.
    let lines_follow_x = to_sun.x.abs() > to_sun.z.abs();
    let sunward = if lines_follow_x { to_sun.x } else { to_sun.z };
    let sideways = if lines_follow_x { to_sun.z } else { to_sun.x };
    // The column and the row of a sample. Line 0 is on the sun's side.
    let place = |line: usize, across: usize| {
        let along = if sunward > 0.0 { cells - line } else { line };
        if lines_follow_x { [along, across] } else { [across, along] }
    };
    // A ray that meets a sample has crossed the line before `drift` samples aside. Since then, rays from the sun's
    // lower and upper edge have fallen by `drops`.
    let drift = sideways / sunward.abs();
    let run = drift.hypot(1.0) * field.cell_size();
    let elevation = to_sun.y.asin();
    let drops = Vector2::new(elevation - SUN_RADIUS, elevation + SUN_RADIUS).map(|angle| angle.tan() * run);

    let mut all_tops = vec![[NO_SHADOW; 2]; (cells + 1) * (cells + 1)];
    // The two heights that each sample of the line before hands on.
    let mut line_before = vec![Vector2::repeat(NO_SHADOW); cells + 1];
    let mut this_line = line_before.clone();
    for line in 0..=cells {
        for (across, handed_on) in this_line.iter_mut().enumerate() {
            let [x, z] = place(line, across);
            let tops = interpolated(&line_before, across as f32 + drift) - drops;
            all_tops[z * (cells + 1) + x] = tops.into();
            // Ground in full sun starts a new shadow. In a penumbra, both tops go on from the hill that casts it.
            let ground = field.sample(x, z);
            *handed_on = if ground > tops.x { Vector2::repeat(ground) } else { tops };
        }
        std::mem::swap(&mut line_before, &mut this_line);
    }
    all_tops
}

/// The value between two entries. Past either end, the entry at that end repeats.
fn interpolated(values: &[Vector2<f32>], at: f32) -> Vector2<f32> {
    let last = values.len() - 1;
    let at = at.clamp(0.0, last as f32);
    values[at as usize].lerp(&values[(at as usize + 1).min(last)], at.fract())
}
