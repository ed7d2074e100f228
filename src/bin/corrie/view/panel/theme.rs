//! The panel's colours, spacing and fonts. Sizes are in egui's points.

use egui::{Color32, Context, CornerRadius, Frame, Margin, RichText, Stroke, Theme, Ui, Vec2, vec2};
use egui::{FontData, FontDefinitions, FontFamily};
use epaint_default_fonts::{EMOJI_ICON, HACK_REGULAR, UBUNTU_LIGHT};

/// The colour of whatever is selected or filled.
pub const ACCENT: Color32 = Color32::from_rgb(38, 118, 140);
/// The colour of warnings and of unsaved edits.
pub const WARNING: Color32 = Color32::from_rgb(240, 190, 90);
pub const ERROR: Color32 = Color32::from_rgb(255, 130, 120);
/// The colour of ground that no layer claims.
pub const UNCLAIMED: Color32 = Color32::from_rgb(255, 60, 200);
/// The dark background of plots and text fields.
pub const WELL: Color32 = Color32::from_rgb(13, 15, 18);
/// The background of the panel and of cards.
const BACKGROUND: Color32 = Color32::from_rgb(25, 28, 33);

/// The gap between the buttons of a row, and above a control.
pub const TIGHT_GAP: f32 = 3.0;
/// The gap between lines.
pub const LINE_GAP: f32 = 4.0;
/// The gap between the widgets of a line.
pub const GAP: f32 = 6.0;
/// The gap above a heading.
pub const SECTION_GAP: f32 = 8.0;
/// The font size of a dialog's title.
pub const TITLE_SIZE: f32 = 16.0;
/// The width of the line round an error's card and round the chart's dots.
pub const OUTLINE_WIDTH: f32 = 1.5;
/// The least width that text is wrapped to, however small the window is.
pub const NARROWEST_TEXT: f32 = 100.0;
/// The opacity of a card. A lower value lets more of the landscape through, and makes the text harder to read.
const CARD_OPACITY: f32 = 0.94;

pub fn apply(context: &Context) {
    context.set_fonts(fonts());
    context.set_theme(Theme::Dark);
    context.global_style_mut(|style| {
        style.spacing.item_spacing = vec2(GAP, LINE_GAP);
        style.spacing.button_padding = vec2(7.0, 2.0);
        style.spacing.slider_rail_height = 6.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        // Animations are off, because each of their frames would draw the whole landscape again.
        style.animation_time = 0.0;
        let visuals = &mut style.visuals;
        visuals.window_fill = BACKGROUND;
        visuals.extreme_bg_color = WELL;
        visuals.selection.bg_fill = ACCENT;
        visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
        visuals.slider_trailing_fill = true;
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(190);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(205);
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(56, 62, 72);
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(44, 49, 57);
    });
}

/// The panel's fonts, since egui brings none by itself. The icons are for a button in the colour picker.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (name, bytes) in [("text", UBUNTU_LIGHT), ("code", HACK_REGULAR), ("icons", EMOJI_ICON)] {
        fonts.font_data.insert(name.into(), FontData::from_static(bytes).into());
    }
    fonts.families.insert(FontFamily::Proportional, vec!["text".into(), "code".into(), "icons".into()]);
    fonts.families.insert(FontFamily::Monospace, vec!["code".into(), "text".into()]);
    fonts
}

pub fn panel_frame() -> Frame {
    Frame::NONE.fill(BACKGROUND).inner_margin(Margin::same(10))
}

/// The frame of a notice or a dialog over the landscape.
pub fn card() -> Frame {
    Frame::NONE
        .fill(BACKGROUND.gamma_multiply(CARD_OPACITY))
        .corner_radius(CornerRadius::same(5))
        .inner_margin(Margin::symmetric(12, 8))
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(SECTION_GAP);
    ui.label(RichText::new(text).strong());
}

/// A row of buttons of which one is chosen.
pub fn button_row(ui: &mut Ui, buttons: impl FnOnce(&mut Ui)) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(TIGHT_GAP);
        buttons(ui);
    });
}

/// One colour for each layer. A layer gets the colour that its name suggests, or else a colour that is left over.
pub fn layer_colours(names: &[String]) -> Vec<Color32> {
    let mut free = vec![
        ("grass", Color32::from_rgb(104, 184, 78)),
        ("dirt", Color32::from_rgb(184, 122, 72)),
        ("rock", Color32::from_rgb(132, 146, 170)),
        ("snow", Color32::from_rgb(238, 242, 250)),
        ("sand", Color32::from_rgb(234, 208, 118)),
        ("scree", Color32::from_rgb(160, 132, 208)),
        ("moss", Color32::from_rgb(64, 188, 176)),
        ("clay", Color32::from_rgb(226, 100, 84)),
    ];
    // All suggested colours are handed out first, so that a layer with an unknown name cannot take one.
    let mut suggested = Vec::new();
    for name in names {
        let index = free.iter().position(|(word, _)| name.contains(word));
        suggested.push(index.map(|index| free.remove(index)));
    }
    let mut colours = Vec::new();
    for entry in suggested {
        let entry = entry.or_else(|| free.pop());
        colours.push(entry.map_or(Color32::GRAY, |(_, colour)| colour));
    }
    colours
}
