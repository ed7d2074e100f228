//! How much one frame of one view may spend on the terrain's material, in pages and at pixels.
//!
//! Work is counted in slots' worth of texels: 1 is a page of the usual size.
//!
//! The budget has three parts. The *allowance* pays for sharpening what the frame shows, and for the pages that edits
//! have touched. Outdated pages are baked on top of that, at the rate that meets a deadline. A place that the host
//! wants to get ready for has what is left of the usual allowance.

use std::ops::RangeInclusive;

use super::timing::{FRAMES_TO_CALM, FRAMES_TO_REBAKE, FRAMES_TO_REBAKE_WHILE_CHANGING};
use crate::render::frame::FrameTimes;
use crate::render::settings::USUAL_PIXELS;
use crate::world::math::mix;
use crate::world::pages::choice::Allowance;

/// An eye at rest needs no new geometry and sees every blur, so it may spend this many times `Allowance::most`.
const WORK_AT_REST: f32 = 2.2;
/// The share of `Allowance::usual` that a view full of plants leaves, since plants take the frame's time.
const USUAL_IN_A_CROWD: f32 = 0.2;
/// The share of `Allowance::most` that a view full of plants leaves.
const MOST_IN_A_CROWD: f32 = 0.5;
/// A view full of plants tolerates this many times the blur, since plants hide the ground.
const BLUR_IN_A_CROWD: f32 = 2.0;
/// The most debt that frames can run up, as a multiple of `Allowance::least`.
const MOST_DEBT: f32 = 4.0;
/// How far the size of the picture can scale the allowance. For a large picture, the cache is the limit.
const SIZE_FACTORS: RangeInclusive<f32> = 0.5..=1.5;
/// The fetches of a texel for which a quality's allowance is given.
const USUAL_FETCHES: f32 = 17.0;
/// How far a cheap or a costly material scales `Allowance::most`. A page has other costs beside its fetches.
const MATERIAL_FACTORS: RangeInclusive<f32> = 0.8..=1.3;
/// How far a host's frame times can scale the allowance.
const PACES: RangeInclusive<f32> = 0.25..=4.0;
/// How far one frame's time can change the pace. It falls quickly, since a late frame shows more than blur does.
const PACE_STEPS: RangeInclusive<f32> = 0.7..=1.15;

fn within(value: f32, range: RangeInclusive<f32>) -> f32 {
    value.clamp(*range.start(), *range.end())
}

/// What a frame's allowance depends on.
pub(in crate::render) struct FrameLoad {
    /// What the quality allows, before anything scales it.
    pub allowance: Allowance,
    /// The pixels of the frame's picture.
    pub pixels: f32,
    /// The texture fetches for one texel of the most costly material.
    pub fetches: f32,
    /// The plants in view, as a share of `QualityPreset::crowded_plants`.
    pub crowding: f32,
    pub times: Option<FrameTimes>,
    /// Whether the camera is at rest.
    pub is_at_rest: bool,
    /// The frames since the scene last changed.
    pub calm_frames: u32,
}

pub(in crate::render) struct FrameBudget {
    allowance: Allowance,
    /// The pixels of this frame's picture.
    pixels: f32,
    /// What this frame has spent of its allowance.
    spent: f32,
    /// What this frame may still spend on pages that edits have touched.
    for_edits: f32,
    /// Work on a place that this frame does not show goes on until `spent` has reached this.
    for_later: f32,
    /// How far recent frames have gone past their `Allowance::least`.
    debt: f32,
    /// Whether the last frame had to leave work that was worth its cost.
    fell_short: bool,
    /// Whether pages are owed to a new material or to an edit.
    has_changed: bool,
    /// The factor on the allowance that the host's frame times have arrived at.
    pace: f32,
    /// After a change to the scene, the frames in which all outdated pages are to be baked.
    frames_left: Option<u32>,
    /// The area of outdated pages that this frame still has to bake, to meet that deadline. It is negative where
    /// earlier frames have gone past their share of that area.
    owed: f32,
}

impl Default for FrameBudget {
    fn default() -> Self {
        Self {
            allowance: Allowance { least: 0.0, usual: 0.0, most: 0.0, tolerated_blur: 0.0 },
            pixels: USUAL_PIXELS,
            spent: 0.0,
            for_edits: 0.0,
            for_later: 0.0,
            debt: 0.0,
            fell_short: false,
            has_changed: false,
            pace: 1.0,
            frames_left: None,
            owed: 0.0,
        }
    }
}

impl FrameBudget {
    /// Starts the deadline by which all pages must show a change to the scene.
    pub fn note_change(&mut self) {
        self.has_changed = true;
    }

