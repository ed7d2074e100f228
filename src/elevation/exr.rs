//! Reads OpenEXR a block at a time, and keeps only the channel that holds the heights.

use std::collections::HashSet;
use std::io::{Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};

use exr::block::UncompressedBlock;
use exr::block::chunk::Chunk;
use exr::error::Error;
use exr::math::Vec2;
use exr::meta::MetaData;
use exr::meta::attribute::SampleType;
use exr::meta::header::Header;
use rayon::prelude::*;

use super::binary::{Number, Sample};
use super::grid::{Grid, Scale};
use super::input::{Input, Refusal};
use super::options::ByteOrder;

/// Channels that may hold heights, the likeliest first. A layer's name before a dot is ignored.
const CHANNELS: [&str; 7] = ["height", "elevation", "y", "r", "red", "z", "v"];

/// The decoder hands over samples in the machine's own order.
const NATIVE: ByteOrder = if cfg!(target_endian = "big") { ByteOrder::Big } else { ByteOrder::Little };

pub(super) fn read(input: &Input) -> Result<Grid, Refusal> {
    let reader = exr::block::read(input.open()?, false).map_err(refusal)?;
    let meta = reader.meta_data().clone();
    let HeightChannel { part, channel } =
        choose_channel(&meta.headers).ok_or("the EXR file has no channel of heights")?;
    let Header { layer_size: Vec2(width, height), channels, .. } = &meta.headers[part];
    Grid::check_size(*width, *height)?;
    check_length(input, &meta)?;

    let sample = match channels.list[channel].sample_type {
        SampleType::U32 => Sample { number: Number::Unsigned, size: 4, order: NATIVE },
        SampleType::F16 => Sample { number: Number::Float, size: 2, order: NATIVE },
        SampleType::F32 => Sample { number: Number::Float, size: 4, order: NATIVE },
    };
    let format = format!("EXR, {}", sample.number.describe(sample.size * 8));
    let mut grid = Grid::new(*width, *height, Scale::Free, format)?;
    if meta.headers.len() > 1 || channels.list.len() > 1 {
        grid.note(format!("channel {} is taken as the height", channels.list[channel].name));
    }

    let chunks = reader
        .filter_chunks(false, |_, _, block| block.layer == part && block.level == Vec2(0, 0))
        .map_err(refusal)?;
    let target = Mutex::new(Target { grid: &mut grid, blocks_seen: HashSet::new() });
    chunks.par_bridge().try_for_each(|chunk| {
        let unpack = || UncompressedBlock::decompress_chunk(chunk?, &meta, false);
        let block = Refusal::unless_it_panics(|| unpack().map_err(refusal))?;
        let Target { grid, blocks_seen } = &mut *target.lock().unwrap_or_else(PoisonError::into_inner);
        let index = block.index;
        if index.layer != part || index.level != Vec2(0, 0) || !blocks_seen.insert(index.pixel_position) {
            return Err(Refusal::damaged("EXR", "its table of blocks is wrong"));
        }
        let mut row = Vec::new();
        for line in block.lines(channels).filter(|line| line.location.channel == channel) {
            sample.decode(line.value, &mut row);
            let Vec2(x, y) = line.location.position;
            for (x, value) in (x..*width).zip(&row) {
                grid.store([x, y], *value as f32);
            }
        }
        Ok(())
    })?;
    Ok(grid)
}

/// What the decoding threads share.
struct Target<'a> {
    grid: &'a mut Grid,
    /// The position of each block that has been stored, so that a repeated block is noticed.
    blocks_seen: HashSet<Vec2<usize>>,
}

fn refusal(error: Error) -> Refusal {
    match error {
        Error::Io(error) => error.into(),
        // The decoder's words for reaching the end of the file.
        Error::Invalid(cause) if cause.contains("missing bytes") => "the file is cut short".into(),
        Error::NotSupported(cause) => Refusal::from(format!("this kind of EXR is not supported: {cause}"))
            .with_help("save it as a flat image with ZIP or PIZ compression"),
        error => Refusal::damaged("EXR", error),
    }
}

/// Where a file keeps its heights.
struct HeightChannel {
    /// The index of a part of the file.
    part: usize,
    /// The index of a channel within the part.
    channel: usize,
}

/// Chooses the channel with the likeliest name, and the first of several that are equally likely.
fn choose_channel(headers: &[Header]) -> Option<HeightChannel> {
    let mut best = None;
    let mut best_rank = usize::MAX;
    for (part, header) in headers.iter().enumerate().filter(|(_, header)| !header.deep) {
        for (channel, description) in header.channels.list.iter().enumerate() {
            let rank = rank_of(&description.name.to_string());
            if rank < best_rank {
                best_rank = rank;
                best = Some(HeightChannel { part, channel });
            }
        }
    }
    best
}

/// A lower rank is likelier to hold heights. Unknown names follow [`CHANNELS`], and alpha comes last.
fn rank_of(channel_name: &str) -> usize {
    let name = channel_name.to_ascii_lowercase();
    let name = name.rsplit('.').next().unwrap_or_default();
    let known_rank = CHANNELS.iter().position(|known| *known == name);
    known_rank.unwrap_or(CHANNELS.len() + usize::from(name == "a"))
}

/// Decodes the block that is stored last, so that a cut-short or unsupported file is refused early.
fn check_length(input: &Input, meta: &MetaData) -> Result<(), Refusal> {
    let mut reader = input.inspect()?;
    MetaData::read_from_buffered(&mut reader, false).map_err(refusal)?;
    // The headers are followed by a table with the offset of each block.
    let mut last = 0;
    for _ in meta.headers.iter().flat_map(|header| 0..header.chunk_count) {
        let mut offset = [0; 8];
        reader.read_exact(&mut offset)?;
        match u64::from_le_bytes(offset) {
            0 => return Err("the file is cut short: it was not written to the end".into()),
            offset => last = last.max(offset),
        }
    }
    input.require_length(last.saturating_add(8))?;
    reader.seek(SeekFrom::Start(last))?;
    let chunk = Chunk::read(&mut reader, meta).map_err(refusal)?;
    if meta.headers[chunk.layer_index].deep {
        return Ok(());
    }
    UncompressedBlock::decompress_chunk(chunk, meta, false).map(drop).map_err(refusal)
}
