//! The forest pass: meshes nearby, impostors further off, and fewer of those as they get too small to tell.

use std::rc::Rc;

use nalgebra::Vector3;

use super::cards::Cards;
use super::impostors::Impostors;
use super::models::{Instance, Models};
use super::{PlantContext, PlantedForest};
use crate::Error;
use crate::render::images::{Content, Uploader};
use crate::render::light::Light;
use crate::render::resource_cache::{Made, Same};
use crate::render::settings::QualityPreset;
use crate::render::view::Role;
use crate::world::crown_occlusion::{CrownOcclusion, WHOLE};
use crate::world::forest::Tree;
use crate::world::frustum::Frustum;
use crate::world::lod::select::Visible;
use crate::world::math::ramp;

/// The share of the mesh range, and of the view range, over which trees fade.
const FADE_SHARE: f32 = 0.15;
const SMALLEST_MIRRORED: f32 = 10.0;
const TRANSLUCENCY: f32 = 0.45;
/// The mean cosine to the sun over a crown: what a shadow takes from an impostor.
const MEAN_SUNLIGHT: f32 = 0.45;

pub(super) struct Trees {
    planted: PlantedForest,
    mesh_range: f32,
    smallest: f32,
    models: Models,
    cards: Cards,
    impostors: Rc<Impostors>,
    occlusion: CrownOcclusion,
    seen: Vec<Seen>,
}

/// What one view draws all its trees with.
struct TreeView<'a> {
    context: &'a PlantContext<'a>,
    frustum: Frustum,
    tint: Vector3<f32>,
    variation: f32,
    view_range: f32,
    mesh_range: f32,
    /// The light that the impostors were drawn in.
    in_sun: Vector3<f32>,
}

struct Seen {
    index: usize,
    /// Relative to the eye.
    root: Vector3<f32>,
    range: f32,
    kept: f32,
}

impl Trees {
    pub fn new(
        uploader: &mut Uploader,
        planted: &PlantedForest,
        light: &Light,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        let (material, multisampled, filter) = (&planted.node.material, preset.samples > 0, uploader.filter);
        // Bark may repeat; a sheet of cut-outs must not.
        let repeats = planted.node.mesh.uvs.as_flattened().iter().any(|t| !(-0.001..=1.001).contains(t));
        let texture = match material.texture("treeMap").filter(|_| repeats) {
            Some(map) => uploader.texture(map, Content::Cutout)?,
            None => uploader.required(material, "treeMap", Content::Cutout)?,
        };
        let resources = &mut *uploader.resources;
        let mut models = Models::new(
            resources,
            &planted.node.mesh,
            planted.height,
            texture.clone(),
            TRANSLUCENCY,
            multisampled,
        )?;

        let key = (Same(planted.node.mesh.clone()), Made(texture), light.lighting, preset.impostors, filter);
        Ok(Self {
            planted: planted.clone(),
            mesh_range: material.number("meshRange") * preset.plants.sqrt(),
            smallest: preset.smallest_tree,
            impostors: resources.share(key, |resources, _| {
                Impostors::bake(
                    &resources.gpu,
                    planted,
                    &mut models,
                    light.lighting,
                    preset.impostors,
                    filter,
                )
            })?,
            models,
            occlusion: CrownOcclusion::new(),
            seen: Vec::new(),
            cards: Cards::new(resources, multisampled)?,
        })
    }

    pub fn draw(&mut self, context: &PlantContext, tiles: &[Visible]) {
        let (view, material) = (context.view, &self.planted.node.material);
        let sight = TreeView {
            context,
            frustum: view.frustum(),
            tint: material.vector("tint"),
            variation: material.number("tintVariation"),
            view_range: material.number("viewRange"),
            mesh_range: if view.role == Role::Main { self.mesh_range } else { self.mesh_range / 2.0 },
            in_sun: context.light.lighting.light(MEAN_SUNLIGHT, 1.0).map(|light| light.max(1e-6)),
        };
        let forest = self.planted.forest.clone();
        // Loose trees are in no order with the tiles.
        self.occlusion.reset(view.focal);
        self.add_run(&sight, forest.loose(), f32::MIN);
        self.occlusion.reset(view.focal);
        for visible in tiles {
            self.add_run(&sight, forest.in_tile(visible.tile), visible.hidden_below);
        }
        self.models.flush(context);
        self.cards.flush(context, &self.impostors.texture);
    }

