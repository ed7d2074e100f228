//! Finds those of a fixed list of points that lie in a rectangle, without trying them all.
//!
//! This is a k-d tree that is stored in one array. The middle point of a slice is the slice's median along one axis,
//! and the points before and after the middle are arranged likewise along the other axis.

use crate::world::geometry::rect::Rect;

#[derive(Clone, Copy)]
struct Entry {
    at: [f32; 2],
    /// The point's position in the original list.
    number: usize,
}

pub(super) struct PointIndex {
    entries: Vec<Entry>,
}

impl PointIndex {
    pub fn new(points: impl Iterator<Item = [f32; 2]>) -> Self {
        let mut entries: Vec<_> = points.enumerate().map(|(number, at)| Entry { at, number }).collect();
        // A NaN lies in no rectangle, and could not serve as a median.
        entries.retain(|entry| !entry.at.iter().any(|coordinate| coordinate.is_nan()));
        arrange(&mut entries, 0);
        Self { entries }
    }

    /// The positions in the original list of the points that `rect` contains, in rising order.
    pub fn numbers_in(&self, rect: &Rect) -> Vec<usize> {
        let mut numbers = Vec::new();
        search(&self.entries, 0, rect, &mut numbers);
        numbers.sort_unstable();
        numbers
    }
}

fn arrange(entries: &mut [Entry], axis: usize) {
    if entries.len() <= 1 {
        return;
    }
    let middle = entries.len() / 2;
    let (before, _, after) = entries.select_nth_unstable_by(middle, |a, b| a.at[axis].total_cmp(&b.at[axis]));
    arrange(before, 1 - axis);
    arrange(after, 1 - axis);
}

fn search(entries: &[Entry], axis: usize, rect: &Rect, numbers: &mut Vec<usize>) {
    let middle = entries.len() / 2;
    let Some(median) = entries.get(middle) else { return };
    let at = median.at.map(f64::from);
    if rect.contains(at) {
        numbers.push(median.number);
    }
    if rect.min[axis] <= at[axis] {
        search(&entries[..middle], 1 - axis, rect, numbers);
    }
    if rect.max[axis] >= at[axis] {
        search(&entries[middle + 1..], 1 - axis, rect, numbers);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::math::Random;

    #[test]
    fn it_finds_what_trying_every_point_finds() {
        let mut random = Random::new(&[4]);
        // On a coarse grid, many points coincide and many lie on the edges of rectangles.
        let mut coordinate = || random.between(-10.0, 10.0).round();
        for count in [0, 1, 2, 3, 50, 1000] {
            let mut points: Vec<_> = (0..count).map(|_| [coordinate(), coordinate()]).collect();
            points.extend([[f32::NAN, 0.0], [0.0, f32::INFINITY]]);
            let index = PointIndex::new(points.iter().copied());
            for _ in 0..50 {
                let min = [coordinate(), coordinate()].map(f64::from);
                let rect = Rect { min, max: min.map(|at| at + f64::from(coordinate().abs())) };
                let wanted = (0..points.len()).filter(|&number| rect.contains(points[number].map(f64::from)));
                assert_eq!(index.numbers_in(&rect), Vec::from_iter(wanted));
            }
        }
    }
}
