//! The sunlight on all placed models, as one texture. `world/light/receivers/model.rs` says what its texels hold.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector3};

use super::model_casters::ModelCasters;
use crate::Error;
use crate::assets::Mesh;
use crate::gl::{Filter, Gpu, Texture, TextureSpec};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Window;
use crate::world::geometry::shelves::Shelves;
use crate::world::light::occluders::{ModelPictures, Occluders};
use crate::world::light::receivers::model::{LightTexel, ModelLight};

/// Rounding may have lowered a stored nearness, which runs from 0 to 1, by less than this.
const NEARNESS_ROUNDING: f32 = 4.0 / 65_535.0;

/// One model's part of the texture.
struct Tile {
    /// What the model showed when it was lit.
    mesh: Arc<Mesh>,
    pictures: Arc<ModelPictures>,
    window: Window,
}

pub(super) struct ModelLightAtlas {
    pub texture: Texture,
    /// One for each model of the scene. It is `None` for a model of no size.
    tiles: Vec<Option<Tile>>,
}

/// A model as it is about to be drawn.
pub(super) struct DrawnModel<'a> {
    /// The model's number in the scene.
    pub number: usize,
    /// The finest level of detail.
    pub mesh: &'a Arc<Mesh>,
    /// The world point at which the mesh's origin lies.
    pub root: Point3<f64>,
    /// In the world.
    pub bounds: &'a Aabb,
    /// How far the level that is drawn strays from the finest, in world units.
    pub error: f32,
}

/// `uModelLight` of `placed_model.vert`.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(super) struct ModelLightRows {
    /// Three rows of a matrix. They take a position that is relative to the eye to a column, a row and a nearness.
    to_texels: [[f32; 4]; 3],

    /// The first and the last column and row at which a square of four texels can start.
    limits: [f32; 4],

    /// The width of a texel, in world units.
    texel_width: f32,
    /// How far the model as it is drawn may stray from its silhouette, in world units.
    error: f32,
    /// The strength of the shadows, from 0 to 1.
    pub strength: f32,
    unused: f32,

    /// The share of the sky's light that trees keep from the model.
    pub hidden_sky: f32,
    /// The share of the ground's bounced light that the model misses, since trees shade that ground.
    pub hidden_bounce: f32,
    padding: [f32; 2],
}

impl ModelLightAtlas {
    /// `lights` has the light of each of the occluders' models. `None` if there is no model.
    pub fn new(gpu: &Gpu, casters: &ModelCasters, lights: &[ModelLight]) -> Result<Option<Self>, Error> {
        let Some(last) = lights.last() else { return Ok(None) };
        let sizes: Vec<_> = lights.iter().map(|light| light.pictures.silhouette.size).collect();
        let Shelves { size: [width, height], corners } = Shelves::pack(&sizes, casters.atlas_side);
        let mut texels = vec![LightTexel::default(); width * height];
        let mut tiles = Vec::from_iter(std::iter::repeat_with(|| None).take(last.pictures.number + 1));
        for (light, [x, y]) in lights.iter().zip(corners) {
            let pictures = light.pictures.clone();
            let [columns, rows] = pictures.silhouette.size;
            for (row, own) in light.texels.chunks(columns).enumerate() {
                texels[(y + row) * width + x..][..columns].copy_from_slice(own);
            }
            let number = pictures.number;
            let window = Window { start: [x, y], end: [x + columns, y + rows] };
            tiles[number] = Some(Tile { mesh: casters.mesh(number).clone(), pictures, window });
        }
        let spec =
            TextureSpec { filter: Filter::Nearest, ..TextureSpec::plain([width as u32, height as u32]) };
        let texture = Texture::new(gpu, spec)?;
        texture.upload(0, 0, texels.as_flattened());
        Ok(Some(Self { texture, tiles }))
    }

    /// Uploads new light for one of the models.
    pub fn update(&self, light: &ModelLight) {
        if let Some(tile) = &self.tiles[light.pictures.number] {
            self.texture.update_from(0, tile.window, &light.texels);
        }
    }

    /// `None` for a model that has come into the scene since the light was cast. One that has moved takes its old light
    /// along, until the new one arrives.
    pub fn look_up(
        &self,
        model: &DrawnModel,
        occluders: &Occluders,
        eye: &Point3<f64>,
    ) -> Option<ModelLightRows> {
        let tile =
            self.tiles.get(model.number)?.as_ref().filter(|tile| Arc::ptr_eq(&tile.mesh, model.mesh))?;
        let silhouette = &tile.pictures.silhouette;
        let to_sun_space = occluders.sun.rotation * occluders.ground.to_local.fixed_view::<3, 3>(0, 0);
        let eye_from_corner = to_sun_space * (eye - model.root) - silhouette.corner.cast();

        let [left, bottom] = tile.window.start.map(|texel| texel as f32);
        let [right, top] = tile.window.end.map(|texel| texel as f32);
        let scales =
            silhouette.texel_size.push(2.0 * silhouette.half_depth).map(|size| f64::from(size).recip());
        // Columns and rows are whole numbers at the texels' centres.
        let offsets = Vector3::new(left - 0.5, bottom - 0.5, 0.5 + NEARNESS_ROUNDING).cast::<f64>();
        let row = |axis: usize| {
            let at_eye = eye_from_corner[axis] * scales[axis] + offsets[axis];
            (to_sun_space.row(axis).transpose() * scales[axis]).push(at_eye).cast().into()
        };
        Some(ModelLightRows {
            to_texels: [0, 1, 2].map(row),
            texel_width: silhouette.texel_size.max(),
            error: tile.pictures.error + model.error,
            limits: [left, bottom, right - 2.0, top - 2.0],
            strength: 1.0,
            ..Default::default()
        })
    }
}
