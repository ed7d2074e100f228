//! A change of unit and of zero, as from a file's stored values to heights.

/// Maps a value to `value * factor + offset`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Linear {
    pub factor: f64,
    pub offset: f64,
}

impl Linear {
    pub const IDENTITY: Self = Self { factor: 1.0, offset: 0.0 };

    /// The map of a file that may state a factor, an offset or both. Returns `None` if the file states neither.
    pub fn stated(factor: Option<f64>, offset: Option<f64>) -> Option<Self> {
        if factor.is_none() && offset.is_none() {
            return None;
        }
        Some(Self { factor: factor.unwrap_or(1.0), offset: offset.unwrap_or(0.0) })
    }

    pub fn apply(self, value: f64) -> f64 {
        value * self.factor + self.offset
    }
}
