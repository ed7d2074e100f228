//! The occluders that `<Model>` nodes are. Each has a silhouette of its own, drawn as the sun truly sees it.

use std::sync::Arc;

use nalgebra::{Matrix2, Matrix3, Matrix4, Point3, Vector2, Vector3};

use super::contact::{Contact, Plan};
use super::occluder::{Caster, Occluder, Search, swept};
use super::silhouette::{Drawing, LEAST_SIDE, Silhouette};
use super::sun_space::SunSpace;
use crate::world::geometry::box_tree::{BoxTree, Boxed};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::plants::tree_model::TreeModel;

/// The shade at a model's feet has this share of its silhouette's texels along a side.
const CONTACT_SHARE: f64 = 0.25;
/// The fewest texels along a side of the shade at a model's feet.
const LEAST_CONTACT_SIDE: usize = 8;
/// The most texels along a side of the shade at a model's feet. The work grows with the cube of this.
const MOST_CONTACT_SIDE: usize = 64;
/// In the search for a shadow's end, each step is this many times as far from the model as the last.
const STEP_GROWTH: f64 = 1.15;
/// A shadow may be this many times as long as the rays from the corners of the model's box say.
const LENGTH_MARGIN: f64 = 1.25;
/// A length at which no shadow has faded, and which can still be counted with.
const ENDLESS: f32 = 1e30;

/// Where a model stands, and how large its silhouette is.
pub(crate) struct ModelFrame {
    /// From the mesh's own space to local space.
    to_local: Matrix4<f64>,
    /// Around the mesh, in its own space.
    mesh_bounds: Aabb,
    /// Around the model in sun space, counted from its root.
    seen_bounds: Aabb,
}

impl ModelFrame {
    /// `to_local` takes the mesh to the terrain's local space.
    pub fn new(mesh_bounds: Aabb, to_local: Matrix4<f64>, sun: &SunSpace) -> Self {
        let projection = sun.rotation * to_local.fixed_view::<3, 3>(0, 0);
        Self { to_local, mesh_bounds, seen_bounds: mesh_bounds.transformed(&projection.to_homogeneous()) }
    }

    /// The width and the height of the model, as the sun sees it.
    pub fn extent(&self) -> Vector2<f64> {
        (self.seen_bounds.max - self.seen_bounds.min).xy()
    }

    /// The columns and rows of a silhouette with square texels, and with `side` texels along its longer side.
    pub fn size(&self, side: usize) -> [usize; 2] {
        let extent = self.extent();
        extent.map(|length| ((length / extent.max() * side as f64).ceil() as usize).max(LEAST_SIDE)).into()
    }

    /// The most that the model's transform stretches any of the mesh's axes by.
    pub fn scale(&self) -> f64 {
        self.axes().column_iter().map(|axis| axis.norm()).fold(0.0, f64::max)
    }

    fn axes(&self) -> Matrix3<f64> {
        self.to_local.fixed_view::<3, 3>(0, 0).into_owned()
    }
}

/// What is drawn of one model. It does not depend on the ground.
pub(crate) struct ModelPictures {
    /// The model's number in the scene.
    pub number: usize,
    /// The local point at which the mesh's origin lies. Both pictures count from it.
    pub root: Point3<f64>,
    /// In local space.
    pub bounds: Aabb,
    /// In sun space.
    pub silhouette: Silhouette,
    /// How far the mesh that the pictures were drawn from strays from the finest, in local units.
    pub error: f32,
    plan: Plan,
}

/// What one model's pictures are drawn from.
pub(crate) struct ModelSource<'a> {
    /// The model's number in the scene.
    pub number: usize,
    pub frame: &'a ModelFrame,
    /// The triangles of one level of detail, at the size that the file gives them.
    pub mesh: &'a TreeModel,
    /// How far that level strays from the finest, in the mesh's own units.
    pub error: f32,
    /// The texels along the silhouette's longer side.
    pub side: usize,
}

impl ModelPictures {
    pub fn draw(source: &ModelSource, sun: &SunSpace) -> Self {
        let ModelSource { number, frame, mesh, error, side } = *source;
        let drawing = Drawing {
            projection: (sun.rotation * frame.axes()).cast(),
            bounds: frame.seen_bounds,
            size: frame.size(side),
            supersampling: 1,
            opacity: 1.0,
        };
        let foot = frame.mesh_bounds.transformed(&frame.axes().to_homogeneous());
        let contact_side =
            ((side as f64 * CONTACT_SHARE) as usize).clamp(LEAST_CONTACT_SIDE, MOST_CONTACT_SIDE);
        Self {
            number,
            root: frame.to_local.transform_point(&Point3::origin()),
            bounds: frame.mesh_bounds.transformed(&frame.to_local),
            silhouette: Silhouette::draw(mesh, &drawing),
            error: error * frame.scale() as f32,
            plan: Plan::draw(mesh, &frame.axes().cast(), &foot, contact_side),
        }
    }
}

