//! The cheapest outline for an impostor's card: a stack of trapezoids around its picture.
//!
//! A GPU shades whole blocks of pixels along each edge of each triangle, so a closer fit is not always cheaper. A large
//! spruce gets a stem and a crown, and a small one a single triangle. Dynamic programming finds the cheapest stack for
//! every height from which a tree may show.

use arrayvec::ArrayVec;

use super::coverage::{Coverage, ROWS, STRIPS};
use crate::world::math::mix;

/// The most trapezoids in a card.
const MOST_TRAPEZOIDS: usize = 3;
/// The most rungs in a card.
pub(crate) const MOST_RUNGS: usize = MOST_TRAPEZOIDS + 1;
/// Trapezoids start and end on this many steps from the picture's foot to its top.
const STEPS: usize = 16;
const ROWS_A_STEP: usize = ROWS / STEPS;
/// The pixels that are shaded in vain for each pixel of a triangle's edge.
const EDGE_WASTE: f32 = 1.5;
/// Setting a triangle up costs as much as shading this many pixels.
const TRIANGLE_COST: f32 = 24.0;

/// A level edge of a trapezoid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rung {
    /// As a share of the picture's height.
    pub up: f32,
    /// As a share of the picture's width.
    pub width: f32,
}

/// A card's rungs from its foot to its top. There are none if nothing shows.
pub(crate) type CardShape = ArrayVec<Rung, MOST_RUNGS>;

/// What a card's cost is judged by.
#[derive(Clone, Copy)]
pub(crate) struct CardCosts {
    /// The picture's width on the screen, in pixels.
    pub width: f32,
    /// The picture's height on the screen, in pixels.
    pub height: f32,
    /// Cutting one opaque pixel off is as bad as shading this many in vain.
    pub loss: f32,
}

/// A rung on the grid of steps and strips.
#[derive(Clone, Copy)]
struct GridRung {
    step: usize,
    strips: usize,
}

/// The cheapest way to finish a card from one rung.
#[derive(Clone)]
struct Stack {
    cost: f32,
    rungs: CardShape,
}

/// One card for each step of a picture, which holds what lies above that step.
#[derive(Clone)]
pub(crate) struct CardShapes {
    from_step: Vec<CardShape>,
}

impl CardShapes {
    pub fn new(coverage: &Coverage, costs: CardCosts) -> Self {
        let fitting = Fitting::new(coverage, costs);
        let rungs_at = |step| (0..=STRIPS).map(move |strips| GridRung { step, strips });
        let grid: Vec<_> = (0..=STEPS).flat_map(rungs_at).collect();
        // For each rung of the grid, and each number of trapezoids that may still follow.
        let mut stacks: Vec<[Stack; MOST_RUNGS]> = Vec::from_iter(grid.iter().map(|&rung| {
            let ending =
                Stack { cost: fitting.loss_above(rung.step), rungs: [rung.into()].into_iter().collect() };
            std::array::from_fn(|_| ending.clone())
        }));
        for (lower, &foot) in grid.iter().enumerate().rev() {
            for (upper, &top) in grid.iter().enumerate().filter(|(_, top)| top.step > foot.step) {
                let trapezoid = fitting.trapezoid(foot, top);
                for allowed in 1..=MOST_TRAPEZOIDS {
                    let rest = &stacks[upper][allowed - 1];
                    let cost = trapezoid + rest.cost;
                    if cost < stacks[lower][allowed].cost {
                        let rungs = [foot.into()].into_iter().chain(rest.rungs.iter().copied()).collect();
                        stacks[lower][allowed] = Stack { cost, rungs };
                    }
                }
            }
        }
        let cheapest_from = |step: usize| {
            // A card may start higher up, and leave out what is under it.
            let starts = grid.iter().zip(&stacks).filter(|(rung, _)| rung.step >= step);
            let priced = starts.map(|(rung, [.., stack])| {
                (stack.cost + fitting.loss_above(step) - fitting.loss_above(rung.step), stack)
            });
            let drawn = priced.filter(|(_, stack)| stack.rungs.len() > 1);
            drawn.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, stack)| stack.rungs.clone()).unwrap_or_default()
        };
        Self { from_step: (0..STEPS).map(cheapest_from).collect() }
    }

    /// The card for the part of the picture between two shares of its height.
    pub fn between(&self, bottom: f32, top: f32) -> CardShape {
        let step = ((bottom * STEPS as f32) as usize).min(STEPS - 1);
        let mut shape = CardShape::new();
        for pair in self.from_step[step].windows(2).filter(|pair| pair[1].up > bottom && pair[0].up < top) {
            let rung_at = |up: f32| {
                let share = (up - pair[0].up) / (pair[1].up - pair[0].up);
                Rung { up, width: mix(pair[0].width, pair[1].width, share) }
            };
            if shape.is_empty() {
                shape.push(rung_at(pair[0].up.max(bottom)));
            }
            shape.push(rung_at(pair[1].up.min(top)));
        }
        shape
    }
}

