//! Tells where one landscape is sure to cover the main view, by the horizon that was found with its chunks.

use nalgebra::{Matrix4, Point3};

use super::landscape::GroundShader;
use super::terrain_view::TerrainView;
use crate::render::view::{Role, View};
use crate::world::geometry::frustum::Aabb;
use crate::world::geometry::screen::Window;
use crate::world::heights::ray;
use crate::world::lod::horizon::Horizon;
use crate::world::lod::lod_view::{LodView, land_height_at};

/// The drawn skyline may lie below the true one by this many times `LodView::tolerance`.
const SKYLINE_STRAY: f64 = 6.0;
/// The skyline is taken to lie this many pixels lower still, since windows are rounded to whole pixels.
const ROUNDING_PIXELS: f64 = 2.0;
/// A ray that is shorter than this on the map counts as upright.
const LEAST_RUN: f64 = 1e-6;

pub(in crate::render) struct LandCover<'a> {
    view: &'a View,
    horizon: &'a Horizon,
    /// In local space.
    eye: Point3<f64>,
    to_local: &'a Matrix4<f64>,
    /// How far below the horizon the land is sure to be drawn, in radians.
    margin: f32,
}

impl LandCover<'_> {
    /// Whether land, or water over it, fills all of a window of the view.
    pub fn covers(&self, window: Window) -> bool {
        // Every ray of the window passes through the box around one point on each of its corners' rays.
        let points = self.view.corner_rays(window).map(|ray| {
            let local = self.to_local.transform_vector(&ray);
            self.eye + local / local.xz().norm().max(LEAST_RUN)
        });
        self.horizon.hides(&Aabb::around(points), self.margin)
    }
}

impl TerrainView {
    /// What the land covers of the main `view`, once that is planned. `None` where a ray under the horizon might
    /// still pass the land by.
    pub fn land_cover<'a>(&'a self, view: &'a View) -> Option<LandCover<'a>> {
        let ground = &self.terrain.ground;
        let lod = &self.lods[Role::Main as usize];
        let lod_view = lod.view.as_ref()?;
        let eye = lod.ranges.eye;
        // A user's shader may move or discard the ground.
        let is_solid = !matches!(self.terrain.ground_shader, GroundShader::User(_));
        // From beside the land, rays can pass under its edge.
        let is_over_land = land_height_at(ground, &eye).is_some();
        (is_solid && is_over_land && self.lies_between_the_planes(view, lod_view)).then(|| LandCover {
            view,
            horizon: &lod.selection.horizon,
            eye,
            to_local: &ground.to_local,
            margin: (SKYLINE_STRAY * lod_view.tolerance + ROUNDING_PIXELS / view.focal) as f32,
        })
    }

    /// Whether neither the near nor the far plane cuts into the land or its endless water. A host's planes may.
    fn lies_between_the_planes(&self, view: &View, lod_view: &LodView) -> bool {
        let ground = &self.terrain.ground;
        let ranges = &lod_view.ranges;
        let near = view.near_reach();
        // The altitude is never more than the clearance, which takes longer to find.
        let is_clear_of_land = near <= ranges.altitude || near <= ray::clearance(ground, &view.eye);
        let is_clear_of_water = near <= (ranges.eye.y - lod_view.water_level).abs();
        let furthest = ground.local_bounds(ground.margin()).reach(&ranges.eye);
        is_clear_of_land && is_clear_of_water && view.is_before_far_plane(furthest)
    }
}
