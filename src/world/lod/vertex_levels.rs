//! Which vertices belong to the mesh of each level.
//!
//! The answer depends on the vertex and the level alone, so blocks that are meshed apart still agree on
//! their common edge. A vertex needs both its parents, which rules T-junctions out, as in Lindstrom and
//! Pascucci, "Terrain Simplification Simplified" (2002).

use nalgebra::{Point3, Vector3};

use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};
use crate::world::heights::surround::surround_relief;
use crate::world::waters::{Lake, Waters};

/// A block's vertices lie on a grid of this many steps a side.
pub(crate) const GRID: i32 = 128;
/// Every mesh has the corners of its chunks and the middles of their sides. A vertex on a block's edge
/// can then always merge into one of its own chunk.
const FORCED_STEP: i32 = GRID / 4;
/// How far outside a block the ancestors of its vertices can lie.
const MARGIN: i32 = 2 * FORCED_STEP;
/// A block's mesh depends on the ground within this many of its widths.
pub(crate) const BLOCK_REACH: f64 = 1.0;
/// More than any mesh may stray.
const ERROR_AT_A_HOLE: f32 = 1e30;
const SIDE: i32 = GRID + 2 * MARGIN + 1;

/// Ground whose normal has a y above the inverse of this shows all of its error.
const VISIBILITY_GAIN: f32 = 1.2;
/// Level water is a ruler: against it, an error in height shows this many times as much.
const SHORE_EMPHASIS: f32 = 2.5;
/// The waterline is soft and seen at a slant, so this share of its straying counts as error.
const WATERLINE_WEIGHT: f32 = 0.1;

/// Which errors count for less.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ErrorWeights {
    /// An error shows as far as it reaches, so a vertex fewer steps than this from its neighbours needs a
    /// larger one. That keeps the triangles of rough land few.
    pub full_step: f32,
    /// On a cliff much of an error slides along the face, and this share of it is left.
    pub on_cliffs: f32,
}

/// How closely meshes follow the ground.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MeshDetail {
    /// The error that a chunk may have, as a share of its width.
    pub error: f32,
    pub weights: ErrorWeights,
    pub waters: Waters,
}

impl MeshDetail {
    pub fn coarser(&self, half_octaves: u8) -> Self {
        Self { error: self.error * std::f32::consts::SQRT_2.powi(half_octaves.into()), ..self.clone() }
    }
}

/// The meshes that have a vertex, of those around one level.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Presence {
    FinerOnly,
    /// It morphs away towards the next level.
    ThisLevel,
    CoarserToo,
}

/// Working memory.
pub(crate) struct Memo(Vec<Option<Presence>>);

impl Default for Memo {
    fn default() -> Self {
        Self(vec![None; (SIDE * SIDE) as usize])
    }
}

/// The vertices of one block, by their places on its grid.
pub(super) struct VertexLevels<'a> {
    ground: &'a Ground,
    block: Tile,
    memo: &'a mut Memo,
    /// The local size of a lattice step along x and z, with the local height of the unit cube between.
    scale: Vector3<f32>,
    /// The error allowed in this block's chunks, for each power of two of grid steps.
    allowed: [f32; 8],
    /// The same in the next level's chunks.
    allowed_coarser: [f32; 8],
    on_cliffs: f32,
    waters: &'a Waters,
    /// Whether a lake comes near enough to matter.
    is_by_a_lake: bool,
    pub is_by_a_hole: bool,
    /// The least and greatest lattice x and z of the land.
    extent: [[i32; 2]; 2],
}

