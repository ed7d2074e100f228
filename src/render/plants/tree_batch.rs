//! Builds a batch: the cards of the trees under one node of a forest's hierarchy, for one draw call.
//!
//! The cards are sorted, thinned and culled for one viewpoint. The batch then serves any eye near that viewpoint.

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
use crate::world::shader_constants::shader_constant;

/// The most trees in a batch. This keeps the indices within 16 bits, and the time to build one batch short.
pub(super) const MOST_TREES: usize = 4096;
/// The fields of `Corner`, as the GPU reads them.
pub(super) const LAYOUT: &[Attribute] =
    &[Attribute::Floats(4), Attribute::Floats(1), Attribute::Bytes, Attribute::Fractions];

/// Viewpoints lie on a grid whose step is at most this share of the batch's distance.
const VIEWPOINT_STEP: f64 = 0.06;
/// The eye's height has the most effect on what crowns hide, so the grid is this many times finer in height.
const STEPS_IN_HEIGHT: f64 = 4.0;
/// The eye may come nearer than the viewpoint, so a batch holds the trees that show from this share of their distance.
const NEAREST_SHARE: f32 = 0.94;
/// A corner's place across its card is a byte, with this many steps from the middle to either side.
const STEPS_TO_A_SIDE: f32 = shader_constant!("impostor.vert", STEPS_ACROSS: f32) / 2.0;

/// One corner of a tree's card: the inputs of `impostor.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Corner {
    /// The root, relative to the node's origin, and then the height.
    tree: [f32; 4],
    /// `Tree::girth`, negated to mirror the picture.
    girth: f32,
    /// The place on the card, from 0 to 254 across and from 0 to 255 up; then the picture's column and row.
    corner: [u8; 4],
    /// The sunlight, the sky's light, `Tree::shade` and the square root of `Tree::rank`.
    look: [u8; 4],
}

/// The eye that a batch is made for. It depends on the view alone, so a frame at rest equals a capture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Viewpoint {
    eye: Point3<f64>,
    /// See `View::focal`.
    focal: f64,
}

impl Viewpoint {
    /// Snaps `eye` to the grid of the batch with the number `batch`, which lies at `distance`. Each batch's grid is
    /// shifted differently, so that the batches do not all go stale in one frame.
    pub fn near(eye: &Point3<f64>, focal: f64, distance: f64, batch: u64) -> Self {
        // With a power of two, the step stays the same while the distance varies.
        let step = (distance * VIEWPOINT_STEP).log2().floor().exp2();
        let height_step = step / STEPS_IN_HEIGHT;
        let [shift_x, shift_z] = even_point(batch as u16 as usize);
        let round_down = |at: f64, step: f64, shift: f64| ((at / step + shift).floor() - shift) * step;
        let x = round_down(eye.x, step, shift_x) + step / 2.0;
        // The height is rounded up, since crowns hide less from higher up.
        let y = round_down(eye.y, height_step, shift_x) + height_step;
        let z = round_down(eye.z, step, shift_z) + step / 2.0;
        Self { eye: Point3::new(x, y, z), focal }
    }

    /// How badly a batch that was made for this viewpoint suits another eye. This is roughly the angle between the two
    /// as seen from the batch's `distance`, plus the share by which the zoom has changed.
    pub fn staleness(&self, eye: &Point3<f64>, focal: f64, distance: f64) -> f64 {
        let offset = (eye - self.eye).component_mul(&Vector3::new(1.0, STEPS_IN_HEIGHT / 2.0, 1.0));
        offset.norm() / distance + (focal / self.focal - 1.0).abs()
    }
}

/// A tree's squared distance and its index, in one integer that sorts quickly and nearest first. The bits of floats
/// that are not negative have the same order as the floats.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey(u64);

impl SortKey {
    fn new(squared_distance: f32, index: usize) -> Self {
        Self(u64::from(squared_distance.to_bits()) << 32 | index as u64)
    }

