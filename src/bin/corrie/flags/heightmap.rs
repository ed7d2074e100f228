//! Flags for what a heightmap's file does not say about itself.

use corrie::Loader;

#[derive(clap::Args)]
pub struct Heightmap {
    /// How a colour image holds heights: terrain-rgb, terrarium, horde3d or grey
    #[arg(long, value_name = "NAME", value_parser = option("encoding"))]
    encoding: Option<Setting>,
    /// Samples in each row of a RAW file
    #[arg(long, value_name = "N", value_parser = option("rawWidth"))]
    raw_width: Option<Setting>,
    /// Rows in a RAW file
    #[arg(long, value_name = "N", value_parser = option("rawHeight"))]
    raw_height: Option<Setting>,
    /// Sample type of a RAW file: u8, u16, i16, u32, i32, f32 or f64
    #[arg(long, value_name = "TYPE", value_parser = option("rawType"))]
    raw_type: Option<Setting>,
    /// Byte order of a RAW file or of Horde3D packing: little or big
    #[arg(long, value_name = "ORDER", value_parser = option("byteOrder"))]
    byte_order: Option<Setting>,
    /// Swap north and south
    #[arg(long)]
    flip_rows: bool,
    /// Do not smooth away the terraces of 8-bit heights
    #[arg(long)]
    no_smooth: bool,
    /// Metres between samples: 30, or 30x60 for west to east and north to south
    #[arg(long, value_name = "METRES", value_parser = option("cellSize"))]
    cell_size: Option<Setting>,
    /// The lowest and the highest sample, in metres
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = option("heightRange"))]
    height_range: Option<Setting>,
    /// The unit of heights: m, cm, ft, us-ft and so on, or the unit's length in metres (negative for depths)
    #[arg(long, value_name = "UNIT", allow_hyphen_values = true, value_parser = option("heightUnit"))]
    height_unit: Option<Setting>,
    /// Values that mark voids, with commas between them, or none
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true, value_parser = option("nodata"))]
    nodata: Option<Setting>,
    /// What voids at the edge or on a coast become: auto, sea, hide or fill
    #[arg(long, value_name = "HOW", value_parser = option("voids"))]
    voids: Option<Setting>,
    /// The height of the sea in metres, or none
    #[arg(long, value_name = "METRES", allow_hyphen_values = true, value_parser = option("seaLevel"))]
    sea_level: Option<Setting>,
    /// Light the ground as if it were this many times as steep
    #[arg(long, value_name = "FACTOR", value_parser = option("shading"))]
    shading: Option<Setting>,
    /// Multiply a bare heightmap's heights
    #[arg(long, value_name = "FACTOR", value_parser = option("exaggerate"))]
    exaggerate: Option<Setting>,
    /// How a bare heightmap looks: landscape (the default), desert, winter or relief
    #[arg(long, value_name = "NAME", value_parser = option("look"))]
    look: Option<Setting>,
}

/// The arguments for one call of [`Loader::heightmap_option`].
#[derive(Clone)]
pub(super) struct Setting {
    name: &'static str,
    value: String,
}

impl Setting {
    pub fn as_pair(&self) -> (&str, &str) {
        (self.name, &self.value)
    }
}

/// A parser for the flag that sets the heightmap option `name`.
///
/// The library judges each value, so that flags and XML attributes accept the same words.
pub(super) fn option(name: &'static str) -> impl Fn(&str) -> Result<Setting, String> + Clone {
    move |value| match Loader::new().heightmap_option(name, value) {
        Ok(_) => Ok(Setting { name, value: value.to_owned() }),
        Err(error) => Err(error.to_string().trim_start_matches("error: ").to_owned()),
    }
}

impl Heightmap {
    /// The name and value of each option that was given, as the library takes them.
    pub fn options(&self) -> Vec<(&str, &str)> {
        let valued = [
            &self.encoding,
            &self.raw_width,
            &self.raw_height,
            &self.raw_type,
            &self.byte_order,
            &self.cell_size,
            &self.height_range,
            &self.height_unit,
            &self.nodata,
            &self.voids,
            &self.sea_level,
            &self.shading,
            &self.exaggerate,
            &self.look,
        ];
        let mut options: Vec<_> = valued.into_iter().flatten().map(Setting::as_pair).collect();
        if self.flip_rows {
            options.push(("flipRows", "true"));
        }
        if self.no_smooth {
            options.push(("smooth", "false"));
        }
        options
    }
}
