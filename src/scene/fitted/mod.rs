//! The scene that a bare heightmap gets, as the XML that `corrie new --heightmap` writes.
//!
//! `land` measures the heightmap, and `zones` decides where grass, rock and snow lie. The other modules fit the
//! materials and the camera to those measurements.

mod camera;
mod daylight;
mod drape;
mod ground;
mod land;
mod memory;
mod probes;
mod relief;
mod scenery;
mod style;
#[cfg(test)]
mod tests;
mod writer;
mod zones;

use std::path::Path;

pub(super) use drape::{Drape, name_beside};
pub(super) use memory::heightmap_of;
pub(crate) use style::{BareHeightmapOptions, Style};
pub(super) use writer::escaped;

use crate::Diagnostic;
use crate::elevation::{Heightmap, Setting};
use daylight::Daylight;
use land::Land;
use style::Look;
use writer::tidy;

/// A real place narrower than this many metres gets no trees, which would be taller than the land is wide.
const NARROWEST_WITH_TREES: f64 = 400.0;
/// The equatorial radius of Mars, in metres.
const MARS_RADIUS: f64 = 3_396_190.0;
/// The various definitions of a planet differ in radius by less than this share.
const RADIUS_TOLERANCE: f64 = 0.01;
/// The `meshQuality` of a wide map with a coast. Seen from far off, a height error that no slope would show moves a
/// flat coast a long way, so such a map needs a finer mesh.
const WIDE_COAST_MESH_QUALITY: u32 = 150;
/// Heights in memory are given no sea bed, so the water is raised to cover ground at height 0. The depth of this
/// cover is this share of the land's height above the sea.
const SEA_COVER: f64 = 5e-4;
/// The greatest depth of the water that covers ground at sea level, in metres.
const MOST_SEA_COVER: f64 = 0.5;

/// What kind of scene a heightmap gets.
struct Plan {
    look: Look,
    /// Whether a picture lies over the land.
    is_draped: bool,
    has_plants: bool,
    has_trees: bool,
    is_mars: bool,
    /// Whether the land is on another planet than Earth or Mars. Such land is shown like the Moon.
    is_airless: bool,
}

impl Plan {
    fn new(heightmap: &Heightmap, land: &Land, style: &Style, is_draped: bool) -> Self {
        // A look that is asked for treats any heightmap as ordinary land.
        let setting = if style.look.is_some() { Setting::Land } else { heightmap.setting };
        let look = match setting {
            Setting::Land => style.look.unwrap_or_default(),
            Setting::SeaBed => Look::Relief,
            Setting::Planet(_) => Look::Desert,
        };
        // Nothing grows on a sea bed or on another planet, and a photo shows its own plants.
        let has_plants =
            setting == Setting::Land && look != Look::Relief && (!is_draped || style.look.is_some());
        let has_room_for_trees = land.width() >= NARROWEST_WITH_TREES || !heightmap.is_map;
        let is_mars = matches!(setting, Setting::Planet(radius) if (radius / MARS_RADIUS - 1.0).abs() < RADIUS_TOLERANCE);
        Self {
            look,
            is_draped,
            has_plants,
            has_trees: has_plants && !land.is_wide() && has_room_for_trees,
            is_mars,
            is_airless: matches!(setting, Setting::Planet(_)) && !is_mars,
        }
    }

    fn terrain_material(&self, heightmap: &Heightmap, land: &Land) -> String {
        let light =
            |daylight: Daylight| if self.is_draped { drape::even_light() } else { daylight.material(land) };
        match self.look {
            Look::Landscape => ground::landscape(light(daylight::SUMMER), land, self.has_trees),
            Look::Desert if self.is_mars => ground::desert(light(daylight::DESERT), land, ground::MARS),
            Look::Desert if self.is_airless => ground::desert(light(daylight::DESERT), land, ground::MOON),
            Look::Desert => ground::desert(light(daylight::DESERT), land, ground::DESERT),
            Look::Winter => ground::winter(light(daylight::WINTER), land),
            Look::Relief if heightmap.setting == Setting::SeaBed => relief::material(land, &relief::SEA_BED),
            Look::Relief => relief::material(land, &relief::LAND),
        }
    }
}

