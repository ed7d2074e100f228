//! A landscape's fixed shadows on the GPU: the light map of hills and woods, and what single trees, rocks and models
//! cast. All of it is made off the drawing thread.

use std::cell::{Cell, RefCell};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nalgebra::{Point3, Vector3};

use super::model_light::ModelLightAtlas;
use super::occluder_recipe::{OccluderRecipe, ShadingForest};
use super::passing_shade::CloudShadows;
use super::planted_forest::PlantedForest;
use super::resources::Resources;
use super::scheduler::{Recipe, Task, Urgency};
use super::settings::QualityPreset;
use super::shaders;
use super::shadows_for_host::{self, ShadowsForHost};
use super::tree_shadow_map::TreeShadowMap;
use crate::assets::Material;
use crate::gl::{Gpu, Texture, TextureSpec};
use crate::world::geometry::rect::Rect;
use crate::world::heights::edit_log::EditLog;
use crate::world::heights::ground::Ground;
use crate::world::light::fixed_shadows::{FixedShadows, Redone};
use crate::world::light::light_map::{Caster, Change, LightCascade, LightMap, LightTexels, SkyVisibility};
use crate::world::light::occluders::{EditedLand, Occluders, Stuff, SunSpace};
use crate::world::light::receivers::model::ModelLight;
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
    occluders: OccluderRecipe,
    /// Whether the material asks for shadows, and not for occlusion alone.
    has_shadows: bool,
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
            && self.has_shadows == wanted.has_shadows
            && self.tree_shadow_range == wanted.tree_shadow_range
            && self.occluders == wanted.occluders;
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
        // A host's shader reads the hills' shadows from a texture that has more rows.
        let longest_side =
            preset.light_map_side.min(gpu.limits.texture_size as usize - shadows_for_host::MAP_ROWS);
        let (shadow_strength, softness) = material.shadows();
        Some(Self {
            landscape,
            ground: ground.clone(),
            side: wanted_side.clamp(LEAST_SIDE, longest_side),
            to_sun: scene.daylight(landscape).lighting.to_sun,
            softness,
            occluders: OccluderRecipe::new(scene, landscape, forests, preset, gpu),
            has_shadows: shadow_strength > 0.0,
            tree_shadow_range: material.number("treeShadowRange"),
            tree_shadow_side: preset.tree_shadow_side,
        })
    }

    /// The slow part, for any thread. The `visibility` of an earlier map of the same land spares measuring it again.
    pub fn cast(&self, visibility: Option<Arc<SkyVisibility>>) -> CastLightMap {
        let ground = &self.ground;
        let light_map = || {
            let mut visibility =
                visibility.unwrap_or_else(|| Arc::new(SkyVisibility::new(ground, self.side)));
            SkyVisibility::follow(&mut visibility, ground);
            let woods = self.occluders.forests.iter().filter(|shading| shading.stuff == Stuff::Trees);
            let caster =
                |shading: &ShadingForest| Caster { forest: shading.forest.clone(), radius: shading.radius };
            LightMap::new(visibility, &self.to_sun, self.softness, woods.map(caster).collect())
        };
        let sun = SunSpace::new(&ground.to_local.transform_vector(&self.to_sun).normalize());
        let occluders = || match self.has_shadows {
            true => self.occluders.draw(ground, sun),
            false => Occluders::none(ground, sun),
        };
        let (map, occluders) = rayon::join(light_map, occluders);
        let shadows = FixedShadows { map, occluders, lights_models: self.landscape == 0 };
        CastLightMap { texels: shadows.map.texels(), model_lights: shadows.light_models(|_| true), shadows }
    }
}

/// A light map that is not on the GPU yet.
pub(super) struct CastLightMap {
    shadows: FixedShadows,
    texels: LightTexels,
    model_lights: Vec<ModelLight>,
}

/// The part of a light map that another thread changes while it follows edits.
struct Master {
    shadows: FixedShadows,
    /// What has changed, and the GPU has yet to get.
    unshown: Vec<Redone>,
}

