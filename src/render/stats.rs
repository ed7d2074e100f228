//! What a frame cost.

use web_time::Instant;

use crate::gl::{Gpu, ShaderRuns};

/// How many different names `FrameProfiler::lap` can be given in a frame.
pub(super) const MOST_PASSES: usize = 16;

/// The cost of one pass.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct PassStats {
    /// For people, such as `reflection`. The set of passes may change between releases.
    pub name: &'static str,
    /// CPU and GPU time together.
    pub milliseconds: f64,
    /// Triangles submitted.
    pub triangles: usize,
    /// The vertices and fragments that were shaded, where the driver counts them.
    pub(crate) shader_runs: Option<[u64; 2]>,
}

/// What [`Renderer::draw`](crate::Renderer::draw) did.
#[derive(Debug, Clone, Default)]
pub struct Stats {
    triangles: usize,
    draw_calls: usize,
    gpu_bytes: usize,
    upload_bytes: usize,
    borrowed_share: f32,
    settled: bool,
    ready: bool,
    animated: bool,
    passes: [PassStats; MOST_PASSES],
    pass_count: usize,
}

impl Stats {
    /// Triangles submitted in all passes.
    pub fn triangles(&self) -> usize {
        self.triangles
    }

    /// Draw calls in all passes.
    pub fn draw_calls(&self) -> usize {
        self.draw_calls
    }

    /// The memory of the renderer's textures and buffers.
    pub fn gpu_bytes(&self) -> usize {
        self.gpu_bytes
    }

    /// The vertices, indices and texels that this frame sent to the GPU. Uniforms are not counted.
    pub fn upload_bytes(&self) -> usize {
        self.upload_bytes
    }

    /// An estimate, from 0 to 1, of how much of the picture shows ground from a coarser page than it
    /// should have. Ground behind trees or water counts too.
    pub fn borrowed_share(&self) -> f32 {
        self.borrowed_share
    }

    /// False while the cache is still filling: drawing the same frame again will sharpen it.
    pub fn settled(&self) -> bool {
        self.settled
    }

    /// Whether the ground is as ready as it will get for the camera that
    /// [`Frame::get_ready_for`](crate::Frame::get_ready_for) has named. True if there is none.
    pub fn ready(&self) -> bool {
        self.ready
    }

    /// Whether the picture would change with time alone.
    pub fn animated(&self) -> bool {
        self.animated
    }

    /// Empty unless [`Settings::profile`](crate::Settings::profile) is on.
    pub fn passes(&self) -> &[PassStats] {
        &self.passes[..self.pass_count]
    }
}

/// What a frame says of its picture, as the methods of [`Stats`] with the same names give it.
pub(super) struct PictureState {
    pub borrowed_share: f64,
    pub settled: bool,
    pub ready: bool,
    pub animated: bool,
}

/// Gathers the statistics of one frame.
pub(super) struct FrameProfiler {
    gpu: Gpu,
    stats: Stats,
    /// When the last pass ended, and the triangles up to then.
    lap: Option<(Instant, usize)>,
    shader_runs: Option<ShaderRuns>,
}

impl FrameProfiler {
    pub fn start(gpu: &Gpu, profile: bool) -> Self {
        gpu.triangles.set(0);
        gpu.draw_calls.set(0);
        gpu.uploaded.set(0);
        Self {
            gpu: gpu.clone(),
            stats: Stats::default(),
            lap: profile.then(|| (Instant::now(), 0)),
            shader_runs: profile.then(|| ShaderRuns::start(gpu)).flatten(),
        }
    }

    /// Counts all since the last lap towards the pass called `name`.
    pub fn lap(&mut self, name: &'static str) {
        let Some((start, before)) = self.lap else { return };
        self.gpu.finish();
        let (now, triangles) = (Instant::now(), self.gpu.triangles.get());
        let milliseconds = (now - start).as_secs_f64() * 1000.0;
        let at =
            self.stats.passes().iter().position(|pass| pass.name == name).unwrap_or(self.stats.pass_count);
        let pass = &mut self.stats.passes[at];
        let [vertices, fragments] = pass.shader_runs.unwrap_or_default();
        let runs = self.shader_runs.as_ref().map(ShaderRuns::take);
        *pass = PassStats {
            name,
            milliseconds: pass.milliseconds + milliseconds,
            triangles: pass.triangles + triangles - before,
            shader_runs: runs.map(|more| [vertices + more[0], fragments + more[1]]),
        };
        self.stats.pass_count = self.stats.pass_count.max(at + 1);
        self.lap = Some((now, triangles));
    }

    pub fn finish(self, state: PictureState) -> Stats {
        let gpu = &self.gpu;
        let [triangles, draw_calls, gpu_bytes, upload_bytes] =
            [&gpu.triangles, &gpu.draw_calls, &gpu.bytes, &gpu.uploaded].map(|cell| cell.get());
        Stats {
            triangles,
            draw_calls,
            gpu_bytes,
            upload_bytes,
            borrowed_share: state.borrowed_share.min(1.0) as f32,
            settled: state.settled,
            ready: state.ready,
            animated: state.animated,
            ..self.stats
        }
    }
}
