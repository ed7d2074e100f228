//! Sun, sky and haze, and the shadows that hills, trees, rocks and models cast.

pub(crate) mod clouds;
pub(crate) mod daylight;
pub(crate) mod fixed_shadows;
pub(crate) mod haze;
pub(crate) mod light_map;
pub(crate) mod lighting;
pub(crate) mod mist;
pub(crate) mod occluders;
pub(crate) mod receivers;
pub(crate) mod sun_camera;
pub(crate) mod tree_shadows;
