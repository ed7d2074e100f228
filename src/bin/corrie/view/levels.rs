//! The steps of quality and render scale that the governor may choose from, for a window and a GPU's memory.
//!
//! A GPU's time depends on the number of pixels, whatever share of the window they are. So the lowest step has the
//! same number of pixels in every large window, and a larger window has more steps.

use corrie::Quality;

/// The pixels of the reference picture, which costs and sides are measured against. A window with fewer pixels is
/// its own reference.
const REFERENCE_PIXELS: f64 = 1280.0 * 720.0;
/// From a large window down to the reference picture, each step keeps about this share of the picture's side.
const SIDE_KEPT_PER_STEP: f64 = 0.85;
/// The least scale that `Settings::render_scale` takes.
const LEAST_SCALE: f64 = 0.25;

/// The steps of one quality, and a guess at its GPU time. `medium` at the reference picture costs 1.
struct Steps {
    quality: Quality,
    /// The picture's side at each step, from the reference picture down.
    sides: &'static [f64],
    /// The part of the GPU's time that does not depend on the picture's size.
    fixed_cost: f64,
    /// The part of the GPU's time that goes to the reference picture's pixels.
    pixel_cost: f64,
}

/// `high` is only ever drawn at the window's full size.
const HIGH: Steps = Steps { quality: Quality::High, sides: &[], fixed_cost: 0.55, pixel_cost: 1.95 };
const MEDIUM: Steps =
    Steps { quality: Quality::Medium, sides: &[1.0, 0.85, 0.7, 0.6], fixed_cost: 0.22, pixel_cost: 0.78 };
const LOW: Steps =
    Steps { quality: Quality::Low, sides: &[1.0, 0.85, 0.7, 0.58, 0.5], fixed_cost: 0.11, pixel_cost: 0.49 };

/// The demo's processor time at `low`, as a multiple of its time at `medium`.
const LOW_CPU_COST: f64 = 0.6;
/// The demo's processor time at `high`, as a multiple of its time at `medium`.
const HIGH_CPU_COST: f64 = 2.4;

/// The GPU memory that the demo's caches and textures take at `high`.
const HIGH_BYTES: f64 = 310e6;
/// The GPU memory that the demo's render targets take at `high`, for each pixel of the window.
const HIGH_BYTES_PER_PIXEL: f64 = 47.0;
/// The GPU memory that the window itself takes for each pixel: two colour buffers and depth.
const WINDOW_BYTES_PER_PIXEL: f64 = 12.0;
/// The share of the GPU's memory that the viewer may use. The desktop and other programs need the rest.
const OUR_SHARE_OF_MEMORY: f64 = 0.75;

impl Steps {
    /// The level that draws a picture of `side` in a window of `full_side`. The reference picture's side is 1.
    fn level(&self, side: f64, full_side: f64) -> Level {
        let side = side.max(full_side * LEAST_SCALE);
        let cost = self.fixed_cost + self.pixel_cost * side * side;
        Level { quality: self.quality, scale: (side / full_side) as f32, side, cost }
    }
}

/// A quality and a render scale.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    pub quality: Quality,
    pub scale: f32,
    /// The picture's side, with the reference picture's side as 1.
    pub side: f64,
    /// A guess at the GPU's time, with `medium` at the reference picture as 1.
    pub cost: f64,
}

impl Level {
    /// A guess at the processor's time, with `medium` as 1.
    pub fn cpu_cost(self) -> f64 {
        match self.quality {
            Quality::Low => LOW_CPU_COST,
            Quality::Medium => 1.0,
            _ => HIGH_CPU_COST,
        }
    }

    /// Whether this level spends GPU time on pixels that would be better spent on quality, if the processor allows.
    pub fn is_wasteful(self) -> bool {
        self.quality == Quality::Low && self.side > 1.0
    }
}

/// The window and the GPU's memory, which decide what levels there are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Capacity {
    pub window: [u32; 2],
    /// The GPU's memory in bytes, where the driver tells.
    pub video_memory: Option<u64>,
    /// The best quality that is allowed. Any better quality has proved too much for the GPU.
    pub best_quality: Quality,
}

impl Capacity {
    fn pixels(self) -> f64 {
        f64::from(self.window[0]) * f64::from(self.window[1])
    }

    /// Whether a renderer of this many bytes fits beside the window.
    pub fn holds(self, bytes: f64) -> bool {
        let needed = bytes + self.pixels() * WINDOW_BYTES_PER_PIXEL;
        self.video_memory.is_none_or(|memory| needed <= memory as f64 * OUR_SHARE_OF_MEMORY)
    }

    /// All levels, best first: ordered by quality, and within a quality by scale.
    ///
    /// Most steps change only the scale, because a change of quality empties the page cache.
    pub fn levels(self) -> Vec<Level> {
        let window_side = (self.pixels() / REFERENCE_PIXELS).sqrt();
        // A large window has extra steps, of equal ratio, from its own size down to the reference picture.
        let extra_steps = (window_side.max(1.0).ln() / -SIDE_KEPT_PER_STEP.ln()).round();
        let full_side = if extra_steps == 0.0 { 1.0 } else { window_side };
        let extra_sides =
            (0..extra_steps as u32).map(|step| full_side.powf(1.0 - f64::from(step) / extra_steps));

        let mut levels = Vec::new();
        if self.best_quality == Quality::High && self.holds(HIGH_BYTES + self.pixels() * HIGH_BYTES_PER_PIXEL)
        {
            levels.push(HIGH.level(full_side, full_side));
        }
        let scaled_qualities: &[Steps] =
            if self.best_quality == Quality::Low { &[LOW] } else { &[MEDIUM, LOW] };
        for steps in scaled_qualities {
            for side in extra_sides.clone().chain(steps.sides.iter().copied()) {
                levels.push(steps.level(side, full_side));
            }
        }
        // In a very large window, several steps stop at the least scale.
        levels.dedup();
        levels
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub fn window(window: [u32; 2]) -> Capacity {
        Capacity { window, video_memory: None, best_quality: Quality::High }
    }

    #[test]
    fn every_window_starts_whole_and_ends_at_360_lines_where_the_least_scale_allows() {
        let cases = [
            ([640, 360], 180.0),
            ([1280, 720], 360.0),
            ([1920, 1080], 360.0),
            ([2560, 1440], 360.0),
            ([3840, 2160], 540.0),
        ];
        for (size, least_lines) in cases {
            let levels = window(size).levels();
            for steps in levels.chunk_by(|a, b| a.quality == b.quality) {
                assert_eq!(steps[0].scale, 1.0);
                let is_even = |[a, b]: &[Level; 2]| (0.8..1.0).contains(&(b.scale / a.scale));
                assert!(steps.array_windows().all(is_even), "{steps:?}");
            }
            assert_eq!((levels[levels.len() - 1].scale * size[1] as f32).round(), least_lines);
        }
    }

    #[test]
    fn high_needs_the_memory_for_it() {
        let best = |size, mebibytes: u64| {
            Capacity { video_memory: Some(mebibytes << 20), ..window(size) }.levels()[0].quality
        };
        assert_eq!(best([1280, 720], 256), Quality::Medium);
        assert_eq!(best([1280, 720], 512), Quality::High);
        assert_eq!(best([2560, 1440], 512), Quality::Medium);
        assert_eq!(best([2560, 1440], 1024), Quality::High);
    }
}
