//! What a frame does before it draws: it picks what its views show, and fills the caches for them.

use super::{DrawRequest, Shown, ViewState};
use crate::Error;
use crate::gl::Gpu;
use crate::render::Frame;
use crate::render::depth_range::DepthRange;
use crate::render::light::Light;
use crate::render::scene_state::SceneState;
use crate::render::scheduler::timing::FRAMES_TO_CALM;
use crate::render::scheduler::{FrameLoad, Progress};
use crate::render::stats::FrameProfiler;
use crate::render::terrain::{Planning, Purpose, TerrainView, WaterCulling};
use crate::render::view::View;
use crate::world::view::motion::CameraMotion;

pub(super) struct FramePlan {
    /// For the reflection and the refraction.
    pub water_views: [Option<View>; 2],
    /// Whether the same frame would look the same again.
    pub is_settled: bool,
    /// Whether nothing is left to do for the place that the frame names to get ready for.
    pub is_ready: bool,
}

/// What the views of one frame are planned with.
struct Planner<'a> {
    gpu: &'a Gpu,
    light: &'a Light,
    /// See `DrawRequest::complete`.
    complete: bool,
    /// See `Planning::bed_reach`.
    bed_reach: Option<f64>,
    profiler: &'a mut FrameProfiler,
}

impl ViewState {
    /// The frame's camera for a picture of this size, with planes that hold all that it can see.
    pub(super) fn main_view(&self, state: &SceneState, frame: &Frame, size: [u32; 2]) -> View {
        let camera = &frame.camera;
        let eye = camera.eye();
        let grounds = &state.scene.grounds;
        let water = state.water.as_deref();
        let aspect = f64::from(frame.size[0]) / f64::from(frame.size[1]);
        let mut range = DepthRange::of_land(grounds, &eye, self.plants.tallest(), water);
        let objects = state.passes().filter_map(|(_, pass)| pass.distances(&eye));
        for distances in objects.chain(self.plants.loose_distances(&eye)) {
            range.include(distances);
        }
        let planes = range.planes(water.map(|water| water.clearance(&eye)), &camera.lens, aspect);
        let projection = camera.lens.projection(aspect, frame.planes, planes);
        let view = View::main(camera, size, aspect, projection, frame.time);
        if camera.lens.is_orthographic() { view.with_distant_eye(grounds) } else { view }
    }

    /// With `whole_water`, the water's views cover all of the picture.
    pub(super) fn plan_frame(
        &mut self,
        gpu: &Gpu,
        shown: &Shown,
        view: &View,
        request: &DrawRequest,
        whole_water: bool,
        profiler: &mut FrameProfiler,
    ) -> Result<FramePlan, Error> {
        self.begin_frame(shown, view, request);
        let complete = request.complete;
        let planner = &mut Planner { gpu, light: shown.state.light(), complete, bed_reach: None, profiler };
        let water_culling = self.water_culling(view);
        let mut is_settled = self.plan(planner, [view].into_iter(), Purpose::Picture)?;
        let mut water_views = [None, None];
        if let Some(water) = &mut self.water {
            water.choose(view, &self.terrains, complete);
            water_views = water.plan(gpu, view, whole_water)?;
            is_settled &= water.is_settled();
            planner.bed_reach = water.bed_reach().filter(|_| view.sees_from_its_eye && !whole_water);
            // The choice of water can lay open ground that was left out as hidden by it.
            if self.water_culling(view) != water_culling {
                is_settled &= self.plan(planner, [view].into_iter(), Purpose::Picture)?;
            }
            is_settled &= self.plan(planner, water_views.iter().flatten(), Purpose::Water)?;
        }
        is_settled &= self.motion.stays_in_place() && self.terrains.iter().all(TerrainView::is_current);

        let mut is_ready = true;
        if let Some(pages) = &mut self.pages {
            is_settled &= !pages.is_fading();
            if view.warm_up {
                self.terrains.iter().for_each(|terrain| terrain.warm_up(gpu, pages));
            }
            if let Some(camera) = request.frame.next_camera {
                let later = self.main_view(shown.state, &Frame { camera, ..*request.frame }, view.size);
                is_ready = self.get_ready_for(gpu, &later);
                profiler.lap("page fills");
            }
        }
        Ok(FramePlan { water_views, is_settled, is_ready })
    }

