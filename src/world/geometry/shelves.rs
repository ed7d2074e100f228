//! Packs rectangles into one, in rows of falling height. This is the "next fit, decreasing height" of Coffman, Garey,
//! Johnson and Tarjan, "Performance Bounds for Level-Oriented Two-Dimensional Packing Algorithms" (1980).

use std::cmp::Reverse;

pub(crate) struct Shelves {
    /// The width and the height of all rectangles together.
    pub size: [usize; 2],
    /// For each rectangle, its least x and y.
    pub corners: Vec<[usize; 2]>,
}

impl Shelves {
    /// `sizes` are widths and heights. No width may be above `most_width`.
    pub fn pack(sizes: &[[usize; 2]], most_width: usize) -> Self {
        let mut order: Vec<_> = (0..sizes.len()).collect();
        order.sort_by_key(|&at| Reverse(sizes[at][1]));
        let mut corners = vec![[0; 2]; sizes.len()];
        let mut x = 0;
        let mut y = 0;
        let mut all_width = 0;
        let mut all_height = 0;
        for at in order {
            let [width, height] = sizes[at];
            if x + width > most_width {
                x = 0;
                y = all_height;
            }
            corners[at] = [x, y];
            x += width;
            all_width = all_width.max(x);
            all_height = all_height.max(y + height);
        }
        Self { size: [all_width, all_height], corners }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::geometry::rect::Window;
    use crate::world::math::Random;

    #[test]
    fn rectangles_never_overlap_and_stay_within_the_published_bound() {
        let mut random = Random::new(&[1]);
        let mut side = || random.between(1.0, 30.0) as usize;
        let sizes: Vec<_> = (0..200).map(|_| [side(), side()]).collect();
        let Shelves { size: [width, height], corners } = Shelves::pack(&sizes, 128);
        let mut is_taken = vec![false; width * height];
        for (&[x, y], [columns, rows]) in corners.iter().zip(&sizes) {
            for [column, row] in (Window { start: [x, y], end: [x + columns, y + rows] }).places() {
                assert!(column < 128 && !std::mem::replace(&mut is_taken[row * width + column], true));
            }
        }
        // The paper's bound is twice the area over the width, and the tallest rectangle.
        let area: usize = sizes.iter().map(|[columns, rows]| columns * rows).sum();
        assert!(height <= 2 * area / 128 + 30, "{height}");
    }
}
