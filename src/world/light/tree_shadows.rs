//! The shadows of near trees, each in its own shape: the tree's outline as the sun sees it, laid on the ground.

use std::sync::Arc;

use nalgebra::{Matrix2, Point3, Vector2, Vector3};

use super::light_map::LONGEST_TREE_SHADOW;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::plants::forest::{Forest, Tree};
use crate::world::plants::tree_model::TreeModel;

/// A silhouette is drawn this many times as fine as it is kept.
const SUPERSAMPLING: usize = 2;
/// The share of the sun that one crown holds back.
const OPACITY: f32 = 0.92;
/// A silhouette has a clear rim, so that a shadow ends in no straight edge: a factor on its width, and a share of its height.
const RIM: [f32; 2] = [1.07, 1.0 / 32.0];
/// How far aside a shadow can reach on sloping ground, in its radii. More culls less.
const SIDE_REACH: f64 = 1.5;

/// A tree of height 1, as the sun sees it.
pub(crate) struct Silhouette {
    /// How much light each holds back, with the foot's row first.
    pub texels: Vec<u8>,
    /// How far it reaches to each side, and its bottom and top.
    frame: [f32; 3],
}

impl Silhouette {
    pub const SIZE: [usize; 2] = [32, 64];

    fn new(model: &TreeModel, elevation: f32) -> Self {
        let (sin, cos) = elevation.sin_cos();
        let seen = model
            .vertices()
            .map(|vertex| (vertex.position.x.abs(), vertex.position.y * cos - vertex.position.z * sin));
        let [radius, bottom, top] = seen.fold([1e-3_f32, 0.0, 1e-3], |[radius, bottom, top], (aside, up)| {
            [radius.max(aside), bottom.min(up), top.max(up)]
        });
        let ([columns, rows], rim) = (Self::SIZE, (top - bottom) * RIM[1]);
        let frame = [radius * RIM[0], bottom - rim, top + rim];
        let pixels = model.draw(elevation, frame, Self::SIZE.map(|side| side * SUPERSAMPLING));
        let mut texels = vec![0; columns * rows];
        for (at, _) in pixels.iter().enumerate().filter(|(_, pixel)| pixel.is_some()) {
            let [x, y] =
                [at % (columns * SUPERSAMPLING), at / (columns * SUPERSAMPLING)].map(|at| at / SUPERSAMPLING);
            texels[y * columns + x] += (OPACITY * 255.0) as u8 / SUPERSAMPLING.pow(2) as u8;
        }
        Self { texels, frame }
    }
}

/// The parallelogram that a silhouette covers, in local x and z.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shadow {
    /// An index into `TreeShadows::silhouettes`.
    pub forest: usize,
    pub corner: Vector2<f64>,
    /// The columns lead to the silhouette's right and to its top.
    pub sides: Matrix2<f64>,
    to_silhouette: Matrix2<f64>,
}

pub(crate) struct TreeShadows {
    ground: Ground,
    /// Away from the sun on the map; and the sine and cosine of its elevation.
    away: Vector2<f64>,
    sin_cos: (f64, f64),
    forests: Vec<Arc<Forest>>,
    pub silhouettes: Vec<Silhouette>,
}

impl TreeShadows {
    /// `to_sun` is in world space.
    pub fn new<'a>(
        ground: &Ground,
        to_sun: &Vector3<f64>,
        forests: impl Iterator<Item = (&'a Arc<Forest>, &'a TreeModel)>,
    ) -> Self {
        let to_sun = ground.to_local.transform_vector(to_sun).normalize();
        let elevation = to_sun.y.clamp(0.0, 1.0).asin();
        let (forests, silhouettes) =
            forests.map(|(forest, model)| (forest.clone(), Silhouette::new(model, elevation as f32))).unzip();
        let away = -to_sun.xz().try_normalize(1e-9).unwrap_or(Vector2::x());
        Self { ground: ground.clone(), away, sin_cos: elevation.sin_cos(), forests, silhouettes }
    }

    /// Takes up later versions of its ground and its forests.
    pub fn follow(&mut self, ground: &Ground, forests: impl Iterator<Item = Arc<Forest>>) {
        (self.ground, self.forests) = (ground.clone(), forests.collect());
    }

    /// Calls `visit` with every shadow that may touch a local box, forest by forest.
    pub fn visit(&self, region: &Aabb, mut visit: impl FnMut(Shadow)) {
        for (number, (forest, silhouette)) in self.forests.iter().zip(&self.silhouettes).enumerate() {
            // Whether a shadow from these roots can reach the region.
            let reaches = |roots: &Aabb, height: f32, width: f32| {
                let [aside, length] =
                    [silhouette.frame[0] * width, silhouette.frame[2] * height].map(f64::from);
                let sweep =
                    Vector3::new(self.away.x, 0.0, self.away.y) * length * f64::from(LONGEST_TREE_SHADOW);
                let tips = Aabb { min: roots.min + sweep, max: roots.max + sweep };
                roots.union(&tips).grown(aside * SIDE_REACH).overlaps_on_map(region)
            };
            forest.bvh.visit(
                |node| reaches(&node.roots, node.tallest, node.widest),
                |tree| {
                    let [x, z] = [
                        f64::from(tree.at[0]) * self.ground.size.x,
                        f64::from(tree.at[1]) * self.ground.size.z,
                    ];
                    if reaches(&Aabb::around([Point3::new(x, 0.0, z)]), tree.height, tree.height * tree.girth)
                    {
                        self.shadow_of(number, tree).into_iter().for_each(&mut visit);
                    }
                },
            );
        }
    }

    fn shadow_of(&self, forest: usize, tree: &Tree) -> Option<Shadow> {
        let (ground, (sin, cos)) = (&self.ground, self.sin_cos);
        let (root, height) =
            (ground.to_local.transform_point(&tree.root).coords.xz(), f64::from(tree.height));
        let level = |at: Vector2<f64>| {
            f64::from(ground.unit_height(at.x / ground.size.x, at.y / ground.size.z)) * ground.size.y
        };
        // The ground is taken as a plane. Where it rises away from the sun, a shadow is shorter.
        let rise = (level(root + self.away * height) - level(root)) / height;
        let along = self.away * height / (sin + rise * cos).max(f64::from(LONGEST_TREE_SHADOW).recip());
        let mirror = if tree.turn < std::f32::consts::PI { -1.0 } else { 1.0 };
        let across = Vector2::new(-self.away.y, self.away.x) * height * f64::from(tree.girth) * mirror;
        let [radius, bottom, top] = self.silhouettes[forest].frame.map(f64::from);
        let sides = Matrix2::from_columns(&[across * 2.0 * radius, along * (top - bottom)]);
        let corner = root - across * radius + along * bottom;
        Some(Shadow { forest, corner, sides, to_silhouette: sides.try_inverse()? })
    }

    /// The share of the sun that passes `shadows` at a local x and z.
    pub fn sunlight(&self, shadows: &[Shadow], at: Vector2<f64>) -> f32 {
        let [columns, rows] = Silhouette::SIZE;
        let passing = shadows.iter().filter_map(|shadow| {
            let unit = shadow.to_silhouette * (at - shadow.corner);
            unit.iter().all(|share| (0.0..1.0).contains(share)).then(|| {
                let texel = (unit.y * rows as f64) as usize * columns + (unit.x * columns as f64) as usize;
                1.0 - f32::from(self.silhouettes[shadow.forest].texels[texel]) / 255.0
            })
        });
        passing.product()
    }
}
