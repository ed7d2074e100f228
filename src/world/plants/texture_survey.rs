//! What a texture shows on some triangles: whether it cuts anything out of them, its colour there, and its outline.

use std::ops::Range;
use std::rc::Rc;

use foldhash::{HashMap, HashMapExt};
use nalgebra::{Vector2, Vector3};

use super::tree_model::{LEAST_ALPHA, MipmapLevel, ONE_REPEAT};
use crate::world::geometry::hull::Hull;

/// The most texels that the survey of one texture reads. Past that, triangles count as cut out, and stay whole.
const MOST_READS: usize = 1 << 26;
/// The corners of an outline. More fit it closer, and make more triangles.
const OUTLINE_CORNERS: usize = 6;
/// An outline keeps this share of its picture's longer side clear around it, since mipmaps spread alpha.
const OUTLINE_MARGIN: f32 = 0.01;

/// The texture coordinates of a triangle's corners.
pub(super) type UvTriangle = [Vector2<f32>; 3];

/// A rectangle of texels.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Window {
    columns: Range<usize>,
    rows: Range<usize>,
}

/// What the texture shows in one rectangle.
struct Picture {
    has_clear_texels: bool,
    colour: Vector3<f32>,
    /// In texture coordinates.
    outline: Rc<Hull>,
}

/// What the texture shows on some triangles.
pub(super) struct Findings {
    pub is_cut_out: bool,
    /// The mean colour of the opaque texels.
    pub colour: Vector3<f32>,
    /// All that shows lies within this, in texture coordinates. `None` if that is not known.
    pub outline: Option<Rc<Hull>>,
}

/// The cards of a tree share a few pictures, so each is read only once.
pub(super) struct TextureSurvey<'a> {
    map: &'a MipmapLevel,
    pictures: HashMap<Window, Picture>,
    reads: usize,
}

fn is_opaque([.., alpha]: [u8; 4]) -> bool {
    f32::from(alpha) >= LEAST_ALPHA * 255.0
}

impl<'a> TextureSurvey<'a> {
    pub fn new(map: &'a MipmapLevel) -> Self {
        Self { map, pictures: HashMap::new(), reads: 0 }
    }

    pub fn on(&mut self, triangles: &[UvTriangle]) -> Findings {
        let corners = triangles.as_flattened();
        let repeats = corners.iter().flatten().any(|coordinate| !ONE_REPEAT.contains(coordinate));
        let mut window = self.window_around(corners);
        let is_known_exactly = self.reads < MOST_READS || self.pictures.contains_key(&window);
        if !is_known_exactly {
            window = self.window_around(&[Vector2::zeros(), Vector2::repeat(1.0)]);
        }
        if !self.pictures.contains_key(&window) {
            self.reads += window.columns.len() * window.rows.len();
            self.pictures.insert(window.clone(), self.picture_in(&window));
        }
        let Picture { has_clear_texels, colour, ref outline } = self.pictures[&window];
        let outline = (!repeats).then(|| outline.clone());
        let is_cut_out = has_clear_texels && (repeats || triangles.iter().any(|uvs| self.cuts(uvs)));
        Findings { is_cut_out, colour, outline }
    }

    /// Along an axis on which `corners` pass the texture's edge, this takes in the whole texture.
    fn window_around(&self, corners: &[Vector2<f32>]) -> Window {
        let [columns, rows] = [0, 1].map(|axis| {
            let side = self.map.size[axis];
            let coordinates = corners.iter().map(|corner| corner[axis]);
            if !coordinates.clone().all(|coordinate| ONE_REPEAT.contains(&coordinate)) {
                return 0..side;
            }
            let texel = |coordinate: f32| ((coordinate * side as f32) as usize).min(side - 1);
            texel(coordinates.clone().fold(1.0, f32::min))..texel(coordinates.fold(0.0, f32::max)) + 1
        });
        Window { columns, rows }
    }

    fn texel(&self, column: usize, row: usize) -> [u8; 4] {
        self.map.texels[row * self.map.size[0] + column]
    }

    fn picture_in(&self, Window { columns, rows }: &Window) -> Picture {
        let mut sum = Vector3::<u64>::zeros();
        let mut opaque_texels = 0;
        for row in rows.clone() {
            for texel in
                columns.clone().map(|column| self.texel(column, row)).filter(|&texel| is_opaque(texel))
            {
                let [red, green, blue, _] = texel.map(u64::from);
                sum += Vector3::new(red, green, blue);
                opaque_texels += 1;
            }
        }
        let size = [columns.len(), rows.len()];
        let margin = 1.0 + OUTLINE_MARGIN * size[0].max(size[1]) as f32;
        let shows =
            |column: usize, row: usize| is_opaque(self.texel(columns.start + column, rows.start + row));
        let mut outline = Hull::of_texels(size, margin, shows).with_corners(OUTLINE_CORNERS);
        for corner in &mut outline.corners {
            corner.x = (columns.start as f32 + corner.x * size[0] as f32) / self.map.size[0] as f32;
            corner.y = (rows.start as f32 + corner.y * size[1] as f32) / self.map.size[1] as f32;
        }
        Picture {
            has_clear_texels: opaque_texels < size[0] * size[1],
            colour: sum.cast() / (255.0 * opaque_texels.max(1) as f32),
            outline: Rc::new(outline),
        }
    }

    /// Whether the centre of a clear texel lies in a triangle.
    fn cuts(&mut self, uvs: &UvTriangle) -> bool {
        if self.reads >= MOST_READS {
            return true;
        }
        let Window { columns, rows } = self.window_around(uvs);
        let size = Vector2::from(self.map.size).cast::<f32>();
        let [a, b, c] = uvs.map(|uv| uv.component_mul(&size));
        for row in rows {
            self.reads += columns.len();
            for column in columns.clone().filter(|&column| !is_opaque(self.texel(column, row))) {
                let centre = Vector2::new(column as f32 + 0.5, row as f32 + 0.5);
                let sides = [[a, b], [b, c], [c, a]].map(|[from, to]| (to - from).perp(&(centre - from)));
                if sides.iter().all(|&side| side >= 0.0) || sides.iter().all(|&side| side <= 0.0) {
                    return true;
                }
            }
        }
        false
    }
}
