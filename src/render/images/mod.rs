//! Turns images into textures: their size within a budget, their mipmaps and their mean colour.

mod budget;
mod finer;
mod layer_arrays;
mod levels;
mod mean_colour;
mod mipmaps;
mod texel_source;

pub(super) use budget::{SizeLimit, size_limit};
pub(super) use finer::FinerImages;
pub(super) use layer_arrays::array_size;
pub(super) use levels::Mipmaps;
pub(super) use mean_colour::mean_colour;
pub(super) use mipmaps::{Content, HIGHEST_CUT_ALPHA, Texels, all_levels, cutout_mipmaps, fitted};
pub(super) use texel_source::TexelSource;
