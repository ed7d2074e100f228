//! Decides how a forest's impostors are laid out, and makes them on any thread.

use std::sync::Arc;

use rayon::prelude::*;

use super::impostor_pictures::{Columns, ELEVATIONS, PictureFrame, PictureGrid, rounded_light};
use super::impostors::{DrawnImpostors, ImpostorLayout, PictureFit};
use crate::gl::{Filter, Gpu, TextureSpec};
use crate::render::images::{Content, Mipmaps};
use crate::render::leaf_colours::LeafColours;
use crate::render::planted_forest::PlantedForest;
use crate::render::resources::Same;
use crate::render::scheduler::{Recipe, Task, Urgency};
use crate::render::settings::QualityPreset;
use crate::world::light::lighting::Lighting;
use crate::world::plants::tree_model::TreeModel;

/// A slim tree is drawn this many texels high and then scaled down, so that thin branches stay thin.
const DRAWN_HEIGHT: u32 = 256;
/// The least width of a picture, as a share of its height.
const SLIMMEST: f32 = 0.5;
/// The greatest width of a picture, as a multiple of its height.
const WIDEST: f32 = 4.0;
/// The sides of pictures are multiples of this many texels as they are drawn, and their kept heights are too.
const SIZE_STEP: u32 = 32;
/// The focal length for which a picture is made sharp enough at the end of the mesh range, in pixels.
const USUAL_FOCAL_LENGTH: f32 = 870.0;
/// The least height that a picture is kept at, in texels.
const LEAST_HEIGHT: u32 = 64;
/// The smallest mipmap leaves each picture this many texels along its longer side.
const SMALLEST_MIPMAP: u32 = 8;
/// Scattered trees of a greater `lopsidedness` get a picture for each side, which costs one more fetch.
const MOST_LOPSIDED: f32 = 0.6;
/// Takes the place of `MOST_LOPSIDED` in a forest with `<Tree>` nodes, whose turns somebody has chosen.
const MOST_LOPSIDED_PLACED: f32 = 0.25;

/// What the impostors of one kind of tree are drawn from. Forests with equal recipes share them.
#[derive(PartialEq)]
pub(in crate::render) struct ImpostorRecipe {
    model: Same<TreeModel>,
    columns: Columns,
    /// Whether a second texture tells leaves from wood. Pictures of each side always have it, for their normals.
    has_details: bool,
    /// The height that is kept of `DRAWN_HEIGHT`.
    kept_height: u32,
    /// The longest side of a texture.
    texture_size: u32,
    filter: Filter,
    lighting: Lighting,
    translucency: f32,
}

impl Recipe for ImpostorRecipe {
    const TASK: Task = Task::DrawImpostors;

    fn urgency_of(&self, wanted: &Self) -> Urgency {
        let can_stand_in = self.model == wanted.model
            && self.columns == wanted.columns
            && self.has_details == wanted.has_details
            && self.filter == wanted.filter;
        if can_stand_in { Urgency::Outdated } else { Urgency::Missing }
    }
}

impl ImpostorRecipe {
    pub fn new(planted: &PlantedForest, lighting: &Lighting, preset: &QualityPreset, gpu: &Gpu) -> Self {
        let node = &planted.node;
        let has_placed_trees = !node.trees.is_empty();
        let most_lopsided = if has_placed_trees { MOST_LOPSIDED_PLACED } else { MOST_LOPSIDED };
        let has_sides = planted.shape.lopsidedness > most_lopsided;
        let [_, tallest] = node.material.pair("treeSize");
        // A placed tree may be scaled to any size.
        let needed_height =
            if has_placed_trees { f32::MAX } else { tallest * USUAL_FOCAL_LENGTH / node.mesh_range() };
        let kept_height = (needed_height as u32).clamp(LEAST_HEIGHT, preset.impostor_height);
        let count = preset.impostor_bearings;
        Self {
            model: Same(Arc::clone(&planted.shape.model)),
            columns: if has_sides { Columns::Sides(count * 2) } else { Columns::Suns(count) },
            has_details: has_sides || LeafColours::of(&node.material).is_some(),
            kept_height: kept_height.next_multiple_of(SIZE_STEP),
            texture_size: gpu.limits.texture_size,
            filter: preset.filter,
            lighting: rounded_light(lighting),
            translucency: planted.translucency(),
        }
    }

    /// The width and height at which one picture is drawn. A wide thing gets as many texels as a slim one.
    fn picture_size(&self, frame: PictureFrame) -> [u32; 2] {
        // Twice as many pictures of sides share the same memory.
        let share = if self.columns.are_sides() { 0.5 } else { 1.0 };
        let texels = DRAWN_HEIGHT.pow(2) as f32 * SLIMMEST * share;
        let aspect = (frame.radius * 2.0).clamp(SLIMMEST, WIDEST);
        let rounded = |side: f32, most: u32| {
            ((side / SIZE_STEP as f32).round() as u32).min(most / SIZE_STEP).max(1) * SIZE_STEP
        };
        let width = rounded((texels * aspect).sqrt(), self.texture_size / self.columns.count());
        [width, rounded(texels / width as f32, DRAWN_HEIGHT)]
    }

    /// Draws the pictures and their mipmaps. This is slow.
    pub fn draw(&self) -> DrawnImpostors {
        let frame = PictureFrame::of(&self.model.0);
        let picture_size = self.picture_size(frame);
        // The smallest pictures are drawn at twice their size even so.
        let shrinking = if self.kept_height == LEAST_HEIGHT { 2 } else { 1 };
        let grid = PictureGrid {
            model: &self.model.0,
            frame,
            lighting: &self.lighting,
            translucency: self.translucency,
            columns: self.columns,
            has_details: self.has_details,
            picture_size: picture_size.map(|side| side / shrinking),
        };
        let pictures = grid.draw();
        let spec = |shrinking: u32| {
            let [width, height] = picture_size.map(|side| side * self.kept_height / DRAWN_HEIGHT / shrinking);
            TextureSpec {
                levels: (width.max(height) / SMALLEST_MIPMAP).max(1).ilog2() + 1,
                filter: self.filter,
                ..TextureSpec::plain([width * self.columns.count(), height * ELEVATIONS])
            }
        };
        let layout = ImpostorLayout {
            frame,
            columns: self.columns,
            fits: pictures
                .coverages
                .par_iter()
                .map(|coverage| PictureFit::new(coverage, frame, self.columns.are_sides()))
                .collect(),
            baked_in: self.lighting,
        };
        DrawnImpostors {
            colours: Mipmaps::single(pictures.colours, Content::Cutout, spec(1)),
            details: pictures.details.map(|details| Mipmaps::single(details, Content::Colour, spec(2))),
            layout,
        }
    }
}
