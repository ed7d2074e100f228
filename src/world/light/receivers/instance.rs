//! The sunlight on one near tree or rock, as a small grid of samples that faces the sun. `glsl/model.vert` blends them.
//! So a crown is lit above its neighbours and dark among them, and a shadow's edge can cross a boulder.

use bytemuck::{Pod, Zeroable};
use nalgebra::{Vector2, Vector3};

use crate::world::light::occluders::{Shadow, SunSpace};
use crate::world::math::to_byte;

/// The rows of samples, from the root to the top.
const ROWS: usize = 4;
/// Where the columns of samples lie, in `Stance::radius` from the axis.
const COLUMNS: [f32; 3] = [-1.0, 0.0, 1.0];

/// The share of the sun at each sample, as `model.vert` reads it: one float for each row, with the row at the root
/// first. A float's three bytes are its samples, with the left one in the highest.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub(crate) struct PackedSunGrid(pub [f32; ROWS]);

impl PackedSunGrid {
    pub const UNSHADED: Self = Self([0xFF_FFFF as f32; ROWS]);
}

/// The outer columns of samples lie this share of a mesh's radius from its axis. Little of it is further out.
pub(crate) const COLUMN_SHARE: f32 = 0.7;

/// Where an instance stands, along the terrain's local axes.
pub(crate) struct Stance {
    /// Counted from the origin of the search whose shadows the instance takes.
    pub root: Vector3<f32>,
    /// From the root to the mesh's height of 1.
    pub axis: Vector3<f32>,
    /// How far the outer columns lie from the axis.
    pub radius: f32,
}

/// An instance while it takes shadows.
pub(crate) struct Receiver {
    /// In sun space.
    root: Vector3<f32>,
    /// In sun space.
    axis: Vector3<f32>,
    radius: f32,
    /// The least x and y of any sample.
    min: Vector2<f32>,
    /// The greatest x and y of any sample.
    max: Vector2<f32>,
    /// The share of the sun at each sample, from 0 to 1.
    samples: [[f32; COLUMNS.len()]; ROWS],
}

impl Receiver {
    /// The instance starts in full sun.
    pub fn new(stance: &Stance, sun: &SunSpace) -> Self {
        let root = sun.of(&stance.root);
        let axis = sun.of(&stance.axis);
        let top = root + axis;
        let aside = Vector2::x() * stance.radius;
        Self {
            root,
            axis,
            radius: stance.radius,
            min: root.xy().inf(&top.xy()) - aside,
            max: root.xy().sup(&top.xy()) + aside,
            samples: [[1.0; COLUMNS.len()]; ROWS],
        }
    }

    pub fn packed(&self) -> PackedSunGrid {
        let add_byte = |bytes: f32, share: f32| bytes * 256.0 + f32::from(to_byte(share));
        PackedSunGrid(self.samples.map(|row| row.into_iter().fold(0.0, add_byte)))
    }

    #[inline]
    pub fn take(&mut self, shadow: &Shadow) {
        if !shadow.overlaps(self.min, self.max) {
            return;
        }
        for (row, samples) in self.samples.iter_mut().enumerate() {
            let on_axis = self.root + self.axis * (row as f32 / (ROWS - 1) as f32);
            for (sample, aside) in samples.iter_mut().zip(COLUMNS) {
                *sample *= shadow.sunlight(&(on_axis + Vector3::x() * (aside * self.radius)));
            }
        }
    }
}
