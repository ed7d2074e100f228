//! Reads a primitive's triangles, and the attributes of the vertices that they use.

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::compression::DracoMesh;
use super::document::{Primitive, Whole, item};
use crate::assets::mesh::primitive::MAX_VERTICES;

// The values of `mode` that make triangles. The lower ones make points and lines.
const TRIANGLES: usize = 4;
const TRIANGLE_STRIP: usize = 5;
const TRIANGLE_FAN: usize = 6;
/// Reading one number takes about as long as clearing this many entries of a list.
const CLEARED_FOR_A_NUMBER: usize = 64;

impl Primitive {
    fn mode(&self) -> usize {
        self.mode.map_or(TRIANGLES, |mode| mode.0)
    }

    pub fn has_triangles(&self) -> bool {
        self.mode() >= TRIANGLES
    }
}

/// What the whole numbers of an attribute stand for.
#[derive(Clone, Copy, PartialEq)]
enum Integers {
    /// What the accessor's `normalized` says.
    AsDeclared,
    /// Fractions of 1, since the attribute can hold nothing else. Some exporters forget to say so.
    Fractions,
}

/// A primitive with triangles and positions. Many primitives can share one long list of vertices, so the vertices
/// that this one uses are numbered anew, and only those are read.
pub(super) struct PrimitiveData<'a> {
    pub primitive: &'a Primitive,
    /// Indices into the lists that the methods return.
    pub triangles: Vec<[u32; 3]>,
    /// For each vertex, its row in the accessors.
    rows: Vec<u32>,
    /// How many rows each attribute's accessor has to have.
    row_count: usize,
    /// How much of each morph target is added.
    morph_weights: &'a [f32],
    draco: Option<DracoMesh>,
    buffers: &'a Buffers<'a>,
}

impl<'a> PrimitiveData<'a> {
    /// The primitive must have a `POSITION`. Its triangles are counted once for each of its `copies`.
    pub fn open(
        primitive: &'a Primitive,
        morph_weights: &'a [f32],
        buffers: &'a Buffers<'a>,
        copies: usize,
    ) -> Result<Self, String> {
        let spend_triangles =
            |count: usize| buffers.budget.spend_triangles(count.saturating_mul(copies.max(1)));
        let positions = item(&buffers.document.accessors, "accessors", primitive.attributes["POSITION"])?;
        // A file may hold the same data without compression too.
        let packed = primitive.extensions.draco.as_ref().filter(|_| positions.buffer_view.is_none());
        let unpack = |view: Whole| DracoMesh::unpack(buffers.view(view)?, buffers.budget);
        let draco = packed.map(|packed| unpack(packed.buffer_view)).transpose()?;
        let row_count = draco.as_ref().map_or(positions.count.0, DracoMesh::vertex_count);
        let mut triangles = match &draco {
            Some(draco) => {
                let triangles = draco.triangles();
                spend_triangles(triangles.len())?;
                triangles
            }
            None => read_triangles(primitive, row_count, buffers, spend_triangles)?,
        };
        if row_count > MAX_VERTICES {
            return Err(format!("it has too many vertices; the limit is {MAX_VERTICES}"));
        }
        buffers.budget.spend_numbers(row_count / CLEARED_FOR_A_NUMBER)?;
        let rows = renumber(triangles.as_flattened_mut(), row_count)?;
        Ok(Self { primitive, triangles, rows, row_count, morph_weights, draco, buffers })
    }

    pub fn positions(&self) -> Result<Vec<[f32; 3]>, String> {
        Ok(self.attribute("POSITION", &["VEC3"], Integers::AsDeclared)?.unwrap_or_default())
    }

    /// The list is empty if the file gives no normals, or only zeros.
    pub fn normals(&self) -> Result<Vec<[f32; 3]>, String> {
        let normals = self.attribute::<3>("NORMAL", &["VEC3"], Integers::AsDeclared)?;
        Ok(normals.filter(|normals| normals.iter().any(|normal| *normal != [0.0; 3])).unwrap_or_default())
    }

    /// The list is empty if the file lacks this `set` of texture coordinates.
    pub fn uvs(&self, set: Whole) -> Result<Vec<[f32; 2]>, String> {
        let document = self.buffers.document;
        let mut extensions = document.extensions_required.iter().chain(&document.extensions_used);
        let is_quantised = extensions.any(|name| name == "KHR_mesh_quantization");
        let integers = if is_quantised { Integers::AsDeclared } else { Integers::Fractions };
        Ok(self.attribute(&format!("TEXCOORD_{set}"), &["VEC2"], integers)?.unwrap_or_default())
    }

    /// Red, green and blue in linear light, and alpha. The list is empty if the file gives no colours.
    pub fn colours(&self) -> Result<Vec<[f32; 4]>, String> {
        let colours = self.attribute::<4>("COLOR_0", &["VEC3", "VEC4"], Integers::Fractions)?;
        let Some(mut colours) = colours else { return Ok(Vec::new()) };
        let has_alpha =
            self.buffers.document.accessors[self.primitive.attributes["COLOR_0"].0].shape == "VEC4";
        for colour in &mut colours {
            let [red, green, blue, alpha] = colour.map(|channel| channel.clamp(0.0, 1.0));
            *colour = [red, green, blue, if has_alpha { alpha } else { 1.0 }];
        }
        Ok(colours)
    }

