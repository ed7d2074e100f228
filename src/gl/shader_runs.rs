//! Counts how often shaders run, where the driver can.

use glow::HasContext;

use super::Gpu;

/// The extension that can count a shader's runs.
const EXTENSION: &str = "GL_ARB_pipeline_statistics_query";

/// How many vertices and how many fragments were shaded.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct RunCounts {
    pub vertices: u64,
    pub fragments: u64,
}

/// Counts the runs of vertex and fragment shaders, from [`Self::start`] until it is dropped.
pub(crate) struct ShaderRuns {
    gpu: Gpu,
    vertex_query: glow::Query,
    fragment_query: glow::Query,
}

impl ShaderRuns {
    /// `None` where the driver cannot count.
    pub fn start(gpu: &Gpu) -> Option<Self> {
        if !gpu.gl.supported_extensions().contains(EXTENSION) {
            return None;
        }
        let vertex_query = unsafe { gpu.gl.create_query() }.ok()?;
        let fragment_query = unsafe { gpu.gl.create_query() }.ok()?;
        let runs = Self { gpu: gpu.clone(), vertex_query, fragment_query };
        runs.begin();
        Some(runs)
    }

    /// Waits for the GPU, and returns the runs since the last call.
    pub fn take(&self) -> RunCounts {
        self.end();
        let read = |query| unsafe { self.gpu.gl.get_query_parameter_u32(query, glow::QUERY_RESULT) };
        let vertices = read(self.vertex_query);
        let fragments = read(self.fragment_query);
        self.begin();
        RunCounts { vertices: vertices.into(), fragments: fragments.into() }
    }

    fn begin(&self) {
        unsafe {
            self.gpu.gl.begin_query(glow::VERTEX_SHADER_INVOCATIONS, self.vertex_query);
            self.gpu.gl.begin_query(glow::FRAGMENT_SHADER_INVOCATIONS, self.fragment_query);
        }
    }

    fn end(&self) {
        unsafe {
            self.gpu.gl.end_query(glow::VERTEX_SHADER_INVOCATIONS);
            self.gpu.gl.end_query(glow::FRAGMENT_SHADER_INVOCATIONS);
        }
    }
}

impl Drop for ShaderRuns {
    fn drop(&mut self) {
        self.end();
        unsafe {
            self.gpu.gl.delete_query(self.vertex_query);
            self.gpu.gl.delete_query(self.fragment_query);
        }
    }
}
