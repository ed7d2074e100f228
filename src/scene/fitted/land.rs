//! What kind of land a heightmap holds: its true size, its sea, and how high and steep it is.

use std::ops::Range;

use nalgebra::Point3;

use super::probes::{self, FEWEST_PROBES, Probe};
use crate::elevation::{Heightmap, Setting};

/// The steep gradient of some land is the gradient that this share of the land stays under.
const STEEP_QUANTILE: f64 = 0.8;
/// The cliff gradient of some land is the gradient that this share of the land stays under.
const CLIFF_QUANTILE: f64 = 0.99;

/// Where a file gives no scale, the land is scaled to have this steep gradient.
const USUAL_STEEP_GRADIENT: f64 = 0.62;
/// Land with no scale gets no greater cliff gradient than this, so that knolls on a plain do not become towers.
const USUAL_CLIFF_GRADIENT: f64 = 2.0;
/// The least and the greatest relief of land with no scale, as shares of its width.
const USUAL_RELIEFS: Range<f64> = 0.02..0.3;
/// Level land has room for hills of this share of its width, since it is usually the start of sculpting.
const ROOM_FOR_HILLS: f64 = 0.125;
/// The lowest ground of land with no scale lies at most this many metres up. A few steps in the middle of a picture's
/// range would otherwise be stretched until they lie beyond the heights that a material takes.
const GREATEST_LIFT: f64 = 5e4;
/// Land with no scale gets cells of this many metres, as far as `USUAL_WIDTHS` allows.
const USUAL_CELL: f64 = 4.0;
/// The least and the greatest width of land with no scale, in metres. At these widths both plants and peaks show.
const USUAL_WIDTHS: Range<f64> = 4096.0..32768.0;

/// A gentle map is lit as if it had this steep gradient.
const WELL_LIT_GRADIENT: f64 = 0.45;
/// A map is lit as steeper than it is only if it needs at least this factor to reach `WELL_LIT_GRADIENT`.
const LEAST_SHADING: f64 = 1.7;
/// Land is never lit as more than this many times as steep as it truly is.
pub(super) const MOST_SHADING: f64 = 100.0;

/// On land wider than this many metres, trees would be specks except from the ground, so a layer stands in for them.
const WIDEST_WITH_TREES: f64 = 9000.0;
/// A basin's rim is higher than this share of the land.
const BELOW_A_RIM: f64 = 0.75;
/// This share of a basin's southern edge may be lower than the rim.
const GAPS_IN_A_RIM: f64 = 0.1;
/// The least y of a stored normal. A smaller y comes from rounding, and would give an endless gradient.
const LEAST_NORMAL_Y: f64 = 0.1;
/// Ground is dry if it is more than this unit height above the sea. The margin allows for rounding.
const LEAST_DRY_HEIGHT: f64 = 1e-7;

/// A heightmap's measurements in the world. A heightmap stores its heights within a unit cube, which a scene scales.
pub(super) struct Land {
    /// The size of the unit cube along x, y and z, in metres.
    pub size: [f64; 3],
    /// The world height of the cube's floor.
    pub floor: f64,
    pub sea_level: Option<f64>,
    /// The world height of the lowest ground, wet or dry.
    pub deepest: f64,
    /// The factor by which the user has multiplied all heights.
    pub exaggeration: f64,
    /// The land is lit as if this many times as steep as it is drawn.
    pub steepening: f64,
    /// A grid of points on the dry land, row by row from the north.
    pub points: Vec<Point3<f64>>,
    /// A grid of points on the sea's surface.
    pub sea_points: Vec<Point3<f64>>,
    /// The world heights of `points`, in rising order.
    heights: Vec<f64>,
    /// The slopes at `points` as they are lit, so with `steepening`, in rising order.
    slopes: Vec<f64>,
}

/// The value that `share` of the values in `sorted` lie below.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    sorted[((sorted.len() - 1) as f64 * share) as usize]
}

