//! Turns one copy of a shared shape into an occluder: a tree or a rock of a forest, or a boulder.

use nalgebra::{Matrix2, Matrix3, Point3, Vector3};

use super::occluder::{Caster, Occluder, swept};
use super::shape::Shape;
use super::sun_space::SunSpace;
use crate::world::geometry::frustum::Aabb;

/// On falling ground a solid's shadow may be this many times as long as on level ground.
const DOWNHILL_STRETCH: f64 = 1.6;
/// However low the sun, a solid's shadow ends at this many times its height.
const LONGEST_SOLID_SHADOW: f64 = 8.0;

/// A search judges the shade at a trunk's foot by this share of its reach, since the rest is faint.
const CONTACT_SIZE_SHARE: f32 = 0.3;
/// A copy whose axis has a smaller y than this lies on a wall.
const LEAST_UPRIGHT: f32 = 0.5;

/// The factors on a mesh's size.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub height: f32,
    pub width: f32,
}

impl Scale {
    /// Scales a mesh, and then turns it by `rotation`.
    pub fn under(self, rotation: Matrix3<f32>) -> Matrix3<f32> {
        rotation * Matrix3::from_diagonal(&Vector3::new(self.width, self.height, self.width))
    }
}

/// How far a shadow of one `Shape` reaches, for any size of its copies.
#[derive(Clone, Copy)]
pub(super) struct Reach<'a> {
    pub shape: &'a Shape,
    pub sun: &'a SunSpace,
    /// The length of the shadow along the sun's rays, as a multiple of the copy's height. 0 is for the contact alone.
    pub length: f32,
    /// Whether copies may lie on their sides.
    pub leans: bool,
}

impl<'a> Reach<'a> {
    /// Unless the place `is_sunlit`, a solid has only its contact.
    pub fn of_solid(shape: &'a Shape, sun: &'a SunSpace, is_sunlit: bool) -> Self {
        let length = (DOWNHILL_STRETCH / sun.elevation.sin()).min(LONGEST_SOLID_SHADOW) as f32;
        Self { shape, sun, length: if is_sunlit { length } else { 0.0 }, leans: true }
    }

    /// How far behind its middle the shadow of a copy ends.
    fn shadow_length(self, scale: Scale) -> f32 {
        self.length * self.shape.top * scale.height + if self.leans { self.radius(scale) } else { 0.0 }
    }

    fn radius(self, scale: Scale) -> f32 {
        let upright_radius = self.shape.radius * scale.width;
        if self.leans { upright_radius.hypot(self.shape.top * scale.height) } else { upright_radius }
    }

    /// The size by which a search judges a copy.
    pub fn size(self, scale: Scale) -> f32 {
        if self.length == 0.0 && !self.leans {
            return self.shape.contact.reach() * scale.width * CONTACT_SIZE_SHARE;
        }
        (self.shape.top * scale.height).max(self.shape.radius * scale.width)
    }

    /// A box whose x and z hold the root of any copy up to this `scale` that shades `region`.
    pub fn sources_of(self, region: &Aabb, scale: Scale) -> Aabb {
        let shade = self.around(&Aabb::around([Point3::origin()]), scale);
        Aabb { min: region.min - shade.max.coords, max: region.max - shade.min.coords }
    }

    /// A box whose x and z hold the shade of any copy up to this `scale` that is rooted in `roots`.
    #[inline]
    pub fn around(self, roots: &Aabb, scale: Scale) -> Aabb {
        let feet = roots.grown(f64::from(self.shape.contact.reach() * scale.width));
        if self.length == 0.0 {
            return feet;
        }
        swept(&roots.grown(self.radius(scale).into()), self.sun, self.shadow_length(scale)).union(&feet)
    }
}

/// One copy of a shape.
pub(super) struct Instance {
    /// In local space.
    pub root: Point3<f64>,
    pub scale: Scale,
    /// From the mesh to local space.
    pub axes: Matrix3<f32>,
    /// From the mesh to local space, as the shadow takes it.
    pub shadow_axes: Matrix3<f32>,
    /// See `Occluder::range`.
    pub range: Option<f32>,
    pub strength: f32,
}

impl Instance {
    pub fn occluder<'a>(&self, reach: Reach<'a>) -> Occluder<'a> {
        let shape = reach.shape;
        let caster = (reach.length > 0.0).then(|| {
            let in_sun_space = reach.sun.rotation.cast::<f32>() * self.shadow_axes;
            let side = shape.side_to_sun(&in_sun_space);
            Caster {
                silhouette: &side.silhouette,
                axes: in_sun_space * side.to_mesh,
                length: reach.shadow_length(self.scale),
            }
        });
        let axes = &self.axes;
        Occluder {
            root: self.root,
            reach: reach.around(&Aabb { min: self.root, max: self.root }, self.scale),
            model: None,
            range: self.range,
            strength: self.strength,
            caster,
            contact: (axes.m22 > self.scale.height * LEAST_UPRIGHT).then_some(&shape.contact),
            contact_axes: Matrix2::new(axes.m11, axes.m13, axes.m31, axes.m33),
        }
    }
}
