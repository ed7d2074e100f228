//! Changes to a ground's heights, paint and holes. Each change copies only what it touches, and is logged.

use std::ops::Range;
use std::sync::Arc;

use arrayvec::ArrayVec;

use super::ground::Ground;
use super::heightfield::Heightfield;
use super::surround::SURROUND;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::math::{mix, to_byte};

/// A changed sample shows up to this many cells away. It tilts its neighbours' normals, and those normals are
/// blended with the next ones out.
const REACH: f64 = 3.0;

impl Ground {
    /// Replaces the heights of the window's samples. `heights` are in the unit cube, row by row.
    pub fn set_heights(&mut self, window: Window, heights: &[f32]) {
        let mut field = Heightfield::clone(&self.field);
        let mut changed = Window::default();
        let width = window.size()[0].max(1);
        for (row, row_heights) in window.span(1).zip(heights.chunks(width)) {
            let changed_in_row: Window = window
                .span(0)
                .zip(row_heights)
                .filter(|&(column, &height)| self.field.sample(column, row) != height)
                .map(|(column, _)| Window::at([column, row]))
                .collect();
            if !changed_in_row.is_empty() {
                field.heights.set_in_row([window.start[0], row], row_heights);
                changed = changed.union(changed_in_row);
            }
        }
        if changed.is_empty() {
            return;
        }
        if field.normals.is_some() {
            self.renew_normals(&mut field, changed);
        }
        let old_rim_floor = self.lattice.rim_floor;
        self.field = Arc::new(field);
        self.lattice = Arc::new(self.lattice.edited(self.field.clone(), changed));
        self.log(changed);
        if self.surrounded && self.lattice.rim_floor != old_rim_floor {
            self.log_whole_surround();
        }
    }

    /// Makes the stored normals of `field` follow its heights, in and next to the `changed` samples.
    fn renew_normals(&self, field: &mut Heightfield, changed: Window) {
        let edited = Self { field: Arc::new(field.clone()), surrounded: false, ..self.clone() };
        let Some(normals) = &mut field.normals else { return };
        let normal_at = |column: usize, row: usize| match field.steepening {
            Some(steepening) => steepening.normal(&edited.field, [column, row]),
            None => {
                let normal = self.normal_to_world(edited.sample_normal(column as i64, row as i64, 1));
                [normal.x, normal.z].map(|part| to_byte(part as f32 * 0.5 + 0.5))
            }
        };
        let window = changed.grown(1, [field.columns, field.rows]);
        let mut row_normals = Vec::new();
        for row in window.span(1) {
            row_normals.clear();
            row_normals.extend(window.span(0).map(|column| normal_at(column, row)));
            normals.set_in_row([window.start[0], row], &row_normals);
        }
    }

    /// Lays a layer over each of the window's samples, by an amount from 0 to 1. With no layer, paint is taken away.
    pub fn add_paint(&mut self, window: Window, layer: Option<usize>, amounts: &[f32]) {
        let mut changed = Window::default();
        for (place, &amount) in window.places().zip(amounts) {
            let old = self.paint.get(place);
            let new = std::array::from_fn(|index| {
                let target = if layer == Some(index) { 1.0 } else { 0.0 };
                to_byte(mix(f32::from(old[index]) / 255.0, target, amount))
            });
            if new != old {
                Arc::make_mut(&mut self.paint).set(place, new);
                changed = changed.union(Window::at(place));
            }
        }
        self.log(changed);
    }

    /// Opens and closes holes. `flags` says for each of the window's cells, row by row, whether it is a hole.
    pub fn set_holes(&mut self, window: Window, flags: &[bool]) {
        let mut changed = Window::default();
        for (place, &is_hole) in window.places().zip(flags) {
            if is_hole != self.holes.get(place) {
                Arc::make_mut(&mut self.holes).set(place, is_hole);
                changed = changed.union(Window::at(place));
            }
        }
        self.log(changed);
    }

    /// `REACH` in the unit square, along x and z.
    fn margins(&self) -> [f64; 2] {
        self.field.cells().map(|cells| REACH / cells as f64)
    }

    /// Notes a change to some samples, and to their mirror images in the surround.
    fn log(&mut self, changed: Window) {
        if changed.is_empty() {
            return;
        }
        let rect = changed.rect(self.to_cells([1.0; 2])).grown(self.margins());
        let spans_x = self.with_mirror_images(rect.min[0]..rect.max[0]);
        let spans_z = self.with_mirror_images(rect.min[1]..rect.max[1]);
        let rects = spans_z.iter().flat_map(|z| spans_x.iter().map(move |x| rect_over(x, z)));
        self.edits = self.edits.then(rects);
    }

    /// The mirror images that the surround shows of a span along one axis of the unit square, and then the span.
    fn with_mirror_images(&self, span: Range<f64>) -> ArrayVec<Range<f64>, 3> {
        let mut spans = ArrayVec::new();
        if self.surrounded && span.start < SURROUND {
            spans.push(-span.end..-span.start);
        }
        if self.surrounded && span.end > 1.0 - SURROUND {
            spans.push(2.0 - span.end..2.0 - span.start);
        }
        spans.push(span);
        spans
    }

    /// Notes a change to all of the surround, as four strips around the unit square.
    fn log_whole_surround(&mut self) {
        let before = -SURROUND * 2.0..0.0;
        let after = 1.0..1.0 + SURROUND * 2.0;
        let across = before.start..after.end;
        let strips = [
            rect_over(&before, &across),
            rect_over(&after, &across),
            rect_over(&across, &before),
            rect_over(&across, &after),
        ];
        self.edits = self.edits.then(strips.map(|strip| strip.grown(self.margins())));
    }
}

fn rect_over(x: &Range<f64>, z: &Range<f64>) -> Rect {
    Rect { min: [x.start, z.start], max: [x.end, z.end] }
}
