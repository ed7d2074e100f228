//! A chart of height against slope. Each layer is a box, drawn over a histogram of the terrain's ground.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use corrie::tooling::{LayerCoverage, Layers, Shares, Spot};
use egui::{Align2, Color32, ColorImage, Context, CursorIcon, FontId, Pos2, Rangef, Rect, Sense, Stroke};
use egui::{StrokeKind, TextureHandle, TextureOptions, Ui, Vec2, pos2, vec2};

use super::theme;

/// The histogram's cells along the slope axis.
const COLUMNS: usize = 72;
/// The histogram's cells along the height axis.
const ROWS: usize = 48;
/// The brightness of a cell that a layer claims but that has no ground.
const EMPTY_BRIGHTNESS: f32 = 0.09;
/// The brightness of a cell with the least ground. The fullest cell has a brightness of 1.
const LEAST_BRIGHTNESS: f32 = 0.25;
/// The height axis goes past the terrain's lowest and highest point by this share of their difference, so that a
/// handle can be dragged past either end.
const HEADROOM: f32 = 0.06;

/// The chart's height, in points. A taller chart pushes the layer's sliders out of a small window.
const HEIGHT: f32 = 204.0;
/// The room for labels left of the plot and above it, in points.
const TOP_LEFT_MARGIN: Vec2 = vec2(38.0, 16.0);
/// The room for labels right of the plot and below it, in points.
const BOTTOM_RIGHT_MARGIN: Vec2 = vec2(10.0, 18.0);
/// The font size of the axes' labels, in points.
const LABEL_SIZE: f32 = 10.5;
const LABEL_COLOUR: Color32 = Color32::from_gray(150);
/// The gap between the plot and its labels, in points.
const LABEL_GAP: f32 = 5.0;
/// The slopes that are labelled. They are about evenly spaced by angle.
const SLOPE_TICKS: [f32; 7] = [0.0, 0.02, 0.1, 0.25, 0.5, 0.75, 1.0];
/// The labels divide the height axis into at most this many steps.
const MOST_HEIGHT_STEPS: u8 = 6;

/// The radius of a handle, and of the dot for the ground under the pointer, in points.
const DOT_RADIUS: f32 = 4.0;
/// The radius of a handle under the pointer, in points.
const HOVERED_DOT_RADIUS: f32 = 5.5;
/// The side of the square in which a handle can be grabbed, in points. A larger square is easier to hit, but the
/// handles of a thin box overlap sooner.
const HANDLE_SIZE: f32 = 16.0;
/// A dragged height is rounded to about this share of the height axis, so that the file stays readable.
const HEIGHT_PRECISION: f32 = 0.002;
/// A dragged slope is rounded to this step, so that the file stays readable.
const SLOPE_PRECISION: f32 = 0.001;

pub struct Chart {
    coverages: Arc<[LayerCoverage]>,
    terrain: usize,
    layers: Layers,
    /// The heights at the bottom and the top of the plot.
    heights: Rangef,
    histogram: TextureHandle,
    /// The share of the ground that each layer covers.
    pub shares: Shares,
}

/// Where a slope lies across the plot, from 0 to 1. The axis goes by angle, which spreads out the slopes near 0 that
/// most ground has.
fn across(slope: f32) -> f32 {
    (1.0 - slope.clamp(0.0, 1.0)).acos() / FRAC_PI_2
}

/// The inverse of [`across`].
fn slope_at(across: f32) -> f32 {
    1.0 - (across.clamp(0.0, 1.0) * FRAC_PI_2).cos()
}

impl Chart {
    pub fn new(
        context: &Context,
        coverages: &Arc<[LayerCoverage]>,
        terrain: usize,
        layers: Layers,
        colours: &[Color32],
    ) -> Self {
        let coverage = &coverages[terrain];
        let [low, high] = coverage.heights();
        let margin = (high - low).max(1e-3) * HEADROOM;
        let heights = Rangef::new(low - margin, high + margin);
        let image = histogram(coverage, &layers, colours, heights);
        let histogram = context.load_texture("histogram", image, TextureOptions::NEAREST);
        Self {
            coverages: coverages.clone(),
            terrain,
            shares: coverage.shares(&layers),
            layers,
            heights,
            histogram,
        }
    }

    /// Whether the chart was made from these very inputs, and so is up to date.
    pub fn shows(&self, coverages: &Arc<[LayerCoverage]>, terrain: usize, layers: &Layers) -> bool {
        Arc::ptr_eq(&self.coverages, coverages) && self.terrain == terrain && self.layers == *layers
    }

