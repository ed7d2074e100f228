//! Drops some of the foliage's elements, and enlarges the rest so that the crown stays as dense.
//!
//! After Cook, Halstead, Planck and Ryu, "Stochastic Simplification of Aggregate Detail" (2007). An element whose area
//! is to grow by some factor is kept with one chance in that factor, so small elements thin out most.

use std::collections::BTreeMap;

use foldhash::HashMap;
use nalgebra::Vector3;

use super::foliage::Element;
use super::shape::{Shape, Vertex};
use super::simplify::simplified;

/// By how many pixels a leaf or a card grows, both in length and in width.
const GROWTH_PIXELS: f32 = 24.0;
/// Thinning moves no outline, and only makes a crown's grain coarser. It counts as an error of this share of the growth.
const ERROR_SHARE: f32 = 1.0 / 6.0;
/// An element that is this many times as long as it is wide, such as a needle or a twig, grows only in width.
const SLENDER_RATIO: f32 = 6.0;
/// A slender element is widened to this many pixels, or a round one to this many around.
const SLENDER_PIXELS: f32 = 8.0;
/// A slender element is lengthened to this many pixels.
const LEAST_SLENDER_LENGTH_PIXELS: f32 = 24.0;
/// The outlines of the elements that stay are simplified by this share of their width.
const OUTLINE_SHARE: f32 = 0.2;
/// Those outlines move by no more than this many pixels.
const MOST_OUTLINE_PIXELS: f32 = 4.0;
/// The most that an element is enlarged by, to make up for the area that its outline has lost.
const MOST_MADE_UP: f32 = 2.0;

pub(super) struct Thinned {
    pub shape: Shape,
    /// See [`Mesh::error`](crate::assets::Mesh::error).
    pub error: f32,
}

/// Factors on an element's size.
#[derive(Clone, Copy)]
struct Growth {
    along: f32,
    across: f32,
}

impl Growth {
    /// For a picture in which a `pixel` has this width.
    fn of(element: &Element, pixel: f32) -> Self {
        let grown = |extent: f32| 1.0 + GROWTH_PIXELS * pixel / extent;
        let width = element.area / element.length;
        if element.length > SLENDER_RATIO * width {
            // A needle that is only a few pixels long is a mere dot, and its shape does not matter.
            let along = (LEAST_SLENDER_LENGTH_PIXELS * pixel / element.length).max(1.0);
            // Widening a bent twig also widens its bend.
            Self { along, across: (SLENDER_PIXELS * pixel / width).clamp(1.0, grown(element.span)) }
        } else {
            Self { along: grown(element.length), across: grown(element.length) }
        }
    }

    fn of_area(self) -> f32 {
        self.along * self.across
    }

    fn apply(self, element: &Element, vertices: &mut [Vertex]) {
        for vertex in vertices {
            let offset = Vector3::from(vertex.position) - element.centre;
            let along = element.axis * offset.dot(&element.axis);
            vertex.position = (element.centre + along * self.along + (offset - along) * self.across).into();
        }
    }
}

/// An element that stays.
struct Kept<'a> {
    element: &'a Element,
    growth: Growth,
}

/// The `foliage` of the model `whole`, for a picture in which a `pixel` has this width.
pub(super) fn thinned(whole: &Shape, foliage: &[Element], pixel: f32) -> Thinned {
    // A narrow element is lost by a tolerance that hardly changes a wide one. So they are sorted by the power of two
    // that is nearest to the tolerance that suits them, in pixels.
    let mut by_tolerance: BTreeMap<i32, Vec<Kept>> = BTreeMap::new();
    for element in foliage {
        let growth = Growth::of(element, pixel);
        if element.rank * growth.of_area() < 1.0 {
            let width = (element.area / element.length).min(element.span) * growth.across;
            let tolerance = (OUTLINE_SHARE * width / pixel).min(MOST_OUTLINE_PIXELS);
            by_tolerance.entry(tolerance.log2().round() as i32).or_default().push(Kept { element, growth });
        }
    }
    let mut shape = Shape::default();
    for (power, kept) in by_tolerance {
        shape.append(&enlarged(whole, &kept, pixel * 2f32.powi(power)));
    }
    Thinned { shape, error: if foliage.is_empty() { 0.0 } else { ERROR_SHARE * GROWTH_PIXELS * pixel } }
}

/// The `kept` elements at their new sizes, simplified within `tolerance`.
fn enlarged(whole: &Shape, kept: &[Kept], tolerance: f32) -> Shape {
    let mut shape = Shape::default();
    let mut vertex_ranges = Vec::new();
    let mut new_indices = HashMap::default();
    for Kept { element, growth } in kept {
        let first_vertex = shape.vertices.len();
        let mut new_index = |old_index: u32| {
            *new_indices.entry(old_index).or_insert_with(|| {
                shape.vertices.push(whole.vertices[old_index as usize]);
                shape.vertices.len() as u32 - 1
            })
        };
        shape.triangles.extend(element.triangles.iter().map(|triangle| triangle.map(&mut new_index)));
        growth.apply(element, &mut shape.vertices[first_vertex..]);
        vertex_ranges.push(first_vertex..shape.vertices.len());
    }

    // A simpler outline has less area, so each element is widened once more.
    let triangles = simplified(&shape, tolerance).triangles;
    let mut areas = vec![0.0; kept.len()];
    for &triangle in &triangles {
        let owner = vertex_ranges.partition_point(|range| range.end <= triangle[0] as usize);
        areas[owner] += shape.face(triangle).norm();
    }
    for ((Kept { element, growth }, vertices), area) in kept.iter().zip(vertex_ranges).zip(areas) {
        if area > 0.0 {
            let across = (element.area * growth.of_area() / area).clamp(1.0, MOST_MADE_UP);
            Growth { along: 1.0, across }.apply(element, &mut shape.vertices[vertices]);
        }
    }
    shape.subset(&triangles)
}
