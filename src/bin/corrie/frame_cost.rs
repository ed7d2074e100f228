//! What a frame cost the processor and the GPU, and which of them limits it.

use std::time::{Duration, Instant};

/// The GPU's time takes in any wait for the processor's commands, so it must be this many times longer to count.
const GPU_MARGIN: f64 = 1.25;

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

/// Times this thread's own work. Drivers may wait for the GPU inside any call, and that must not count.
pub struct WorkClock {
    started: Instant,
    worked_before: Option<Duration>,
}

impl WorkClock {
    pub fn start() -> Self {
        Self { worked_before: thread_time(), started: Instant::now() }
    }

    /// With any waiting.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn worked(&self) -> Duration {
        let (elapsed, times) = (self.elapsed(), thread_time().zip(self.worked_before));
        times.map_or(elapsed, |(now, before)| now.saturating_sub(before).min(elapsed))
    }
}

#[cfg(unix)]
fn thread_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok()
}

/// Windows counts it in ticks as long as a frame.
#[cfg(not(unix))]
fn thread_time() -> Option<Duration> {
    None
}

/// In seconds.
#[derive(Debug, Clone, Copy, Default)]
pub struct FrameCost {
    pub cpu: f64,
    pub gpu: f64,
}

impl FrameCost {
    /// The two sides work at the same time, so the slower sets the pace.
    pub fn seconds(self) -> f64 {
        self.cpu.max(self.gpu)
    }

    pub fn limit(self) -> Limit {
        if self.gpu > self.cpu * GPU_MARGIN { Limit::Gpu } else { Limit::Processor }
    }

    /// Of each side on its own; nothing where there are no frames.
    pub fn median(frames: impl Iterator<Item = Self> + Clone) -> Self {
        let median = |side: fn(Self) -> f64| {
            let mut times: Vec<_> = frames.clone().map(side).collect();
            times.sort_by(f64::total_cmp);
            times.get(times.len() / 2).copied().unwrap_or(0.0)
        };
        Self { cpu: median(|cost| cost.cpu), gpu: median(|cost| cost.gpu) }
    }
}
