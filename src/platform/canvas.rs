//! A context that draws to a native window, through whichever of GLX, WGL, CGL and EGL works.

use std::num::NonZeroU32;
use std::sync::Arc;

use glutin::config::{ColorBufferType, Config, ConfigTemplateBuilder};
use glutin::context::NotCurrentContext;
use glutin::display::{Display, DisplayApiPreference, GetGlDisplay};
use glutin::error::Result;
use glutin::prelude::*;
use glutin::surface::{Surface, SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use raw_window_handle::{RawDisplayHandle, RawWindowHandle};

use super::context::Search;
use super::current::Current;

/// The bits of depth that a window should have. With fewer bits, distant shores flicker.
const WANTED_DEPTH_BITS: u8 = 24;
/// The fewest bits of depth that a window may have.
const LEAST_DEPTH_BITS: u8 = 16;
/// How many of a backend's configurations are tried before the next backend.
const MAX_CONFIGS_TRIED: usize = 3;

/// The library that joins OpenGL to the window system.
#[derive(Debug, Clone, Copy)]
pub(super) enum Backend {
    /// The system's own library: WGL on Windows, CGL on macOS and GLX elsewhere.
    Native,
    #[cfg(not(target_vendor = "apple"))]
    Egl,
}

impl Backend {
    /// The backends to try. The native backend comes first, unless `CORRIE_PREFER_EGL` is set.
    pub fn in_order() -> impl Iterator<Item = Self> {
        let mut order = [
            Self::Native,
            #[cfg(not(target_vendor = "apple"))]
            Self::Egl,
        ];
        if std::env::var_os("CORRIE_PREFER_EGL").is_some_and(|value| !value.is_empty() && value != "0") {
            order.reverse();
        }
        order.into_iter()
    }

    fn name(self) -> &'static str {
        match self {
            Self::Native if cfg!(windows) => "WGL",
            Self::Native if cfg!(target_vendor = "apple") => "CGL",
            Self::Native => "GLX",
            #[cfg(not(target_vendor = "apple"))]
            Self::Egl => "EGL",
        }
    }

    fn preference(self, _window: Option<RawWindowHandle>) -> DisplayApiPreference {
        match self {
            #[cfg(windows)]
            Self::Native => DisplayApiPreference::Wgl(_window),
            #[cfg(target_vendor = "apple")]
            Self::Native => DisplayApiPreference::Cgl,
            #[cfg(not(any(windows, target_vendor = "apple")))]
            Self::Native => {
                DisplayApiPreference::Glx(Box::new(winit::platform::x11::register_xlib_error_hook))
            }
            #[cfg(not(target_vendor = "apple"))]
            Self::Egl => DisplayApiPreference::Egl,
        }
    }

    /// The few configurations worth trying, plainest first. WGL can list configurations only for a `window`.
    pub fn configs(
        self,
        search: &mut Search,
        display: RawDisplayHandle,
        window: Option<RawWindowHandle>,
    ) -> Vec<Config> {
        // SAFETY: callers keep the display and the window alive for longer than the configurations.
        let display = unsafe { Display::new(display, self.preference(window)) };
        let configs = display.and_then(|display| configs_with_depth(&display, window));
        let mut configs = search.step(self.name(), configs).unwrap_or_default();
        configs.sort_by_key(Drawbacks::of);
        configs.truncate(MAX_CONFIGS_TRIED);
        configs
    }
}

/// Every configuration of `display` that has at least [`LEAST_DEPTH_BITS`].
fn configs_with_depth(display: &Display, window: Option<RawWindowHandle>) -> Result<Vec<Config>> {
    let with_depth = |bits| {
        let mut template =
            ConfigTemplateBuilder::new().with_alpha_size(0).with_stencil_size(0).with_depth_size(bits);
        if let Some(window) = window {
            template = template.compatible_with_native_window(window);
        }
        // SAFETY: callers keep the window alive for longer than the configurations.
        unsafe { display.find_configs(template.build()) }
    };
    // CGL grants just what is asked for, so the wanted depth has a request of its own. That request may fail.
    let deep = with_depth(WANTED_DEPTH_BITS).into_iter().flatten();
    let shallow = with_depth(LEAST_DEPTH_BITS)?.filter(|config| config.depth_size() < WANTED_DEPTH_BITS);
    Ok(deep.chain(shallow).collect())
}

