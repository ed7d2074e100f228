//! The last pass of a frame, which writes a finished picture to the frame's target.

use std::rc::Rc;

use super::Frame;
use super::resources::{BuiltInProgram, Resources, SharedProgram};
use super::shaders;
use crate::Error;
use crate::gl::{
    Attachments, Attribute, Depth, Filter, Format, Geometry, Gpu, Primitive, State, Surface, Texture,
    TextureSpec,
};

/// A triangle in clip space that covers the whole picture.
const SCREEN_TRIANGLE: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];
/// The indices of that triangle, and then those of a triangle of no size.
const INDICES: [u16; 6] = [0, 1, 2, 0, 0, 0];
/// The size of the textures that a warm-up reads. Like most windows it is no power of two, for which some drivers
/// compile other code.
const STAND_IN_SIZE: [u32; 2] = [3, 3];

/// What the present pass does to the picture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// Only stretches it to fit.
    Copy,
    /// Smooths its edges. The picture must have the target's size.
    Fxaa,
    /// Mixes a blurred picture into it.
    Blur,
}

/// The variants of the present pass's shader for one effect.
pub(super) struct PresentPrograms {
    pub colour_only: SharedProgram,
    with_depth: SharedProgram,
}

impl PresentPrograms {
    pub fn new(resources: &mut Resources, effect: Effect) -> Self {
        let mut program = |depth| {
            let options =
                [("BLUR", effect == Effect::Blur), ("FXAA", effect == Effect::Fxaa), ("DEPTH", depth)];
            resources.program(&shaders::PRESENT, &options)
        };
        Self { colour_only: program(false), with_depth: program(true) }
    }

    pub fn for_frame(&self, frame: &Frame) -> &BuiltInProgram {
        if frame.keeps_depth { &self.with_depth } else { &self.colour_only }
    }
}

/// Runs a shader on every pixel of a target.
pub(super) struct Screen {
    triangles: Geometry<[f32; 2]>,
    stand_in_colour: Rc<Texture>,
    stand_in_depth: Rc<Texture>,
}

impl Screen {
    pub fn new(resources: &mut Resources) -> Result<Self, Error> {
        let gpu = &resources.gpu;
        let mut stand_in = |name, spec| resources.generated_textures.share(name, |_| Texture::new(gpu, spec));
        let colour = TextureSpec::plain(STAND_IN_SIZE);
        let depth = TextureSpec { format: Format::Depth24, filter: Filter::Nearest, ..colour };
        Ok(Self {
            triangles: Geometry::fixed(gpu, &[Attribute::Floats(2)], &SCREEN_TRIANGLE, &INDICES)?,
            stand_in_colour: stand_in("colour of a warm-up", colour)?,
            stand_in_depth: stand_in("depth of a warm-up", depth)?,
        })
    }

    /// Draws with the program that is bound.
    pub fn cover(&self) {
        self.triangles.draw_part(Primitive::Triangles, 0..3);
    }

    /// Draws a picture with one of the [`PresentPrograms`].
    pub fn present(&self, program: &BuiltInProgram, colour: &Texture, depth: Option<&Texture>) {
        bind(program, colour, depth);
        self.cover();
    }

    /// Draws nothing with one of the [`PresentPrograms`], which makes the driver finish compiling it.
    pub fn warm_up(&self, program: &BuiltInProgram) {
        bind(program, &self.stand_in_colour, Some(&self.stand_in_depth));
        self.triangles.draw_part(Primitive::Triangles, 3..6);
    }
}

fn bind(program: &BuiltInProgram, colour: &Texture, depth: Option<&Texture>) {
    program.bind().texture("uSource", colour).set("uPixel", colour.spec.size.map(|side| 1.0 / side as f32));
    if let Some(depth) = depth {
        program.texture("uDepth", depth);
    }
}

/// Directs drawing to a surface whose every pixel is about to be written.
pub(super) fn overwrite(gpu: &Gpu, surface: Surface) {
    gpu.draw_to(surface);
    gpu.invalidate(surface, Attachments::Both);
}

/// Directs drawing to a frame's part of its target.
pub(super) fn draw_to_frame(gpu: &Gpu, frame: &Frame) {
    match frame.corner {
        Some(_) => gpu.draw_to(frame.surface()),
        None => overwrite(gpu, frame.surface()),
    }
    gpu.viewport(frame.corner.unwrap_or_default(), frame.size);
    gpu.apply(State { depth: if frame.keeps_depth { Depth::Replace } else { Depth::Ignore }, ..State::FLAT });
}
