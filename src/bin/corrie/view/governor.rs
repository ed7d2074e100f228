//! Holds a frame rate by trading quality and render scale for time.
//!
//! The governor steps down as soon as frames are too slow, and up only after a long spell with time to spare.
//! A step up that had to be taken back is not tried again until the view is cheaper than it was at that step.
//! A lower render scale does not help the processor, so where the processor is the limit, only the quality changes.
//! Time that is left over at a level goes to FXAA, which is also the first thing to be given up.

use corrie::Quality;

use super::fxaa_switch::FxaaSwitch;
use super::levels::{Capacity, Level};
use crate::frame_cost::{FrameCost, Limit};

/// Frames are judged by the median of a batch, which has at least this many frames.
const BATCH_FRAMES: usize = 5;
/// A batch of frames lasts at least this many seconds.
const BATCH_SECONDS: f64 = 0.5;
/// This many frames after a change of level are ignored, because they are spent on refilling caches.
const SKIPPED_FRAMES: u32 = 3;
/// The governor steps down when a frame takes more than this share of the budget.
const TOO_SLOW: f64 = 1.1;
/// The governor steps up only to a level that is expected to take less than this share of the budget.
const ROOM_TO_SPARE: f64 = 0.8;
/// A step up has failed if its first frames take more than this share of the budget, even if it holds for a while.
const TIGHT: f64 = 0.95;
/// Where no level meets the budget, the governor takes the best level within this factor of the fastest level's time.
const NEARLY_FASTEST: f64 = 1.05;
/// The governor's patience at the start, in seconds. See `Governor::patience`.
const LEAST_PATIENCE: f64 = 3.0;
/// The limit to the governor's patience, in seconds.
const MOST_PATIENCE: f64 = 120.0;
/// A step up is taken back if frames become too slow within this many seconds.
const TRIAL_SECONDS: f64 = 20.0;

pub struct Governor {
    target_fps: f64,
    /// The seconds that a frame may take.
    budget: f64,
    capacity: Capacity,
    /// The levels to choose from, best first.
    levels: Vec<Level>,
    /// The index of the current level.
    level: usize,
    /// The frames that have not been judged yet.
    batch: Vec<FrameCost>,
    batch_seconds: f64,
    frames_to_skip: u32,
    seconds_at_level: f64,
    /// For how long a better level has seemed affordable without a break.
    seconds_with_room: f64,
    /// The `seconds_with_room` that a step up needs. Each step up that is taken back doubles the patience.
    patience: f64,
    /// The last change of level, if that change was a step up.
    last_step_up: Option<StepUp>,
    /// For each level, a frame time at which a step up from that level has failed.
    failed_at: Vec<f64>,
    /// `None` while antialiasing is not the governor's to choose.
    fxaa: Option<FxaaSwitch>,
}

#[derive(Clone, Copy)]
struct StepUp {
    /// The index of the level that the step left.
    from_level: usize,
    /// The frame time just before the step, in seconds.
    frame_time: f64,
}

impl Governor {
    /// Starts at full-size `medium`, or at the best level below `medium`.
    pub fn new(target_fps: f64, capacity: Capacity) -> Self {
        let levels = capacity.levels();
        Self {
            target_fps,
            budget: 1.0 / target_fps,
            capacity,
            level: if levels[0].quality == Quality::High { 1 } else { 0 },
            batch: Vec::new(),
            batch_seconds: 0.0,
            frames_to_skip: SKIPPED_FRAMES,
            seconds_at_level: 0.0,
            seconds_with_room: 0.0,
            patience: LEAST_PATIENCE,
            last_step_up: None,
            failed_at: vec![f64::INFINITY; levels.len()],
            fxaa: None,
            levels,
        }
    }

    pub fn target_fps(&self) -> f64 {
        self.target_fps
    }

    pub fn level(&self) -> Level {
        self.levels[self.level]
    }

    /// Says whether the governor may turn FXAA on and off. At first it may not.
    pub fn allow_fxaa(&mut self, is_allowed: bool) {
        if is_allowed != self.fxaa.is_some() {
            self.fxaa = is_allowed.then(|| FxaaSwitch::new(self.budget));
        }
    }

    pub fn has_fxaa(&self) -> bool {
        self.fxaa.as_ref().is_some_and(FxaaSwitch::is_on)
    }

    /// Follows a resized window or a lack of memory. A picture at full scale stays at full scale, and a reduced
    /// picture keeps its number of pixels.
    pub fn fit(&mut self, capacity: Capacity) {
        if capacity == self.capacity {
            return;
        }
        let before = self.level();
        self.capacity = capacity;
        self.levels = capacity.levels();
        self.failed_at = vec![f64::INFINITY; self.levels.len()];
        let distance = |level: &Level| {
            if before.scale == 1.0 { f64::from(1.0 - level.scale) } else { (level.side - before.side).abs() }
        };
        let same_quality =
            self.levels.iter().enumerate().filter(|(_, level)| level.quality == before.quality);
        let nearest = same_quality.min_by(|(_, a), (_, b)| distance(a).total_cmp(&distance(b)));
        // Only the best qualities are ever removed, so the best remaining level is nearest to a removed quality.
        self.change_to(nearest.map_or(0, |(index, _)| index));
    }

