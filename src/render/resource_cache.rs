//! Whatever is expensive to make, shared between a scene and its next version.
//!
//! A new scene is prepared while the old one still lives, so all that they have in common is found here,
//! and a failure leaves the old one whole. What takes longer than a frame is made on another thread, and an
//! older version stands in for it meanwhile.

use std::any::Any;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use web_time::Instant;

use super::background;
use super::shaders::Shader;
use crate::Error;
use crate::gl::{Gpu, Program};

/// A scene that has not changed for this many frames is taken to have stopped changing.
pub(super) const FRAMES_TO_CALM: u32 = 3;
/// A job that nothing has asked about for this many frames is dropped.
const FRAMES_TO_ABANDON: u64 = 60;

/// A key that is equal only to the very same allocation.
pub(super) struct Same<T: ?Sized>(pub Arc<T>);

impl<T: ?Sized> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// An entry that other threads may use too. It stays in the cache for as long as the `Rc` lives.
pub(super) type Sendable<T> = Rc<Arc<T>>;

/// A key for something that came from the cache.
pub(super) struct SameResource<T>(pub Rc<T>);

impl<T> PartialEq for SameResource<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// What to do about something that is not made yet.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum WaitPolicy {
    Wait,
    /// Take an older version, and wait only where there is none.
    StandIn,
    /// Take an older version. Where there is none, or after this time, give up for now.
    Until(Instant),
}

/// The key of something that is made on another thread.
pub(super) trait SlowKey: PartialEq + 'static {
    /// `None` if what was made for this key cannot stand in for `wanted`. Otherwise, the frames for which it
    /// does so before a newer one is begun, while the scene keeps changing.
    fn stands_in_for(&self, wanted: &Self) -> Option<u32>;
}

struct Entry {
    key: Box<dyn Any>,
    value: Weak<dyn Any>,
    /// The frame in which its making began.
    begun: u64,
}

struct Job {
    key: Box<dyn Any>,
    /// A `Receiver` of the thread's result.
    result: Box<dyn Any>,
    begun: u64,
    last_wanted: u64,
}

struct KnownProgram {
    shader: &'static Shader,
    options: Vec<&'static str>,
    program: Rc<Program>,
}

/// How the preparation of a scene has gone.
#[derive(Default)]
pub(super) struct Outcome {
    /// Whether anything stands in for a newer version.
    pub is_behind: bool,
    /// Whether its error only means that `WaitPolicy::Until` has run out.
    pub is_suspended: bool,
    /// All that it has shared.
    pub held: Vec<Rc<dyn Any>>,
}

pub(super) struct ResourceCache {
    pub gpu: Gpu,
    /// Frames drawn: in all, and since the scene last changed.
    pub frame: u64,
    pub calm_frames: u32,
    policy: WaitPolicy,
    /// Whether this preparation has made anything. Each one gets to, however late.
    has_worked: bool,
    outcome: Outcome,
    /// Kept for good: there are few, and a change of quality should not compile them again.
    programs: Vec<KnownProgram>,
    /// Oldest first.
    entries: Vec<Entry>,
    jobs: Vec<Job>,
    /// The type of everything that has been made.
    #[cfg(test)]
    pub made: Vec<&'static str>,
}

