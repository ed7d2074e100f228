//! When to draw, and how long recent frames took.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::frame_cost::FrameCost;

/// How many frames' costs are remembered.
pub const HISTORY_FRAMES: usize = 120;
/// The frame time that the user sees is the median of this many frames.
const RECENT_FRAMES: usize = 15;
/// A stall moves the camera and the clock on by no more than this.
const LONGEST_STEP: Duration = Duration::from_millis(250);
/// The shortest time between frames, as a share of the monitor's period. It is below 1 so that vsync sets the
/// pace where vsync works. At exactly 1, a timer that is a little late would miss every other refresh.
const SHORTEST_INTERVAL: f64 = 0.95;

pub struct Pacer {
    /// Caps the frame rate where vsync is refused or has no effect.
    shortest_interval: Duration,
    /// When the last frame began.
    last_frame: Instant,
    /// The earliest time for which a frame has been asked since the last frame. `None` while nothing changes.
    wanted: Option<Instant>,
    /// The costs of the last frames, oldest first.
    pub history: VecDeque<FrameCost>,
}

impl Pacer {
    pub fn new(monitor_hertz: f64) -> Self {
        let shortest_interval = Duration::from_secs_f64(SHORTEST_INTERVAL / monitor_hertz);
        let now = Instant::now();
        Self { shortest_interval, last_frame: now, wanted: Some(now), history: VecDeque::new() }
    }

    pub fn want_frame(&mut self) {
        self.want_frame_in(Duration::ZERO);
    }

    /// Asks for a frame after `delay` at the latest. `Duration::MAX` asks for none.
    pub fn want_frame_in(&mut self, delay: Duration) {
        let Some(time) = Instant::now().checked_add(delay) else { return };
        if self.wanted.is_none_or(|wanted| time < wanted) {
            self.wanted = Some(time);
        }
    }

    /// When the next frame should start, or `None` if no frame is wanted.
    pub fn due(&self) -> Option<Instant> {
        self.wanted.map(|wanted| wanted.max(self.last_frame + self.shortest_interval))
    }

    /// Starts a frame, and returns the seconds by which the camera and the clock should move on. Time in which
    /// the viewer was idle is left out.
    pub fn begin_frame(&mut self) -> f64 {
        let now = Instant::now();
        let since_wanted = now.saturating_duration_since(self.wanted.take().unwrap_or(now));
        let since_last_frame = now - self.last_frame;
        self.last_frame = now;
        let last_work = Duration::from_secs_f64(self.history.back().map_or(0.0, |cost| cost.seconds()));
        let busy = since_wanted + last_work.max(self.shortest_interval);
        since_last_frame.min(busy).min(LONGEST_STEP).as_secs_f64()
    }

    pub fn end_frame(&mut self, cost: FrameCost) {
        if self.history.len() == HISTORY_FRAMES {
            self.history.pop_front();
        }
        self.history.push_back(cost);
    }

    /// The median cost of the last few frames.
    pub fn recent(&self) -> FrameCost {
        FrameCost::median(self.history.iter().rev().take(RECENT_FRAMES).copied())
    }

    pub fn recent_ms(&self) -> f32 {
        self.recent().seconds() as f32 * 1000.0
    }
}
