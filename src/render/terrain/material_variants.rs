//! The variants of `material.glsl` that one material is compiled in. Each patch is drawn with the shortest that will
//! do.

use crate::render::resources::{Resources, SharedProgram};
use crate::render::shaders;

/// Where the material is evaluated.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Target {
    /// In the texels of a page.
    Pages,
    /// At every pixel of the chunks that would be too blurred with the pages at hand.
    Chunks,
    /// At every pixel of the full-resolution mesh.
    Exact,
}

/// The shares of a pixel under which the parts of the material are not fetched.
pub(super) struct Cutoffs {
    pub layer: f32,
    /// For one of the three planes that a layer is projected along.
    pub plane: f32,
    pub detiling_band: f32,
}

impl Target {
    pub fn cutoffs(self) -> Cutoffs {
        match self {
            Self::Pages => Cutoffs { layer: 0.02, plane: 0.08, detiling_band: 0.1 },
            Self::Chunks => Cutoffs { layer: 0.04, plane: 0.12, detiling_band: 0.16 },
            Self::Exact => Cutoffs { layer: 0.0005, plane: 0.0, detiling_band: 0.0 },
        }
    }
}

/// The options of `material.glsl` that can differ between the patches of one material.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Variant {
    pub target: Target,
    /// Whether the shader reads the layers' normal maps.
    pub bumps: bool,
    /// Whether the shader reads what edits have painted.
    pub painted: bool,
}

impl Variant {
    /// Every variant that a patch can ask for, where this variant has all that the material and its ground need. The
    /// first variant for each target lacks nothing but paint.
    fn family(self) -> Vec<Self> {
        let unpainted = Self { painted: false, ..self };
        let mut variants = vec![unpainted];
        if self.target == Target::Pages {
            if self.bumps {
                // Far pages lie beyond the fade of the normal maps.
                variants.push(Self { bumps: false, ..unpainted });
            }
            variants.push(Self { target: Target::Chunks, ..unpainted });
            if self.painted {
                variants.push(Self { target: Target::Chunks, ..self });
            }
        }
        if self.painted {
            variants.push(self);
        }
        variants
    }

    /// The index of this variant in a `family`, or else of the first variant for the same target.
    ///
    /// A variant can be missing for a few frames: while a new pattern waits, the old material is drawn on the newest
    /// ground, which may have got its first paint.
    fn index_in(self, family: &[Self]) -> usize {
        let exact = family.iter().position(|&variant| variant == self);
        exact.or_else(|| family.iter().position(|variant| variant.target == self.target)).unwrap_or(0)
    }
}

/// One material's program for every variant that a patch can ask for.
pub(super) struct VariantPrograms {
    pub variants: Vec<Variant>,
    /// One for each of `variants`.
    programs: Vec<SharedProgram>,
}

impl VariantPrograms {
    /// `options` are those that all variants share, and `pixel_options` those of the variants that draw no pages.
    /// `fullest` has all that the material and its ground need.
    pub fn new(
        resources: &mut Resources,
        options: &[(&'static str, bool)],
        pixel_options: &[(&'static str, bool)],
        fullest: Variant,
    ) -> Self {
        let variants = fullest.family();
        let mut programs = Vec::new();
        for variant in &variants {
            let shader = match variant.target {
                Target::Pages => &shaders::BAKE,
                Target::Chunks => &shaders::DIRECT,
                Target::Exact => &shaders::EXACT,
            };
            let target_options = if variant.target == Target::Pages { &[] } else { pixel_options };
            let own_options = [("BUMPS", variant.bumps), ("PAINT", variant.painted)];
            programs.push(resources.program(shader, &[options, target_options, &own_options].concat()));
        }
        Self { variants, programs }
    }

    /// The program of a variant, or else of the closest variant that there is.
    pub fn get(&self, variant: Variant) -> &SharedProgram {
        &self.programs[variant.index_in(&self.variants)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_material_from_before_the_first_paint_draws_painted_ground_for_the_right_target() {
        let family = Variant { target: Target::Pages, bumps: true, painted: false }.family();
        for target in [Target::Pages, Target::Chunks] {
            let wanted = Variant { target, bumps: true, painted: true };
            assert_eq!(family[wanted.index_in(&family)], Variant { painted: false, ..wanted });
        }
    }
}
