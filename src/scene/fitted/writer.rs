//! Materials as text that people will read and edit.

use std::ops::Range;

/// The greatest height that a material takes. No number is written further from 0.
const HIGHEST: f64 = 1e6;

/// The lines of a material so far.
#[derive(Default)]
pub(super) struct Writer(String);

/// How a layer looks, wherever it lies.
pub(super) struct Layer {
    pub name: &'static str,
    /// The name of a built-in texture, with no extension.
    pub texture: &'static str,
    /// The width of one repeat of the texture, in metres.
    pub size: f64,
    /// The layer's weight against other layers that claim the same ground.
    pub strength: f64,
    pub tint: [f64; 3],
}

/// Where a layer lies. A layer fades towards both ends of each range, so a range may go past any real ground.
pub(super) struct Placement {
    pub heights: Range<f64>,
    /// 0 is level ground, and 1 is a wall.
    pub slopes: Range<f64>,
}

impl Writer {
    /// Goes on with a `material` that [`Self::finish`] has made.
    pub fn continuing(material: &str) -> Self {
        Self(material.trim_start_matches("<Material>\n").trim_end_matches("</Material>\n").to_owned())
    }

    pub fn line(&mut self, line: &str) -> &mut Self {
        self.0 += &format!("  {line}\n");
        self
    }

    /// Adds a comment that starts a new paragraph.
    pub fn comment(&mut self, text: &str) -> &mut Self {
        if !self.0.is_empty() {
            self.0.push('\n');
        }
        self.line(&format!("<!-- {text} -->"))
    }

    pub fn flag(&mut self, name: &str) -> &mut Self {
        self.line(&format!(r#"<ShaderFlag name="{name}" />"#))
    }

    pub fn sampler(&mut self, name: &str, texture: &str) -> &mut Self {
        self.line(&format!(r#"<Sampler name="{name}" map="builtin:textures/{texture}" />"#))
    }

    /// Adds a uniform of up to four rounded `values`.
    pub fn set(&mut self, name: &str, values: &[f64]) -> &mut Self {
        let component = |(letter, value): (char, &f64)| {
            format!(r#" {letter}="{}""#, tidy(value.clamp(-HIGHEST, HIGHEST)))
        };
        let components: String = "abcd".chars().zip(values).map(component).collect();
        self.line(&format!(r#"<Uniform name="{name}"{components} />"#))
    }

    /// Adds the samplers and uniforms of a layer.
    pub fn layer(&mut self, layer: &Layer, placement: Placement) -> &mut Self {
        let &Layer { name, texture, size, strength, tint } = layer;
        let Placement { heights, slopes } = placement;
        let data = [heights.start, heights.end, slopes.start, slopes.end];
        self.sampler(&format!("{name}Map"), &format!("{texture}.jpg"))
            .sampler(&format!("{name}NormalMap"), &format!("{texture}-normal.jpg"))
            .set(&format!("{name}Data"), &data)
            .set(&format!("{name}Strength"), &[strength])
            .set(&format!("{name}Tint"), &tint)
            .set(&format!("{name}Size"), &[size])
    }

    /// The whole material's text.
    pub fn finish(&mut self) -> String {
        format!("<Material>\n{}</Material>\n", self.0)
    }
}

/// The text of a `material` that a [`Writer`] has made, with one layer switched off, and a comment that says so.
pub(super) fn without_layer(material: &str, layer: &str) -> String {
    let sets = |line: &str, ending: &str| line.contains(&format!(r#"name="{layer}{ending}""#));
    let mut xml = Writer::default();
    for line in material.lines().filter(|line| !sets(line, "Strength")) {
        xml.0 += &format!("{line}\n");
        if sets(line, "Data") {
            xml.line(&format!(
                "<!-- No ground suits {layer}. To use it, change its Data and raise its Strength. -->"
            ))
            .set(&format!("{layer}Strength"), &[0.0]);
        }
    }
    xml.0
}

/// `value` rounded to four significant digits or to hundredths, whichever is finer. From 10,000 up, it is rounded to
/// whole units.
pub(super) fn tidy(value: f64) -> f64 {
    let decimals_for_four_digits = 3 - value.abs().max(1e-9).log10().floor() as i32;
    let decimals = if decimals_for_four_digits < 0 { 0 } else { decimals_for_four_digits.max(2) };
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale
}

/// `text` escaped for use as the value of an XML attribute.
pub(in crate::scene) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}
