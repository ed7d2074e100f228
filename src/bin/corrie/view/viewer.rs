//! The open window: its state, how it takes up reloaded files, and the user's actions.
//!
//! `drawing` draws its frames, `input` handles its events, and `recovery` replaces a lost context.

use std::time::{Duration, Instant};

use corrie::nalgebra::Point3;
use corrie::platform::Window;
use corrie::platform::winit::dpi::{LogicalSize, PhysicalSize, Size};
use corrie::platform::winit::event_loop::ActiveEventLoop;
use corrie::platform::winit::window::WindowAttributes;
use corrie::{Camera, Error, Renderer, Scene, Stats};

use super::display::Display;
use super::document::{Document, NotSaved};
use super::fly_camera::FlyCamera;
use super::graphics::{Graphics, Recovery};
use super::pacer::Pacer;
use super::panel::{Action, Panel, PanelState, Question};
use super::pointer::Pointer;
use super::reload::{Loaded, Reload};
use super::{Args, screenshot};
use crate::console;
use crate::failure::Outcome;
use crate::flags::Shot;

/// How often the frame time in the title is renewed.
const TITLE_INTERVAL: Duration = Duration::from_millis(500);
/// How long a frame may spend on preparing a scene. The window answers to events between frames.
pub(super) const PREPARING_TIME: Duration = Duration::from_millis(25);
/// The share of a reload's progress bar that stands for reading the files. The rest stands for preparing them.
const READING_SHARE: f32 = 0.5;
/// The refresh rate that is assumed for a monitor that does not tell its own.
const USUAL_HERTZ: f64 = 60.0;
/// A monitor that tells a lower refresh rate than this is not believed.
const LEAST_HERTZ: f64 = 30.0;

pub struct Viewer {
    pub panel: Panel,
    /// `None` from the loss of a context until there is a new context.
    pub graphics: Option<Graphics>,
    pub recovery: Recovery,
    // Declared after every field that owns GL objects, so that the context outlives the objects.
    pub window: Window,
    pub document: Document,
    pub incoming: Option<Incoming>,
    /// The camera in the last frame.
    pub last_camera: Camera,
    /// The document's revision in the last frame.
    pub last_revision: u64,
    pub display: Display,
    pub fly_camera: FlyCamera,
    pub pacer: Pacer,
    pub pointer: Pointer,
    pub occluded: bool,
    pub closed: bool,
    /// Where the camera started.
    pub home: Camera,
    /// The name of the input file, for the title and the panel.
    name: String,
    /// The scene's clock, in seconds.
    pub time: f64,
    /// The figures of the last frame, if it could be drawn.
    pub stats: Option<Stats>,
    /// What the title says of the input and the settings.
    title_state: String,
    title_set_at: Instant,
}

/// Newly loaded files that the renderer is still preparing. The old scene is drawn meanwhile.
pub struct Incoming {
    loaded: Loaded,
    /// The loaded scene with the unsaved edits on top.
    edited_scene: Scene,
}

impl Viewer {
    pub fn open(event_loop: &ActiveEventLoop, args: &Args, loaded: Loaded) -> Outcome<Self> {
        let flags = &args.drawing;
        let home = flags.shot.camera(&loaded.scene)?;
        let name = flags.input.as_deref().and_then(|input| input.file_name());
        let name = name.map_or("demo".into(), |name| name.to_string_lossy().into_owned());
        let attributes = named_window().with_inner_size(window_size(&flags.shot));
        let window = Window::new(event_loop, attributes, flags.graphics.driver.api)?;
        let hertz = monitor_hertz(&window);

        let display = Display::new(args, &window);
        let graphics = Graphics::new(&window, display.settings())?;
        let mut document = Document::new(loaded);
        if let Some(hour) = flags.shot.hour {
            document.set_hour(hour)?;
        }
        let mut panel = Panel::new(event_loop, &window, args.panel);
        panel.notices.show_findings(&document.findings, &[]);
        Ok(Self {
            panel,
            graphics: Some(graphics),
            recovery: Recovery::default(),
            window,
            fly_camera: FlyCamera::new(home, document.scene.bounds()),
            incoming: None,
            last_camera: home,
            last_revision: document.revision,
            document,
            display,
            pacer: Pacer::new(hertz),
            pointer: Pointer::default(),
            occluded: false,
            closed: false,
            home,
            name,
            time: flags.shot.time,
            stats: None,
            title_state: String::new(),
            title_set_at: Instant::now(),
        })
    }

