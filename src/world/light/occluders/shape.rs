//! What all copies of one mesh share: its silhouettes and the shade at its feet.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Point3, Vector2, Vector3};

use super::contact::{Contact, Plan};
use super::silhouette::{Drawing, Silhouette};
use super::sun_space::{SunSpace, looking_from};
use crate::world::geometry::frustum::Aabb;
use crate::world::plants::tree_model::{TreeModel, TreePart};

/// The columns and rows of texels in a tree's silhouette.
const TREE_TEXELS: [usize; 2] = [32, 64];
/// The share of the sun that one crown holds back.
const CROWN_OPACITY: f32 = 0.92;
/// The columns and rows of texels in each silhouette of a solid.
const SOLID_TEXELS: [usize; 2] = [28, 28];
/// A solid is drawn from this many sides.
const BEARINGS: usize = 12;
/// On each side a solid is drawn from these elevations, in radians.
const ELEVATIONS: [f64; 3] = [0.15, 0.6, 1.15];
/// These silhouettes are drawn with this many pixels along each side of a texel, to smooth their edges.
const SUPERSAMPLING: usize = 2;
/// The texels along a side of the shade at a mesh's feet.
const CONTACT_TEXELS: usize = 32;
/// A tree's foot is its wood up to this share of its height above the ground.
const FOOT_HEIGHT: f32 = 0.03;

/// A silhouette, and the side that it shows.
pub(crate) struct Side {
    pub silhouette: Silhouette,
    /// From the silhouette's space to the mesh's. Its last column points at the viewer.
    pub(super) to_mesh: Matrix3<f32>,
}

pub(crate) struct Shape {
    /// There is at least one.
    pub sides: Vec<Side>,
    pub(super) contact: Contact,
    /// How far the mesh reaches from its upright axis.
    pub(super) radius: f32,
    /// How far the mesh reaches above its origin.
    pub(super) top: f32,
}

fn bounds_of(positions: impl Iterator<Item = Vector3<f32>>) -> Aabb {
    let bounds = Aabb::around(positions.map(|position| Point3::from(position.cast())));
    if bounds == Aabb::EMPTY { Aabb::around([Point3::origin()]) } else { bounds }
}

impl Side {
    fn draw(model: &TreeModel, rotation: Matrix3<f64>, size: [usize; 2], opacity: f32) -> Self {
        let projection = rotation.cast();
        let bounds = bounds_of(model.vertices().map(|vertex| projection * vertex.position));
        let drawing = Drawing { projection, bounds, size, supersampling: SUPERSAMPLING, opacity };
        Self { silhouette: Silhouette::draw(model, &drawing), to_mesh: projection.transpose() }
    }
}

/// A model without its leaves.
fn wood_of(model: &TreeModel) -> TreeModel {
    let wood = |part: &TreePart| TreePart {
        triangles: part.triangles.iter().filter(|[vertex, ..]| !vertex.is_leaf).copied().collect(),
        mipmaps: part.mipmaps.clone(),
        ..*part
    };
    TreeModel { parts: model.parts.iter().map(wood).collect() }
}

impl Shape {
    /// A tree has one silhouette, which shows its side of +z from the sun's elevation. The ground meets the mesh at
    /// the height `depth`.
    pub fn of_tree(model: &TreeModel, depth: f32, sun: &SunSpace) -> Self {
        let side = Side::draw(model, looking_from(Vector2::y(), sun.elevation), TREE_TEXELS, CROWN_OPACITY);
        // The light map has the shade of the crowns.
        let wood = wood_of(model);
        let positions = || wood.vertices().map(|vertex| vertex.position);
        let mut foot = bounds_of(positions().filter(|position| position.y < depth + FOOT_HEIGHT));
        foot.max.y = bounds_of(positions()).max.y;
        Self::new(model, vec![side], contact(&wood, &foot, depth))
    }

    /// A solid, such as a rock or a log, may lie any way. So it has silhouettes from all sides. The ground meets the
    /// mesh at the height `depth`.
    pub fn of_solid(model: &TreeModel, depth: f32) -> Self {
        let mut sides = Vec::new();
        for bearing in 0..BEARINGS {
            let (sin, cos) = (bearing as f64 * TAU / BEARINGS as f64).sin_cos();
            for elevation in ELEVATIONS {
                sides.push(Side::draw(
                    model,
                    looking_from(Vector2::new(sin, cos), elevation),
                    SOLID_TEXELS,
                    1.0,
                ));
            }
        }
        let foot = bounds_of(model.vertices().map(|vertex| vertex.position));
        Self::new(model, sides, contact(model, &foot, depth))
    }

    fn new(model: &TreeModel, sides: Vec<Side>, contact: Contact) -> Self {
        let positions = || model.vertices().map(|vertex| vertex.position);
        Self {
            sides,
            contact,
            radius: positions().map(|position| position.xz().norm()).fold(0.0, f32::max),
            top: positions().map(|position| position.y).fold(0.0, f32::max),
        }
    }

    /// The side that is nearest to what a copy of the mesh turns to the sun. `axes` take the mesh to sun space.
    pub(super) fn side_to_sun(&self, axes: &Matrix3<f32>) -> &Side {
        // This direction in the mesh has no x and no y in sun space.
        let along_rays = axes.row(0).transpose().cross(&axes.row(1).transpose());
        let to_sun = along_rays * (axes * along_rays).z.signum();
        let facing = |side: &Side| side.to_mesh.column(2).dot(&to_sun);
        let nearer = |best, side| if facing(side) > facing(best) { side } else { best };
        self.sides[1..].iter().fold(&self.sides[0], nearer)
    }
}

fn contact(model: &TreeModel, foot: &Aabb, depth: f32) -> Contact {
    let mut above_ground = *foot;
    above_ground.min.y = f64::from(depth).min(foot.max.y);
    Contact::new(&Plan::draw(model, &Matrix3::identity(), &above_ground, CONTACT_TEXELS), |_| depth)
}
