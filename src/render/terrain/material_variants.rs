//! The versions of `material.glsl` that one material is compiled in.

use crate::render::resources::{Resources, SharedProgram};
use crate::render::shaders;

/// Where the material is evaluated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// In the texels of a page.
    Pages,
    /// At every pixel of the chunks that would be too blurred with the pages at hand.
    Chunks,
    /// At every pixel of the full-resolution mesh.
    Exact,
}

impl Target {
    /// The shares of a pixel under which a layer, a plane and a detiling band are not fetched.
    pub fn cutoffs(self) -> [f32; 3] {
        match self {
            Self::Pages => [0.02, 0.08, 0.1],
            Self::Chunks => [0.04, 0.12, 0.16],
            Self::Exact => [0.0005, 0.0, 0.0],
        }
    }
}

/// A version of `material.glsl`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Variant {
    pub target: Target,
    /// Whether it reads the layers' normal maps.
    pub bumps: bool,
    /// Whether it reads what edits have painted.
    pub painted: bool,
}

/// Every version that a patch can ask for, the general one first.
pub(super) fn compile(
    resources: &mut Resources,
    options: &[(&'static str, bool)],
    general: Variant,
    is_hazy: bool,
) -> Vec<(Variant, SharedProgram)> {
    let unpainted = Variant { painted: false, ..general };
    let mut variants = vec![unpainted];
    if general.target == Target::Pages {
        variants.extend(general.bumps.then_some(Variant { bumps: false, ..unpainted }));
        variants.push(Variant { target: Target::Chunks, ..unpainted });
        variants.extend(general.painted.then_some(Variant { target: Target::Chunks, ..general }));
    }
    variants.extend(general.painted.then_some(general));
    let compile = |variant: Variant| {
        let shader = match variant.target {
            Target::Pages => &shaders::BAKE,
            Target::Chunks => &shaders::DIRECT,
            Target::Exact => &shaders::EXACT,
        };
        let own = [
            ("HAZE", is_hazy && variant.target != Target::Pages),
            ("BUMPS", variant.bumps),
            ("PAINT", variant.painted),
        ];
        (variant, resources.program(shader, &[options, &own].concat()))
    };
    variants.into_iter().map(compile).collect()
}
