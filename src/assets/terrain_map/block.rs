//! Decodes a picture's levels in blocks, whose shape suits the way in which the file is stored.

use super::picture::{Level, Picture};
use super::texels::{ALPHA, Mean, Texels};
use crate::assets::image::{Averaging, Goal, Image, Shrinking, TextureUsage};
use crate::elevation::{Colouring, Fault, Raster};
use crate::process::memory::{self, RAN_OUT};
use crate::world::geometry::rect::Window;

/// The side of a block, in texels, unless the file's strips or tiles are larger.
const BLOCK_SIDE: usize = 256;
/// The most texels in a block of a TIFF. A larger strip or tile is decoded once for each of its blocks.
const MOST_BLOCK_TEXELS: usize = 1 << 22;
/// A block spans at most this many of the file's pixels from left to right, unless one strip or tile does. All the
/// tiles of one row are open at once.
const WIDEST_SPAN: usize = 8192;
/// Where no overview can stand in for a tile, the mean colour within this many pixels around the tile does.
const STAND_IN_MARGIN: usize = 16;

pub(super) struct Block {
    pub texels: Texels,
    /// Why a part of the block could not be read.
    pub fault: Option<String>,
}

impl Block {
    /// Whether the block has failed, and nothing stands in for any of it.
    pub fn is_lost(&self) -> bool {
        self.fault.is_some() && self.texels.all().iter().all(|texel| texel[ALPHA] == 0)
    }
}

impl Picture {
    /// The width and the height of a level's blocks, in its texels.
    pub fn block_size(&self, level: Level) -> [usize; 2] {
        let Some(raster) = &self.raster else { return self.size_at(level) };
        let [chunk_width, chunk_height] =
            raster.chunk_size(level.overview).map(|side| side.div_ceil(1 << level.halvings));
        let width = BLOCK_SIDE.min(WIDEST_SPAN >> level.halvings).max(chunk_width);
        let height = (BLOCK_SIDE * BLOCK_SIDE / width)
            .min(BLOCK_SIDE)
            .next_multiple_of(chunk_height)
            .max(chunk_height);
        [width, height.min(MOST_BLOCK_TEXELS / width).max(1)]
    }

    /// Decodes the block in a column and a row of blocks. A TIFF has a `colouring`. Fails only for want of memory.
    pub fn read_block(
        &self,
        level: Level,
        place: [usize; 2],
        colouring: Option<&Colouring>,
    ) -> Result<Block, String> {
        let size = self.block_size(level);
        let [start, end] = [0, 1].map(|past| [0, 1].map(|axis| (place[axis] + past) * size[axis]));
        let window = Window { start, end }.within(Window::whole(self.size_at(level)));
        let block = match self.raster.as_ref().zip(colouring) {
            Some((raster, colouring)) => Tiff { raster, colouring }.read_block(level, window)?,
            None => self.decode_whole(level, window),
        };
        match block.fault {
            Some(cause) if cause.contains(RAN_OUT) => Err(cause),
            _ => Ok(block),
        }
    }

    fn decode_whole(&self, level: Level, window: Window) -> Block {
        let shrinking = Shrinking { goal: Goal::Halvings(level.halvings), averaging: Averaging::Plain };
        let fault = match Image::read(&self.file, TextureUsage::Colour, shrinking) {
            Ok(shrunk) if shrunk.full_size.map(|side| side as usize) == self.size => {
                return Block { texels: Texels { window, bytes: shrunk.image.rgba }, fault: None };
            }
            Ok(_) => "its size has changed".to_owned(),
            Err(failure) => failure.message().to_owned(),
        };
        Block { texels: Texels::transparent(Window::default()), fault: Some(fault) }
    }
}

/// A TIFF, and how its bands are shown.
#[derive(Clone, Copy)]
struct Tiff<'a> {
    raster: &'a Raster,
    colouring: &'a Colouring,
}

impl Tiff<'_> {
    fn read_block(self, level: Level, window: Window) -> Result<Block, String> {
        let (mut texels, faults) = self.read(level, window)?;
        for fault in &faults {
            let failed = fault.window.in_blocks_of([1 << level.halvings; 2]);
            self.stand_in(level, failed, &mut texels)?;
        }
        Ok(Block { texels, fault: faults.into_iter().next().map(|fault| fault.cause) })
    }

    /// Reads a `window` of a level. Each texel is the mean of a square of the overview's pixels.
    fn read(self, level: Level, window: Window) -> Result<(Texels, Vec<Fault>), String> {
        let side = 1 << level.halvings;
        let in_overview =
            Window { start: window.start.map(|at| at * side), end: window.end.map(|at| at * side) }
                .within(Window::whole(self.raster.size(level.overview)));
        if self.raster.is_blank(level.overview, in_overview) {
            return Ok((Texels::transparent(window), Vec::new()));
        }
        let [width, height] = window.size();
        let mut bytes = memory::with_capacity(width * height * 4)?;
        let mut means = vec![Mean::default(); width];
        let mut rows_left = in_overview.size()[1];
        let mut rows_summed = 0;
        let faults = self.raster.read(level.overview, in_overview, self.colouring, |row| {
            if side == 1 {
                return bytes.extend_from_slice(row.as_flattened());
            }
            for (mean, pixels) in means.iter_mut().zip(row.chunks(side)) {
                pixels.iter().for_each(|&pixel| mean.add(pixel, 1));
            }
            rows_left -= 1;
            rows_summed += 1;
            if rows_summed == side || rows_left == 0 {
                for (mean, pixels) in means.iter_mut().zip(row.chunks(side)) {
                    bytes.extend(std::mem::take(mean).texel((pixels.len() * rows_summed) as u64));
                }
                rows_summed = 0;
            }
        });
        Ok((Texels { window, bytes }, faults))
    }

    /// Fills the `failed` texels of a level from the finest overview that is coarser and sound there, or else with the
    /// mean colour around them.
    fn stand_in(self, level: Level, failed: Window, texels: &mut Texels) -> Result<(), String> {
        let own_size = self.raster.size(level.overview);
        let side = 1 << level.halvings;
        for overview in level.overview + 1..self.raster.overview_count() {
            let size = self.raster.size(overview);
            let scale = [0, 1].map(|axis| (side * size[axis]) as f64 / own_size[axis] as f64);
            let [start, end] =
                [failed.start, failed.end].map(|at| [0, 1].map(|axis| at[axis] as f64 * scale[axis]));
            let needed = Window { start: start.map(|at| at as usize), end: end.map(|at| at.ceil() as usize) };
            let (coarser, faults) = self.read(Level { overview, halvings: 0 }, needed.grown(1, size))?;
            if faults.is_empty() {
                for place in failed.places() {
                    *texels.at_mut(place) =
                        coarser.blend_at([0, 1].map(|axis| (place[axis] as f64 + 0.5) * scale[axis]));
                }
                return Ok(());
            }
        }
        let level_size = own_size.map(|own| own.div_ceil(side));
        let (mut around, _) = self.read(level, failed.grown(STAND_IN_MARGIN.div_ceil(side), level_size))?;
        // The rows that came before the fault may be wrong.
        failed.places().for_each(|place| *around.at_mut(place) = [0; 4]);
        let mut mean = Mean::default();
        around.all().iter().for_each(|&texel| mean.add(texel, 1));
        failed.places().for_each(|place| *texels.at_mut(place) = mean.opaque());
        Ok(())
    }
}
