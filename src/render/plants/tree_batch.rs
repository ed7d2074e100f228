//! Builds a batch: the cards of the trees under one node of a forest's hierarchy, for one draw call.
//!
//! The cards are sorted, thinned and culled for one viewpoint. The batch then serves any eye near that viewpoint.

use bytemuck::{Pod, Zeroable};
use nalgebra::{Point3, Vector3};

use super::impostors::{Picture, SeenTree};
use super::tree_look::TreeLook;
use super::tree_sunlight::ShadedTree;
use super::trees::Trees;
use crate::gl::Attribute;
use crate::render::light::Light;
use crate::world::math::{even_point, to_byte};
use crate::world::plants::card_shape::{CardShape, MOST_RUNGS, Rung};
use crate::world::plants::crown_occlusion::{CrownOcclusion, Glimpse};
use crate::world::plants::forest::Tree;
use crate::world::plants::tree_bvh::Node;
use crate::world::plants::wedges::Wedges;
use crate::world::shader_constants::shader_constant;

/// About the most trees that a batch keeps after thinning. This keeps the time to build one batch short.
pub(super) const MOST_TREES: usize = 4096;
/// The most corners of a card.
const MOST_CORNERS: usize = MOST_RUNGS * 2;
/// The most cards that 16-bit indices can serve.
const MOST_CARDS: usize = (1 << 16) / MOST_CORNERS;
/// The fields of `Corner`, as the GPU reads them.
pub(super) const LAYOUT: &[Attribute] = &[
    Attribute::Floats(4),
    Attribute::Floats(1),
    Attribute::Bytes,
    Attribute::Bytes,
    Attribute::Fractions,
    Attribute::Fractions,
];

/// Viewpoints lie on a grid whose step is at most this share of the batch's distance.
const VIEWPOINT_STEP: f64 = 0.06;
/// The eye's height has the most effect on what crowns hide, so the grid is this many times finer in height.
const STEPS_IN_HEIGHT: f64 = 4.0;
/// The eye may come nearer than the viewpoint, so a batch holds the trees that show from this share of their distance.
const NEAREST_SHARE: f32 = 0.94;
/// The usual width of a batch's trees, as a share of the widest.
const USUAL_WIDTH: f64 = 0.65;
/// The eye may also move away, so a batch holds the cards from this share of the distance at which cards start to show.
const NEAREST_CARD_SHARE: f32 = 0.8;
/// A corner's place across its card is a byte, with this many steps from the middle to either side.
const STEPS_TO_A_SIDE: f32 = shader_constant!("impostor.vert", STEPS_ACROSS: f32) / 2.0;
/// The greatest factor that a tree's own tint can hold.
const MOST_TINT: f32 = shader_constant!("impostor.vert", MOST_TINT: f32);

/// One corner of a tree's card: the inputs of `impostor.vert`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Corner {
    /// Relative to the node's origin.
    root: [f32; 3],
    height: f32,
    /// `Tree::girth`, negated to mirror the picture.
    girth: f32,

    /// The place on the card, from 0 to 254 across and from 0 to 255 up.
    place: [u8; 2],
    /// The place of the next corner up the same side.
    place_above: [u8; 2],

    /// The picture's column and row.
    picture: [u8; 2],
    wedge: u8,
    /// The square root of `Tree::rank`.
    rank: u8,

    /// The square roots of shares of `MOST_TINT`.
    tint: [u8; 3],
    sunlight_at_top: u8,

    /// The x and z of the trunk's direction, with 0 stored as `STEPS_TO_A_SIDE`.
    up: [u8; 2],
    chance: u8,
    sunlight_at_foot: u8,
}

/// The eye that a batch is made for. It depends on the view alone, so a frame at rest equals a capture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Viewpoint {
    pub eye: Point3<f64>,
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
    pub trees: &'a Trees,
    pub look: &'a TreeLook,
    pub light: &'a Light,
}

impl TreeBatch {
    /// Reserves room for any batch of a forest of this many trees.
    pub fn new(trees: usize) -> Self {
        let most = trees.min(MOST_CARDS);
        Self {
            corners: Vec::with_capacity(most * MOST_CORNERS),
            indices: Vec::with_capacity(most * (MOST_CORNERS - 2) * 3),
            kept: Vec::with_capacity(most),
            order: Vec::with_capacity(most),
            occlusion: CrownOcclusion::new(),
        }
    }

    /// How many trees the last batch sorted and culled, which is a measure of the work.
    pub fn work(&self) -> usize {
        self.order.len()
    }

