//! A smooth flight through a list of cameras, at an even speed.
//!
//! The eye, the direction and the lens each follow a curve. The eye's curve is cut into short steps, so that it can be
//! lifted over hills and measured; a frame then finds its step by the distance flown.

use corrie::nalgebra::Point3;
use corrie::{Camera, tooling};

use super::angles::Angles;
use super::clearance;
use super::curve::Curve;
use crate::failure::{Failure, Outcome};

/// The most steps into which one leg is cut.
const MOST_STEPS_IN_A_LEG: usize = 512;
/// The fewest steps into which one leg is cut.
const FEWEST_STEPS_IN_A_LEG: usize = 8;
/// A tour of many legs shares this many steps among them.
const STEPS_IN_A_TOUR: usize = 65_536;
/// A turn or zoom takes at least as long as this share of the average leg, for each radian. So a camera can pan on the
/// spot, and a quarter turn takes at least a quarter of a usual leg's time.
const LEGS_PER_RADIAN: f64 = 1.0 / std::f64::consts::TAU;
/// The least share of its clearance that the eye keeps over a peak that lies between two steps.
const CLEARANCE_BETWEEN_STEPS: f64 = 0.5;

pub struct Tour {
    /// The eye at the end of each step, starting with the first camera's.
    eyes: Vec<Point3<f64>>,
    /// When the flight reaches each of `eyes`. The unit is the time in which it flies one world unit.
    times: Vec<f64>,
    steps_in_a_leg: usize,
    /// How far each leg stays above the surface, if it has to.
    clearances: Vec<Option<f64>>,
    yaw: Curve,
    pitch: Curve,
    roll: Curve,
    /// See [`Stop::lens`].
    lens: Curve,
    is_orthographic: bool,
}

/// One camera of the tour, in the terms that are interpolated.
#[derive(Clone, Copy)]
struct Stop {
    eye: Point3<f64>,
    angles: Angles,
    /// The field of view in degrees, or the height of an orthographic view.
    lens: f64,
}

impl Stop {
    /// How much the view changes from `previous` by turning and zooming. Zooming by a factor of e counts as a radian.
    fn change_from(&self, previous: &Self) -> f64 {
        self.angles.turn_from(previous.angles).hypot((self.lens / previous.lens).ln())
    }
}

impl Tour {
    /// The tour of `cameras`, of which there must be at least one. `surface` gives the height at an x and z that the
    /// flight has to clear, where there is one.
    pub fn new(
        cameras: &[Camera],
        land_width: f64,
        surface: impl Fn(f64, f64) -> Option<f64>,
    ) -> Outcome<Self> {
        let is_orthographic = tooling::orthographic_height(&cameras[0]).is_some();
        if cameras.iter().any(|camera| tooling::orthographic_height(camera).is_some() != is_orthographic) {
            return Err(Failure::Message(
                "a flight cannot pass from an orthographic `<Camera>` to one in perspective; give all the same kind \
                 of lens, or give --fov"
                    .into(),
            ));
        }
        let stops = stops(cameras);
        let durations = least_durations(&stops);
        let values = |value: fn(&Stop) -> f64| stops.iter().map(value).collect();
        let x = Curve::rounded(values(|stop| stop.eye.x), &durations);
        let y = Curve::without_overshoot(values(|stop| stop.eye.y), &durations);
        let z = Curve::rounded(values(|stop| stop.eye.z), &durations);

        let steps_in_a_leg =
            (STEPS_IN_A_TOUR / durations.len()).clamp(FEWEST_STEPS_IN_A_LEG, MOST_STEPS_IN_A_LEG);
        let mut tour = Self {
            eyes: vec![stops[0].eye],
            times: vec![0.0],
            steps_in_a_leg,
            clearances: Vec::new(),
            yaw: Curve::without_overshoot(values(|stop| stop.angles.yaw), &durations),
            pitch: Curve::without_overshoot(values(|stop| stop.angles.pitch), &durations),
            roll: Curve::without_overshoot(values(|stop| stop.angles.roll), &durations),
            lens: Curve::without_overshoot(values(|stop| stop.lens), &durations),
            is_orthographic,
        };
        for (leg, &least_duration) in durations.iter().enumerate() {
            let shares = (0..=steps_in_a_leg).map(|step| step as f64 / steps_in_a_leg as f64);
            let eye_at = |share| Point3::new(x.at(leg, share), y.at(leg, share), z.at(leg, share));
            let mut eyes: Vec<_> = shares.map(eye_at).collect();
            let is_on_the_spot = stops[leg].eye == stops[leg + 1].eye;
            if is_on_the_spot {
                eyes.fill(stops[leg].eye);
            }
            tour.clearances.push(clearance::lift_over_hills(&mut eyes, land_width, &surface));
            tour.add_leg(&eyes, least_duration);
        }
        Ok(tour)
    }

