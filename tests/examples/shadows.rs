//! A heightfield's sun shadows.

use nalgebra::{Point3, Vector3};

use crate::picture::{Picture, around, expect};
use crate::run::{Land, View};

/// The example's sun stands this high, in degrees.
const ELEVATION: f64 = 16.0;
/// The radius of its disc, in degrees.
const SUN_RADIUS: f64 = 0.8;

/// The level unit vector to the sun, which starts 60 degrees from -Z and moves 3 degrees a second.
fn sunward(time: f64) -> Vector3<f64> {
    let bearing = (60.0 + 3.0 * time).to_radians();
    Vector3::new(bearing.sin(), 0.0, -bearing.cos())
}

/// A plain at 150 m, and a plateau at `height` that starts `distance` from `point` in the direction `sunward`.
fn plateau(point: Point3<f64>, sunward: Vector3<f64>, distance: f64, height: f64) -> Land {
    Land::new(|x, z| {
        let past_edge = (Point3::new(x, 0.0, z) - point).dot(&sunward) - distance;
        (height + past_edge.min(0.0)).max(150.0)
    })
}

/// How much red the shadows take from around a pixel.
fn darkening([on, off]: &[Picture; 2], pixel: [u32; 2]) -> f64 {
    off.mean_of(around(pixel, 1)).x - on.mean_of(around(pixel, 1)).x
}

#[test]
#[ignore = "builds the examples"]
fn a_shadow_and_its_penumbra_end_where_the_suns_edges_say_from_every_side() {
    let middle = Point3::new(2600.0, 150.0, 1500.0);
    let view = View::down_from([middle.x, 950.0, middle.z]);
    let reach = |elevation: f64| 300.0 / elevation.to_radians().tan();
    for time in [0.0, 35.0, 65.0, 90.0] {
        let land = plateau(middle, sunward(time), reach(ELEVATION), 450.0);
        let time_flag = time.to_string();
        let pictures = [&["--time", &time_flag][..], &["--time", &time_flag, "--off"]]
            .map(|flags| land.draw("sun_shadows", &view, flags));
        // A place is given by the elevation at which it sees the plateau's edge.
        let at = |elevation: f64| {
            darkening(&pictures, view.pixel(middle + sunward(time) * (reach(ELEVATION) - reach(elevation))))
        };
        let full = at(ELEVATION + 3.0 * SUN_RADIUS);
        expect("the darkening in the umbra", full, 15.0..);
        expect("the share of it at the umbra's end", at(ELEVATION + 1.3 * SUN_RADIUS) / full, 0.8..1.2);
        expect("amid the penumbra", at(ELEVATION) / full, 0.2..0.7);
        expect("past the penumbra", at(ELEVATION - 1.3 * SUN_RADIUS) / full, ..0.02);
    }
}

#[test]
#[ignore = "builds the examples"]
fn the_balloon_is_lit_above_the_shadows_top_and_shaded_below() {
    let centre = Point3::new(1400.0, 276.0, 3000.0);
    // The shadow's top passes through the balloon's centre.
    let land = plateau(centre, sunward(0.0), 800.0, centre.y + 800.0 * ELEVATION.to_radians().tan());
    let view = View::new((centre + sunward(0.0) * 400.0).into(), (-sunward(0.0)).into());
    let pictures = land.on_and_off("sun_shadows", &view);
    // The balloon's radius is 70 m, and at 3, 4, 5 a point lies on it.
    let at = |rise: f64| darkening(&pictures, view.pixel(centre + sunward(0.0) * 56.0 + Vector3::y() * rise));
    expect("the darkening above", at(42.0), ..0.5);
    expect("the darkening below", at(-42.0), 40.0..);
}
