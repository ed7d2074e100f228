//! The solid parts of the `<Model>` nodes: single meshes under the landscape's light, shadows and haze.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use nalgebra::Point3;

use super::model_set::{self, ModelSet, PLACED_MODEL, Parts, VisibleModel};
use super::pass::{MadePass, Order, Pass, PassContext, PassDeclaration, PassInputs};
use crate::Error;
use crate::gl::{Cull, State};
use crate::render::resources::{SharedProgram, Uploader};
use crate::render::view::Role;

pub(super) static PASS: PassDeclaration = PassDeclaration {
    name: "models",
    order: Order::First,
    shaders: &[&PLACED_MODEL],
    is_affected: model_set::is_affected,
    make,
};

fn make(uploader: &mut Uploader, inputs: &PassInputs) -> Result<MadePass, Error> {
    if inputs.shows_bare_ground {
        return Ok(None);
    }
    let Some(set) = ModelSet::new(uploader, inputs, Parts::Solid)? else {
        return Ok(None);
    };
    let is_multisampled = inputs.preset.samples > 0;
    let mut program = |multisampled| {
        let options = [("MULTISAMPLED", multisampled), ("EMISSION", set.has_emission)];
        uploader.resources.program(&PLACED_MODEL, &inputs.preset.passing_shade.with(&options))
    };
    Ok(Some(Rc::new(PlacedModels {
        main_program: program(is_multisampled),
        water_program: program(false),
        is_multisampled,
        in_view: Vec::with_capacity(set.models.len()).into(),
        set,
    })))
}

struct PlacedModels {
    set: ModelSet,
    main_program: SharedProgram,
    /// For the water's passes, which are never multisampled.
    water_program: SharedProgram,
    /// Whether the main pass is multisampled.
    is_multisampled: bool,
    /// Working memory for `draw`, so that a frame allocates nothing.
    in_view: RefCell<Vec<VisibleModel>>,
}

impl Pass for PlacedModels {
    fn distances(&self, eye: &Point3<f64>) -> Option<Range<f64>> {
        self.set.distances(eye)
    }

    fn draw(&self, context: &PassContext) {
        let PassContext { gpu, view, .. } = *context;
        let mut in_view = self.in_view.borrow_mut();
        in_view.clear();
        in_view.extend(self.set.visible(view));
        if in_view.is_empty() {
            return;
        }
        in_view.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
        let is_main = view.role == Role::Main;
        gpu.apply(State {
            // Models from elsewhere are full of single sheets, such as leaves, roofs and fences.
            cull: Cull::Nothing,
            alpha_to_coverage: self.is_multisampled && is_main,
            ..view.opaque_state()
        });
        let program = if is_main { &self.main_program } else { &self.water_program };
        model_set::bind(program, context);
        for visible in in_view.iter() {
            let model = &self.set.models[visible.model];
            let level = &self.set.levels(visible.model)[visible.level];
            model.set(program, context, level);
            for part in &level.parts {
                part.set(program, context);
                level.geometry.draw_instances(part.indices.clone(), 1);
            }
        }
    }
}
