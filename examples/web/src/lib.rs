//! corrie in a web page. The scripts in `js/` own the canvas, the input and the messages; this owns the scene and the renderer.

#![cfg(target_family = "wasm")]

mod demo;
mod files;
mod finding;
mod flight;

use std::sync::Arc;
use std::time::Duration;

use corrie::{Frame, Loader, Quality, Renderer, Scene, Settings, Severity, glow};
use demo::{Dressed, Valley};
use files::Files;
use finding::Finding;
use flight::Flight;
use wasm_bindgen::prelude::*;
use web_sys::WebGl2RenderingContext;

/// How long one call may prepare a scene, before the page gets to answer.
const PREPARING: Duration = Duration::from_millis(50);

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn log_error(message: &str);
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Viewer {
    /// It remembers what it decoded, so an edit reads only the material again.
    loader: Loader,
    shown: Option<(Scene, Flight)>,
    /// The scene around the last material that opened, if that was a ground's.
    valley: Option<Valley>,
    /// Absent while the context is lost. The scene and the camera outlive it.
    renderer: Option<Renderer>,
    settings: Settings,
    /// The size and time of the last frame, if drawing it again would give the same.
    settled_at: Option<([u32; 2], f64)>,
}

#[wasm_bindgen]
impl Viewer {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        std::panic::set_hook(Box::new(|panic| log_error(&panic.to_string())));
        Self::default()
    }

    /// Draws into a new or a restored context from now on.
    pub fn attach(&mut self, context: WebGl2RenderingContext) -> Result<(), JsError> {
        #[expect(clippy::arc_with_non_send_sync, reason = "the renderer takes an `Arc` on every platform")]
        let gl = Arc::new(glow::Context::from_webgl2_context(context));
        self.renderer = Some(Renderer::new(gl, self.settings.clone())?);
        Ok(())
    }

    /// Lets go of a lost context.
    pub fn detach(&mut self) {
        (self.renderer, self.settled_at) = (None, None);
    }

    /// Shows the demo with a material in it, which may name any of the `files`. After an error the last scene stays.
    #[wasm_bindgen(js_name = openMaterial)]
    pub fn open_material(
        &mut self,
        name: &str,
        text: &str,
        files: &Files,
        keeps_camera: bool,
    ) -> Vec<Finding> {
        match demo::open(&mut self.loader, &files.with(name, text), name) {
            Ok(Dressed { scene, valley }) => {
                let mut findings = self.show(scene, keeps_camera);
                let notes = valley.iter().flat_map(|valley| &valley.notes);
                findings.extend(notes.map(|note| Finding::new(Severity::Note, note.clone())));
                self.valley = valley;
                findings
            }
            Err(error) => Finding::all_of(&error),
        }
    }

    /// Shows one of the `files`: a heightmap or a scene. Each of the `settings` is the name of one of the command's flags
    /// for heightmaps, `=` and a value. After an error the last scene stays.
    #[wasm_bindgen(js_name = openFile)]
    pub fn open_file(&mut self, name: &str, files: &Files, settings: Vec<String>) -> Vec<Finding> {
        // A loader never forgets an option, so each opening has its own.
        let mut loader = Loader::new();
        for (flag, value) in settings.iter().filter_map(|setting| setting.split_once('=')) {
            if let Err(error) = loader.heightmap_option(flag, value) {
                let text = error.to_string().replacen("error: ", &format!("error: --{flag}: "), 1);
                return vec![Finding::new(Severity::Error, text)];
            }
        }
        match loader.source(files.clone()).open(name) {
            Ok(scene) => self.show(scene, false),
            Err(error) => Finding::all_of(&error),
        }
    }

    /// A scene file that shows the demo as it is seen now, with its ground in the file `material`. There is none for
    /// a material that is no ground's, which needs no scene.
    #[wasm_bindgen(js_name = sceneFor)]
    pub fn scene_for(&self, material: &str) -> Option<String> {
        let (_, flight) = self.shown.as_ref()?;
        Some(self.valley.as_ref()?.text(material, Some(&flight.node())))
    }

    fn show(&mut self, scene: Scene, keeps_camera: bool) -> Vec<Finding> {
        let findings = scene.diagnostics().iter().map(Finding::of).collect();
        let flight = self
            .shown
            .take()
            .filter(|_| keeps_camera)
            .map_or_else(|| Flight::new(scene.camera()), |(_, flight)| flight);
        (self.shown, self.settled_at) = (Some((scene, flight)), None);
        findings
    }

    #[wasm_bindgen(js_name = setQuality)]
    pub fn set_quality(&mut self, name: &str) {
        let quality = match name {
            "low" => Quality::Low,
            "high" => Quality::High,
            _ => Quality::Medium,
        };
        (self.settings, self.settled_at) = (Settings::default().quality(quality), None);
        if let Some(renderer) = &mut self.renderer {
            renderer.set_settings(self.settings.clone());
        }
    }

    /// In radians.
    pub fn turn(&mut self, right: f64, up: f64) {
        self.settled_at = None;
        self.shown.iter_mut().for_each(|(_, flight)| flight.turn(right, up));
    }

    /// Each direction is a factor on the speed.
    pub fn fly(&mut self, forward: f64, right: f64, up: f64, seconds: f64) {
        self.settled_at = None;
        self.shown.iter_mut().for_each(|(scene, flight)| flight.fly(scene, [forward, right, up], seconds));
    }

    /// Draws a frame and returns 1; or works on a new scene for a moment, and returns the share that is done.
    pub fn draw(&mut self, width: u32, height: u32, seconds: f64) -> Result<f32, JsError> {
        let wanted = ([width, height], seconds);
        if self.settled_at == Some(wanted) {
            return Ok(1.0);
        }
        self.settled_at = None;
        let (Some(renderer), Some((scene, flight))) = (&mut self.renderer, &self.shown) else {
            return Ok(0.0);
        };
        let done = renderer.prepare_for(scene, PREPARING)?;
        if done == 1.0 {
            let frame = Frame::new(flight.camera(), [width, height]).time(seconds);
            self.settled_at = renderer.draw(scene, &frame)?.settled().then_some(wanted);
        }
        Ok(done)
    }

    /// Whether the last frame was as sharp as it will get.
    #[wasm_bindgen(getter, js_name = isSettled)]
    pub fn is_settled(&self) -> bool {
        self.settled_at.is_some()
    }
}
