//! The shadows that trees, rocks and models cast on the trees of a forest.
//!
//! A near tree looks them up in the occluders themselves, once, when it first shows. A card is too cheap for that, and
//! gets only the sunlight at its foot and at its top, mostly from the light map.

use foldhash::{HashMap, HashMapExt};
use nalgebra::Vector3;

use crate::render::light::Light;
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::rect::Rect;
use crate::world::light::occluders::{Occluders, Search};
use crate::world::light::receivers::instance::{COLUMN_SHARE, PackedSunGrid, Receiver, Stance};
use crate::world::math::{mix, ramp};
use crate::world::plants::forest::Tree;

/// The near trees of one forest whose shadows a camera keeps, unless it shows more than that.
const KEPT_TREES: usize = 1024;
/// What is smaller than this share of a tree's height casts no shadow on it.
const LEAST_CASTER: f32 = 0.05;
/// A card reads the light map this many of its texels, and its own radius, nearer to the sun. Its own shadow is there
/// no more.
const OWN_SHADOW_TEXELS: f64 = 1.0;
/// A card's top is in full sun from this share of the tallest tree's height on.
const EMERGENT_SHARE: f32 = 0.7;
/// A card's foot and top take the shadows of models at these shares of its height.
const CARD_SAMPLES: [f32; 2] = [0.15, 0.8];

/// A tree as it takes shadows.
pub(super) struct ShadedTree<'a> {
    pub tree: &'a Tree,
    /// The world unit vector along the trunk.
    pub up: Vector3<f32>,
    /// How far the forest's mesh reaches from its axis, as a share of its height.
    pub radius: f32,
}

impl ShadedTree<'_> {
    fn world_radius(&self) -> f32 {
        self.radius * self.tree.height * self.tree.girth
    }

    fn search(&self, occluders: &Occluders) -> Search {
        let root = occluders.ground.to_local.transform_point(&self.tree.root);
        let reach = self.world_radius() * COLUMN_SHARE + self.up.xz().norm() * self.tree.height;
        let region = Aabb::around([root]).grown(reach.into());
        Search { least_size: self.tree.height * LEAST_CASTER, ..Search::all_over(region) }
    }

    /// From the root to the top, along the local axes.
    fn axis(&self, occluders: &Occluders) -> Vector3<f32> {
        occluders.ground.to_local.transform_vector(&(self.up * self.tree.height).cast()).cast()
    }

    fn sun_grid(&self, occluders: &Occluders) -> PackedSunGrid {
        let search = self.search(occluders);
        let own_root = occluders.ground.to_local.transform_point(&self.tree.root);
        let stance = Stance {
            root: Vector3::zeros(),
            axis: self.axis(occluders),
            radius: self.world_radius() * COLUMN_SHARE,
        };
        let mut receiver = Receiver::new(&stance, &occluders.sun);
        occluders.visit(&search, |occluder| {
            let is_other = occluder.model.is_some() || occluder.root != own_root;
            if let Some(shadow) = occluder.shadow(&search, &occluders.sun).filter(|_| is_other) {
                receiver.take(&shadow);
            }
        });
        receiver.packed()
    }

    /// The shares of the sun that pass trees and models to the foot and to the top of the tree's card.
    pub fn on_card(&self, light: &Light) -> [f32; 2] {
        let Some((occluders, light_map)) = light.occluders().zip(light.light_map.as_ref()) else {
            return [1.0; 2];
        };
        let texels = light_map.texels.borrow();
        let size = occluders.ground.size.xz();
        let reach = f64::from(self.world_radius()) + texels.texel_share() * size.max() * OWN_SHADOW_TEXELS;
        let shift = (occluders.sun.away * reach).component_div(&size);
        let [_, _, past_trees, _] =
            texels.sample([0, 1].map(|axis| f64::from(self.tree.at[axis]) - shift[axis]));
        let emergence = ramp(self.tree.height, 0.0, occluders.tallest_tree() * EMERGENT_SHARE);
        let mut sunlight = [past_trees, mix(past_trees, 1.0, emergence)];
        if !occluders.models.list.is_empty() {
            let search = self.search(&occluders);
            occluders.models.visit(&search, &mut |model| {
                let Some(shadow) = model.shadow(&search, &occluders.sun) else { return };
                let axis = occluders.sun.of(&self.axis(&occluders));
                for (sunlight, share) in sunlight.iter_mut().zip(CARD_SAMPLES) {
                    *sunlight *= shadow.sunlight(&(axis * share));
                }
            });
        }
        sunlight
    }
}

/// Tells the trees of one forest apart. An edit that moves a tree gives it another key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TreeKey {
    /// The bits of `Tree::at`.
    at: [u32; 2],
    /// The bits of the root's y.
    level: u32,
    /// The bits of `Tree::height`.
    height: u32,
}

struct Kept {
    grid: PackedSunGrid,
    /// The value of `SunGrids::frame` when the tree last showed.
    shown: u32,
}

/// The shadows on the near trees of one forest, for one camera.
pub(super) struct SunGrids {
    kept: HashMap<TreeKey, Kept>,
    /// Counts the calls of `begin_frame`.
    frame: u32,
}

impl SunGrids {
    /// `trees` is the number in the forest.
    pub fn new(trees: usize) -> Self {
        // A map that is at most half full reuses the room of what it has dropped, and so allocates nothing.
        Self { kept: HashMap::with_capacity((trees * 2).min(KEPT_TREES * 3)), frame: 0 }
    }

    pub fn begin_frame(&mut self) {
        if self.kept.len() > KEPT_TREES {
            self.kept.retain(|_, kept| kept.shown == self.frame);
        }
        self.frame = self.frame.wrapping_add(1);
    }

    pub fn forget_all(&mut self) {
        self.kept.clear();
    }

    /// Forgets the trees in some rectangles of the unit square.
    pub fn forget(&mut self, rects: &[Rect]) {
        let place = |key: &TreeKey| key.at.map(|bits| f64::from(f32::from_bits(bits)));
        self.kept.retain(|key, _| !rects.iter().any(|rect| rect.contains(place(key))));
    }

    pub fn of(&mut self, shaded: &ShadedTree, occluders: &Occluders) -> PackedSunGrid {
        let tree = shaded.tree;
        let key = TreeKey {
            at: tree.at.map(f32::to_bits),
            level: (tree.root.y as f32).to_bits(),
            height: tree.height.to_bits(),
        };
        let kept =
            self.kept.entry(key).or_insert_with(|| Kept { grid: shaded.sun_grid(occluders), shown: 0 });
        kept.shown = self.frame;
        kept.grid
    }
}