impl ResourceCache {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            gpu,
            frame: 0,
            calm_frames: 0,
            policy: WaitPolicy::Wait,
            has_worked: false,
            outcome: Outcome::default(),
            programs: Vec::new(),
            entries: Vec::new(),
            jobs: Vec::new(),
            #[cfg(test)]
            made: Vec::new(),
        }
    }

    /// Runs one preparation of a scene.
    pub fn prepare<T>(&mut self, policy: WaitPolicy, prepare: impl FnOnce(&mut Self) -> T) -> (T, Outcome) {
        (self.policy, self.has_worked) = (policy, false);
        (prepare(self), std::mem::take(&mut self.outcome))
    }

    /// The shader with those of the options that are true. The driver may still be compiling it, and
    /// `check_programs` tells whether that has worked.
    pub fn program(
        &mut self,
        shader: &'static Shader,
        options: &[(&'static str, bool)],
    ) -> Result<Rc<Program>, Error> {
        let options: Vec<_> = options.iter().filter(|(_, on)| *on).map(|(name, _)| *name).collect();
        if let Some(known) =
            self.programs.iter().find(|known| known.shader == shader && known.options == options)
        {
            return Ok(known.program.clone());
        }
        self.begin_work::<Program>()?;
        let program = Rc::new(shader.compile(&self.gpu, &options)?);
        self.programs.push(KnownProgram { shader, options, program: program.clone() });
        Ok(program)
    }

    pub fn program_count(&self) -> usize {
        self.programs.len()
    }

    /// Waits for the driver to compile all programs, as far as the policy allows. One that it refuses is forgotten.
    pub fn check_programs(&mut self) -> Result<(), Error> {
        let may_wait = !matches!(self.policy, WaitPolicy::Until(_));
        if !may_wait && self.programs.iter().any(|known| known.program.is_compiling()) {
            return Err(self.suspend());
        }
        let mut checked = Ok(());
        self.programs.retain(|known| match known.program.check() {
            Ok(()) => true,
            Err(fault) => {
                checked = Err(known.shader.refusal(&known.options, &fault));
                false
            }
        });
        checked
    }

    /// The `V` that was made for an equal `key` if something still holds it, or else a new one.
    pub fn share<K: PartialEq + 'static, V: 'static>(
        &mut self,
        key: K,
        make: impl FnOnce(&mut Self, &K) -> Result<V, Error>,
    ) -> Result<Rc<V>, Error> {
        if let Some((_, value, _)) = self.newest(|known: &K| *known == key) {
            return Ok(self.hold(value));
        }
        self.begin_work::<V>()?;
        let value = make(self, &key)?;
        Ok(self.insert(Box::new(key), value, self.frame))
    }

    /// Like `share`, but perhaps an older version. `start` gives the work for another thread, and `finish`
    /// takes its result to the GPU.
    pub fn share_slowly<K: SlowKey, V: 'static, R: Send + 'static, W: FnOnce() -> R + Send + 'static>(
        &mut self,
        key: K,
        start: impl FnOnce(&mut Self, &K) -> Result<W, Error>,
        finish: impl Fn(&Gpu, R) -> Result<V, Error>,
    ) -> Result<Rc<V>, Error> {
        let is_useful = |known: &K| *known == key || known.stands_in_for(&key).is_some();
        let must_wait = match self.policy {
            WaitPolicy::Wait => true,
            WaitPolicy::StandIn => self.newest::<K, V>(is_useful).is_none(),
            WaitPolicy::Until(_) => false,
        };
        let mut is_running = false;
        if let Some(at) = self.jobs.iter().position(|job| job.key.downcast_ref().is_some_and(is_useful)) {
            let job = self.jobs.swap_remove(at);
            let waits = must_wait && job.key.downcast_ref() == Some(&key) && background::may_wait();
            let receive =
                |result: &Receiver<R>| if waits { result.recv().ok() } else { result.try_recv().ok() };
            match job.result.downcast_ref().and_then(receive) {
                Some(result) => _ = self.insert(job.key, finish(&self.gpu, result)?, job.begun),
                None if must_wait => {}
                None => {
                    is_running = true;
                    self.jobs.push(Job { last_wanted: self.frame, ..job });
                }
            }
        }
        if must_wait || self.newest::<K, V>(|known| *known == key).is_some() {
            return self.share(key, |resources, key| {
                let work = start(resources, key)?;
                finish(&resources.gpu, work())
            });
        }
        let older = self.newest::<K, V>(is_useful);
        let is_due = older.as_ref().is_none_or(|(known, _, begun)| {
            let period = known.stands_in_for(&key).unwrap_or(0);
            self.calm_frames >= FRAMES_TO_CALM || self.frame >= begun + u64::from(period)
        });
        let older = older.map(|(_, value, _)| value);
        if is_due && !is_running {
            self.begin_work::<V>()?;
            let result = background::run(false, start(self, &key)?);
            let (key, result) = (Box::new(key), Box::new(result));
            self.jobs.push(Job { key, result, begun: self.frame, last_wanted: self.frame });
        }
        self.outcome.is_behind = true;
        older.map(|value| self.hold(value)).ok_or_else(|| self.suspend())
    }

    /// Whether this preparation has to be complete.
    pub fn must_wait(&self) -> bool {
        self.policy == WaitPolicy::Wait
    }

    /// Notes that something is not up to date yet, so that the scene is prepared again.
    pub fn fall_behind(&mut self) {
        self.outcome.is_behind = true;
    }

    /// The key, the value and the first frame of the newest entry that is alive and `fits`.
    fn newest<K: 'static, V: 'static>(&self, fits: impl Fn(&K) -> bool) -> Option<(&K, Rc<V>, u64)> {
        self.entries.iter().rev().find_map(|entry| {
            let key = entry.key.downcast_ref().filter(|key| fits(key))?;
            Some((key, entry.value.upgrade()?.downcast().ok()?, entry.begun))
        })
    }

    fn insert<V: 'static>(&mut self, key: Box<dyn Any>, value: V, begun: u64) -> Rc<V> {
        let value = Rc::new(value);
        self.entries.push(Entry { key, value: Rc::downgrade(&value) as Weak<dyn Any>, begun });
        self.hold(value)
    }

    fn hold<V: 'static>(&mut self, value: Rc<V>) -> Rc<V> {
        self.outcome.held.push(value.clone());
        value
    }

    #[cfg_attr(not(test), expect(clippy::extra_unused_type_parameters, reason = "tests count by type"))]
    fn begin_work<V>(&mut self) -> Result<(), Error> {
        let is_late = matches!(self.policy, WaitPolicy::Until(deadline) if Instant::now() > deadline);
        if std::mem::replace(&mut self.has_worked, true) && is_late {
            return Err(self.suspend());
        }
        #[cfg(test)]
        self.made.push(std::any::type_name::<V>());
        Ok(())
    }

    fn suspend(&mut self) -> Error {
        self.outcome.is_suspended = true;
        Error::Argument("the scene is not prepared yet".into())
    }

    /// Lets go of the keys of what nothing holds any more, and of jobs that nothing wants. A key may itself
    /// hold a value.
    pub fn tidy(&mut self) {
        self.jobs.retain(|job| job.last_wanted + FRAMES_TO_ABANDON > self.frame);
        while let Some(at) = self.entries.iter().position(|entry| entry.value.strong_count() == 0) {
            self.entries.remove(at);
        }
    }
}
