//! The progress bar, which shows while the first scene is being prepared and during a slow reload.

use std::time::{Duration, Instant};

use egui::{ProgressBar, Ui, Vec2, vec2};

/// The bar's size, in points.
const SIZE: Vec2 = vec2(220.0, 20.0);
const LABEL: &str = "Loading";
/// A reload that takes less time than this shows no bar.
const SLOW_RELOAD: Duration = Duration::from_millis(200);

/// Within one load the bar never shrinks, although the shares that it is told of may. Each heightmap of a scene
/// reports from 0 to 1, and a new context starts the preparation again.
pub struct LoadingBar {
    /// The share of the first scene that has been prepared. `None` once that scene is ready.
    opening_share: Option<f32>,
    /// The reload that is going on. Files can change during the opening, so the two loads are kept apart.
    reload: Option<ReloadProgress>,
    /// Whether the last call of `show` drew the bar.
    is_drawn: bool,
}

struct ReloadProgress {
    /// When the reload has lasted long enough to show the bar.
    visible_from: Instant,
    share: f32,
}

impl Default for LoadingBar {
    /// The bar of a window that has just opened.
    fn default() -> Self {
        Self { opening_share: Some(0.0), reload: None, is_drawn: false }
    }
}

impl LoadingBar {
    /// Whether the first scene is still being prepared.
    pub fn is_opening(&self) -> bool {
        self.opening_share.is_some()
    }

    /// Calls `prepare` once, to take a step towards the first picture. `prepare` returns the share that is done.
    ///
    /// No step is taken until the bar has been drawn. A single step can take long, as when a shader is compiled, and
    /// the window would be empty meanwhile.
    pub fn advance_opening<E>(&mut self, prepare: impl FnOnce() -> Result<f32, E>) -> Result<(), E> {
        if self.is_drawn
            && let Some(before) = self.opening_share
        {
            let share = prepare()?;
            self.opening_share = if share < 1.0 { Some(share.max(before)) } else { None };
        }
        Ok(())
    }

    /// Records that `share` of a reload is done. The first call begins the reload.
    pub fn advance_reload(&mut self, share: f32, now: Instant) {
        let reload = self.reload.get_or_insert(ReloadProgress { visible_from: now + SLOW_RELOAD, share });
        reload.share = reload.share.max(share);
    }

    pub fn finish_reload(&mut self) {
        self.reload = None;
    }

    /// How full the bar is at `now`, or `None` if the bar is hidden.
    fn visible_share(&self, now: Instant) -> Option<f32> {
        if self.is_opening() {
            return self.opening_share;
        }
        let reload = self.reload.as_ref()?;
        if now >= reload.visible_from { Some(reload.share) } else { None }
    }

    pub fn show(&mut self, ui: &mut Ui, now: Instant) {
        let Some(share) = self.visible_share(now) else {
            self.is_drawn = false;
            if let Some(reload) = &self.reload {
                ui.ctx().request_repaint_after(reload.visible_from.saturating_duration_since(now));
            }
            return;
        };
        if !self.is_drawn {
            // egui places an area by its size in the previous pass, and hides an area whose size it does not know
            // yet. A second pass within this frame makes the bar show at once, and in the right place.
            ui.ctx().request_discard("the progress bar has appeared");
        }
        self.is_drawn = true;
        ui.add_sized(SIZE, ProgressBar::new(share).text(LABEL));
    }
}

#[cfg(test)]
mod tests {
    use egui::{Context, Pos2, RawInput, Rect, Shape};

    use super::super::notices::Notices;
    use super::super::theme;
    use super::*;

    /// Runs one frame of egui with no window, and returns whether the bar is among the shapes to be painted.
    fn frame_shows_bar(context: &Context, notices: &mut Notices) -> bool {
        let window = Rect::from_min_size(Pos2::ZERO, vec2(640.0, 360.0));
        let input = RawInput { screen_rect: Some(window), ..RawInput::default() };
        let output = context.run_ui(input, |ui| notices.show(ui.ctx(), window));
        let has_label = output.shapes.iter().any(|clipped| match &clipped.shape {
            Shape::Text(text) => text.galley.text() == LABEL && window.contains(text.pos),
            _ => false,
        });
        output.drop_without_applying_deltas();
        has_label
    }

    /// Offers a step after which the renderer would report `share`. Returns whether the step was taken.
    fn step_to(bar: &mut LoadingBar, share: f32) -> bool {
        let mut was_taken = false;
        let prepare = || {
            was_taken = true;
            Ok::<_, ()>(share)
        };
        bar.advance_opening(prepare).unwrap();
        was_taken
    }

    #[test]
    fn the_very_first_frame_shows_the_bar_and_prepares_nothing() {
        let context = Context::default();
        theme::apply(&context);
        let mut notices = Notices::default();
        assert!(!step_to(&mut notices.loading_bar, 1.0));
        assert!(frame_shows_bar(&context, &mut notices));

        assert!(step_to(&mut notices.loading_bar, 0.5));
        assert!(notices.loading_bar.is_opening());
        assert!(frame_shows_bar(&context, &mut notices));

        assert!(step_to(&mut notices.loading_bar, 1.0));
        assert!(!notices.loading_bar.is_opening());
        assert!(!frame_shows_bar(&context, &mut notices));
    }

    #[test]
    fn the_opening_only_grows_and_a_reload_does_not_disturb_it() {
        let now = Instant::now();
        let mut bar = LoadingBar { is_drawn: true, ..LoadingBar::default() };
        for (reported, shown) in [(0.4, 0.4), (0.1, 0.4), (0.6, 0.6)] {
            step_to(&mut bar, reported);
            assert_eq!(bar.visible_share(now), Some(shown));
        }
        bar.advance_reload(0.0, now);
        assert_eq!(bar.visible_share(now + SLOW_RELOAD), Some(0.6));
        bar.finish_reload();
        assert_eq!(bar.visible_share(now), Some(0.6));
    }

    #[test]
    fn a_reload_shows_once_it_is_slow_and_only_grows() {
        let start = Instant::now();
        let slow = start + SLOW_RELOAD;
        let mut bar = LoadingBar { opening_share: None, ..LoadingBar::default() };
        bar.advance_reload(0.5, start);
        assert_eq!(bar.visible_share(start), None);
        // A second heightmap starts from nothing.
        bar.advance_reload(0.01, slow);
        assert_eq!(bar.visible_share(slow), Some(0.5));
        bar.finish_reload();
        assert_eq!(bar.visible_share(slow), None);

        // The next reload has its own delay and its own share.
        bar.advance_reload(0.1, slow);
        assert_eq!(bar.visible_share(slow), None);
        assert_eq!(bar.visible_share(slow + SLOW_RELOAD), Some(0.1));
    }
}
