//! Stream-power incision, solved implicitly from the outlets upward (Braun and Willett, 2013).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f32::consts::SQRT_2;

use crate::grid::{Edge, Grid};
use crate::random::Random;

#[rustfmt::skip]
const NEIGHBOURS: [(i32, i32, f32); 8] = [
    (1, 0, 1.0), (0, 1, 1.0), (-1, 0, 1.0), (0, -1, 1.0),
    (1, 1, SQRT_2), (-1, 1, SQRT_2), (-1, -1, SQRT_2), (1, -1, SQRT_2),
];

/// Runs one step of incision. `strength` is the erodibility of each cell, and `limit` the drainage area
/// in square metres beyond which a stream cuts no faster. No slope is cut gentler than `grade`.
pub fn incise(land: &mut Grid, cell: f32, strength: &Grid, limit: f32, grade: f32, seed: u64) {
    let order = land.ascending();
    let receivers = receivers(land, seed);
    let area = accumulate(&order, &receivers, cell);
    for &index in &order {
        let (receiver, run) = receivers.cells[index];
        let base = land.cells[receiver as usize] + grade * run * cell;
        let power = strength.cells[index] * area[index].min(limit).sqrt() / (run * cell);
        let height = &mut land.cells[index];
        *height = height.min((*height + power * base) / (1.0 + power));
    }
}

/// The area in square metres that drains through each cell.
pub fn drainage(land: &Grid, cell: f32, seed: u64) -> Grid {
    Grid { cells: accumulate(&land.ascending(), &receivers(land, seed), cell), ..*land }
}

fn accumulate(ascending: &[usize], receivers: &Grid<(u32, f32)>, cell: f32) -> Vec<f32> {
    let mut area = vec![cell * cell; ascending.len()];
    for &index in ascending.iter().rev() {
        let receiver = receivers.cells[index].0 as usize;
        if receiver != index {
            area[receiver] += area[index];
        }
    }
    area
}

/// Each cell drains to one lower neighbour, at a distance in cells. Choosing it at random, steeper ones
/// more often, keeps streams from following the grid's eight directions.
fn receivers(land: &Grid, seed: u64) -> Grid<(u32, f32)> {
    land.map(|x, y, height| {
        let index = |dx, dy| land.index(x + dx, y + dy, Edge::Clamp);
        let mut random = Random::at(seed, x, y);
        let (mut chosen, mut total) = ((index(0, 0) as u32, 1.0), 0.0);
        for (dx, dy, run) in NEIGHBOURS {
            let weight = ((height - land.cells[index(dx, dy)]) / run).max(0.0).powi(2);
            total += weight;
            if random.unit() * total < weight {
                chosen = (index(dx, dy) as u32, run);
            }
        }
        chosen
    })
}

/// Fills hollows until all ground drains to the border or to below `water`, falling at least `fall` per
/// cell: the priority flood of Barnes, Lehman and Mulla (2014). Heights must be positive.
pub fn fill_hollows(land: &mut Grid, water: f32, fall: f32) {
    let (right, bottom) = (land.width as i32 - 1, land.height as i32 - 1);
    let mut reached = land.map(|x, y, height| height < water || x % right == 0 || y % bottom == 0).cells;
    let entry = |height: f32, index: usize| Reverse((height.to_bits(), index));
    let mut front: BinaryHeap<_> =
        (0..reached.len()).filter(|&i| reached[i]).map(|i| entry(land.cells[i], i)).collect();
    while let Some(Reverse((_, index))) = front.pop() {
        let (x, y) = ((index % land.width) as i32, (index / land.width) as i32);
        for (dx, dy, run) in NEIGHBOURS {
            let next = land.index(x + dx, y + dy, Edge::Clamp);
            if !std::mem::replace(&mut reached[next], true) {
                land.cells[next] = land.cells[next].max(land.cells[index] + fall * run);
                front.push(entry(land.cells[next], next));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pitted_slope() -> Grid {
        Grid::from_fn(33, 33, |x, y| 10.0 + x as f32 + Random::at(1, x, y).unit() * 6.0)
    }

    #[test]
    fn streams_only_remove_ground_and_never_cut_below_their_outlet() {
        let before = pitted_slope();
        let mut land = before.clone();
        incise(&mut land, 2.0, &Grid::filled(33, 33, 50.0), 1e6, 0.02, 1);
        let outlet = before.cells[before.ascending()[0]];
        assert!(
            land.cells.iter().zip(&before.cells).all(|(after, before)| (outlet..=*before).contains(after))
        );
        assert!(land.mean() < before.mean() - 1.0);
    }

    #[test]
    fn all_of_a_bowl_drains_through_its_bottom() {
        let bowl = Grid::from_fn(21, 21, |x, y| ((x - 10).pow(2) + (y - 10).pow(2)) as f32);
        assert_eq!(drainage(&bowl, 2.0, 1).at(10, 10), 21.0 * 21.0 * 4.0);
    }

    #[test]
    fn filling_leaves_no_pit() {
        let pits = |land: &Grid| {
            let is_pit =
                |x, y| NEIGHBOURS.iter().all(|&(dx, dy, _)| land.at(x + dx, y + dy) >= land.at(x, y));
            (1..32).flat_map(|y| (1..32).map(move |x| (x, y))).filter(|&(x, y)| is_pit(x, y)).count()
        };
        let mut land = pitted_slope();
        assert!(pits(&land) > 0);
        fill_hollows(&mut land, 0.0, 0.01);
        assert_eq!(pits(&land), 0);
    }
}