/// The files of a scene for `heightmap`, each as its name and its text. The scene file comes first, and then the
/// materials that it names. The scene expects `file`, the heightmap's own file, to lie beside it.
///
/// If the land is gentle, this also changes `heightmap` so that it is lit as steeper.
pub(super) fn documents(
    file: &Path,
    heightmap: &mut Heightmap,
    options: &BareHeightmapOptions,
    drape: Option<&Drape>,
) -> Vec<(String, String)> {
    let style = &options.style;
    if drape.is_some() && style.look != Some(Look::Relief) {
        // A photo has its own shading, so gentle land is not lit as steeper.
        heightmap.settled.shading.get_or_insert(1.0);
    }
    let land = Land::measure(heightmap, style.exaggeration.unwrap_or(1.0));
    shade_if_gentle(file, heightmap, &land);
    let plan = Plan::new(heightmap, &land, style, drape.is_some());
    let look = plan.look;

    let mut documents = Vec::new();
    // Adds a material's file, and returns the attribute by which a node names the file.
    let mut add_material = |name: &str, text: String| {
        documents.push((format!("{name}.material.xml"), text));
        format!(r#"material="{name}.material.xml""#)
    };
    let mut nodes = Vec::new();
    let mut ground = plan.terrain_material(heightmap, &land);
    if let Some(drape) = drape {
        ground = drape::added_to(&ground, drape, &options.drape);
    }
    let terrain = add_material("terrain", ground);
    nodes.push(terrain_node(file, heightmap, &land, &terrain));
    let sky = add_material("sky", scenery::sky(look, &land, plan.is_airless));
    nodes.push(format!("<Sky {sky} />"));
    if plan.has_plants && look != Look::Winter {
        let meadow = add_material("meadow", scenery::ground_cover(look));
        let layer = if look == Look::Desert { r#" layer="dirt""# } else { "" };
        nodes.push(format!("<GroundCover {meadow}{layer} />"));
    }
    if let Some(level) = land.sea_level {
        let cover = ((land.height(1.0) - level) * SEA_COVER).clamp(0.0, MOST_SEA_COVER);
        let surface = if heightmap.settled.sea_level.is_some() { level } else { tidy(level + cover) };
        let water = add_material("water", scenery::water(look, &land, cover));
        nodes.push(format!(r#"<Water {water} ty="{surface}" />"#));
    }
    if plan.has_trees {
        let scenery::Forest { attributes, material } = scenery::forest(look, &land);
        let material = if plan.is_draped { drape::without_grain(&material) } else { material };
        let forest = add_material("forest", material);
        nodes.push(format!("<Forest {forest}{attributes} />"));
    }
    if stands_alone(heightmap, &land) {
        nodes.push(camera::around(&land, heightmap.is_map));
    } else {
        nodes.push(camera::within(&land));
    }

    let scene = format!(
        "<!-- Sizes are in metres; Y is up and -Z is north. -->\n<Group>\n  {}\n</Group>\n",
        nodes.join("\n  ")
    );
    documents.insert(0, ("landscape.scene.xml".to_owned(), scene));
    documents
}

/// Gives a layer of the terrain in `documents` a strength of 0.
pub(crate) fn switch_off(documents: &mut [(String, String)], layer: &str) {
    if let Some((_, text)) = documents.iter_mut().find(|(name, _)| name == "terrain.material.xml") {
        *text = writer::without_layer(text, layer);
    }
}

/// Has gentle land lit as steeper than it is, unless the user has chosen a shading, and adds a note that says so.
fn shade_if_gentle(file: &Path, heightmap: &mut Heightmap, land: &Land) {
    if land.is_gentle() && heightmap.settled.shading.is_none() {
        let gain = (land.steepening * land.exaggeration).min(land::MOST_SHADING);
        heightmap.shade(gain);
        let message = format!(
            "the land is gentle, so it is lit as if {gain} times as steep; --shading 1 lights it as it is"
        );
        heightmap.notes.push(Diagnostic::note(file, message));
    }
}

/// Whether the land is shown as a block with cut sides. Other land goes on to the horizon in mirror images.
fn stands_alone(heightmap: &Heightmap, land: &Land) -> bool {
    heightmap.is_map || !heightmap.holes.is_empty() || (heightmap.range_m().is_none() && land.is_basin())
}

/// The `<Terrain>` element. `material` is the whole attribute that names its material.
fn terrain_node(file: &Path, heightmap: &Heightmap, land: &Land, material: &str) -> String {
    let mut attributes = heightmap.settled.attributes();
    if stands_alone(heightmap, land) {
        attributes.push(("surround", "none".to_owned()));
    }
    if land.is_wide() && land.sea_level.is_some() && heightmap.is_map {
        attributes.push(("meshQuality", WIDE_COAST_MESH_QUALITY.to_string()));
    }
    let attributes: String = attributes.iter().map(|(name, value)| format!(r#" {name}="{value}""#)).collect();
    let name = escaped(&file.file_name().unwrap_or_default().to_string_lossy());
    let [sx, sy, sz] = land.size;
    let ty = land.floor;
    format!(
        r#"<Terrain heightmap="{name}"{attributes} {material} ty="{ty}" sx="{sx}" sy="{sy}" sz="{sz}" />"#
    )
}
