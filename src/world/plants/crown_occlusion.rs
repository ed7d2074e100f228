//! Occlusion among trees: what the crowns seen so far cover, in each direction around the eye.
//!
//! On a wooded slope most of each tree is behind nearer trees. Like the terrain's horizon, this works in compass
//! bearings and in *rise*, which is height above the eye per unit of level distance. For each bearing it keeps a
//! covered band of rises and not just a top, because one can see under a crown.
//!
//! Like Downs, Möller and Séquin, "Occlusion Horizons for Driving through Urban Scenery" (2001), but with a lower
//! edge too.

use std::ops::Range;

use nalgebra::Vector3;

use crate::world::math::{bearing, greater, lesser};

/// An `OpaqueCore` has this many upright strips, from the trunk outwards.
const STRIPS: usize = 8;
/// Each strip of an `OpaqueCore` is measured in this many steps from the tree's foot to its top.
const HEIGHT_STEPS: usize = 32;
/// The most bearings around the eye.
const MOST_BEARINGS: usize = 1 << 14;
/// What `CrownOcclusion::add` returns for a tree that shows from its foot to its top.
pub(crate) const WHOLE: Range<f32> = 0.0..1.0;
/// The number of bearings around the eye, for each pixel of the focal length. More bearings hide a little more, and
/// take longer.
const BEARINGS_A_PIXEL: f64 = 3.0;
/// A tree that is nearer than this many of its radii is neither hidden nor hides others. It looks so wide that
/// bearings are not in proportion to distances across it.
const NEAREST_RADII: f32 = 4.0;

/// An upright interval: of rises, or of shares of a tree's height.
#[derive(Debug, Clone, Copy)]
struct Band {
    low: f32,
    high: f32,
}

impl Band {
    const EMPTY: Self = Self { low: f32::MAX, high: f32::MIN };

    fn length(self) -> f32 {
        self.high - self.low
    }

    fn has_length(self) -> bool {
        self.low < self.high
    }

    /// The least band that holds both bands.
    fn union(self, other: Self) -> Self {
        Self { low: lesser(self.low, other.low), high: greater(self.high, other.high) }
    }

    /// This band without whichever of its ends `covered` hides. A covered middle is not cut out.
    fn trimmed_by(self, covered: Self) -> Self {
        Self {
            low: if covered.low <= self.low { greater(covered.high, self.low) } else { self.low },
            high: if covered.high >= self.high { lesser(covered.low, self.high) } else { self.high },
        }
    }

    /// Adds `other` to this covered band. If the two do not touch, only one can be kept: `other` is kept if it is
    /// the higher or the longer.
    fn cover(&mut self, other: Self) {
        if other.low <= self.high && other.high >= self.low {
            *self = self.union(other);
        } else if other.low > self.high || other.length() > self.length() {
            *self = other;
        }
    }
}

/// The part of a tree's outline that nothing shows through. It is the same on both sides of the trunk.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OpaqueCore {
    /// The longest solid stretch of each strip, in shares of the tree's height.
    strips: [Band; STRIPS],
}

impl OpaqueCore {
    /// `is_solid` takes the offset from the trunk as a share of the tree's radius, and the height as a share of the
    /// tree's height.
    pub fn of(is_solid: impl Fn(f32, f32) -> bool) -> Self {
        let height = |step: usize| step as f32 / HEIGHT_STEPS as f32;
        let strips = std::array::from_fn(|strip| {
            let offset = (strip as f32 + 0.5) / STRIPS as f32;
            let mut longest = Band::EMPTY;
            let mut first_solid_step = 0;
            for step in 0..=HEIGHT_STEPS {
                if is_solid(offset, height(step)) && is_solid(-offset, height(step)) {
                    let stretch = Band { low: height(first_solid_step), high: height(step) };
                    if stretch.length() > longest.length() {
                        longest = stretch;
                    }
                } else {
                    first_solid_step = step + 1;
                }
            }
            longest
        });
        Self { strips }
    }
}

/// A tree as the eye sees it.
pub(crate) struct TreeExtent {
    /// Relative to the eye.
    pub root: Vector3<f32>,
    pub height: f32,
    pub radius: f32,
    /// Whether the tree narrows to a point, like a cone.
    pub pointed: bool,
}

