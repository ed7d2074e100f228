//! The camera that the user flies with the keys and turns with the mouse.

use std::f64::consts::FRAC_PI_2;

use corrie::Camera;
use corrie::nalgebra::{Point3, Vector3};
use corrie::platform::winit::keyboard::{KeyCode, PhysicalKey};

/// How far the camera turns for each count of the mouse's motion.
const RADIANS_PER_COUNT: f64 = 0.0025;
/// The camera stops just short of looking straight up or down, where it would have no heading. In radians.
const STEEPEST_PITCH: f64 = FRAC_PI_2 - 0.001;
/// Shift multiplies the speed by this factor.
const HURRY_FACTOR: f64 = 5.0;
/// Each notch of the wheel multiplies the speed by this factor.
const SPEED_PER_NOTCH: f64 = 1.25;
/// The share of the terrain's width that is flown in a second, until the wheel is turned.
const SPEED: f64 = 1.0 / 50.0;
/// How close the camera may come to the ground, as a share of the terrain's width.
const CLEARANCE: f64 = 1.0 / 2000.0;
/// The limit to the clearance, in world units. This is eye height on land that is large enough to be in metres.
const MOST_CLEARANCE: f64 = 2.0;
/// The least factor on the speed that the wheel can set.
const LEAST_THROTTLE: f64 = 0.001;
/// The greatest factor on the speed that the wheel can set.
const MOST_THROTTLE: f64 = 50.0;
/// Printed coordinates have enough decimals to give the terrain's width to this many digits.
const PRINTED_DIGITS: f64 = 5.0;
/// The printed `--look-at` lies this share of the terrain's width ahead.
const PRINTED_TARGET_RANGE: f64 = 0.25;
/// With a field of view narrower than this many degrees, the mouse turns the camera more slowly.
const FULL_RATE_FOV: f64 = 45.0;

pub struct FlyCamera {
    pub camera: Camera,
    /// Whether the user has moved the camera since it was placed.
    pub has_moved: bool,
    /// Whether Shift is down.
    pub is_hurrying: bool,
    /// The terrain's width, which sets the scale of speeds and distances.
    width: f64,
    /// The factor on the speed that the wheel has set.
    throttle: f64,
    /// The flying keys that are down.
    held: Vec<KeyCode>,
    /// The flying keys that were pressed since the last frame. On a slow machine, a tap can begin and end between
    /// two frames.
    tapped: Vec<KeyCode>,
}

/// The direction in which `key` flies: x is right, y is up and z is forward.
///
/// Keys move_to by their position, so W, A, S and D keep their shape on any keyboard layout.
fn thrust(key: KeyCode) -> Option<Vector3<f64>> {
    match key {
        KeyCode::KeyW | KeyCode::ArrowUp => Some(Vector3::z()),
        KeyCode::KeyS | KeyCode::ArrowDown => Some(-Vector3::z()),
        KeyCode::KeyD | KeyCode::ArrowRight => Some(Vector3::x()),
        KeyCode::KeyA | KeyCode::ArrowLeft => Some(-Vector3::x()),
        KeyCode::KeyQ | KeyCode::PageUp => Some(Vector3::y()),
        KeyCode::KeyZ | KeyCode::PageDown => Some(-Vector3::y()),
        _ => None,
    }
}

impl FlyCamera {
    pub fn new(camera: Camera, bounds: [Point3<f64>; 2]) -> Self {
        let mut fly_camera = Self {
            camera,
            has_moved: false,
            is_hurrying: false,
            width: 1.0,
            throttle: 1.0,
            held: Vec::new(),
            tapped: Vec::new(),
        };
        fly_camera.fit(bounds);
        fly_camera
    }

    /// Scales speeds and distances to a scene with these bounds.
    pub fn fit(&mut self, [low, high]: [Point3<f64>; 2]) {
        self.width = (high.x - low.x).max(high.z - low.z);
    }

    pub fn place(&mut self, camera: Camera) {
        self.camera = camera;
        self.has_moved = false;
    }

    pub fn key(&mut self, key: KeyCode, pressed: bool) {
        self.held.retain(|&held| held != key);
        if pressed && thrust(key).is_some() {
            self.held.push(key);
            self.tapped.push(key);
        }
    }

    pub fn holds(&self, key: PhysicalKey) -> bool {
        self.held.iter().any(|&held| key == held)
    }

    pub fn release_keys(&mut self) {
        self.held.clear();
    }

    pub fn is_flying(&self) -> bool {
        !self.held.is_empty()
    }

    /// The flying speed without Shift, in world units a second.
    pub fn speed(&self) -> f64 {
        self.width * SPEED * self.throttle
    }

    pub fn turn_wheel(&mut self, notches: f64) {
        self.throttle = (self.throttle * SPEED_PER_NOTCH.powf(notches)).clamp(LEAST_THROTTLE, MOST_THROTTLE);
    }

    /// Turns the camera by the mouse's motion, which is in counts.
    pub fn look(&mut self, right: f64, down: f64) {
        let rate = RADIANS_PER_COUNT * self.fov().map_or(1.0, |fov| (fov / FULL_RATE_FOV).min(1.0));
        let yaw = self.yaw() + right * rate;
        let pitch = self.camera.forward().y.clamp(-1.0, 1.0).asin() - down * rate;
        let (rise, run) = pitch.clamp(-STEEPEST_PITCH, STEEPEST_PITCH).sin_cos();
        self.move_to(self.camera.eye(), Vector3::new(yaw.sin() * run, rise, -yaw.cos() * run));
    }

