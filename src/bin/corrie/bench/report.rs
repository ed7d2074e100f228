//! A benchmark's figures, as text and as JSON.

use std::time::Duration;

use corrie::Stats;
use corrie::tooling;
use serde_json::{Value, json};

use super::args::Args;
use super::detail::Fidelity;
use super::route::ROUTES;
use crate::console;
use crate::flags::{QUALITIES, parse};
use crate::frame_cost::{FrameCost, Limit};

pub struct Timed {
    pub stats: Stats,
    /// To the last pixel.
    pub whole: Duration,
    /// Until the draw call returned, and how much of that the thread worked.
    pub drawing: Duration,
    pub working: Duration,
}

pub struct Report {
    renderer: String,
    size: [u32; 2],
    quality: &'static str,
    route: Option<&'static str>,
    first_frame_ms: f64,
    /// In rising order.
    frame_ms: Vec<f64>,
    /// Summed over the frames, as are the passes' figures.
    cpu_ms: f64,
    working_ms: f64,
    upload_bytes: u64,
    borrowed_share: f64,
    triangles: u64,
    draw_calls: u64,
    peak_gpu_bytes: u64,
    passes: Vec<Pass>,
    /// Of the frames that were compared with a capture.
    fidelities: Vec<Fidelity>,
}

struct Pass {
    name: &'static str,
    ms: f64,
    triangles: u64,
    /// Vertices and fragments, where the driver counts them.
    shader_runs: Option<[u64; 2]>,
}

impl Report {
    pub fn new(first_frame: Duration, renderer: String, args: &Args) -> Self {
        Self {
            renderer,
            size: args.drawing.shot.size(),
            quality: parse::word(QUALITIES, args.drawing.graphics.quality()),
            route: args.route.map(|route| parse::word(ROUTES, route)),
            first_frame_ms: first_frame.as_secs_f64() * 1000.0,
            frame_ms: Vec::new(),
            cpu_ms: 0.0,
            working_ms: 0.0,
            upload_bytes: 0,
            borrowed_share: 0.0,
            triangles: 0,
            draw_calls: 0,
            peak_gpu_bytes: 0,
            passes: Vec::new(),
            fidelities: Vec::new(),
        }
    }

    pub fn add_frame(&mut self, Timed { stats, whole, drawing, working }: &Timed) {
        let ms = whole.as_secs_f64() * 1000.0;
        self.frame_ms.insert(self.frame_ms.partition_point(|&faster| faster < ms), ms);
        self.cpu_ms += drawing.as_secs_f64() * 1000.0;
        self.working_ms += working.as_secs_f64() * 1000.0;
        self.upload_bytes += stats.upload_bytes() as u64;
        self.borrowed_share += f64::from(stats.borrowed_share());
        self.triangles += stats.triangles() as u64;
        self.draw_calls += stats.draw_calls() as u64;
        self.peak_gpu_bytes = self.peak_gpu_bytes.max(stats.gpu_bytes() as u64);
    }

    pub fn add_profile(&mut self, stats: &Stats) {
        for pass in stats.passes() {
            let index = self.passes.iter().position(|known| known.name == pass.name).unwrap_or_else(|| {
                self.passes.push(Pass { name: pass.name, ms: 0.0, triangles: 0, shader_runs: None });
                self.passes.len() - 1
            });
            let sum = &mut self.passes[index];
            sum.ms += pass.milliseconds;
            sum.triangles += pass.triangles as u64;
            let [vertices, fragments] = sum.shader_runs.unwrap_or_default();
            sum.shader_runs =
                tooling::shader_runs(pass).map(|more| [vertices + more[0], fragments + more[1]]);
        }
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

    /// Mean, median, 95th percentile and maximum.
    fn times(&self) -> [f64; 4] {
        let [median, p95, max] = [0.5, 0.95, 1.0].map(|share| percentile(&self.frame_ms, share));
        [self.per_frame(self.frame_ms.iter().sum()), median, p95, max]
    }

    /// The GPU starts no sooner than the frame and ends with it.
    fn limit(&self) -> Limit {
        let [cpu, gpu] = [self.per_frame(self.working_ms), self.times()[0]].map(|ms| ms / 1000.0);
        FrameCost { cpu, gpu }.limit()
    }

    pub fn json(&self) -> Value {
        let [mean, median, p95, max] = self.times();
        let pass = |pass: &Pass| {
            json!({
                "name": pass.name,
                "mean_ms": self.per_frame(pass.ms),
                "triangles": self.count_per_frame(pass.triangles),
                "vertices": pass.shader_runs.map(|[vertices, _]| self.count_per_frame(vertices)),
                "fragments": pass.shader_runs.map(|[_, fragments]| self.count_per_frame(fragments)),
            })
        };
        let fidelity = self.worst_fidelity();
        json!({
            "renderer": self.renderer,
            "route": self.route,
            "size": self.size,
            "quality": self.quality,
            "frames": self.frame_ms.len(),
            "mean_ms": mean,
            "median_ms": median,
            "p95_ms": p95,
            "max_ms": max,
            "cpu_ms": self.per_frame(self.cpu_ms),
            "upload_bytes": self.count_per_frame(self.upload_bytes),
            "borrowed_share": self.per_frame(self.borrowed_share),
            "detail_kept": fidelity.detail_kept,
            "colour_error": fidelity.colour_error,
            "first_frame_ms": self.first_frame_ms,
            "triangles": self.count_per_frame(self.triangles),
            "draw_calls": self.count_per_frame(self.draw_calls),
            "gpu_bytes": self.peak_gpu_bytes,
            "passes": self.passes.iter().map(pass).collect::<Value>(),
        })
    }

    pub fn text(&self) -> String {
        let ([mean, median, p95, max], [width, height]) = (self.times(), self.size);
        let frames = console::count(self.frame_ms.len(), "frame");
        let [drawing, working] = [self.cpu_ms, self.working_ms].map(|total| self.per_frame(total));
        let Fidelity { detail_kept, colour_error } = self.worst_fidelity();
        let detail = detail_kept.map_or("nothing to keep".into(), |share| {
            format!("{:.0}% of the same view at rest, in the worst frame compared", share * 100.0)
        });
        let mut text = console::table(&[
            ("renderer", self.renderer.clone()),
            (
                self.route.unwrap_or("flight"),
                format!("{frames} at {width}x{height}, quality {}", self.quality),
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
            ("triangles", self.count_per_frame(self.triangles).to_string()),
            ("draw calls", self.count_per_frame(self.draw_calls).to_string()),
            ("uploads", format!("{:.1} kB", self.per_frame(self.upload_bytes as f64) / 1e3)),
            ("coarser pages", format!("{:.1}% of the picture", self.per_frame(self.borrowed_share) * 100.0)),
            ("GPU memory", format!("{:.1} MB", self.peak_gpu_bytes as f64 / 1e6)),
        ]);
        text += &format!("\n\n{:<20}{:>9}{:>12}", "pass", "ms", "triangles");
        for Pass { name, ms, triangles, .. } in &self.passes {
            text +=
                &format!("\n{name:<20}{:>9.2}{:>12}", self.per_frame(*ms), self.count_per_frame(*triangles));
        }
        text
    }
}

/// The value `share` of the way through `sorted`, between neighbours where it falls on none.
fn percentile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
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
