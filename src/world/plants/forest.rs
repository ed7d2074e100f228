//! A planted forest: all its trees in a hierarchy, which follows edits of the ground at a cost set by their size.

use std::sync::Arc;

pub(crate) use super::planting::{MOST_PLACES, Planting};
use super::point_index::PointIndex;
pub(crate) use super::tree_bvh::Tree;
use super::tree_bvh::{LooseBounds, TreeBvh};
use crate::world::canopy_map::CanopyMap;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;

/// The flat card that stands in for a far tree reaches this far up, as a multiple of the tree's height.
const CARD_HEIGHT: f32 = 1.1;

/// One version of a forest. An edit of the ground makes a new version, which shares most of the old version.
pub(crate) struct Forest {
    planting: Planting,
    /// Where on the map the placed trees were first planted. All versions of one forest share this index.
    placed_index: Arc<PointIndex>,
    pub bvh: TreeBvh,
    /// Bounds on the placed trees that do not stand on the ground, if there are any.
    pub loose: Option<LooseBounds>,
}

impl Forest {
    pub fn new(planting: Planting) -> Self {
        let sites: Vec<[f32; 2]> =
            planting.placed.iter().map(|transform| planting.site(transform).at).collect();
        let mut extent = planting.scattered_extent();
        for site in &sites {
            let at = site.map(f64::from);
            extent = extent.union(&Rect { min: at, max: at });
        }
        let bvh = TreeBvh::new(planting.all_trees(), extent, planting.ground());
        Self::from_parts(planting, Arc::new(PointIndex::new(sites.into_iter())), bvh)
    }

    fn from_parts(planting: Planting, placed_index: Arc<PointIndex>, bvh: TreeBvh) -> Self {
        let loose = bvh.top.loose();
        Self { planting, placed_index, bvh, loose }
    }

    /// This forest on another version of its ground. Only the places where the two grounds differ are replanted.
    pub fn on(self: &Arc<Self>, ground: &Ground) -> Arc<Self> {
        self.under(ground, None)
    }

    /// Like [`Self::on`]. A forest that was planted under a version of this `canopy` follows the canopy's changes too.
    pub fn under(self: &Arc<Self>, ground: &Ground, canopy: Option<&CanopyMap>) -> Arc<Self> {
        let mut edited_rects = ground.edits.differences(&self.planting.ground().edits);
        if edited_rects.is_empty() {
            return self.clone();
        }
        let mut planting = self.planting.clone();
        planting.habitat.sampler.ground = ground.clone();
        if let Some(own) = &mut planting.habitat.sampler.canopy
            && let Some(newest) = canopy.filter(|&canopy| canopy == own)
        {
            *own = newest.clone();
            edited_rects.iter_mut().for_each(|rect| *rect = newest.reach_of(rect));
        }
        let mut bvh = self.bvh.clone();
        for rect in &edited_rects {
            bvh.replant(rect, planting.trees_among(rect, self.placed_candidates(rect).into_iter()), ground);
        }
        Arc::new(Self::from_parts(planting, self.placed_index.clone(), bvh))
    }

    /// The indices of the placed trees that may stand in `rect` on some version of the ground, in rising order.
    fn placed_candidates(&self, rect: &Rect) -> Vec<usize> {
        if self.planting.ground().is_upright() {
            self.placed_index.numbers_in(rect)
        } else {
            // On a tilted ground a tree stands where a vertical ray meets the land, and edits move that place.
            (0..self.planting.placed.len()).collect()
        }
    }

    /// Whether the forest was planted without regard to any canopy.
    pub fn is_in_the_open(&self) -> bool {
        self.planting.habitat.sampler.canopy.is_none()
    }

