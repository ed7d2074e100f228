//! The shade that models and rocks cast on one patch of ground, and the shade at the feet of all occluders.
//!
//! The map is made for one page, and as fine as that page needs. So a shadow is as sharp from any distance and through
//! any lens, and no map has to follow the eye.

use std::ops::Range;

use nalgebra::{Point3, Vector2, Vector3};

use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::light::occluders::{ContactShade, Occluders, Search, Shadow, TreeShade};
use crate::world::math::{mix, ramp, to_byte};

/// The ground's height is read this many times for each of its cells along a side, and blended in between.
const HEIGHTS_A_CELL: f64 = 2.0;
/// Where a texel is wider than this many texels of a shadow, it is the mean of four look-ups.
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
    /// The texels along a side. There are at least 2.
    pub side: usize,
    /// See `Search::distance`.
    pub distance: f32,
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
        Vector2::new(column as f32 - middle, row as f32 - middle).component_mul(&self.step)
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

/// Makes one map after another in the same memory.
pub(crate) struct GroundShade {
    /// The last map, row by row. A texel holds the share of the sun, and that of the sky, from 0 to 255.
    pub texels: Vec<[u8; 2]>,
    /// Whether the last map depends on the eye, since rocks lie near.
    pub has_rocks: bool,
    /// The ground under each texel, in sun space. It is empty until the map meets a shadow.
    points: Vec<Vector3<f32>>,
    /// The heights that `points` are blended from.
    heights: Vec<f32>,
}

impl GroundShade {
    /// Reserves room for maps of this many texels.
    pub fn new(texels: usize) -> Self {
        Self {
            texels: Vec::with_capacity(texels),
            has_rocks: false,
            points: Vec::with_capacity(texels),
            heights: Vec::with_capacity(texels),
        }
    }

    /// Replaces `texels`. Returns false, and leaves them empty, if nothing shades the ground there.
    pub fn draw(&mut self, occluders: &Occluders, request: &ShadeRequest) -> bool {
        let ground = &occluders.ground;
        let ShadeRequest { rect, side, distance, eye } = *request;
        let [middle_u, middle_v] = [0, 1].map(|axis| rect.min[axis].midpoint(rect.max[axis]));
        let height = f64::from(ground.unit_height(middle_u, middle_v)) * ground.size.y;
        let corner = |[u, v]: [f64; 2]| Point3::new(u * ground.size.x, height, v * ground.size.z);
        let region = Aabb { min: corner(rect.min), max: corner(rect.max) };
        let grid = Grid { side, step: ((region.max - region.min).xz() / (side - 1) as f64).cast() };
        let search =
            Search { region, least_size: grid.step.max() / 2.0, distance, trees: TreeShade::Contact };

        self.texels.clear();
        self.points.clear();
        self.has_rocks = false;
        occluders.visit(&search, |&occluder| {
            let mut occluder = occluder;
            if let Some(range) = occluder.range {
                self.has_rocks = true;
                let share_of_range = (occluder.root - eye).norm() as f32 / range;
                occluder.strength *=
                    1.0 - ramp(share_of_range, ROCK_FADE.start, ROCK_FADE.end - ROCK_FADE.start);
                if occluder.strength == 0.0 {
                    return;
                }
            }
            if let Some(contact) = occluder.contact(&search) {
                self.add_contact(grid, &contact);
            }
            if let Some(shadow) = occluder.shadow(&search, &occluders.sun) {
                if self.points.is_empty() {
                    self.find_points(occluders, request, grid, height);
                }
                let reach = [occluder.reach.min, occluder.reach.max].map(|end| search.offset_of(&end).xz());
                self.add_shadow(grid, &shadow, grid.between(reach[0], reach[1]));
            }
        });
        !self.texels.is_empty()
    }

    /// Multiplies one channel of a texel by `share`.
    #[inline]
    fn darken(&mut self, grid: Grid, at: usize, channel: usize, share: f32) {
        if share < 1.0 {
            if self.texels.is_empty() {
                self.texels.resize(grid.side.pow(2), UNSHADED);
            }
            let value = &mut self.texels[at][channel];
            *value = to_byte(f32::from(*value) / 255.0 * share);
        }
    }

    fn add_contact(&mut self, grid: Grid, contact: &ContactShade) {
        let [columns, rows] = grid.between(contact.middle - contact.reach, contact.middle + contact.reach);
        for row in rows {
            for column in columns.clone() {
                self.darken(grid, row * grid.side + column, 1, contact.sky(grid.place(column, row)));
            }
        }
    }

    fn add_shadow(&mut self, grid: Grid, shadow: &Shadow, [columns, rows]: [Range<usize>; 2]) {
        let side = grid.side;
        let is_minified = grid.step.min() > shadow.texel_width() * MOST_MINIFICATION;
        let margin = Vector2::repeat(grid.step.max());
        for row in rows {
            for column in columns.clone() {
                let at = row * side + column;
                let point = self.points[at];
                if !shadow.overlaps(point.xy() - margin, point.xy() + margin) {
                    continue;
                }
                let sunlight = if is_minified {
                    // The steps to the next column and the next row follow the ground.
                    let across =
                        if column > 0 { point - self.points[at - 1] } else { self.points[at + 1] - point };
                    let down =
                        if row > 0 { point - self.points[at - side] } else { self.points[at + side] - point };
                    let look_up = |[x, z]: [f32; 2]| shadow.sunlight(&(point + across * x + down * z));
                    LOOK_UPS.into_iter().map(look_up).sum::<f32>() / LOOK_UPS.len() as f32
                } else {
                    shadow.sunlight(&point)
                };
                self.darken(grid, at, 0, sunlight);
            }
        }
    }

    /// Fills `points`. They count from the middle of the map, at the local height `base`.
    fn find_points(&mut self, occluders: &Occluders, request: &ShadeRequest, grid: Grid, base: f64) {
        let samples = self.find_heights(&occluders.ground, request, base);
        let rotation = occluders.sun.rotation.cast::<f32>();
        let to_samples = (samples - 1) as f32 / (grid.side - 1) as f32;
        // The sample before a texel, and how far the texel lies on the way to the next sample.
        let split = |texel: usize| {
            let place = texel as f32 * to_samples;
            let sample = (place as u32 as usize).min(samples - 2);
            (sample, place - sample as f32)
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

    /// Fills `heights` with a square of heights above `base`, and returns its side.
    fn find_heights(&mut self, ground: &Ground, request: &ShadeRequest, base: f64) -> usize {
        let rect = request.rect;
        let [columns, rows] = ground.to_cells(rect.size());
        let samples = ((columns.max(rows) * HEIGHTS_A_CELL).ceil() as usize + 2).min(request.side);
        let along = |axis: usize, sample: usize| {
            rect.min[axis] + rect.size()[axis] * sample as f64 / (samples - 1) as f64
        };
        self.heights.clear();
        for row in 0..samples {
            let height =
                |column| f64::from(ground.unit_height(along(0, column), along(1, row))) * ground.size.y;
            self.heights.extend((0..samples).map(|column| (height(column) - base) as f32));
        }
        samples
    }
}
