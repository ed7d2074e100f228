//! Turns the uniforms of a scene's materials into the rules that `world` works with: light, layers, water and
//! plants.

use std::cell::LazyCell;
use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;

use nalgebra::{Matrix3, Rotation3, Unit, Vector3};

use super::Scene;
use crate::assets::material::{AMBIENT_LIGHT, LINEAR_LIGHT, TENT_WEIGHTS};
use crate::assets::scene::WaterNode;
use crate::assets::{Image, Material};
use crate::world::affinity::Affinity;
use crate::world::geometry::areas::Area;
use crate::world::habitat::Habitat;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layer_sampler::{EdgeNoise, LayerRules, LayerSampler, Map, Relief, Texels};
use crate::world::layers::{Band, LayerSet};
use crate::world::light::daylight::Daylight;
use crate::world::light::lighting::Lighting;
use crate::world::math::mix;
use crate::world::plants::forest::Planting;
use crate::world::waters::{Lake, Waters};

/// The layers that the four components of `mapStrength` belong to.
const STRENGTH_ORDER: [&str; 4] = ["grass", "dirt", "rock", "snow"];
/// The least and the greatest `blendSharpness`. Past these powers, weights underflow.
const SHARPNESS: [f32; 2] = [0.25, 8.0];
/// The least `shadowSoftness`, in degrees. A sharper shadow shows the light map's texels.
const LEAST_SOFTNESS: f64 = 0.01;
/// The greatest `shadowSoftness`, in degrees. A softer shadow is no shadow at all.
const MOST_SOFTNESS: f64 = 45.0;
/// The strength of the sun, and of the sky's light, where no flag chooses how they add up.
const HALF_LIGHT: f32 = 0.5;
/// The brightest light, where the light is not meant to have a limit.
const UNLIMITED_LIGHT: f32 = 16.0;
/// The shares of red, green and blue in a colour's brightness, after ITU-R BT.601.
const LUMA: Vector3<f32> = Vector3::new(0.299, 0.587, 0.114);
/// The least value of a size that is divided by.
pub(super) const LEAST_SIZE: f32 = 1e-3;
/// A forest's `seed` is multiplied by this before the forest's number is added. No scene has more forests.
const SEED_STRIDE: i64 = 64;
/// The layer that plants grow on unless their node names another.
const DEFAULT_PLANT_LAYER: &str = "grass";

/// The part of a panorama from which one of the sky's colours is taken.
struct PanoramaBand {
    uniform: &'static str,
    /// In degrees above the horizon.
    elevations: Range<f32>,
}

/// `glowColor` has no band, because a panorama already has the sun's glow in it.
static PANORAMA_BANDS: [PanoramaBand; 3] = [
    PanoramaBand { uniform: "horizonColor", elevations: 1.0..9.0 },
    PanoramaBand { uniform: "hazeColor", elevations: 5.0..30.0 },
    PanoramaBand { uniform: "zenithColor", elevations: 45.0..80.0 },
];

impl PanoramaBand {
    /// The band is sampled at this many places around the horizon.
    const COLUMNS: u32 = 32;
    /// The band is sampled at this many elevations.
    const ROWS: u32 = 4;

    fn mean_colour(&self, panorama: &Image) -> Vector3<f32> {
        let centre_of = |index: u32, count: u32| (index as f32 + 0.5) / count as f32;
        let mut sum = Vector3::zeros();
        for row in 0..Self::ROWS {
            let elevation = mix(self.elevations.start, self.elevations.end, centre_of(row, Self::ROWS));
            // A panorama spans 180 degrees from top to bottom, with the horizon in the middle.
            let y = ((0.5 - elevation / 180.0) * panorama.height as f32) as u32;
            for column in 0..Self::COLUMNS {
                let x = (centre_of(column, Self::COLUMNS) * panorama.width as f32) as u32;
                let [red, green, blue, _] = panorama.texel(x, y);
                sum += Vector3::new(red, green, blue).cast::<f32>() / 255.0;
            }
        }
        sum / (Self::COLUMNS * Self::ROWS) as f32
    }
}

impl Texels for Image {
    fn size(&self) -> [usize; 2] {
        [self.width as usize, self.height as usize]
    }

    fn bytes(&self) -> &[u8] {
        &self.rgba
    }
}

