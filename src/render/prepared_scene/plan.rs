//! What a frame does before it draws: it picks what its views show, and fills the caches for them.

use super::{DrawRequest, PreparedScene};
use crate::Error;
use crate::gl::Gpu;
use crate::render::Frame;
use crate::render::depth_range::DepthRange;
use crate::render::resource_cache::FRAMES_TO_CALM;
use crate::render::stats::FrameProfiler;
use crate::render::terrain::{FrameLoad, Planning, Progress, Purpose, Terrain, WaterCulling};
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

impl PreparedScene {
    pub(super) fn main_view(&self, frame: &Frame, size: [u32; 2]) -> View {
        let (camera, eye) = (&frame.camera, frame.camera.eye());
        let aspect = f64::from(frame.size[0]) / f64::from(frame.size[1]);
        let mut range =
            DepthRange::of_land(&self.scene.grounds, &eye, self.plants.tallest(), self.water.as_ref());
        range.include(self.plants.loose_range(&eye));
        self.models.iter().for_each(|models| range.include(models.range(&eye)));
        let planes =
            range.planes(self.water.as_ref().map(|water| water.clearance(&eye)), &camera.lens, aspect);
        let view = View::main(
            camera,
            size,
            aspect,
            camera.lens.projection(aspect, frame.planes, planes),
            frame.time,
        );
        if camera.lens.is_orthographic() { view.with_distant_eye(&self.scene.grounds) } else { view }
    }

    /// With `whole_water`, the water's views cover all of the picture.
    pub(super) fn plan_frame(
        &mut self,
        gpu: &Gpu,
        view: &View,
        request: &DrawRequest,
        whole_water: bool,
        profiler: &mut FrameProfiler,
    ) -> Result<FramePlan, Error> {
        self.begin_frame(view, request);
        let complete = request.complete;
        let water_culling = self.water_culling(view);
        let mut is_settled = self.plan(gpu, [view].into_iter(), Purpose::Picture, complete, profiler)?;
        let mut water_views = [None, None];
        if let Some(water) = &mut self.water {
            water.choose(view, &self.terrains, complete);
            water_views = water.plan(gpu, view, whole_water)?;
            is_settled &= water.is_settled();
            // The choice of water can lay open ground that was left out as hidden by it.
            if self.water_culling(view) != water_culling {
                is_settled &= self.plan(gpu, [view].into_iter(), Purpose::Picture, complete, profiler)?;
            }
            is_settled &= self.plan(gpu, water_views.iter().flatten(), Purpose::Water, complete, profiler)?;
        }
        is_settled &= self.motion.stays_in_place() && self.terrains.iter().all(Terrain::is_current);
        is_settled &= self.pages.as_ref().is_none_or(|pages| !pages.borrow().is_fading());

        if view.warm_up {
            self.terrains.iter().for_each(|terrain| terrain.warm_up(gpu));
        }
        let mut is_ready = true;
        if let Some(camera) = request.frame.next_camera.filter(|_| self.pages.is_some()) {
            let later = self.main_view(&Frame { camera, ..*request.frame }, view.size);
            is_ready = self.get_ready_for(gpu, &later);
            profiler.lap("page fills");
        }
        Ok(FramePlan { water_views, is_settled, is_ready })
    }

    fn begin_frame(&mut self, view: &View, request: &DrawRequest) {
        let camera = &request.frame.camera;
        self.motion.advance(camera.eye(), camera.rotation());
        let is_final = request.complete || request.calm_frames >= FRAMES_TO_CALM;
        self.terrains.iter_mut().for_each(|terrain| terrain.begin_frame(is_final));
        if let Some(pages) = &self.pages {
            pages.borrow_mut().begin_frame(&FrameLoad {
                allowance: self.preset.allowance,
                pixels: view.size[0] as f32 * view.size[1] as f32,
                fetches: self.terrains.iter().filter_map(Terrain::fetches).fold(1.0, f32::max),
                crowding: self.plant_triangles as f32 / self.preset.crowded_plants as f32,
                times: request.frame.times,
                is_at_rest: self.motion.is_at_rest(),
                calm_frames: request.calm_frames,
            });
        }
        self.plants.begin_frame(&self.scene.grounds[0]);
    }

    /// Picks the views' chunks and plants, and makes what the caches lack of them. Returns whether that is all done.
    fn plan<'a>(
        &mut self,
        gpu: &Gpu,
        views: impl Iterator<Item = &'a View> + Clone,
        purpose: Purpose,
        complete: bool,
        profiler: &mut FrameProfiler,
    ) -> Result<bool, Error> {
        let motion = self.motion;
        for view in views.clone() {
            self.plan_terrains(view, purpose, &motion, complete);
        }
        profiler.lap("level of detail");
        let mut is_done = self.bake_pages(gpu, purpose);
        if self.pages.is_some() {
            for view in views.clone() {
                self.terrains.iter_mut().for_each(|terrain| terrain.preview_changes(gpu, view.role));
            }
            // The GPU bakes pages while the CPU makes meshes.
            gpu.flush_unless_tiled();
            profiler.lap("page fills");
        }
        for view in views {
            self.terrains.iter().try_for_each(|terrain| terrain.mesh(view.role))?;
            profiler.lap("meshing");
            is_done &= self.plants.plan(view, self.terrains[0].horizon(view.role), complete)?;
            profiler.lap("planting");
        }
        Ok(is_done)
    }

    /// Bakes some pages for a view that is not drawn yet. Returns whether no more are to come.
    fn get_ready_for(&mut self, gpu: &Gpu, view: &View) -> bool {
        self.plan_terrains(view, Purpose::Later, &CameraMotion::default(), false);
        let is_done = self.bake_pages(gpu, Purpose::Later);
        // Tiles that are shaded at every pixel need the shadows of their own trees back.
        self.terrains[0].cast_tree_shadows(gpu, Purpose::Picture);
        is_done && self.terrains.iter().all(Terrain::is_current)
    }

    fn plan_terrains(&mut self, view: &View, purpose: Purpose, motion: &CameraMotion, complete: bool) {
        let slots =
            self.pages.as_ref().map_or(usize::MAX, |pages| pages.borrow().capacity() / self.terrains.len());
        let planning = Planning { water: self.water_culling(view), motion, slots, complete };
        self.terrains.iter_mut().for_each(|terrain| terrain.plan(view, purpose, &planning));
    }

    /// Bakes what the frame can afford of the pages that were asked for. Returns whether that is all of them.
    fn bake_pages(&mut self, gpu: &Gpu, purpose: Purpose) -> bool {
        let progress = self.pages.as_ref().map(|pages| pages.borrow_mut().schedule(purpose));
        self.terrains[0].cast_tree_shadows(gpu, purpose);
        self.terrains.iter_mut().for_each(|terrain| terrain.bake_pages(gpu, purpose));
        progress != Some(Progress::Waiting)
    }

    fn water_culling(&self, view: &View) -> WaterCulling {
        self.water.as_ref().map(|water| water.water_culling(&view.eye)).unwrap_or_default()
    }
}
