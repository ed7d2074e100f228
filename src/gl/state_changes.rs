//! Sets fixed-function state, and undoes what a host may have set.

use glow::HasContext;

use super::Gpu;
use super::bindings::{TEXTURE_UNITS, changes};
use super::driver::is_desktop_at_least;
use super::state::{Cull, Depth, State};

/// The alignment of rows in pixel transfers that a new context starts with, in bytes.
const INITIAL_ROW_ALIGNMENT: i32 = 4;

// Pixel storage that only WebGL has. Any other OpenGL answers these names with an error.
const UNPACK_FLIP_Y_WEBGL: u32 = 0x9240;
const UNPACK_PREMULTIPLY_ALPHA_WEBGL: u32 = 0x9241;
const UNPACK_COLORSPACE_CONVERSION_WEBGL: u32 = 0x9243;
/// The colour conversion that a new WebGL context starts with. It leaves texels from memory as they are.
const BROWSER_DEFAULT_WEBGL: i32 = 0x9244;

impl Depth {
    /// The value for `glDepthMask`. With the test off nothing is written, so for `Ignore` the mask may stay on,
    /// ready for the next clear.
    fn mask(self) -> bool {
        self != Self::Test
    }

    /// The value for `glDepthFunc`.
    fn function(self) -> u32 {
        match self {
            Self::Test => glow::LEQUAL,
            Self::Replace => glow::ALWAYS,
            Self::Ignore | Self::Write => glow::LESS,
        }
    }
}

impl Cull {
    /// The value for `glCullFace`.
    fn face(self) -> u32 {
        if self == Self::Front { glow::FRONT } else { glow::BACK }
    }
}

impl Gpu {
    /// Puts `state` into effect. Only what differs from the previous state is sent to the driver.
    pub fn apply(&self, state: State) {
        let previous = self.bindings.state.replace(Some(state));
        let update = |capability, is_on: fn(State) -> bool| {
            if previous.map(is_on) != Some(is_on(state)) {
                self.set_enabled(capability, is_on(state));
            }
        };
        update(glow::DEPTH_TEST, |state| state.depth != Depth::Ignore);
        update(glow::CULL_FACE, |state| state.cull != Cull::Nothing);
        update(glow::BLEND, |state| state.blend);
        update(glow::SAMPLE_ALPHA_TO_COVERAGE, |state| state.alpha_to_coverage);
        update(glow::POLYGON_OFFSET_FILL, |state| state.recessed);
        if self.dialect.has_clip_distances() {
            update(glow::CLIP_DISTANCE0, |state| state.clip);
        }
        if previous.is_none_or(|previous| previous.depth.mask() != state.depth.mask()) {
            unsafe { self.gl.depth_mask(state.depth.mask()) }
        }
        if previous.is_none_or(|previous| previous.depth.function() != state.depth.function()) {
            unsafe { self.gl.depth_func(state.depth.function()) }
        }
        if previous.is_none_or(|previous| previous.cull.face() != state.cull.face()) {
            unsafe { self.gl.cull_face(state.cull.face()) }
        }
    }

    /// Sets which winding faces the viewer.
    pub fn wind(&self, clockwise: bool) {
        unsafe { self.gl.front_face(if clockwise { glow::CW } else { glow::CCW }) }
    }

    /// Limits drawing to a rectangle of pixels: x, y, width and height. `None` lifts the limit.
    pub fn scissor(&self, rectangle: Option<[i32; 4]>) {
        let was_on = self.bindings.scissor.get().map(|known| known.is_some());
        if !changes(&self.bindings.scissor, rectangle) {
            return;
        }
        if was_on != Some(rectangle.is_some()) {
            self.set_enabled(glow::SCISSOR_TEST, rectangle.is_some());
        }
        if let Some([x, y, width, height]) = rectangle {
            unsafe { self.gl.scissor(x, y, width, height) }
        }
    }

    pub fn viewport(&self, [x, y]: [u32; 2], [width, height]: [u32; 2]) {
        unsafe { self.gl.viewport(x as i32, y as i32, width as i32, height as i32) }
    }

    /// Clears colour and depth.
    pub fn clear(&self, [red, green, blue, alpha]: [f32; 4]) {
        // A clear obeys the depth mask, so depth must be writable.
        let current = self.bindings.state.get().unwrap_or(State::FLAT);
        self.apply(State { depth: Depth::Write, ..current });
        unsafe {
            self.gl.clear_color(red, green, blue, alpha);
            self.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
        }
    }

    /// Clears only colour, as for a target that has no depth.
    pub fn clear_colour(&self, [red, green, blue, alpha]: [f32; 4]) {
        unsafe {
            self.gl.clear_color(red, green, blue, alpha);
            self.gl.clear(glow::COLOR_BUFFER_BIT);
        }
    }

