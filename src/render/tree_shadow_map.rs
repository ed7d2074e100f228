//! A map of the near trees' shadows, which follows the eye. Only page bakes read it, so it costs a frame nothing.

use nalgebra::{Point3, Vector2, Vector3};

use super::images::{self, Content, Mipmaps, Texels};
use super::resources::SharedProgram;
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu, Program, State, Target, Texture, TextureSpec};
use crate::world::geometry::frustum::Aabb;
use crate::world::light::tree_shadows::{Silhouette, TreeShadows};

/// The map moves in steps of this share of its width. They are whole texels, so no shadow shifts.
const STEP: f64 = 0.125;
/// Keeps a draw's indices within 16 bits.
const MOST_SHADOWS: usize = 4096;

pub(super) struct TreeShadowMap {
    /// In local units.
    width: f64,
    /// The local x and z of its middle, once it is drawn.
    centre: Option<Vector2<f64>>,
    is_outdated: bool,
    target: Target,
    /// One for each forest.
    silhouettes: Vec<Texture>,
    program: SharedProgram,
    geometry: Geometry<[f32; 4]>,
    corners: Vec<[f32; 4]>,
    indices: Vec<u16>,
}

impl TreeShadowMap {
    /// It has `side` texels a side, and holds all within `range` of the eye.
    pub fn new(
        gpu: &Gpu,
        shadows: &TreeShadows,
        program: SharedProgram,
        side: u32,
        range: f64,
    ) -> Result<Self, Error> {
        let upload = |silhouette: &Silhouette| {
            let size = Silhouette::SIZE.map(|side| side as u32);
            let texels =
                Texels { size, rgba: silhouette.texels.iter().map(|&cover| [0, 0, 0, cover]).collect() };
            let spec = TextureSpec { levels: images::all_levels(size), ..TextureSpec::plain(size) };
            Mipmaps::new(vec![(texels, Content::Colour)], spec).upload(gpu)
        };
        Ok(Self {
            width: 2.0 * range / (1.0 - STEP),
            centre: None,
            is_outdated: false,
            target: Target::new(gpu, [side; 2], false)?,
            silhouettes: shadows.silhouettes.iter().map(upload).collect::<Result<_, _>>()?,
            program,
            geometry: Geometry::degenerate(gpu, &[Attribute::Floats(4)])?,
            corners: Vec::with_capacity(MOST_SHADOWS * 4),
            indices: Vec::with_capacity(MOST_SHADOWS * 6),
        })
    }

    pub fn outdate(&mut self) {
        self.is_outdated = true;
    }

    /// Draws it anew if it is outdated, or the local point `eye` has left its middle.
    pub fn follow(&mut self, gpu: &Gpu, shadows: &TreeShadows, eye: &Point3<f64>) {
        let (step, half) = (self.width * STEP, self.width / 2.0);
        let centre = eye.coords.xz().map(|at| (at / step).round() * step);
        let known = self.centre.replace(centre);
        if !std::mem::take(&mut self.is_outdated) && known == Some(centre) {
            return;
        }
        gpu.draw_to(self.target.surface());
        gpu.apply(State { blend: true, ..State::FLAT });
        gpu.clear_colour([1.0; 4]);
        if known.is_none() {
            // The driver compiles now, even with no tree near.
            self.program.bind().texture("uSilhouette", &self.silhouettes[0]);
            self.geometry.draw();
        }
        let (middle, reach) = (Point3::new(centre.x, 0.0, centre.y), Vector3::repeat(half));
        let mut forest = 0;
        shadows.visit(&Aabb { min: middle - reach, max: middle + reach }, |shadow| {
            if shadow.forest != forest || self.corners.len() == MOST_SHADOWS * 4 {
                self.flush(std::mem::replace(&mut forest, shadow.forest));
            }
            let first = self.corners.len() as u16;
            self.corners.extend([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[u, v]| {
                let at = (shadow.corner + shadow.sides * Vector2::new(u, v) - centre) / half;
                [at.x, at.y, u, v].map(|value| value as f32)
            }));
            self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        });
        self.flush(forest);
    }

    fn flush(&mut self, forest: usize) {
        if !self.indices.is_empty() {
            self.program.bind().texture("uSilhouette", &self.silhouettes[forest]);
            self.geometry.replace(&self.corners, &self.indices);
            self.geometry.draw();
            self.corners.clear();
            self.indices.clear();
        }
    }

    /// For positions that are relative to a local point.
    pub fn set(&self, program: &Program, origin: &Point3<f64>) {
        let offset = (origin.coords.xz() - self.centre.unwrap_or_default()) / self.width;
        let frame = [self.width.recip(), self.width.recip(), offset.x + 0.5, offset.y + 0.5];
        program
            .texture("uTreeShadows", &self.target.colour)
            .set("uTreeShadowFrame", frame.map(|value| value as f32));
    }
}
