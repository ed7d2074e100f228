//! Removes the edges that matter least, with meshoptimizer's simplifier.
//!
//! That is after Garland and Heckbert, "Surface Simplification Using Quadric Error Metrics" (1997), and Hoppe, "New
//! Quadric Metric for Simplifying Meshes with Appearance Attributes" (1999).

use std::mem::offset_of;

use foldhash::HashMap;
use meshoptimizer_rs::{
    Attributes, Error, Positions, SimplifyOptions, SimplifySettings, VertexFlags, Workspace, simplify_scale,
    simplify_with_attributes,
};
use nalgebra::Vector2;

use super::shape::{Shape, VERTEX_FLOATS, Vertex};
use crate::assets::mesh::parts::Triangle;
use crate::world::geometry::islands::place_key;

/// How much a change of the normals counts, beside one of the shape.
const NORMAL_WEIGHT: f32 = 0.1;
/// How much a change of the colours or the opacity counts.
const COLOUR_WEIGHT: f32 = 1.0;
/// How much it counts if the texture slides over the surface by the width of the whole shape.
const SLIDE_WEIGHT: f32 = 2.0;
/// The most that a change of the texture coordinates counts, however few texels the shape has.
const MOST_UV_WEIGHT: f32 = 20.0;
/// Neighbouring faces whose colours or texture coordinates differ by more than this meet in a seam.
const LEAST_SEAM_STEP: f32 = 1.0 / 2048.0;

pub(super) struct Simplified {
    /// They use some of the old shape's vertices.
    pub triangles: Vec<Triangle>,
    /// About how far the surface has moved.
    pub error: f32,
}

/// As few triangles as keep within `tolerance` of the shape. Seams stay closed, and keep their course.
pub(super) fn simplified(shape: &Shape, tolerance: f32) -> Simplified {
    // The simplifier refuses numbers that would overflow, and work past its limits. The shape then stays as it is.
    try_simplify(shape, tolerance)
        .unwrap_or_else(|_| Simplified { triangles: shape.triangles.clone(), error: 0.0 })
}

fn try_simplify(shape: &Shape, tolerance: f32) -> Result<Simplified, Error> {
    let floats: &[f32] = bytemuck::cast_slice(&shape.vertices);
    let count = shape.vertices.len();
    let positions = Positions::from_interleaved(floats, count, VERTEX_FLOATS, 0)?;
    let width = simplify_scale(positions)?;
    let uv_weights = [uv_weight(shape, width, |vertex| vertex.uv); 2];
    let emission_uv_weights = [uv_weight(shape, width, |vertex| vertex.emission_uv); 2];
    // In the order of a vertex's fields. An attribute that is the same everywhere would only cost time.
    let varies = |differs: fn(&Vertex, &Vertex) -> bool| {
        shape.vertices.iter().any(|vertex| differs(vertex, &shape.vertices[0]))
    };
    let colour_weight = if varies(|a, b| a.colour != b.colour) { COLOUR_WEIGHT } else { 0.0 };
    let opacity_weight = if varies(|a, b| a.opacity != b.opacity) { COLOUR_WEIGHT } else { 0.0 };
    let weights =
        [&[NORMAL_WEIGHT; 3][..], &uv_weights, &[colour_weight; 3], &[opacity_weight], &emission_uv_weights]
            .concat();
    let first_attribute = offset_of!(Vertex, normal) / size_of::<f32>();
    let attributes =
        Attributes::from_interleaved(floats, count, weights.len(), VERTEX_FLOATS, first_attribute)?;
    let settings = SimplifySettings {
        target_index_count: 0,
        target_error: tolerance,
        // Without `PERMISSIVE`, every hard edge would be a seam, and a mesh of flat faces would stay whole.
        options: SimplifyOptions::ERROR_ABSOLUTE | SimplifyOptions::PERMISSIVE | SimplifyOptions::PRUNE,
    };
    let result = simplify_with_attributes(
        shape.triangles.as_flattened(),
        positions,
        attributes,
        &weights,
        Some(&seam_flags(shape)),
        settings,
        &mut Workspace::default(),
    )?;
    Ok(Simplified { triangles: result.indices.as_chunks().0.to_vec(), error: result.error })
}

/// The weight of one set of texture coordinates, for a shape that is `width` across. It is 0 if the shape has none.
fn uv_weight(shape: &Shape, width: f32, uv_of: fn(&Vertex) -> [f32; 2]) -> f32 {
    let uv_area_of = |triangle: &Triangle| {
        let [a, b, c] =
            triangle.map(|corner| Vector2::from(uv_of(&shape.vertices[corner as usize])).cast::<f64>());
        (b - a).perp(&(c - a)).abs() / 2.0
    };
    let uv_area: f64 = shape.triangles.iter().map(uv_area_of).sum();
    if uv_area == 0.0 {
        return 0.0;
    }
    let texture_width = (f64::from(shape.area()) / uv_area).sqrt() as f32;
    (SLIDE_WEIGHT * texture_width / width).min(MOST_UV_WEIGHT)
}

/// Marks the vertices at which the part, the texture coordinates or the colour change in a step.
fn seam_flags(shape: &Shape) -> Vec<VertexFlags> {
    let steps = |a: &[f32], b: &[f32]| a.iter().zip(b).any(|(a, b)| (a - b).abs() > LEAST_SEAM_STEP);
    let mut first_vertex_at = HashMap::default();
    let flags_of = |vertex| {
        let vertex: &Vertex = vertex;
        let first: &Vertex = first_vertex_at.entry(place_key(vertex.position)).or_insert(vertex);
        let is_seam = vertex.part != first.part
            || steps(&vertex.uv, &first.uv)
            || steps(&vertex.emission_uv, &first.emission_uv)
            || steps(&vertex.colour, &first.colour);
        if is_seam { VertexFlags::PROTECT } else { VertexFlags::EMPTY }
    };
    shape.vertices.iter().map(flags_of).collect()
}