    /// Adds those of `trees` that show, nearest first.
    fn add_run(&mut self, sight: &TreeView, trees: &[Tree], hidden_below: f32) {
        let (view, view_range) = (sight.context.view, sight.view_range);
        // A reflection's pixels are large, and a shore that lost its trees there would show.
        let pixels = view.focal as f32
            / if view.role == Role::Main { self.smallest } else { self.smallest.min(SMALLEST_MIRRORED) };
        let mut seen = std::mem::take(&mut self.seen);
        for (index, tree) in trees.iter().enumerate() {
            let offset = tree.root - view.eye;
            let (root, squared) = (offset.cast::<f32>(), offset.norm_squared() as f32);
            // The share of such trees that are kept at this distance.
            let kept = (tree.height * pixels).powi(2) / squared;
            if kept <= tree.rank
                || squared >= view_range * view_range
                || (root.y + tree.height * 1.2) < hidden_below * root.xz().norm()
            {
                continue;
            }
            let middle = offset + Vector3::y() * f64::from(tree.height / 2.0);
            if sight
                .frustum
                .touches_sphere(&middle.into(), self.planted.extent(tree) - f64::from(tree.height / 2.0))
            {
                seen.push(Seen { index, root, range: squared.sqrt(), kept });
            }
        }
        seen.sort_unstable_by_key(|tree| tree.range.to_bits());
        seen.drain(..).for_each(|seen| self.add(sight, &trees[seen.index], &seen, hidden_below));
        self.seen = seen;
    }

    fn add(
        &mut self,
        sight: &TreeView,
        tree: &Tree,
        &Seen { root, range, kept, .. }: &Seen,
        hidden_below: f32,
    ) {
        let TreeView { context, view_range, mesh_range, .. } = *sight;
        // A tree that is about to be dropped shrinks away: at a few pixels, a dither would flicker.
        let left = ramp(kept, tree.rank, tree.rank * 0.4).min(ramp(
            view_range - range,
            0.0,
            view_range * FADE_SHARE,
        ));
        // Those that stay fill some of the gaps.
        let spread = kept.clamp(0.3, 1.0).sqrt().sqrt().recip();
        let (height, width) = (tree.height * left, tree.height * left * tree.girth * spread);
        let far = ramp(range, mesh_range * (1.0 - FADE_SHARE), mesh_range * FADE_SHARE);
        let showing = if far < 1.0 {
            Some(WHOLE)
        } else {
            self.impostors.showing(&mut self.occlusion, root, [height, width], hidden_below)
        };
        let Some(showing) = showing else { return };
        let [sunlight, sky] = context.light.exposure(tree.at.map(f64::from), 0.25);
        let shade = Vector3::new(1.5, 1.0, 0.6) * (tree.shade * sight.variation);
        let tint = sight.tint.component_mul(&shade.add_scalar(1.0)) * (0.5 + 0.5 * sky);
        let instance = Instance { root, height, width, turn: tree.turn, tint, sunlight, fade: 1.0 - far };
        if far < 1.0 {
            self.models.add(&instance);
        }
        if far > 0.0 {
            let light =
                context.light.lighting.light(MEAN_SUNLIGHT * sunlight, 1.0).component_div(&sight.in_sun);
            let instance = Instance { tint: tint.component_mul(&light), fade: far, ..instance };
            self.cards.add(&self.impostors.card(&instance, showing));
        }
    }
}
