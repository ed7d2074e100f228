//! A picture of one mesh as the sun sees it: how much light each texel holds back, and at which depth. It is a shadow
//! map, after Williams, "Casting Curved Shadows on Curved Surfaces" (1978), that all copies of the mesh can share.

use nalgebra::{Matrix3, Vector2, Vector3};

use crate::world::geometry::frustum::Aabb;
use crate::world::plants::tree_model::TreeModel;

/// The clear rim around the mesh, in texels. It keeps a filtered shadow from ending in a straight edge.
const RIM: f32 = 1.5;
/// The fewest texels along a side, which leaves one inside the rim.
pub(super) const LEAST_SIDE: usize = 4;
/// The nearness of a texel that shows nothing.
const NOTHING: f32 = f32::MIN;
/// A mesh counts as at least this share of its size along each axis, so that a flat sheet has a frame too.
const LEAST_EXTENT: f32 = 1e-3;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Texel {
    /// The share of the light that is held back, from 0 to 1.
    pub opacity: f32,
    /// Where the light first meets the mesh, counted towards the sun from `Silhouette::corner`.
    pub nearness: f32,
}

/// How a silhouette is drawn.
pub(super) struct Drawing {
    /// From the mesh's own space to that of the picture, whose z points at the viewer.
    pub projection: Matrix3<f32>,
    /// A box around the mesh, in the space of the picture.
    pub bounds: Aabb,
    /// The columns and rows of texels.
    pub size: [usize; 2],
    /// Each texel is the mean of this many pixels along each side.
    pub supersampling: usize,
    /// The share of the light that the mesh holds back.
    pub opacity: f32,
}

pub(crate) struct Silhouette {
    /// The columns and rows of texels.
    pub size: [usize; 2],
    /// Row by row, with the bottom row first.
    pub texels: Vec<Texel>,
    /// The picture's lower left corner. The picture's plane cuts through the middle of the mesh.
    pub corner: Vector3<f32>,
    /// The width and the height of a texel.
    pub texel_size: Vector2<f32>,
    /// How far the mesh reaches in front of the picture's plane, and behind it.
    pub half_depth: f32,
}

impl Silhouette {
    pub(super) fn draw(model: &TreeModel, drawing: &Drawing) -> Self {
        let Drawing { size, supersampling, .. } = *drawing;
        let extent = (drawing.bounds.max - drawing.bounds.min).cast::<f32>();
        let extent = extent.map(|side| side.max(extent.max() * LEAST_EXTENT).max(f32::MIN_POSITIVE));
        let sides = Vector2::from(size.map(|side| side as f32));
        let texel_size = extent.xy().component_div(&sides.add_scalar(-2.0 * RIM));
        let half_picture = texel_size.component_mul(&sides) / 2.0;
        let corner = drawing.bounds.centre().coords.cast() - half_picture.push(0.0);

        let to_pixels = texel_size.map(|side| supersampling as f32 / side).push(1.0);
        let project =
            |position: Vector3<f32>| (drawing.projection * position - corner).component_mul(&to_pixels);
        let pixels = model.draw_projected(project, size.map(|side| side * supersampling));

        let [columns, rows] = size;
        let mut texels = vec![Texel { opacity: 0.0, nearness: NOTHING }; columns * rows];
        for (y, row) in pixels.chunks(columns * supersampling).enumerate() {
            for (x, pixel) in row.iter().enumerate() {
                let Some(fragment) = pixel else { continue };
                let texel = &mut texels[y / supersampling * columns + x / supersampling];
                texel.opacity += drawing.opacity / supersampling.pow(2) as f32;
                texel.nearness = texel.nearness.max(fragment.nearness);
            }
        }
        Self { size, texels, corner, texel_size, half_depth: extent.z / 2.0 }
    }

    /// `size`, to count with.
    pub fn sides(&self) -> Vector2<f32> {
        self.size.map(|side| side as f32).into()
    }

    /// The width and the height of the picture.
    pub fn extent(&self) -> Vector2<f32> {
        self.texel_size.component_mul(&self.sides())
    }

    /// The texel at a `place` that counts texels from the corner. `None` outside the picture.
    #[inline]
    pub fn texel_at(&self, place: Vector2<f32>) -> Option<Texel> {
        let [columns, rows] = self.size;
        let is_inside = place.x >= 0.0 && place.y >= 0.0 && place.x < columns as f32 && place.y < rows as f32;
        is_inside.then(|| self.texels[place.y as usize * columns + place.x as usize])
    }

    /// The share of the light that is held back before it gets to this `nearness`, at a `place` as `texel_at` takes it.
    ///
    /// Each of the four nearest texels is compared first, and then the results are blended. That is after Reeves,
    /// Salesin and Cook, "Rendering Antialiased Shadows with Depth Maps" (1987).
    #[inline]
    pub(super) fn held_back(&self, place: Vector2<f32>, nearness: f32) -> f32 {
        let [columns, rows] = self.size;
        let x = place.x - 0.5;
        let y = place.y - 0.5;
        if !(x >= 0.0 && y >= 0.0 && x < (columns - 1) as f32 && y < (rows - 1) as f32) {
            return 0.0;
        }
        let column = x as u32 as usize;
        let row = y as u32 as usize;
        let across = x - column as f32;
        let up = y - row as f32;
        let in_front = |texel: Texel| if texel.nearness > nearness { texel.opacity } else { 0.0 };
        let along = |first: usize| {
            in_front(self.texels[first]) * (1.0 - across) + in_front(self.texels[first + 1]) * across
        };
        let first = row * columns + column;
        along(first) * (1.0 - up) + along(first + columns) * up
    }
}
