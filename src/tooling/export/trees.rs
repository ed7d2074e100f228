//! Each forest as one mesh, or two where its leaves have a second tint, and one plain node for each tree.
//!
//! `EXT_mesh_gpu_instancing` would be smaller, but an importer that lacks it shows one tree in place of a forest.

use std::collections::BTreeMap;

use nalgebra::Vector3;
use serde_json::{Value, json};

use super::glb::Glb;
use super::selection::{Plot, Selection};
use super::shapes::{Leaves, Shape, Shapes};
use crate::assets::scene::ForestNode;
use crate::render::leaf_colours::LeafColours;
use crate::render::tree_shape::leaf_marks;
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::plants::forest::Tree;
use crate::{Error, Scene};

/// The most trees in one file.
pub const MOST_TREES: usize = 500_000;
/// A larger forest is divided into stands of about this many trees, which an editor can hide or delete as one.
const TREES_IN_A_STAND: usize = 1000;
/// A rectangle that holds a placed tree however far from the land it stands.
const ENDLESS: Rect = Rect { min: [f64::NEG_INFINITY; 2], max: [f64::INFINITY; 2] };

pub(super) struct Forest<'a> {
    node: &'a ForestNode,
    ground: &'a Ground,
    scattered: Vec<Tree>,
    placed: Vec<PlacedTree<'a>>,
}

struct PlacedTree<'a> {
    tree: Tree,
    name: Option<&'a str>,
}

/// The selected trees of each forest that has any. If there are more than `most`, scattered trees are thinned.
pub(super) fn selected<'a>(
    scene: &'a Scene,
    selection: &Selection,
    plots: &[Plot],
    most: Option<usize>,
) -> Result<Vec<Forest<'a>>, Error> {
    // Plants keep to the first landscape.
    if selection.terrain.is_some() && plots.iter().all(|plot| plot.landscape != 0) {
        return Ok(Vec::new());
    }
    let is_selected = |tree: &Tree| {
        selection.contains(&tree.root) && tree.height.is_normal() && (tree.height * tree.girth).is_normal()
    };
    let mut forests = Vec::new();
    for (node, planting) in
        scene.description.forests.iter().zip(scene.ready_to_plant(&Rect::EVERYWHERE).plantings())
    {
        let mut scattered = planting.trees_in(&ENDLESS);
        let placed = scattered.split_off(scattered.len() - node.trees.len());
        // A forest thins out into the surround, which is not exported.
        scattered.retain(|tree| tree.is_in(&Rect::UNIT) && is_selected(tree));
        scattered.shrink_to_fit();
        let named = placed.into_iter().zip(node.tree_names.iter());
        let placed = named.map(|(tree, name)| PlacedTree { tree, name: name.as_deref() });
        forests.push(Forest {
            node,
            ground: &scene.grounds[0],
            scattered,
            placed: placed.filter(|placed| is_selected(&placed.tree)).collect(),
        });
    }
    if let Some(most) = most {
        thin(&mut forests, most);
    }
    let count: usize = forests.iter().map(Forest::count).sum();
    if count > MOST_TREES {
        return Err(Error::Argument(format!(
            "there are {count} trees, and the limit is {MOST_TREES}; --region exports a part, and --trees thins them"
        )));
    }
    forests.retain(|forest| forest.count() > 0);
    Ok(forests)
}

/// Keeps the scattered trees of the lowest ranks, as a far view does, so that there are at most `most` trees in all.
/// Placed trees are all kept.
fn thin(forests: &mut [Forest], most: usize) {
    let placed: usize = forests.iter().map(|forest| forest.placed.len()).sum();
    let kept = most.saturating_sub(placed);
    let mut ranks = Vec::from_iter(forests.iter().flat_map(|forest| &forest.scattered).map(|tree| tree.rank));
    if kept < ranks.len() {
        let (_, &mut first_dropped, _) = ranks.select_nth_unstable_by(kept, f32::total_cmp);
        for forest in forests {
            forest.scattered.retain(|tree| tree.rank < first_dropped);
        }
    }
}

