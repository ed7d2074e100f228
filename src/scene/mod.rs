//! A loaded landscape: the files' values joined with the geometry that is derived from them.

mod air;
pub(crate) mod changes;
mod clouds;
mod edits;
pub(crate) mod fitted;
mod geometry;
mod gloss;
mod grounds;
mod light;
mod loader;
pub(crate) mod material_rules;
mod queries;
mod region;
mod surroundings;
#[cfg(test)]
mod tests;
mod tiles;

use std::path::Path;
use std::sync::Arc;

pub use crate::assets::scene::Part;
use crate::assets::{Material, SceneDescription};
use crate::world::canopy_map::CanopyMap;
use crate::world::heights::ground::Ground;
use crate::{Diagnostic, Error};
pub use geometry::{CollisionMesh, HeightGrid};
pub use light::{Haze, Light};
#[cfg(feature = "cli")]
pub(crate) use loader::Fitted;
pub use loader::Loader;
pub use queries::Tree;
pub use region::Region;

/// The scene file of the built-in demo.
const DEMO: &str = "builtin:demo.scene.xml";

/// Everything that is drawn. A scene needs no OpenGL, can be sent to another thread, and is cheap to clone.
///
/// ```
/// use corrie::{Part, Scene};
///
/// let mut scene = Scene::demo()?;
/// scene.set_uniform(Part::Terrain(0), "grassTint", [1.0, 0.8, 0.4, 0.0])?;
/// let eye = scene.camera().eye();
/// assert!(scene.height_at(eye.x, eye.z).is_some_and(|ground| ground < eye.y));
/// # Ok::<(), corrie::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Scene {
    /// The nodes. Every change replaces `description` or `grounds`, so the two pointers tell a renderer whether
    /// anything has changed.
    pub(crate) description: Arc<SceneDescription>,
    /// The ground of each landscape.
    pub(crate) grounds: Arc<[Ground]>,
    /// Present only in the copies that `under` makes. The map is slow to make, so whoever needs it keeps it.
    canopy_map: Option<CanopyMap>,
    /// Present only in the scenes that `landscape_alone` makes.
    cut_from: Option<Arc<Scene>>,
}

impl Scene {
    /// Opens a scene file, a material or a bare heightmap. [`Loader`] has more options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().open(path)
    }

    /// The built-in mountain valley.
    pub fn demo() -> Result<Self, Error> {
        Self::open(DEMO)
    }

    /// Gives `heights` the look that a bare heightmap gets. `heights` are world heights in rows of `columns`.
    /// The first row lies at z = 0, and the samples are `cell_size` apart along x and z.
    ///
    /// ```
    /// let scene = corrie::Scene::from_heights(&[10.0, 20.0, 30.0, 40.0], 2, [100.0, 100.0])?;
    /// assert_eq!(scene.height_at(50.0, 0.0).map(f64::round), Some(15.0));
    /// # Ok::<(), corrie::Error>(())
    /// ```
    pub fn from_heights(heights: &[f32], columns: usize, cell_size: [f64; 2]) -> Result<Self, Error> {
        Loader::new().open_heights(heights, columns, cell_size)
    }

    pub(crate) fn new(mut description: SceneDescription, cache: &mut grounds::GroundCache) -> Self {
        let grounds = grounds::all(&mut description, cache);
        let mut scene =
            Self { description: Arc::new(description), grounds, canopy_map: None, cut_from: None };
        if let Some(warning) = scene.buried_mist_warning() {
            Arc::make_mut(&mut Arc::make_mut(&mut scene.description).diagnostics).push(warning);
        }
        scene
    }

    /// Whether `other` is a clone of this scene, and neither has been changed since.
    pub(crate) fn is_same_version_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.description, &other.description) && Arc::ptr_eq(&self.grounds, &other.grounds)
    }

    /// Whether both scenes stand on the same heightmaps in the same places, whatever edits they have had.
    pub(crate) fn has_land_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.grounds, &other.grounds) || self.grounds == other.grounds
    }

    /// The warnings and notes from loading.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.description.diagnostics
    }

    /// The value of a material's uniform, as its attributes `a` to `d`, if the scene has it.
    pub fn uniform(&self, part: Part, name: &str) -> Option<[f32; 4]> {
        let material = self.material(part)?;
        material.parameter(name).map(|_| material.value(name))
    }

    /// Changes a material's uniform in this copy of the scene, and in no file. The next frame shows it.
    pub fn set_uniform(&mut self, part: Part, name: &str, value: [f32; 4]) -> Result<(), Error> {
        if self.uniform(part, name) == Some(value) {
            return Ok(());
        }
        let material =
            self.material_mut(part).ok_or_else(|| Error::Argument(format!("the scene has no {part:?}")))?;
        material.set_value(name, value).map_err(Error::Argument)
    }

    pub(crate) fn material(&self, part: Part) -> Option<&Material> {
        Some(self.description.node(part)?.material())
    }

    fn material_mut(&mut self, part: Part) -> Option<&mut Material> {
        Arc::make_mut(&mut self.description).material_mut(part)
    }

    /// Every part that the scene has, with its material.
    pub(crate) fn materials(&self) -> impl Iterator<Item = (Part, &Material)> {
        self.description.nodes().map(|(part, node)| (part, node.material()))
    }
}
