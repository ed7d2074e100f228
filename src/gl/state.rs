//! Fixed-function state. Each pass gives a whole [`State`], and so relies on nothing that an earlier pass left.

/// How drawing uses the depth buffer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Neither tests nor writes depth.
    Ignore,
    /// Draws where nothing is nearer, and leaves the depth as it is.
    Test,
    /// Tests and writes depth. Ties go to what was drawn first, which is the nearer when drawing front to back.
    Write,
    /// Writes depth, whatever depth was there before.
    Replace,
}

/// Which faces are left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cull {
    Nothing,
    Back,
    /// For a mirrored view, in which back faces wind like front faces.
    Front,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct State {
    pub depth: Depth,
    pub cull: Cull,
    /// Blends by source alpha, leaving the target's alpha alone.
    pub blend: bool,
    /// Enables `gl_ClipDistance[0]`.
    pub clip: bool,
    /// Makes a fragment's alpha decide how many samples of its pixel the fragment covers.
    pub alpha_to_coverage: bool,
    /// Pushes triangles back with a polygon offset, so that lines drawn on the triangles show.
    pub recessed: bool,
}

impl State {
    /// Covers the target with no test at all.
    pub const FLAT: Self = Self {
        depth: Depth::Ignore,
        cull: Cull::Nothing,
        blend: false,
        clip: false,
        alpha_to_coverage: false,
        recessed: false,
    };
}
