//! A scene made ready to draw.

mod draw;
mod plan;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::camera_slots::{CameraId, CameraSlot};
use super::haze::Haze;
use super::images::{self, Uploader};
use super::light::Light;
use super::placed_models::PlacedModels;
use super::planted_forest::PlantedForest;
use super::plants::Plants;
use super::post_process::PostProcess;
use super::resource_cache::ResourceCache;
use super::settings::QualityPreset;
use super::sky::Sky;
use super::terrain::{Pages, Terrain, TerrainInputs};
use super::water::Water;
use super::{DebugView, Quality, Settings};
use crate::world::view::motion::CameraMotion;
use crate::{Diagnostic, Error, Scene};
pub(super) use draw::DrawRequest;

/// Rough shares of the time that a scene takes to prepare. Sky and water have the rest.
const FOREST_WORK: f32 = 0.15;
const LIGHT_WORK: f32 = 0.2;
const TERRAIN_WORK: f32 = 0.3;
const PLANT_WORK: f32 = 0.3;

/// However small its picture, a camera's pages need this many layers.
const LEAST_PAGE_LAYERS: u32 = 3;

/// What a scene is prepared for.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Configuration {
    quality: Quality,
    debug_view: DebugView,
    camera: CameraId,
    page_layers: u32,
}

impl Configuration {
    pub fn new<T>(settings: &Settings, slot: &CameraSlot<T>) -> Self {
        let page_layers = (f64::from(settings.quality.preset().page_layers) * slot.page_share).ceil() as u32;
        Self {
            quality: settings.quality,
            debug_view: settings.debug_view,
            camera: slot.id,
            page_layers: page_layers.max(LEAST_PAGE_LAYERS),
        }
    }
}

/// Drivers finish compiling a shader when it first draws. The first picture waits only for those that it needs, and
/// the next frame draws nothing with all the others. A capture leaves that out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Warmth {
    Cold,
    Drawn,
    Warm,
}

pub(super) struct PreparedScene {
    scene: Scene,
    made_for: Configuration,
    pub notes: Vec<Diagnostic>,
    /// Whether older shadows, trees or textures stand in for some of its own.
    pub is_behind: bool,
    haze: Haze,
    /// The first landscape's.
    light: Light,
    pages: Option<Rc<RefCell<Pages>>>,
    preset: QualityPreset,
    motion: CameraMotion,
    /// Those of the last frame's main view.
    plant_triangles: usize,
    terrains: Vec<Terrain>,
    plants: Plants,
    models: Option<PlacedModels>,
    sky: Option<Sky>,
    water: Option<Water>,
    post_process: PostProcess,
    warmth: Warmth,
    /// How many programs the renderer had once this was prepared.
    program_count: usize,
}

impl PreparedScene {
    /// Keeps `done` at the share of the work that lies behind it.
    pub fn new(
        resources: &mut ResourceCache,
        scene: &Scene,
        (settings, configuration): (&Settings, Configuration),
        done: &mut f32,
    ) -> Result<Self, Error> {
        let (nodes, gpu) = (&*scene.description, resources.gpu.clone());
        let mut preset = settings.quality.preset();
        preset.page_layers = configuration.page_layers;
        preset.samples = preset.samples.min(gpu.limits.samples);
        let (longest_side, note) = images::longest_side(scene, &gpu, preset.texture_bytes);
        let mut notes = Vec::from_iter(note);
        let forests = PlantedForest::all(resources, scene, &mut notes)?;
        *done = FOREST_WORK;

        let uploader = &mut Uploader { resources, longest_side, filter: preset.layer_filter };

        let (terrains, mut lights) =
            prepare_landscapes(uploader, scene, &forests, (settings, &preset), configuration.camera, done)?;
        uploader.filter = preset.filter;
        let daylight = scene.daylight(0);
        // These views are about the ground, which plants would hide.
        let bare =
            !matches!(settings.debug_view, DebugView::Off | DebugView::Reflection | DebugView::Refraction);
        let plants = if bare {
            Plants::default()
        } else {
            Plants::new(uploader, scene, &forests, &lights[0], &preset)?
        };
        *done += PLANT_WORK;
        let paged = terrains.iter().any(Terrain::is_paged);
        let prepared = Self {
            scene: scene.clone(),
            made_for: configuration,
            notes,
            is_behind: false,
            haze: if bare { scene.haze().cleared() } else { scene.haze() },
            light: lights.swap_remove(0),
            pages: paged
                .then(|| Pages::shared(uploader.resources, configuration.camera, &preset))
                .transpose()?,
            preset,
            motion: CameraMotion::default(),
            plant_triangles: 0,
            terrains,
            plants,
            models: PlacedModels::new(uploader, if bare { &[] } else { &nodes.models }, preset.samples > 0)?,
            sky: nodes
                .sky
                .as_ref()
                .map(|sky| Sky::new(uploader, &sky.material, daylight, preset.second_fetch))
                .transpose()?,
            water: Water::new(uploader, scene, &preset)?,
            post_process: PostProcess::new(
                uploader.resources,
                nodes.blur.as_ref().map(|blur| &blur.material),
                preset.samples,
            )?,
            warmth: Warmth::Cold,
            program_count: uploader.resources.program_count(),
        };
        uploader.resources.check_programs()?;
        Ok(prepared)
    }

    /// Takes over what an earlier version has cached for its views, as far as that still holds.
    pub fn inherit(&mut self, old: Self) {
        if old.made_for != self.made_for || old.scene.grounds != self.scene.grounds {
            return;
        }
        self.terrains.iter_mut().zip(old.terrains).for_each(|(terrain, old)| terrain.inherit(old));
        self.plants.inherit(old.plants);
        if let Some((water, old)) = self.water.as_mut().zip(old.water) {
            water.inherit(old);
        }
        self.post_process.inherit(old.post_process);
        self.motion = old.motion;
        self.plant_triangles = old.plant_triangles;
        let has_new_programs = self.program_count != old.program_count;
        self.warmth = if has_new_programs { old.warmth.min(Warmth::Drawn) } else { old.warmth };
    }

    pub fn shows(&self, scene: &Scene, configuration: Configuration) -> bool {
        Arc::ptr_eq(&self.scene.description, &scene.description)
            && Arc::ptr_eq(&self.scene.grounds, &scene.grounds)
            && self.made_for == configuration
    }
}

/// The terrain and the light of each landscape. Forests stand on the first.
fn prepare_landscapes(
    uploader: &mut Uploader,
    scene: &Scene,
    forests: &[PlantedForest],
    (settings, preset): (&Settings, &QualityPreset),
    camera: CameraId,
    done: &mut f32,
) -> Result<(Vec<Terrain>, Vec<Light>), Error> {
    let (mut terrains, mut lights) = (Vec::new(), Vec::new());
    for (index, ground) in scene.grounds.iter().enumerate() {
        let forests = if index == 0 { forests } else { &[] };
        lights.push(Light::new(
            uploader.resources,
            ground,
            (&scene.first_node(index).material, scene.daylight(index).lighting),
            forests,
            preset,
        )?);
        *done += LIGHT_WORK / scene.grounds.len() as f32;
        terrains.push(Terrain::new(
            uploader,
            &TerrainInputs { scene, index, light: &lights[index], forests, settings, preset, camera },
        )?);
        *done += TERRAIN_WORK / scene.grounds.len() as f32;
    }
    Ok((terrains, lights))
}
