//! The shade that models and rocks cast on one patch of ground, and the shade at the feet of all occluders.
//!
//! The map is made for one page, and as fine as that page needs. So a shadow is as sharp from any distance and through
//! any lens, and no map has to follow the eye.

use std::ops::Range;

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector2, Vector3};

use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::light::occluders::{ContactShade, Occluder, Occluders, Search, Shadow, TreeShade};
use crate::world::math::{mix, ramp, to_byte};

/// The fewest texels along a side of a map.
const LEAST_SIDE: usize = 5;
/// What is smaller than this many of the finest texels that a map may have casts no shade on it.
const LEAST_SIZE: f32 = 1.5;
/// Rocks and trunks are many, so their shade is drawn this many times as coarsely as it could be.
const SCATTERED_COARSENESS: f32 = 2.0;
/// A map's side is chosen by the first of its occluders, up to this number.
const MOST_FOUND: usize = 96;
/// The ground's height is read this many times for each of its cells along a side, and blended in between.
const HEIGHTS_A_CELL: f64 = 2.0;
/// Where a texel is wider than this many texels of a model's shadow, it is the mean of four look-ups.
const MOST_MINIFICATION: f32 = 1.5;
/// Where those look-ups lie, in texels from the centre: a rotated grid, so that no two share a row or a column.
const LOOK_UPS: [[f32; 2]; 4] = [[-0.15, -0.45], [0.45, -0.15], [0.15, 0.45], [-0.45, 0.15]];
/// The sun and the sky on ground that nothing shades.
const UNSHADED: [u8; 2] = [255; 2];

/// A rock's shade fades out between these shares of the distance at which the rock ends. So it is gone before the rock
/// has shrunk much, even on a page that was baked a little nearer by.
pub(crate) const ROCK_FADE: Range<f32> = 0.45..0.8;

/// Which map is wanted.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ShadeRequest {
    /// A part of the ground's unit square. The outermost texels have their centres on its edges.
    pub rect: Rect,
    /// The most texels along a side. The map has fewer if its shadows are blurred anyway. Both numbers are odd.
    pub most_side: usize,
    /// The least distance from `eye` to the ground there.
    pub distance: f32,
    /// Whether the hills leave that ground any sun.
    pub is_sunlit: bool,
    /// In local space.
    pub eye: Point3<f64>,
}

/// The texels' places in local x and z, counted from the middle of the map.
#[derive(Clone, Copy)]
struct Grid {
    side: usize,
    step: Vector2<f32>,
}

impl Grid {
    fn place(self, column: usize, row: usize) -> Vector2<f32> {
        let middle = (self.side - 1) as f32 / 2.0;
        Vector2::new(column as u32 as f32 - middle, row as u32 as f32 - middle).component_mul(&self.step)
    }

    /// The columns and the rows of the texels between two corners.
    fn between(self, min: Vector2<f32>, max: Vector2<f32>) -> [Range<usize>; 2] {
        let middle = (self.side - 1) as f32 / 2.0;
        [0, 1].map(|axis| {
            let first = (min[axis] / self.step[axis] + middle).ceil() as usize;
            let past_last = (max[axis] / self.step[axis] + middle + 1.0) as usize;
            first..past_last.min(self.side)
        })
    }
}

/// The shade of one occluder, before the map's side is known.
struct Found<'a> {
    shadow: Option<Shadow<'a>>,
    contact: Option<ContactShade<'a>>,
    /// The least and the greatest x and z that the shadow can fall on.
    reach: [Vector2<f32>; 2],
    is_model: bool,
}

impl<'a> Found<'a> {
    fn new(occluder: &Occluder<'a>, occluders: &Occluders, search: &Search, is_sunlit: bool) -> Self {
        Self {
            shadow: is_sunlit.then(|| occluder.shadow(search, &occluders.sun)).flatten(),
            contact: occluder.contact(search),
            reach: [occluder.reach.min, occluder.reach.max].map(|corner| search.offset_of(&corner).xz()),
            is_model: occluder.model.is_some(),
        }
    }

    /// The width of the texels that this shade needs, where none can be finer than `finest`.
    fn wanted_texel(&self, finest: f32) -> f32 {
        let by_shadow = self.shadow.as_ref().map_or(f32::MAX, Shadow::texel_width);
        let by_contact = self.contact.as_ref().map_or(f32::MAX, ContactShade::texel_width);
        by_shadow.min(by_contact).max(finest) * if self.is_model { 1.0 } else { SCATTERED_COARSENESS }
    }
}