    /// Records a frame, and may change the level or FXAA. `interval` is the frame's seconds including any waiting.
    pub fn record(&mut self, cost: FrameCost, interval: f64) {
        if self.frames_to_skip > 0 {
            self.frames_to_skip -= 1;
            return;
        }
        self.batch.push(cost);
        self.batch_seconds += interval;
        if self.batch.len() >= BATCH_FRAMES && self.batch_seconds >= BATCH_SECONDS {
            let median = FrameCost::median(self.batch.iter().copied());
            let seconds = self.batch_seconds;
            self.batch.clear();
            self.batch_seconds = 0.0;
            self.judge(median, seconds);
        }
    }

    /// The frame time to expect at `level`, for a view that has `cost` at the current level.
    fn expected_time(&self, cost: FrameCost, level: usize) -> f64 {
        let current = self.level();
        let other = self.levels[level];
        let cpu = cost.cpu * other.cpu_cost() / current.cpu_cost();
        let gpu = cost.gpu * other.cost / current.cost;
        FrameCost { cpu, gpu }.seconds()
    }

    /// Decides on the level after a batch that lasted `seconds` and had the median `cost`.
    fn judge(&mut self, cost: FrameCost, seconds: f64) {
        let frame_time = cost.seconds();
        // Only the first batch after a step up tells of the step itself. Later batches may be of another view.
        let is_first_batch = self.seconds_at_level == 0.0;
        if let Some(step) = self.last_step_up
            && is_first_batch
            && frame_time > self.budget * TIGHT
        {
            self.failed_at[step.from_level] = step.frame_time;
        }
        self.seconds_at_level += seconds;

        let level = self.level();
        let had_fxaa = self.has_fxaa();
        let mut plain_cost = cost;
        if let Some(fxaa) = &mut self.fxaa {
            plain_cost = fxaa.without_fxaa(cost, level);
            fxaa.record(cost, seconds, level);
        }
        if frame_time <= self.budget * TOO_SLOW {
            self.consider_step_up(plain_cost, seconds);
        } else if let Some(fxaa) = self.fxaa.as_mut().filter(|fxaa| fxaa.is_on()) {
            fxaa.give_up();
            self.seconds_with_room = 0.0;
        } else {
            self.step_down(cost);
        }
        if self.has_fxaa() != had_fxaa {
            self.frames_to_skip = SKIPPED_FRAMES;
        }
    }

    /// Steps up once a better level has seemed affordable for long enough.
    fn consider_step_up(&mut self, cost: FrameCost, seconds: f64) {
        let frame_time = cost.seconds();
        let is_cheaper_than_at_failure = frame_time < self.failed_at[self.level] * ROOM_TO_SPARE;
        match self.affordable_better_level(cost) {
            Some(level) if is_cheaper_than_at_failure => {
                self.seconds_with_room += seconds;
                if self.seconds_with_room >= self.patience {
                    let step = StepUp { from_level: self.level, frame_time };
                    self.change_to(level);
                    self.last_step_up = Some(step);
                }
            }
            _ => self.seconds_with_room = 0.0,
        }
    }

    /// The level to step up to, if any better level is expected to leave room to spare.
    fn affordable_better_level(&self, cost: FrameCost) -> Option<usize> {
        let mut affordable =
            (0..self.level).filter(|&level| self.expected_time(cost, level) < self.budget * ROOM_TO_SPARE);
        if cost.limit() == Limit::Processor {
            // The guess at the processor's time is reliable enough to go straight to the best level.
            return affordable.next();
        }
        // The guess at the GPU's time is rough, so the step is as small as it can be.
        let nearest_worthwhile = affordable.clone().rfind(|&level| !self.levels[level].is_wasteful());
        nearest_worthwhile.or(affordable.next_back())
    }

    /// Takes a recent step up back, or else goes to the best level that is expected to be fast enough.
    fn step_down(&mut self, cost: FrameCost) {
        self.seconds_with_room = 0.0;
        if let Some(step) = self.last_step_up
            && self.seconds_at_level < TRIAL_SECONDS
        {
            self.patience = (self.patience * 2.0).min(MOST_PATIENCE);
            self.change_to(step.from_level);
            return;
        }
        let fastest_time = self.expected_time(cost, self.levels.len() - 1);
        let goal = self.budget.max(fastest_time * NEARLY_FASTEST);
        let fast_enough =
            (self.level..self.levels.len()).find(|&level| self.expected_time(cost, level) <= goal);
        if let Some(level) = fast_enough
            && level != self.level
        {
            self.change_to(level);
        }
    }

    fn change_to(&mut self, level: usize) {
        if let Some(fxaa) = &mut self.fxaa {
            fxaa.reset();
        }
        self.level = level;
        self.last_step_up = None;
        self.frames_to_skip = SKIPPED_FRAMES;
        self.seconds_at_level = 0.0;
        self.seconds_with_room = 0.0;
    }
}

#[cfg(test)]
#[path = "governor_tests.rs"]
mod tests;
