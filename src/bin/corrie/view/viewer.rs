//! The open window: one frame, one reload, one action.

use std::time::{Duration, Instant};

use corrie::nalgebra::Point3;
use corrie::platform::Window;
use corrie::platform::winit::dpi::{LogicalSize, PhysicalSize, Size};
use corrie::platform::winit::event_loop::{ActiveEventLoop, ControlFlow};
use corrie::platform::winit::window::WindowAttributes;
use corrie::{Camera, Error, Frame, Renderer, Scene, Stats};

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
use crate::frame_cost::{FrameCost, Limit, WorkClock};

/// How often the title is renewed, and a minimised window asks whether it still is.
const NOW_AND_THEN: Duration = Duration::from_millis(500);
/// What a frame may spend on preparing newly loaded files.
const PREPARING_TIME: Duration = Duration::from_millis(25);
/// Of a reload's progress bar, the part that stands for reading the files.
const READING_SHARE: f32 = 0.5;
/// For a monitor that does not tell its rate, and for one that tells nonsense.
const USUAL_HERTZ: f64 = 60.0;
const LEAST_HERTZ: f64 = 30.0;

pub struct Viewer {
    pub panel: Panel,
    /// `None` from the loss of a context until there is a new one.
    graphics: Option<Graphics>,
    pub recovery: Recovery,
    // Declared after whatever owns GL objects, so that the context outlives them.
    pub window: Window,
    pub document: Document,
    /// Until the renderer has prepared the first scene.
    is_opening: bool,
    /// Newly loaded files, and their scene with the edits, while the renderer prepares that.
    incoming: Option<(Loaded, Scene)>,
    /// The camera and the document's revision in the last frame.
    last_shown: (Camera, u64),
    pub display: Display,
    pub fly_camera: FlyCamera,
    pub pacer: Pacer,
    pub pointer: Pointer,
    pub occluded: bool,
    pub closed: bool,
    /// Where the camera started.
    pub home: Camera,
    name: String,
    /// The scene's clock, in seconds.
    time: f64,
    stats: Option<Stats>,
    /// What the title last said of the settings, and when.
    titled: (String, Instant),
}

impl Viewer {
    pub fn open(event_loop: &ActiveEventLoop, args: &Args, loaded: Loaded) -> Outcome<Self> {
        let flags = &args.drawing;
        let home = flags.shot.camera(&loaded.scene)?;
        let name = flags.input.as_deref().and_then(|input| input.file_name());
        let name = name.map_or("demo".into(), |name| name.to_string_lossy().into_owned());
        // A size that is asked for is in pixels, as for `render`; the default one follows the desktop's scale.
        let size: Size = match flags.shot.size {
            Some(size) => PhysicalSize::<u32>::from(size).into(),
            None => LogicalSize::<u32>::from(flags.shot.size()).into(),
        };
        let window =
            Window::new(event_loop, named_window().with_inner_size(size), flags.graphics.driver.api)?;
        let monitor = window.window().current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        let hertz = monitor.map_or(USUAL_HERTZ, |millihertz| f64::from(millihertz) / 1000.0).max(LEAST_HERTZ);

        let display = Display::new(args, &window);
        let graphics = Graphics::new(&window, display.settings())?;
        let mut document = Document::new(loaded);
        flags.shot.hour.map(|hour| document.set_hour(hour)).transpose()?;
        let mut panel = Panel::new(event_loop, &window, args.panel);
        panel.notices.show_findings(&document.findings, &[]);
        Ok(Self {
            panel,
            graphics: Some(graphics),
            recovery: Recovery::default(),
            window,
            fly_camera: FlyCamera::new(home, document.scene.bounds()),
            is_opening: true,
            incoming: None,
            last_shown: (home, document.revision),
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
            titled: (String::new(), Instant::now()),
        })
    }

    /// Asks for a frame if one is due, and says how long the event loop may sleep.
    pub fn schedule(&mut self) -> ControlFlow {
        let now = Instant::now();
        match self.pacer.due() {
            None => ControlFlow::Wait,
            Some(due) if due > now => ControlFlow::WaitUntil(due),
            Some(_) if self.is_hidden() => ControlFlow::WaitUntil(now + NOW_AND_THEN),
            Some(_) => {
                self.window.window().request_redraw();
                ControlFlow::Wait
            }
        }
    }

