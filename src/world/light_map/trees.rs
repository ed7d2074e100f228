//! The shade and the cover that trees add to a light map.

use nalgebra::Vector3;

use super::LightSheet;
use crate::world::forest::Tree;
use crate::world::ground::Ground;
use crate::world::math::to_byte;

/// A shadow is cut off at this many tree heights, however low the sun.
pub(crate) const LONGEST_TREE_SHADOW: f32 = 3.0;
/// The optical depth of a crown.
const DENSITY: f32 = 2.2;

/// `to_sun` is in local space.
pub(super) fn shade<'a>(
    sheet: &mut LightSheet,
    ground: &Ground,
    to_sun: &Vector3<f64>,
    trees: impl Iterator<Item = (&'a Tree, f32)>,
) {
    let (grid, texel, to_sun) = (sheet.grid, sheet.grid.texel_size(ground), to_sun.cast::<f32>());
    let away = [-to_sun.x / texel[0], -to_sun.z / texel[1]];
    let mut depths = vec![[0.0f32; 2]; sheet.texels.len()];
    // Spreads `area`, in texels, over a tent at least one texel in radius.
    let mut spread = |channel: usize, [x, y]: [f32; 2], radius: f32, area: f32| {
        let (column, row) = (x as usize, y as usize);
        // Most crowns are smaller than a texel. Their tent is the four nearest, and worth a short cut.
        if radius <= 1.0 && x.min(y) >= 0.0 && column.max(row) < grid.side - 1 {
            let (s, t) = (x - column as f32, y - row as f32);
            for (first, share) in [(row * grid.side + column, 1.0 - t), ((row + 1) * grid.side + column, t)] {
                depths[first][channel] += area * share * (1.0 - s);
                depths[first + 1][channel] += area * share * s;
            }
            return;
        }
        let radius = radius.clamp(1.0, 64.0);
        let span = |at: f32| {
            (at - radius).ceil().max(0.0) as usize..((at + radius + 1.0).max(0.0) as usize).min(grid.side)
        };
        let tent = |texel: usize, at: f32| (1.0 - (texel as f32 - at).abs() / radius).max(0.0) / radius;
        for row in span(y) {
            let weight = area * tent(row, y);
            span(x).for_each(|column| depths[row * grid.side + column][channel] += weight * tent(column, x));
        }
    };
    let (width, slant) = ((texel[0] * texel[1]).sqrt(), away[0].hypot(away[1]));
    for (tree, radius) in trees {
        let root = tree.at.map(|unit| grid.to_texel(unit.into()) as f32);
        let (radius, length) = (radius / width, tree.height / to_sun.y.max(LONGEST_TREE_SHADOW.recip()));
        spread(1, root, radius * 2.0, radius * radius * 4.0);
        let steps = (length * slant / radius.max(1.0)).ceil().clamp(1.0, 12.0);
        let area = (radius * length * slant).max(radius * radius * 2.0);
        for along in (0..steps as usize).map(|step| (step as f32 + 0.5) / steps) {
            let at = [0, 1].map(|axis| root[axis] + away[axis] * length * along);
            spread(0, at, radius * (1.3 - along), area * (1.7 - 1.4 * along) / steps);
        }
    }
    for (texel, [shadow, cover]) in
        sheet.texels.iter_mut().zip(depths).filter(|(_, depths)| *depths != [0.0; 2])
    {
        texel[2] = to_byte((-shadow * DENSITY).exp());
        texel[3] = to_byte(1.0 - (-cover * DENSITY).exp());
    }
}
