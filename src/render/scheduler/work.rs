//! The work that takes longer than a frame, and is done on other threads.

/// A kind of slow work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Task {
    /// Reads the pictures that the quality draws more finely than the scene keeps them.
    ReadImages,
    /// Makes the map of the canopy, which layers and other plants follow.
    MapCanopy,
    PlantForest,
    /// Makes a landscape's whole light map.
    CastShadows,
    /// Redoes the parts of a light map that edits have touched.
    FollowEdits,
    /// Packs a layer's height and occlusion into its colour map.
    PackLayer,
    DrawImpostors,
}

impl Task {
    /// The result of a task can make only later ones owed: new trees cast new shadows.
    pub const IN_ORDER: [Self; 7] = [
        Self::ReadImages,
        Self::MapCanopy,
        Self::PlantForest,
        Self::CastShadows,
        Self::FollowEdits,
        Self::PackLayer,
        Self::DrawImpostors,
    ];
}

/// One piece of slow work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::render) struct Work {
    pub task: Task,
    /// Tells apart the forests, light maps or layers of one scene.
    pub number: usize,
}

/// How badly a result is needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Urgency {
    /// Nothing can stand in for the result, so the scene cannot be drawn yet.
    Missing,
    /// An older result stands in.
    Outdated,
    /// An older result stands in, and the difference hardly shows.
    Slight,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::render) struct Owed {
    pub work: Work,
    pub urgency: Urgency,
}

/// How far some work has got.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Progress {
    Done,
    /// Some of it is left for a later call.
    Waiting,
}

/// Does one piece of slow work, on any thread.
pub(in crate::render) type Job<P> = Box<dyn FnOnce() -> P + Send>;

/// Something that the scheduler does slow work for.
pub(in crate::render) trait Client {
    /// What a job hands back.
    type Product: Send + 'static;

    /// All the work whose result is missing or outdated, whether or not a job is running for it.
    fn owed(&self) -> Vec<Owed>;

    /// A job for some owed work, with the inputs as they are now.
    fn job(&self, work: Work) -> Job<Self::Product>;
}
