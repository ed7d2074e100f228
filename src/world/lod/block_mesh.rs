//! Builds the mesh of one block, which is four sibling chunks: few triangles where the ground is smooth, and no cracks.
//!
//! Each chunk starts as two right triangles. A triangle is halved at the middle of its longest edge if
//! `vertex_levels.rs` says that this level has a vertex there, and so on with both halves. The mesh does not depend on
//! the view, so it is made once and kept on the GPU. Each vertex also says where it lies on the surface of the next
//! coarser level, and `glsl/chunk.glsl` morphs between the two surfaces.
//!
//! The indices come in four sections, each with the chunks in `QUADRANT_ORDER`: the ground's triangles, a copy of those
//! that are under water, the cut sides' triangles, and on request the lines of a wireframe. Chunks share no vertices,
//! so each vertex can say which chunk it belongs to. A *place* is an x and a z on the block's grid, from 0 to `GRID`.
//!
//! After Evans, Kirkpatrick and Townsend, "Right-Triangulated Irregular Networks" (2001).

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector2};

use super::block_outline::BlockOutline;
use super::chunk_part::{ChunkPart, PlaceBounds, Span};
pub(crate) use super::vertex_levels::{BLOCK_REACH, GRID, Memo};
use super::vertex_levels::{Diamond, MeshDetail, Presence, VertexLevels};
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::shader_constants::shader_constant;

/// Marks a place that has no vertex yet.
const NO_VERTEX: u16 = u16::MAX;
/// The number of places on a block's grid.
const PLACES: usize = ((GRID + 1) * (GRID + 1)) as usize;
/// The most vertices that the ground of a block can have.
const MOST_VERTICES: usize = (4 * (GRID / 2 + 1) * (GRID / 2 + 1)) as usize;
/// The height that marks the foot of a cut side for `glsl/cut_side.vert`.
const FOOT: f32 = shader_constant!("cut_side.vert", FOOT_THRESHOLD: f32) * 10.0;
/// The order of the chunks among the indices. Going round the block lets most pairs of neighbours share a draw call.
pub(crate) const QUADRANT_ORDER: [usize; 4] = [0, 1, 3, 2];

/// A vertex as the GPU reads it. Heights are in the unit cube.
#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub(crate) struct Vertex {
    /// The vertex's x and z on the block's grid.
    pub place: [u8; 2],
    /// Where the vertex goes when the morph is complete. On the block's edge this is a vertex of the next level,
    /// which leaves no T-junction against a coarser neighbour. Elsewhere it is `place`.
    pub merged_place: [u8; 2],
    /// The ground's height at `place`.
    pub height: f32,
    /// What has to be added to `height` to reach the next level's surface.
    pub morph: f32,
    /// The height of the next level's surface at `merged_place`.
    pub merged_height: f32,
    /// The x and z of `batch_mesh::block_offset`, the slot of the vertex's chunk, and a 0. In a block's own mesh the
    /// offset is 0, and the slot is the chunk's quadrant.
    pub batch: [i8; 4],
}

impl Vertex {
    /// A vertex that does not morph.
    pub fn fixed(place: [u8; 2], height: f32) -> Self {
        Self { place, merged_place: place, height, morph: 0.0, merged_height: height, batch: [0; 4] }
    }

    /// The foot of the cut side below this vertex. A foot needs no heights, so their fields carry the side's normal.
    fn foot(self, [normal_x, normal_z]: [f32; 2]) -> Self {
        Self { height: FOOT, morph: normal_x, merged_height: normal_z, ..self }
    }
}

/// The mesh of the block that was built last, and the working memory to build the next.
pub(crate) struct BlockMesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u16>,
    /// The four chunks, by quadrant.
    pub parts: [ChunkPart; 4],
    /// For each place of the grid, the number of its vertex in the chunk that is being built, or `NO_VERTEX`.
    numbers: Vec<u16>,
    /// For each vertex, whether it is below the endless water at any stage of its morph.
    is_wet: Vec<bool>,
}

impl Default for BlockMesh {
    /// With room for the roughest block, so that no frame allocates.
    fn default() -> Self {
        Self {
            vertices: Vec::with_capacity(MOST_VERTICES),
            // Each triangle may have a wet copy.
            indices: Vec::with_capacity(PLACES * 6 * 2),
            parts: Default::default(),
            numbers: vec![NO_VERTEX; PLACES],
            is_wet: Vec::with_capacity(MOST_VERTICES),
        }
    }
}

