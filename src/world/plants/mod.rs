//! Where trees and ground cover stand, and how a tree looks from afar.

pub(crate) mod canopy;
pub(crate) mod card_shape;
pub(crate) mod cover;
pub(crate) mod cover_sample;
pub(crate) mod coverage;
pub(crate) mod crown_occlusion;
mod even_points;
pub(crate) mod forest;
pub(crate) mod lopsidedness;
pub(crate) mod pieces;
mod planting;
mod point_index;
pub(crate) mod solid_core;
pub(crate) mod stone_pose;
mod texture_survey;
pub(crate) mod tree_bvh;
pub(crate) mod tree_model;
pub(crate) mod wedges;
