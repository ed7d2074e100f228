//! Pure geometry. Nothing here touches files or OpenGL.

pub(crate) mod heightfield;
