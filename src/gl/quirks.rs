//! What sets one driver apart from another.

use glow::HasContext;

/// The words of `GL_VENDOR` or `GL_RENDERER` that mark an immediate-mode renderer.
const IMMEDIATE_MODE_WORDS: [&str; 8] =
    ["intel", "nvidia", "geforce", "nouveau", "amd", "ati", "radeon", "llvmpipe"];

/// How a GPU goes about drawing a pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Architecture {
    /// The GPU draws each triangle as it comes, and so gains from an early flush.
    ImmediateMode,
    /// The GPU draws a pass tile by tile. An unknown GPU counts as tiled too: a missing flush costs little, whereas
    /// a needless flush costs a tiled GPU a copy of the picture.
    Tiled {
        /// Whether the driver has `glInvalidateFramebuffer`.
        can_invalidate: bool,
    },
}

impl Architecture {
    /// Tells the architecture by the context's `GL_VENDOR` and `GL_RENDERER`.
    pub fn of(gl: &glow::Context, vendor: &str, renderer: &str) -> Self {
        if is_immediate_mode(vendor) || is_immediate_mode(renderer) {
            return Self::ImmediateMode;
        }
        let has_extension = gl.supported_extensions().contains("GL_ARB_invalidate_subdata");
        Self::Tiled { can_invalidate: gl.version().is_embedded || has_extension }
    }
}

fn is_immediate_mode(name: &str) -> bool {
    name.split(|letter: char| !letter.is_ascii_alphanumeric())
        .any(|word| IMMEDIATE_MODE_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)))
}

/// Whether the driver of this `GL_RENDERER` gains from [`super::uniform_attributes`]. Only Mesa's driver for Sandy
/// Bridge does, which is Intel's HD 2000 and 3000.
pub(super) fn prefers_attributes(renderer: &str) -> bool {
    renderer.starts_with("Mesa Intel") && renderer.contains("(SNB ")
}

/// How many clip distances the driver has. OpenGL ES has none, and not every other driver has eight.
pub(super) fn clip_distances(gl: &glow::Context) -> u32 {
    if gl.version().is_embedded {
        return 0;
    }
    unsafe { gl.get_parameter_i32(glow::MAX_CLIP_DISTANCES) }.max(0) as u32
}

/// Whether the driver can tell, without waiting, that it is still compiling a program.
pub(super) fn compiles_in_parallel(gl: &glow::Context) -> bool {
    // WebGL names the extension without `GL_`.
    let names =
        ["GL_KHR_parallel_shader_compile", "GL_ARB_parallel_shader_compile", "KHR_parallel_shader_compile"];
    names.into_iter().any(|name| gl.supported_extensions().contains(name))
}

/// Whether the context still works. A lost context leaves a query's result untouched, so the result reads as 0.
pub(super) fn answers_queries(gl: &glow::Context) -> bool {
    unsafe { gl.get_parameter_i32(glow::MAX_TEXTURE_SIZE) != 0 }
}

#[cfg(test)]
mod tests {
    use super::is_immediate_mode;

    #[test]
    fn a_gpu_is_told_by_its_name_and_not_by_its_version() {
        let immediate = [
            "Mesa Intel(R) HD Graphics 3000 (SNB GT2)",
            "ATI Technologies Inc.",
            "AMD RV770 (DRM 2.50.0)",
            "GeForce 8800 GT/PCIe/SSE2",
            "nouveau",
            "ANGLE (Intel, Intel(R) HD Graphics 4000 Direct3D11 vs_5_0 ps_5_0)",
        ];
        // "Imagination" and "Corporation" hold the letters of ATI.
        let tiled = [
            "V3D 4.2",
            "Mali-G52 (Panfrost)",
            "Apple M1",
            "FD630",
            "Imagination Technologies",
            "Microsoft Corporation D3D12 (Qualcomm(R) Adreno(TM) 690 GPU)",
            "WebKit WebGL",
        ];
        assert_eq!(immediate.map(is_immediate_mode), [true; 6]);
        assert_eq!(tiled.map(is_immediate_mode), [false; 7]);
    }
}
