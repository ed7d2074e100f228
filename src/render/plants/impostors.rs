//! Impostors: pictures of a tree, which stand in for it far away. `impostor_pictures.rs` draws them.
//!
//! They show the tree from all sides of the sun and from four elevations. The tree turns with the viewer in them, so
//! its outline does not jump from one picture to the next.
//!
//! Like the view-dependent billboards of Maciel and Shirley, "Visual Navigation of Large Environments Using Textured
//! Clusters" (1995), but chosen by the sun's bearing.

use std::f32::consts::{FRAC_PI_2, TAU};
use std::ops::Range;
use std::sync::Arc;

use nalgebra::Vector3;

use super::impostor_pictures::{ELEVATION_STEP, ELEVATIONS, Outline, PictureGrid, rounded_light};
use super::tree_look::TreeSize;
use crate::Error;
use crate::assets::Mesh;
use crate::gl::{Filter, Gpu, Program, Texture, TextureSpec};
use crate::render::images::{Content, Mipmaps};
use crate::render::planted_forest::PlantedForest;
use crate::render::resources::Same;
use crate::render::scheduler::{Recipe, Task, Urgency};
use crate::render::settings::QualityPreset;
use crate::world::light::lighting::Lighting;
use crate::world::plants::crown_occlusion::{CrownOcclusion, OpaqueCore, TreeExtent, WHOLE};
use crate::world::plants::tree_model::{Framing, TreeModel};

/// Pictures are drawn this many texels high and then scaled down, so that thin branches stay thin.
const DRAWN_HEIGHT: u32 = 256;
/// The sine of the steepest angle down at which trees are culled by other trees. From higher up they hide little.
const STEEPEST_OCCLUSION: f32 = 0.3;
/// The greatest `Outline::height` at which a cone fits so closely that the tree can be culled as a pointed shape.
const TALLEST_POINTED: f32 = 1.2;
/// The fraction of a tree's turn times this factor is a random number, unrelated to whether the tree is mirrored.
const STAGGER_DIGITS: f32 = 7.0;
/// A cropped card keeps this share of its height below the visible part, since the eye moves before the next batch.
const CROP_MARGIN_BELOW: f32 = 0.03;
/// A cropped card keeps this share of its height above the visible part, since the eye moves before the next batch.
const CROP_MARGIN_ABOVE: f32 = 0.1;
/// If a tree shows up to this share of its height, its top is not worth cropping.
const HIGHEST_CROP: f32 = 0.6;

/// How the pictures lie in their texture.
#[derive(Clone, Copy, PartialEq)]
struct Layout {
    /// From how many sides of the sun the tree is drawn.
    bearings: u32,
    /// The height at which each picture is drawn, in texels.
    drawn_height: u32,
    /// The height of each picture in the texture, in texels.
    kept_height: u32,
    filter: Filter,
}

/// What the impostors of one kind of tree are drawn from. Forests with equal recipes share them.
#[derive(PartialEq)]
pub(in crate::render) struct ImpostorRecipe {
    model: Same<TreeModel>,
    mesh: Same<Mesh>,
    layout: Layout,
    lighting: Lighting,
    translucency: f32,
}

impl Recipe for ImpostorRecipe {
    const TASK: Task = Task::DrawImpostors;

    fn urgency_of(&self, wanted: &Self) -> Urgency {
        if self.model == wanted.model && self.layout == wanted.layout {
            Urgency::Outdated
        } else {
            Urgency::Missing
        }
    }
}

impl ImpostorRecipe {
    pub fn new(planted: &PlantedForest, lighting: &Lighting, preset: &QualityPreset, gpu: &Gpu) -> Self {
        let bearings = preset.impostor_bearings;
        // Each picture is half as wide as it is high, and a row of them must fit the widest texture.
        let drawn_height = (gpu.limits.texture_size * 2 / bearings).min(DRAWN_HEIGHT);
        Self {
            model: Same(planted.model.clone()),
            mesh: Same(planted.node.mesh.clone()),
            layout: Layout {
                bearings,
                drawn_height,
                kept_height: preset.impostor_height.min(drawn_height),
                filter: preset.filter,
            },
            lighting: rounded_light(lighting),
            translucency: planted.translucency(),
        }
    }

    /// Whether the recipe draws this forest's kind of tree.
    pub fn is_for(&self, planted: &PlantedForest) -> bool {
        Arc::ptr_eq(&self.model.0, &planted.model) && self.translucency == planted.translucency()
    }

    /// Draws the pictures and their mipmaps. This is slow, and can run on any thread.
    pub fn draw(&self) -> DrawnImpostors {
        let Layout { bearings, drawn_height, kept_height, filter } = self.layout;
        let outline = Outline::of(&self.mesh.0);
        let grid = PictureGrid {
            model: &self.model.0,
            outline,
            lighting: &self.lighting,
            translucency: self.translucency,
            bearings,
            picture_size: [drawn_height / 2, drawn_height],
        };
        let pictures = grid.draw();
        let spec = TextureSpec {
            // The smallest mipmap leaves each picture at least 8 texels high.
            levels: kept_height.ilog2() - 2,
            filter,
            ..TextureSpec::plain(pictures.size.map(|side| side * kept_height / drawn_height))
        };
        DrawnImpostors {
            core: grid.opaque_core(&pictures),
            mipmaps: Mipmaps::single(pictures, Content::Cutout, spec),
            outline,
            bearings,
            baked_in: self.lighting,
        }
    }
}

