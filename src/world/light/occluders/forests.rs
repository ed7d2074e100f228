//! The occluders of one `<Forest>`.

use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};

use super::copies::{Instance, Reach, Scale};
use super::occluder::{Occluder, Search, TreeShade};
use super::shape::Shape;
use super::sun_space::SunSpace;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::light::light_map::LONGEST_TREE_SHADOW;
use crate::world::plants::forest::{Forest, Tree};
use crate::world::plants::tree_bvh::Node;

/// What a forest is made of.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stuff {
    /// Trees stand upright, and look alike from all sides. Their shadows reach the ground through the light map and
    /// `tree_shadows.rs`.
    Trees,
    /// Rocks and logs may lie any way. Their shadows reach the ground as those of models do.
    Solids {
        /// How far they lean from upright towards the ground's normal, from 0 to 1.
        alignment: f32,
        /// The distance at which they end.
        view_range: f32,
    },
}

#[derive(Clone)]
pub(crate) struct ForestOccluders {
    pub forest: Arc<Forest>,
    pub shape: Arc<Shape>,
    pub stuff: Stuff,
}

/// All trees of a forest share a silhouette. Mirroring it for half of them gives some variety. This is -1 for those.
pub(crate) fn mirroring(tree: &Tree) -> f32 {
    if tree.turn < std::f32::consts::PI { -1.0 } else { 1.0 }
}

fn scale_of(tree: &Tree) -> Scale {
    Scale { height: tree.height, width: tree.height * tree.girth }
}

fn largest_in(node: &Node) -> Scale {
    Scale { height: node.tallest, width: node.widest }
}

impl ForestOccluders {
    fn reach<'a>(&'a self, sun: &'a SunSpace, trees: TreeShade, is_sunlit: bool) -> Option<Reach<'a>> {
        let length = match (self.stuff, trees) {
            (Stuff::Solids { .. }, _) => return Some(Reach::of_solid(&self.shape, sun, is_sunlit)),
            (Stuff::Trees, TreeShade::Nothing) => return None,
            (Stuff::Trees, TreeShade::Contact) => 0.0,
            (Stuff::Trees, TreeShade::Shadows) => LONGEST_TREE_SHADOW,
        };
        Some(Reach { shape: &self.shape, sun, length, leans: false })
    }

    /// See `Occluder::range`.
    pub(super) fn range(&self) -> Option<f32> {
        match self.stuff {
            Stuff::Trees => None,
            Stuff::Solids { view_range, .. } => Some(view_range),
        }
    }

    /// A box whose x and z hold the shade of any of the forest that is rooted in `roots`.
    pub(super) fn shaded_from(&self, roots: &Aabb, sun: &SunSpace) -> Aabb {
        let reach = self.reach(sun, TreeShade::Shadows, true);
        reach.map_or(*roots, |reach| reach.around(roots, largest_in(&self.forest.bvh.top)))
    }

    pub(super) fn visit<'a>(
        &'a self,
        ground: &Ground,
        sun: &'a SunSpace,
        search: &Search,
        visit: &mut dyn FnMut(&Occluder<'a>),
    ) {
        let Some(reach) = self.reach(sun, search.trees, search.is_sunlit) else { return };
        let range = self.range();
        let strength = |scale: Scale| search.strength(reach.size(scale), range.unwrap_or(f32::INFINITY));
        let largest = largest_in(&self.forest.bvh.top);
        if strength(largest) == 0.0 {
            return;
        }
        // Only what is rooted here can shade the region. That test is far quicker than one for each size.
        let roots = reach.sources_of(&search.region, largest);
        let places = ground.rect_of(&roots);
        self.forest.bvh.visit(
            |node| node.roots.overlaps_on_map(&roots),
            |tree| {
                if !tree.is_loose && !tree.is_in(&places) {
                    return;
                }
                let root = ground.to_local.transform_point(&tree.root);
                let scale = scale_of(tree);
                if !reach.around(&Aabb { min: root, max: root }, scale).overlaps_on_map(&search.region) {
                    return;
                }
                let strength = strength(scale);
                if strength > 0.0 {
                    let axes = self.axes_of(tree, ground);
                    let shadow_axes = if self.stuff == Stuff::Trees { facing_sun(tree, sun) } else { axes };
                    visit(&Instance { root, scale, axes, shadow_axes, range, strength }.occluder(reach));
                }
            },
        );
    }

    /// From the mesh to local space.
    fn axes_of(&self, tree: &Tree, ground: &Ground) -> Matrix3<f32> {
        let up = match self.stuff {
            Stuff::Trees => Vector3::y(),
            Stuff::Solids { alignment, .. } => tree.up(ground, alignment),
        };
        let to_local = ground.to_local.fixed_view::<3, 3>(0, 0).into_owned().cast::<f32>();
        scale_of(tree).under(to_local * tree.orientation(up).to_rotation_matrix().matrix())
    }
}

/// From a tree's mesh to local space, if the mesh turned the side that its silhouette shows to the sun.
fn facing_sun(tree: &Tree, sun: &SunSpace) -> Matrix3<f32> {
    let towards = Vector3::new(-sun.away.x, 0.0, -sun.away.y).cast();
    scale_of(tree).under(Matrix3::from_columns(&[
        sun.right().cast() * mirroring(tree),
        Vector3::y(),
        towards,
    ]))
}
