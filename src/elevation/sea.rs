//! Decides whether a map has a sea, and which of its voids are sea or lie outside the map's outline.

use super::border::Border;
use super::choice::Voids;
use super::coast::{Coast, LEAST_SHARE};
use super::grid::Grid;
use super::linear::Linear;
use super::mask::{Mask, Run};
use super::options::Options;
use super::statistics::{Extent, Statistics};

/// Fewer samples than this are no sea, however small the map.
const LEAST_SAMPLES: usize = 4;
/// Dry samples are stray soundings or rocks, and no land, up to this share of a map.
const MOST_STRAY_SHARE: f64 = 1e-4;
/// Polders lie less deep than this, in metres, and a sea with a bed reaches deeper.
const DEEPEST_POLDER: f64 = 10.0;
/// In a picture, a level floor that covers this share of the samples is a sea.
const LEAST_FLOOR_SHARE: f64 = 0.04;
/// A region's rim is a coast if more than this share of the rim is shore.
const LEAST_SHORE_SHARE: f64 = 0.5;
/// An outline with less than this share of shore only touches the sea, as a river's basin does.
const LEAST_COASTAL_SHARE: f64 = 0.15;
/// A sea is flat if this share of it is stored at exactly its level.
const LEAST_FLAT_SHARE: f64 = 0.25;

/// What a map shows.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Setting {
    #[default]
    Land,
    /// The whole map lies under the sea, but for a few stray samples.
    SeaBed,
    /// Another planet or moon, of this radius in metres.
    Planet(f64),
}

/// The sea and the outline that were found in a map.
pub(super) struct Waters {
    /// The sea's level in metres or, in a picture, as one of the picture's values.
    pub level: Option<f64>,
    /// The samples of a sea that has no bed of its own.
    pub flat: Option<Mask>,
    /// The voids outside the map's outline, which are not drawn.
    pub outside: Option<Mask>,
    pub setting: Setting,
}

/// A map's voids by what they stand for. The voids in neither mask are gaps to be filled.
#[derive(Default)]
struct SortedVoids {
    sea: Option<Mask>,
    /// The voids outside the map's outline.
    outside: Option<Mask>,
}

/// The samples that water at some level would cover.
struct Flooded {
    /// The samples at exactly the level.
    flat: Mask,
    /// The samples at or below the level.
    wet: Mask,
}

impl Flooded {
    fn at(level: f64, grid: &Grid) -> Self {
        let surface = value_of(level, grid);
        Self {
            flat: Mask::of(&grid.values, grid.width, |value| value == surface),
            wet: Mask::of(&grid.values, grid.width, |value| value <= surface),
        }
    }
}

/// Converts a sea level, as [`Waters::level`] has it, to one of the grid's values.
pub(super) fn value_of(level: f64, grid: &Grid) -> f32 {
    grid.to_metres.map_or(level, |to_metres| (level - to_metres.offset) / to_metres.factor) as f32
}

/// Finds the sea and the outline, as far as `options` allow, and notes each choice in the grid.
pub(super) fn find(grid: &mut Grid, extent: &Extent, statistics: &Statistics, options: &Options) -> Waters {
    let setting = match grid.reference.system.ellipsoid {
        Some(body) if !body.is_earth() => Setting::Planet(body.equatorial),
        _ if grid.to_metres.is_some_and(|to_metres| is_sea_bed(grid, extent, to_metres)) => Setting::SeaBed,
        _ => Setting::Land,
    };
    let rule = options.voids.unwrap_or(if options.guess { Voids::Auto } else { Voids::Fill });
    let usual_level = if grid.to_metres.is_some() { 0.0 } else { extent.min.into() };
    let is_undecided = options.sea_level.is_none() && rule != Voids::Sea;
    let may_have_sea = rule == Voids::Sea || (options.guess && setting == Setting::Land);
    let mut level = options.sea_level.unwrap_or(may_have_sea.then_some(usual_level));
    let mut voids = sort_voids(grid, statistics, rule, level);
    if let Some(candidate) = level
        && is_undecided
        && !is_sea(grid, extent, candidate, voids.sea.is_some())
    {
        level = None;
        if voids.sea.is_some() {
            voids = sort_voids(grid, statistics, rule, None);
        }
    }
    if is_undecided && options.guess {
        match setting {
            Setting::SeaBed => {
                grid.note("this lies below 0, and is shown as a drained sea bed; --sea-level 0 floods it")
            }
            Setting::Planet(_) => {
                grid.note("this is not the Earth, so it gets no sea; --sea-level gives it one")
            }
            Setting::Land => {}
        }
    }
    let flat = level.and_then(|level| flat_sea(grid, level, voids.sea.as_ref()));
    Waters { level, flat, outside: voids.outside, setting }
}

