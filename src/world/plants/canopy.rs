//! The forests that make the canopy, and the map of their crowns.
//!
//! These forests are planted as if there were no canopy, so nothing here depends on itself.

use std::sync::Arc;

use super::forest::{Forest, Planting, Tree};
use crate::world::canopy_map::{CanopyExtent, CanopyMap, Crown};
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;

/// One forest of the canopy.
#[derive(Clone, PartialEq)]
pub(crate) struct Stand {
    pub planting: Planting,
    /// How far the forest's mesh reaches from its axis, as a share of its height.
    pub radius: f32,
}

impl Stand {
    fn crowns(&self, trees: Vec<Tree>) -> impl Iterator<Item = Crown> {
        let crown = |tree: Tree| Crown {
            at: tree.at.map(f64::from),
            radius: (self.radius * tree.height * tree.girth).into(),
        };
        trees.into_iter().map(crown)
    }

    /// The radius of the crown of a tree of middling size.
    fn usual_radius(&self) -> f64 {
        let [smallest, largest] = self.planting.sizes;
        (self.radius * (smallest + largest) / 2.0).into()
    }
}

/// All that a [`CanopyMap`] is made from.
#[derive(Clone, PartialEq)]
pub(crate) struct CanopyForests {
    /// At least one, all on the same ground.
    stands: Vec<Stand>,
}

impl CanopyForests {
    /// `None` if there are no `stands`.
    pub fn new(stands: Vec<Stand>) -> Option<Self> {
        (!stands.is_empty()).then_some(Self { stands })
    }

    pub fn ground(&self) -> &Ground {
        self.stands[0].planting.ground()
    }

    /// The whole map. This takes as long as planting the forests.
    pub fn map(&self) -> CanopyMap {
        let mut map = self.open_map();
        let crowns = self.stands.iter().flat_map(|stand| stand.crowns(stand.planting.all_trees()));
        map.fill(&Rect::EVERYWHERE, crowns);
        map
    }

    /// The whole map, from one forest for each stand that has been `planted` on this version of the `ground`.
    pub fn map_of(&self, planted: &[Arc<Forest>], ground: &Ground) -> CanopyMap {
        let mut map = self.open_map();
        let stands = self.stands.iter().zip(planted);
        map.fill(&Rect::EVERYWHERE, stands.flat_map(|(stand, forest)| stand.crowns(forest.bvh.top.trees())));
        map.edits = ground.edits.clone();
        map
    }

    /// A map that is right within `rect` of the unit square. The cost follows the rectangle's size.
    pub fn map_within(&self, rect: &Rect) -> CanopyMap {
        let mut map = self.open_map();
        self.fill(&mut map, rect);
        map
    }

    /// Brings a map of these forests to another version of their ground. Returns where its cover may have changed.
    pub fn follow(&self, map: &mut CanopyMap, ground: &Ground) -> Vec<Rect> {
        let changed: Vec<_> =
            ground.edits.differences(&map.edits).iter().map(|rect| map.reach_of(rect)).collect();
        let mut moved = self.clone();
        for stand in &mut moved.stands {
            stand.planting.habitat.sampler.ground = ground.clone();
        }
        for rect in &changed {
            moved.fill(map, rect);
        }
        map.edits = ground.edits.clone();
        changed
    }

    fn fill(&self, map: &mut CanopyMap, rect: &Rect) {
        let sources = map.reach_of(rect);
        map.fill(rect, self.stands.iter().flat_map(|stand| stand.crowns(stand.planting.trees_in(&sources))));
    }

    fn open_map(&self) -> CanopyMap {
        let widest_radius = |stand: &Stand| f64::from(stand.radius * stand.planting.widest_tree());
        let extent = CanopyExtent {
            margin: self.stands[0].planting.fringe(),
            usual_radius: self.stands.iter().map(Stand::usual_radius).fold(f64::INFINITY, f64::min),
            widest_radius: self.stands.iter().map(widest_radius).fold(0.0, f64::max),
        };
        CanopyMap::open(self.ground(), &extent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::geometry::rect::Window;
    use crate::world::samples;

    fn forests_on(ground: &Ground) -> CanopyForests {
        let planting =
            Planting { clearings: 0.4, heights: [-1.0, 80.0], ..samples::planting(ground.clone()) };
        CanopyForests::new(vec![Stand { planting, radius: 0.25 }]).unwrap()
    }

    fn texels(map: &CanopyMap, rect: &Rect) -> Vec<u8> {
        map.window(rect).places().map(|place| map.texel(place)).collect()
    }

    #[test]
    fn a_part_of_the_map_is_the_same_when_it_is_made_alone() {
        let forests = forests_on(&samples::ground(65, [600.0, 100.0], |u, _| u / 2.0));
        let rect = Rect { min: [0.31, 0.42], max: [0.55, 0.6] };
        let part = texels(&forests.map_within(&rect), &rect);
        assert!(part.contains(&0) && part.iter().any(|&texel| texel > 128));
        assert_eq!(part, texels(&forests.map(), &rect));
        let planted = Arc::new(Forest::new(forests.stands[0].planting.clone()));
        assert_eq!(part, texels(&forests.map_of(&[planted], forests.ground()), &rect));
    }

    #[test]
    fn a_map_that_follows_an_edit_and_its_undo_equals_a_fresh_one() {
        let ground = samples::ground(65, [600.0, 100.0], |u, _| u / 2.0);
        let mut edited = ground.clone();
        // The plateau lies above the tree line.
        edited.set_heights(Window { start: [20, 20], end: [40, 40] }, &[0.9; 400]);
        let forests = forests_on(&ground);
        let mut map = forests.map();
        let before = texels(&map, &Rect::UNIT);
        forests.follow(&mut map, &edited);
        assert!(texels(&map, &Rect::UNIT) != before);
        assert!(texels(&map, &Rect::UNIT) == texels(&forests_on(&edited).map(), &Rect::UNIT));
        forests.follow(&mut map, &ground);
        assert!(texels(&map, &Rect::UNIT) == before);
    }
}
