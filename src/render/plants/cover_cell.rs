//! One cell of ground cover, once it is planted: the cards of its plants, and its stones.

use arrayvec::ArrayVec;
use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector3};

use super::cover::Band;
use super::cover_shade::{AT_GROUND_LEVEL, CellShadows, Shade};
use super::stone_dressing::{Stone, StoneDressing};
use super::stone_shade;
use crate::render::light::Light;
use crate::world::geometry::frustum::Aabb;
use crate::world::math::to_byte;
use crate::world::plants::cover::{Clump, CoverRules, Kind};
use crate::world::plants::cover_sample::MOST_IN_CELL;

/// How often flowers run through all their species across the range of `Clump::patch`. More gives smaller drifts.
const SPECIES_CYCLES: f32 = 2.5;

// One random number, `Clump::chance`, serves several choices. Each choice scales it by another factor and keeps the
// fraction, and so reads other digits.
/// The factor for whether a plant is mirrored.
const MIRROR_DIGITS: f32 = 64.0;
/// The factor for a grass's row in the picture.
const ROW_DIGITS: f32 = 256.0;
/// The factor for the distance at which a plant ends.
const REACH_DIGITS: f32 = 4096.0;

/// What all corners of a plant's card share. `clump.vert` reads it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Card {
    /// Relative to the cell's origin.
    pub root: [f32; 3],
    height: f32,
    /// The x and z of the ground's normal, and the ground's brightness and dryness.
    ground: [u8; 4],
    /// The sunlight, the sky's light, and `Shade::gradient`.
    light: [u8; 4],
    /// `Clump::patch`, `Clump::chance`, a random number for the reach, and `Clump::layer_share`.
    look: [u8; 4],
    /// Twice the picture's column, plus 1 if it is mirrored.
    column: u8,
    /// Twice the picture's row, plus 1 for a flower.
    row: u8,
    /// Left for each corner to fill in: from 0 to 255 across the card, and up it.
    pub corner: [u8; 2],
}

impl Card {
    /// `grid` counts the columns and rows of plants in the cover's picture. The last row holds the flowers.
    fn new(clump: &Clump, root: Vector3<f32>, shade: &Shade, grid: [u8; 2]) -> Self {
        let [columns, rows] = grid;
        let flower_row = rows - 1;
        let is_flower = clump.kind == Kind::Flower;
        let digits = |factor: f32| (clump.chance * factor).fract();
        // Flowers of one species stand in drifts, while grasses are mixed at random.
        let species = if is_flower { (clump.patch * SPECIES_CYCLES).fract() } else { clump.chance };
        let row = if is_flower { flower_row } else { pick(digits(ROW_DIGITS), flower_row) };

        let unsigned = |signed: f32| signed * 0.5 + 0.5;
        let [brightness, _, dryness] = clump.variation;
        let Shade { exposure, gradient } = shade;
        Self {
            root: root.into(),
            height: clump.size,
            ground: [clump.normal.x, clump.normal.z, brightness, dryness].map(unsigned).map(to_byte),
            light: [exposure.sunlight, exposure.sky, unsigned(gradient.x), unsigned(gradient.y)].map(to_byte),
            look: [clump.patch, clump.chance, digits(REACH_DIGITS), clump.layer_share].map(to_byte),
            column: pick(species, columns) * 2 + u8::from(digits(MIRROR_DIGITS) >= 0.5),
            row: row * 2 + u8::from(is_flower),
            corner: [0; 2],
        }
    }

    pub fn is_flower(&self) -> bool {
        self.row % 2 == 1
    }

    /// The number of the card's picture, counted row by row in a sheet with this many `columns`.
    pub fn picture(&self, columns: u8) -> usize {
        usize::from(self.row / 2) * usize::from(columns) + usize::from(self.column / 2)
    }
}

pub(super) struct CoverCell {
    /// The world point that the cell's positions are relative to.
    pub origin: Point3<f64>,
    /// The world box around the roots. `None` if nothing grows in the cell.
    pub bounds: Option<Aabb>,
    pub cards: ArrayVec<Card, MOST_IN_CELL>,
    pub stones: ArrayVec<Stone, MOST_IN_CELL>,
}

impl CoverCell {
    pub fn bare() -> Self {
        Self { origin: Point3::origin(), bounds: None, cards: ArrayVec::new(), stones: ArrayVec::new() }
    }
}

/// Plants one cell after another in the same memory.
pub(super) struct Planter {
    clumps: Vec<Clump>,
    shadows: CellShadows,
}

impl Planter {
    pub fn new() -> Self {
        Self { clumps: Vec::with_capacity(MOST_IN_CELL), shadows: CellShadows::new() }
    }

    /// Replaces all that `cell` holds by `clumps`. Those of the outer `band` get no stones and no flowers,
    /// which would be smaller than a pixel, and take the shadows of trees from the light map.
    pub fn plant(
        &mut self,
        cell: &mut CoverCell,
        clumps: impl Iterator<Item = Clump>,
        band: &Band,
        rules: &CoverRules,
        stones: &StoneDressing,
        light: &Light,
    ) {
        let from_afar = band.is_outer();
        let reach = band.sample.reach() as f32;
        self.clumps.clear();
        self.clumps.extend(clumps.filter(|clump| !from_afar || clump.kind == Kind::Grass));
        cell.cards.clear();
        cell.stones.clear();
        cell.bounds = None;
        let Some(first) = self.clumps.first() else { return };
        cell.origin = first.root;
        cell.bounds = Some(Aabb::around(self.clumps.iter().map(|clump| clump.root)));

        // Boulders stand high enough to take shadows in the round. Pebbles lie in the grass, and are lit as it is.
        let boulders_occluders = light.occluders().filter(|_| stones.are_boulders);
        let is_boulder = |clump: &Clump| clump.kind == Kind::Stone && boulders_occluders.is_some();
        for clump in self.clumps.iter().filter(|clump| is_boulder(clump)) {
            let past_hills = light.exposure_past(clump.at, AT_GROUND_LEVEL, Some(1.0));
            cell.stones.push(stones.dress(clump, &cell.origin, past_hills));
        }
        let is_any_sunlit = cell.stones.iter().any(|stone| light.has_sun(stone.sunlight));
        if let Some(occluders) = boulders_occluders.as_ref().filter(|_| is_any_sunlit) {
            stone_shade::shade(&mut cell.stones, &cell.origin, reach, occluders);
        }

        self.clumps.retain(|clump| !is_boulder(clump));
        self.shadows.find(&self.clumps, reach, from_afar, light);
        for (number, clump) in self.clumps.iter().enumerate() {
            let shade = self.shadows.shade(number, clump, light);
            match clump.kind {
                Kind::Stone => cell.stones.push(stones.dress(clump, &cell.origin, shade.exposure)),
                Kind::Grass | Kind::Flower => {
                    cell.cards.push(Card::new(clump, (clump.root - cell.origin).cast(), &shade, rules.grid));
                }
            }
        }
    }
}

/// Turns a `share` from 0 to 1 into a whole number below `count`, or into 0 if `count` is 0.
fn pick(share: f32, count: u8) -> u8 {
    ((share * f32::from(count)) as u8).min(count.saturating_sub(1))
}