/// Converts a gradient, which is rise over run, to a slope as the layers measure it: 0 on level ground and 1 on a wall.
pub(super) fn slope_of_gradient(gradient: f64) -> f64 {
    1.0 - gradient.hypot(1.0).recip()
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

impl Land {
    /// Measures `heightmap`, with its heights multiplied by `exaggeration`. Any scale that the file lacks is guessed.
    pub fn measure(heightmap: &Heightmap, exaggeration: f64) -> Self {
        let probes = probes::of_drawn_ground(heightmap);
        let is_dry = |probe: &&Probe| heightmap.sea.is_none_or(|sea| probe.height > sea + LEAST_DRY_HEIGHT);
        let (mut dry, wet): (Vec<_>, Vec<_>) = probes.iter().partition(is_dry);
        if dry.len() < FEWEST_PROBES {
            dry = probes.iter().collect();
        }

        let [cell_x, cell_z] = cell_size(heightmap, &dry);
        let true_cube_height = match heightmap.range_m() {
            Some([low, high]) => high - low,
            None => (cube_height_in_cells(heightmap, &dry) * cell_x).min(tallest_cube(heightmap)),
        };
        let cube_height = true_cube_height * exaggeration;
        let floor = heightmap.range_m().map_or(0.0, |[low, _]| low - datum(heightmap, low)) * exaggeration;
        let gradients = sorted(
            dry.iter().map(|probe| (probe.rise_x / cell_x).hypot(probe.rise_z / cell_z) * cube_height),
        );
        let steepening = steepening(heightmap, &gradients, exaggeration);

        let world_height = |unit_height: f64| floor + unit_height * cube_height;
        let point_at = |probe: &Probe, unit_height: f64| {
            Point3::new(probe.column as f64 * cell_x, world_height(unit_height), probe.row as f64 * cell_z)
        };
        let [cell_columns, cell_rows] = heightmap.field.cells();
        Self {
            size: [cell_x * cell_columns as f64, cube_height, cell_z * cell_rows as f64],
            floor,
            // The level is rounded to millimetres. Adding 0 turns -0 into 0, which is written with no sign.
            sea_level: heightmap.sea.map(|sea| (world_height(sea) * 1e3).round() / 1e3 + 0.0),
            deepest: world_height(probes.iter().map(|probe| probe.height).fold(f64::MAX, f64::min)),
            exaggeration,
            steepening,
            points: dry.iter().map(|probe| point_at(probe, probe.height)).collect(),
            sea_points: wet
                .iter()
                .map(|probe| point_at(probe, heightmap.sea.unwrap_or(probe.height)))
                .collect(),
            heights: sorted(dry.iter().map(|probe| world_height(probe.height))),
            slopes: gradients.iter().map(|gradient| slope_of_gradient(gradient * steepening)).collect(),
        }
    }

    /// Whether the southern edge is high ground, which would hide the rest of the land from a camera to the south.
    pub fn is_basin(&self) -> bool {
        let southern_edge = self.points.iter().filter(|point| point.z >= self.size[2]);
        let edge_heights = sorted(southern_edge.map(|point| point.y));
        self.sea_level.is_none()
            && !edge_heights.is_empty()
            && quantile(&edge_heights, GAPS_IN_A_RIM) > self.height(BELOW_A_RIM)
    }

    /// Whether the land is so gentle that it is lit as steeper than it is.
    pub fn is_gentle(&self) -> bool {
        self.steepening > 1.0
    }

    /// Whether the land is too wide for single trees or a beach to be seen.
    pub fn is_wide(&self) -> bool {
        self.width() > WIDEST_WITH_TREES
    }

    /// How high the hills are that the layers must be ready for: the dry land's own, unless the land is level.
    pub fn relief(&self) -> f64 {
        let relief = self.height(1.0) - self.height(0.0);
        if relief > 0.0 { relief } else { self.width() * ROOM_FOR_HILLS }
    }

    /// The longer side, in metres.
    pub fn width(&self) -> f64 {
        self.size[0].max(self.size[2])
    }

    /// The world height that this share of the dry land lies below.
    pub fn height(&self, share: f64) -> f64 {
        quantile(&self.heights, share)
    }

    /// The slope that this share of the dry land stays under.
    pub fn slope(&self, share: f64) -> f64 {
        quantile(&self.slopes, share)
    }
}

/// How many times as steep as it is drawn the land is to be lit. `gradients` are those of the dry land as it is
/// drawn, in rising order.
fn steepening(heightmap: &Heightmap, gradients: &[f64], exaggeration: f64) -> f64 {
    let facts = &heightmap.facts;
    // Land whose scale was guessed has been given good slopes already.
    if heightmap.range_m().is_none() || facts.cell_size_m.is_none() {
        return 1.0;
    }
    match heightmap.settled.shading {
        Some(gain) if gain > 1.0 => gain / exaggeration,
        None if heightmap.is_map && facts.max > facts.min => {
            let gain =
                (WELL_LIT_GRADIENT / quantile(gradients, STEEP_QUANTILE)).min(MOST_SHADING / exaggeration);
            if gain >= LEAST_SHADING { gain.round() } else { 1.0 }
        }
        _ => 1.0,
    }
}

/// The size of a cell along x and z, in metres: the file's own, or else a likely size.
fn cell_size(heightmap: &Heightmap, dry: &[&Probe]) -> [f64; 2] {
    let facts = &heightmap.facts;
    if let Some(size) = facts.cell_size_m {
        return size;
    }
    let side = match heightmap.range_m() {
        // The heights have a scale, so the cells are sized to give likely slopes.
        Some([low, high]) if facts.max > facts.min => (high - low) / cube_height_in_cells(heightmap, dry),
        _ => {
            let cells = cells_on_longer_side(heightmap);
            (cells * USUAL_CELL).clamp(USUAL_WIDTHS.start, USUAL_WIDTHS.end) / cells
        }
    };
    [side; 2]
}

fn cells_on_longer_side(heightmap: &Heightmap) -> f64 {
    let [columns, rows] = heightmap.field.cells();
    columns.max(rows) as f64
}

/// A likely height for the unit cube, in cell widths: what the file's normals imply, or else what gives usual slopes.
fn cube_height_in_cells(heightmap: &Heightmap, dry: &[&Probe]) -> f64 {
    let cells = cells_on_longer_side(heightmap);
    if heightmap.facts.max == heightmap.facts.min {
        return cells * ROOM_FOR_HILLS;
    }
    let rises = sorted(dry.iter().map(|probe| probe.rise()));
    let for_steep_ground = USUAL_STEEP_GRADIENT / quantile(&rises, STEEP_QUANTILE);
    let for_cliffs = USUAL_CLIFF_GRADIENT / quantile(&rises, CLIFF_QUANTILE);
    // The limits are on the land's relief, and the land may fill only a share of the cube's height.
    let [low, high] = heightmap.range;
    let filled_share = ((heightmap.facts.max - heightmap.facts.min) / (high - low)).clamp(1e-9, 1.0);
    let least = USUAL_RELIEFS.start * cells / filled_share;
    let most = USUAL_RELIEFS.end * cells / filled_share;
    cube_height_by_normals(heightmap, dry).unwrap_or(for_steep_ground.min(for_cliffs).clamp(least, most))
}

/// The height of the unit cube that lifts the lowest ground by `GREATEST_LIFT`, in metres. It may be infinite.
fn tallest_cube(heightmap: &Heightmap) -> f64 {
    let [low, high] = heightmap.range;
    GREATEST_LIFT * (high - low) / (heightmap.facts.min - low).max(0.0)
}

/// The height in the file that becomes world height 0, for a file that holds `height`.
///
/// Some maps of other planets give the distance from the centre. Their scenes count from the mean surface.
fn datum(heightmap: &Heightmap, height: f64) -> f64 {
    match heightmap.setting {
        Setting::Planet(radius) if height > radius / 2.0 => radius,
        _ => 0.0,
    }
}

/// The unit cube's height in cell widths, as implied by the normals that the file stores. The normals tell the
/// proportions that the file was made for. `None` if there are no normals, or the land is level.
fn cube_height_by_normals(heightmap: &Heightmap, probes: &[&Probe]) -> Option<f64> {
    let normals = heightmap.field.normals.as_ref()?;
    let stored_gradient = |probe: &Probe| {
        let [x, z] = normals.row(probe.row)[probe.column].map(|byte| f64::from(byte) / 127.5 - 1.0);
        let y = (1.0 - x * x - z * z).max(0.0).sqrt().max(LEAST_NORMAL_Y);
        x.hypot(z) / y
    };
    let total_gradient: f64 = probes.iter().map(|probe| stored_gradient(probe)).sum();
    let total_rise: f64 = probes.iter().map(|probe| probe.rise()).sum();
    let cube_height = total_gradient / total_rise;
    cube_height.is_normal().then_some(cube_height)
}
