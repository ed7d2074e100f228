//! The flags of `corrie export`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use corrie::Region;
use corrie::tooling::{Extra, LevelOptions, MOST_TREES, MOST_TRIANGLES, Selection};

use crate::flags::{self, parse};

/// The words of `--with`.
const EXTRAS: &[(&str, &[Extra])] = &[
    ("all", &Extra::ALL),
    ("models", &[Extra::Models]),
    ("trees", &[Extra::Trees]),
    ("water", &[Extra::Water]),
    ("camera", &[Extra::Camera]),
];
/// The texture's longer side without `--texture-size`, in pixels.
const USUAL_TEXTURE_SIZE: u32 = 2048;
/// The samples that a heightmap may have along a side.
const SIDES: RangeInclusive<usize> = 2..=16385;

#[derive(clap::Args)]
pub struct Args {
    /// A scene, a material or a bare heightmap [default: the built-in demo]
    #[arg(value_parser = parse::input(), value_hint = clap::ValueHint::AnyPath)]
    pub input: Option<PathBuf>,
    /// The file to write: a mesh as .glb, or the heights as .png, .r16, .raw or .tif
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Export only the part between two opposite corners, in world units
    #[arg(long, value_name = "X,Z,X,Z", value_parser = region, allow_hyphen_values = true)]
    region: Option<Region>,
    /// Of separate terrains, export only this one and the tiles that adjoin it; the first is 0
    #[arg(long, value_name = "NUMBER")]
    terrain: Option<usize>,

    /// What to add to the ground, with commas between
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = parse::choice(EXTRAS), help_heading = "Mesh (.glb)")]
    with: Vec<&'static [Extra]>,
    /// Thin the forests evenly to this many trees [default: every tree]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(0..=MOST_TREES as i64), help_heading = "Mesh (.glb)")]
    pub trees: Option<u32>,
    /// How far the mesh may lie above or below the ground, in world units
    #[arg(long, value_name = "HEIGHT", value_parser = parse::number(0.0..=parse::LARGEST), allow_hyphen_values = true, help_heading = "Mesh (.glb)")]
    error: Option<f64>,
    /// The most triangles that the ground may have [default: 200000, or as many as --error needs]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(2..=MOST_TRIANGLES as i64), help_heading = "Mesh (.glb)")]
    triangles: Option<u32>,
    /// The length of the texture's longer side [default: 2048]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(1..=16384), help_heading = "Mesh (.glb)")]
    texture_size: Option<u32>,
    /// Bake the sun's light and shadows into the texture, and mark the material as unlit
    #[arg(long, help_heading = "Mesh (.glb)")]
    bake_light: bool,

    /// Resample to this many samples a side, such as 1025 for Unity, or to COLUMNSxROWS [default: the terrain's own]
    #[arg(long, value_name = "SAMPLES", value_parser = resolution, help_heading = "Heights (.png, .r16, .raw, .tif)")]
    pub resolution: Option<[usize; 2]>,

    #[command(flatten, next_help_heading = "Graphics")]
    pub driver: flags::Driver,
    #[command(flatten, next_help_heading = "Heightmap")]
    pub heightmap: flags::DrapedHeightmap,
}

impl Args {
    pub fn selection(&self) -> Selection {
        Selection { region: self.region, terrain: self.terrain }
    }

    pub fn level_options(&self) -> LevelOptions {
        LevelOptions {
            selection: self.selection(),
            extras: self.with.concat(),
            error: self.error,
            triangles: self.triangles.map(|count| count as usize),
            trees: self.trees.map(|count| count as usize),
            texture_size: self.texture_size.unwrap_or(USUAL_TEXTURE_SIZE),
            bakes_light: self.bake_light,
        }
    }

    /// The flags that were given and apply only to a mesh.
    pub fn mesh_flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            (!self.with.is_empty()).then_some("--with"),
            self.trees.map(|_| "--trees"),
            self.error.map(|_| "--error"),
            self.triangles.map(|_| "--triangles"),
            self.texture_size.map(|_| "--texture-size"),
            self.bake_light.then_some("--bake-light"),
            self.heightmap.drape.is_some().then_some("--drape"),
        ];
        flags.into_iter().flatten()
    }
}

/// Reads `X,Z,X,Z`.
fn region(text: &str) -> Result<Region, String> {
    let coordinates = text.split(',').map(parse::number(-parse::LARGEST..=parse::LARGEST));
    let [x, z, other_x, other_z] = coordinates.collect::<Result<Vec<_>, _>>()?[..] else {
        return Err("expected the x and z of two opposite corners, such as 100,200,600,700".into());
    };
    if x == other_x || z == other_z {
        return Err("the region has no area: its corners must differ both in x and in z".into());
    }
    Ok(Region::new([x.min(other_x), z.min(other_z)], [x.max(other_x), z.max(other_z)]))
}

/// Reads `SIDE` or `COLUMNSxROWS`.
fn resolution(text: &str) -> Result<[usize; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDES.contains(side));
    let (columns, rows) = text.split_once(['x', 'X']).unwrap_or((text, text));
    side(columns).zip(side(rows)).map(Into::into).ok_or_else(|| {
        format!("expected 1025 or 1025x513, say, with each side from {} to {}", SIDES.start(), SIDES.end())
    })
}
