//! One cell of ground cover as the GPU keeps it: cards for its plants, and a list of its stones.

use std::f32::consts::TAU;
use std::ops::Range;

use arrayvec::ArrayVec;
use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector3};

use crate::gl::Attribute;
use crate::render::light::{Exposure, Light};
use crate::world::geometry::frustum::Aabb;
use crate::world::light::tree_shadows::{Shadow, TreeShadows};
use crate::world::math::{mix, to_byte};
use crate::world::plants::cover::{Clump, CoverRules, Kind, MOST_IN_CELL};

/// The fields of `Corner`, as the GPU reads them.
pub(super) const LAYOUT: &[Attribute] =
    &[Attribute::Floats(4), Attribute::Bytes, Attribute::Fractions, Attribute::Fractions];

/// A cell in the shadows of this many trees uses the light map's blurred shadows, which then look no different.
const MOST_SHADOWS: usize = 256;
/// A stone's height, as a share of its width.
const STONE_HEIGHTS: Range<f32> = 0.5..0.9;
/// The factor on a stone's colour.
const STONE_BRIGHTNESS: Range<f32> = 0.8..1.1;
/// How often flowers run through all their species across the range of `Clump::patch`. More gives smaller drifts.
const SPECIES_CYCLES: f32 = 2.5;
/// For `Light::exposure_past`: ground cover stands below all crowns.
const AT_GROUND_LEVEL: f32 = 1.0;

// One random number, `Clump::chance`, serves several choices. Each choice scales it by another factor and keeps the
// fraction, and so reads other digits.
/// The factor for a stone's turn.
const TURN_DIGITS: f32 = 9.0;
/// The factor for whether a plant is mirrored.
const MIRROR_DIGITS: f32 = 64.0;
/// The factor for a grass's row in the picture.
const ROW_DIGITS: f32 = 256.0;

/// One corner of a plant's card: the inputs of `clump.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Corner {
    /// The root, relative to the cell's origin, and then the size.
    clump: [f32; 4],
    /// 0 or 1 across and up; the edge of the picture's column; twice the picture's row, plus 1 for a flower.
    corner: [u8; 4],
    /// The x and z of the ground's normal, and the ground's brightness and dryness.
    ground: [u8; 4],
    /// The sunlight, the sky's light, `Clump::patch` and `Clump::chance`.
    look: [u8; 4],
}

pub(super) struct Stone {
    /// Relative to the cell's origin.
    pub root: Vector3<f32>,
    pub width: f32,
    pub height: f32,
    /// The rotation about Y, in radians.
    pub turn: f32,
    /// The factor on the stone's colour, with the sky's light in it.
    pub brightness: f32,
    /// The share of the sun that reaches the stone.
    pub sunlight: f32,
}

impl Stone {
    fn new(clump: &Clump, root: Vector3<f32>, exposure: Exposure) -> Self {
        let brightness = mix(STONE_BRIGHTNESS.start, STONE_BRIGHTNESS.end, clump.chance);
        Self {
            root,
            width: clump.size,
            height: clump.size * mix(STONE_HEIGHTS.start, STONE_HEIGHTS.end, clump.patch),
            turn: clump.chance * TAU * TURN_DIGITS,
            brightness: brightness * exposure.sky_factor(),
            sunlight: exposure.sunlight,
        }
    }
}

/// What the processor keeps of a cell, beside the cards on the GPU.
pub(super) struct CoverCell {
    /// The world point that the cell's positions are relative to.
    pub origin: Point3<f64>,
    /// The world box around the roots.
    pub bounds: Aabb,
    pub stones: ArrayVec<Stone, MOST_IN_CELL>,
}

/// Builds one cell after another in the same memory. It holds the cards of the last cell.
pub(super) struct CellCards {
    pub corners: Vec<Corner>,
    pub indices: Vec<u16>,
    clumps: Vec<Clump>,
    /// The shadows that trees may cast on the cell.
    shadows: Vec<Shadow>,
}

impl CellCards {
    pub fn new() -> Self {
        Self {
            corners: Vec::with_capacity(MOST_IN_CELL * 4),
            indices: Vec::with_capacity(MOST_IN_CELL * 6),
            clumps: Vec::with_capacity(MOST_IN_CELL),
            shadows: Vec::with_capacity(MOST_SHADOWS),
        }
    }

