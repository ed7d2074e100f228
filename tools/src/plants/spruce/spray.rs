//! Paints one spray of a spruce, as it is seen from above: a herringbone of needled shoots that fills a kite.

use glam::{Affine2, Vec2, vec2};

use crate::colour::srgb;
use crate::noise::{mix, smoothstep};
use crate::plants::canvas::{Canvas, Needles};
use crate::plants::card::SHOULDER;
use crate::stroke::Curve;

/// The side of a spray's square, in its own units. Each is about 3 mm on a low bough.
const SIDE: f32 = 512.0;
/// The width of a spray in a bough, as a share of its length.
pub const SPRAY_WIDTH: f32 = 0.85;
/// The side branches of one layer.
const SIDE_BRANCHES: usize = 15;
/// The distance between the shoots of a side branch.
const SHOOT_SPACING: f32 = 14.0;
/// The length of a branch's longest shoots.
const SHOOT_LENGTH: f32 = 50.0;
/// Branches end this far inside the kite, which leaves room for their needles.
const INSET: f32 = 21.0;
const TWIG: u32 = 0x443c28;

/// One herringbone of a spray.
struct Layer {
    /// The share of the kite that the layer reaches across.
    extent: f32,
    light: f32,
    /// The side of the first branch: 1 for the right, and -1 for the left.
    first_side: f32,
}

/// Dark layers, which fill the gaps in the top one.
const UNDER_LAYERS: [Layer; 2] = [
    Layer { extent: 0.55, light: 0.3, first_side: -1.0 },
    Layer { extent: 0.84, light: 0.4, first_side: 1.0 },
];
const TOP_LAYER: Layer = Layer { extent: 1.0, light: 1.0, first_side: -1.0 };

pub fn needles() -> Needles {
    Needles {
        length: 11.5,
        half_width: 0.85,
        spacing: 1.15,
        spread: 0.95,
        old: srgb(0x3a4e30),
        fresh: srgb(0x587038),
    }
}

/// The transform that lays a spray from `root` to `tip`, which are in texels.
pub fn laid(root: Vec2, tip: Vec2) -> Affine2 {
    let down = (tip - root) / SIDE;
    let right = -down.perp() * SPRAY_WIDTH;
    Affine2::from_cols(right, down, root - right * SIDE / 2.0)
}

/// Returns the branches that lie on top, where snow would settle.
pub fn paint_spray(canvas: &mut Canvas) -> Vec<Curve> {
    for layer in &UNDER_LAYERS {
        paint_layer(canvas, layer);
    }
    paint_layer(canvas, &TOP_LAYER)
}

/// Returns the layer's branches.
fn paint_layer(canvas: &mut Canvas, layer: &Layer) -> Vec<Curve> {
    let middle = SIDE / 2.0;
    let light = |point: Vec2| layer.light * exposure(point);
    let spine = Curve::bent(vec2(middle, 4.0), Vec2::Y * (SIDE - INSET) * layer.extent, 0.0);
    let of_spine = |from: f32, to: f32| Curve(spine.at(from), spine.at(from.midpoint(to)), spine.at(to));
    paint_frond(canvas, of_spine(0.6, 1.0), SHOOT_LENGTH, light);

    let mut branches = vec![spine];
    for index in (0..SIDE_BRANCHES).rev() {
        let row = mix(0.2, 0.88, (index as f32 + canvas.random.spread(0.3)) / (SIDE_BRANCHES - 1) as f32);
        let kite_width = (row / SHOULDER).min((1.0 - row) / (1.0 - SHOULDER));
        let reach = (middle * kite_width - INSET) * canvas.random.range(0.88, 1.02) * layer.extent;
        let side = if index % 2 == 0 { layer.first_side } else { -layer.first_side };
        let tip = vec2(middle + side * reach, row * SIDE);
        let root = vec2(middle, (tip.y - reach * 0.85 - INSET).max(spine.0.y));
        let branch = Curve(root, root.midpoint(tip) + vec2(side, -1.0) * reach * 0.07, tip);
        let own_light = canvas.random.range(0.8, 1.2);
        paint_frond(canvas, branch, SHOOT_LENGTH, |point| own_light * light(point));
        branches.push(branch);
    }

    canvas.twig(of_spine(0.0, 0.6), 1.8, srgb(TWIG) * light(spine.at(0.45)));
    paint_frond(canvas, of_spine(0.12, 0.72), SHOOT_LENGTH * 0.9, light);
    branches
}

/// Paints a branch with shoots to either side, which shorten towards its tip.
pub fn paint_frond(canvas: &mut Canvas, axis: Curve, longest_shoot: f32, light: impl Fn(Vec2) -> f32) {
    let needles = needles();
    let count = (axis.length() / SHOOT_SPACING) as usize;
    for index in (1..count).rev() {
        let along = (index as f32 + canvas.random.spread(0.3)) / count as f32 * 0.92;
        let side = if index % 2 == 0 { 1.0 } else { -1.0 };
        let length = longest_shoot * mix(1.0, 0.42, along * along) * canvas.random.range(0.65, 1.15);
        let reach =
            Vec2::from_angle(side * canvas.random.range(0.5, 0.8)).rotate(axis.heading(along)) * length;
        let shoot = Curve::bent(axis.at(along), reach, -side * canvas.random.range(0.0, 0.2));
        let light = light(shoot.2) * canvas.random.range(0.8, 1.2) * mix(0.8, 1.15, along);
        canvas.shoot(shoot, &needles, light);
    }
    canvas.shoot(axis, &needles, light(axis.at(0.7)) * 1.1);
    canvas.twig(Curve(axis.0, axis.at(0.25), axis.at(0.5)), 1.0, srgb(TWIG) * light(axis.0));
}

/// The light at a point of a spray. Its root lies under other foliage.
fn exposure(point: Vec2) -> f32 {
    let point = point / SIDE;
    mix(0.25, 1.0, smoothstep(0.2, 1.0, point.y + (point.x - 0.5).abs() * 0.7))
}
