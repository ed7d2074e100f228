//! Esri's Limited Error Raster Compression, as libtiff stores it: one blob for each strip or tile.

use std::io::{self, Cursor, Read};

use lerc::SampleData;

use super::layout::Layout;
use crate::elevation::options::ByteOrder;

/// Decodes a chunk to little-endian doubles, with NaN where the blob's mask says that there is no data.
pub(super) fn expand<'a>(stored: impl Read, layout: &Layout) -> io::Result<Box<dyn Read + 'a>> {
    let rows = layout.most_blob_rows();
    let bands = layout.interleaved();
    let mut blob = Vec::new();
    stored.take(2 * layout.row_length() as u64 * rows as u64).read_to_end(&mut blob)?;
    let info = lerc::decode_info(&blob).map_err(io::Error::other)?;
    let depth = info.depth as usize;
    // An alpha band that is all or nothing is stored as the mask alone.
    let alpha_is_mask = depth + 1 == bands && layout.alpha == Some(depth);
    let fits = info.width as usize == layout.chunk_width && info.height as usize <= rows && info.bands == 1;
    if !fits || !(depth == bands || alpha_is_mask) {
        return Err(io::Error::other("a tile of LERC has another shape than the image's tiles"));
    }
    let image = lerc::decode(&blob).map_err(io::Error::other)?;
    // libtiff makes the samples of a big-endian file big-endian before it compresses them.
    let is_swapped = layout.sample.order == ByteOrder::Big;
    let sample = |at: usize| match &image.data {
        SampleData::I8(values) => f64::from(values[at]),
        SampleData::U8(values) => f64::from(values[at]),
        SampleData::I16(values) => f64::from(swapped_if(is_swapped, values[at])),
        SampleData::U16(values) => f64::from(swapped_if(is_swapped, values[at])),
        SampleData::I32(values) => f64::from(swapped_if(is_swapped, values[at])),
        SampleData::U32(values) => f64::from(swapped_if(is_swapped, values[at])),
        SampleData::F32(values) => f64::from(swapped_if(is_swapped, values[at])),
        SampleData::F64(values) => swapped_if(is_swapped, values[at]),
    };
    let mut bytes = Vec::new();
    for pixel in 0..layout.chunk_width * layout.chunk_height.min(info.height as usize) {
        let is_valid = image.mask().is_none_or(|mask| mask.is_valid(pixel));
        for band in 0..depth {
            let value = if is_valid { sample(pixel * depth + band) } else { f64::NAN };
            bytes.extend(value.to_le_bytes());
        }
        if alpha_is_mask {
            let alpha: f64 = if is_valid { 255.0 } else { 0.0 };
            bytes.extend(alpha.to_le_bytes());
        }
    }
    Ok(Box::new(Cursor::new(bytes)))
}

fn swapped_if<T: bytemuck::Pod>(is_swapped: bool, mut value: T) -> T {
    if is_swapped {
        bytemuck::bytes_of_mut(&mut value).reverse();
    }
    value
}
