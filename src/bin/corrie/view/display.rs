//! How the picture is drawn at the moment: what the flags, keys, panel and governor have chosen.

use std::time::{Duration, Instant};

use corrie::platform::Window;
use corrie::{Antialias, DebugView, Quality, Settings};

use super::args::{Args, USUAL_TARGET_FPS};
use super::governor::Governor;
use super::levels::Capacity;
use crate::flags::{ANTIALIASING, DEBUG_VIEWS, QUALITIES, parse};
use crate::frame_cost::FrameCost;

/// A view that has not changed for this long is at rest, and is drawn at full scale.
const TIME_TO_REST: Duration = Duration::from_millis(400);
/// The renderer may fill this share of a frame at the target rate. The remainder allows for frames that vary.
const SHARE_TO_FILL: f64 = 0.85;

/// The settings that the user can change while the viewer runs.
#[derive(Clone, Copy, PartialEq)]
pub struct Choices {
    pub quality: Quality,
    pub scale: f32,
    /// With `Auto`, the governor turns FXAA on where there is time.
    pub antialias: Antialias,
    pub debug: DebugView,
    /// Whether the governor sets quality and scale.
    pub automatic: bool,
    pub target_fps: f64,
    /// Whether each pass is timed.
    pub profile: bool,
    /// Whether the scene's clock stands still.
    pub paused: bool,
}

pub struct Display {
    pub choices: Choices,
    /// The settings that come from the driver's flags, and never change.
    driver: Settings,
    capacity: Capacity,
    /// `None` until a frame has been measured while a frame rate is being held.
    governor: Option<Governor>,
    /// When the camera or a value last changed.
    last_change: Instant,
}

impl Display {
    pub fn new(args: &Args, window: &Window) -> Self {
        let graphics = &args.drawing.graphics;
        let choices = Choices {
            quality: graphics.quality(),
            scale: graphics.render_scale(),
            antialias: graphics.antialias,
            debug: graphics.debug,
            automatic: args.target_fps > 0.0 && graphics.quality.is_none() && graphics.render_scale.is_none(),
            target_fps: if args.target_fps > 0.0 { args.target_fps } else { USUAL_TARGET_FPS },
            profile: false,
            paused: false,
        };
        let capacity = Capacity {
            window: window.size(),
            video_memory: window.video_memory(),
            best_quality: Quality::High,
        };
        if let Some(bytes) = capacity.video_memory {
            log::info!("the GPU has {} MiB of memory", bytes >> 20);
        }
        Self {
            choices,
            driver: graphics.driver.settings(),
            capacity,
            governor: None,
            last_change: Instant::now(),
        }
    }

    pub fn settings(&self) -> Settings {
        let Choices { quality, scale, debug, profile, .. } = self.choices;
        self.driver
            .clone()
            .quality(quality)
            .render_scale(scale)
            .antialias(self.antialias())
            .debug_view(debug)
            .profile(profile)
    }

    /// The user's choice of antialiasing, or else the governor's.
    fn antialias(&self) -> Antialias {
        let has_fxaa = self.choices.automatic && self.governor.as_ref().is_some_and(Governor::has_fxaa);
        if has_fxaa && self.choices.antialias == Antialias::Auto {
            Antialias::Fxaa
        } else {
            self.choices.antialias
        }
    }

    /// The settings for a screenshot. A still picture need not be fast, so the governor's savings are undone: it is
    /// drawn at full scale, antialiased, and at `medium` or better where the GPU's memory allows.
    pub fn screenshot_settings(&self) -> Settings {
        if !self.choices.automatic {
            return self.settings();
        }
        let mut settings = self.settings().render_scale(1.0);
        if self.choices.antialias == Antialias::Auto && self.choices.quality != Quality::High {
            settings = settings.antialias(Antialias::Fxaa);
        }
        if self.choices.quality == Quality::Low && self.capacity.best_quality != Quality::Low {
            settings.quality(Quality::Medium)
        } else {
            settings
        }
    }

    /// Takes this frame's quality and scale from the governor. A view at rest gets the full scale.
    ///
    /// `has_changed` tells whether the camera or a value has changed since the last frame.
    pub fn begin_frame(&mut self, window: [u32; 2], has_changed: bool, now: Instant) {
        self.capacity.window = window;
        if has_changed {
            self.last_change = now;
        }
        if self.choices.automatic
            && let Some(governor) = &mut self.governor
        {
            governor.fit(self.capacity);
            let level = governor.level();
            let is_at_rest = now - self.last_change >= TIME_TO_REST;
            self.choices.quality = level.quality;
            self.choices.scale = if is_at_rest { 1.0 } else { level.scale };
        }
    }

