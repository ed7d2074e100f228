//! Which layer covers the ground where. `glsl/layers.glsl` holds the same formulas for the GPU.
//!
//! After the Horde3D wiki, "Shading Technique - Terrain Shading" (2009), with the tents of Riemer's XNA tutorials,
//! series 4.

pub(crate) const MOST_LAYERS: usize = 8;
/// At the ends of its range a layer keeps this weight, so that it still beats one that only fills a gap.
const WEAKEST_PROFILE: f32 = 0.001;
const WEAKEST_CLAIM: f32 = 1e-10;
/// A layer's weight just outside its ranges. It falls steeply with the gap, in units of the second, up to the third,
/// past which it would underflow.
pub(crate) const GAP_WEIGHT: f32 = 1e-14;
const GAP_UNIT: f32 = 0.01;
const WIDEST_GAP: f32 = 3.0;

/// One value for each layer.
pub(crate) type Weights = [f32; MOST_LAYERS];

/// Where one layer grows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Band {
    pub heights: [f32; 2],
    pub slopes: [f32; 2],
    pub strength: f32,
}

/// A terrain's layers, in the material's order.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct LayerSet {
    pub bands: Vec<Band>,
    /// Weights fall in straight lines from the middle of a range, not in parabolas.
    pub tents: bool,
    /// The power to which weights are raised.
    pub sharpness: f32,
    /// The height that counts as far as the whole range of slopes when the nearest layer is sought.
    pub height_span: f32,
}

impl Band {
    /// `data` is a `<name>Data` uniform.
    pub fn new([lowest, highest, flattest, steepest]: [f32; 4], strength: f32, tents: bool) -> Self {
        // A tent with no slope range goes by height alone: one this wide is level at its top.
        let slopes = if tents && flattest == steepest { [-1e6, 1e6] } else { [flattest, steepest] };
        Self { heights: [lowest, highest], slopes, strength: strength.max(0.0) }
    }

    fn can_claim(&self) -> bool {
        self.strength > 0.0 && self.heights[0] < self.heights[1] && self.slopes[0] < self.slopes[1]
    }

    fn holds(&self, height: f32, slope: f32) -> bool {
        let within = |value: f32, [low, high]: [f32; 2]| low <= value && value <= high;
        self.can_claim() && within(height, self.heights) && within(slope, self.slopes)
    }
}

impl LayerSet {
    /// The weights before normalising: all zero on ground that no layer claims.
    pub fn raw_weights(&self, height: f32, slope: f32) -> Weights {
        let profile = |value: f32, [low, high]: [f32; 2]| {
            let x = 2.0 * (value - low) / (high - low) - 1.0;
            (1.0 - if self.tents { x.abs() } else { x * x }).max(WEAKEST_PROFILE)
        };
        let mut weights = [0.0; MOST_LAYERS];
        for (weight, band) in
            weights.iter_mut().zip(&self.bands).filter(|(_, band)| band.holds(height, slope))
        {
            *weight = profile(height, band.heights) * profile(slope, band.slopes) * band.strength;
        }
        weights
    }

    /// The weights as drawn, summing to 1. Unclaimed ground goes to the nearest layer.
    pub fn weights(&self, height: f32, slope: f32) -> Weights {
        let mut weights = self.raw_weights(height, slope);
        for (index, (weight, band)) in weights.iter_mut().zip(&self.bands).enumerate() {
            let outside = |value: f32, [low, high]: [f32; 2]| (low - value).max(value - high).max(0.0);
            let gap = outside(height, band.heights) / self.height_span + outside(slope, band.slopes);
            if *weight > 0.0 {
                *weight = if self.sharpness == 1.0 { *weight } else { weight.powf(self.sharpness) }
                    .max(WEAKEST_CLAIM);
            } else if self.may_fill_gaps(index) {
                *weight = GAP_WEIGHT * (GAP_UNIT / (GAP_UNIT + gap.min(WIDEST_GAP))).powi(8);
            }
        }
        let total: f32 = weights.iter().sum();
        weights.map(|weight| weight / total.max(f32::MIN_POSITIVE))
    }

    /// A layer whose strength is zero is switched off, unless all are.
    pub fn may_fill_gaps(&self, index: usize) -> bool {
        self.bands[index].strength > 0.0 || self.bands.iter().all(|band| band.strength <= 0.0)
    }
}

/// How much of each layer is painted on a sample. Together they are at most 255.
pub(crate) type Paint = [u8; MOST_LAYERS];

#[cfg(test)]
mod tests {
    use super::*;

    fn set(data: &[[f32; 4]], tents: bool) -> LayerSet {
        let bands = data.iter().map(|&data| Band::new(data, 1.0, tents)).collect();
        LayerSet { bands, tents, sharpness: 1.0, height_span: 100.0 }
    }

    #[test]
    fn bands_are_parabolas() {
        let layers = set(&[[0.0, 100.0, 0.0, 1.0], [0.0, 50.0, 0.0, 1.0]], false);
        // A quarter of the way along the first range, and halfway along the second.
        assert_eq!(layers.raw_weights(25.0, 0.5)[..2], [0.75, 1.0]);
        assert!((layers.weights(25.0, 0.5)[0] - 0.75 / 1.75).abs() < 1e-6);
    }

    #[test]
    fn tents_without_a_slope_range_go_by_height_alone() {
        // Centres 12 and 20, half widths 6: at height 15 the tents are 1/2 and 1/6.
        let weights = set(&[[6.0, 18.0, 0.0, 0.0], [14.0, 26.0, 0.0, 0.0]], true).weights(15.0, 0.9);
        assert!((weights[0] - 0.75).abs() < 1e-4 && (weights[1] - 0.25).abs() < 1e-4, "{weights:?}");
    }

    #[test]
    fn unclaimed_ground_takes_the_nearest_layer() {
        let layers = set(&[[0.0, 20.0, 0.0, 1.0], [80.0, 100.0, 0.0, 1.0], [50.0, 50.0, 0.0, 1.0]], false);
        for (height, nearest) in [(-40.0, 0), (24.0, 0), (50.0, 2), (77.0, 1)] {
            assert_eq!(layers.raw_weights(height, 0.5), [0.0; MOST_LAYERS]);
            assert!(layers.weights(height, 0.5)[nearest] > 0.98, "at {height}");
        }
    }
}
