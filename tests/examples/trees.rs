//! Trees, which should save much work, and never be seen to change.
//!
//! With `--off`, every tree is a full-sized mesh. So the difference between on and off, from one place, shows
//! how far the trees have changed, free of the change that moving the camera makes.

use nalgebra::{Point3, Vector3};

use crate::picture::{Picture, block, expect, mean};
use crate::run::{Land, View};

/// The height of the islands, which is dry enough for trees.
const ISLAND_HEIGHT: f64 = 110.0;
/// The height of the lake's bed.
const BED_HEIGHT: f64 = 90.0;
/// The middle of the crowns on the land of `grove`.
const GROVE: Point3<f64> = Point3::new(2048.0, 121.0, 3008.0);

/// An island 140 m deep, centred on x = 2048.
struct Island {
    z: f64,
    half_width: f64,
}

impl Island {
    fn holds(&self, x: f64, z: f64) -> bool {
        (z - self.z).abs() < 70.0 && (x - 2048.0).abs() < self.half_width
    }
}

/// A lake with one small island, whose few trees are all at much the same distance from any camera.
fn grove() -> Land {
    Land::new(|x, z| {
        let on_island = (x - GROVE.x).abs() < 50.0 && (z - GROVE.z).abs() < 40.0;
        if on_island { ISLAND_HEIGHT } else { BED_HEIGHT }
    })
}

/// Looks at the grove from the south, from `distance` metres away and `elevation` degrees above the horizontal.
fn view_of_grove(distance: f64, elevation: f64) -> View {
    let (sin, cos) = elevation.to_radians().sin_cos();
    let back = Vector3::new(0.0, sin, cos);
    View::new((GROVE + back * distance).into(), (-back).into())
}

#[test]
#[ignore = "builds the examples"]
fn trees_are_meshes_nearby_billboards_beyond_and_gone_past_their_reach() {
    let near = Island { z: 3008.0, half_width: 100.0 };
    let middle = Island { z: 2304.0, half_width: 400.0 };
    let far = Island { z: 608.0, half_width: 900.0 };
    let behind = Island { z: 3712.0, half_width: 900.0 };
    let land = Land::new(|x, z| {
        let on_island = [&near, &middle, &far, &behind].iter().any(|island| island.holds(x, z));
        if on_island { ISLAND_HEIGHT } else { BED_HEIGHT }
    });
    let view = View::new([2048.0, 200.0, 3200.0], [0.0, -0.2, -1.0]);
    let [on, off] = land.on_and_off("trees", &view);
    // The pixels of the crowns on an island.
    let crowns = |island: &Island| {
        let [left, top] = view.pixel([2048.0 - island.half_width, 135.0, island.z - 48.0]);
        let [_, bottom] = view.pixel([2048.0, ISLAND_HEIGHT, island.z + 48.0]);
        block(left..400 - left, top..bottom + 1)
    };
    let brightening = |island| on.mean_of(crowns(island)).mean() / off.mean_of(crowns(island)).mean();

    expect("near meshes", on.count("meshes") as f64, 20.0..);
    expect("change on the near island", on.difference_over(&off, crowns(&near)), ..0.01);
    expect("change on the middle island", on.difference_over(&off, crowns(&middle)), 0.5..);
    expect("the middle island's brightness, as a share", brightening(&middle), 0.93..1.07);
    expect("the far island's brightness, as a share", brightening(&far), 1.07..);
    expect("triangles, as a share", on.count("triangles") as f64 / off.count("triangles") as f64, ..0.15);

    let skyward = land.draw("trees", &View::new([2048.0, 200.0, 3200.0], [0.0, 1.0, 0.0]), &[]);
    assert_eq!(skyward.count("triangles"), 0);
}

#[test]
#[ignore = "builds the examples"]
fn trees_turn_into_billboards_by_degrees_as_the_camera_backs_away() {
    let land = grove();
    let mut changes = Vec::new();
    for distance in (260..=400).step_by(20).map(f64::from) {
        let [on, off] = land.on_and_off("trees", &view_of_grove(distance, 15.0));
        // The grove's area in the picture falls with the square of the distance.
        changes.push(on.mean_difference(&off) * distance * distance);
    }
    let whole_change = changes[changes.len() - 1];
    expect("the change at the start, as a share", changes[0] / whole_change, ..0.05);
    // Trees that changed all at once would make the whole change in one step.
    for pair in changes.windows(2) {
        expect("one step's share of the change", (pair[1] - pair[0]).abs() / whole_change, ..0.5);
    }
}

#[test]
#[ignore = "builds the examples"]
fn billboards_look_like_their_meshes_from_every_elevation() {
    let land = grove();
    for elevation in [5.0, 35.0, 80.0] {
        let view = view_of_grove(420.0, elevation);
        let [billboards, meshes] = land.on_and_off("trees", &view);
        // Only the pixels that differ count, so that the bare lake cannot hide a mismatch. Billboards that were
        // thinner or paler than the meshes would make those pixels brighter on the whole.
        let differing = || billboards.pixels().filter(|&pixel| billboards.difference(&meshes, pixel) > 0.0);
        let brightness = |picture: &Picture| mean(differing().map(|pixel| picture.grey(pixel)));
        let what = format!("brightness from {elevation} degrees, as a share");
        expect(&what, brightness(&billboards) / brightness(&meshes), 0.9..1.1);
    }
}
