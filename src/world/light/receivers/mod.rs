//! What takes the shade of `occluders/`. Each receiver works its light out once, and no frame does so again.
//!
//! | File | Receiver | Keeps |
//! |---|---|---|
//! | `ground.rs` | A patch of ground | A small map, which a page bake reads |
//! | `model.rs` | A placed model | The light that arrives at each texel of its own silhouette |
//! | `instance.rs` | A near tree or a rock | Twelve samples, which its vertices blend |
//! | `depth_map.rs` | A host's objects, which may be anywhere | Shadow maps around the eye |

pub(crate) mod depth_map;
pub(crate) mod ground;
pub(crate) mod instance;
pub(crate) mod model;
#[cfg(test)]
mod tests;
