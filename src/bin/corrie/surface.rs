//! The surface that a camera keeps above: the ground, or the water where that covers the ground.

use corrie::Scene;

/// A place beyond the land is moved this share of the land's side past its edge, so that rounding cannot miss the land.
const EDGE_INSET: f64 = 1e-9;

/// The surface's height at `x`, `z`, or `None` beyond the land and in holes.
pub fn height(scene: &Scene, x: f64, z: f64) -> Option<f64> {
    let ground = scene.height_at(x, z)?;
    Some(scene.water_level_at(x, z).unwrap_or(ground))
}

/// The height from which `--above-ground` counts at `x`, `z`. Beyond the land, that is the surface at the nearest edge,
/// so a flight crosses the edge without a jump. In a hole, it is the land's lowest height.
pub fn datum(scene: &Scene, x: f64, z: f64) -> f64 {
    let [low, high] = scene.bounds();
    let inset = (high - low) * EDGE_INSET;
    let nearest_x = x.clamp(low.x + inset.x, high.x - inset.x);
    let nearest_z = z.clamp(low.z + inset.z, high.z - inset.z);
    height(scene, x, z).or_else(|| height(scene, nearest_x, nearest_z)).unwrap_or(low.y)
}

/// The longer side of the land, by which speeds and distances are scaled.
pub fn land_width(scene: &Scene) -> f64 {
    let [low, high] = scene.bounds();
    (high.x - low.x).max(high.z - low.z)
}
