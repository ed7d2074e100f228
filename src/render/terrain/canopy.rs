//! Far off, where few trees are drawn, the ground stands in for their crowns: it takes on their colour and grain.

use std::rc::Rc;

use nalgebra::Vector3;

use super::fade::Fade;
use crate::Error;
use crate::gl::{Filter, Texture, TextureSpec, Wrap};
use crate::render::images::all_levels;
use crate::render::planted_forest::PlantedForest;
use crate::render::resources::Resources;
use crate::render::settings::QualityPreset;
use crate::world::math::{Random, to_byte};

/// The side of the texture of crowns, in texels.
const SIDE: u32 = 128;
/// Each mipmap of the crowns keeps this share of the grain of the mipmap before. Averaging would keep half, but real
/// woods have stands and gaps.
const GRAIN_KEPT: f32 = 0.8;
/// Mipmaps with fewer texels a side than this have no grain, since their texels would tint whole woods.
const LEAST_GRAINY_SIDE: u32 = 8;
/// The width of the finest texel of the crowns, as a share of the largest crown's radius.
const CROWN_TEXEL: f32 = 0.6;
/// The least width of a texel of the crowns, in local units. The width is divided by.
const LEAST_TEXEL_WIDTH: f32 = 1e-3;
/// The focal length that the fade is set for, in pixels. The fade is baked into pages, so it cannot follow each view.
const USUAL_FOCAL_LENGTH: f32 = 600.0;
/// The start of the fade, as a share of the distance at which trees start to thin out. An earlier start would tint
/// open woods.
const FADE_START: f32 = 0.4;
/// The width of the fade, as a share of the distance at which trees start to thin out.
const FADE_WIDTH: f32 = 1.2;

/// How wooded ground looks from far off.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Canopy {
    /// The mean colour of the trees.
    pub colour: Vector3<f32>,
    /// The fade in which the ground takes on the canopy's look.
    pub fade: Fade,
    /// The strength of the texture of crowns, from 0 to 1.
    pub grain: f32,
    /// The width of one repeat of the texture of crowns, in local units.
    pub size: f64,
}

impl Canopy {
    /// The canopy of the forest that has the most trees. `None` if there are no forests but those of rocks, and
    /// those that mind the canopy of others.
    pub fn of(forests: &[PlantedForest], preset: &QualityPreset) -> Option<Self> {
        let largest = forests
            .iter()
            .filter(|planted| !planted.node.is_of_rocks())
            .filter(|planted| planted.forest.is_in_the_open())
            .max_by_key(|planted| planted.forest.bvh.top.count)?;
        let material = &largest.node.material;
        let [_, tallest] = material.pair("treeSize");
        let thinning_distance =
            (tallest * USUAL_FOCAL_LENGTH / preset.smallest_tree).min(material.number("viewRange"));
        let texel_width = (tallest * largest.shape.radius * CROWN_TEXEL).max(LEAST_TEXEL_WIDTH);
        Some(Self {
            colour: largest.mean_colour(),
            fade: Fade { start: thinning_distance * FADE_START, width: thinning_distance * FADE_WIDTH },
            grain: material.number("canopyGrain").clamp(0.0, 1.0),
            size: f64::from(texel_width * SIDE as f32),
        })
    }

    /// The texture of crowns: grey noise around one half, in which each texel is a sunlit top or a dark gap.
    pub fn crowns(resources: &mut Resources) -> Result<Rc<Texture>, Error> {
        let spec = TextureSpec {
            levels: all_levels([SIDE; 2]),
            filter: Filter::Trilinear,
            wrap: [Wrap::Repeat; 2],
            ..TextureSpec::plain([SIDE; 2])
        };
        resources.generated_textures.share("crowns", |_| {
            let texture = Texture::new(&resources.gpu, spec)?;
            let mut random = Random::new(&[]);
            for level in 0..spec.levels {
                let side = SIDE >> level;
                let grain = if side < LEAST_GRAINY_SIDE { 0.0 } else { GRAIN_KEPT.powi(level as i32) / 2.0 };
                let mut rgba = Vec::new();
                for _ in 0..side * side {
                    let grey = to_byte(0.5 + random.between(-grain, grain));
                    rgba.extend([grey; 4]);
                }
                texture.upload(level, 0, &rgba);
            }
            Ok(texture)
        })
    }
}
