//! The renderer as a host program sees it.

use std::fmt;
use std::sync::Arc;

use super::prepared_scene::{DrawRequest, PreparedScene};
use super::resource_cache::ResourceCache;
use super::{Frame, HostPass, Offscreen, Picture, Settings, Stats};
use crate::gl::Gpu;
use crate::{Diagnostic, Error, Scene};

/// Draws scenes into a [`glow`] context: OpenGL 3.1 or later, or OpenGL ES 3.0 or later.
///
/// The context must be current on this thread whenever the renderer is used or dropped. Dropping it
/// frees every GL object that it made.
///
/// # GL state
///
/// The renderer sets all the state that it relies on, so a host may leave any. It does not restore
/// what it changes. After a call:
///
/// - the frame's target is bound, and the viewport covers it;
/// - no program, vertex array, array buffer or pixel buffer is bound, and texture unit 0 is active;
/// - texture units 0 to 15 may hold the renderer's textures, and hold no sampler objects;
/// - depth test, culling, blending, scissor, stencil, dither, polygon offset, clip distances, sRGB
///   writes, primitive restart and the like are disabled;
/// - masks, depth function and range, winding, polygon mode and pixel storage are GL's defaults;
/// - the blend function, cull face, polygon offset, scissor box and clear colour are unspecified.
///
/// Preparing a scene, drawing at a new size and [`capture`](Self::capture) empty GL's error queue. A host that
/// changes `glClipControl` must set it back first.
pub struct Renderer {
    // Declared first, so that it is dropped before the cache that it shares from.
    prepared: Option<PreparedScene>,
    resources: ResourceCache,
    settings: Settings,
}

impl Renderer {
    /// Fails if the context is too old.
    pub fn new(gl: Arc<glow::Context>, settings: Settings) -> Result<Self, Error> {
        let gpu = Gpu::new(gl, settings.dialect, settings.minimum_limits)?;
        Ok(Self { prepared: None, resources: ResourceCache::new(gpu), settings })
    }

    /// Takes effect in the next frame.
    pub fn set_settings(&mut self, settings: Settings) {
        self.settings = settings;
    }

    /// Makes the textures and shaders that `scene` needs, keeping those that it shares with the last
    /// one. Drawing does this by itself; call it to learn of errors early. After an error, the last
    /// scene still draws as before.
    pub fn prepare(&mut self, scene: &Scene) -> Result<(), Error> {
        if self.prepared.as_ref().is_some_and(|prepared| prepared.shows(scene, &self.settings)) {
            return Ok(());
        }
        let gpu = self.resources.gpu.clone();
        // Errors that the host left are not ours to report.
        gpu.errors();
        gpu.reset();
        let prepared = PreparedScene::new(&mut self.resources, scene, &self.settings);
        let prepared = prepared.and_then(|prepared| gpu.check("loading the scene").map(|()| prepared));
        let outcome = prepared.map(|prepared| self.prepared = Some(prepared));
        self.resources.tidy();
        gpu.release();
        outcome
    }

    /// What had to be adjusted to draw the last scene, such as textures that were scaled down.
    pub fn notes(&self) -> &[Diagnostic] {
        self.prepared.as_ref().map_or(&[], |prepared| &prepared.notes)
    }

    /// Draws one frame. Once the same scene and size have been drawn for a while, this allocates nothing.
    pub fn draw(&mut self, scene: &Scene, frame: &Frame) -> Result<Stats, Error> {
        self.run(scene, frame, false, None)
    }

    /// Draws one frame, and calls `objects` once in each pass, after the land and before sky and
    /// water. What it draws is hidden by hills, mirrored in lakes and blurred by distance. It may
    /// change any GL state.
    pub fn draw_with(
        &mut self,
        scene: &Scene,
        frame: &Frame,
        mut objects: impl FnMut(&HostPass),
    ) -> Result<Stats, Error> {
        self.run(scene, frame, false, Some(&mut objects))
    }

    /// Draws a frame with every cache filled, and reads it back. The frame's target is ignored.
    pub fn capture(&mut self, scene: &Scene, frame: &Frame) -> Result<Picture, Error> {
        let target = Offscreen::new(self.resources.gpu.context().clone(), frame.size)?;
        self.run(scene, &frame.target(Some(target.framebuffer())), true, None)?;
        let picture = target.read();
        self.resources.gpu.check("drawing").map(|()| picture)
    }

    fn run<'a>(
        &'a mut self,
        scene: &Scene,
        frame: &'a Frame,
        complete: bool,
        objects: Option<&'a mut dyn FnMut(&HostPass)>,
    ) -> Result<Stats, Error> {
        frame.check(self.resources.gpu.limits.picture_size)?;
        self.prepare(scene)?;
        let (gpu, prepared) = (&self.resources.gpu, self.prepared.as_mut().expect("prepared above"));
        gpu.reset();
        let stats = prepared.draw(gpu, DrawRequest { frame, settings: &self.settings, complete, objects });
        gpu.release();
        stats
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").field("settings", &self.settings).finish_non_exhaustive()
    }
}
