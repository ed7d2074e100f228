//! Decides which vertices belong to the mesh of each level of the quadtree.
//!
//! Each vertex is the middle of the longest edge of two right triangles, which together form its *diamond*. The
//! triangles' right angles are the vertex's two *parents*:
//!
//! ```text
//!           parent
//!          /      \
//!       end -vertex- end
//!          \      /
//!           parent
//! ```
//!
//! Leaving a vertex out moves the surface to the straight edge between the ends, and that distance is its *error*. A
//! level has a vertex if the error that would show is more than a share of a chunk's width, and if the level has both
//! parents too. The rule about parents prevents T-junctions, as in Lindstrom and Pascucci, "Terrain Simplification
//! Simplified" (2002). An error counts for less on a cliff, and for more at a shore.
//!
//! The answer depends on the vertex and the level alone, so blocks that are meshed apart still agree on their common
//! edge.
//!
//! Two grids appear here. A *place* is on the block's own grid, from 0 to `GRID`. A *point* is on the terrain's
//! lattice, in fixed point with `CELL` to a cell.

use std::ops::RangeInclusive;

use nalgebra::{Point3, Vector3};

use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};
use crate::world::heights::surround::surround_relief;
use crate::world::shader_constants::shader_constant;
use crate::world::waters::{Lake, Waters};

/// A block's vertices lie on a grid of this many steps a side.
pub(crate) const GRID: i32 = shader_constant!("chunk.glsl", CHUNK_GRID: f32) as i32;
/// Every mesh has the places that are multiples of this: the corners of its chunks, the middles of their sides and
/// their centres. A vertex on a block's edge can then always merge into a vertex of its own chunk.
const FORCED_STEP: i32 = GRID / 4;
/// How far outside a block the ancestors of its vertices can lie, in steps of the grid.
const MARGIN: i32 = 2 * FORCED_STEP;
/// A block's mesh depends on the ground within this many of its widths.
pub(crate) const BLOCK_REACH: f64 = 1.0;
/// The error of a vertex that outlines a hole: more than any mesh may stray, so that every level keeps the vertex.
const ERROR_AT_A_HOLE: f32 = 1e30;
/// The places along each side of a `Memo`: the block's own, and a margin at both ends.
const MEMO_SIDE: i32 = GRID + 2 * MARGIN + 1;
/// The number of spacings that a vertex can have: each power of two from 1 to `GRID`.
const SPACINGS: usize = GRID.ilog2() as usize + 1;
/// An error up to this share of a height may be nothing but rounding.
const ROUNDING: f32 = 4.0 * f32::EPSILON;

/// The share of an error that shows is the y of the ground's normal times this, up to 1. So gentle slopes show all.
const VISIBILITY_GAIN: f32 = 1.2;
/// At a shore an error counts at least this many times, since the level water shows it up as a ruler would.
const SHORE_EMPHASIS: f32 = 2.5;
/// The share of a sideways shift of the waterline that counts as error. The waterline is soft, and seen at a slant.
const WATERLINE_WEIGHT: f32 = 0.1;

/// Which errors count for less.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ErrorWeights {
    /// In steps of the grid, at least 1. A narrow error shows less than a wide error, so a vertex that is nearer than
    /// this to its neighbours needs a larger error to be kept. That keeps the triangles of rough land few.
    pub full_step: f32,
    /// The error that such a vertex needs grows by this power of how many times nearer it is, from 0 to 1.
    pub narrowing: f32,
    /// The least share of an error that counts, from 0 to 1. On a cliff, most of an error only slides along the face.
    pub on_cliffs: f32,
}

/// How closely meshes follow the ground.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MeshDetail {
    /// The error that a chunk may have, as a share of its width.
    pub error: f32,
    pub weights: ErrorWeights,
    /// The water, along whose shores the mesh is finer.
    pub waters: Waters,
}

impl MeshDetail {
    /// The same detail with an allowed error that is larger by √2 for each of `half_octaves`.
    pub fn coarser(&self, half_octaves: u8) -> Self {
        Self { error: self.error * std::f32::consts::SQRT_2.powi(half_octaves.into()), ..self.clone() }
    }
}

/// Which levels have a vertex, as seen from the level that is being meshed. A later variant means more levels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Presence {
    /// This level lacks the vertex.
    FinerOnly,
    /// This level has the vertex and the next coarser level lacks it, so the vertex morphs away.
    ThisLevel,
    /// The next coarser level has the vertex too, so the vertex stays still.
    CoarserToo,
}