    /// Whether both forests come from the same call of `new`.
    pub fn is_version_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.placed_index, &other.placed_index)
    }

    /// The first of `others` that is a version of this forest, or else this forest.
    pub fn latest_among<'a>(self: &'a Arc<Self>, others: &'a [Arc<Self>]) -> &'a Arc<Self> {
        others.iter().find(|other| other.is_version_of(self)).unwrap_or(self)
    }

    /// The greatest height or width of a tree.
    pub fn headroom(&self) -> f32 {
        self.bvh.top.widest.max(self.bvh.top.tallest * CARD_HEIGHT)
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{Matrix4, Vector3};

    use super::*;
    use crate::world::geometry::frustum::Aabb;
    use crate::world::geometry::rect::Window;
    use crate::world::heights::ground::Edge;
    use crate::world::samples;

    fn planting() -> Planting {
        samples::planting(samples::ground(129, [1000.0, 100.0], |u, _| u))
    }

    #[test]
    fn density_is_trees_per_hectare_less_the_clearings() {
        assert_eq!(Forest::new(planting()).bvh.top.count, 100 * 100);
        let half = Forest::new(Planting { clearings: 0.5, ..planting() }).bvh.top.count;
        assert!((4300..5700).contains(&half), "{half}");
    }

    #[test]
    fn planting_band_by_band_gives_the_trees_of_the_sequences_own_order() {
        let planting = Planting { clearings: 0.5, ..planting() };
        let extent = planting.scattered_extent();
        let in_sequence = TreeBvh::new(planting.trees_in(&extent), extent, planting.ground());
        assert!(Forest::new(planting).bvh.top.trees() == in_sequence.top.trees());
    }

    #[test]
    fn trees_keep_to_their_heights_and_slopes() {
        let trees = Forest::new(Planting { heights: [30.0, 60.0], ..planting() }).bvh.top.trees();
        assert!(trees.len() > 2000 && trees.iter().all(|tree| (300.0..600.0).contains(&tree.root.x)));
        // A rise of one in ten is a slope of 0.005.
        assert_eq!(Forest::new(Planting { slopes: [0.02, 0.5], ..planting() }).bvh.top.count, 0);
    }

    #[test]
    fn a_leaning_rock_sinks_along_its_lean() {
        let ground = samples::ground(129, [100.0, 100.0], |u, _| u);
        let planting =
            Planting { sinking: 0.25, alignment: 1.0, slopes: [0.0, 1.0], ..samples::planting(ground) };
        let mut rocks = Forest::new(planting).bvh.top.trees();
        rocks.retain(|rock| rock.is_in(&Rect { min: [0.1; 2], max: [0.9; 2] }));
        assert!(rocks.len() > 20);
        for rock in rocks {
            let on_ground = Vector3::new(rock.at[0], rock.at[0], rock.at[1]) * 100.0;
            let sunk_by = (rock.root.coords.cast() - on_ground) / (rock.height * 0.25);
            // The ground's normals are kept in bytes.
            assert!((sunk_by - Vector3::new(1.0, -1.0, 0.0).normalize()).norm() < 2.0 / 128.0, "{sunk_by}");
        }
    }

    #[test]
    fn a_limit_on_ranks_leaves_out_just_the_trees_that_reach_it() {
        let top = Forest::new(planting()).bvh.top;
        let mut visited = Vec::new();
        top.for_each_ranked(&|_| 0.3, &mut |tree| visited.push(*tree));
        assert!(visited == Vec::from_iter(top.trees().into_iter().filter(|tree| tree.rank < 0.3)));
    }

    #[test]
    fn the_leaves_hold_every_tree_once_and_each_box_holds_its_trees() {
        let forest = Forest::new(planting());
        let mut trees_in_leaves = 0;
        forest.bvh.walk(&mut |_, node| {
            let holds = |tree: &Tree| node.roots.distance(&tree.root) < 1e-9 && tree.height <= node.tallest;
            assert!(node.trees().iter().all(holds));
            if node.is_leaf() {
                trees_in_leaves += node.count;
                // 64 trees at one to 100 square units fill a square 80 wide.
                assert!(node.roots.width() < 2.0 * 80.0);
            }
            true
        });
        assert_eq!(trees_in_leaves, 100 * 100);
    }

    /// A square of trees 10 apart, `side` of them along each side, with their roots `lift` above the ground.
    fn orchard(ground: &Ground, side: usize, lift: f64) -> Planting {
        let place = |[column, row]: [usize; 2]| {
            Matrix4::new_translation(&Vector3::new(column as f64 * 10.0 + 5.0, lift, row as f64 * 10.0 + 5.0))
        };
        let placed = Window::whole([side; 2]).places().map(place).collect();
        Planting { density: 0.0, placed, ..samples::planting(ground.clone()) }
    }

    #[test]
    fn only_placed_trees_off_the_ground_are_loose() {
        let ground = samples::ground(17, [100.0, 10.0], |_, _| 0.5);
        assert_eq!(Forest::new(orchard(&ground, 10, 1.0)).loose, None);
        let loose_in = |roots| Some(LooseBounds { roots, tallest: 15.0, widest: 15.0 });
        let lifted = Aabb { min: [5.0, 7.0, 5.0].into(), max: [95.0, 7.0, 95.0].into() };
        assert_eq!(Forest::new(orchard(&ground, 10, 2.0)).loose, loose_in(lifted));
        // The eleventh column and row lie beyond the terrain.
        let beyond = Aabb { min: [5.0, 0.0, 5.0].into(), max: [105.0, 0.0, 105.0].into() };
        assert_eq!(Forest::new(orchard(&ground, 11, 0.0)).loose, loose_in(beyond));
    }

    #[test]
    fn an_edit_replants_a_large_orchard_with_as_little_work_as_a_small_one() {
        let ground = samples::ground(513, [2048.0, 100.0], |u, _| u);
        let mut edited = ground.clone();
        edited.set_heights(Window { start: [30, 30], end: [36, 36] }, &[0.5; 36]);
        let rect = edited.edits.differences(&ground.edits)[0];
        let [small, large] = [30, 200].map(|side| Arc::new(Forest::new(orchard(&ground, side, 5.0))));
        let bytes =
            |forest: &Arc<Forest>| allocation_counter::measure(|| drop(forest.on(&edited))).bytes_total;
        assert!(bytes(&large) < 2 * bytes(&small));
        // The rectangle is 44 wide, and holds four trees each way.
        assert_eq!(large.placed_candidates(&rect).len(), 16);
    }

    #[test]
    fn placed_trees_follow_an_edit_that_moves_them_on_the_map_of_a_tilted_ground() {
        // The edit stays within the range of heights, whose top sets where rays start and so how they round.
        let upright = samples::ground(33, [100.0, 10.0], |u, _| u);
        let tilt = Matrix4::new_rotation(Vector3::z() * 0.3) * Matrix4::new_nonuniform_scaling(&upright.size);
        let mut ground = Ground::new(upright.lattice.clone(), &tilt, Edge::Open, Arc::default());
        let forest = Arc::new(Forest::new(orchard(&ground, 8, 0.0)));
        ground.set_heights(Window { start: [10, 10], end: [20, 20] }, &[0.9; 100]);
        let trees = forest.on(&ground).bvh.top.trees();
        assert!(trees != forest.bvh.top.trees());
        assert!(trees == Forest::new(orchard(&ground, 8, 0.0)).bvh.top.trees());
    }
}
