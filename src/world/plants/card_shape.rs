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
/// A strip is divided into this many slivers, for which the price of a cut is looked up.
const SLIVERS_A_STRIP: usize = 8;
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

impl GridRung {
    /// All rungs from `step` upwards, in the order of their `index`.
    fn all_from(step: usize) -> impl DoubleEndedIterator<Item = Self> {
        (step..=STEPS).flat_map(|step| (0..=STRIPS).map(move |strips| Self { step, strips }))
    }

    fn index(self) -> usize {
        self.step * (STRIPS + 1) + self.strips
    }
}

/// The cheapest way to finish a card from one rung.
#[derive(Clone, Copy)]
struct Stack {
    cost: f32,
    /// The next rung up. `None` if the card ends here.
    next: Option<GridRung>,
}

/// For each rung of the grid, a stack for each number of trapezoids that may still follow.
fn cheapest_stacks(fitting: &Fitting) -> Vec<[Stack; MOST_RUNGS]> {
    let ending = |rung: GridRung| [Stack { cost: fitting.loss_above[rung.step], next: None }; MOST_RUNGS];
    let mut stacks: Vec<_> = GridRung::all_from(0).map(ending).collect();
    for foot in GridRung::all_from(0).rev() {
        let mut best = stacks[foot.index()];
        for top in GridRung::all_from(foot.step + 1) {
            let rest = &stacks[top.index()];
            let shading = fitting.shading(foot, top);
            // Summing the loss takes longest, and most trapezoids are too dear even without it.
            if (1..MOST_RUNGS).all(|allowed| shading + rest[allowed - 1].cost >= best[allowed].cost) {
                continue;
            }
            let trapezoid = shading + fitting.loss(foot, top);
            for allowed in 1..MOST_RUNGS {
                let cost = trapezoid + rest[allowed - 1].cost;
                if cost < best[allowed].cost {
                    best[allowed] = Stack { cost, next: Some(top) };
                }
            }
        }
        stacks[foot.index()] = best;
    }
    stacks
}

/// One card for each step of a picture, which holds what lies above that step.
#[derive(Clone)]
pub(crate) struct CardShapes {
    from_step: Vec<CardShape>,
}

impl CardShapes {
    pub fn new(coverage: &Coverage, costs: CardCosts) -> Self {
        let fitting = Fitting::new(coverage, costs);
        let stacks = cheapest_stacks(&fitting);
        let whole_stack = |foot: &GridRung| stacks[foot.index()][MOST_TRAPEZOIDS];
        let cheapest_from = |step: usize| {
            // A card may start higher up, and lose what is under it.
            let cost = |foot: &GridRung| whole_stack(foot).cost - fitting.loss_above[foot.step];
            let feet = GridRung::all_from(step).filter(|foot| whole_stack(foot).next.is_some());
            let mut next = feet.min_by(|a, b| cost(a).total_cmp(&cost(b)));
            let mut shape = CardShape::new();
            while let Some(rung) = next {
                next = stacks[rung.index()][MOST_TRAPEZOIDS - shape.len()].next;
                shape.push(rung.into());
            }
            shape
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
    /// For each row, the price of cutting off all that lies beyond each number of slivers.
    loss_beyond: Vec<[f32; STRIPS * SLIVERS_A_STRIP + 1]>,
    /// For each step, the price of cutting off all that lies above it.
    loss_above: [f32; STEPS + 1],
}

impl Fitting {
    fn new(coverage: &Coverage, costs: CardCosts) -> Self {
        let price_a_cell = costs.width * costs.height / (STRIPS * ROWS) as f32 * costs.loss;
        let loss_in_row = |row: usize| {
            let beyond_strip: [f32; STRIPS + 1] = std::array::from_fn(|strips| {
                (strips..STRIPS).map(|strip| coverage.fuller_side(strip, row)).sum::<f32>() * price_a_cell
            });
            std::array::from_fn(|slivers| {
                let strip = (slivers / SLIVERS_A_STRIP).min(STRIPS - 1);
                let share_cut = (strip + 1) as f32 - slivers as f32 / SLIVERS_A_STRIP as f32;
                // What a strip holds lies mostly on its inner side.
                mix(beyond_strip[strip + 1], beyond_strip[strip], share_cut * share_cut)
            })
        };
        let loss_beyond: Vec<[f32; _]> = (0..ROWS).map(loss_in_row).collect();
        let loss_above =
            std::array::from_fn(|step| loss_beyond[step * ROWS_A_STEP..].iter().map(|row| row[0]).sum());
        Self { costs, loss_beyond, loss_above }
    }

    /// The price of drawing a trapezoid.
    fn shading(&self, foot: GridRung, top: GridRung) -> f32 {
        let [foot, top] = [Rung::from(foot), Rung::from(top)];
        let height = (top.up - foot.up) * self.costs.height;
        let foot_width = foot.width * self.costs.width;
        let top_width = top.width * self.costs.width;
        let triangle_on =
            |width: f32| if width > 0.0 { (2.0 * height + width) * EDGE_WASTE + TRIANGLE_COST } else { 0.0 };
        (foot_width + top_width) / 2.0 * height + triangle_on(foot_width) + triangle_on(top_width)
    }

    /// The price of what a trapezoid cuts off at its sides.
    fn loss(&self, foot: GridRung, top: GridRung) -> f32 {
        let rows = &self.loss_beyond[foot.step * ROWS_A_STEP..top.step * ROWS_A_STEP];
        let widening = (top.strips as f32 - foot.strips as f32) * SLIVERS_A_STRIP as f32 / rows.len() as f32;
        // This is the width in the middle of the first row. The added half rounds it to the nearest sliver.
        let mut slivers = (foot.strips * SLIVERS_A_STRIP) as f32 + widening / 2.0 + 0.5;
        let mut loss = 0.0;
        for beyond in rows {
            loss += beyond[slivers as i32 as usize];
            slivers += widening;
        }
        loss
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
