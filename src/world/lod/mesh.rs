//! The mesh over the selected tiles: a restricted quadtree triangulation, morphed vertex by vertex.
//!
//! Triangles are halved along their longest edge together with the neighbour across it, as in
//! Duchaineau et al., "ROAMing Terrain" (1997), so there is no T-junction and hence no crack.
//! A new vertex starts on the edge that it splits and slides to its true height as its screen-space
//! error grows past the tolerance, as in Strugar's CDLOD (2010). The surface is therefore a continuous
//! function of the eye's position, whichever further splits tiles and neighbours force.

use nalgebra::Vector3;

use super::LodView;
use super::tile::Tile;
use crate::world::ground::{Ground, surround_relief};
use crate::world::math::{mix, ramp};

const NONE: u32 = u32::MAX;
/// A vertex reaches its true height when its error is this many tolerances.
const MORPH_END: f32 = 1.6;
/// However steep a face, its texture must not slide further than the inverse of this, in tolerances.
const LEAST_VISIBILITY: f32 = 0.4;
/// The waterline is soft, and may stray this many tolerances.
const SHORE_SLACK: f32 = 2.5;
/// Level water is a ruler: against it, an error in height shows this many times as much.
const SHORE_EMPHASIS: f32 = 2.5;
/// Refinement stops here whatever the error, so that noise cannot exhaust memory.
const MOST_TRIANGLES: usize = 1 << 22;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Vertex {
    pub x: i32,
    pub z: i32,
    /// The morphed unit-cube height.
    pub height: f32,
    true_height: f32,
    /// Screen-space error in tolerances, and never more than that of the vertices it depends on.
    need: f32,
    /// The last emission that used this vertex, and its index there.
    emitted: [u32; 2],
}

#[derive(Debug, Clone, Copy)]
struct Triangle {
    /// Counter-clockwise from above, starting at the right angle.
    corners: [u32; 3],
    /// The neighbour opposite each corner.
    across: [u32; 3],
    /// The first of two consecutive halves.
    halves: u32,
}

/// Reusable working memory, and the last result.
#[derive(Default)]
pub(crate) struct Mesh {
    vertices: Vec<Vertex>,
    triangles: Vec<Triangle>,
    /// The two triangles of each tile.
    tiles: Vec<[u32; 2]>,
    /// Counts the calls of `emit`.
    emission: u32,
}

impl Mesh {
    pub fn build(&mut self, ground: &Ground, view: &LodView, tiles: impl Iterator<Item = Tile>) {
        self.plant_roots(ground);
        self.tiles.clear();
        self.emission = 0;
        let [u, v] = ground.lattice.to_unit(1, 1);
        let scale = Vector3::new(u, 1.0, v).component_mul(&ground.size);
        let mut builder = Builder {
            mesh: self,
            ground,
            view,
            scale: scale.cast(),
            eye: view.eye.coords.component_div(&scale),
        };
        for tile in tiles {
            let pair = builder.reach(tile);
            pair.into_iter().for_each(|triangle| builder.refine(triangle));
            builder.mesh.tiles.push(pair);
        }
    }

    /// Including the few outside the tiles.
    pub fn triangle_count(&self) -> usize {
        self.triangles.len() / 2
    }

    /// Appends the triangles of the `index`th tile, in an order that suits vertex caches.
    /// Vertices on a tile's border are repeated for each tile.
    pub fn emit<V>(
        &mut self,
        index: usize,
        vertices: &mut Vec<V>,
        indices: &mut Vec<u32>,
        make: impl Fn(&Vertex) -> V,
    ) {
        self.emission += 1;
        let emission = self.emission;
        let mut corner = |vertex: &mut Vertex| {
            if vertex.emitted[0] != emission {
                vertex.emitted = [emission, vertices.len() as u32];
                vertices.push(make(vertex));
            }
            indices.push(vertex.emitted[1]);
        };
        for triangle in self.tiles[index] {
            self.leaves(triangle, 0, &mut corner);
        }
    }

    fn leaves(&mut self, triangle: u32, first: u32, corner: &mut impl FnMut(&mut Vertex)) {
        let Triangle { corners, halves, .. } = self.triangles[triangle as usize];
        if halves == NONE {
            return corners.into_iter().for_each(|at| corner(&mut self.vertices[at as usize]));
        }
        // Alternating the order traces a Sierpinski curve.
        self.leaves(halves + first, 1 - first, corner);
        self.leaves(halves + 1 - first, 1 - first, corner);
    }