/// The samples of a sea that is stored flat or as voids. Returns `None` if the sea has a bed of its own.
fn flat_sea(grid: &Grid, level: f64, void_sea: Option<&Mask>) -> Option<Mask> {
    let Flooded { flat, wet } = Flooded::at(level, grid);
    if let Some(void_sea) = void_sea {
        return Some(flat.merged(void_sea, |flat, voids| flat | voids));
    }
    let is_flat = flat.count() as f64 >= wet.count().max(1) as f64 * LEAST_FLAT_SHARE;
    is_flat.then_some(flat)
}

/// Whether the ground is on average deeper than a polder, and too little of it lies above 0 m to be seen as land.
fn is_sea_bed(grid: &Grid, extent: &Extent, to_metres: Linear) -> bool {
    if to_metres.apply(extent.mean()) >= -DEEPEST_POLDER / 2.0 {
        return false;
    }
    let dry = grid.values.iter().filter(|&&value| to_metres.apply(value.into()) > 0.0).count();
    let dry_share = dry as f64 / extent.count as f64;
    dry_share <= MOST_STRAY_SHARE || (dry < LEAST_SAMPLES && dry_share < LEAST_SHARE)
}

/// Decides whether the map has a sea at `level`. Wherever there was a choice, notes the choice in the grid.
fn is_sea(grid: &mut Grid, extent: &Extent, level: f64, has_void_sea: bool) -> bool {
    let Flooded { flat, wet } = Flooded::at(level, grid);
    let flat_share = flat.count() as f64 / extent.count as f64;
    let wet_share = wet.count() as f64 / extent.count as f64;
    let has_land = wet.count() < extent.count;
    let Some(to_metres) = grid.to_metres else {
        let is_floor =
            flat_share >= LEAST_FLOOR_SHARE && flat.count() >= LEAST_SAMPLES && flat.touches_edge();
        if is_floor && has_land {
            grid.note("the level floor is taken as a sea; --sea-level none keeps it dry");
        }
        return is_floor && has_land;
    };
    let depth = -to_metres.apply(extent.min.into());
    let (verdict, note) = if has_void_sea && wet_share < 0.5 {
        (true, "the voids along the coast are taken as sea; --sea-level none denies it")
    } else if wet_share < LEAST_SHARE || wet.count() < LEAST_SAMPLES || extent.min == extent.max {
        return false;
    } else if has_land
        && flat_share > wet_share / 2.0
        && (wet.touches_edge() || flat_share > LEAST_FLOOR_SHARE)
    {
        (true, "the ground at 0 m is taken as sea; --sea-level none keeps it dry")
    } else if has_land && depth > DEEPEST_POLDER && wet.touches_edge() {
        (true, "the ground below 0 m is taken as sea; --sea-level none keeps it dry")
    } else {
        (false, "the ground below 0 m is taken as dry land; --sea-level 0 floods it")
    };
    grid.note(note);
    verdict
}

/// Sorts the voids by `rule`. No void is sea unless the sea has a `level`.
fn sort_voids(grid: &Grid, statistics: &Statistics, rule: Voids, level: Option<f64>) -> SortedVoids {
    if rule == Voids::Fill {
        return SortedVoids::default();
    }
    let voids = Mask::of(&grid.values, grid.width, f32::is_nan);
    let least_area = ((grid.values.len() as f64 * LEAST_SHARE) as usize).max(LEAST_SAMPLES);
    let coast = Coast::at(level.map_or(0.0, |level| value_of(level, grid)), grid, statistics);
    // A picture's values do not say where a coast would be.
    let seeks_coast = level.is_some() && rule != Voids::Hide && grid.to_metres.is_some();
    let mut sea = Mask::new(grid.size());
    let mut outside = Mask::new(grid.size());
    voids.for_each_region(|region| {
        let rim = coast.rim(grid, region, f32::is_nan);
        let is_forced = rule == Voids::Sea && level.is_some() && rim.reaches_edge;
        let may_have_border = seeks_coast
            && rim.reaches_edge
            && rim.area >= least_area
            && rim.shore_share > LEAST_COASTAL_SHARE;
        if !is_forced
            && may_have_border
            && let Some(border) = Border::of(grid, region, &coast)
        {
            for place in region.iter().flat_map(Run::places) {
                let side = if border.is_beyond(place) { &mut outside } else { &mut sea };
                side.set(place, true);
            }
        } else if is_forced || (seeks_coast && rim.shore_share > LEAST_SHORE_SHARE) {
            sea.add(region);
        } else if rim.reaches_edge && (rim.area >= least_area || rule == Voids::Hide) {
            outside.add(region);
        }
    });
    let least_sea = if rule == Voids::Sea { 1 } else { least_area };
    SortedVoids {
        sea: (sea.count() >= least_sea).then_some(sea),
        outside: (outside.count() > 0).then_some(outside),
    }
}
