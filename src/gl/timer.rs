//! How long the GPU works on a frame, learnt without making the processor wait for it.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glow::HasContext;

use super::driver::is_desktop_at_least;

/// How many timer queries take turns. Drivers queue up to three frames, so some query is always free.
const QUERIES: usize = 5;
/// Without timer queries, the timer waits for the GPU in one frame out of this many.
const FRAMES_PER_SAMPLE: u32 = 12;

/// Times the frames of a context, which must be current whenever the timer is used or dropped.
pub struct GpuTimer {
    gl: Arc<glow::Context>,
    method: Method,
    /// The time of the latest frame whose time is known.
    latest: Option<Duration>,
}

enum Method {
    /// Timer queries, whose results are read a few frames late.
    Queries {
        free: Vec<glow::Query>,
        /// The query of the current frame.
        running: Option<glow::Query>,
        /// The queries of earlier frames whose results have not been read, oldest first.
        pending: VecDeque<glow::Query>,
    },
    /// Now and then, a wait for the GPU before and after a frame. OpenGL 3.1 and ES 3.0 have no timer queries.
    Samples {
        /// Counts up to [`FRAMES_PER_SAMPLE`] and starts again. Frame 0 is timed.
        frame: u32,
        /// When the current frame began, if this frame is being timed.
        started: Option<Instant>,
    },
}

impl GpuTimer {
    /// Uses timer queries where the driver has them.
    pub fn new(gl: Arc<glow::Context>) -> Self {
        let version = gl.version();
        let has_extension = !version.is_embedded && gl.supported_extensions().contains("GL_ARB_timer_query");
        let has_queries = is_desktop_at_least(version, 3, 3) || has_extension;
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
                *running = free.pop();
                if let Some(query) = *running {
                    unsafe { self.gl.begin_query(glow::TIME_ELAPSED, query) }
                }
            }
            Method::Samples { frame, started } => {
                *started = None;
                if *frame == 0 {
                    unsafe { self.gl.finish() };
                    *started = Some(Instant::now());
                }
                *frame = (*frame + 1) % FRAMES_PER_SAMPLE;
            }
        }
    }

    /// Call after a frame's last GL call. Returns the time of the latest frame whose time is known.
    pub fn end(&mut self) -> Option<Duration> {
        let gl = &self.gl;
        match &mut self.method {
            Method::Queries { free, running, pending } => {
                let read = |query, name| unsafe { gl.get_query_parameter_u32(query, name) };
                let ended = running.take();
                if ended.is_some() {
                    unsafe { gl.end_query(glow::TIME_ELAPSED) }
                }
                while let Some(&query) = pending.front()
                    && read(query, glow::QUERY_RESULT_AVAILABLE) != 0
                {
                    let nanoseconds = read(query, glow::QUERY_RESULT);
                    self.latest = Some(Duration::from_nanos(nanoseconds.into()));
                    pending.pop_front();
                    free.push(query);
                }
                // The query that has just ended joins the queue last, so that the next frame is the first to ask
                // for its result.
                if let Some(query) = ended {
                    pending.push_back(query);
                }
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
            for &query in free.iter().chain(running).chain(pending) {
                unsafe { self.gl.delete_query(query) }
            }
        }
    }
}
