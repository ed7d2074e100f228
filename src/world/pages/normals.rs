//! Makes the shading normals of a patch, a row at a time.
//!
//! A normal comes from the differences between the heights to the west and east, and to the north and south.
//! `Ground::packed_normal` does that for one sample, with tests for the terrain's edges at every step. Here those four
//! heights are first copied out for a whole row, so that the arithmetic is one plain loop which the compiler can
//! vectorise. Only the few samples at a bare edge of the terrain are left to `Ground::packed_normal`.
//!
//! A normal is stored as its local x and z, each a byte that spans -1 to 1.

use arrayvec::ArrayVec;

use super::patch::{MOST_NORMALS, Span};
use crate::world::heights::ground::Ground;
use crate::world::heights::surround::{mirror_index, relief_at_distance};
use crate::world::math::mix;

/// One height for each sample in a row of a patch.
type Row = [f32; MOST_NORMALS];

/// Replaces `normals` with those that `Ground::packed_normal` gives for the span, row by row.
pub(crate) fn fill(ground: &Ground, span: &Span, normals: &mut Vec<[u8; 2]>) {
    // How many samples away the heights for a normal are taken.
    // A wider reach would flatten the slopes, and distant cliffs would turn to grass.
    let reach = (span.stride[0].min(span.stride[1]) / 4).max(1);
    let [columns, rows] = ground.field.cells().map(|cells| cells as i64);
    let count = span.count()[0];
    // From `inner_from` to `inner_to`, the samples of a row have all their neighbours on the terrain itself.
    let inner_from = span.samples(0).take_while(|&column| column < reach).count();
    let inner_to = span.samples(0).take_while(|&column| column <= columns - reach).count().max(inner_from);
    let has_surround = ground.field.normals.is_none() && ground.surrounded;
    // The samples of a row that are done together. `Slopes` can read the surround, but stored normals end at the edge.
    let in_bulk = if has_surround { 0..count } else { inner_from..inner_to };
    let column = |index: usize| span.first[0] + index as i64 * span.stride[0];
    let mut slopes = Slopes::new(ground, in_bulk.clone().map(column), reach);
    normals.clear();
    for row in span.samples(1) {
        let is_inner = (reach..=rows - reach).contains(&row);
        let in_bulk = if has_surround || is_inner { in_bulk.clone() } else { 0..0 };
        let one_by_one = |index: usize| ground.packed_normal(column(index), row, reach);
        normals.extend((0..in_bulk.start).map(one_by_one));
        match &ground.field.normals {
            _ if in_bulk.is_empty() => {}
            Some(stored) => {
                let start = normals.len();
                normals.resize(start + in_bulk.len(), [0; 2]);
                let columns = in_bulk.clone().map(|index| column(index) as usize);
                stored.row(row as usize).gather(columns, &mut normals[start..]);
            }
            None => slopes.append_normals(ground, row, normals),
        }
        normals.extend((in_bulk.end..count).map(one_by_one));
    }
}

/// Makes the normals at some columns of the heightfield, a row at a time.
struct Slopes {
    /// How many samples away on each side the heights are taken.
    reach: i64,
    /// The columns that lie `reach` to the west of `middle`.
    west: Columns,
    /// The columns whose normals are wanted.
    middle: Columns,
    /// The columns that lie `reach` to the east of `middle`.
    east: Columns,
    /// Working memory.
    heights: NeighbourHeights,
}

/// The unit-cube heights on the four sides of each sample in a row.
struct NeighbourHeights {
    west: Row,
    east: Row,
    north: Row,
    south: Row,
}

impl Slopes {
    fn new(ground: &Ground, columns: impl Iterator<Item = i64> + Clone, reach: i64) -> Self {
        let shifted = |shift: i64| Columns::new(ground, columns.clone().map(|column| column + shift));
        Self {
            reach,
            west: shifted(-reach),
            middle: shifted(0),
            east: shifted(reach),
            heights: NeighbourHeights {
                west: [0.0; MOST_NORMALS],
                east: [0.0; MOST_NORMALS],
                north: [0.0; MOST_NORMALS],
                south: [0.0; MOST_NORMALS],
            },
        }
    }

    /// Appends the normals in one row of the heightfield.
    fn append_normals(&mut self, ground: &Ground, row: i64, normals: &mut Vec<[u8; 2]>) {
        let NeighbourHeights { west, east, north, south } = &mut self.heights;
        self.west.read_heights(ground, row, west);
        self.east.read_heights(ground, row, east);
        self.middle.read_heights(ground, row - self.reach, north);
        self.middle.read_heights(ground, row + self.reach, south);
        // These factors turn a difference of unit-cube heights into a local slope.
        let [to_x, to_z] =
            ground.cell().map(|cell| (ground.size.y / (cell * 2.0 * self.reach as f64)) as f32);
        let count = self.middle.samples.len().min(MOST_NORMALS);
        let start = normals.len();
        normals.resize(start + count, [0; 2]);
        for (at, normal) in normals[start..][..count].iter_mut().enumerate() {
            let x = (west[at] - east[at]) * to_x;
            let z = (north[at] - south[at]) * to_z;
            // Normalise (x, 1, z), and map -1..1 to 0..255. The 128 includes a half for rounding.
            let scale = 127.5 / (x * x + z * z + 1.0).sqrt();
            *normal = [x, z].map(|part| floor_to_byte(part * scale + 128.0));
        }
    }
}

