//! How a TIFF stores its samples. The layout is checked against the file before any sample is read.

use super::codec::{Compression, Predictor};
use super::tags::{Tag, Tags, unsupported};
use crate::elevation::binary::{Number, Sample};
use crate::elevation::grid::{Grid, MIN_SIDE};
use crate::elevation::input::{Input, Refusal};

/// The most samples in one row of a strip or tile, over all its bands.
const MAX_ROW_SAMPLES: u64 = 1 << 22;
/// The most samples in a strip or tile that is a [`Blob`], and so is decoded whole.
const MAX_BLOB_SAMPLES: u64 = 1 << 26;
/// A tile may have this many rows, even in a shorter image.
const TALLEST_TILE: usize = 4096;
/// The code of JPEG in the `Compression` tag.
const JPEG: usize = 7;
/// The code of LERC in the `Compression` tag.
const LERC: usize = 34887;
/// The code of WebP in the `Compression` tag.
const WEBP: usize = 50001;
/// The code of luma and chroma in the `PhotometricInterpretation` tag.
const YCBCR: usize = 6;
/// The tag whose second number says which compression is wrapped around LERC.
const LERC_PARAMETERS: u16 = 50674;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Photometric {
    WhiteIsZero,
    BlackIsZero,
    Rgb,
    Palette,
}

/// A format in which each strip or tile is a small file of its own.
pub(super) enum Blob {
    #[cfg(feature = "gis")]
    Lerc,
    Jpeg {
        /// The quantisation and Huffman tables that all chunks share, as a JPEG with no picture. May be empty.
        tables: Vec<u8>,
        is_ycbcr: bool,
    },
    WebP,
}

/// Where a strip or a tile lies in the file, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub offset: u64,
    pub length: u64,
}

impl Chunk {
    /// Whether the writer left the chunk out, as sparse files do.
    pub fn is_blank(self) -> bool {
        self.length == 0
    }
}

/// The layout of one image. A chunk is a tile or a strip, and a strip is treated as a tile as wide as the image.
pub(super) struct Layout {
    pub width: usize,
    pub height: usize,
    pub chunk_width: usize,
    pub chunk_height: usize,
    pub bands: usize,
    /// The band that is 0 where there is no data.
    pub alpha: Option<usize>,
    /// Each band has chunks of its own.
    pub planar: bool,
    /// The bits in a sample: fewer than `sample` has room for, where samples are packed across bytes.
    pub bits: usize,
    pub sample: Sample,
    pub photometric: Photometric,
    pub compression: Compression,
    /// What each chunk holds once `compression` is undone, if not plain rows.
    pub blob: Option<Blob>,
    pub predictor: Predictor,
    /// Plane by plane, and row by row within a plane.
    chunks: Vec<Chunk>,
}

impl Layout {
    /// The layout of a heightmap, all of whose chunks must be there.
    pub fn of_heights(input: &Input, tags: &mut Tags) -> Result<Self, Refusal> {
        let [width, height] = tags.size()?;
        Grid::check_size(width, height)?;
        let layout = Self::new(tags)?;
        layout.check_data(input)?;
        Ok(layout)
    }

