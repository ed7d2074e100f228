//! The mesh of one block: right triangles, halved along their longest edge where the ground needs it.
//!
//! It does not depend on the view, so it is made once and kept on the GPU. Each vertex also says where
//! it lies on the next level's surface; `glsl/chunk.glsl` morphs between the two.
//!
//! After Evans, Kirkpatrick and Townsend, "Right-Triangulated Irregular Networks" (2001).

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector2};

use super::block_outline::BlockOutline;
pub(crate) use super::vertex_levels::{BLOCK_REACH, GRID, Memo};
use super::vertex_levels::{MeshDetail, Presence, VertexLevels, diamond};
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;

const NO_VERTEX: u16 = u16::MAX;
const PLACES: usize = ((GRID + 1) * (GRID + 1)) as usize;
/// The height that marks the foot of a cut side for `glsl/cut_side.vert`.
const FOOT: f32 = -1e10;
/// The order of the chunks' triangles. Going round puts most pairs of neighbours in one run.
pub(crate) const QUADRANT_ORDER: [usize; 4] = [0, 1, 3, 2];

#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(crate) struct Vertex {
    /// On the block's grid.
    pub place: [u8; 2],
    /// Where it goes when the morph is complete. On the block's edge that is a vertex of the next level,
    /// which leaves no T-junction against a coarser neighbour.
    pub merged_place: [u8; 2],
    /// In the unit cube.
    pub height: f32,
    /// From there to the next level's surface.
    pub morph: f32,
    pub merged_height: f32,
}

impl Vertex {
    /// One that does not morph.
    pub fn fixed(place: [u8; 2], height: f32) -> Self {
        Self { place, merged_place: place, height, morph: 0.0, merged_height: height }
    }

    /// The foot of the cut side below it. That has no height of its own, and carries the side's normal instead.
    fn foot(self, [x, z]: [f32; 2]) -> Self {
        Self { height: FOOT, morph: x, merged_height: z, ..self }
    }
}

/// The triangles of one chunk, those that reach below the water first.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ChunkPart {
    start: u32,
    dry_from: u32,
    end: u32,
    /// Its cut sides, which follow the ground of all chunks.
    sides: [u32; 2],
    /// The least and greatest place of the triangles under water.
    pub wet_places: [[u8; 2]; 2],
}

impl ChunkPart {
    pub fn indices(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn wet_indices(&self) -> Range<usize> {
        self.start as usize..self.dry_from as usize
    }

    pub fn side_indices(&self) -> Range<usize> {
        self.sides[0] as usize..self.sides[1] as usize
    }

    /// Where `BlockMesh::append_edges` puts the lines of one of a block's parts.
    pub fn edge_indices(parts: &[Self; 4], quadrant: usize) -> Range<usize> {
        let (first, own) = (parts[QUADRANT_ORDER[3]].side_indices().end, parts[quadrant].indices());
        first + own.start * 2..first + own.end * 2
    }
}

/// Reusable working memory, and the last result.
pub(crate) struct BlockMesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u16>,
    /// By quadrant.
    pub parts: [ChunkPart; 4],
    /// The vertex at each place of the grid.
    numbers: Vec<u16>,
    is_wet: Vec<bool>,
    dry_indices: Vec<u16>,
}

impl Default for BlockMesh {
    /// With room for the roughest block, so that no frame allocates.
    fn default() -> Self {
        Self {
            vertices: Vec::with_capacity(PLACES),
            indices: Vec::with_capacity(PLACES * 6),
            parts: Default::default(),
            numbers: vec![NO_VERTEX; PLACES],
            is_wet: Vec::with_capacity(PLACES),
            dry_indices: Vec::with_capacity(PLACES * 6 / 4),
        }
    }
}

impl BlockMesh {
    pub fn build(&mut self, ground: &Ground, block: Tile, detail: &MeshDetail, memo: &mut Memo) {
        self.vertices
            .drain(..)
            .for_each(|vertex| self.numbers[slot(vertex.place.map(i32::from))] = NO_VERTEX);
        self.indices.clear();
        self.is_wet.clear();
        let levels = VertexLevels::new(ground, block, detail, memo);
        let mut builder = Builder { mesh: self, ground, levels, water_level: detail.waters.endless };
        QUADRANT_ORDER.into_iter().for_each(|quadrant| builder.add_chunk(quadrant));
        let outline = BlockOutline::of(ground, block);
        for quadrant in QUADRANT_ORDER {
            let start = self.indices.len() as u32;
            if let Some(outline) = &outline {
                self.add_cut_sides(outline, self.parts[quadrant].indices());
            }
            self.parts[quadrant].sides = [start, self.indices.len() as u32];
        }
    }

    /// Hangs a face from each edge of these triangles beyond which the land is cut away.
    fn add_cut_sides(&mut self, outline: &BlockOutline, triangles: Range<usize>) {
        for (first, edge) in triangles.step_by(3).flat_map(|first| [0, 1, 2].map(|edge| (first, edge))) {
            let corners @ [from, to, _] = [0, 1, 2].map(|step| self.indices[first + (edge + step) % 3]);
            let places = corners.map(|corner| Vector2::from(self.vertices[usize::from(corner)].place).cast());
            let has_room = self.vertices.len() + 2 < usize::from(NO_VERTEX);
            let Some(normal) = outline.side_below(places).filter(|_| has_room) else { continue };
            let [from_foot, to_foot] = [from, to].map(|top| {
                self.vertices.push(self.vertices[usize::from(top)].foot(normal));
                self.vertices.len() as u16 - 1
            });
            self.indices.extend([from, from_foot, to_foot, from, to_foot, to]);
        }
    }

