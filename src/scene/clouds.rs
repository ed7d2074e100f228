//! The layer of clouds that a sky's material describes.

use nalgebra::{Point3, Vector2};

use super::Scene;
use crate::assets::Material;
use crate::world::light::clouds::CloudLayer;

/// How often the cloud map repeats over a distance as great as the clouds' height, at a `cloudSize` of 1.
const REPEATS: f32 = 0.28;
/// A `cloudDrift` of 1 moves the cloud map by one repeat in this many seconds.
const DRIFT_SECONDS: f64 = 1000.0;
/// The density in the cloud map at which cloud starts, at a `cloudCover` of 0.
const THRESHOLD: f32 = 0.85;
/// How far a `cloudCover` of 1 lowers `THRESHOLD`.
const COVER_RANGE: f32 = 0.9;
/// One over the range of densities that a cloud's edge takes. More gives clouds harder edges.
const SHARPNESS: f32 = 5.0;
/// Without a `cloudHeight`, clouds are this share of the terrain's width high, so that several shadows lie on it.
const USUAL_HEIGHT: f64 = 0.25;
/// The greatest height that clouds get without a `cloudHeight`, in world units.
const MOST_USUAL_HEIGHT: f64 = 2000.0;

impl Scene {
    /// The clouds of this scene's `sky`.
    pub(crate) fn cloud_layer(&self, sky: &Material) -> CloudLayer {
        let ground = &self.grounds[0];
        let camera = self.description.camera.as_ref();
        let cover = sky.number("cloudCover");
        let is_painted = sky.texture("skyMap").is_some();
        let has_clouds = is_painted || cover > 0.0;
        let asked_height = f64::from(sky.number("cloudHeight"));
        let usual_height = (ground.width() * USUAL_HEIGHT).min(MOST_USUAL_HEIGHT);
        CloudLayer {
            repeats: (REPEATS / sky.number("cloudSize").max(1e-3)).into(),
            height: if asked_height > 0.0 { asked_height } else { usual_height },
            drift: Vector2::from(sky.pair("cloudDrift")).cast() / DRIFT_SECONDS,
            // A painting's opacity is its density.
            threshold: if is_painted { 0.0 } else { THRESHOLD - cover * COVER_RANGE },
            sharpness: if is_painted { 1.0 } else { SHARPNESS },
            shadow: if has_clouds { sky.number("cloudShadow").clamp(0.0, 1.0) } else { 0.0 },
            anchor: camera
                .map_or(ground.to_world.transform_point(&Point3::origin()), |node| node.camera().eye()),
            to_sun: self.daylight(0).lighting.to_sun,
        }
    }
}
