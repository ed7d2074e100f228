//! One cell of ground cover as the GPU keeps it: cards for its plants, and a list of its stones.

use std::f32::consts::TAU;

use arrayvec::ArrayVec;
use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector3};

use crate::gl::Attribute;
use crate::render::light::Light;
use crate::world::cover::{Clump, Kind, MOST_IN_CELL};
use crate::world::frustum::Aabb;
use crate::world::math::{mix, to_byte};

pub(super) const LAYOUT: &[Attribute] =
    &[Attribute::Floats(4), Attribute::Bytes, Attribute::Fractions, Attribute::Fractions];

/// The cut-outs in each row of `coverMap`.
const COLUMNS: f32 = 4.0;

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
}

impl CellCards {
    pub fn new() -> Self {
        Self { corners: Vec::with_capacity(MOST_IN_CELL * 4), indices: Vec::with_capacity(MOST_IN_CELL * 6) }
    }

    /// Replaces the cards with those of `clumps`. `None` where there are no clumps.
    pub fn build(&mut self, clumps: impl Iterator<Item = Clump>, light: &Light) -> Option<CoverCell> {
        self.corners.clear();
        self.indices.clear();
        let mut clumps = clumps.peekable();
        let mut cell =
            CoverCell { origin: clumps.peek()?.root, bounds: Aabb::EMPTY, stones: ArrayVec::new() };
        for clump in clumps {
            let (root, [sunlight, sky]) = ((clump.root - cell.origin).cast(), light.exposure(clump.at, 1.0));
            cell.bounds = cell.bounds.union(&Aabb::around([clump.root]));
            match clump.kind {
                Kind::Stone => cell.stones.push(Stone {
                    root,
                    width: clump.size,
                    height: clump.size * mix(0.5, 0.9, clump.patch),
                    turn: clump.chance * TAU * 9.0,
                    brightness: mix(0.8, 1.1, clump.chance) * (0.5 + 0.5 * sky),
                    sunlight,
                }),
                Kind::Grass | Kind::Flower => self.add(&clump, root, [sunlight, sky]),
            }
        }
        Some(cell)
    }

    fn add(&mut self, clump: &Clump, root: Vector3<f32>, [sunlight, sky]: [f32; 2]) {
        let is_flower = clump.kind == Kind::Flower;
        let species = if is_flower { (clump.patch * 2.5).fract() } else { clump.chance };
        let column = (species * COLUMNS).min(COLUMNS - 1.0) as u8;
        let mirrored = u8::from((clump.chance * 64.0).fract() >= 0.5);
        let ground = [clump.normal.x, clump.normal.z, clump.variation[0], clump.variation[2]];
        let shared = Corner {
            clump: root.push(clump.size).into(),
            corner: [0; 4],
            ground: ground.map(|value| to_byte(value * 0.5 + 0.5)),
            look: [sunlight, sky, clump.patch, clump.chance].map(to_byte),
        };
        let first = self.corners.len() as u16;
        self.corners.extend([[0, 0], [1, 0], [1, 1], [0, 1]].map(|[across, up]| Corner {
            corner: [across, up, column + (across ^ mirrored), is_flower.into()],
            ..shared
        }));
        self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
    }
}
