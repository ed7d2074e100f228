//! Sliders and colour pickers, built from the parameters that a material's shader declares.

use std::ops::RangeInclusive;

use corrie::Part;
use corrie::tooling::{Component, Control, MaterialForm};
use egui::{Align, DragValue, Label, Layout, RichText, Slider, SliderClamping, Ui, vec2};

use super::theme;
use crate::sun_path::{HOURS_PER_DAY, SUN_PART, clock_time};
use crate::view::document::Document;

/// The width of a name that has a control beside it, in points.
const LABEL_WIDTH: f32 = 116.0;
/// The width of a name that has its line to itself, in points.
const WIDE_LABEL_WIDTH: f32 = 260.0;
/// The width of the number beside a slider, in points.
const NUMBER_WIDTH: f32 = 54.0;
/// The width of a colour's swatch, in points. The swatch and three channels have to fit beside a label.
const SWATCH_WIDTH: f32 = 36.0;
/// The width of the number for one channel of a colour, in points.
const CHANNEL_WIDTH: f32 = 44.0;
/// From this size on, a whole number is shown without the decimals that would push its line out of the panel.
const LARGE_NUMBER: f32 = 1000.0;
/// The least width of a slider, in points.
const NARROWEST_SLIDER: f32 = 20.0;

/// A slider with no declared range reaches this many times its default, on both sides of 0.
const UNDECLARED_REACH: f32 = 4.0;
/// A height whose declared range goes down to this value is a world height, and not a size.
const WORLD_HEIGHT_MIN: f32 = -1e4;
/// A slider for a world height goes past the terrain's lowest and highest point by this share of their difference.
const HEIGHT_MARGIN: f32 = 0.25;
/// The typical value of a number whose default is not above 0, and so says nothing about its scale.
const FALLBACK_TYPICAL_VALUE: f32 = 2.0;
/// A slider is logarithmic if it reaches this many times its typical value.
const LOGARITHMIC_REACH: f32 = 16.0;
/// The smallest positive value on a logarithmic slider, as a share of its typical value.
const LOGARITHMIC_START: f32 = 0.05;
/// Dragging a linear slider's number by one point changes it by this share of the slider's span.
const LINEAR_STEP: f32 = 0.002;
/// Dragging a logarithmic slider's number by one point changes it by this share of its value.
const LOGARITHMIC_STEP: f32 = 0.02;
/// Dragging a colour channel by one point changes it by this much.
const CHANNEL_STEP: f32 = 0.01;
/// The last hour on the slider for the time of day. At midnight itself, the slider would jump to its other end.
const LAST_MINUTE: f64 = HOURS_PER_DAY - 1.0 / 60.0;

/// Shows every control of a material that belongs to no layer, and the material's flags.
pub fn material(ui: &mut Ui, form: &MaterialForm, document: &mut Document) {
    let file = form.file.as_deref().and_then(|file| file.file_name());
    ui.weak(file.map_or("Built-in material".into(), |name| name.to_string_lossy()));
    if form.part == SUN_PART || form.part == Part::Sky {
        time_of_day(ui, document);
    }
    for control in form.controls.iter().filter(|control| control.layer.is_none()) {
        show(ui, form, control, document);
    }
    if !form.flags.is_empty() {
        theme::heading(ui, "Flags, which are set in the file");
    }
    for flag in &form.flags {
        let mut is_on = flag.on;
        ui.add_enabled(false, egui::Checkbox::new(&mut is_on, flag.name))
            .on_disabled_hover_text(flag.meaning);
    }
}

fn time_of_day(ui: &mut Ui, document: &mut Document) {
    ui.horizontal(|ui| {
        label(ui, RichText::new("Time of day").strong(), LABEL_WIDTH).on_hover_text(
            "Moves the terrain's sunDir along the sun's path. So do the comma and the full stop.",
        );
        let mut hour = document.hour();
        leave_room_for_a_number(ui);
        let slider =
            Slider::new(&mut hour, 0.0..=LAST_MINUTE).show_value(false).clamping(SliderClamping::Edits);
        if ui.add(slider).changed() {
            // Setting the hour cannot fail, because every point of the sun's path is a usable direction.
            let _ = document.set_hour(hour);
        }
        ui.label(clock_time(hour));
    });
}

