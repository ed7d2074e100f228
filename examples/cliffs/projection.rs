//! The direction from which a tile is baked, and the size of its page.

use corrie::nalgebra::{Matrix2x3, Vector2, Vector3};

use crate::common::Heightfield;

/// A page's resolution. Sharper pages take more room.
const TEXELS_A_METRE: f32 = 2.0;
/// The width of a page's border, in texels. The border repeats the neighbours' ground, so that filtering
/// shows no seam.
const BORDER: f32 = 4.0;
/// How many steps the search for a direction takes, from straight down to square on the tile.
const TILTS: i32 = 16;

/// A parallel projection: a position's texel is `axes * position + offset`.
pub struct Projection {
    pub axes: Matrix2x3<f32>,
    pub offset: Vector2<f32>,
    /// The page's width and height, in texels.
    pub size: [i32; 2],
    /// The sine of the angle between the projection's direction and straight down.
    pub tilt: f32,
}

impl Projection {
    /// The projection for the tile of `side` by `side` cells from the cell `first`. Without `may_tilt`, the
    /// projection is straight down, as for a map.
    pub fn new(field: &Heightfield, first: [i32; 2], side: i32, may_tilt: bool) -> Self {
        let point = |x: i32, z: i32| field.point((first[0] + x) as usize, (first[1] + z) as usize).coords;
        let towards = if may_tilt { best_direction(&faces(side, point)) } else { Vector3::y() };
        let right = Vector3::y().cross(&towards).try_normalize(1e-6).unwrap_or(Vector3::x());
        let up = towards.cross(&right);
        let axes = Matrix2x3::from_rows(&[right.transpose(), up.transpose()]) * TEXELS_A_METRE;

        // The page is the rectangle around the tile's projected vertices, and a border.
        let mut least = Vector2::repeat(f32::MAX);
        let mut most = Vector2::repeat(f32::MIN);
        for z in 0..=side {
            for x in 0..=side {
                let texel = axes * point(x, z);
                least = least.inf(&texel);
                most = most.sup(&texel);
            }
        }
        let size = (most - least).map(|extent| (extent + 2.0 * BORDER).ceil() as i32);
        Self { axes, offset: Vector2::repeat(BORDER) - least, size: size.into(), tilt: towards.xz().norm() }
    }
}

/// The normal of each of a tile's triangles, with a length in proportion to the triangle's area. `point` gives
/// the position of the tile's vertex in a column and row.
fn faces(side: i32, point: impl Fn(i32, i32) -> Vector3<f32>) -> Vec<Vector3<f32>> {
    let mut faces = Vec::new();
    for z in 0..side {
        for x in 0..side {
            let first = point(x, z);
            let along_x = point(x + 1, z);
            let along_z = point(x, z + 1);
            let opposite = point(x + 1, z + 1);
            faces.push((along_z - first).cross(&(along_x - first)));
            faces.push((along_x - opposite).cross(&(along_z - opposite)));
        }
    }
    faces
}

/// The unit direction towards the page under which the worst face is stretched least.
///
/// A face gets texels in proportion to its cosine. From straight above every cosine is positive, so the best direction's
/// are too: no part of the tile hides another, and baking needs no depth buffer.
fn best_direction(faces: &[Vector3<f32>]) -> Vector3<f32> {
    let square_on = faces.iter().sum::<Vector3<f32>>().normalize();
    let candidates =
        (0..=TILTS).map(|step| Vector3::y().lerp(&square_on, step as f32 / TILTS as f32).normalize());
    let worst_cosine =
        |towards: &Vector3<f32>| faces.iter().map(|face| face.normalize().dot(towards)).fold(1.0, f32::min);
    candidates.max_by(|a, b| worst_cosine(a).total_cmp(&worst_cosine(b))).unwrap_or(Vector3::y())
}