impl Material {
    /// How dark a terrain's shadows are, from 0 to 1, and then the angle over which they fade, in radians.
    pub(crate) fn shadows(&self) -> (f32, f64) {
        let strength = self.number("shadowStrength").clamp(0.0, 1.0);
        let softness = f64::from(self.number("shadowSoftness")).clamp(LEAST_SOFTNESS, MOST_SOFTNESS);
        (strength, softness.to_radians())
    }

    /// One of a sky's colours. A sky with a panorama takes the colour from that picture, unless the material sets it.
    pub(crate) fn sky_colour(&self, name: &str) -> Vector3<f32> {
        if self.explicit(name).is_none()
            && let Some(panorama) = self.texture("panoramaMap")
        {
            let band = PANORAMA_BANDS.iter().find(|band| band.uniform == name);
            return band.map_or(Vector3::zeros(), |band| band.mean_colour(&panorama.image));
        }
        self.vector(name)
    }
}

/// The light that a terrain's material sets, before the time of day tints it.
fn lighting(material: &Material) -> Lighting {
    let linear = material.flag(LINEAR_LIGHT);
    let added = material.flag(AMBIENT_LIGHT);
    let has_flag = linear || added;
    let sun = if has_flag { 1.0 } else { HALF_LIGHT };
    let ambient = if has_flag { material.number("ambient") } else { HALF_LIGHT };
    Lighting {
        to_sun: -material.vector("sunDir").cast::<f64>().normalize(),
        sun: material.vector("sunColor") * sun,
        ambient: material.vector("ambientColor") * ambient,
        linear,
        brightest: if added && !linear { 1.0 } else { UNLIMITED_LIGHT },
        sky_direction: material.number("skyDirection").clamp(0.0, 1.0),
        bounce: material.vector("bounceColor"),
    }
}

/// The matrix that applies a layer's hue, saturation and tint to a colour, in that order. Only the tint changes a grey.
pub(crate) fn recolouring(material: &Material, layer: &str) -> Matrix3<f32> {
    let uniform = |ending: &str| format!("{layer}{ending}");
    let tint = Matrix3::from_diagonal(&material.vector(&uniform("Tint")));
    tint * hue_and_saturation(material.number(&uniform("Hue")), material.number(&uniform("Saturation")))
}

/// The matrix that turns a colour's hue by some degrees, and then scales its saturation.
pub(crate) fn hue_and_saturation(degrees: f32, saturation: f32) -> Matrix3<f32> {
    let grey_axis = Unit::new_normalize(Vector3::repeat(1.0));
    let turn_hue = Rotation3::from_axis_angle(&grey_axis, degrees.to_radians());
    let to_grey = Vector3::repeat(1.0) * LUMA.transpose();
    let saturate = to_grey * (1.0 - saturation) + Matrix3::identity() * saturation;
    saturate * turn_hue.matrix()
}

/// One lake for each of a water's areas.
pub(crate) fn lakes(node: &WaterNode) -> impl Iterator<Item = Lake> {
    node.areas.iter().filter_map(Area::new).map(|area| Lake { level: node.level, area })
}

impl Scene {
    /// The light on a landscape. The first landscape's light also falls on everything else.
    pub(crate) fn daylight(&self, landscape: usize) -> Daylight {
        let noon = lighting(&self.first_node(landscape).material);
        match &self.description.sky {
            Some(sky) => Daylight::new(noon, sky.material.number("dayCycle")),
            None => Daylight::constant(noon),
        }
    }

    /// Where the material of one of a ground's tiles puts its layers.
    pub(crate) fn layer_rules(&self, tile: &MosaicTile) -> LayerRules {
        let material = &self.description.terrains[tile.terrain].material;
        let tents = material.flag(TENT_WEIGHTS);
        let band = |name: &String| {
            let classic_index = STRENGTH_ORDER.iter().position(|classic| classic == name);
            let map_strength = classic_index.map_or(1.0, |index| material.value("mapStrength")[index]);
            let strength = map_strength * material.number(&format!("{name}Strength"));
            let band = Band::new(material.value(&format!("{name}Data")), strength, tents);
            self.without_idle_affinity(Band { affinity: material.layer_affinity(name), ..band }, tile)
        };
        let layers = LayerSet {
            bands: material.layers().iter().map(band).collect(),
            tents,
            sharpness: material.number("blendSharpness").clamp(SHARPNESS[0], SHARPNESS[1]),
            height_span: tile.size.y as f32,
        };

        let map = |sampler: &str| {
            let texture = material.texture(sampler)?;
            Some(Map { texels: texture.image.clone(), is_filtered: texture.bilinear })
        };
        let repeat_width = |uniform: &str| f64::from(material.number(uniform).max(1e-3));
        let splat = |sampler| Some((map(sampler)?, material.alpha_paints(sampler)));
        let splats = ["splatMap", "splatMap2"].map(splat);

        let [height, slope] = material.pair("edgeNoise");
        let strength = material.number("reliefStrength");
        // Relief moves the borders only through the noise's shift of the slope.
        let relief = if slope != 0.0 && strength != 0.0 {
            map("reliefMap").map(|map| Relief { map, size: repeat_width("reliefSize"), strength })
        } else {
            None
        };
        let noise = if height != 0.0 || slope != 0.0 || material.number("variation") != 0.0 {
            let size = repeat_width("variationSize");
            map("variationMap").map(|map| EdgeNoise { map, size, height, slope, relief })
        } else {
            None
        };
        LayerRules { layers, splats, noise, fraying: map("variationMap") }
    }