/// Impostors that are not on the GPU yet.
pub(in crate::render) struct DrawnImpostors {
    mipmaps: Mipmaps,
    outline: Outline,
    core: OpaqueCore,
    bearings: u32,
    baked_in: Lighting,
}

impl DrawnImpostors {
    pub fn upload(self, gpu: &Gpu) -> Result<Impostors, Error> {
        let Self { mipmaps, outline, core, bearings, baked_in } = self;
        Ok(Impostors { texture: mipmaps.upload(gpu)?, outline, core, bearings, baked_in })
    }
}

/// The pictures of one kind of tree, on the GPU.
pub(in crate::render) struct Impostors {
    texture: Texture,
    outline: Outline,
    /// The part of the tree that hides the trees behind it.
    core: OpaqueCore,
    /// The number of pictures in a row.
    bearings: u32,
    /// The light in which the pictures were drawn.
    pub(super) baked_in: Lighting,
}

/// Which picture stands in for a tree, and how much of the picture is drawn.
pub(super) struct Card {
    pub column: u8,
    pub row: u8,
    pub is_mirrored: bool,
    /// The top edge's width as a share of the bottom edge's. The picture is cropped to this shape, not squeezed.
    pub taper: f32,
    /// Where the drawn part starts, as a share of the picture's height.
    pub bottom: f32,
    /// Where the drawn part ends, as a share of the picture's height.
    pub top: f32,
}

impl Impostors {
    /// The shares of a tree's height between which it shows past nearer trees. `None` if the tree is hidden.
    ///
    /// This adds the tree to `occlusion`, so trees must come nearest first. `root` is relative to the eye.
    pub(super) fn visible_part(
        &self,
        occlusion: &mut CrownOcclusion,
        root: Vector3<f32>,
        size: TreeSize,
    ) -> Option<Range<f32>> {
        if -root.y > STEEPEST_OCCLUSION * root.norm() {
            return Some(WHOLE);
        }
        let tree = TreeExtent {
            root,
            height: size.height,
            radius: self.outline.picture_radius() * size.width,
            pointed: self.outline.taper == 0.0 && self.outline.height < TALLEST_POINTED,
        };
        occlusion.add(&tree, &self.core)
    }

    /// The card for a tree whose `root` is relative to the eye. `visible` is the tree's `visible_part`. The tree's
    /// `turn` and the `sun_bearing` are in radians.
    pub(super) fn card(&self, root: Vector3<f32>, turn: f32, visible: Range<f32>, sun_bearing: f32) -> Card {
        // A tree's own turn varies which side shows, and staggers the changes of picture across a forest.
        let is_mirrored = turn < TAU / 2.0;
        let stagger = (turn * STAGGER_DIGITS).rem_euclid(1.0) - 0.5;

        let from_sun = (-root.x).atan2(-root.z) - sun_bearing;
        let bearing = from_sun * if is_mirrored { -1.0 } else { 1.0 };
        let column = (bearing / TAU * self.bearings as f32 + stagger).round() as i32;

        // The sine and cosine of the eye's elevation, as seen from the root.
        let sin = (-root.y / root.norm().max(1e-6)).max(0.0);
        let cos = (1.0 - sin * sin).max(0.0).sqrt();
        // This is a cheap arc sine, which is exact at 0 and at 1.
        let elevation = sin * (1.0 + (FRAC_PI_2 - 1.0) * sin.powi(4));
        let row = ((elevation / ELEVATION_STEP + stagger * 0.5 + 0.5) as u8).min(ELEVATIONS as u8 - 1);

        let Framing { bottom, top, .. } = self.outline.framing(sin, cos);
        Card {
            column: column.rem_euclid(self.bearings as i32) as u8,
            row,
            is_mirrored,
            // A cone fits in a triangle only when it is seen from the side.
            taper: if row == 0 { self.outline.taper } else { 1.0 },
            bottom: ((visible.start * cos - CROP_MARGIN_BELOW) / (top - bottom)).max(0.0),
            top: if visible.end < HIGHEST_CROP { visible.end + CROP_MARGIN_ABOVE } else { 1.0 },
        }
    }

    /// Sets the uniforms by which `impostor.vert` frames cards and finds their pictures.
    pub fn set(&self, program: &Program) {
        let outline = &self.outline;
        program
            .texture("uMap", &self.texture)
            .set("uOutline", [outline.picture_radius(), outline.height, outline.taper])
            .set("uCellSize", [self.bearings, ELEVATIONS].map(|count| (count as f32).recip()));
    }
}
