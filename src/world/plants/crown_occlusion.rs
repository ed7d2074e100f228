//! Occlusion among trees: what the crowns seen so far cover, in each direction around the eye.
//!
//! On a wooded slope most of each tree is behind nearer trees. Like the terrain's horizon, this works in compass
//! bearings and in *rise*, which is height above the eye per unit of level distance. For each bearing it keeps a
//! covered band of rises and not just a top, because one can see under a crown.
//!
//! Like Downs, Möller and Séquin, "Occlusion Horizons for Driving through Urban Scenery" (2001), but with a lower
//! edge too.

use std::f64::consts::TAU;
use std::hint::select_unpredictable;
use std::ops::Range;

use nalgebra::Vector2;

use super::coverage::{Coverage, ROWS, STRIPS};
use crate::world::math::{bearing, greater, lesser};

/// A cell of a picture belongs to the tree's outline if this share of it is opaque. Wisps do not count.
const LEAST_IN_OUTLINE: f32 = 0.1;
/// The most bearings around the eye.
const MOST_BEARINGS: usize = 1 << 14;
/// The number of bearings around the eye, for each pixel of the focal length. More bearings hide a little more, and
/// take longer.
const BEARINGS_A_PIXEL: f64 = 3.0;
/// A tree is divided into between this many bearings and twice as many, unless they would be narrower than a pixel.
const BEARINGS_A_TREE: f64 = 8.0;
/// A tree that is nearer than this many of its radii is neither hidden nor hides others. It looks so wide that
/// bearings are not in proportion to distances across it.
const NEAREST_RADII: f32 = 4.0;

/// An upright interval: of rises, or of shares of a picture's height.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Band {
    pub low: f32,
    pub high: f32,
}

impl Band {
    pub const EMPTY: Self = Self { low: f32::MAX, high: f32::MIN };

    pub fn length(self) -> f32 {
        self.high - self.low
    }

    pub fn has_length(self) -> bool {
        self.low < self.high
    }

    /// The least band that holds both bands.
    pub fn union(self, other: Self) -> Self {
        Self { low: lesser(self.low, other.low), high: greater(self.high, other.high) }
    }

    /// What both bands hold.
    pub fn intersection(self, other: Self) -> Self {
        Self { low: greater(self.low, other.low), high: lesser(self.high, other.high) }
    }

    /// This band without whichever of its ends `covered` hides. A covered middle is not cut out.
    fn trimmed_by(self, covered: Self) -> Self {
        Self {
            low: if covered.low <= self.low { greater(covered.high, self.low) } else { self.low },
            high: if covered.high >= self.high { lesser(covered.low, self.high) } else { self.high },
        }
    }

    /// Adds `other` to this covered band. If the two are more than `gap` apart, only one can be kept: `other` is kept
    /// if it is the higher or the longer.
    pub fn cover(&mut self, other: Self, gap: f32) {
        // Which case holds is hard to predict, so this is written without branches.
        let is_higher = other.low > self.high + gap;
        let touches = !is_higher & (other.high + gap >= self.low);
        let kept = select_unpredictable(is_higher | (other.length() > self.length()), other, *self);
        *self = select_unpredictable(touches, self.union(other), kept);
    }
}

/// A tree's picture as upright strips, from the trunk outwards. It is the same on both sides of the trunk. The bands
/// are in shares of the picture's height.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CrownProfile {
    /// All that shows in each strip.
    outline: [Band; STRIPS],
    /// The longest stretch of each strip that hides what is behind it.
    pub core: [Band; STRIPS],
    /// The strips up to the last one that shows anything.
    used_strips: usize,
}

impl CrownProfile {
    /// A cell of the picture hides things if it is at least the share `opacity` opaque.
    pub fn new(coverage: &Coverage, opacity: f32) -> Self {
        let band_of = |rows: Range<usize>| Band {
            low: rows.start as f32 / ROWS as f32,
            high: rows.end as f32 / ROWS as f32,
        };
        let outline = std::array::from_fn(|strip| {
            let rows = (0..ROWS).filter(|&row| coverage.fuller_side(strip, row) >= LEAST_IN_OUTLINE);
            rows.map(|row| band_of(row..row + 1)).fold(Band::EMPTY, Band::union)
        });
        let core = std::array::from_fn(|strip| {
            // Averaging with the rows beside it keeps one gap between boughs from cutting a core in two.
            let is_solid = |row: usize| {
                let rows = row.saturating_sub(1)..(row + 2).min(ROWS);
                let sum: f32 = rows.clone().map(|row| coverage.emptier_side(strip, row)).sum();
                sum >= opacity * rows.len() as f32
            };
            let stretch_from =
                |start: usize| start..(start..ROWS).find(|&row| !is_solid(row)).unwrap_or(ROWS);
            let stretches = (0..ROWS).map(stretch_from).filter(|rows| !rows.is_empty());
            stretches.max_by_key(Range::len).map_or(Band::EMPTY, band_of)
        });
        let used_strips =
            outline.iter().rposition(|band: &Band| band.has_length()).map_or(STRIPS, |last| last + 1);
        Self { outline, core, used_strips }
    }
}

/// A tree's picture as the eye sees it.
pub(crate) struct TreeExtent {
    /// The x and z of the root, relative to the eye.
    pub place: Vector2<f32>,
    /// Half of the picture's width.
    pub radius: f32,
    /// The rises of the picture's lower and upper edge.
    pub rises: Band,
}

