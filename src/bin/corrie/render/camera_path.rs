//! The camera in each frame of the flight that the flags ask for.

use corrie::nalgebra::Point3;
use corrie::{Camera, Scene, tooling};

use super::args::Args;
use crate::failure::Outcome;
use crate::flags::{Shot, parse};
use crate::flight::{Straight, Tour};
use crate::{console, surface};

/// Without `--frames`, a flight takes this many seconds for each stretch from one camera to the next.
const SECONDS_FOR_A_LEG: f64 = 4.0;

pub(super) struct CameraPath<'a> {
    scene: &'a Scene,
    shot: &'a Shot,
    course: Course,
    frames: u32,
}

enum Course {
    Straight(Box<Straight>),
    Tour(Box<Tour>),
}

impl<'a> CameraPath<'a> {
    pub fn new(args: &'a Args, scene: &'a Scene) -> Outcome<Self> {
        let shot = &args.drawing.shot;
        let cameras: Vec<_> =
            tooling::cameras(scene).into_iter().map(|camera| shot.with_lens(camera)).collect();
        let course = if args.goal.is_given() || shot.eye.is_some() || cameras.len() == 1 {
            if !args.goal.is_given() {
                console::remark(
                    "note: the camera stands still; to fly, give --to-eye, or several `<Camera>` nodes and no --eye",
                );
            }
            Course::Straight(Box::new(Straight::new(shot, &args.goal, scene)?))
        } else {
            let obstacles = |x, z| height_to_clear(shot, scene, x, z);
            Course::Tour(Box::new(Tour::new(&cameras, surface::land_width(scene), obstacles)?))
        };
        let legs = match &course {
            Course::Straight(_) => 1,
            Course::Tour(tour) => tour.legs(),
        };
        let usual_frames = (legs as f64 * SECONDS_FOR_A_LEG * args.frame_rate()).round() as u32;
        let frames = args.frames.unwrap_or(usual_frames.clamp(2, parse::MOST_FRAMES));
        Ok(Self { scene, shot, course, frames })
    }

    pub fn frames(&self) -> u32 {
        self.frames
    }

    /// The camera in frame `number`. Frame 0 is at the start, and the last frame at the goal.
    pub fn camera(&self, number: u32) -> Camera {
        let Self { scene, shot, .. } = *self;
        let share = f64::from(number) / f64::from((self.frames - 1).max(1));
        match &self.course {
            Course::Straight(straight) => straight.camera(share, |x, z| surface::datum(scene, x, z)),
            Course::Tour(tour) => {
                let camera = tour.camera(share, |x, z| height_to_clear(shot, scene, x, z));
                let eye = shot.in_world(camera.eye(), scene);
                match shot.look_at.filter(|&target| target != eye) {
                    Some(target) => camera.moved(eye, target),
                    None => camera.moved(eye, eye + camera.forward()).with_up(tooling::camera_up(&camera)),
                }
            }
        }
    }

    /// Says at once what the user would otherwise see only in the finished film.
    pub fn warn_if_underground(&self) {
        let is_underground =
            |eye: Point3<f64>| self.scene.height_at(eye.x, eye.z).is_some_and(|ground| eye.y < ground);
        let mut buried = (0..self.frames).filter(|&number| is_underground(self.camera(number).eye()));
        if let Some(first) = buried.next() {
            console::remark(format_args!(
                "warning: the eye is under the ground in {}, first in frame {first}; --above-ground follows the ground",
                console::count(1 + buried.count(), "frame"),
            ));
        }
    }
}

/// What a tour has to clear at `x`, `z`. With `--above-ground`, its heights count from the surface, so nothing is in
/// its way.
fn height_to_clear(shot: &Shot, scene: &Scene, x: f64, z: f64) -> Option<f64> {
    if shot.above_ground { None } else { surface::height(scene, x, z) }
}