    /// Draws the chart, with handles on the `selected` layer and a dot for `spot`, the ground under the pointer.
    ///
    /// `data` is the selected layer's `<name>Data`. Returns whether a handle has changed `data`.
    pub fn show(
        &self,
        ui: &mut Ui,
        colours: &[Color32],
        selected: usize,
        data: &mut [f32; 4],
        spot: Option<Spot>,
    ) -> bool {
        let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
        let plot = Rect::from_min_max(whole.min + TOP_LEFT_MARGIN, whole.max - BOTTOM_RIGHT_MARGIN);
        let painter = ui.painter();
        let whole_texture = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        painter.image(self.histogram.id(), plot, whole_texture, Color32::WHITE);
        self.draw_axes(ui, plot);

        let mut boxes = Vec::new();
        for [[min_height, max_height], [min_slope, max_slope]] in self.layers.ranges() {
            let bottom_left = self.place(plot, min_height, min_slope);
            let top_right = self.place(plot, max_height, max_slope);
            boxes.push(Rect::from_two_pos(bottom_left, top_right));
        }
        for (outline, colour) in boxes.iter().zip(colours) {
            let faint = Stroke::new(1.0, colour.gamma_multiply(0.5));
            painter.rect_stroke(*outline, 0.0, faint, StrokeKind::Middle);
        }
        painter.rect_stroke(boxes[selected], 0.0, Stroke::new(2.0, colours[selected]), StrokeKind::Middle);
        if let Some(spot) = spot {
            let rim = Stroke::new(theme::OUTLINE_WIDTH, Color32::BLACK);
            painter.circle(self.place(plot, spot.height, spot.slope), DOT_RADIUS, Color32::WHITE, rim);
        }
        self.handles(ui, plot, boxes[selected], colours[selected], data)
    }

    /// The point in `plot` that stands for a height and a slope.
    fn place(&self, plot: Rect, height: f32, slope: f32) -> Pos2 {
        let up = egui::remap_clamp(height, self.heights.min..=self.heights.max, 0.0..=1.0);
        plot.lerp_inside(vec2(across(slope), 1.0 - up))
    }

    fn draw_axes(&self, ui: &Ui, plot: Rect) {
        let text = |position: Pos2, anchor, text: &str| {
            ui.painter().text(position, anchor, text, FontId::proportional(LABEL_SIZE), LABEL_COLOUR);
        };
        text(plot.left_top() - vec2(LABEL_GAP, theme::TIGHT_GAP), Align2::RIGHT_BOTTOM, "height");
        text(plot.left_bottom() + vec2(-2.0 * LABEL_GAP, LABEL_GAP), Align2::RIGHT_TOP, "slope");
        let legend = "bright where there is much ground";
        text(plot.right_top() - vec2(0.0, theme::TIGHT_GAP), Align2::RIGHT_BOTTOM, legend);
        for slope in SLOPE_TICKS {
            let position = self.place(plot, self.heights.min, slope) + vec2(0.0, LABEL_GAP);
            text(position, Align2::CENTER_TOP, &slope.to_string());
        }
        let step = round_step(self.heights.span() / f32::from(MOST_HEIGHT_STEPS));
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let first_multiple = (self.heights.min / step).ceil();
        for tick in 0..=MOST_HEIGHT_STEPS {
            // Adding 0 turns -0 into 0, which prints with no sign.
            let height = (first_multiple + f32::from(tick)) * step + 0.0;
            if height <= self.heights.max {
                let position = self.place(plot, height, 0.0) - vec2(theme::GAP, 0.0);
                text(position, Align2::RIGHT_CENTER, &format!("{height:.decimals$}"));
            }
        }
    }

    /// Shows a handle on each side of `outline`, the selected layer's box. Returns whether a drag has changed `data`.
    fn handles(&self, ui: &Ui, plot: Rect, outline: Rect, colour: Color32, data: &mut [f32; 4]) -> bool {
        let before = *data;
        // The sides are in the order of `data`: min height, max height, min slope, max slope.
        let sides =
            [outline.center_bottom(), outline.center_top(), outline.left_center(), outline.right_center()];
        for (index, centre) in sides.into_iter().enumerate() {
            let is_height = index < 2;
            let is_minimum = index % 2 == 0;
            let cursor = if is_height { CursorIcon::ResizeVertical } else { CursorIcon::ResizeHorizontal };
            let Some(pointer) = drag_handle(ui, index, centre, colour, cursor) else { continue };
            let value = if is_height {
                let heights = self.heights.min..=self.heights.max;
                let height = egui::remap_clamp(pointer.y, plot.bottom()..=plot.top(), heights);
                round_to(height, self.heights.span() * HEIGHT_PRECISION)
            } else {
                round_to(slope_at((pointer.x - plot.left()) / plot.width()), SLOPE_PRECISION)
            };
            // A side cannot be dragged past the opposite side.
            data[index] = if is_minimum { value.min(data[index + 1]) } else { value.max(data[index - 1]) };
        }
        *data != before
    }
}