    pub fn new(tags: &mut Tags) -> Result<Self, Refusal> {
        let [width, height] = tags.size()?;
        Grid::check_size(width.max(MIN_SIDE), height.max(MIN_SIDE))?;
        let tables = tags.bytes(Tag::JPEGTables)?.unwrap_or_default();
        let lerc_wrapper = tags.integers(Tag::from_u16_exhaustive(LERC_PARAMETERS))?.get(1).copied();
        let mut tag_or =
            |tag, default| tags.integer(tag).map(|value| value.map_or(default, |value| value as usize));
        let bands = tag_or(Tag::SamplesPerPixel, 1)?;
        let bits = tag_or(Tag::BitsPerSample, 1)?;
        let number = match (tag_or(Tag::SampleFormat, 1)?, bits) {
            (1 | 4, 1..=16 | 32 | 64) => Number::Unsigned,
            (2, 8 | 16 | 32 | 64) => Number::Signed,
            (3, 16 | 32 | 64) => Number::Float,
            (5 | 6, _) => return Err(unsupported("its samples are complex numbers")),
            _ => return Err(unsupported(format!("its samples have {bits} bits"))),
        };
        let code = tag_or(Tag::Compression, 1)?;
        let colours = tag_or(Tag::PhotometricInterpretation, 1)?;
        let planar = tag_or(Tag::PlanarConfiguration, 1)? == 2;
        let blob = match code {
            #[cfg(feature = "gis")]
            LERC => Some(Blob::Lerc),
            JPEG | WEBP if bits != 8 => {
                return Err(unsupported(format!("it has a lossy compression of {bits} bits")));
            }
            JPEG if !planar && ![1, 3, 4].contains(&bands) => {
                return Err(unsupported(format!("it has JPEG compression of {bands} bands")));
            }
            JPEG => Some(Blob::Jpeg { tables, is_ycbcr: colours == YCBCR }),
            WEBP => Some(Blob::WebP),
            _ => None,
        };
        let compression = match (code, lerc_wrapper) {
            _ if blob.is_none() => Compression::from_code(code)?,
            (LERC, Some(1)) => Compression::Deflate,
            (LERC, Some(2)) => Compression::Zstd,
            _ => Compression::None,
        };
        let photometric = match colours {
            0 => Photometric::WhiteIsZero,
            1 | 4 => Photometric::BlackIsZero,
            2 => Photometric::Rgb,
            3 if number == Number::Unsigned => Photometric::Palette,
            // The JPEG decoder turns luma and chroma into RGB.
            YCBCR if code == JPEG && bands == 3 && !planar => Photometric::Rgb,
            _ => return Err(unsupported("its colours are not grey, RGB or a palette")),
        };
        let predictor = match tag_or(Tag::Predictor, 1)? {
            // As in libtiff, the predictor is ignored under the schemes that gain nothing from one.
            _ if matches!(compression, Compression::None | Compression::PackBits) => Predictor::None,
            1 => Predictor::None,
            2 if bits % 8 == 0 => Predictor::Horizontal,
            3 if bits % 8 == 0 => Predictor::FloatingPoint,
            code => return Err(unsupported(format!("it has predictor {code} on {bits}-bit samples"))),
        };
        if tag_or(Tag::FillOrder, 1)? == 2 {
            return Err(unsupported("the bits of each byte are reversed"));
        }
        let tile_width = tag_or(Tag::TileWidth, width)?;
        let tile_height = tag_or(Tag::TileLength, height)?;
        let strip_height = tag_or(Tag::RowsPerStrip, height)?;

        let tile_offsets = tags.integers(Tag::TileOffsets)?;
        let is_tiled = !tile_offsets.is_empty();
        let offsets = if is_tiled { tile_offsets } else { tags.integers(Tag::StripOffsets)? };
        let lengths = tags.integers(if is_tiled { Tag::TileByteCounts } else { Tag::StripByteCounts })?;
        let chunk_width = if is_tiled { tile_width } else { width };
        let chunk_height = if is_tiled { tile_height } else { strip_height };
        // The extra samples are the last bands. Kinds 1 and 2 are alpha, premultiplied or not.
        let extras = tags.integers(Tag::ExtraSamples)?;
        let alpha = extras.iter().position(|kind| matches!(kind, 1 | 2));
        let layout = Self {
            width,
            height,
            chunk_width,
            chunk_height: chunk_height.min(height),
            bands,
            alpha: alpha.and_then(|index| (bands + index).checked_sub(extras.len())).filter(|band| *band > 0),
            planar,
            bits,
            sample: Sample { number, size: bits.div_ceil(8), order: tags.byte_order() },
            photometric,
            compression,
            blob,
            predictor,
            chunks: offsets
                .into_iter()
                .zip(lengths)
                .map(|(offset, length)| Chunk { offset, length })
                .collect(),
        };
        layout.check_chunks()?;
        Ok(layout)
    }

    /// The number of bands that one chunk holds.
    pub fn interleaved(&self) -> usize {
        if self.planar { 1 } else { self.bands }
    }

    /// The bytes in one row of a chunk, before compression.
    pub fn row_length(&self) -> usize {
        (self.chunk_width * self.interleaved() * self.bits).div_ceil(8)
    }

    /// The most rows that a [`Blob`] may hold. This also bounds the bytes that are read, since a blob is never much
    /// larger than its samples.
    pub fn most_blob_rows(&self) -> usize {
        self.chunk_height.max(TALLEST_TILE)
    }

    pub fn chunks_across(&self) -> usize {
        self.width.div_ceil(self.chunk_width)
    }

    fn chunks_down(&self) -> usize {
        self.height.div_ceil(self.chunk_height)
    }

    pub fn chunk(&self, plane: usize, down: usize, across: usize) -> Chunk {
        self.chunks[(plane * self.chunks_down() + down) * self.chunks_across() + across]
    }

    /// Refuses chunks that are too large to decode, or that do not cover the image.
    fn check_chunks(&self) -> Result<(), Refusal> {
        if [self.width, self.chunk_width, self.chunk_height, self.bands].contains(&0) {
            return Err(Refusal::damaged("TIFF", "the image or its tiles have no size"));
        }
        if self.chunk_width as u64 * self.interleaved() as u64 > MAX_ROW_SAMPLES {
            return Err(unsupported(format!("a row of a tile has over {MAX_ROW_SAMPLES} samples")));
        }
        let samples = (self.chunk_width * self.interleaved()) as u64 * self.chunk_height as u64;
        if self.blob.is_some() && samples > MAX_BLOB_SAMPLES {
            return Err(unsupported(format!(
                "a tile of JPEG, WebP or LERC has over {MAX_BLOB_SAMPLES} samples"
            )));
        }
        let planes = self.bands / self.interleaved();
        if self.chunks.len() != planes * self.chunks_down() * self.chunks_across() {
            return Err(Refusal::damaged("TIFF", "its strips or tiles do not cover the image"));
        }
        Ok(())
    }

    /// Refuses chunks that the file is too short for.
    fn check_data(&self, input: &Input) -> Result<(), Refusal> {
        let stored = self.chunks.iter().enumerate().filter(|(_, chunk)| !chunk.is_blank());
        let end = stored.clone().map(|(_, chunk)| chunk.offset.saturating_add(chunk.length)).max();
        input.require_length(end.ok_or("the file has no heights: every strip or tile is empty")?)?;
        for (index, Chunk { length, .. }) in stored {
            let top = index / self.chunks_across() % self.chunks_down() * self.chunk_height;
            let needed = self.chunk_height.min(self.height - top) as u64 * self.row_length() as u64;
            if self.blob.is_none() && length.saturating_mul(self.compression.best_ratio()) < needed {
                let Self { width, height, .. } = self;
                return Err(format!(
                    "the file is cut short: it has too little data for {width} x {height} samples"
                )
                .into());
            }
        }
        Ok(())
    }
}
