//! Parameters that forests and ground cover share: what their plants keep to.

use super::Affected::Planting;
use super::{SHORE_BAND, Uniform, number, numbers};

pub(crate) const PLANT_CANOPY: Uniform = number!(
    "canopy",
    0.0,
    "affinity",
    -1.0..=1.0,
    "Keeps the plants under the crowns of forests, or out of them. At 1 they grow only under a closed canopy, as \
     ferns do, and at -1 only in the open. 0 is off."
)
.affects(&[Planting]);

pub(crate) const PLANT_SHORE: Uniform = numbers(
    "shore",
    [0.0, 0.0],
    SHORE_BAND,
    "Keeps the plants at the water's edge: between two heights above the level of the water there. With a \
     negative `min height` they stand in the water, as reeds do. 0, 0 is off.",
)
.affects(&[Planting]);
