//! Where the land of one block ends in cut sides, and which way they face.

use nalgebra::Vector2;

use super::vertex_levels::GRID;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::Tile;
use crate::world::heights::surround::in_unit_square;

/// A clipped outline is all steps, which would be lit in stripes. So a side takes the direction of the outline
/// within this many steps of the grid. More rounds off true corners too.
const SMOOTHING_RADIUS: i32 = 6;

pub(super) struct BlockOutline<'a> {
    ground: &'a Ground,
    block: Rect,
}

impl<'a> BlockOutline<'a> {
    /// `None` if the block has no cut side.
    pub fn of(ground: &'a Ground, block: Tile) -> Option<Self> {
        let has_sides = ground.has_cut_sides_in(&block.rect(ground, 1.0 / f64::from(GRID)));
        has_sides.then(|| Self { ground, block: block.rect(ground, 0.0) })
    }

    /// The local x and z of the normal of the side that hangs from a triangle's first edge, if one does.
    pub fn side_below(&self, [a, b, c]: [Vector2<f64>; 3]) -> Option<[f32; 2]> {
        // The triangle beyond is this one's mirror image, and was left out if its middle is in a hole.
        let (middle, along) = ((a + b + c) / 3.0, (b - a).normalize());
        let outwards = a - middle - along * along.dot(&(a - middle));
        let [u, v] = self.unit_place(middle + outwards * 2.0);
        if !self.ground.is_cut_away(u, v) {
            return None;
        }
        let smoothed = in_unit_square(u, v).then(|| self.towards_the_void((a + b) / 2.0));
        let on_grid = smoothed.filter(|direction| direction.norm() >= 1.0).unwrap_or(outwards);
        // A normal is scaled by the inverse of what scales places.
        let step = Vector2::from(self.block.size()).component_mul(&self.ground.size.xz());
        Some(on_grid.component_div(&step).normalize().cast().into())
    }

    /// The gradient of the blurred mask of what is cut away.
    fn towards_the_void(&self, place: Vector2<f64>) -> Vector2<f64> {
        // Half steps keep the probes off the grid's lines, where rounding would decide.
        let steps = || (-SMOOTHING_RADIUS..SMOOTHING_RADIUS).map(|step| f64::from(step) + 0.5);
        let (centre, radius) = (place.map(f64::round), f64::from(SMOOTHING_RADIUS));
        let probes = steps().flat_map(|z| steps().map(move |x| centre + Vector2::new(x, z)));
        let weighted =
            |probe: Vector2<f64>| (probe - place) * (1.0 - (probe - place).norm() / radius).max(0.0);
        let is_cut_away = |probe: &Vector2<f64>| {
            let [u, v] = self.unit_place(*probe);
            self.ground.is_cut_away(u, v)
        };
        probes.filter(is_cut_away).map(weighted).sum()
    }

    fn unit_place(&self, place: Vector2<f64>) -> [f64; 2] {
        [0, 1].map(|axis| self.block.min[axis] + self.block.size()[axis] * place[axis] / f64::from(GRID))
    }
}
