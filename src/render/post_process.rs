//! From the drawn scene to the frame's target: antialiasing, distance blur and scaling.
//!
//! Where none of them is wanted, the scene goes straight to the target and nothing here runs.

use super::Frame;
use super::resources::{BuiltInProgram, Resources, SharedProgram};
use super::shaders;
use super::view::View;
use crate::Error;
use crate::assets::Material;
use crate::gl::{
    Attachments, Attribute, Depth, Geometry, Gpu, Multisampled, State, Surface, Target, Texture,
};

/// Without depth, and with it.
type Presenting = [SharedProgram; 2];

fn presenting(resources: &mut Resources, blurs: bool) -> Presenting {
    let mut program = |depth| resources.program(&shaders::PRESENT, &[("BLUR", blurs), ("DEPTH", depth)]);
    [program(false), program(true)]
}

/// Directs drawing to a surface whose every pixel is about to be written.
fn overwrite(gpu: &Gpu, surface: Surface) {
    gpu.draw_to(surface);
    gpu.invalidate(surface, Attachments::Both);
}

/// Directs drawing to a frame's part of its target.
fn aim(gpu: &Gpu, frame: &Frame) {
    match frame.corner {
        Some(_) => gpu.draw_to(frame.surface()),
        None => overwrite(gpu, frame.surface()),
    }
    gpu.viewport(frame.corner.unwrap_or_default(), frame.size);
    gpu.apply(State { depth: if frame.keeps_depth { Depth::Replace } else { Depth::Ignore }, ..State::FLAT });
}

struct Blur {
    material: Material,
    gather: SharedProgram,
    spread: SharedProgram,
    mix: Presenting,
}

/// What one camera's picture passes through. Each is made when it is first needed.
#[derive(Default)]
pub(super) struct PostProcessTargets {
    multisampled: Option<Multisampled>,
    scene: Option<Target>,
    /// The blur goes back and forth between these.
    blur: [Option<Target>; 2],
}

impl PostProcessTargets {
    /// False where the scene goes straight to the frame's target.
    pub fn are_in_use(&self) -> bool {
        self.scene.is_some()
    }
}

pub(super) struct PostProcess {
    samples: u32,
    blur: Option<Blur>,
    copy: Presenting,
    triangle: Geometry<[f32; 2]>,
}

impl PostProcess {
    pub fn new(resources: &mut Resources, blur: Option<&Material>, samples: u32) -> Result<Self, Error> {
        let blur = blur.filter(|material| material.number("blurStrength") > 0.0).map(|material| Blur {
            material: material.clone(),
            gather: resources.program(&shaders::BLUR, &[("GATHER", true)]),
            spread: resources.program(&shaders::BLUR, &[]),
            mix: presenting(resources, true),
        });
        Ok(Self {
            samples,
            blur,
            copy: presenting(resources, false),
            triangle: Geometry::fixed(
                &resources.gpu,
                &[Attribute::Floats(2)],
                &[[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]],
                &[0, 1, 2],
            )?,
        })
    }

    /// Where the scene is to be drawn.
    pub fn begin(
        &self,
        gpu: &Gpu,
        targets: &mut PostProcessTargets,
        frame: &Frame,
        scale: f32,
    ) -> Result<Surface, Error> {
        let target = frame.surface();
        if scale == 1.0 && frame.corner.is_none() && self.samples == 0 && self.blur.is_none() {
            *targets = PostProcessTargets::default();
            return Ok(target);
        }
        let fit = f64::from(gpu.limits.texture_size) / f64::from(target.size[0].max(target.size[1]));
        let size = target.size.map(|side| ((f64::from(side) * fit.min(scale.into())).round() as u32).max(1));
        let scene = Target::sized(&mut targets.scene, gpu, size, true)?.surface();
        if self.samples == 0 {
            return Ok(scene);
        }
        let kept = targets.multisampled.take().filter(|known| known.surface().size == size);
        Ok(targets
            .multisampled
            .insert(kept.map_or_else(|| Multisampled::new(gpu, size, self.samples), Ok)?)
            .surface())
    }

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
        let (blur, depth) = (
            self.blur.as_ref().filter(|_| !view.is_orthographic()),
            scene.depth.as_ref().expect("made with depth"),
        );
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
        let Some(blur) = blur else {
            self.show(gpu, scene, frame);
            return Ok(());
        };
        let half = view.size.map(|side| side.div_ceil(2));
        let [first, second] = &mut targets.blur;
        let (mut from, mut to) =
            (Target::sized(first, gpu, half, false)?, Target::sized(second, gpu, half, false)?);
        let [start, width] = blur.material.pair("blurRange");
        let (scale, offset) = (view.projection.m33, view.projection.m34);
        let depth_to_range = [(scale - 1.0) / offset, 2.0 / offset].map(|value| value as f32);
        let pass = |program: &BuiltInProgram, source: &Texture, pixels: f32| {
            program.bind();
            (program.set_material(&blur.material).texture("uSource", source).texture("uDepth", depth))
                .set("uDepthToRange", depth_to_range)
                .set("uBlurRange", [start, width.max(1e-6).recip()])
                .set("uStep", view.size.map(|side| pixels / side as f32));
            self.triangle.draw();
        };
        gpu.apply(State::FLAT);
        overwrite(gpu, from.surface());
        pass(&blur.gather, &scene.colour, 0.5);
        for number in 0..blur.material.number("blurPasses").round().clamp(1.0, 6.0) as u32 {
            overwrite(gpu, to.surface());
            // Kawase's widening taps, each between four texels.
            pass(&blur.spread, &from.colour, 1.0 + 2.0 * number as f32);
            (from, to) = (to, from);
        }
        let mix = &blur.mix[usize::from(frame.keeps_depth)];
        mix.bind()
            .texture("uBlurred", &from.colour)
            .set("uBlurStrength", [blur.material.number("blurStrength").min(1.0)]);
        aim(gpu, frame);
        pass(mix, &scene.colour, 0.0);
        Ok(())
    }

    /// Stretches a picture over a frame's target.
    pub fn show(&self, gpu: &Gpu, picture: &Target, frame: &Frame) {
        aim(gpu, frame);
        let program = self.copy[usize::from(frame.keeps_depth)].bind().texture("uSource", &picture.colour);
        picture.depth.iter().for_each(|depth| _ = program.texture("uDepth", depth));
        self.triangle.draw();
    }
}