pub(crate) struct CrownOcclusion {
    /// The covered band of rises for each bearing. The number of bearings is a power of two.
    bands: Vec<Band>,
}

impl CrownOcclusion {
    /// `reset` must be called before the first tree is added.
    pub fn new() -> Self {
        Self { bands: Vec::with_capacity(MOST_BEARINGS) }
    }

    /// Forgets all trees, and makes each bearing one or two pixels wide at a focal length of `focal` pixels.
    pub fn reset(&mut self, focal: f64) {
        let count = ((focal * BEARINGS_A_PIXEL) as usize).clamp(1, MOST_BEARINGS).next_power_of_two();
        self.bands.clear();
        self.bands.resize(count, Band::EMPTY);
    }

    /// Tests a tree against the trees so far, and adds its `core` to what hides later trees. Trees must come nearest
    /// first.
    ///
    /// Returns the lowest and highest share of the tree's height that shows, or `None` if the tree is hidden.
    pub fn add(&mut self, tree: &TreeExtent, core: &OpaqueCore) -> Option<Range<f32>> {
        let x = tree.root.x;
        let z = tree.root.z;
        let distance = (x * x + z * z).sqrt();
        if distance < tree.radius * NEAREST_RADII || tree.height <= 0.0 {
            return Some(WHOLE);
        }
        // `trunk` and `half_width` count bearings. A whole turn is added, so that no bearing of the tree is negative.
        let count = self.bands.len();
        let quarter_turn = count as f32 / 4.0;
        let trunk = bearing(x, z) * quarter_turn + count as f32;
        // The tree's angle is scaled by the rate at which `bearing` grows with the angle in this direction.
        let half_width = tree.radius * distance / (x.abs() + z.abs()).powi(2) * quarter_turn;
        let foot_rise = tree.root.y / distance;
        let rise_over_tree = tree.height / distance;
        // The loop below is a frame's most costly, so it does not divide.
        let narrowing = f32::from(tree.pointed) / half_width;
        let strips_a_bearing = STRIPS as f32 / half_width;

        let mut seen = Band::EMPTY;
        for index in (trunk - half_width) as i32..((trunk + half_width) as i32).saturating_add(1) {
            let from_trunk = (index as f32 + 0.5 - trunk).abs();
            let covered = &mut self.bands[index as usize & (count - 1)];

            // Within a bearing, a pointed tree is highest on the side nearest to its trunk.
            let height_share = 1.0 - narrowing * greater(from_trunk - 0.5, 0.0);
            let outline = Band { low: foot_rise, high: foot_rise + rise_over_tree * height_share };
            let visible = outline.trimmed_by(*covered);
            if visible.has_length() {
                seen = seen.union(visible);
            }

            // A cast through `u32` is cheaper than a direct cast to `usize`.
            let strip_index = (from_trunk * strips_a_bearing) as u32 as usize;
            if let Some(strip) = core.strips.get(strip_index)
                && strip.has_length()
            {
                covered.cover(Band {
                    low: foot_rise + rise_over_tree * strip.low,
                    high: foot_rise + rise_over_tree * strip.high,
                });
            }
        }
        let share_of_tree = |rise: f32| (rise - foot_rise) / rise_over_tree;
        seen.has_length().then(|| share_of_tree(seen.low)..share_of_tree(seen.high))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Between which percentages of its height a post at `root` shows past a wall. The post is 10 high. The wall is
    /// 20 high, 100 away, and solid from `clearance` up.
    fn seen(clearance: f32, root: [f32; 3]) -> Option<[f32; 2]> {
        let core = OpaqueCore::of(|_, height| height * 20.0 >= clearance);
        let figure =
            |root: [f32; 3], height, radius| TreeExtent { root: root.into(), height, radius, pointed: false };
        let mut occlusion = CrownOcclusion::new();
        occlusion.reset(1000.0);
        assert_eq!(occlusion.add(&figure([100.0, 0.0, 0.0], 20.0, 10.0), &core), Some(WHOLE));
        occlusion
            .add(&figure(root, 10.0, 1.0), &core)
            .map(|shares| [shares.start, shares.end].map(|share| (share * 100.0).round()))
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
