//! A cover's sheet of pictures, and the polygons that its cards are cut to.

use std::ops::Range;
use std::sync::Arc;

use arrayvec::ArrayVec;

use super::cover_petals::petal_mask;
use crate::assets::Image;
use crate::render::images::HIGHEST_CUT_ALPHA;
use crate::world::geometry::hull::Hull;
use crate::world::math::{mix, to_byte};
use crate::world::shader_constants::shader_constant;

/// The most corners of a card.
pub(super) const MOST_CORNERS: usize = 7;
/// The fewest corners that a card is asked to make do with.
const FEWEST_CORNERS: usize = 4;
/// Where a card's top lies in its picture, which runs from 0 at the top to 1.
const PICTURE_TOP: f32 = shader_constant!("clump.vert", PICTURE_TOP: f32);
/// Where a card's foot lies in its picture.
const PICTURE_FOOT: f32 = shader_constant!("clump.vert", PICTURE_FOOT: f32);
/// An outline keeps this many texels away from the opaque ones, for the sake of the filter and of rounding.
const TEXEL_MARGIN: f32 = 1.0;
/// An outline also keeps this share of a card away from the opaque texels, since mipmaps spread those. It is half a
/// texel of the mipmap that is 64 texels wide. Of smaller mipmaps, the outline cuts off less than a pixel.
const MIPMAP_MARGIN: f32 = 1.0 / 128.0;
/// What one more corner costs, in pixels for each pixel of the card's height. Pixels are shaded in blocks, and the
/// blocks along the new edge are shaded for both of its triangles.
const CORNER_COST: f32 = 3.5;

/// The corners of a convex card, as a fan around the first. Each runs from 0 to 255 across the card, and up it.
pub(super) type Outline = ArrayVec<[u8; 2], MOST_CORNERS>;

/// What the processor works out from a `coverMap`.
pub(super) struct Sheet {
    image: Arc<Image>,
    /// The columns and rows of pictures.
    grid: [u8; 2],
    /// For each picture, row by row, what its card shows. x runs across the card, and y up it.
    hulls: Vec<Hull>,
    /// The share of the sheet that is opaque.
    pub opaque_share: f32,
    /// See [`petal_mask`].
    pub petals: Option<Arc<Image>>,
}

/// The hull of the opaque texels in a window of `image`, with y up. The window's `sides` are in texels.
fn hull_within(image: &Image, sides: [Range<f32>; 2]) -> Hull {
    let [across, down] = &sides;
    let size = sides.each_ref().map(|side| (side.end - side.start).ceil() as usize);
    let [width, height] = size.map(|side| side as f32);
    let is_opaque = |column: usize, row: usize| {
        let x = mix(across.start, across.end, (column as f32 + 0.5) / width) as u32;
        let y = mix(down.end, down.start, (row as f32 + 0.5) / height) as u32;
        let [.., alpha] = image.texel(x.min(image.width - 1), y.min(image.height - 1));
        alpha > HIGHEST_CUT_ALPHA
    };
    Hull::of_texels(size, TEXEL_MARGIN + width.min(height) * MIPMAP_MARGIN, is_opaque)
}

/// The polygon around `hull` that costs the fewest pixels on a card that is `pixels` high.
fn cheapest_outline(hull: &Hull, pixels: f32) -> Outline {
    let cost = |polygon: &Hull| polygon.area() * pixels + polygon.corners.len() as f32 * CORNER_COST;
    let polygons = (FEWEST_CORNERS..=MOST_CORNERS).map(|corners| hull.clone().with_corners(corners));
    let mut corners = polygons.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or_default().corners;

    // The fan starts at the corner that gives it the shortest edges.
    let fan_length =
        |first: usize| corners.iter().map(|corner| (corner - corners[first]).norm()).sum::<f32>();
    let rim_length = |first: usize| {
        let neighbours = [1, corners.len() - 1].map(|step| corners[(first + step) % corners.len()]);
        neighbours.iter().map(|corner| (corner - corners[first]).norm()).sum::<f32>()
    };
    let inner_length = |first: usize| fan_length(first) - rim_length(first);
    let first = (0..corners.len()).min_by(|&a, &b| inner_length(a).total_cmp(&inner_length(b)));
    corners.rotate_left(first.unwrap_or(0));
    corners.iter().map(|corner| [corner.x, corner.y].map(to_byte)).collect()
}

impl Sheet {
    pub fn new(image: &Arc<Image>, grid: [u8; 2]) -> Self {
        let [columns, rows] = grid;
        let width = image.width as f32 / f32::from(columns);
        let height = image.height as f32 / f32::from(rows);
        let hull_at = |column: f32, row: f32| {
            let across = column * width..(column + 1.0) * width;
            let down = (row + PICTURE_TOP) * height..(row + PICTURE_FOOT) * height;
            hull_within(image, [across, down])
        };
        let hulls =
            (0..rows).flat_map(|row| (0..columns).map(move |column| hull_at(column.into(), row.into())));
        let (texels, _) = image.rgba.as_chunks::<4>();
        let opaque_texels = texels.iter().filter(|&&[.., alpha]| alpha > HIGHEST_CUT_ALPHA).count();
        Self {
            image: image.clone(),
            opaque_share: opaque_texels as f32 / texels.len() as f32,
            grid,
            hulls: hulls.collect(),
            petals: petal_mask(image, rows).map(Arc::new),
        }
    }

    /// Whether `new` would make the same sheet of these arguments.
    pub fn is_of(&self, image: &Arc<Image>, grid: [u8; 2]) -> bool {
        Arc::ptr_eq(&self.image, image) && self.grid == grid
    }

    /// Each picture's outline, row by row, for cards that are mostly about `pixels` high. A clear picture's is empty.
    pub fn outlines(&self, pixels: f32) -> Vec<Outline> {
        self.hulls.iter().map(|hull| cheapest_outline(hull, pixels)).collect()
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Vector2;

    use super::*;

    /// A sheet of 2 by 1 pictures. The right one is clear, and the left one has a disc of radius 0.3 in its middle.
    fn disc_sheet() -> Sheet {
        let is_in_disc = |at: u32| ((at % 400) as f32 - 99.5).hypot((at / 400) as f32 - 99.5) < 60.0;
        let rgba = (0..400 * 200).flat_map(|at| [0, 90, 0, if is_in_disc(at) { 255 } else { 0 }]);
        Sheet::new(&Arc::new(Image::new([400, 200], rgba.collect())), [2, 1])
    }

    #[test]
    fn an_outline_holds_its_picture_closely_and_has_more_corners_on_a_larger_card() {
        let sheet = disc_sheet();
        let [small, large] = [10.0, 2000.0].map(|pixels| sheet.outlines(pixels));
        assert_eq!([small[0].len(), large[0].len(), large[1].len()], [FEWEST_CORNERS, MOST_CORNERS, 0]);
        for outline in [&small[0], &large[0]] {
            // From the card back to the picture, with the disc's middle at 0.
            let in_picture = |&[x, y]: &[u8; 2]| {
                let up = (f32::from(y) / 255.0 - 0.5) * (PICTURE_FOOT - PICTURE_TOP);
                Vector2::new(f32::from(x) / 255.0 - 0.5, up)
            };
            let corners: Vec<_> = outline.iter().map(in_picture).collect();
            for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let distance_to_edge = from.perp(to) / (to - from).norm();
                assert!((0.3..0.33).contains(&distance_to_edge), "{distance_to_edge}");
            }
        }
    }
}
