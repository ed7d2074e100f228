//! How long the GPU works on a frame, learnt without making the processor wait for it.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glow::HasContext;

/// Drivers queue up to three frames, so one query of these is always free.
const QUERIES: usize = 5;
/// Without timer queries, one frame in this many is waited for.
const FRAMES_PER_SAMPLE: u32 = 12;

/// Times the frames of a context, which must be current whenever this is used or dropped.
pub struct GpuTimer {
    gl: Arc<glow::Context>,
    method: Method,
    latest: Option<Duration>,
}

enum Method {
    /// Timer queries, read a few frames late.
    Queries { free: Vec<glow::Query>, running: Option<glow::Query>, pending: VecDeque<glow::Query> },
    /// OpenGL 3.1 and ES 3.0 have none.
    Samples { frame: u32, started: Option<Instant> },
}

impl GpuTimer {
    /// Uses timer queries where the driver has them.
    pub fn new(gl: Arc<glow::Context>) -> Self {
        let version = gl.version();
        let has_queries = !version.is_embedded
            && ((version.major, version.minor) >= (3, 3)
                || gl.supported_extensions().contains("GL_ARB_timer_query"));
        let method = if has_queries {
            let free = (0..QUERIES).filter_map(|_| unsafe { gl.create_query() }.ok()).collect();
            Method::Queries { free, running: None, pending: VecDeque::with_capacity(QUERIES) }
        } else {
            Method::Samples { frame: 0, started: None }
        };
        Self { gl, method, latest: None }
    }

    /// Call before a frame's first GL call.
    pub fn begin(&mut self) {
        match &mut self.method {
            Method::Queries { free, running, .. } => {
                *running =
                    free.pop().inspect(|&query| unsafe { self.gl.begin_query(glow::TIME_ELAPSED, query) });
            }
            Method::Samples { frame, started } => {
                *started = (*frame == 0).then(|| {
                    unsafe { self.gl.finish() };
                    Instant::now()
                });
                *frame = (*frame + 1) % FRAMES_PER_SAMPLE;
            }
        }
    }

    /// Call after its last. Returns the time of the latest frame that is known.
    pub fn end(&mut self) -> Option<Duration> {
        let gl = &self.gl;
        match &mut self.method {
            Method::Queries { free, running, pending } => {
                let read = |query, name| unsafe { gl.get_query_parameter_u32(query, name) };
                let ended = running.take().inspect(|_| unsafe { gl.end_query(glow::TIME_ELAPSED) });
                while let Some(query) =
                    pending.pop_front_if(|query| read(*query, glow::QUERY_RESULT_AVAILABLE) != 0)
                {
                    self.latest = Some(Duration::from_nanos(read(query, glow::QUERY_RESULT).into()));
                    free.push(query);
                }
                pending.extend(ended);
            }
            Method::Samples { started, .. } => {
                if let Some(started) = started.take() {
                    unsafe { gl.finish() };
                    self.latest = Some(started.elapsed());
                }
            }
        }
        self.latest
    }
}

impl Drop for GpuTimer {
    fn drop(&mut self) {
        if let Method::Queries { free, running, pending } = &self.method {
            free.iter()
                .chain(running)
                .chain(pending)
                .for_each(|&query| unsafe { self.gl.delete_query(query) });
        }
    }
}
