//! How much memory the GPU has. Core OpenGL does not say, so each vendor and system is asked in its own way.

use glow::HasContext;
use glutin::display::Display;

/// The memory of the current context's GPU, in bytes. `None` where nothing tells.
pub(super) fn query(gl: &glow::Context, display: &Display) -> Option<u64> {
    if let Some(kibibytes) = kibibytes_from_extensions(gl) {
        return Some(kibibytes << 10);
    }
    let mebibytes = mebibytes_from_system(display)?;
    Some(mebibytes << 20)
}

/// A size of 0 or less means that the driver does not know.
fn positive(size: impl TryInto<u64>) -> Option<u64> {
    size.try_into().ok().filter(|&size| size > 0)
}

fn kibibytes_from_extensions(gl: &glow::Context) -> Option<u64> {
    /// NVIDIA's query for the size of the GPU's own memory.
    const DEDICATED_VIDMEM_NVX: u32 = 0x9047;
    /// AMD's query for the memory that is free for textures. The first of its four numbers is the total.
    const TEXTURE_FREE_MEMORY_ATI: u32 = 0x87FC;
    let ask = |extension: &str, parameter: u32| {
        if !gl.supported_extensions().contains(extension) {
            return None;
        }
        let mut sizes = [0; 4];
        // SAFETY: neither query gives more than four numbers.
        unsafe { gl.get_parameter_i32_slice(parameter, &mut sizes) };
        positive(sizes[0])
    };
    ask("GL_NVX_gpu_memory_info", DEDICATED_VIDMEM_NVX)
        .or_else(|| ask("GL_ATI_meminfo", TEXTURE_FREE_MEMORY_ATI))
}

/// Asks GLX. Mesa's Intel and nouveau drivers have neither NVIDIA's nor AMD's extension.
#[cfg(all(unix, not(target_vendor = "apple")))]
fn mebibytes_from_system(display: &Display) -> Option<u64> {
    use glutin::display::GetDisplayExtensions;
    use glutin::prelude::GlDisplay;

    /// Mesa's query for the size of the GPU's memory.
    const RENDERER_VIDEO_MEMORY_MESA: i32 = 0x8187;
    let Display::Glx(glx) = display else { return None };
    if !glx.extensions().contains("GLX_MESA_query_renderer") {
        return None;
    }
    let address = glx.get_proc_address(c"glXQueryCurrentRendererIntegerMESA");
    let mut size = 0;
    // SAFETY: the extension gives the function this type, and this query writes one number.
    unsafe {
        let query: Option<unsafe extern "C" fn(i32, *mut u32) -> i32> = std::mem::transmute(address);
        query?(RENDERER_VIDEO_MEMORY_MESA, &mut size);
    }
    positive(size)
}

/// Asks CGL, which lists every renderer of the machine, about the renderer of the current context.
#[cfg(target_vendor = "apple")]
fn mebibytes_from_system(_: &Display) -> Option<u64> {
    use std::ffi::c_void;

    #[link(name = "OpenGL", kind = "framework")]
    unsafe extern "C" {
        fn CGLGetCurrentContext() -> *mut c_void;
        fn CGLGetParameter(context: *mut c_void, name: u32, value: *mut i32) -> u32;
        fn CGLQueryRendererInfo(displays: u32, info: *mut *mut c_void, count: *mut i32) -> u32;
        fn CGLDescribeRenderer(info: *mut c_void, index: i32, name: u32, value: *mut i32) -> u32;
        fn CGLDestroyRendererInfo(info: *mut c_void) -> u32;
    }
    /// CGL's `kCGLCPCurrentRendererID`, a parameter of a context.
    const CURRENT_RENDERER_ID: u32 = 309;
    /// CGL's `kCGLRPRendererID`, a property of a renderer.
    const RENDERER_ID: u32 = 70;
    /// CGL's `kCGLRPVideoMemoryMegabytes`, a property of a renderer.
    const VIDEO_MEMORY_MEGABYTES: u32 = 131;

    let mut current = 0;
    let mut info = std::ptr::null_mut();
    let mut count = 0;
    // SAFETY: each query writes one number, and `info` is used only between its making and its end.
    unsafe {
        CGLGetParameter(CGLGetCurrentContext(), CURRENT_RENDERER_ID, &mut current);
        // CGL's functions return 0 on success.
        if CGLQueryRendererInfo(u32::MAX, &mut info, &mut count) != 0 {
            return None;
        }
        let describe = |index, name| {
            let mut value = 0;
            (CGLDescribeRenderer(info, index, name, &mut value) == 0).then_some(value)
        };
        let index = (0..count).find(|&index| describe(index, RENDERER_ID) == Some(current));
        let size = index.and_then(|index| describe(index, VIDEO_MEMORY_MEGABYTES));
        CGLDestroyRendererInfo(info);
        positive(size?)
    }
}

/// Other systems are not asked.
#[cfg(not(unix))]
fn mebibytes_from_system(_: &Display) -> Option<u64> {
    None
}