    /// Lays the panel out, and does what the user has asked for in it.
    pub fn run_panel(&mut self) {
        let cursor = self.ground_under_cursor();
        let mut state = PanelState {
            name: &self.name,
            document: &mut self.document,
            choices: &mut self.display.choices,
            pacer: &self.pacer,
            stats: self.stats.as_ref(),
            cursor,
        };
        if let Some(action) = self.panel.run(&self.window, &mut state) {
            self.act(action);
        }
    }

    /// The point on the ground for the panel's readout, if the readout is showing.
    fn ground_under_cursor(&self) -> Option<Point3<f64>> {
        if !self.panel.wants_readout() {
            return None;
        }
        let pixel = self.pointer.position?;
        let (origin, direction) = self.fly_camera.camera.ray(pixel, self.window.size()).ok()?;
        self.document.scene.cast_ray(origin, direction)
    }

    pub fn update_title(&mut self) {
        let unsaved = if self.document.edits.is_empty() { "" } else { "*" };
        let state = format!("{unsaved}{} - {}", self.name, self.display.summary());
        if state != self.title_state || self.title_set_at.elapsed() > TITLE_INTERVAL {
            self.window.window().set_title(&format!("{state} - {:.1} ms - corrie", self.pacer.recent_ms()));
            self.title_state = state;
            self.title_set_at = Instant::now();
        }
    }

    /// Takes news from the thread that reloads the files.
    pub fn reload(&mut self, news: Reload) {
        match news {
            Reload::Progress(share) => {
                self.panel.notices.loading_bar.advance_reload(share * READING_SHARE, Instant::now());
            }
            Reload::Finished(Ok(loaded)) => {
                let (edited, _) = self.document.reloaded(Loaded::clone(&loaded));
                self.incoming = Some(Incoming { loaded: *loaded, edited_scene: edited.scene });
            }
            Reload::Finished(Err(error)) => {
                self.incoming = None;
                self.panel.notices.finish_load(Some(error));
            }
        }
        self.pacer.want_frame();
    }

    /// Takes one short step in preparing newly loaded files, and switches to them once they are ready.
    ///
    /// Fails only where the context has to be replaced. The files then wait for the new context.
    pub fn prepare_incoming(&mut self, renderer: &mut Renderer) -> Result<(), Error> {
        let Some(incoming) = self.incoming.take() else { return Ok(()) };
        let old_notes = renderer.notes().to_vec();
        match renderer.prepare_for(&incoming.edited_scene, PREPARING_TIME) {
            Ok(prepared) if prepared < 1.0 => {
                let share = READING_SHARE + prepared * (1.0 - READING_SHARE);
                self.panel.notices.loading_bar.advance_reload(share, Instant::now());
                self.incoming = Some(incoming);
            }
            Ok(_) => {
                console::remarks(renderer.notes().iter().filter(|note| !old_notes.contains(note)));
                self.adopt(incoming.loaded);
                self.panel.notices.finish_load(None);
            }
            Err(error) if self.can_recover_from(&error) => {
                self.incoming = Some(incoming);
                return Err(error);
            }
            Err(error) => self.panel.notices.finish_load(Some(error)),
        }
        Ok(())
    }

