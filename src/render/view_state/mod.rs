//! All that a renderer keeps for one camera: pages, meshes, batches of plants and render targets.
//!
//! A view state lives for as long as its camera is drawn. Changes wait in it until its next frame, and each cache then
//! takes them in one method.

mod draw;
mod plan;

use super::plants::PlantsView;
use super::post_process::PostProcessTargets;
use super::scene_state::SceneState;
use super::scheduler::FrameBudget;
use super::terrain::{CacheLayout, Pages, TerrainView};
use super::water::WaterView;
use super::{Frame, HostPass, Settings};
use crate::Error;
use crate::gl::Gpu;
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::view::motion::CameraMotion;

/// However small its picture, a camera's pages need this many layers.
const LEAST_PAGE_LAYERS: u32 = 3;

/// What the host asks of one frame.
pub(super) struct DrawRequest<'a> {
    pub frame: &'a Frame,
    pub settings: &'a Settings,
    /// Whether every cache is filled now, however long that takes.
    pub complete: bool,
    pub objects: Option<&'a mut dyn FnMut(&HostPass)>,
    /// Whether the objects may be drawn with a `HostShader`.
    pub has_host_shaders: bool,
}

/// The scene that one frame shows.
pub(super) struct Shown<'a> {
    pub state: &'a SceneState,
    /// The view's share of the quality's page cache.
    pub page_share: f64,
    /// The frames since the scene last changed.
    pub calm_frames: u32,
    /// Whether older shadows, trees or textures stand in for some of the scene's own.
    pub is_behind: bool,
}

/// Drivers finish compiling a shader when it first draws. A scene's first picture waits only for the shaders that it
/// needs, and the next frame draws nothing with all the others.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Warmth {
    /// No picture has been drawn yet.
    #[default]
    Cold,
    /// The next frame that is no capture is to draw with every shader.
    Drawn,
    Warm,
}

#[derive(Default)]
pub(super) struct ViewState {
    /// What has changed since its last frame.
    pending: Changes,
    budget: FrameBudget,
    motion: CameraMotion,
    warmth: Warmth,
    /// The triangles of plants in the last frame's picture.
    plant_triangles: usize,
    /// Present where any landscape is drawn from pages.
    pages: Option<Pages>,
    /// One for each landscape.
    terrains: Vec<TerrainView>,
    plants: PlantsView,
    water: Option<WaterView>,
    targets: PostProcessTargets,
}

impl ViewState {
    /// Keeps changes until the view's next frame.
    pub fn note(&mut self, changes: &Changes) {
        if changes.has(Affected::All, Place::Everywhere) {
            // The caches go at once, since they keep the old scene's textures alive. Only the pages' memory is of use.
            let mut pages = self.pages.take();
            for landscape in 0..self.terrains.len() {
                pages.iter_mut().for_each(|pages| pages.drop_landscape(landscape));
            }
            *self = Self { pages, ..Self::default() };
        }
        self.pending.extend(changes);
    }

    /// Brings each cache up to the scene state. After an error the changes are still pending.
    fn take_changes(&mut self, gpu: &Gpu, shown: &Shown) -> Result<(), Error> {
        let state = shown.state;
        self.fit_pages(gpu, shown)?;
        if self.pending.is_empty() {
            return Ok(());
        }
        let changes = &self.pending;
        if changes.has(Affected::Programs, Place::Everywhere) {
            self.warmth = self.warmth.min(Warmth::Drawn);
        }

        let page_slots = self.pages.as_ref().map_or(0, Pages::capacity);
        for (landscape, terrain) in state.terrains.iter().enumerate() {
            match self.terrains.get_mut(landscape) {
                None => self.terrains.push(TerrainView::new(gpu, terrain, page_slots)?),
                Some(view) if changes.has(Affected::All, Place::Landscape(landscape)) => {
                    self.pages.iter_mut().for_each(|pages| pages.drop_landscape(landscape));
                    *view = TerrainView::new(gpu, terrain, page_slots)?;
                }
                Some(view) => view.take_changes(gpu, terrain, changes)?,
            }
        }
        self.plants.take_changes(gpu, &state.plants, &state.preset, changes)?;
        match (&mut self.water, &state.water) {
            (Some(view), Some(water)) => view.take_changes(water),
            (view, water) => *view = water.as_ref().map(WaterView::new),
        }
        self.pending = Changes::default();
        Ok(())
    }

    /// Gives the view a page cache of the size that it should have, or none where no landscape needs one.
    fn fit_pages(&mut self, gpu: &Gpu, shown: &Shown) -> Result<(), Error> {
        let preset = &shown.state.preset;
        let is_paged = shown.state.terrains.iter().any(|terrain| terrain.is_paged());
        let layers =
            ((f64::from(preset.page_layers) * shown.page_share).ceil() as u32).max(LEAST_PAGE_LAYERS);
        let is_glossy = shown.state.terrains.iter().any(|terrain| terrain.has_gloss_pages());
        let gloss_mipmap = preset.gloss_mipmap.filter(|_| is_glossy);
        let layout = CacheLayout { layers, filter: preset.filter, gloss_mipmap };
        self.pages.take_if(|pages| !is_paged || pages.layout != layout);
        if is_paged && self.pages.is_none() {
            let pages = gpu.checked("making the cache of pages", || Pages::new(gpu, layout))?;
            self.pages = Some(pages);
        }
        Ok(())
    }
}
