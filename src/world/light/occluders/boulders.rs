//! The occluders of one `<GroundCover>` of boulders. Ground cover is stored nowhere, so a search plants the boulders
//! that it may need.

use std::sync::Arc;

use nalgebra::Point3;

use super::copies::{Instance, Reach, Scale};
use super::occluder::{Occluder, Search};
use super::shape::Shape;
use super::sun_space::SunSpace;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::plants::cover::{Clump, CoverRules};
use crate::world::plants::cover_sample::WrappedSample;
use crate::world::plants::stone_pose::StoneLaying;

/// A sample is left out of a search that would go through more of its points than this. Its boulders would be specks.
const MOST_POINTS: f64 = 20_000.0;

#[derive(Clone)]
pub(crate) struct BoulderOccluders {
    pub rules: CoverRules,
    /// The places at which boulders may lie. Each sample is drawn out to its own reach.
    pub samples: Arc<[WrappedSample]>,
    pub laying: StoneLaying,
    pub shape: Arc<Shape>,
}

/// The greatest scale that a boulder of this size can have.
fn scale_up_to(size: f32) -> Scale {
    Scale { height: StoneLaying::greatest_height(size), width: size }
}

impl BoulderOccluders {
    pub(super) fn largest(&self) -> f32 {
        let [smallest, largest] = self.rules.stone_size;
        smallest.max(largest)
    }

    /// A box whose x and z hold the shade of any boulder that lies in `roots`.
    pub(super) fn shaded_from(&self, roots: &Aabb, sun: &SunSpace) -> Aabb {
        Reach::of_solid(&self.shape, sun).around(roots, scale_up_to(self.largest()))
    }

    pub(super) fn visit<'a>(
        &'a self,
        ground: &Ground,
        sun: &'a SunSpace,
        search: &Search,
        visit: &mut dyn FnMut(&Occluder<'a>),
    ) {
        let reach = Reach::of_solid(&self.shape, sun);
        // The world box in which the boulders up to some size lie, if they shade the region.
        let sources = |size: f32| {
            let shade = reach.around(&Aabb::around([Default::default()]), scale_up_to(size));
            let roots =
                Aabb { min: search.region.min - shade.max.coords, max: search.region.max - shade.min.coords };
            roots.transformed(&ground.to_world)
        };
        let mut world_box = None;
        for sample in self.samples.iter() {
            let range = sample.reach() as f32;
            let strength = |size: f32| search.strength(reach.size(scale_up_to(size)), range);
            if strength(self.largest()) == 0.0 {
                continue;
            }
            let world_box = world_box.get_or_insert_with(|| sources(self.largest()));
            if sample.points_in(world_box) > MOST_POINTS {
                continue;
            }
            // Most boulders are small, and shade the region only from close by.
            let may_shade = |[x, z]: [f64; 2], size: f32| {
                let local = Aabb::around([ground.to_local.transform_point(&Point3::new(x, 0.0, z))]);
                let is_near = || reach.around(&local, scale_up_to(size)).overlaps_on_map(&search.region);
                strength(size) > 0.0 && (!ground.is_upright() || is_near())
            };
            for clump in sample.stones_in(&self.rules, world_box, may_shade) {
                visit(&self.instance(&clump, ground, range, strength(clump.size)).occluder(reach));
            }
        }
    }

    fn instance(&self, clump: &Clump, ground: &Ground, range: f32, strength: f32) -> Instance {
        let pose = self.laying.pose(clump);
        let scale = Scale { height: pose.height, width: pose.width };
        let to_local = ground.to_local.fixed_view::<3, 3>(0, 0).into_owned().cast::<f32>();
        let axes = scale.under(to_local * pose.orientation.to_rotation_matrix().matrix());
        Instance {
            root: ground.to_local.transform_point(&pose.root),
            scale,
            axes,
            shadow_axes: axes,
            range: Some(range),
            strength,
        }
    }
}
