//! How a tree's size, colour and level of detail depend on the view. `glsl/impostor.vert` holds the same formulas for
//! the size of cards.
//!
//! Thinning is like Cook, Halstead, Planck and Ryu, "Stochastic Simplification of Aggregate Detail" (2007), but the
//! trees that stay make up only part of the lost area.

use crate::assets::scene::{ForestNode, LEVEL_RANGE_SHARE};
use crate::gl::Program;
use crate::render::settings::QualityPreset;
use crate::render::view::{Role, View};
use crate::world::math::ramp;
use crate::world::plants::forest::Tree;
use crate::world::shader_constants::shader_constant;

/// Trees shrink away over this last share of the view range.
const FADE_SHARE: f32 = 0.15;
/// Meshes give way to cards over this last share of the mesh range. More is gentler, but shows the dither on more trees
/// at a time, and draws each of them twice.
const MESH_FADE_SHARE: f32 = 0.06;
/// One level of detail gives way to the next over this share of the distance at which it ends.
const LEVEL_FADE_SHARE: f32 = 0.12;
/// The presence that two levels of detail both have half way through that. It is above a half, so that no crown thins.
const SHARED_PRESENCE: f32 = shader_constant!("model.vert", SHARED_PRESENCE: f32);
/// A tree is gone once the share of trees that are kept has fallen to its rank. It starts to shrink this share of its
/// rank earlier.
const SHRINK_SHARE: f32 = shader_constant!("impostor.vert", SHRINK_SPAN: f32);
/// Trees widen as others are dropped, until only this share of them is kept.
const WIDEST_AT: f32 = shader_constant!("impostor.vert", LEAST_MADE_UP: f32);
/// The most that `TreeLook::smallest` can be in a reflection, in pixels. A reflection's pixels are large, and a shore
/// that lost its trees there would show.
const SMALLEST_MIRRORED: f32 = 13.0;
/// A view range that leaves out no tree, and whose square is still a finite float.
const ENDLESS: f32 = 1e15;

/// A tree's size as it is drawn, in world units.
#[derive(Clone, Copy)]
pub(super) struct TreeSize {
    pub height: f32,
    /// The factor on the level extent of a mesh of height 1.
    pub width: f32,
}

#[derive(Clone, Copy)]
pub(super) struct TreeLook {
    /// No tree is drawn beyond this distance.
    pub view_range: f32,
    /// Trees within this distance are meshes.
    pub mesh_range: f32,
    /// The number of the mesh's levels of detail.
    levels: usize,
    /// The factor on the distances at which those end, but for the last.
    level_scale: f32,
    /// Trees fewer pixels high than this are thinned out.
    smallest: f32,
    /// A far tree of which nearer crowns leave fewer pixels than this is left out.
    pub least_glimpse: f32,
    /// The distance at which thinning begins, for each unit of a tree's height. Only `in_view` sets it.
    pub thinning: f32,
    /// Whether the parts of trees that nearer crowns hide are left out.
    pub crowns_hide: bool,
}

impl TreeLook {
    /// The look of a forest for no view in particular. Call `in_view` before using it on trees.
    pub fn new(node: &ForestNode, preset: &QualityPreset) -> Self {
        Self {
            view_range: node.material.number("viewRange"),
            mesh_range: node.mesh_range() * preset.plants.sqrt(),
            levels: node.mesh.coarser.len() + 1,
            level_scale: preset.tree_detail,
            smallest: preset.smallest_tree,
            least_glimpse: preset.least_tree_glimpse,
            thinning: 0.0,
            crowns_hide: true,
        }
    }

    /// This look, fitted to the pass and the lens of a view.
    pub fn in_view(mut self, view: &View) -> Self {
        let mut smallest = self.smallest;
        if view.role != Role::Main {
            self.mesh_range /= 2.0;
            // Ripples hide what finer levels would add.
            self.level_scale = 0.0;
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

    /// The share of trees of this height that are kept at a distance. It falls with their area on the screen, and is
    /// above 1 for near trees.
    pub fn kept_share(&self, height: f32, distance: f32) -> f32 {
        (height * self.thinning / distance).powi(2)
    }

    /// Whether `size` leaves anything of a tree. This test needs no square root and no division.
    pub fn keeps(&self, tree: &Tree, squared_distance: f32) -> bool {
        (tree.height * self.thinning).powi(2) > tree.rank * squared_distance
            && squared_distance < self.view_range.powi(2)
    }

    /// The size of a tree at a distance. The tree shrinks before it is dropped, and widens as others are.
    pub fn size(&self, tree: &Tree, distance: f32) -> TreeSize {
        let kept_share = self.kept_share(tree.height, distance);
        let left_by_thinning = ramp(kept_share, tree.rank, tree.rank * SHRINK_SHARE);
        let left_by_range = ramp(self.view_range - distance, 0.0, self.view_range * FADE_SHARE);
        let height = tree.height * left_by_thinning.min(left_by_range);
        let width = height * tree.girth / kept_share.clamp(WIDEST_AT, 1.0).sqrt().sqrt();
        TreeSize { height, width }
    }

    /// Within this distance a tree is all mesh, and its card draws nothing.
    pub fn cards_start(&self) -> f32 {
        self.mesh_range * (1.0 - MESH_FADE_SHARE)
    }

    /// The share of a tree's pixels that its mesh draws at a distance.
    pub fn mesh_opacity(&self, distance: f32) -> f32 {
        1.0 - ramp(distance, self.cards_start(), self.mesh_range * MESH_FADE_SHARE)
    }

    /// The `Instance::presence` of a level of detail at a distance. Level 0 is the finest.
    pub fn presence(&self, level: usize, distance: f32) -> f32 {
        // How far a level has given way to the next, from 0 to 1.
        let handed_over = |level: usize| {
            let levels_after = self.levels - 1 - level;
            if levels_after == 0 {
                return 0.0;
            }
            let end = self.mesh_range * self.level_scale * LEVEL_RANGE_SHARE.powi(levels_after as i32);
            ramp(distance, end * (1.0 - LEVEL_FADE_SHARE), end * LEVEL_FADE_SHARE)
        };
        let taken_over = level.checked_sub(1).map_or(1.0, handed_over);
        (taken_over.min(1.0 - handed_over(level)) * 2.0 * SHARED_PRESENCE).min(1.0)
    }

    /// Sets the uniforms by which `impostor.vert` thins cards.
    pub fn set(&self, program: &Program) {
        let fade_rate = |width: f32| width.max(1e-6).recip();
        program
            .set("uThinning", [self.thinning, self.view_range, fade_rate(self.view_range * FADE_SHARE)])
            .set("uMeshFade", [self.cards_start(), fade_rate(self.mesh_range * MESH_FADE_SHARE)]);
    }
}
