//! The shadows of near trees, each in its tree's own shape, without a depth map.
//!
//! Each model of a tree is drawn once as the sun sees it, into a small *silhouette*. The ground under a tree is taken
//! as a plane, so the tree's shadow is that silhouette stretched over a parallelogram. The GPU draws the
//! parallelograms into a map, and `TreeShadows::sunlight` looks up single points. Far trees cast blobs instead; see
//! `light_map/trees.rs`. Positions and lengths are in the terrain's local space.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{Matrix2, Point3, Vector2, Vector3};

use super::light_map::LONGEST_TREE_SHADOW;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::plants::forest::{Forest, Tree};
use crate::world::plants::tree_model::{Framing, TreeModel};

/// A silhouette is drawn with this many pixels along each side of a texel, to smooth its edges.
const SUPERSAMPLING: usize = 2;
/// The share of the sun that one crown holds back.
const OPACITY: f32 = 0.92;
/// A silhouette is this many times as wide as its tree. The clear rim keeps a shadow from ending in a straight edge.
const RIM_WIDTH_FACTOR: f32 = 1.07;
/// The clear rim above and below a silhouette's tree, as a share of the tree's height in the picture.
const RIM_HEIGHT_SHARE: f32 = 1.0 / 32.0;
/// A silhouette reaches at least this many tree heights aside and up, so that even an empty model has a frame.
const LEAST_EXTENT: f32 = 1e-3;
/// How far aside a shadow can reach on sloping ground, in its radii. A larger value culls fewer trees.
const SIDE_REACH: f64 = 1.5;

/// A picture of a tree of height 1, as the sun sees it.
pub(crate) struct Silhouette {
    /// How much light each texel holds back, from 0 to 255. The row at the tree's foot comes first.
    pub texels: Vec<u8>,
    /// How far the picture reaches to each side of the trunk, in tree heights.
    radius: f32,
    /// The picture's lower edge, in tree heights above the root. This is negative.
    bottom: f32,
    /// The picture's upper edge, in tree heights above the root.
    top: f32,
}

impl Silhouette {
    /// The columns and rows of texels.
    pub const SIZE: [usize; 2] = [32, 64];

    /// `elevation` is the sun's, in radians from 0 to π/2.
    fn new(model: &TreeModel, elevation: f32) -> Self {
        let (sin, cos) = elevation.sin_cos();
        let mut radius = LEAST_EXTENT;
        let mut bottom = 0.0_f32;
        let mut top = LEAST_EXTENT;
        for vertex in model.vertices() {
            let height_in_picture = vertex.position.y * cos - vertex.position.z * sin;
            radius = radius.max(vertex.position.x.abs());
            bottom = bottom.min(height_in_picture);
            top = top.max(height_in_picture);
        }
        let rim = (top - bottom) * RIM_HEIGHT_SHARE;
        radius *= RIM_WIDTH_FACTOR;
        bottom -= rim;
        top += rim;

        let pixels = model.draw(
            elevation,
            Framing { radius, bottom, top },
            Self::SIZE.map(|side| side * SUPERSAMPLING),
        );
        let [columns, rows] = Self::SIZE;
        let pixels_a_row = columns * SUPERSAMPLING;
        let opacity_of_a_pixel = (OPACITY * 255.0) as u8 / SUPERSAMPLING.pow(2) as u8;
        let mut texels = vec![0; columns * rows];
        for (at, pixel) in pixels.iter().enumerate() {
            if pixel.is_some() {
                let column = at % pixels_a_row / SUPERSAMPLING;
                let row = at / pixels_a_row / SUPERSAMPLING;
                texels[row * columns + column] += opacity_of_a_pixel;
            }
        }
        Self { texels, radius, bottom, top }
    }
}

/// The parallelogram that a silhouette covers, in local x and z.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shadow {
    /// An index into `TreeShadows::silhouettes`.
    pub silhouette: usize,
    /// Where the silhouette's lower left corner lies.
    pub corner: Vector2<f64>,
    /// The first column leads from `corner` to the silhouette's right edge, and the second to its top edge.
    pub sides: Matrix2<f64>,
    /// The inverse of `sides`.
    to_silhouette: Matrix2<f64>,
}

/// Finds the shadows of any trees, for one position of the sun.
pub(crate) struct TreeShadows {
    ground: Ground,
    /// A unit vector of x and z that points away from the sun.
    away: Vector2<f64>,
    /// The sine of the sun's elevation.
    sin_elevation: f64,
    /// The cosine of the sun's elevation.
    cos_elevation: f64,
    forests: Vec<Arc<Forest>>,
    /// For each forest, an index into `silhouettes`.
    silhouette_of: Vec<usize>,
    /// One for each model. Forests may share a model.
    pub silhouettes: Vec<Silhouette>,
}

