//! Stream-power incision, solved implicitly from the outlets upward (Braun and Willett, 2013).

use std::f32::consts::SQRT_2;

use crate::grid::Grid;
use crate::random::Random;

/// Runs one step of incision. `strength` is the erodibility of each cell, and `limit` the drainage area
/// in square metres beyond which a stream cuts no faster. No slope is cut gentler than `grade`.
pub fn incise(land: &mut Grid, cell: f32, strength: &Grid, limit: f32, grade: f32, seed: u64) {
    let order = land.ascending();
    let receivers = receivers(land, seed);
    let mut area = vec![cell * cell; order.len()];
    for &index in order.iter().rev() {
        let receiver = receivers.cells[index].0 as usize;
        if receiver != index {
            area[receiver] += area[index];
        }
    }
    for &index in &order {
        let (receiver, run) = receivers.cells[index];
        let base = land.cells[receiver as usize] + grade * run * cell;
        let power = strength.cells[index] * area[index].min(limit).sqrt() / (run * cell);
        let height = &mut land.cells[index];
        *height = height.min((*height + power * base) / (1.0 + power));
    }
}

/// Each cell drains to one lower neighbour, at a distance in cells. Choosing it at random, steeper ones
/// more often, keeps streams from following the grid's eight directions.
fn receivers(land: &Grid, seed: u64) -> Grid<(u32, f32)> {
    land.map(|x, y, height| {
        let index = |dx, dy| land.index(x + dx, y + dy, crate::grid::Edge::Clamp);
        let mut random = Random::at(seed, x, y);
        let (mut chosen, mut total) = ((index(0, 0) as u32, 1.0), 0.0);
        for (dx, dy) in [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)] {
            let run = if dx * dy == 0 { 1.0 } else { SQRT_2 };
            let weight = ((height - land.cells[index(dx, dy)]) / run).max(0.0).powi(3);
            total += weight;
            if random.unit() * total < weight {
                chosen = (index(dx, dy) as u32, run);
            }
        }
        chosen
    })
}
