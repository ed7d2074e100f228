//! Which OpenGL versions to try, and what to say when none can be had.

use std::fmt;

use glow::HasContext;
use glutin::config::Config;
use glutin::context::{
    ContextApi, ContextAttributesBuilder, NotCurrentContext, PossiblyCurrentContext, Robustness, Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use raw_window_handle::RawWindowHandle;

use super::current::{Current, wants_driver_messages};
use crate::Error;

/// The kind of OpenGL context to ask for. A driver may answer with a later, compatible version.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Api {
    /// The first that works of OpenGL 3.3, ES 3.0 and 3.1. ES goes before 3.1, because a GPU that offers only
    /// ES 3.0 and OpenGL 3.1 is built for ES.
    #[default]
    Auto,
    /// OpenGL 3.3, core profile.
    Gl33,
    /// OpenGL 3.1.
    Gl31,
    /// OpenGL ES 3.0.
    Es30,
}

/// One kind of context: a family of OpenGL, and the least version that will do.
#[derive(Debug, Clone, Copy)]
struct Kind {
    /// Whether the family is OpenGL ES.
    is_embedded: bool,
    major: u8,
    minor: u8,
}

/// The context of [`Api::Gl33`].
const GL33: Kind = Kind { is_embedded: false, major: 3, minor: 3 };
/// The context of [`Api::Gl31`].
const GL31: Kind = Kind { is_embedded: false, major: 3, minor: 1 };
/// The context of [`Api::Es30`].
const ES30: Kind = Kind { is_embedded: true, major: 3, minor: 0 };
/// The oldest context of each family. These are asked for only to tell the user what the driver does offer.
const OLDEST: [Kind; 2] =
    [Kind { is_embedded: false, major: 1, minor: 0 }, Kind { is_embedded: true, major: 2, minor: 0 }];

impl Api {
    /// The kinds of context to try, in order.
    fn kinds(self) -> &'static [Kind] {
        match self {
            Self::Auto => &[GL33, ES30, GL31],
            Self::Gl33 => &[GL33],
            Self::Gl31 => &[GL31],
            Self::Es30 => &[ES30],
        }
    }
}

impl Kind {
    fn name(self) -> String {
        let family = if self.is_embedded { "OpenGL ES" } else { "OpenGL" };
        format!("{family} {}.{}", self.major, self.minor)
    }

    /// Whether a context of the version `found` will do. CGL and old WGL drivers hand out whatever they have,
    /// whichever version was asked for.
    fn is_met_by(self, found: &glow::Version) -> bool {
        found.is_embedded == self.is_embedded
            && (found.major, found.minor) >= (self.major.into(), self.minor.into())
    }
}

/// The search for a usable context, across displays and configurations. It keeps notes for the error that is shown
/// if the search fails.
pub(super) struct Search {
    pub api: Api,
    /// A description of each driver that starts but does not offer what is needed.
    found: Vec<String>,
    /// Each step that failed, with the reason.
    failures: Vec<String>,
}

impl Search {
    pub fn new(api: Api) -> Self {
        Self { api, found: Vec::new(), failures: Vec::new() }
    }