    /// Switches to newly loaded files, which the renderer has prepared.
    fn adopt(&mut self, loaded: Loaded) {
        log::debug!("showing the new files");
        // The edits are applied afresh, since the user may have made more while the files were being prepared.
        let (next, remarks) = self.document.reloaded(loaded);
        console::remarks(next.findings.iter().filter(|finding| !self.document.findings.contains(finding)));
        self.panel.notices.show_findings(&next.findings, &self.document.findings);
        for remark in remarks {
            self.panel.notices.warn(remark);
        }
        if next.scene.camera() != self.document.scene.camera() {
            self.home = next.scene.camera();
            if !self.fly_camera.has_moved {
                self.fly_camera.place(self.home);
            }
        }
        self.fly_camera.fit(next.scene.bounds());
        self.document = next;
    }

    pub fn act(&mut self, action: Action) {
        match action {
            Action::Save { overwrite, then_close } => self.save(overwrite, then_close),
            Action::Revert => self.document.revert(),
            Action::PrintEdits => self.print_edits(),
            // While there is no context, the user could not see a question, so none is asked.
            Action::Close if !self.document.edits.is_empty() && !self.recovery.is_waiting => {
                self.panel.question = Some(Question::Close)
            }
            Action::Close | Action::Discard => self.closed = true,
        }
        self.pacer.want_frame();
    }

    fn save(&mut self, overwrite: bool, then_close: bool) {
        let count = self.document.edits.len();
        match self.document.save(overwrite) {
            Ok(_) if count == 0 => self.panel.notices.tell("Nothing to save"),
            Ok(created) => {
                let created: String =
                    created.iter().map(|file| format!("; created {}", file.display())).collect();
                self.panel.notices.tell(format!("Saved {}{created}", console::count(count, "value")));
            }
            Err(NotSaved::Conflict(file)) => {
                self.panel.question = Some(Question::Overwrite { file, then_close })
            }
            Err(NotSaved::NoFile) => self.panel.question = Some(Question::NoFile),
            Err(NotSaved::Failed(error)) => self.panel.notices.warn(format!("Not saved. {error}")),
        }
        self.closed = then_close && self.document.edits.is_empty();
    }

    fn print_edits(&self) {
        for edit in &self.document.edits {
            let file =
                edit.file.as_ref().map_or("built-in material".into(), |file| file.display().to_string());
            console::remark(format_args!("not saved: {file}: {}", edit.xml()));
        }
    }

    pub fn screenshot(&mut self) {
        let frame = self.frame();
        let Some(Graphics { renderer, .. }) = &mut self.graphics else { return };
        renderer.set_settings(self.display.screenshot_settings());
        let picture = renderer.capture(&self.document.scene, &frame);
        match picture.map_err(Into::into).and_then(|picture| screenshot::write(&picture)) {
            Ok(path) => {
                let _ = console::result(path.display());
                self.panel.notices.tell(format!("Wrote {}", path.display()));
            }
            Err(failure) => self.panel.notices.warn(failure.to_string()),
        }
    }
}

/// A size that is asked for is in pixels, as for `render`. The default size follows the desktop's scale.
fn window_size(shot: &Shot) -> Size {
    match shot.size {
        Some(size) => PhysicalSize::<u32>::from(size).into(),
        None => LogicalSize::<u32>::from(shot.size()).into(),
    }
}

/// The refresh rate of the monitor that `window` is on.
fn monitor_hertz(window: &Window) -> f64 {
    let millihertz = window.window().current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
    millihertz.map_or(USUAL_HERTZ, |millihertz| f64::from(millihertz) / 1000.0).max(LEAST_HERTZ)
}

/// A window with the name by which a desktop knows the program: Wayland's `app_id` and X11's `WM_CLASS`.
fn named_window() -> WindowAttributes {
    const NAME: &str = "corrie";
    let attributes = WindowAttributes::default().with_title(NAME);
    // Wayland's `with_name` sets X11's class too.
    #[cfg(all(unix, not(target_vendor = "apple")))]
    let attributes = corrie::platform::winit::platform::wayland::WindowAttributesExtWayland::with_name(
        attributes, NAME, NAME,
    );
    attributes
}

impl Drop for Viewer {
    /// However the window ends, what was not saved can still be copied from the terminal.
    fn drop(&mut self) {
        self.print_edits();
    }
}
