//! What a frame cost.

use web_time::Instant;

use crate::gl::{Gpu, RunCounts, ShaderRuns};

/// How many different names `FrameProfiler::lap` can be given in a frame.
pub(super) const MOST_PASSES: usize = 16;

/// The cost of one pass.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct PassStats {
    /// A name for people to read, such as `reflection`. The set of passes may change between releases.
    pub name: &'static str,
    /// CPU and GPU time together.
    pub milliseconds: f64,
    /// Triangles submitted.
    pub triangles: usize,
    /// The vertices and fragments that were shaded, where the driver counts them.
    pub(crate) shader_runs: Option<RunCounts>,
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

    /// The cost of each pass. This is empty unless [`Settings::profile`](crate::Settings::profile) is on.
    pub fn passes(&self) -> &[PassStats] {
        &self.passes[..self.pass_count]
    }

    /// The entry of the pass with this name, which is added if it is new.
    fn pass_named(&mut self, name: &'static str) -> &mut PassStats {
        let at = self.passes().iter().position(|pass| pass.name == name).unwrap_or(self.pass_count);
        if at == self.pass_count {
            self.passes[at].name = name;
            self.pass_count += 1;
        }
        &mut self.passes[at]
    }
}

/// What a frame says of its picture, as the methods of [`Stats`] with the same names give it.
pub(super) struct PictureState {
    pub borrowed_share: f64,
    pub settled: bool,
    pub ready: bool,
    pub animated: bool,
}

/// The point in a frame at which one pass ended and the next began.
#[derive(Clone, Copy)]
struct Lap {
    time: Instant,
    /// The frame's triangles up to that point.
    triangles: usize,
}

/// Gathers the statistics of one frame.
pub(super) struct FrameProfiler {
    gpu: Gpu,
    stats: Stats,
    /// `None` unless passes are being timed.
    last_lap: Option<Lap>,
    /// `None` unless passes are being timed, and the driver can count.
    shader_runs: Option<ShaderRuns>,
}

impl FrameProfiler {
    /// Sets the GPU's counters for a frame to 0. Passes are only timed with `profile`.
    pub fn start(gpu: &Gpu, profile: bool) -> Self {
        gpu.triangles.set(0);
        gpu.draw_calls.set(0);
        gpu.uploaded.set(0);
        Self {
            gpu: gpu.clone(),
            stats: Stats::default(),
            last_lap: profile.then(|| Lap { time: Instant::now(), triangles: 0 }),
            shader_runs: if profile { ShaderRuns::start(gpu) } else { None },
        }
    }

    /// Counts all work since the last lap towards the pass called `name`. A frame may give one name several times.
    /// Where passes are being timed, this waits for the GPU.
    pub fn lap(&mut self, name: &'static str) {
        let Some(last_lap) = self.last_lap else { return };
        self.gpu.finish();
        let lap = Lap { time: Instant::now(), triangles: self.gpu.triangles.get() };
        self.last_lap = Some(lap);

        let pass = self.stats.pass_named(name);
        pass.milliseconds += (lap.time - last_lap.time).as_secs_f64() * 1000.0;
        pass.triangles += lap.triangles - last_lap.triangles;
        if let Some(shader_runs) = &self.shader_runs {
            let more = shader_runs.take();
            let total = pass.shader_runs.get_or_insert_default();
            total.vertices += more.vertices;
            total.fragments += more.fragments;
        }
    }

    pub fn finish(self, state: PictureState) -> Stats {
        Stats {
            triangles: self.gpu.triangles.get(),
            draw_calls: self.gpu.draw_calls.get(),
            gpu_bytes: self.gpu.bytes.get(),
            upload_bytes: self.gpu.uploaded.get(),
            borrowed_share: state.borrowed_share.min(1.0) as f32,
            settled: state.settled,
            ready: state.ready,
            animated: state.animated,
            ..self.stats
        }
    }
}