    pub(crate) fn waters(&self) -> Waters {
        let nodes = &self.whole().description.waters;
        Waters {
            endless: nodes.iter().find(|node| node.areas.is_empty()).map(|node| node.level),
            lakes: nodes.iter().flat_map(lakes).collect(),
        }
    }

    /// Where the trees of each forest stand, and how large they are. Forests under the canopy need
    /// [`Self::ready_to_plant`] or [`Self::under`] first.
    pub(crate) fn plantings(&self) -> Vec<Planting> {
        let sampler = LazyCell::new(|| self.layer_sampler());
        (0..self.description.forests.len()).map(|forest| self.planting(forest, &sampler)).collect()
    }

    pub(super) fn planting(&self, forest: usize, sampler: &LayerSampler) -> Planting {
        let node = &self.description.forests[forest];
        let material = &node.material;
        // The other forests make the canopy, and so cannot go by it.
        let canopy = sampler.canopy.clone().filter(|_| self.description.is_understorey(node));
        let habitat = self.habitat(LayerSampler { canopy, ..sampler.clone() }, node.layer.as_deref());
        Planting {
            habitat: Habitat { affinity: material.plant_affinity(), ..habitat },
            // Two forests with one seed would put their trees in the same places.
            seed: material.number("seed") as i64 * SEED_STRIDE + forest as i64,
            density: if node.scatters() { material.number("density").into() } else { 0.0 },
            heights: material.pair("heightRange"),
            slopes: material.pair("slopeRange"),
            clearings: material.number("clearings"),
            clearing_size: material.number("clearingSize").max(LEAST_SIZE).into(),
            sizes: material.pair("treeSize").map(|size| size.max(0.0)),
            sinking: node.sinking(),
            alignment: node.slope_alignment(),
            placed: node.trees.clone(),
        }
    }

    /// The first landscape, on which plants grow, with the rules of all its materials.
    pub(crate) fn layer_sampler(&self) -> LayerSampler {
        let ground = self.grounds[0].clone();
        let Ok(rules) =
            self.for_each_material(&ground, |tile| Ok::<_, Infallible>(Arc::new(self.layer_rules(tile))));
        LayerSampler { ground, rules: rules.into(), canopy: self.canopy_map.clone() }
    }

    /// Where plants can stand on the landscape of [`Self::layer_sampler`]: on the `layer` that their node names, or
    /// else on `grass`. If no tile says where that layer lies, they grow on any ground.
    pub(crate) fn habitat(&self, sampler: LayerSampler, layer: Option<&str>) -> Habitat {
        let layer = layer.unwrap_or(DEFAULT_PLANT_LAYER);
        let number_on = |tile: &MosaicTile| {
            let material = &self.description.terrains[tile.terrain].material;
            let number = material.layers().iter().position(|name| name == layer)?;
            (!is_placed_by_shader_alone(material, layer)).then_some(number)
        };
        let layers: Vec<_> = sampler.ground.mosaic.tiles.iter().map(number_on).collect();
        Habitat {
            sampler,
            layers: layers.iter().any(Option::is_some).then_some(layers),
            waters: self.waters(),
            affinity: Affinity::default(),
        }
    }
}

/// Whether only the code of a material's own shader tells where a layer lies, and no `Data` or splat map does.
fn is_placed_by_shader_alone(material: &Material, layer: &str) -> bool {
    material.shader().is_some_and(|shader| {
        let data = format!("{layer}Data");
        let has_data =
            material.explicit(&data).is_some() || shader.uniforms().iter().any(|read| read.name == data);
        !has_data && material.texture("splatMap").is_none()
    })
}