impl<'a> VertexLevels<'a> {
    pub fn new(ground: &'a Ground, block: Tile, detail: &'a MeshDetail, memo: &'a mut Memo) -> Self {
        memo.0.fill(None);
        let [step_x, step_z] = ground.lattice_step().map(|step| step as f32);
        let allowed = |level: u32, step: f32| {
            let width = step_x.max(step_z) * (1u32 << (level - 1)) as f32;
            detail.error * width * (detail.weights.full_step / step).max(1.0).sqrt()
        };
        let is_near = |lake: &Lake| {
            let bounds = block.bounds(ground);
            bounds.grown(bounds.width()).overlaps_on_map(&lake.bounds(0.0).transformed(&ground.to_local))
        };
        let lattice = &ground.lattice;
        Self {
            ground,
            block,
            memo,
            scale: Vector3::new(step_x, ground.size.y as f32, step_z),
            allowed: std::array::from_fn(|power| allowed(block.level, (1 << power) as f32)),
            allowed_coarser: std::array::from_fn(|power| match power {
                // The next level's grid does not have these.
                0 => f32::MAX,
                _ => allowed(block.level + 1, (1 << (power - 1)) as f32),
            }),
            on_cliffs: detail.weights.on_cliffs,
            waters: &detail.waters,
            is_by_a_lake: detail.waters.lakes.iter().any(is_near),
            is_by_a_hole: ground.has_holes_in(&block.rect(ground, BLOCK_REACH)),
            extent: lattice
                .root_span(ground.surrounded)
                .map(|roots| [roots.start, roots.end].map(|root| root << lattice.root_level)),
        }
    }

    /// Where a place of the grid is on the lattice. The smallest blocks have places between its points.
    pub fn on_lattice(&self, place: [i32; 2]) -> Option<[i32; 2]> {
        let [x, z] = place.map(|at| i64::from(at) << self.block.level);
        let whole = |scaled: i64| (scaled >> GRID.ilog2()) as i32;
        ((x | z) & i64::from(GRID - 1) == 0).then(|| [self.block.x + whole(x), self.block.z + whole(z)])
    }

    pub fn presence(&mut self, place: [i32; 2]) -> Presence {
        let step = step_of(place);
        let is_root = self.block.level == self.ground.lattice.root_level;
        if step > FORCED_STEP || is_root && step == FORCED_STEP {
            return Presence::CoarserToo;
        }
        let at = ((place[1] + MARGIN) * SIDE + place[0] + MARGIN) as usize;
        if let Some(known) = self.memo.0[at] {
            return known;
        }
        let least = if step == FORCED_STEP { Presence::ThisLevel } else { Presence::FinerOnly };
        let mut presence = self.own_presence(place).max(least);
        let (_, across) = diamond(place);
        for sign in [1, -1] {
            if presence > least {
                presence = presence.min(self.presence([0, 1].map(|axis| place[axis] + across[axis] * sign)));
            }
        }
        // There is no level above the roots to morph into.
        if is_root && presence == Presence::ThisLevel {
            presence = Presence::CoarserToo;
        }
        self.memo.0[at] = Some(presence);
        presence
    }

    /// By the vertex's own error, whatever its parents'.
    fn own_presence(&self, place: [i32; 2]) -> Presence {
        let Some(point) = self.on_lattice(place) else { return Presence::FinerOnly };
        if (0..2).any(|axis| !(self.extent[axis][0]..=self.extent[axis][1]).contains(&point[axis])) {
            return Presence::CoarserToo;
        }
        let (power, (along, across)) = (step_of(place).ilog2() as usize, diamond(place));
        let on_lattice = |offset: [i32; 2]| {
            offset.map(|steps| ((i64::from(steps) << self.block.level) >> GRID.ilog2()) as i32)
        };
        let error = match self.is_by_a_hole && self.outlines_a_hole(point, on_lattice(along)) {
            true => ERROR_AT_A_HOLE,
            false => self.visible_error(point, on_lattice(along), on_lattice(across), self.allowed[power]),
        };
        match (error > self.allowed[power], error > self.allowed_coarser[power]) {
            (false, _) => Presence::FinerOnly,
            (true, false) => Presence::ThisLevel,
            (true, true) => Presence::CoarserToo,
        }
    }

    /// Whether the edge of a hole passes a vertex, or any that depends on it.
    fn outlines_a_hole(&self, [x, z]: [i32; 2], along: [i32; 2]) -> bool {
        let (ground, step) = (self.ground, along[0].abs().max(along[1].abs()));
        // Where the lattice is the samples' own, whole cells follow every edge.
        if step < CELL && ground.lattice.cells == ground.field.cells() {
            return false;
        }
        let (at, reach) = (ground.lattice.to_unit(x, z), step * if along.contains(&0) { 2 } else { 3 });
        ground
            .holes
            .is_mixed(ground.cells_in(&Rect { min: at, max: at }.grown(ground.lattice.to_unit(reach, reach))))
    }

