//! The page for quality, antialiasing, debug views and frame times.

use std::ops::RangeInclusive;

use corrie::Stats;
use egui::{Color32, Grid, Rect, RichText, Sense, Slider, SliderClamping, Stroke, Ui, pos2, vec2};

use super::{PanelState, controls, theme};
use crate::flags::{ANTIALIASING, DEBUG_VIEWS, QUALITIES};
use crate::view::display::Choices;
use crate::view::pacer::{HISTORY_FRAMES, Pacer};

/// The width of this page's sliders, in points.
const SLIDER_WIDTH: f32 = 110.0;
/// The width of the label beside a slider, in points.
const LABEL_WIDTH: f32 = 100.0;
/// The least width of a column in the table of passes, in points.
const COLUMN_WIDTH: f32 = 96.0;
/// The height of the plot of frame times, in points.
const PLOT_HEIGHT: f32 = 60.0;
/// The frame rates on the slider. `--target-fps` takes a wider range.
const FRAME_RATES: RangeInclusive<f64> = 10.0..=144.0;
/// The render scales on the slider, which are all that the renderer takes.
const SCALES: RangeInclusive<f32> = 0.25..=2.0;
/// The slider for the render scale moves in steps of this size.
const SCALE_STEP: f64 = 0.05;

pub fn show(ui: &mut Ui, state: &mut PanelState) {
    settings(ui, state.choices);
    measurements(ui, state);
}

fn settings(ui: &mut Ui, choices: &mut Choices) {
    let before = *choices;
    ui.spacing_mut().slider_width = SLIDER_WIDTH;
    ui.horizontal(|ui| {
        ui.checkbox(&mut choices.automatic, "Hold")
            .on_hover_text("Set quality, render scale and automatic antialiasing to hold a frame rate");
        let slider =
            Slider::new(&mut choices.target_fps, FRAME_RATES).clamping(SliderClamping::Edits).integer();
        ui.add_enabled(choices.automatic, slider.text("frames a second"));
    });
    theme::heading(ui, "Quality");
    options(ui, QUALITIES, &mut choices.quality);
    ui.horizontal(|ui| {
        controls::label(ui, RichText::new("Render scale"), LABEL_WIDTH);
        ui.add(Slider::new(&mut choices.scale, SCALES).clamping(SliderClamping::Edits).step_by(SCALE_STEP));
    });
    // Choosing a quality or a scale by hand turns the governor off.
    if choices.quality != before.quality || choices.scale != before.scale {
        choices.automatic = false;
    }
    theme::heading(ui, "Antialiasing");
    options(ui, ANTIALIASING, &mut choices.antialias);
    theme::heading(ui, "Debug view");
    options(ui, DEBUG_VIEWS, &mut choices.debug);
    ui.checkbox(&mut choices.paused, "Pause waves, wind and clouds");
}

fn measurements(ui: &mut Ui, state: &mut PanelState) {
    let choices = &mut *state.choices;
    theme::heading(ui, &format!("Drawing takes {:.1} ms", state.pacer.recent_ms()));
    let cost = state.pacer.recent();
    let cpu = cost.cpu * 1000.0;
    let gpu = cost.gpu * 1000.0;
    ui.weak(format!("processor {cpu:.1} ms, GPU {gpu:.1} ms: limited by the {}", cost.limit().word()));
    frame_times(ui, state.pacer, choices);
    ui.checkbox(&mut choices.profile, "Time each pass")
        .on_hover_text("Waits for the GPU after each, which slows the frame");
    if let Some(stats) = state.stats {
        figures(ui, stats, choices.profile);
    }
}

/// A button for each word in `table`, which sets `chosen` to the word's value.
fn options<T: Copy + PartialEq>(ui: &mut Ui, table: &[(&str, T)], chosen: &mut T) {
    theme::button_row(ui, |ui| {
        for &(word, value) in table {
            if ui.add(egui::Button::new(word).selected(*chosen == value)).clicked() {
                *chosen = value;
            }
        }
    });
}

/// A bar for each recent frame, and a line at the time that the target allows.
fn frame_times(ui: &mut Ui, pacer: &Pacer, choices: &Choices) {
    let (plot, _) = ui.allocate_exact_size(vec2(ui.available_width(), PLOT_HEIGHT), Sense::hover());
    let budget_ms = 1000.0 / choices.target_fps as f32;
    let top_ms = 2.0 * budget_ms.max(pacer.recent_ms());
    let y_of = |ms: f32| plot.bottom() - plot.height() * (ms / top_ms).min(1.0);
    let bar_width = plot.width() / HISTORY_FRAMES as f32;
    ui.painter().rect_filled(plot, 2.0, theme::WELL);
    for (age, cost) in pacer.history.iter().rev().enumerate() {
        let ms = cost.seconds() as f32 * 1000.0;
        let right = plot.right() - age as f32 * bar_width;
        let bar = Rect::from_min_max(pos2(right - bar_width, y_of(ms)), pos2(right, plot.bottom()));
        ui.painter().rect_filled(bar, 0.0, if ms > budget_ms { theme::WARNING } else { theme::ACCENT });
    }
    ui.painter().hline(plot.x_range(), y_of(budget_ms), Stroke::new(1.0, Color32::from_white_alpha(90)));
}

/// The last frame's passes and totals. `timed` tells whether the passes were timed.
fn figures(ui: &mut Ui, stats: &Stats, timed: bool) {
    Grid::new("passes").striped(true).min_col_width(COLUMN_WIDTH).show(ui, |ui| {
        for pass in stats.passes() {
            ui.label(pass.name);
            ui.label(format!("{} triangles", pass.triangles));
            ui.label(if timed { format!("{:.2} ms", pass.milliseconds) } else { String::new() });
            ui.end_row();
        }
    });
    let megabytes = stats.gpu_bytes() as f64 / 1e6;
    ui.weak(format!("{} triangles, {} draw calls, {megabytes:.0} MB", stats.triangles(), stats.draw_calls()));
    let kilobytes = stats.upload_bytes() as f64 / 1e3;
    let percent = stats.borrowed_share() * 100.0;
    ui.weak(format!("{kilobytes:.0} kB uploaded, {percent:.0}% from coarser pages"));
}