impl BlockMesh {
    /// Replaces the mesh with that of `block`.
    pub fn build(&mut self, ground: &Ground, block: Tile, detail: &MeshDetail, memo: &mut Memo) {
        self.vertices.clear();
        self.indices.clear();
        self.is_wet.clear();

        let levels = VertexLevels::new(ground, block, detail, memo);
        let mut builder = Builder { mesh: self, ground, levels, water_level: detail.waters.endless };
        for quadrant in QUADRANT_ORDER {
            builder.add_chunk(quadrant);
        }

        if self.is_wet.contains(&true) {
            for quadrant in QUADRANT_ORDER {
                self.add_wet_triangles(quadrant);
            }
        }
        if let Some(outline) = BlockOutline::of(ground, block) {
            for quadrant in QUADRANT_ORDER {
                let start = self.indices.len();
                self.add_cut_sides(&outline, self.parts[quadrant].ground.range());
                self.parts[quadrant].sides = Span::new(start..self.indices.len());
            }
        }
    }

    /// Repeats those triangles of a chunk that reach below the endless water.
    fn add_wet_triangles(&mut self, quadrant: usize) {
        let start = self.indices.len();
        for first in self.parts[quadrant].ground.range().step_by(3) {
            let corners = [0, 1, 2].map(|corner| self.indices[first + corner]);
            if corners.iter().any(|&corner| self.is_wet[usize::from(corner)]) {
                self.indices.extend(corners);
            }
        }
        let wet = start..self.indices.len();
        self.parts[quadrant].wet_places = self.places_spanned(wet.clone());
        self.parts[quadrant].wet = Span::new(wet);
    }

    /// Hangs a face from each edge beyond which the land is cut away. `triangles` is a range of `indices`.
    fn add_cut_sides(&mut self, outline: &BlockOutline, triangles: Range<usize>) {
        for first in triangles.step_by(3) {
            for edge in 0..3 {
                let corners = [0, 1, 2].map(|step| self.indices[first + (edge + step) % 3]);
                let places =
                    corners.map(|corner| Vector2::from(self.vertices[usize::from(corner)].place).cast());
                let Some(normal) = outline.side_below(places) else { continue };
                // Indices have 16 bits, so an extremely ragged outline loses its last sides.
                if self.vertices.len() + 2 >= usize::from(NO_VERTEX) {
                    continue;
                }
                let [from, to, _] = corners;
                let from_foot = self.add_foot(from, normal);
                let to_foot = self.add_foot(to, normal);
                self.indices.extend([from, from_foot, to_foot, from, to_foot, to]);
            }
        }
    }

    /// Adds the foot of a cut side below the vertex `top`, and returns the foot's number.
    fn add_foot(&mut self, top: u16, normal: [f32; 2]) -> u16 {
        self.vertices.push(self.vertices[usize::from(top)].foot(normal));
        self.vertices.len() as u16 - 1
    }

    /// Adds three lines for each triangle of the ground, for a wireframe.
    pub fn append_edges(&mut self) {
        for quadrant in QUADRANT_ORDER {
            let start = self.indices.len();
            for first in self.parts[quadrant].ground.range().step_by(3) {
                let line_ends = [0, 1, 1, 2, 2, 0].map(|corner| self.indices[first + corner]);
                self.indices.extend(line_ends);
            }
            self.parts[quadrant].edges = Span::new(start..self.indices.len());
        }
    }

    /// The least and the greatest place that the vertices of a range of `indices` take during their morph.
    fn places_spanned(&self, indices: Range<usize>) -> PlaceBounds {
        let mut min = [u8::MAX; 2];
        let mut max = [0; 2];
        for &index in &self.indices[indices] {
            let vertex = &self.vertices[usize::from(index)];
            for [x, z] in [vertex.place, vertex.merged_place] {
                min = [min[0].min(x), min[1].min(z)];
                max = [max[0].max(x), max[1].max(z)];
            }
        }
        PlaceBounds { min, max }
    }
}

/// The index of a place in `BlockMesh::numbers`.
fn index_of([x, z]: [i32; 2]) -> usize {
    (z * (GRID + 1) + x) as usize
}

/// Adds the ground of one block to a mesh.
struct Builder<'a> {
    mesh: &'a mut BlockMesh,
    ground: &'a Ground,
    levels: VertexLevels<'a>,
    /// The world height of the endless water.
    water_level: Option<f64>,
}

