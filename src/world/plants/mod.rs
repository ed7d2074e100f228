//! Where trees and ground cover stand, and how a tree looks from afar.

pub(crate) mod canopy;
pub(crate) mod cover;
pub(crate) mod crown_occlusion;
mod even_points;
pub(crate) mod forest;
mod planting;
mod point_index;
pub(crate) mod tree_bvh;
pub(crate) mod tree_model;
