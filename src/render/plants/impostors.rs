//! Impostors: pictures of a tree, which stand in for it far away. This chooses a picture for each tree, and a card to
//! show it on. `impostor_recipe.rs` makes the pictures.
//!
//! Like the view-dependent billboards of Maciel and Shirley, "Visual Navigation of Large Environments Using Textured
//! Clusters" (1995). For a round tree they are chosen by the sun's bearing, and the tree turns with the viewer, so its
//! outline does not jump from one picture to the next.

use std::f32::consts::{FRAC_PI_2, TAU};
use std::ops::Deref;

use nalgebra::Vector3;

use super::impostor_pictures::{Columns, ELEVATION_STEP, ELEVATIONS, PictureFrame};
use super::tree_look::TreeSize;
use crate::Error;
use crate::gl::{Gpu, Program, Texture};
use crate::render::images::Mipmaps;
use crate::world::light::lighting::Lighting;
use crate::world::plants::card_shape::{CardCosts, CardShape, CardShapes};
use crate::world::plants::coverage::Coverage;
use crate::world::plants::crown_occlusion::{Band, CrownOcclusion, CrownProfile, Glimpse, TreeExtent};
use crate::world::plants::tree_model::Framing;

/// The sine of the steepest angle down at which trees are culled by other trees. From higher up they hide little.
const STEEPEST_OCCLUSION: f32 = 0.65;
/// The fraction of a tree's turn times this factor is a random number, unrelated to whether the tree is mirrored.
const STAGGER_DIGITS: f32 = 7.0;
/// A cropped card keeps this share of its height below the visible part, since the eye moves before the next batch.
const CROP_MARGIN_BELOW: f32 = 0.03;
/// A cropped card keeps this share of its height above the visible part, since the eye moves before the next batch.
const CROP_MARGIN_ABOVE: f32 = 0.1;
/// The mean cosine to the sun over a crown, which is the light that a shadow takes from an impostor.
const MEAN_SUNLIGHT: f32 = 0.45;

/// How cards are fitted and culled, for trees of about one height on the screen.
struct SizeClass {
    /// The height of the tallest tree of the class, in pixels.
    tallest: f32,
    /// The height that cards are fitted for, in pixels.
    usual: f32,
    /// See `CardCosts::loss`.
    loss: f32,
    /// A crown hides other trees where it is this opaque. Behind a small crown, one tree looks like another.
    opacity: f32,
}

const SIZE_CLASSES: [SizeClass; 3] = [
    SizeClass { tallest: 28.0, usual: 16.0, loss: 4.0, opacity: 0.35 },
    SizeClass { tallest: 80.0, usual: 48.0, loss: 6.0, opacity: 0.42 },
    SizeClass { tallest: f32::MAX, usual: 150.0, loss: 16.0, opacity: 0.55 },
];

/// What follows from the outline of one picture, for each of `SIZE_CLASSES`.
pub(super) struct PictureFit {
    shapes: [CardShapes; SIZE_CLASSES.len()],
    profiles: [CrownProfile; SIZE_CLASSES.len()],
    /// The share of the picture that is opaque.
    opaque_share: f32,
}

impl PictureFit {
    /// Fitting cards takes long. Where there are many pictures, `is_one_of_many`, all sizes get the largest one's cards.
    pub fn new(coverage: &Coverage, frame: PictureFrame, is_one_of_many: bool) -> Self {
        let shapes_for = |class: &SizeClass| {
            let costs =
                CardCosts { width: class.usual * frame.radius * 2.0, height: class.usual, loss: class.loss };
            CardShapes::new(coverage, costs)
        };
        let [.., largest] = &SIZE_CLASSES;
        let shared = is_one_of_many.then(|| shapes_for(largest));
        Self {
            shapes: SIZE_CLASSES.each_ref().map(|class| shared.clone().unwrap_or_else(|| shapes_for(class))),
            profiles: SIZE_CLASSES.each_ref().map(|class| CrownProfile::new(coverage, class.opacity)),
            opaque_share: coverage.mean(),
        }
    }
}

/// All that the processor needs to know of one kind of tree's pictures.
pub(in crate::render) struct ImpostorLayout {
    pub(super) frame: PictureFrame,
    pub(super) columns: Columns,
    /// One for each of `Pictures::coverages`.
    pub(super) fits: Vec<PictureFit>,
    /// The light in which the pictures were drawn.
    pub(super) baked_in: Lighting,
}

/// Impostors that are not on the GPU yet.
pub(in crate::render) struct DrawnImpostors {
    pub(super) colours: Mipmaps,
    pub(super) details: Option<Mipmaps>,
    pub(super) layout: ImpostorLayout,
}

impl DrawnImpostors {
    pub fn upload(self, gpu: &Gpu) -> Result<Impostors, Error> {
        let details = self.details.map(|details| details.upload(gpu)).transpose()?;
        Ok(Impostors { colours: self.colours.upload(gpu)?, details, layout: self.layout })
    }
}

/// The pictures of one kind of tree, on the GPU.
pub(in crate::render) struct Impostors {
    colours: Texture,
    /// See `Pictures::details`.
    details: Option<Texture>,
    layout: ImpostorLayout,
}

impl Deref for Impostors {
    type Target = ImpostorLayout;

    fn deref(&self) -> &ImpostorLayout {
        &self.layout
    }
}

