//! The lowest height along a heightfield's four edges, which is the level that the surround sinks to.
//!
//! The edges are measured in stretches, so that an edit at an edge need not read the whole rim again.

use std::sync::Arc;

use super::heightfield::Heightfield;
use crate::world::geometry::rect::Window;

/// The most samples in one stretch of an edge.
const STRETCH: usize = 256;

#[derive(Clone)]
pub(super) struct Rim {
    /// The lowest unit-cube height of each stretch, in the order of `stretches`.
    floors: Arc<[f32]>,
}

impl Rim {
    pub fn new(field: &Heightfield) -> Self {
        Self { floors: stretches(field).map(|stretch| lowest_in(field, stretch)).collect() }
    }

    /// Follows a `field` that differs from the measured one only in the `changed` samples.
    pub fn update(&mut self, field: &Heightfield, changed: Window) {
        let is_at_edge =
            changed.start.contains(&0) || changed.end[0] == field.columns || changed.end[1] == field.rows;
        if !is_at_edge {
            return;
        }
        for (floor, stretch) in Arc::make_mut(&mut self.floors).iter_mut().zip(stretches(field)) {
            if !changed.within(stretch).is_empty() {
                *floor = lowest_in(field, stretch);
            }
        }
    }

    /// The lowest unit-cube height along the four edges.
    pub fn floor(&self) -> f32 {
        self.floors.iter().copied().fold(f32::MAX, f32::min)
    }
}

/// Windows of samples, each one sample thick, that together cover the four edges.
fn stretches(field: &Heightfield) -> impl Iterator<Item = Window> + use<> {
    let columns = field.columns;
    let rows = field.rows;
    let north_and_south = (0..columns).step_by(STRETCH).flat_map(move |left| {
        let right = (left + STRETCH).min(columns);
        [0, rows - 1].map(|row| Window { start: [left, row], end: [right, row + 1] })
    });
    let west_and_east = (0..rows).step_by(STRETCH).flat_map(move |top| {
        let bottom = (top + STRETCH).min(rows);
        [0, columns - 1].map(|column| Window { start: [column, top], end: [column + 1, bottom] })
    });
    north_and_south.chain(west_and_east)
}

fn lowest_in(field: &Heightfield, samples: Window) -> f32 {
    samples.places().map(|[column, row]| field.sample(column, row)).fold(f32::MAX, f32::min)
}
