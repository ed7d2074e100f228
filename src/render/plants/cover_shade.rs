//! The light on the clumps of one cell of ground cover.
//!
//! A card turns to the viewer, so where its corners will lie is not known when it is planted. It gets a plane instead:
//! the mean sunlight around its root, and how fast that changes along x and z. `clump.vert` reads the plane at each
//! corner. A shadow's edge thus runs softly across the cards, where one value for each would turn whole clumps dark.

use nalgebra::{Point3, Vector2};

use crate::render::light::{Exposure, Light};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::light::occluders::Occluders;
use crate::world::light::tree_shadows::{self, TreeShadow};
use crate::world::plants::cover::Clump;
use crate::world::shader_constants::shader_constant;

/// A cell in the shadows of this many trees uses the light map's blurred shadows, which then look no different.
const MOST_SHADOWS: usize = 256;
/// For `Light::exposure_past`: ground cover stands below all crowns.
const AT_GROUND_LEVEL: f32 = 1.0;
/// How far from a root the shadows of trees are looked up, in the clump's heights.
const SHADE_RADIUS: f32 = shader_constant!("clump.vert", SHADE_RADIUS: f32);
/// The directions of the look-ups, in x and z: the corners of an equilateral triangle.
const DIRECTIONS: [Vector2<f32>; 3] =
    [Vector2::new(1.0, 0.0), Vector2::new(-0.5, 0.866), Vector2::new(-0.5, -0.866)];

/// The light around a clump's root.
pub(super) struct Shade {
    pub exposure: Exposure,
    /// What the sunlight gains over `SHADE_RADIUS` along the world's x and z.
    pub gradient: Vector2<f32>,
}

/// The shadows that trees cast on one cell. Its memory serves one cell after another.
pub(super) struct CellShadows {
    shadows: Vec<TreeShadow>,
    /// Whether `shadows` holds all of them. If not, the light map stands in.
    is_complete: bool,
}

fn local_place(ground: &Ground, clump: &Clump) -> Point3<f64> {
    Point3::new(clump.at[0] * ground.size.x, 0.0, clump.at[1] * ground.size.z)
}

/// Whether a shadow's parallelogram may overlap a local box. Only the parallelogram's own sides are tried as borders.
fn may_overlap(shadow: &TreeShadow, region: &Aabb) -> bool {
    let to_silhouette = shadow.to_silhouette;
    let middle = to_silhouette * (region.centre().coords.xz() - shadow.corner);
    let half_size = to_silhouette.abs() * (region.max - region.min).xz() / 2.0;
    (0..2).all(|axis| (middle[axis] - 0.5).abs() < half_size[axis] + 0.5)
}

impl CellShadows {
    pub fn new() -> Self {
        Self { shadows: Vec::with_capacity(MOST_SHADOWS), is_complete: false }
    }

    /// Leaves all shadows to the light map, until the next call of `find`.
    pub fn forget(&mut self) {
        self.is_complete = false;
    }

    /// Finds the shadows of single trees on `clumps`, if the light has such shadows.
    pub fn find(&mut self, clumps: &[Clump], ground: &Ground, light: &Light) {
        self.is_complete = light.near_trees().and(light.occluders()).is_some_and(|occluders| {
            let tallest = clumps.iter().map(|clump| clump.size).fold(0.0, f32::max);
            let roots = Aabb::around(clumps.iter().map(|clump| local_place(ground, clump)));
            self.gather(&occluders, &roots.grown(f64::from(tallest * SHADE_RADIUS)))
        });
    }

    /// Fills `shadows` with the shadows that may touch a local box. Returns whether there was room for all of them.
    fn gather(&mut self, occluders: &Occluders, region: &Aabb) -> bool {
        self.shadows.clear();
        tree_shadows::visit(occluders, region, |shadow| {
            if self.shadows.len() < MOST_SHADOWS && may_overlap(&shadow, region) {
                self.shadows.push(shadow);
            }
        });
        self.shadows.len() < MOST_SHADOWS
    }

    /// The light on one of the clumps that `find` was given.
    pub fn shade(&self, clump: &Clump, ground: &Ground, light: &Light) -> Shade {
        let Some(occluders) = light.occluders().filter(|_| self.is_complete) else {
            return Shade { exposure: light.exposure(clump.at, AT_GROUND_LEVEL), gradient: Vector2::zeros() };
        };
        let past_hills = light.exposure_past(clump.at, AT_GROUND_LEVEL, Some(1.0));
        if self.shadows.is_empty() {
            return Shade { exposure: past_hills, gradient: Vector2::zeros() };
        }
        let root = local_place(ground, clump).coords.xz();
        let mut mean = 0.0;
        let mut gradient = Vector2::zeros();
        for direction in DIRECTIONS {
            let step = (direction * clump.size * SHADE_RADIUS).cast::<f64>();
            let local_step = ground.to_local.transform_vector(&[step.x, 0.0, step.y].into());
            let share = self
                .shadows
                .iter()
                .map(|shadow| shadow.sunlight(&occluders, root + local_step.xz()))
                .product::<f32>()
                / DIRECTIONS.len() as f32;
            mean += share;
            // For evenly spread directions, this sum is the slope of the plane that fits best.
            gradient += direction * share * 2.0;
        }
        // The sunlight is linear in the share that passes the trees, and this is its range.
        let [shadow_strength, _] = light.strengths;
        let range = past_hills.sunlight - (1.0 - shadow_strength);
        let sunlight = past_hills.sunlight - range * (1.0 - mean);
        Shade { exposure: Exposure { sunlight, ..past_hills }, gradient: gradient * range }
    }
}
