//! Reads `MSFT_lod`, by which a node names the nodes that stand in for it further off.

use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use serde_json::Value;

use super::document::{Document, Node, Whole, item};
use crate::assets::mesh::Neighbours;
use crate::assets::mesh::level_mark::{LevelMark, Object};

/// The level of detail that the name of a node or a mesh gives it.
pub(super) fn named(name: &Value) -> Option<LevelMark> {
    LevelMark::from_name(name.as_str()?)
}

/// The versions of all nodes that have `MSFT_lod`.
#[derive(Default)]
pub(super) struct Versions {
    /// For each such node, itself and then its coarser versions.
    by_node: HashMap<Whole, Vec<Whole>>,
    /// The nodes that only stand in for others.
    coarser: HashSet<Whole>,
}

impl Versions {
    /// A node whose list cannot be read has no other versions, and gets a warning.
    pub fn read(document: &Document, neighbours: &Neighbours) -> Self {
        let mut versions = Self::default();
        for (index, node) in document.nodes.iter().enumerate() {
            let Some(extension) = &node.extensions.levels else { continue };
            let ids =
                ids(document, extension).map_err(|cause| format!("`MSFT_lod` of `nodes[{index}]`: {cause}"));
            if let Some(ids) = neighbours.optional("levels of detail", ids) {
                versions.coarser.extend(&ids);
                versions.by_node.insert(Whole(index), [vec![Whole(index)], ids].concat());
            }
        }
        // Nodes that name themselves, or each other, must not hide each other.
        versions.coarser.retain(|index| !versions.by_node.contains_key(index));
        versions
    }

    pub fn is_coarser(&self, index: Whole) -> bool {
        self.coarser.contains(&index)
    }

    /// Each version of the `node` at `index`, finest first, with its mark. There is none if the node lacks `MSFT_lod`.
    pub fn of(
        &self,
        index: Whole,
        node: &Node,
        object: Object,
    ) -> impl DoubleEndedIterator<Item = (Whole, LevelMark)> {
        let indices = self.by_node.get(&index).map_or(&[][..], Vec::as_slice);
        // Each entry is the least coverage at which its version is drawn, so the next version starts there.
        let least_coverages = &node.extras["MSFT_screencoverage"];
        indices.iter().enumerate().map(move |(number, &index)| {
            let coverage = number.checked_sub(1).and_then(|finer| least_coverages[finer].as_f64());
            let coverage = coverage.map(|share| share as f32);
            (index, LevelMark { object: object.clone(), number: number as u32, coverage })
        })
    }
}

fn ids(document: &Document, extension: &Value) -> Result<Vec<Whole>, String> {
    let ids = Vec::<Whole>::deserialize(&extension["ids"]).map_err(|_| "`ids` is not a list of indices")?;
    for &id in &ids {
        item(&document.nodes, "nodes", id)?;
    }
    Ok(ids)
}
