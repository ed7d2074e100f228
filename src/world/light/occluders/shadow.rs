//! The shadow of one copy of a mesh: its silhouette, placed in sun space.

use nalgebra::{Matrix2, Matrix3, Vector2, Vector3};

use super::silhouette::{Silhouette, Texel};
use crate::world::math::ramp;

/// A point is shaded only if it lies this many texels behind the silhouette. With less, a surface would shade another
/// that lies in its own plane.
const DEPTH_BIAS: f32 = 1.0;
/// A shadow fades out over this last share of its greatest length.
const END_SHARE: f32 = 0.15;

/// All points are in sun space, and count from the origin of the search that found the shadow.
pub(crate) struct Shadow<'a> {
    silhouette: &'a Silhouette,
    /// Where the silhouette's corner lies.
    corner: Vector3<f32>,
    /// From x and y, counted from `corner`, to texels.
    to_texels: Matrix2<f32>,
    /// What the silhouette's plane gains in nearness for each unit of x and of y.
    tilt: Vector2<f32>,
    /// The nearness that one unit of the silhouette's own nearness stands for.
    depth_scale: f32,
    /// How far behind the silhouette the shadow ends.
    length: f32,
    strength: f32,
    /// The least x and y of any point in the shadow.
    pub min: Vector2<f32>,
    /// The greatest x and y of any point in the shadow.
    pub max: Vector2<f32>,
}

/// How a silhouette is placed.
pub(super) struct Placing {
    /// Where the origin of the silhouette's space lies.
    pub root: Vector3<f32>,
    /// From the silhouette's space to sun space.
    pub axes: Matrix3<f32>,
    /// How far behind the silhouette the shadow ends.
    pub length: f32,
    /// A factor on the silhouette's opacity.
    pub strength: f32,
}

impl<'a> Shadow<'a> {
    /// `None` if the shadow has no area.
    pub(super) fn new(silhouette: &'a Silhouette, placing: &Placing) -> Option<Self> {
        let Placing { root, axes, length, strength } = *placing;
        let in_picture = axes.fixed_view::<2, 2>(0, 0).into_owned();
        let to_silhouette = in_picture.try_inverse()?;
        let corner = root + axes * silhouette.corner;
        let half_extent = silhouette.extent() / 2.0;
        let middle = corner.xy() + in_picture * half_extent;
        let half_size = in_picture.abs() * half_extent;
        Some(Self {
            silhouette,
            corner,
            to_texels: Matrix2::from_diagonal(&silhouette.texel_size.map(f32::recip)) * to_silhouette,
            tilt: to_silhouette.transpose() * Vector2::new(axes.m31, axes.m32),
            depth_scale: axes.m33.abs().max(f32::MIN_POSITIVE),
            length,
            strength,
            min: middle - half_size,
            max: middle + half_size,
        })
    }

    /// About how wide a texel of the shadow is.
    pub fn texel_width(&self) -> f32 {
        self.to_texels.determinant().abs().sqrt().recip()
    }

    /// Whether the shadow may fall on any point between two corners.
    #[inline]
    pub fn overlaps(&self, min: Vector2<f32>, max: Vector2<f32>) -> bool {
        min.x <= self.max.x && self.min.x <= max.x && min.y <= self.max.y && self.min.y <= max.y
    }

    /// The share of the sun that passes to a point, from 0 to 1.
    #[inline]
    pub fn sunlight(&self, point: &Vector3<f32>) -> f32 {
        if !self.overlaps(point.xy(), point.xy()) {
            return 1.0;
        }
        let offset = point - self.corner;
        let before_plane = offset.z - self.tilt.dot(&offset.xy());
        let nearness = before_plane / self.depth_scale + self.silhouette.texel_size.y * DEPTH_BIAS;
        let held_back = self.silhouette.held_back(self.to_texels * offset.xy(), nearness);
        if held_back == 0.0 {
            return 1.0;
        }
        1.0 - held_back * self.strength * ramp(self.length + before_plane, 0.0, self.length * END_SHARE)
    }

    /// What the sun's ray through an x and y meets, with its nearness in sun space. `None` if it meets nothing.
    #[inline]
    pub fn met_at(&self, place: Vector2<f32>) -> Option<Texel> {
        let offset = place - self.corner.xy();
        let texel = self.silhouette.texel_at(self.to_texels * offset).filter(|texel| texel.opacity > 0.0)?;
        Some(Texel {
            opacity: texel.opacity * self.strength,
            nearness: self.corner.z + self.tilt.dot(&offset) + texel.nearness * self.depth_scale,
        })
    }
}
