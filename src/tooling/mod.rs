//! What the `corrie` command needs beyond the public API. Any release may change it.

mod coverage;
mod coverage_findings;
mod export;
mod folder;
mod forms;
mod glb;
mod heightmaps;
mod starter;

pub use crate::assets::edit::SaveError;
pub use crate::assets::parameters::Component;
pub use crate::elevation::Facts;
pub use crate::files::write::replace as write_file;
pub use crate::gl::GpuTimer;
pub use coverage::{LayerCoverage, Layers, Shares, Spot};
pub use coverage_findings::{coverage_findings, findings_of_coverages};
pub use export::{ExportOptions, ExportedTerrain, MOST_TRIANGLES};
pub use folder::main_scene;
pub use forms::{Control, Flag, MaterialForm, forms, has_own_shader, save, set_on_form};
pub use glb::glb;
pub use heightmaps::heightmap_facts;
pub use starter::{Starter, demo_starter, heightmap_starter};

/// How many vertices and how many fragments a pass shaded, where the driver counts them.
pub fn shader_runs(pass: &crate::PassStats) -> Option<[u64; 2]> {
    pass.shader_runs.map(|runs| [runs.vertices, runs.fragments])
}
