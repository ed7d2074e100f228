//! Starts an example, and draws its frames: into a window, or once into a file.

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use corrie::Offscreen;
use corrie::platform::{Api, Headless};
use glow::HasContext;

use super::options::{NAME, Options};
use super::{Camera, Example, Frame, Land, Result, window};

/// Runs the example as the command line asks.
pub fn run<E: Example>() -> ExitCode {
    let options = Options::parse();
    let outcome = match &options.screenshot {
        Some(file) => screenshot::<E>(&options, file),
        None => window::show::<E>(options),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// An example with all that it draws from.
pub struct Running<E> {
    example: E,
    pub land: Land,
    pub camera: Camera,
    pub time: f32,
    pub on: bool,
    pub inspect: bool,
}

impl<E: Example> Running<E> {
    pub unsafe fn new(gl: &glow::Context, options: &Options) -> Result<Self> {
        let land = Land::load(gl, options.heightmap.as_ref().unwrap_or(&super::path("data/height.png")))?;
        let eye = options.eye.unwrap_or(E::EYE.into());
        let look_at = options.look_at.unwrap_or(E::LOOK_AT.into());
        let camera = Camera::look_at(eye, look_at);
        let example = E::new(gl, &land)?;
        Ok(Self { example, land, camera, time: options.time, on: !options.off, inspect: options.inspect })
    }

    pub unsafe fn draw(
        &mut self,
        gl: &glow::Context,
        target: Option<glow::Framebuffer>,
        size: [u32; 2],
    ) -> Result<()> {
        let Self { camera, time, on, inspect, .. } = *self;
        let size = size.map(|side| side as i32);
        let view_projection = camera.view_projection(size);
        let frame = Frame { target, size, camera, eye: camera.eye, view_projection, time, on, inspect };
        gl.bind_framebuffer(glow::FRAMEBUFFER, target);
        gl.viewport(0, 0, size[0], size[1]);
        self.example.draw(gl, &self.land, &frame)?;
        match gl.get_error() {
            glow::NO_ERROR => Ok(()),
            code => Err(format!("OpenGL reports error {code:#06x}").into()),
        }
    }

    /// The example's name, whether it is on, and what its last frame drew.
    pub fn status(&self) -> String {
        let counts = self.example.counts().map(|counts| format!(": {counts}")).unwrap_or_default();
        format!("{NAME} {}{counts}", if self.on { "on" } else { "off" })
    }
}

fn screenshot<E: Example>(options: &Options, file: &Path) -> Result<()> {
    let context = Headless::new(Api::Gl33)?;
    let gl = context.gl();
    let target = Offscreen::new(context.gl(), options.size)?;
    let mut running = unsafe { Running::<E>::new(&gl, options)? };
    unsafe { running.draw(&gl, Some(target.framebuffer()), options.size)? };
    target.read().save(file)?;
    println!("{}", running.status());
    Ok(())
}
