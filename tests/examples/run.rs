//! Builds the examples, and runs them on made-up land from a known camera.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use image::{ImageBuffer, Luma};
use nalgebra::{Matrix3, Point3, Vector3};
use tempfile::TempPath;

use crate::picture::Picture;

/// The folder of the built examples. `cargo test --test examples` does not build the examples by itself.
static BUILT: LazyLock<PathBuf> = LazyLock::new(|| {
    let test = std::env::current_exe().unwrap();
    let output = test.ancestors().nth(2).unwrap();
    let profile = output.file_name().unwrap().to_str().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
    cargo.args(["build", "--examples", "--profile", if profile == "debug" { "dev" } else { profile }]);
    let built = cargo.arg("--target-dir").arg(output.parent().unwrap()).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    output.join("examples")
});

/// Every example that cargo finds.
pub fn names() -> impl Iterator<Item = String> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").read_dir().unwrap();
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.join("main.rs").is_file() || path.extension().is_some_and(|end| end == "rs"))
        .map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned())
}

pub fn command(name: &str) -> Command {
    let mut command = Command::new(BUILT.join(name));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

fn temporary_png() -> TempPath {
    tempfile::Builder::new().suffix(".png").tempfile().unwrap().into_temp_path()
}

pub fn screenshot(name: &str, arguments: &[&str]) -> Picture {
    let file = temporary_png();
    let output = command(name).args(arguments).arg("--screenshot").arg(&file).output().unwrap();
    assert!(output.status.success(), "{name} {arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    Picture::new(image::open(&file).unwrap().into_rgb8(), String::from_utf8(output.stdout).unwrap())
}

/// A heightmap with a sample every 16 m.
pub struct Land(TempPath);

impl Land {
    /// `height` takes x and z. All are in metres.
    pub fn new(height: impl Fn(f64, f64) -> f64) -> Self {
        let grey =
            |x, z| (height(f64::from(x) * 16.0, f64::from(z) * 16.0) / 1400.0 * 65535.0).round() as u16;
        let file = temporary_png();
        ImageBuffer::from_fn(257, 257, |x, z| Luma([grey(x, z)])).save(&file).unwrap();
        Self(file)
    }

    pub fn draw(&self, name: &str, view: &View, flags: &[&str]) -> Picture {
        view.draw(name, &[&["--heightmap", self.0.to_str().unwrap()], flags].concat())
    }

    pub fn on_and_off(&self, name: &str, view: &View) -> [Picture; 2] {
        [self.draw(name, view, &[]), self.draw(name, view, &["--off"])]
    }
}

/// The ground's height at one end of a ramp.
pub struct Level {
    pub z: f64,
    pub height: f64,
}

/// The height at `z` of ground that runs straight between two ends, and is level beyond them.
pub fn ramp(z: f64, from: Level, to: Level) -> f64 {
    let along = ((z - from.z) / (to.z - from.z)).clamp(0.0, 1.0);
    from.height + (to.height - from.height) * along
}

/// A pinhole camera with the examples' 45 degree lens.
pub struct View {
    pub eye: Point3<f64>,
    forward: Vector3<f64>,
}

impl View {
    pub const SIZE: [u32; 2] = [400, 300];

    pub fn new(eye: [f64; 3], forward: [f64; 3]) -> Self {
        Self { eye: eye.into(), forward: forward.into() }
    }

    /// Looks straight down, with -Z at the top of the picture.
    pub fn down_from(eye: [f64; 3]) -> Self {
        Self::new(eye, [0.0, -1.0, 0.0])
    }

    pub fn draw(&self, name: &str, flags: &[&str]) -> Picture {
        let as_flag = |point: Point3<f64>| format!("{},{},{}", point.x, point.y, point.z);
        let eye = as_flag(self.eye);
        let target = as_flag(self.eye + self.forward * 1000.0);
        let size = format!("{}x{}", Self::SIZE[0], Self::SIZE[1]);
        screenshot(name, &[&["--size", &size, "--eye", &eye, "--look-at", &target], flags].concat())
    }

    /// Takes (column, row, 1) to a direction in the world.
    fn lens(&self) -> Matrix3<f64> {
        let forward = self.forward.normalize();
        let right = forward.cross(&Vector3::y()).try_normalize(0.0).unwrap_or(Vector3::x());
        let down = forward.cross(&right);
        let [half_width, half_height] = Self::SIZE.map(|side| f64::from(side) / 2.0);
        let focal_length = half_height / 22.5f64.to_radians().tan();
        Matrix3::from_columns(&[
            right,
            down,
            forward * focal_length - right * half_width - down * half_height,
        ])
    }

    /// The unit direction through a pixel's centre.
    pub fn ray(&self, [x, y]: [u32; 2]) -> Vector3<f64> {
        (self.lens() * Vector3::new(f64::from(x) + 0.5, f64::from(y) + 0.5, 1.0)).normalize()
    }

    /// The pixel that shows a point.
    pub fn pixel(&self, point: impl Into<Point3<f64>>) -> [u32; 2] {
        let at = self.lens().try_inverse().unwrap() * (point.into() - self.eye);
        [(at.x / at.z) as u32, (at.y / at.z) as u32]
    }

    /// How far a pixel's ray goes to reach level ground; infinity if it never does.
    pub fn range_to_level(&self, pixel: [u32; 2], level: f64) -> f64 {
        (self.eye.y - level) / (-self.ray(pixel).y).max(1e-300)
    }
}