impl Forest<'_> {
    pub fn count(&self) -> usize {
        self.scattered.len() + self.placed.len()
    }

    fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.scattered.iter().chain(self.placed.iter().map(|placed| &placed.tree))
    }

    /// Adds a node for the forest. Its children are the placed trees, and the scattered trees or their stands.
    pub fn write(&self, glb: &mut Glb, shapes: &mut Shapes) -> Result<(), Error> {
        let ForestNode { name, material, .. } = self.node;
        let colours = LeafColours::of(material);
        let has_second_tint =
            |tree: &Tree| colours.is_some_and(|colours| colours.is_mostly_second(tree.chance()));
        let marks = colours.map(|_| leaf_marks(self.node.mesh_material())).unwrap_or_default();
        // The mesh for the leaves' first tint and the mesh for their second, where any tree needs them.
        let mut meshes = [0; 2];
        for is_second in [false, true] {
            if !self.trees().any(|tree| has_second_tint(tree) == is_second) {
                continue;
            }
            let shape = Shape {
                name,
                mesh_material: self.node.mesh_material(),
                texture: material.texture("treeMap"),
                tint: material.vector("tint"),
                is_tree: true,
                leaves: colours.map(|colours| Leaves {
                    marks: &marks,
                    hue_and_saturation: colours.hue_and_saturation,
                    tint: if is_second { colours.second_tint } else { colours.tint },
                }),
            };
            meshes[usize::from(is_second)] = shapes.mesh(glb, &shape)?;
        }
        let [mesh_height, _] = self.node.mesh.height_and_radius();
        let mut number = 0;
        let mut add_tree = |glb: &mut Glb, tree: &Tree, own_name: Option<&str>| {
            number += 1;
            let up = tree.up(self.ground, self.node.slope_alignment());
            let mesh = meshes[usize::from(has_second_tint(tree))];
            glb.add_node(
                own_name.unwrap_or(&format!("{name} {number}")),
                instance(tree, up, mesh, mesh_height),
            )
        };

        let mut children =
            Vec::from_iter(self.placed.iter().map(|placed| add_tree(glb, &placed.tree, placed.name)));
        let stands = self.stands();
        for (stand, trees) in (1..).zip(&stands) {
            let nodes = Vec::from_iter(trees.iter().map(|tree| add_tree(glb, tree, None)));
            if stands.len() == 1 {
                children.extend(nodes);
            } else {
                children.push(glb.add_node(&format!("{name} stand {stand}"), json!({ "children": nodes })));
            }
        }
        glb.add_root(name, json!({ "children": children }));
        Ok(())
    }

    /// The scattered trees, by the squares of a grid over them, row by row.
    fn stands(&self) -> Vec<Vec<&Tree>> {
        let places = self.scattered.iter().map(|tree| tree.at.map(f64::from));
        let extent = places.map(|at| Rect { min: at, max: at }).reduce(|all, one| all.union(&one));
        let Some(extent) = extent else { return Vec::new() };
        let side = (self.scattered.len() as f64 / TREES_IN_A_STAND as f64).sqrt().ceil();
        let mut stands: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for tree in &self.scattered {
            let row_and_column = [1, 0].map(|axis| {
                let share = (f64::from(tree.at[axis]) - extent.min[axis]) / extent.size()[axis];
                (share * side).min(side - 1.0) as usize
            });
            stands.entry(row_and_column).or_default().push(tree);
        }
        stands.into_values().collect()
    }
}

/// The node of one tree, as `model.vert` places it.
fn instance(tree: &Tree, up: Vector3<f32>, mesh: usize, mesh_height: f32) -> Value {
    let height = f64::from(tree.height) / f64::from(mesh_height);
    let width = height * f64::from(tree.girth);
    let rotation: [f64; 4] = tree.orientation(up).coords.cast().into();
    json!({
        "mesh": mesh,
        "translation": tree.root.coords.as_slice(),
        "rotation": rotation.map(shortened),
        "scale": ([width, height, width].map(shortened)),
    })
}

/// A number with only the digits that single precision holds, which makes a forest's text a quarter shorter.
fn shortened(number: f64) -> f64 {
    format!("{number:.7e}").parse().unwrap_or(number)
}
