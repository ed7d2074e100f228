//! Turns images into textures: their size within a budget, their mipmaps and their mean colour.

mod budget;
mod levels;
mod mean_colour;
mod mipmaps;

pub(super) use budget::longest_side;
pub(super) use levels::{Layer, Mipmaps};
pub(super) use mean_colour::mean_colour;
pub(super) use mipmaps::{Content, HIGHEST_CUT_ALPHA, Texels, all_levels, cutout_mipmaps, fitted};
