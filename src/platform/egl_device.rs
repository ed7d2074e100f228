//! Contexts on an EGL device, which need no display server.

use std::sync::{LazyLock, OnceLock};

use glutin::api::egl::device::Device;
use glutin::api::egl::display::Display;
use glutin::config::{Config, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{NotCurrentContext, PossiblyCurrentContext};
use glutin::error::{ErrorKind, Result};
use glutin::prelude::*;

use super::context::Search;
use super::current::Current;

/// An EGL device. Its display is shared by the whole process and never closed, since closing the display would end
/// the contexts of other threads.
struct Adapter {
    device: Device,
    /// The configuration for new contexts, which holds the display. It is chosen when the device is first tried.
    config: OnceLock<Result<Config>>,
}

/// Every EGL device: GPUs first, then software renderers.
static ADAPTERS: LazyLock<Result<Vec<Adapter>>> = LazyLock::new(|| {
    let mut devices: Vec<_> = Device::query_devices()?.collect();
    devices.sort_by_key(|device| device.extensions().contains("EGL_MESA_device_software"));
    Ok(devices.into_iter().map(|device| Adapter { device, config: OnceLock::new() }).collect())
});

/// Makes a current context on the first device that can give one. On failure, `search` holds the reasons.
pub(super) fn open(search: &mut Search) -> Option<Current> {
    let adapters = search.step("listing EGL devices", ADAPTERS.as_ref())?;
    for (index, adapter) in adapters.iter().enumerate() {
        let name = format!("EGL device {index}");
        let config = adapter.config.get_or_init(|| choose_config(&adapter.device));
        if let Some(config) = search.step(&name, config.as_ref())
            && let Some(current) = search.context(&name, config, None, make_new_context_current)
        {
            return Some(current);
        }
    }
    None
}

fn make_new_context_current(context: NotCurrentContext) -> Result<PossiblyCurrentContext> {
    match context {
        NotCurrentContext::Egl(context) => {
            context.make_current_surfaceless().map(PossiblyCurrentContext::Egl)
        }
        _ => Err(ErrorKind::BadContext.into()),
    }
}

/// Makes a context from [`open`] current again.
pub(super) fn make_current(current: &Current) -> Result<()> {
    match &current.context {
        PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
        _ => Err(ErrorKind::BadContext.into()),
    }
}

/// Opens the device's display, and returns the first of its configurations that supports the most APIs.
fn choose_config(device: &Device) -> Result<Config> {
    let template = ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty()).build();
    // SAFETY: neither call is given a native handle.
    let configs = unsafe { Display::with_device(device, None)?.find_configs(template)?.collect::<Vec<_>>() };
    // `max_by_key` returns the last of equals, so the search runs backwards.
    let most_versatile = configs.into_iter().rev().max_by_key(|config| config.api().bits().count_ones());
    most_versatile.map(Config::Egl).ok_or(ErrorKind::BadConfig.into())
}
