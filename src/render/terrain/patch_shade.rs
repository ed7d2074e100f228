//! The shade of single rocks, trunks and models on one patch, as a texture for `material.glsl`.

use nalgebra::{Point3, Vector2};

use super::fade::Fade;
use super::patch_texture::{self, PADDING_ROWS};
use super::texture_frame::TextureFrame;
use crate::Error;
use crate::gl::{Format, Gpu, Program, Texture};
use crate::render::light::Light;
use crate::world::geometry::rect::Rect;
use crate::world::light::receivers::ground::{GroundShade, ROCK_FADE, ShadeRequest};

/// A texel of shade is this many of a page's texels wide. Shadows are soft, and the work grows with the texels.
const COARSENESS: f64 = 2.0;
/// The fewest texels along a side.
const LEAST_SIDE: usize = 5;

/// The fades of the shade of each kind of rock.
pub(super) fn rock_fades(light: &Light) -> Vec<Fade> {
    let fade = |range: f32| Fade {
        start: range * ROCK_FADE.start,
        width: range * (ROCK_FADE.end - ROCK_FADE.start),
    };
    light.occluders().map_or(Vec::new(), |occluders| occluders.rock_ranges().map(fade).collect())
}

/// How fine a patch's shade is.
#[derive(Clone, Copy)]
pub(super) struct ShadeDetail {
    /// The local width of a texel of the patch's page, or of a pixel where the patch has no page.
    pub texel_width: f64,
    /// The least distance from `eye` to the patch. Rocks whose shade has faded out by there are not searched for.
    pub distance: f64,
    /// In local space. The shade of rocks fades with the distance from here.
    pub eye: Point3<f64>,
}

/// Draws one shade after another in the same memory.
pub(super) struct ShadePainter {
    shade: GroundShade,
    /// The most texels along a side. The number is odd.
    longest_side: usize,
}

impl ShadePainter {
    pub fn new(longest_side: usize) -> Self {
        Self { shade: GroundShade::new(longest_side * (longest_side + PADDING_ROWS)), longest_side }
    }
}

pub(super) struct PatchShade {
    texture: Texture,
    /// Where `texture` lies. `None` where nothing shades the patch.
    frame: Option<TextureFrame>,
    /// Whether the shade depends on the eye, since it has that of rocks.
    pub has_rocks: bool,
}

impl PatchShade {
    pub fn new(gpu: &Gpu) -> Result<Self, Error> {
        Ok(Self { texture: patch_texture::new(gpu, Format::Rg8, None)?, frame: None, has_rocks: false })
    }

    pub fn clear(&mut self) {
        self.frame = None;
        self.has_rocks = false;
    }

    /// Draws the shade over a rectangle of the ground's unit square, for positions relative to the local point `origin`.
    pub fn draw(
        &mut self,
        painter: &mut ShadePainter,
        light: &Light,
        rect: Rect,
        origin: &Point3<f64>,
        detail: ShadeDetail,
    ) {
        self.clear();
        let Some(occluders) = light.occluders() else { return };
        let land = occluders.ground.size.xz();
        let width = land.component_mul(&Vector2::from(rect.size())).max();
        let texels = width / (detail.texel_width * COARSENESS);
        let request = ShadeRequest {
            rect,
            most_side: (texels as usize).clamp(LEAST_SIDE, painter.longest_side) | 1,
            distance: detail.distance as f32,
            is_sunlit: light.may_be_sunlit(&rect),
            eye: detail.eye,
        };
        let shade = &mut painter.shade;
        shade.draw(&occluders, &request);
        if shade.texels.is_empty() {
            return;
        }
        let side = shade.side;
        self.has_rocks = shade.has_rocks;
        patch_texture::upload(&mut self.texture, [side; 2], &mut shade.texels);
        let first_texel = [0, 1].map(|axis| rect.min[axis] * land[axis]);
        let spacing = [0, 1].map(|axis| rect.size()[axis] * land[axis] / (side - 1) as f64);
        self.frame = Some(patch_texture::frame(&self.texture, first_texel, spacing, origin));
    }

    /// `program` must be bound.
    pub fn set(&self, program: &Program, light: &Light) {
        if light.occluders().is_none() {
            return;
        }
        program
            .texture("uPatchShade", &self.texture)
            .set("uPatchShadeFrame", self.frame.unwrap_or_default().to_uniform())
            .set("uIsShaded", [f32::from(self.frame.is_some())]);
    }
}
