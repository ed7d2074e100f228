//! Which layer covers ground of some height and slope. `glsl/layers.glsl` holds the same formulas for the GPU.
//!
//! After the Horde3D wiki, "Shading Technique - Terrain Shading" (2009), with the tents of Riemer's XNA tutorials,
//! series 4.

use std::ops::{Range, RangeInclusive};

use super::affinity::{Affinity, Surroundings};
use super::shader_constants::shader_constant;

/// The most layers that one terrain can have.
pub(crate) const MOST_LAYERS: usize = shader_constant!("octaves.glsl", MOST_LAYERS: usize);
/// The weight that a layer keeps at the ends of a range, so that it still beats a layer that only fills a gap.
const WEAKEST_PROFILE: f32 = shader_constant!("layers.glsl", WEAKEST_PROFILE: f32);
/// The least weight of a layer within its ranges, after sharpening. It is far above `GAP_WEIGHT`.
const WEAKEST_CLAIM: f32 = shader_constant!("layers.glsl", WEAKEST_CLAIM: f32);
/// A layer's weight just outside its ranges. The weight falls steeply as the gap to those ranges widens.
pub(crate) const GAP_WEIGHT: f32 = 1e-14;
/// The gap, in units of slope, at which a layer's nearness has halved. The weight is the nearness to the 8th power.
const GAP_BLEND: f32 = shader_constant!("layers.glsl", GAP_BLEND: f32);
/// No gap counts as wider than this, in units of slope, or the weight would underflow.
const WIDEST_GAP: f32 = shader_constant!("layers.glsl", WIDEST_GAP: f32);
/// A range of slopes so wide that a tent over it is level across all real slopes.
const ANY_SLOPE: [f32; 2] = [-1e6, 1e6];

/// One value for each layer.
pub(crate) type Weights = [f32; MOST_LAYERS];

/// How much of each layer is painted on a sample. Together the values are at most 255.
pub(crate) type Paint = [u8; MOST_LAYERS];

/// The ground that one layer claims.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Band {
    /// The lowest and the highest world height.
    pub heights: [f32; 2],
    /// The flattest and the steepest slope. Level ground has a slope of 0, and a wall has 1.
    pub slopes: [f32; 2],
    /// A factor on the layer's weight. 0 switches the layer off.
    pub strength: f32,
    /// What the layer keeps to. How well a place suits that is one more factor on the strength.
    pub affinity: Affinity,
}

/// A terrain's layers, in the material's order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LayerSet {
    pub bands: Vec<Band>,
    /// Whether weights fall in straight lines from the middle of a range, and not in parabolas.
    pub tents: bool,
    /// The power to which weights are raised.
    pub sharpness: f32,
    /// When the nearest layer is sought, this difference in height counts as much as a difference of 1 in slope.
    pub height_span: f32,
}

impl Band {
    /// The first argument is the value of a `<name>Data` uniform.
    pub fn new([lowest, highest, flattest, steepest]: [f32; 4], strength: f32, tents: bool) -> Self {
        // A tent with no range of slopes goes by height alone.
        let slopes = if tents && flattest == steepest { ANY_SLOPE } else { [flattest, steepest] };
        Self {
            heights: [lowest, highest],
            slopes,
            strength: strength.max(0.0),
            affinity: Affinity::default(),
        }
    }

    /// A band claims no ground if it is switched off, or if one of its ranges is empty or backwards.
    fn can_claim(&self) -> bool {
        let [lowest, highest] = self.heights;
        let [flattest, steepest] = self.slopes;
        self.strength > 0.0 && lowest < highest && flattest < steepest
    }

    fn claims(&self, height: f32, slope: f32) -> bool {
        self.can_claim() && is_within(height, self.heights) && is_within(slope, self.slopes)
    }
}

fn is_within(value: f32, [start, end]: [f32; 2]) -> bool {
    start <= value && value <= end
}

/// How far `value` lies outside a range. A backwards range shrinks to its start, as it does for the shader.
fn distance_outside(value: f32, [start, end]: [f32; 2]) -> f32 {
    (start - value).max(value - end.max(start)).max(0.0)
}

impl LayerSet {
    /// Whether the canopy has a say in any layer's weight.
    pub fn minds_canopy(&self) -> bool {
        self.bands.iter().any(|band| band.affinity.canopy != 0.0)
    }

    /// Whether the water has a say in any layer's weight.
    pub fn minds_water(&self) -> bool {
        self.bands.iter().any(|band| band.affinity.shore.is_some())
    }

    /// The weights on open ground, before sharpening and normalising. All are zero on ground that no layer claims.
    pub fn raw_weights(&self, height: f32, slope: f32) -> Weights {
        self.raw_weights_in(height, slope, Surroundings::default())
    }

