//! Draws the pictures of a tree's impostors, on the processor and on any thread. `impostors.rs` puts them to use.
//!
//! The pictures lie in a grid. Each row shows the tree from one elevation. Along a row the tree looks the same, and
//! only the sun moves around it.

use std::f32::consts::TAU;

use nalgebra::{Rotation3, Vector3};
use rayon::prelude::*;

use crate::assets::Mesh;
use crate::render::images::{HIGHEST_CUT_ALPHA, Texels};
use crate::world::light::lighting::Lighting;
use crate::world::math::to_byte;
use crate::world::plants::crown_occlusion::OpaqueCore;
use crate::world::plants::tree_model::{Fragment, Framing, TreeModel};
use crate::world::shader_constants::shader_constant;

/// The number of rows of pictures.
pub(super) const ELEVATIONS: u32 = 4;
/// The difference in elevation between two rows of pictures, in radians.
pub(super) const ELEVATION_STEP: f32 = 0.42;
/// The factor on a tree's radius that leaves clear space at its sides, so that mipmaps do not mix neighbours.
const MARGIN: f32 = 1.08;
/// Clear space below and above a tree, in its heights.
const PADDING: f32 = shader_constant!("impostor.vert", CARD_MARGIN: f32);
/// The heights of the cones that are tried around a tree of height 1. A taller cone may be narrower.
const CONE_HEIGHTS: [f32; 3] = [1.05, 1.15, 1.3];

/// The light of the pictures has one of this many balances between sun and sky.
const LIGHT_BALANCES: f32 = 12.0;
/// The sun's elevation in the pictures is a multiple of this many radians.
const SUN_STEP: f64 = 0.17;
/// An upright face gets this much less of the sky's light.
const SIDE_SHADE: f32 = shader_constant!("model.vert", SKY_CONTRAST: f32);

/// Each place of a tree is tested for opacity on a square grid, with this many probes along a side.
const PROBES: usize = 5;
/// A place counts as opaque if this many of its probes are. Fewer would hide more trees, behind gaps that show.
const OPAQUE_PROBES: usize = 18;
/// The width of a grid of probes, as a share of the crown's radius.
const PROBED_WIDTH: f32 = 1.0 / 8.0;
/// The height of a grid of probes, as a share of the tree's height.
const PROBED_HEIGHT: f32 = 1.0 / 16.0;

/// A cone or a cylinder that holds a tree of height 1 from every side.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    /// The radius at the root.
    pub radius: f32,
    pub height: f32,
    /// The top's radius as a share of `radius`. A conifer fits in a triangle, which halves the cost of drawing it.
    pub taper: f32,
}

impl Outline {
    /// The outline that covers the least area, of a cylinder and a few cones.
    pub fn of(mesh: &Mesh) -> Self {
        let [mesh_height, mesh_radius] = mesh.height_and_radius();
        let cone = |height: f32| {
            let radius_to_hold = |[x, y, z]: &[f32; 3]| {
                let from_axis = x.hypot(*z) / mesh_height;
                let up = y / mesh_height;
                from_axis / (1.0 - up / height)
            };
            Self {
                radius: mesh.positions.iter().map(radius_to_hold).fold(1e-3, f32::max),
                height,
                taper: 0.0,
            }
        };
        let cylinder = Self { radius: mesh_radius, height: 1.0, taper: 1.0 };
        let shapes = CONE_HEIGHTS.map(cone).into_iter().chain([cylinder]);
        shapes.min_by(|a, b| a.area().total_cmp(&b.area())).unwrap_or(cylinder)
    }

    /// The area as seen from the side.
    fn area(&self) -> f32 {
        self.radius * self.height * (1.0 + self.taper)
    }

    /// Half the width of a picture.
    pub fn picture_radius(&self) -> f32 {
        self.radius * MARGIN
    }