    fn is_hidden(&self) -> bool {
        self.occluded || self.window.size().contains(&0) || self.window.window().is_minimized() == Some(true)
    }

    pub fn draw(&mut self) -> Outcome {
        if self.window.size().contains(&0) {
            return Ok(());
        }
        let interval = self.pacer.begin_frame();
        let Some(mut graphics) = self.graphics.take().or_else(|| self.recover()) else { return Ok(()) };
        match self.draw_with(&mut graphics, interval) {
            Ok(()) => self.graphics = Some(graphics),
            Err(error) if self.can_recover_from(&error) => self.give_up(graphics, &error),
            Err(error) => return Err(error.into()),
        }
        self.update_title();
        Ok(())
    }

    fn draw_with(&mut self, Graphics { renderer, timer }: &mut Graphics, interval: f64) -> Result<(), Error> {
        // Some drivers wait for a free buffer at a frame's first call. That is no work of the processor's.
        self.window.clear([0.0; 3]);
        if self.is_opening && !self.prepare_first(renderer)? {
            self.run_panel();
            self.panel.paint(&self.window);
            self.pacer.want_frame();
            return self.window.swap();
        }
        timer.begin();
        let clock = WorkClock::start();
        self.fly_camera.advance(interval, |x, z| self.document.scene.height_at(x, z));
        if !self.display.choices.paused {
            self.time += interval;
        }
        // The panel goes first, so that this very frame shows what a slider has done.
        self.run_panel();
        let shown = (self.fly_camera.camera, self.document.revision);
        let has_changed = std::mem::replace(&mut self.last_shown, shown) != shown;
        self.display.begin_frame(self.window.size(), has_changed, Instant::now());
        renderer.set_settings(self.display.settings());
        let was_loading = self.incoming.is_some();
        self.prepare_incoming(renderer)?;
        let drawn = renderer.draw(&self.document.scene, &self.frame());
        let drawn = match self.window.check().and(drawn) {
            Err(error) if self.can_recover_from(&error) => return Err(error),
            drawn => drawn,
        };
        if self.panel.notices.set_draw_error(drawn.as_ref().err()) {
            self.pacer.want_frame();
        }
        self.stats = drawn.inspect_err(|_| self.window.clear([0.0; 3])).ok();
        self.panel.paint(&self.window);
        let [cpu, waited] = [clock.worked(), clock.elapsed()].map(|time| time.as_secs_f64());
        let timed = timer.end().unwrap_or_default().as_secs_f64();
        // Where the driver held the frame up, the GPU took at least that long.
        let held_up = FrameCost { cpu, gpu: waited }.limit() == Limit::Gpu;
        let cost = FrameCost { cpu, gpu: if held_up { timed.max(waited) } else { timed } };
        self.pacer.end_frame(cost);

        let gpu_bytes = self.stats.as_ref().map_or(0, Stats::gpu_bytes);
        let regraded =
            !was_loading && (self.display.check_memory(gpu_bytes) || self.display.govern(cost, interval));
        let paused = self.display.choices.paused;
        let changing =
            self.stats.as_ref().is_some_and(|stats| !stats.settled() || stats.animated() && !paused);
        if regraded || changing || was_loading || self.fly_camera.is_flying() {
            self.pacer.want_frame();
        }
        self.pacer.want_frame_in(self.panel.repaint_delay());
        self.pacer.want_frame_in(self.display.time_to_sharpen(Instant::now()));
        self.window.swap()
    }

    fn frame(&self) -> Frame {
        let frame = Frame::new(self.fly_camera.camera, self.window.size()).time(self.time).keep_depth(false);
        match self.display.time_to_aim_for().zip(self.pacer.history.back()) {
            Some((aim, last)) => frame.frame_times(aim, Duration::from_secs_f64(last.seconds())),
            None => frame,
        }
    }