/// One model on one version of the ground.
pub(crate) struct ModelOccluder {
    pub pictures: Arc<ModelPictures>,
    contact: Contact,
    /// A local box whose x and z hold all that the model shades.
    pub reach: Aabb,
}

impl Boxed for Arc<ModelOccluder> {
    fn bounds(&self) -> &Aabb {
        &self.reach
    }
}

/// The local height of the ground at a local x and z. `None` off the land.
fn ground_height(ground: &Ground, xz: Vector2<f64>) -> Option<f64> {
    let u = xz.x / ground.size.x;
    let v = xz.y / ground.size.z;
    let is_land = [u, v].iter().all(|at| (at - 0.5).abs() <= 0.5 + ground.margin());
    is_land.then(|| f64::from(ground.unit_height(u, v)) * ground.size.y)
}

/// How far the sun's ray goes on from a local point before it is under the ground, or past all land. `first_step` must
/// be above 0.
fn ray_length(ground: &Ground, sun: &SunSpace, from: &Point3<f64>, first_step: f64) -> f64 {
    let furthest = ground.local_bounds(ground.margin()).reach(from);
    let mut length = first_step;
    while length < furthest {
        let point = from - sun.towards_sun() * length;
        if ground_height(ground, point.coords.xz()).is_some_and(|height| point.y < height) {
            break;
        }
        length *= STEP_GROWTH;
    }
    length
}

impl ModelOccluder {
    pub fn new(pictures: Arc<ModelPictures>, ground: &Ground, sun: &SunSpace) -> Self {
        let ModelPictures { root, bounds, .. } = *pictures;
        let height_under = |offset: Vector2<f32>| {
            let height = ground_height(ground, root.coords.xz() + offset.cast());
            height.map_or(f32::MAX, |height| (height - root.y) as f32)
        };
        let contact = Contact::new(&pictures.plan, height_under);

        let first_step = ((bounds.max.y - bounds.min.y) / 2.0).max(bounds.width() / 8.0).max(1e-9);
        let tops = bounds.corners().into_iter().filter(|corner| corner.y == bounds.max.y);
        let length = tops.map(|top| ray_length(ground, sun, &top, first_step)).fold(0.0, f64::max);
        let feet = Aabb::around([root]).grown(contact.reach().into());
        let reach = swept(&bounds, sun, (length * LENGTH_MARGIN) as f32).union(&feet);
        Self { pictures, contact, reach }
    }
}

/// All models that shade one landscape.
pub(crate) struct ModelOccluders {
    /// In the order of the scene.
    pub list: Vec<Arc<ModelOccluder>>,
    by_place: BoxTree<Arc<ModelOccluder>>,
}

impl ModelOccluders {
    pub fn new(list: Vec<Arc<ModelOccluder>>) -> Self {
        Self { by_place: BoxTree::new(list.clone()), list }
    }

    pub fn visit<'a>(&'a self, search: &Search, visit: &mut dyn FnMut(&Occluder<'a>)) {
        self.by_place.visit(&search.region, |model| {
            let pictures = &*model.pictures;
            let size = (pictures.bounds.max - pictures.bounds.min).max() as f32;
            let strength = search.strength(size, f32::INFINITY);
            if strength > 0.0 {
                visit(&Occluder {
                    root: pictures.root,
                    reach: model.reach,
                    model: Some(pictures.number),
                    range: None,
                    strength,
                    caster: Some(Caster {
                        silhouette: &pictures.silhouette,
                        axes: Matrix3::identity(),
                        length: ENDLESS,
                    }),
                    contact: Some(&model.contact),
                    contact_axes: Matrix2::identity(),
                });
            }
        });
    }

    /// The longest side of the model of middling size. `None` if there is no model.
    pub(super) fn usual_size(&self) -> Option<f64> {
        let size_of = |bounds: Aabb| -> Vector3<f64> { bounds.max - bounds.min };
        let mut sizes: Vec<_> = self.list.iter().map(|model| size_of(model.pictures.bounds).max()).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.get(sizes.len() / 2).copied()
    }
}
