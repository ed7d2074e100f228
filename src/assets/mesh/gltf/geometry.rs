//! Moves a primitive's triangles into the scene's space, with their outsides still facing out.

use nalgebra::{Matrix3, Matrix4, Point3, Vector3};

use crate::assets::mesh::primitive::Primitive;

/// The shape of a primitive. `normals` has one entry for each position, or is empty.
pub(super) struct Geometry {
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub triangles: Vec<[u32; 3]>,
}

/// A matrix, with what it does to normals and to the winding of triangles.
struct Transform {
    matrix: Matrix4<f64>,
    normal_matrix: Matrix3<f64>,
    is_mirroring: bool,
}

impl Transform {
    fn new(matrix: Matrix4<f64>) -> Self {
        let [x, y, z] = [0, 1, 2].map(|axis| matrix.fixed_view::<3, 1>(0, axis).into_owned());
        let is_mirroring = x.cross(&y).dot(&z) < 0.0;
        // The cofactors are the inverse transpose times the determinant, and also exist where a scale is 0.
        let cofactors = Matrix3::from_columns(&[y.cross(&z), z.cross(&x), x.cross(&y)]);
        Self { matrix, normal_matrix: if is_mirroring { -cofactors } else { cofactors }, is_mirroring }
    }

    fn position(&self, position: [f32; 3]) -> [f32; 3] {
        self.matrix.transform_point(&Point3::from(position).cast()).cast::<f32>().into()
    }

    fn normal(&self, normal: [f32; 3]) -> [f32; 3] {
        unit(self.normal_matrix * Vector3::from(normal).cast::<f64>())
    }
}

/// A vector of length 1, or of zeros if `vector` has no direction.
fn unit(vector: Vector3<f64>) -> [f32; 3] {
    vector.try_normalize(0.0).unwrap_or_default().cast::<f32>().into()
}

/// A mirror turns counter-clockwise corners into clockwise ones, so they are swapped back (glTF 3.7.4).
fn wound([a, b, c]: [u32; 3], is_mirrored: bool) -> [u32; 3] {
    if is_mirrored { [a, c, b] } else { [a, b, c] }
}

impl Geometry {
    /// Gives each vertex a transform of its own.
    pub fn transform_each(&mut self, matrix_of: impl Fn(usize) -> Matrix4<f64>) {
        let mut is_mirrored = Vec::with_capacity(self.positions.len());
        for (vertex, position) in self.positions.iter_mut().enumerate() {
            let transform = Transform::new(matrix_of(vertex));
            *position = transform.position(*position);
            if let Some(normal) = self.normals.get_mut(vertex) {
                *normal = transform.normal(*normal);
            }
            is_mirrored.push(transform.is_mirroring);
        }
        for triangle in &mut self.triangles {
            *triangle = wound(*triangle, is_mirrored[triangle[0] as usize]);
        }
    }

    /// One primitive that holds a copy of the geometry for each of the transforms `copies`. `painted` has the surface,
    /// and the texture coordinates, colours and opacities of one copy.
    pub fn placed(&self, painted: Primitive, copies: &[Matrix4<f64>]) -> Result<Primitive, String> {
        let mut primitive = Primitive {
            uvs: painted.uvs.repeat(copies.len()),
            emission_uvs: painted.emission_uvs.repeat(copies.len()),
            colours: painted.colours.repeat(copies.len()),
            opacities: painted.opacities.repeat(copies.len()),
            ..painted
        };
        for transform in copies.iter().copied().map(Transform::new) {
            let first_vertex = primitive.positions.len() as u32;
            let corners = self.triangles.iter().flat_map(|&triangle| wound(triangle, transform.is_mirroring));
            primitive.indices.extend(corners.map(|corner| first_vertex + corner));
            primitive.positions.extend(self.positions.iter().map(|&position| transform.position(position)));
            primitive.normals.extend(self.normals.iter().map(|&normal| transform.normal(normal)));
        }
        if !primitive.positions.as_flattened().iter().all(|number| number.is_finite()) {
            return Err("its transform moves it to a place that is not finite".to_owned());
        }
        Ok(if self.normals.is_empty() { with_flat_normals(primitive) } else { primitive })
    }
}

/// Gives each triangle vertices of its own, with its own normal. glTF asks for that where a file has no normals.
fn with_flat_normals(primitive: Primitive) -> Primitive {
    fn for_each_corner<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
        indices.iter().filter_map(|&index| values.get(index as usize).copied()).collect()
    }
    let indices = &primitive.indices;
    let positions = for_each_corner(&primitive.positions, indices);
    let normal_of = |corners: &[[f32; 3]; 3]| {
        let [a, b, c] = corners.map(|corner| Vector3::from(corner).cast::<f64>());
        [unit((b - a).cross(&(c - a))); 3]
    };
    Primitive {
        normals: positions.as_chunks().0.iter().flat_map(normal_of).collect(),
        uvs: for_each_corner(&primitive.uvs, indices),
        emission_uvs: for_each_corner(&primitive.emission_uvs, indices),
        colours: for_each_corner(&primitive.colours, indices),
        opacities: for_each_corner(&primitive.opacities, indices),
        indices: (0..positions.len() as u32).collect(),
        positions,
        ..primitive
    }
}
