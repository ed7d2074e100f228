//! The terrain's material in each natural look, with its heights, slopes and distances fitted to some land.

use std::ops::Range;

use super::land::Land;
use super::writer::{Layer, Placement, Writer};
use super::zones::{MOST_ROCKY_SLOPE, Zones};

const UNTINTED: [f64; 3] = [1.0; 3];
/// A layer's strength that is so great that no other layer shows through.
pub(super) const OVERRIDING_STRENGTH: f64 = 100.0;

const GRASS: Layer = Layer { name: "grass", texture: "grass", size: 6.0, strength: 1.0, tint: UNTINTED };
/// Dark grass, which stands in for trees on wide land.
const WOOD: Layer = Layer { name: "wood", size: 25.0, strength: 2.5, tint: [0.42, 0.55, 0.55], ..GRASS };
const ROCK: Layer =
    Layer { name: "rock", texture: "rock", size: 40.0, strength: 2.0, tint: [0.9, 0.93, 0.98] };
const WINTER_ROCK: Layer = Layer { tint: [0.75, 0.78, 0.85], ..ROCK };
const SCREE: Layer = Layer { name: "scree", texture: "scree", size: 10.0, strength: 1.0, tint: [0.9; 3] };
const SNOW: Layer = Layer { name: "snow", texture: "snow", size: 15.0, strength: 6.0, tint: UNTINTED };
const WINTER_SNOW: Layer = Layer { strength: 2.0, ..SNOW };
const SAND: Layer = Layer { name: "sand", texture: "sand", size: 5.0, strength: 2.0, tint: UNTINTED };
const DIRT: Layer = Layer { name: "dirt", texture: "dirt", size: 5.0, strength: 1.0, tint: UNTINTED };
const BEACH: Layer = Layer { name: "shore", strength: OVERRIDING_STRENGTH, ..SAND };
const SHINGLE: Layer = Layer { texture: "scree", tint: [0.5, 0.52, 0.55], ..BEACH };
/// The sea bed is nearly as dark as deep water, so that any of it that a coarse mesh lifts out of the sea still looks
/// like sea.
const SEA_BED: Layer =
    Layer { name: "seabed", strength: OVERRIDING_STRENGTH, tint: [0.09, 0.24, 0.42], ..SNOW };

// A layer's reach is its steepest ground, as a multiple of the slope at which rock starts. A longer reach hides more
// of the rock.

/// The reach of grass and scree.
const GRASS_REACH: f64 = 1.5;
/// The reach of the layer that stands in for trees.
const WOOD_REACH: f64 = 1.6;
/// The reach of a desert's sand and dirt.
const SOIL_REACH: f64 = 1.4;
/// The reach of the snow on summer peaks.
const SNOW_REACH: f64 = 2.2;
/// The reach of the snow in winter.
const WINTER_SNOW_REACH: f64 = 2.4;

/// In a desert, rock starts at this multiple of the slope at which it starts in a green landscape.
const DESERT_ROCK_ONSET: f64 = 0.8;
/// In winter, rock starts at this multiple of the slope at which it starts in a green landscape.
const WINTER_ROCK_ONSET: f64 = 1.3;
/// The slope by which rock has started in every look.
const LATEST_ROCK_ONSET: f64 = 0.7;
/// The steepest slope of a beach.
const BEACH_SLOPE: f64 = 0.6;

/// On gentle land, woods keep to this lowest share of the ground. Dark patches higher up would pass for shading.
const WOODED_VALLEYS: f64 = 0.4;
/// On land that is not gentle, woods leave this flattest share of the ground to fields.
const FLAT_FIELDS: f64 = 0.25;
/// This share of a desert lies below the first dirt.
const DIRT_LINE: f64 = 0.3;
/// This share of a desert lies below the last sand.
const SAND_LINE: f64 = 0.65;

/// How far the borders between layers wander in height, as a share of the heights between two quantiles of the land.
struct Fraying {
    share: f64,
    quantiles: Range<f64>,
}

impl Fraying {
    fn in_metres(&self, land: &Land) -> f64 {
        (land.height(self.quantiles.end) - land.height(self.quantiles.start)) * self.share
    }
}

/// The fraying of green or snowy land with no sea.
const INLAND_FRAYING: Fraying = Fraying { share: 0.15, quantiles: 0.6..0.95 };
/// The fraying of a desert, which goes by the heights at which sand and dirt overlap.
const DESERT_FRAYING: Fraying = Fraying { share: 0.3, quantiles: DIRT_LINE..SAND_LINE };
/// By a sea, borders wander by this share of the land's median height above the sea. With more, the beach would climb
/// the hills.
const COASTAL_FRAYING: f64 = 0.005;
/// The greatest fraying that a material takes, in metres.
const MOST_FRAYING: f64 = 1e4;
/// How far the borders between layers wander in slope, as a share of the slope at which rock starts.
const SLOPE_FRAYING: f64 = 0.25;

