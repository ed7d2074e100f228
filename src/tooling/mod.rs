//! What the `corrie` command needs beyond the public API. Any release may change it.

mod cameras;
mod coverage;
mod coverage_findings;
mod export;
mod folder;
mod forms;
mod heightmaps;
mod pictures;
mod starter;

pub use crate::assets::edit::SaveError;
pub use crate::assets::parameters::Component;
pub use crate::elevation::Facts;
pub use crate::files::write::replace as write_file;
pub use crate::files::write::{check as check_writable, is_standard_output, is_stream, open_stream};
pub use crate::files::write::{create_new as write_new_file, replace_from as write_file_from};
pub use crate::gl::GpuTimer;
pub use crate::platform::allocator::ReportingAllocator;
pub use crate::process::threads::refusal as thread_refusal;
pub use crate::render::note_on_textures;
pub use cameras::{camera_up, cameras, orthographic_height};
pub use coverage::{LayerCoverage, Layers, Shares, Spot};
pub use coverage_findings::{coverage_findings, findings_of_coverages};
pub use export::{
    ExportedHeights, ExportedLevel, Extra, HeightsFormat, LevelOptions, MOST_TREES, MOST_TRIANGLES, Selection,
};
pub use folder::main_scene;
pub use forms::{Control, Flag, MaterialForm, forms, has_own_shader, save, set_on_form};
pub use heightmaps::heightmap_facts;
pub use pictures::{check_picture_name, encode_picture};
pub use starter::{Starter, demo_starter, heightmap_starter};

/// How many vertices and how many fragments a pass shaded, where the driver counts them.
pub fn shader_runs(pass: &crate::PassStats) -> Option<[u64; 2]> {
    pass.shader_runs.map(|runs| [runs.vertices, runs.fragments])
}
