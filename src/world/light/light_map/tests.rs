//! Light maps of simple shapes, whose shadows and openness can be worked out on paper.

use super::*;
use crate::world::samples;

fn light(ground: &Ground, to_sun: [f64; 3]) -> LightTexels {
    let visibility = SkyVisibility::new(ground, 256);
    let to_sun = Vector3::from(to_sun).normalize();
    LightMap::new(visibility.into(), &to_sun, 0.02, Vec::new()).texels()
}

#[test]
fn a_mesa_casts_a_shadow_as_long_as_geometry_says_in_every_direction() {
    let mesa = samples::ground(513, [1000.0, 100.0], |u, v| f64::from((u - 0.5).hypot(v - 0.5) < 0.1));
    for degrees in (0..360).step_by(25) {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        // The sun rises one in two, so the shadow ends 200 past the rim.
        let map = light(&mesa, [cos, 0.5, sin]);
        let sun = |behind: f64| map.sample([0.5 - cos * behind, 0.5 - sin * behind])[0];
        assert_eq!(
            [sun(-0.2), sun(0.0), sun(0.15), sun(0.27), sun(0.33)],
            [1.0, 1.0, 0.0, 0.0, 1.0],
            "{degrees}"
        );
    }
}

#[test]
fn the_floor_of_a_cone_sees_the_sky_that_its_walls_leave() {
    // Walls at 45 degrees leave cos(45)^2 of the light.
    let cone = samples::ground(513, [1000.0, 1000.0], |u, v| (u - 0.5).hypot(v - 0.5));
    assert!((light(&cone, [0.0, 1.0, 0.0]).sample([0.5, 0.5])[1] - 0.5).abs() < 0.03);
    let plain = samples::ground(9, [10.0, 1.0], |_, _| 0.3);
    assert_eq!(light(&plain, [0.0, 1.0, 0.0]).sample([0.5, 0.5]), [1.0, 1.0, 1.0, 0.0]);
}
