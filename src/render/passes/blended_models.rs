//! The see-through parts of the `<Model>` nodes, such as glass. They are blended over the finished picture, piece by
//! piece from far to near.
//!
//! The triangles of one piece are not sorted. Its back faces go before its front faces, which is right for any convex
//! piece. Where it is as good as solid, as in the frame of a window, it is drawn first and writes its depth.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use nalgebra::{Matrix4, Point3, Vector4};

use super::model_set::{self, Level, ModelSet, PLACED_MODEL, Parts, ShapePart};
use super::pass::{MadePass, Order, Pass, PassContext, PassDeclaration, PassInputs};
use crate::Error;
use crate::assets::Form;
use crate::gl::{Cull, Depth, State};
use crate::render::resources::{SharedProgram, Uploader};
use crate::render::view::View;
use crate::world::geometry::frustum::KEEP_ALL;

pub(super) static PASS: PassDeclaration = PassDeclaration {
    name: "blended models",
    order: Order::Last,
    shaders: &[&PLACED_MODEL],
    is_affected: model_set::is_affected,
    make,
};

/// From this alpha on, a pixel hides what is behind it, and writes its depth.
const SOLID_ALPHA: f32 = 0.9;
/// Below this alpha, a pixel would change nothing.
const FAINTEST_ALPHA: f32 = 0.5 / 255.0;
/// An end for a range of alpha that leaves nothing out.
const ABOVE_ANY_ALPHA: f32 = 2.0;
/// In a model that is fewer pixels across than this, each part is drawn as one piece, to save draw calls.
const LEAST_SORTED_PIXELS: f64 = 48.0;

fn make(uploader: &mut Uploader, inputs: &PassInputs) -> Result<MadePass, Error> {
    if inputs.shows_bare_ground {
        return Ok(None);
    }
    let Some(set) = ModelSet::new(uploader, inputs, Parts::Blended)? else {
        return Ok(None);
    };
    let pieces_in = |level: &Level| level.parts.iter().map(|part| part.pieces.len()).sum::<usize>();
    let most_pieces_of = |model| set.levels(model).iter().map(pieces_in).max().unwrap_or(0);
    let options = [("BLENDED", true), ("EMISSION", set.has_emission)];
    Ok(Some(Rc::new(BlendedModels {
        program: uploader.resources.program(&PLACED_MODEL, &inputs.preset.passing_shade.with(&options)),
        in_view: Vec::with_capacity((0..set.models.len()).map(most_pieces_of).sum()).into(),
        inverses: set.models.iter().map(|model| model.transform.try_inverse().unwrap_or_default()).collect(),
        set,
    })))
}

/// Which side of the water's surface is drawn.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// What the eye sees with no water in between.
    Open,
    /// What an eye above the water sees through its surface.
    Submerged,
}

struct VisiblePiece {
    /// An index into `ModelSet::models`.
    model: usize,
    /// An index into the model's levels of detail.
    level: usize,
    /// An index into that level's parts.
    part: usize,
    /// A range of the part's pieces, which are drawn as one.
    pieces: Range<usize>,
    /// From the eye to the nearest point of the box.
    distance: f64,
    /// From the eye to the middle of the box.
    centre_distance: f64,
    /// A plane, relative to the eye. Only what lies on its positive side is drawn.
    kept_side: Vector4<f64>,
}

struct BlendedModels {
    set: ModelSet,
    /// For each model, from the world to the mesh's own space.
    inverses: Vec<Matrix4<f64>>,
    program: SharedProgram,
    /// Working memory for drawing, so that a frame allocates nothing.
    in_view: RefCell<Vec<VisiblePiece>>,
}

impl BlendedModels {
    /// Replaces `in_view` with the pieces that show on one `side` of the water, furthest first.
    fn select(&self, context: &PassContext, side: Side, in_view: &mut Vec<VisiblePiece>) {
        let eye = context.view.eye;
        in_view.clear();
        for visible in self.set.visible(context.view) {
            let model = &self.set.models[visible.model];
            let local_eye = self.inverses[visible.model].transform_point(&eye);
            let distance_to = |point: Point3<f64>| (model.transform.transform_point(&point) - eye).norm();
            let level = &self.set.levels(visible.model)[visible.level];
            for (part, ShapePart { pieces, .. }) in level.parts.iter().enumerate() {
                let run_length = if visible.pixels < LEAST_SORTED_PIXELS { pieces.len() } else { 1 };
                for (first, run) in (0..).step_by(run_length).zip(pieces.chunks(run_length)) {
                    let bounds = run.iter().fold(run[0].bounds, |all, piece| all.union(&piece.bounds));
                    let lowest_point = || {
                        let world_bounds = bounds.transformed(&model.transform);
                        let centre = world_bounds.centre();
                        Point3::new(centre.x, world_bounds.min.y, centre.z)
                    };
                    let Some(kept_side) = kept_side(context, side, lowest_point) else { continue };
                    in_view.push(VisiblePiece {
                        model: visible.model,
                        level: visible.level,
                        part,
                        pieces: first..first + run.len(),
                        distance: distance_to(local_eye.sup(&bounds.min).inf(&bounds.max)),
                        centre_distance: distance_to(bounds.centre()),
                        kept_side,
                    });
                }
            }
        }
        // The nearest point decides, so that a wide pane goes over all that stands behind it.
        in_view.sort_unstable_by(|a, b| {
            let by_distance =
                b.distance.total_cmp(&a.distance).then(b.centre_distance.total_cmp(&a.centre_distance));
            by_distance.then((a.model, a.part, a.pieces.start).cmp(&(b.model, b.part, b.pieces.start)))
        });
    }