    pub fn joints(&self, set: usize) -> Result<Option<Vec<[f32; 4]>>, String> {
        self.attribute(&format!("JOINTS_{set}"), &["VEC4"], Integers::AsDeclared)
    }

    pub fn weights(&self, set: usize) -> Result<Option<Vec<[f32; 4]>>, String> {
        self.attribute(&format!("WEIGHTS_{set}"), &["VEC4"], Integers::Fractions)
    }

    /// An attribute's value at each vertex, with the morph targets added. `None` if the primitive lacks it.
    fn attribute<const N: usize>(
        &self,
        name: &str,
        shapes: &[&str],
        integers: Integers,
    ) -> Result<Option<Vec<[f32; N]>>, String> {
        let Some(&index) = self.primitive.attributes.get(name) else { return Ok(None) };
        let in_attribute = |cause: String| format!("`{name}`: {cause}");
        let draco_id = self.primitive.extensions.draco.as_ref().and_then(|draco| draco.attributes.get(name));
        let accessor = match self.draco.as_ref().zip(draco_id) {
            Some((mesh, &id)) => Accessor::open_in_draco(self.buffers, index, shapes, mesh, id),
            None => Accessor::open(self.buffers, index, shapes),
        };
        let mut accessor = accessor.map_err(in_attribute)?;
        accessor.is_normalised |= integers == Integers::Fractions;
        let mut values = vec![[0.0; N]; self.rows.len()];
        self.add(&mut values, &accessor, 1.0).map_err(in_attribute)?;

        self.buffers.budget.spend_numbers(self.primitive.targets.len())?;
        for (number, (target, &weight)) in self.primitive.targets.iter().zip(self.morph_weights).enumerate() {
            if let Some(&index) = target.get(name)
                && weight != 0.0
            {
                let offsets = Accessor::open(self.buffers, index, shapes);
                let added = offsets.and_then(|offsets| self.add(&mut values, &offsets, weight));
                added.map_err(|cause| format!("`targets[{number}].{name}`: {cause}"))?;
            }
        }
        if !values.as_flattened().iter().all(|number| number.is_finite()) {
            return Err(format!("`{name}` holds a number that is not finite"));
        }
        Ok(Some(values))
    }

    /// Adds each vertex's row of `accessor` to its value, times `weight`.
    fn add<const N: usize>(
        &self,
        values: &mut [[f32; N]],
        accessor: &Accessor,
        weight: f32,
    ) -> Result<(), String> {
        if accessor.count < self.row_count {
            return Err(format!("it has {} elements for {} vertices", accessor.count, self.row_count));
        }
        self.buffers.budget.spend_numbers(values.len() * N)?;
        for (value, &row) in values.iter_mut().zip(&self.rows) {
            for (sum, number) in value.iter_mut().zip(accessor.row::<N>(row as usize)) {
                *sum += number as f32 * weight;
            }
        }
        Ok(())
    }
}

/// The triangles of a primitive that is not compressed with Draco. `spend` is first told how many there are.
fn read_triangles(
    primitive: &Primitive,
    vertex_count: usize,
    buffers: &Buffers,
    spend: impl Fn(usize) -> Result<(), String>,
) -> Result<Vec<[u32; 3]>, String> {
    let indices = primitive.indices.map(|index| Accessor::open(buffers, index, &["SCALAR"])).transpose();
    let mut indices = indices.map_err(|cause| format!("`indices`: {cause}"))?;
    if let Some(indices) = &mut indices {
        indices.is_normalised = false;
    }
    let corner_count = indices.as_ref().map_or(vertex_count, |indices| indices.count);
    let mode = primitive.mode();
    let count = match mode {
        TRIANGLES => corner_count / 3,
        TRIANGLE_STRIP | TRIANGLE_FAN => corner_count.saturating_sub(2),
        _ => return Err(format!("glTF has no `mode` {mode}")),
    };
    spend(count)?;
    let corners_of = |triangle: usize| match mode {
        // Every other triangle of a strip is wound the other way.
        TRIANGLE_STRIP if triangle % 2 == 1 => [triangle + 1, triangle, triangle + 2],
        TRIANGLE_STRIP => [triangle, triangle + 1, triangle + 2],
        TRIANGLE_FAN => [0, triangle + 1, triangle + 2],
        _ => [triangle * 3, triangle * 3 + 1, triangle * 3 + 2],
    };
    let vertex_at =
        |corner: usize| indices.as_ref().map_or(corner as u32, |list| list.row::<1>(corner)[0] as u32);
    Ok((0..count).map(|triangle| corners_of(triangle).map(vertex_at)).collect())
}

/// Numbers the vertices that `indices` name in the order of their first use. Returns their old numbers.
fn renumber(indices: &mut [u32], vertex_count: usize) -> Result<Vec<u32>, String> {
    let mut old_numbers = Vec::new();
    // For each old number, the new number plus 1. It is 0 until the vertex is used.
    let mut successors = vec![0u32; vertex_count];
    for index in indices {
        let missing = || format!("a triangle names vertex {index}, but there are only {vertex_count}");
        let successor = successors.get_mut(*index as usize).ok_or_else(missing)?;
        if *successor == 0 {
            old_numbers.push(*index);
            *successor = old_numbers.len() as u32;
        }
        *index = *successor - 1;
    }
    Ok(old_numbers)
}
