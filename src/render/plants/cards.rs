//! Textured quads that the CPU places and lights, gathered into one draw call.

use std::rc::Rc;

use bytemuck::{Pod, Zeroable};
use nalgebra::Vector3;

use super::PlantContext;
use crate::Error;
use crate::gl::{Attribute, Geometry, Program, Texture};
use crate::render::resource_cache::ResourceCache;
use crate::render::shaders;
use crate::render::view::Role;
use crate::world::math::{mix, to_byte};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Corner {
    position: [f32; 3],
    uv: [u16; 2],
    light: [u8; 4],
}

pub(super) struct Card {
    /// The middle of the bottom edge, relative to the eye.
    pub foot: Vector3<f32>,
    /// From there to the bottom right corner, and to the middle of the top edge.
    pub right: Vector3<f32>,
    pub up: Vector3<f32>,
    /// The top edge's share of the bottom edge's width. The picture is cropped to that, not squeezed.
    pub taper: f32,
    /// Left, bottom, right and top in the texture.
    pub cell: [f32; 4],
    pub light: Vector3<f32>,
    /// The share of its pixels that are drawn.
    pub fade: f32,
}

impl Card {
    /// Keeps the part between two shares of the card's height.
    pub fn cropped(self, [from, to]: [f32; 2]) -> Self {
        let (width, [left, bottom, right, top]) = (mix(1.0, self.taper, from), self.cell);
        let inset = (right - left) * (1.0 - width) / 2.0;
        Self {
            foot: self.foot + self.up * from,
            right: self.right * width,
            up: self.up * (to - from),
            taper: mix(1.0, self.taper, to) / width.max(1e-6),
            cell: [left + inset, mix(bottom, top, from), right - inset, mix(bottom, top, to)],
            ..self
        }
    }
}

pub(super) struct Cards {
    /// For the main pass, and for the water's, which are never multisampled.
    programs: [Rc<Program>; 2],
    geometry: Geometry<Corner>,
    corners: Vec<Corner>,
    indices: Vec<u32>,
}

impl Cards {
    pub fn new(resources: &mut ResourceCache, multisampled: bool) -> Result<Self, Error> {
        Ok(Self {
            programs: [
                resources.program(&shaders::CARD, &[("MULTISAMPLED", multisampled)])?,
                resources.program(&shaders::CARD, &[])?,
            ],
            geometry: Geometry::new(
                &resources.gpu,
                &[Attribute::Floats(3), Attribute::Fractions, Attribute::Bytes],
            )?,
            corners: Vec::new(),
            indices: Vec::new(),
        })
    }

    pub fn add(&mut self, card: &Card) {
        let light = (card.light / 2.0).push(card.fade).map(to_byte).into();
        let [left, bottom, right, top] = card.cell;
        let corner = |across: f32, along: f32| Corner {
            position: (card.foot + card.right * across + card.up * along).into(),
            uv: [(left + right + (right - left) * across) / 2.0, bottom + (top - bottom) * along]
                .map(|t| (t * 65535.0) as u16),
            light,
        };
        let first = self.corners.len() as u32;
        self.corners.extend([corner(-1.0, 0.0), corner(1.0, 0.0), corner(card.taper, 1.0)]);
        self.indices.extend([first, first + 1, first + 2]);
        if card.taper > 0.0 {
            self.corners.push(corner(-card.taper, 1.0));
            self.indices.extend([first, first + 2, first + 3]);
        }
    }

    /// Draws and forgets what was added.
    pub fn flush(&mut self, context: &PlantContext, texture: &Texture) {
        if context.view.warm_up && self.indices.is_empty() {
            self.corners.push(Corner::zeroed());
            self.indices.extend([0; 3]);
        }
        let program = &self.programs[usize::from(context.view.role != Role::Main)];
        context.haze.set(context.view.bind(program).texture("uMap", texture), context.view);
        self.geometry.stream(&self.corners, &self.indices);
        self.geometry.draw();
        self.corners.clear();
        self.indices.clear();
    }
}
