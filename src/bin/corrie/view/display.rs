//! How the picture is drawn at the moment: what the flags, keys, panel and governor have chosen.

use std::time::{Duration, Instant};

use corrie::platform::Window;
use corrie::{DebugView, Quality, Settings};

use super::args::{Args, USUAL_TARGET_FPS};
use super::governor::Governor;
use super::levels::Capacity;
use crate::flags::{DEBUG_VIEWS, QUALITIES, parse};
use crate::frame_cost::FrameCost;

/// A view that has not changed for this long is drawn at full scale.
const REST: Duration = Duration::from_millis(400);
/// The renderer may fill this share of a frame at the target rate. The rest allows for frames that vary.
const SHARE_TO_FILL: f64 = 0.85;

#[derive(Clone, Copy, PartialEq)]
pub struct Choices {
    pub quality: Quality,
    pub scale: f32,
    pub debug: DebugView,
    /// Whether the governor sets quality and scale.
    pub automatic: bool,
    pub target_fps: f64,
    pub profile: bool,
    pub paused: bool,
}

pub struct Display {
    pub choices: Choices,
    driver: Settings,
    capacity: Capacity,
    /// With the frame rate that it holds.
    governor: Option<(Governor, f64)>,
    /// When the camera or a value last changed.
    last_change: Instant,
}

impl Display {
    pub fn new(args: &Args, window: &Window) -> Self {
        let graphics = &args.drawing.graphics;
        let choices = Choices {
            quality: graphics.quality(),
            scale: graphics.render_scale(),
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
        capacity.video_memory.inspect(|bytes| log::info!("the GPU has {} MiB of memory", bytes >> 20));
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
        self.driver.clone().quality(quality).render_scale(scale).debug_view(debug).profile(profile)
    }

    /// A still picture need not be fast, so it gets back what the governor took.
    pub fn screenshot_settings(&self) -> Settings {
        match self.choices {
            Choices { automatic: false, .. } => self.settings(),
            Choices { quality: Quality::Low, .. } if self.capacity.best_quality != Quality::Low => {
                self.settings().quality(Quality::Medium).render_scale(1.0)
            }
            _ => self.settings().render_scale(1.0),
        }
    }

    /// Gives a view at rest the full scale, and one that `has_changed` the governor's.
    pub fn begin_frame(&mut self, window: [u32; 2], has_changed: bool, now: Instant) {
        self.capacity.window = window;
        if has_changed {
            self.last_change = now;
        }
        if let Some((governor, _)) = self.governor.as_mut().filter(|_| self.choices.automatic) {
            governor.fit(self.capacity);
            let level = governor.level();
            let is_at_rest = now - self.last_change >= REST;
            (self.choices.quality, self.choices.scale) =
                (level.quality, if is_at_rest { 1.0 } else { level.scale });
        }
    }

    /// What a frame should take, if the viewer is holding a frame rate.
    pub fn time_to_aim_for(&self) -> Option<Duration> {
        let aim = Duration::try_from_secs_f64(SHARE_TO_FILL / self.choices.target_fps).ok();
        aim.filter(|_| self.choices.automatic)
    }

    /// How long it takes until a view that stays as it is gets sharper.
    pub fn time_to_sharpen(&self, now: Instant) -> Duration {
        let is_reduced = self.choices.automatic && self.governor.is_some() && self.choices.scale < 1.0;
        if is_reduced { REST.saturating_sub(now - self.last_change) } else { Duration::MAX }
    }

    /// Takes what [`Governor::record`] does, and returns whether the settings have changed.
    pub fn govern(&mut self, cost: FrameCost, interval: f64) -> bool {
        let before = self.choices;
        self.governor.take_if(|(_, fps)| !before.automatic || *fps != before.target_fps);
        // Debug views and profiling say nothing about the cost of the real picture.
        if before.automatic && before.debug == DebugView::Off && !before.profile {
            let fps = before.target_fps;
            let (governor, _) = self.governor.get_or_insert_with(|| (Governor::new(fps, self.capacity), fps));
            let level = governor.level();
            // Nor does a frame that was sharpened at rest.
            if (before.quality, before.scale) == (level.quality, level.scale) {
                governor.record(cost, interval);
                return governor.level() != level;
            }
        }
        false
    }

    /// Whether the quality is the governor's to choose, and there is a lower one.
    pub fn can_step_back(&self) -> bool {
        self.choices.automatic && self.choices.quality != Quality::Low
    }

    /// Keeps the governor below the present quality from now on. Memory goes by quality far more than by scale.
    pub fn step_back(&mut self) {
        if self.can_step_back() {
            let lower = if self.choices.quality == Quality::Medium { Quality::Low } else { Quality::Medium };
            (self.choices.quality, self.capacity.best_quality) = (lower, lower);
        }
    }

    /// A scene with large textures can take more at `high` than was expected. Returns whether it has.
    pub fn check_memory(&mut self, gpu_bytes: usize) -> bool {
        let is_high = self.choices.automatic && self.choices.quality == Quality::High;
        let is_too_large = is_high && !self.capacity.holds(gpu_bytes as f64);
        if is_too_large {
            self.step_back();
        }
        is_too_large
    }

    pub fn toggle_wireframe(&mut self) {
        let debug = &mut self.choices.debug;
        *debug = if *debug == DebugView::Wireframe { DebugView::Off } else { DebugView::Wireframe };
    }

    pub fn next_debug_view(&mut self) {
        let index = DEBUG_VIEWS.iter().position(|(_, view)| *view == self.choices.debug).unwrap_or(0);
        self.choices.debug = DEBUG_VIEWS[(index + 1) % DEBUG_VIEWS.len()].1;
    }

    /// As in "medium at 85%, wireframe".
    pub fn summary(&self) -> String {
        let Choices { quality, scale, debug, paused, .. } = self.choices;
        let mut text = parse::word(QUALITIES, quality).to_owned();
        if scale != 1.0 {
            text += &format!(" at {:.0}%", scale * 100.0);
        }
        if debug != DebugView::Off {
            text += &format!(", {}", parse::word(DEBUG_VIEWS, debug));
        }
        text + if paused { ", paused" } else { "" }
    }
}