/// A tree as a batch's viewpoint sees it.
pub(super) struct SeenTree {
    /// Relative to the viewpoint.
    pub root: Vector3<f32>,
    /// The unit vector along the trunk.
    pub up: Vector3<f32>,
    /// The rotation about the trunk, in radians.
    pub turn: f32,
    pub size: TreeSize,
    /// The pixels for one world unit at the tree's distance.
    pub scale: f32,
}

/// The picture that stands in for a tree.
pub(super) struct Picture<'a> {
    pub column: u8,
    pub row: u8,
    pub is_mirrored: bool,
    fit: &'a PictureFit,
    /// An index into `SIZE_CLASSES`.
    class: usize,
    /// The sine of the eye's elevation, as seen from the root.
    sin: f32,
    /// The cosine of the eye's elevation, as seen from the root.
    cos: f32,
    framing: Framing,
}

impl Picture<'_> {
    /// What shows of a tree past nearer trees, or `None` if that is less than `least_pixels`.
    ///
    /// This adds the tree to `occlusion`, so trees must come nearest first.
    pub fn glimpse(
        &self,
        tree: &SeenTree,
        occlusion: &mut CrownOcclusion,
        least_pixels: f32,
    ) -> Option<Glimpse> {
        if self.sin > STEEPEST_OCCLUSION {
            return Some(Glimpse::WHOLE);
        }
        let Framing { radius, bottom, top } = self.framing;
        let place = tree.root.xz();
        let distance = place.norm();
        let rise_at = |share: f32| {
            let along_card = share * tree.size.height;
            (tree.root.y + along_card * self.cos) / (distance + along_card * self.sin)
        };
        let rises = Band { low: rise_at(bottom), high: rise_at(top) };
        let extent = TreeExtent { place, radius: radius * tree.size.width, rises };
        let glimpse = occlusion.add(&extent, &self.fit.profiles[self.class])?;
        let area = 2.0 * extent.radius * (top - bottom) * tree.size.height * self.fit.opaque_share;
        let pixels = area * tree.scale.powi(2) * glimpse.share;
        // A tree that is small but in the open stays.
        (pixels >= least_pixels || glimpse.share > 0.5).then_some(glimpse)
    }

    pub fn card(&self, Glimpse { heights, .. }: Glimpse) -> CardShape {
        self.fit.shapes[self.class].between(heights.low - CROP_MARGIN_BELOW, heights.high + CROP_MARGIN_ABOVE)
    }
}

impl ImpostorLayout {
    /// Whether each picture shows another side of the tree, and holds no light.
    pub(super) fn has_sides(&self) -> bool {
        self.columns.are_sides()
    }

    /// `sun_bearing` is in radians.
    pub(super) fn picture(&self, tree: &SeenTree, sun_bearing: f32) -> Picture<'_> {
        let root = tree.root;
        let eye_bearing = (-root.x).atan2(-root.z);
        let count = self.columns.count();
        // A round tree's own turn varies which side shows, and staggers the changes of picture across a forest.
        let is_mirrored = !self.has_sides() && tree.turn < TAU / 2.0;
        let stagger = (tree.turn * STAGGER_DIGITS).rem_euclid(1.0) - 0.5;
        let column = match self.columns {
            Columns::Sides(_) => (tree.turn - eye_bearing) / TAU * count as f32,
            Columns::Suns(_) if is_mirrored => (sun_bearing - eye_bearing) / TAU * count as f32 + stagger,
            Columns::Suns(_) => (eye_bearing - sun_bearing) / TAU * count as f32 + stagger,
        };
        let column = (column.round() as i32).rem_euclid(count as i32) as usize;

        let sin = (-root.dot(&tree.up) / root.norm().max(1e-6)).max(0.0);
        let cos = (1.0 - sin * sin).max(0.0).sqrt();
        // This is a cheap arc sine, which is exact at 0 and at 1.
        let elevation = sin * (1.0 + (FRAC_PI_2 - 1.0) * sin.powi(4));
        let row = ((elevation / ELEVATION_STEP + stagger * 0.5 + 0.5) as usize).min(ELEVATIONS as usize - 1);

        let pixels = tree.size.height * tree.scale;
        Picture {
            column: column as u8,
            row: row as u8,
            is_mirrored,
            fit: &self.fits[if self.has_sides() { row * count as usize + column } else { row }],
            class: SIZE_CLASSES.iter().position(|class| pixels <= class.tallest).unwrap_or(0),
            sin,
            cos,
            framing: self.frame.framing(sin, cos),
        }
    }
}

impl Impostors {
    /// Sets the uniforms by which `impostor.vert` frames and lights cards, and finds their pictures.
    pub(super) fn set(&self, program: &Program, tint: Vector3<f32>) {
        let PictureFrame { radius, crown_radius, top_radius } = self.frame;
        // The light in which the pictures were drawn is divided out again.
        let baked_light = self.baked_in.light(MEAN_SUNLIGHT, 1.0).map(|light| light.max(1e-6));
        program
            .texture("uMap", &self.colours)
            .set("uFrame", [radius, crown_radius, top_radius])
            .set("uCellSize", [self.columns.count(), ELEVATIONS].map(|count| (count as f32).recip()))
            .set("uTint", if self.has_sides() { tint } else { tint.component_div(&baked_light) })
            .set("uMeanSunlight", [MEAN_SUNLIGHT]);
        if let Some(details) = &self.details {
            program.texture("uDetails", details);
        }
    }
}
