//! The default look, with its heights, slopes and distances fitted to some land.

use super::land::Land;
use super::tidy;

/// Lower mountains get no snow.
const SNOWY_RELIEF: f64 = 900.0;

#[derive(Default)]
struct Writer(String);

impl Writer {
    fn line(&mut self, line: &str) -> &mut Self {
        self.0 += &format!("  {line}\n");
        self
    }

    fn comment(&mut self, text: &str) -> &mut Self {
        self.0 += if self.0.is_empty() { "" } else { "\n" };
        self.line(&format!("<!-- {text} -->"))
    }

    fn set(&mut self, name: &str, values: &[f64]) -> &mut Self {
        let components: String = "abcd"
            .chars()
            .zip(values)
            .map(|(letter, &value)| format!(r#" {letter}="{}""#, tidy(value)))
            .collect();
        self.line(&format!(r#"<Uniform name="{name}"{components} />"#))
    }

    /// `look` is a built-in texture, and the width of one repeat.
    fn layer(
        &mut self,
        name: &str,
        (texture, size): (&str, f64),
        data: [f64; 4],
        strength: f64,
        tint: [f64; 3],
    ) -> &mut Self {
        self.line(&format!(r#"<Sampler name="{name}Map" map="builtin:textures/{texture}.jpg" />"#))
            .line(&format!(
                r#"<Sampler name="{name}NormalMap" map="builtin:textures/{texture}-normal.jpg" />"#
            ))
            .set(&format!("{name}Data"), &data)
            .set(&format!("{name}Strength"), &[strength])
            .set(&format!("{name}Tint"), &tint)
            .set(&format!("{name}Size"), &[size])
    }

    fn finish(&mut self) -> String {
        format!("<Material>\n{}</Material>\n", self.0)
    }
}

struct Zones {
    low: f64,
    top: f64,
    relief: f64,
    /// Where the land is high enough for snow and bare ground.
    alpine: bool,
    tree_line: f64,
    /// Rock starts to show here. Coarse data understates slopes, so this follows the data.
    steep: f64,
}

impl Zones {
    fn of(land: &Land) -> Self {
        let (low, top) = (land.height(0.0), land.height(1.0));
        let alpine = top - low > SNOWY_RELIEF && top > 1.2 * SNOWY_RELIEF;
        let relief = (top - low).max(1.0);
        Self {
            low,
            top,
            relief,
            alpine,
            tree_line: if alpine { land.height(0.62) } else { top + relief * 0.1 },
            steep: land.slope(0.8).clamp(0.04, 0.22),
        }
    }
}

pub(super) fn terrain(land: &Land, has_trees: bool) -> String {
    let Zones { low, top, relief, alpine, tree_line, steep } = Zones::of(land);
    let (below, above, width) = (land.floor.min(low - relief) - relief * 0.1, top + relief, land.width());
    let mut xml = Writer::default();
    xml.comment("Light: the direction in which it travels, then colours as a=red, b=green, c=blue")
        .line(r#"<ShaderFlag name="_F03_LinearLight" />"#)
        .set("sunDir", &[0.8, -0.42, -0.2])
        .set("sunColor", &[1.6, 1.42, 1.15])
        .set("ambientColor", &[0.85, 0.98, 1.25])
        .set("ambient", &[0.55])
        .set("shadowStrength", &[1.0])
        .set("occlusionStrength", &[0.7]);
    let grass_line = if alpine { land.height(0.88).max(low + relief * 0.55) } else { above };
    xml.comment("Layers. Data: a=min height, b=max height, c=min slope, d=max slope (0 is flat, 1 a wall)")
        .layer("grass", ("grass", 6.0), [below, grass_line, -steep * 1.5, steep * 1.5], 1.0, [1.0, 1.0, 1.0])
        .layer(
            "rock",
            ("rock", 40.0),
            [below, above, steep, 2.0 - steep],
            2.0 / steep.sqrt(),
            [0.9, 0.93, 0.98],
        );
    if alpine {
        let snow_line = land.height(0.9).max(low + relief * 0.55).min(top - relief * 0.1);
        xml.layer(
            "scree",
            ("scree", 10.0),
            [tree_line, above, -steep * 1.5, steep * 1.5],
            1.0,
            [0.9, 0.9, 0.9],
        )
        .layer(
            "snow",
            ("snow", 15.0),
            [snow_line, top + (top - snow_line) * 1.5, -steep * 2.2, steep * 2.2],
            6.0,
            [1.0; 3],
        );
    }
    if !has_trees {
        let gentle = land.slope(0.25).min(steep * 0.5);
        xml.layer("wood", ("grass", 25.0), [below, tree_line, gentle, steep * 1.6], 2.5, [0.42, 0.55, 0.55]);
    }
    let mut fraying = (land.height(0.95) - land.height(0.6)) * 0.15;
    if let Some(level) = land.sea_level.filter(|_| has_trees) {
        fraying = relief * 0.002;
        xml.layer("sand", ("sand", 5.0), [below, level + fraying * 2.0, -0.6, 0.6], 100.0, [1.0; 3]);
    }
    xml.comment("Where layers meet, and detail near and far. A range is a=start, b=width.")
        .set("blendSharpness", &[2.0])
        .set("edgeNoise", &[fraying.min(1e4), steep * 0.25])
        .set("detailScale", &[3.0])
        .set("farScale", &[(800.0 / width).clamp(0.02, 0.2)])
        .set("reliefStrength", &[0.7])
        .set("reliefSize", &[(width / 20.0).clamp(100.0, 1e5)])
        .set("variation", &[0.4])
        .set("variationSize", &[(width / 5.0).clamp(300.0, 1e6)])
        .finish()
}

pub(super) fn sky() -> String {
    Writer::default()
        .comment("The sky, and the haze on everything")
        .set("haze", &[0.35])
        .set("cloudCover", &[0.35])
        .finish()
}

pub(super) fn meadow() -> String {
    Writer::default()
        .comment("Grass, flowers and stones near the camera")
        .set("tint", &[1.0; 3])
        .set("flowers", &[0.06])
        .finish()
}

/// `cover` is the depth of the water over ground at sea level.
pub(super) fn water(land: &Land, cover: f64) -> String {
    let bed = land.sea_level.map_or(0.0, |level| level - land.floor);
    let clear = if bed > cover * 100.0 { (bed / 30.0).min(25.0) } else { cover / 4.0 };
    Writer::default()
        .comment("The sea")
        .set("deepColor", &[0.05, 0.17, 0.28])
        .set("clearDepth", &[clear.max(0.01)])
        .set("shoreDepth", &[(cover / 2.0).max(0.001)])
        .finish()
}

pub(super) fn forest(land: &Land) -> String {
    let Zones { low, relief, tree_line, steep, .. } = Zones::of(land);
    let density = (3e9 / (land.size[0] * land.size[2])).min(130.0);
    Writer::default()
        .comment("Density is trees per hectare")
        .set("density", &[density])
        .set("canopyGrain", &[1.0])
        .set("heightRange", &[low - relief, tree_line])
        .set("slopeRange", &[0.0, steep * 1.3])
        .set("clearings", &[0.5])
        .set("clearingSize", &[(land.width() / 16.0).max(60.0)])
        .set("viewRange", &[(land.width() * 2.0).max(2000.0)])
        .finish()
}
