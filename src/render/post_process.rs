//! From the drawn scene to the frame's target: antialiasing, distance blur and scaling.
//!
//! Where none of them is wanted, the scene goes straight to the target and nothing here runs.
//!
//! The blur works at half size. It gathers the distant pixels, spreads them in a few passes, and mixes the result back
//! into the sharp picture. The taps are after Kawase, "Frame Buffer Postprocessing Effects in DOUBLE-S.T.E.A.L
//! (Wreckless)" (2003).

use super::Frame;
use super::resources::{BuiltInProgram, Resources, SharedProgram};
use super::shaders;
use super::view::View;
use crate::Error;
use crate::assets::Material;
use crate::gl::{
    Attachments, Attribute, Depth, Geometry, Gpu, Multisampled, State, Surface, Target, Texture,
};

/// A triangle in clip space that covers the whole picture.
const SCREEN_TRIANGLE: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];
/// The most passes that spread the blur, whatever `blurPasses` asks for.
const MOST_BLUR_PASSES: f32 = 6.0;
/// How far the gathering pass's taps lie from a texel's middle, in pixels of the scene. They meet four pixels' centres.
const GATHER_STEP: f32 = 0.5;

/// The variants of the shader that writes the frame's target.
struct PresentPrograms {
    colour_only: SharedProgram,
    with_depth: SharedProgram,
}

impl PresentPrograms {
    /// With `blurs`, the programs mix a blurred picture into the sharp one.
    fn new(resources: &mut Resources, blurs: bool) -> Self {
        let mut program = |depth| resources.program(&shaders::PRESENT, &[("BLUR", blurs), ("DEPTH", depth)]);
        Self { colour_only: program(false), with_depth: program(true) }
    }

    fn for_frame(&self, frame: &Frame) -> &BuiltInProgram {
        if frame.keeps_depth { &self.with_depth } else { &self.colour_only }
    }
}

/// Directs drawing to a surface whose every pixel is about to be written.
fn overwrite(gpu: &Gpu, surface: Surface) {
    gpu.draw_to(surface);
    gpu.invalidate(surface, Attachments::Both);
}

/// Directs drawing to a frame's part of its target.
fn draw_to_frame(gpu: &Gpu, frame: &Frame) {
    match frame.corner {
        Some(_) => gpu.draw_to(frame.surface()),
        None => overwrite(gpu, frame.surface()),
    }
    gpu.viewport(frame.corner.unwrap_or_default(), frame.size);
    gpu.apply(State { depth: if frame.keeps_depth { Depth::Replace } else { Depth::Ignore }, ..State::FLAT });
}

/// A `<DistanceBlur>` node.
struct Blur {
    material: Material,
    /// Takes the distant pixels of the scene into a target of half the size.
    gather: SharedProgram,
    /// Blurs that small picture a little more.
    spread: SharedProgram,
    /// Mixes the blurred picture with the sharp one, into the frame's target.
    mix: PresentPrograms,
}

impl Blur {
    /// `None` for a material that blurs nothing.
    fn new(resources: &mut Resources, material: &Material) -> Option<Self> {
        let is_visible = material.number("blurStrength") > 0.0;
        is_visible.then(|| Self {
            material: material.clone(),
            gather: resources.program(&shaders::BLUR, &[("GATHER", true)]),
            spread: resources.program(&shaders::BLUR, &[]),
            mix: PresentPrograms::new(resources, true),
        })
    }
}

/// What one camera's picture passes through. Each target is made when it is first needed.
#[derive(Default)]
pub(super) struct PostProcessTargets {
    /// Where the scene is drawn if it is antialiased.
    multisampled: Option<Multisampled>,
    /// Where the scene is drawn, or where `multisampled` is resolved to.
    scene: Option<Target>,
    /// The blur goes back and forth between these two.
    blur: [Option<Target>; 2],
}

impl PostProcessTargets {
    /// False where the scene goes straight to the frame's target.
    pub fn are_in_use(&self) -> bool {
        self.scene.is_some()
    }
}

pub(super) struct PostProcess {
    /// The samples of each pixel, or 0 for no antialiasing.
    samples: u32,
    blur: Option<Blur>,
    /// Stretches a picture over the frame's target.
    copy: PresentPrograms,
    triangle: Geometry<[f32; 2]>,
}

impl PostProcess {
    /// `blur` is the material of the scene's `<DistanceBlur>`, if it has one.
    pub fn new(resources: &mut Resources, blur: Option<&Material>, samples: u32) -> Result<Self, Error> {
        Ok(Self {
            samples,
            blur: blur.and_then(|material| Blur::new(resources, material)),
            copy: PresentPrograms::new(resources, false),
            triangle: Geometry::fixed(&resources.gpu, &[Attribute::Floats(2)], &SCREEN_TRIANGLE, &[0, 1, 2])?,
        })
    }

