//! The side panel's header and tabs.

use corrie::tooling::MaterialForm;
use corrie::{Diagnostic, Part, Severity};
use egui::{Align, Button, Layout, RichText, ScrollArea, Ui};

use super::layers::{self, LayersPage};
use super::{Action, PanelState, controls, notices, rendering, theme};
use crate::console;
use crate::view::document::Document;
use crate::view::keys::KEYS;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tab {
    Layers(Part),
    Material(Part),
    Rendering,
    Warnings,
    Keys,
}

pub struct Pages {
    pub tab: Tab,
    pub layers: LayersPage,
}

impl Pages {
    pub fn new() -> Self {
        Self { tab: Tab::Layers(Part::Terrain(0)), layers: LayersPage::default() }
    }

    /// Shows the header, the tabs, the chosen page and the readout. Returns what the user asked for in the header.
    pub fn show(&mut self, ui: &mut Ui, state: &mut PanelState) -> Option<Action> {
        let action = header(ui, state);
        let forms = state.document.forms.clone();
        let tabs = tabs(&forms, state.document);
        // The scene may have nothing for the chosen tab, as after a reload that removed a node.
        if !tabs.iter().any(|button| button.tab == self.tab) {
            self.tab = tabs[0].tab;
        }
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(2.0, 2.0);
            for TabButton { tab, title } in tabs {
                ui.selectable_value(&mut self.tab, tab, title);
            }
        });
        ui.separator();
        let readout =
            egui::Panel::bottom("readout").frame(egui::Frame::NONE).exact_size(layers::READOUT_HEIGHT);
        readout.show(ui, |ui| layers::readout(ui, state));
        let form = |part| forms.iter().find(|form| form.part == part);
        ScrollArea::vertical().id_salt(self.tab).auto_shrink(false).show(ui, |ui| match self.tab {
            Tab::Layers(part) => {
                if let Some(form) = form(part) {
                    self.layers.show(ui, form, state);
                }
            }
            Tab::Material(part) => {
                if let Some(form) = form(part) {
                    controls::material(ui, form, state.document);
                }
            }
            Tab::Rendering => rendering::show(ui, state),
            Tab::Warnings => warnings(ui, state.document),
            Tab::Keys => keys(ui),
        });
        action
    }
}

struct TabButton {
    tab: Tab,
    title: RichText,
}

/// The tabs that this document has, in the order in which they show.
fn tabs(forms: &[MaterialForm], document: &Document) -> Vec<TabButton> {
    let mut tabs = Vec::new();
    for form in forms {
        if !form.layers.is_empty() {
            let title = form.title.replace("Terrain", "Layers").into();
            tabs.push(TabButton { tab: Tab::Layers(form.part), title });
        }
        tabs.push(TabButton { tab: Tab::Material(form.part), title: form.title.as_str().into() });
    }
    tabs.push(TabButton { tab: Tab::Rendering, title: "Rendering".into() });
    tabs.push(TabButton { tab: Tab::Keys, title: "Keys".into() });
    let warnings = warnings_of(document).count();
    if warnings > 0 {
        let title = RichText::new(console::count(warnings, "warning")).color(theme::WARNING);
        tabs.push(TabButton { tab: Tab::Warnings, title });
    }
    tabs
}

/// The input's name, and the buttons that save and revert.
fn header(ui: &mut Ui, state: &PanelState) -> Option<Action> {
    let edits = state.document.edits.len();
    let mut action = None;
    let row = egui::vec2(ui.available_width(), ui.spacing().interact_size.y);
    ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
        let save = if edits == 0 {
            Button::new("Save")
        } else {
            Button::new(format!("Save {edits}")).selected(true)
        };
        let save = ui.add_enabled(edits > 0, save);
        if save.on_hover_text("Write the changed values to their files (Ctrl+S)").clicked() {
            action = Some(Action::Save { overwrite: false, then_close: false });
        }
        let revert = ui.add_enabled(edits > 0, Button::new("Revert"));
        if revert.on_hover_text("Go back to what the files say").clicked() {
            action = Some(Action::Revert);
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let name = RichText::new(state.name).size(theme::TITLE_SIZE - 1.0).strong();
            ui.add(egui::Label::new(name).truncate());
        });
    });
    action
}

fn warnings_of(document: &Document) -> impl Iterator<Item = &Diagnostic> {
    document.findings.iter().filter(|finding| finding.severity() >= Severity::Warning)
}

fn warnings(ui: &mut Ui, document: &Document) {
    for finding in warnings_of(document) {
        ui.colored_label(theme::WARNING, notices::place_of(finding));
        ui.label(finding.message()).on_hover_text(RichText::new(finding.to_string()).monospace());
        ui.add_space(theme::GAP);
    }
}

fn keys(ui: &mut Ui) {
    egui::Grid::new("keys").spacing([theme::GAP + theme::SECTION_GAP, theme::LINE_GAP]).show(ui, |ui| {
        for (keys, effect) in KEYS {
            ui.strong(*keys);
            ui.label(*effect);
            ui.end_row();
        }
    });
}
