//! Reduces what files ask of alpha to the two things that are drawn: cut-outs at one fixed cutoff, and blending.
//!
//! Exporters mark a whole material as blended for one window, or for the soft edges of its leaves. Blending costs time,
//! and goes wrong where triangles overlap out of order, so only the triangles that one can see through are blended.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::Vector2;

use super::primitive::check_textures;
use super::surface::{AlphaMode, Surface};
use crate::assets::image::Image;
use crate::world::shader_constants::shader_constant;

/// The shaders cut a surface away where its texture's alpha is below this.
pub(super) const CUT_ALPHA: f32 = shader_constant!("cutout.glsl", CUT_ALPHA: f32);
/// A vertex whose opacity is at least this counts as opaque.
pub(super) const NEARLY_OPAQUE: f32 = 0.99;
/// A texel with less alpha than this counts as clear.
const LEAST_VEIL_ALPHA: u8 = 13;
/// A texel with more alpha than this counts as solid.
const MOST_VEIL_ALPHA: u8 = 235;
/// The soft edge of a cut-out may be as wide as this share of its texture.
const EDGE_SHARE: f32 = 1.0 / 96.0;
/// The soft edge of a cut-out may be this many texels wide, however small that share is.
const LEAST_EDGE_TEXELS: f32 = 3.0;
/// A texture with no side of this many texels is a palette, and has no soft edges.
const LEAST_SIDE_WITH_EDGES: u32 = 16;
/// A triangle is blended if one sees through at least this share of what shows of it.
const LEAST_VEIL_SHARE: f32 = 1.0 / 16.0;
/// The most probes along one side of a triangle.
const MOST_PROBES_A_SIDE: usize = 16;
/// About how many probes one primitive may take. One with very many triangles gets fewer for each.
const MOST_PROBES: usize = 2_000_000;

/// A copy of an image with another alpha.
pub(super) fn with_alpha(image: &Image, new_alpha: impl Fn(u8) -> u8) -> Image {
    let mut copy = image.clone();
    for alpha in copy.rgba.iter_mut().skip(3).step_by(4) {
        *alpha = new_alpha(*alpha);
    }
    copy
}

/// What is worked out once for each of a model's textures. They are told apart by their addresses.
#[derive(Default)]
pub(super) struct AlphaMaps {
    has_alpha: HashMap<*const Image, bool>,
    /// For a texture and the least alpha that is to show, the copy that the shaders cut there.
    rescaled: HashMap<(*const Image, u8), Arc<Image>>,
}

impl AlphaMaps {
    /// The surface's texture, if any of its texels is less than opaque.
    pub fn map_with_alpha<'a>(&mut self, surface: &'a Surface) -> Option<&'a Arc<Image>> {
        let map = surface.map.as_ref()?;
        self.has_alpha.entry(Arc::as_ptr(map)).or_insert_with(|| map.has_alpha()).then_some(map)
    }

    /// The `surface` as a cut-out, which the shaders cut where its texture's alpha is below `cutoff`. A cutoff of 0
    /// makes it opaque.
    pub fn cutout(&mut self, surface: &Surface, cutoff: f32) -> Result<Surface, String> {
        let as_byte = |alpha: f32| (alpha * 255.0).ceil() as u8;
        let least_shown = as_byte(cutoff);
        let least_drawn = as_byte(CUT_ALPHA);
        let mut cutout = Surface { alpha_mode: AlphaMode::default(), is_one_sided: false, ..surface.clone() };
        if least_shown != least_drawn
            && let Some(map) = self.map_with_alpha(surface)
        {
            let rescale = |alpha: u8| {
                let scaled = (u32::from(alpha) * u32::from(least_drawn)).checked_div(least_shown.into());
                scaled.map_or(u8::MAX, |scaled| scaled.min(255) as u8)
            };
            let copy = self.rescaled.entry((Arc::as_ptr(map), least_shown));
            cutout.map = Some(copy.or_insert_with(|| Arc::new(with_alpha(map, rescale))).clone());
            check_textures(self.rescaled.len())?;
        }
        Ok(cutout)
    }
}

/// Finds the *veils* of a texture: the parts that are half clear, other than the soft edges of a cut-out.
pub(super) struct VeilFinder<'a> {
    surface: &'a Surface,
    map: &'a Image,
    /// The texture's width and height, in texels.
    size: Vector2<f32>,
    /// How far a soft edge can reach from a clear texel, in texels.
    edge_texels: f32,
    most_probes_a_side: usize,
}

impl<'a> VeilFinder<'a> {
    /// For a primitive of so many `triangles`, whose `surface` has the texture `map`.
    pub fn new(surface: &'a Surface, map: &'a Image, triangles: usize) -> Self {
        let size = Vector2::new(map.width as f32, map.height as f32);
        let has_edges = map.width.max(map.height) >= LEAST_SIDE_WITH_EDGES;
        let edge_texels = if has_edges { (size.max() * EDGE_SHARE).max(LEAST_EDGE_TEXELS) } else { 0.0 };
        let most_probes_a_side = (2 * MOST_PROBES / triangles.max(1)).isqrt().clamp(1, MOST_PROBES_A_SIDE);
        Self { surface, map, size, edge_texels, most_probes_a_side }
    }

    /// Whether one can see through a triangle with these texture coordinates.
    pub fn is_see_through(&self, uvs: [[f32; 2]; 3]) -> bool {
        let [a, b, c] = uvs.map(|uv| Vector2::from(uv).component_mul(&self.size));
        let longest_side = (b - a).amax().max((c - a).amax());
        let probes_a_side = (longest_side as usize).clamp(1, self.most_probes_a_side);
        // Each probe lies in the middle of one small triangle of a grid.
        let share = |step: usize| (step as f32 + 1.0 / 3.0) / probes_a_side as f32;
        let mut shown = 0;
        let mut veiled = 0;
        for row in 0..probes_a_side {
            for column in 0..probes_a_side - row {
                let place = a + (b - a) * share(row) + (c - a) * share(column);
                let alpha = self.alpha_at(place);
                if alpha >= LEAST_VEIL_ALPHA {
                    shown += 1;
                    veiled += usize::from(alpha <= MOST_VEIL_ALPHA && !self.is_near_clear(place));
                }
            }
        }
        veiled > 0 && veiled as f32 >= shown as f32 * LEAST_VEIL_SHARE
    }

    /// Looks in eight directions, both near by and as far as a soft edge can reach.
    fn is_near_clear(&self, place: Vector2<f32>) -> bool {
        let directions = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
        [self.edge_texels / 3.0, self.edge_texels].into_iter().any(|distance| {
            let step = |[x, y]: [i8; 2]| Vector2::new(f32::from(x), f32::from(y)) * distance;
            directions.into_iter().any(|direction| self.alpha_at(place + step(direction)) < LEAST_VEIL_ALPHA)
        })
    }

    /// `place` is in texels.
    fn alpha_at(&self, place: Vector2<f32>) -> u8 {
        let [x, y] = [0, 1].map(|axis| {
            let side = self.size[axis];
            (self.surface.wrap[axis].fold(place[axis] / side) * side).min(side - 1.0) as u32
        });
        self.map.texel(x, y)[3]
    }
}
