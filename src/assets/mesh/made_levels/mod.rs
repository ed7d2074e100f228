//! Makes levels of detail for a heavy mesh whose file has none. Start at [`make`].
//!
//! Foliage is thinned, and everything else, the *body*, is simplified. Each level is made to look right at some height
//! on the screen, so its limits are given in pixels of that picture.

mod body;
mod foliage;
mod shape;
mod simplify;
#[cfg(test)]
mod tests;
mod thinning;

use std::sync::Arc;

use super::{Mesh, MeshPart};
use body::Body;
use shape::Shape;

/// A mesh with fewer triangles than this gets no levels.
const LEAST_TRIANGLES: usize = 2000;
/// For each level, the model's height on the screen that the level is made for, in pixels.
const LEVEL_HEIGHTS: [f32; 5] = [1400.0, 550.0, 215.0, 85.0, 33.0];
/// A forest draws the first this many levels. It chooses by their places in the list, so none of them is skipped.
pub(super) const FOREST_LEVELS: usize = 2;
/// A level is worth having if it has at most this share of the triangles of the one before.
const USEFUL_SHARE: f32 = 0.75;
/// A model that lies flat counts as being as high as this share of its length.
const LEAST_HEIGHT_SHARE: f32 = 0.25;
/// How far the body's surface may move, in pixels.
const BODY_ERROR_PIXELS: f32 = 2.0;
/// A mesh that reaches further from its origin than this gets no levels, since its volumes would overflow.
const MOST_REACH: f64 = 1e9;
/// A mesh that is less high than this gets no levels, since its volumes would underflow.
const LEAST_HEIGHT: f32 = 1e-6;

/// The coarser levels of `mesh`. There are none if it would gain too little by them.
pub(super) fn make(mesh: &Mesh) -> Vec<Arc<Mesh>> {
    if mesh.triangle_count() < LEAST_TRIANGLES {
        return Vec::new();
    }
    let bounds = mesh.bounds();
    let extent = (bounds.max - bounds.min).cast::<f32>();
    let height = extent.y.max(extent.max() * LEAST_HEIGHT_SHARE);
    if height < LEAST_HEIGHT || bounds.min.coords.amax().max(bounds.max.coords.amax()) > MOST_REACH {
        return Vec::new();
    }
    let whole = Shape::of(mesh);
    let (foliage, body) = foliage::split(&whole, height);
    let glows_all_over =
        |part: &MeshPart| part.surface.emission.is_some() && part.surface.emission_map().is_none();
    let lit_parts = (0..).zip(&mesh.parts).filter(|(_, part)| glows_all_over(part)).map(|(number, _)| number);
    let mut body = Body::new(body, whole.area(), lit_parts.collect());

    let mut levels: Vec<Arc<Mesh>> = Vec::new();
    let is_useful =
        |triangles: usize, finer: &Mesh| triangles as f32 <= finer.triangle_count() as f32 * USEFUL_SHARE;
    for level_height in LEVEL_HEIGHTS {
        let pixel = height / level_height;
        body.simplify_to(BODY_ERROR_PIXELS * pixel);
        let mut thinned = thinning::thinned(&whole, &foliage, pixel);
        thinned.shape.append(&body.unsettled);
        thinned.shape.append(&body.settled);
        let triangles = thinned.shape.triangles.len();
        if triangles == 0 {
            break;
        }
        let finer = levels.last().map_or(mesh, |level| level);
        if levels.len() < FOREST_LEVELS || is_useful(triangles, finer) {
            let error = body.error.max(thinned.error).max(finer.error);
            levels.push(Arc::new(Mesh { error, ..thinned.shape.to_mesh(mesh) }));
        }
    }
    if levels.last().is_some_and(|coarsest| !is_useful(coarsest.triangle_count(), mesh)) {
        levels.clear();
    }
    levels
}
