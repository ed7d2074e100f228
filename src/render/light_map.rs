//! The light map on the GPU: the shadows and occlusion of hills and trees. It is cast off the drawing thread.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nalgebra::Vector3;

use super::planted_forest::PlantedForest;
use super::resources::Resources;
use super::scheduler::{Recipe, Task, Urgency};
use super::settings::QualityPreset;
use super::shaders;
use super::tree_shadow_map::TreeShadowMap;
use crate::assets::Material;
use crate::gl::{Filter, Format, Gpu, Texture, TextureSpec};
use crate::world::geometry::rect::Rect;
use crate::world::heights::edit_log::EditLog;
use crate::world::heights::ground::Ground;
use crate::world::light::light_map::{Caster, Change, LightCascade, LightMap, LightTexels, SkyVisibility};
use crate::world::light::tree_shadows::TreeShadows;
use crate::world::plants::tree_model::TreeModel;
use crate::{Error, Scene};

/// A move of the sun by less than this many radians hardly shows. It is about half of the sun's own width.
const SLIGHT_MOVE: f64 = 0.005;
/// The fewest texels along a side of a light map.
const LEAST_SIDE: usize = 256;
/// The texels for a cell of bare ground. Only trees cast shadows that are much finer than the cells.
const TEXELS_A_CELL: usize = 2;

/// How dark a terrain's material makes shadows, and how dark occlusion.
pub(super) fn shade_strengths(material: &Material) -> [f32; 2] {
    let (shadow_strength, _) = material.shadows();
    [shadow_strength, material.number("occlusionStrength").clamp(0.0, 1.0)]
}

/// A forest, as far as its shadows depend on it.
struct ShadingForest {
    caster: Caster,
    model: Arc<TreeModel>,
}

/// Edits leave a forest equal to what it was, since a light map follows those in place.
impl PartialEq for ShadingForest {
    fn eq(&self, other: &Self) -> bool {
        self.caster.forest.is_version_of(&other.caster.forest) && Arc::ptr_eq(&self.model, &other.model)
    }
}

/// What a landscape's light map is cast from.
#[derive(PartialEq)]
pub(super) struct LightMapRecipe {
    pub landscape: usize,
    ground: Ground,
    /// In texels.
    side: usize,
    to_sun: Vector3<f64>,
    /// The angle over which a shadow's edge fades, in radians.
    softness: f64,
    forests: Vec<ShadingForest>,
    /// How far from the eye trees cast shadows of their own shape.
    tree_shadow_range: f32,
    /// The side of the map of those shadows, in texels.
    tree_shadow_side: u32,
}

impl Recipe for LightMapRecipe {
    const TASK: Task = Task::CastShadows;

    fn urgency_of(&self, wanted: &Self) -> Urgency {
        if self.landscape != wanted.landscape || self.ground != wanted.ground || self.side != wanted.side {
            return Urgency::Missing;
        }
        let is_slight = (self.to_sun - wanted.to_sun).norm() < SLIGHT_MOVE
            && self.softness == wanted.softness
            && self.tree_shadow_range == wanted.tree_shadow_range
            && self.forests == wanted.forests;
        if is_slight { Urgency::Slight } else { Urgency::Outdated }
    }
}

impl LightMapRecipe {
    /// `None` for a landscape with neither shadows nor occlusion. `forests` are those that stand on it.
    pub fn new(
        scene: &Scene,
        landscape: usize,
        forests: &[PlantedForest],
        preset: &QualityPreset,
        gpu: &Gpu,
    ) -> Option<Self> {
        let material = &scene.first_node(landscape).material;
        if shade_strengths(material) == [0.0; 2] {
            return None;
        }
        let ground = &scene.grounds[landscape];
        let samples = ground.field.columns.max(ground.field.rows);
        let wanted_side = if forests.is_empty() { samples * TEXELS_A_CELL } else { usize::MAX };
        let longest_side = preset.light_map_side.min(gpu.limits.texture_size as usize);
        let (_, softness) = material.shadows();
        let shading = |planted: &PlantedForest| ShadingForest {
            caster: planted.caster(),
            model: planted.shape.model.clone(),
        };
        Some(Self {
            landscape,
            ground: ground.clone(),
            side: wanted_side.clamp(LEAST_SIDE, longest_side),
            to_sun: scene.daylight(landscape).lighting.to_sun,
            softness,
            forests: forests.iter().filter(|planted| planted.node.casts_shade()).map(shading).collect(),
            tree_shadow_range: material.number("treeShadowRange"),
            tree_shadow_side: preset.tree_shadow_side,
        })
    }

