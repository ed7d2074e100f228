//! How a tree's size and colour depend on the view. `glsl/impostor.vert` holds the same formulas for cards.
//!
//! Thinning is like Cook, Halstead, Planck and Ryu, "Stochastic Simplification of Aggregate Detail" (2007), but the
//! trees that stay make up only part of the lost area.

use nalgebra::Vector3;

use super::models::Instance;
use crate::assets::scene::ForestNode;
use crate::gl::Program;
use crate::render::light::{Exposure, Light};
use crate::render::settings::QualityPreset;
use crate::render::view::{Role, View};
use crate::world::light::lighting::Lighting;
use crate::world::math::ramp;
use crate::world::plants::forest::Tree;
use crate::world::shader_constants::shader_constant;

/// Trees fade over this last share of the mesh range, and of the view range.
const FADE_SHARE: f32 = 0.15;
/// A tree is gone once the share of trees that are kept has fallen to its rank. It starts to shrink this share of its
/// rank earlier.
const SHRINK_SHARE: f32 = shader_constant!("impostor.vert", SHRINK_SPAN: f32);
/// Trees widen as others are dropped, until only this share of them is kept.
const WIDEST_AT: f32 = shader_constant!("impostor.vert", LEAST_MADE_UP: f32);
/// The most that `TreeLook::smallest` can be in a reflection, in pixels. A reflection's pixels are large, and a shore
/// that lost its trees there would show.
const SMALLEST_MIRRORED: f32 = 10.0;
/// The mean cosine to the sun over a crown, which is the light that a shadow takes from an impostor.
const MEAN_SUNLIGHT: f32 = 0.45;
/// `model.frag` fades what is nearer to the eye than this, in a tree's heights. The shader goes by depth, and the
/// factor 2 turns that into a distance in the corners of a wide view.
const LENS_REACH: f32 = shader_constant!("model.frag", LENS_WHOLE: f32) * 2.0;
/// A view range that leaves out no tree, and whose square is still a finite float.
const ENDLESS: f32 = 1e15;
/// How far a crown is overshadowed by other trees, from 0 to 1; see `Light::exposure`.
const CROWN_DEPTH: f32 = 0.25;
/// What `Tree::shade` does to each channel: a lighter tree is yellower too.
const SHADE_COLOUR: Vector3<f32> = shader_constant!("impostor.vert", TINT_SPREAD: Vector3<f32>);

/// A tree's size as it is drawn, in world units.
#[derive(Clone, Copy)]
pub(super) struct TreeSize {
    pub height: f32,
    /// The factor on the level extent of a mesh of height 1.
    pub width: f32,
}

/// The distances over which a tree turns from a mesh into a card.
struct MeshFade {
    start: f32,
    width: f32,
}

#[derive(Clone, Copy)]
pub(super) struct TreeLook {
    tint: Vector3<f32>,
    /// How much trees differ in colour.
    variation: f32,
    /// No tree is drawn beyond this distance.
    pub view_range: f32,
    /// Trees within this distance are meshes.
    pub mesh_range: f32,
    /// Trees fewer pixels high than this are thinned out.
    smallest: f32,
    /// The distance at which thinning begins, for each unit of a tree's height. Only `in_view` sets it.
    pub thinning: f32,
    /// Whether the parts of trees that nearer crowns hide are left out.
    pub crowns_hide: bool,
}

impl TreeLook {
    /// The look of a forest for no view in particular. Call `in_view` before using it on trees.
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

    /// This look, fitted to the pass and the lens of a view.
    pub fn in_view(mut self, view: &View) -> Self {
        let mut smallest = self.smallest;
        if view.role != Role::Main {
            self.mesh_range /= 2.0;
            smallest = smallest.min(SMALLEST_MIRRORED);
        }
        // The eye of an orthographic view is far off, however near the view seems.
        if view.is_orthographic() && self.view_range > 0.0 {
            self.view_range = ENDLESS;
        }
        self.thinning = view.focal as f32 / smallest;
        self.crowns_hide = !view.is_orthographic();
        self
    }

    /// Whether both looks keep the same trees, at the same sizes.
    pub fn thins_like(&self, other: &Self) -> bool {
        self.view_range == other.view_range && self.mesh_range == other.mesh_range
    }

    /// Whether `size` leaves anything of a tree. This test needs no square root and no division.
    pub fn keeps(&self, tree: &Tree, squared_distance: f32) -> bool {
        (tree.height * self.thinning).powi(2) > tree.rank * squared_distance
            && squared_distance < self.view_range.powi(2)
    }

    /// The size of a tree at a distance. The tree shrinks before it is dropped, and widens as others are.
    pub fn size(&self, tree: &Tree, distance: f32) -> TreeSize {
        // The share of such trees that are kept falls with their area on the screen. It is above 1 for near trees.
        let kept_share = (tree.height * self.thinning / distance).powi(2);
        let left_by_thinning = ramp(kept_share, tree.rank, tree.rank * SHRINK_SHARE);
        let left_by_range = ramp(self.view_range - distance, 0.0, self.view_range * FADE_SHARE);
        let height = tree.height * left_by_thinning.min(left_by_range);
        let width = height * tree.girth / kept_share.clamp(WIDEST_AT, 1.0).sqrt().sqrt();
        TreeSize { height, width }
    }

    /// How much of the sun and of the sky reaches a tree's crown.
    pub fn exposure(tree: &Tree, light: &Light) -> Exposure {
        light.exposure(tree.at.map(f64::from), CROWN_DEPTH)
    }

    /// A tree as a mesh. `root` is relative to the eye, and `radius` is the mesh's, as a share of its height.
    pub fn instance(&self, tree: &Tree, root: Vector3<f32>, radius: f32, light: &Light) -> Instance {
        let distance = root.norm();
        let exposure = Self::exposure(tree, light);
        let TreeSize { height, width } = self.size(tree, distance);
        let fade = self.mesh_fade();
        let shade = SHADE_COLOUR * (tree.shade * self.variation);
        Instance {
            root,
            height,
            width,
            turn: tree.turn,
            tint: self.tint.component_mul(&shade.add_scalar(1.0)) * exposure.sky_factor(),
            sunlight: exposure.sunlight,
            opacity: 1.0 - ramp(distance, fade.start, fade.width),
            is_at_lens: root.xz().norm() < radius * width + LENS_REACH * height,
        }
    }

    fn mesh_fade(&self) -> MeshFade {
        MeshFade {
            start: self.mesh_range * (1.0 - FADE_SHARE),
            width: (self.mesh_range * FADE_SHARE).max(1e-6),
        }
    }

    /// Sets the uniforms by which `impostor.vert` thins and tints cards. `baked_in` is the light in which the
    /// impostors were drawn, which is divided out again.
    pub fn set(&self, program: &Program, baked_in: &Lighting) {
        let baked_light = baked_in.light(MEAN_SUNLIGHT, 1.0).map(|light| light.max(1e-6));
        let range_fade_width = (self.view_range * FADE_SHARE).max(1e-6);
        let mesh_fade = self.mesh_fade();
        program
            .set("uThinning", [self.thinning, self.view_range, range_fade_width.recip()])
            .set("uMeshFade", [mesh_fade.start, mesh_fade.width.recip()])
            .set("uTint", self.tint.component_div(&baked_light))
            .set("uShading", [self.variation, MEAN_SUNLIGHT]);
    }
}
