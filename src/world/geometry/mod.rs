//! Shapes that know nothing of terrain: boxes, rectangles, and the planes that cull them.

pub(crate) mod areas;
pub(crate) mod box_tree;
pub(crate) mod frustum;
pub(crate) mod hull;
pub(crate) mod islands;
pub(crate) mod rect;
pub(crate) mod screen;
pub(crate) mod shelves;
pub(crate) mod transform;
