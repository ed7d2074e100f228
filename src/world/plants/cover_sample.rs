//! Ground cover without storage: one small sample of clumps, repeated over the land and planted cell by cell.
//!
//! The sample is the R2 sequence of Roberts, "The Unreasonable Effectiveness of Quasirandom Sequences" (2018), jittered.

use std::ops::Range;

use nalgebra::{Point3, Vector3};

use super::cover::{Clump, CoverRules};
use crate::world::geometry::frustum::Aabb;
use crate::world::math::{Random, even_point};

/// The most clumps in a cell. Smaller cells are culled more closely, and larger cells take fewer draw calls.
pub(crate) const MOST_IN_CELL: usize = 64;

/// A rectangle of cells: its columns, and its rows.
pub(crate) type CellRange = [Range<i64>; 2];

/// Each cell of a rectangle, row by row.
pub(crate) fn each_cell([columns, rows]: CellRange) -> impl Iterator<Item = [i64; 2]> {
    rows.flat_map(move |row| columns.clone().map(move |column| [column, row]))
}

/// One point of the sample.
#[derive(Clone, Copy)]
struct Spot {
    /// The point's index in the sequence, which seeds its clump.
    index: usize,
    /// From 0 to 1 across the sample's square.
    place: [f64; 2],
}

/// One point of the sample, in one of its repeats.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// In the world.
    pub x: f64,
    /// In the world.
    pub z: f64,
    /// See `Spot::index`.
    index: usize,
    /// The column and row of the sample's square.
    repeat: [i64; 2],
}

impl Place {
    /// What grows here, if anything does.
    pub fn plant(&self, rules: &CoverRules) -> Option<Clump> {
        rules.plant(self.x, self.z, self.random(rules))
    }

    fn random(&self, rules: &CoverRules) -> Random {
        Random::new(&[rules.seed, self.index as i64, self.repeat[0], self.repeat[1]])
    }
}

/// A square of evenly spread points that repeats over the world, divided into cells.
///
/// Cells are numbered by column and row from the world's origin, through all repeats.
pub(crate) struct WrappedSample {
    /// The side of the square, in world units.
    range: f64,
    /// The points in the square.
    count: usize,
    /// The number of cells along a side of the square.
    side: i64,
    /// The points of each of the square's cells, row by row.
    cells: Vec<Vec<Spot>>,
}

impl WrappedSample {
    /// Spreads `count` points over a square of side `range`.
    pub fn new(count: usize, range: f64, seed: i64) -> Self {
        let mut random = Random::new(&[seed]);
        let spacing = (count as f64).sqrt().recip();
        let mut jittered = |coordinate: f64| (coordinate + f64::from(random.unit()) * spacing).fract();
        let spots: Vec<_> =
            (0..count).map(|index| Spot { index, place: even_point(index).map(&mut jittered) }).collect();
        // Ever finer divisions are tried, until no cell is too full.
        let mut side = (count / MOST_IN_CELL).isqrt();
        loop {
            side += side / 16 + 1;
            let mut cells = vec![Vec::new(); side * side];
            for &spot in &spots {
                let [column, row] = spot.place.map(|at| ((at * side as f64) as usize).min(side - 1));
                cells[row * side + column].push(spot);
            }
            if cells.iter().all(|cell| cell.len() <= MOST_IN_CELL) {
                return Self { range, count, side: side as i64, cells };
            }
        }
    }

    /// How far from the eye the sample's clumps are drawn.
    pub fn reach(&self) -> f64 {
        self.range / 2.0
    }

    /// The most columns, and the most rows, of cells that `cells_around` can give.
    pub fn cells_across(&self) -> i64 {
        self.side + 2
    }

    pub fn cell_width(&self) -> f64 {
        self.range / self.side as f64
    }

    /// The columns and the rows of the cells within `reach` of `eye`, which must not exceed the sample's own reach.
    pub fn cells_around(&self, eye: &Point3<f64>, reach: f64) -> CellRange {
        let cell_at = |at: f64| (at / self.cell_width()).floor() as i64;
        [eye.x, eye.z].map(|at| cell_at(at - reach)..cell_at(at + reach).saturating_add(1))
    }

    /// A world box over some `cells`, which holds all heights that are within `reach` of `eye` there, if any are.
    pub fn rough_bounds(&self, cells: &CellRange, eye: &Point3<f64>, reach: f64) -> Option<Aabb> {
        let level = self.level_box(cells, eye.y);
        let squared_half_height = reach.powi(2) - level.distance(eye).powi(2);
        (squared_half_height > 0.0).then(|| {
            let half_height = Vector3::y() * squared_half_height.sqrt();
            Aabb { min: level.min - half_height, max: level.max + half_height }
        })
    }

    /// The world rectangle of some `cells`, as a flat box at height `y`.
    fn level_box(&self, [columns, rows]: &CellRange, y: f64) -> Aabb {
        let width = self.cell_width();
        let corner = |column: i64, row: i64| Point3::new(column as f64 * width, y, row as f64 * width);
        Aabb { min: corner(columns.start, rows.start), max: corner(columns.end, rows.end) }
    }

