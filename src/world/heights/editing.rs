//! Changes to a ground's heights, paint and holes. Each copies only what it touches, and is logged.

use std::sync::Arc;

use super::ground::Ground;
use super::heightfield::Heightfield;
use super::surround::SURROUND;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::math::{mix, to_byte};

/// A changed sample shows this many cells away: through its neighbours' normals, and between those and the next.
const REACH: f64 = 3.0;

impl Ground {
    /// `heights` are in the unit cube, one for each of the window's samples.
    pub fn set_heights(&mut self, window: Window, heights: &[f32]) {
        let mut field = Heightfield::clone(&self.field);
        let mut changed = Window::default();
        for (row, heights) in window.span(1).zip(heights.chunks(window.size()[0].max(1))) {
            let differs = |&(column, height): &(usize, &f32)| self.field.sample(column, row) != *height;
            let here: Window = window
                .span(0)
                .zip(heights)
                .filter(differs)
                .map(|(column, _)| Window::at([column, row]))
                .collect();
            if !here.is_empty() {
                field.heights.row_mut(row)[window.span(0)].copy_from_slice(heights);
                changed = changed.union(here);
            }
        }
        if changed.is_empty() {
            return;
        }
        if field.normals.is_some() {
            self.renew_normals(&mut field, changed);
        }
        let lattice = self.lattice.edited(Arc::new(field), changed);
        let surround_sinks = self.surrounded && lattice.rim_floor != self.lattice.rim_floor;
        (self.field, self.lattice) = (lattice.field.clone(), Arc::new(lattice));
        self.log(changed);
        if surround_sinks {
            let [before, after] = [[-SURROUND * 2.0, 0.0], [1.0, 1.0 + SURROUND * 2.0]];
            let across = [before[0], after[1]];
            let strips = [[before, across], [after, across], [across, before], [across, after]];
            let rects =
                strips.map(|[x, z]| Rect { min: [x[0], z[0]], max: [x[1], z[1]] }.grown(self.margins()));
            self.edits = self.edits.then(rects);
        }
    }

    fn renew_normals(&self, field: &mut Heightfield, changed: Window) {
        let edited = Self { field: Arc::new(field.clone()), surrounded: false, ..self.clone() };
        let Some(normals) = &mut field.normals else { return };
        for [column, row] in changed.grown(1, [field.columns, field.rows]).places() {
            normals.row_mut(row)[column] = match field.steepening {
                Some(steepening) => steepening.normal(&edited.field, [column, row]),
                None => {
                    let normal = self.normal_to_world(edited.sample_normal(column as i64, row as i64, 1));
                    [normal.x, normal.z].map(|part| to_byte(part as f32 * 0.5 + 0.5))
                }
            };
        }
    }

    /// Lays a layer over each of the window's samples, by an amount from 0 to 1. With no layer, it takes paint away.
    pub fn add_paint(&mut self, window: Window, layer: Option<usize>, amounts: &[f32]) {
        let mut changed = Window::default();
        for (place, &amount) in window.places().zip(amounts) {
            let old = self.paint.get(place);
            let new = std::array::from_fn(|at| {
                to_byte(mix(f32::from(old[at]) / 255.0, (layer == Some(at)).into(), amount))
            });
            if new != old {
                Arc::make_mut(&mut self.paint).set(place, new);
                changed = changed.union(Window::at(place));
            }
        }
        self.log(changed);
    }

    /// One flag for each of the window's cells.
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

    fn margins(&self) -> [f64; 2] {
        self.field.cells().map(|cells| REACH / cells as f64)
    }

    /// Notes a change to some samples, and to their mirror images in the surround.
    fn log(&mut self, changed: Window) {
        if changed.is_empty() {
            return;
        }
        let rect = changed.rect(self.to_cells([1.0; 2])).grown(self.margins());
        let images = |axis: usize| {
            let (min, max) = (rect.min[axis], rect.max[axis]);
            let mirrored = [
                (min < SURROUND).then_some([-max, -min]),
                (max > 1.0 - SURROUND).then_some([2.0 - max, 2.0 - min]),
            ];
            mirrored.into_iter().flatten().filter(|_| self.surrounded).chain([[min, max]])
        };
        let rects =
            images(1).flat_map(|z| images(0).map(move |x| Rect { min: [x[0], z[0]], max: [x[1], z[1]] }));
        self.edits = self.edits.then(rects);
    }
}
