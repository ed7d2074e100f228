//! The sunlight on a placed model.
//!
//! The sun lights only what it sees of a model, and that is what the model's silhouette shows. So one picture holds all:
//! the silhouette's depths give the model's shadows on itself, and the light that arrives at each of its texels gives
//! the shadows of everything else. `glsl/placed_model.frag` reads it.

use std::sync::Arc;

use nalgebra::{Point3, Vector2, Vector3};

use crate::world::geometry::rect::Window;
use crate::world::light::occluders::{ModelPictures, Occluders, Search, Silhouette};
use crate::world::math::to_byte;

/// Other occluders are looked up this many texels nearer to the sun, so that two models can share a flat face.
const DEPTH_BIAS: f32 = 2.0;
/// The shader reads up to this many texels past the model's outline.
const FRINGE: usize = 2;

/// One texel of a model's light: the high and the low byte of the nearness, the share of the sun that arrives, and 0.
/// The nearness runs from 0 at the model's back, or where there is no model, to 65,535 at its front.
pub(crate) type LightTexel = [u8; 4];

pub(crate) struct ModelLight {
    pub pictures: Arc<ModelPictures>,
    /// One for each texel of the model's silhouette.
    pub texels: Vec<LightTexel>,
}

/// The point whose light each texel holds, in sun space and counted from the model's root. A texel that shows nothing
/// takes the depth of those around it. Further out only glass reads it, and it takes the depth of the model's front.
fn lit_points(silhouette: &Silhouette) -> Vec<Vector3<f32>> {
    let [columns, _] = silhouette.size;
    let depth_at = |[column, row]: [usize; 2]| {
        let texel = silhouette.texels[row * columns + column];
        (texel.opacity > 0.0).then_some(texel.nearness)
    };
    let point_at = |place: [usize; 2]| {
        let around = || {
            Window::at(place).grown(FRINGE, silhouette.size).places().filter_map(depth_at).reduce(f32::max)
        };
        let nearness = depth_at(place).or_else(around).unwrap_or(silhouette.half_depth);
        let centre = Vector2::from(place.map(|texel| texel as f32 + 0.5));
        silhouette.corner + centre.component_mul(&silhouette.texel_size).push(nearness)
    };
    Window::whole(silhouette.size).places().map(point_at).collect()
}

impl ModelLight {
    /// `past_hills` gives the share of the sun that passes the hills to a local point.
    pub fn new(
        pictures: Arc<ModelPictures>,
        occluders: &Occluders,
        past_hills: impl Fn(&Point3<f64>) -> f32,
    ) -> Self {
        let silhouette = &pictures.silhouette;
        let [columns, rows] = silhouette.size;
        let texel_size = silhouette.texel_size;
        let points = lit_points(silhouette);
        let to_local = occluders.sun.rotation.transpose();
        let mut arriving: Vec<_> =
            points.iter().map(|point| past_hills(&(pictures.root + to_local * point.cast()))).collect();

        let search = Search { least_size: texel_size.max() / 2.0, ..Search::all_over(pictures.bounds) };
        let bias = Vector3::z() * (texel_size.max() * DEPTH_BIAS);
        let to_search = occluders.sun.of(&search.offset_of(&pictures.root)) + bias;
        let to_texels =
            |xy: Vector2<f32>| (xy - (silhouette.corner + to_search).xy()).component_div(&texel_size);
        occluders.visit(&search, |occluder| {
            let is_other = occluder.model != Some(pictures.number);
            let Some(shadow) = occluder.shadow(&search, &occluders.sun).filter(|_| is_other) else { return };
            let first = to_texels(shadow.min);
            let last = to_texels(shadow.max);
            for row in first.y as usize..(last.y.ceil() as usize).min(rows) {
                for column in first.x as usize..(last.x.ceil() as usize).min(columns) {
                    let at = row * columns + column;
                    arriving[at] *= shadow.sunlight(&(points[at] + to_search));
                }
            }
        });

        let packed = silhouette.texels.iter().zip(arriving).map(|(texel, sunlight)| {
            let nearness = (texel.nearness / silhouette.half_depth).max(-1.0) * 0.5 + 0.5;
            let [high, low] = ((nearness * f32::from(u16::MAX)) as u16).to_be_bytes();
            [high, low, to_byte(sunlight), 0]
        });
        Self { texels: packed.collect(), pictures }
    }
}
