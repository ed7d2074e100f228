//! Carries each change from a scene to its state, and on to the views that show it.
//!
//! All views of one scene share one state. A view that shows another scene, or other settings, gets a second state.

use web_time::Instant;

use super::audience::Audience;
use super::resources::Resources;
use super::scene_state::{Preparation, Product, SceneState};
use super::scheduler::timing::{FRAMES_TO_CALM, FRAMES_TO_CATCH_UP, FRAMES_TO_IDLE};
use super::scheduler::{Client, ClientId, Progress, Scheduler, Task};
use super::settings::Setup;
use super::view_state::{Shown, ViewState};
use super::views::{KnownView, Views};
use crate::scene::changes::Changes;
use crate::{Error, Scene};

/// What a renderer keeps for each view.
#[derive(Default)]
pub(super) struct Viewer {
    /// The state that it last drew.
    state: Option<ClientId>,
    pub caches: ViewState,
}

/// What a host wants to draw.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub scene: &'a Scene,
    pub setup: Setup,
    /// The place in `Views::all` of the view that asks, unless the scene is only being prepared.
    pub view: Option<usize>,
}

/// A state that can be drawn.
struct Live {
    id: ClientId,
    state: SceneState,
    /// The frame in which it last took up another version of its scene.
    changed_in: u64,
    audience: Audience,
}

/// A preparation, and what it is to replace.
struct Update {
    preparation: Preparation,
    /// `None` for a new state beside the others.
    replaces: Option<ClientId>,
    /// What has changed in the replaced state since it was cloned. The preparation takes that back.
    missed: Changes,
}

impl Update {
    fn new(preparation: Preparation, replaces: Option<ClientId>) -> Self {
        Self { preparation, replaces, missed: Changes::default() }
    }
}

pub(super) struct SceneStates {
    /// The one that was last drawn or prepared comes last.
    live: Vec<Live>,
    /// What `prepare_until` has made of a scene that is not ready yet.
    staged: Option<Update>,
    /// The state that was last prepared for no view in particular, until one draws it.
    awaited: Option<ClientId>,
    pub views: Views<Viewer>,
    scheduler: Scheduler<Product>,
    pub resources: Resources,
}

impl SceneStates {
    pub fn new(resources: Resources) -> Self {
        Self {
            live: Vec::new(),
            staged: None,
            awaited: None,
            views: Views::new(),
            scheduler: Scheduler::new(),
            resources,
        }
    }

    /// The state that was last drawn or prepared.
    pub fn current(&self) -> Option<&SceneState> {
        self.live.last().map(|live| &live.state)
    }

    /// Makes the state that shows the wanted scene the current one, if there is any such state.
    pub fn select(&mut self, wanted: Wanted) -> bool {
        let found = self.live.iter().rposition(|live| live.state.shows(wanted.scene, wanted.setup));
        found.inspect(|&at| self.live[at..].rotate_left(1)).is_some()
    }

    /// Works towards a current state that shows the wanted scene. Returns the share that is done, which is 1 unless
    /// there is a `deadline`. Until then, and after an error, all states are as they were.
    pub fn prepare_until(&mut self, wanted: Wanted, deadline: Option<Instant>) -> Result<f32, Error> {
        let is_for_wanted =
            |update: &mut Update| update.preparation.state().shows(wanted.scene, wanted.setup);
        let mut update = match self.staged.take_if(is_for_wanted) {
            Some(staged) => staged,
            None => self.begin_update(wanted)?,
        };
        let progress = self.advance(&mut update, deadline);
        let mut share = 1.0;
        match progress {
            Ok(Progress::Done) => {
                let frame = self.scheduler.frame();
                let live = self.commit(update);
                live.changed_in = frame;
                live.audience.begin_version(frame);
                if wanted.view.is_none() {
                    self.awaited = Some(live.id);
                }
            }
            Ok(Progress::Waiting) => {
                share = update.preparation.share_done();
                self.staged = Some(update);
            }
            Err(_) => drop(update),
        }
        self.tidy();
        progress.map(|_| share)
    }