    /// The slow part, for any thread. The `visibility` of an earlier map of the same land spares measuring it again.
    pub fn cast(&self, visibility: Option<Arc<SkyVisibility>>) -> CastLightMap {
        let mut visibility =
            visibility.unwrap_or_else(|| Arc::new(SkyVisibility::new(&self.ground, self.side)));
        SkyVisibility::follow(&mut visibility, &self.ground);
        let near_trees = (self.tree_shadow_range > 0.0 && !self.forests.is_empty()).then(|| {
            let forests = self.forests.iter().map(|forest| (&forest.caster.forest, &*forest.model));
            TreeShadows::new(&visibility.ground, &self.to_sun, forests)
        });
        let casters = self.forests.iter().map(|forest| forest.caster.clone()).collect();
        let map = LightMap::new(visibility, &self.to_sun, self.softness, casters);
        CastLightMap { texels: map.texels(), map, near_trees }
    }
}

/// A light map that is not on the GPU yet.
pub(super) struct CastLightMap {
    map: LightMap,
    texels: LightTexels,
    near_trees: Option<TreeShadows>,
}

/// The part of a light map that another thread changes while it follows edits.
struct Master {
    map: LightMap,
    /// What has changed in the map, and the GPU has yet to get.
    unshown: Vec<Change>,
}

pub(super) struct NearTrees {
    /// How far from the eye trees cast shadows of their own shape.
    pub range: f32,
    pub shadows: RefCell<TreeShadows>,
    pub map: RefCell<TreeShadowMap>,
}

pub(super) struct GpuLightMap {
    master: Arc<Mutex<Master>>,
    /// Whether another thread may have `master` locked.
    is_following: Cell<bool>,
    /// The edits to the ground that the textures show.
    shown_edits: RefCell<EditLog>,
    /// What the sun has no say in, as it was when the map was cast. The next map starts from it.
    pub visibility: Arc<SkyVisibility>,
    pub texels: RefCell<LightTexels>,
    /// One for each cascade of the map.
    pub textures: Vec<Texture>,
    /// Present where near trees cast shadows of their own shape.
    pub near_trees: Option<NearTrees>,
    /// The heights of the shadows in the finest cascade, once a model or a host's shader needs them.
    pub shadow_tops: OnceCell<Texture>,
}

/// A panic on the other thread ends the program, so the lock is never found poisoned.
fn lock(master: &Mutex<Master>) -> MutexGuard<'_, Master> {
    master.lock().unwrap_or_else(PoisonError::into_inner)
}

impl GpuLightMap {
    pub fn new(
        resources: &mut Resources,
        recipe: &LightMapRecipe,
        cast: CastLightMap,
    ) -> Result<Self, Error> {
        let mut near_trees = None;
        if let Some(shadows) = cast.near_trees {
            #[cfg(test)]
            resources.made.extend(shadows.silhouettes.iter().map(|_| "silhouette"));
            let range = recipe.tree_shadow_range;
            let program = resources.program(&shaders::TREE_SHADOW, &[]);
            let map =
                TreeShadowMap::new(&resources.gpu, &shadows, program, recipe.tree_shadow_side, range.into())?;
            near_trees = Some(NearTrees { range, shadows: shadows.into(), map: map.into() });
        }
        let textures = cast.map.cascades.iter().map(|cascade| upload(&resources.gpu, cascade));
        Ok(Self {
            textures: textures.collect::<Result<_, _>>()?,
            is_following: Cell::new(false),
            shown_edits: cast.map.visibility.ground.edits.clone().into(),
            visibility: cast.map.visibility.clone(),
            master: Arc::new(Mutex::new(Master { map: cast.map, unshown: Vec::new() })),
            texels: cast.texels.into(),
            near_trees,
            shadow_tops: OnceCell::new(),
        })
    }