/// What speaks against a configuration. The fields are compared in order, so the worst drawback stands first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Drawbacks {
    is_software: bool,
    lacks_depth: bool,
    /// Multisampled windows are slow on old GPUs, and faulty on some.
    samples: u8,
    has_unusual_colour: bool,
    has_unusual_depth: bool,
    alpha_bits: u8,
}

impl Drawbacks {
    fn of(config: &Config) -> Self {
        let usual_colour = ColorBufferType::Rgb { r_size: 8, g_size: 8, b_size: 8 };
        Self {
            is_software: !config.hardware_accelerated(),
            lacks_depth: config.depth_size() < WANTED_DEPTH_BITS,
            samples: config.num_samples(),
            has_unusual_colour: config.color_buffer_type() != Some(usual_colour),
            has_unusual_depth: config.depth_size() != WANTED_DEPTH_BITS,
            alpha_bits: config.alpha_size(),
        }
    }
}

/// A window's surface, and the context that draws to the surface.
pub(super) struct Canvas {
    // The context is declared first, so that it lets go of the surface before the surface is destroyed.
    pub current: Current,
    surface: Surface<WindowSurface>,
    backend: Backend,
    config: Config,
}

impl Canvas {
    /// Makes a surface of `size` pixels and a current context for `window`, which must outlive the canvas. On
    /// failure, `search` holds the reasons.
    pub fn open(
        search: &mut Search,
        backend: Backend,
        config: &Config,
        window: RawWindowHandle,
        size: [u32; 2],
    ) -> Option<Self> {
        let [width, height] = size.map(at_least_one);
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new().build(window, width, height);
        // SAFETY: the window outlives the surface.
        let surface = unsafe { config.display().create_window_surface(config, &attributes) };
        let surface = search.step(backend.name(), surface)?;
        let current =
            search.context(backend.name(), config, Some(window), |new| new.make_current(&surface))?;
        log::info!("{} gives the window {} bits of depth", backend.name(), config.depth_size());
        Some(Self { current, surface, backend, config: config.clone() })
    }

    /// Replaces the context with a new context for the same window. On failure, `search` holds the reasons.
    pub fn renew_context(&mut self, search: &mut Search, window: RawWindowHandle) -> Option<()> {
        let bind = |new: NotCurrentContext| new.make_current(&self.surface);
        self.current = search.context(self.backend.name(), &self.config, Some(window), bind)?;
        Some(())
    }

    pub fn video_memory(&self) -> Option<u64> {
        super::video_memory::query(&self.current.gl, &self.config.display())
    }

    pub fn gl(&self) -> Arc<glow::Context> {
        self.current.gl.clone()
    }

    pub fn make_current(&self) -> Result<()> {
        self.current.context.make_current(&self.surface)
    }

    pub fn resize(&self, size: [u32; 2]) {
        let [width, height] = size.map(at_least_one);
        self.surface.resize(&self.current.context, width, height);
    }

    pub fn set_vsync(&self, on: bool) -> Result<()> {
        let interval = if on { SwapInterval::Wait(NonZeroU32::MIN) } else { SwapInterval::DontWait };
        self.surface.set_swap_interval(&self.current.context, interval)
    }

    pub fn swap(&self) -> Result<()> {
        self.surface.swap_buffers(&self.current.context)
    }
}

/// A minimised window can have sides of 0 pixels, but a surface cannot.
fn at_least_one(side: u32) -> NonZeroU32 {
    NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN)
}
