//! The map of the canopy, for plants and on the GPU. It is made off the drawing thread, and follows edits on it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::planted_forest::ForestRecipe;
use super::scheduler::{Recipe, Task, Urgency};
use crate::gl::{Format, Gpu, Texture, TextureSpec};
use crate::world::canopy_map::CanopyMap;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::heights::edit_log::EditLog;
use crate::world::heights::ground::Ground;
use crate::world::plants::canopy::CanopyForests;
use crate::world::plants::forest::Forest;
use crate::{Error, Scene};

impl Recipe for CanopyForests {
    const TASK: Task = Task::MapCanopy;

    fn urgency_of(&self, wanted: &Self) -> Urgency {
        if self.ground() == wanted.ground() { Urgency::Outdated } else { Urgency::Missing }
    }
}

/// A forest that was planted for the canopy's sake, and so need not be planted again to be drawn.
#[derive(Clone)]
pub(super) struct SpareForest {
    pub recipe: Arc<ForestRecipe>,
    pub forest: Arc<Forest>,
}

/// A map of the canopy that is not on the GPU yet.
pub(super) struct MappedCanopy {
    pub map: CanopyMap,
    pub spare_forests: Vec<SpareForest>,
}

impl MappedCanopy {
    /// The slow part, for any thread. `forests` must be those of the `scene`.
    pub fn new(forests: &CanopyForests, scene: &Scene) -> Self {
        let scene = scene.whole();
        let nodes = &scene.description;
        let mut recipes = ForestRecipe::all(scene);
        recipes.retain(|recipe| nodes.makes_canopy(&nodes.forests[recipe.forest]));
        let planted: Vec<_> = recipes.iter().map(|recipe| Arc::new(recipe.plant())).collect();
        let map = forests.map_of(&planted, &scene.grounds[0]);
        let spare = |(recipe, forest)| SpareForest { recipe: Arc::new(recipe), forest };
        Self { map, spare_forests: recipes.into_iter().zip(planted).map(spare).collect() }
    }
}

/// One version of a canopy's map. All its versions are equal, and share one texture.
#[derive(Clone)]
pub(super) struct CrownCover {
    forests: Arc<CanopyForests>,
    pub map: CanopyMap,
    pub texture: Rc<Texture>,
    /// The edits to the ground that the texture shows.
    shown_edits: Rc<RefCell<EditLog>>,
}

impl PartialEq for CrownCover {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

impl CrownCover {
    /// `map` must be that of the `forests`.
    pub fn new(gpu: &Gpu, forests: Arc<CanopyForests>, map: CanopyMap) -> Result<Self, Error> {
        let size = map.size().map(|side| side as u32);
        let texture = Texture::new(gpu, TextureSpec { format: Format::R8, ..TextureSpec::plain(size) })?;
        let texels: Vec<u8> = Window::whole(map.size()).places().map(|place| map.texel(place)).collect();
        texture.upload(0, 0, &texels);
        Ok(Self { forests, shown_edits: Rc::new(map.edits.clone().into()), map, texture: Rc::new(texture) })
    }

    /// Brings the map to another version of its ground, and returns where the cover may have changed. The texture
    /// follows in `show_edits`.
    pub fn follow(&mut self, ground: &Ground) -> Vec<Rect> {
        if self.map.edits.is_same_as(&ground.edits) {
            return Vec::new();
        }
        self.forests.follow(&mut self.map, ground)
    }

    /// Brings the texture to this version of the map.
    pub fn show_edits(&self) {
        let shown_edits = self.shown_edits.replace(self.map.edits.clone());
        for rect in self.map.edits.differences(&shown_edits) {
            self.texture.update(0, self.map.window(&self.map.reach_of(&rect)), |place| self.map.texel(place));
        }
    }
}
