//! Checks a file's primitives, and joins them into one mesh with one part for each surface.

use nalgebra::Vector3;

use super::alpha::{AlphaMaps, CUT_ALPHA, NEARLY_OPAQUE, VeilFinder};
use super::primitive::{Primitive, check_triangles};
use super::surface::{AlphaMode, Surface};
use super::{Mesh, MeshPart, Neighbours, pieces};

type Triangle = [u32; 3];

/// The triangles that one part of the mesh will have.
struct Group {
    surface: Surface,
    triangles: Vec<Triangle>,
}

#[derive(Default)]
struct Joiner {
    /// Has the vertices so far, but no indices yet.
    mesh: Mesh,
    groups: Vec<Group>,
    alpha_maps: AlphaMaps,
}

pub(super) fn joined(primitives: Vec<Primitive>, neighbours: &Neighbours) -> Result<Mesh, String> {
    let triangle_count = primitives.iter().map(|primitive| primitive.indices.len() / 3).sum();
    check_triangles(triangle_count)?;
    let mut joiner = Joiner::default();
    for primitive in &primitives {
        let triangles = joiner.add_vertices(primitive)?;
        joiner.add_triangles(primitive, triangles)?;
    }
    if triangle_count == 0 {
        let has_points = neighbours.left_out.borrow().contains("points and lines");
        return Err(
            if has_points { "it has no faces, only points or lines" } else { "it has no faces" }.to_owned()
        );
    }
    let has_look =
        primitives.iter().any(|primitive| primitive.surface.map.is_some() || !primitive.colours.is_empty());
    drop(primitives);
    if joiner.groups.is_empty() {
        neighbours.warn("nothing shows of the mesh, since its materials are wholly transparent".to_owned());
        // A mesh is never empty. This triangle covers no pixel.
        joiner.add_to_group(Surface::default(), vec![[0; 3]]);
    }

    let Joiner { mut mesh, groups, .. } = joiner;
    let blended_parts = groups.iter().filter(|group| group.surface.is_blended()).count();
    for Group { surface, triangles } in groups {
        let start = mesh.indices.len();
        let mut pieces = Vec::new();
        if surface.is_blended() {
            pieces = pieces::append(&mut mesh, &triangles, blended_parts);
        } else {
            mesh.indices.extend(triangles.as_flattened());
        }
        mesh.parts.push(MeshPart { indices: start..mesh.indices.len(), surface, pieces });
    }
    if blended_parts == 0 {
        mesh.opacities = Vec::new();
        if !has_look {
            mesh.parts = Vec::new();
            mesh.colours = Vec::new();
        }
    }
    Ok(mesh)
}

impl Joiner {
    /// Checks a primitive and adds its vertices, with whatever they lack made up. Returns its triangles, as indices
    /// into the mesh's vertices.
    fn add_vertices(&mut self, primitive: &Primitive) -> Result<Vec<Triangle>, String> {
        let Primitive { positions, indices, normals, uvs, colours, opacities, .. } = primitive;
        let numbers = [
            positions.as_flattened(),
            normals.as_flattened(),
            uvs.as_flattened(),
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
        mesh.colours.extend(colours);
        mesh.colours.resize(mesh.positions.len(), [1.0; 3]);
        mesh.opacities.extend(opacities.iter().map(|opacity| opacity.clamp(0.0, 1.0)));
        mesh.opacities.resize(mesh.positions.len(), 1.0);
        // One or two indices that are left over make no triangle, and are dropped.
        let (triangles, _) = indices.as_chunks::<3>();
        Ok(triangles.iter().map(|triangle| triangle.map(|index| first_vertex + index)).collect())
    }

    fn add_triangles(&mut self, primitive: &Primitive, mut triangles: Vec<Triangle>) -> Result<(), String> {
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
                let see_through = self.take_see_through(surface, &mut triangles);
                self.add_to_group(surface.clone(), see_through);
                CUT_ALPHA
            }
        };
        let cutout = self.alpha_maps.cutout(surface, texture_cutoff)?;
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
    fn take_see_through(&mut self, surface: &Surface, triangles: &mut Vec<Triangle>) -> Vec<Triangle> {
        let mesh = &self.mesh;
        let opacities = |triangle: &Triangle| triangle.map(|corner| mesh.opacities[corner as usize]);
        triangles.retain(|triangle| opacities(triangle) != [0.0; 3]);
        let veils =
            self.alpha_maps.map_with_alpha(surface).map(|map| VeilFinder::new(surface, map, triangles.len()));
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