    /// Replaces the cards with those of `clumps`, and returns the rest of the cell. `None` if there are no clumps.
    pub fn build(
        &mut self,
        clumps: impl Iterator<Item = Clump>,
        rules: &CoverRules,
        light: &Light,
    ) -> Option<CoverCell> {
        self.corners.clear();
        self.indices.clear();
        self.clumps.clear();
        self.clumps.extend(clumps);
        let origin = self.clumps.first()?.root;
        let mut cell = CoverCell { origin, bounds: Aabb::EMPTY, stones: ArrayVec::new() };

        let size = rules.habitat.sampler.ground.size;
        let local_place = |clump: &Clump| Point3::new(clump.at[0] * size.x, 0.0, clump.at[1] * size.z);
        // A cell of boulders has no plants, and is too wide to search for the shadows of single trees.
        let has_plants = self.clumps.iter().any(|clump| clump.kind != Kind::Stone);
        let region = Aabb::around(self.clumps.iter().map(local_place));
        let near_trees = light
            .near_trees()
            .filter(|near| has_plants && self.find_shadows(&near.shadows.borrow(), &region));

        for at in 0..self.clumps.len() {
            let clump = self.clumps[at];
            let past_trees = near_trees
                .map(|near| near.shadows.borrow().sunlight(&self.shadows, local_place(&clump).coords.xz()));
            let exposure = light.exposure_past(clump.at, AT_GROUND_LEVEL, past_trees);
            let root = (clump.root - origin).cast();
            cell.bounds = cell.bounds.union(&Aabb::around([clump.root]));
            match clump.kind {
                Kind::Stone => cell.stones.push(Stone::new(&clump, root, exposure)),
                Kind::Grass | Kind::Flower => self.add_card(&clump, root, exposure, rules.grid),
            }
        }
        Some(cell)
    }

    /// Fills `shadows` with the shadows that may touch a local box. Returns whether there was room for all of them.
    fn find_shadows(&mut self, trees: &TreeShadows, region: &Aabb) -> bool {
        self.shadows.clear();
        trees.visit(region, |shadow| {
            if self.shadows.len() < MOST_SHADOWS {
                self.shadows.push(shadow);
            }
        });
        self.shadows.len() < MOST_SHADOWS
    }

    /// `grid` counts the columns and rows of plants in the cover's picture. The last row holds the flowers.
    fn add_card(&mut self, clump: &Clump, root: Vector3<f32>, exposure: Exposure, grid: [u8; 2]) {
        let [columns, rows] = grid;
        let flower_row = rows - 1;
        let is_flower = clump.kind == Kind::Flower;
        // Flowers of one species stand in drifts, while grasses are mixed at random.
        let species = if is_flower { (clump.patch * SPECIES_CYCLES).fract() } else { clump.chance };
        let column = pick(species, columns);
        let row = if is_flower { flower_row } else { pick((clump.chance * ROW_DIGITS).fract(), flower_row) };
        let mirrored = u8::from((clump.chance * MIRROR_DIGITS).fract() >= 0.5);

        let [brightness, _, dryness] = clump.variation;
        let ground = [clump.normal.x, clump.normal.z, brightness, dryness];
        let shared = Corner {
            clump: root.push(clump.size).into(),
            corner: [0; 4],
            ground: ground.map(|signed| to_byte(signed * 0.5 + 0.5)),
            look: [exposure.sunlight, exposure.sky, clump.patch, clump.chance].map(to_byte),
        };
        let first = self.corners.len() as u16;
        self.corners.extend([[0, 0], [1, 0], [1, 1], [0, 1]].map(|[across, up]| Corner {
            corner: [across, up, column + (across ^ mirrored), row * 2 + u8::from(is_flower)],
            ..shared
        }));
        self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
    }
}

/// Turns a `share` from 0 to 1 into a whole number below `count`, or into 0 if `count` is 0.
fn pick(share: f32, count: u8) -> u8 {
    ((share * f32::from(count)) as u8).min(count.saturating_sub(1))
}
