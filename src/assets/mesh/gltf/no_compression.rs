//! Takes the place of `compression.rs` in a build without the feature `compressed-models`, and says what is missing.

use super::budget::Budget;
use super::document::{Meshopt, Whole};

fn refusal(format: &str) -> String {
    format!("it is compressed with {format}, and this build of corrie lacks the feature `compressed-models`")
}

pub(super) fn unpack_meshopt(_source: &[u8], _layout: &Meshopt) -> Result<Vec<u8>, String> {
    Err(refusal("meshopt"))
}

/// No value of this type can exist.
pub(super) enum DracoMesh {}

impl DracoMesh {
    pub fn unpack(_source: &[u8], _budget: &Budget) -> Result<Self, String> {
        Err(refusal("Draco"))
    }

    pub fn vertex_count(&self) -> usize {
        match *self {}
    }

    pub fn triangles(&self) -> Vec<[u32; 3]> {
        match *self {}
    }

    pub fn attribute(&self, _id: Whole, _components: usize) -> Option<Vec<f32>> {
        match *self {}
    }
}
