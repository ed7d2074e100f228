//! Every count of frames that paces the renderer's work.
//!
//! Frames are counted for each view: where four cameras take turns, one turn of all four is one frame.

use super::work::{Owed, Task, Urgency};

/// A scene that has not changed for this many frames is taken to have stopped changing. All owed work then starts.
pub(in crate::render) const FRAMES_TO_CALM: u32 = 3;
/// This many frames after the last change, a frame waits for what other threads still owe. That leaves the pages time
/// to follow before `FRAMES_TO_REBAKE`.
pub(in crate::render) const FRAMES_TO_CATCH_UP: u32 = 16;
/// This many frames after the last change, all outdated pages have been baked again.
pub(super) const FRAMES_TO_REBAKE: u32 = 27;
/// While the scene keeps changing, each outdated page is baked again about once in this many frames.
pub(super) const FRAMES_TO_REBAKE_WHILE_CHANGING: u32 = 480;
/// A new pattern needs new pages at once, so a pattern that keeps changing is taken up only once in this many frames.
pub(in crate::render) const FRAMES_BETWEEN_PATTERNS: u32 = 24;
/// Outdated batches of plants take turns at being made again, over this many frames.
pub(in crate::render) const FRAMES_TO_RENEW_BATCHES: u64 = 6;
/// A view that has missed this many frames has no more say in which scene its state shows.
pub(in crate::render) const FRAMES_TO_IDLE: u64 = 128;
/// A view that has missed this many frames gives its caches up.
pub(in crate::render) const FRAMES_TO_FORGET_A_VIEW: u64 = 480;

/// While the scene keeps changing, the frames from the start of a job to the start of the next for the same work.
pub(super) fn frames_between_jobs(owed: Owed) -> u64 {
    match (owed.work.task, owed.urgency) {
        (Task::ReadImages, _) | (_, Urgency::Missing) => 0,
        (_, Urgency::Slight) => 120,
        (Task::MapCanopy | Task::PlantForest, _) => 45,
        (Task::CastShadows | Task::FollowEdits, _) => 10,
        (Task::PackLayer, _) => 60,
        (Task::DrawImpostors, _) => 120,
    }
}
