//! The shadows as a host's shader reads them, through `glsl/shadows_for_host.glsl`.
//!
//! A host has left only one texture unit to the library, so all is in one texture. Its first rows hold shadow maps of
//! the trees, rocks and models around the eye, and a copy of the clouds' density. The rows after those hold the heights
//! of the hills' shadows.

use std::rc::Rc;

use nalgebra::{Matrix4, Point3};

use super::passing_shade::{CloudShadows, MOST_CLOUD_TEXELS};
use crate::Error;
use crate::gl::{Filter, Format, Gpu, Program, Texture, TextureSpec};
use crate::world::geometry::rect::Window;
use crate::world::heights::ground::Ground;
use crate::world::light::light_map::LightCascade;
use crate::world::light::occluders::Occluders;
use crate::world::light::receivers::depth_map::{self, Ball, DepthTexel, SIDE};
use crate::world::shader_constants::shader_constant;

/// The maps that serve one eye. Each is wider than the last.
const LEVELS: usize = shader_constant!("shadows_for_host.glsl", MAP_LEVELS: usize);
/// The radius of the finest map, as a share of `Occluders::usual_size`.
const FINEST_RADIUS: f64 = 0.4;
/// Each map is this many times as wide as the last.
const LEVEL_GROWTH: f64 = 2.5;
/// The centres of a level's maps lie on a grid whose step is this share of their radius.
const CENTRE_STEP: f64 = 0.5;
/// The maps that the texture holds: those of four cameras.
const SLOTS: usize = 4 * LEVELS;
/// The least width of the texture, in maps.
const MAPS_ACROSS: usize = 8;
/// The rows of texels that the maps and the clouds take.
pub(super) const MAP_ROWS: usize = 3 * SIDE;
/// The first column and row of the clouds' density, which takes the end of the first rows of maps.
pub(super) const CLOUDS_CORNER: [usize; 2] = [MAPS_ACROSS * SIDE - MOST_CLOUD_TEXELS as usize, 0];

/// `uCloudMap` of `shadows_for_host.glsl`, for a density that starts at this column and row of its texture.
pub(super) fn cloud_map(clouds: &CloudShadows, [column, row]: [usize; 2]) -> [f32; 4] {
    let [width, height] = clouds.density.spec.size;
    [column as f32, row as f32, width as f32, height as f32]
}

/// The place of one map in the texture.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// What the map shows. `None` if the slot is free.
    ball: Option<Ball>,
    /// The value of `ShadowsForHost::uses` when an eye last needed the map.
    last_use: u64,
}

fn window_of(slot: usize) -> Window {
    let clouds =
        Window { start: CLOUDS_CORNER, end: CLOUDS_CORNER.map(|start| start + MOST_CLOUD_TEXELS as usize) };
    let windows = Window::whole([MAPS_ACROSS, MAP_ROWS / SIDE])
        .places()
        .map(|place| Window { start: place.map(|at| at * SIDE), end: place.map(|at| (at + 1) * SIDE) });
    windows.filter(|window| window.within(clouds).is_empty()).nth(slot).expect("the rows hold all slots")
}

pub(super) struct ShadowsForHost {
    texture: Texture,
    /// The texels along a side of the hills' shadows.
    hills_side: usize,
    /// The density that the texture has a copy of.
    clouds: Option<Rc<[u8]>>,
    slots: [Slot; SLOTS],
    /// The slots that serve the latest eye, finest first.
    in_use: [usize; LEVELS],
    /// Counts the calls of `follow`.
    uses: u64,
    /// It is 0 in a scene with no occluders.
    finest_radius: f64,
    /// Room to draw a map in, so that a frame allocates nothing.
    texels: Vec<DepthTexel>,
}

impl ShadowsForHost {
    /// `hills` is the light map's finest cascade.
    pub fn new(gpu: &Gpu, hills: &LightCascade, occluders: &Occluders) -> Result<Self, Error> {
        let hills_side = hills.grid.side;
        let width = hills_side.max(MAPS_ACROSS * SIDE);
        let spec = TextureSpec::plain([width as u32, (MAP_ROWS + hills_side) as u32]);
        let shadows = Self {
            texture: Texture::new(
                gpu,
                TextureSpec { format: Format::Rg32F, filter: Filter::Nearest, ..spec },
            )?,
            hills_side,
            clouds: None,
            slots: Default::default(),
            in_use: [0; LEVELS],
            uses: 0,
            finest_radius: occluders.usual_size() * FINEST_RADIUS,
            texels: Vec::with_capacity(SIDE * SIDE),
        };
        shadows.update_hills(hills, hills.grid.whole());
        Ok(shadows)
    }