/// How much the colours of a green landscape vary in patches. Strong variation hides the textures' repeats.
const MEADOW_VARIATION: f64 = 0.4;
/// How much colours vary on gentle green land, where strong variation would pass for shading.
const GENTLE_VARIATION: f64 = 0.12;
/// How much colours vary in a desert.
const DESERT_VARIATION: f64 = 0.15;
/// How much colours vary in winter.
const WINTER_VARIATION: f64 = 0.1;
/// The strength of the invented bumps of the relief map.
const RELIEF_STRENGTH: f64 = 0.7;
/// The strength of invented bumps on gentle land, where strong bumps would drown the real ones.
const GENTLE_RELIEF_STRENGTH: f64 = 0.25;

/// A pattern whose size follows the land's width.
struct Pattern {
    /// How often the pattern repeats across the land.
    repeats: f64,
    /// The least and the greatest width of one repeat, in metres.
    sizes: Range<f64>,
}

impl Pattern {
    fn size_on(&self, land: &Land) -> f64 {
        (land.width() / self.repeats).clamp(self.sizes.start, self.sizes.end)
    }
}

/// The pattern of invented bumps.
const RELIEF_PATTERN: Pattern = Pattern { repeats: 20.0, sizes: 100.0..1e5 };
/// The pattern of the patches in which colours vary.
const VARIATION_PATTERN: Pattern = Pattern { repeats: 5.0, sizes: 300.0..1e6 };
/// Far textures are enlarged by the land's width divided by this many metres, so that their repeats stay few.
const FAR_TEXTURE_WIDTH: f64 = 800.0;
/// The least and the greatest `farScale`, which is 1 over the enlargement of far textures.
const FAR_SCALES: Range<f64> = 0.02..0.2;

/// The tints of bare ground, and the saturation of its textures.
pub(super) struct GroundTints {
    sand: [f64; 3],
    dirt: [f64; 3],
    rock: [f64; 3],
    saturation: f64,
}

pub(super) const DESERT: GroundTints = GroundTints {
    sand: [1.0, 0.93, 0.8],
    dirt: [1.55, 1.42, 1.25],
    rock: [1.1, 0.88, 0.72],
    saturation: 0.75,
};
pub(super) const MARS: GroundTints = GroundTints {
    sand: [0.92, 0.66, 0.5],
    dirt: [1.45, 1.05, 0.82],
    rock: [0.85, 0.64, 0.54],
    saturation: 0.35,
};
pub(super) const MOON: GroundTints = GroundTints {
    sand: [0.62, 0.67, 0.74],
    dirt: [1.2, 1.3, 1.42],
    rock: [0.9, 0.97, 1.06],
    saturation: 0.0,
};

/// Grass and rock, with scree and snow on high mountains.
pub(super) fn landscape(light: Writer, land: &Land, has_trees: bool) -> String {
    let zones = Zones::of(land);
    let mut xml = start_layers(light);
    xml.layer(&GRASS, zones.level_ground(zones.below..zones.grass_line, GRASS_REACH));
    add_rock(&mut xml, land, &zones, ROCK, 1.0);
    if let Some(snow_heights) = zones.snow.clone() {
        xml.layer(&SCREE, zones.level_ground(zones.tree_line..zones.above, GRASS_REACH));
        xml.layer(&SNOW, zones.level_ground(snow_heights, SNOW_REACH));
    }
    if !has_trees && land.is_wide() {
        xml.layer(&WOOD, wooded_ground(land, &zones));
    }
    let fraying = add_shore(&mut xml, land, &zones, BEACH);
    let variation = if land.is_gentle() { GENTLE_VARIATION } else { MEADOW_VARIATION };
    finish(&mut xml, land, &zones, fraying, variation)
}

/// Sand on the low ground, dirt on the high ground, and rock.
pub(super) fn desert(light: Writer, land: &Land, tints: GroundTints) -> String {
    let zones = Zones::of(land);
    let mut xml = start_layers(light);
    let sand_heights = zones.below..land.height(SAND_LINE);
    let dirt_heights = land.height(DIRT_LINE)..zones.above;
    xml.layer(&Layer { tint: tints.sand, ..SAND }, zones.level_ground(sand_heights, SOIL_REACH));
    xml.layer(&Layer { tint: tints.dirt, ..DIRT }, zones.level_ground(dirt_heights, SOIL_REACH));
    add_rock(&mut xml, land, &zones, Layer { tint: tints.rock, ..ROCK }, DESERT_ROCK_ONSET);
    for layer in [SAND, DIRT, ROCK] {
        xml.set(&format!("{}Saturation", layer.name), &[tints.saturation]);
    }
    finish(&mut xml, land, &zones, DESERT_FRAYING.in_metres(land), DESERT_VARIATION)
}

