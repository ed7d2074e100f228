//! The cards of neighbouring trees, sorted and culled for one viewpoint and good for any near it.

use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector3};

use super::impostors::{Card, Impostors};
use super::tree_look::TreeLook;
use crate::gl::Attribute;
use crate::render::light::Light;
use crate::world::math::{even_point, mix, to_byte};
use crate::world::plants::crown_occlusion::{CrownOcclusion, WHOLE};
use crate::world::plants::forest::Tree;
use crate::world::plants::tree_bvh::Node;

/// Keeps a batch's indices within 16 bits, and making one short.
pub(super) const MOST_TREES: usize = 4096;
pub(super) const LAYOUT: &[Attribute] =
    &[Attribute::Floats(4), Attribute::Floats(1), Attribute::Bytes, Attribute::Fractions];

/// Viewpoints lie on a grid whose step is at most this share of the batch's distance.
const VIEWPOINT_STEP: f64 = 0.06;
/// Height changes most what crowns hide, so the grid is this many times finer in it.
const STEPS_IN_HEIGHT: f64 = 4.0;
/// A batch also holds the trees that would show from this share of their distance.
const NEAREST_SHARE: f32 = 0.94;

/// The inputs of `impostor.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Corner {
    tree: [f32; 4],
    girth: f32,
    corner: [u8; 4],
    look: [u8; 4],
}

/// What a batch was made for. It depends on the view alone, so a frame at rest equals a capture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Viewpoint {
    eye: Point3<f64>,
    focal: f64,
}

impl Viewpoint {
    /// Each `batch` has a grid of its own, so that they do not all go stale in one frame.
    pub fn near(eye: &Point3<f64>, focal: f64, distance: f64, batch: u64) -> Self {
        let (step, [shift_x, shift_z]) =
            ((distance * VIEWPOINT_STEP).log2().floor().exp2(), even_point(batch as u16 as usize));
        let floor = |at: f64, step: f64, shift: f64| ((at / step + shift).floor() - shift) * step;
        let rise = step / STEPS_IN_HEIGHT;
        // Rounded upwards, from where crowns hide less.
        let y = floor(eye.y, rise, shift_x) + rise;
        Self {
            eye: Point3::new(
                floor(eye.x, step, shift_x) + step / 2.0,
                y,
                floor(eye.z, step, shift_z) + step / 2.0,
            ),
            focal,
        }
    }

    /// How far it is from serving a view, as an angle.
    pub fn staleness(&self, eye: &Point3<f64>, focal: f64, distance: f64) -> f64 {
        let offset = (eye - self.eye).component_mul(&Vector3::new(1.0, STEPS_IN_HEIGHT / 2.0, 1.0));
        offset.norm() / distance + (focal / self.focal - 1.0).abs()
    }
}

/// Reusable working memory, and the last result.
pub(super) struct TreeBatch {
    pub corners: Vec<Corner>,
    pub indices: Vec<u16>,
    /// Those that are not thinned out.
    kept: Vec<Tree>,
    /// The bits of each tree's squared distance above its number, which sorts them nearest first.
    order: Vec<u64>,
    occlusion: CrownOcclusion,
}

/// What a forest's batches are made with.
pub(super) struct BatchInputs<'a> {
    pub look: &'a TreeLook,
    pub impostors: &'a Impostors,
    pub light: &'a Light,
    /// From +z towards +x.
    pub sun_bearing: f32,
}

impl TreeBatch {
    pub fn new(trees: usize) -> Self {
        let most = trees.min(MOST_TREES);
        Self {
            corners: Vec::with_capacity(most * 4),
            indices: Vec::with_capacity(most * 6),
            kept: Vec::with_capacity(most),
            order: Vec::with_capacity(most),
            occlusion: CrownOcclusion::new(),
        }
    }

    /// Positions are relative to the node's origin. Returns how many trees it weighed up.
    pub fn build(&mut self, node: &Node, viewpoint: &Viewpoint, inputs: &BatchInputs) -> usize {
        let look = inputs.look;
        self.corners.clear();
        self.indices.clear();
        self.order.clear();
        self.kept.clear();
        node.for_each(&mut |tree| {
            let squared = (tree.root - viewpoint.eye).norm_squared() as f32;
            if look.keeps(tree, squared * NEAREST_SHARE.powi(2)) {
                self.order.push(u64::from(squared.to_bits()) << 32 | self.kept.len() as u64);
                self.kept.push(*tree);
            }
        });
        self.order.sort_unstable();
        self.occlusion.reset(viewpoint.focal);
        for at in 0..self.order.len() {
            let tree = &self.kept[self.order[at] as u32 as usize].clone();
            let root = (tree.root - viewpoint.eye).cast::<f32>();
            let range = root.norm();
            let showing = if range * NEAREST_SHARE < look.mesh_range || !look.crowns_hide {
                Some(WHOLE)
            } else {
                inputs.impostors.showing(&mut self.occlusion, root, look.size(tree, range))
            };
            if let Some(showing) = showing {
                let card = inputs.impostors.card(root, tree.turn, showing, inputs.sun_bearing);
                self.add(tree, (tree.root - node.origin).cast(), &card, inputs.light);
            }
        }
        self.order.len()
    }

    fn add(&mut self, tree: &Tree, root: Vector3<f32>, card: &Card, light: &Light) {
        let [sunlight, sky] = TreeLook::exposure(tree, light);
        let look = [sunlight, sky, tree.shade * 0.5 + 0.5, tree.rank.sqrt()].map(to_byte);
        let corner = |side: f32, up: f32| Corner {
            tree: root.push(tree.height).into(),
            girth: if card.mirrored { -tree.girth } else { tree.girth },
            corner: [
                (127.5 + 127.0 * side * mix(1.0, card.taper, up)) as u8,
                to_byte(up),
                card.column,
                card.row,
            ],
            look,
        };
        let (first, [bottom, top]) = (self.corners.len() as u16, card.crop);
        self.corners.extend([corner(-1.0, bottom), corner(1.0, bottom), corner(1.0, top)]);
        self.indices.extend([first, first + 1, first + 2]);
        if mix(1.0, card.taper, top) > 0.0 {
            self.corners.push(corner(-1.0, top));
            self.indices.extend([first, first + 2, first + 3]);
        }
    }
}