/// What shows of a tree.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Glimpse {
    /// The shares of the picture's height between which the tree shows.
    pub heights: Band,
    /// The share of the tree's outline that shows.
    pub share: f32,
}

impl Glimpse {
    pub const WHOLE: Self = Self { heights: Band { low: 0.0, high: 1.0 }, share: 1.0 };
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

    /// Forgets all trees. Each bearing becomes one or two pixels wide at a focal length of `focal` pixels, or wider if
    /// that still gives enough bearings to a tree that spans `tree_angle` radians.
    pub fn reset(&mut self, focal: f64, tree_angle: f64) {
        let wanted = (focal * BEARINGS_A_PIXEL).min(TAU / tree_angle * BEARINGS_A_TREE);
        let count = (wanted as usize).clamp(1, MOST_BEARINGS).next_power_of_two();
        self.bands.clear();
        self.bands.resize(count, Band::EMPTY);
    }

    /// Tests a tree against the trees so far, and adds its core to what hides later trees. Trees must come nearest
    /// first. Returns `None` if the tree is hidden.
    pub fn add(&mut self, tree: &TreeExtent, profile: &CrownProfile) -> Option<Glimpse> {
        let x = tree.place.x;
        let z = tree.place.y;
        let distance = (x * x + z * z).sqrt();
        if distance < tree.radius * NEAREST_RADII || !tree.rises.has_length() {
            return Some(Glimpse::WHOLE);
        }
        // `trunk` and `half_width` count bearings. A whole turn is added, so that no bearing of the tree is negative.
        let count = self.bands.len();
        let quarter_turn = count as f32 / 4.0;
        let trunk = bearing(x, z) * quarter_turn + count as f32;
        // The tree's angle is scaled by the rate at which `bearing` grows with the angle in this direction.
        let half_width = tree.radius * distance / (x.abs() + z.abs()).powi(2) * quarter_turn;
        let reach = half_width * profile.used_strips as f32 / STRIPS as f32;
        let rises_of = |shares: Band| Band {
            low: tree.rises.low + tree.rises.length() * shares.low,
            high: tree.rises.low + tree.rises.length() * shares.high,
        };
        // The loop below is a frame's most costly, so it does not divide. A cast through `u32` is cheaper than a
        // direct cast to `usize`.
        let strips_a_bearing = STRIPS as f32 / half_width;
        let strip_at = |from_trunk: f32| ((from_trunk * strips_a_bearing) as u32 as usize).min(STRIPS - 1);

        let mut seen = Band::EMPTY;
        let mut seen_area = 0.0;
        let mut whole_area = 0.0;
        for index in (trunk - reach) as i32..((trunk + reach) as i32).saturating_add(1) {
            let from_trunk = (index as f32 + 0.5 - trunk).abs();
            let covered = &mut self.bands[index as usize & (count - 1)];

            // Within a bearing, a tree is highest on the side nearest to its trunk.
            let outline = profile.outline[strip_at(from_trunk - 0.5)];
            if outline.has_length() {
                let outline = rises_of(outline);
                whole_area += outline.length();
                let visible = outline.trimmed_by(*covered);
                if visible.has_length() {
                    seen = seen.union(visible);
                    seen_area += visible.length();
                }
            }
            let core = profile.core[strip_at(from_trunk)];
            if core.has_length() && from_trunk < half_width {
                covered.cover(rises_of(core), 0.0);
            }
        }
        if whole_area == 0.0 {
            // The tree is all wisps.
            return Some(Glimpse::WHOLE);
        }
        let share_of_picture = |rise: f32| (rise - tree.rises.low) / tree.rises.length();
        seen.has_length().then(|| Glimpse {
            heights: Band { low: share_of_picture(seen.low), high: share_of_picture(seen.high) },
            share: seen_area / whole_area,
        })
    }

    /// The rises that are covered in all directions between two results of `math::bearing`, which may pass a whole
    /// turn.
    pub fn covered_between(&self, bearings: Range<f32>) -> Band {
        let count = self.bands.len();
        let index_of = |bearing: f32| (bearing / 4.0 * count as f32 + count as f32) as usize;
        let bands =
            (index_of(bearings.start)..=index_of(bearings.end)).map(|index| self.bands[index & (count - 1)]);
        bands.reduce(Band::intersection).unwrap_or(Band::EMPTY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Between which percentages of its height a post at `root` shows past a wall. The post is 10 high. The wall is
    /// 20 high, 100 away, and solid from `clearance` up.
    fn seen(clearance: f32, root: [f32; 3]) -> Option<[f32; 2]> {
        let profile = |clearance: f32| {
            CrownProfile::new(&Coverage::of([24, 32], |_, row| row as f32 / 32.0 * 20.0 >= clearance), 0.5)
        };
        let figure = |[x, y, z]: [f32; 3], height: f32, radius| TreeExtent {
            place: Vector2::new(x, z),
            radius,
            rises: Band { low: y / x.hypot(z), high: (y + height) / x.hypot(z) },
        };
        let mut occlusion = CrownOcclusion::new();
        occlusion.reset(1000.0, 0.01);
        assert_eq!(
            occlusion.add(&figure([100.0, 0.0, 0.0], 20.0, 10.0), &profile(clearance)).unwrap().share,
            1.0
        );
        let Glimpse { heights, share } = occlusion.add(&figure(root, 10.0, 1.0), &profile(0.0))?;
        // Straight behind the wall, the post is hidden alike in all its width.
        assert!(root[2] != 0.0 || (share - heights.length()).abs() < 1e-3);
        Some([heights.low, heights.high].map(|share| (share * 100.0).round()))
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
