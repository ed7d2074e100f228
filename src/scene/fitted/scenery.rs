//! The materials of the sky, the ground cover, the sea and the forest, in each look.

use std::ops::Range;

use super::land::Land;
use super::style::Look;
use super::writer::Writer;
use super::zones::Zones;

/// The limit to the land's area in square metres times its trees per hectare, which caps the number of trees.
const MOST_TREES: f64 = 3e9;
/// Trees stand on slopes of up to this many times the slope at which rock starts.
const TREE_REACH: f64 = 1.3;
/// The land is this many clearings wide.
const CLEARINGS_ACROSS: f64 = 16.0;
/// The least size of a clearing, in metres.
const SMALLEST_CLEARING: f64 = 60.0;
/// Trees show from this many of the land's widths away, so that the first camera sees them.
const VIEW_RANGE_IN_WIDTHS: f64 = 3.0;
/// The least distance from which trees show, in metres.
const LEAST_VIEW_RANGE: f64 = 2000.0;
/// How far the wind moves a spruce's top, as a share of its height.
const SPRUCE_SWAY: f64 = 0.012;
/// How far the wind moves the top of a spruce that is heavy with snow.
const LADEN_SWAY: f64 = 0.006;
/// Grass goes on out to half of this from the camera, in metres.
const OUTER_RANGE: f64 = 320.0;

/// A sea has a real bed if the sea is this many times as deep as the water that covers ground at sea level.
const LEAST_BED_DEPTH: f64 = 10.0;
/// The bed shows through the water down to this share of the sea's depth. A larger share gives wider shallows.
const CLEAR_SHARE: f64 = 1.0 / 12.0;
/// The greatest depth at which the bed shows, in metres.
const MOST_CLEAR_DEPTH: f64 = 25.0;
/// On land so wide that shallows of `MOST_CLEAR_DEPTH` would not be seen, the limit is this share of the land's width.
const MOST_CLEAR_DEPTH_IN_WIDTHS: f64 = 2e-5;
/// At a coast, the water fades in over this share of the sea's depth. A larger share blurs the coast.
const SHORE_SHARE: f64 = 1.0 / 400.0;
/// The greatest depth over which the water fades in above a real bed, in metres.
const MOST_SHORE_DEPTH: f64 = 1.0;
/// The least and the greatest `clearDepth` that a material takes, in metres.
const CLEAR_DEPTHS: Range<f64> = 0.01..1e4;
/// The least `shoreDepth` that a material takes, in metres.
const LEAST_SHORE_DEPTH: f64 = 0.001;

struct Weather {
    haze: f64,
    cloud_cover: f64,
}

const FAIR: Weather = Weather { haze: 0.25, cloud_cover: 0.35 };
const CLOUDLESS: Weather = Weather { cloud_cover: 0.0, ..FAIR };
const OVERCAST: Weather = Weather { haze: 0.3, cloud_cover: 0.55 };
const NO_WEATHER: Weather = Weather { haze: 0.0, cloud_cover: 0.0 };

struct Woodland {
    /// The attributes that the `Forest` node needs besides its material, each with a space before it.
    attributes: &'static str,
    per_hectare: f64,
    /// The share of the ground that is left open.
    clearings: f64,
}