/// Working memory: the presence of each place in and around a block, once it is known.
pub(crate) struct Memo(Vec<Option<Presence>>);

impl Default for Memo {
    fn default() -> Self {
        Self(vec![None; (MEMO_SIDE * MEMO_SIDE) as usize])
    }
}

/// The two triangles whose common longest edge a vertex splits, as offsets of x and z from that vertex.
#[derive(Clone, Copy)]
pub(super) struct Diamond {
    /// The offset to one end of the edge. The other end lies opposite.
    pub along: [i32; 2],
    /// The offset to one parent. The other parent lies opposite.
    across: [i32; 2],
}

impl Diamond {
    /// The diamond of the vertex at `place`, in steps of the grid.
    pub fn around(place: [i32; 2]) -> Self {
        let step = spacing_of(place);
        let is_odd_multiple = place.map(|at| at & step != 0);
        match is_odd_multiple {
            // The middle of a square's side that runs along x.
            [true, false] => Self { along: [step, 0], across: [0, step] },
            // The middle of a square's side that runs along z.
            [false, _] => Self { along: [0, step], across: [step, 0] },
            // The centre of a square. The squares' diagonals alternate as a chessboard's colours do.
            _ if (place[0] ^ place[1]) & (2 * step) == 0 => {
                Self { along: [step, step], across: [step, -step] }
            }
            _ => Self { along: [step, -step], across: [step, step] },
        }
    }
}

/// The spacing of the coarsest grid that has this place: a power of two from 1 to `GRID`.
fn spacing_of([x, z]: [i32; 2]) -> i32 {
    1 << (x | z | GRID).trailing_zeros()
}

/// Answers for the vertices of one block, by their places on its grid.
pub(super) struct VertexLevels<'a> {
    ground: &'a Ground,
    block: Tile,
    memo: &'a mut Memo,
    /// To local units: x and z from the lattice, and y from a unit-cube height.
    scale: Vector3<f32>,
    /// The local error that this block's chunks allow, by the base-two logarithm of a vertex's spacing.
    allowed: [f32; SPACINGS],
    /// The local error that the next coarser level's chunks allow for the same vertices.
    allowed_coarser: [f32; SPACINGS],
    /// See `ErrorWeights::on_cliffs`.
    on_cliffs: f32,
    waters: &'a Waters,
    /// Whether a lake comes near enough to the block to matter.
    is_by_a_lake: bool,
    /// Whether a hole comes near enough to the block to matter.
    pub is_by_a_hole: bool,
    /// The lattice's x and z that the root tiles span.
    extent: [RangeInclusive<i32>; 2],
}

impl<'a> VertexLevels<'a> {
    pub fn new(ground: &'a Ground, block: Tile, detail: &'a MeshDetail, memo: &'a mut Memo) -> Self {
        memo.0.fill(None);
        let [step_x, step_z] = ground.lattice_step().map(|step| step as f32);
        // The lenience falls by this factor from each spacing to the next, which is twice as wide.
        let gain = 2f32.powf(-detail.weights.narrowing);
        let finest_lenience = detail.weights.full_step.powf(detail.weights.narrowing);
        let allowed_error = |block_level: u32, power: usize| {
            let chunk_width = step_x.max(step_z) * (1u32 << (block_level - 1)) as f32;
            let lenience = (finest_lenience * gain.powi(power as i32)).max(1.0);
            detail.error * chunk_width * lenience
        };
        let is_near = |lake: &Lake| {
            let bounds = block.bounds(ground);
            bounds.grown(bounds.width()).overlaps_on_map(&lake.bounds(0.0).transformed(&ground.to_local))
        };
        let root_level = ground.lattice.root_level;
        let root_span = ground.lattice.root_span(ground.surrounded);
        Self {
            ground,
            block,
            memo,
            scale: Vector3::new(step_x, ground.size.y as f32, step_z),
            allowed: std::array::from_fn(|power| allowed_error(block.level, power)),
            // The next level's grid has steps that are twice as long, so a spacing counts half as many of them.
            allowed_coarser: std::array::from_fn(|power| match power {
                // A vertex with a spacing of 1 is not on the next level's grid at all.
                0 => f32::MAX,
                _ => allowed_error(block.level + 1, power - 1),
            }),
            on_cliffs: detail.weights.on_cliffs,
            waters: &detail.waters,
            is_by_a_lake: detail.waters.lakes.iter().any(is_near),
            is_by_a_hole: ground.has_holes_in(&block.rect(ground, BLOCK_REACH)),
            extent: root_span.map(|roots| (roots.start << root_level)..=(roots.end << root_level)),
        }
    }

