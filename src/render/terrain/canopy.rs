//! Far off, where few trees are drawn, the ground stands in for their crowns.

use std::rc::Rc;

use nalgebra::Vector3;

use crate::Error;
use crate::gl::{Filter, Texture, TextureSpec, Wrap};
use crate::render::images::all_levels;
use crate::render::planted_forest::PlantedForest;
use crate::render::resources::Resources;
use crate::render::settings::QualityPreset;
use crate::world::math::{Random, to_byte};

/// The side of the texture of crowns.
const SIDE: u32 = 128;
/// Averaging would make each mipmap half as grainy as the one before. Real woods, with their stands and gaps,
/// keep about this share.
const GRAIN_KEPT: f32 = 0.8;
/// Its finest texel, as a share of the largest crown's radius.
const CROWN_TEXEL: f32 = 0.6;
/// In pixels. The fade is baked, so it is set for one usual view and not for each.
const USUAL_FOCAL_LENGTH: f32 = 600.0;
/// The fade's start and width, as shares of the distance at which trees start to thin out. Sooner tints open woods.
const FADE: [f32; 2] = [0.4, 1.2];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Canopy {
    pub colour: Vector3<f32>,
    /// The start and width of the fade in which the ground takes it on.
    pub fade: [f32; 2],
    pub grain: f32,
    /// The width of one repeat of the crowns.
    pub size: f64,
}

impl Canopy {
    /// That of the largest forest.
    pub fn of(forests: &[PlantedForest], preset: &QualityPreset) -> Option<Self> {
        let planted = forests
            .iter()
            .filter(|planted| !planted.node.is_of_rocks())
            .max_by_key(|planted| planted.forest.bvh.top.count)?;
        let (material, tallest) = (&planted.node.material, planted.node.material.pair("treeSize")[1]);
        let colour = planted.model.mean_colour;
        let thinning =
            (tallest * USUAL_FOCAL_LENGTH / preset.smallest_tree).min(material.number("viewRange"));
        Some(Self {
            colour: colour.component_mul(&material.vector("tint")),
            fade: FADE.map(|share| thinning * share),
            grain: material.number("canopyGrain").clamp(0.0, 1.0),
            size: f64::from((tallest * planted.radius * CROWN_TEXEL).max(1e-3) * SIDE as f32),
        })
    }

    /// Sunlit tops and dark gaps, one to a texel, around one half.
    pub fn crowns(resources: &mut Resources) -> Result<Rc<Texture>, Error> {
        let spec = TextureSpec {
            levels: all_levels([SIDE; 2]),
            filter: Filter::Trilinear,
            wrap: Wrap::Repeat,
            ..TextureSpec::plain([SIDE; 2])
        };
        resources.generated_textures.share("crowns", |_| {
            let (texture, mut random) = (Texture::new(&resources.gpu, spec)?, Random::new(&[]));
            for level in 0..spec.levels {
                // The smallest would tint whole woods.
                let grain = if SIDE >> level < 8 { 0.0 } else { GRAIN_KEPT.powi(level as i32) / 2.0 };
                let texels = (0..(SIDE >> level).pow(2))
                    .flat_map(|_| [to_byte(0.5 + random.between(-grain, grain)); 4]);
                texture.upload(level, 0, &texels.collect::<Vec<_>>());
            }
            Ok(texture)
        })
    }
}
