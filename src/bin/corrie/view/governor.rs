//! Holds a frame rate by trading quality and render scale for time.
//!
//! It steps down as soon as frames are too slow, and up only after a long spell with time to spare.
//! A step up that has to be taken back is not tried again until the view is cheaper than it was then.
//! Only quality spares the processor: where that is the limit, the render scale is left alone.

use corrie::Quality;

use crate::frame_cost::{FrameCost, Limit};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    pub quality: Quality,
    pub scale: f32,
    /// A guess at the GPU's time, with full-size `medium` as 1.
    cost: f64,
}

impl Level {
    /// A guess at the processor's time, with `medium` as 1.
    fn cpu_cost(self) -> f64 {
        match self.quality {
            Quality::Low => 0.6,
            Quality::Medium => 1.0,
            _ => 2.4,
        }
    }
}

const fn level(quality: Quality, scale: f32, cost: f64) -> Level {
    Level { quality, scale, cost }
}

/// By quality, and then by scale. A change of quality empties the page cache and one of scale does
/// not, so most steps are of scale.
const LEVELS: [Level; 10] = [
    level(Quality::High, 1.0, 2.5),
    level(Quality::Medium, 1.0, 1.0),
    level(Quality::Medium, 0.85, 0.8),
    level(Quality::Medium, 0.7, 0.62),
    level(Quality::Medium, 0.6, 0.5),
    level(Quality::Low, 1.0, 0.6),
    level(Quality::Low, 0.85, 0.46),
    level(Quality::Low, 0.7, 0.35),
    level(Quality::Low, 0.58, 0.28),
    level(Quality::Low, 0.5, 0.23),
];
const FIRST_LEVEL: usize = 1;

/// Frames are judged by the median of at least this many, over at least this many seconds.
const BATCH_FRAMES: usize = 5;
const BATCH_SECONDS: f64 = 0.5;
/// The frames after a change are spent on refilling caches.
const SKIPPED_FRAMES: u32 = 3;
/// Shares of the budget: above the first it steps down, and it steps up if that should stay below the second.
const TOO_SLOW: f64 = 1.1;
const ROOM_TO_SPARE: f64 = 0.8;
/// A step up that lands above this share was too much, even if it holds for a while.
const TIGHT: f64 = 0.95;
/// A step down that cannot reach the budget is worth taking only to within this factor of the fastest level.
const NEARLY_FASTEST: f64 = 1.05;
/// Seconds with room to spare before a step up. Each step up that is soon taken back doubles it.
const LEAST_PATIENCE: f64 = 3.0;
const MOST_PATIENCE: f64 = 120.0;
const SOON: f64 = 20.0;

pub struct Governor {
    /// Seconds for a frame.
    budget: f64,
    level: usize,
    batch: Vec<FrameCost>,
    batch_seconds: f64,
    skip: u32,
    seconds_at_level: f64,
    seconds_with_room: f64,
    patience: f64,
    /// If the last change was a step up, the level that it left and the frame time there.
    rose_from: Option<(usize, f64)>,
    /// For each level, a frame time at which stepping up has proved too much.
    failed_at: [f64; LEVELS.len()],
}

impl Governor {
    pub fn new(frames_per_second: f64) -> Self {
        Self {
            budget: 1.0 / frames_per_second,
            level: FIRST_LEVEL,
            batch: Vec::new(),
            batch_seconds: 0.0,
            skip: SKIPPED_FRAMES,
            seconds_at_level: 0.0,
            seconds_with_room: 0.0,
            patience: LEAST_PATIENCE,
            rose_from: None,
            failed_at: [f64::INFINITY; LEVELS.len()],
        }
    }

    pub fn level(&self) -> Level {
        LEVELS[self.level]
    }

    /// Takes what a frame cost, and the seconds that it stood for with any waiting.
    pub fn record(&mut self, cost: FrameCost, interval: f64) {
        if self.skip > 0 {
            self.skip -= 1;
            return;
        }
        self.batch.push(cost);
        self.batch_seconds += interval;
        if self.batch.len() >= BATCH_FRAMES && self.batch_seconds >= BATCH_SECONDS {
            let (median, seconds) = (FrameCost::median(self.batch.iter().copied()), self.batch_seconds);
            self.batch.clear();
            self.batch_seconds = 0.0;
            self.judge(median, seconds);
        }
    }

    /// The frame time at `level`, of a view that costs this much at the current one.
    fn expected(&self, cost: FrameCost, level: usize) -> f64 {
        let (now, then) = (self.level(), LEVELS[level]);
        FrameCost { cpu: cost.cpu * then.cpu_cost() / now.cpu_cost(), gpu: cost.gpu * then.cost / now.cost }
            .seconds()
    }

    fn judge(&mut self, cost: FrameCost, seconds: f64) {
        let time = cost.seconds();
        // Only the first frames after a step up tell of the step itself, and not of a later view.
        if let Some((level, rose_at)) =
            self.rose_from.filter(|_| self.seconds_at_level == 0.0 && time > self.budget * TIGHT)
        {
            self.failed_at[level] = rose_at;
        }
        self.seconds_at_level += seconds;
        if time > self.budget * TOO_SLOW {
            self.step_down(cost);
            return;
        }
        let mut affordable =
            (0..self.level).filter(|&level| self.expected(cost, level) < self.budget * ROOM_TO_SPARE);
        // The guess is surer for the processor, so a step up can then leave levels out.
        let better =
            if cost.limit() == Limit::Processor { affordable.next() } else { affordable.next_back() };
        let better = better.filter(|_| time < self.failed_at[self.level] * ROOM_TO_SPARE);
        self.seconds_with_room = if better.is_some() { self.seconds_with_room + seconds } else { 0.0 };
        if let Some(level) = better.filter(|_| self.seconds_with_room >= self.patience) {
            self.change(level, Some((self.level, time)));
        }
    }

