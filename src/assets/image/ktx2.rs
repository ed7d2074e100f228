//! Decodes the largest mipmap level of a two-dimensional KTX2 texture.
//!
//! KTX2 holds the same pixels and compressed blocks as DDS does, so the DDS decoder reads them.

use std::io::Read;

use dds::Format;
use ktx2::{Format as Vulkan, Reader, SupercompressionScheme};

use super::dds::{decode_surface, surface_bytes};
use super::{Image, TextureUsage};

/// The bytes that every KTX2 file starts with.
pub(super) const SIGNATURE: &[u8] = b"\xabKTX 20\xbb";

pub(super) fn decode(bytes: &[u8], usage: TextureUsage) -> Result<Image, String> {
    let reader =
        Reader::new(bytes).map_err(|cause| format!("the KTX2 file is cut short or damaged: {cause}"))?;
    let header = reader.header();
    if header.face_count > 1 || header.pixel_depth > 1 {
        return Err("it is a cube map or a volume; only two-dimensional KTX2 images are read".to_owned());
    }
    let format = header.format.ok_or("it is a KTX2 with Basis compression; save it without")?;
    // In a format with no alpha, the code for a clear texel stands for black.
    let is_opaque_bc1 = matches!(format, Vulkan::BC1_RGB_UNORM_BLOCK | Vulkan::BC1_RGB_SRGB_BLOCK);
    let format = dds_format(format).ok_or_else(|| format!("the KTX2 format {format:?} is not read"))?;
    let size = [header.pixel_width, header.pixel_height];
    let data = reader.levels().next().map_or(&[][..], |level| level.data);
    let damaged = |cause: &dyn std::fmt::Display| format!("its compressed data is damaged: {cause}");
    let unpacked: Box<dyn Read> = match header.supercompression_scheme {
        None => Box::new(data),
        Some(SupercompressionScheme::ZLIB) => Box::new(flate2::read::ZlibDecoder::new(data)),
        Some(SupercompressionScheme::Zstandard) => {
            Box::new(ruzstd::decoding::StreamingDecoder::new(data).map_err(|cause| damaged(&cause))?)
        }
        Some(other) => return Err(format!("the KTX2 compression {other:?} is not read")),
    };
    // No more is unpacked than the level needs, however much the compressed data would give.
    let mut surface = Vec::new();
    unpacked.take(surface_bytes(size, format)?).read_to_end(&mut surface).map_err(|cause| damaged(&cause))?;
    let mut image = decode_surface(&surface, size, format, usage)?;
    if is_opaque_bc1 {
        image.rgba.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = u8::MAX);
    }
    // The orientation "ru" stands for right and up.
    let is_bottom_row_first =
        reader.key_value_data().any(|(key, value)| key == "KTXorientation" && value.starts_with(b"ru"));
    if is_bottom_row_first {
        let rows_from_the_top: Vec<_> = image.rgba.rchunks(image.width as usize * 4).collect();
        image.rgba = rows_from_the_top.concat();
    }
    Ok(image)
}

/// The DDS format with the same layout. sRGB and UNORM are read alike, since textures keep their bytes as stored.
fn dds_format(format: Vulkan) -> Option<Format> {
    Some(match format {
        Vulkan::R8_UNORM | Vulkan::R8_SRGB => Format::R8_UNORM,
        Vulkan::R8G8_UNORM => Format::R8G8_UNORM,
        Vulkan::R8G8B8_UNORM | Vulkan::R8G8B8_SRGB => Format::R8G8B8_UNORM,
        Vulkan::B8G8R8_UNORM | Vulkan::B8G8R8_SRGB => Format::B8G8R8_UNORM,
        Vulkan::R8G8B8A8_UNORM | Vulkan::R8G8B8A8_SRGB => Format::R8G8B8A8_UNORM,
        Vulkan::B8G8R8A8_UNORM | Vulkan::B8G8R8A8_SRGB => Format::B8G8R8A8_UNORM,
        Vulkan::R16_UNORM => Format::R16_UNORM,
        Vulkan::R16G16_UNORM => Format::R16G16_UNORM,
        Vulkan::R16G16B16A16_UNORM => Format::R16G16B16A16_UNORM,
        Vulkan::R16_SFLOAT => Format::R16_FLOAT,
        Vulkan::R16G16B16A16_SFLOAT => Format::R16G16B16A16_FLOAT,
        Vulkan::R32_SFLOAT => Format::R32_FLOAT,
        Vulkan::R32G32B32_SFLOAT => Format::R32G32B32_FLOAT,
        Vulkan::R32G32B32A32_SFLOAT => Format::R32G32B32A32_FLOAT,
        Vulkan::B10G11R11_UFLOAT_PACK32 => Format::R11G11B10_FLOAT,
        Vulkan::E5B9G9R9_UFLOAT_PACK32 => Format::R9G9B9E5_SHAREDEXP,
        Vulkan::BC1_RGB_UNORM_BLOCK
        | Vulkan::BC1_RGB_SRGB_BLOCK
        | Vulkan::BC1_RGBA_UNORM_BLOCK
        | Vulkan::BC1_RGBA_SRGB_BLOCK => Format::BC1_UNORM,
        Vulkan::BC2_UNORM_BLOCK | Vulkan::BC2_SRGB_BLOCK => Format::BC2_UNORM,
        Vulkan::BC3_UNORM_BLOCK | Vulkan::BC3_SRGB_BLOCK => Format::BC3_UNORM,
        Vulkan::BC4_UNORM_BLOCK => Format::BC4_UNORM,
        Vulkan::BC5_UNORM_BLOCK => Format::BC5_UNORM,
        Vulkan::BC5_SNORM_BLOCK => Format::BC5_SNORM,
        Vulkan::BC6H_UFLOAT_BLOCK => Format::BC6H_UF16,
        Vulkan::BC6H_SFLOAT_BLOCK => Format::BC6H_SF16,
        Vulkan::BC7_UNORM_BLOCK | Vulkan::BC7_SRGB_BLOCK => Format::BC7_UNORM,
        Vulkan::ASTC_4x4_UNORM_BLOCK | Vulkan::ASTC_4x4_SRGB_BLOCK => Format::ASTC_4X4_UNORM,
        Vulkan::ASTC_6x6_UNORM_BLOCK | Vulkan::ASTC_6x6_SRGB_BLOCK => Format::ASTC_6X6_UNORM,
        Vulkan::ASTC_8x8_UNORM_BLOCK | Vulkan::ASTC_8x8_SRGB_BLOCK => Format::ASTC_8X8_UNORM,
        _ => return None,
    })
}