    /// The point of the lattice at a place of the grid. `None` for a place between the lattice's points, which the
    /// smallest blocks have.
    pub fn on_lattice(&self, place: [i32; 2]) -> Option<[i32; 2]> {
        let [x, z] = place.map(|at| i64::from(at) << self.block.level);
        let is_whole = (x | z) & i64::from(GRID - 1) == 0;
        let over_grid = |scaled: i64| (scaled >> GRID.ilog2()) as i32;
        is_whole.then(|| [self.block.x + over_grid(x), self.block.z + over_grid(z)])
    }

    /// Converts an offset from steps of the grid to the lattice.
    fn offset_on_lattice(&self, offset: [i32; 2]) -> [i32; 2] {
        offset.map(|steps| ((i64::from(steps) << self.block.level) >> GRID.ilog2()) as i32)
    }

    /// Which levels have the vertex at `place`: those that need it for its own error, and have both its parents.
    pub fn presence(&mut self, place: [i32; 2]) -> Presence {
        let spacing = spacing_of(place);
        let is_root = self.block.level == self.ground.lattice.root_level;
        if spacing > FORCED_STEP || (is_root && spacing == FORCED_STEP) {
            return Presence::CoarserToo;
        }
        let at = ((place[1] + MARGIN) * MEMO_SIDE + place[0] + MARGIN) as usize;
        if let Some(known) = self.memo.0[at] {
            return known;
        }
        let least = if spacing == FORCED_STEP { Presence::ThisLevel } else { Presence::FinerOnly };
        let mut presence = self.own_presence(place).max(least);
        let across = Diamond::around(place).across;
        for sign in [1, -1] {
            if presence > least {
                let parent = [0, 1].map(|axis| place[axis] + across[axis] * sign);
                presence = presence.min(self.presence(parent));
            }
        }
        // There is no level above the roots to morph into.
        if is_root && presence == Presence::ThisLevel {
            presence = Presence::CoarserToo;
        }
        self.memo.0[at] = Some(presence);
        presence
    }

    /// Which levels need the vertex at `place` for its own error, whatever becomes of its parents.
    fn own_presence(&self, place: [i32; 2]) -> Presence {
        let Some(point) = self.on_lattice(place) else { return Presence::FinerOnly };
        // A parent beyond the land is never drawn, and must not hold back its children on the land's edge.
        if (0..2).any(|axis| !self.extent[axis].contains(&point[axis])) {
            return Presence::CoarserToo;
        }
        let power = spacing_of(place).ilog2() as usize;
        let on_grid = Diamond::around(place);
        let diamond = Diamond {
            along: self.offset_on_lattice(on_grid.along),
            across: self.offset_on_lattice(on_grid.across),
        };
        let error = if self.is_by_a_hole && self.outlines_a_hole(point, diamond.along) {
            ERROR_AT_A_HOLE
        } else {
            self.visible_error(point, diamond, self.allowed[power])
        };
        let is_needed_here = error > self.allowed[power];
        if !is_needed_here {
            Presence::FinerOnly
        } else if error > self.allowed_coarser[power] {
            Presence::CoarserToo
        } else {
            Presence::ThisLevel
        }
    }

    /// Whether the edge of a hole passes the vertex at a point of the lattice, or any vertex that descends from it.
    /// `along` is that of the vertex's diamond, on the lattice.
    fn outlines_a_hole(&self, [x, z]: [i32; 2], along: [i32; 2]) -> bool {
        let ground = self.ground;
        let spacing = along[0].abs().max(along[1].abs());
        // Where the lattice's cells are the heightfield's own, whole cells follow every edge of a hole exactly.
        if spacing < CELL && ground.lattice.cells == ground.field.cells() {
            return false;
        }
        // The descendants of a square's centre spread further than those of the middle of a side.
        let is_middle_of_a_side = along.contains(&0);
        let reach = spacing * if is_middle_of_a_side { 2 } else { 3 };
        let at = ground.lattice.to_unit(x, z);
        let descendants = Rect { min: at, max: at }.grown(ground.lattice.to_unit(reach, reach));
        ground.holes.is_mixed(ground.cells_in(&descendants))
    }

