//! The shade that hills and trees give, on the GPU. It is made off the drawing thread.

use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Vector3;

use super::images::{self, Content, Mipmaps, Texels};
use super::planted_forest::PlantedForest;
use super::resource_cache::{Made, ResourceCache, Same, SlowKey};
use crate::Error;
use crate::gl::{Gpu, Texture, TextureSpec};
use crate::world::forest::Forest;
use crate::world::ground::Ground;
use crate::world::light_map::{LightMap, Survey};

/// While the sun keeps moving, shadows follow this often, in frames; and where it has hardly moved.
const PERIODS: [u32; 2] = [10, 120];
/// In radians: less than the sun's own width.
const SLIGHT_MOVE: f64 = 0.005;

pub(super) struct Shade {
    pub map: LightMap,
    /// One for each sheet of the map.
    pub textures: Vec<Texture>,
}

#[derive(PartialEq)]
struct SurveyKey(Ground, usize);

impl SlowKey for SurveyKey {
    fn stands_in_for(&self, _: &Self) -> Option<u32> {
        None
    }
}

#[derive(PartialEq)]
struct ShadeKey {
    survey: Made<Arc<Survey>>,
    to_sun: Vector3<f64>,
    /// In radians.
    softness: f64,
    /// Each with the radius of its crowns, as a share of their height.
    forests: Vec<(Same<Forest>, f32)>,
}

impl SlowKey for ShadeKey {
    fn stands_in_for(&self, wanted: &Self) -> Option<u32> {
        let is_slight = (self.to_sun - wanted.to_sun).norm() < SLIGHT_MOVE
            && (self.softness, &self.forests) == (wanted.softness, &wanted.forests);
        (self.survey == wanted.survey).then_some(PERIODS[usize::from(is_slight)])
    }
}

impl Shade {
    /// Made again only when the land, the trees, the sun's direction or its `softness` change.
    pub fn shared(
        resources: &mut ResourceCache,
        ground: &Ground,
        (to_sun, softness): (Vector3<f64>, f64),
        forests: &[PlantedForest],
        most_texels: usize,
    ) -> Result<Rc<Self>, Error> {
        // Only trees have detail much finer than the cells.
        let wanted =
            if forests.is_empty() { ground.field.columns.max(ground.field.rows) * 2 } else { usize::MAX };
        let side = wanted.clamp(256, most_texels.min(resources.gpu.limits.texture_size as usize));
        let measure = |_: &mut _, SurveyKey(ground, _): &SurveyKey| {
            let ground = ground.clone();
            Ok(move || Arc::new(Survey::new(&ground, side)))
        };
        let survey =
            resources.share_slowly(SurveyKey(ground.clone(), side), measure, |_, survey| Ok(survey))?;
        let casters = forests.iter().map(|planted| (Same(planted.forest.clone()), planted.radius));
        let key = ShadeKey { survey: Made(survey), to_sun, softness, forests: casters.collect() };
        resources.share_slowly(key, |_, key| Ok(Self::cast(key)), Self::upload)
    }

    fn cast(key: &ShadeKey) -> impl FnOnce() -> (LightMap, Vec<Mipmaps>) + use<> {
        let (survey, to_sun, softness) = (Arc::clone(&key.survey.0), key.to_sun, key.softness);
        let forests: Vec<_> =
            key.forests.iter().map(|(forest, radius)| (forest.0.clone(), *radius)).collect();
        move || {
            let trees = forests.iter().flat_map(|(forest, radius)| {
                forest.trees.iter().map(move |tree| (tree, radius * tree.height * tree.girth))
            });
            let map = LightMap::new(&survey, &to_sun, softness, trees);
            let mipmaps = map.0.iter().map(|sheet| {
                let size = [sheet.grid.side as u32; 2];
                let spec = TextureSpec { levels: images::all_levels(size), ..TextureSpec::plain(size) };
                Mipmaps::new(vec![(Texels { size, rgba: (&sheet.texels).into() }, Content::Colour)], spec)
            });
            let mipmaps = mipmaps.collect();
            (map, mipmaps)
        }
    }

    fn upload(gpu: &Gpu, (map, mipmaps): (LightMap, Vec<Mipmaps>)) -> Result<Self, Error> {
        Ok(Self { map, textures: mipmaps.iter().map(|sheet| sheet.upload(gpu)).collect::<Result<_, _>>()? })
    }
}