    /// Returns the value of the step that `what` names, or else records why the step failed.
    pub fn step<T>(&mut self, what: &str, result: Result<T, impl fmt::Display>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                add_once(&mut self.failures, format!("{what}: {error}"));
                None
            }
        }
    }

    /// Tries each acceptable kind of context on `config`, and returns the first that works.
    ///
    /// `backend` names the display in messages, and `bind` makes a new context current.
    pub fn context(
        &mut self,
        backend: &str,
        config: &Config,
        window: Option<RawWindowHandle>,
        bind: impl Fn(NotCurrentContext) -> glutin::error::Result<PossiblyCurrentContext>,
    ) -> Option<Current> {
        let open = |kind| create(config, window, kind).and_then(&bind).map(Current::load);
        for &kind in self.api.kinds() {
            if let Some(current) = self.step(&format!("{} on {backend}", kind.name()), open(kind))
                && kind.is_met_by(current.gl.version())
            {
                return Some(current);
            }
        }
        for kind in OLDEST {
            if let Ok(current) = open(kind) {
                add_once(&mut self.found, describe_driver(&current));
            }
        }
        None
    }

    /// The error that ends a search in vain. It says what was found, what is needed and what to try.
    pub fn failure(self) -> Error {
        let needed: Vec<_> = self.api.kinds().iter().map(|kind| kind.name()).collect();
        let mut lines = vec!["no usable OpenGL".to_owned()];
        if self.found.is_empty() {
            lines.push("  found:  no OpenGL driver that starts".into());
        }
        for found in &self.found {
            lines.push(format!("  found:  {found}"));
        }
        lines.push(format!("  needed: {}", needed.join(", or ")));
        for failure in &self.failures {
            lines.push(format!("  failed: {failure}"));
        }
        if self.api != Api::Auto {
            lines.push("  try:    letting the version be chosen automatically".into());
        }
        lines.push(format!("  try:    {ADVICE}"));
        Error::Gl(lines.join("\n"))
    }
}

/// The version and the renderer of a context, for a message.
fn describe_driver(current: &Current) -> String {
    // SAFETY: the context is current, and every version of OpenGL has the two strings that are asked for.
    let query = |name| unsafe { current.gl.get_parameter_string(name) };
    let version = query(glow::VERSION);
    let renderer = query(glow::RENDERER);
    // The version string of OpenGL ES names its family already.
    let family = if current.gl.version().is_embedded { "" } else { "OpenGL " };
    format!("{family}{version} on {renderer}")
}

/// What a user of this system can try when there is no usable OpenGL.
const ADVICE: &str = if cfg!(windows) {
    "the graphics driver from the GPU's maker, or Mesa's software opengl32.dll beside the program"
} else if cfg!(target_vendor = "apple") {
    "a later macOS, outside any virtual machine"
} else {
    "a newer graphics driver, or Mesa's software renderer with LIBGL_ALWAYS_SOFTWARE=1 \
     (Debian: libegl1 libgl1-mesa-dri); for a window, CORRIE_PREFER_EGL=1"
};

fn add_once(list: &mut Vec<String>, line: String) {
    if !list.contains(&line) {
        list.push(line);
    }
}

/// Creates a context, which is robust where the driver allows.
fn create(
    config: &Config,
    window: Option<RawWindowHandle>,
    kind: Kind,
) -> glutin::error::Result<NotCurrentContext> {
    let version = Some(Version::new(kind.major, kind.minor));
    // glutin asks for the core profile from 3.3 on.
    let api = if kind.is_embedded { ContextApi::Gles(version) } else { ContextApi::OpenGl(version) };
    let create = |robustness| {
        let attributes = ContextAttributesBuilder::new().with_context_api(api).with_robustness(robustness);
        let attributes = attributes.with_debug(wants_driver_messages()).build(window);
        // SAFETY: callers keep the window alive for longer than the context.
        unsafe { config.display().create_context(config, &attributes) }
    };
    // Only a robust context is told of a reset. macOS and many old drivers have no robust contexts.
    create(Robustness::RobustLoseContextOnReset).or_else(|_| create(Robustness::NotRobust))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn version(is_embedded: bool, major: u32, minor: u32) -> glow::Version {
        glow::Version { major, minor, is_embedded, revision: None, vendor_info: String::new() }
    }

    #[test]
    fn a_context_must_be_of_the_same_family_and_no_older() {
        assert!(GL33.is_met_by(&version(false, 4, 1)));
        assert!(!GL33.is_met_by(&version(false, 3, 2)));
        assert!(GL31.is_met_by(&version(false, 3, 2)));
        assert!(!GL31.is_met_by(&version(true, 3, 2)));
        assert!(!ES30.is_met_by(&version(false, 4, 1)));
    }
}
