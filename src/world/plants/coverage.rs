//! How much of each cell of an impostor's picture is opaque. A card's shape and a crown's profile both come from this.

/// The cells from a picture's foot to its top.
pub(crate) const ROWS: usize = 32;
/// The cells from a picture's middle to either side.
pub(crate) const STRIPS: usize = 12;

/// Each cell holds the opaque share, from 0 to 1, on the left and on the right of the picture's middle.
pub(crate) struct Coverage {
    cells: [[[f32; 2]; STRIPS]; ROWS],
}

impl Coverage {
    /// `is_opaque` takes a column and a row of a picture of `size`, whose first row is at the foot.
    pub fn of(size: [usize; 2], is_opaque: impl Fn(usize, usize) -> bool) -> Self {
        let [width, height] = size;
        // Each cell gets at least one texel, however small the picture.
        let texels_of = |cell: usize, cells: usize, side: usize| {
            let first = cell * side / cells;
            first..((cell + 1) * side / cells).max(first + 1)
        };
        let share = |column: usize, row: usize| {
            let columns = texels_of(column, STRIPS * 2, width);
            let rows = texels_of(row, ROWS, height);
            let opaque_in = |y: usize| columns.clone().filter(|&x| is_opaque(x, y)).count();
            rows.clone().map(opaque_in).sum::<usize>() as f32 / (columns.len() * rows.len()) as f32
        };
        let both_sides =
            |strip: usize, row: usize| [STRIPS - 1 - strip, STRIPS + strip].map(|at| share(at, row));
        Self { cells: std::array::from_fn(|row| std::array::from_fn(|strip| both_sides(strip, row))) }
    }

    /// The opaque share of the whole picture.
    pub fn mean(&self) -> f32 {
        self.cells.as_flattened().as_flattened().iter().sum::<f32>() / (ROWS * STRIPS * 2) as f32
    }

    pub fn fuller_side(&self, strip: usize, row: usize) -> f32 {
        let [left, right] = self.cells[row][strip];
        left.max(right)
    }

    pub fn emptier_side(&self, strip: usize, row: usize) -> f32 {
        let [left, right] = self.cells[row][strip];
        left.min(right)
    }
}
