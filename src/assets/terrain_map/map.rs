//! A photo as it lies on one terrain, read as one picture of the terrain's unit square.

use std::sync::Arc;

use rayon::prelude::*;

use super::block_cache::{BlockKey, Blocks};
use super::patch::{Bounds, PointGrid};
use super::photo::{Photo, Tile};
use super::picture::Level;
use super::texels::Texels;
use crate::elevation::{Doubt, Location, Placement, Transform};
use crate::world::geometry::rect::Window;

/// A window is resampled in patches of this side, in texels.
const PATCH_SIDE: usize = 256;
/// The most texels of a picture that one patch reads. Only near a pole does a patch span more, and it then reads a
/// coarser level.
const MOST_TEXELS_A_PATCH: usize = 1 << 22;
/// The longest side of a map, in texels.
const LONGEST_SIDE: f64 = (1 << 24) as f64;
/// A coarse photo that is placed gets more texels than pixels, up to this side, so that its edges lie where they should.
const LEAST_PLACED_SIDE: f64 = 1024.0;
/// The land's outline is found from a grid over a map of this side, in texels.
const SURVEY_SIDE: usize = 256;
/// The scale between the land and a picture is measured over this share of the land's side.
const MEASURING_STEP: f64 = 1e-3;

pub(super) struct TerrainMap {
    pub photo: Arc<Photo>,
    /// Takes the unit square to the land's coordinates.
    square: Placement,
    /// From the land's coordinates to each of the photo's systems.
    transforms: Vec<SystemTransform>,
    /// The tiles that may lie on the land.
    tiles: Vec<ShownTile>,
    /// The size of level 0, at which a texel is about a pixel of the finest tile.
    size: [usize; 2],
}

struct SystemTransform {
    transform: Transform,
    /// The x of the middle of the system's tiles. Longitudes are kept within half a turn of it.
    middle: f64,
}

struct ShownTile {
    /// The tile's number in the photo.
    index: usize,
    /// How many of the tile's pixels span the unit square, along each of its axes.
    pixels: [f64; 2],
}

/// What one tile gives to one patch.
struct Part {
    tile: usize,
    level: Level,
    /// Where the patch's texels lie, in those of the level.
    grid: PointGrid,
    /// The level's texels that are needed.
    window: Window,
}

/// A window of a map.
pub(super) struct Reading {
    pub texels: Texels,
    /// The blocks that the texels came from. Those that failed say why.
    pub blocks: Blocks,
}

impl TerrainMap {
    /// Lays a photo on its place. The placement of `land` takes the terrain's unit square to the map.
    pub fn placed(photo: Arc<Photo>, land: &Location) -> Self {
        let mut map = Self::new(photo, land);
        let longest = map.size[0].max(map.size[1]) as f64;
        let factor = (LEAST_PLACED_SIDE / longest).max(1.0) as usize;
        map.size = map.size.map(|side| side * factor);
        map
    }

    /// Stretches a photo over the whole terrain, wherever it says that it lies.
    pub fn stretched(photo: Arc<Photo>) -> Self {
        Self::new(photo.clone(), &photo.location())
    }

    fn new(photo: Arc<Photo>, land: &Location) -> Self {
        let mut transforms = Vec::new();
        for (index, system) in photo.systems.iter().enumerate() {
            let middle_of = |tile: &Tile| tile.placement.footprint(tile.picture.size).centre;
            let middles = Bounds::of(photo.tiles.iter().filter(|tile| tile.system == index).map(middle_of));
            let transform = Transform::between(&land.system, system);
            transforms
                .push(SystemTransform { transform, middle: middles.least[0].midpoint(middles.most[0]) });
        }
        let mut map = Self { photo, square: land.placement, transforms, tiles: Vec::new(), size: [1; 2] };
        let survey = |system| {
            let to_unit = |texel: f64| (texel - 0.5) / SURVEY_SIDE as f64;
            PointGrid::new(Window::whole([SURVEY_SIDE; 2]), |texel| map.point(system, texel.map(to_unit)))
                .bounds()
        };
        let outlines: Vec<_> = (0..map.transforms.len()).map(survey).collect();
        for (index, tile) in map.photo.tiles.iter().enumerate() {
            if touches(tile, outlines[tile.system])
                && let Some(pixels) = map.pixels_across(tile)
            {
                map.tiles.push(ShownTile { index, pixels });
                map.size =
                    [0, 1].map(|axis| map.size[axis].max(pixels[axis].min(LONGEST_SIDE).round() as usize));
            }
        }
        map
    }

    /// Where a point of the unit square lies in one of the photo's systems.
    fn point(&self, system: usize, unit: [f64; 2]) -> [f64; 2] {
        let SystemTransform { transform, middle } = &self.transforms[system];
        transform.apply(self.square.point(unit), *middle)
    }

    /// Where the texels of a `window` of a level of `size` lie in one of the photo's systems.
    fn grid(&self, system: usize, window: Window, size: [usize; 2]) -> PointGrid {
        PointGrid::new(window, |texel| self.point(system, [0, 1].map(|axis| texel[axis] / size[axis] as f64)))
    }

