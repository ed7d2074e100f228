//! The shadows that trees, models and other rocks cast on the boulders of one cell of ground cover.

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector3};

use super::stone_dressing::Stone;
use super::stones::RADIUS;
use crate::world::geometry::frustum::Aabb;
use crate::world::light::occluders::{Occluders, Search};
use crate::world::light::receivers::instance::{COLUMN_SHARE, Receiver, Stance};
use crate::world::plants::cover_sample::MOST_IN_CELL;

/// What is smaller than this share of the stones' mean width casts no shadow on them.
const LEAST_CASTER: f32 = 0.8;
/// An occluder whose root is within this share of a stone's width from the stone's own is that stone.
const SAME_PLACE: f32 = 1e-3;

/// Gives each of the `stones` its `sun_grid`. Their roots count from the world point `origin`, and they are drawn
/// out to `reach`.
pub(super) fn shade(stones: &mut [Stone], origin: &Point3<f64>, reach: f32, occluders: &Occluders) {
    let to_local = &occluders.ground.to_local;
    let local_root = |stone: &Stone| to_local.transform_point(&(origin + stone.root.cast()));
    let widest = stones.iter().map(|stone| stone.width).fold(0.0, f32::max);
    let mean_width = stones.iter().map(|stone| stone.width).sum::<f32>() / stones.len() as f32;
    let region = Aabb::around(stones.iter().map(local_root)).grown((widest * RADIUS).into());
    // A rock that ends sooner would leave its shadow behind.
    let search =
        Search { least_size: mean_width * LEAST_CASTER, distance: reach, ..Search::all_over(region) };

    let stance = |stone: &Stone| Stance {
        root: search.offset_of(&local_root(stone)),
        axis: to_local.transform_vector(&(stone.orientation * Vector3::y() * stone.height).cast()).cast(),
        radius: stone.width * RADIUS * COLUMN_SHARE,
    };
    let stances: ArrayVec<_, MOST_IN_CELL> = stones.iter().map(stance).collect();
    let mut receivers: ArrayVec<_, MOST_IN_CELL> =
        stances.iter().map(|stance| Receiver::new(stance, &occluders.sun)).collect();
    occluders.visit(&search, |occluder| {
        let Some(shadow) = occluder.shadow(&search, &occluders.sun) else { return };
        let root = search.offset_of(&occluder.root);
        for (receiver, stance) in receivers.iter_mut().zip(&stances) {
            if (stance.root - root).amax() > stance.radius * SAME_PLACE {
                receiver.take(&shadow);
            }
        }
    });
    for (stone, receiver) in stones.iter_mut().zip(&receivers) {
        stone.sun_grid = receiver.packed();
    }
}