    /// Settles the last frame's account, and works out what this frame may spend.
    pub fn begin_frame(&mut self, load: &FrameLoad) {
        self.follow_changes(load.calm_frames);
        self.follow_times(load.times);
        self.pixels = load.pixels;
        self.fell_short = false;

        let size_factor = within((load.pixels / USUAL_PIXELS).sqrt(), SIZE_FACTORS);
        let scale = size_factor * self.pace;
        let in_flight = self.allowance_in_flight(load, scale);
        let least = in_flight.least;

        // Frames that spend more than the least make up for it later, so that what hardly shows stays cheap.
        self.debt = (self.debt + self.spent - least).clamp(0.0, least * MOST_DEBT);
        self.spent = 0.0;

        // While changes go on, meshes and shadows need their share of the frame.
        let is_changing = load.calm_frames < FRAMES_TO_CALM;
        self.allowance = if load.is_at_rest && !is_changing {
            let all = load.allowance.most * scale * WORK_AT_REST;
            Allowance { least: all, usual: all, most: all, ..load.allowance }
        } else {
            Allowance { least: least - self.debt, ..in_flight }
        };
        self.for_edits = if is_changing { least } else { self.allowance.usual };
        self.for_later = in_flight.usual;
    }

    /// The allowance of a moving camera that has no debt. `scale` is the factor for the picture's size and the pace.
    fn allowance_in_flight(&self, load: &FrameLoad, scale: f32) -> Allowance {
        let given = &load.allowance;
        let material_factor = within(USUAL_FETCHES / load.fetches, MATERIAL_FACTORS);
        // With the cube, a few plants make hardly any difference.
        let crowd = load.crowding.min(1.0).powi(3);
        let least = given.least * scale;
        Allowance {
            least,
            usual: (given.usual * scale * mix(1.0, USUAL_IN_A_CROWD, crowd)).max(least),
            most: (given.most * scale * material_factor * mix(1.0, MOST_IN_A_CROWD, crowd)).max(least),
            tolerated_blur: given.tolerated_blur * mix(1.0, BLUR_IN_A_CROWD, crowd) / self.pace,
        }
    }

    /// Moves the deadline for outdated pages on by a frame.
    fn follow_changes(&mut self, calm_frames: u32) {
        self.frames_left = if !self.has_changed {
            // The first frames of a scene have no change to catch up with.
            None
        } else if calm_frames < FRAMES_TO_CALM {
            Some(FRAMES_TO_REBAKE_WHILE_CHANGING)
        } else {
            FRAMES_TO_REBAKE.checked_sub(calm_frames).map(|left| left.max(1))
        };
        self.has_changed &= self.frames_left.is_some();
        // Once the deadline has come, all that is left is baked, however far earlier frames were ahead.
        if self.frames_left.is_none_or(|left| left == 1) {
            self.owed = 0.0;
        }
    }

    /// Raises the pace after a frame with time to spare, and lowers it after a late frame.
    ///
    /// A frame's time says something about the pace only if the pace made a difference to that frame.
    fn follow_times(&mut self, times: Option<FrameTimes>) {
        let Some(times) = times else {
            self.pace = 1.0;
            return;
        };
        let step = within(times.room(), PACE_STEPS);
        let made_a_difference = if step > 1.0 { self.fell_short } else { self.spent > 0.0 };
        if made_a_difference {
            self.pace = within(self.pace * step, PACES);
        }
    }

    /// The allowance for the tiles that this frame shows.
    pub fn allowance(&self) -> Allowance {
        self.allowance
    }

    /// The allowance for a place that this frame does not show. This is whatever the picture has left over, but always
    /// a little more than has been spent, so that the work gets on.
    pub fn allowance_for_later(&self) -> Allowance {
        let all = self.for_later.max(self.spent.next_up());
        Allowance { least: all, usual: all, most: all, ..self.allowance }
    }

    pub fn pixels(&self) -> f32 {
        self.pixels
    }

    pub fn spent(&self) -> f32 {
        self.spent
    }

    pub fn spend(&mut self, area: f32) {
        self.spent += area;
    }

    /// Notes that work was left although it was worth its cost.
    pub fn note_shortfall(&mut self) {
        self.fell_short = true;
    }

    /// Works out this frame's part of the `damaged` area of pages, so that all of it is baked again in time.
    pub fn begin_repairs(&mut self, damaged: f32) {
        self.owed = damaged / self.frames_left.unwrap_or(1) as f32 + self.owed.min(0.0);
    }

    /// Returns whether a damaged page of this area is to be baked now. If so, the page is paid for.
    ///
    /// Edited pages have a share of the allowance. What is owed to the deadline does not come out of the allowance,
    /// which a flight needs.
    pub fn pay_for_repair(&mut self, area: f32, is_edited: bool) -> bool {
        if is_edited && self.for_edits > 0.0 {
            self.for_edits -= area;
            self.spent += area;
            return true;
        }
        let is_owed = self.owed > 0.0 && (!is_edited || self.has_changed);
        if is_owed {
            self.owed -= area;
        }
        is_owed
    }
}