    /// Counts a frame of the view at this place in `views`. Call it before the frame's scene is prepared.
    pub fn count_frame(&mut self, view: usize) {
        let view = &mut self.views.all[view];
        view.last_frame = Some(self.scheduler.count_frame(view.last_frame));
    }

    /// Drops the views that have long been idle. That moves the others to new places in `views`.
    pub fn forget_idle_views(&mut self) {
        self.views.forget_idle(self.scheduler.frame());
    }

    /// Takes what other threads have made for the current state, and starts what is due. With `is_complete`, or long
    /// enough after the last change, it finishes all that is owed.
    pub fn catch_up(&mut self, is_complete: bool) -> Result<(), Error> {
        let live = self.current_live();
        let id = live.id;
        let calm_frames = self.scheduler.frames_since(live.changed_in);
        let finished = self.scheduler.take_finished(id)?;
        self.deliver(finished)?;
        if is_complete || calm_frames >= FRAMES_TO_CATCH_UP {
            return self.finish_owed_work();
        }
        let state = &self.live[self.live.len() - 1].state;
        for owed in state.owed() {
            self.scheduler.start(id, state, owed, calm_frames >= FRAMES_TO_CALM);
        }
        Ok(())
    }

    /// Turns the view at this place in `views` to the current state, and returns both.
    pub fn turn_of(&mut self, view: usize) -> (&mut ViewState, Shown<'_>) {
        let live = self.live.last_mut().expect("a scene is prepared before it is drawn");
        let view = &mut self.views.all[view];
        live.audience.add(view.id);
        self.awaited.take_if(|awaited| *awaited == live.id);
        if view.kept.state.replace(live.id) != Some(live.id) {
            view.kept.caches.note(&Changes::everything());
        }
        let shown = Shown {
            state: &live.state,
            page_share: view.page_share,
            calm_frames: self.scheduler.frames_since(live.changed_in),
            is_behind: !live.state.owed().is_empty(),
        };
        (&mut view.kept.caches, shown)
    }

    fn current_live(&self) -> &Live {
        self.live.last().expect("a scene is prepared before it is drawn")
    }

    fn begin_update(&mut self, wanted: Wanted) -> Result<Update, Error> {
        let id = self.scheduler.new_client();
        let Some(base) = self.closest_state(wanted) else {
            let state = SceneState::empty(&mut self.resources, wanted.scene, wanted.setup)?;
            return Ok(Update::new(Preparation::new(id, state, Changes::everything()), None));
        };
        let may_replace = self.may_replace(&self.live[base], wanted);
        let base = &mut self.live[base];
        let mut state = if may_replace { base.state.clone() } else { base.state.fork() };
        let changes = if may_replace && state.setup == wanted.setup {
            Changes::between(&state.scene, wanted.scene)
        } else {
            Changes::everything()
        };
        if !may_replace {
            base.audience = Audience::default();
        }
        state.scene = wanted.scene.clone();
        state.setup = wanted.setup;
        Ok(Update::new(Preparation::new(id, state, changes), may_replace.then_some(base.id)))
    }

    /// The place in `live` of the state that has the most in common with what is wanted.
    fn closest_state(&self, wanted: Wanted) -> Option<usize> {
        let own = wanted.view.and_then(|at| self.views.all[at].kept.state);
        // Of several that rank the same, this takes the one whose turn it is: that which was used the longest ago.
        (0..self.live.len()).rev().max_by_key(|&at| {
            let live = &self.live[at];
            (live.state.suits(wanted.scene, wanted.setup), Some(live.id) == own)
        })
    }

    /// Whether a state can go over to what is wanted, without loss to other views.
    fn may_replace(&self, live: &Live, wanted: Wanted) -> bool {
        let asker = wanted.view.map(|at| self.views.all[at].id);
        let frame = self.scheduler.frame();
        let is_other_viewer = |view: &&KnownView<Viewer>| {
            let is_active = view.last_frame.is_some_and(|last| frame <= last + FRAMES_TO_IDLE);
            is_active && view.kept.state == Some(live.id) && Some(view.id) != asker
        };
        let other_viewers = self.views.all.iter().filter(is_other_viewer).count();
        // Where no view asks, a state's only viewer is taken to be the one that the scene is prepared for.
        let is_alone = other_viewers <= usize::from(asker.is_none());
        is_alone || live.state.suits(wanted.scene, wanted.setup) && !live.audience.refuses(asker)
    }

