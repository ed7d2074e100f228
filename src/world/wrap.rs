//! What a texture shows past its edges.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    /// The texels of the edge go on for ever.
    Clamp,
    /// Every other repeat is a mirror image.
    Mirror,
}

impl Wrap {
    /// The coordinate from 0 to 1 at which the texture shows the same as at `coordinate`.
    pub fn fold(self, coordinate: f32) -> f32 {
        match self {
            Self::Repeat => coordinate.rem_euclid(1.0),
            Self::Clamp => coordinate.clamp(0.0, 1.0),
            Self::Mirror => 1.0 - (coordinate.rem_euclid(2.0) - 1.0).abs(),
        }
    }
}
