//! The walker's view and a minimap, both from one renderer.

use std::sync::Arc;
use std::time::Duration;

use corrie::nalgebra::Vector3;
use corrie::{Camera, Frame, HostPass, Renderer, Settings, glow};

use crate::Result;
use crate::spheres::Spheres;
use crate::world::{BALL_RADIUS, DUST_SECONDS, World};

/// The distance to the near plane, in metres.
const NEAR: f64 = 0.3;
/// The distance to the far plane, in metres.
const FAR: f64 = 20_000.0;
/// How far from the walker the balls cast shadows, in metres.
const SHADOW_RANGE: f64 = 50.0;
/// How long one frame of the loading screen works.
const LOADING_SLICE: Duration = Duration::from_millis(30);

/// The metres that the minimap spans.
const MAP_WIDTH: f64 = 160.0;
/// The minimap's side, as a share of the picture's shorter side.
const MAP_SHARE: f64 = 0.3;
/// How far above the walker the minimap's camera is, in metres.
const MAP_CAMERA_HEIGHT: f64 = 2000.0;
/// How far a marker floats above what it marks, in metres, so that no tree hides it.
const MARKER_HEIGHT: f64 = 100.0;
/// The radius of the walker's marker, in metres.
const WALKER_MARKER_RADIUS: f64 = 3.0;
/// The radius of a ball's marker, in metres.
const BALL_MARKER_RADIUS: f64 = 2.0;

/// The radius that a cloud of dust grows to, in metres.
const DUST_RADIUS: f64 = 5.0;
/// The colour and opacity of fresh dust.
const DUST_COLOUR: [f32; 4] = [0.75, 0.65, 0.5, 0.8];
const RED: [f32; 4] = [0.9, 0.15, 0.1, 1.0];
const YELLOW: [f32; 4] = [1.0, 0.9, 0.2, 1.0];

pub struct Screen {
    renderer: Renderer,
    spheres: Spheres,
}

impl Screen {
    pub fn new(gl: Arc<glow::Context>) -> Result<Self> {
        let mut renderer = Renderer::new(gl.clone(), Settings::default())?;
        Ok(Self { spheres: Spheres::new(gl, &mut renderer)?, renderer })
    }

    /// Works for a moment, and returns the share that is done.
    pub fn load(&mut self, world: &World) -> Result<f32> {
        Ok(self.renderer.prepare_for(&world.scene, LOADING_SLICE)?)
    }

    /// Returns whether both views are as sharp as they get.
    pub fn draw(&mut self, world: &World, target: Option<glow::Framebuffer>, size: [u32; 2]) -> Result<bool> {
        // Planes fitted to the land would know nothing of the balls.
        let frame =
            Frame::new(world.camera(), size).view(0).time(world.time).target(target).planes(NEAR, FAR);
        let frame = frame.transparent_pass(true).shadow_pass(SHADOW_RANGE);
        let view = self.renderer.draw_with(&world.scene, &frame, |pass| {
            if pass.is_transparent() {
                draw_dust(&self.spheres, pass, world);
            } else {
                // The shadow pass comes here too, with the sun as its camera.
                for ball in &world.balls {
                    self.spheres.draw(pass, ball.centre, BALL_RADIUS, RED);
                }
            }
        })?;

        let side = (f64::from(size[0].min(size[1])) * MAP_SHARE).ceil() as u32;
        let above = Camera::look_at(world.feet + Vector3::y() * MAP_CAMERA_HEIGHT, world.feet)
            .with_orthographic(MAP_WIDTH);
        let frame =
            Frame::new(above, [side; 2]).view(1).target(target).corner(size.map(|whole| whole - side));
        let map = self.renderer.draw_with(&world.scene, &frame, |pass| {
            let mark = |place, radius, colour| {
                self.spheres.draw(pass, place + Vector3::y() * MARKER_HEIGHT, radius, colour)
            };
            mark(world.feet, WALKER_MARKER_RADIUS, YELLOW);
            for ball in &world.balls {
                mark(ball.centre, BALL_MARKER_RADIUS, RED);
            }
        })?;
        Ok(view.settled() && map.settled())
    }
}

fn draw_dust(spheres: &Spheres, pass: &HostPass, world: &World) {
    let [red, green, blue, opacity] = DUST_COLOUR;
    for dust in &world.dust {
        let age = (world.time - dust.start) / DUST_SECONDS;
        let colour = [red, green, blue, opacity * (1.0 - age) as f32];
        spheres.draw(pass, dust.centre, DUST_RADIUS * age.sqrt(), colour);
    }
}
