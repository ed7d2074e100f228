//! Rasterises tapering curved strokes: blades, needles, twigs and leaves.

use glam::{Vec2, vec2};

/// A quadratic Bézier curve, in pixels.
#[derive(Clone, Copy)]
pub struct Curve(pub Vec2, pub Vec2, pub Vec2);

impl Curve {
    /// From `root` over `reach`, with the tip swept sideways by `bend` times the length.
    pub fn bent(root: Vec2, reach: Vec2, bend: f32) -> Self {
        Self(root, root + reach * 0.55, root + reach + reach.perp() * bend)
    }

    pub fn at(&self, t: f32) -> Vec2 {
        self.0.lerp(self.1, t).lerp(self.1.lerp(self.2, t), t)
    }

    pub fn heading(&self, t: f32) -> Vec2 {
        (self.1 - self.0).lerp(self.2 - self.1, t).normalize_or(Vec2::X)
    }

    pub fn length(&self) -> f32 {
        self.0.distance(self.at(0.5)) + self.at(0.5).distance(self.2)
    }

    /// Calls `plot(x, y, along, across)` for the covered pixels, some of them more than once.
    /// `along` runs from 0 to 1 and `across` from -1 to 1.
    pub fn stroke(&self, half_width: impl Fn(f32) -> f32, mut plot: impl FnMut(i32, i32, f32, f32)) {
        let steps = (self.length() * 2.0).ceil().max(1.0);
        for step in 0..=steps as i32 {
            let along = step as f32 / steps;
            let (centre, side, width) = (self.at(along), self.heading(along).perp(), half_width(along));
            let count = (width * 1.6).ceil().max(1.0);
            for across in (-count as i32..=count as i32).map(|i| i as f32 / count) {
                let pixel = (centre + side * width * across).floor();
                plot(pixel.x as i32, pixel.y as i32, along, across);
            }
        }
    }
}

/// The width profile of a blade: full at the root and pointed at the tip.
pub fn blade(half_width: f32) -> impl Fn(f32) -> f32 {
    move |along| half_width * (1.0 - along * along * along)
}

/// The width profile of an ovate leaf or petal.
pub fn leaf(half_width: f32) -> impl Fn(f32) -> f32 {
    move |along| half_width * 2.6 * along.sqrt() * (1.0 - along)
}

/// Calls `plot(x, y, offset)` for the pixels of a disc, with `offset` in radii.
pub fn disc(centre: Vec2, radius: f32, mut plot: impl FnMut(i32, i32, Vec2)) {
    let (low, high) = ((centre - radius).floor().as_ivec2(), (centre + radius).ceil().as_ivec2());
    for y in low.y..=high.y {
        for x in low.x..=high.x {
            let offset = (vec2(x as f32, y as f32) + 0.5 - centre) / radius;
            if offset.length_squared() < 1.0 {
                plot(x, y, offset);
            }
        }
    }
}