    /// The scale in the land's middle. `None` if the tile's system has no place for that.
    fn pixels_across(&self, tile: &Tile) -> Option<[f64; 2]> {
        let pixel = |unit| tile.placement.cells_at(self.point(tile.system, unit));
        let [x, y] = pixel([0.5; 2]);
        let steps = [pixel([0.5 + MEASURING_STEP, 0.5]), pixel([0.5, 0.5 + MEASURING_STEP])];
        let pixels = steps.map(|[next_x, next_y]| (next_x - x).hypot(next_y - y) / MEASURING_STEP);
        pixels.iter().all(|count| count.is_finite()).then_some(pixels)
    }

    /// Where a point of the terrain's unit square lies in the unit square of the whole photo.
    pub fn on_photo(&self, unit: [f64; 2]) -> [f64; 2] {
        self.photo.square.cells_at(self.point(0, unit))
    }

    /// Why the photo may not lie where it should.
    pub fn doubt(&self) -> Option<Doubt> {
        self.transforms.iter().find_map(|own| own.transform.doubt)
    }

    /// The width and the height of a level, in texels. Each level is half as fine as the one before.
    pub fn size_at(&self, level: u32) -> [usize; 2] {
        self.size.map(|side| (side >> level).max(1))
    }

    /// Reads a `window` of a level. Alpha is 0 where the photo has nothing. All the blocks under the window are in memory
    /// at once, and stay until the next read. Fails only for want of memory.
    pub fn read(&self, level: u32, window: Window) -> Result<Reading, String> {
        let patches: Vec<_> = Window::whole(window.size().map(|side| side.div_ceil(PATCH_SIDE)))
            .places()
            .map(|place| {
                let start = [0, 1].map(|axis| window.start[axis] + place[axis] * PATCH_SIDE);
                Window { start, end: start.map(|at| at + PATCH_SIDE) }.within(window)
            })
            .collect();
        let parts: Vec<_> = patches.par_iter().map(|&patch| self.parts(patch, self.size_at(level))).collect();
        let keys = parts.iter().flatten().flat_map(|part| self.block_keys(part)).collect();
        let blocks = self.photo.blocks.fetch(keys, |key| {
            let tile = &self.photo.tiles[key.picture];
            tile.picture.read_block(key.level, key.place, tile.colouring.as_ref())
        })?;
        let painted: Vec<_> = patches
            .into_par_iter()
            .zip(parts)
            .map(|(patch, parts)| self.paint(patch, &parts, &blocks))
            .collect();
        let mut texels = Texels::transparent(window);
        for patch in &painted {
            texels.copy_from(patch);
        }
        Ok(Reading { texels, blocks })
    }

    /// The parts of the tiles that lie on a `patch` of a level of `size`, from the lowest up.
    fn parts(&self, patch: Window, size: [usize; 2]) -> Vec<Part> {
        let grids: Vec<_> = (0..self.transforms.len()).map(|system| self.grid(system, patch, size)).collect();
        let outlines: Vec<_> = grids.iter().map(PointGrid::bounds).collect();
        let mut parts = Vec::new();
        for shown in &self.tiles {
            let tile = &self.photo.tiles[shown.index];
            if !touches(tile, outlines[tile.system]) {
                continue;
            }
            let part_for = |footprint: f64| {
                let level = tile.picture.level_for(footprint);
                let scale = tile.picture.scale_at(level);
                let grid = grids[tile.system].mapped(|point| {
                    let [x, y] = tile.placement.cells_at(point);
                    [x * scale[0], y * scale[1]]
                });
                Part {
                    tile: shown.index,
                    level,
                    window: grid.bounds().texels(tile.picture.size_at(level)),
                    grid,
                }
            };
            let footprint = (shown.pixels[0] / size[0] as f64).max(shown.pixels[1] / size[1] as f64);
            let mut coarser_and_coarser =
                (0..u32::BITS).map(|halvings| part_for(footprint * f64::from(halvings).exp2()));
            let fitting = coarser_and_coarser
                .find(|part| part.window.size().iter().product::<usize>() <= MOST_TEXELS_A_PATCH);
            parts.extend(fitting.filter(|part| !part.window.is_empty()));
        }
        parts
    }

    fn block_keys(&self, part: &Part) -> impl Iterator<Item = BlockKey> + use<> {
        let Part { tile, level, window, .. } = *part;
        let block_size = self.photo.tiles[tile].picture.block_size(level);
        window.in_blocks_of(block_size).places().map(move |place| BlockKey { picture: tile, level, place })
    }

    fn paint(&self, patch: Window, parts: &[Part], blocks: &Blocks) -> Texels {
        let mut target = Texels::transparent(patch);
        for part in parts {
            let mut source = Texels::transparent(part.window);
            for key in self.block_keys(part) {
                source.copy_from(&blocks[&key].texels);
            }
            let picture = &self.photo.tiles[part.tile].picture;
            let scale = picture.scale_at(part.level);
            part.grid.paint(&source, [0, 1].map(|axis| picture.size[axis] as f64 * scale[axis]), &mut target);
        }
        target
    }
}

/// Whether a tile may have any pixels within `bounds` of its own system.
fn touches(tile: &Tile, bounds: Bounds) -> bool {
    let pixels = Bounds::of(bounds.corners().map(|corner| tile.placement.cells_at(corner)));
    bounds.least[0] <= bounds.most[0] && !pixels.texels(tile.picture.size).is_empty()
}
