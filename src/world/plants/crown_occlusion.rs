//! Occlusion among trees: what the crowns seen so far cover, in each direction around the eye.
//!
//! On a wooded slope most of each tree is behind nearer ones. Like the terrain's horizon this works in
//! compass bearings and in rise per unit of distance, but it keeps a band: one can see under a crown.
//!
//! Like Downs, Möller and Séquin, "Occlusion Horizons for Driving through Urban Scenery" (2001), but with a lower
//! edge too.

use nalgebra::Vector3;

use crate::world::math::{bearing, greater, lesser};

/// A core is kept as this many upright strips, from the trunk outwards.
const STRIPS: usize = 8;
const MOST_BEARINGS: usize = 1 << 14;
pub(crate) const WHOLE: [f32; 2] = [0.0, 1.0];
const NOTHING: [f32; 2] = [f32::MAX, f32::MIN];
/// Bearings all round, for each pixel of the focal length. More hide a little more, and take longer.
const BEARINGS_A_PIXEL: f64 = 3.0;
/// Nearer than this many of its radii, a tree is too wide for bearings to be in proportion.
const NEAREST_RADII: f32 = 4.0;

/// The part of a tree's outline that nothing shows through, as the bottom and top of each strip.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OpaqueCore([[f32; 2]; STRIPS]);

impl OpaqueCore {
    /// `is_solid` takes the offset from the trunk as a share of the radius, and the height as a share
    /// of the tree's.
    pub fn of(is_solid: impl Fn(f32, f32) -> bool) -> Self {
        const STEPS: usize = 32;
        Self(std::array::from_fn(|strip| {
            let (offset, height) = ((strip as f32 + 0.5) / STRIPS as f32, |step| step as f32 / STEPS as f32);
            let (mut longest, mut start) = (NOTHING, 0);
            for step in 0..=STEPS {
                if !(is_solid(offset, height(step)) && is_solid(-offset, height(step))) {
                    start = step + 1;
                } else if height(step) - height(start) > longest[1] - longest[0] {
                    longest = [height(start), height(step)];
                }
            }
            longest
        }))
    }
}

/// A tree as the eye sees it.
pub(crate) struct TreeExtent {
    /// Relative to the eye.
    pub root: Vector3<f32>,
    pub height: f32,
    pub radius: f32,
    /// Whether it narrows to a point.
    pub pointed: bool,
}

pub(crate) struct CrownOcclusion {
    /// For each bearing, the lowest and the highest rise of one covered band.
    bands: Vec<[f32; 2]>,
}

impl CrownOcclusion {
    pub fn new() -> Self {
        Self { bands: Vec::with_capacity(MOST_BEARINGS) }
    }

    /// Makes each bearing one or two pixels wide at this focal length.
    pub fn reset(&mut self, focal: f64) {
        self.bands.clear();
        self.bands.resize(
            ((focal * BEARINGS_A_PIXEL) as usize).clamp(1, MOST_BEARINGS).next_power_of_two(),
            NOTHING,
        );
    }

    /// Takes trees nearest first. Returns the shares of its height between which any of it shows, and
    /// adds `core` to what hides the next.
    pub fn add(&mut self, tree: &TreeExtent, core: &OpaqueCore) -> Option<[f32; 2]> {
        let (x, z, count) = (tree.root.x, tree.root.z, self.bands.len());
        let level = (x * x + z * z).sqrt();
        if level < tree.radius * NEAREST_RADII || tree.height <= 0.0 {
            return Some(WHOLE);
        }
        let quarter = count as f32 / 4.0;
        let middle = bearing(x, z) * quarter + count as f32;
        let reach = tree.radius * level / (x.abs() + z.abs()).powi(2) * quarter;
        let (foot, tall) = (tree.root.y / level, tree.height / level);
        let narrowing = f32::from(tree.pointed);

        let mut seen = NOTHING;
        for at in (middle - reach) as i32..((middle + reach) as i32).saturating_add(1) {
            let aside = (at as f32 + 0.5 - middle).abs();
            let band = &mut self.bands[at as usize & (count - 1)];
            let end = foot + tall * (1.0 - narrowing * greater(aside - 0.5, 0.0) / reach);
            let from = if band[0] <= foot { greater(band[1], foot) } else { foot };
            let to = if band[1] >= end { lesser(band[0], end) } else { end };
            if from < to {
                seen = [lesser(seen[0], from), greater(seen[1], to)];
            }
            if let Some(strip) =
                core.0.get((aside / reach * STRIPS as f32) as u32 as usize).filter(|s| s[0] < s[1])
            {
                let [low, high] = strip.map(|share| foot + tall * share);
                if low <= band[1] && high >= band[0] {
                    *band = [lesser(band[0], low), greater(band[1], high)];
                } else if low > band[1] || high - low > band[1] - band[0] {
                    *band = [low, high];
                }
            }
        }
        (seen[0] < seen[1]).then(|| seen.map(|rise| (rise - foot) / tall))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The percent of a post 10 high that shows past a wall 20 high, 100 away and solid from `clearance` up.
    fn seen(clearance: f32, root: [f32; 3]) -> Option<[f32; 2]> {
        let core = OpaqueCore::of(|_, height| height * 20.0 >= clearance);
        let figure =
            |root: [f32; 3], height, radius| TreeExtent { root: root.into(), height, radius, pointed: false };
        let mut occlusion = CrownOcclusion::new();
        occlusion.reset(1000.0);
        assert_eq!(occlusion.add(&figure([100.0, 0.0, 0.0], 20.0, 10.0), &core), Some(WHOLE));
        occlusion
            .add(&figure(root, 10.0, 1.0), &core)
            .map(|shares| shares.map(|share| (share * 100.0).round()))
    }

    #[test]
    fn a_crown_hides_what_similar_triangles_say() {
        // At twice the distance, the wall's shadow is 40 high and reaches 20 to each side.
        assert_eq!(seen(0.0, [200.0, 5.0, 17.0]), None);
        assert_eq!(seen(0.0, [200.0, 5.0, -17.0]), None);
        assert_eq!(seen(0.0, [200.0, 36.0, 0.0]), Some([40.0, 100.0]));
        assert_eq!(seen(0.0, [200.0, 41.0, 0.0]), Some([0.0, 100.0]));
        assert_eq!(seen(0.0, [200.0, 5.0, 23.0]), Some([0.0, 100.0]));
    }

    #[test]
    fn what_shows_under_a_crown_is_kept() {
        assert_eq!(seen(5.0, [200.0, 5.0, 0.0]), Some([0.0, 50.0]));
        assert_eq!(seen(5.0, [200.0, 11.0, 0.0]), None);
    }
}