    /// Two triangles for each root tile, in the order of `Lattice::roots`.
    fn plant_roots(&mut self, ground: &Ground) {
        let ([columns, rows], level) =
            (ground.lattice.root_span(ground.surrounded), ground.lattice.root_level);
        self.vertices.clear();
        for (x, z) in (rows.start..=rows.end)
            .flat_map(|z| (columns.start..=columns.end).map(move |x| (x << level, z << level)))
        {
            let height = ground.lattice_height(x, z);
            self.vertices.push(Vertex {
                x,
                z,
                height,
                true_height: height,
                need: f32::MAX,
                emitted: [NONE; 2],
            });
        }
        self.triangles.clear();
        let width = columns.len();
        for (at, root) in ground.lattice.roots(ground.surrounded).enumerate() {
            let [a, b, c, d] = [0, 1, width + 1, width + 2].map(|step| (at + at / width + step) as u32);
            let pair = if (root.x ^ root.z) >> level & 1 == 0 {
                [[b, a, d], [c, d, a]]
            } else {
                [[a, c, b], [d, b, c]]
            };
            self.triangles.extend(pair.map(|corners| Triangle { corners, across: [NONE; 3], halves: NONE }));
        }
        for here in 0..self.triangles.len() {
            let nearby =
                [here ^ 1, (here | 1) + 1, (here | 1) + 2, (here & !1) + 2 * width, (here | 1) + 2 * width];
            for there in nearby.into_iter().filter(|&there| there < columns.len() * rows.len() * 2) {
                let edge = |triangle: usize, side: usize| {
                    [1, 2].map(|step| self.triangles[triangle].corners[(side + step) % 3])
                };
                let shared = (0..9).map(|pair| (pair / 3, pair % 3)).find(|&(mine, theirs)| {
                    let [from, to] = edge(here, mine);
                    edge(there, theirs) == [to, from]
                });
                if let Some((mine, theirs)) = shared {
                    self.triangles[here].across[mine] = there as u32;
                    self.triangles[there].across[theirs] = here as u32;
                }
            }
        }
    }
}

/// The share of a change in height that shows. `facing` is the cosine between the surface's normal and
/// the eye, `level` the normal's y, and `unevenness` how far `facing` may vary across the surface.
fn visibility(facing: f32, level: f32, unevenness: f32) -> f32 {
    // On a cliff most of the change slides along the face, and on a far side all of it is hidden.
    let hidden = ((-facing - unevenness) / 0.15).clamp(0.0, 1.0);
    (level * 1.2).clamp(LEAST_VISIBILITY, 1.0) * (1.0 - 0.8 * hidden)
}

struct Builder<'a> {
    mesh: &'a mut Mesh,
    ground: &'a Ground,
    view: &'a LodView,
    /// From lattice steps and unit heights to local space.
    scale: Vector3<f32>,
    /// In lattice steps and unit heights.
    eye: Vector3<f64>,
}

