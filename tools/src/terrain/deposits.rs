//! What lies loose on the rock: scree under the cliffs and old snow in the high hollows.

use super::{cell_size, steepness, talus};
use crate::grid::{Edge, Grid};
use crate::noise::smoothstep;

/// Rises per metre at rest: 33 degrees for scree and 27 for old snow.
const SCREE_REPOSE: f32 = 0.64;
const FIRN_REPOSE: f32 = 0.5;

/// The top of the deposits. It lies below the rock where there are none.
pub fn surface(land: &Grid) -> Grid {
    let steep = steepness(land, 8.0);
    let rockfall = steep.map(|_, _, slope| 6.5 * smoothstep(0.7, 1.2, slope));
    let scree = at_rest(land, &rockfall, SCREE_REPOSE, 230);
    let ground = land.map(|x, y, rock| rock + scree.at(x, y));
    let snowfall = land.map(|_, _, height| 11.0 * smoothstep(640.0, 820.0, height));
    let firn = at_rest(&ground, &snowfall, FIRN_REPOSE, 110);

    let top = ground.map(|x, y, height| height + firn.at(x, y)).blurred(1, Edge::Clamp);
    let depth = scree.map(|x, y, depth| depth + firn.at(x, y)).blurred(1, Edge::Clamp);
    top.map(|x, y, height| {
        let bare = smoothstep(1.2, 0.0, depth.at(x, y)) * smoothstep(0.6, 1.0, steep.at(x, y));
        height - 8.0 * bare - 0.4
    })
}

/// The depth of `fallen` once it has slid. Most of the way is covered on a grid half as fine, where
/// sliding costs an eighth as much.
fn at_rest(ground: &Grid, fallen: &Grid, repose: f32, steps: usize) -> Grid {
    let (rise, size) = (repose * cell_size(ground), ground.width.div_ceil(2));
    let coarse = |grid: &Grid| Grid::from_fn(size, size, |x, y| grid.at(x * 2, y * 2));
    let mut depth = coarse(fallen);
    talus::slide(&coarse(ground), &mut depth, rise * 2.0, steps);
    let mut depth = depth.refined().map(|_, _, depth| depth.max(0.0));
    talus::slide(ground, &mut depth, rise, 40);
    depth
}
