//! What a user can ask of a bare heightmap's scene, beyond how the file is read.

use super::drape::DrapeOptions;
use crate::elevation::{self, Choice, Options};

/// The set of materials and plants that a bare heightmap is shown with.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Look {
    #[default]
    Landscape,
    Desert,
    Winter,
    /// Height colours and hill shading.
    Relief,
}

impl Choice for Look {
    const WORDS: &[(&str, Self)] = &[
        ("landscape", Self::Landscape),
        ("desert", Self::Desert),
        ("winter", Self::Winter),
        ("relief", Self::Relief),
    ];
    const ALIASES: &[(&str, Self)] = &[];
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Style {
    /// `None` leaves the choice to what the heightmap is of: land, a sea bed or another planet.
    pub look: Option<Look>,
    /// Multiplies every height.
    pub exaggeration: Option<f64>,
}

/// Every option for a bare heightmap: how its file is read, and how its scene looks.
#[derive(Debug, Clone)]
pub(crate) struct BareHeightmapOptions {
    pub reading: Options,
    pub style: Style,
    pub drape: DrapeOptions,
}

impl Default for BareHeightmapOptions {
    fn default() -> Self {
        Self {
            reading: Options { guess: true, ..Options::default() },
            style: Style::default(),
            drape: DrapeOptions::default(),
        }
    }
}

impl BareHeightmapOptions {
    /// Sets the option `look`, `exaggerate`, `drapeBands`, `drapeRange`, or any attribute of `Terrain` that says how a file is read.
    ///
    /// Returns whether `name` was such an attribute.
    pub fn set(&mut self, name: &str, value: &str) -> Result<bool, String> {
        match &name.to_ascii_lowercase()[..] {
            "look" => self.style.look = Some(Look::parse(value.trim())?),
            "exaggerate" => self.style.exaggeration = Some(elevation::number(value, 0.001..=1000.0)?),
            "drapebands" => self.drape.set_bands(value)?,
            "draperange" => self.drape.set_range(value)?,
            _ => return self.reading.set(name, value).map(|()| true),
        }
        Ok(false)
    }
}
