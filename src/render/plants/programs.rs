//! The variants of a shader for cut-outs. Every effect costs time, so each draw takes only what it needs.

use super::context::PlantContext;
use super::wind;
use crate::assets::Material;
use crate::gl::Program;
use crate::render::leaf_colours::LeafColours;
use crate::render::passing_shade::PassingShadeOptions;
use crate::render::resources::{Resources, SharedProgram};
use crate::render::settings::QualityPreset;
use crate::render::shaders::Shader;
use crate::render::view::Role;

/// What a node asks of its shaders.
#[derive(Clone, Copy)]
pub(super) struct Effects {
    /// Said of the main pass. The water's passes are never multisampled.
    pub is_multisampled: bool,
    pub sways: bool,
    pub leaf_colours: Option<LeafColours>,
    /// Whether impostors show their tree from each side, and are lit at every pixel.
    pub has_sides: bool,
    pub passing_shade: PassingShadeOptions,
}

impl Effects {
    /// What a quality asks of every node.
    pub fn of(preset: &QualityPreset) -> Self {
        Self {
            is_multisampled: preset.samples > 0,
            sways: false,
            leaf_colours: None,
            has_sides: false,
            passing_shade: preset.passing_shade,
        }
    }
}

#[derive(Clone)]
pub(super) struct CutoutPrograms {
    main_pass: FadeVariants,
    water_passes: FadeVariants,
    effects: Effects,
}

#[derive(Clone)]
struct FadeVariants {
    solid: SharedProgram,
    /// Can drop a share of the pixels, to fade a thing in or out.
    fading: SharedProgram,
}

impl FadeVariants {
    fn new(resources: &mut Resources, shader: &'static Shader, effects: Effects) -> Self {
        let mut program = |fades| {
            let options = [
                ("MULTISAMPLED", effects.is_multisampled),
                ("FADES", fades),
                ("SWAY", effects.sways),
                ("LEAF_COLORS", effects.leaf_colours.is_some()),
                ("SIDES", effects.has_sides),
            ];
            resources.program(shader, &effects.passing_shade.with(&options))
        };
        Self { solid: program(false), fading: program(true) }
    }
}

impl CutoutPrograms {
    pub fn new(resources: &mut Resources, shader: &'static Shader, effects: Effects) -> Self {
        Self {
            main_pass: FadeVariants::new(resources, shader, effects),
            water_passes: FadeVariants::new(resources, shader, Effects { is_multisampled: false, ..effects }),
            effects,
        }
    }

    /// Binds the variant for the context's view, and sets the uniforms of the context, the material and the effects.
    pub fn bind(&self, context: &PlantContext, material: &Material, fades: bool) -> &Program {
        let variants = if context.view.role == Role::Main { &self.main_pass } else { &self.water_passes };
        let program = context.bind(if fades { &variants.fading } else { &variants.solid }, material);
        if self.effects.sways {
            wind::set(program, context.view);
        }
        if let Some(leaf_colours) = &self.effects.leaf_colours {
            leaf_colours.set(program);
        }
        program
    }
}
