//! The part of a tree that hardly anything shows through, from any side. It hides other trees.

use std::f32::consts::TAU;

use super::coverage::{Coverage, STRIPS};
use super::crown_occlusion::{Band, CrownProfile, Glimpse};
use super::tree_model::{Framing, TreeModel};

/// A crown counts as solid where it is this opaque. Less hides more, behind gaps that show.
const OPACITY: f32 = 0.8;
/// From how many sides that is tested.
const SIDES: usize = 5;
/// The width and height of the pictures that it is tested on.
const PIXELS: [usize; 2] = [72, 160];

/// The outline of a house, upright through the trunk of a tree of height 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SolidCore {
    pub half_width: f32,
    /// From the foot to the eaves.
    pub heights: Band,
    /// How far the middle rises above the eaves.
    pub gable: f32,
}

impl SolidCore {
    /// The largest core that fits, if any does. `radius` is how far the tree reaches from its axis.
    pub fn of(model: &TreeModel, radius: f32) -> Option<Self> {
        let framing = Framing { radius, bottom: 0.0, top: 1.0 };
        let profiles: [_; SIDES] = std::array::from_fn(|side| {
            let pixels = model.draw_turned(side as f32 / SIDES as f32 * TAU, 0.0, framing, PIXELS);
            let is_opaque = |column: usize, row: usize| pixels[row * PIXELS[0] + column].is_some();
            CrownProfile::new(&Coverage::of(PIXELS, is_opaque), OPACITY)
        });
        let mut solid = Glimpse::WHOLE.heights;
        // What is solid in each strip, and in all strips inside it.
        let strips: [Band; STRIPS] = std::array::from_fn(|strip| {
            solid = profiles.iter().map(|profile| profile.core[strip]).fold(solid, Band::intersection);
            solid
        });
        let cores = (0..STRIPS).filter(|&last| strips[last].has_length()).flat_map(|last| {
            // The roof may start at the top of the last strip, or lower down and be steeper.
            let Band { low, high } = strips[last];
            [high, (low + high) / 2.0, low].map(|eaves| {
                let gable_under = |strip: usize| {
                    (strips[strip].high - eaves) / (1.0 - (strip as f32 + 0.5) / (last + 1) as f32)
                };
                Self {
                    half_width: radius * (last + 1) as f32 / STRIPS as f32,
                    heights: Band { low, high: eaves },
                    gable: (0..=last).map(gable_under).fold(strips[0].high - eaves, f32::min),
                }
            })
        });
        cores.max_by(|a, b| a.area().total_cmp(&b.area()))
    }

    fn area(&self) -> f32 {
        self.half_width * (2.0 * self.heights.length() + self.gable)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use nalgebra::{Vector2, Vector3};

    use super::*;
    use crate::world::plants::tree_model::{MipmapLevel, TreePart, TreeVertex};
    use crate::world::wrap::Wrap;

    /// A cone of radius 0.3 from a height of 0.25 up, of which only every `step`th face is there.
    fn cone(step: usize) -> TreeModel {
        let vertex = |position| TreeVertex {
            position,
            normal: Vector3::y(),
            uv: Vector2::zeros(),
            colour: Vector3::zeros(),
            is_leaf: true,
        };
        let on_rim = |at: usize| {
            let (sin, cos) = (at as f32 / 64.0 * TAU).sin_cos();
            Vector3::new(cos * 0.3, 0.25, sin * 0.3)
        };
        let part = TreePart {
            triangles: (0..64)
                .step_by(step)
                .map(|at| [on_rim(at), on_rim(at + 1), Vector3::y()].map(vertex))
                .collect(),
            mipmaps: Arc::new([MipmapLevel { size: [1, 1], texels: vec![[255; 4]] }]),
            wrap: [Wrap::Clamp; 2],
            is_nearest: false,
        };
        TreeModel { parts: vec![part] }
    }

    #[test]
    fn a_cones_core_fills_most_of_it_and_a_slatted_cone_has_none() {
        let core = SolidCore::of(&cone(1), 0.3).unwrap();
        assert!((0.6..1.0).contains(&(core.area() / (0.3 * 0.75))), "{core:?}");
        let roof_at_eaves = 1.0 - core.half_width / 0.3 * 0.75;
        assert!(core.heights.low >= 0.25 && core.heights.high <= roof_at_eaves, "{core:?}");
        assert!(core.heights.high + core.gable <= 1.0);
        assert!(SolidCore::of(&cone(4), 0.3).is_none());
    }
}
