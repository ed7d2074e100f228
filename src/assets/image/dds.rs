//! Decodes the largest mipmap level of a two-dimensional DirectDraw Surface.

use std::io::Cursor;

use dds::header::{
    Dx9Header, Dx9PixelFormat, Header, MaskPixelFormat, ParseOptions, PixelFormatFlags, RawHeader,
    ResourceDimension,
};
use dds::{ColorFormat, DecodeOptions, Format, ImageViewMut, Offset, PixelInfo, Precision, Size};

use super::samples::{Depth, Samples};
use super::{Image, TextureUsage, check_size};
use crate::process::memory;
use crate::world::math::to_byte;

/// The bytes that every DDS file starts with.
pub(super) const SIGNATURE: &[u8] = b"DDS ";
/// Where the height and then the width stand in a file, in bytes.
pub(super) const SIDES_OFFSET: usize = 12;
/// The size of the whole header, in bytes.
const HEADER_BYTES: u32 = 124;
/// The size of the part of the header that describes the pixel format, in bytes.
const PIXEL_FORMAT_BYTES: u32 = 32;
/// How many rows of floats are decoded at a time. All of them would take four times the memory of the image.
const BAND_ROWS: usize = 64;

/// `bytes` must start with [`SIGNATURE`].
pub(super) fn decode(bytes: &[u8], usage: TextureUsage) -> Result<Image, String> {
    let mut data = &bytes[SIGNATURE.len()..];
    let mut raw = RawHeader::read(&mut data).map_err(|_| "the DDS header is cut short")?;
    // Some programs leave the two sizes and the dimension at 0, and Horde3D does not look at them.
    raw.size = HEADER_BYTES;
    raw.pixel_format.size = PIXEL_FORMAT_BYTES;
    if let Some(extension) = &mut raw.dx10
        && extension.resource_dimension == 0
    {
        extension.resource_dimension = ResourceDimension::Texture2D.into();
    }
    let options = ParseOptions::new_permissive(Some(bytes.len() as u64));
    let header =
        Header::from_raw(&raw, &options).map_err(|cause| format!("the DDS header is damaged: {cause}"))?;
    if header.is_cube_map() || header.is_volume() {
        return Err("it is a cube map or a volume; only two-dimensional DDS images are read".to_owned());
    }
    let size = [header.width(), header.height()];
    match (Format::from_header(&header), header) {
        (Ok(format), _) => decode_surface(data, size, format, usage),
        (_, Header::Dx9(Dx9Header { pixel_format: Dx9PixelFormat::Mask(masks), .. })) => {
            decode_masked(data, size, &masks)
        }
        (Err(cause), _) => Err(format!("its DDS format is not read: {cause}")),
    }
}

/// Decodes pixels whose channels are given by bit masks. Old files may arrange their bits in any way, and the `dds`
/// crate knows only the usual arrangements.
fn decode_masked(data: &[u8], [width, height]: [u32; 2], format: &MaskPixelFormat) -> Result<Image, String> {
    check_size(width, height)?;
    let pixel_bytes = format.rgb_bit_count as usize / 8;
    let data = data.get(..width as usize * height as usize * pixel_bytes).ok_or("its data is cut short")?;
    let is_grey = format.flags.contains(PixelFormatFlags::LUMINANCE);
    let red_mask = format.r_bit_mask;
    let green_mask = if is_grey { red_mask } else { format.g_bit_mask };
    let blue_mask = if is_grey { red_mask } else { format.b_bit_mask };
    let has_alpha = format.flags.intersects(PixelFormatFlags::ALPHAPIXELS | PixelFormatFlags::ALPHA)
        && format.a_bit_mask != 0;
    let texel = |stored: &[u8]| {
        // A pixel is stored with its lowest byte first.
        let bits = stored.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
        let channel = |mask: u32| to_byte((bits & mask) as f32 / mask.max(1) as f32);
        let alpha = if has_alpha { channel(format.a_bit_mask) } else { 255 };
        [channel(red_mask), channel(green_mask), channel(blue_mask), alpha]
    };
    let mut rgba = memory::with_capacity(width as usize * height as usize * 4)?;
    rgba.extend(data.chunks(pixel_bytes).flat_map(texel));
    Ok(Image::new([width, height], rgba))
}

/// How many bytes a level of this size takes. It is an error if the size is past the limits.
pub(super) fn surface_bytes([width, height]: [u32; 2], format: Format) -> Result<u64, String> {
    check_size(width, height)?;
    Ok(PixelInfo::from(format).surface_bytes(Size::new(width, height)).unwrap_or(u64::MAX))
}

/// Decodes one level, whose `data` is pixels or compressed blocks as a GPU holds them.
pub(super) fn decode_surface(
    data: &[u8],
    size @ [width, height]: [u32; 2],
    format: Format,
    usage: TextureUsage,
) -> Result<Image, String> {
    if (data.len() as u64) < surface_bytes(size, format)? {
        return Err("its data is cut short".to_owned());
    }
    let decode_rows = |target: &mut [u8], top: usize, colour: ColorFormat| {
        let rows = target.len() / width as usize / usize::from(colour.bytes_per_pixel());
        let view =
            ImageViewMut::new(target, Size::new(width, rows as u32), colour).ok_or("it is too large")?;
        let corner = Offset::new(0, top as u32);
        dds::decode_rect(
            &mut Cursor::new(data),
            view,
            corner,
            Size::new(width, height),
            format,
            &DecodeOptions::default(),
        )
        .map_err(|cause| cause.to_string())
    };
    let row_values = width as usize * 4;
    let has_floats = format.precision() == Precision::F32;
    if has_floats && usage == TextureUsage::Panorama {
        let mut floats: Vec<f32> = memory::zeroed(row_values * height as usize)?;
        decode_rows(bytemuck::cast_slice_mut(&mut floats), 0, ColorFormat::RGBA_F32)?;
        return Ok(Image::panorama(size, &floats, 4)?);
    }
    let mut rgba: Vec<u8> = memory::zeroed(row_values * height as usize)?;
    if has_floats {
        let mut floats = vec![0f32; row_values * BAND_ROWS];
        for (number, band) in rgba.chunks_mut(row_values * BAND_ROWS).enumerate() {
            let stored = bytemuck::cast_slice_mut(&mut floats[..band.len()]);
            decode_rows(stored, number * BAND_ROWS, ColorFormat::RGBA_F32)?;
            Samples { channels: 4, depth: Depth::Float }.convert(stored, usage, band.as_chunks_mut().0);
        }
    } else {
        decode_rows(&mut rgba, 0, ColorFormat::RGBA_U8)?;
    }
    Ok(Image::new(size, rgba))
}
