//! A folder of generated files, a context, and ways to ask about a picture.

use std::path::PathBuf;

use corrie::nalgebra::{Point3, Vector3};
use corrie::platform::{Api, Headless};
use corrie::{Camera, Frame, Picture, Quality, Renderer, Scene, Settings};
use image::{ImageBuffer, Luma, RgbaImage};

pub const SIZE: [u32; 2] = [320, 200];
pub const CACHED_AND_EXACT: [Quality; 2] = [Quality::Medium, Quality::Exact];
/// With this in a material, every surface shows its own colour.
pub const UNLIT: &str = "sunColor=0,0,0 ambientColor=2,2,2";

/// Red, green and blue, from 0 to 255.
pub type Colour = Vector3<f64>;

pub struct Studio {
    folder: tempfile::TempDir,
    pub context: Headless,
    /// The attributes of `<Terrain>`.
    terrain: String,
}

impl Studio {
    /// A terrain of this width and height, whose `shape` maps the unit square to heights from 0 to 1.
    pub fn new([width, height]: [f64; 2], shape: impl Fn(f64, f64) -> f64) -> Self {
        Self::on(Api::Auto, [width, height], shape)
    }

    pub fn on(api: Api, [width, height]: [f64; 2], shape: impl Fn(f64, f64) -> f64) -> Self {
        let terrain = format!(
            r#"heightmap="height.png" material="terrain.xml" sx="{width}" sy="{height}" sz="{width}""#
        );
        let studio =
            Self { folder: tempfile::tempdir().unwrap(), context: Headless::new(api).unwrap(), terrain };
        let sample = |x: u32, z: u32| {
            Luma([(shape(f64::from(x) / 128.0, f64::from(z) / 128.0) * 65535.0).round() as u16])
        };
        ImageBuffer::from_fn(129, 129, sample).save(studio.path("height.png")).unwrap();
        studio
    }

    pub fn flat(width: f64) -> Self {
        Self::new([width, 1.0], |_, _| 0.0)
    }