/// Draws handle number `index`. Returns the pointer's position if the handle was dragged in this frame.
fn drag_handle(ui: &Ui, index: usize, centre: Pos2, colour: Color32, cursor: CursorIcon) -> Option<Pos2> {
    let square = Rect::from_center_size(centre, Vec2::splat(HANDLE_SIZE));
    let handle = ui.interact(square, ui.scope_id().with(index), Sense::DRAG).on_hover_cursor(cursor);
    let radius = if handle.hovered() { HOVERED_DOT_RADIUS } else { DOT_RADIUS };
    ui.painter().circle(centre, radius, colour, Stroke::new(theme::OUTLINE_WIDTH, theme::WELL));
    if handle.drag_delta() == Vec2::ZERO { None } else { handle.interact_pointer_pos() }
}

/// The smallest step of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f32) -> f32 {
    let power = 10.0_f32.powf(least.log10().floor());
    let steps = [power, 2.0 * power, 5.0 * power];
    steps.into_iter().find(|&step| step >= least).unwrap_or(power * 10.0)
}

/// `value` with no more decimals than it takes to show a difference of `precision`.
fn round_to(value: f32, precision: f32) -> f32 {
    // The small offset keeps a precision such as 0.001, which is not exact in binary, from gaining a decimal.
    let decimals = (-f64::from(precision).log10() - 1e-6).ceil().max(0.0);
    let scale = 10.0_f64.powf(decimals);
    ((f64::from(value) * scale).round() / scale) as f32
}

/// The samples of the terrain that fall in one cell of the histogram.
#[derive(Clone, Copy, Default)]
struct Cell {
    samples: u32,
    /// Whether any of the samples is claimed by no layer.
    has_unclaimed: bool,
}

/// The histogram's picture. A cell has the colour of its layers, and is brighter the more ground it holds.
fn histogram(coverage: &LayerCoverage, layers: &Layers, colours: &[Color32], heights: Rangef) -> ColorImage {
    let mut cells = vec![Cell::default(); COLUMNS * ROWS];
    for [height, slope] in coverage.samples() {
        let column = ((across(slope) * COLUMNS as f32) as usize).min(COLUMNS - 1);
        let row = (((heights.max - height) / heights.span() * ROWS as f32) as usize).min(ROWS - 1);
        let cell = &mut cells[row * COLUMNS + column];
        cell.samples += 1;
        cell.has_unclaimed |= !layers.claims(height, slope);
    }
    let most_samples = cells.iter().map(|cell| cell.samples).max().unwrap_or(0) as f32;

    let mut pixels = Vec::with_capacity(cells.len());
    for (index, cell) in cells.iter().enumerate() {
        let row = index / COLUMNS;
        let column = index % COLUMNS;
        let height = heights.max - (row as f32 + 0.5) / ROWS as f32 * heights.span();
        let slope = slope_at((column as f32 + 0.5) / COLUMNS as f32);
        let colour =
            if cell.has_unclaimed { theme::UNCLAIMED } else { mixed_colour(layers, colours, height, slope) };
        let brightness = match cell.samples {
            0 if layers.claims(height, slope) => EMPTY_BRIGHTNESS,
            0 => 0.0,
            samples => egui::lerp(LEAST_BRIGHTNESS..=1.0, (samples as f32).ln_1p() / most_samples.ln_1p()),
        };
        pixels.push(theme::WELL.lerp_to_gamma(colour, brightness));
    }
    ColorImage::new([COLUMNS, ROWS], pixels)
}

/// The layers' `colours`, mixed by the layers' weights at a height and a slope.
fn mixed_colour(layers: &Layers, colours: &[Color32], height: f32, slope: f32) -> Color32 {
    let mut mixed = [0.0_f32; 3];
    for (colour, weight) in colours.iter().zip(layers.weights(height, slope)) {
        for (channel, sum) in mixed.iter_mut().enumerate() {
            *sum += f32::from(colour[channel]) * weight;
        }
    }
    let [red, green, blue] = mixed.map(|sum| sum as u8);
    Color32::from_rgb(red, green, blue)
}
