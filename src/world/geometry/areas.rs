//! Rectangles of ground, kept in a quadtree.

use nalgebra::{Matrix2, Matrix4, Point3, Vector2};

use super::frustum::Aabb;

const MOST_IN_A_LEAF: usize = 4;

/// A parallelogram on the map.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Area {
    /// At height 0.
    pub bounds: Aabb,
    corner: Vector2<f64>,
    to_unit: Matrix2<f64>,
}

impl Area {
    /// `to_world` takes the unit square in x and z to the world. `None` if that stands on its edge.
    pub fn new(to_world: &Matrix4<f64>) -> Option<Self> {
        let (corner, sides) = (
            Vector2::new(to_world.m14, to_world.m34),
            Matrix2::new(to_world.m11, to_world.m13, to_world.m31, to_world.m33),
        );
        let corners =
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|unit| corner + sides * Vector2::from(unit));
        let bounds = Aabb::around(corners.map(|point| Point3::new(point.x, 0.0, point.y)));
        Some(Self { bounds, corner, to_unit: sides.try_inverse()? })
    }

    pub fn contains(&self, x: f64, z: f64) -> bool {
        (self.to_unit * (Vector2::new(x, z) - self.corner)).iter().all(|t| (0.0..=1.0).contains(t))
    }

    /// From an x and z that are relative to `origin`, and 1, to each coordinate in the unit square.
    pub fn rows_from(&self, origin: &Point3<f64>) -> [[f64; 3]; 2] {
        let offset = self.to_unit * (origin.coords.xz() - self.corner);
        [0, 1].map(|row| [self.to_unit[(row, 0)], self.to_unit[(row, 1)], offset[row]])
    }
}

/// Each area belongs to the quadrant that holds its centre, and a node's box holds all its areas.
#[derive(PartialEq)]
pub(crate) struct Areas {
    bounds: Aabb,
    own: Vec<Area>,
    quadrants: Vec<Areas>,
}

impl Areas {
    /// Each transform takes the unit square in x and z to the world. Height plays no part.
    pub fn new(transforms: &[Matrix4<f64>]) -> Self {
        Self::divide(transforms.iter().filter_map(Area::new).collect(), 16)
    }

    fn divide(areas: Vec<Area>, depth: u32) -> Self {
        let bounds = areas.iter().fold(Aabb::EMPTY, |all, area| all.union(&area.bounds));
        if areas.len() <= MOST_IN_A_LEAF || depth == 0 {
            return Self { bounds, own: areas, quadrants: Vec::new() };
        }
        let middle = Aabb::around(areas.iter().map(|area| area.bounds.centre())).centre();
        let mut parts: [Vec<Area>; 4] = Default::default();
        for area in areas {
            let centre = area.bounds.centre();
            parts[usize::from(centre.x > middle.x) + 2 * usize::from(centre.z > middle.z)].push(area);
        }
        let quadrants =
            parts.into_iter().filter(|part| !part.is_empty()).map(|part| Self::divide(part, depth - 1));
        Self { bounds, own: Vec::new(), quadrants: quadrants.collect() }
    }

    pub fn contains(&self, x: f64, z: f64) -> bool {
        self.any(&Point3::new(x, 0.0, z), 0.0, &|area| area.contains(x, z))
    }

    /// Whether the box of some area comes within `reach`.
    pub fn near(&self, x: f64, z: f64, reach: f64) -> bool {
        self.any(&Point3::new(x, 0.0, z), reach, &|_| true)
    }

    fn any(&self, point: &Point3<f64>, reach: f64, test: &impl Fn(&Area) -> bool) -> bool {
        self.bounds.distance(point) <= reach
            && (self.own.iter().any(|area| area.bounds.distance(point) <= reach && test(area))
                || self.quadrants.iter().any(|quadrant| quadrant.any(point, reach, test)))
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Vector3;

    use super::*;

    #[test]
    fn a_chessboard_of_areas_holds_only_its_black_squares() {
        let squares = (0..400).map(|at| (at % 20, at / 20));
        let black = squares.clone().filter(|(x, z)| (x + z) % 2 == 0);
        let place = |(x, z): (i32, i32)| Matrix4::new_translation(&Vector3::new(x.into(), 9.0, z.into()));
        let areas = Areas::new(&black.map(place).collect::<Vec<_>>());
        for (x, z) in squares {
            assert_eq!(areas.contains(f64::from(x) + 0.5, f64::from(z) + 0.5), (x + z) % 2 == 0);
        }
        assert!(areas.near(-5.0, 0.5, 5.1) && !areas.near(-5.0, 0.5, 4.9));
    }

    #[test]
    fn a_turned_area_leaves_the_corners_of_its_box_out() {
        let areas = Areas::new(&[Matrix4::new_rotation(Vector3::y() * 45f64.to_radians())]);
        assert!(areas.contains(0.7, 0.0) && !areas.contains(0.1, 0.6));
    }
}
