//! What differs between two scenes. A slider, a reload, an edit and an undo all reach a renderer in this form.

use std::sync::Arc;

use foldhash::HashSet;

use super::{Part, Scene};
pub(crate) use crate::assets::parameters::Affected;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;

/// Where a change lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Everywhere,
    /// One of the scene's grounds, by its number, with all its terrains.
    Landscape(usize),
    /// A node that is no terrain.
    Node(Part),
}

impl Place {
    /// The landscape on which plants grow, and whose light falls on all that is no terrain.
    pub const FIRST_LANDSCAPE: Self = Self::Landscape(0);

    fn covers(self, other: Self) -> bool {
        self == Self::Everywhere || self == other
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Change {
    affected: Affected,
    place: Place,
}

/// A change to a part of one landscape.
#[derive(Debug, Clone, Copy, PartialEq)]
struct LocalChange {
    affected: Affected,
    landscape: usize,
    /// In the landscape's unit square.
    rect: Rect,
}

/// A list of what is out of date, and where. An empty list holds no memory.
#[derive(Debug, Clone, Default)]
pub(crate) struct Changes {
    /// The changes that cover the whole of their place.
    whole: HashSet<Change>,
    /// The changes that cover only a rectangle.
    local: Vec<LocalChange>,
}

impl Changes {
    /// For a renderer or a view that has nothing to go on from.
    pub fn everything() -> Self {
        let mut changes = Self::default();
        changes.add(Affected::All, Place::Everywhere);
        changes
    }

    /// What has to be made again for `new`, of all that was made for `old`. Either scene may be the later one.
    pub fn between(old: &Scene, new: &Scene) -> Self {
        if !new.has_land_of(old) {
            return Self::everything();
        }
        let mut changes = Self::default();
        for (landscape, ground) in new.grounds.iter().enumerate() {
            changes.add_edits(landscape, &old.grounds[landscape], ground);
        }
        if !Arc::ptr_eq(&old.description, &new.description) {
            changes.add_terrain_materials(old, new);
            changes.add_other_materials(old, new);
        }
        // Only loading makes a new list of landscapes.
        if !Arc::ptr_eq(&old.description.landscapes, &new.description.landscapes) {
            changes.add(Affected::Nodes, Place::Everywhere);
        }
        changes
    }

    fn add_edits(&mut self, landscape: usize, old: &Ground, new: &Ground) {
        let has_same_shape = Arc::ptr_eq(&old.field, &new.field) && Arc::ptr_eq(&old.holes, &new.holes);
        let affected = if has_same_shape { Affected::Paint } else { Affected::Shape };
        for rect in new.edits.differences(&old.edits) {
            self.add_within(affected, landscape, rect);
        }
    }

    fn add_terrain_materials(&mut self, old: &Scene, new: &Scene) {
        let old_terrains = &old.description.terrains;
        let new_terrains = &new.description.terrains;
        if Arc::ptr_eq(old_terrains, new_terrains) {
            return;
        }
        for (landscape, ground) in new.grounds.iter().enumerate() {
            for tile in &ground.mosaic.tiles {
                let material = &new_terrains[tile.terrain].material;
                for affected in material.affected_since(&old_terrains[tile.terrain].material) {
                    self.add(affected, Place::Landscape(landscape));
                }
            }
        }
    }

    /// Adds the changes to the nodes that are no terrains. A kind of node that has not changed costs no time.
    fn add_other_materials(&mut self, old: &Scene, new: &Scene) {
        for (part, node) in new.description.nodes_not_shared_with(&old.description) {
            if matches!(part, Part::Terrain(_)) {
                continue;
            }
            let Some(old_material) = old.material(part) else {
                self.add(Affected::All, Place::Node(part));
                continue;
            };
            for affected in node.material().affected_since(old_material) {
                self.add(affected, Place::Node(part));
                // The sky has a say in the light on every landscape.
                if affected == Affected::Light && part == Part::Sky {
                    (0..new.grounds.len())
                        .for_each(|landscape| self.add(affected, Place::Landscape(landscape)));
                }
            }
        }
    }

    pub fn add(&mut self, affected: Affected, place: Place) {
        self.whole.insert(Change { affected, place });
    }

    /// Adds a change to a rectangle of a landscape's unit square. Rectangles that overlap are joined.
    pub fn add_within(&mut self, affected: Affected, landscape: usize, rect: Rect) {
        let adjoins = |known: &&mut LocalChange| {
            known.affected == affected && known.landscape == landscape && known.rect.overlaps(&rect)
        };
        match self.local.iter_mut().find(adjoins) {
            Some(known) => known.rect = known.rect.union(&rect),
            None => self.local.push(LocalChange { affected, landscape, rect }),
        }
    }

    pub fn extend(&mut self, other: &Self) {
        self.whole.extend(&other.whole);
        for change in &other.local {
            self.add_within(change.affected, change.landscape, change.rect);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.whole.is_empty() && self.local.is_empty()
    }

    /// Whether something is affected over the whole of a place.
    pub fn has(&self, affected: Affected, place: Place) -> bool {
        let is_at = |place| {
            self.whole.contains(&Change { affected, place })
                || self.whole.contains(&Change { affected: Affected::All, place })
        };
        is_at(place) || is_at(Place::Everywhere)
    }

    /// Whether [`has`](Self::has) holds for any of `affected`.
    pub fn has_any(&self, affected: &[Affected], place: Place) -> bool {
        affected.iter().any(|&affected| self.has(affected, place))
    }

    /// Whether anything at all is affected over the whole of a place.
    pub fn touches(&self, place: Place) -> bool {
        self.whole.iter().any(|change| change.place.covers(place))
    }

    /// Whether [`touches`](Self::touches) holds for any node of a kind, or would if the scene had one.
    pub fn touches_nodes(&self, is_of_kind: impl Fn(Part) -> bool) -> bool {
        self.whole.iter().any(|change| match change.place {
            Place::Everywhere => true,
            Place::Landscape(_) => false,
            Place::Node(part) => is_of_kind(part),
        })
    }

    /// The rectangles of a landscape's unit square in which any of `affected` is out of date. Changes to the whole
    /// landscape are not among them; [`has`](Self::has) tells of those.
    pub fn rects(&self, affected: &[Affected], landscape: usize) -> Vec<Rect> {
        let is_wanted =
            |change: &&LocalChange| change.landscape == landscape && affected.contains(&change.affected);
        self.local.iter().filter(is_wanted).map(|change| change.rect).collect()
    }

    /// The parts of a landscape's unit square that edits have changed.
    pub fn edited(&self, landscape: usize) -> Vec<Rect> {
        self.rects(&[Affected::Shape, Affected::Paint], landscape)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Region;

    const TERRAIN: Part = Part::Terrain(0);

    fn listed(changes: &Changes) -> Vec<String> {
        let whole = changes.whole.iter().map(|change| format!("{:?} {:?}", change.affected, change.place));
        let mut list: Vec<_> = whole.collect();
        list.sort();
        list
    }

    #[test]
    fn a_uniform_affects_what_its_declaration_says_and_so_does_its_undo() {
        let cases: [(Part, &str, &[&str]); 7] = [
            (TERRAIN, "grassTint", &["Colours Landscape(0)"]),
            (TERRAIN, "grassData", &["Borders Landscape(0)", "Colours Landscape(0)"]),
            (TERRAIN, "rockSize", &["Pattern Landscape(0)"]),
            (TERRAIN, "sunDir", &["Light Landscape(0)"]),
            (Part::Sky, "haze", &["Look Node(Sky)"]),
            (Part::Sky, "dayCycle", &["Light Landscape(0)", "Light Node(Sky)"]),
            (Part::Forest(0), "density", &["Planting Node(Forest(0))"]),
        ];
        let old = Scene::demo().unwrap();
        for (part, name, wanted) in cases {
            let mut new = old.clone();
            let value = old.uniform(part, name).unwrap().map(|component| component * 0.5 + 0.125);
            new.set_uniform(part, name, value).unwrap();
            assert_eq!(listed(&Changes::between(&old, &new)), wanted, "{name}");
            assert_eq!(listed(&Changes::between(&new, &old)), wanted, "{name}");
        }
        assert!(Changes::between(&old, &old.clone()).is_empty());
    }

    #[test]
    fn a_change_to_the_sky_leaves_the_other_lists_unvisited() {
        let old = Scene::demo().unwrap();
        let mut new = old.clone();
        new.set_uniform(Part::Sky, "haze", [2.0, 0.0, 0.0, 0.0]).unwrap();
        let visited = new.description.nodes_not_shared_with(&old.description);
        assert_eq!(Vec::from_iter(visited.map(|(part, _)| part)), [Part::Sky]);
    }

    #[test]
    fn an_edit_affects_its_own_rectangle_and_other_land_everything() {
        let flat = || Scene::from_heights(&[50.0; 101 * 101], 101, [10.0, 10.0]).unwrap();
        let old = flat();
        let mut new = old.clone();
        new.edit_heights(Region::around(500.0, 500.0, 25.0), |point| point.y + 1.0).unwrap();
        let changes = Changes::between(&old, &new);
        assert_eq!(listed(&changes), [""; 0]);
        // The others are its mirror images in the surround.
        let land = Rect { min: [0.0; 2], max: [1.0; 2] };
        let mut rects = changes.rects(&[Affected::Shape], 0);
        rects.retain(|rect| rect.overlaps(&land));
        let [rect] = rects[..] else { panic!("{changes:?}") };
        // The dab is 0.05 of the land wide, and shows a few cells further through the normals.
        assert!(
            rect.contains([0.48, 0.48]) && rect.contains([0.52, 0.52]) && rect.size()[0] < 0.13,
            "{rect:?}"
        );
        assert!(Changes::between(&old, &flat()).has(Affected::Meshes, Place::FIRST_LANDSCAPE));
    }

    #[test]
    fn a_reload_of_the_same_files_affects_no_cache() {
        let mut loader = crate::Loader::new();
        let old = loader.open(crate::scene::DEMO).unwrap();
        let new = loader.open(crate::scene::DEMO).unwrap();
        assert_eq!(listed(&Changes::between(&old, &new)), ["Nodes Everywhere"]);
    }
}
