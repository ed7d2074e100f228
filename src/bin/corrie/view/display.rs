//! How the picture is drawn at the moment: what the flags, keys, panel and governor have chosen.

use corrie::{DebugView, Quality, Settings};

use super::Args;
use super::governor::Governor;
use crate::flags::{DEBUG_VIEWS, QUALITIES, parse};
use crate::frame_cost::FrameCost;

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
    /// With the frame rate that it holds.
    governor: Option<(Governor, f64)>,
}

impl Display {
    pub fn new(args: &Args) -> Self {
        let graphics = &args.drawing.graphics;
        let choices = Choices {
            quality: graphics.quality(),
            scale: graphics.render_scale(),
            debug: graphics.debug,
            automatic: args.target_fps > 0.0 && graphics.quality.is_none() && graphics.render_scale.is_none(),
            target_fps: if args.target_fps > 0.0 { args.target_fps } else { 30.0 },
            profile: false,
            paused: false,
        };
        Self { choices, driver: graphics.driver.settings(), governor: None }
    }

    pub fn settings(&self) -> Settings {
        let Choices { quality, scale, debug, profile, .. } = self.choices;
        self.driver.clone().quality(quality).render_scale(scale).debug_view(debug).profile(profile)
    }

    /// A still picture need not be fast, so it gets back what the governor took.
    pub fn screenshot_settings(&self) -> Settings {
        match self.choices {
            Choices { automatic: false, .. } => self.settings(),
            Choices { quality: Quality::Low, .. } => {
                self.settings().quality(Quality::Medium).render_scale(1.0)
            }
            _ => self.settings().render_scale(1.0),
        }
    }

    /// Takes what [`Governor::record`] does, and returns whether the settings have changed.
    pub fn govern(&mut self, cost: FrameCost, interval: f64) -> bool {
        let before = self.choices;
        self.governor.take_if(|(_, fps)| !before.automatic || *fps != before.target_fps);
        // Debug views and profiling say nothing about the cost of the real picture.
        if before.automatic && before.debug == DebugView::Off && !before.profile {
            let fps = before.target_fps;
            let (governor, _) = self.governor.get_or_insert_with(|| (Governor::new(fps), fps));
            governor.record(cost, interval);
            (self.choices.quality, self.choices.scale) = (governor.level().quality, governor.level().scale);
        }
        self.choices != before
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