const WOODS: Woodland = Woodland { attributes: "", per_hectare: 130.0, clearings: 0.5 };
/// Gentle land gets only small woods, because trees are taller than its relief and would hide the relief.
const COPSES: Woodland = Woodland { clearings: 0.8, ..WOODS };
const SNOWY_WOODS: Woodland = Woodland { attributes: r#" layer="snow""#, per_hectare: 110.0, clearings: 0.6 };
const CACTI: Woodland = Woodland {
    attributes: r#" layer="dirt" mesh="builtin:meshes/cactus.obj""#,
    per_hectare: 20.0,
    clearings: 0.3,
};

/// The sky's material. An airless planet gets a black sky, whatever the look.
pub(super) fn sky(look: Look, land: &Land, is_airless: bool) -> String {
    let mut xml = Writer::default();
    xml.comment("The sky, and the haze on everything");
    let weather = match look {
        _ if is_airless => {
            xml.set("zenithColor", &[0.0; 3])
                .set("horizonColor", &[0.02, 0.02, 0.03])
                .set("glowColor", &[0.0; 3]);
            NO_WEATHER
        }
        Look::Landscape => FAIR,
        Look::Desert => {
            xml.set("horizonColor", &[0.88, 0.84, 0.78]).set("hazeColor", &[0.8, 0.68, 0.6]);
            CLOUDLESS
        }
        Look::Winter => {
            xml.set("zenithColor", &[0.3, 0.46, 0.72]).set("horizonColor", &[0.74, 0.78, 0.86]);
            OVERCAST
        }
        Look::Relief => {
            xml.set("zenithColor", &[0.7, 0.77, 0.86])
                .set("horizonColor", &[0.88, 0.9, 0.92])
                .set("glowColor", &[0.0; 3]);
            NO_WEATHER
        }
    };
    // In a wide sea, each cloud would be mirrored as large as a county.
    let is_clear = land.is_wide() && land.sea_level.is_some();
    xml.set("haze", &[weather.haze])
        .set("cloudCover", &[if is_clear { 0.0 } else { weather.cloud_cover }])
        .finish()
}

/// The material of the grass, flowers and stones.
pub(super) fn ground_cover(look: Look) -> String {
    let mut xml = Writer::default();
    xml.comment("Grass, flowers and stones near the camera");
    match look {
        Look::Desert => xml
            .set("clumps", &[900.0])
            .set("tint", &[0.95, 0.72, 0.7])
            .set("flowers", &[0.0])
            .set("stones", &[0.3])
            .set("stoneTint", &[1.35, 0.95, 0.7]),
        _ => xml.set("tint", &[1.0; 3]).set("flowers", &[0.06]).set("outerRange", &[OUTER_RANGE]),
    }
    .finish()
}

/// The depths, in metres, that decide how a sea's shallows look.
struct Shallows {
    /// The depth down to which the bed shows.
    clear_depth: f64,
    /// The depth over which the water fades in at the coast.
    shore_depth: f64,
}

impl Shallows {
    /// `cover` is the depth of the water over ground at sea level.
    fn of(land: &Land, cover: f64) -> Self {
        let sea_depth = land.sea_level.map_or(0.0, |level| level - land.deepest);
        if sea_depth > cover * LEAST_BED_DEPTH {
            let most_clear =
                MOST_CLEAR_DEPTH.max(land.width() * MOST_CLEAR_DEPTH_IN_WIDTHS) * land.exaggeration;
            Self {
                clear_depth: (sea_depth * CLEAR_SHARE).min(most_clear),
                shore_depth: (sea_depth * SHORE_SHARE).min(MOST_SHORE_DEPTH),
            }
        } else {
            // A sea with no real bed is only as deep as the cover, so the water has to be opaque at that depth.
            Self { clear_depth: cover / 4.0, shore_depth: cover / 2.0 }
        }
    }
}

/// The sea's material. `cover` is the depth of the water over ground at sea level.
pub(super) fn water(look: Look, land: &Land, cover: f64) -> String {
    let Shallows { clear_depth, shore_depth } = Shallows::of(land, cover);
    let deep_colour = match look {
        Look::Landscape => [0.05, 0.17, 0.28],
        Look::Desert => [0.03, 0.24, 0.33],
        Look::Winter => [0.04, 0.1, 0.17],
        Look::Relief => [0.3, 0.5, 0.7],
    };
    let mut xml = Writer::default();
    xml.comment("The sea")
        .set("deepColor", &deep_colour)
        .set("clearDepth", &[clear_depth.clamp(CLEAR_DEPTHS.start, CLEAR_DEPTHS.end)])
        .set("shoreDepth", &[shore_depth.max(LEAST_SHORE_DEPTH)]);
    if look == Look::Relief {
        xml.set("waveHeight", &[0.0]).set("glint", &[0.0]).set("reflectivity", &[0.0]);
    }
    xml.finish()
}

/// What a `Forest` node is made from.
pub(super) struct Forest {
    /// The node's attributes besides its material, each with a space before it.
    pub attributes: &'static str,
    /// The text of the node's material.
    pub material: String,
}

pub(super) fn forest(look: Look, land: &Land) -> Forest {
    let Zones { low, relief, tree_line, rock_slope, .. } = Zones::of(land);
    let mut xml = Writer::default();
    xml.comment("Density is trees per hectare");
    let Woodland { attributes, per_hectare, clearings } = match look {
        Look::Desert => {
            xml.sampler("treeMap", "cactus.png").set("treeSize", &[3.0, 8.0]);
            CACTI
        }
        Look::Winter => {
            xml.sampler("treeMap", "spruce-snow.png").set("canopyGrain", &[1.0]).set("sway", &[LADEN_SWAY]);
            SNOWY_WOODS
        }
        _ => {
            xml.set("canopyGrain", &[1.0]).set("sway", &[SPRUCE_SWAY]);
            if land.is_gentle() { COPSES } else { WOODS }
        }
    };
    let area = land.size[0] * land.size[2];
    xml.set("density", &[(MOST_TREES / area).min(per_hectare)])
        .set("heightRange", &[low - relief, tree_line])
        .set("slopeRange", &[0.0, (rock_slope * TREE_REACH).min(1.0)])
        .set("clearings", &[clearings])
        .set("clearingSize", &[(land.width() / CLEARINGS_ACROSS).max(SMALLEST_CLEARING)])
        .set("viewRange", &[(land.width() * VIEW_RANGE_IN_WIDTHS).max(LEAST_VIEW_RANGE)]);
    Forest { attributes, material: xml.finish() }
}
