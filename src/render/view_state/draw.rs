//! The order of a frame's passes.

use nalgebra::{Point3, Vector3};

use super::{DrawRequest, Shown, ViewState, Warmth};
use crate::Error;
use crate::gl::{Gpu, Surface};
use crate::render::haze::Haze;
use crate::render::host::HostPassKind;
use crate::render::passes::{Order, PASSES, PassContext};
use crate::render::passing_shade::HostShadows;
use crate::render::scene_state::SceneState;
use crate::render::stats::{FrameProfiler, MOST_PASSES, PictureState};
use crate::render::view::{Role, View};
use crate::render::water::WaterView;
use crate::render::{DebugView, HostPass, Stats};
use crate::world::heights::ray;
use crate::world::light::sun_camera::SunCamera;
use crate::world::lod::open_sky::{OpenSky, open_sky};

/// How many names this file and `plan.rs` give to the profiler, beside those of `PASSES`.
const OWN_PASSES: usize = 12;
const _: () = assert!(OWN_PASSES + PASSES.len() <= MOST_PASSES, "`Stats` needs room for another pass");

/// The water's two passes, in the order of its targets.
const WATER_PASSES: [(&str, DebugView); 2] =
    [("reflection", DebugView::Reflection), ("refraction", DebugView::Refraction)];

impl ViewState {
    pub fn draw(&mut self, gpu: &Gpu, shown: &Shown, mut request: DrawRequest) -> Result<Stats, Error> {
        self.take_changes(gpu, shown)?;
        let state = shown.state;
        let frame = request.frame;
        let settings = request.settings;
        let mut profiler = FrameProfiler::start(gpu, settings.profile);
        let surface = state.post_process.begin(gpu, &mut self.targets, frame, settings)?;
        let mut view = self.main_view(state, frame, surface.size);
        view.warm_up = self.warmth == Warmth::Drawn && !request.complete;
        self.warmth = if view.warm_up { Warmth::Warm } else { self.warmth.max(Warmth::Drawn) };
        view.passing_shade = state.passing_shade.at(frame.time);
        if request.has_host_shaders
            && request.objects.is_some()
            && let Some(light_map) = &state.light().light_map
        {
            light_map.shade_host_around(
                gpu,
                &middle_of(state, &view),
                view.passing_shade.clouds.as_deref(),
            )?;
        }
        if let Some(shadows) = cast_host_shadows(gpu, state, &view, &mut request) {
            view.passing_shade.host = Some(shadows);
            profiler.lap("host shadows");
        }
        let debugged_pass =
            WATER_PASSES.iter().position(|&(_, debug_view)| debug_view == settings.debug_view);

        let plan = self.plan_frame(gpu, shown, &view, &request, debugged_pass.is_some(), &mut profiler)?;

        for (pass, (name, _)) in WATER_PASSES.into_iter().enumerate() {
            let Some(target) = self.water.as_ref().and_then(|water| water.targets[pass].as_ref()) else {
                continue;
            };
            let surface = target.surface();
            match &plan.water_views[pass] {
                Some(view) => _ = self.draw_view(gpu, state, view, surface, &mut request, &mut |_| {}),
                None if debugged_pass.is_some() => clear(gpu, surface, Vector3::zeros()),
                None => {}
            }
            profiler.lap(name);
        }

        let mut borrowed_share = 0.0;
        if let Some(debugged) = debugged_pass.and_then(|pass| self.water.as_ref()?.targets[pass].as_ref()) {
            state.post_process.show(gpu, debugged, frame);
        } else {
            borrowed_share = self.draw_view(gpu, state, &view, surface, &mut request, &mut |name| {
                gpu.flush_unless_tiled();
                profiler.lap(name);
            });
            state.post_process.end(gpu, &mut self.targets, &view, frame, settings)?;
            if self.targets.are_in_use() {
                profiler.lap("blur and scaling");
            }
        }

        // Before the picture, this would keep a tiled GPU from clearing the frame's target at no cost.
        if view.warm_up {
            state.post_process.warm_up(gpu, frame);
            profiler.lap("level of detail");
        }

        let animated = self.plants.is_animated()
            || self.water.as_ref().is_some_and(WaterView::is_animated)
            || state.passes().any(|(_, pass)| pass.is_animated());
        let settled = plan.is_settled && !shown.is_behind;
        Ok(profiler.finish(PictureState { borrowed_share, settled, ready: plan.is_ready, animated }))
    }