    /// Whether it does not show just the edits that `ground` has.
    pub fn is_behind(&self, ground: &Ground) -> bool {
        self.is_following.get() || !self.shown_edits.borrow().is_same_as(&ground.edits)
    }

    /// The work, for any thread, of redoing what edits have touched. `show_edits` must be called once it is done.
    pub fn follow_edits(&self, ground: Ground, casters: Vec<Caster>) -> impl FnOnce() + use<> {
        self.is_following.set(true);
        let master = self.master.clone();
        move || {
            let mut master = lock(&master);
            let changes = master.map.follow(&ground, &casters);
            master.unshown.extend(changes);
        }
    }

    /// Uploads what `follow_edits` has changed, and returns where that is in the ground's unit square.
    pub fn show_edits(&self) -> Vec<Rect> {
        // The work may have been for an earlier map, which this one has since replaced.
        if !self.is_following.replace(false) {
            return Vec::new();
        }
        let Master { map, unshown } = &mut *lock(&self.master);
        for change in unshown.iter() {
            self.upload_change(map, change);
        }
        if let Some(near) = &self.near_trees {
            let forests = map.casters.iter().map(|caster| caster.forest.clone());
            near.shadows.borrow_mut().follow(&map.visibility.ground, forests);
            near.map.borrow_mut().outdate();
        }
        self.shown_edits.replace(map.visibility.ground.edits.clone());
        unshown.drain(..).map(|change| change.rect).collect()
    }

    fn upload_change(&self, map: &LightMap, change: &Change) {
        self.texels.borrow_mut().update(map, change);
        let cascade = &map.cascades[change.cascade];
        for (level, (side, window)) in cascade.mipmap_windows(change.texels).enumerate() {
            let texel = |[x, y]: [usize; 2]| cascade.mipmaps[level][y * side + x];
            self.textures[change.cascade].update(level as u32, window, texel);
        }
        if let Some(tops) = self.shadow_tops.get().filter(|_| change.cascade == 0) {
            tops.update(0, change.shadow_tops, |[x, y]| cascade.shadows.tops[y * cascade.grid.side + x]);
        }
    }

    /// Fills `shadow_tops`, unless another thread is busy with the map.
    pub fn upload_shadow_tops(&self, gpu: &Gpu) -> Result<(), Error> {
        if self.shadow_tops.get().is_some() || self.is_following.get() {
            return Ok(());
        }
        let master = lock(&self.master);
        let cascade = &master.map.cascades[0];
        let spec = TextureSpec::plain([cascade.grid.side as u32; 2]);
        let texture =
            Texture::new(gpu, TextureSpec { format: Format::Rg32F, filter: Filter::Nearest, ..spec })?;
        texture.upload(0, 0, bytemuck::cast_slice(&cascade.shadows.tops));
        self.shadow_tops.get_or_init(|| texture);
        Ok(())
    }
}

fn upload(gpu: &Gpu, cascade: &LightCascade) -> Result<Texture, Error> {
    let spec = TextureSpec::plain([cascade.grid.side as u32; 2]);
    let texture = Texture::new(gpu, TextureSpec { levels: cascade.mipmaps.len() as u32, ..spec })?;
    for (level, texels) in (0..).zip(&cascade.mipmaps) {
        texture.upload(level, 0, texels.as_flattened());
    }
    Ok(texture)
}