/// Shows the control for one uniform, and applies any change to `document`.
pub fn show(ui: &mut Ui, form: &MaterialForm, control: &Control, document: &mut Document) {
    let Some(before) = document.scene.uniform(form.part, &control.name) else { return };
    let mut value = before;
    let [low, high] = document.scene.bounds();
    let heights = low.y as f32..=high.y as f32;
    let is_edited = document.is_edited(form.part, &control.name);
    let saved = document.saved_value(form.part, &control.name).unwrap_or(control.default);
    ui.add_space(theme::TIGHT_GAP);
    ui.push_id(&control.name, |ui| {
        ui.horizontal(|ui| {
            if let Some(reset) = name_with_reset_menu(ui, control, is_edited, saved) {
                value = reset;
            }
            match &control.components[..] {
                [only] if only.label == "flip" => switch(ui, &mut value[0]),
                [only] => slider(ui, &mut value[0], only, control.default[0], &heights),
                _ if control.is_colour => colour_picker(ui, &mut value, control.components[0].max),
                _ => {}
            }
        });
        // Any other uniform of several numbers gets a line for each number.
        if control.components.len() > 1 && !control.is_colour {
            for (index, component) in control.components.iter().enumerate() {
                ui.horizontal(|ui| {
                    label(ui, RichText::new(format!("   {}", component.label)), LABEL_WIDTH);
                    slider(ui, &mut value[index], component, control.default[index], &heights);
                });
            }
        }
    });
    if value != before {
        keep_in_order(&mut value, before, &control.components);
        // A value that cannot be used, such as a direction of no length, leaves the slider where it was.
        let _ = document.set(form, &control.name, value);
    }
}

/// Shows a uniform's name. Returns the value to reset the uniform to, if the user chose one from the name's menu.
fn name_with_reset_menu(
    ui: &mut Ui,
    control: &Control,
    is_edited: bool,
    saved: [f32; 4],
) -> Option<[f32; 4]> {
    let colour = if is_edited { theme::WARNING } else { ui.visuals().strong_text_color() };
    let shares_its_line = control.components.len() == 1 || control.is_colour;
    let width = if shares_its_line { LABEL_WIDTH } else { WIDE_LABEL_WIDTH };
    let name = label(ui, RichText::new(&control.name).color(colour), width);
    let hint = format!("{}\n{}\nRight-click to reset.", control.name, control.meaning);
    let mut reset = None;
    name.on_hover_text(hint).context_menu(|ui| {
        if ui.button("The file's value").clicked() {
            reset = Some(saved);
        }
        if ui.button("The default").clicked() {
            reset = Some(control.default);
        }
    });
    reset
}

/// Where two components are the ends of a range, stops the end that has moved at the end that has not.
fn keep_in_order(value: &mut [f32; 4], before: [f32; 4], components: &[Component]) {
    for high in 1..components.len() {
        let low = high - 1;
        let is_range =
            components[low].label.starts_with("min ") && components[high].label.starts_with("max ");
        if is_range && value[low] > value[high] {
            let low_has_moved = value[low] != before[low];
            let high_has_moved = value[high] != before[high];
            if low_has_moved && !high_has_moved {
                value[low] = value[high];
            } else if high_has_moved && !low_has_moved {
                value[high] = value[low];
            }
        }
    }
}

/// Makes the next slider fill its line, except for the room that a number needs.
fn leave_room_for_a_number(ui: &mut Ui) {
    let taken = NUMBER_WIDTH + theme::GAP + theme::SECTION_GAP;
    ui.spacing_mut().slider_width = (ui.available_width() - taken).max(NARROWEST_SLIDER);
}

/// A label of a fixed `width`, so that the controls beside the labels line up.
pub fn label(ui: &mut Ui, text: RichText, width: f32) -> egui::Response {
    let size = vec2(width, ui.spacing().interact_size.y);
    let label = Label::new(text).truncate().show_tooltip_when_elided(false).sense(egui::Sense::CLICK);
    let cell = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(size);
        ui.add(label)
    });
    cell.inner
}

/// The values that a slider can be dragged to. Typing a number still reaches the whole declared range.
struct SliderScale {
    range: RangeInclusive<f32>,
    is_logarithmic: bool,
}

