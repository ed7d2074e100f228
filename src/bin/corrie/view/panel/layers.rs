//! The page for a terrain's layers, and the readout of the ground under the pointer.

use corrie::Part;
use corrie::tooling::{Layers, MaterialForm, Shares, Spot};
use egui::{Button, Color32, RichText, Sense, Ui, vec2};

use super::chart::Chart;
use super::{PanelState, controls, theme};

/// The height of the readout at the foot of the panel, in points.
pub const READOUT_HEIGHT: f32 = 62.0;
/// The height of the readout's bar of layer weights, in points.
const BAR_HEIGHT: f32 = 6.0;
/// The readout names only layers of at least this weight, so that its line does not overflow.
const LEAST_NAMED_WEIGHT: f32 = 0.02;

#[derive(Default)]
pub struct LayersPage {
    /// The index of the layer that is being edited. At first this is the layer that covers the most ground.
    selected: Option<usize>,
    chart: Option<Chart>,
}

impl LayersPage {
    /// Drops the chart, whose texture does not outlast its context.
    pub fn forget_chart(&mut self) {
        self.chart = None;
    }

    pub fn show(&mut self, ui: &mut Ui, form: &MaterialForm, state: &mut PanelState) {
        let Part::Terrain(terrain) = form.part else { return };
        let document = &mut *state.document;
        let layers = Layers::of(&document.scene, terrain);
        let colours = theme::layer_colours(&form.layers);
        self.chart.take_if(|chart| !chart.shows(&document.coverages, terrain, &layers));
        let chart = self
            .chart
            .get_or_insert_with(|| Chart::new(ui.ctx(), &document.coverages, terrain, layers, &colours));

        let widest =
            (0..form.layers.len()).max_by(|&a, &b| chart.shares.layers[a].total_cmp(&chart.shares.layers[b]));
        let selected = self.selected.filter(|&index| index < form.layers.len()).or(widest).unwrap_or(0);
        self.selected = Some(selected);

        let spot = state.cursor.and_then(|point| Spot::at(&document.scene, point));
        let data_name = format!("{}Data", form.layers[selected]);
        let mut data = document.scene.uniform(form.part, &data_name).unwrap_or_default();
        if chart.show(ui, &colours, selected, &mut data, spot.filter(|spot| spot.terrain == terrain)) {
            let _ = document.set(form, &data_name, data);
        }
        if let Some(clicked) = layer_buttons(ui, &form.layers, &colours, &chart.shares, selected) {
            self.selected = Some(clicked);
            ui.ctx().request_repaint();
        }
        unclaimed_line(ui, chart.shares.unclaimed);
        for control in form.controls.iter().filter(|control| control.layer == Some(selected)) {
            controls::show(ui, form, control, document);
        }
    }
}

/// A button for each layer, with its share of the ground. Returns the index of the layer that was clicked.
fn layer_buttons(
    ui: &mut Ui,
    names: &[String],
    colours: &[Color32],
    shares: &Shares,
    selected: usize,
) -> Option<usize> {
    let mut clicked = None;
    theme::button_row(ui, |ui| {
        for (index, name) in names.iter().enumerate() {
            let text = RichText::new(format!("{name} {}", percent(shares.layers[index])));
            let button = if index == selected {
                Button::new(text.color(Color32::BLACK)).fill(colours[index])
            } else {
                Button::new(text.color(colours[index]))
            };
            if ui.add(button).on_hover_text("Its share of the ground. Click to edit the layer.").clicked() {
                clicked = Some(index);
            }
        }
    });
    clicked
}

/// Tells the share of the ground that no layer claims. The line shows even for a share of 0, so that the sliders
/// below do not jump during a drag.
fn unclaimed_line(ui: &mut Ui, share: f32) {
    if share > 0.0 {
        ui.colored_label(theme::UNCLAIMED, format!("No layer claims {} of the ground", percent(share)))
            .on_hover_text("Such ground is drawn with the nearest layer.");
    } else {
        ui.weak("All the ground is claimed");
    }
}

/// Shows the height, the slope and the layers of the ground under the pointer.
pub fn readout(ui: &mut Ui, state: &PanelState) {
    ui.add_space(theme::GAP);
    let document = &*state.document;
    let spot = state.cursor.and_then(|point| Spot::at(&document.scene, point));
    let (Some(point), Some(spot)) = (state.cursor, spot) else {
        ui.weak("Point at the ground for its height, slope and layers.");
        return;
    };
    // A slope is 1 minus the cosine of the ground's angle.
    let degrees = (1.0 - spot.slope).clamp(-1.0, 1.0).acos().to_degrees();
    ui.horizontal(|ui| {
        ui.strong(format!("height {:.1}   slope {:.3} ({degrees:.0}°)", spot.height, spot.slope));
        ui.weak(format!("x {:.0}  z {:.0}", point.x, point.z));
    });
    if let Some(form) = document.forms.iter().find(|form| form.part == Part::Terrain(spot.terrain)) {
        layer_weights(ui, form, spot);
    }
}

/// A bar that is divided among the layers by their weights at `spot`, with the layers' names below it.
fn layer_weights(ui: &mut Ui, form: &MaterialForm, spot: Spot) {
    let colours = theme::layer_colours(&form.layers);
    let (mut bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), BAR_HEIGHT), Sense::hover());
    let width = bar.width();
    ui.horizontal(|ui| {
        for ((name, colour), weight) in form.layers.iter().zip(colours).zip(spot.weights) {
            bar.max.x = bar.min.x + width * weight;
            ui.ctx().layer_painter(ui.layer_id()).rect_filled(bar, 0.0, colour);
            bar.min.x = bar.max.x;
            if weight >= LEAST_NAMED_WEIGHT {
                ui.colored_label(colour, format!("{name} {}", percent(weight)));
            }
        }
        if !spot.claimed && !form.layers.is_empty() {
            ui.colored_label(theme::UNCLAIMED, "unclaimed");
        }
    });
}

/// A share as a whole percentage. A share above 0 never reads as "0%".
fn percent(share: f32) -> String {
    let rounded = (share * 100.0).round();
    if share > 0.0 && rounded == 0.0 { "<1%".into() } else { format!("{rounded}%") }
}