    fn advance(&mut self, update: &mut Update, deadline: Option<Instant>) -> Result<Progress, Error> {
        self.check_gl(|states| {
            update.preparation.advance(&mut states.resources, &mut states.scheduler, deadline)
        })
    }

    /// Runs some work on a scene, and fails if that has left an error in GL's queue.
    fn check_gl<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let gpu = self.resources.gpu.clone();
        gpu.checked("loading the scene", || work(self))
    }

    /// Makes a finished update the current state, and tells its views.
    fn commit(&mut self, update: Update) -> &mut Live {
        let new_id = update.preparation.id;
        let (state, mut changes) = update.preparation.finish();
        changes.extend(&update.missed);
        let replaced = self.live.iter().position(|live| Some(live.id) == update.replaces);
        let live = match replaced {
            Some(at) => Live { state, ..self.live.remove(at) },
            None => {
                Live { id: new_id, state, changed_in: self.scheduler.frame(), audience: Audience::default() }
            }
        };
        live.state.change_in_place(&changes);
        self.tell(live.id, &changes);
        self.live.push_mut(live)
    }

    /// Passes the changes to a state on to all that go on from it.
    fn tell(&mut self, id: ClientId, changes: &Changes) {
        for view in self.views.all.iter_mut().filter(|view| view.kept.state == Some(id)) {
            view.kept.caches.note(changes);
        }
        if let Some(staged) = self.staged.as_mut().filter(|staged| staged.replaces == Some(id)) {
            staged.missed.extend(changes);
        }
    }

    /// Takes the results of other threads into the current state. They travel as any other change does.
    fn deliver(&mut self, products: Vec<Product>) -> Result<(), Error> {
        if products.is_empty() {
            return Ok(());
        }
        let id = self.current_live().id;
        let state = self.current_live().state.clone();
        let mut preparation = Preparation::new(self.scheduler.new_client(), state, Changes::default());
        let delivered = self.check_gl(|states| {
            for product in products {
                preparation.receive(product, &mut states.resources)?;
            }
            preparation.advance(&mut states.resources, &mut states.scheduler, None)
        });
        match delivered {
            Ok(_) => _ = self.commit(Update::new(preparation, Some(id))),
            // A light map may have been changed in place already.
            Err(_) => self.tell(id, &Changes::everything()),
        }
        self.tidy();
        delivered.map(drop)
    }

    fn finish_owed_work(&mut self) -> Result<(), Error> {
        let id = self.current_live().id;
        let owed_of = |states: &Self, task: Task| {
            let owed = states.current_live().state.owed().into_iter();
            owed.map(|owed| owed.work).filter(move |work| work.task == task)
        };
        for task in Task::IN_ORDER {
            let running = owed_of(self, task).map(|work| self.scheduler.wait_for(id, work));
            let products = running.filter_map(Result::transpose).collect::<Result<_, _>>()?;
            self.deliver(products)?;
            // A job that was running may have had older inputs.
            let products = owed_of(self, task).map(|work| self.current_live().state.job(work)()).collect();
            self.deliver(products)?;
        }
        Ok(())
    }

    /// Drops the states that no view shows, but for the current and the awaited one, and all that only they have used.
    pub fn tidy(&mut self) {
        let current = self.live.last().map(|live| live.id);
        let is_shown = |id| {
            [current, self.awaited].contains(&Some(id))
                || self.views.all.iter().any(|view| view.kept.state == Some(id))
        };
        self.live.retain(|live| is_shown(live.id));
        let is_live = |id| self.live.iter().any(|live| live.id == id);
        self.staged.take_if(|staged| staged.replaces.is_some_and(|id| !is_live(id)));
        let staged = self.staged.as_ref().map(|staged| staged.preparation.id);
        self.scheduler.retain(|id| is_live(id) || Some(id) == staged);
        self.resources.tidy();
    }
}
