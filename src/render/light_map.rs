//! The light map on the GPU: the shadows and occlusion of hills and trees. It is baked off the drawing thread.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use nalgebra::Vector3;

use super::lendable::Lendable;
use super::planted_forest::{PlantedForest, SharedForest};
use super::resource_cache::{FRAMES_TO_CALM, ResourceCache, Same, SameResource, SlowKey};
use super::settings::QualityPreset;
use super::shaders;
use super::tree_shadow_map::TreeShadowMap;
use crate::Error;
use crate::gl::{Filter, Format, Gpu, Texture, TextureSpec};
use crate::world::heights::edit_log::EditLog;
use crate::world::heights::ground::Ground;
use crate::world::light::light_map::{Change, LightCascade, LightMap, LightTexels, SkyVisibility};
use crate::world::light::tree_shadows::TreeShadows;
use crate::world::plants::tree_model::TreeModel;

/// While the sun keeps moving, shadows follow this often, in frames; and where it has hardly moved.
const PERIODS: [u32; 2] = [10, 120];
/// While edits go on, they are followed this often.
const EDIT_PERIOD: u64 = 10;
/// In radians: less than the sun's own width.
const SLIGHT_MOVE: f64 = 0.005;

pub(super) struct GpuLightMap {
    map: RefCell<Lendable<LightMap, Vec<Change>>>,
    /// The frame from which it may be lent again.
    due: Cell<u64>,
    pub texels: RefCell<LightTexels>,
    /// One for each cascade of the map.
    pub textures: Vec<Texture>,
    /// Where near trees cast shadows of their own shape.
    pub near_trees: Option<NearTrees>,
    /// Where edits to the ground have changed it.
    pub edits: RefCell<EditLog>,
    /// The finest cascade's, once a model or a host's shader needs them.
    pub shadow_tops: OnceCell<Texture>,
}

pub(super) struct NearTrees {
    /// How far from the eye those shadows reach.
    pub range: f32,
    pub shadows: RefCell<TreeShadows>,
    pub map: RefCell<TreeShadowMap>,
}

/// How shadows are cast.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ShadowParams {
    pub to_sun: Vector3<f64>,
    /// In radians.
    pub softness: f64,
    pub tree_shadow_range: f32,
}

/// What the other thread hands back.
struct BakedLightMap {
    map: LightMap,
    texels: LightTexels,
    near_trees: Option<(f32, TreeShadows)>,
}

#[derive(PartialEq)]
struct VisibilityKey(Ground, usize);

impl SlowKey for VisibilityKey {
    fn stands_in_for(&self, _: &Self) -> Option<u32> {
        None
    }
}

#[derive(PartialEq)]
struct LightMapKey {
    visibility: SameResource<RefCell<Arc<SkyVisibility>>>,
    params: ShadowParams,
    forests: Vec<(SameResource<SharedForest>, Same<TreeModel>)>,
}

impl SlowKey for LightMapKey {
    fn stands_in_for(&self, wanted: &Self) -> Option<u32> {
        let (own, other) = (self.params, wanted.params);
        let is_slight = (own.to_sun - other.to_sun).norm() < SLIGHT_MOVE
            && ShadowParams { to_sun: other.to_sun, ..own } == other
            && self.forests == wanted.forests;
        (self.visibility == wanted.visibility).then_some(PERIODS[usize::from(is_slight)])
    }
}

impl GpuLightMap {
    /// Made again only when the land, the trees' rules or the `params` change. Edits are followed in place.
    pub fn shared(
        resources: &mut ResourceCache,
        ground: &Ground,
        params: ShadowParams,
        forests: &[PlantedForest],
        preset: &QualityPreset,
    ) -> Result<Rc<Self>, Error> {
        // Only trees have detail much finer than the cells.
        let wanted =
            if forests.is_empty() { ground.field.columns.max(ground.field.rows) * 2 } else { usize::MAX };
        let side = wanted.clamp(256, preset.light_map_side.min(resources.gpu.limits.texture_size as usize));
        let measure = |_: &mut _, VisibilityKey(ground, _): &VisibilityKey| {
            let ground = ground.clone();
            Ok(move || Arc::new(SkyVisibility::new(&ground, side)))
        };
        let shared =
            resources.share_slowly(VisibilityKey(ground.clone(), side), measure, |_, visibility| {
                Ok(RefCell::new(visibility))
            })?;
        let trees = forests
            .iter()
            .map(|planted| (SameResource(planted.shared.clone()), Same(Arc::clone(&planted.model))));
        let key = LightMapKey { visibility: SameResource(shared.clone()), params, forests: trees.collect() };
        let program = resources.program(&shaders::TREE_SHADOW, &[])?;
        let upload = |gpu: &Gpu, BakedLightMap { map, texels, near_trees }| {
            // It may have caught up with edits.
            shared.replace(map.visibility.clone());
            let near_trees = near_trees.map(|(range, shadows)| {
                let map =
                    TreeShadowMap::new(gpu, &shadows, program.clone(), preset.tree_shadow_side, range.into());
                map.map(|map| NearTrees { range, shadows: shadows.into(), map: map.into() })
            });
            Ok(Self {
                textures: map
                    .cascades
                    .iter()
                    .map(|cascade| upload(gpu, cascade))
                    .collect::<Result<_, _>>()?,
                map: Lendable::new(map).into(),
                due: Cell::new(0),
                texels: texels.into(),
                near_trees: near_trees.transpose()?,
                edits: RefCell::default(),
                shadow_tops: OnceCell::new(),
            })
        };
        let start = |_: &mut _, _: &_| Ok(bake(shared.borrow().clone(), ground.clone(), params, forests));
        let light_map = resources.share_slowly(key, start, upload)?;
        light_map.follow(resources, ground, forests).map(|()| light_map)
    }

