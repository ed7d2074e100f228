//! The colour of the ground at any place, without its texture's detail and its light. Rocks take it on.

use nalgebra::Vector3;

use crate::Scene;
use crate::render::images::mean_colour;
use crate::scene::material_rules::recolouring;
use crate::world::habitat::Habitat;

/// The least value that a channel of a rock's colour counts as. Channels are used as divisors.
const DARKEST: f32 = 0.05;

/// The factors on the colour of something that takes on the ground's.
#[derive(Clone, Copy)]
pub(super) struct GroundTints {
    pub whole: Vector3<f32>,
    /// A further factor where the thing meets the ground.
    pub foot: Vector3<f32>,
}

impl GroundTints {
    pub const NONE: Self = Self { whole: Vector3::new(1.0, 1.0, 1.0), foot: Vector3::new(1.0, 1.0, 1.0) };
}

#[derive(Clone, PartialEq)]
pub(super) struct GroundMatch {
    pub habitat: Habitat,
    /// For each of the ground's tiles and each of its layers, the factor that turns the thing's colour into the layer's.
    factors: Vec<Vec<Vector3<f32>>>,
    /// How far the thing's colour goes towards the ground's, from 0 to 1.
    strength: f32,
}

impl GroundMatch {
    /// For a thing of the mean colour `own` on the first landscape. `None` if `strength` is 0.
    pub fn new(scene: &Scene, own: Vector3<f32>, strength: f32) -> Option<Self> {
        if strength <= 0.0 {
            return None;
        }
        let own = own.map(|channel| channel.max(DARKEST));
        let factors_of = |terrain: usize| {
            let material = &scene.description.terrains[terrain].material;
            let factor = |layer: &String| {
                let map = material.texture(&format!("{layer}Map"));
                let colour = map.map_or(Vector3::repeat(1.0), |map| mean_colour(&map.image, false));
                (recolouring(material, layer) * colour).map(|channel| channel.max(0.0)).component_div(&own)
            };
            material.layers().iter().map(factor).collect()
        };
        Some(Self {
            habitat: scene.habitat(scene.layer_sampler(), None),
            factors: scene.grounds[0].mosaic.tiles.iter().map(|tile| factors_of(tile.terrain)).collect(),
            strength: strength.min(1.0),
        })
    }

    /// `at` is a place of the ground's unit square, and `height` and `slope` are the ground's there.
    pub fn tints(&self, at: [f64; 2], height: f32, slope: f32) -> GroundTints {
        let tile = self.habitat.sampler.ground.mosaic.owner(at);
        let weights = self.habitat.weights(at, height.into(), slope, true);
        let unchanged = Vector3::repeat(1.0);
        let changes =
            self.factors[tile].iter().zip(weights).map(|(factor, weight)| (factor - unchanged) * weight);
        let change: Vector3<f32> = changes.sum();
        let whole = unchanged + change * self.strength;
        let at_foot = unchanged + change * self.strength.sqrt().sqrt();
        GroundTints { whole, foot: at_foot.zip_map(&whole, |foot, whole| foot / whole.max(1e-3)) }
    }
}