    /// `eyes` starts where the last leg has ended.
    fn add_leg(&mut self, eyes: &[Point3<f64>], least_duration: f64) {
        let lengths = eyes.windows(2).map(|step| (step[1] - step[0]).norm());
        // The time that a turn needs beyond the leg's length is spread over all its steps.
        let delay = (least_duration - lengths.clone().sum::<f64>()).max(0.0) / self.steps_in_a_leg as f64;
        for length in lengths {
            self.times.push(self.duration() + length + delay);
        }
        self.eyes.extend(&eyes[1..]);
    }

    fn duration(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// How many stretches from one camera to the next the tour has.
    pub fn legs(&self) -> usize {
        self.clearances.len()
    }

    /// The camera after a `share` of the flight, from 0 to 1. `surface` is the one that the tour was made with.
    pub fn camera(&self, share: f64, surface: impl Fn(f64, f64) -> Option<f64>) -> Camera {
        let time = self.duration() * share;
        let step = self.times.partition_point(|&reached| reached < time).clamp(1, self.times.len() - 1) - 1;
        let step_duration = self.times[step + 1] - self.times[step];
        let share_of_step = if step_duration > 0.0 { (time - self.times[step]) / step_duration } else { 0.0 };
        let leg = step / self.steps_in_a_leg;

        let mut eye = self.eyes[step].lerp(&self.eyes[step + 1], share_of_step);
        if let Some(clearance) = self.clearances[leg]
            && let Some(height) = surface(eye.x, eye.z)
        {
            eye.y = eye.y.max(height + clearance * CLEARANCE_BETWEEN_STEPS);
        }

        // The view goes by the time and not by the steps, which are of unequal length.
        let leg_start = self.times[leg * self.steps_in_a_leg];
        let leg_end = self.times[(leg + 1) * self.steps_in_a_leg];
        let share_of_leg = if leg_end > leg_start { (time - leg_start) / (leg_end - leg_start) } else { 0.0 };
        let at = |curve: &Curve| curve.at(leg, share_of_leg);
        let camera = Angles { yaw: at(&self.yaw), pitch: at(&self.pitch), roll: at(&self.roll) }.camera(eye);
        if self.is_orthographic {
            camera.with_orthographic(at(&self.lens))
        } else {
            camera.with_fov(at(&self.lens))
        }
    }
}

/// At least two stops. A camera that only repeats the one before it is left out, unless all are the same.
fn stops(cameras: &[Camera]) -> Vec<Stop> {
    /// Rounding leaves less change than this between two ways to write one direction.
    const NO_CHANGE: f64 = 1e-9;
    let mut stops: Vec<Stop> = Vec::new();
    for camera in cameras {
        let lens = tooling::orthographic_height(camera).unwrap_or(camera.fov());
        let mut stop = Stop { eye: camera.eye(), angles: Angles::of(camera), lens };
        if let Some(previous) = stops.last() {
            stop.angles = stop.angles.nearest_to(previous.angles);
            if stop.eye == previous.eye && stop.change_from(previous) < NO_CHANGE {
                continue;
            }
        }
        stops.push(stop);
    }
    if let [only] = stops[..] {
        stops.push(only);
    }
    stops
}

/// How long each leg takes at least: as long as its chord, or as its turn needs. All are above 0.
fn least_durations(stops: &[Stop]) -> Vec<f64> {
    let chord = |leg: &[Stop]| (leg[1].eye - leg[0].eye).norm();
    let total_length: f64 = stops.windows(2).map(chord).sum();
    // If the eye never moves, only the turns' proportions matter.
    let usual_length = if total_length > 0.0 { total_length / (stops.len() - 1) as f64 } else { 1.0 };
    let turning = |leg: &[Stop]| leg[1].change_from(&leg[0]) * LEGS_PER_RADIAN * usual_length;
    stops.windows(2).map(|leg| chord(leg).max(turning(leg)).max(f64::EPSILON)).collect()
}
