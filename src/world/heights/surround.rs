//! The surround: the land past a terrain's edges, which is made of mirror images that sink away.

use crate::world::math::smoothstep;

/// How far the surround reaches past each edge, as a share of the terrain's side.
pub(crate) const SURROUND: f64 = 0.5;

/// Whether `u`, `v` lies on the terrain itself, edges included.
pub(crate) fn in_unit_square(u: f64, v: f64) -> bool {
    (0.0..=1.0).contains(&u) && (0.0..=1.0).contains(&v)
}

/// The coordinate in 0..1 that a coordinate in -1..2 mirrors.
pub(crate) fn mirror(coordinate: f64) -> f64 {
    1.0 - (1.0 - coordinate.abs()).abs()
}

/// The column or row in `0..=last` that a column or row of the surround mirrors.
pub(crate) fn mirror_index(index: i64, last: i64) -> usize {
    (last - (last - index.abs()).abs()).max(0) as usize
}

/// How far `u`, `v` lies outside the unit square.
pub(crate) fn distance_outside(u: f64, v: f64) -> f64 {
    let [x, z] = [u, v].map(|coordinate| ((coordinate - 0.5).abs() - 0.5).max(0.0));
    (x * x + z * z).sqrt()
}

/// The share of its height above the rim's lowest point that the surround keeps at `u`, `v`.
pub(crate) fn surround_relief(u: f64, v: f64) -> f32 {
    relief_at_distance(distance_outside(u, v) as f32)
}

/// `surround_relief` for a place whose `distance_outside` is known.
#[inline]
pub(crate) fn relief_at_distance(distance: f32) -> f32 {
    1.0 - smoothstep(0.0, SURROUND as f32, distance)
}
