//! The walker's view and a minimap, both from one renderer.

use std::sync::Arc;
use std::time::Duration;

use corrie::nalgebra::Vector3;
use corrie::{Camera, Frame, HostPass, Renderer, Settings, glow};

use crate::Result;
use crate::spheres::Spheres;
use crate::world::{BALL_RADIUS, DUST_SECONDS, World};

/// The metres that the minimap spans, and its share of the picture's height.
const MAP_WIDTH: f64 = 160.0;
const MAP_SHARE: f64 = 0.3;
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
        Ok(self.renderer.prepare_for(&world.scene, Duration::from_millis(30))?)
    }

    /// Returns whether both views are as sharp as they get.
    pub fn draw(&mut self, world: &World, target: Option<glow::Framebuffer>, size: [u32; 2]) -> Result<bool> {
        // Planes fitted to the land would know nothing of the balls.
        let frame = Frame::new(world.camera(), size).time(world.time).target(target).planes(0.3, 20_000.0);
        let view = self.renderer.draw_with(&world.scene, &frame.transparent_pass(true), |pass| {
            if pass.is_transparent() {
                draw_dust(&self.spheres, pass, world);
            } else {
                world.balls.iter().for_each(|ball| self.spheres.draw(pass, ball.centre, BALL_RADIUS, RED));
            }
        })?;

        let side = (f64::from(size[0].min(size[1])) * MAP_SHARE).ceil() as u32;
        let above =
            Camera::look_at(world.feet + Vector3::y() * 2000.0, world.feet).with_orthographic(MAP_WIDTH);
        let frame = Frame::new(above, [side; 2]).target(target).corner(size.map(|whole| whole - side));
        let map = self.renderer.draw_with(&world.scene, &frame, |pass| {
            // Markers float above the trees.
            let mark =
                |place, radius, colour| self.spheres.draw(pass, place + Vector3::y() * 100.0, radius, colour);
            mark(world.feet, 3.0, YELLOW);
            world.balls.iter().for_each(|ball| mark(ball.centre, 2.0, RED));
        })?;
        Ok(view.settled() && map.settled())
    }
}

fn draw_dust(spheres: &Spheres, pass: &HostPass, world: &World) {
    for &(centre, start) in &world.dust {
        let age = (world.time - start) / DUST_SECONDS;
        spheres.draw(pass, centre, 5.0 * age.sqrt(), [0.75, 0.65, 0.5, 0.8 * (1.0 - age) as f32]);
    }
}