    /// Adds to the attributes of `<Terrain>`.
    pub fn with_attribute(mut self, attribute: &str) -> Self {
        self.terrain += &format!(" {attribute}");
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// `colour` maps texture coordinates to channels from 0 to 1.
    pub fn image(&self, name: &str, colour: impl Fn(f64, f64) -> [f64; 4]) {
        let texel = |x: u32, y: u32| {
            colour((f64::from(x) + 0.5) / 64.0, (f64::from(y) + 0.5) / 64.0)
                .map(|channel| (channel * 255.0).round() as u8)
                .into()
        };
        RgbaImage::from_fn(64, 64, texel).save(self.path(name)).unwrap();
    }

    /// Each word of `settings` is a flag, `sampler=file.png`, `shader=file` or `uniform=1,2,3`.
    pub fn material(&self, name: &str, settings: &str) {
        let element = |word: &str| match word.split_once('=') {
            None => format!(r#"<ShaderFlag name="{word}" />"#),
            Some(("shader", file)) => format!(r#"<Shader source="{file}" />"#),
            Some((name, file)) if file.ends_with(".png") || file.ends_with(".jpg") => {
                format!(r#"<Sampler name="{name}" map="{file}" />"#)
            }
            Some((name, values)) => {
                let components: String = "abcd"
                    .chars()
                    .zip(values.split(','))
                    .map(|(letter, value)| format!(r#" {letter}="{value}""#))
                    .collect();
                format!(r#"<Uniform name="{name}"{components} />"#)
            }
        };
        let elements: Vec<_> = settings.split_whitespace().map(element).collect();
        std::fs::write(self.path(name), format!("<Material>\n{}\n</Material>", elements.join("\n"))).unwrap();
    }

    /// The terrain with these material `settings`, beside other `nodes`.
    pub fn scene(&self, settings: &str, nodes: &str) -> Scene {
        self.placed_scene("", settings, nodes)
    }

    pub fn placed_scene(&self, transform: &str, settings: &str, nodes: &str) -> Scene {
        self.material("terrain.xml", settings);
        std::fs::write(
            self.path("scene.xml"),
            format!("<Group {transform}><Terrain {} />{nodes}</Group>", self.terrain),
        )
        .unwrap();
        Scene::open(self.path("scene.xml")).unwrap()
    }

    pub fn renderer(&self, settings: Settings) -> Renderer {
        Renderer::new(self.context.gl(), settings).unwrap()
    }

    /// Capturing also fails on any GL error.
    pub fn shoot_with(&self, scene: &Scene, camera: Camera, settings: Settings, time: f64) -> Shot {
        Shot {
            picture: self.renderer(settings).capture(scene, &Frame::new(camera, SIZE).time(time)).unwrap(),
            camera,
        }
    }

    pub fn shoot(&self, scene: &Scene, camera: Camera, quality: Quality) -> Shot {
        self.shoot_with(scene, camera, Settings::default().quality(quality), 0.0)
    }
}

pub fn camera(eye: [f64; 3], target: [f64; 3]) -> Camera {
    Camera::look_at(eye.into(), target.into())
}

/// 1 in the middle of the unit square, falling to 0 at `radius`.
pub fn cone(u: f64, v: f64, radius: f64) -> f64 {
    (1.0 - (u - 0.5).hypot(v - 0.5) / radius).max(0.0)
}

/// Whether one channel far outweighs the others.
pub fn is_mostly(channel: usize, colour: Colour) -> bool {
    colour[channel] > 40.0 && colour[channel] > 1.5 * (colour.sum() - colour[channel])
}

pub struct Shot {
    pub picture: Picture,
    pub camera: Camera,
}

impl Shot {
    pub fn pixel(&self, [x, y]: [u32; 2]) -> Colour {
        Colour::from_iterator(
            self.picture.rgba()[(y * SIZE[0] + x) as usize * 4..][..3].iter().map(|&byte| byte.into()),
        )
    }

    pub fn pixels(&self) -> impl Iterator<Item = ([u32; 2], Colour)> {
        (0..SIZE[1]).flat_map(|y| (0..SIZE[0]).map(move |x| [x, y])).map(|at| (at, self.pixel(at)))
    }

    pub fn find(&self, test: impl Fn(Colour) -> bool) -> Vec<[u32; 2]> {
        self.pixels().filter(|&(_, colour)| test(colour)).map(|(at, _)| at).collect()
    }

    /// Right, up, and the focal length in pixels.
    fn axes(&self) -> (Vector3<f64>, Vector3<f64>, f64) {
        let forward = self.camera.forward();
        let right = forward.cross(&Vector3::y()).try_normalize(1e-9).unwrap_or(Vector3::x());
        (
            right,
            right.cross(&forward),
            f64::from(SIZE[1]) / 2.0 / (self.camera.fov().to_radians() / 2.0).tan(),
        )
    }

    /// Through the centre of a pixel.
    pub fn ray(&self, [x, y]: [u32; 2]) -> Vector3<f64> {
        let ((right, up, focal), [width, height]) = (self.axes(), SIZE.map(f64::from));
        (self.camera.forward() * focal
            + right * (f64::from(x) + 0.5 - width / 2.0)
            + up * (height / 2.0 - f64::from(y) - 0.5))
            .normalize()
    }

    /// The pixel that shows a point, if any does.
    pub fn place_of(&self, point: Point3<f64>) -> Option<[u32; 2]> {
        let ((right, up, focal), offset, [width, height]) =
            (self.axes(), point - self.camera.eye(), SIZE.map(f64::from));
        let scale = focal / offset.dot(&self.camera.forward());
        let [x, y] = [width / 2.0 + offset.dot(&right) * scale, height / 2.0 - offset.dot(&up) * scale];
        (scale > 0.0 && (0.0..width).contains(&x) && (0.0..height).contains(&y))
            .then_some([x as u32, y as u32])
    }

    pub fn at(&self, point: impl Into<Point3<f64>>) -> Colour {
        self.pixel(self.place_of(point.into()).expect("the point is in view"))
    }

    /// The mean difference in a channel.
    pub fn difference(&self, other: &Self) -> f64 {
        self.pixels().map(|(at, colour)| (colour - other.pixel(at)).abs().mean()).sum::<f64>()
            / f64::from(SIZE[0] * SIZE[1])
    }
}

#[track_caller]
pub fn assert_near(got: Colour, wanted: impl Into<Colour>, tolerance: f64) {
    let wanted = wanted.into();
    assert!((got - wanted).amax() <= tolerance, "{:?} is not {:?}", got.as_slice(), wanted.as_slice());
}
