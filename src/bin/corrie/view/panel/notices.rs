//! Messages over the landscape: errors that stay until they are mended, and remarks that pass.

use std::time::{Duration, Instant};

use corrie::{Diagnostic, Error, Severity};
use egui::{Align2, Area, Color32, Context, Id, ProgressBar, Rect, RichText, Stroke, Ui, Vec2, vec2};

use super::theme;
use crate::console;

const MOST_ERROR_LINES: usize = 16;
/// In points.
const WINDOW_MARGIN: f32 = 12.0;
const PROGRESS_BAR_SIZE: Vec2 = vec2(220.0, 20.0);
/// Further new warnings are only counted.
const MOST_FINDINGS: usize = 3;
/// A quicker reload shows no progress bar.
const SLOW_LOAD: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
struct Progress {
    shown_from: Instant,
    share: f32,
}

#[derive(Default)]
pub struct Notices {
    load_error: Option<String>,
    draw_error: Option<String>,
    /// Of a load that is going on.
    progress: Option<Progress>,
    remarks: Vec<Remark>,
}

struct Remark {
    text: String,
    is_warning: bool,
    /// Whether it tells of the files as they last loaded.
    is_finding: bool,
    /// Counted from its first frame, which on a slow machine can be long in coming.
    shown: Option<Instant>,
}

impl Remark {
    fn time_left(&mut self) -> Duration {
        let life = Duration::from_secs(if self.is_warning { 15 } else { 4 });
        life.saturating_sub(self.shown.get_or_insert_with(Instant::now).elapsed())
    }
}

impl Notices {
    /// Shows a short remark in place of the last.
    pub fn tell(&mut self, text: impl Into<String>) {
        self.remarks.retain(|remark| remark.is_warning);
        self.remarks.push(Remark { text: text.into(), is_warning: false, is_finding: false, shown: None });
    }

    /// Shows a remark for longer, and in the terminal too.
    pub fn warn(&mut self, text: String) {
        console::remark(&text);
        self.remarks.retain(|remark| remark.text != text);
        self.remarks.push(Remark { text, is_warning: true, is_finding: false, shown: None });
    }

    /// Shows the warnings that are not among the `known`, in place of those from an earlier load.
    pub fn show_findings(&mut self, findings: &[Diagnostic], known: &[Diagnostic]) {
        // A line added above an old warning does not make it new.
        let is_new = |finding: &&Diagnostic| {
            finding.severity() >= Severity::Warning
                && !known.iter().any(|old| (old.file(), old.message()) == (finding.file(), finding.message()))
        };
        let mut texts: Vec<_> = findings
            .iter()
            .filter(is_new)
            .map(|finding| format!("{}: {}", place_of(finding), finding.message()))
            .collect();
        if let Some(more @ 1..) = texts.len().checked_sub(MOST_FINDINGS) {
            texts.splice(MOST_FINDINGS.., [format!("{more} more. Tab opens the panel, which lists them.")]);
        }
        self.remarks.retain(|remark| !remark.is_finding);
        self.remarks.extend(texts.into_iter().map(|text| Remark {
            text,
            is_warning: true,
            is_finding: true,
            shown: None,
        }));
    }

    pub fn set_progress(&mut self, share: f32) {
        let shown_from = self.progress.map_or_else(|| Instant::now() + SLOW_LOAD, |it| it.shown_from);
        self.progress = Some(Progress { shown_from, share });
    }

    /// Like `set_progress`, for a window that has nothing else to show.
    pub fn show_progress_at_once(&mut self, share: f32) {
        self.progress = Some(Progress { shown_from: Instant::now(), share });
    }

    pub fn clear_progress(&mut self) {
        self.progress = None;
    }

    pub fn finish_load(&mut self, error: Option<Error>) {
        if error.is_none() && self.load_error.is_some() {
            console::remark("note: the scene loads again");
        }
        self.clear_progress();
        replace_and_print(&mut self.load_error, error.as_ref());
    }

    pub fn set_draw_error(&mut self, error: Option<&Error>) -> bool {
        replace_and_print(&mut self.draw_error, error)
    }

    pub fn show(&mut self, context: &Context, landscape: Rect) {
        let inside = landscape.shrink(WINDOW_MARGIN);
        let area = |name: &str, corner: Align2, contents: &mut dyn FnMut(&mut Ui)| {
            let area = Area::new(Id::unique(name)).pivot(corner).fixed_pos(corner.pos_in_rect(&inside));
            area.interactable(false).fade_in(false).show(context, |ui| {
                ui.set_max_width(inside.width().max(theme::NARROWEST_TEXT));
                contents(ui);
            });
        };
        let errors = [
            (&self.load_error, "Showing the last version that loaded"),
            (&self.draw_error, "Cannot draw with these settings"),
        ];
        if let Some((Some(error), title)) = errors.into_iter().rfind(|(error, _)| error.is_some()) {
            area("error", Align2::LEFT_TOP, &mut |ui| error_card(ui, title, error));
        }
        self.remarks.retain_mut(|remark| !remark.time_left().is_zero());
        area("remarks", Align2::LEFT_BOTTOM, &mut |ui| {
            for remark in &mut self.remarks {
                let colour = if remark.is_warning { theme::WARNING } else { Color32::WHITE };
                theme::card().show(ui, |ui| ui.colored_label(colour, &remark.text));
                context.request_repaint_after(remark.time_left());
            }
            let Some(Progress { shown_from, share }) = self.progress else { return };
            match shown_from.checked_duration_since(Instant::now()) {
                Some(wait) => context.request_repaint_after(wait),
                None => _ = ui.add_sized(PROGRESS_BAR_SIZE, ProgressBar::new(share).text("Loading")),
            }
        });
    }
}

/// As in "sky.material.xml, line 3".
pub fn place_of(finding: &Diagnostic) -> String {
    let file = finding.file().file_name().unwrap_or_default().to_string_lossy();
    finding.line().map_or(file.to_string(), |line| format!("{file}, line {line}"))
}

/// Returns whether the error has changed.
fn replace_and_print(shown: &mut Option<String>, error: Option<&Error>) -> bool {
    let error = error.map(Error::to_string);
    let changed = error != *shown;
    console::remarks(error.iter().filter(|_| changed));
    *shown = error;
    changed
}

fn error_card(ui: &mut Ui, title: &str, error: &str) {
    let mut lines: Vec<_> = error.lines().collect();
    if lines.len() > MOST_ERROR_LINES {
        lines.splice(MOST_ERROR_LINES.., ["The terminal has the rest."]);
    }
    theme::card().stroke(Stroke::new(theme::OUTLINE_WIDTH, theme::ERROR)).show(ui, |ui| {
        ui.colored_label(theme::ERROR, title);
        ui.label(RichText::new(lines.join("\n")).monospace().color(Color32::WHITE));
    });
}