impl TreeShadows {
    /// `to_sun` is in world space. A sun below the horizon counts as on the horizon.
    pub fn new<'a>(
        ground: &Ground,
        to_sun: &Vector3<f64>,
        forests: impl Iterator<Item = (&'a Arc<Forest>, &'a TreeModel)>,
    ) -> Self {
        let to_sun = ground.to_local.transform_vector(to_sun).normalize();
        let elevation = to_sun.y.clamp(0.0, 1.0).asin();
        let mut silhouettes = Vec::new();
        let mut index_by_model = HashMap::new();
        let mut index_for = |model: &TreeModel| {
            *index_by_model.entry(std::ptr::from_ref(model)).or_insert_with(|| {
                silhouettes.push(Silhouette::new(model, elevation as f32));
                silhouettes.len() - 1
            })
        };
        let (forests, silhouette_of) =
            forests.map(|(forest, model)| (forest.clone(), index_for(model))).unzip();
        let away = -to_sun.xz().try_normalize(1e-9).unwrap_or(Vector2::x());
        let (sin_elevation, cos_elevation) = elevation.sin_cos();
        Self {
            ground: ground.clone(),
            away,
            sin_elevation,
            cos_elevation,
            forests,
            silhouette_of,
            silhouettes,
        }
    }

    /// Takes up edited versions of the ground and of the forests, which must come in the same order as before.
    pub fn follow(&mut self, ground: &Ground, forests: impl Iterator<Item = Arc<Forest>>) {
        self.ground = ground.clone();
        self.forests = forests.collect();
    }

    /// Calls `visit` with every shadow that may touch a local box, forest by forest.
    pub fn visit(&self, region: &Aabb, mut visit: impl FnMut(Shadow)) {
        for (forest, &index) in self.forests.iter().zip(&self.silhouette_of) {
            let silhouette = &self.silhouettes[index];
            // Whether the shadow of a tree of this size, rooted anywhere in `roots`, can reach the region.
            let reaches = |roots: &Aabb, height: f32, width: f32| {
                let radius = f64::from(silhouette.radius * width);
                let length = f64::from(silhouette.top * height);
                let to_tip =
                    Vector3::new(self.away.x, 0.0, self.away.y) * length * f64::from(LONGEST_TREE_SHADOW);
                let tips = Aabb { min: roots.min + to_tip, max: roots.max + to_tip };
                roots.union(&tips).grown(radius * SIDE_REACH).overlaps_on_map(region)
            };
            forest.bvh.visit(
                |node| reaches(&node.roots, node.tallest, node.widest),
                |tree| {
                    let x = f64::from(tree.at[0]) * self.ground.size.x;
                    let z = f64::from(tree.at[1]) * self.ground.size.z;
                    let root = Aabb::around([Point3::new(x, 0.0, z)]);
                    if reaches(&root, tree.height, tree.height * tree.girth)
                        && let Some(shadow) = self.shadow_of(index, tree)
                    {
                        visit(shadow);
                    }
                },
            );
        }
    }

    /// The shadow of one tree whose silhouette has this `index`. `None` if the shadow has no area.
    fn shadow_of(&self, index: usize, tree: &Tree) -> Option<Shadow> {
        let ground = &self.ground;
        let root = ground.to_local.transform_point(&tree.root).coords.xz();
        let height = f64::from(tree.height);
        let ground_height = |at: Vector2<f64>| {
            f64::from(ground.unit_height(at.x / ground.size.x, at.y / ground.size.z)) * ground.size.y
        };
        // The ground is taken as a plane. Where the ground rises away from the sun, a shadow is shorter.
        let rise = (ground_height(root + self.away * height) - ground_height(root)) / height;
        let incidence = self.sin_elevation + rise * self.cos_elevation;
        // `along` and `across` are where one unit up and one unit right in the silhouette lead on the map.
        let along = self.away * height / incidence.max(f64::from(LONGEST_TREE_SHADOW).recip());
        // All trees of a forest share a silhouette. Mirroring it for half of them gives some variety.
        let mirror = if tree.turn < std::f32::consts::PI { -1.0 } else { 1.0 };
        let across = Vector2::new(-self.away.y, self.away.x) * height * f64::from(tree.girth) * mirror;

        let silhouette = &self.silhouettes[index];
        let radius = f64::from(silhouette.radius);
        let bottom = f64::from(silhouette.bottom);
        let top = f64::from(silhouette.top);
        let sides = Matrix2::from_columns(&[across * 2.0 * radius, along * (top - bottom)]);
        let corner = root - across * radius + along * bottom;
        Some(Shadow { silhouette: index, corner, sides, to_silhouette: sides.try_inverse()? })
    }

    /// The share of the sun that passes all `shadows` at a local x and z, from 0 to 1.
    pub fn sunlight(&self, shadows: &[Shadow], at: Vector2<f64>) -> f32 {
        let [columns, rows] = Silhouette::SIZE;
        let mut sunlight = 1.0;
        for shadow in shadows {
            let in_silhouette = shadow.to_silhouette * (at - shadow.corner);
            if in_silhouette.iter().all(|share| (0.0..1.0).contains(share)) {
                let column = (in_silhouette.x * columns as f64) as usize;
                let row = (in_silhouette.y * rows as f64) as usize;
                let opacity = self.silhouettes[shadow.silhouette].texels[row * columns + column];
                sunlight *= 1.0 - f32::from(opacity) / 255.0;
            }
        }
        sunlight
    }
}
