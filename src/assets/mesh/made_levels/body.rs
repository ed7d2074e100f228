//! Simplifies a model's *body*, which is all that is not foliage.
//!
//! A wall of loose bricks, or a crown of bare twigs, would vanish by steps that are each too small to see. So the body
//! may lose only so much area. After that, the islands of triangles that would shrink *settle*, and stay as they are.
//! Those of a lamp or a lit window always do, since at night they are all that shows of a model.

use super::shape::Shape;
use super::simplify::simplified;
use crate::world::geometry::islands::{islands, place_key};

/// The share of the model's area that the body may lose before any island settles.
const MOST_LOST_AREA: f32 = 0.1;
/// From then on, an island settles if one step would leave it less than this share of its area.
const LEAST_KEPT_AREA: f32 = 0.9;
/// Islands that settle are tried once more, with this share of the step's error.
const CAUTIOUS_SHARE: f32 = 1.0 / 3.0;

/// Each level's body is made from that of the level before, which is far quicker than from the finest.
pub(super) struct Body {
    /// The islands that are still being simplified.
    pub unsettled: Shape,
    pub settled: Shape,
    /// About how far the body strays from the finest level.
    pub error: f32,
    least_area: f32,
    /// The numbers of the parts that glow all over.
    lit_parts: Vec<u32>,
}

impl Body {
    pub fn new(shape: Shape, area_of_model: f32, lit_parts: Vec<u32>) -> Self {
        let least_area = shape.area() - area_of_model * MOST_LOST_AREA;
        Self { unsettled: shape, settled: Shape::default(), error: 0.0, least_area, lit_parts }
    }

    /// Simplifies the body until it strays by `error` in all.
    pub fn simplify_to(&mut self, error: f32) {
        // The errors of successive steps are independent, so their squares add up.
        let step = (error.powi(2) - self.error.powi(2)).max(0.0).sqrt();
        let shape = &self.unsettled;
        let mut simpler = simplified(shape, step);
        self.error = self.error.hypot(simpler.error);
        let has_lost_too_much = shape.area_of(&simpler.triangles) + self.settled.area() < self.least_area;
        if has_lost_too_much || !self.lit_parts.is_empty() {
            let islands = islands(&shape.triangles, |vertex| place_key(shape.position(vertex).into()));
            let mut island_of = vec![0; shape.vertices.len()];
            for (number, island) in islands.iter().enumerate() {
                island.as_flattened().iter().for_each(|&vertex| island_of[vertex as usize] = number);
            }
            let mut new_areas = vec![0.0; islands.len()];
            for &triangle in &simpler.triangles {
                new_areas[island_of[triangle[0] as usize]] += shape.face(triangle).norm();
            }
            let is_lit = |&triangle: &[u32; 3]| self.lit_parts.contains(&shape.part_of(triangle));
            let must_settle = |(island, new_area): (&Vec<_>, f32)| {
                new_area < shape.area_of(island) * LEAST_KEPT_AREA
                    && (has_lost_too_much || island.iter().any(is_lit))
            };
            let settles: Vec<_> = islands.iter().zip(new_areas).map(must_settle).collect();
            let is_settling = |triangle: &[u32; 3]| settles[island_of[triangle[0] as usize]];
            let settling: Vec<_> = shape.triangles.iter().copied().filter(is_settling).collect();
            simpler.triangles.retain(|triangle| !is_settling(triangle));
            self.settled.append(&cautiously_simplified(shape.subset(&settling), step * CAUTIOUS_SHARE));
        }
        self.unsettled = shape.subset(&simpler.triangles);
    }
}

/// The `shape` within `tolerance`, or as it is if that would shrink it.
fn cautiously_simplified(shape: Shape, tolerance: f32) -> Shape {
    let simpler = shape.subset(&simplified(&shape, tolerance).triangles);
    if simpler.area() >= shape.area() * LEAST_KEPT_AREA { simpler } else { shape }
}
