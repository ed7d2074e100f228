//! Flags for a picture over a bare heightmap.

use std::path::{Path, PathBuf};

use corrie::Loader;

use super::heightmap::{Heightmap, Setting, option};
use crate::failure::{Failure, Outcome};

/// How a heightmap is read, and what is draped over it.
#[derive(clap::Args)]
pub struct DrapedHeightmap {
    #[command(flatten)]
    heightmap: Heightmap,
    /// Lay a picture, or a folder of its tiles, over a bare heightmap; on its own place if both have coordinates
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::AnyPath)]
    pub drape: Option<PathBuf>,
    /// The bands of that picture to show as red, green and blue, counting from 1
    #[arg(long, value_name = "R,G,B", requires = "drape", value_parser = option("drapeBands"))]
    drape_bands: Option<Setting>,
    /// The values of that picture to show as black and as white [default: by its values, if it has over 8 bits]
    #[arg(long, value_name = "LOW,HIGH", requires = "drape", allow_hyphen_values = true)]
    #[arg(value_parser = option("drapeRange"))]
    drape_range: Option<Setting>,
}

impl DrapedHeightmap {
    /// The name and value of each option that was given, as the library takes them.
    pub fn options(&self) -> Vec<(&str, &str)> {
        let own = [&self.drape_bands, &self.drape_range].into_iter().flatten().map(Setting::as_pair);
        self.heightmap.options().into_iter().chain(own).collect()
    }

    /// A loader that opens `input` with these options.
    pub fn loader(&self, input: Option<&Path>) -> Outcome<Loader> {
        if input.is_none() && self.drape.is_some() {
            return Err(Failure::Usage(
                "--drape needs a heightmap, as in `dem.tif --drape photo.tif`".into(),
            ));
        }
        let mut loader = Loader::new();
        for (name, value) in self.options() {
            loader.heightmap_option(name, value)?;
        }
        loader.drape(self.drape.as_deref());
        Ok(loader)
    }
}