/// Snow at every height, and rock.
pub(super) fn winter(light: Writer, land: &Land) -> String {
    let zones = Zones::of(land);
    let mut xml = start_layers(light);
    xml.layer(&WINTER_SNOW, zones.level_ground(zones.below..zones.above, WINTER_SNOW_REACH));
    add_rock(&mut xml, land, &zones, WINTER_ROCK, WINTER_ROCK_ONSET);
    let fraying = add_shore(&mut xml, land, &zones, SHINGLE);
    finish(&mut xml, land, &zones, fraying, WINTER_VARIATION)
}

/// Goes on from a material that has only its `light` so far.
fn start_layers(mut light: Writer) -> Writer {
    light.comment("Layers. Data: a=min height, b=max height, c=min slope, d=max slope (0 is flat, 1 a wall)");
    light
}

/// Where the layer that stands in for trees lies.
fn wooded_ground(land: &Land, zones: &Zones) -> Placement {
    if land.is_gentle() && zones.snow.is_none() {
        return zones.level_ground(zones.below..land.height(WOODED_VALLEYS), WOOD_REACH);
    }
    let flattest = land.slope(FLAT_FIELDS).min(zones.rock_slope / 2.0);
    Placement { heights: zones.below..zones.tree_line, slopes: flattest..zones.rock_slope * WOOD_REACH }
}

/// Adds `rock` on all steep ground. `onset` multiplies the slope at which the rock starts.
fn add_rock(xml: &mut Writer, land: &Land, zones: &Zones, rock: Layer, onset: f64) {
    let first_slope = (zones.rock_slope * onset).min(LATEST_ROCK_ONSET);
    // The range of slopes is centred on 1, so that the rock is strongest on a wall.
    let placement = Placement { heights: zones.below..zones.above, slopes: first_slope..2.0 - first_slope };
    // A layer with no ground is switched off, or its file would get a warning.
    let has_ground = !land.is_gentle() || land.slope(1.0) > first_slope;
    // Rock that starts on flatter ground has a wider range, and so less weight near its start. The strength makes
    // up for the lost weight.
    let strength = if has_ground { rock.strength / first_slope.sqrt() } else { 0.0 };
    xml.layer(&Layer { strength, ..rock }, placement);
}

/// Adds a beach or a sea bed, if the land has a sea. Returns how many metres the borders between layers may wander
/// in height without spoiling the shore.
fn add_shore(xml: &mut Writer, land: &Land, zones: &Zones, beach: Layer) -> f64 {
    let Some(level) = land.sea_level else { return INLAND_FRAYING.in_metres(land) };
    let fraying = (land.height(0.5) - level) * COASTAL_FRAYING;
    if land.is_wide() {
        // On wide land a beach would be too narrow to see. The sea bed lies on every slope.
        xml.layer(&SEA_BED, Placement { heights: zones.below..level, slopes: -1.0..2.0 });
    } else {
        let beach_top = level + fraying * 2.0;
        xml.layer(&beach, Placement { heights: zones.below..beach_top, slopes: -BEACH_SLOPE..BEACH_SLOPE });
    }
    fraying
}

/// Adds the settings that belong to no layer, and returns the material's text. `fraying` is in metres.
fn finish(xml: &mut Writer, land: &Land, zones: &Zones, fraying: f64, variation: f64) -> String {
    let slope_fraying = zones.rock_slope.min(MOST_ROCKY_SLOPE) * SLOPE_FRAYING;
    xml.comment("Where layers meet, and detail near and far. A range is a=start, b=width.")
        .set("blendSharpness", &[2.0])
        .set("edgeNoise", &[fraying.clamp(0.0, MOST_FRAYING), slope_fraying])
        .set("detailScale", &[3.0])
        .set("farScale", &[(FAR_TEXTURE_WIDTH / land.width()).clamp(FAR_SCALES.start, FAR_SCALES.end)])
        .set("reliefStrength", &[if land.is_gentle() { GENTLE_RELIEF_STRENGTH } else { RELIEF_STRENGTH }])
        .set("reliefSize", &[RELIEF_PATTERN.size_on(land)])
        .set("variation", &[variation])
        .set("variationSize", &[VARIATION_PATTERN.size_on(land)])
        .finish()
}