    /// Like [`Self::raw_weights`], for ground with these surroundings.
    pub fn raw_weights_in(&self, height: f32, slope: f32, around: Surroundings) -> Weights {
        let mut weights = [0.0; MOST_LAYERS];
        for (weight, band) in weights.iter_mut().zip(&self.bands) {
            if band.claims(height, slope) {
                let profile = self.profile(height, band.heights) * self.profile(slope, band.slopes);
                *weight = profile * band.strength * band.affinity.suitability(around);
            }
        }
        weights
    }

    /// 1 in the middle of a range, falling to almost 0 at its ends. `value` must lie within the range.
    fn profile(&self, value: f32, [start, end]: [f32; 2]) -> f32 {
        let from_middle = 2.0 * (value - start) / (end - start) - 1.0;
        let fall = if self.tents { from_middle.abs() } else { from_middle * from_middle };
        (1.0 - fall).max(WEAKEST_PROFILE)
    }

    /// The weights as drawn on open ground, which sum to 1. Unclaimed ground goes to the nearest layer.
    pub fn weights(&self, height: f32, slope: f32) -> Weights {
        self.weights_in(height, slope, Surroundings::default())
    }

    /// Like [`Self::weights`], for ground with these surroundings.
    pub fn weights_in(&self, height: f32, slope: f32, around: Surroundings) -> Weights {
        let mut weights = self.raw_weights_in(height, slope, around);
        for (index, (weight, band)) in weights.iter_mut().zip(&self.bands).enumerate() {
            if *weight > 0.0 {
                let sharpened = if self.sharpness == 1.0 { *weight } else { weight.powf(self.sharpness) };
                *weight = sharpened.max(WEAKEST_CLAIM);
            } else if self.may_fill_gaps(index) {
                let gap = if band.affinity.suitability(around) > 0.0 {
                    distance_outside(height, band.heights) / self.height_span
                        + distance_outside(slope, band.slopes)
                } else {
                    WIDEST_GAP
                };
                let nearness = GAP_BLEND / (GAP_BLEND + gap.min(WIDEST_GAP));
                *weight = GAP_WEIGHT * nearness.powi(8);
            }
        }
        let total: f32 = weights.iter().sum();
        weights.map(|weight| weight / total.max(f32::MIN_POSITIVE))
    }

    /// Whether a layer may take unclaimed ground. A layer whose strength is zero may not, unless that holds for all.
    pub fn may_fill_gaps(&self, index: usize) -> bool {
        self.bands[index].strength > 0.0 || self.bands.iter().all(|band| band.strength <= 0.0)
    }

    /// The ranges of world heights outside of which none of the chosen layers has any weight, paint aside.
    pub fn heights_of(&self, is_chosen: impl Fn(usize) -> bool) -> Vec<Range<f32>> {
        let mut ends: Vec<_> =
            self.bands.iter().flat_map(|band| band.heights).chain([f32::MIN, f32::MAX]).collect();
        ends.sort_by(f32::total_cmp);
        ends.dedup();
        let chosen = || (0..self.bands.len()).filter(|&layer| is_chosen(layer));
        let may_hold_chosen = |heights: &Range<f32>| {
            let middle = heights.start.midpoint(heights.end);
            let claims =
                |layer: usize| self.bands[layer].can_claim() && is_within(middle, self.bands[layer].heights);
            chosen().any(|layer| claims(layer) || self.may_fill_gaps(layer) && self.may_have_gap(middle))
        };
        ends.windows(2).map(|pair| pair[0]..pair[1]).filter(may_hold_chosen).collect()
    }

    /// Whether some slope at this height may be claimed by no layer.
    fn may_have_gap(&self, height: f32) -> bool {
        let is_certain = |band: &&Band| {
            band.can_claim() && is_within(height, band.heights) && band.affinity == Affinity::default()
        };
        let mut slopes: Vec<_> = self.bands.iter().filter(is_certain).map(|band| band.slopes).collect();
        slopes.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut claimed_up_to = 0.0f32;
        for [flattest, steepest] in slopes {
            if flattest <= claimed_up_to {
                claimed_up_to = claimed_up_to.max(steepest);
            }
        }
        claimed_up_to < 1.0
    }

