//! Messages over the landscape: errors that stay until they are mended, and remarks that pass.

use std::time::{Duration, Instant};

use corrie::{Diagnostic, Error, Severity};
use egui::{Align2, Area, Color32, Context, Id, Rect, RichText, Stroke, Ui};

use super::loading_bar::LoadingBar;
use super::theme;
use crate::console;

/// An error's card shows at most this many lines. The terminal gets the whole error.
const MOST_ERROR_LINES: usize = 16;
/// The gap between the notices and the edge of the landscape, in points.
const WINDOW_MARGIN: f32 = 12.0;
/// A load shows at most this many new warnings. Further warnings are only counted.
const MOST_FINDINGS: usize = 3;
/// How long an ordinary remark shows.
const REMARK_TIME: Duration = Duration::from_secs(4);
/// How long a warning shows.
const WARNING_TIME: Duration = Duration::from_secs(15);

#[derive(Default)]
pub struct Notices {
    /// Why the files did not load the last time that they changed.
    load_error: Option<String>,
    /// Why the last frame could not be drawn.
    draw_error: Option<String>,
    pub loading_bar: LoadingBar,
    remarks: Vec<Remark>,
}

struct Remark {
    text: String,
    is_warning: bool,
    /// Whether the remark is a warning about the files, which the next load replaces.
    is_finding: bool,
    /// When the remark was first drawn. Its time counts from then, since a slow machine can take long to draw it.
    shown: Option<Instant>,
}

impl Remark {
    /// The first call starts the remark's time.
    fn time_left(&mut self) -> Duration {
        let whole_time = if self.is_warning { WARNING_TIME } else { REMARK_TIME };
        whole_time.saturating_sub(self.shown.get_or_insert_with(Instant::now).elapsed())
    }
}

impl Notices {
    /// Shows a short remark in place of the previous remark. Warnings stay.
    pub fn tell(&mut self, text: impl Into<String>) {
        self.remarks.retain(|remark| remark.is_warning);
        self.remarks.push(Remark { text: text.into(), is_warning: false, is_finding: false, shown: None });
    }

    /// Shows a warning, which stays longer than a remark, and prints it in the terminal too.
    pub fn warn(&mut self, text: String) {
        console::remark(&text);
        self.remarks.retain(|remark| remark.text != text);
        self.remarks.push(Remark { text, is_warning: true, is_finding: false, shown: None });
    }

    /// Shows the warnings in `findings` that are not among the `known`, in place of an earlier load's warnings.
    pub fn show_findings(&mut self, findings: &[Diagnostic], known: &[Diagnostic]) {
        let mut texts = Vec::new();
        for finding in findings {
            // Line numbers are not compared, because a line added above an old warning does not make it new.
            let is_known =
                known.iter().any(|old| old.file() == finding.file() && old.message() == finding.message());
            if finding.severity() >= Severity::Warning && !is_known {
                texts.push(format!("{}: {}", place_of(finding), finding.message()));
            }
        }
        if texts.len() > MOST_FINDINGS {
            let more = texts.len() - MOST_FINDINGS;
            texts.truncate(MOST_FINDINGS);
            texts.push(format!("{more} more. Tab opens the panel, which lists them."));
        }
        self.remarks.retain(|remark| !remark.is_finding);
        for text in texts {
            self.remarks.push(Remark { text, is_warning: true, is_finding: true, shown: None });
        }
    }

    /// Ends a reload. Its `error`, if it has one, shows until a later reload succeeds.
    pub fn finish_load(&mut self, error: Option<Error>) {
        if error.is_none() && self.load_error.is_some() {
            console::remark("note: the scene loads again");
        }
        self.loading_bar.finish_reload();
        replace_and_print(&mut self.load_error, error.as_ref());
    }

    /// Shows why the frame could not be drawn, or with `None` clears the error. Returns whether that is a change.
    pub fn set_draw_error(&mut self, error: Option<&Error>) -> bool {
        replace_and_print(&mut self.draw_error, error)
    }

    /// Lays the notices out within `landscape`, the part of the window that the side panel leaves free.
    pub fn show(&mut self, context: &Context, landscape: Rect) {
        let inside = landscape.shrink(WINDOW_MARGIN);
        let in_corner = |name: &str, corner: Align2, contents: &mut dyn FnMut(&mut Ui)| {
            let area = Area::new(Id::unique(name)).pivot(corner).fixed_pos(corner.pos_in_rect(&inside));
            area.interactable(false).fade_in(false).show(context, |ui| {
                ui.set_max_width(inside.width().max(theme::NARROWEST_TEXT));
                contents(ui);
            });
        };
        if let Some(error) = &self.draw_error {
            let title = "Cannot draw with these settings";
            in_corner("error", Align2::LEFT_TOP, &mut |ui| error_card(ui, title, error));
        } else if let Some(error) = &self.load_error {
            let title = "Showing the last version that loaded";
            in_corner("error", Align2::LEFT_TOP, &mut |ui| error_card(ui, title, error));
        }
        self.remarks.retain_mut(|remark| !remark.time_left().is_zero());
        in_corner("remarks", Align2::LEFT_BOTTOM, &mut |ui| {
            for remark in &mut self.remarks {
                let colour = if remark.is_warning { theme::WARNING } else { Color32::WHITE };
                theme::card().show(ui, |ui| ui.colored_label(colour, &remark.text));
                context.request_repaint_after(remark.time_left());
            }
            self.loading_bar.show(ui, Instant::now());
        });
    }
}

/// The file and line of a finding, as in "sky.material.xml, line 3".
pub fn place_of(finding: &Diagnostic) -> String {
    let file = finding.file().file_name().unwrap_or_default().to_string_lossy();
    finding.line().map_or(file.to_string(), |line| format!("{file}, line {line}"))
}

/// Stores `error` in `shown`, and prints it if it is new. Returns whether `shown` has changed.
fn replace_and_print(shown: &mut Option<String>, error: Option<&Error>) -> bool {
    let error = error.map(Error::to_string);
    let changed = error != *shown;
    if changed && let Some(error) = &error {
        console::remark(error);
    }
    *shown = error;
    changed
}

fn error_card(ui: &mut Ui, title: &str, error: &str) {
    let mut lines: Vec<_> = error.lines().collect();
    if lines.len() > MOST_ERROR_LINES {
        lines.truncate(MOST_ERROR_LINES);
        lines.push("The terminal has the rest.");
    }
    theme::card().stroke(Stroke::new(theme::OUTLINE_WIDTH, theme::ERROR)).show(ui, |ui| {
        ui.colored_label(theme::ERROR, title);
        ui.label(RichText::new(lines.join("\n")).monospace().color(Color32::WHITE));
    });
}