    /// Undoes whatever a host program may have set that would change our pictures or transfers.
    pub fn reset(&self) {
        self.bindings.forget();
        self.scissor(None);
        let gl = &self.gl;
        let version = gl.version();
        unsafe {
            gl.disable(glow::STENCIL_TEST);
            gl.disable(glow::RASTERIZER_DISCARD);
            gl.disable(glow::SAMPLE_COVERAGE);
            gl.disable(glow::DITHER);
            if version.is_embedded {
                gl.clear_depth_f32(1.0);
                gl.depth_range_f32(0.0, 1.0);
            } else {
                self.reset_desktop_state();
            }
            let has_sampler_objects = version.is_embedded || is_desktop_at_least(version, 3, 3);
            if has_sampler_objects {
                for unit in 0..TEXTURE_UNITS as u32 {
                    gl.bind_sampler(unit, None);
                }
            }
            gl.color_mask(true, true, true, true);
            // `State::blend` and `State::recessed` only switch these settings on.
            gl.blend_equation(glow::FUNC_ADD);
            gl.blend_func_separate(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA, glow::ZERO, glow::ONE);
            gl.polygon_offset(1.0, 1.0);
        }
        self.reset_transfers();
        self.wind(false);
        self.apply(State::FLAT);
    }

    /// The part of [`Self::reset`] that uses calls and capabilities which OpenGL ES lacks.
    fn reset_desktop_state(&self) {
        let gl = &self.gl;
        unsafe {
            gl.clear_depth_f64(1.0);
            gl.depth_range_f64(0.0, 1.0);
            gl.polygon_mode(glow::FRONT_AND_BACK, glow::FILL);
            gl.enable(glow::MULTISAMPLE);
            gl.disable(glow::FRAMEBUFFER_SRGB);
            gl.disable(glow::PRIMITIVE_RESTART);
            gl.disable(glow::COLOR_LOGIC_OP);
            gl.disable(glow::POLYGON_SMOOTH);
            // `State::clip` governs clip distance 0.
            for clip_distance in 1..self.clip_distances {
                gl.disable(glow::CLIP_DISTANCE0 + clip_distance);
            }
            gl.disable(glow::SAMPLE_ALPHA_TO_ONE);
            if is_desktop_at_least(gl.version(), 3, 2) {
                gl.disable(glow::DEPTH_CLAMP);
                gl.disable(glow::SAMPLE_MASK);
            }
        }
    }

    /// Makes uploads and read-backs use plain, tightly packed memory.
    pub fn reset_transfers(&self) {
        let strides_and_offsets = [
            glow::UNPACK_ROW_LENGTH,
            glow::UNPACK_IMAGE_HEIGHT,
            glow::UNPACK_SKIP_PIXELS,
            glow::UNPACK_SKIP_ROWS,
            glow::UNPACK_SKIP_IMAGES,
            glow::PACK_ROW_LENGTH,
            glow::PACK_SKIP_PIXELS,
            glow::PACK_SKIP_ROWS,
        ];
        unsafe {
            for parameter in strides_and_offsets {
                self.gl.pixel_store_i32(parameter, 0);
            }
            if cfg!(target_family = "wasm") {
                self.gl.pixel_store_bool(UNPACK_FLIP_Y_WEBGL, false);
                self.gl.pixel_store_bool(UNPACK_PREMULTIPLY_ALPHA_WEBGL, false);
                self.gl.pixel_store_i32(UNPACK_COLORSPACE_CONVERSION_WEBGL, BROWSER_DEFAULT_WEBGL);
            }
            self.gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, 1);
            self.gl.pixel_store_i32(glow::PACK_ALIGNMENT, 1);
            self.gl.bind_buffer(glow::PIXEL_UNPACK_BUFFER, None);
            self.gl.bind_buffer(glow::PIXEL_PACK_BUFFER, None);
        }
    }

    /// Hands the context back to the host program. Unbinds our objects, so that the host's calls cannot change them.
    pub fn release(&self) {
        self.apply(State::FLAT);
        self.wind(false);
        unsafe {
            self.gl.bind_vertex_array(None);
            self.gl.bind_buffer(glow::ARRAY_BUFFER, None);
            self.gl.use_program(None);
            self.gl.active_texture(glow::TEXTURE0);
            self.gl.bind_texture(glow::TEXTURE_2D, None);
            self.gl.bind_texture(glow::TEXTURE_2D_ARRAY, None);
            self.gl.pixel_store_i32(glow::UNPACK_ALIGNMENT, INITIAL_ROW_ALIGNMENT);
            self.gl.pixel_store_i32(glow::PACK_ALIGNMENT, INITIAL_ROW_ALIGNMENT);
        }
        self.bindings.forget();
    }

    fn set_enabled(&self, capability: u32, on: bool) {
        unsafe { if on { self.gl.enable(capability) } else { self.gl.disable(capability) } }
    }
}
