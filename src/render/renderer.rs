//! The renderer as a host program sees it.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use web_time::Instant;

use super::resources::Resources;
use super::scene_states::{SceneStates, Wanted};
use super::settings::Setup;
use super::view_state::DrawRequest;
use super::{Frame, HostPass, HostShader, Offscreen, Picture, Settings, Stats};
use crate::gl::{Gpu, LossDetector};
use crate::{Diagnostic, Error, Scene};

/// Draws scenes into a [`glow`] context: OpenGL 3.1 or later, or OpenGL ES 3.0 or later.
///
/// The context must be current on this thread whenever the renderer is used or dropped. Dropping it
/// frees every GL object that it made.
///
/// # Several cameras
///
/// Each camera gets caches of its own. [`Frame::view`] says which camera a frame belongs to. Without that, up to four
/// cameras may still take turns: the renderer tells them apart by their motion, after a few turns. A camera that is no
/// longer drawn gives its caches up.
///
/// # A lost context
///
/// After a suspend or a driver reset, drawing, capturing and preparing a new scene return [`Error::ContextLost`]. Some
/// drivers only admit a reset to a context that was made with reset notification, as those of `platform` are.
///
/// # GL state
///
/// The renderer sets all the state that it relies on, so a host may leave any. It does not restore
/// what it changes. After a call:
///
/// - the frame's target is bound, and the viewport covers the frame;
/// - no program, vertex array, array buffer or pixel buffer is bound, and texture unit 0 is active;
/// - texture units 0 to 15 may hold the renderer's textures, and hold no sampler objects;
/// - depth test, culling, blending, scissor, stencil, dither, polygon offset, clip distances, sRGB
///   writes, primitive restart and the like are disabled;
/// - masks, depth function and range, winding, polygon mode and pixel storage are GL's defaults;
/// - the blend function, cull face, polygon offset, scissor box, clear colour and constant vertex attributes
///   are unspecified.
///
/// Preparing a scene, drawing at a new size and [`capture`](Self::capture) empty GL's error queue. A host that
/// changes `glClipControl` must set it back first.
pub struct Renderer {
    pub(super) states: SceneStates,
    gpu: Gpu,
    loss_detector: LossDetector,
    settings: Settings,
    has_host_shaders: bool,
    /// See `Setup::has_host_shadows`.
    has_host_shadows: bool,
}

impl Renderer {
    /// Fails if the context is too old.
    pub fn new(gl: Arc<glow::Context>, settings: Settings) -> Result<Self, Error> {
        let gpu = Gpu::new(gl, settings.dialect, settings.minimum_limits)?;
        Ok(Self {
            states: SceneStates::new(Resources::new(gpu.clone())),
            loss_detector: LossDetector::new(&gpu),
            gpu,
            settings,
            has_host_shaders: false,
            has_host_shadows: false,
        })
    }

    /// The settings of the next frame.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Takes effect in the next frame.
    pub fn set_settings(&mut self, settings: Settings) {
        self.settings = settings;
    }

    /// Makes the textures and shaders that `scene` needs, for all views, keeping those that it shares with the last
    /// one. Drawing does this by itself; call it to learn of errors early. After an error, the last
    /// scene still draws as before.
    pub fn prepare(&mut self, scene: &Scene) -> Result<(), Error> {
        self.prepare_until(scene, None).map(drop)
    }

    /// Works on [`prepare`](Self::prepare) for about `time`, so that a window keeps answering. Returns the
    /// share that is done. Call it again, with the same scene, until that is 1; until then the last scene can
    /// still be drawn.
    ///
    /// One shader, or the textures of one material, are never divided, so a call can take longer.
    pub fn prepare_for(&mut self, scene: &Scene, time: Duration) -> Result<f32, Error> {
        self.prepare_until(scene, Instant::now().checked_add(time))
    }

    fn prepare_until(&mut self, scene: &Scene, deadline: Option<Instant>) -> Result<f32, Error> {
        let wanted = Wanted { scene, setup: self.settings.setup(self.has_host_shadows), view: None };
        if self.states.select(wanted) {
            return Ok(1.0);
        }
        self.loss_detector.check()?;
        self.gpu.reset();
        let share = self.states.prepare_until(wanted, deadline);
        self.gpu.release();
        share.map_err(|error| self.loss_detector.explain(error))
    }

    /// What had to be adjusted to draw the last scene, in whichever view: textures that were scaled down, for instance.
    pub fn notes(&self) -> &[Diagnostic] {
        self.states.current().map_or(&[], |state| &state.notes)
    }

