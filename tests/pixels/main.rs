//! Draws small scenes with real OpenGL, and compares pixels with what formulas and geometry say.
//! With no usable context these tests fail; none is skipped.

mod antialias;
mod cameras;
mod cliffs;
mod close_up;
mod cover;
mod detail;
mod downloads;
mod edits;
mod frames;
mod habitats;
mod host;
mod host_context;
mod lakes;
mod material;
mod mesh;
mod mist;
mod model_levels;
mod models;
mod motion;
mod plants;
mod precision;
mod quads;
mod sharpness;
mod sky;
mod stones;
mod studio;
mod surfaces;
mod tiles;
mod trees;
mod user_shader;
mod views;
mod water;
mod weights;
