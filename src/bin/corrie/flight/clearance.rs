//! Lifts one leg of a tour over the hills in its way.

use corrie::nalgebra::Point3;

use super::curve::smoothstep;

/// A leg keeps this share of the altitude of its lower end between itself and the ground.
const CLEARANCE_SHARE: f64 = 0.5;
/// The most clearance that a leg is lifted for, as a share of the land's width: 41 m in the demo, which clears trees.
const MOST_CLEARANCE: f64 = 0.01;
/// The corner between the lifts for two hills is rounded once for every this many points of the leg.
const POINTS_PER_ROUNDING: usize = 4;

/// Raises the points of a leg in a smooth arch wherever they come too near the ground. Its two ends stay. `surface`
/// gives the height of the ground or the water at an x and z, where there is land.
///
/// Returns the clearance that the leg now keeps. A leg that starts or ends below the surface is meant to go there, so
/// it is left alone, and gives `None`.
pub(super) fn lift_over_hills(
    points: &mut [Point3<f64>],
    land_width: f64,
    surface: impl Fn(f64, f64) -> Option<f64>,
) -> Option<f64> {
    let altitude =
        |point: Point3<f64>| surface(point.x, point.z).map_or(f64::INFINITY, |height| point.y - height);
    let last = points.len() - 1;
    let lower_end = altitude(points[0]).min(altitude(points[last]));
    if lower_end < 0.0 {
        return None;
    }
    let clearance = (lower_end * CLEARANCE_SHARE).min(land_width * MOST_CLEARANCE);

    // Each point that is too low asks for an arch over the whole leg, with its top at that point.
    let mut lifts = vec![0.0_f64; points.len()];
    for (top, &point) in points.iter().enumerate().take(last).skip(1) {
        let shortfall = clearance - altitude(point);
        if shortfall <= 0.0 {
            continue;
        }
        for (index, lift) in lifts.iter_mut().enumerate() {
            let nearness = if index < top {
                index as f64 / top as f64
            } else {
                (last - index) as f64 / (last - top) as f64
            };
            *lift = lift.max(shortfall * smoothstep(nearness));
        }
    }
    for _ in 0..points.len() / POINTS_PER_ROUNDING {
        for index in 1..last {
            lifts[index] = lifts[index].max(lifts[index - 1].midpoint(lifts[index + 1]));
        }
    }
    for (point, lift) in points.iter_mut().zip(lifts) {
        point.y += lift;
    }
    Some(clearance)
}
