//! How the viewer goes on after a lost context or a lack of memory.

use std::time::{Duration, Instant};

use corrie::Error;

use super::graphics::Graphics;
use super::viewer::Viewer;
use crate::console;

/// The wait between attempts to get a context from a driver that is restarting.
const RETRY_DELAY: Duration = Duration::from_secs(1);
/// A second reset within this time lowers the quality. The viewer may have caused the resets itself, because
/// drivers reset a GPU whose frame takes seconds.
const REPEATED_RESET_WITHIN: Duration = Duration::from_secs(20);

impl Viewer {
    /// Whether a new context would get past `error`.
    ///
    /// Running out of memory leaves a context in an undefined state, so that needs a new context too, and a
    /// lower quality to fall back on.
    pub fn can_recover_from(&self, error: &Error) -> bool {
        matches!(error, Error::ContextLost) || (error.is_out_of_memory() && self.display.can_lower_quality())
    }

    /// Frees all GL objects while their context is still current, and tells the user why.
    pub fn release_graphics(&mut self, graphics: Graphics, cause: &Error) {
        drop(graphics);
        self.panel.release_graphics();
        let text = if cause.is_out_of_memory() {
            self.display.lower_quality();
            format!("The GPU ran out of memory. Now drawing at {}.", self.display.summary())
        } else {
            let previous_loss = self.recovery.last_loss.replace(Instant::now());
            if previous_loss.is_some_and(|loss| loss.elapsed() < REPEATED_RESET_WITHIN) {
                self.display.lower_quality();
            }
            "The graphics driver was reset. The scene and its edits are kept.".to_owned()
        };
        self.panel.notices.warn(text);
        self.pacer.want_frame();
    }

    /// Makes everything again in a new context. If that fails, plans the next attempt and returns `None`.
    pub fn recover(&mut self) -> Option<Graphics> {
        match self.renew_graphics() {
            Ok(graphics) => {
                self.recovery.is_waiting = false;
                Some(graphics)
            }
            Err(error) => {
                if !self.recovery.is_waiting {
                    console::remark(format_args!(
                        "{error}\nnote: waiting for the driver; Ctrl+S still saves"
                    ));
                }
                self.recovery.is_waiting = true;
                self.pacer.want_frame_in(RETRY_DELAY);
                None
            }
        }
    }

    fn renew_graphics(&mut self) -> Result<Graphics, Error> {
        self.window.renew_context()?;
        let graphics = Graphics::new(&self.window, self.display.settings())?;
        self.panel.restore_graphics(&self.window)?;
        Ok(graphics)
    }
}