    /// A cell's square in the world, at height 0.
    pub fn square(&self, cell: [i64; 2]) -> Aabb {
        self.level_box(&cell.map(|at| at..at + 1), 0.0)
    }

    /// The clumps that grow in a cell.
    pub fn plant(&self, rules: &CoverRules, cell: [i64; 2]) -> impl Iterator<Item = Clump> {
        let places =
            self.places_in(cell).take(if rules.may_grow_in(&self.square(cell)) { usize::MAX } else { 0 });
        places.filter_map(move |place| place.plant(rules))
    }

    /// About how many of the sample's points lie in a world box.
    pub fn points_in(&self, bounds: &Aabb) -> f64 {
        let size = (bounds.max - bounds.min) / self.range;
        size.x * size.z * self.count as f64
    }

    /// The places in a world box at which a stone may lie, each with the size that the stone would have. That is known
    /// before the costly part of planting.
    pub fn stone_places_in(&self, rules: &CoverRules, bounds: &Aabb, mut visit: impl FnMut(&Place, f32)) {
        let cell_at = |at: f64| (at / self.cell_width()).floor() as i64;
        let cells = [0, 2].map(|axis| cell_at(bounds.min[axis])..cell_at(bounds.max[axis]).saturating_add(1));
        for cell in each_cell(cells) {
            for place in self.places_in(cell) {
                let Place { x, z, .. } = place;
                let is_inside =
                    (x >= bounds.min.x) & (x <= bounds.max.x) & (z >= bounds.min.z) & (z <= bounds.max.z);
                if is_inside && let Some(size) = rules.foreseen_stone_size(place.random(rules)) {
                    visit(&place, size);
                }
            }
        }
    }

    fn places_in(&self, cell: [i64; 2]) -> impl Iterator<Item = Place> {
        let repeat = cell.map(|at| at.div_euclid(self.side));
        let [column, row] = cell.map(|at| at.rem_euclid(self.side));
        self.cells[(row * self.side + column) as usize].iter().map(move |spot| {
            let [x, z] = [0, 1].map(|axis| (repeat[axis] as f64 + spot.place[axis]) * self.range);
            Place { x, z, index: spot.index, repeat }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::affinity::Affinity;
    use crate::world::habitat::Habitat;
    use crate::world::samples;
    use crate::world::waters::Waters;

    fn roots(sample: &WrappedSample, rules: &CoverRules, eye: Point3<f64>) -> Vec<Point3<f64>> {
        each_cell(sample.cells_around(&eye, sample.reach()))
            .flat_map(|cell| sample.plant(rules, cell))
            .map(|clump| clump.root)
            .collect()
    }

    /// Cover on a ramp that rises by 1 in 10 along x, and leaves the water at 100.
    fn rules(shore: Option<[f32; 2]>) -> CoverRules {
        let habitat = Habitat {
            affinity: Affinity { canopy: 0.0, shore },
            waters: Waters { endless: Some(10.0), ..Waters::default() },
            ..samples::habitat(samples::ground(65, [200.0, 20.0], |u, _| u))
        };
        CoverRules {
            habitat,
            areas: None,
            seed: 3,
            flowers: 0.2,
            stones: 0.1,
            clearings: 0.0,
            clearing_size: 1.0,
            clump_size: [0.2, 0.4],
            stone_size: [0.2, 0.4],
            grid: [4, 2],
        }
    }

    #[test]
    fn a_shores_plants_fill_their_band_and_no_other_cell_is_tried() {
        let rules = rules(Some([-0.6, 0.2]));
        let sample = WrappedSample::new(8000, 60.0, 3);
        let eye = Point3::new(100.0, 11.0, 100.0);
        let roots = roots(&sample, &rules, eye);
        assert!(roots.iter().all(|root| (94.0..102.0).contains(&root.x)));
        for metre in 95..101 {
            assert!(roots.iter().filter(|root| root.x as i32 == metre).count() > 30, "{metre}");
        }
        // The ramp's samples of height are just over 3 apart.
        for cell in each_cell(sample.cells_around(&eye, sample.reach())) {
            let square = sample.square(cell);
            let is_within = |margin: f64| square.max.x > 94.0 - margin && square.min.x < 102.0 + margin;
            assert!(if rules.may_grow_in(&square) { is_within(3.2) } else { !is_within(0.0) }, "{square:?}");
        }
    }

    #[test]
    fn clumps_keep_their_places_on_the_ground_and_out_of_the_water() {
        let rules = rules(None);
        let sample = WrappedSample::new(2000, 30.0, 3);
        let here = Point3::new(101.0, 11.0, 88.0);
        let there = Point3::new(109.3, 12.0, 94.1);
        let before = roots(&sample, &rules, here);
        let after = roots(&sample, &rules, there);
        let shared: Vec<_> = before.iter().filter(|&root| (root - there).norm() < 14.9).collect();
        assert!(shared.len() > 300 && shared.iter().all(|root| after.contains(root)));
        assert!(before.iter().all(|root| (root.y - root.x / 10.0).abs() < 1e-4 && root.y > 10.0));
    }
}
