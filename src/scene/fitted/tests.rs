use super::land::Land;
use super::*;
use crate::{Part, Scene};

fn grid(side: usize, height: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    (0..side * side)
        .map(|at| height((at % side) as f32 / (side - 1) as f32, (at / side) as f32 / (side - 1) as f32))
        .collect()
}

#[test]
fn only_low_ground_that_reaches_the_edge_is_a_sea() {
    let sea =
        |heights: Vec<f32>| Land::survey(&heightmap_of(&heights, 65, [30.0; 2], false).unwrap()).sea_level;
    assert!(sea(grid(65, |u, _| (u - 0.3) * 500.0)).is_some_and(|level| level.abs() < 1e-6));
    assert!(sea(grid(65, |u, _| (u - 0.3).max(0.0) * 500.0)).is_some_and(|level| level.abs() < 1e-6));
    assert_eq!(sea(grid(65, |u, v| ((u - 0.5).hypot(v - 0.5) - 0.2) * 500.0)), None);
    assert_eq!(sea(grid(65, |u, _| 5.0 + u * 500.0)), None);
}

#[test]
fn heights_with_no_cell_size_are_given_plausible_slopes() {
    let ridges = grid(257, |u, _| ((u * 8.0).fract() - 0.5).abs() * 1000.0);
    let mut heightmap = heightmap_of(&ridges, 257, [1.0; 2], false).unwrap();
    heightmap.facts.cell_size_m = None;
    let [width, height, _] = Land::survey(&heightmap).size;
    // Sixteen faces, each as high as the land.
    assert!(
        (height - 500.0).abs() < 1e-3 && (16.0 * height / width - 0.62).abs() < 0.01,
        "{width} by {height}"
    );
}

#[test]
fn any_land_gets_a_scene_with_no_warnings_and_a_camera_above_it() {
    let shapes: [fn(f32, f32) -> f32; 5] = [
        |_, _| 0.0,
        |_, _| -40.0,
        |u, v| 4000.0 * u * v - 300.0,
        |u, v| 0.01 * (u * 9.0).sin() * v,
        |u, v| 2000.0 + 800.0 * (u * 20.0).sin() * (v * 17.0).cos(),
    ];
    for (shape, (side, cell)) in
        shapes.into_iter().flat_map(|shape| [(2, 1.0), (33, 0.1), (65, 2000.0)].map(|size| (shape, size)))
    {
        let scene = Scene::from_heights(&grid(side, shape), side, [cell; 2]).unwrap();
        assert_eq!(scene.diagnostics(), []);
        assert!(scene.camera().eye().y > scene.bounds()[0].y && scene.uniform(Part::Sky, "haze").is_some());
        let far_corner = cell * (side - 1) as f64;
        assert!((scene.height_at(far_corner, far_corner).unwrap() - f64::from(shape(1.0, 1.0))).abs() < 1e-2);
    }
}
