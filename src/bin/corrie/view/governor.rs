//! Holds a frame rate by trading quality and render scale for time.
//!
//! It steps down as soon as frames are too slow, and up only after a long spell with time to spare.
//! A step up that has to be taken back is not tried again until the view is cheaper than it was then.

use corrie::Quality;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    pub quality: Quality,
    pub scale: f32,
    /// A guess at the frame time, with full-size `medium` as 1.
    cost: f64,
}

const fn level(quality: Quality, scale: f32, cost: f64) -> Level {
    Level { quality, scale, cost }
}

/// From the best picture to the fastest. A change of quality empties the page cache and one of scale does
/// not, so most steps are of scale.
const LEVELS: [Level; 8] = [
    level(Quality::High, 1.0, 2.5),
    level(Quality::Medium, 1.0, 1.0),
    level(Quality::Medium, 0.85, 0.8),
    level(Quality::Medium, 0.7, 0.62),
    level(Quality::Medium, 0.6, 0.5),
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
/// Seconds with room to spare before a step up. Each step up that is soon taken back doubles it.
const LEAST_PATIENCE: f64 = 3.0;
const MOST_PATIENCE: f64 = 120.0;
const SOON: f64 = 20.0;

pub struct Governor {
    /// Seconds for a frame.
    budget: f64,
    level: usize,
    batch: Vec<f64>,
    batch_seconds: f64,
    skip: u32,
    seconds_at_level: f64,
    seconds_with_room: f64,
    patience: f64,
    /// If the last change was a step up, the frame time that led to it.
    rose_at: Option<f64>,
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
            rose_at: None,
            failed_at: [f64::INFINITY; LEVELS.len()],
        }
    }

    pub fn level(&self) -> Level {
        LEVELS[self.level]
    }

    /// Takes the seconds that a frame's drawing took, and the seconds that it stood for with any waiting.
    pub fn record(&mut self, work: f64, interval: f64) {
        if self.skip > 0 {
            self.skip -= 1;
            return;
        }
        self.batch.push(work);
        self.batch_seconds += interval;
        if self.batch.len() >= BATCH_FRAMES && self.batch_seconds >= BATCH_SECONDS {
            self.batch.sort_by(f64::total_cmp);
            let (median, seconds) = (self.batch[self.batch.len() / 2], self.batch_seconds);
            self.batch.clear();
            self.batch_seconds = 0.0;
            self.judge(median, seconds);
        }
    }

    fn judge(&mut self, time: f64, seconds: f64) {
        let (current, last) = (self.level, LEVELS.len() - 1);
        let expected = |level: usize| time * LEVELS[level].cost / LEVELS[current].cost;
        // Only the first frames after a step up tell of the step itself, and not of a later view.
        if let Some(rose_at) =
            self.rose_at.filter(|_| self.seconds_at_level == 0.0 && time > self.budget * TIGHT)
        {
            self.failed_at[current + 1] = rose_at;
        }
        self.seconds_at_level += seconds;
        if time > self.budget * TOO_SLOW && current < last {
            match self.rose_at.filter(|_| self.seconds_at_level < SOON) {
                Some(_) => {
                    self.patience = (self.patience * 2.0).min(MOST_PATIENCE);
                    self.change(current + 1, None);
                }
                None => self.change(
                    (current..last).find(|&level| expected(level) <= self.budget).unwrap_or(last),
                    None,
                ),
            }
            return;
        }
        let has_room = current > 0
            && expected(current - 1) < self.budget * ROOM_TO_SPARE
            && time < self.failed_at[current] * ROOM_TO_SPARE;
        self.seconds_with_room = if has_room { self.seconds_with_room + seconds } else { 0.0 };
        if self.seconds_with_room >= self.patience {
            self.change(current - 1, Some(time));
        }
    }

    fn change(&mut self, level: usize, rose_at: Option<f64>) {
        (self.level, self.rose_at, self.skip) = (level, rose_at, SKIPPED_FRAMES);
        (self.seconds_at_level, self.seconds_with_room) = (0.0, 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BUDGET: f64 = 1.0 / 30.0;

    /// Runs ten minutes on a 60 Hz monitor, with frame times that vary by a tenth either way about
    /// `work(level, seconds)`. Returns the time of each change, and the last level.
    fn simulate(work: impl Fn(Level, f64) -> f64) -> (Vec<f64>, Level) {
        let (mut governor, mut changes, mut now, mut frame) = (Governor::new(30.0), Vec::new(), 0.0, 0.0_f64);
        while now < 600.0 {
            let before = governor.level();
            let work = work(before, now) * (0.9 + 0.2 * (frame * 0.618_034).fract());
            let interval = work.max(1.0 / 60.0);
            governor.record(work, interval);
            (now, frame) = (now + interval, frame + 1.0);
            if governor.level() != before {
                changes.push(now);
            }
        }
        (changes, governor.level())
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
                assert!(changes.len() <= 7 && changes.iter().all(|&time| time < 30.0), "{case}");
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