    /// Works towards the `ground`'s edits.
    fn follow(
        &self,
        resources: &mut ResourceCache,
        ground: &Ground,
        forests: &[PlantedForest],
    ) -> Result<(), Error> {
        let (mut map, must_wait) = (self.map.borrow_mut(), resources.must_wait());
        let is_due =
            must_wait || resources.calm_frames >= FRAMES_TO_CALM || resources.frame >= self.due.get();
        loop {
            if let Some((map, changes)) = map.take_back(must_wait)? {
                self.show(map, &changes);
            }
            if map.get().is_some_and(|map| map.visibility.ground.edits.differences(&ground.edits).is_empty())
            {
                return Ok(());
            }
            if is_due && map.get().is_some() {
                let (ground, casters) =
                    (ground.clone(), Vec::from_iter(forests.iter().map(PlantedForest::caster)));
                map.lend(must_wait, move |map| map.follow(&ground, &casters));
                self.due.set(resources.frame + EDIT_PERIOD);
            }
            if !must_wait {
                resources.fall_behind();
                return Ok(());
            }
        }
    }

    fn show(&self, map: &LightMap, changes: &[Change]) {
        for change in changes {
            self.texels.borrow_mut().update(map, change);
            let cascade = &map.cascades[change.cascade];
            for (level, (side, window)) in cascade.mipmap_windows(change.texels).enumerate() {
                self.textures[change.cascade]
                    .update(level as u32, window, |[x, y]| cascade.mipmaps[level][y * side + x]);
            }
            if let Some(tops) = self.shadow_tops.get().filter(|_| change.cascade == 0) {
                tops.update(0, change.shadow_tops, |[x, y]| cascade.shadows.tops[y * cascade.grid.side + x]);
            }
        }
        if let Some(near) = &self.near_trees {
            near.shadows
                .borrow_mut()
                .follow(&map.visibility.ground, map.casters.iter().map(|caster| caster.forest.clone()));
            near.map.borrow_mut().outdate();
        }
        self.edits.replace_with(|edits| edits.then(changes.iter().map(|change| change.rect)));
    }

    /// Fills `shadow_tops`, unless the map is lent.
    pub fn upload_shadow_tops(&self, gpu: &Gpu) -> Result<(), Error> {
        if let Some(map) = self.map.borrow().get().filter(|_| self.shadow_tops.get().is_none()) {
            let cascade = &map.cascades[0];
            let spec = TextureSpec::plain([cascade.grid.side as u32; 2]);
            let texture =
                Texture::new(gpu, TextureSpec { format: Format::Rg32F, filter: Filter::Nearest, ..spec })?;
            texture.upload(0, 0, bytemuck::cast_slice(&cascade.shadows.tops));
            self.shadow_tops.get_or_init(|| texture);
        }
        Ok(())
    }
}

fn upload(gpu: &Gpu, cascade: &LightCascade) -> Result<Texture, Error> {
    let spec = TextureSpec::plain([cascade.grid.side as u32; 2]);
    let texture = Texture::new(gpu, TextureSpec { levels: cascade.mipmaps.len() as u32, ..spec })?;
    (0..).zip(&cascade.mipmaps).for_each(|(level, texels)| texture.upload(level, 0, texels.as_flattened()));
    Ok(texture)
}

/// The work for the other thread.
fn bake(
    mut visibility: Arc<SkyVisibility>,
    ground: Ground,
    params: ShadowParams,
    forests: &[PlantedForest],
) -> impl FnOnce() -> BakedLightMap + use<> {
    let (casters, models): (Vec<_>, Vec<_>) =
        forests.iter().map(|planted| (planted.caster(), Arc::clone(&planted.model))).unzip();
    move || {
        let ShadowParams { to_sun, softness, tree_shadow_range } = params;
        SkyVisibility::follow(&mut visibility, &ground);
        let near_trees = (tree_shadow_range > 0.0 && !casters.is_empty()).then(|| {
            let forests = casters.iter().zip(&models).map(|(caster, model)| (&caster.forest, &**model));
            (tree_shadow_range, TreeShadows::new(&visibility.ground, &to_sun, forests))
        });
        let map = LightMap::new(visibility, &to_sun, softness, casters);
        BakedLightMap { texels: map.texels(), map, near_trees }
    }
}