    /// Whether the middle of the triangle between three places lies in a hole.
    pub fn is_in_a_hole(&self, corners: [[i32; 2]; 3]) -> bool {
        let Rect { min, max } = self.block.rect(self.ground, 0.0);
        let [u, v] = [0, 1].map(|axis| {
            let sum: i32 = corners.iter().map(|corner| corner[axis]).sum();
            let share_of_block = f64::from(sum) / f64::from(3 * GRID);
            min[axis] + (max[axis] - min[axis]) * share_of_block
        });
        self.ground.has_hole_at(u, v)
    }

    /// The water's level at a point of the lattice, as a unit-cube height. `None` where there is no water, and on a
    /// tilted terrain, where the water has no single such height.
    fn water_level(&self, [x, z]: [i32; 2]) -> Option<f32> {
        let ground = self.ground;
        let world_level = if self.is_by_a_lake {
            let [step_x, step_z] = ground.lattice_step();
            let local = Point3::new(f64::from(x) * step_x, 0.0, f64::from(z) * step_z);
            let world = ground.to_world.transform_point(&local);
            self.waters.level_at(world.x, world.z)?
        } else {
            self.waters.endless?
        };
        ground.is_upright().then(|| ((world_level - ground.to_world.m24) / ground.size.y) as f32)
    }

    /// The error that would show if the vertex at a point of the lattice were left out, in local units. `diamond` is
    /// on the lattice too. To save time, an error that cannot exceed `harmless` may be returned as 0.
    fn visible_error(&self, [x, z]: [i32; 2], diamond: Diamond, harmless: f32) -> f32 {
        let ground = self.ground;
        let scale = self.scale;
        // The stored error is *nested*: it covers the vertex's descendants too. Points within a cell have none.
        let nested = ground.lattice.error(x, z);
        let is_on_terrain = ground.lattice.holds(x, z);
        let water_level = self.water_level([x, z]);
        if is_on_terrain && water_level.is_none() && nested.is_some_and(|nested| nested * scale.y <= harmless)
        {
            return 0.0;
        }

        let heights_at_both_ends =
            |[i, j]: [i32; 2]| [ground.lattice_height(x + i, z + j), ground.lattice_height(x - i, z - j)];
        let edge_heights = heights_at_both_ends(diamond.along);
        let height_on_edge = (edge_heights[0] + edge_heights[1]) / 2.0;
        let own_error = || (ground.lattice_height(x, z) - height_on_edge).abs();
        let unit_error = match nested {
            Some(nested) if is_on_terrain => nested,
            // The surround mirrors the terrain with less relief, and its sinking adds a curve of its own.
            Some(nested) => {
                let [u, v] = ground.lattice.to_unit(x, z);
                own_error().max(nested * surround_relief(u, v))
            }
            // Rounding alone must not refine the flat halves of a cell.
            None => (own_error() - ROUNDING * height_on_edge.abs()).max(0.0),
        };
        let error = scale.y * unit_error;

        // Half of one of the diamond's diagonals, as a local vector.
        let half_diagonal = |[i, j]: [i32; 2], [to, from]: [f32; 2]| {
            Vector3::new(i as f32, (to - from) / 2.0, j as f32).component_mul(&scale)
        };
        let along = half_diagonal(diamond.along, edge_heights);
        let radius = along.xz().norm();
        let height_from_water =
            water_level.map_or(f32::MAX, |level| (height_on_edge - level).abs() * scale.y);
        if error == 0.0 || (error <= harmless && height_from_water > radius) {
            return 0.0;
        }
        let across = half_diagonal(diamond.across, heights_at_both_ends(diamond.across));
        let rise = along.y.abs().max(across.y.abs()) + error;
        let is_at_a_shore = height_from_water <= radius.min(rise + error);
        if is_at_a_shore {
            // On a flat shore, a small change of height moves the waterline a long way.
            return error * SHORE_EMPHASIS.max(radius / rise * WATERLINE_WEIGHT);
        }
        // Only the part of an error that lies along the ground's normal changes the ground's outline.
        let normal = along.cross(&across);
        let visible_share = (normal.y.abs() / normal.norm() * VISIBILITY_GAIN).clamp(self.on_cliffs, 1.0);
        error * visible_share
    }
}