    fn index(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Builds one batch after another in the same memory. It holds the cards of the last batch.
pub(super) struct TreeBatch {
    pub corners: Vec<Corner>,
    pub indices: Vec<u16>,
    /// The trees that are not thinned out.
    kept: Vec<Tree>,
    /// One key for each of `kept`, nearest first.
    order: Vec<SortKey>,
    occlusion: CrownOcclusion,
}

/// What a forest's batches are made with.
pub(super) struct BatchInputs<'a> {
    pub look: &'a TreeLook,
    pub impostors: &'a Impostors,
    pub light: &'a Light,
    /// The sun's angle from +z towards +x, in radians.
    pub sun_bearing: f32,
}

impl TreeBatch {
    /// Reserves room for any batch of a forest of this many trees.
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

    /// Replaces the cards with those of the trees under `node`. Returns how many trees were sorted and culled, which
    /// is a measure of the work.
    pub fn build(&mut self, node: &Node, viewpoint: &Viewpoint, inputs: &BatchInputs) -> usize {
        let look = inputs.look;
        self.thin_and_sort(node, viewpoint, look);
        self.corners.clear();
        self.indices.clear();
        self.occlusion.reset(viewpoint.focal);
        for at in 0..self.order.len() {
            let tree = self.kept[self.order[at].index()];
            let root = (tree.root - viewpoint.eye).cast::<f32>();
            let distance = root.norm();
            let may_be_a_mesh = distance * NEAREST_SHARE < look.mesh_range;
            let visible_part = if may_be_a_mesh || !look.crowns_hide {
                Some(WHOLE)
            } else {
                inputs.impostors.visible_part(&mut self.occlusion, root, look.size(&tree, distance))
            };
            if let Some(visible_part) = visible_part {
                let card = inputs.impostors.card(root, tree.turn, visible_part, inputs.sun_bearing);
                self.add_card(&tree, (tree.root - node.origin).cast(), &card, inputs.light);
            }
        }
        self.order.len()
    }

    /// Fills `kept` and `order`.
    fn thin_and_sort(&mut self, node: &Node, viewpoint: &Viewpoint, look: &TreeLook) {
        self.order.clear();
        self.kept.clear();
        node.for_each(&mut |tree| {
            let squared_distance = (tree.root - viewpoint.eye).norm_squared() as f32;
            if look.keeps(tree, squared_distance * NEAREST_SHARE.powi(2)) {
                self.order.push(SortKey::new(squared_distance, self.kept.len()));
                self.kept.push(*tree);
            }
        });
        self.order.sort_unstable();
    }

    /// `root` is relative to the node's origin.
    fn add_card(&mut self, tree: &Tree, root: Vector3<f32>, card: &Card, light: &Light) {
        let exposure = TreeLook::exposure(tree, light);
        let look = [exposure.sunlight, exposure.sky, tree.shade * 0.5 + 0.5, tree.rank.sqrt()].map(to_byte);
        let width_at = |up: f32| mix(1.0, card.taper, up);
        // `side` is -1 on the left and 1 on the right.
        let corner = |side: f32, up: f32| {
            let across = (STEPS_TO_A_SIDE + 0.5 + STEPS_TO_A_SIDE * side * width_at(up)) as u8;
            Corner {
                tree: root.push(tree.height).into(),
                girth: if card.is_mirrored { -tree.girth } else { tree.girth },
                corner: [across, to_byte(up), card.column, card.row],
                look,
            }
        };
        let first = self.corners.len() as u16;
        self.corners.extend([corner(-1.0, card.bottom), corner(1.0, card.bottom), corner(1.0, card.top)]);
        self.indices.extend([first, first + 1, first + 2]);
        // A card that ends in a point needs no second triangle.
        if width_at(card.top) > 0.0 {
            self.corners.push(corner(-1.0, card.top));
            self.indices.extend([first, first + 2, first + 3]);
        }
    }
}