    /// Takes a step towards the first picture, and returns whether that can be drawn now.
    fn prepare_first(&mut self, renderer: &mut Renderer) -> Result<bool, Error> {
        renderer.set_settings(self.display.settings());
        let share = renderer.prepare_for(&self.document.scene, PREPARING_TIME)?;
        self.is_opening = share < 1.0;
        if self.is_opening {
            self.panel.notices.show_progress_at_once(share);
        } else {
            console::remarks(renderer.notes());
            self.panel.notices.clear_progress();
        }
        Ok(!self.is_opening)
    }

    fn run_panel(&mut self) {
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

    fn ground_under_cursor(&self) -> Option<Point3<f64>> {
        let pixel = self.pointer.position.filter(|_| self.panel.wants_readout())?;
        let (origin, direction) = self.fly_camera.camera.ray(pixel, self.window.size()).ok()?;
        self.document.scene.cast_ray(origin, direction)
    }

    fn update_title(&mut self) {
        let unsaved = if self.document.edits.is_empty() { "" } else { "*" };
        let state = format!("{unsaved}{} - {}", self.name, self.display.summary());
        if state != self.titled.0 || self.titled.1.elapsed() > NOW_AND_THEN {
            self.window.window().set_title(&format!("{state} - {:.1} ms - corrie", self.pacer.recent_ms()));
            self.titled = (state, Instant::now());
        }
    }

    pub fn reload(&mut self, news: Reload) {
        match news {
            Reload::Progress(share) => self.panel.notices.set_progress(share * READING_SHARE),
            Reload::Finished(Ok(loaded)) => {
                let scene = self.document.reloaded(Loaded::clone(&loaded)).0.scene;
                self.incoming = Some((*loaded, scene));
            }
            Reload::Finished(Err(error)) => {
                self.incoming = None;
                self.panel.notices.finish_load(Some(error));
            }
        }
        self.pacer.want_frame();
    }

    /// Takes a step towards newly loaded files, and switches to them once the renderer has accepted all.
    /// Fails only where the context has to be replaced; the files then wait for the next.
    fn prepare_incoming(&mut self, renderer: &mut Renderer) -> Result<(), Error> {
        let Some((loaded, scene)) = self.incoming.take() else { return Ok(()) };
        let old_notes = renderer.notes().to_vec();
        match renderer.prepare_for(&scene, PREPARING_TIME) {
            Ok(share) if share < 1.0 => {
                self.panel.notices.set_progress(READING_SHARE + share * (1.0 - READING_SHARE));
                self.incoming = Some((loaded, scene));
            }
            Ok(_) => {
                console::remarks(renderer.notes().iter().filter(|note| !old_notes.contains(note)));
                self.adopt(loaded);
                self.panel.notices.finish_load(None);
            }
            Err(error) if self.can_recover_from(&error) => {
                self.incoming = Some((loaded, scene));
                return Err(error);
            }
            Err(error) => self.panel.notices.finish_load(Some(error)),
        }
        Ok(())
    }

    fn adopt(&mut self, loaded: Loaded) {
        log::debug!("showing the new files");
        // The panel may have been used meanwhile.
        let (next, remarks) = self.document.reloaded(loaded);
        console::remarks(next.findings.iter().filter(|finding| !self.document.findings.contains(finding)));
        self.panel.notices.show_findings(&next.findings, &self.document.findings);
        remarks.into_iter().for_each(|remark| self.panel.notices.warn(remark));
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
            // With no context, the question could not be seen.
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
        match screenshot::write(|path| Ok(renderer.capture(&self.document.scene, &frame)?.save(path)?)) {
            Ok(path) => {
                let _ = console::result(path.display());
                self.panel.notices.tell(format!("Wrote {}", path.display()));
            }
            Err(failure) => self.panel.notices.warn(failure.to_string()),
        }
    }
}

/// Wayland's `app_id` and X11's `WM_CLASS` are what a desktop knows a program's windows by.
fn named_window() -> WindowAttributes {
    const NAME: &str = "corrie";
    let attributes = WindowAttributes::default().with_title(NAME);
    // It sets both.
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
