//! What a terrain's material means in the terms of `world`.

use std::convert::Infallible;
use std::sync::Arc;

use nalgebra::{Matrix3, Matrix4, Rotation3, Unit, Vector3};

use super::Scene;
use crate::assets::material::{AMBIENT_LIGHT, LINEAR_LIGHT, TENT_WEIGHTS};
use crate::assets::scene::WaterNode;
use crate::assets::{Image, Material};
use crate::world::geometry::areas::Area;
use crate::world::heights::mosaic::MosaicTile;
use crate::world::layer_sampler::{EdgeNoise, Habitat, LayerRules, LayerSampler, Map, Relief, Texels};
use crate::world::layers::{Band, LayerSet};
use crate::world::light::daylight::Daylight;
use crate::world::light::haze::Haze;
use crate::world::light::lighting::Lighting;
use crate::world::math::mix;
use crate::world::plants::forest::Planting;
use crate::world::waters::{Lake, Waters};

/// The share of a scattered rock's height that lies in the ground, so that no side floats over a slope.
const ROCK_SINKING: f32 = 0.2;
/// The order of `mapStrength`.
const STRENGTH_ORDER: [&str; 4] = ["grass", "dirt", "rock", "snow"];

/// The elevations, in degrees, from which a panorama gives each colour. It has its glow in it already.
const PANORAMA_BANDS: [(&str, [f32; 2]); 3] =
    [("horizonColor", [1.0, 9.0]), ("hazeColor", [5.0, 30.0]), ("zenithColor", [45.0, 80.0])];
/// In degrees. A sharper shadow shows the light map's texels, and a softer one is no shadow.
const SOFTNESS: [f64; 2] = [0.01, 45.0];
/// Past these powers, weights underflow.
const SHARPNESS: [f32; 2] = [0.25, 8.0];
/// A limit for light that is not meant to have one.
const UNLIMITED_LIGHT: f32 = 16.0;
/// ITU-R BT.601.
const LUMA: Vector3<f32> = Vector3::new(0.299, 0.587, 0.114);
/// Haze takes the land as at least this many times less high than wide, or it would be a film on flat ground.
const FLATTEST_FOR_HAZE: f64 = 10.0;
/// How far land can be seen, in its widths: across it and its surround.
const VISIBLE_WIDTHS: f64 = 1.75;

fn mean_between(panorama: &Image, [low, high]: [f32; 2]) -> Vector3<f32> {
    let ([columns, rows], share) = ([32, 4], |at: u32, count: u32| (at as f32 + 0.5) / count as f32);
    let texel = |at: u32| {
        let (across, down) =
            (share(at % columns, columns), 0.5 - mix(low, high, share(at / columns, rows)) / 180.0);
        let [red, green, blue, _] =
            panorama.texel((across * panorama.width as f32) as u32, (down * panorama.height as f32) as u32);
        Vector3::new(red, green, blue).cast::<f32>() / 255.0
    };
    (0..columns * rows).map(texel).sum::<Vector3<f32>>() / (columns * rows) as f32
}

impl Texels for Image {
    fn size(&self) -> [usize; 2] {
        [self.width as usize, self.height as usize]
    }

    fn bytes(&self) -> &[u8] {
        &self.rgba
    }
}

/// A uniform's first components.
impl Material {
    pub(crate) fn number(&self, name: &str) -> f32 {
        self.value(name)[0]
    }

    pub(crate) fn pair(&self, name: &str) -> [f32; 2] {
        let [a, b, ..] = self.value(name);
        [a, b]
    }

    /// A terrain's: how dark its shadows are, and the angle over which they fade, in radians.
    pub(crate) fn shadows(&self) -> (f32, f64) {
        let softness = f64::from(self.number("shadowSoftness")).clamp(SOFTNESS[0], SOFTNESS[1]);
        (self.number("shadowStrength").clamp(0.0, 1.0), softness.to_radians())
    }

    /// One of a sky's colours. Unless the file sets it, a panorama gives its own.
    pub(crate) fn sky_colour(&self, name: &str) -> Vector3<f32> {
        let Some(panorama) = self.texture("panoramaMap").filter(|_| self.explicit(name).is_none()) else {
            return self.vector(name);
        };
        let band = PANORAMA_BANDS.iter().find(|(known, _)| *known == name);
        band.map_or(Vector3::zeros(), |&(_, elevations)| mean_between(&panorama.image, elevations))
    }

    pub(crate) fn vector(&self, name: &str) -> Vector3<f32> {
        Vector3::from_column_slice(&self.value(name)[..3])
    }
}

