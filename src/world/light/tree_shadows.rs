//! The shadows that near trees cast on the ground, each in its tree's own shape.
//!
//! The ground under a tree is taken as a plane, so the tree's shadow is its silhouette stretched over a parallelogram.
//! The GPU draws the parallelograms into a map, and `TreeShadow::sunlight` looks up single points. Far trees cast blobs
//! instead; see `light_map/trees.rs`. Positions and lengths are in the terrain's local space.

use nalgebra::{Matrix2, Point3, Vector2, Vector3};

use super::light_map::LONGEST_TREE_SHADOW;
use super::occluders::{ForestOccluders, Occluders, Silhouette, mirroring};
use crate::world::geometry::frustum::Aabb;
use crate::world::plants::forest::Tree;

/// How far aside a shadow can reach on sloping ground, in its radii. A larger value culls fewer trees.
const SIDE_REACH: f64 = 1.5;

/// The parallelogram that a silhouette covers, in local x and z.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TreeShadow {
    /// An index into `Occluders::forests`.
    pub forest: usize,
    /// Where the silhouette's lower left corner lies.
    pub corner: Vector2<f64>,
    /// The first column leads from `corner` to the silhouette's right edge, and the second to its top edge.
    pub sides: Matrix2<f64>,
    /// The inverse of `sides`.
    pub to_silhouette: Matrix2<f64>,
}

/// The picture of a tree of height 1, as the sun sees it.
pub(crate) fn silhouette_of(trees: &ForestOccluders) -> &Silhouette {
    &trees.shape.sides[0].silhouette
}

/// Calls `visit` with every shadow that may touch a local box, forest by forest.
pub(crate) fn visit(occluders: &Occluders, region: &Aabb, mut visit: impl FnMut(TreeShadow)) {
    let Occluders { ground, sun, .. } = occluders;
    for (number, trees) in occluders.woods() {
        let silhouette = silhouette_of(trees);
        let far_corner = silhouette.corner.xy() + silhouette.extent();
        let half_width = far_corner.x.max(-silhouette.corner.x);
        // Whether the shadow of a tree of this size, rooted anywhere in `roots`, can reach the region.
        let reaches = |roots: &Aabb, height: f32, width: f32| {
            let length = f64::from(far_corner.y * height * LONGEST_TREE_SHADOW);
            let to_tip = Vector3::new(sun.away.x, 0.0, sun.away.y) * length;
            let tips = Aabb { min: roots.min + to_tip, max: roots.max + to_tip };
            roots.union(&tips).grown(f64::from(half_width * width) * SIDE_REACH).overlaps_on_map(region)
        };
        trees.forest.bvh.visit(
            |node| reaches(&node.roots, node.tallest, node.widest),
            |tree| {
                let x = f64::from(tree.at[0]) * ground.size.x;
                let z = f64::from(tree.at[1]) * ground.size.z;
                let root = Aabb::around([Point3::new(x, 0.0, z)]);
                if reaches(&root, tree.height, tree.height * tree.girth)
                    && let Some(shadow) = TreeShadow::new(occluders, number, tree)
                {
                    visit(shadow);
                }
            },
        );
    }
}

impl TreeShadow {
    /// `None` if the shadow has no area.
    fn new(occluders: &Occluders, forest: usize, tree: &Tree) -> Option<Self> {
        let Occluders { ground, sun, .. } = occluders;
        let root = ground.to_local.transform_point(&tree.root).coords.xz();
        let height = f64::from(tree.height);
        let ground_height = |at: Vector2<f64>| {
            f64::from(ground.unit_height(at.x / ground.size.x, at.y / ground.size.z)) * ground.size.y
        };
        // The ground is taken as a plane. Where the ground rises away from the sun, a shadow is shorter.
        let rise = (ground_height(root + sun.away * height) - ground_height(root)) / height;
        let to_sun = sun.towards_sun();
        let incidence = to_sun.y - rise * to_sun.xz().dot(&sun.away);
        // `along` and `across` are where one unit up and one unit right in the silhouette lead on the map.
        let along = sun.away * height / incidence.max(f64::from(LONGEST_TREE_SHADOW).recip());
        let across = sun.right().xz() * f64::from(tree.height * tree.girth * mirroring(tree));

        let silhouette = silhouette_of(&occluders.forests[forest]);
        let to_map = Matrix2::from_columns(&[across, along]);
        let sides = to_map * Matrix2::from_diagonal(&silhouette.extent().cast());
        let corner = root + to_map * silhouette.corner.xy().cast();
        Some(Self { forest, corner, sides, to_silhouette: sides.try_inverse()? })
    }

    /// The share of the sun that passes the tree to a local x and z, from 0 to 1.
    #[inline]
    pub fn sunlight(&self, occluders: &Occluders, at: Vector2<f64>) -> f32 {
        let in_silhouette = self.to_silhouette * (at - self.corner);
        if !in_silhouette.iter().all(|share| (0.0..1.0).contains(share)) {
            return 1.0;
        }
        let silhouette = silhouette_of(&occluders.forests[self.forest]);
        let place = in_silhouette.cast().component_mul(&silhouette.sides());
        silhouette.texel_at(place).map_or(1.0, |texel| 1.0 - texel.opacity)
    }
}
