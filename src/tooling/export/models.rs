//! The `<Model>` nodes, and the cells of ground that lie under them.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use nalgebra::{Matrix3, Point2, Point3, Rotation3, UnitQuaternion, Vector3};
use serde_json::{Value, json};

use super::glb::Glb;
use super::selection::{Plot, Selection};
use super::shapes::{Shape, Shapes};
use crate::assets::scene::ModelNode;
use crate::world::geometry::frustum::Aabb;
use crate::world::grids::sparse_grid::SparseGrid;
use crate::world::heights::simplify::MOST_TRIANGLES;
use crate::{Error, Scene};

/// Axes whose cosines are below this are at right angles, but for rounding.
const LEAST_SHEAR: f64 = 1e-9;

pub(super) struct Model<'a> {
    node: &'a ModelNode,
    /// In the mesh's own space.
    bounds: Aabb,
}

/// The models that reach into the selected region.
pub(super) fn selected<'a>(scene: &'a Scene, selection: &Selection) -> Vec<Model<'a>> {
    let mut bounds_of_meshes = HashMap::default();
    let mut models = Vec::new();
    for node in scene.description.models.iter() {
        let bounds = *bounds_of_meshes.entry(Arc::as_ptr(&node.mesh)).or_insert_with(|| {
            Aabb::around(node.mesh.positions.iter().map(|&position| Point3::from(position).cast()))
        });
        if selection.overlaps(&bounds.transformed(&node.transform)) {
            models.push(Model { node, bounds });
        }
    }
    models
}

impl Model<'_> {
    pub fn write(&self, glb: &mut Glb, shapes: &mut Shapes) -> Result<(), Error> {
        let ModelNode { name, material, transform, .. } = self.node;
        let shape = Shape {
            name,
            mesh_material: self.node.mesh_material(),
            texture: material.texture("modelMap"),
            tint: material.vector("tint"),
            is_tree: false,
            leaves: None,
        };
        let mesh = shapes.mesh(glb, &shape)?;
        let axes = transform.fixed_view::<3, 3>(0, 0).into_owned();
        let scale = Vector3::from_fn(|axis, _| axes.column(axis).norm());
        let directions = axes * Matrix3::from_diagonal(&scale.map(f64::recip));
        let is_sheared = (directions.tr_mul(&directions) - Matrix3::identity()).amax() > LEAST_SHEAR;

        let mut node;
        if is_sheared {
            // A stretched group shears a model that is turned within it, and no glTF node may shear. But every
            // matrix is a turn, a stretch and another turn: its singular value decomposition. Two nodes hold those.
            let parts = axes.svd(true, true);
            let mut inner = turned_and_scaled(parts.v_t.unwrap_or_default(), Vector3::repeat(1.0));
            inner["mesh"] = mesh.into();
            node = turned_and_scaled(parts.u.unwrap_or_default(), parts.singular_values);
            node["children"] = json!([glb.add_node(&format!("{name} mesh"), inner)]);
        } else {
            node = turned_and_scaled(directions, scale);
            node["mesh"] = mesh.into();
        }
        node["translation"] = json!([transform.m14, transform.m24, transform.m34]);
        glb.add_root(name, node);
        Ok(())
    }
}

/// A node whose axes have these `directions`, which are at right angles. Mirrored axes become a negative scale.
fn turned_and_scaled(mut directions: Matrix3<f64>, mut scale: Vector3<f64>) -> Value {
    if directions.determinant() < 0.0 {
        directions.column_mut(0).neg_mut();
        scale.x = -scale.x;
    }
    json!({ "rotation": quaternion(directions), "scale": scale.as_slice() })
}

/// A rotation as glTF writes it: x, y, z and w.
pub(super) fn quaternion(rotation: Matrix3<f64>) -> [f64; 4] {
    let quaternion = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(rotation));
    quaternion.coords.normalize().into()
}

/// The cells of a plot that lie under models.
#[derive(Default)]
pub(super) struct Footprints {
    pub cells: SparseGrid<bool>,
    /// Two for each of the cells.
    pub triangles: usize,
}

/// Marks the cells under each model's own box, as that box is turned.
pub(super) fn footprints(models: &[Model], plot: &Plot) -> Result<Footprints, Error> {
    let ground = plot.ground;
    let mut footprints = Footprints::default();
    for Model { node, bounds } in models {
        let corners = bounds.corners().map(|corner| {
            let place = ground.unit_coordinates(&node.transform.transform_point(&corner));
            Point2::from(ground.to_cells(place))
        });
        for row in cells_touched(corners.iter().map(|corner| corner.y), plot.cells.span(1)) {
            for column in cells_touched(outline_in_row(&corners, row), plot.cells.span(0)) {
                if !footprints.cells.get([column, row]) {
                    footprints.cells.set([column, row], true);
                    footprints.triangles += 2;
                }
            }
            if footprints.triangles > MOST_TRIANGLES {
                let message =
                    format!("the ground under the models needs more than {MOST_TRIANGLES} triangles");
                return Err(node.origin.error(message).with_help("--region exports a part").into());
            }
        }
    }
    Ok(footprints)
}

/// The cells along one axis from the least of some `coordinates` to the greatest, as far as they are `within` a span.
fn cells_touched(coordinates: impl Iterator<Item = f64> + Clone, within: Range<usize>) -> Range<usize> {
    let least = coordinates.clone().fold(f64::MAX, f64::min);
    let greatest = coordinates.fold(f64::MIN, f64::max);
    (least as usize).max(within.start)..((greatest + 1.0) as usize).min(within.end)
}

/// Values of x whose least and greatest bound the convex hull of `corners` within one row of cells. They are the
/// corners in the row, and the places where a line between two corners crosses an edge of the row.
fn outline_in_row(corners: &[Point2<f64>; 8], row: usize) -> impl Iterator<Item = f64> + Clone {
    let north = row as f64;
    let south = north + 1.0;
    let inside = corners.iter().filter(move |corner| (north..=south).contains(&corner.y));
    let crossings = [north, south].into_iter().flat_map(move |edge| {
        corners.iter().filter(move |from| from.y < edge).flat_map(move |from| {
            let beyond = corners.iter().filter(move |to| to.y > edge);
            beyond.map(move |to| from.x + (to.x - from.x) * (edge - from.y) / (to.y - from.y))
        })
    });
    inside.map(|corner| corner.x).chain(crossings)
}
