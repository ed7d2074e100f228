//! From the drawn scene to the frame's target: antialiasing, distance blur and scaling.
//!
//! Where none of them is wanted, the scene goes straight to the target and nothing here runs.
//!
//! FXAA is part of the pass that writes the target. Where the picture is also scaled or blurred, FXAA has a pass of its
//! own before that, since it has to see the scene's own pixels.
//!
//! The blur works at half size. It gathers the distant pixels, spreads them in a few passes, and mixes the result back
//! into the sharp picture. The taps are after Kawase, "Frame Buffer Postprocessing Effects in DOUBLE-S.T.E.A.L
//! (Wreckless)" (2003).

use super::present::{Effect, PresentPrograms, Screen, draw_to_frame, overwrite};
use super::resources::{BuiltInProgram, Resources, SharedProgram};
use super::view::View;
use super::{Antialias, Frame, Settings, shaders};
use crate::Error;
use crate::assets::Material;
use crate::gl::{Attachments, Gpu, Multisampled, State, Surface, Target, Texture};

/// The most passes that spread the blur, whatever `blurPasses` asks for.
const MOST_BLUR_PASSES: f32 = 6.0;
/// How far the gathering pass's taps lie from a texel's middle, in pixels of the scene. They meet four pixels' centres.
const GATHER_STEP: f32 = 0.5;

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
            mix: PresentPrograms::new(resources, Effect::Blur),
        })
    }
}

/// The drawn scene, as the later passes read it.
#[derive(Clone, Copy)]
struct SceneTextures<'a> {
    colour: &'a Texture,
    depth: &'a Texture,
}

/// What one camera's picture passes through. Each target is made when it is first needed.
#[derive(Default)]
pub(super) struct PostProcessTargets {
    /// Where the scene is drawn if it is multisampled.
    multisampled: Option<Multisampled>,
    /// Where the scene is drawn, or where `multisampled` is resolved to.
    scene: Option<Target>,
    /// The scene after FXAA, where that has a pass of its own.
    smoothed: Option<Target>,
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
    /// The samples of each pixel, or 0 for no multisampling.
    samples: u32,
    blur: Option<Blur>,
    /// Stretches a picture over the frame's target.
    copy: PresentPrograms,
    /// Compiled whatever the settings are, so that FXAA can come on in any frame.
    fxaa: PresentPrograms,
    screen: Screen,
}

impl PostProcess {
    /// `blur` is the material of the scene's `<DistanceBlur>`, if it has one.
    pub fn new(resources: &mut Resources, blur: Option<&Material>, samples: u32) -> Result<Self, Error> {
        Ok(Self {
            samples,
            blur: blur.and_then(|material| Blur::new(resources, material)),
            copy: PresentPrograms::new(resources, Effect::Copy),
            fxaa: PresentPrograms::new(resources, Effect::Fxaa),
            screen: Screen::new(resources)?,
        })
    }

    /// Makes the driver finish the shaders that other settings would need. Call it before the frame is drawn.
    pub fn warm_up(&self, gpu: &Gpu, frame: &Frame) {
        draw_to_frame(gpu, frame);
        self.screen.warm_up(self.copy.for_frame(frame));
        self.screen.warm_up(self.fxaa.for_frame(frame));
        gpu.apply(State::FLAT);
        self.screen.warm_up(&self.fxaa.colour_only);
    }

    /// Returns the surface that the scene is to be drawn to, at the render scale. Call `end` afterwards.
    pub fn begin(
        &self,
        gpu: &Gpu,
        targets: &mut PostProcessTargets,
        frame: &Frame,
        settings: &Settings,
    ) -> Result<Surface, Error> {
        let scale = settings.render_scale;
        let has_effect = settings.antialias == Antialias::Fxaa || self.samples > 0 || self.blur.is_some();
        let goes_straight_to_frame = scale == 1.0 && frame.corner.is_none() && !has_effect;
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
            targets.multisampled = None;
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
        settings: &Settings,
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

        let depth = scene.depth.as_ref().expect("made with depth");
        let size = scene.surface().size;
        let has_fxaa = settings.antialias == Antialias::Fxaa;
        let has_fxaa_pass = has_fxaa && (blur.is_some() || size != frame.size);
        let colour = if has_fxaa_pass {
            let smoothed = Target::sized(&mut targets.smoothed, gpu, size, false)?;
            gpu.apply(State::FLAT);
            overwrite(gpu, smoothed.surface());
            self.screen.present(&self.fxaa.colour_only, &scene.colour, None);
            &smoothed.colour
        } else {
            targets.smoothed = None;
            &scene.colour
        };
        if let Some(blur) = blur {
            return self.show_blurred(
                gpu,
                blur,
                SceneTextures { colour, depth },
                &mut targets.blur,
                view,
                frame,
            );
        }
        let programs = if has_fxaa && !has_fxaa_pass { &self.fxaa } else { &self.copy };
        draw_to_frame(gpu, frame);
        self.screen.present(programs.for_frame(frame), colour, Some(depth));
        Ok(())
    }

    /// Like `show`, but with the distant parts of `scene` blurred. `scratch` is `PostProcessTargets::blur`.
    fn show_blurred(
        &self,
        gpu: &Gpu,
        blur: &Blur,
        scene: SceneTextures,
        scratch: &mut [Option<Target>; 2],
        view: &View,
        frame: &Frame,
    ) -> Result<(), Error> {
        let half_size = view.size.map(|side| side.div_ceil(2));
        let [first, second] = scratch;
        let mut blurred = Target::sized(first, gpu, half_size, false)?;
        let mut spare = Target::sized(second, gpu, half_size, false)?;

        let material = &blur.material;
        let depth_to_range = depth_to_range(view);
        let [range_start, range_width] = material.pair("blurRange");
        // `step` is how far the taps lie from a texel's middle, in pixels of the scene.
        let draw_pass = |program: &BuiltInProgram, source: &Texture, step: f32| {
            program.bind();
            program
                .set_material(material)
                .texture("uSource", source)
                .texture("uDepth", scene.depth)
                .set("uDepthToRange", depth_to_range)
                .set("uBlurRange", [range_start, range_width.max(1e-6).recip()])
                .set("uStep", view.size.map(|side| step / side as f32));
            self.screen.cover();
        };

        gpu.apply(State::FLAT);
        overwrite(gpu, blurred.surface());
        draw_pass(&blur.gather, scene.colour, GATHER_STEP);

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
        draw_pass(mix, scene.colour, 0.0);
        Ok(())
    }

    /// Stretches a picture over a frame's target.
    pub fn show(&self, gpu: &Gpu, picture: &Target, frame: &Frame) {
        draw_to_frame(gpu, frame);
        self.screen.present(self.copy.for_frame(frame), &picture.colour, picture.depth.as_ref());
    }
}

/// For a perspective view, the `a` and `b` for which 1 / distance = a + b * depth. The depth goes from 0 to 1.
fn depth_to_range(view: &View) -> [f32; 2] {
    let scale = view.projection.m33;
    let offset = view.projection.m34;
    [((scale - 1.0) / offset) as f32, (2.0 / offset) as f32]
}
