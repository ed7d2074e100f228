//! The result of reading an elevation file: the heights, and the facts about the file.

use std::sync::Arc;

use super::geo::{Georeference, Location};
use super::options::Options;
use super::sea::Setting;
use crate::error::Diagnostic;
use crate::world::grids::sparse_grid::SparseGrid;
use crate::world::heights::heightfield::{Heightfield, Steepening};

/// A file's heights, ready to draw, and what was learnt while reading them.
#[derive(Debug, Clone)]
pub(crate) struct Heightmap {
    /// Heights from 0 to 1, except that an added sea bed may lie below 0.
    pub field: Arc<Heightfield>,
    /// The cells that are not drawn.
    pub holes: Arc<SparseGrid<bool>>,
    pub facts: Facts,
    /// The file values that unit heights 0 and 1 stand for, in rising order.
    pub range: [f64; 2],
    /// The unit height of the sea.
    pub sea: Option<f64>,
    pub setting: Setting,
    /// The heightmap shows a real place, so is not continued in mirror images.
    pub is_map: bool,
    /// Where on the globe the samples lie, if the file says.
    pub georeference: Option<Georeference>,
    /// The same, for laying pictures on the land. Its placement takes the terrain's unit square to the map.
    pub location: Option<Location>,
    /// The options that read the file in the same way with no guessing.
    pub settled: Options,
    /// What was inferred or done, and warnings about what looks wrong.
    pub notes: Vec<Diagnostic>,
}

/// The file as it is: values are in its own units, without voids, before filling or smoothing.
#[derive(Debug, Clone, PartialEq)]
#[doc(hidden)]
pub struct Facts {
    pub width: usize,
    pub height: usize,
    pub min: f64,
    pub max: f64,
    pub mean: f64,
    /// The north-west sample, unless it is a void.
    pub top_left: Option<f64>,
    pub nodata_count: usize,
    /// Metres between samples, west to east and north to south.
    pub cell_size_m: Option<[f64; 2]>,
    /// For people, such as "PNG, 16-bit grey".
    pub format: String,
    /// Where values are true elevations, `[factor, offset]` such that `value * factor + offset` is metres.
    pub to_metres: Option<[f64; 2]>,
}

#[doc(hidden)]
impl Facts {
    /// The lowest and the highest sample in metres, if the file has a scale.
    pub fn range_m(&self) -> Option<[f64; 2]> {
        Some([self.metres(self.min)?, self.metres(self.max)?])
    }

    /// One of the file's values in metres, if the file has a scale.
    pub fn metres(&self, value: f64) -> Option<f64> {
        self.to_metres.map(|[unit, zero]| value * unit + zero)
    }
}

impl Heightmap {
    /// The heights of the unit cube's floor and top, in metres.
    pub fn range_m(&self) -> Option<[f64; 2]> {
        Some([self.facts.metres(self.range[0])?, self.facts.metres(self.range[1])?])
    }

    /// The unit cube's width and depth, in metres.
    pub fn plan_m(&self) -> Option<[f64; 2]> {
        let cell = self.facts.cell_size_m?;
        let cells = self.field.cells();
        Some([0, 1].map(|axis| cell[axis] * cells[axis] as f64))
    }

    /// Lights the ground as if its true slopes were `gain` times as steep.
    /// Returns false, and changes nothing, if the true slopes are not known.
    pub fn shade(&mut self, gain: f64) -> bool {
        let Some([low, high]) = self.range_m() else { return false };
        let Some(cell) = self.facts.cell_size_m else { return false };
        let steepening = Steepening(cell.map(|cell| ((high - low) * gain / cell) as f32));
        self.field = Arc::new(steepening.apply(Heightfield::clone(&self.field)));
        self.settled.shading = Some(gain);
        true
    }
}
