//! What sets one driver apart from another.

use glow::HasContext;

/// Words of `GL_VENDOR` and `GL_RENDERER` that name a renderer which gains from an early flush.
const IMMEDIATE_MODE: [&str; 8] =
    ["intel", "nvidia", "geforce", "nouveau", "amd", "ati", "radeon", "llvmpipe"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Architecture {
    ImmediateMode,
    /// Or unknown: a flush too few costs little, and one too many costs a tiler a copy of the picture.
    Tiled {
        can_invalidate: bool,
    },
}

impl Architecture {
    pub fn of(gl: &glow::Context, names: [&str; 2]) -> Self {
        if names.into_iter().any(is_immediate_mode) {
            return Self::ImmediateMode;
        }
        let has_extension = gl.supported_extensions().contains("GL_ARB_invalidate_subdata");
        Self::Tiled { can_invalidate: gl.version().is_embedded || has_extension }
    }
}

fn is_immediate_mode(name: &str) -> bool {
    name.split(|letter: char| !letter.is_ascii_alphanumeric())
        .any(|word| IMMEDIATE_MODE.iter().any(|known| known.eq_ignore_ascii_case(word)))
}

/// Whether the driver of this `GL_RENDERER` gains from `uniform_attributes`.
pub(super) fn prefers_attributes(renderer: &str) -> bool {
    renderer.starts_with("Mesa Intel") && renderer.contains("(SNB ")
}

/// Whether the driver can tell, without waiting, that it is still compiling a program.
pub(super) fn compiles_in_parallel(gl: &glow::Context) -> bool {
    // The last is WebGL's name.
    let names =
        ["GL_KHR_parallel_shader_compile", "GL_ARB_parallel_shader_compile", "KHR_parallel_shader_compile"];
    names.into_iter().any(|name| gl.supported_extensions().contains(name))
}

/// A lost context leaves every query's result untouched.
pub(super) fn answers(gl: &glow::Context) -> bool {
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
