//! Cuts a face into triangles.

use earcut::Earcut;
use nalgebra::Vector3;

/// The most corners of a concave face. The time for cutting one that crosses itself can grow with their cube.
pub(super) const MAX_CONCAVE_CORNERS: usize = 4096;
/// The most work on one model's concave faces, each of which counts as the square of its corners.
const MAX_WORK: usize = 8 * MAX_CONCAVE_CORNERS * MAX_CONCAVE_CORNERS;
/// A face of up to this many corners is cut so quickly that it counts as no work.
const FREE_CORNERS: usize = 64;
/// A triangle may face backwards with this share of its face's area. Rounding does that to corners in a row.
const NEGLIGIBLE_AREA: f64 = 1e-6;

/// Cuts the faces of one model, and keeps its buffers from one to the next.
#[derive(Default)]
pub(super) struct Cutter {
    /// Three for each triangle of the last face, as indices into its corners. They run round as the face does.
    pub triangles: Vec<u32>,
    earcut: Earcut<f64>,
    outline: Vec<[f64; 2]>,
    work: usize,
}

/// A concave face was past the limits, and has been cut as if it were convex.
pub(super) struct TooIntricate;

impl Cutter {
    /// Fills [`Self::triangles`] for a face of three or more finite `corners`. The face need not be flat or convex,
    /// and may have holes that an edge joins to its rim.
    pub fn cut(&mut self, corners: &[[f32; 3]]) -> Result<(), TooIntricate> {
        let count = corners.len();
        self.fan(count);
        if count == 3 {
            return Ok(());
        }
        self.flatten(corners);
        let area: f64 = self.areas().sum();
        // A fan covers the face exactly if none of its triangles faces backwards.
        if area == 0.0 || self.areas().all(|part| part / area >= -NEGLIGIBLE_AREA) {
            return Ok(());
        }
        if count > FREE_CORNERS {
            if count > MAX_CONCAVE_CORNERS || self.work + count * count > MAX_WORK {
                return Err(TooIntricate);
            }
            self.work += count * count;
        }
        self.earcut.earcut_slice(&self.outline, &[], &mut self.triangles);
        // A twisted quadrilateral's outline crosses itself, and would lose one of its halves.
        if self.triangles.is_empty() || count == 4 && self.triangles.len() < 6 {
            self.fan(count);
        } else if self.areas().sum::<f64>() * area < 0.0 {
            self.triangles.reverse();
        }
        Ok(())
    }

    fn fan(&mut self, count: usize) {
        self.triangles.clear();
        self.triangles.extend((2..count as u32).flat_map(|corner| [0, corner - 1, corner]));
    }

    /// Fills the outline with the face as it looks along the axis that is nearest to its normal. Unlike a rotation,
    /// that rounds nothing, so the two sides of an edge to a hole stay on one line.
    fn flatten(&mut self, corners: &[[f32; 3]]) {
        let offset = |corner: &[f32; 3]| {
            Vector3::from(corner.map(f64::from)) - Vector3::from(corners[0].map(f64::from))
        };
        let normal: Vector3<f64> =
            corners.windows(2).map(|edge| offset(&edge[0]).cross(&offset(&edge[1]))).sum();
        let axis = normal.iamax();
        let across = [(axis + 1) % 3, (axis + 2) % 3];
        self.outline.clear();
        self.outline.extend(corners.iter().map(|corner| across.map(|axis| f64::from(corner[axis]))));
    }

    /// Twice the signed area of each triangle, in the outline.
    fn areas(&self) -> impl Iterator<Item = f64> {
        self.triangles.as_chunks::<3>().0.iter().map(|triangle| {
            let [a, b, c] = triangle.map(|corner| self.outline[corner as usize]);
            (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        })
    }
}
