//! Which of its levels of detail a `<Model>` is drawn at.

use std::f64::consts::PI;

use super::pass::PassInputs;
use crate::Quality;
use crate::assets::Mesh;
use crate::render::view::View;

/// From how far off a level of detail may be drawn.
pub(super) enum Onset {
    /// Once this length, in the mesh's own units, is too few pixels to be seen.
    Error(f64),
    /// Once the ball around the model covers less than this share of the picture.
    Coverage(f64),
}

impl Onset {
    pub fn of(level: &Mesh) -> Self {
        level.coverage.map_or(Self::Error(level.error.into()), |share| Self::Coverage(share.into()))
    }
}

/// How large a model is in one view.
pub(super) struct Appearance {
    /// How many pixels one of the mesh's own units may cover.
    unit_pixels: f64,
    /// The share of the picture that the ball around the model covers.
    coverage: f64,
}

/// What a model's size in a view follows from. All lengths are in the world.
pub(super) struct Measures {
    /// The most that one of the mesh's own units becomes.
    pub scale: f64,
    /// The radius of the ball around the model.
    pub radius: f64,
    /// From the eye to the nearest point of the model's box.
    pub distance: f64,
    /// From the eye to the middle of the model's box.
    pub centre_distance: f64,
}

impl Appearance {
    pub fn new(view: &View, measures: &Measures) -> Self {
        let [width, height] = view.size.map(f64::from);
        let pixels_of_one_at = |distance: f64| {
            if view.is_orthographic() {
                view.projection.m22.abs() / view.projection.m44 * height / 2.0
            } else {
                view.focal / distance
            }
        };
        let radius_pixels = measures.radius * pixels_of_one_at(measures.centre_distance);
        Self {
            unit_pixels: measures.scale * pixels_of_one_at(measures.distance),
            coverage: PI * radius_pixels.powi(2) / (width * height),
        }
    }
}

/// A quality's rule for choosing a level. The solid parts and the glass are chosen by the same, so they always fit.
#[derive(Clone, Copy)]
pub(super) struct LevelRule {
    /// How far a level may stray, in pixels. `None` if only the finest level is drawn.
    error_pixels: Option<f64>,
}

impl LevelRule {
    pub fn of(inputs: &PassInputs) -> Self {
        Self { error_pixels: (inputs.quality != Quality::Exact).then_some(inputs.preset.mesh_error) }
    }

    /// Whether any level but the finest can be drawn.
    pub fn allows_coarser(self) -> bool {
        self.error_pixels.is_some()
    }

    /// Whether a coarser level with this `onset` will do.
    pub fn allows(self, onset: &Onset, appearance: &Appearance) -> bool {
        self.error_pixels.is_some_and(|error_pixels| match *onset {
            Onset::Error(error) => error * appearance.unit_pixels <= error_pixels,
            Onset::Coverage(share) => appearance.coverage < share,
        })
    }
}