    /// Replaces the cards with those of the trees under `node`.
    pub fn build(&mut self, node: &Node, viewpoint: &Viewpoint, inputs: &BatchInputs) -> Wedges {
        let BatchInputs { trees, look, .. } = inputs;
        self.thin_and_sort(node, viewpoint, inputs);
        self.corners.clear();
        self.indices.clear();
        let middle_tree = self.order.get(self.order.len() / 2).map(|key| &self.kept[key.index()]);
        let usual_distance = middle_tree.map_or(1.0, |tree| (tree.root - viewpoint.eye).norm());
        let widest = f64::from(2.0 * trees.planted.shape.radius * node.widest);
        self.occlusion.reset(viewpoint.focal, widest * USUAL_WIDTH / usual_distance);
        let mut wedges = Wedges::around(self.kept.iter().map(|tree| (tree.root - viewpoint.eye).xz().cast()));
        for at in 0..self.order.len() {
            let tree = self.kept[self.order[at].index()];
            let root = (tree.root - viewpoint.eye).cast::<f32>();
            let distance = root.norm();
            let seen = SeenTree {
                root,
                up: tree.up(&trees.ground, trees.dressing.alignment),
                turn: tree.turn,
                size: look.size(&tree, distance),
                scale: viewpoint.focal as f32 / distance,
            };
            let picture = trees.impostors.picture(&seen, trees.sun_bearing);
            let glimpse = if look.crowns_hide && !trees.leans() {
                picture.glimpse(&seen, &mut self.occlusion, look.least_glimpse)
            } else {
                Some(Glimpse::WHOLE)
            };
            let Some(shape) = glimpse.map(|glimpse| picture.card(glimpse)) else { continue };
            // The tree may grow to its full size before the next batch.
            let radius = trees.planted.shape.radius * seen.size.width.max(tree.height * tree.girth);
            let aside = if trees.leans() { radius + tree.height } else { radius + trees.sway * tree.height };
            let wedge = wedges.add(root, aside, tree.height + aside);
            self.add_card(&shape, corner_of(&tree, node, &picture, wedge, inputs));
        }
        wedges.finish(&self.occlusion);
        wedges
    }

    /// Fills `kept` and `order`.
    fn thin_and_sort(&mut self, node: &Node, viewpoint: &Viewpoint, inputs: &BatchInputs) {
        let look = inputs.look;
        self.order.clear();
        self.kept.clear();
        let nearest_card = look.cards_start() * NEAREST_CARD_SHARE;
        let local_eye = inputs.trees.ground.to_local.transform_point(&viewpoint.eye);
        let rank_limit = |node: &Node| {
            look.kept_share(node.tallest, node.roots.distance(&local_eye) as f32 * NEAREST_SHARE)
        };
        node.for_each_ranked(&rank_limit, &mut |tree| {
            let squared_distance = (tree.root - viewpoint.eye).norm_squared() as f32;
            let has_a_card = look.keeps(tree, squared_distance * NEAREST_SHARE.powi(2))
                && squared_distance >= nearest_card.powi(2);
            if has_a_card && self.kept.len() < MOST_CARDS {
                self.order.push(SortKey::new(squared_distance, self.kept.len()));
                self.kept.push(*tree);
            }
        });
        self.order.sort_unstable();
    }

    /// Adds two triangles between each two rungs, or one where a rung has no width.
    fn add_card(&mut self, shape: &CardShape, shared: Corner) {
        // `side` is -1 on the left and 1 on the right.
        let place_of = |rung: &Rung, side: f32| [signed_byte(side * rung.width), to_byte(rung.up)];
        let mut ends_below: Option<[u16; 2]> = None;
        for (at, rung) in shape.iter().enumerate() {
            let above = shape.get(at + 1).unwrap_or(rung);
            let corner = |side: f32| Corner {
                place: place_of(rung, side),
                place_above: place_of(above, side),
                ..shared
            };
            let left = self.corners.len() as u16;
            self.corners.push(corner(-1.0));
            // Only the top can be a single point: a lower one would spread as the shader crops the card.
            if rung.width > 0.0 || at + 1 < shape.len() {
                self.corners.push(corner(1.0));
            }
            let right = (self.corners.len() - 1) as u16;
            if let Some([left_below, right_below]) = ends_below {
                self.indices.extend([left_below, right_below, right]);
                if left != right {
                    self.indices.extend([left_below, right, left]);
                }
            }
            ends_below = Some([left, right]);
        }
    }
}

/// Maps -1..1 to a byte, so that 0 lies on a step.
fn signed_byte(value: f32) -> u8 {
    (STEPS_TO_A_SIDE + 0.5 + STEPS_TO_A_SIDE * value) as u8
}

/// What all corners of a tree's card share.
fn corner_of(tree: &Tree, node: &Node, picture: &Picture, wedge: u8, inputs: &BatchInputs) -> Corner {
    let dressed = inputs.trees.dressing.dress(tree, &inputs.trees.ground, inputs.light);
    let shaded = ShadedTree { tree, up: dressed.up, radius: inputs.trees.planted.shape.radius };
    let [sunlight_at_foot, sunlight_at_top] =
        shaded.on_card(inputs.light).map(|passing| to_byte(inputs.light.dimmed(dressed.sunlight, passing)));
    Corner {
        root: (tree.root - node.origin).cast().into(),
        height: tree.height,
        girth: if picture.is_mirrored { -tree.girth } else { tree.girth },
        picture: [picture.column, picture.row],
        wedge,
        rank: to_byte(tree.rank.sqrt()),
        tint: dressed.tint.map(|factor| to_byte((factor.max(0.0) / MOST_TINT).sqrt())).into(),
        sunlight_at_top,
        sunlight_at_foot,
        up: [dressed.up.x, dressed.up.z].map(signed_byte),
        chance: to_byte(tree.chance()),
        ..Corner::zeroed()
    }
}