    /// Adds three lines for each triangle of the ground.
    pub fn append_edges(&mut self) {
        for first in (0..self.parts[QUADRANT_ORDER[3]].indices().end).step_by(3) {
            let corners = [0, 1, 1, 2, 2, 0].map(|corner| self.indices[first + corner]);
            self.indices.extend(corners);
        }
    }
}

fn slot([x, z]: [i32; 2]) -> usize {
    (z * (GRID + 1) + x) as usize
}

struct Builder<'a> {
    mesh: &'a mut BlockMesh,
    ground: &'a Ground,
    levels: VertexLevels<'a>,
    water_level: Option<f64>,
}

impl Builder<'_> {
    fn add_chunk(&mut self, quadrant: usize) {
        let corner =
            |at: usize| [0, 1].map(|axis| ((quadrant >> axis & 1) + (at >> axis & 1)) as i32 * GRID / 2);
        let [a, b, c, d] = [0, 1, 2, 3].map(corner);
        // Each diagonal runs through the block's centre.
        let halves =
            if quadrant == 0 || quadrant == 3 { [[b, a, d], [c, d, a]] } else { [[a, c, b], [d, b, c]] };
        let start = self.mesh.indices.len();
        halves.into_iter().for_each(|triangle| self.refine(triangle, false));

        let BlockMesh { vertices, indices, dry_indices, parts, .. } = &mut *self.mesh;
        let wet = indices[start..].iter().map(|&index| vertices[usize::from(index)]);
        let wet_places = wet
            .flat_map(|vertex| [vertex.place, vertex.merged_place])
            .fold([[u8::MAX; 2], [0; 2]], |[min, max], [x, z]| {
                [[min[0].min(x), min[1].min(z)], [max[0].max(x), max[1].max(z)]]
            });
        let dry_from = indices.len() as u32;
        indices.append(dry_indices);
        parts[quadrant] =
            ChunkPart { start: start as u32, dry_from, end: indices.len() as u32, sides: [0; 2], wet_places };
    }

    /// The corners run counter-clockwise from above, starting at the right angle.
    fn refine(&mut self, [apex, first, second]: [[i32; 2]; 3], backwards: bool) {
        let sum = [first[0] + second[0], first[1] + second[1]];
        let middle = sum.map(|sum| sum / 2);
        if (sum[0] | sum[1]) & 1 == 0 && self.levels.presence(middle) != Presence::FinerOnly {
            let halves = [[middle, apex, first], [middle, second, apex]];
            // Alternating the order traces a Sierpinski curve, which suits vertex caches.
            self.refine(halves[usize::from(backwards)], !backwards);
            self.refine(halves[usize::from(!backwards)], !backwards);
            return;
        }
        if self.levels.is_by_a_hole && self.levels.is_in_a_hole([apex, first, second]) {
            return;
        }
        let corners = [self.vertex(apex), self.vertex(first), self.vertex(second)];
        let is_wet = corners.iter().any(|&corner| self.mesh.is_wet[usize::from(corner)]);
        if is_wet { &mut self.mesh.indices } else { &mut self.mesh.dry_indices }.extend(corners);
    }

    #[inline]
    fn vertex(&mut self, place: [i32; 2]) -> u16 {
        match self.mesh.numbers[slot(place)] {
            NO_VERTEX => self.add_vertex(place),
            number => number,
        }
    }

    fn add_vertex(&mut self, place: [i32; 2]) -> u16 {
        let [x, z] = self.levels.on_lattice(place).expect("only points of the lattice are present");
        let height = self.ground.lattice_height(x, z);
        let mut vertex = Vertex::fixed(place.map(|at| at as u8), height);
        if self.levels.presence(place) == Presence::ThisLevel {
            let (along, _) = diamond(place);
            let ends = [-1, 1].map(|sign| {
                let end = self.vertex([0, 1].map(|axis| place[axis] + along[axis] * sign));
                self.mesh.vertices[usize::from(end)]
            });
            vertex.morph = ends.iter().map(|end| end.height + end.morph).sum::<f32>() / 2.0 - height;
            vertex.merged_height = height + vertex.morph;
            if place.iter().any(|&at| at == 0 || at == GRID) {
                (vertex.merged_place, vertex.merged_height) = (ends[0].merged_place, ends[0].merged_height);
            }
        }
        let is_wet = self.water_level.is_some_and(|level| {
            let [step_x, step_z] = self.ground.lattice_step();
            let lowest = height.min(height + vertex.morph).min(vertex.merged_height);
            let local = Point3::new(
                f64::from(x) * step_x,
                f64::from(lowest) * self.ground.size.y,
                f64::from(z) * step_z,
            );
            self.ground.to_world.row(1).tr_dot(&local.to_homogeneous()) < level
        });
        let number = self.mesh.vertices.len() as u16;
        self.mesh.vertices.push(vertex);
        self.mesh.is_wet.push(is_wet);
        self.mesh.numbers[slot(place)] = number;
        number
    }
}