    /// Uploads the heights of the hills' shadows in a window of their grid.
    pub fn update_hills(&self, hills: &LightCascade, window: Window) {
        if window.is_empty() {
            return;
        }
        let shifted = |[x, y]: [usize; 2]| [x, y + MAP_ROWS];
        let in_texture = Window { start: shifted(window.start), end: shifted(window.end) };
        self.texture.update(0, in_texture, |[x, y]| hills.shadows.tops[(y - MAP_ROWS) * self.hills_side + x]);
    }

    /// Copies the clouds' density, unless the texture has it.
    pub fn take_clouds(&mut self, clouds: &CloudShadows) {
        if self.clouds.as_ref().is_some_and(|copied| Rc::ptr_eq(copied, &clouds.texels)) {
            return;
        }
        let [width, height] = clouds.density.spec.size.map(|side| side as usize);
        let [left, top] = CLOUDS_CORNER;
        let texels: Vec<_> = clouds.texels.iter().map(|&density| [f32::from(density) / 255.0, 0.0]).collect();
        self.texture.update_from(
            0,
            Window { start: CLOUDS_CORNER, end: [left + width, top + height] },
            &texels,
        );
        self.clouds = Some(clouds.texels.clone());
    }

    /// Makes `follow` draw all maps anew.
    pub fn outdate(&mut self) {
        self.slots = Default::default();
    }

    /// Finds or draws the maps around a world point.
    pub fn follow(&mut self, occluders: &Occluders, eye: &Point3<f64>) {
        if self.finest_radius == 0.0 {
            return;
        }
        self.uses += 1;
        let eye = occluders.ground.to_local.transform_point(eye);
        for level in 0..LEVELS {
            let radius = self.finest_radius * LEVEL_GROWTH.powi(level as i32);
            let step = radius * CENTRE_STEP;
            let ball = Ball::near(&eye.map(|at| (at / step).round() * step), radius, &occluders.sun);
            let slot = match self.slots.iter().position(|slot| slot.ball == Some(ball)) {
                Some(drawn) => drawn,
                None => self.draw(occluders, &ball),
            };
            self.slots[slot] = Slot { ball: Some(ball), last_use: self.uses };
            self.in_use[level] = slot;
        }
    }

    /// Draws a map over the one that has been idle longest, and returns its slot.
    fn draw(&mut self, occluders: &Occluders, ball: &Ball) -> usize {
        let slot = (0..self.slots.len()).min_by_key(|&slot| self.slots[slot].last_use).unwrap_or(0);
        depth_map::draw(occluders, ball, &mut self.texels);
        self.texture.update_from(0, window_of(slot), &self.texels);
        slot
    }

    /// Sets the uniforms of `shadows_for_host.glsl` for the fixed shadows, for positions relative to `eye`. `strength` is from 0 to 1.
    pub fn set(&self, program: &Program, occluders: &Occluders, eye: &Point3<f64>, strength: f32) {
        let ground = &occluders.ground;
        let to_sun_space = occluders.sun.rotation.to_homogeneous() * ground.to_local;
        let eye_in_sun_space = to_sun_space.transform_point(eye);
        let mut maps = [[[0.0; 4]; 2]; LEVELS];
        for (rows, slot) in maps.iter_mut().zip(self.in_use) {
            if let Some(Ball { centre, radius }) = self.slots[slot].ball {
                let [left, bottom] = window_of(slot).start.map(|texel| texel as f32);
                let from_eye = occluders.sun.rotation * centre - eye_in_sun_space;
                *rows = [from_eye.push(radius).cast().into(), [left, bottom, 0.0, 0.0]];
            }
        }
        program
            .texture("uShadowMaps", &self.texture)
            .set("uShadows", [strength, self.hills_side as f32, MAP_ROWS as f32])
            .set_array("uShadowRows", &self.hill_rows(ground, eye))
            .set_matrix("uToSunSpace", &to_sun_space)
            .set_array("uOccluderMaps", maps.as_flattened());
    }

    /// Three rows that take a position to a place among the hills' texels in x and z, and to a local height in y.
    fn hill_rows(&self, ground: &Ground, eye: &Point3<f64>) -> [[f32; 4]; 3] {
        let side = self.hills_side as f64;
        let eye_to_local = ground.to_local * Matrix4::new_translation(&eye.coords);
        let scales = [side / ground.size.x, 1.0, side / ground.size.z];
        [0, 1, 2].map(|row| (eye_to_local.row(row).transpose() * scales[row]).cast().into())
    }
}