/// The ground of one map.
struct Site<'a> {
    occluders: &'a Occluders,
    request: &'a ShadeRequest,
    /// The local x and z from corner to corner.
    size: Vector2<f32>,
    /// The local height that positions count from.
    base: f64,
}

impl Site<'_> {
    fn grid(&self, side: usize) -> Grid {
        Grid { side, step: self.size / (side - 1) as f32 }
    }
}

/// Makes one map after another in the same memory.
pub(crate) struct GroundShade {
    /// The last map, row by row. A texel holds the share of the sun, and that of the sky, from 0 to 255. The list is
    /// empty if nothing shades the ground there.
    pub texels: Vec<[u8; 2]>,
    /// The texels along a side of the last map.
    pub side: usize,
    /// Whether the last map depends on the eye, since it has the shade of rocks.
    pub has_rocks: bool,
    /// The ground under each texel, in sun space. It is empty until the map meets a shadow.
    points: Vec<Vector3<f32>>,
    /// A square of the heights that `points` are blended from.
    heights: Vec<f32>,
}

impl GroundShade {
    /// Reserves room for maps of this many texels.
    pub fn new(texels: usize) -> Self {
        Self {
            texels: Vec::with_capacity(texels),
            side: 0,
            has_rocks: false,
            points: Vec::with_capacity(texels),
            heights: Vec::with_capacity(texels),
        }
    }

    pub fn draw(&mut self, occluders: &Occluders, request: &ShadeRequest) {
        let ground = &occluders.ground;
        let ShadeRequest { rect, most_side, distance, is_sunlit, eye } = *request;
        let [middle_u, middle_v] = [0, 1].map(|axis| rect.min[axis].midpoint(rect.max[axis]));
        let base = f64::from(ground.unit_height(middle_u, middle_v)) * ground.size.y;
        let corner = |[u, v]: [f64; 2]| Point3::new(u * ground.size.x, base, v * ground.size.z);
        let region = Aabb { min: corner(rect.min), max: corner(rect.max) };
        let site = Site { occluders, request, size: (region.max - region.min).xz().cast(), base };
        let least_size = site.grid(most_side).step.max() * LEAST_SIZE;
        let search = Search {
            region,
            least_size,
            distance: distance / ROCK_FADE.end,
            trees: TreeShade::Contact,
            is_sunlit,
        };

        self.texels.clear();
        self.points.clear();
        self.heights.clear();
        self.side = 0;
        self.has_rocks = false;
        let mut found = ArrayVec::<Found, MOST_FOUND>::new();
        occluders.visit(&search, |occluder| {
            let share_of_range =
                occluder.range.map_or(0.0, |range| (occluder.root - eye).norm() as f32 / range);
            let faded = ramp(share_of_range, ROCK_FADE.start, ROCK_FADE.end - ROCK_FADE.start);
            if faded == 1.0 {
                return;
            }
            let mut occluder = *occluder;
            occluder.strength *= 1.0 - faded;
            self.has_rocks |= occluder.range.is_some();
            found.push(Found::new(&occluder, occluders, &search, is_sunlit));
            if found.is_full() {
                self.add_all(&site, &mut found);
            }
        });
        self.add_all(&site, &mut found);
    }

    /// Adds all that is `found` to the map, and empties that list. The first call chooses the map's side.
    fn add_all(&mut self, site: &Site, found: &mut ArrayVec<Found, MOST_FOUND>) {
        if found.iter().any(|shade| shade.shadow.is_some()) {
            let [min, max] = self.bounds_in_sun_space(site);
            for shade in found.iter_mut() {
                shade.shadow.take_if(|shadow| !shadow.overlaps(min, max));
            }
        }
        let half_size = site.size / 2.0;
        for shade in found.iter_mut() {
            shade.contact.take_if(|contact| (contact.middle.abs() - contact.reach - half_size).max() > 0.0);
        }
        if self.side == 0 {
            let most_side = site.request.most_side;
            let finest = site.grid(most_side).step.max();
            let texel = found.iter().map(|shade| shade.wanted_texel(finest)).fold(f32::MAX, f32::min);
            let side = if found.is_full() { most_side } else { (site.size.max() / texel) as usize + 1 };
            self.side = side.max(LEAST_SIDE).min(most_side) | 1;
        }
        let grid = site.grid(self.side);
        for Found { shadow, contact, reach: [min, max], is_model } in found.drain(..) {
            if let Some(contact) = contact {
                self.add_contact(grid, &contact);
            }
            if let Some(shadow) = shadow {
                self.find_points(site, grid);
                let is_minified = is_model && grid.step.min() > shadow.texel_width() * MOST_MINIFICATION;
                self.add_shadow(grid, &shadow, grid.between(min, max), is_minified);
            }
        }
    }