    /// Whether the middle of a triangle lies in a hole.
    pub fn is_in_a_hole(&self, corners: [[i32; 2]; 3]) -> bool {
        let Rect { min, max } = self.block.rect(self.ground, 0.0);
        let [u, v] = [0, 1].map(|axis| {
            let share =
                f64::from(corners.iter().map(|corner| corner[axis]).sum::<i32>()) / f64::from(3 * GRID);
            min[axis] + (max[axis] - min[axis]) * share
        });
        self.ground.has_hole_at(u, v)
    }

    /// The water's level at a point of the lattice, as a unit-cube height.
    fn water_level(&self, [x, z]: [i32; 2]) -> Option<f32> {
        let (ground, [step_x, step_z]) = (self.ground, self.ground.lattice_step());
        let level = if self.is_by_a_lake {
            let at = ground.to_world.transform_point(&Point3::new(
                f64::from(x) * step_x,
                0.0,
                f64::from(z) * step_z,
            ));
            self.waters.level_at(at.x, at.z)
        } else {
            self.waters.endless
        };
        level
            .filter(|_| ground.is_upright())
            .map(|level| ((level - ground.to_world.m24) / ground.size.y) as f32)
    }

    /// What leaving a vertex out would show, in local units; or anything up to `harmless` if it is no more.
    fn visible_error(&self, [x, z]: [i32; 2], along: [i32; 2], across: [i32; 2], harmless: f32) -> f32 {
        let (ground, scale) = (self.ground, self.scale);
        let nested = ground.lattice.error(x, z);
        let (holds, shore) = (ground.lattice.holds(x, z), self.water_level([x, z]));
        if holds && shore.is_none() && nested.is_some_and(|nested| nested * scale.y <= harmless) {
            return 0.0;
        }
        let ends =
            |[i, j]: [i32; 2]| [ground.lattice_height(x + i, z + j), ground.lattice_height(x - i, z - j)];
        let [first, second] = ends(along);
        let on_edge = (first + second) / 2.0;
        let own_error = || (ground.lattice_height(x, z) - on_edge).abs();
        let error = scale.y
            * match nested {
                Some(nested) if holds => nested,
                Some(nested) => {
                    let [u, v] = ground.lattice.to_unit(x, z);
                    own_error().max(nested * surround_relief(u, v))
                }
                // Rounding alone must not refine the flat halves of a cell.
                None => (own_error() - 4.0 * f32::EPSILON * on_edge.abs()).max(0.0),
            };
        let half_axis = |[i, j]: [i32; 2], [to, from]: [f32; 2]| {
            Vector3::new(i as f32, (to - from) / 2.0, j as f32).component_mul(&scale)
        };
        let along = half_axis(along, [first, second]);
        let (radius, from_shore) =
            (along.xz().norm(), shore.map_or(f32::MAX, |level| (on_edge - level).abs() * scale.y));
        if error == 0.0 || error <= harmless && from_shore > radius {
            return 0.0;
        }
        let across = half_axis(across, ends(across));
        let rise = along.y.abs().max(across.y.abs()) + error;
        if from_shore <= radius.min(rise + error) {
            // On a flat shore, a small change of height moves the waterline a long way.
            return error * SHORE_EMPHASIS.max(radius / rise * WATERLINE_WEIGHT);
        }
        let normal = along.cross(&across);
        error * (normal.y.abs() / normal.norm() * VISIBILITY_GAIN).clamp(self.on_cliffs, 1.0)
    }
}

/// The spacing of the coarsest grid that has this place.
fn step_of([x, z]: [i32; 2]) -> i32 {
    1 << (x | z | GRID).trailing_zeros()
}

/// The offsets to an end of the edge that a vertex splits, and to one of its two parents.
pub(super) fn diamond(place: [i32; 2]) -> ([i32; 2], [i32; 2]) {
    let step = step_of(place);
    match place.map(|at| at & step != 0) {
        [true, false] => ([step, 0], [0, step]),
        [false, _] => ([0, step], [step, 0]),
        // The centre of a square, whose diagonals alternate as a chessboard's colours do.
        _ if (place[0] ^ place[1]) & (2 * step) == 0 => ([step, step], [step, -step]),
        _ => ([step, -step], [step, step]),
    }
}
