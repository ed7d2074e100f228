//! What the renderer relies on in the ground's textures.

use glam::Vec3;

use crate::grid::{Edge, Grid};
use crate::{ground, maps};

/// The step across each seam, relative to the mean of the steps just before and just after it.
fn seams(image: &Grid<Vec3>) -> [f32; 2] {
    [|at, along| (at, along), |at, along| (along, at)].map(|place: fn(i32, i32) -> (i32, i32)| {
        let texel = |(x, y)| image.get(x, y, Edge::Wrap);
        let step = |at: i32| -> f32 {
            (0..image.width as i32).map(|i| texel(place(at, i)).distance(texel(place(at - 1, i)))).sum()
        };
        step(0) * 2.0 / (step(-1) + step(1))
    })
}

fn tiles(image: &Grid<Vec3>) -> bool {
    seams(image).iter().all(|&seam| seam < 1.2)
}

/// Also makes sure that the image would fail if it were cut short.
fn assert_tiles(name: &str, image: &Grid<Vec3>) {
    assert!(tiles(image), "{name} has a seam: {:?}", seams(image));
    let size = image.width * 7 / 8;
    assert!(!tiles(&Grid::from_fn(size, size, |x, y| image.at(x, y))), "no seam shows in a cut {name}");
}

#[test]
fn ground_layers_tile() {
    let names = ["grass", "dirt", "rock", "scree", "snow", "sand", "litter"];
    let layers = [
        ground::grass,
        ground::dirt,
        ground::rock,
        ground::scree,
        ground::snow,
        ground::sand,
        ground::litter,
    ];
    for (name, layer) in names.into_iter().zip(layers.map(|make| make())) {
        assert_tiles(name, &layer.albedo);
        assert!(tiles(&layer.normals), "{name}'s normals have a seam: {:?}", seams(&layer.normals));
    }
}

#[test]
fn maps_tile() {
    assert_tiles("relief", &ground::relief());
    assert_tiles("variation", &maps::variation());
    assert_tiles("ripples", &maps::ripples());
    assert_tiles("clouds", &maps::clouds().map(|_, _, density| Vec3::splat(density)));
}