    /// Returns the surface that the scene is to be drawn to, at `scale` times the frame's size. Call `end` afterwards.
    pub fn begin(
        &self,
        gpu: &Gpu,
        targets: &mut PostProcessTargets,
        frame: &Frame,
        scale: f32,
    ) -> Result<Surface, Error> {
        let goes_straight_to_frame =
            scale == 1.0 && frame.corner.is_none() && self.samples == 0 && self.blur.is_none();
        if goes_straight_to_frame {
            *targets = PostProcessTargets::default();
            return Ok(frame.surface());
        }
        let [width, height] = frame.size;
        let greatest_scale = f64::from(gpu.limits.texture_size) / f64::from(width.max(height));
        let scale = greatest_scale.min(scale.into());
        let size = frame.size.map(|side| ((f64::from(side) * scale).round() as u32).max(1));
        let scene = Target::sized(&mut targets.scene, gpu, size, true)?.surface();
        if self.samples == 0 {
            return Ok(scene);
        }
        // A target of the wrong size is dropped here, before the new target takes up memory.
        let reusable = targets.multisampled.take().filter(|known| known.surface().size == size);
        let multisampled = match reusable {
            Some(multisampled) => multisampled,
            None => Multisampled::new(gpu, size, self.samples)?,
        };
        Ok(targets.multisampled.insert(multisampled).surface())
    }

    /// Takes the scene from the surface that `begin` has returned to the frame's target.
    pub fn end(
        &self,
        gpu: &Gpu,
        targets: &mut PostProcessTargets,
        view: &View,
        frame: &Frame,
    ) -> Result<(), Error> {
        let Some(scene) = &targets.scene else {
            if !frame.keeps_depth {
                gpu.invalidate(frame.surface(), Attachments::Depth);
            }
            return Ok(());
        };
        // An orthographic view has no distance to blur by.
        let blur = if view.is_orthographic() { None } else { self.blur.as_ref() };
        let multisampled = targets.multisampled.as_ref().map(Multisampled::surface);
        let needs_depth = blur.is_some() || frame.keeps_depth;
        if !needs_depth {
            gpu.invalidate(multisampled.unwrap_or(scene.surface()), Attachments::Depth);
        }
        if let Some(multisampled) = multisampled {
            gpu.invalidate(scene.surface(), Attachments::Both);
            gpu.resolve(multisampled, scene.surface(), needs_depth);
            gpu.invalidate(multisampled, Attachments::Both);
        }
        match blur {
            Some(blur) => self.show_blurred(gpu, blur, scene, &mut targets.blur, view, frame)?,
            None => self.show(gpu, scene, frame),
        }
        Ok(())
    }

    /// Like `show`, but with the distant parts of `scene` blurred. `scratch` is `PostProcessTargets::blur`.
    fn show_blurred(
        &self,
        gpu: &Gpu,
        blur: &Blur,
        scene: &Target,
        scratch: &mut [Option<Target>; 2],
        view: &View,
        frame: &Frame,
    ) -> Result<(), Error> {
        let half_size = view.size.map(|side| side.div_ceil(2));
        let [first, second] = scratch;
        let mut blurred = Target::sized(first, gpu, half_size, false)?;
        let mut spare = Target::sized(second, gpu, half_size, false)?;

        let material = &blur.material;
        let depth = scene.depth.as_ref().expect("made with depth");
        let depth_to_range = depth_to_range(view);
        let [range_start, range_width] = material.pair("blurRange");
        // `step` is how far the taps lie from a texel's middle, in pixels of the scene.
        let draw_pass = |program: &BuiltInProgram, source: &Texture, step: f32| {
            program.bind();
            program
                .set_material(material)
                .texture("uSource", source)
                .texture("uDepth", depth)
                .set("uDepthToRange", depth_to_range)
                .set("uBlurRange", [range_start, range_width.max(1e-6).recip()])
                .set("uStep", view.size.map(|side| step / side as f32));
            self.triangle.draw();
        };

        gpu.apply(State::FLAT);
        overwrite(gpu, blurred.surface());
        draw_pass(&blur.gather, &scene.colour, GATHER_STEP);

        let passes = material.number("blurPasses").round().clamp(1.0, MOST_BLUR_PASSES) as u32;
        for pass in 0..passes {
            overwrite(gpu, spare.surface());
            // Kawase's taps widen with each pass. Each lies between four texels, which the filter then averages.
            draw_pass(&blur.spread, &blurred.colour, 1.0 + 2.0 * pass as f32);
            std::mem::swap(&mut blurred, &mut spare);
        }

        let mix = blur.mix.for_frame(frame);
        mix.bind()
            .texture("uBlurred", &blurred.colour)
            .set("uBlurStrength", [material.number("blurStrength").min(1.0)]);
        draw_to_frame(gpu, frame);
        draw_pass(mix, &scene.colour, 0.0);
        Ok(())
    }

    /// Stretches a picture over a frame's target.
    pub fn show(&self, gpu: &Gpu, picture: &Target, frame: &Frame) {
        draw_to_frame(gpu, frame);
        let program = self.copy.for_frame(frame).bind();
        program.texture("uSource", &picture.colour);
        if let Some(depth) = &picture.depth {
            program.texture("uDepth", depth);
        }
        self.triangle.draw();
    }
}

/// For a perspective view, the `a` and `b` for which 1 / distance = a + b * depth. The depth goes from 0 to 1.
fn depth_to_range(view: &View) -> [f32; 2] {
    let scale = view.projection.m33;
    let offset = view.projection.m34;
    [((scale - 1.0) / offset) as f32, (2.0 / offset) as f32]
}
