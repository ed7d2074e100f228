//! Unpacks Draco and meshopt. Without the feature `compressed-models`, `no_compression.rs` takes this file's place.

use draco_core::{DecodeLimits, DecoderBuffer, ErrorKind, MeshDecoder};
use meshoptimizer_rs::{Workspace, codec};

use super::budget::Budget;
use super::document::{Meshopt, Whole};
use crate::assets::mesh::primitive::{MAX_TRIANGLES, MAX_VERTICES};

/// The most bytes of attributes that one primitive unpacks to.
const MAX_DRACO_BYTES: u64 = 512 << 20;

/// Unpacks a buffer view, after `EXT_meshopt_compression` or `KHR_meshopt_compression`.
pub(super) fn unpack_meshopt(source: &[u8], layout: &Meshopt) -> Result<Vec<u8>, String> {
    let count = layout.count.0;
    let stride = layout.byte_stride.0;
    let workspace = &mut Workspace::default();
    let damaged = |cause| format!("its meshopt data is damaged: {cause}");
    let unpacked = match layout.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, source, workspace),
        "TRIANGLES" => codec::decode_index_buffer(count, stride, source, workspace),
        "INDICES" => codec::decode_index_sequence(count, stride, source, workspace),
        other => return Err(format!("meshopt has no mode {other:?}")),
    };
    let mut bytes = unpacked.map_err(damaged)?;
    let filtered = match layout.filter.as_deref() {
        None | Some("NONE") => Ok(()),
        Some("OCTAHEDRAL") => codec::decode_filter_oct(&mut bytes, count, stride, workspace),
        Some("QUATERNION") => codec::decode_filter_quat(&mut bytes, count, stride, workspace),
        Some("EXPONENTIAL") => codec::decode_filter_exp(&mut bytes, count, stride, workspace),
        Some("COLOR") => codec::decode_filter_color(&mut bytes, count, stride, workspace),
        Some(other) => return Err(format!("meshopt has no filter {other:?}")),
    };
    filtered.map_err(damaged)?;
    Ok(bytes)
}

/// A primitive that has been unpacked, after `KHR_draco_mesh_compression`.
pub(super) struct DracoMesh(draco_core::Mesh);

impl DracoMesh {
    pub fn unpack(source: &[u8], budget: &Budget) -> Result<Self, String> {
        let limits = DecodeLimits::default()
            .with_max_faces(MAX_TRIANGLES as u64)
            .with_max_points(MAX_VERTICES as u64)
            .with_max_decoded_bytes(MAX_DRACO_BYTES);
        let mut mesh = draco_core::Mesh::new();
        let mut buffer = DecoderBuffer::new(source).with_limits(limits);
        MeshDecoder::new().decode(&mut buffer, &mut mesh).map_err(|cause| {
            let fault = if cause.kind() == ErrorKind::LimitExceeded { "is too large" } else { "is damaged" };
            format!("its Draco data {fault}: {}", cause.message())
        })?;
        if mesh.num_points() > MAX_VERTICES {
            return Err(format!("its Draco data has too many vertices; the limit is {MAX_VERTICES}"));
        }
        // Attributes that are never used have taken their time too.
        for attribute in (0..mesh.num_attributes()).map(|at| mesh.attribute(at)) {
            budget.spend_numbers(mesh.num_points().saturating_mul(attribute.num_components().into()))?;
        }
        Ok(Self(mesh))
    }

    pub fn vertex_count(&self) -> usize {
        self.0.num_points()
    }

    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.0.faces().iter().map(|face| face.map(|point| point.0)).collect()
    }

    /// So many `components` for each vertex, of the attribute that has this `id` in the compressed data.
    pub fn attribute(&self, id: Whole, components: usize) -> Option<Vec<f32>> {
        let attribute = self.0.attribute_by_unique_id(id.0.try_into().ok()?)?;
        Some(attribute.read_f32s(self.vertex_count(), components))
    }
}
