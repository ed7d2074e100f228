//! Decides when owed work is done. The same rules serve the first frame, a flight and an edit.
//!
//! Work that takes longer than a frame is listed in `work.rs`. The [`Scheduler`] runs it on other threads, while an
//! older result from the [`Stock`] stands in. Work within a frame is paid for from the view's [`FrameBudget`].
//! `timing.rs` holds the deadlines of both.

mod background;
mod budget;
mod stock;
pub(super) mod timing;
mod work;

use std::sync::mpsc::{Receiver, TryRecvError};

use crate::Error;
pub(super) use budget::{FrameBudget, FrameLoad};
pub(super) use stock::{Recipe, Stock};
pub(super) use work::{Client, Job, Owed, Progress, Task, Urgency, Work};

/// Names one of the scheduler's clients.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct ClientId(u64);

/// The latest job for one piece of a client's work.
struct Started<P> {
    client: ClientId,
    work: Work,
    /// The frame in which the job began.
    frame: u64,
    /// `None` once the product has been handed over.
    product: Option<Receiver<P>>,
}

/// A renderer's clock, and its jobs on other threads. Each job hands back a `P`.
pub(super) struct Scheduler<P> {
    frame: u64,
    clients: u64,
    jobs: Vec<Started<P>>,
}

fn lost_job() -> Error {
    Error::Gl("work on another thread has failed".into())
}

impl<P: Send + 'static> Scheduler<P> {
    pub fn new() -> Self {
        Self { frame: 0, clients: 0, jobs: Vec::new() }
    }

    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// Counts a frame of a view whose last frame was `last_frame`, and returns the number of this one. The clock moves
    /// on only when a view comes round again, so it keeps the pace of the view that is drawn most often.
    pub fn count_frame(&mut self, last_frame: Option<u64>) -> u64 {
        if last_frame.is_none_or(|last| last == self.frame) {
            self.frame += 1;
        }
        self.frame
    }

    pub fn frames_since(&self, frame: u64) -> u32 {
        (self.frame - frame).try_into().unwrap_or(u32::MAX)
    }

    pub fn new_client(&mut self) -> ClientId {
        self.clients += 1;
        ClientId(self.clients)
    }

    /// Drops the jobs of all clients but those that are `is_alive`.
    pub fn retain(&mut self, is_alive: impl Fn(ClientId) -> bool) {
        self.jobs.retain(|job| is_alive(job.client));
    }

    /// Starts a job for some work, unless one is running or it is too soon for the next. `is_calm` says that the
    /// scene has stopped changing, so that waiting would save nothing.
    pub fn start(&mut self, id: ClientId, client: &impl Client<Product = P>, owed: Owed, is_calm: bool) {
        let work = owed.work;
        if let Some(at) = self.position(id, work) {
            let last = &self.jobs[at];
            let is_due = is_calm || self.frame >= last.frame + timing::frames_between_jobs(owed);
            if last.product.is_some() || !is_due {
                return;
            }
            self.jobs.swap_remove(at);
        }
        // A job that changes a light map in place cannot be abandoned, so it must be possible to wait for it.
        let product = if work.task == Task::FollowEdits && !background::may_wait() {
            background::run_here(client.job(work))
        } else {
            background::start(client.job(work))
        };
        self.jobs.push(Started { client: id, work, frame: self.frame, product: Some(product) });
    }

    /// The products of a client's jobs that are done.
    pub fn take_finished(&mut self, id: ClientId) -> Result<Vec<P>, Error> {
        let mut finished = Vec::new();
        for job in self.jobs.iter_mut().filter(|job| job.client == id) {
            let Some(receiver) = job.product.take() else { continue };
            match receiver.try_recv() {
                Ok(product) => finished.push(product),
                Err(TryRecvError::Empty) => job.product = Some(receiver),
                Err(TryRecvError::Disconnected) => return Err(lost_job()),
            }
        }
        Ok(finished)
    }

    /// Waits for the job that is running for some work, if there is one. Where this thread may not wait, a job that is
    /// not done is abandoned.
    pub fn wait_for(&mut self, id: ClientId, work: Work) -> Result<Option<P>, Error> {
        let Some(receiver) = self.position(id, work).and_then(|at| self.jobs[at].product.take()) else {
            return Ok(None);
        };
        if background::may_wait() {
            receiver.recv().map(Some).map_err(|_| lost_job())
        } else {
            Ok(receiver.try_recv().ok())
        }
    }

    fn position(&self, id: ClientId, work: Work) -> Option<usize> {
        self.jobs.iter().position(|job| job.client == id && job.work == work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_keeps_the_pace_of_the_view_that_is_drawn_most_often() {
        let mut scheduler = Scheduler::<()>::new();
        let mut last_frames = [None; 4];
        let mut turn = |number: u32| {
            // The last view is a minimap, which is drawn in every tenth turn.
            let views = if number.is_multiple_of(10) { 4 } else { 3 };
            for last in &mut last_frames[..views] {
                *last = Some(scheduler.count_frame(*last));
            }
            scheduler.frame()
        };
        turn(0);
        let start = turn(1);
        assert_eq!((2..=101).map(turn).last(), Some(start + 100));
    }
}
