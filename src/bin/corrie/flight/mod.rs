//! Paths for a camera: a straight line, which `render` and `bench` share, and a tour of a scene's cameras.

mod angles;
mod clearance;
mod curve;
mod straight;
mod tour;
#[cfg(test)]
mod tour_tests;

pub use straight::Straight;
pub use tour::Tour;
