//! A coarse grid of samples of a heightmap, from which its heights and slopes are estimated.

use crate::elevation::Heightmap;
use crate::world::heights::heightfield::Heightfield;

/// The grid has at most this many probes along a side.
const MOST_PER_SIDE: usize = 160;
/// A selection of fewer probes than this says too little about the land, so all probes are used in its place.
pub(super) const FEWEST_PROBES: usize = 4;

/// One sample of a heightmap. Heights are those of the heightmap's unit cube.
pub(super) struct Probe {
    pub column: usize,
    pub row: usize,
    pub height: f64,
    /// How much the height rises from one sample to the next, towards the east.
    pub rise_x: f64,
    /// How much the height rises from one sample to the next, towards the south.
    pub rise_z: f64,
}

impl Probe {
    /// The rises are central differences, and one-sided at the heightmap's edge.
    fn at(field: &Heightfield, column: usize, row: usize) -> Self {
        let west = column.saturating_sub(1);
        let east = (column + 1).min(field.columns - 1);
        let north = row.saturating_sub(1);
        let south = (row + 1).min(field.rows - 1);
        let rise_x = (field.sample(east, row) - field.sample(west, row)) / (east - west) as f32;
        let rise_z = (field.sample(column, south) - field.sample(column, north)) / (south - north) as f32;
        Self {
            column,
            row,
            height: field.sample(column, row).into(),
            rise_x: rise_x.into(),
            rise_z: rise_z.into(),
        }
    }

    /// How much the height rises over the width of a cell, in the steepest direction.
    pub fn rise(&self) -> f64 {
        self.rise_x.hypot(self.rise_z)
    }
}

/// Probes of the ground that is drawn, row by row from the north. Holes are left out, unless too little remains.
pub(super) fn of_drawn_ground(heightmap: &Heightmap) -> Vec<Probe> {
    let field = &heightmap.field;
    let mut probes = Vec::new();
    for row in evenly_spaced(field.rows) {
        for column in evenly_spaced(field.columns) {
            probes.push(Probe::at(field, column, row));
        }
    }
    // Holes are made of cells, and there is one cell fewer than there are samples along each side.
    let [cell_columns, cell_rows] = field.cells();
    let is_drawn = |probe: &Probe| {
        !heightmap.holes.get([probe.column.min(cell_columns - 1), probe.row.min(cell_rows - 1)])
    };
    if probes.iter().filter(|probe| is_drawn(probe)).count() >= FEWEST_PROBES {
        probes.retain(is_drawn);
    }
    probes
}

/// The indices at which a side of `samples` is probed. They include both ends.
fn evenly_spaced(samples: usize) -> impl Iterator<Item = usize> {
    let count = samples.min(MOST_PER_SIDE);
    (0..count).map(move |step| step * (samples - 1) / (count - 1))
}
