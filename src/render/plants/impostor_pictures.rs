//! Draws the pictures of a tree's impostors, on the processor and on any thread. `impostors.rs` puts them to use.
//!
//! The pictures lie in a grid. Each row shows the tree from one elevation. [`Columns`] tells what changes along a row.

use std::f32::consts::TAU;

use nalgebra::{Rotation3, Vector3, Vector4};
use rayon::prelude::*;

use crate::render::images::Texels;
use crate::world::light::lighting::Lighting;
use crate::world::math::to_byte;
use crate::world::plants::coverage::Coverage;
use crate::world::plants::tree_model::{Fragment, Framing, TreeModel};
use crate::world::shader_constants::shader_constant;

/// The number of rows of pictures.
pub(super) const ELEVATIONS: u32 = 4;
/// The difference in elevation between two rows of pictures, in radians.
pub(super) const ELEVATION_STEP: f32 = 0.42;
/// The factor on a tree's radius that leaves clear space at its sides. Mipmaps then do not mix neighbours, and the
/// corners of a triangle around a cone have room.
const MARGIN: f32 = 1.2;
/// Clear space below and above a tree, in its heights.
const PADDING: f32 = shader_constant!("impostor.vert", CARD_MARGIN: f32);

/// The light of the pictures has one of this many balances between sun and sky.
const LIGHT_BALANCES: f32 = 12.0;
/// The sun's elevation in the pictures is a multiple of this many radians.
const SUN_STEP: f64 = 0.17;
/// An upright face gets this much less of the sky's light.
const SIDE_SHADE: f32 = shader_constant!("foliage_light.glsl", SKY_CONTRAST: f32);

/// What a row of pictures holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Columns {
    /// One side of a round tree, lit by this many suns around it.
    Suns(u32),
    /// This many sides of the tree, without light.
    Sides(u32),
}

impl Columns {
    pub fn are_sides(self) -> bool {
        matches!(self, Self::Sides(_))
    }

    pub fn count(self) -> u32 {
        let (Self::Suns(count) | Self::Sides(count)) = self;
        count
    }
}

/// The space that pictures of a tree of height 1 take in.
#[derive(Clone, Copy)]
pub(super) struct PictureFrame {
    /// Half the width of a picture.
    pub radius: f32,
    /// How far the tree reaches from its axis.
    pub crown_radius: f32,
    /// The top's radius of the slimmest blunt cone that holds the tree.
    pub top_radius: f32,
}

impl PictureFrame {
    pub fn of(model: &TreeModel) -> Self {
        let positions = || model.vertices().map(|vertex| vertex.position);
        let crown_radius = positions().map(|position| position.xz().norm()).fold(1e-3, f32::max);
        // From the highest row, what lies behind the trunk rises above the top.
        let slant = ((ELEVATIONS - 1) as f32 * ELEVATION_STEP).tan();
        let radius_at_top = |position: Vector3<f32>| position.xz().norm() - (1.0 - position.y) / slant;
        let top_radius = positions().map(radius_at_top).fold(0.0, f32::max);
        Self { radius: crown_radius * MARGIN, crown_radius, top_radius }
    }

    /// The edges of a picture from an elevation with this sine and cosine. `impostor.vert` frames its cards alike.
    pub fn framing(&self, sin: f32, cos: f32) -> Framing {
        let top = (cos + self.top_radius * sin).max(self.crown_radius * sin);
        Framing { radius: self.radius, bottom: -self.crown_radius * sin - PADDING, top: top + PADDING }
    }
}

/// A light that gives a tree about the same shading as `lighting`, at a brightness of 1, from the side of +z.
///
/// The shader scales this light to the real one. It is rounded, so that a slight change of light needs no new pictures.
pub(super) fn rounded_light(lighting: &Lighting) -> Lighting {
    let sun_share = lighting.sun.zip_map(&lighting.ambient, |sun, sky| {
        let balance = (sun / (sun + sky).max(1e-6) * LIGHT_BALANCES).round();
        // The light is never all sun, since the shader divides by what is left in a tree's shade.
        balance.clamp(0.0, LIGHT_BALANCES - 1.0) / LIGHT_BALANCES
    });
    let elevation = lighting.to_sun.y.clamp(-1.0, 1.0).asin();
    let (sin, cos) = ((elevation / SUN_STEP).round() * SUN_STEP).sin_cos();
    let unscaled = Lighting {
        to_sun: Vector3::new(0.0, sin, cos),
        sun: sun_share,
        ambient: sun_share.map(|share| 1.0 - share),
        linear: lighting.linear,
        brightest: 1.0,
        sky_direction: 0.0,
        bounce: Vector3::zeros(),
    };
    let full_light = unscaled.light(1.0, 1.0);
    Lighting {
        sun: unscaled.sun.component_div(&full_light),
        ambient: unscaled.ambient.component_div(&full_light),
        ..unscaled
    }
}

/// What the grid of pictures is drawn from.
pub(super) struct PictureGrid<'a> {
    pub model: &'a TreeModel,
    pub frame: PictureFrame,
    pub lighting: &'a Lighting,
    /// How far sunlight wraps around to the far side of the crown.
    pub translucency: f32,
    pub columns: Columns,
    /// Whether `Pictures::details` is wanted.
    pub has_details: bool,
    /// The width and height of one picture, in texels.
    pub picture_size: [u32; 2],
}

