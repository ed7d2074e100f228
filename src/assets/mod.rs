//! Files to typed values. Nothing here touches OpenGL.

pub(crate) mod heightmap;