    fn draw_side(&self, context: &PassContext, side: Side) {
        let mut in_view = self.in_view.borrow_mut();
        self.select(context, side, &mut in_view);
        if in_view.is_empty() {
            return;
        }
        model_set::bind(&self.program, context);
        let mut last_model = None;
        for visible in in_view.iter() {
            if last_model.replace(visible.model) != Some(visible.model) {
                let level = &self.set.levels(visible.model)[visible.level];
                self.set.models[visible.model].set(&self.program, context, level);
            }
            self.draw_piece(context, visible);
        }
    }

    fn draw_piece(&self, context: &PassContext, visible: &VisiblePiece) {
        let PassContext { gpu, view, .. } = *context;
        let model = &self.set.models[visible.model];
        let level = &self.set.levels(visible.model)[visible.level];
        let part = &level.parts[visible.part];
        let pieces = &part.pieces[visible.pieces.clone()];
        let indices = pieces[0].indices.start..pieces[pieces.len() - 1].indices.end;
        part.set(&self.program, context);
        self.program.set("uKeptSide", visible.kept_side.cast::<f32>());
        let draw = |depth: Depth, cull: Cull, alphas: [f32; 2]| {
            gpu.apply(State { depth, cull, blend: true, ..view.opaque_state() });
            self.program.set("uAlphaRange", alphas);
            level.geometry.draw_instances(indices.clone(), 1);
        };

        let is_mirrored = model.transform.fixed_view::<3, 3>(0, 0).determinant() < 0.0;
        let without_backs = view.back_faces(is_mirrored);
        let without_fronts = view.back_faces(!is_mirrored);
        let all_are = |form: Form| pieces.iter().all(|piece| piece.form == form);
        // A sheet shows from both sides whatever its file says, as solid sheets do.
        let culls: &[Cull] = if part.is_one_sided && all_are(Form::Closed) {
            &[without_backs]
        } else if all_are(Form::Flat) {
            &[Cull::Nothing]
        } else {
            &[without_fronts, without_backs]
        };
        let has_solid_pixels = pieces.iter().any(|piece| piece.greatest_opacity >= SOLID_ALPHA);
        if has_solid_pixels {
            for &cull in culls {
                draw(Depth::Write, cull, [SOLID_ALPHA, ABOVE_ANY_ALPHA]);
            }
        }
        let least_alpha_drawn = if has_solid_pixels { SOLID_ALPHA } else { ABOVE_ANY_ALPHA };
        for &cull in culls {
            draw(Depth::Test, cull, [FAINTEST_ALPHA, least_alpha_drawn]);
        }
    }
}

/// The plane that cuts a piece down to one `side` of the water. `None` if nothing of the piece is on that side.
fn kept_side(
    context: &PassContext,
    side: Side,
    lowest_point: impl Fn() -> Point3<f64>,
) -> Option<Vector4<f64>> {
    let View { eye, clip, clip_margin, .. } = *context.view;
    if let Some(plane) = clip {
        // The water's own passes reach a little past its surface. What is blended there would show twice.
        return Some(plane - Vector4::w() * clip_margin);
    }
    let level = context.water.and_then(|water| {
        let point = lowest_point();
        // Past the land's edge the sky may be behind the piece, and would be drawn over it.
        water
            .level_over(&point)
            .filter(|&level| eye.y > level && context.ground.locate(point.x, point.z).is_some())
    });
    let above_surface = level.map(|level| Vector4::new(0.0, 1.0, 0.0, eye.y - level));
    match side {
        Side::Open => Some(above_surface.unwrap_or(KEEP_ALL)),
        Side::Submerged => above_surface.map(|plane| -plane),
    }
}

impl Pass for BlendedModels {
    fn distances(&self, eye: &Point3<f64>) -> Option<Range<f64>> {
        self.set.distances(eye)
    }

    fn draw_under_water(&self, context: &PassContext) {
        self.draw_side(context, Side::Submerged);
    }

    fn draw(&self, context: &PassContext) {
        self.draw_side(context, Side::Open);
    }
}
