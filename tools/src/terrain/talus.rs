//! Thermal erosion: loose debris slides until it lies at its angle of repose.

use glam::{Vec2, vec2};

use crate::grid::Grid;

/// Moves `debris`, a depth lying on `rock`, downhill wherever its surface rises more than `repose` per
/// cell. The test is on the whole gradient rather than on each neighbour, so that heaps come out round.
pub fn slide(rock: &Grid, debris: &mut Grid, repose: f32, steps: usize) {
    for _ in 0..steps {
        let surface = rock.map(|x, y, height| height + debris.at(x, y));
        // What crosses each cell's right and lower sides.
        let flow: Grid<Vec2> = surface.map(|x, y, here| {
            let across = |dx: i32, dy: i32| {
                let fall = here - surface.at(x + dx, y + dy);
                let supply = if fall > 0.0 { debris.at(x, y) } else { debris.at(x + dx, y + dy) };
                if supply <= 0.0 {
                    return 0.0;
                }
                let side = |s: i32| {
                    surface.at(x + dy * s, y + dx * s) + surface.at(x + dx + dy * s, y + dy + dx * s)
                };
                let steepness = vec2(fall, (side(1) - side(-1)) * 0.25).length().max(repose);
                let most = supply * 0.25;
                (fall * (1.0 - repose / steepness) * 0.24).max(-most).min(most)
            };
            vec2(across(1, 0), across(0, 1))
        });
        *debris = debris.map(|x, y, depth| {
            let from_left = if x > 0 { flow.at(x - 1, y).x } else { 0.0 };
            let from_above = if y > 0 { flow.at(x, y - 1).y } else { 0.0 };
            let depth = depth + from_left + from_above - flow.at(x, y).element_sum();
            if depth > 1e-6 { depth } else { 0.0 }
        });
    }
}
