//! From the drawn scene to the frame's target: antialiasing, distance blur and scaling.
//!
//! Where none of them is wanted, the scene goes straight to the target and nothing here runs.

use std::rc::Rc;

use super::resource_cache::ResourceCache;
use super::shaders;
use super::view::View;
use crate::Error;
use crate::assets::Material;
use crate::gl::{Attribute, Geometry, Gpu, Multisampled, Program, State, Surface, Target, Texture};

struct Blur {
    material: Material,
    gather: Rc<Program>,
    spread: Rc<Program>,
    mix: Rc<Program>,
    targets: [Option<Target>; 2],
}

pub(super) struct PostProcess {
    samples: u32,
    multisampled: Option<Multisampled>,
    scene: Option<Target>,
    blur: Option<Blur>,
    copy: Rc<Program>,
    triangle: Geometry<[f32; 2]>,
}

impl PostProcess {
    pub fn new(resources: &mut ResourceCache, blur: Option<&Material>, samples: u32) -> Result<Self, Error> {
        let blur = blur.filter(|material| material.number("blurStrength") > 0.0).map(|material| {
            Ok::<_, Error>(Blur {
                material: material.clone(),
                gather: resources.program(&shaders::BLUR, &[("GATHER", true)])?,
                spread: resources.program(&shaders::BLUR, &[])?,
                mix: resources.program(&shaders::PRESENT, &[("BLUR", true)])?,
                targets: [None, None],
            })
        });
        Ok(Self {
            samples,
            multisampled: None,
            scene: None,
            blur: blur.transpose()?,
            copy: resources.program(&shaders::PRESENT, &[])?,
            triangle: Geometry::fixed(
                &resources.gpu,
                &[Attribute::Floats(2)],
                &[[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]],
                &[0, 1, 2],
            )?,
        })
    }

    /// Keeps the targets of an earlier version of the same quality.
    pub fn inherit(&mut self, old: Self) {
        if self.blur.is_some() == old.blur.is_some() {
            (self.multisampled, self.scene) = (old.multisampled, old.scene);
        }
        if let Some((blur, old)) = self.blur.as_mut().zip(old.blur) {
            blur.targets = old.targets;
        }
    }

    /// Where the scene is to be drawn.
    pub fn begin(&mut self, gpu: &Gpu, target: Surface, scale: f32) -> Result<Surface, Error> {
        if scale == 1.0 && self.samples == 0 && self.blur.is_none() {
            self.scene = None;
            return Ok(target);
        }
        let fit = f64::from(gpu.limits.texture_size) / f64::from(target.size[0].max(target.size[1]));
        let size = target.size.map(|side| ((f64::from(side) * fit.min(scale.into())).round() as u32).max(1));
        let scene =
            Target::sized(&mut self.scene, gpu, size, self.samples == 0 || self.blur.is_some())?.surface();
        if self.samples == 0 {
            return Ok(scene);
        }
        let kept = self.multisampled.take().filter(|known| known.surface().size == size);
        Ok(self
            .multisampled
            .insert(kept.map_or_else(|| Multisampled::new(gpu, size, self.samples), Ok)?)
            .surface())
    }

    pub fn is_needed(&self) -> bool {
        self.scene.is_some()
    }

    pub fn end(&mut self, gpu: &Gpu, view: &View, target: Surface) -> Result<(), Error> {
        let Some(scene) = &self.scene else { return Ok(()) };
        if let Some(multisampled) = &self.multisampled {
            gpu.resolve(multisampled.surface(), scene.surface(), self.blur.is_some());
        }
        let (Some(blur), Some(depth)) = (&mut self.blur, &scene.depth) else {
            self.show(gpu, &scene.colour, target);
            return Ok(());
        };
        let half = view.size.map(|side| side.div_ceil(2));
        let [first, second] = &mut blur.targets;
        let (mut from, mut to) =
            (Target::sized(first, gpu, half, false)?, Target::sized(second, gpu, half, false)?);
        let [start, width] = blur.material.pair("blurRange");
        let (scale, offset) = (view.projection.m33, view.projection.m34);
        let depth_to_range = [(scale - 1.0) / offset, 2.0 / offset].map(|value| value as f32);
        let pass = |program: &Program, source: &Texture, pixels: f32, surface: Surface| {
            gpu.draw_to(surface);
            (program.bind().texture("uSource", source).texture("uDepth", depth))
                .set("uDepthToRange", depth_to_range)
                .set("uBlurRange", [start, width.max(1e-6).recip()])
                .set("uStep", view.size.map(|side| pixels / side as f32));
            self.triangle.draw();
        };
        gpu.apply(State::FLAT);
        pass(&blur.gather, &scene.colour, 0.5, from.surface());
        for number in 0..blur.material.number("blurPasses").round().clamp(1.0, 6.0) as u32 {
            // Kawase's widening taps, each between four texels.
            pass(&blur.spread, &from.colour, 1.0 + 2.0 * number as f32, to.surface());
            (from, to) = (to, from);
        }
        blur.mix
            .bind()
            .texture("uBlurred", &from.colour)
            .set("uBlurStrength", [blur.material.number("blurStrength").min(1.0)]);
        pass(&blur.mix, &scene.colour, 0.0, target);
        Ok(())
    }

    /// Stretches a picture over `target`.
    pub fn show(&self, gpu: &Gpu, picture: &Texture, target: Surface) {
        gpu.draw_to(target);
        gpu.apply(State::FLAT);
        self.copy.bind().texture("uSource", picture);
        self.triangle.draw();
    }
}
