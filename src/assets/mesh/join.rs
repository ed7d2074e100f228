//! Checks a file's primitives, and joins those of each level of detail into one mesh with one part for each surface.

use std::sync::Arc;

use nalgebra::Vector3;

use super::alpha::{AlphaMaps, CUT_ALPHA, NEARLY_OPAQUE, VeilFinder};
use super::file_levels::{self, FileLevel};
use super::parts::{Group, Triangle, assembled};
use super::primitive::Primitive;
use super::surface::{AlphaMode, Surface};
use super::{Mesh, Neighbours};

/// One level of detail in the making.
struct Joiner {
    /// Has the vertices so far, but no indices yet.
    mesh: Mesh,
    groups: Vec<Group>,
}

/// The finest level of detail, which holds the others.
pub(super) fn joined(primitives: Vec<Primitive>, neighbours: &Neighbours) -> Result<Mesh, String> {
    let levels = file_levels::sort_into_levels(&primitives, neighbours)?;
    let Some((finest, coarser)) = levels.split_first() else {
        let has_points = neighbours.left_out.borrow().contains("points and lines");
        return Err(
            if has_points { "it has no faces, only points or lines" } else { "it has no faces" }.to_owned()
        );
    };
    let mut alpha_maps = AlphaMaps::default();
    let mut finest = Joiner::of(finest, &mut alpha_maps)?;
    let join = |level| neighbours.optional("a level of detail", Joiner::of(level, &mut alpha_maps));
    let coarser: Vec<_> = coarser.iter().filter_map(join).filter(|level| !level.groups.is_empty()).collect();
    let has_look =
        primitives.iter().any(|primitive| primitive.surface.map.is_some() || !primitive.colours.is_empty());
    drop(primitives);
    if finest.groups.is_empty() {
        neighbours.warn("nothing shows of the mesh, since its materials are wholly transparent".to_owned());
        // A mesh is never empty. This triangle covers no pixel.
        finest.add_to_group(Surface::default(), vec![[0; 3]]);
    }

    let groups = || coarser.iter().chain([&finest]).flat_map(|level| &level.groups);
    let has_parts =
        has_look || groups().any(|group| group.surface.is_blended() || group.surface.emission.is_some());
    let finest = assembled(finest.mesh, finest.groups, has_parts);
    let finish = |level: Joiner| {
        let level = assembled(level.mesh, level.groups, has_parts);
        Arc::new(Mesh { error: file_levels::guessed_error(&level, &finest), ..level })
    };
    let coarser = coarser.into_iter().map(finish).collect();
    Ok(Mesh { coarser, ..finest })
}

impl Joiner {
    fn of(level: &FileLevel, alpha_maps: &mut AlphaMaps) -> Result<Self, String> {
        let mut joiner =
            Self { mesh: Mesh { coverage: level.coverage, ..Mesh::default() }, groups: Vec::new() };
        for primitive in &level.primitives {
            let triangles = joiner.add_vertices(primitive)?;
            joiner.add_triangles(primitive, triangles, alpha_maps)?;
        }
        Ok(joiner)
    }

    /// Checks a primitive and adds its vertices, with whatever they lack made up. Returns its triangles, as indices
    /// into the mesh's vertices.
    fn add_vertices(&mut self, primitive: &Primitive) -> Result<Vec<Triangle>, String> {
        let Primitive { positions, indices, normals, uvs, emission_uvs, colours, opacities, .. } = primitive;
        let numbers = [
            positions.as_flattened(),
            normals.as_flattened(),
            uvs.as_flattened(),
            emission_uvs.as_flattened(),
            colours.as_flattened(),
            opacities.as_slice(),
        ];
        if !numbers.into_iter().flatten().all(|number| number.is_finite()) {
            return Err("it holds a number that is not finite".to_owned());
        }
        if !uvs.is_empty() && uvs.len() != positions.len() {
            return Err("only some faces of an object have texture coordinates".to_owned());
        }
        if indices.iter().any(|&index| index as usize >= positions.len()) {
            return Err("a face names a vertex that is not there".to_owned());
        }
        let normals = if normals.len() == positions.len() {
            normals.iter().map(|&normal| normal.into()).collect()
        } else {
            area_weighted_normals(positions, indices)
        };
        let mesh = &mut self.mesh;
        let first_vertex = mesh.positions.len() as u32;
        mesh.positions.extend(positions);
        mesh.normals.extend(normals.into_iter().map(unit));
        mesh.uvs.extend(uvs);
        mesh.uvs.resize(mesh.positions.len(), [0.0; 2]);
        mesh.emission_uvs.extend(emission_uvs);
        mesh.emission_uvs.resize(mesh.positions.len(), [0.0; 2]);
        mesh.colours.extend(colours);
        mesh.colours.resize(mesh.positions.len(), [1.0; 3]);
        mesh.opacities.extend(opacities.iter().map(|opacity| opacity.clamp(0.0, 1.0)));
        mesh.opacities.resize(mesh.positions.len(), 1.0);
        // One or two indices that are left over make no triangle, and are dropped.
        let (triangles, _) = indices.as_chunks::<3>();
        Ok(triangles.iter().map(|triangle| triangle.map(|index| first_vertex + index)).collect())
    }

