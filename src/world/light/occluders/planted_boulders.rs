//! The boulders that searches have planted lately. Neighbouring patches of ground ask for much the same ones.

use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use foldhash::fast::FixedState;

use crate::world::plants::cover_sample::Place;
use crate::world::plants::stone_pose::StonePose;

/// The places that are remembered. Each can be in only one slot, and pushes out what was there.
const SLOTS: usize = 2048;

#[derive(Clone, Copy)]
struct Planted {
    /// The bits of the place's x and z.
    place: [u64; 2],
    /// `None` where no boulder lies.
    pose: Option<StonePose>,
}

/// Any thread may search, so the slots are locked.
pub(crate) struct PlantedBoulders(Mutex<Vec<Option<Planted>>>);

impl Default for PlantedBoulders {
    fn default() -> Self {
        Self(Mutex::new(vec![None; SLOTS]))
    }
}

impl PlantedBoulders {
    /// How the boulder at a place lies, if there is one. `plant` is called only if that is not known.
    pub(super) fn pose_at(
        &self,
        place: &Place,
        plant: impl FnOnce() -> Option<StonePose>,
    ) -> Option<StonePose> {
        let place = [place.x, place.z].map(f64::to_bits);
        // A panic on another thread ends the program, so the lock is never found poisoned.
        let mut slots = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = &mut slots[FixedState::default().hash_one(place) as usize % SLOTS];
        slot.take_if(|planted| planted.place != place);
        slot.get_or_insert_with(|| Planted { place, pose: plant() }).pose
    }
}
