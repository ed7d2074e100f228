use corrie::nalgebra::{Point3, Vector3};
use corrie::{Camera, tooling};

use super::Tour;
use super::angles::Angles;

const STEPS: usize = 1000;

/// `turns` are `rx`, `ry` and `rz` of a scene file.
fn camera(eye: [f64; 3], turns: [f64; 3]) -> Camera {
    let [pitch, yaw, roll] = turns.map(f64::to_radians);
    Angles { yaw, pitch, roll }.camera(eye.into())
}

fn fly_over(cameras: &[Camera], surface: fn(f64, f64) -> Option<f64>) -> Vec<Camera> {
    let tour = Tour::new(cameras, 1000.0, surface).unwrap();
    (0..=STEPS).map(|step| tour.camera(step as f64 / STEPS as f64, surface)).collect()
}

fn fly(cameras: &[Camera]) -> Vec<Camera> {
    fly_over(cameras, |_, _| None)
}

fn moves(flight: &[Camera]) -> Vec<Vector3<f64>> {
    flight.windows(2).map(|pair| pair[1].eye() - pair[0].eye()).collect()
}

/// A dive, a low stretch, a corner and a climb, on legs of very different lengths.
fn winding() -> [Camera; 5] {
    [
        camera([0.0, 200.0, 0.0], [-40.0, 0.0, 0.0]),
        camera([0.0, 2.0, -300.0], [0.0, -10.0, 0.0]).with_fov(70.0),
        camera([10.0, 2.0, -380.0], [0.0, -50.0, 0.0]).with_fov(70.0),
        camera([400.0, 30.0, -400.0], [20.0, -170.0, 0.0]),
        camera([400.0, 90.0, -100.0], [-90.0, 150.0, 0.0]),
    ]
}

#[test]
fn a_tour_passes_each_camera_with_its_direction_and_lens() {
    let flight = fly(&winding());
    for wanted in winding() {
        let distance = |camera: &Camera| (camera.eye() - wanted.eye()).norm();
        let nearest = flight.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        // The tour is under 1,300 long, so frames are at most 1.3 apart.
        assert!(distance(nearest) < 0.65, "{nearest:?}");
        assert!(nearest.forward().angle(&wanted.forward()) < 0.01, "{nearest:?}");
        assert!(tooling::camera_up(nearest).angle(&tooling::camera_up(&wanted)) < 0.01, "{nearest:?}");
        assert!((nearest.fov() - wanted.fov()).abs() < 0.1, "{nearest:?}");
    }
}

#[test]
fn the_speed_is_even_and_the_path_has_no_corner() {
    let moves = moves(&fly(&winding()));
    for pair in moves.windows(2) {
        assert!((pair[1].norm() / moves[0].norm() - 1.0).abs() < 0.005, "{pair:?}");
        assert!(pair[0].angle(&pair[1]) < 0.1, "{pair:?}");
    }
}

#[test]
fn nothing_overshoots_and_the_horizon_stays_level() {
    for camera in fly(&winding()) {
        assert!(camera.eye().y > 2.0 - 1e-9 && camera.fov() < 70.0 + 1e-9, "{camera:?}");
        let right = camera.forward().cross(&tooling::camera_up(&camera));
        assert!(right.y.abs() < 1e-9 && tooling::camera_up(&camera).y > -1e-9, "{camera:?}");
    }
}

#[test]
fn a_turn_goes_the_short_way_round_and_through_the_vertical() {
    let halfway = |first, last| fly(&[camera([0.0; 3], first), camera([90.0, 0.0, 0.0], last)])[STEPS / 2];
    assert!((halfway([0.0, 170.0, 0.0], [0.0, -170.0, 0.0]).forward() - Vector3::z()).norm() < 1e-9);
    let downward = halfway([-80.0, 0.0, 0.0], [-100.0, 0.0, 0.0]);
    assert!((downward.forward() + Vector3::y()).norm() < 1e-9);
    assert!((tooling::camera_up(&downward) + Vector3::z()).norm() < 1e-9);
}

#[test]
fn a_camera_pans_on_the_spot_and_may_be_repeated() {
    let north = camera([5.0; 3], [0.0; 3]);
    let halfway = fly(&[north, north, camera([5.0; 3], [0.0, -90.0, 0.0])])[STEPS / 2];
    assert!((halfway.eye() - north.eye()).norm() < 1e-9);
    assert!((halfway.forward() - Vector3::new(1.0, 0.0, -1.0).normalize()).norm() < 1e-9);
    assert!(fly(&[north, north]).iter().all(|camera| (camera.eye() - north.eye()).norm() < 1e-9));
}

#[test]
fn a_tour_arches_over_the_ridges_between_two_cameras() {
    let ridges = |x: f64, _| Some((60.0 - (x - 200.0).abs()).max(80.0 - (x - 700.0).abs()).max(0.0));
    let flight = fly_over(&[camera([0.0, 4.0, 0.0], [0.0; 3]), camera([1000.0, 4.0, 0.0], [0.0; 3])], ridges);
    for eye in flight.iter().map(Camera::eye) {
        assert!(eye.y >= ridges(eye.x, eye.z).unwrap() + 1.0 && eye.y < 84.0, "{eye}");
    }
    assert!((flight[STEPS].eye() - Point3::new(1000.0, 4.0, 0.0)).norm() < 1e-9);
    assert!(moves(&flight).windows(2).all(|pair| pair[0].angle(&pair[1]) < 0.1));
}

#[test]
fn an_orthographic_tour_zooms_and_a_mixed_one_is_refused() {
    let above = |x: f64| camera([x, 50.0, 0.0], [-90.0, 0.0, 0.0]);
    let halfway = fly(&[above(0.0).with_orthographic(10.0), above(80.0).with_orthographic(30.0)])[STEPS / 2];
    assert!((tooling::orthographic_height(&halfway).unwrap() - 20.0).abs() < 1e-9);
    assert!(Tour::new(&[above(0.0).with_orthographic(10.0), above(80.0)], 1.0, |_, _| None).is_err());
}