/// Both images have their bottom row first.
pub(super) struct Pictures {
    pub colours: Texels<'static>,
    /// rgb: the normal, from 0 to 1, with x to the right, y up and z level towards the viewer. a: 1 for leaves.
    pub details: Option<Texels<'static>>,
    /// One for each side that is drawn, row by row.
    pub coverages: Vec<Coverage>,
}

/// One side of the tree from one elevation.
struct Drawing {
    /// How far the tree is turned, in radians.
    turn: f32,
    fragments: Vec<Option<Fragment>>,
}

impl Drawing {
    /// Fills in the details of one line, of which `fragments` are the pixels.
    fn fill_details(&self, details: &mut [[u8; 4]], fragments: &[Option<Fragment>]) {
        let rotation = Rotation3::new(Vector3::y() * self.turn);
        // Filtering mixes in the pixels that show nothing, so each takes the details of the nearest one in its line.
        let mut last: [u8; 4] = Vector4::new(0.5, 1.0, 0.5, 1.0).map(to_byte).into();
        let mut filled: usize = 0;
        for (x, fragment) in fragments.iter().enumerate() {
            let Some(fragment) = fragment else { continue };
            let middle_of_gap = if filled == 0 { 0 } else { filled.midpoint(x) };
            details[filled..middle_of_gap].fill(last);
            let normal = (rotation * fragment.normal).map(|part| part * 0.5 + 0.5);
            last = normal.push(fragment.is_leaf.into()).map(to_byte).into();
            filled = x + 1;
            details[middle_of_gap..filled].fill(last);
        }
        details[filled..].fill(last);
    }
}

impl PictureGrid<'_> {
    pub fn draw(&self) -> Pictures {
        let count = self.columns.count();
        let sides = if let Columns::Sides(sides) = self.columns { sides } else { 1 };
        let drawings: Vec<_> = (0..ELEVATIONS * sides)
            .into_par_iter()
            .map(|at| self.draw_side(at / sides, at % sides))
            .collect();
        // The viewer is on +z, and stands one step further round from the sun in each column.
        let to_sun_in = |column: u32| {
            Rotation3::new(Vector3::y() * (column as f32 / count as f32 * -TAU))
                * self.lighting.to_sun.cast::<f32>()
        };
        let to_suns: Vec<_> = (0..count).map(to_sun_in).collect();

        let colours = self.lay_out(&drawings, |colours, fragments, column| {
            for (colour, fragment) in colours.iter_mut().zip(fragments) {
                *colour = fragment.map_or([0; 4], |fragment| self.colour(&fragment, &to_suns[column]));
            }
        });
        let details = self.has_details.then(|| {
            self.lay_out(&drawings, |details, fragments, column| {
                drawings[column % sides as usize].fill_details(details, fragments);
            })
        });
        let [width, height] = self.picture_size.map(|side| side as usize);
        let coverage_of = |drawing: &Drawing| {
            Coverage::of([width, height], |column, row| drawing.fragments[row * width + column].is_some())
        };
        Pictures { colours, details, coverages: drawings.iter().map(coverage_of).collect() }
    }

    /// An image of the whole grid. `fill` gets the texels and the fragments of each line of each picture, and the
    /// picture's column.
    fn lay_out(
        &self,
        drawings: &[Drawing],
        fill: impl Fn(&mut [[u8; 4]], &[Option<Fragment>], usize) + Sync,
    ) -> Texels<'static> {
        let count = self.columns.count() as usize;
        let sides = drawings.len() / ELEVATIONS as usize;
        let [width, height] = self.picture_size.map(|side| side as usize);
        let size = [self.picture_size[0] * self.columns.count(), self.picture_size[1] * ELEVATIONS];
        let mut rgba = vec![[0; 4]; size[0] as usize * size[1] as usize];
        rgba.par_chunks_mut(width).enumerate().for_each(|(at, texels)| {
            let column = at % count;
            let y = at / count;
            let drawing = &drawings[y / height * sides + column % sides];
            fill(texels, &drawing.fragments[y % height * width..][..width], column);
        });
        Texels { size, rgba: rgba.into() }
    }

    fn draw_side(&self, row: u32, column: u32) -> Drawing {
        let elevation = row as f32 * ELEVATION_STEP;
        let turn = column as f32 / self.columns.count() as f32 * TAU;
        let framing = self.frame.framing(elevation.sin(), elevation.cos());
        let size = self.picture_size.map(|side| side as usize);
        Drawing { turn, fragments: self.model.draw_turned(turn, elevation, framing, size) }
    }

    /// Lights a pixel as `foliage_light.glsl` does, unless that is left to the GPU.
    fn colour(&self, Fragment { albedo, normal, .. }: &Fragment, to_sun: &Vector3<f32>) -> [u8; 4] {
        let light = match self.columns {
            Columns::Sides(_) => Vector3::repeat(1.0),
            Columns::Suns(_) => {
                let sun = (normal.dot(to_sun) + self.translucency).max(0.0) / (1.0 + self.translucency);
                self.lighting.light(sun, 1.0 - SIDE_SHADE + SIDE_SHADE * normal.y)
            }
        };
        albedo.component_mul(&light).push(1.0).map(to_byte).into()
    }
}