    /// Whether one layer claims all of these `slopes` at `height`, and no other layer claims any of them. The weights
    /// are then the same for each of the slopes.
    pub(super) fn has_lone_layer(
        &self,
        height: f32,
        slopes: RangeInclusive<f32>,
        around: Surroundings,
    ) -> bool {
        let mut has_layer = false;
        for band in &self.bands {
            let [flattest, steepest] = band.slopes;
            let overlaps = flattest <= *slopes.end() && *slopes.start() <= steepest;
            let is_suited = || band.affinity.suitability(around) > 0.0;
            if overlaps && is_within(height, band.heights) && band.can_claim() && is_suited() {
                let claims_all = flattest <= *slopes.start() && *slopes.end() <= steepest;
                if has_layer || !claims_all {
                    return false;
                }
                has_layer = true;
            }
        }
        has_layer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layer_set(data: &[[f32; 4]], tents: bool) -> LayerSet {
        let bands = data.iter().map(|&data| Band::new(data, 1.0, tents)).collect();
        LayerSet { bands, tents, sharpness: 1.0, height_span: 100.0 }
    }

    #[test]
    fn bands_are_parabolas() {
        let layers = layer_set(&[[0.0, 100.0, 0.0, 1.0], [0.0, 50.0, 0.0, 1.0]], false);
        // A quarter of the way along the first range, and halfway along the second.
        assert_eq!(layers.raw_weights(25.0, 0.5)[..2], [0.75, 1.0]);
        assert!((layers.weights(25.0, 0.5)[0] - 0.75 / 1.75).abs() < 1e-6);
    }

    #[test]
    fn tents_without_a_slope_range_go_by_height_alone() {
        // Centres 12 and 20, half widths 6: at height 15 the tents are 1/2 and 1/6.
        let weights = layer_set(&[[6.0, 18.0, 0.0, 0.0], [14.0, 26.0, 0.0, 0.0]], true).weights(15.0, 0.9);
        assert!((weights[0] - 0.75).abs() < 1e-4 && (weights[1] - 0.25).abs() < 1e-4, "{weights:?}");
    }

    #[test]
    fn unclaimed_ground_takes_the_nearest_layer() {
        let layers =
            layer_set(&[[0.0, 20.0, 0.0, 1.0], [80.0, 100.0, 0.0, 1.0], [50.0, 50.0, 0.0, 1.0]], false);
        for (height, nearest) in [(-40.0, 0), (24.0, 0), (50.0, 2), (77.0, 1)] {
            assert_eq!(layers.raw_weights(height, 0.5), [0.0; MOST_LAYERS]);
            assert!(layers.weights(height, 0.5)[nearest] > 0.98, "at {height}");
        }
    }

    #[test]
    fn a_layer_of_the_canopy_neither_claims_nor_fills_open_ground() {
        let mut layers = layer_set(&[[0.0, 20.0, 0.0, 1.0], [-1e5, 1e5, 0.0, 1.0]], false);
        layers.bands[1].affinity.canopy = 1.0;
        let under = |closure| layers.weights_in(10.0, 0.5, Surroundings { closure, above_water: None })[1];
        assert!(under(0.0) < 1e-30 && (under(0.25) - 0.2).abs() < 1e-6 && (under(1.0) - 0.5).abs() < 1e-6);
        assert!(layers.weights(70.0, 0.5)[0] > 0.999);
    }

    #[test]
    fn a_backwards_range_fills_the_gaps_nearest_to_its_start() {
        let layers = layer_set(&[[0.0, 20.0, 0.0, 1.0], [60.0, -50.0, 0.0, 1.0]], false);
        assert!(layers.weights(55.0, 0.5)[1] > 0.98);
    }

    #[test]
    fn a_layer_keeps_to_its_heights_and_to_the_gaps_of_the_others() {
        // The first two leave no slope open from 0 to 50. From 50 to 80, steep ground has no layer.
        let layers =
            layer_set(&[[0.0, 80.0, -1.0, 0.3], [0.0, 50.0, 0.2, 1.0], [80.0, 90.0, 0.0, 1.0]], false);
        assert_eq!(
            layers.heights_of(|layer| layer == 2),
            [f32::MIN..0.0, 50.0..80.0, 80.0..90.0, 90.0..f32::MAX]
        );
        assert!(layers.weights(79.0, 0.9)[2] > 0.98 && layers.weights(49.0, 0.9)[2] < 1e-6);
        assert_eq!(layers.heights_of(|_| false), []);
    }

    #[test]
    fn a_layer_is_alone_only_away_from_borders() {
        let layers = layer_set(&[[0.0, 100.0, -1.0, 0.3], [0.0, 50.0, 0.2, 1.0]], false);
        let open = Surroundings::default();
        assert!(layers.has_lone_layer(25.0, 0.0..=0.1, open));
        // The second layer reaches in.
        assert!(!layers.has_lone_layer(25.0, 0.1..=0.25, open));
        assert!(layers.has_lone_layer(75.0, 0.1..=0.25, open));
        // The first layer ends, and leaves a gap.
        assert!(!layers.has_lone_layer(75.0, 0.25..=0.35, open));
    }
}