pub(super) struct NearTrees {
    /// How far from the eye trees cast shadows of their own shape.
    pub range: f32,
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
    /// As they stand after `shown_edits`.
    pub occluders: RefCell<Occluders>,
    /// Present where near trees cast shadows of their own shape.
    pub near_trees: Option<NearTrees>,
    /// Present where the scene has models, on its first landscape.
    pub model_light: Option<ModelLightAtlas>,
    /// Present once a host's shader has needed them.
    pub for_host: RefCell<Option<ShadowsForHost>>,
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
        let FixedShadows { map, occluders, .. } = &cast.shadows;
        let range = recipe.tree_shadow_range;
        let mut near_trees = None;
        if range > 0.0 && occluders.woods().next().is_some() {
            let program = resources.program(&shaders::TREE_SHADOW, &[]);
            let map = TreeShadowMap::new(
                &resources.gpu,
                occluders,
                program,
                recipe.tree_shadow_side,
                range.into(),
            )?;
            #[cfg(test)]
            resources.made.extend(std::iter::repeat_n("silhouette", map.silhouette_count()));
            near_trees = Some(NearTrees { range, map: map.into() });
        }
        let gpu = &resources.gpu;
        Ok(Self {
            textures: map.cascades.iter().map(|cascade| upload(gpu, cascade)).collect::<Result<_, _>>()?,
            is_following: Cell::new(false),
            shown_edits: map.visibility.ground.edits.clone().into(),
            visibility: map.visibility.clone(),
            occluders: occluders.clone().into(),
            near_trees,
            model_light: ModelLightAtlas::new(gpu, &recipe.occluders.models, &cast.model_lights)?,
            for_host: None.into(),
            texels: cast.texels.into(),
            master: Arc::new(Mutex::new(Master { shadows: cast.shadows, unshown: Vec::new() })),
        })
    }

    /// Whether it does not show just the edits that `ground` has.
    pub fn is_behind(&self, ground: &Ground) -> bool {
        self.is_following.get() || !self.shown_edits.borrow().is_same_as(&ground.edits)
    }

    /// The work, for any thread, of redoing what edits have touched. `show_edits` must be called once it is done.
    pub fn follow_edits(&self, land: EditedLand) -> impl FnOnce() + use<> {
        self.is_following.set(true);
        let master = self.master.clone();
        move || {
            let mut master = lock(&master);
            let redone = master.shadows.follow(&land);
            master.unshown.push(redone);
        }
    }

    /// Uploads what `follow_edits` has changed, and returns where that is in the ground's unit square.
    pub fn show_edits(&self) -> Vec<Rect> {
        // The work may have been for an earlier map, which this one has since replaced.
        if !self.is_following.replace(false) {
            return Vec::new();
        }
        let Master { shadows, unshown } = &mut *lock(&self.master);
        let mut rects = Vec::new();
        for redone in unshown.drain(..) {
            for change in &redone.texels {
                self.upload_change(&shadows.map, change);
            }
            if let Some(atlas) = &self.model_light {
                redone.models.iter().for_each(|light| atlas.update(light));
            }
            rects.extend(redone.rects);
        }
        self.occluders.replace(shadows.occluders.clone());
        if let Some(near) = &self.near_trees {
            near.map.borrow_mut().outdate();
        }
        if let Some(shadows) = &mut *self.for_host.borrow_mut() {
            shadows.outdate();
        }
        self.shown_edits.replace(shadows.map.visibility.ground.edits.clone());
        rects
    }

    fn upload_change(&self, map: &LightMap, change: &Change) {
        self.texels.borrow_mut().update(map, change);
        let cascade = &map.cascades[change.cascade];
        for (level, (side, window)) in cascade.mipmap_windows(change.texels).enumerate() {
            let texel = |[x, y]: [usize; 2]| cascade.mipmaps[level][y * side + x];
            self.textures[change.cascade].update(level as u32, window, texel);
        }
        if let Some(shadows) = self.for_host.borrow().as_ref().filter(|_| change.cascade == 0) {
            shadows.update_hills(cascade, change.shadow_tops);
        }
    }

    /// Fills `for_host`, unless another thread is busy with the map.
    pub fn prepare_for_host(&self, gpu: &Gpu) -> Result<(), Error> {
        let mut shadows = self.for_host.borrow_mut();
        if shadows.is_none() && !self.is_following.get() {
            let FixedShadows { map, occluders, .. } = &lock(&self.master).shadows;
            *shadows = Some(ShadowsForHost::new(gpu, &map.cascades[0], occluders)?);
        }
        Ok(())
    }

    /// Brings `for_host` to a world point, around which they are then sharpest.
    pub fn shade_host_around(
        &self,
        gpu: &Gpu,
        point: &Point3<f64>,
        clouds: Option<&CloudShadows>,
    ) -> Result<(), Error> {
        self.prepare_for_host(gpu)?;
        if let Some(shadows) = &mut *self.for_host.borrow_mut() {
            shadows.follow(&self.occluders.borrow(), point);
            clouds.inspect(|clouds| shadows.take_clouds(clouds));
        }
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
