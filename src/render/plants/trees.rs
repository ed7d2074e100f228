//! The forest pass: meshes nearby, impostors further off, and fewer of those as they get too small to tell.

use std::rc::Rc;

use nalgebra::Vector3;

use super::cards::Cards;
use super::impostors::Impostors;
use super::models::{Instance, Models};
use super::{Brush, Wood};
use crate::Error;
use crate::render::images::{Content, Uploader};
use crate::render::light::Light;
use crate::render::settings::Effort;
use crate::render::store::{Made, Same};
use crate::render::view::Role;
use crate::world::forest::Tree;
use crate::world::lod::select::Visible;
use crate::world::math::ramp;

/// The share of the mesh range, and of the view range, over which trees fade.
const FADE_SHARE: f32 = 0.15;
const TRANSLUCENCY: f32 = 0.45;
/// The mean cosine to the sun over a crown: what a shadow takes from an impostor.
const MEAN_SUNLIGHT: f32 = 0.45;

pub(super) struct Trees {
    wood: Wood,
    mesh_range: f32,
    smallest: f32,
    models: Models,
    cards: Cards,
    impostors: Rc<Impostors>,
}

impl Trees {
    pub fn new(uploader: &mut Uploader, wood: &Wood, light: &Light, effort: &Effort) -> Result<Self, Error> {
        let (material, multisampled, filter) = (&wood.node.material, effort.samples > 0, uploader.filter);
        // Bark may repeat; a sheet of cut-outs must not.
        let repeats = wood.node.mesh.uvs.as_flattened().iter().any(|t| !(-0.001..=1.001).contains(t));
        let texture = match material.texture("treeMap").filter(|_| repeats) {
            Some(map) => uploader.texture(map, Content::Cutout)?,
            None => uploader.required(material, "treeMap", Content::Cutout)?,
        };
        let store = &mut *uploader.store;
        let mut models =
            Models::new(store, &wood.node.mesh, wood.height, texture.clone(), TRANSLUCENCY, multisampled)?;
        let cell_height =
            if effort.plants > 1.0 && store.gpu.limits.texture_size >= 2048 { 256 } else { 128 };
        let key = (Same(wood.node.mesh.clone()), Made(texture), light.lighting, cell_height, filter);
        Ok(Self {
            wood: wood.clone(),
            mesh_range: material.number("meshRange") * effort.plants,
            smallest: effort.smallest_tree,
            impostors: store.share(key, |store, _| {
                Impostors::bake(&store.gpu, wood, &mut models, light.lighting, cell_height, filter)
            })?,
            models,
            cards: Cards::new(store, multisampled)?,
        })
    }

    pub fn draw(&mut self, brush: &Brush, tiles: &[Visible]) {
        let (view, lighting, material) = (brush.view, &brush.light.lighting, &self.wood.node.material);
        let (tint, variation, view_range) =
            (material.vector("tint"), material.number("tintVariation"), material.number("viewRange"));
        let (frustum, in_sun) =
            (view.frustum(), lighting.light(MEAN_SUNLIGHT, 1.0).map(|light| light.max(1e-6)));
        let mesh_range = if view.role == Role::Main { self.mesh_range } else { self.mesh_range / 2.0 };
        let pixels = view.focal as f32 / self.smallest;

        let mut visit = |tree: &Tree, hidden_below: f32| {
            let offset = tree.root - view.eye;
            let (root, squared) = (offset.cast::<f32>(), offset.norm_squared() as f32);
            // The share of such trees that are kept at this distance.
            let kept = (tree.height * pixels).powi(2) / squared;
            if kept <= tree.rank
                || squared >= view_range * view_range
                || (root.y + tree.height * 1.2) < hidden_below * root.xz().norm()
            {
                return;
            }
            let middle = offset + Vector3::y() * f64::from(tree.height / 2.0);
            if !frustum.touches_sphere(&middle.into(), self.wood.extent(tree) - f64::from(tree.height / 2.0))
            {
                return;
            }
            // A tree that is about to be dropped shrinks away: at a few pixels, a dither would flicker.
            let range = squared.sqrt();
            let height = tree.height
                * ramp(kept, tree.rank, tree.rank * 0.4).min(ramp(
                    view_range - range,
                    0.0,
                    view_range * FADE_SHARE,
                ));
            let [sunlight, sky] = brush.light.exposure(tree.at.map(f64::from), 0.25);
            let shade = Vector3::new(1.5, 1.0, 0.6) * (tree.shade * variation);
            let tint = tint.component_mul(&shade.add_scalar(1.0)) * (0.5 + 0.5 * sky);
            let far = ramp(range, mesh_range * (1.0 - FADE_SHARE), mesh_range * FADE_SHARE);
            let instance = Instance {
                root,
                height,
                width: height * tree.girth,
                turn: tree.turn,
                tint,
                sunlight,
                fade: 1.0 - far,
            };
            if far < 1.0 {
                self.models.add(&instance);
            }
            if far > 0.0 {
                let tint =
                    tint.component_mul(&lighting.light(MEAN_SUNLIGHT * sunlight, 1.0)).component_div(&in_sun);
                self.cards.add(&self.impostors.card(&Instance { tint, fade: far, ..instance }));
            }
        };
        self.wood.forest.loose().iter().for_each(|tree| visit(tree, f32::MIN));
        for visible in tiles {
            self.wood.forest.in_tile(visible.tile).iter().for_each(|tree| visit(tree, visible.hidden_below));
        }
        self.models.flush(brush);
        self.cards.flush(brush, &self.impostors.texture);
    }
}