/// Columns from west to east, which may lie in the surround.
struct Columns {
    /// For each column, the column of the terrain itself that it is or mirrors.
    samples: ArrayVec<u32, MOST_NORMALS>,
    /// How far each column lies past the terrain's edge, in the unit square.
    past_edge: ArrayVec<f32, MOST_NORMALS>,
    /// Whether all columns lie on the terrain itself.
    is_inside: bool,
    /// Whether the columns are inside and next to each other, so that their heights can be copied as one slice.
    is_unbroken: bool,
}

impl Columns {
    fn new(ground: &Ground, columns: impl Iterator<Item = i64> + Clone) -> Self {
        let last = ground.field.cells()[0] as i64;
        let samples: ArrayVec<_, _> =
            columns.clone().map(|column| mirror_index(column, last) as u32).collect();
        let is_inside = columns.clone().all(|column| (0..=last).contains(&column));
        Self {
            past_edge: columns.map(|column| past_edge(column as f32 / last as f32)).collect(),
            is_inside,
            is_unbroken: is_inside && matches!(samples[..], [first, second, ..] if second == first + 1),
            samples,
        }
    }

    /// Writes the columns' unit-cube heights in one row to the start of `heights`. Past the terrain's edge, the
    /// heights are the surround's.
    fn read_heights(&self, ground: &Ground, row: i64, heights: &mut Row) {
        let rows = ground.field.cells()[1] as i64;
        let line = ground.field.heights.row(mirror_index(row, rows));
        let heights = &mut heights[..self.samples.len()];
        if self.is_unbroken {
            line.read(self.samples[0] as usize, heights);
        } else {
            line.gather(self.samples.iter().map(|&sample| sample as usize), heights);
        }
        if self.is_inside && (0..=rows).contains(&row) {
            return;
        }
        // The surround sinks towards the lowest height of the terrain's rim.
        let past_v = past_edge(row as f32 / rows as f32);
        let floor = ground.lattice.rim_floor;
        for (height, past_u) in heights.iter_mut().zip(&self.past_edge) {
            *height = mix(floor, *height, relief_at_distance((past_u * past_u + past_v * past_v).sqrt()));
        }
    }
}

/// How far a coordinate lies outside 0 to 1.
fn past_edge(t: f32) -> f32 {
    ((t - 0.5).abs() - 0.5).max(0.0)
}

/// Rounds a value from 0.5 to 255.5 down to a byte. `as u8` would saturate, which keeps a loop from being vectorised.
fn floor_to_byte(value: f32) -> u8 {
    /// From this number up an `f32` has no fraction, so adding it leaves the nearest whole number in the low bits.
    const NO_FRACTION: f32 = (1 << 23) as f32;
    // Taking off nearly a half turns rounding to the nearest into rounding down.
    (value.min(255.4) - 0.499_99 + NO_FRACTION).to_bits() as u8
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::samples;

    #[test]
    fn rows_agree_with_single_normals_on_the_terrain_at_its_edge_and_beyond() {
        let shape = |u: f64, v: f64| 0.5 + 0.3 * (u * 9.0).sin() * (v * 7.0).cos();
        let mut normals = Vec::new();
        for surrounded in [false, true] {
            let ground = samples::oblong([257, 200], [1000.0, 600.0, 800.0], surrounded, shape);
            for (min, max, most) in [
                ([10.0; 2], [90.0; 2], 144),
                ([-90.0, -3.0], [300.0, 260.0], 40),
                ([-9.0; 2], [-2.0; 2], 144),
            ] {
                let span = Span::covering(min, max, most);
                fill(&ground, &span, &mut normals);
                let reach = (span.stride[0].min(span.stride[1]) / 4).max(1);
                let places: Vec<_> = span
                    .samples(1)
                    .flat_map(|row| span.samples(0).map(move |column| (column, row)))
                    .collect();
                assert_eq!(places.len(), normals.len());
                for (&(column, row), got) in places.iter().zip(&normals) {
                    let wanted = ground.packed_normal(column, row, reach);
                    assert!((0..2).all(|axis| got[axis].abs_diff(wanted[axis]) <= 1), "{column}, {row}");
                }
            }
        }
    }
}