    /// The edges of a picture from an elevation with this sine and cosine. `impostor.vert` frames its cards alike.
    pub fn framing(&self, sin: f32, cos: f32) -> Framing {
        let radius = self.picture_radius();
        let top = (self.height * cos + radius * self.taper * sin).max(radius * sin);
        Framing { radius, bottom: -radius * sin - PADDING, top: top + PADDING }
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
    pub outline: Outline,
    pub lighting: &'a Lighting,
    /// How far sunlight wraps around to the far side of the crown.
    pub translucency: f32,
    /// The number of pictures in a row.
    pub bearings: u32,
    /// The width and height of one picture, in texels.
    pub picture_size: [u32; 2],
}

impl PictureGrid<'_> {
    /// Draws all pictures into one image, with the bottom row first.
    pub fn draw(&self) -> Texels<'static> {
        // The viewer is on +z, and stands one step further round from the sun in each column.
        let to_sun_in = |column: u32| {
            let turn = column as f32 / self.bearings as f32 * -TAU;
            Rotation3::new(Vector3::y() * turn) * self.lighting.to_sun.cast::<f32>()
        };
        let to_suns: Vec<_> = (0..self.bearings).map(to_sun_in).collect();
        let rows: Vec<_> = (0..ELEVATIONS).into_par_iter().map(|row| self.draw_row(row, &to_suns)).collect();
        let [width, height] = self.picture_size;
        Texels { size: [width * self.bearings, height * ELEVATIONS], rgba: rows.concat().into() }
    }

    /// Draws the tree once, and lights it from each of `to_suns`.
    fn draw_row(&self, row: u32, to_suns: &[Vector3<f32>]) -> Vec<[u8; 4]> {
        let elevation = row as f32 * ELEVATION_STEP;
        let framing = self.outline.framing(elevation.sin(), elevation.cos());
        let [width, height] = self.picture_size.map(|side| side as usize);
        let fragments = self.model.draw(elevation, framing, [width, height]);
        let mut texels = Vec::with_capacity(fragments.len() * to_suns.len());
        for line in fragments.chunks(width) {
            for to_sun in to_suns {
                texels.extend(line.iter().map(|fragment| self.lit(fragment, to_sun)));
            }
        }
        texels
    }

    /// Lights a pixel as `model.vert` lights a mesh. A pixel that shows nothing is clear.
    fn lit(&self, fragment: &Option<Fragment>, to_sun: &Vector3<f32>) -> [u8; 4] {
        let Some(Fragment { albedo, normal, .. }) = fragment else { return [0; 4] };
        let sun = (normal.dot(to_sun) + self.translucency).max(0.0) / (1.0 + self.translucency);
        let sky = 1.0 - SIDE_SHADE + SIDE_SHADE * normal.y;
        let colour = albedo.component_mul(&self.lighting.light(sun, sky));
        colour.push(1.0).map(to_byte).into()
    }

    /// Finds where the tree is nearly all opaque, from the first of the `pictures` that `draw` has made.
    pub fn opaque_core(&self, pictures: &Texels) -> OpaqueCore {
        let Framing { bottom, top, .. } = self.outline.framing(0.0, 1.0);
        let [width, height] = self.picture_size.map(|side| side as f32);
        // `aside` is a share of the crown's radius, and `up` a share of the tree's height.
        let is_opaque = |aside: f32, up: f32| {
            let x = (0.5 + aside / 2.0) * width;
            let y = (up - bottom) / (top - bottom) * height;
            let column = x.min(width - 1.0) as usize;
            let row = y.min(height - 1.0) as usize;
            let [.., alpha] = pictures.rgba[row * pictures.size[0] as usize + column];
            alpha > HIGHEST_CUT_ALPHA
        };
        // From -0.5 to 0.5.
        let probe_offset = |step: usize| step as f32 / (PROBES - 1) as f32 - 0.5;
        OpaqueCore::of(|aside, up| {
            let opaque_probes = (0..PROBES * PROBES).filter(|probe| {
                let across = probe_offset(probe % PROBES);
                let along = probe_offset(probe / PROBES);
                is_opaque(aside + across * PROBED_WIDTH, up + along * PROBED_HEIGHT)
            });
            opaque_probes.count() >= OPAQUE_PROBES
        })
    }
}
