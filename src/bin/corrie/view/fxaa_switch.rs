//! Decides for the governor whether the GPU has time for FXAA.
//!
//! FXAA costs the processor nothing, so it is no step among the levels: a machine that is held to `low` by its
//! processor can still afford it. It comes on after a spell with time to spare, and goes off with the first slow frames.

use corrie::Quality;

use super::levels::Level;
use crate::frame_cost::FrameCost;

/// A guess at FXAA's GPU time for the reference picture, in the unit of `Level::cost`. llvmpipe takes 0.3, but
/// filters textures far more slowly than a GPU. Too low a guess costs only one failed try.
const FXAA_COST: f64 = 0.2;
/// FXAA comes on only if the GPU is expected to take less than this share of the budget with it.
const MOST_LOAD: f64 = 0.9;
/// A try has failed if the GPU takes more than this share of the budget in the first frames with FXAA.
const TIGHT: f64 = 0.95;
/// After a failed try, the next waits until the GPU's time has fallen to this share of its time before that try.
const CHEAPER: f64 = 0.8;
/// The switch's patience at the start, in seconds. See `FxaaSwitch::patience`.
const LEAST_PATIENCE: f64 = 3.0;
/// The limit to the switch's patience, in seconds.
const MOST_PATIENCE: f64 = 120.0;
/// FXAA that has to go off within this many seconds came on too readily.
const TRIAL_SECONDS: f64 = 20.0;

#[derive(Clone, Copy)]
enum Position {
    Off {
        /// For how long FXAA has seemed affordable without a break.
        seconds_with_room: f64,
    },
    On {
        seconds: f64,
        /// The GPU's time for a frame just before FXAA came on, in seconds.
        gpu_before: f64,
    },
}

const OFF: Position = Position::Off { seconds_with_room: 0.0 };

pub struct FxaaSwitch {
    /// The seconds that a frame may take.
    budget: f64,
    position: Position,
    /// The `seconds_with_room` that FXAA needs to come on. Each time that it soon goes off again doubles the patience.
    patience: f64,
    /// The GPU's time without FXAA at which a try has failed.
    failed_at: f64,
}

impl FxaaSwitch {
    pub fn new(budget: f64) -> Self {
        Self { budget, position: OFF, patience: LEAST_PATIENCE, failed_at: f64::INFINITY }
    }

    pub fn is_on(&self) -> bool {
        matches!(self.position, Position::On { .. })
    }

    /// What frames that had `cost` at `level` would have cost without FXAA.
    pub fn without_fxaa(&self, cost: FrameCost, level: Level) -> FrameCost {
        if self.is_on() { FrameCost { gpu: cost.gpu / slowdown(level), ..cost } } else { cost }
    }

    /// Takes in a batch of frames that lasted `seconds` and had the median `cost`. It may turn FXAA on, but never off.
    pub fn record(&mut self, cost: FrameCost, seconds: f64, level: Level) {
        self.position = match self.position {
            Position::On { seconds: seconds_before, gpu_before } => {
                // Only the first batch tells of FXAA itself. Later batches may be of another view.
                if seconds_before == 0.0 && cost.gpu > self.budget * TIGHT {
                    self.failed_at = gpu_before;
                }
                Position::On { seconds: seconds_before + seconds, gpu_before }
            }
            Position::Off { .. } if !self.has_room(cost, level) => OFF,
            Position::Off { seconds_with_room } if seconds_with_room + seconds < self.patience => {
                Position::Off { seconds_with_room: seconds_with_room + seconds }
            }
            Position::Off { .. } => Position::On { seconds: 0.0, gpu_before: cost.gpu },
        };
    }

    /// `high` is multisampled, and a reduced picture has a better use for any time to spare.
    fn has_room(&self, cost: FrameCost, level: Level) -> bool {
        level.quality != Quality::High
            && level.scale == 1.0
            && cost.seconds() <= self.budget
            && cost.gpu * slowdown(level) < self.budget * MOST_LOAD
            && cost.gpu < self.failed_at * CHEAPER
    }

    /// Turns FXAA off because frames are too slow.
    pub fn give_up(&mut self) {
        if matches!(self.position, Position::On { seconds, .. } if seconds < TRIAL_SECONDS) {
            self.patience = (self.patience * 2.0).min(MOST_PATIENCE);
        }
        self.position = OFF;
    }

    /// Turns FXAA off for any other reason, and starts the wait anew.
    pub fn reset(&mut self) {
        self.position = OFF;
    }
}

/// The factor by which FXAA is expected to lengthen the GPU's time at `level`.
fn slowdown(level: Level) -> f64 {
    1.0 + FXAA_COST * level.side * level.side / level.cost
}
