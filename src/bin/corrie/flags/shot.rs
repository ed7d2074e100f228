//! The camera, the moment and the picture's size.

use corrie::nalgebra::Point3;
use corrie::{Camera, Frame, Scene, tooling};

use super::parse;
use crate::failure::{Failure, Outcome};
use crate::sun_path::{HOURS_PER_DAY, SunPath};
use crate::surface;

#[derive(clap::Args)]
pub struct Shot {
    /// Size of the picture in pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = parse::size)]
    pub size: Option<[u32; 2]>,
    /// Where the camera is; Y is up [default: the scene's camera]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true)]
    pub eye: Option<Point3<f64>>,
    /// Count the eye's Y from the ground under it, or from the water where that covers the ground
    #[arg(long)]
    pub above_ground: bool,
    /// The point that the camera faces
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true)]
    pub look_at: Option<Point3<f64>>,
    /// Vertical field of view [default: the scene's, or 45]
    #[arg(long, value_name = "DEGREES", value_parser = parse::number(0.1..=179.0), allow_hyphen_values = true)]
    pub fov: Option<f64>,
    /// The moment to show, for waves, wind and clouds
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, allow_hyphen_values = true)]
    #[arg(value_parser = parse::number(-parse::LARGEST..=parse::LARGEST))]
    pub time: f64,
    /// The time of day: moves the sun along its path, from sunrise at 6 to sunset at 18 [default: the scene's sunDir]
    #[arg(long, value_name = "HOUR", value_parser = parse::number(0.0..=HOURS_PER_DAY), allow_hyphen_values = true)]
    pub hour: Option<f64>,
}

impl Shot {
    pub fn size(&self) -> [u32; 2] {
        self.size.unwrap_or([1280, 720])
    }

    /// The scene's camera, with whatever the flags change.
    pub fn camera(&self, scene: &Scene) -> Outcome<Camera> {
        self.camera_raised_if(self.above_ground, scene)
    }

    /// Like [`camera`](Self::camera), but the eye's Y counts from the ground only if `is_raised`.
    pub fn camera_raised_if(&self, is_raised: bool, scene: &Scene) -> Outcome<Camera> {
        let opening = scene.camera();
        let given_eye = self.eye.unwrap_or(opening.eye());
        let eye = if is_raised { self.in_world(given_eye, scene) } else { given_eye };
        let camera = match self.look_at {
            Some(target) if target == eye => {
                return Err(Failure::Usage("--look-at is where the eye is, so it gives no direction".into()));
            }
            Some(target) => opening.moved(eye, target),
            None if self.eye.is_some() => opening.moved(eye, eye + opening.forward()),
            None if is_raised => {
                opening.moved(eye, eye + opening.forward()).with_up(tooling::camera_up(&opening))
            }
            None => opening,
        };
        Ok(self.with_lens(camera))
    }

    /// The place of an eye that the user gave. With `--above-ground`, its Y counts from the ground.
    pub fn in_world(&self, mut eye: Point3<f64>, scene: &Scene) -> Point3<f64> {
        if self.above_ground {
            eye.y += surface::datum(scene, eye.x, eye.z);
        }
        eye
    }

    /// `camera` with the field of view that was asked for, if any.
    pub fn with_lens(&self, camera: Camera) -> Camera {
        self.fov.map_or(camera, |fov| camera.with_fov(fov))
    }

    /// The scene at the time of day that was asked for.
    pub fn at_hour(&self, mut scene: Scene) -> Outcome<Scene> {
        if let Some(hour) = self.hour {
            SunPath::of(&scene).set(&mut scene, hour)?;
        }
        Ok(scene)
    }

    /// A frame of the size and moment that the flags ask for.
    pub fn frame(&self, camera: Camera) -> Frame {
        Frame::new(camera, self.size()).time(self.time).keep_depth(false)
    }
}
