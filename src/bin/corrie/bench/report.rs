//! A benchmark's figures, as text and as JSON.

use std::time::Duration;

use corrie::Stats;
use corrie::tooling;
use serde_json::{Value, json};

use super::args::Args;
use super::detail::Fidelity;
use super::route::ROUTES;
use crate::console;
use crate::flags::{ANTIALIASING, QUALITIES, parse};
use crate::frame_cost::{FrameCost, Limit};

/// What one frame drew, and how long it took.
pub struct TimedFrame {
    pub stats: Stats,
    /// The time until the GPU had finished the last pixel.
    pub whole: Duration,
    /// The time until the draw call returned.
    pub drawing: Duration,
    /// The part of `drawing` in which the thread worked and did not wait.
    pub working: Duration,
}

pub struct Report {
    renderer: String,
    size: [u32; 2],
    quality: &'static str,
    antialias: &'static str,
    route: Option<&'static str>,
    first_frame_ms: f64,
    /// The time of each frame, in rising order.
    frame_ms: Vec<f64>,
    totals: Totals,
    peak_gpu_bytes: u64,
    passes: Vec<PassTotals>,
    /// One for each frame that was compared with a capture.
    fidelities: Vec<Fidelity>,
}

/// Figures that are summed over all frames.
#[derive(Default)]
struct Totals {
    drawing_ms: f64,
    working_ms: f64,
    upload_bytes: u64,
    borrowed_share: f64,
    triangles: u64,
    draw_calls: u64,
}

/// The figures of one pass, summed over all frames.
struct PassTotals {
    name: &'static str,
    ms: f64,
    triangles: u64,
    /// `None` where the driver does not count shader runs.
    shader_runs: Option<ShaderRuns>,
}

#[derive(Clone, Copy, Default)]
struct ShaderRuns {
    vertices: u64,
    fragments: u64,
}

/// Statistics of the frames' times, in milliseconds.
struct FrameTimes {
    mean: f64,
    median: f64,
    /// The 95th percentile.
    p95: f64,
    max: f64,
}

impl Report {
    pub fn new(first_frame: Duration, renderer: String, args: &Args) -> Self {
        let graphics = &args.drawing.graphics;
        Self {
            renderer,
            size: args.drawing.shot.size(),
            quality: parse::word(QUALITIES, graphics.quality()),
            antialias: parse::word(ANTIALIASING, graphics.antialias.at(graphics.quality())),
            route: args.route.map(|route| parse::word(ROUTES, route)),
            first_frame_ms: first_frame.as_secs_f64() * 1000.0,
            frame_ms: Vec::new(),
            totals: Totals::default(),
            peak_gpu_bytes: 0,
            passes: Vec::new(),
            fidelities: Vec::new(),
        }
    }

    pub fn add_frame(&mut self, frame: &TimedFrame) {
        let ms = frame.whole.as_secs_f64() * 1000.0;
        let rank = self.frame_ms.partition_point(|&faster| faster < ms);
        self.frame_ms.insert(rank, ms);
        let stats = &frame.stats;
        self.totals.drawing_ms += frame.drawing.as_secs_f64() * 1000.0;
        self.totals.working_ms += frame.working.as_secs_f64() * 1000.0;
        self.totals.upload_bytes += stats.upload_bytes() as u64;
        self.totals.borrowed_share += f64::from(stats.borrowed_share());
        self.totals.triangles += stats.triangles() as u64;
        self.totals.draw_calls += stats.draw_calls() as u64;
        self.peak_gpu_bytes = self.peak_gpu_bytes.max(stats.gpu_bytes() as u64);
    }

    /// Adds the figures of each pass of a frame that was drawn with profiling on.
    pub fn add_profile(&mut self, stats: &Stats) {
        for pass in stats.passes() {
            let totals = self.totals_of_pass(pass.name);
            totals.ms += pass.milliseconds;
            totals.triangles += pass.triangles as u64;
            let before = totals.shader_runs.unwrap_or_default();
            totals.shader_runs = tooling::shader_runs(pass).map(|[vertices, fragments]| ShaderRuns {
                vertices: before.vertices + vertices,
                fragments: before.fragments + fragments,
            });
        }
    }

    /// The totals of the pass `name`, which start at zero when the pass is first seen.
    fn totals_of_pass(&mut self, name: &'static str) -> &mut PassTotals {
        let index = self.passes.iter().position(|known| known.name == name).unwrap_or(self.passes.len());
        if index == self.passes.len() {
            self.passes.push(PassTotals { name, ms: 0.0, triangles: 0, shader_runs: None });
        }
        &mut self.passes[index]
    }

    pub fn add_fidelity(&mut self, fidelity: Fidelity) {
        self.fidelities.push(fidelity);
    }

    /// The least detail and the greatest error of any compared frame.
    fn worst_fidelity(&self) -> Fidelity {
        Fidelity {
            detail_kept: self.fidelities.iter().filter_map(|frame| frame.detail_kept).reduce(f64::min),
            colour_error: self.fidelities.iter().map(|frame| frame.colour_error).fold(0.0, f64::max),
        }
    }

    fn per_frame(&self, total: f64) -> f64 {
        total / self.frame_ms.len() as f64
    }

