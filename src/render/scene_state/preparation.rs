//! Takes a scene state through a list of changes, in units small enough to stop between.

use std::rc::Rc;

use web_time::Instant;

use super::steps::{Draft, Step};
use super::{Product, SceneState};
use crate::Error;
use crate::render::resources::{Resources, SharedProgram};
use crate::render::scheduler::{Client, ClientId, Progress, Scheduler, Urgency};
use crate::scene::changes::{Affected, Changes, Place};

/// The share of a preparation that is left for the driver's compiler, once all steps are done.
const COMPILING_SHARE: f32 = 0.1;

/// What one unit of a preparation has come to.
#[derive(PartialEq)]
enum Outcome {
    Worked,
    /// Nothing can be done until another thread or the driver is.
    Blocked,
    Finished,
}

/// A scene state on its way to being drawable. Dropping it gives the work up.
pub(in crate::render) struct Preparation {
    /// Names the jobs whose results it cannot do without.
    pub id: ClientId,
    draft: Draft,
    steps: Vec<Step>,
    steps_done: usize,
    /// Those that it has asked for, and that were not finished then.
    new_programs: Vec<SharedProgram>,
}

impl Preparation {
    /// `state` must already hold the wanted scene and setup, and `changes` say how its parts fall short of those.
    pub fn new(id: ClientId, state: SceneState, changes: Changes) -> Self {
        let steps = Step::all(&state.scene);
        Self { id, draft: Draft::new(state, changes), steps, steps_done: 0, new_programs: Vec::new() }
    }

    pub fn state(&self) -> &SceneState {
        &self.draft.state
    }

    /// Takes in what another thread has made.
    pub fn receive(&mut self, product: Product, resources: &mut Resources) -> Result<(), Error> {
        self.draft.state.receive(product, resources, &mut self.draft.changes)
    }

    /// Works until all is done. With a `deadline` it never waits, and stops after the first unit that ends past it.
    pub fn advance(
        &mut self,
        resources: &mut Resources,
        scheduler: &mut Scheduler<Product>,
        deadline: Option<Instant>,
    ) -> Result<Progress, Error> {
        self.take_asked_programs(resources);
        loop {
            let outcome = self.do_one_unit(resources, scheduler, deadline.is_none())?;
            self.take_asked_programs(resources);
            if outcome == Outcome::Finished {
                return Ok(Progress::Done);
            }
            if outcome == Outcome::Blocked || deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return Ok(Progress::Waiting);
            }
        }
    }

    /// Roughly how much of the time lies behind it. This is below 1, since only `advance` can tell when all is done.
    pub fn share_done(&self) -> f32 {
        let weight = |steps: &[Step]| steps.iter().map(|step| step.weight()).sum::<f32>();
        weight(&self.steps[..self.steps_done]) / weight(&self.steps) * (1.0 - COMPILING_SHARE)
    }

    /// The finished state, and the changes with all that has followed from them.
    pub fn finish(self) -> (SceneState, Changes) {
        let Draft { state, mut changes, .. } = self.draft;
        if !self.new_programs.is_empty() {
            changes.add(Affected::Programs, Place::Everywhere);
        }
        (state, changes)
    }

    /// Each of a thousand tiles may ask for the same few programs, which are listed once.
    fn take_asked_programs(&mut self, resources: &mut Resources) {
        for program in resources.programs.take_asked() {
            if !self.new_programs.iter().any(|listed| Rc::ptr_eq(listed, &program)) {
                self.new_programs.push(program);
            }
        }
    }

    fn do_one_unit(
        &mut self,
        resources: &mut Resources,
        scheduler: &mut Scheduler<Product>,
        may_wait: bool,
    ) -> Result<Outcome, Error> {
        // Programs go first, since many drivers compile them on threads of their own meanwhile.
        if let Some(program) = self.new_programs.iter().find(|program| !program.is_begun()) {
            program.begin(&resources.gpu)?;
            return Ok(Outcome::Worked);
        }
        if let Some(outcome) = self.get_what_is_missing(resources, scheduler, may_wait)? {
            return Ok(outcome);
        }
        if let Some(&step) = self.steps.get(self.steps_done) {
            if self.draft.take(step, resources)? == Progress::Done {
                self.steps_done += 1;
            }
            return Ok(Outcome::Worked);
        }
        if !may_wait && self.new_programs.iter().any(|program| program.is_compiling()) {
            return Ok(Outcome::Blocked);
        }
        for program in &self.new_programs {
            program.finish()?;
        }
        Ok(Outcome::Finished)
    }

    /// Works towards the slow results that have no stand-in, which the next step may need. `None` if none is missing.
    fn get_what_is_missing(
        &mut self,
        resources: &mut Resources,
        scheduler: &mut Scheduler<Product>,
        may_wait: bool,
    ) -> Result<Option<Outcome>, Error> {
        let state = &self.draft.state;
        let mut missing = state.owed();
        missing.retain(|owed| owed.urgency == Urgency::Missing);
        let Some(first) = missing.first() else { return Ok(None) };
        let products = if may_wait {
            let running = scheduler.wait_for(self.id, first.work)?;
            vec![running.unwrap_or_else(|| state.job(first.work)())]
        } else {
            scheduler.take_finished(self.id)?
        };
        if products.is_empty() {
            for owed in missing {
                scheduler.start(self.id, state, owed, true);
            }
            return Ok(Some(Outcome::Blocked));
        }
        for product in products {
            self.receive(product, resources)?;
        }
        Ok(Some(Outcome::Worked))
    }
}
