//! A map of the near trees' shadows, which follows the eye. Only page bakes read it, so it costs a frame nothing.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use nalgebra::{Point3, Vector2, Vector3};

use super::images::{self, Content, Mipmaps, Texels};
use super::resources::SharedProgram;
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu, Program, State, Target, Texture, TextureSpec};
use crate::world::geometry::frustum::Aabb;
use crate::world::light::occluders::{Occluders, Silhouette};
use crate::world::light::tree_shadows::{self, TreeShadow, silhouette_of};
use crate::world::math::to_byte;

/// The map moves in steps of this share of its width. A step is a whole number of texels, so no shadow shifts.
const STEP: f64 = 0.125;
/// The most shadows in one draw call, which keeps the indices within 16 bits.
const MOST_SHADOWS: usize = 4096;

/// A corner of a shadow: its x and y in the map's clip space, and its u and v in the silhouette.
type Corner = [f32; 4];

/// A square of the ground as seen from above. It is white, but for the shadows.
pub(super) struct TreeShadowMap {
    /// The square's side, in local units.
    width: f64,
    /// The local x and z of the square's middle. `None` until the map has been drawn.
    centre: Option<Vector2<f64>>,
    is_outdated: bool,
    target: Target,
    /// One for each mesh. Forests may share a mesh.
    silhouettes: Vec<Texture>,
    /// For each of `Occluders::forests` that is of trees, an index into `silhouettes`.
    silhouette_by_forest: Vec<usize>,
    program: SharedProgram,
    geometry: Geometry<Corner>,
    /// The corners of the shadows that are waiting to be drawn. All have one silhouette.
    corners: Vec<Corner>,
    indices: Vec<u16>,
}

/// A black texture whose alpha is the silhouette.
fn upload_silhouette(gpu: &Gpu, silhouette: &Silhouette) -> Result<Texture, Error> {
    let size = silhouette.size.map(|side| side as u32);
    let rgba = silhouette.texels.iter().map(|texel| [0, 0, 0, to_byte(texel.opacity)]).collect();
    let texels = Texels { size, rgba };
    let spec = TextureSpec { levels: images::all_levels(size), ..TextureSpec::plain(size) };
    Mipmaps::single(texels, Content::Colour, spec).upload(gpu)
}

impl TreeShadowMap {
    /// A map with `side` texels along each side, which holds all shadows within `range` of the eye.
    pub fn new(
        gpu: &Gpu,
        occluders: &Occluders,
        program: SharedProgram,
        side: u32,
        range: f64,
    ) -> Result<Self, Error> {
        let mut silhouettes = Vec::new();
        let mut silhouette_by_forest = vec![0; occluders.forests.len()];
        let mut silhouette_by_shape = HashMap::new();
        for (forest, trees) in occluders.woods() {
            let shape = Arc::as_ptr(&trees.shape);
            if let Entry::Vacant(entry) = silhouette_by_shape.entry(shape) {
                entry.insert(silhouettes.len());
                silhouettes.push(upload_silhouette(gpu, silhouette_of(trees))?);
            }
            silhouette_by_forest[forest] = silhouette_by_shape[&shape];
        }
        Ok(Self {
            // The eye can be half a step away from the middle.
            width: 2.0 * range / (1.0 - STEP),
            centre: None,
            is_outdated: false,
            target: Target::new(gpu, [side; 2], false)?,
            silhouettes,
            silhouette_by_forest,
            program,
            geometry: Geometry::degenerate(gpu, &[Attribute::Floats(4)])?,
            corners: Vec::with_capacity(MOST_SHADOWS * 4),
            indices: Vec::with_capacity(MOST_SHADOWS * 6),
        })
    }

    #[cfg(test)]
    pub fn silhouette_count(&self) -> usize {
        self.silhouettes.len()
    }

    /// Makes the next call of `follow` draw the map again.
    pub fn outdate(&mut self) {
        self.is_outdated = true;
    }

    /// Draws the map again if it is outdated, or if the local point `eye` has left its middle.
    pub fn follow(&mut self, gpu: &Gpu, occluders: &Occluders, eye: &Point3<f64>) {
        let step = self.width * STEP;
        let centre = eye.coords.xz().map(|at| (at / step).round() * step);
        if !self.is_outdated && self.centre == Some(centre) {
            return;
        }
        let is_first_draw = self.centre.is_none();
        self.centre = Some(centre);
        self.is_outdated = false;

        gpu.draw_to(self.target.surface());
        gpu.apply(State { blend: true, ..State::FLAT });
        gpu.clear_colour([1.0; 4]);
        if is_first_draw {
            // A triangle of no size makes the driver finish compiling now, even with no tree near.
            self.program.bind().texture("uSilhouette", &self.silhouettes[0]);
            self.geometry.draw();
        }

        let middle = Point3::new(centre.x, 0.0, centre.y);
        let reach = Vector3::repeat(self.width / 2.0);
        let mut silhouette = 0;
        tree_shadows::visit(occluders, &Aabb { min: middle - reach, max: middle + reach }, |shadow| {
            let is_full = self.corners.len() == MOST_SHADOWS * 4;
            if self.silhouette_by_forest[shadow.forest] != silhouette || is_full {
                self.flush(silhouette);
                silhouette = self.silhouette_by_forest[shadow.forest];
            }
            self.add(&shadow, centre);
        });
        self.flush(silhouette);
    }

    /// Adds a shadow to those that are waiting. `centre` is the map's.
    fn add(&mut self, shadow: &TreeShadow, centre: Vector2<f64>) {
        let half_width = self.width / 2.0;
        let first = self.corners.len() as u16;
        self.corners.extend([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[u, v]| {
            let on_map = (shadow.corner + shadow.sides * Vector2::new(u, v) - centre) / half_width;
            [on_map.x, on_map.y, u, v].map(|value| value as f32)
        }));
        self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
    }

    /// Draws the shadows that are waiting, with the silhouette of this index.
    fn flush(&mut self, silhouette: usize) {
        if self.indices.is_empty() {
            return;
        }
        self.program.bind().texture("uSilhouette", &self.silhouettes[silhouette]);
        self.geometry.replace(&self.corners, &self.indices);
        self.geometry.draw();
        self.corners.clear();
        self.indices.clear();
    }

    /// Sets the uniforms by which a shader reads the map, at positions that are relative to the local point `origin`.
    pub fn set(&self, program: &Program, origin: &Point3<f64>) {
        let scale = self.width.recip();
        let from_middle = (origin.coords.xz() - self.centre.unwrap_or_default()) / self.width;
        let frame = [scale, scale, from_middle.x + 0.5, from_middle.y + 0.5];
        program
            .texture("uTreeShadows", &self.target.colour)
            .set("uTreeShadowFrame", frame.map(|value| value as f32));
    }
}