    /// Draws the picture, the reflection or the refraction. Near and costly things go first, so that the depth test
    /// spares what they hide. `lap` is called after each pass. Returns the share of the picture that borrowed a
    /// coarser page.
    fn draw_view(
        &mut self,
        gpu: &Gpu,
        state: &SceneState,
        view: &View,
        surface: Surface,
        request: &mut DrawRequest,
        lap: &mut dyn FnMut(&'static str),
    ) -> f64 {
        let is_main = view.role == Role::Main;
        let water_around = state.water.as_ref().filter(|_| is_main).and_then(|water| water.around(&view.eye));
        let haze = &match view.role {
            // The water's surface adds the haze over its bed.
            Role::Refraction => Haze::default(),
            _ if view.is_orthographic() => Haze { mist: state.haze.mist, ..state.haze.cleared() },
            _ => water_around.map_or(state.haze, |water| water.murk()),
        };
        let background = match &self.water {
            Some(water) if view.role == Role::Refraction => water.owner().deep_colour(),
            _ => haze.horizon,
        };
        let scissor = view.own_scissor();
        // Cleared whole, a target need not be loaded by a tiled GPU.
        clear(gpu, surface, background);
        gpu.scissor(scissor);

        let light = state.light();
        let ground = &state.scene.grounds[0];
        let water = state.water.as_deref();
        let open_sky = &self.open_sky(state, view);
        let context = PassContext {
            gpu,
            view,
            haze,
            light,
            ground,
            water,
            is_submerged: water_around.is_some(),
            open_sky,
        };
        let draw_passes = |order: Order, lap: &mut dyn FnMut(&'static str)| {
            for (declaration, pass) in state.passes_in(order) {
                pass.draw(&context);
                lap(declaration.name);
            }
        };
        let has_transparent_pass = request.frame.has_transparent_pass;
        let mut call_host = |kind: HostPassKind| {
            let Some(objects) = &mut request.objects else { return };
            HostPass { view, haze, light, kind }.run(gpu, objects);
            gpu.draw_to(surface);
            gpu.scissor(scissor);
        };

        draw_passes(Order::First, lap);
        let triangles_before = gpu.triangles.get();
        self.plants.draw(gpu, view, haze, light, lap);
        if is_main {
            self.plant_triangles = gpu.triangles.get() - triangles_before;
        }
        let mut borrowed_share = 0.0;
        for terrain in &mut self.terrains {
            borrowed_share += terrain.draw(gpu, view, haze, self.pages.as_mut());
        }
        lap("terrain");
        call_host(HostPassKind::Opaque);
        if is_main && let Some(water) = &self.water {
            state.passes().for_each(|(_, pass)| pass.draw_under_water(&context));
            water.draw(gpu, view, haze, &self.terrains);
            lap("water");
        }
        draw_passes(Order::Last, lap);
        if has_transparent_pass {
            call_host(HostPassKind::Transparent);
        }
        gpu.scissor(None);
        borrowed_share
    }

    /// The windows of a planned view in which sky may show.
    fn open_sky(&self, state: &SceneState, view: &View) -> OpenSky {
        let may_be_covered = view.role == Role::Main && state.scene.description.sky.is_some();
        // Only a landscape under the eye has a cover, and there is seldom a second.
        let mut covers =
            self.terrains.iter().filter(|_| may_be_covered).filter_map(|land| land.land_cover(view));
        match covers.next() {
            Some(cover) => open_sky(|window| cover.covers(window)),
            None => OpenSky::from_iter([view.window]),
        }
    }
}

/// The point around which a host's objects get their sharpest shadows. That is the eye, but for an orthographic view,
/// whose eye is far from all that it shows.
fn middle_of(state: &SceneState, view: &View) -> Point3<f64> {
    if !view.is_orthographic() {
        return view.eye;
    }
    let forward = -view.rotation.row(2).transpose().xyz();
    // `View::with_distant_eye` leaves the distance from the eye to the nearest land in w.
    view.eye
        + forward * ray::cast(&state.scene.grounds[0], &view.eye, &forward).unwrap_or(view.projection.m44)
}

/// Has the host draw its objects from the sun, if the frame asks for that and the scene has shadows.
fn cast_host_shadows(
    gpu: &Gpu,
    state: &SceneState,
    view: &View,
    request: &mut DrawRequest,
) -> Option<HostShadows> {
    let light = state.light();
    let [strength, _] = light.strengths;
    let range = request.frame.shadow_range;
    let objects = request.objects.as_mut().filter(|_| range > 0.0 && strength > 0.0)?;
    let map = state.passing_shade.host_map.clone()?;
    let surface = map.surface();
    let middle = middle_of(state, view);
    let camera = SunCamera::around(&middle, range, &light.lighting.to_sun, surface.size[0]);

    let from_sun = &view.parallel(camera.eye, camera.rotation, camera.projection, surface.size);
    clear(gpu, surface, Vector3::zeros());
    HostPass { view: from_sun, haze: &state.haze, light, kind: HostPassKind::Shadow }.run(gpu, objects);
    Some(HostShadows { map, camera, middle, range, strength })
}

fn clear(gpu: &Gpu, surface: Surface, colour: Vector3<f32>) {
    gpu.draw_to(surface);
    gpu.clear(colour.push(1.0).into());
}
