//! The shade and the cover that trees add to a light map.

use std::sync::Arc;

use nalgebra::Vector3;

use super::grid::Grid;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::ground::Ground;
use crate::world::math::to_byte;
use crate::world::plants::forest::{Forest, Tree};
use crate::world::plants::tree_bvh::Node;

/// A shadow is cut off at this many tree heights, however low the sun.
pub(crate) const LONGEST_TREE_SHADOW: f32 = 3.0;
/// The optical depth of a crown.
const DENSITY: f32 = 2.2;
/// In texels. A wider tent, or a shadow of more tents, is smoother and slower.
const WIDEST_TENT: f32 = 64.0;
const MOST_TENTS: f32 = 12.0;
/// A shadow's radius at the root, in crown radii; and its density there, with what it loses on the way to the tip.
const ROOT_WIDTH: f32 = 1.3;
const ROOT_DENSITY: f32 = 1.7;
const DENSITY_LOSS: f32 = 1.4;

/// A forest, and how far its mesh reaches from its axis, as a share of its height.
#[derive(Clone)]
pub(crate) struct Caster {
    pub forest: Arc<Forest>,
    pub radius: f32,
}

/// What bounds the shade of some trees: their greatest height, and twice their greatest radius.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach([f32; 2]);

impl Reach {
    pub fn of(casters: &[Caster]) -> Self {
        let of_each = casters.iter().map(|Caster { forest, radius }| {
            Self([forest.bvh.top.tallest, forest.bvh.top.widest * radius * 2.0])
        });
        of_each.fold(Self::default(), Self::max)
    }

    pub fn max(self, other: Self) -> Self {
        Self([0, 1].map(|at| self.0[at].max(other.0[at])))
    }

    /// With `along` the sun's rays: where trees in `rect` can shade. Against them: where trees that shade it can stand.
    pub fn swept(self, rect: &Rect, ground: &Ground, along: &Vector3<f64>) -> Rect {
        let ([height, aside], size) = (self.0.map(f64::from), ground.size);
        // A near tree's own shadow is longer on ground that falls away.
        let way = along.xz().try_normalize(0.0).unwrap_or_default() * height * f64::from(LONGEST_TREE_SHADOW);
        let moved = |[u, v]: [f64; 2]| [u + way.x / size.x, v + way.y / size.z];
        // A crown's shade spans as many texels along the longer side as along the shorter.
        rect.union(&Rect { min: moved(rect.min), max: moved(rect.max) })
            .grown([aside / size.x.min(size.z); 2])
    }
}

/// Redoes the texels in `rect`, and returns those that have changed. `to_sun` is in local space.
pub(super) fn shade(
    texels: &mut [[u8; 4]],
    grid: Grid,
    rect: &Rect,
    ground: &Ground,
    to_sun: &Vector3<f64>,
    casters: &[Caster],
) -> Window {
    let (window, spill) = (grid.window(rect), [grid.texel_share() * 2.0; 2]);
    let sources = Reach::of(casters).swept(&grid.rect(window).grown(spill), ground, to_sun);
    let (texel, to_sun) = (grid.texel_size(ground), to_sun.cast::<f32>());
    if window.is_empty() {
        return window;
    }
    let ([left, top], [columns, rows]) = (window.start, window.size());
    let away = [-to_sun.x / texel[0], -to_sun.z / texel[1]];
    let mut depths = vec![[0.0f32; 2]; columns * rows];
    let mut spread = |channel, at, radius, area| spread_tent(&mut depths, window, channel, at, radius, area);
    let (width, slant) = ((texel[0] * texel[1]).sqrt(), away[0].hypot(away[1]));
    let mut add = |tree: &Tree, radius: f32| {
        let root = tree.at.map(|unit| grid.to_texel(unit.into()) as f32);
        let (radius, length) = (radius / width, tree.height / to_sun.y.max(LONGEST_TREE_SHADOW.recip()));
        spread(1, root, radius * 2.0, radius * radius * 4.0);
        let steps = (length * slant / radius.max(1.0)).ceil().clamp(1.0, MOST_TENTS);
        let area = (radius * length * slant).max(radius * radius * 2.0);
        for along in (0..steps as usize).map(|step| (step as f32 + 0.5) / steps) {
            let at = [0, 1].map(|axis| root[axis] + away[axis] * length * along);
            spread(
                0,
                at,
                radius * (ROOT_WIDTH - along),
                area * (ROOT_DENSITY - DENSITY_LOSS * along) / steps,
            );
        }
    };
    for Caster { forest, radius } in casters {
        let is_near = |node: &Node| ground.rect_of(&node.roots).overlaps(&sources);
        forest.bvh.visit(is_near, |tree| add(tree, radius * tree.height * tree.girth));
    }
    grid.fill(texels, window, |x, y, [past_hills, open, ..]| match depths[(y - top) * columns + x - left] {
        [0.0, 0.0] => [past_hills, open, 255, 0],
        [shadow, cover] => {
            [past_hills, open, to_byte((-shadow * DENSITY).exp()), to_byte(1.0 - (-cover * DENSITY).exp())]
        }
    })
}

/// Adds `area` to one channel of a window's texels, spread over a tent of at least one texel in radius.
fn spread_tent(
    depths: &mut [[f32; 2]],
    window: Window,
    channel: usize,
    [x, y]: [f32; 2],
    radius: f32,
    area: f32,
) {
    let ([left, top], [columns, rows]) = (window.start, window.size());
    let (column, row) = (x as usize, y as usize);
    // Most crowns are smaller than a texel. Their tent is the four nearest, and worth a short cut.
    let is_inside =
        x >= left as f32 && y >= top as f32 && column + 1 < left + columns && row + 1 < top + rows;
    if radius <= 1.0 && is_inside {
        let (s, t, first) = (x - column as f32, y - row as f32, (row - top) * columns + column - left);
        for (first, share) in [(first, 1.0 - t), (first + columns, t)] {
            depths[first][channel] += area * share * (1.0 - s);
            depths[first + 1][channel] += area * share * s;
        }
        return;
    }
    let radius = radius.clamp(1.0, WIDEST_TENT);
    let span = |at: f32, axis: usize| {
        ((at - radius).ceil() as usize).max(window.start[axis])
            ..((at + radius + 1.0) as usize).min(window.end[axis])
    };
    let tent = |texel: usize, at: f32| (1.0 - (texel as f32 - at).abs() / radius).max(0.0) / radius;
    for row in span(y, 1) {
        let weight = area * tent(row, y);
        span(x, 0).for_each(|column| {
            depths[(row - top) * columns + column - left][channel] += weight * tent(column, x)
        });
    }
}