    fn begin_frame(&mut self, shown: &Shown, view: &View, request: &DrawRequest) {
        let camera = &request.frame.camera;
        let preset = &shown.state.preset;
        self.motion.advance(camera.eye(), camera.rotation());
        let is_final = request.complete || shown.calm_frames >= FRAMES_TO_CALM;
        for terrain in &mut self.terrains {
            terrain.begin_frame(self.pages.as_mut(), &mut self.budget, is_final);
        }
        self.budget.begin_frame(&FrameLoad {
            allowance: preset.allowance,
            pixels: view.size[0] as f32 * view.size[1] as f32,
            fetches: self.terrains.iter().filter_map(TerrainView::fetches).fold(1.0, f32::max),
            crowding: self.plant_triangles as f32 / preset.crowded_plants as f32,
            times: request.frame.times,
            is_at_rest: self.motion.is_at_rest(),
            calm_frames: shown.calm_frames,
        });
        if let Some(pages) = &mut self.pages {
            pages.begin_frame();
        }
        self.plants.begin_frame();
    }

    /// Picks the views' chunks and plants, and makes what the caches lack of them. Returns whether that is all done.
    fn plan<'a>(
        &mut self,
        planner: &mut Planner,
        views: impl Iterator<Item = &'a View> + Clone,
        purpose: Purpose,
    ) -> Result<bool, Error> {
        let gpu = planner.gpu;
        let motion = self.motion;
        for view in views.clone() {
            self.plan_terrains(view, purpose, &motion, planner.complete, planner.bed_reach);
        }
        planner.profiler.lap("level of detail");
        let mut is_done = self.bake_pages(gpu, purpose) == Progress::Done;
        if let Some(pages) = &mut self.pages {
            for view in views.clone() {
                self.terrains.iter_mut().for_each(|terrain| terrain.preview_changes(gpu, view.role, pages));
            }
            // The GPU bakes pages while the CPU makes meshes.
            gpu.flush_unless_tiled();
            planner.profiler.lap("page fills");
        }
        for view in views {
            for terrain in &mut self.terrains {
                is_done &= terrain.mesh(view.role, planner.complete)? == Progress::Done;
            }
            planner.profiler.lap("meshing");
            let horizon = self.terrains[0].horizon(view.role);
            is_done &= self.plants.plan(view, horizon, planner.light, planner.complete)?;
            planner.profiler.lap("planting");
        }
        Ok(is_done)
    }

    /// Bakes some pages for a view that is not drawn yet. Returns whether no more are to come.
    fn get_ready_for(&mut self, gpu: &Gpu, view: &View) -> bool {
        self.plan_terrains(view, Purpose::Later, &CameraMotion::default(), false, None);
        let progress = self.bake_pages(gpu, Purpose::Later);
        // Tiles that are shaded at every pixel need the shadows of their own trees back.
        self.terrains[0].cast_tree_shadows(gpu, Purpose::Picture, self.pages.as_ref());
        progress == Progress::Done && self.terrains.iter().all(TerrainView::is_current)
    }

    fn plan_terrains(
        &mut self,
        view: &View,
        purpose: Purpose,
        motion: &CameraMotion,
        complete: bool,
        bed_reach: Option<f64>,
    ) {
        let slots = self.pages.as_ref().map_or(usize::MAX, |pages| pages.capacity() / self.terrains.len());
        let planning = Planning { water: self.water_culling(view), bed_reach, motion, slots, complete };
        for terrain in &mut self.terrains {
            terrain.plan(view, purpose, &planning, self.pages.as_mut());
        }
    }

    /// Bakes what the frame can afford of the pages that were asked for.
    fn bake_pages(&mut self, gpu: &Gpu, purpose: Purpose) -> Progress {
        let progress =
            self.pages.as_mut().map_or(Progress::Done, |pages| pages.schedule(purpose, &mut self.budget));
        self.terrains[0].cast_tree_shadows(gpu, purpose, self.pages.as_ref());
        if let Some(pages) = &mut self.pages {
            self.terrains.iter().for_each(|terrain| terrain.bake_pages(gpu, purpose, pages));
        }
        progress
    }

    fn water_culling(&self, view: &View) -> WaterCulling {
        self.water.as_ref().map(|water| water.water_culling(&view.eye)).unwrap_or_default()
    }
}
