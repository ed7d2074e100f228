//! One cell of ground cover as the GPU keeps it: cards for its plants, and a list of its stones.

use std::f32::consts::TAU;

use arrayvec::ArrayVec;
use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector3};

use crate::gl::Attribute;
use crate::render::light::Light;
use crate::world::geometry::frustum::Aabb;
use crate::world::light::tree_shadows::{Shadow, TreeShadows};
use crate::world::math::{mix, to_byte};
use crate::world::plants::cover::{Clump, CoverRules, Kind, MOST_IN_CELL};

pub(super) const LAYOUT: &[Attribute] =
    &[Attribute::Floats(4), Attribute::Bytes, Attribute::Fractions, Attribute::Fractions];

/// Under more trees than this, the light map's blob shadows look no different.
const MOST_SHADOWS: usize = 256;
/// The least and most of a stone's height, as a share of its width; and of its brightness.
const STONE_HEIGHTS: [f32; 2] = [0.5, 0.9];
const STONE_BRIGHTNESS: [f32; 2] = [0.8, 1.1];
/// The species of flowers change this often across the range of the patches' noise. More gives smaller drifts.
const SPECIES_CYCLES: f32 = 2.5;
/// One random number serves several choices. Each reads other digits of it, by these factors.
const TURN_DIGITS: f32 = 9.0;
const MIRROR_DIGITS: f32 = 64.0;
const ROW_DIGITS: f32 = 256.0;

/// The inputs of `clump.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Corner {
    clump: [f32; 4],
    corner: [u8; 4],
    ground: [u8; 4],
    look: [u8; 4],
}

pub(super) struct Stone {
    /// From the cell's origin.
    pub root: Vector3<f32>,
    pub width: f32,
    pub height: f32,
    pub turn: f32,
    pub brightness: f32,
    pub sunlight: f32,
}

pub(super) struct CoverCell {
    /// The world point that positions are relative to.
    pub origin: Point3<f64>,
    /// Around the roots.
    pub bounds: Aabb,
    pub stones: ArrayVec<Stone, MOST_IN_CELL>,
}

pub(super) struct CellCards {
    pub corners: Vec<Corner>,
    pub indices: Vec<u16>,
    clumps: Vec<Clump>,
    /// Those of trees, on the cell.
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

    /// Replaces the cards with those of `clumps`. `None` where there are no clumps.
    pub fn build(
        &mut self,
        clumps: impl Iterator<Item = Clump>,
        rules: &CoverRules,
        light: &Light,
    ) -> Option<CoverCell> {
        let ground = &rules.habitat.sampler.ground;
        self.corners.clear();
        self.indices.clear();
        self.clumps.clear();
        self.clumps.extend(clumps);
        let mut cell =
            CoverCell { origin: self.clumps.first()?.root, bounds: Aabb::EMPTY, stones: ArrayVec::new() };
        let local =
            |clump: &Clump| Point3::new(clump.at[0] * ground.size.x, 0.0, clump.at[1] * ground.size.z);
        // Boulders lie in cells too wide to look through.
        let has_plants = self.clumps.iter().any(|clump| clump.kind != Kind::Stone);
        let region = Aabb::around(self.clumps.iter().map(local));
        let near_trees = light
            .near_trees()
            .filter(|near| has_plants && self.find_shadows(&near.shadows.borrow(), &region));
        for at in 0..self.clumps.len() {
            let clump = self.clumps[at];
            let past_trees = near_trees
                .map(|near| near.shadows.borrow().sunlight(&self.shadows, local(&clump).coords.xz()));
            let (root, [sunlight, sky]) =
                ((clump.root - cell.origin).cast(), light.exposure_past(clump.at, 1.0, past_trees));
            cell.bounds = cell.bounds.union(&Aabb::around([clump.root]));
            match clump.kind {
                Kind::Stone => cell.stones.push(Stone {
                    root,
                    width: clump.size,
                    height: clump.size * mix(STONE_HEIGHTS[0], STONE_HEIGHTS[1], clump.patch),
                    turn: clump.chance * TAU * TURN_DIGITS,
                    brightness: mix(STONE_BRIGHTNESS[0], STONE_BRIGHTNESS[1], clump.chance)
                        * (0.5 + 0.5 * sky),
                    sunlight,
                }),
                Kind::Grass | Kind::Flower => self.add(&clump, root, [sunlight, sky], rules.grid),
            }
        }
        Some(cell)
    }

    /// Returns whether there was room for all.
    fn find_shadows(&mut self, trees: &TreeShadows, region: &Aabb) -> bool {
        self.shadows.clear();
        trees.visit(region, |shadow| {
            self.shadows.extend((self.shadows.len() < MOST_SHADOWS).then_some(shadow))
        });
        self.shadows.len() < MOST_SHADOWS
    }

    fn add(
        &mut self,
        clump: &Clump,
        root: Vector3<f32>,
        [sunlight, sky]: [f32; 2],
        [columns, rows]: [u8; 2],
    ) {
        let is_flower = clump.kind == Kind::Flower;
        let species = if is_flower { (clump.patch * SPECIES_CYCLES).fract() } else { clump.chance };
        let pick = |share: f32, count: u8| ((share * f32::from(count)) as u8).min(count.saturating_sub(1));
        let (column, row) = (
            pick(species, columns),
            if is_flower { rows - 1 } else { pick((clump.chance * ROW_DIGITS).fract(), rows - 1) },
        );
        let mirrored = u8::from((clump.chance * MIRROR_DIGITS).fract() >= 0.5);
        let ground = [clump.normal.x, clump.normal.z, clump.variation[0], clump.variation[2]];
        let shared = Corner {
            clump: root.push(clump.size).into(),
            corner: [0; 4],
            ground: ground.map(|value| to_byte(value * 0.5 + 0.5)),
            look: [sunlight, sky, clump.patch, clump.chance].map(to_byte),
        };
        let first = self.corners.len() as u16;
        self.corners.extend([[0, 0], [1, 0], [1, 1], [0, 1]].map(|[across, up]| Corner {
            corner: [across, up, column + (across ^ mirrored), row * 2 + u8::from(is_flower)],
            ..shared
        }));
        self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
    }
}
