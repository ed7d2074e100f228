//! How a tree's size and colour depend on the view. `glsl/impostor.vert` holds the same formulas for cards.
//!
//! Thinning is like Cook, Halstead, Planck and Ryu, "Stochastic Simplification of Aggregate Detail" (2007), but the
//! trees that stay make up only part of the lost area.

use nalgebra::Vector3;

use super::models::Instance;
use crate::assets::scene::ForestNode;
use crate::gl::Program;
use crate::render::light::Light;
use crate::render::settings::QualityPreset;
use crate::render::view::{Role, View};
use crate::world::light::lighting::Lighting;
use crate::world::math::ramp;
use crate::world::plants::forest::Tree;

/// The share of the mesh range, and of the view range, over which trees fade.
const FADE_SHARE: f32 = 0.15;
/// A tree shrinks away while the share that is kept falls by this much of its rank.
const SHRINK_SHARE: f32 = 0.4;
/// Trees widen as others are dropped, until only this share is kept.
const WIDEST_AT: f32 = 0.3;
/// In pixels. A reflection's are large, and a shore that lost its trees there would show.
const SMALLEST_MIRRORED: f32 = 10.0;
/// The mean cosine to the sun over a crown: what a shadow takes from an impostor.
const MEAN_SUNLIGHT: f32 = 0.45;
/// In a tree's heights: `model.frag` fades what is nearer than this, also in the corners of a wide view.
const LENS_REACH: f32 = 0.08 * 2.0;
/// A range whose square is still a float.
const ENDLESS: f32 = 1e15;
/// How far a crown is overshadowed by other trees.
const CROWN_DEPTH: f32 = 0.25;
/// What a tree's shade does to each channel, as in `impostor.vert`: a lighter one is yellower too.
const SHADE_COLOUR: Vector3<f32> = Vector3::new(1.5, 1.0, 0.6);

#[derive(Clone, Copy)]
pub(super) struct TreeLook {
    tint: Vector3<f32>,
    variation: f32,
    pub view_range: f32,
    pub mesh_range: f32,
    /// Trees fewer pixels high than this are thinned out.
    smallest: f32,
    /// The distance at which that begins, per unit of a tree's height.
    pub thinning: f32,
    /// Whether what nearer crowns hide from the eye is left out.
    pub crowns_hide: bool,
}

impl TreeLook {
    pub fn new(node: &ForestNode, preset: &QualityPreset) -> Self {
        let material = &node.material;
        Self {
            tint: material.vector("tint"),
            variation: material.number("tintVariation"),
            view_range: material.number("viewRange"),
            mesh_range: node.mesh_range() * preset.plants.sqrt(),
            smallest: preset.smallest_tree,
            thinning: 0.0,
            crowns_hide: true,
        }
    }

    pub fn in_view(self, view: &View) -> Self {
        let (mesh_range, smallest) = match view.role {
            Role::Main => (self.mesh_range, self.smallest),
            _ => (self.mesh_range / 2.0, self.smallest.min(SMALLEST_MIRRORED)),
        };
        // The eye of an orthographic view is far off, however near the view seems.
        let view_range =
            if view.is_orthographic() && self.view_range > 0.0 { ENDLESS } else { self.view_range };
        Self {
            mesh_range,
            view_range,
            thinning: view.focal as f32 / smallest,
            crowns_hide: !view.is_orthographic(),
            ..self
        }
    }

    /// Whether both keep the same trees, at the same sizes.
    pub fn thins_like(&self, other: &Self) -> bool {
        (self.view_range, self.mesh_range) == (other.view_range, other.mesh_range)
    }

    /// Whether anything is left of a tree at the square root of this distance.
    pub fn keeps(&self, tree: &Tree, squared_range: f32) -> bool {
        (tree.height * self.thinning).powi(2) > tree.rank * squared_range
            && squared_range < self.view_range.powi(2)
    }

    /// A tree's height and width.
    pub fn size(&self, tree: &Tree, range: f32) -> [f32; 2] {
        let kept = (tree.height * self.thinning / range).powi(2);
        let in_range = ramp(self.view_range - range, 0.0, self.view_range * FADE_SHARE);
        let height = tree.height * ramp(kept, tree.rank, tree.rank * SHRINK_SHARE).min(in_range);
        [height, height * tree.girth / kept.clamp(WIDEST_AT, 1.0).sqrt().sqrt()]
    }

    /// How much of the sun and of the sky reaches its crown.
    pub fn exposure(tree: &Tree, light: &Light) -> [f32; 2] {
        light.exposure(tree.at.map(f64::from), CROWN_DEPTH)
    }

    /// A tree as a mesh, with its root relative to the eye. `radius` is the mesh's, as a share of its height.
    pub fn instance(&self, tree: &Tree, root: Vector3<f32>, radius: f32, light: &Light) -> Instance {
        let (range, [sunlight, sky]) = (root.norm(), Self::exposure(tree, light));
        let ([height, width], [start, fade_width]) = (self.size(tree, range), self.mesh_fade());
        let shade = SHADE_COLOUR * (tree.shade * self.variation);
        let tint = self.tint.component_mul(&shade.add_scalar(1.0)) * (0.5 + 0.5 * sky);
        Instance {
            root,
            height,
            width,
            turn: tree.turn,
            tint,
            sunlight,
            fade: 1.0 - ramp(range, start, fade_width),
            is_at_lens: root.xz().norm() < radius * width + LENS_REACH * height,
        }
    }

    fn mesh_fade(&self) -> [f32; 2] {
        [self.mesh_range * (1.0 - FADE_SHARE), (self.mesh_range * FADE_SHARE).max(1e-6)]
    }

    /// `baked_in` is the light in which the impostors were drawn.
    pub fn set(&self, program: &Program, baked_in: &Lighting) {
        let in_sun = baked_in.light(MEAN_SUNLIGHT, 1.0).map(|light| light.max(1e-6));
        let [start, width] = self.mesh_fade();
        program
            .set(
                "uThinning",
                [self.thinning, self.view_range, (self.view_range * FADE_SHARE).max(1e-6).recip()],
            )
            .set("uMeshFade", [start, width.recip()])
            .set("uTint", self.tint.component_div(&in_sun))
            .set("uShading", [self.variation, MEAN_SUNLIGHT]);
    }
}