impl SliderScale {
    /// `heights` are the lowest and the highest point of the scene.
    fn of(component: &Component, default: f32, heights: &RangeInclusive<f32>) -> Self {
        let &Component { label, min, max } = component;
        // A uniform of the user's own shader declares no range.
        if !(max - min).is_finite() {
            let reach = (default.abs() * UNDECLARED_REACH).max(1.0);
            return Self { range: -reach..=reach, is_logarithmic: false };
        }
        if label.contains("height") && min <= WORLD_HEIGHT_MIN {
            let margin = (heights.end() - heights.start()).max(1e-3) * HEIGHT_MARGIN;
            return Self { range: heights.start() - margin..=heights.end() + margin, is_logarithmic: false };
        }
        let is_logarithmic =
            min >= 0.0 && label != "seed" && max >= typical_value(default) * LOGARITHMIC_REACH;
        Self { range: min..=max, is_logarithmic }
    }
}

/// The value that sets the scale of a slider.
fn typical_value(default: f32) -> f32 {
    if default > 0.0 { default } else { FALLBACK_TYPICAL_VALUE }
}

/// A checkbox for a number that is 0 or 1.
fn switch(ui: &mut Ui, value: &mut f32) {
    let mut on = *value >= 0.5;
    if ui.checkbox(&mut on, "").changed() {
        *value = f32::from(on);
    }
}

/// A slider with its number beside it. `heights` are the lowest and the highest point of the scene.
fn slider(ui: &mut Ui, value: &mut f32, component: &Component, default: f32, heights: &RangeInclusive<f32>) {
    let SliderScale { range, is_logarithmic } = SliderScale::of(component, default, heights);
    let smallest = typical_value(default) * LOGARITHMIC_START;
    let step = if is_logarithmic {
        value.max(smallest) * LOGARITHMIC_STEP
    } else {
        (range.end() - range.start()) * LINEAR_STEP
    };
    leave_room_for_a_number(ui);
    let slider = Slider::new(value, range)
        .show_value(false)
        .clamping(SliderClamping::Edits)
        .logarithmic(is_logarithmic);
    ui.add(slider.smallest_positive(smallest.into()));
    number(ui, value, component.min..=component.max, step, NUMBER_WIDTH).on_hover_text(component.label);
}

fn number(ui: &mut Ui, value: &mut f32, range: RangeInclusive<f32>, step: f32, width: f32) -> egui::Response {
    let is_large = value.abs() >= LARGE_NUMBER && value.fract() == 0.0;
    // A file's value may lie outside the range, and merely showing the value must not change it.
    let number = DragValue::new(value).range(range).clamp_existing_to_range(false).speed(step);
    let number =
        if is_large { number.custom_formatter(|value, _| (value as f32).to_string()) } else { number };
    ui.add_sized([width, ui.spacing().interact_size.y], number.update_while_editing(false))
}

fn colour_picker(ui: &mut Ui, value: &mut [f32; 4], brightest: f32) {
    // A picker ends at white, but a tint may go past white to brighten. So the picker shows the colour divided by
    // its gain, and a picked colour is multiplied by the gain again.
    let gain = value[..3].iter().copied().fold(1.0, f32::max);
    let mut bytes = [0, 1, 2].map(|i| (value[i] / gain * 255.0).round() as u8);
    let shown = bytes;
    ui.spacing_mut().item_spacing.x = theme::LINE_GAP;
    ui.spacing_mut().button_padding.x = theme::TIGHT_GAP;
    ui.spacing_mut().interact_size.x = SWATCH_WIDTH;
    ui.color_edit_button_srgb(&mut bytes);
    if bytes != shown {
        for (channel, byte) in value.iter_mut().zip(bytes) {
            // Three decimals keep the file readable.
            *channel = (f32::from(byte) / 255.0 * gain * 1000.0).round() / 1000.0;
        }
    }
    for (channel, name) in value.iter_mut().zip(["red", "green", "blue"]) {
        number(ui, channel, 0.0..=brightest, CHANNEL_STEP, CHANNEL_WIDTH).on_hover_text(name);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_end_that_moves_stops_at_the_other() {
        let components = ["min height", "max height", "min slope", "max slope"].map(|label| Component {
            label,
            min: 0.0,
            max: 9.0,
        });
        let before = [2.0, 5.0, 0.0, 1.0];
        let cases = [
            ([7.0, 5.0, 0.0, 1.0], [5.0, 5.0, 0.0, 1.0]),
            ([2.0, 1.0, 0.0, 1.0], [2.0, 2.0, 0.0, 1.0]),
            ([2.0, 8.0, 0.0, 1.0], [2.0, 8.0, 0.0, 1.0]),
        ];
        for (mut value, expected) in cases {
            keep_in_order(&mut value, before, &components);
            assert_eq!(value, expected);
        }
    }
}
