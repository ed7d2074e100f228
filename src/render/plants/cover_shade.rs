//! The light on the clumps of one cell of ground cover.
//!
//! A card turns to the viewer, so where its corners will lie is not known when it is planted. It gets a plane instead:
//! the mean sunlight around its root, and how fast that changes along x and z. `clump.vert` reads the plane at each
//! corner. A shadow's edge thus runs softly across the cards, where one value for each would turn whole clumps dark.

use arrayvec::ArrayVec;
use nalgebra::{Point3, Vector2, Vector3};

use crate::render::light::{Exposure, Light};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::light::occluders::{Occluder, Occluders, Search, TreeShade};
use crate::world::light::tree_shadows::{self, TreeShadow};
use crate::world::math::mix;
use crate::world::plants::cover::Clump;
use crate::world::plants::cover_sample::MOST_IN_CELL;
use crate::world::shader_constants::shader_constant;

/// For `Light::exposure_past`: ground cover stands below all crowns.
pub(super) const AT_GROUND_LEVEL: f32 = 1.0;
/// A rock that is smaller than this share of the tallest clump casts no shadow on the clumps.
const LEAST_CASTER: f32 = 0.7;
/// How far from a root shadows are looked up, in the clump's heights.
const SHADE_RADIUS: f32 = shader_constant!("clump.vert", SHADE_RADIUS: f32);
/// Where the ground's normal has a smaller y, the look-ups tilt no further.
const LEAST_UPRIGHT: f32 = shader_constant!("clump.vert", LEAST_UPRIGHT: f32);
/// The directions of the look-ups, in x and z: the corners of an equilateral triangle.
const DIRECTIONS: [Vector2<f32>; 3] =
    [Vector2::new(1.0, 0.0), Vector2::new(-0.5, 0.866), Vector2::new(-0.5, -0.866)];

/// The light around a clump's root.
pub(super) struct Shade {
    pub exposure: Exposure,
    /// What the sunlight gains over `SHADE_RADIUS` along the world's x and z.
    pub gradient: Vector2<f32>,
}

/// What one clump's look-ups have found.
struct LookUps {
    /// Along the local axes, counted from the origin of the cell's search.
    points: [Vector3<f32>; DIRECTIONS.len()],
    /// The share of the sun that passes to each of `points`.
    sunlight: [f32; DIRECTIONS.len()],
    /// The share of the sky that shows past rocks and models.
    sky: f32,
}

/// The shadows that trees, rocks and models cast on one cell. Its memory serves one cell after another.
pub(super) struct CellShadows {
    /// One for each clump. The list is empty where nothing has a shadow of its own shape.
    look_ups: ArrayVec<LookUps, MOST_IN_CELL>,
    /// Whether `look_ups` have the shadows of trees. If not, the light map stands in.
    has_trees: bool,
}

impl LookUps {
    fn new(clump: &Clump, ground: &Ground, search: &Search) -> Self {
        let root = search.offset_of(&ground.to_local.transform_point(&clump.root));
        let to_local = ground.to_local.fixed_view::<3, 3>(0, 0).into_owned().cast::<f32>();
        let point = |direction: Vector2<f32>| {
            // The points follow the slope.
            let rise = -clump.normal.xz().dot(&direction) / clump.normal.y.max(LEAST_UPRIGHT);
            root + to_local * Vector3::new(direction.x, rise, direction.y) * (clump.size * SHADE_RADIUS)
        };
        Self { points: DIRECTIONS.map(point), sunlight: [1.0; DIRECTIONS.len()], sky: 1.0 }
    }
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
        Self { look_ups: ArrayVec::new(), has_trees: false }
    }

    /// Finds the shadows on `clumps`, which are drawn out to `reach`. Those that are only seen `from_afar` leave the
    /// trees to the light map.
    pub fn find(&mut self, clumps: &[Clump], reach: f32, from_afar: bool, light: &Light) {
        self.look_ups.clear();
        self.has_trees = !from_afar && light.near_trees().is_some();
        let Some(occluders) = light.occluders().filter(|_| !clumps.is_empty()) else { return };
        let ground = &occluders.ground;
        let tallest = clumps.iter().map(|clump| clump.size).fold(0.0, f32::max);
        let roots = Aabb::around(clumps.iter().map(|clump| clump.root)).transformed(&ground.to_local);
        let region = roots.grown(f64::from(tallest * SHADE_RADIUS));
        let search = Search {
            region,
            least_size: tallest * LEAST_CASTER,
            // A rock that ends sooner would leave its shadow behind.
            distance: reach,
            trees: TreeShade::Nothing,
            is_sunlit: true,
        };
        // Most cells of a meadow have no shadow on them, and need no look-ups.
        let start = |look_ups: &mut ArrayVec<_, MOST_IN_CELL>| {
            if look_ups.is_empty() {
                look_ups.extend(clumps.iter().map(|clump| LookUps::new(clump, ground, &search)));
            }
        };
        if self.has_trees {
            tree_shadows::visit(&occluders, &region, |shadow| {
                if may_overlap(&shadow, &region) {
                    start(&mut self.look_ups);
                    self.take_tree(&shadow, &occluders, &search.origin());
                }
            });
        }
        occluders.visit(&search, |occluder| {
            start(&mut self.look_ups);
            self.take(occluder, &occluders, &search);
        });
    }

    fn take_tree(&mut self, shadow: &TreeShadow, occluders: &Occluders, origin: &Point3<f64>) {
        for LookUps { points, sunlight, .. } in &mut self.look_ups {
            for (point, sunlight) in points.iter().zip(sunlight) {
                *sunlight *= shadow.sunlight(occluders, origin.coords.xz() + point.xz().cast());
            }
        }
    }

    fn take(&mut self, occluder: &Occluder, occluders: &Occluders, search: &Search) {
        let shadow = occluder.shadow(search, &occluders.sun);
        let contact = occluder.contact(search);
        let to_sun_space = occluders.sun.rotation.cast::<f32>();
        for LookUps { points, sunlight, sky } in &mut self.look_ups {
            if let Some(shadow) = &shadow {
                for (point, sunlight) in points.iter().zip(sunlight) {
                    *sunlight *= shadow.sunlight(&(to_sun_space * point));
                }
            }
            if let Some(contact) = &contact {
                *sky *= contact.sky(points.iter().sum::<Vector3<f32>>().xz() / points.len() as f32);
            }
        }
    }

    /// The light on the clump that `find` was given under this `number`.
    pub fn shade(&self, number: usize, clump: &Clump, light: &Light) -> Shade {
        let mapped = light.exposure_past(clump.at, AT_GROUND_LEVEL, self.has_trees.then_some(1.0));
        let Some(look_ups) = self.look_ups.get(number) else {
            return Shade { exposure: mapped, gradient: Vector2::zeros() };
        };
        let mut sunlight = 0.0;
        let mut gradient = Vector2::zeros();
        for (direction, passing) in DIRECTIONS.into_iter().zip(look_ups.sunlight) {
            let share = light.dimmed(mapped.sunlight, passing) / DIRECTIONS.len() as f32;
            sunlight += share;
            // For evenly spread directions, this sum is the slope of the plane that fits best.
            gradient += direction * share * 2.0;
        }
        let [shadow_strength, _] = light.strengths;
        let sky = mapped.sky * mix(1.0, light.lighting.encoded(look_ups.sky), shadow_strength);
        Shade { exposure: Exposure { sunlight, sky }, gradient }
    }
}
