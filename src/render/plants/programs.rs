//! The variants of a shader for cut-outs. Multisampling and fading cost time, so each draw takes only what it needs.

use crate::render::resources::{BuiltInProgram, Resources, SharedProgram};
use crate::render::shaders::Shader;
use crate::render::view::Role;

#[derive(Clone)]
pub(super) struct CutoutPrograms {
    main_pass: FadeVariants,
    /// The water's passes are never multisampled.
    water_passes: FadeVariants,
}

#[derive(Clone)]
struct FadeVariants {
    solid: SharedProgram,
    /// Can drop a share of the pixels, to fade a thing in or out.
    fading: SharedProgram,
}

impl FadeVariants {
    fn new(resources: &mut Resources, shader: &'static Shader, is_multisampled: bool) -> Self {
        let mut program =
            |fades| resources.program(shader, &[("MULTISAMPLED", is_multisampled), ("FADES", fades)]);
        Self { solid: program(false), fading: program(true) }
    }
}

impl CutoutPrograms {
    /// `is_multisampled` is said of the main pass.
    pub fn new(resources: &mut Resources, shader: &'static Shader, is_multisampled: bool) -> Self {
        Self {
            main_pass: FadeVariants::new(resources, shader, is_multisampled),
            water_passes: FadeVariants::new(resources, shader, false),
        }
    }

    pub fn get(&self, role: Role, fades: bool) -> &BuiltInProgram {
        let variants = if role == Role::Main { &self.main_pass } else { &self.water_passes };
        if fades { &variants.fading } else { &variants.solid }
    }
}
