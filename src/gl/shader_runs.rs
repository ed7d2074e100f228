//! Counts how often shaders run, where the driver can.

use glow::HasContext;

use super::Gpu;

const EXTENSION: &str = "GL_ARB_pipeline_statistics_query";
const TARGETS: [u32; 2] = [glow::VERTEX_SHADER_INVOCATIONS, glow::FRAGMENT_SHADER_INVOCATIONS];

/// Counts from when it is made until it is dropped.
pub(crate) struct ShaderRuns {
    gpu: Gpu,
    queries: [glow::Query; 2],
}

impl ShaderRuns {
    pub fn start(gpu: &Gpu) -> Option<Self> {
        if !gpu.gl.supported_extensions().contains(EXTENSION) {
            return None;
        }
        let create = || unsafe { gpu.gl.create_query() }.ok();
        let runs = Self { gpu: gpu.clone(), queries: [create()?, create()?] };
        runs.begin();
        Some(runs)
    }

    /// Waits for the vertices and fragments that were shaded since the last call.
    pub fn take(&self) -> [u64; 2] {
        self.end();
        let read = |query| unsafe { self.gpu.gl.get_query_parameter_u32(query, glow::QUERY_RESULT) };
        let counts = self.queries.map(|query| read(query).into());
        self.begin();
        counts
    }

    fn begin(&self) {
        for (target, query) in TARGETS.into_iter().zip(self.queries) {
            unsafe { self.gpu.gl.begin_query(target, query) }
        }
    }

    fn end(&self) {
        TARGETS.into_iter().for_each(|target| unsafe { self.gpu.gl.end_query(target) });
    }
}

impl Drop for ShaderRuns {
    fn drop(&mut self) {
        self.end();
        self.queries.into_iter().for_each(|query| unsafe { self.gpu.gl.delete_query(query) });
    }
}