impl Builder<'_> {
    fn triangle(&mut self, index: u32) -> &mut Triangle {
        &mut self.mesh.triangles[index as usize]
    }

    #[inline]
    fn corners(&self, triangle: u32) -> [&Vertex; 3] {
        let ([a, b, c], vertices) = (self.mesh.triangles[triangle as usize].corners, &self.mesh.vertices);
        [&vertices[a as usize], &vertices[b as usize], &vertices[c as usize]]
    }

    /// Splits down to `tile`, and returns its two triangles.
    fn reach(&mut self, tile: Tile) -> [u32; 2] {
        let root_level = self.ground.lattice.root_level;
        let [columns, rows] = self.ground.lattice.root_span(self.ground.surrounded);
        let root = ((tile.z >> root_level) - rows.start) * columns.len() as i32 + (tile.x >> root_level)
            - columns.start;
        let mut pair = [0, 1].map(|half| root as u32 * 2 + half);
        for level in (tile.level..root_level).rev() {
            let goal = tile.ancestor(level);
            let (mut inside, mut found) = ([NONE; 2], 0);
            for whole in pair {
                let halves = self.halves(whole);
                for half in [halves, halves + 1] {
                    // A half is a quarter of the square; its two outer corners each lie in one child tile.
                    let [centre, first, second] = self.corners(half).map(|corner| *corner);
                    for (quarter, corner) in [(0, first), (1, second)] {
                        if [centre.x.min(corner.x), centre.z.min(corner.z)] == [goal.x, goal.z] {
                            inside[found] = self.halves(half) + quarter;
                            found += 1;
                        }
                    }
                }
            }
            pair = inside;
        }
        pair
    }

    fn halves(&mut self, triangle: u32) -> u32 {
        if self.triangle(triangle).halves == NONE {
            self.split(triangle, self.need(triangle));
        }
        self.triangle(triangle).halves
    }

    fn refine(&mut self, triangle: u32) {
        if self.triangle(triangle).halves == NONE {
            let [apex, first, second] = self.corners(triangle);
            let divisible = (first.x + second.x) & 1 == 0 && (first.z + second.z) & 1 == 0;
            if apex.need <= 1.0 || !divisible || self.mesh.triangles.len() >= MOST_TRIANGLES {
                return;
            }
            let need = self.need(triangle);
            if need <= 1.0 {
                return;
            }
            self.split(triangle, need);
        }
        let halves = self.triangle(triangle).halves;
        self.refine(halves);
        self.refine(halves + 1);
    }

    /// The screen-space error of leaving the longest edge whole, in tolerances. Both triangles on that
    /// edge give the same answer, but for their own apex's need.
    fn need(&self, triangle: u32) -> f32 {
        let [apex, first, second] = self.corners(triangle);
        let (ground, scale) = (self.ground, self.scale);
        let (x, z) = ((first.x + second.x) / 2, (first.z + second.z) / 2);
        let on_edge = (first.true_height + second.true_height) / 2.0;
        let own_error = || (ground.lattice_height(x, z) - on_edge).abs();
        let error = scale.y
            * match ground.lattice.error(x, z) {
                Some(nested) if ground.lattice.holds(x, z) => nested,
                Some(nested) => {
                    let [u, v] = ground.lattice.to_unit(x, z);
                    own_error().max(nested * surround_relief(u, v))
                }
                // Rounding alone must not refine the flat halves of a cell.
                None => (own_error() - 4.0 * f32::EPSILON * on_edge.abs()).max(0.0),
            };
        let step = |x: f32, height: f32, z: f32| Vector3::new(x * scale.x, height * scale.y, z * scale.z);
        let offset = step(
            (f64::from(x) - self.eye.x) as f32,
            on_edge - self.eye.y as f32,
            (f64::from(z) - self.eye.z) as f32,
        );
        let along = step((first.x - x) as f32, first.true_height - on_edge, (first.z - z) as f32);
        let (radius, level) =
            (along.x * along.x + along.z * along.z, offset.x * offset.x + offset.z * offset.z);
        let (radius, distance) = (radius.sqrt(), (level + offset.y * offset.y).sqrt().max(1e-9));
        // Seen from above, a change of height hardly moves a point in the picture.
        let sideways = ((level.sqrt() + radius) / distance).clamp(0.3, 1.0);
        let allowed = (distance - radius).max(distance * 0.05) * self.view.tolerance as f32;
        let (need, above_water) =
            (error * sideways / allowed, on_edge * scale.y - self.view.water_level as f32);
        if need <= 1.0 && above_water.abs() > radius {
            return need;
        }
        let beyond = ground.lattice_height(2 * x - apex.x, 2 * z - apex.z);
        let across = step((x - apex.x) as f32, (beyond - apex.true_height) / 2.0, (z - apex.z) as f32);
        let normal = along.cross(&across).normalize();
        // On a flat shore, a small change of height moves the waterline a long way.
        let rise = along.y.abs().max(across.y.abs()) + error;
        let is_shore = above_water.abs() <= radius.min(rise + error) && error > 0.0;
        let shore_need = if is_shore {
            (radius * error / rise * offset.y.abs() / distance / (allowed * SHORE_SLACK))
                .max(need * SHORE_EMPHASIS)
        } else {
            0.0
        };
        let (facing, upward) = (-normal.dot(&offset) * normal.y.signum() / distance, normal.y.abs());
        (need * visibility(facing, upward, 4.0 * error * upward / radius + radius / distance))
            .max(shore_need)
            .min(apex.need)
    }

    fn split(&mut self, triangle: u32, mut need: f32) {
        let mut facing = self.triangle(triangle).across[0];
        if facing != NONE {
            if self.triangle(facing).across[0] != triangle {
                self.halves(facing);
                facing = self.triangle(triangle).across[0];
            }
            need = need.min(self.corners(facing)[0].need);
        }
        let [_, first, second] = self.corners(triangle);
        let (x, z) = ((first.x + second.x) / 2, (first.z + second.z) / 2);
        let true_height = self.ground.lattice_height(x, z);
        let height = mix((first.height + second.height) / 2.0, true_height, ramp(need, 1.0, MORPH_END - 1.0));
        let middle = self.mesh.vertices.len() as u32;
        self.mesh.vertices.push(Vertex { x, z, height, true_height, need, emitted: [NONE; 2] });

        let mine = self.halve(triangle, middle);
        if facing != NONE {
            let theirs = self.halve(facing, middle);
            for (first, second) in [(mine, theirs + 1), (theirs, mine + 1)] {
                self.triangle(first).across[1] = second;
                self.triangle(second).across[2] = first;
            }
        }
    }

    /// Cuts one triangle at `middle`, and links the halves to all but the triangle facing it.
    fn halve(&mut self, triangle: u32, middle: u32) -> u32 {
        let Triangle { corners: [apex, first, second], across, .. } = *self.triangle(triangle);
        let halves = self.mesh.triangles.len() as u32;
        self.triangle(triangle).halves = halves;
        self.mesh.triangles.extend([
            Triangle { corners: [middle, apex, first], across: [across[2], NONE, halves + 1], halves: NONE },
            Triangle { corners: [middle, second, apex], across: [across[1], halves, NONE], halves: NONE },
        ]);
        for (neighbour, half) in [(across[2], halves), (across[1], halves + 1)] {
            if neighbour != NONE {
                self.triangle(neighbour)
                    .across
                    .iter_mut()
                    .filter(|link| **link == triangle)
                    .for_each(|link| *link = half);
            }
        }
        halves
    }
}
