//! One tree, rock or model that a search has found, and the search itself.

use nalgebra::{Matrix2, Matrix3, Point3, Vector2, Vector3};

use super::contact::Contact;
use super::shadow::{Placing, Shadow};
use super::silhouette::Silhouette;
use super::sun_space::SunSpace;
use crate::world::geometry::frustum::Aabb;

/// What a search wants of the trees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum TreeShade {
    Nothing,
    /// Only the shade at their feet. The ground gets their shadows in other ways.
    Contact,
    Shadows,
}

/// Asks for all that may shade a region.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Search {
    /// In local space. Only its x and z limit the search.
    pub region: Aabb,
    /// Smaller things are left out, and those up to twice this size are faint.
    pub least_size: f32,
    /// Rocks that are not drawn out to this distance from the eye are left out.
    pub distance: f32,
    pub trees: TreeShade,
    /// Whether any sun gets to the region. If not, only the rocks whose contact reaches it are found.
    pub is_sunlit: bool,
}

impl Search {
    /// Asks for everything, however small.
    pub fn all_over(region: Aabb) -> Self {
        Self { region, least_size: 0.0, distance: 0.0, trees: TreeShade::Shadows, is_sunlit: true }
    }

    /// The local point that the positions of all that is found count from.
    pub fn origin(&self) -> Point3<f64> {
        self.region.centre()
    }

    /// A local point, counted from `origin`.
    pub fn offset_of(&self, point: &Point3<f64>) -> Vector3<f32> {
        (point - self.origin()).cast()
    }

    /// How strongly a thing of this `size` shades, if it is drawn out to `range`. From 0 to 1.
    pub(super) fn strength(&self, size: f32, range: f32) -> f32 {
        let by_size =
            if size >= 2.0 * self.least_size { 1.0 } else { (size / self.least_size - 1.0).max(0.0) };
        if range >= self.distance { by_size } else { 0.0 }
    }
}

/// The part of the map that a shadow can fall on, if what casts it lies in `bounds` and the shadow is `length` long.
pub(super) fn swept(bounds: &Aabb, sun: &SunSpace, length: f32) -> Aabb {
    let shift = sun.towards_sun() * f64::from(-length);
    bounds.union(&Aabb { min: bounds.min + shift, max: bounds.max + shift })
}

/// What casts an occluder's shadow.
#[derive(Clone, Copy)]
pub(super) struct Caster<'a> {
    pub silhouette: &'a Silhouette,
    /// From the silhouette's space to sun space.
    pub axes: Matrix3<f32>,
    /// How far behind the silhouette the shadow ends.
    pub length: f32,
}

#[derive(Clone, Copy)]
pub(crate) struct Occluder<'a> {
    /// The local point at which the mesh's origin lies.
    pub root: Point3<f64>,
    /// A local box whose x and z hold all that the occluder shades.
    pub reach: Aabb,
    /// The model's number in the scene. `None` for a tree or a rock.
    pub model: Option<usize>,
    /// How far from the eye a rock is drawn. `None` for a tree or a model.
    pub range: Option<f32>,
    /// A factor on all its shade, from 0 to 1.
    pub strength: f32,
    /// `None` where only the contact was asked for.
    pub(super) caster: Option<Caster<'a>>,
    /// `None` for a rock that lies on a wall, where a map from above cannot show its contact.
    pub(super) contact: Option<&'a Contact>,
    /// From the x and z of `contact` to local x and z.
    pub(super) contact_axes: Matrix2<f32>,
}

/// The shade at the feet of one occluder.
pub(crate) struct ContactShade<'a> {
    contact: &'a Contact,
    to_contact: Matrix2<f32>,
    strength: f32,
    /// The occluder's x and z, counted from the origin of the search.
    pub middle: Vector2<f32>,
    /// How far from `middle` the shade reaches along x and along z.
    pub reach: Vector2<f32>,
}

impl ContactShade<'_> {
    /// About how wide a texel of the shade is.
    pub fn texel_width(&self) -> f32 {
        self.contact.texel_width() * self.reach.max() / self.contact.reach()
    }

    /// The share of the sky that shows from the ground at a local x and z, counted from the origin of the search.
    #[inline]
    pub fn sky(&self, xz: Vector2<f32>) -> f32 {
        1.0 - (1.0 - self.contact.sky(self.to_contact * (xz - self.middle))) * self.strength
    }
}

impl<'a> Occluder<'a> {
    /// `search` must be the one that found the occluder.
    pub fn shadow(&self, search: &Search, sun: &SunSpace) -> Option<Shadow<'a>> {
        let Caster { silhouette, axes, length } = self.caster?;
        let root = sun.of(&search.offset_of(&self.root));
        Shadow::new(silhouette, &Placing { root, axes, length, strength: self.strength })
    }

    /// `search` must be the one that found the occluder. `None` if the shade has no area.
    pub fn contact(&self, search: &Search) -> Option<ContactShade<'a>> {
        let contact = self.contact?;
        Some(ContactShade {
            contact,
            to_contact: self.contact_axes.try_inverse()?,
            strength: self.strength,
            middle: search.offset_of(&self.root).xz(),
            reach: self.contact_axes.abs() * Vector2::repeat(contact.reach()),
        })
    }
}
