//! Turns an OBJ file's faces into indexed triangles, and makes up the normals and texture coordinates that they lack.

use foldhash::HashMap;
use nalgebra::Vector3;

use super::faults::Faults;
use super::geometry::{Face, Geometry, Smoothing};
use super::number::are_finite;
use super::polygon::Cutter;
use super::statement::Source;

/// The triangles that have one material and one level of detail, and that either all have texture coordinates or all lack them.
#[derive(Default)]
pub(super) struct Batch {
    /// An index into the model's materials.
    pub material: Option<usize>,
    /// An index into [`Geometry::level_marks`].
    pub level: Option<u32>,
    pub positions: Vec<[f32; 3]>,
    /// They are not yet of unit length.
    pub normals: Vec<[f32; 3]>,
    /// As the file has them. The list is empty if the faces have none.
    pub uvs: Vec<[f32; 2]>,
    /// For each vertex, its index among the file's positions.
    pub origins: Vec<u32>,
    pub indices: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct BatchKey {
    material: Option<usize>,
    level: Option<u32>,
    has_uvs: bool,
}

/// Corners with equal keys are one vertex.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct VertexKey {
    batch: u32,
    position: u32,
    uv: Option<u32>,
    normal: Normal,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Normal {
    /// An index into the file's normals.
    Given(u32),
    MadeUp(Smoothing),
}

/// A corner of the face that is being added.
struct FaceVertex {
    /// An index into its batch.
    index: u32,
    needs_normal: bool,
}

#[derive(Default)]
struct Builder {
    batches: Vec<Batch>,
    batches_by_key: HashMap<BatchKey, usize>,
    vertices: HashMap<VertexKey, u32>,
    /// The vertices that take their normal from a smoothing group, with their indices.
    grouped: Vec<(VertexKey, u32)>,
    face_vertices: Vec<FaceVertex>,
}

/// Sorts the faces into batches. `materials` has an entry for each of the geometry's uses of a material.
pub(super) fn batches(
    geometry: &Geometry,
    materials: &[Option<usize>],
    source: &Source,
) -> Result<Vec<Batch>, String> {
    let mut builder = Builder::default();
    let mut cutter = Cutter::default();
    let mut positions = Vec::new();
    let mut faults = Faults::default();
    for face in &geometry.faces {
        geometry.positions_of(face, &mut positions)?;
        if !are_finite(positions.as_flattened()) {
            faults.without_place.add(face);
            continue;
        }
        faults.check_corners(geometry, face);
        if cutter.cut(&positions).is_err() {
            faults.too_intricate.add(face);
        }
        builder.add(geometry, face, materials[face.material_use], &cutter.triangles);
    }
    faults.report(geometry, source)?;
    builder.smooth_groups();
    Ok(builder.batches)
}

impl Builder {
    /// Adds a face. `triangles` are indices into its corners.
    fn add(&mut self, geometry: &Geometry, face: &Face, material: Option<usize>, triangles: &[u32]) {
        let corners = geometry.corners_of(face);
        // A corner without a sound texture coordinate takes that of another corner.
        let spare_uv = corners.iter().find_map(|corner| geometry.sound_uv(corner));
        let key = BatchKey { material, level: face.level, has_uvs: spare_uv.is_some() };
        let batch = *self.batches_by_key.entry(key).or_insert_with(|| {
            self.batches.push(Batch { material, level: face.level, ..Batch::default() });
            self.batches.len() - 1
        });
        self.face_vertices.clear();
        for corner in corners {
            let given_normal = geometry.sound_normal(corner);
            let key = VertexKey {
                batch: batch as u32,
                position: corner.position,
                uv: geometry.sound_uv(corner).or(spare_uv),
                normal: given_normal.map_or(Normal::MadeUp(face.smoothing), Normal::Given),
            };
            let index = self.vertex(geometry, key);
            self.face_vertices.push(FaceVertex { index, needs_normal: given_normal.is_none() });
        }
        let batch = &mut self.batches[batch];
        for triangle in triangles.as_chunks::<3>().0 {
            let vertices = triangle.map(|corner| &self.face_vertices[corner as usize]);
            batch.indices.extend(vertices.map(|vertex| vertex.index));
            if vertices.iter().any(|vertex| vertex.needs_normal) {
                let [a, b, c] = vertices.map(|vertex| Vector3::from(batch.positions[vertex.index as usize]));
                // The cross product's length weights each triangle by its area.
                let normal = (b - a).cross(&(c - a)).into();
                for vertex in vertices.into_iter().filter(|vertex| vertex.needs_normal) {
                    add_normal(&mut batch.normals[vertex.index as usize], normal);
                }
            }
        }
    }

    /// The index of a vertex in its batch. It is added if it is new.
    fn vertex(&mut self, geometry: &Geometry, key: VertexKey) -> u32 {
        let batch = &mut self.batches[key.batch as usize];
        let next = batch.positions.len() as u32;
        let is_shared = key.normal != Normal::MadeUp(Smoothing::Off);
        let index = if is_shared { *self.vertices.entry(key).or_insert(next) } else { next };
        if index == next {
            batch.positions.push(geometry.positions[key.position as usize]);
            batch.origins.push(key.position);
            batch.uvs.extend(key.uv.map(|uv| geometry.uvs[uv as usize]));
            batch.normals.push(match key.normal {
                Normal::Given(normal) => geometry.normals[normal as usize],
                Normal::MadeUp(_) => [0.0; 3],
            });
            if let Normal::MadeUp(Smoothing::Group(_)) = key.normal {
                self.grouped.push((key, index));
            }
        }
        index
    }

    /// Gives the vertices that share a position and a smoothing group one normal, across seams and materials.
    fn smooth_groups(&mut self) {
        let mut sums = HashMap::<_, [f32; 3]>::default();
        for &(key, index) in &self.grouped {
            let normal = self.batches[key.batch as usize].normals[index as usize];
            add_normal(sums.entry((key.position, key.normal)).or_default(), normal);
        }
        for &(key, index) in &self.grouped {
            self.batches[key.batch as usize].normals[index as usize] = sums[&(key.position, key.normal)];
        }
    }
}

/// Adds to a sum of normals, unless the sum would overflow.
fn add_normal(sum: &mut [f32; 3], normal: [f32; 3]) {
    let new_sum = [0, 1, 2].map(|axis| sum[axis] + normal[axis]);
    if are_finite(&new_sum) {
        *sum = new_sum;
    }
}
