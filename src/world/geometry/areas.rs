//! Parallelograms on the map, and a quadtree that finds those at or near a point.
//!
//! An area is a transformed unit square, so a point is tested by transforming it back. All positions and distances are
//! in world units.

use nalgebra::{Matrix2, Matrix4, Point3, Vector2};

use super::box_tree::{BoxTree, Boxed};
use super::frustum::Aabb;

/// A parallelogram on the map.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Area {
    /// The box around the area, flat at height 0.
    pub bounds: Aabb,
    /// The world x and z of the unit square's origin.
    corner: Vector2<f64>,
    /// From an offset from `corner` to coordinates in the unit square.
    to_unit: Matrix2<f64>,
}

impl Area {
    /// `to_world` takes the unit square in x and z to the world. Returns `None` if the square then stands on its
    /// edge, and so covers nothing of the map.
    pub fn new(to_world: &Matrix4<f64>) -> Option<Self> {
        let corner = Vector2::new(to_world.m14, to_world.m34);
        let sides = Matrix2::new(to_world.m11, to_world.m13, to_world.m31, to_world.m33);
        let corners =
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|unit| corner + sides * Vector2::from(unit));
        let bounds = Aabb::around(corners.map(|point| Point3::new(point.x, 0.0, point.y)));
        Some(Self { bounds, corner, to_unit: sides.try_inverse()? })
    }

    pub fn contains(&self, x: f64, z: f64) -> bool {
        let unit = self.to_unit * (Vector2::new(x, z) - self.corner);
        unit.iter().all(|coordinate| (0.0..=1.0).contains(coordinate))
    }

    /// The two rows of a matrix that takes (x, z, 1) to coordinates in the unit square, where x and z count from
    /// `origin`. A shader can then test points near the eye without losing precision.
    pub fn rows_from(&self, origin: &Point3<f64>) -> [[f64; 3]; 2] {
        let offset = self.to_unit * (origin.coords.xz() - self.corner);
        [0, 1].map(|row| [self.to_unit[(row, 0)], self.to_unit[(row, 1)], offset[row]])
    }
}

impl Boxed for Area {
    fn bounds(&self) -> &Aabb {
        &self.bounds
    }
}

#[derive(PartialEq)]
pub(crate) struct Areas(BoxTree<Area>);

impl Areas {
    /// Each transform takes the unit square in x and z to the world. Height plays no part.
    pub fn new(transforms: &[Matrix4<f64>]) -> Self {
        Self(BoxTree::new(transforms.iter().filter_map(Area::new).collect()))
    }

    pub fn contains(&self, x: f64, z: f64) -> bool {
        self.any(&Point3::new(x, 0.0, z), 0.0, |area| area.contains(x, z))
    }

    /// Whether the box of some area comes within `reach` of the point.
    pub fn near(&self, x: f64, z: f64, reach: f64) -> bool {
        self.any(&Point3::new(x, 0.0, z), reach, |_| true)
    }

    /// Whether `test` holds for some area whose box comes within `reach` of `point`.
    fn any(&self, point: &Point3<f64>, reach: f64, mut test: impl Fn(&Area) -> bool) -> bool {
        self.0.any(&|bounds| bounds.distance(point) <= reach, &mut test)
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
