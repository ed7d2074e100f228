//! Keeps a layer or a plant under the canopy of trees, out of it, or at the water's edge. `glsl/affinity.glsl` holds
//! the same formulas for the GPU.

use super::math::smoothstep;
use super::shader_constants::shader_constant;

/// The canopy starts to close where crowns cover this share of the ground.
const OPEN_COVER: f32 = shader_constant!("affinity.glsl", OPEN_COVER: f32);
/// The canopy is closed where crowns cover this share of the ground.
const CLOSED_COVER: f32 = shader_constant!("affinity.glsl", CLOSED_COVER: f32);
/// How far noise shifts the cover of the crowns.
const CANOPY_FRAYING: f32 = shader_constant!("affinity.glsl", CANOPY_FRAYING: f32);
/// The share of a band along the water, at each of its ends, over which the band fades.
const SHORE_FADE: f32 = shader_constant!("affinity.glsl", SHORE_FADE: f32);
/// The least height of a band along the water that is divided by.
const LEAST_BAND: f32 = 1e-6;

/// What lies over and beside a point of the ground. The default is open ground with no water.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Surroundings {
    /// How closed the canopy is, from 0 to 1.
    pub closure: f32,
    /// The height above the water's level, which is negative under water. `None` where no water reaches.
    pub above_water: Option<f32>,
}

/// How closed the canopy is where crowns `cover` this share of the ground. `noise` is from 0 to 1, and frays the edge.
pub(crate) fn closure(cover: f32, noise: f32) -> f32 {
    let in_between = cover * (1.0 - cover);
    smoothstep(OPEN_COVER, CLOSED_COVER, cover + (noise - 0.5) * CANOPY_FRAYING * in_between)
}

/// What a layer or a plant keeps to. The default minds neither trees nor water.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Affinity {
    /// From -1, only in the open, to 1, only under a closed canopy.
    pub canopy: f32,
    /// The least and the greatest height above the water's level.
    pub shore: Option<[f32; 2]>,
}

impl Affinity {
    /// How well the surroundings suit, from 0 to 1.
    pub fn suitability(self, around: Surroundings) -> f32 {
        let missed_shade = self.canopy * (1.0 - around.closure);
        let unwanted_shade = -self.canopy * around.closure;
        let by_canopy = 1.0 - missed_shade.max(unwanted_shade);
        let Some([lowest, highest]) = self.shore else { return by_canopy };
        let Some(height) = around.above_water else { return 0.0 };
        let inside = (height - lowest).min(highest - height);
        by_canopy * smoothstep(0.0, SHORE_FADE, inside / (highest - lowest).max(LEAST_BAND))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_canopy_scales_in_a_straight_line_either_way() {
        let suits = |canopy: f32, closure: f32| {
            Affinity { canopy, shore: None }.suitability(Surroundings { closure, above_water: None })
        };
        assert_eq!([0.0, 0.25, 1.0].map(|closure| suits(1.0, closure)), [0.0, 0.25, 1.0]);
        assert_eq!([0.0, 0.25, 1.0].map(|closure| suits(-1.0, closure)), [1.0, 0.75, 0.0]);
        assert_eq!([0.0, 1.0].map(|closure| suits(0.5, closure)), [0.5, 1.0]);
        assert_eq!([0.0, 0.25, 1.0].map(|closure| suits(0.0, closure)), [1.0; 3]);
    }

    #[test]
    fn noise_frays_only_the_edge_of_a_wood() {
        assert_eq!([0.0, 1.0].map(|noise| closure(0.0, noise)), [0.0; 2]);
        assert_eq!([0.0, 1.0].map(|noise| closure(0.4, noise)), [0.0, 1.0]);
        assert_eq!([0.0, 1.0].map(|noise| closure(0.9, noise)), [1.0; 2]);
    }

    #[test]
    fn a_shore_reaches_into_the_water_and_needs_some() {
        let reeds = Affinity { canopy: 0.0, shore: Some([-3.0, 1.0]) };
        let suits = |above_water| reeds.suitability(Surroundings { closure: 0.0, above_water });
        let along_the_band = [-3.5, -2.5, -1.0, 0.5, 1.0].map(|height| suits(Some(height)));
        assert_eq!(along_the_band, [0.0, 0.5, 1.0, 0.5, 0.0]);
        assert_eq!(suits(None), 0.0);
    }
}