    /// Flies for `seconds`. `ground` gives the height at an x and z, where there is land.
    pub fn advance(&mut self, seconds: f64, ground: impl Fn(f64, f64) -> Option<f64>) {
        // A key that was pressed and is still down counts once.
        let released = self.tapped.drain(..).filter(|key| !self.held.contains(key));
        let keys = released.chain(self.held.iter().copied());
        let thrust: Vector3<f64> = keys.filter_map(thrust).sum();
        let mut eye = self.camera.eye();
        let forward = self.camera.forward();
        let right = Vector3::new(self.yaw().cos(), 0.0, self.yaw().sin());
        let direction = (right * thrust.x + Vector3::y() * thrust.y + forward * thrust.z).try_normalize(1e-6);
        let hurry = if self.is_hurrying { HURRY_FACTOR } else { 1.0 };
        let distance = self.speed() * hurry * seconds;
        eye += direction.unwrap_or_default() * distance;
        if let Some(height) = ground(eye.x, eye.z) {
            // A camera that was placed close to the ground on purpose stays there until it is flown.
            if direction.is_some() || eye.y <= height {
                eye.y = eye.y.max(height + (self.width * CLEARANCE).min(MOST_CLEARANCE));
            }
        }
        if eye != self.camera.eye() {
            self.move_to(eye, forward);
        }
    }

    /// The flags that give this view.
    pub fn flags(&self) -> String {
        let decimals = (PRINTED_DIGITS - self.width.log10()).ceil().clamp(1.0, 9.0) as usize;
        let text = |p: Point3<f64>| format!("{:.decimals$},{:.decimals$},{:.decimals$}", p.x, p.y, p.z);
        let eye = self.camera.eye();
        let fov = self.fov().map_or(String::new(), |fov| format!(" --fov {}", fov as f32));
        let target = eye + self.camera.forward() * self.width * PRINTED_TARGET_RANGE;
        format!("--eye {} --look-at {}{fov}", text(eye), text(target))
    }

    /// The field of view in degrees, or `None` for an orthographic camera.
    fn fov(&self) -> Option<f64> {
        let fov = self.camera.fov();
        if fov > 0.0 { Some(fov) } else { None }
    }

    /// The camera's heading, in radians clockwise from north, which is -Z.
    fn yaw(&self) -> f64 {
        let forward = self.camera.forward();
        // Negating a z of 0 would give -0, which would turn a camera that looks straight down to the south.
        forward.x.atan2(0.0 - forward.z)
    }

    fn move_to(&mut self, eye: Point3<f64>, forward: Vector3<f64>) {
        self.camera = self.camera.moved(eye, eye + forward);
        self.has_moved = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A camera at height 100 that faces east. Its terrain is 5000 wide, so it flies 100 units a second.
    fn fly_camera() -> FlyCamera {
        let camera = Camera::look_at(Point3::new(0.0, 100.0, 0.0), Point3::new(1.0, 100.0, 0.0));
        FlyCamera::new(camera, [Point3::origin(), Point3::new(5000.0, 50.0, 5000.0)])
    }

    fn assert_near(found: Vector3<f64>, expected: Vector3<f64>) {
        assert!((found - expected).norm() < 1e-9, "{found:?} is not {expected:?}");
    }

    #[test]
    fn a_tap_between_two_frames_flies_for_one_frame() {
        let ways = [
            (KeyCode::KeyW, Vector3::new(50.0, 100.0, 0.0)),
            (KeyCode::ArrowDown, Vector3::new(-50.0, 100.0, 0.0)),
            (KeyCode::KeyD, Vector3::new(0.0, 100.0, 50.0)),
            (KeyCode::KeyQ, Vector3::new(0.0, 150.0, 0.0)),
        ];
        for (key, expected) in ways {
            let mut fly_camera = fly_camera();
            fly_camera.key(key, true);
            fly_camera.key(key, false);
            for _ in 0..2 {
                fly_camera.advance(0.5, |_, _| None);
            }
            assert_near(fly_camera.camera.eye().coords, expected);
        }
    }

    #[test]
    fn the_ground_stops_a_dive_and_lifts_the_camera_over_a_hill() {
        let mut fly_camera = fly_camera();
        fly_camera.key(KeyCode::KeyZ, true);
        fly_camera.advance(10.0, |_, _| Some(30.0));
        assert_eq!(fly_camera.camera.eye().y, 32.0);
        fly_camera.release_keys();
        fly_camera.advance(0.1, |_, _| Some(70.0));
        assert_eq!(fly_camera.camera.eye().y, 72.0);
    }

    #[test]
    fn the_mouse_turns_right_and_cannot_turn_the_camera_over() {
        let mut fly_camera = fly_camera();
        fly_camera.look(FRAC_PI_2 / RADIANS_PER_COUNT, 0.0);
        assert_near(fly_camera.camera.forward(), Vector3::z());
        fly_camera.look(0.0, 1e6);
        assert!(fly_camera.camera.forward().y < -0.999 && fly_camera.camera.forward().z > 0.0);
    }
}
