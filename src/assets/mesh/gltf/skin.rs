//! Poses a skinned mesh as its joints stand in the file, before any animation (glTF 3.7.3).

use std::cell::OnceCell;

use nalgebra::Matrix4;

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::document::{Whole, item};
use super::geometry::Geometry;
use super::nodes::world_transforms;
use super::vertices::PrimitiveData;

/// Working out a joint's matrix takes about as long as reading this many numbers.
const NUMBERS_FOR_A_JOINT: usize = 32;

pub(super) struct Skins<'a> {
    buffers: &'a Buffers<'a>,
    /// For each node, from its space to the scene's. Only a file with a skin needs these.
    node_transforms: OnceCell<Result<Vec<Matrix4<f64>>, String>>,
}

/// One of a primitive's sets of up to four joints for each vertex.
struct Influences {
    joints: Vec<[f32; 4]>,
    weights: Vec<[f32; 4]>,
}

impl<'a> Skins<'a> {
    pub fn new(buffers: &'a Buffers<'a>) -> Self {
        Self { buffers, node_transforms: OnceCell::new() }
    }

    /// Moves `geometry` into the scene's space. After an error it is unchanged.
    pub fn pose(&self, skin: Whole, data: &PrimitiveData, geometry: &mut Geometry) -> Result<(), String> {
        let matrices = self.joint_matrices(skin).map_err(|cause| format!("`skins[{skin}]`: {cause}"))?;
        let mut sets = Vec::new();
        while let Some(joints) = data.joints(sets.len())?
            && let Some(weights) = data.weights(sets.len())?
        {
            sets.push(Influences { joints, weights });
        }
        if sets.is_empty() {
            return Err("it has joints, but no `WEIGHTS_0`".to_owned());
        }
        let weighted_joints = |vertex: usize| {
            let all =
                sets.iter().flat_map(move |set| set.joints[vertex].into_iter().zip(set.weights[vertex]));
            all.filter(|&(_, weight)| weight > 0.0).map(|(joint, weight)| (joint as usize, f64::from(weight)))
        };
        let mut all_joints = (0..geometry.positions.len()).flat_map(weighted_joints);
        if let Some((joint, _)) = all_joints.find(|&(joint, _)| joint >= matrices.len()) {
            return Err(format!(
                "a vertex names joint {joint}, but `skins[{skin}]` has only {}",
                matrices.len()
            ));
        }
        geometry.transform_each(|vertex| {
            let total: f64 = weighted_joints(vertex).map(|(_, weight)| weight).sum();
            let shares = weighted_joints(vertex).map(|(joint, weight)| matrices[joint] * (weight / total));
            // A vertex with no weight at all follows the first joint.
            shares.reduce(|sum, share| sum + share).unwrap_or(matrices[0])
        });
        Ok(())
    }

    /// For each of at least one joint, the transform from the mesh's space to the scene's.
    fn joint_matrices(&self, index: Whole) -> Result<Vec<Matrix4<f64>>, String> {
        let document = self.buffers.document;
        let skin = item(&document.skins, "skins", index)?;
        if skin.joints.is_empty() {
            return Err("it has no joints".to_owned());
        }
        self.buffers.budget.spend_numbers(skin.joints.len().saturating_mul(NUMBERS_FOR_A_JOINT))?;
        let node_transforms = self.node_transforms.get_or_init(|| world_transforms(document));
        let node_transforms = node_transforms.as_ref().map_err(String::clone)?;
        let open = |accessor| Accessor::open(self.buffers, accessor, &["MAT4"]);
        let inverse_binds = skin.inverse_bind_matrices.map(open).transpose()?;
        if inverse_binds.as_ref().is_some_and(|accessor| accessor.count < skin.joints.len()) {
            return Err("it has fewer `inverseBindMatrices` than joints".to_owned());
        }
        let mut matrices = Vec::new();
        for (at, &joint) in skin.joints.iter().enumerate() {
            let columns = inverse_binds.as_ref().map(|accessor| accessor.row::<16>(at));
            let inverse_bind =
                columns.map_or(Matrix4::identity(), |columns| Matrix4::from_column_slice(&columns));
            matrices.push(item(node_transforms, "nodes", joint)? * inverse_bind);
        }
        Ok(matrices)
    }
}