    fn step_down(&mut self, cost: FrameCost) {
        self.seconds_with_room = 0.0;
        if let Some((level, _)) = self.rose_from.filter(|_| self.seconds_at_level < SOON) {
            self.patience = (self.patience * 2.0).min(MOST_PATIENCE);
            return self.change(level, None);
        }
        let goal = self.budget.max(self.expected(cost, LEVELS.len() - 1) * NEARLY_FASTEST);
        let level = (self.level..LEVELS.len()).find(|&level| self.expected(cost, level) <= goal);
        if let Some(level) = level.filter(|&level| level != self.level) {
            self.change(level, None);
        }
    }

    fn change(&mut self, level: usize, rose_from: Option<(usize, f64)>) {
        (self.level, self.rose_from, self.skip) = (level, rose_from, SKIPPED_FRAMES);
        (self.seconds_at_level, self.seconds_with_room) = (0.0, 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUDGET: f64 = 1.0 / 30.0;

    /// Runs ten minutes on a 60 Hz monitor, with frame times that vary by a tenth either way about
    /// `work(level, seconds)`. Returns the time of each change, and the last level.
    fn simulate_both(work: impl Fn(Level, f64) -> FrameCost) -> (Vec<f64>, Level) {
        let (mut governor, mut changes, mut now, mut frame) = (Governor::new(30.0), Vec::new(), 0.0, 0.0_f64);
        while now < 600.0 {
            let before = governor.level();
            let (FrameCost { cpu, gpu }, noise) =
                (work(before, now), 0.9 + 0.2 * (frame * 0.618_034).fract());
            let cost = FrameCost { cpu: cpu * noise, gpu: gpu * noise };
            let interval = cost.seconds().max(1.0 / 60.0);
            governor.record(cost, interval);
            (now, frame) = (now + interval, frame + 1.0);
            if governor.level() != before {
                changes.push(now);
            }
        }
        (changes, governor.level())
    }

    /// The same where only the GPU works.
    fn simulate(work: impl Fn(Level, f64) -> f64) -> (Vec<f64>, Level) {
        simulate_both(|level, now| FrameCost { cpu: 0.0, gpu: work(level, now) })
    }

    #[test]
    fn a_slow_processor_costs_quality_and_no_pixels() {
        // The GPU is idle, or its timer takes in the wait for the processor.
        for gpu_share in [0.05, 1.0] {
            for medium_ms in 40..200 {
                let (changes, last) = simulate_both(|level, _| {
                    let cpu = f64::from(medium_ms) / 1000.0 * level.cpu_cost();
                    FrameCost { cpu, gpu: cpu * gpu_share }
                });
                assert_eq!(
                    (changes.len(), last.quality, last.scale),
                    (1, Quality::Low, 1.0),
                    "{medium_ms} ms"
                );
            }
        }
    }

    #[test]
    fn every_machine_soon_settles_within_the_budget() {
        // The real costs fall more slowly than the guesses, as guessed, or much faster.
        for power in [0.5, 1.0, 2.5] {
            for medium_ms in 2..200 {
                let work = |level: Level| f64::from(medium_ms) / 1000.0 * level.cost.powf(power);
                let (changes, last) = simulate(|level, _| work(level));
                let case = format!("{medium_ms} ms, power {power}: {changes:?}");
                assert!(work(last) <= BUDGET * 1.15 || last == LEVELS[LEVELS.len() - 1], "{case}");
                // A machine right on a limit may at any time take a last step down, or try one up and take it back.
                let late = changes.iter().filter(|&&time| time >= 30.0).count();
                let is_on_a_limit = work(last) > BUDGET * 0.55;
                assert!(changes.len() <= 7 && late <= if is_on_a_limit { 2 } else { 0 }, "{case}");
            }
        }
    }

    #[test]
    fn a_machine_that_just_keeps_up_is_left_alone() {
        assert_eq!(simulate(|level, _| BUDGET * level.cost).0, [0.0; 0]);
    }

    #[test]
    fn single_hitches_change_nothing() {
        assert_eq!(
            simulate(|level, now| if now % 2.0 < 0.03 { 0.4 } else { 0.025 * level.cost }).0,
            [0.0; 0]
        );
    }

    #[test]
    fn quality_comes_back_when_the_load_passes() {
        let (changes, last) = simulate(|level, now| level.cost * if now < 60.0 { 0.1 } else { 0.005 });
        assert!(changes[0] < 2.0, "{changes:?}");
        assert_eq!(last, LEVELS[0]);
    }

    #[test]
    fn looking_to_and_fro_does_not_make_it_flicker() {
        for period in [2.0, 8.0, 16.0, 30.0] {
            let work =
                |level: Level, now: f64| level.cost * if now % period < period / 2.0 { 0.06 } else { 0.015 };
            let (changes, _) = simulate(work);
            assert!(changes.iter().all(|&time| time < 100.0), "every {period} s: {changes:?}");
        }
    }
}
