//! Tells foliage from the rest of a model.
//!
//! Foliage is a crowd of small, loose and thin *elements* that point every way: cards, leaves, needles or twigs. The
//! tiles of a roof and the pickets of a fence are small, loose and thin too, but lie parallel to their neighbours.

use nalgebra::Vector3;

use super::shape::Shape;
use crate::assets::mesh::parts::Triangle;
use crate::world::geometry::islands::{islands, place_key};

/// A part with fewer elements than this has no foliage.
const LEAST_ELEMENTS: usize = 100;
/// An element is no longer than this share of the model's height.
const MOST_LENGTH_SHARE: f32 = 0.25;
/// An element's volume is at most this share of its area to the power of 1.5. A brick has 0.056, and a ball 0.094.
const MOST_BULK: f32 = 0.04;
/// With how many of its neighbours an element is compared.
const NEIGHBOURS: usize = 4;
/// Two elements are parallel if the cosine of their angle is above this: 6 degrees.
const PARALLEL_COSINE: f32 = 0.9945;
/// In foliage, at most this share of the elements is parallel to a neighbour.
const MOST_PARALLEL_SHARE: f32 = 0.6;
/// The bits along each axis of the grid that orders the elements.
const GRID_BITS: u32 = 10;
/// The golden ratio less 1. Any run of its multiples spreads evenly between 0 and 1.
const GOLDEN_STEP: f64 = 0.618_033_988_749_895;

pub(super) struct Element {
    pub triangles: Vec<Triangle>,
    pub area: f32,
    /// The centre of its area.
    pub centre: Vector3<f32>,
    /// The direction in which it is longest.
    pub axis: Vector3<f32>,
    /// Its extent along the axis.
    pub length: f32,
    /// Twice the furthest that it reaches from the axis.
    pub span: f32,
    /// From 0 to 1. The elements below any one rank are spread evenly through the crown.
    pub rank: f32,
    /// The normal of its largest triangle.
    facing: Vector3<f32>,
}

/// The elements of the foliage of a model that is `height` high, and the model without them.
pub(super) fn split(whole: &Shape, height: f32) -> (Vec<Element>, Shape) {
    let mut foliage = Vec::new();
    let mut body = Vec::new();
    for part in whole.triangles.chunk_by(|&a, &b| whole.part_of(a) == whole.part_of(b)) {
        let mut elements = Vec::new();
        for island in islands(part, |vertex| place_key(whole.position(vertex).into())) {
            match Element::of(whole, island, height * MOST_LENGTH_SHARE) {
                Ok(element) => elements.push(element),
                Err(triangles) => body.extend(triangles),
            }
        }
        sort_by_place(&mut elements);
        if elements.len() >= LEAST_ELEMENTS && parallel_share(&elements) <= MOST_PARALLEL_SHARE {
            foliage.extend(elements);
        } else {
            body.extend(elements.into_iter().flat_map(|element| element.triangles));
        }
    }
    for (number, element) in foliage.iter_mut().enumerate() {
        element.rank = (number as f64 * GOLDEN_STEP).fract() as f32;
    }
    (foliage, whole.subset(&body))
}

impl Element {
    /// Gives the `triangles` back if they are too long or too bulky for an element, or have no area.
    fn of(shape: &Shape, triangles: Vec<Triangle>, most_length: f32) -> Result<Self, Vec<Triangle>> {
        // Sums are taken about a corner, so that they stay exact far from the origin.
        let origin = shape.position(triangles[0][0]);
        let corners = |triangle: Triangle| triangle.map(|corner| shape.position(corner) - origin);
        let mut area = 0.0;
        let mut moment = Vector3::zeros();
        let mut largest_face = Vector3::zeros();
        for &triangle in &triangles {
            let [a, b, c] = corners(triangle);
            let face = shape.face(triangle);
            area += face.norm();
            moment += (a + b + c) * (face.norm() / 3.0);
            if face.norm_squared() > largest_face.norm_squared() {
                largest_face = face;
            }
        }
        if !area.is_normal() {
            return Err(triangles);
        }
        let centre = origin + moment / area;
        let offsets = || triangles.as_flattened().iter().map(|&corner| shape.position(corner) - centre);
        let furthest = offsets().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        let axis = furthest.and_then(|offset| offset.try_normalize(0.0)).unwrap_or_else(Vector3::x);
        let reach =
            |direction: Vector3<f32>| offsets().map(|offset| offset.dot(&direction)).fold(0.0, f32::max);
        let length = reach(axis) + reach(-axis);
        let cone =
            |&triangle: &Triangle| (shape.position(triangle[0]) - centre).dot(&shape.face(triangle)) / 3.0;
        let volume = triangles.iter().map(cone).sum::<f32>().abs();
        let span = 2.0 * offsets().map(|offset| offset.cross(&axis).norm()).fold(0.0, f32::max);
        if length > most_length || volume > MOST_BULK * area * area.sqrt() || !span.is_normal() {
            return Err(triangles);
        }
        Ok(Self { triangles, area, centre, axis, length, span, rank: 0.0, facing: largest_face.normalize() })
    }
}

/// Orders the elements along Morton's curve, on which most neighbours in space follow each other.
fn sort_by_place(elements: &mut [Element]) {
    let centres = || elements.iter().map(|element| element.centre);
    let least = centres().reduce(|a, b| a.inf(&b)).unwrap_or_default();
    let width = centres().map(|centre| (centre - least).max()).fold(f32::MIN_POSITIVE, f32::max);
    let last_cell = ((1 << GRID_BITS) - 1) as f32;
    elements.sort_by_cached_key(|element| {
        let cell = (element.centre - least).map(|offset| (offset / width * last_cell) as u32);
        let octant = |bit: u32| (cell.x >> bit & 1) << 2 | (cell.y >> bit & 1) << 1 | cell.z >> bit & 1;
        (0..GRID_BITS).rev().fold(0, |code, bit| code << 3 | octant(bit))
    });
}

/// The share of the `elements` that are parallel to one of the next few.
fn parallel_share(elements: &[Element]) -> f32 {
    let starts_with_parallel = |run: &&[Element]| {
        run[1..].iter().any(|neighbour| neighbour.facing.dot(&run[0].facing).abs() > PARALLEL_COSINE)
    };
    let runs = elements.windows(1 + NEIGHBOURS);
    runs.clone().filter(starts_with_parallel).count() as f32 / runs.len() as f32
}