    /// Multiplies one channel of a texel by `share`.
    #[inline]
    fn darken(&mut self, at: usize, channel: usize, share: f32) {
        if share < 1.0 {
            if self.texels.is_empty() {
                self.texels.resize(self.side.pow(2), UNSHADED);
            }
            let value = &mut self.texels[at][channel];
            *value = to_byte(f32::from(*value) * (share / 255.0));
        }
    }

    fn add_contact(&mut self, grid: Grid, contact: &ContactShade) {
        let [columns, rows] = grid.between(contact.middle - contact.reach, contact.middle + contact.reach);
        for row in rows {
            for column in columns.clone() {
                self.darken(row * grid.side + column, 1, contact.sky(grid.place(column, row)));
            }
        }
    }

    fn add_shadow(
        &mut self,
        grid: Grid,
        shadow: &Shadow,
        [columns, rows]: [Range<usize>; 2],
        is_minified: bool,
    ) {
        let side = grid.side;
        for row in rows {
            for column in columns.clone() {
                let at = row * side + column;
                let point = self.points[at];
                let sunlight = if is_minified {
                    // The steps to a neighbouring column and row follow the ground.
                    let across = self.points[if column > 0 { at - 1 } else { at + 1 }] - point;
                    let down = self.points[if row > 0 { at - side } else { at + side }] - point;
                    let look_up = |[x, z]: [f32; 2]| shadow.sunlight(&(point + across * x + down * z));
                    LOOK_UPS.into_iter().map(look_up).sum::<f32>() / LOOK_UPS.len() as f32
                } else {
                    shadow.sunlight(&point)
                };
                self.darken(at, 0, sunlight);
            }
        }
    }

    /// The least and the greatest x and y of the ground, in sun space.
    fn bounds_in_sun_space(&mut self, site: &Site) -> [Vector2<f32>; 2] {
        let samples = site.grid(self.find_heights(site));
        let rotation = site.occluders.sun.rotation.cast::<f32>();
        let mut min = Vector2::repeat(f32::MAX);
        let mut max = Vector2::repeat(f32::MIN);
        for (row, heights) in self.heights.chunks(samples.side).enumerate() {
            for (column, &height) in heights.iter().enumerate() {
                let place = samples.place(column, row);
                let seen = (rotation * Vector3::new(place.x, height, place.y)).xy();
                min = min.inf(&seen);
                max = max.sup(&seen);
            }
        }
        [min, max]
    }

    /// Fills `points`, unless that is done. They count from the middle of the map.
    fn find_points(&mut self, site: &Site, grid: Grid) {
        if !self.points.is_empty() {
            return;
        }
        let samples = self.find_heights(site);
        let rotation = site.occluders.sun.rotation.cast::<f32>();
        let to_samples = (samples - 1) as f32 / (grid.side - 1) as f32;
        // The sample before a texel, and how far the texel lies on the way to the next sample.
        let split = |texel: usize| {
            let place = texel as u32 as f32 * to_samples;
            let sample = (place as u32).min(samples as u32 - 2);
            (sample as usize, place - sample as f32)
        };
        for row in 0..grid.side {
            let (sample_row, down) = split(row);
            let (upper, lower) = self.heights[sample_row * samples..].split_at(samples);
            self.points.extend((0..grid.side).map(|column| {
                let (sample, across) = split(column);
                let along = |heights: &[f32]| mix(heights[sample], heights[sample + 1], across);
                let place = grid.place(column, row);
                rotation * Vector3::new(place.x, mix(along(upper), along(lower), down), place.y)
            }));
        }
    }

    /// Fills `heights`, unless that is done. Returns the side of their square.
    fn find_heights(&mut self, site: &Site) -> usize {
        let ground = &site.occluders.ground;
        let rect = site.request.rect;
        let [columns, rows] = ground.to_cells(rect.size());
        let samples = ((columns.max(rows) * HEIGHTS_A_CELL).ceil() as usize + 2).min(site.request.most_side);
        if !self.heights.is_empty() {
            return samples;
        }
        let along = |axis: usize, sample: usize| {
            rect.min[axis] + rect.size()[axis] * sample as f64 / (samples - 1) as f64
        };
        for row in 0..samples {
            let height =
                |column| f64::from(ground.unit_height(along(0, column), along(1, row))) * ground.size.y;
            self.heights.extend((0..samples).map(|column| (height(column) - site.base) as f32));
        }
        samples
    }
}
