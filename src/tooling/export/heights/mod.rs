//! One landscape's heights as a file, as edits have left them, with the sizes that an importer will ask for.

mod geotiff;
mod grid;
mod levels;

use nalgebra::{Matrix2, Point3};

use super::selection::{Plot, Selection};
use crate::{Error, Scene};
use geotiff::SourceMap;
use grid::SampleGrid;
use levels::Levels;

/// A terrain's axes may be off the vertical, or off a right angle, by this cosine through rounding.
const ROUNDING: f64 = 1e-9;
/// Two heights that differ by less than this share of a terrain's height are equal, but for rounding.
const HEIGHT_ROUNDING: f64 = 1e-5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HeightsFormat {
    /// 16-bit grey.
    Png,
    /// 16 bits, little-endian, with no header.
    Raw,
    /// World heights, as 32-bit floats.
    GeoTiff,
}

/// A grid of heights, in rows from north to south. All lengths are in world units.
#[derive(Debug)]
pub struct ExportedHeights {
    pub file: Vec<u8>,
    pub columns: usize,
    pub rows: usize,
    /// From the first column to the last.
    pub width: f64,
    /// From the first row to the last.
    pub length: f64,
    /// The world height that a 16-bit sample of 0 stands for. No sample is lower.
    pub low: f64,
    /// The world height that a 16-bit sample of 65535 stands for. No sample is higher.
    pub high: f64,
    /// The world x and z of the first row's first sample.
    pub first_row_start: [f64; 2],
    /// The world x and z of the last row's first sample.
    pub last_row_start: [f64; 2],
    /// How the grid is turned about Y, in degrees, as `ry` would turn it.
    pub turn: f64,
    /// Whether the file lies where its source does on the globe.
    pub is_georeferenced: bool,
    /// Notes and warnings, each ready to print.
    pub remarks: Vec<String>,
}

impl ExportedHeights {
    /// With a `resolution`, in columns and rows, the ground is resampled. Without one it keeps its own samples.
    pub fn new(
        scene: &Scene,
        selection: &Selection,
        format: HeightsFormat,
        resolution: Option<[usize; 2]>,
    ) -> Result<Self, Error> {
        let plot = only_plot(scene, selection)?;
        let ground = plot.ground;
        let mut remarks = Vec::new();
        let is_geotiff = format == HeightsFormat::GeoTiff;
        let source = if is_geotiff { SourceMap::of(scene, ground, &mut remarks) } else { None };
        let world_axes = world_axes(scene, &plot)?;
        let grid = SampleGrid::new(&plot, &source.as_ref().map_or(world_axes, SourceMap::axes), resolution);
        let levels = Levels::of(&grid);
        if levels.is_flat {
            remarks.push(format!(
                "note: the land is flat at {}, and the range above that is made up",
                levels.low
            ));
        }
        remarks.extend(note_on_holes(&plot, format));
        remarks.extend(note_on_sea_bed(scene, &plot));

        let file = match format {
            HeightsFormat::Png => levels.png(&grid).map_err(|cause| cause.to_string()),
            HeightsFormat::Raw => Ok(levels.raw(&grid)),
            HeightsFormat::GeoTiff => {
                geotiff::encode(&grid, source.as_ref()).map_err(|cause| cause.to_string())
            }
        };
        let [columns, rows] = grid.size;
        let on_map = |sample: [usize; 2]| grid.point(sample).xz();
        let first_row = on_map([columns - 1, 0]) - on_map([0, 0]);
        Ok(Self {
            file: file.map_err(|cause| Error::Argument(format!("cannot encode the heights: {cause}")))?,
            columns,
            rows,
            width: first_row.norm(),
            length: (on_map([0, rows - 1]) - on_map([0, 0])).norm(),
            low: levels.low,
            high: levels.high,
            first_row_start: on_map([0, 0]).into(),
            last_row_start: on_map([0, rows - 1]).into(),
            turn: (-first_row.y).atan2(first_row.x).to_degrees(),
            is_georeferenced: source.is_some(),
            remarks,
        })
    }
}

/// The selected plot. It is an error if the selection has separate terrains, which no one grid can hold.
fn only_plot<'a>(scene: &'a Scene, selection: &Selection) -> Result<Plot<'a>, Error> {
    let mut plots = selection.plots(scene)?;
    if plots.len() > 1 {
        let choices = plots.iter().map(|plot| format!("--terrain {}", plot.ground.mosaic.tiles[0].terrain));
        return Err(Error::Argument(format!(
            "a heightmap holds one landscape, and there are {} separate terrains; choose one with {}, or with --region",
            plots.len(),
            Vec::from_iter(choices).join(" or ")
        )));
    }
    Ok(plots.remove(0))
}

/// How far east and south the ground's own x and z lead, as two columns. It is an error if the ground is tilted or
/// sheared, since a heightmap's cells are level rectangles.
fn world_axes(scene: &Scene, plot: &Plot) -> Result<Matrix2<f64>, Error> {
    let to_world = &plot.ground.to_world;
    let axes = Matrix2::new(to_world.m11, to_world.m13, to_world.m31, to_world.m33);
    let is_tilted =
        [to_world.m12, to_world.m32, to_world.m21, to_world.m23].iter().any(|lean| lean.abs() > ROUNDING);
    let is_sheared = axes.column(0).dot(&axes.column(1)).abs() > ROUNDING;
    if is_tilted || is_sheared {
        let fault = if is_tilted { "tilted" } else { "sheared by the scale of a group around it" };
        let message = format!("this terrain is {fault}, which a heightmap cannot hold");
        let error = scene.first_node(plot.landscape).origin.error(message);
        return Err(error.with_help("export it as a .glb, or take away its rotation").into());
    }
    Ok(axes)
}

fn note_on_holes(plot: &Plot, format: HeightsFormat) -> Option<String> {
    let ground = plot.ground;
    let is_gapless = ground.mosaic.tiles.len() == 1;
    if is_gapless && ground.holes.marked(plot.cells).next().is_none() {
        return None;
    }
    let holes = plot.cells.places().filter(|&cell| grid::is_missing(ground, cell)).count();
    let fate = match format {
        HeightsFormat::GeoTiff => "samples with no ground on any side are marked as having no data",
        _ => "this format cannot mark those, so they have made-up heights; a .tif marks them",
    };
    (holes > 0).then(|| format!("note: {holes} of the cells are holes, voids or gaps between tiles: {fate}"))
}

/// Tells of a plot that reaches below its file's lowest sample, because corrie has given a flat sea a bed.
fn note_on_sea_bed(scene: &Scene, plot: &Plot) -> Option<String> {
    let node = scene.first_node(plot.landscape);
    let heightmap = &node.heightmap;
    heightmap.sea?;
    let [bottom, top] = heightmap.range;
    let lowest_in_file = (heightmap.facts.min - bottom) / (top - bottom) - HEIGHT_ROUNDING;
    let lowest_in_world = node.transform.transform_point(&Point3::new(0.0, lowest_in_file, 0.0)).y;
    let has_bed = plot.cells.places().any(|sample| plot.ground.sample_point(sample).y < lowest_in_world);
    has_bed.then(|| {
        "note: the file has a flat sea, whose bed is made up; --sea-level none leaves it flat".into()
    })
}
