//! The order of a frame's passes.

use nalgebra::Vector3;

use super::{PreparedScene, Warmth};
use crate::Error;
use crate::gl::{Depth, Gpu, State, Surface};
use crate::render::haze::Haze;
use crate::render::sky::Sky;
use crate::render::stats::{FrameProfiler, PictureState};
use crate::render::view::{Role, View};
use crate::render::water::Water;
use crate::render::{DebugView, Frame, HostPass, Settings, Stats};

/// What one frame is asked to do.
pub(in crate::render) struct DrawRequest<'a> {
    pub frame: &'a Frame,
    pub settings: &'a Settings,
    /// Whether every page is baked now, however long that takes.
    pub complete: bool,
    /// Since the scene last changed.
    pub calm_frames: u32,
    pub objects: Option<&'a mut dyn FnMut(&HostPass)>,
    /// Whether those may be drawn with a `HostShader`.
    pub has_host_shaders: bool,
}

impl PreparedScene {
    pub fn draw(&mut self, gpu: &Gpu, mut request: DrawRequest) -> Result<Stats, Error> {
        let (frame, settings) = (request.frame, request.settings);
        let mut profiler = FrameProfiler::start(gpu, settings.profile);
        let lights_objects = self.models.is_some() || request.has_host_shaders && request.objects.is_some();
        if let Some(light_map) = self.light.light_map.as_ref().filter(|_| lights_objects) {
            light_map.upload_shadow_tops(gpu)?;
        }
        let surface = self.post_process.begin(gpu, frame, settings.render_scale)?;
        let mut view = self.main_view(frame, surface.size);
        view.warm_up = self.warmth == Warmth::Drawn && !request.complete;
        self.warmth = if view.warm_up { Warmth::Warm } else { self.warmth.max(Warmth::Drawn) };
        let shown_pass = [DebugView::Reflection, DebugView::Refraction]
            .iter()
            .position(|debug| *debug == settings.debug_view);

        let plan = self.plan_frame(gpu, &view, &request, shown_pass.is_some(), &mut profiler)?;
        for (pass, name) in ["reflection", "refraction"].into_iter().enumerate() {
            let Some(target) = self.water.as_ref().and_then(|water| water.targets[pass].as_ref()) else {
                continue;
            };
            let surface = target.surface();
            match &plan.water_views[pass] {
                Some(view) => _ = self.draw_view(gpu, view, surface, &mut request, &mut |_| {}),
                None if shown_pass.is_some() => self.clear(gpu, surface, Vector3::zeros()),
                None => {}
            }
            profiler.lap(name);
        }
        let mut borrowed_share = 0.0;
        match shown_pass.and_then(|pass| self.water.as_ref()?.targets[pass].as_ref()) {
            Some(shown) => self.post_process.show(gpu, shown, frame),
            None => {
                borrowed_share = self.draw_view(gpu, &view, surface, &mut request, &mut |name| {
                    gpu.flush_unless_tiled();
                    profiler.lap(name);
                });
                self.post_process.end(gpu, &view, frame)?;
                if self.post_process.is_needed() {
                    profiler.lap("blur and scaling");
                }
            }
        }
        let animated = self.plants.is_animated()
            || self.sky.as_ref().is_some_and(Sky::is_animated)
            || self.water.as_ref().is_some_and(Water::is_animated);
        Ok(profiler.finish(PictureState {
            borrowed_share,
            settled: plan.is_settled && !self.is_behind,
            ready: plan.is_ready,
            animated,
        }))
    }

    fn clear(&self, gpu: &Gpu, surface: Surface, colour: Vector3<f32>) {
        gpu.draw_to(surface);
        gpu.clear(colour.push(1.0).into());
    }

    /// Near and costly things go first, so that the depth test spares what they hide. Returns the share
    /// of the picture that borrowed a coarser page.
    fn draw_view(
        &mut self,
        gpu: &Gpu,
        view: &View,
        surface: Surface,
        request: &mut DrawRequest,
        lap: &mut dyn FnMut(&'static str),
    ) -> f64 {
        let submerged =
            self.water.as_ref().filter(|_| view.role == Role::Main).and_then(|water| water.around(&view.eye));
        let haze = match view.role {
            // The surface adds the haze over the bed.
            Role::Refraction => Haze::default(),
            _ if view.is_orthographic() => self.haze.cleared(),
            _ => submerged.map_or(self.haze, |water| water.murk()),
        };
        let sky = self
            .sky
            .as_ref()
            .filter(|_| view.role != Role::Refraction && submerged.is_none() && !view.is_orthographic());
        let scissor = (view.role != Role::Main).then(|| view.scissor());
        let background = match &self.water {
            Some(water) if view.role == Role::Refraction => water.owner().deep_colour(),
            _ => haze.horizon,
        };
        // Cleared whole, a target need not be loaded by a tiled GPU.
        self.clear(gpu, surface, background);
        gpu.scissor(scissor);

        if let Some(models) = &mut self.models {
            models.draw(gpu, view, &haze, (&self.light, &self.scene.grounds[0]));
            lap("models");
        }
        let triangles = gpu.triangles.get();
        self.plants.draw(gpu, view, &haze, lap);
        if view.role == Role::Main {
            self.plant_triangles = gpu.triangles.get() - triangles;
        }
        let borrowed_share = self.terrains.iter_mut().map(|terrain| terrain.draw(gpu, view, &haze)).sum();
        lap("terrain");

        let mut call_host = |is_transparent: bool| {
            let Some(objects) = &mut request.objects else { return };
            let depth = if is_transparent { Depth::Test } else { Depth::Write };
            gpu.release();
            gpu.apply(State { depth, blend: is_transparent, ..State::FLAT });
            gpu.wind(view.mirrored);
            objects(&HostPass {
                view,
                haze: &haze,
                light: &self.light,
                ground: &self.scene.grounds[0],
                is_transparent,
            });
            gpu.reset();
            gpu.draw_to(surface);
            gpu.scissor(scissor);
        };
        call_host(false);

        if let Some(water) = self.water.as_ref().filter(|_| view.role == Role::Main) {
            water.draw(gpu, view, &haze, &self.terrains);
            lap("water");
        }
        if let Some(sky) = sky {
            sky.draw(gpu, view, &haze);
            lap("sky");
        }
        if request.frame.has_transparent_pass {
            call_host(true);
        }
        gpu.scissor(None);
        borrowed_share
    }
}