    fn add_triangles(
        &mut self,
        primitive: &Primitive,
        mut triangles: Vec<Triangle>,
        alpha_maps: &mut AlphaMaps,
    ) -> Result<(), String> {
        let surface = &primitive.surface;
        let texture_cutoff = match surface.alpha_mode {
            AlphaMode::Opaque => 0.0,
            AlphaMode::Cutout { cutoff } => {
                // The vertices' opacities cut the triangles themselves, so no shader of a cut-out needs them.
                triangles = self.clipped(&triangles, cutoff);
                let greatest_opacity = primitive.opacities.iter().copied().reduce(f32::max).unwrap_or(1.0);
                cutoff / greatest_opacity.clamp(f32::MIN_POSITIVE, 1.0)
            }
            AlphaMode::Blend => {
                let see_through = self.take_see_through(surface, &mut triangles, alpha_maps);
                self.add_to_group(surface.clone(), see_through);
                CUT_ALPHA
            }
        };
        let cutout = alpha_maps.cutout(surface, texture_cutoff)?;
        self.add_to_group(cutout, triangles);
        Ok(())
    }

    fn add_to_group(&mut self, surface: Surface, triangles: Vec<Triangle>) {
        match self.groups.iter_mut().find(|group| group.surface == surface) {
            Some(group) => group.triangles.extend(triangles),
            None if triangles.is_empty() => {}
            None => self.groups.push(Group { surface, triangles }),
        }
    }

    /// Takes those of a blended surface's `triangles` that have to be blended. Those that are wholly clear are dropped.
    fn take_see_through(
        &self,
        surface: &Surface,
        triangles: &mut Vec<Triangle>,
        alpha_maps: &mut AlphaMaps,
    ) -> Vec<Triangle> {
        let mesh = &self.mesh;
        let opacities = |triangle: &Triangle| triangle.map(|corner| mesh.opacities[corner as usize]);
        triangles.retain(|triangle| opacities(triangle) != [0.0; 3]);
        let veils =
            alpha_maps.map_with_alpha(surface).map(|map| VeilFinder::new(surface, map, triangles.len()));
        let is_see_through = |triangle: &mut Triangle| {
            let uvs = triangle.map(|corner| mesh.uvs[corner as usize]);
            opacities(triangle).iter().any(|&opacity| opacity < NEARLY_OPAQUE)
                || veils.as_ref().is_some_and(|veils| veils.is_see_through(uvs))
        };
        triangles.extract_if(.., is_see_through).collect()
    }

    /// The parts of `triangles` in which the vertices' opacity is at least `cutoff`. This is Sutherland and Hodgman's
    /// clipping, by one plane.
    fn clipped(&mut self, triangles: &[Triangle], cutoff: f32) -> Vec<Triangle> {
        let mut kept = Vec::with_capacity(triangles.len());
        let mut outline = Vec::new();
        for &[a, b, c] in triangles {
            outline.clear();
            for [from, to] in [[a, b], [b, c], [c, a]] {
                let [from_margin, to_margin] = [from, to].map(|at| self.mesh.opacities[at as usize] - cutoff);
                if from_margin >= 0.0 {
                    outline.push(from);
                }
                if (from_margin >= 0.0) != (to_margin >= 0.0) {
                    outline.push(self.add_vertex_between(from, to, from_margin / (from_margin - to_margin)));
                }
            }
            kept.extend(outline.windows(3).map(|run| [outline[0], run[1], run[2]]));
        }
        kept
    }

    /// Adds the vertex that lies a `share` of the way from one vertex to another, and returns its index.
    fn add_vertex_between(&mut self, from: u32, to: u32, share: f32) -> u32 {
        fn mixed<const N: usize>(values: &[[f32; N]], ends: [usize; 2], share: f32) -> [f32; N] {
            let [from, to] = ends.map(|end| values[end]);
            std::array::from_fn(|at| from[at] * (1.0 - share) + to[at] * share)
        }
        let mesh = &mut self.mesh;
        let ends = [from as usize, to as usize];
        mesh.positions.push(mixed(&mesh.positions, ends, share));
        mesh.normals.push(unit(mixed(&mesh.normals, ends, share).into()));
        mesh.uvs.push(mixed(&mesh.uvs, ends, share));
        mesh.emission_uvs.push(mixed(&mesh.emission_uvs, ends, share));
        mesh.colours.push(mixed(&mesh.colours, ends, share));
        mesh.opacities.push(1.0);
        mesh.positions.len() as u32 - 1
    }
}

fn unit(normal: Vector3<f32>) -> [f32; 3] {
    let unit = normal.try_normalize(0.0).filter(|unit| unit.iter().all(|part| part.is_finite()));
    unit.unwrap_or_else(Vector3::y).into()
}

/// For each vertex, the sum of the normals of its triangles, each as long as twice its triangle's area.
fn area_weighted_normals(positions: &[[f32; 3]], indices: &[u32]) -> Vec<Vector3<f32>> {
    let mut normals = vec![Vector3::zeros(); positions.len()];
    for triangle in indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| Vector3::from(positions[index as usize]));
        let normal = (b - a).cross(&(c - a));
        for &index in triangle {
            normals[index as usize] += normal;
        }
    }
    normals
}