    fn count_per_frame(&self, total: u64) -> u64 {
        self.per_frame(total as f64).round() as u64
    }

    fn times(&self) -> FrameTimes {
        FrameTimes {
            mean: self.per_frame(self.frame_ms.iter().sum()),
            median: percentile(&self.frame_ms, 0.5),
            p95: percentile(&self.frame_ms, 0.95),
            max: percentile(&self.frame_ms, 1.0),
        }
    }

    fn limit(&self) -> Limit {
        let cpu = self.per_frame(self.totals.working_ms) / 1000.0;
        // The whole frame stands in for the GPU's time: the GPU starts no sooner, and ends with the frame.
        let gpu = self.times().mean / 1000.0;
        FrameCost { cpu, gpu }.limit()
    }

    pub fn json(&self) -> Value {
        let FrameTimes { mean, median, p95, max } = self.times();
        let pass = |pass: &PassTotals| {
            json!({
                "name": pass.name,
                "mean_ms": self.per_frame(pass.ms),
                "triangles": self.count_per_frame(pass.triangles),
                "vertices": pass.shader_runs.map(|runs| self.count_per_frame(runs.vertices)),
                "fragments": pass.shader_runs.map(|runs| self.count_per_frame(runs.fragments)),
            })
        };
        let fidelity = self.worst_fidelity();
        json!({
            "renderer": self.renderer,
            "route": self.route,
            "size": self.size,
            "quality": self.quality,
            "antialias": self.antialias,
            "frames": self.frame_ms.len(),
            "mean_ms": mean,
            "median_ms": median,
            "p95_ms": p95,
            "max_ms": max,
            "cpu_ms": self.per_frame(self.totals.drawing_ms),
            "upload_bytes": self.count_per_frame(self.totals.upload_bytes),
            "borrowed_share": self.per_frame(self.totals.borrowed_share),
            "detail_kept": fidelity.detail_kept,
            "colour_error": fidelity.colour_error,
            "first_frame_ms": self.first_frame_ms,
            "triangles": self.count_per_frame(self.totals.triangles),
            "draw_calls": self.count_per_frame(self.totals.draw_calls),
            "gpu_bytes": self.peak_gpu_bytes,
            "passes": self.passes.iter().map(pass).collect::<Value>(),
        })
    }

    pub fn text(&self) -> String {
        let FrameTimes { mean, median, p95, max } = self.times();
        let [width, height] = self.size;
        let frames = console::count(self.frame_ms.len(), "frame");
        let drawing = self.per_frame(self.totals.drawing_ms);
        let working = self.per_frame(self.totals.working_ms);
        let Fidelity { detail_kept, colour_error } = self.worst_fidelity();
        let detail = detail_kept.map_or("nothing to keep".into(), |share| {
            format!("{:.0}% of the same view at rest, in the worst frame compared", share * 100.0)
        });
        let mut text = console::table(&[
            ("renderer", self.renderer.clone()),
            (
                self.route.unwrap_or("flight"),
                format!(
                    "{frames} at {width}x{height}, quality {}, antialias {}",
                    self.quality, self.antialias
                ),
            ),
            ("mean", format!("{mean:.2} ms ({:.1} frames a second)", 1000.0 / mean)),
            ("median", format!("{median:.2} ms")),
            ("p95", format!("{p95:.2} ms")),
            ("slowest", format!("{max:.2} ms")),
            ("detail kept", detail),
            ("colour error", format!("{colour_error:.1} levels of 255")),
            ("processor", format!("{drawing:.2} ms in the draw call, {working:.2} of them at work")),
            ("limited by", format!("the {}", self.limit().word())),
            ("first frame", format!("{:.0} ms from the start of the process", self.first_frame_ms)),
            ("triangles", self.count_per_frame(self.totals.triangles).to_string()),
            ("draw calls", self.count_per_frame(self.totals.draw_calls).to_string()),
            ("uploads", format!("{:.1} kB", self.per_frame(self.totals.upload_bytes as f64) / 1e3)),
            (
                "coarser pages",
                format!("{:.1}% of the picture", self.per_frame(self.totals.borrowed_share) * 100.0),
            ),
            ("GPU memory", format!("{:.1} MB", self.peak_gpu_bytes as f64 / 1e6)),
        ]);
        text += &format!("\n\n{:<20}{:>9}{:>12}", "pass", "ms", "triangles");
        for PassTotals { name, ms, triangles, .. } in &self.passes {
            text +=
                &format!("\n{name:<20}{:>9.2}{:>12}", self.per_frame(*ms), self.count_per_frame(*triangles));
        }
        text
    }
}

/// The value `share` of the way through `sorted`, interpolated between the two nearest values.
fn percentile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let below = sorted[place.floor() as usize];
    let above = sorted[place.ceil() as usize];
    below + (above - below) * place.fract()
}

#[cfg(test)]
mod tests {
    use super::percentile;

    #[test]
    fn percentiles_interpolate() {
        assert_eq!(percentile(&[7.0], 0.95), 7.0);
        assert_eq!(percentile(&[1.0, 2.0, 4.0, 100.0], 0.5), 3.0);
        assert_eq!(percentile(&(0..=100).map(f64::from).collect::<Vec<_>>(), 0.95), 95.0);
    }
}