    /// How long a frame should take, if the viewer is holding a frame rate.
    pub fn time_to_aim_for(&self) -> Option<Duration> {
        if !self.choices.automatic {
            return None;
        }
        Duration::try_from_secs_f64(SHARE_TO_FILL / self.choices.target_fps).ok()
    }

    /// The time until an unchanged view is at rest and gets the full scale. `Duration::MAX` if the governor has not
    /// reduced the scale.
    pub fn time_to_sharpen(&self, now: Instant) -> Duration {
        let is_reduced = self.choices.automatic && self.governor.is_some() && self.choices.scale < 1.0;
        if is_reduced { TIME_TO_REST.saturating_sub(now - self.last_change) } else { Duration::MAX }
    }

    /// Passes a frame's cost to [`Governor::record`]. Returns whether the governor has chosen other settings.
    pub fn govern(&mut self, cost: FrameCost, interval: f64) -> bool {
        let choices = self.choices;
        // A governor holds one frame rate, so another rate needs a new governor.
        self.governor.take_if(|governor| !choices.automatic || governor.target_fps() != choices.target_fps);
        // Debug views and profiling say nothing about the cost of the real picture.
        if !choices.automatic || choices.debug != DebugView::Off || choices.profile {
            return false;
        }
        let governor = self.governor.get_or_insert_with(|| Governor::new(choices.target_fps, self.capacity));
        governor.allow_fxaa(choices.antialias == Antialias::Auto);
        let level = governor.level();
        let had_fxaa = governor.has_fxaa();
        // A frame that was sharpened at rest says nothing about the cost of the governor's level.
        if choices.quality != level.quality || choices.scale != level.scale {
            return false;
        }
        governor.record(cost, interval);
        governor.level() != level || governor.has_fxaa() != had_fxaa
    }

    /// Whether the governor chooses the quality, and a lower quality exists.
    pub fn can_lower_quality(&self) -> bool {
        self.choices.automatic && self.choices.quality != Quality::Low
    }

    /// Keeps the governor below the present quality from now on. The quality is what is lowered, because memory
    /// depends on it far more than on the render scale.
    pub fn lower_quality(&mut self) {
        if self.can_lower_quality() {
            let lower = if self.choices.quality == Quality::Medium { Quality::Low } else { Quality::Medium };
            self.choices.quality = lower;
            self.capacity.best_quality = lower;
        }
    }

    /// Leaves `high` if the renderer's `gpu_bytes` do not fit the GPU, and returns whether it did so. A scene with
    /// large textures can take more memory at `high` than the governor expected.
    pub fn check_memory(&mut self, gpu_bytes: usize) -> bool {
        let is_high = self.choices.automatic && self.choices.quality == Quality::High;
        let is_too_large = is_high && !self.capacity.holds(gpu_bytes as f64);
        if is_too_large {
            self.lower_quality();
        }
        is_too_large
    }

    pub fn toggle_wireframe(&mut self) {
        let debug = &mut self.choices.debug;
        *debug = if *debug == DebugView::Wireframe { DebugView::Off } else { DebugView::Wireframe };
    }

    pub fn next_debug_view(&mut self) {
        let index = DEBUG_VIEWS.iter().position(|(_, view)| *view == self.choices.debug).unwrap_or(0);
        let (_, next) = DEBUG_VIEWS[(index + 1) % DEBUG_VIEWS.len()];
        self.choices.debug = next;
    }

    /// The settings in a few words, as in "medium at 85%, fxaa, wireframe".
    pub fn summary(&self) -> String {
        let Choices { quality, scale, debug, paused, .. } = self.choices;
        let mut text = parse::word(QUALITIES, quality).to_owned();
        if scale != 1.0 {
            text += &format!(" at {:.0}%", scale * 100.0);
        }
        let antialias = self.antialias().at(quality);
        if antialias != Antialias::Auto.at(quality) {
            let word = if antialias == Antialias::Off {
                "no antialiasing"
            } else {
                parse::word(ANTIALIASING, antialias)
            };
            text += &format!(", {word}");
        }
        if debug != DebugView::Off {
            text += &format!(", {}", parse::word(DEBUG_VIEWS, debug));
        }
        if paused {
            text += ", paused";
        }
        text
    }
}