impl From<GridRung> for Rung {
    fn from(rung: GridRung) -> Self {
        Self { up: rung.step as f32 / STEPS as f32, width: rung.strips as f32 / STRIPS as f32 }
    }
}

/// Prices the parts of a card, in pixels.
struct Fitting {
    costs: CardCosts,
    /// For each row, the price of cutting off all that lies beyond each number of strips.
    loss_beyond: [[f32; STRIPS + 1]; ROWS],
}

impl Fitting {
    fn new(coverage: &Coverage, costs: CardCosts) -> Self {
        let pixels_a_cell = costs.width * costs.height / (STRIPS * ROWS) as f32;
        let loss_beyond = std::array::from_fn(|row| {
            std::array::from_fn(|strips| {
                let lost_cells: f32 = (strips..STRIPS).map(|strip| coverage.fuller_side(strip, row)).sum();
                lost_cells * pixels_a_cell * costs.loss
            })
        });
        Self { costs, loss_beyond }
    }

    fn loss_above(&self, step: usize) -> f32 {
        self.loss_beyond[step * ROWS_A_STEP..].iter().map(|row| row[0]).sum()
    }

    fn trapezoid(&self, foot: GridRung, top: GridRung) -> f32 {
        let rows = &self.loss_beyond[foot.step * ROWS_A_STEP..top.step * ROWS_A_STEP];
        let mut loss = 0.0;
        for (row, beyond) in rows.iter().enumerate() {
            let strips = mix(foot.strips as f32, top.strips as f32, (row as f32 + 0.5) / rows.len() as f32);
            let whole_strips = (strips as usize).min(STRIPS - 1);
            // What a strip holds lies mostly on its inner side.
            let share_kept = 1.0 - (1.0 - (strips - whole_strips as f32)).powi(2);
            loss += mix(beyond[whole_strips], beyond[whole_strips + 1], share_kept);
        }
        let height = rows.len() as f32 / ROWS as f32 * self.costs.height;
        let [foot_width, top_width] = [foot, top].map(|rung| Rung::from(rung).width * self.costs.width);
        let triangle_on =
            |width: f32| if width > 0.0 { (2.0 * height + width) * EDGE_WASTE + TRIANGLE_COST } else { 0.0 };
        let area = (foot_width + top_width) / 2.0 * height;
        area + triangle_on(foot_width) + triangle_on(top_width) + loss
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cards of a cone that is 0.75 wide at a height of 0.25, on a thin stem.
    fn fir(height: f32, loss: f32) -> CardShapes {
        let is_opaque = |column: usize, row: usize| {
            let width = ((column as f32 + 0.5) / 120.0 - 1.0).abs();
            let up = (row as f32 + 0.5) / 320.0;
            width < if up < 0.25 { 0.08 } else { 1.0 - up }
        };
        CardShapes::new(&Coverage::of([240, 320], is_opaque), CardCosts { width: height / 2.0, height, loss })
    }

    fn area(shape: &CardShape) -> f32 {
        shape.windows(2).map(|pair| (pair[0].width + pair[1].width) / 2.0 * (pair[1].up - pair[0].up)).sum()
    }

    #[test]
    fn a_large_card_follows_stem_and_crown_and_a_small_one_is_a_triangle() {
        let fir_area = 0.75 * 0.75 / 2.0 + 0.25 * 0.08;
        let large = fir(400.0, 30.0).between(0.0, 1.0);
        assert!(large.len() == 4 && (fir_area..fir_area * 1.4).contains(&area(&large)), "{large:?}");
        let small = fir(16.0, 30.0).between(0.0, 1.0);
        assert!(small.len() == 2 && small[1].width == 0.0, "{small:?}");
    }

    #[test]
    fn a_cropped_card_holds_the_part_that_shows() {
        let shape = fir(100.0, 30.0).between(0.52, 0.8);
        assert_eq!([shape[0].up, shape[shape.len() - 1].up], [0.52, 0.8]);
        assert!(shape.iter().all(|rung| (-0.02..0.1).contains(&(rung.width - (1.0 - rung.up)))), "{shape:?}");
    }
}
