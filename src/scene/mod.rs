//! A loaded landscape: the files' values joined with the geometry that is derived from them.

pub(crate) mod changes;
mod edits;
pub(crate) mod fitted;
mod geometry;
mod grounds;
mod light;
mod loader;
pub(crate) mod material_rules;
mod queries;
mod region;
mod tiles;

use std::path::Path;
use std::sync::Arc;

use crate::assets::{Material, SceneDescription};
use crate::world::heights::ground::Ground;
use crate::{Diagnostic, Error};
pub use geometry::{CollisionMesh, HeightGrid};
pub use light::{Haze, Light};
pub use loader::Loader;
pub use queries::Tree;
pub use region::Region;

/// A node that has a material. Nodes of one kind are counted from 0, in the scene file's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// A `<Terrain>`. The first one's material also sets the light on the tiles that adjoin it, and on all that is no terrain.
    Terrain(usize),
    /// The `<Sky>`.
    Sky,
    /// The first `<Water>`.
    Water,
    /// A `<GroundCover>`.
    GroundCover(usize),
    /// A `<Forest>`.
    Forest(usize),
    /// The `<DistanceBlur>`.
    DistanceBlur,
    /// A `<Water>` after the first: 0 is the second.
    ExtraWater(usize),
    /// A `<Model>`.
    Model(usize),
}

/// Everything that is drawn. It needs no OpenGL, can be sent to another thread, and is cheap to clone.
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
    /// A change replaces this or `grounds`, so a renderer can tell by the pointers whether there was any.
    pub(crate) description: Arc<SceneDescription>,
    /// One for each landscape.
    pub(crate) grounds: Arc<[Ground]>,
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

    /// Gives `heights` the look that a bare heightmap gets. They are world heights in rows of `columns`,
    /// with the first row at z = 0, and `cell_size` apart along x and z.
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
        Self { grounds: grounds::all(&mut description, cache), description: Arc::new(description) }
    }

    /// Whether `other` is a clone of this scene, and neither has been changed since.
    pub(crate) fn is_same_version_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.description, &other.description) && Arc::ptr_eq(&self.grounds, &other.grounds)
    }

    /// Whether both stand on the same heightmaps in the same places. Edits make no difference to that.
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
        let scene = &*self.description;
        Some(match part {
            Part::Terrain(index) => &scene.terrains.get(index)?.material,
            Part::Sky => &scene.sky.as_ref()?.material,
            Part::Water => &scene.waters.first()?.material,
            Part::ExtraWater(index) => &scene.waters.get(1..)?.get(index)?.material,
            Part::GroundCover(index) => &scene.ground_covers.get(index)?.material,
            Part::Forest(index) => &scene.forests.get(index)?.material,
            Part::Model(index) => &scene.models.get(index)?.material,
            Part::DistanceBlur => &scene.blur.as_ref()?.material,
        })
    }

    fn material_mut(&mut self, part: Part) -> Option<&mut Material> {
        let scene = Arc::make_mut(&mut self.description);
        Some(match part {
            Part::Terrain(index) => &mut Arc::make_mut(&mut scene.terrains).get_mut(index)?.material,
            Part::Sky => &mut scene.sky.as_mut()?.material,
            Part::Water => &mut Arc::make_mut(&mut scene.waters).first_mut()?.material,
            Part::ExtraWater(index) => {
                &mut Arc::make_mut(&mut scene.waters).get_mut(1..)?.get_mut(index)?.material
            }
            Part::GroundCover(index) => &mut Arc::make_mut(&mut scene.ground_covers).get_mut(index)?.material,
            Part::Forest(index) => &mut Arc::make_mut(&mut scene.forests).get_mut(index)?.material,
            Part::Model(index) => &mut Arc::make_mut(&mut scene.models).get_mut(index)?.material,
            Part::DistanceBlur => &mut scene.blur.as_mut()?.material,
        })
    }

    /// Every part that the scene has, with its material.
    pub(crate) fn materials(&self) -> impl Iterator<Item = (Part, &Material)> {
        let scene = &*self.description;
        ((0..scene.terrains.len()).map(Part::Terrain))
            .chain([Part::Sky, Part::Water])
            .chain((0..scene.waters.len()).map(Part::ExtraWater))
            .chain((0..scene.ground_covers.len()).map(Part::GroundCover))
            .chain((0..scene.forests.len()).map(Part::Forest))
            .chain((0..scene.models.len()).map(Part::Model))
            .chain([Part::DistanceBlur])
            .filter_map(|part| Some((part, self.material(part)?)))
    }
}

const DEMO: &str = "builtin:demo.scene.xml";