impl Builder<'_> {
    /// Adds the ground of one chunk. Bit 0 of `quadrant` picks the half along x, and bit 1 the half along z.
    fn add_chunk(&mut self, quadrant: usize) {
        let west = (quadrant & 1) as i32 * GRID / 2;
        let north = (quadrant >> 1) as i32 * GRID / 2;
        let north_west = [west, north];
        let north_east = [west + GRID / 2, north];
        let south_west = [west, north + GRID / 2];
        let south_east = [west + GRID / 2, north + GRID / 2];
        // Each chunk's diagonal runs through the block's centre.
        let halves = if quadrant == 0 || quadrant == 3 {
            [[north_east, north_west, south_east], [south_west, south_east, north_west]]
        } else {
            [[north_west, south_west, north_east], [south_east, north_east, south_west]]
        };
        let first_vertex = self.mesh.vertices.len();
        let first_index = self.mesh.indices.len();
        for triangle in halves {
            self.refine(triangle, false);
        }

        let mesh = &mut *self.mesh;
        for vertex in &mut mesh.vertices[first_vertex..] {
            vertex.batch = [0, 0, quadrant as i8, 0];
            // Most places have no vertex, so clearing only the used ones is faster than clearing all.
            mesh.numbers[index_of(vertex.place.map(i32::from))] = NO_VERTEX;
        }
        mesh.parts[quadrant] = ChunkPart {
            vertices: Span::new(first_vertex..mesh.vertices.len()),
            ground: Span::new(first_index..mesh.indices.len()),
            ..ChunkPart::default()
        };
    }

    /// Adds a right triangle, or its two halves if this level has a vertex in the middle of its longest edge.
    ///
    /// The corners run counter-clockwise from above, starting at the right angle. `backwards` says which half comes
    /// first.
    fn refine(&mut self, [apex, first, second]: [[i32; 2]; 3], backwards: bool) {
        let twice_the_middle = [first[0] + second[0], first[1] + second[1]];
        let middle = twice_the_middle.map(|twice| twice / 2);
        let is_on_grid = (twice_the_middle[0] | twice_the_middle[1]) & 1 == 0;
        if is_on_grid && self.levels.presence(middle) != Presence::FinerOnly {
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
        self.mesh.indices.extend(corners);
    }

    /// The number of the vertex at `place`, which is added if it is new.
    #[inline]
    fn vertex(&mut self, place: [i32; 2]) -> u16 {
        match self.mesh.numbers[index_of(place)] {
            NO_VERTEX => self.add_vertex(place),
            number => number,
        }
    }

    fn add_vertex(&mut self, place: [i32; 2]) -> u16 {
        let [x, z] = self.levels.on_lattice(place).expect("only points of the lattice are present");
        let height = self.ground.lattice_height(x, z);
        let mut vertex = Vertex::fixed(place.map(|at| at as u8), height);
        if self.levels.presence(place) == Presence::ThisLevel {
            // The next level lacks this vertex, so its surface runs straight along the edge that the vertex splits.
            // The ends of that edge may morph too.
            let along = Diamond::around(place).along;
            let ends = [-1, 1].map(|sign| {
                let end = self.vertex([0, 1].map(|axis| place[axis] + along[axis] * sign));
                self.mesh.vertices[usize::from(end)]
            });
            let coarser_height = ends.iter().map(|end| end.height + end.morph).sum::<f32>() / 2.0;
            vertex.morph = coarser_height - height;
            vertex.merged_height = height + vertex.morph;
            let is_on_block_edge = place.iter().any(|&at| at == 0 || at == GRID);
            if is_on_block_edge {
                vertex.merged_place = ends[0].merged_place;
                vertex.merged_height = ends[0].merged_height;
            }
        }
        let is_wet = self.is_wet(&vertex, [x, z]);
        let number = self.mesh.vertices.len() as u16;
        self.mesh.vertices.push(vertex);
        self.mesh.is_wet.push(is_wet);
        self.mesh.numbers[index_of(place)] = number;
        number
    }

    /// Whether a vertex, which stands at `x`, `z` on the lattice, is below the endless water at any stage of its morph.
    fn is_wet(&self, vertex: &Vertex, [x, z]: [i32; 2]) -> bool {
        let Some(water_level) = self.water_level else { return false };
        let [step_x, step_z] = self.ground.lattice_step();
        let lowest = vertex.height.min(vertex.height + vertex.morph).min(vertex.merged_height);
        let local =
            Point3::new(f64::from(x) * step_x, f64::from(lowest) * self.ground.size.y, f64::from(z) * step_z);
        let world_height = self.ground.to_world.row(1).tr_dot(&local.to_homogeneous());
        world_height < water_level
    }
}
