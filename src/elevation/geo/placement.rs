//! Maps a grid's columns and rows to the coordinates of its map.

/// A grid circles the globe if its width is within this many cells of 360 degrees. Such a grid may repeat its first
/// column, or not.
const GLOBE_TOLERANCE: f64 = 1.5;
/// A cell smaller than this is in degrees: it is about a kilometre in degrees, and finer than any survey in metres.
const SURELY_DEGREES: f64 = 0.009;
/// A grid counts as turned if its rows lean by more than this slope.
const LEAST_TURN: f64 = 1e-3;

/// The affine map of a world file, GeoTIFF or GDAL.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Placement {
    /// The outer corner of the first sample's cell.
    pub corner: [f64; 2],
    /// How far east and north the next column lies.
    pub column_step: [f64; 2],
    /// How far east and north the next row lies.
    pub row_step: [f64; 2],
}

impl Placement {
    /// Returns `None` if a step has no length or a number is not finite.
    pub fn new(corner: [f64; 2], column_step: [f64; 2], row_step: [f64; 2]) -> Option<Self> {
        let placement = Self { corner, column_step, row_step };
        let is_sound =
            placement.cell().iter().all(|size| size.is_normal()) && corner.iter().all(|at| at.is_finite());
        is_sound.then_some(placement)
    }

    pub fn north_up(corner: [f64; 2], cell: [f64; 2]) -> Option<Self> {
        Self::new(corner, [cell[0], 0.0], [0.0, -cell[1]])
    }

    /// The lengths of a cell's sides, in the map's unit.
    pub fn cell(&self) -> [f64; 2] {
        [self.column_step, self.row_step].map(|[x, y]| x.hypot(y))
    }

    /// The point so many cells from the corner.
    pub fn point(&self, [columns, rows]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.corner[axis] + self.column_step[axis] * columns + self.row_step[axis] * rows)
    }

    /// How many columns and rows from the corner a `point` lies. This is the inverse of [`Self::point`].
    pub fn cells_at(&self, point: [f64; 2]) -> [f64; 2] {
        let [column_x, column_y] = self.column_step;
        let [row_x, row_y] = self.row_step;
        let determinant = column_x * row_y - row_x * column_y;
        let x = point[0] - self.corner[0];
        let y = point[1] - self.corner[1];
        [(row_y * x - row_x * y) / determinant, (column_x * y - column_y * x) / determinant]
    }

    /// Moves the corner by so many columns and rows.
    pub fn moved(self, cells: [f64; 2]) -> Self {
        Self { corner: self.point(cells), ..self }
    }

    /// The placement of cells that are this many times as long. A negative factor reverses an axis.
    pub fn scaled(self, [across, down]: [f64; 2]) -> Self {
        Self {
            column_step: self.column_step.map(|part| part * across),
            row_step: self.row_step.map(|part| part * down),
            ..self
        }
    }

    pub fn is_turned(&self) -> bool {
        self.column_step[1].abs() > self.column_step[0].abs() * LEAST_TURN
    }

    pub fn footprint(&self, samples: [usize; 2]) -> Footprint {
        Footprint { centre: self.point(samples.map(|count| count as f64 / 2.0)), cell: self.cell(), samples }
    }
}

/// Where a grid lies, in its own coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Footprint {
    pub centre: [f64; 2],
    pub cell: [f64; 2],
    pub samples: [usize; 2],
}

impl Footprint {
    fn extent(&self, axis: usize) -> f64 {
        self.cell[axis] * self.samples[axis] as f64
    }

    /// Whether the coordinates could be longitudes and latitudes.
    pub fn fits_globe(&self) -> bool {
        let reach = |axis: usize| self.centre[axis].abs() + self.extent(axis) / 2.0 - self.cell[axis];
        reach(0) <= 360.0 && reach(1) <= 90.0
    }

    /// Guesses whether the coordinates are degrees, for files that name no unit.
    /// Model grids in metres mostly start at 0, 0.
    pub fn looks_like_degrees(&self) -> bool {
        let from_zero = |axis: usize| (self.centre[axis] - self.extent(axis) / 2.0).abs() <= self.cell[axis];
        let local = from_zero(0) && from_zero(1);
        let circles_globe = (self.extent(0) - 360.0).abs() <= self.cell[0] * GLOBE_TOLERANCE;
        self.fits_globe()
            && (self.cell[0] < SURELY_DEGREES || (!local && (self.cell[0] < 1.0 || circles_globe)))
    }
}
