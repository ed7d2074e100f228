//! The shade that hills and trees give, on the GPU. It is made off the drawing thread.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Vector3;

use super::images::{self, Content, Mipmaps, Texels};
use super::planted_forest::PlantedForest;
use super::resource_cache::{Made, ResourceCache, Same, SlowKey};
use super::settings::QualityPreset;
use super::shaders;
use super::tree_shadow_map::TreeShadowMap;
use crate::Error;
use crate::gl::{Gpu, Texture, TextureSpec};
use crate::world::forest::Forest;
use crate::world::ground::Ground;
use crate::world::light_map::{LightMap, Survey};
use crate::world::tree_model::TreeModel;
use crate::world::tree_shadows::TreeShadows;

/// While the sun keeps moving, shadows follow this often, in frames; and where it has hardly moved.
const PERIODS: [u32; 2] = [10, 120];
/// In radians: less than the sun's own width.
const SLIGHT_MOVE: f64 = 0.005;

pub(super) struct Shade {
    pub map: LightMap,
    /// One for each sheet of the map.
    pub textures: Vec<Texture>,
    /// Where near trees cast shadows of their own shape.
    pub near_trees: Option<NearTrees>,
}

pub(super) struct NearTrees {
    /// How far from the eye those shadows reach.
    pub range: f32,
    pub shadows: TreeShadows,
    pub map: RefCell<TreeShadowMap>,
}

/// How shadows are cast.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Casting {
    pub to_sun: Vector3<f64>,
    /// In radians.
    pub softness: f64,
    pub tree_shadow_range: f32,
}

/// What the other thread hands back.
struct Cast {
    map: LightMap,
    mipmaps: Vec<Mipmaps>,
    near_trees: Option<(f32, TreeShadows)>,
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
    casting: Casting,
    /// Each with its tree, and the radius of that.
    forests: Vec<(Same<Forest>, Same<TreeModel>, f32)>,
}

impl SlowKey for ShadeKey {
    fn stands_in_for(&self, wanted: &Self) -> Option<u32> {
        let (own, other) = (self.casting, wanted.casting);
        let is_slight = (own.to_sun - other.to_sun).norm() < SLIGHT_MOVE
            && Casting { to_sun: other.to_sun, ..own } == other
            && self.forests == wanted.forests;
        (self.survey == wanted.survey).then_some(PERIODS[usize::from(is_slight)])
    }
}

impl Shade {
    /// Made again only when the land, the trees or the `casting` change.
    pub fn shared(
        resources: &mut ResourceCache,
        ground: &Ground,
        casting: Casting,
        forests: &[PlantedForest],
        preset: &QualityPreset,
    ) -> Result<Rc<Self>, Error> {
        // Only trees have detail much finer than the cells.
        let wanted =
            if forests.is_empty() { ground.field.columns.max(ground.field.rows) * 2 } else { usize::MAX };
        let side = wanted.clamp(256, preset.light_map_side.min(resources.gpu.limits.texture_size as usize));
        let measure = |_: &mut _, SurveyKey(ground, _): &SurveyKey| {
            let ground = ground.clone();
            Ok(move || Arc::new(Survey::new(&ground, side)))
        };
        let survey =
            resources.share_slowly(SurveyKey(ground.clone(), side), measure, |_, survey| Ok(survey))?;
        let casters = forests
            .iter()
            .map(|planted| (Same(planted.forest.clone()), Same(Arc::clone(&planted.model)), planted.radius));
        let key = ShadeKey { survey: Made(survey), casting, forests: casters.collect() };
        let program = resources.program(&shaders::TREE_SHADOW, &[])?;
        let upload = |gpu: &Gpu, Cast { map, mipmaps, near_trees }| {
            let near_trees = near_trees.map(|(range, shadows)| {
                let map =
                    TreeShadowMap::new(gpu, &shadows, program.clone(), preset.tree_shadow_side, range.into());
                map.map(|map| NearTrees { range, shadows, map: map.into() })
            });
            let textures = mipmaps.iter().map(|sheet| sheet.upload(gpu)).collect::<Result<_, _>>()?;
            Ok(Self { map, textures, near_trees: near_trees.transpose()? })
        };
        resources.share_slowly(key, |_, key| Ok(Self::cast(key, ground.clone())), upload)
    }

    fn cast(key: &ShadeKey, ground: Ground) -> impl FnOnce() -> Cast + use<> {
        let (survey, Casting { to_sun, softness, tree_shadow_range }) =
            (Arc::clone(&key.survey.0), key.casting);
        let forests: Vec<_> = key
            .forests
            .iter()
            .map(|(forest, model, radius)| (forest.0.clone(), model.0.clone(), *radius))
            .collect();
        move || {
            let trees = forests.iter().flat_map(|(forest, _, radius)| {
                forest.trees.iter().map(move |tree| (tree, radius * tree.height * tree.girth))
            });
            let map = LightMap::new(&survey, &to_sun, softness, trees);
            let mipmaps = map.0.iter().map(|sheet| {
                let size = [sheet.grid.side as u32; 2];
                let spec = TextureSpec { levels: images::all_levels(size), ..TextureSpec::plain(size) };
                Mipmaps::new(vec![(Texels { size, rgba: (&sheet.texels).into() }, Content::Colour)], spec)
            });
            let near_trees = (tree_shadow_range > 0.0 && !forests.is_empty()).then(|| {
                let casters = forests.iter().map(|(forest, model, _)| (forest, &**model));
                (tree_shadow_range, TreeShadows::new(&ground, &to_sun, casters))
            });
            Cast { mipmaps: mipmaps.collect(), map, near_trees }
        }
    }
}