fn lighting(material: &Material) -> Lighting {
    let (linear, added) = (material.flag(LINEAR_LIGHT), material.flag(AMBIENT_LIGHT));
    let (sun, ambient) = if linear || added { (1.0, material.number("ambient")) } else { (0.5, 0.5) };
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

/// What a layer's hue, saturation and tint do to a colour, in that order. Neither of the first two
/// changes a grey.
pub(crate) fn recolouring(material: &Material, layer: &str) -> Matrix3<f32> {
    let name = |suffix: &str| format!("{layer}{suffix}");
    let hue = Rotation3::from_axis_angle(
        &Unit::new_normalize(Vector3::repeat(1.0)),
        material.number(&name("Hue")).to_radians(),
    );
    let (luma, saturation) = (Vector3::repeat(1.0) * LUMA.transpose(), material.number(&name("Saturation")));
    Matrix3::from_diagonal(&material.vector(&name("Tint")))
        * (luma * (1.0 - saturation) + Matrix3::identity() * saturation)
        * hue.matrix()
}

/// One for each of the node's areas.
pub(crate) fn lakes(node: &WaterNode) -> impl Iterator<Item = Lake> {
    node.areas.iter().filter_map(Area::new).map(|area| Lake { level: node.level, area })
}

impl Scene {
    /// The light on a landscape. That on the first also falls on everything else.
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
            Band::new(material.value(&format!("{name}Data")), strength, tents)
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
        LayerRules { layers, splats, noise }
    }

    pub(crate) fn waters(&self) -> Waters {
        let nodes = &self.description.waters;
        Waters {
            endless: nodes.iter().find(|node| node.areas.is_empty()).map(|node| node.level),
            lakes: nodes.iter().flat_map(lakes).collect(),
        }
    }

    pub(crate) fn planting(&self, forest: usize) -> Planting {
        let node = &self.description.forests[forest];
        let material = &node.material;
        Planting {
            habitat: self.habitat(node.layer.as_deref()),
            // Two forests with one seed would put their trees in the same places.
            seed: material.number("seed") as i64 * 64 + forest as i64,
            density: if node.scatters() { material.number("density").into() } else { 0.0 },
            heights: material.pair("heightRange"),
            slopes: material.pair("slopeRange"),
            clearings: material.number("clearings"),
            clearing_size: material.number("clearingSize").max(1e-3).into(),
            sizes: material.pair("treeSize").map(|size| size.max(0.0)),
            sinking: if node.is_of_rocks() { ROCK_SINKING } else { 0.0 },
            placed: node.trees.clone(),
        }
    }

    /// Perfectly clear where the scene has no sky.
    pub(crate) fn haze(&self) -> Haze {
        let Some(sky) = self.description.sky.as_ref().map(|node| &node.material) else {
            return Haze::default();
        };
        let ([low, high], ground) = (self.bounds(), &self.grounds[0]);
        let width = (high.x - low.x).max(high.z - low.z);
        let height = (high.y - low.y).max(width / FLATTEST_FOR_HAZE);
        let Daylight { to_sun, tints, .. } = self.daylight(0);
        Haze {
            density: f64::from(sky.number("haze").max(0.0)) / width,
            floor: self.waters().endless.map_or(low.y, |level| level.max(low.y)),
            thinning: (f64::from(sky.number("hazeHeight").max(1e-3)) * height).recip(),
            nearness: (width * VISIBLE_WIDTHS).recip(),
            to_unit: ground
                .surrounded
                .then(|| Matrix4::new_nonuniform_scaling(&ground.size.map(f64::recip)) * ground.to_local),
            haze: sky.sky_colour("hazeColor").component_mul(&tints.haze),
            horizon: sky.sky_colour("horizonColor").component_mul(&tints.horizon),
            glow: sky.sky_colour("glowColor").component_mul(&tints.glow),
            to_sun: to_sun.cast(),
        }
    }

    /// Plants grow on the first landscape: on the layer that they name, or else on `grass` if there is one.
    pub(crate) fn habitat(&self, layer: Option<&str>) -> Habitat {
        let ground = self.grounds[0].clone();
        let number = |tile: &MosaicTile| {
            let layers = self.description.terrains[tile.terrain].material.layers();
            layers.iter().position(|name| name == layer.unwrap_or("grass"))
        };
        let layers: Vec<_> = ground.mosaic.tiles.iter().map(number).collect();
        let Ok(rules) =
            self.for_each_material(&ground, |tile| Ok::<_, Infallible>(Arc::new(self.layer_rules(tile))));
        Habitat {
            sampler: LayerSampler { ground, rules },
            layers: layers.iter().any(Option::is_some).then_some(layers),
            waters: self.waters(),
        }
    }
}
