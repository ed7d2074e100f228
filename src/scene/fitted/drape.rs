//! A picture that is draped over a bare heightmap.

use std::path::{Path, PathBuf};

use super::writer::{Writer, escaped};

/// The light of a draped photo: nearly all from the sky, since the photo has the sun's light and shadows in it already.
/// What the sky lacks of 1 is the most by which a slope is darker than the photo.
const AMBIENT: f64 = 0.88;
/// The sun that makes up for what the sky lacks, on level ground and on all that faces the sun.
const SUN: f64 = 0.2;
/// The direction in which that sunlight travels.
const SUN_DIRECTION: [f64; 3] = [0.6, -0.65, -0.45];
/// The highest number that a band of a TIFF can have.
const LAST_BAND: f64 = 65535.0;

/// What a user has asked of a draped picture.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct DrapeOptions {
    /// A picture, or a folder of tiles.
    pub file: Option<PathBuf>,
    /// The bands for red, green and blue, counting from 1.
    pub bands: Option<[u16; 3]>,
    /// The values of black and of white.
    pub range: Option<[f32; 2]>,
}

/// A picture that has been opened.
pub(crate) struct Drape {
    /// The path by which the terrain's material names the picture.
    pub name: String,
    /// Whether the picture and the heightmap both have coordinates.
    pub is_placed: bool,
}

impl DrapeOptions {
    pub fn set_bands(&mut self, text: &str) -> Result<(), String> {
        let band = |number: f64| {
            (number.fract() == 0.0 && (1.0..=LAST_BAND).contains(&number)).then_some(number as u16)
        };
        let bands =
            numbers(text).and_then(|[red, green, blue]| Some([band(red)?, band(green)?, band(blue)?]));
        self.bands =
            Some(bands.ok_or("expected the bands for red, green and blue, counting from 1, such as 4,3,2")?);
        Ok(())
    }

    pub fn set_range(&mut self, text: &str) -> Result<(), String> {
        let range = numbers(text).map(|ends: [f64; 2]| ends.map(|end| end as f32));
        let is_sound = |[black, white]: &[f32; 2]| black.is_finite() && white.is_finite() && black != white;
        self.range =
            Some(range.filter(is_sound).ok_or("expected the values of black and of white, such as 0,3000")?);
        Ok(())
    }
}

fn numbers<const COUNT: usize>(text: &str) -> Option<[f64; COUNT]> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|word| word.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}

/// The path that `picture` gets in a project that also holds `heightmap`. Files of one stem would share their sidecars,
/// so such a picture gets a folder, unless the two lie side by side already.
pub(crate) fn name_beside(picture: &Path, heightmap: &Path) -> String {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_ascii_lowercase();
    let folder = |path: &Path| Some(std::path::absolute(path).ok()?.parent()?.to_owned());
    let name = picture.file_name().unwrap_or_default().to_string_lossy();
    if stem(picture) == stem(heightmap) && folder(picture) != folder(heightmap) {
        format!("drape/{name}")
    } else {
        name.into_owned()
    }
}

/// Starts a terrain's material with a light that leaves a photo as it is.
pub(super) fn even_light() -> Writer {
    let mut xml = Writer::default();
    xml.comment("Light: nearly even, since the picture has its own. For hill shading, lower ambient and raise sunColor.")
        .flag("_F02_AmbientLight")
        .set("sunDir", &SUN_DIRECTION)
        .set("sunColor", &[SUN; 3])
        .set("ambient", &[AMBIENT]);
    xml
}

/// The text of a forest's `material` without its grain, which needs the shadows that [`even_light`] lacks.
pub(super) fn without_grain(material: &str) -> String {
    material.split_inclusive('\n').filter(|line| !line.contains(r#"name="canopyGrain""#)).collect()
}

/// The text of a terrain's `material`, with the picture added.
pub(super) fn added_to(material: &str, drape: &Drape, options: &DrapeOptions) -> String {
    let mut xml = Writer::continuing(material);
    xml.comment("The draped picture. The layers show where it has no data.")
        .line(&format!(r#"<Sampler name="colorMap" map="{}" />"#, escaped(&drape.name)));
    if drape.is_placed {
        xml.flag("_F05_PlaceColorMap");
    }
    if let Some(bands) = options.bands {
        xml.set("colorMapBands", &bands.map(f64::from));
    }
    // These values are not rounded, as those of `set` are.
    if let Some([black, white]) = options.range {
        xml.line(&format!(r#"<Uniform name="colorMapRange" a="{black}" b="{white}" />"#));
    }
    xml.finish()
}