    /// Draws one frame. A change to the scene starts to show at once. Its slow consequences, such as shadows
    /// and replanted trees, follow within 30 frames of the last change.
    ///
    /// Once the same scene and size have been drawn for a while, this allocates nothing.
    pub fn draw(&mut self, scene: &Scene, frame: &Frame) -> Result<Stats, Error> {
        self.run(scene, frame, false, None)
    }

    /// Draws one frame, and calls `objects` once in each pass, after the land and before sky and
    /// water. What it draws is hidden by hills, mirrored in lakes and blurred by distance. It may
    /// change any GL state. [`Frame::transparent_pass`] adds a call after sky and water, and
    /// [`Frame::shadow_pass`] one before all others.
    pub fn draw_with(
        &mut self,
        scene: &Scene,
        frame: &Frame,
        mut objects: impl FnMut(&HostPass),
    ) -> Result<Stats, Error> {
        self.run(scene, frame, false, Some(&mut objects))
    }

    /// Draws a frame with every cache filled, and reads it back. The frame's target and corner are ignored.
    pub fn capture(&mut self, scene: &Scene, frame: &Frame) -> Result<Picture, Error> {
        self.read_back(scene, frame, None)
    }

    /// Like [`capture`](Self::capture), with the host's objects as in [`draw_with`](Self::draw_with).
    pub fn capture_with(
        &mut self,
        scene: &Scene,
        frame: &Frame,
        mut objects: impl FnMut(&HostPass),
    ) -> Result<Picture, Error> {
        self.read_back(scene, frame, Some(&mut objects))
    }

    /// Finds the uniforms of [`HostShader::glsl`] in a linked program, for [`HostPass::use_shader`]. Leaves no
    /// program bound.
    pub fn host_shader(&mut self, program: glow::Program) -> Result<HostShader, Error> {
        HostShader::new(&self.gpu, program).inspect(|_| self.has_host_shaders = true)
    }

    fn read_back(
        &mut self,
        scene: &Scene,
        frame: &Frame,
        objects: Option<&mut dyn FnMut(&HostPass)>,
    ) -> Result<Picture, Error> {
        self.loss_detector.check()?;
        let target = Offscreen::new(self.gpu.context().clone(), frame.size)?;
        let frame = Frame { target: Some(target.framebuffer()), corner: None, keeps_depth: false, ..*frame };
        self.run(scene, &frame, true, objects.map(|objects| objects as _))?;
        let picture = target.read();
        self.gpu.check("drawing")?;
        self.loss_detector.check().map(|()| picture)
    }

    fn run<'a>(
        &'a mut self,
        scene: &Scene,
        frame: &'a Frame,
        complete: bool,
        objects: Option<&'a mut dyn FnMut(&HostPass)>,
    ) -> Result<Stats, Error> {
        frame.check(self.gpu.limits.picture_size)?;
        self.loss_detector.check()?;
        self.has_host_shadows |= frame.shadow_range > 0.0 && objects.is_some();
        let setup = self.settings.setup(self.has_host_shadows);
        let request = DrawRequest {
            frame,
            settings: &self.settings,
            complete,
            objects,
            has_host_shaders: self.has_host_shaders,
        };
        self.gpu.reset();
        let stats = update_and_draw(&mut self.states, &self.gpu, scene, setup, request);
        self.gpu.release();
        stats.map_err(|error| self.loss_detector.explain(error))
    }
}

fn update_and_draw(
    states: &mut SceneStates,
    gpu: &Gpu,
    scene: &Scene,
    setup: Setup,
    request: DrawRequest,
) -> Result<Stats, Error> {
    states.forget_idle_views();
    let views = &mut states.views;
    let view =
        if request.complete { views.assign_capture(request.frame) } else { views.assign(request.frame) };
    states.count_frame(view);

    let wanted = Wanted { scene, setup, view: Some(view) };
    if !states.select(wanted) {
        states.prepare_until(wanted, None)?;
    }
    states.catch_up(request.complete)?;

    let (caches, shown) = states.turn_of(view);
    let stats = caches.draw(gpu, &shown, request);
    // A view lets go of a scene's last version only in a frame.
    states.tidy();
    stats
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").field("settings", &self.settings).finish_non_exhaustive()
    }
}

/// What preparing `scene` would say of textures that are scaled down, without the work of preparing it. With no
/// `renderer`, the driver is taken to have no limit of its own.
#[cfg(feature = "cli")]
pub fn note_on_textures(
    scene: &Scene,
    settings: &Settings,
    renderer: Option<&Renderer>,
) -> Option<Diagnostic> {
    /// No texture has a longer side.
    const NO_LIMIT: u32 = 1 << 14;
    let drivers_side = renderer.map_or(NO_LIMIT, |renderer| renderer.gpu.limits.texture_size);
    let (_, note) = super::images::size_limit(scene, drivers_side, settings.quality.preset().texture_bytes);
    note
}
