//! The occluders of one `<GroundCover>` of boulders. Ground cover is stored nowhere, so a search plants the boulders
//! that it may need.

use std::sync::Arc;

use nalgebra::Vector4;

use super::copies::{Instance, Reach, Scale};
use super::occluder::{Occluder, Search};
use super::planted_boulders::PlantedBoulders;
use super::shape::Shape;
use super::sun_space::SunSpace;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::plants::cover::CoverRules;
use crate::world::plants::cover_sample::WrappedSample;
use crate::world::plants::stone_pose::{StoneLaying, StonePose};

/// A sample is left out of a search that would go through more of its points than this. Its boulders would be specks.
const MOST_POINTS: f64 = 20_000.0;

#[derive(Clone)]
pub(crate) struct BoulderOccluders {
    pub rules: CoverRules,
    /// The places at which boulders may lie. Each sample is drawn out to its own reach.
    pub samples: Arc<[WrappedSample]>,
    pub laying: StoneLaying,
    pub shape: Arc<Shape>,
    /// It holds for these `rules` on this version of the ground alone.
    pub planted: Arc<PlantedBoulders>,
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
        Reach::of_solid(&self.shape, sun, true).around(roots, scale_up_to(self.largest()))
    }

    pub(super) fn visit<'a>(
        &'a self,
        ground: &Ground,
        sun: &'a SunSpace,
        search: &Search,
        visit: &mut dyn FnMut(&Occluder<'a>),
    ) {
        let reach = Reach::of_solid(&self.shape, sun, search.is_sunlit);
        let largest = scale_up_to(self.largest());
        if search.strength(reach.size(largest), f32::INFINITY) == 0.0 {
            return;
        }
        let sources = reach.sources_of(&search.region, largest).transformed(&ground.to_world);
        for sample in self.samples.iter() {
            let range = sample.reach() as f32;
            if range < search.distance || sample.points_in(&sources) > MOST_POINTS {
                continue;
            }
            sample.stone_places_in(&self.rules, &sources, |place, size| {
                // Most boulders are small, and shade the region only from close by.
                let scale = scale_up_to(size);
                let strength = search.strength(reach.size(scale), range);
                let is_near = || {
                    let root = (ground.to_local * Vector4::new(place.x, 0.0, place.z, 1.0)).xyz().into();
                    reach.around(&Aabb { min: root, max: root }, scale).overlaps_on_map(&search.region)
                };
                if strength > 0.0
                    && (!ground.is_upright() || is_near())
                    && let Some(pose) =
                        self.planted.pose_at(place, || Some(self.laying.pose(&place.plant(&self.rules)?)))
                {
                    visit(&instance(&pose, ground, range, strength).occluder(reach));
                }
            });
        }
    }
}

fn instance(pose: &StonePose, ground: &Ground, range: f32, strength: f32) -> Instance {
    let scale = Scale { height: pose.height, width: pose.width };
    let to_local = ground.to_local.fixed_view::<3, 3>(0, 0).into_owned().cast::<f32>();
    let axes = scale.under(to_local * pose.orientation.to_rotation_matrix().matrix());
    let root = ground.to_local.transform_point(&pose.root);
    Instance { root, scale, axes, shadow_axes: axes, range: Some(range), strength }
}
