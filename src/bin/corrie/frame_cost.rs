//! What a frame cost the processor and the GPU, and which of them limits it.

use std::time::{Duration, Instant};

/// The GPU limits a frame only if it takes this many times as long as the processor. The margin is needed
/// because the GPU's time includes any wait for the processor's commands.
const GPU_MARGIN: f64 = 1.25;

/// The part of the machine that holds the frame rate down.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Limit {
    Processor,
    Gpu,
}

impl Limit {
    pub fn word(self) -> &'static str {
        match self {
            Self::Processor => "processor",
            Self::Gpu => "GPU",
        }
    }
}

/// Times this thread's own work. A driver may wait for the GPU inside any call, and waiting is not work.
pub struct WorkClock {
    started: Instant,
    /// The thread's processor time at the start, where the system measures it.
    worked_before: Option<Duration>,
}

impl WorkClock {
    pub fn start() -> Self {
        Self { worked_before: thread_time(), started: Instant::now() }
    }

    /// The wall-clock time since the start, including any waiting.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The processor time that the thread has used since the start. Where the system does not measure
    /// processor time, this is the wall-clock time.
    pub fn worked(&self) -> Duration {
        let elapsed = self.elapsed();
        match (thread_time(), self.worked_before) {
            (Some(now), Some(before)) => now.saturating_sub(before).min(elapsed),
            _ => elapsed,
        }
    }
}

/// The processor time that this thread has used so far.
#[cfg(unix)]
fn thread_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok()
}

/// Windows counts a thread's time in ticks as long as a frame, which is too coarse to use.
#[cfg(not(unix))]
fn thread_time() -> Option<Duration> {
    None
}

/// How long the processor and the GPU each took for a frame, in seconds.
#[derive(Debug, Clone, Copy, Default)]
pub struct FrameCost {
    pub cpu: f64,
    pub gpu: f64,
}

impl FrameCost {
    /// The frame's time. The processor and the GPU work in parallel, so the slower sets the pace.
    pub fn seconds(self) -> f64 {
        self.cpu.max(self.gpu)
    }

    pub fn limit(self) -> Limit {
        if self.gpu > self.cpu * GPU_MARGIN { Limit::Gpu } else { Limit::Processor }
    }

    /// The median processor time and the median GPU time of `frames`. Both are 0 if there are no frames.
    pub fn median(frames: impl Iterator<Item = Self> + Clone) -> Self {
        let median = |time_of: fn(Self) -> f64| {
            let mut times: Vec<_> = frames.clone().map(time_of).collect();
            times.sort_by(f64::total_cmp);
            times.get(times.len() / 2).copied().unwrap_or(0.0)
        };
        Self { cpu: median(|cost| cost.cpu), gpu: median(|cost| cost.gpu) }
    }
}
