//! Water, sky, ground cover and distance blur.

use nalgebra::Vector3;

use crate::picture::{Picture, around, block, correlation, expect, mean};
use crate::run::{Land, Level, View, ramp};

const NORTH: [f64; 3] = [0.0, 0.0, -1.0];

/// A level edge in a picture.
struct Edge {
    row: f64,
    /// How much the mean red differs between the rows above and below.
    step: f64,
}

/// The edge with the greatest step within `rows`.
fn sharpest_edge(picture: &Picture, rows: std::ops::Range<u32>) -> Edge {
    let edges =
        rows.map(|y| Edge { row: f64::from(y), step: (picture.row(y + 1).x - picture.row(y - 1).x).abs() });
    edges.max_by(|a, b| a.step.total_cmp(&b.step)).unwrap()
}

#[test]
#[ignore = "builds the examples"]
fn water_mirrors_a_cliff_about_its_level_and_clips_what_lies_below() {
    let cliff = |z| ramp(z, Level { z: 2048.0, height: 60.0 }, Level { z: 1984.0, height: 400.0 });
    let land = Land::new(|_, z| cliff(z));
    let view = View::new([2048.0, 130.0, 3300.0], NORTH);
    let [on, off] = land.on_and_off("water", &view);
    // The crest is 300 m above the lake, so its image is 300 m below.
    let image = f64::from(view.pixel([2048.0, -200.0, 1984.0])[1]);
    let lake = view.pixel([2048.0, 100.0, 2600.0])[1]..295;
    let Edge { row, step } = sharpest_edge(&on, lake.clone());
    expect("the mirrored crest's row", row, image - 2.0..=image + 2.0);
    expect("its step in red", step, 10.0..);
    expect("the greatest step when off", sharpest_edge(&off, lake).step, ..2.0);
    let shore = view.pixel([2048.0, 100.0, 2040.0])[1];
    expect("change above the shore", on.difference_over(&off, block(0..400, 0..shore - 1)), ..0.01);
    let later = land.draw("water", &view, &["--time", "5"]);
    expect("change as the ripples drift", on.difference_over(&later, block(0..400, shore..300)), 0.5..);

    // The mirrored eye is at 70 m, so unless it were clipped this reef would hide the cliff's foot.
    let reef = Land::new(|_, z| cliff(z).max(95.0 - (z - 3104.0).abs()));
    let [with, without] = [&reef, &land].map(|land| land.draw("water", &view, &["--inspect"]));
    expect("the reef's mark on the reflection", with.mean_difference(&without), ..0.05);
}

#[test]
#[ignore = "builds the examples"]
fn the_sky_has_the_sun_in_its_place_and_follows_the_camera() {
    let land = Land::new(|_, _| 200.0);
    let forward = [0.2, 0.2, 1.0];
    let view = View::new([2048.0, 220.0, 1000.0], forward);
    let [on, off] = land.on_and_off("sky", &view);
    let sky = || on.pixels().filter(|&pixel| view.ray(pixel).y > 0.0);
    expect("variety when off", mean(sky().map(|pixel| (off.at(pixel) - off.at([0, 0])).amax())), ..0.01);
    let ground = on.pixels().filter(|&pixel| view.range_to_level(pixel, 200.0) < 1000.0);
    expect("change on the land", on.difference_over(&off, ground), ..0.01);

    // The disc is 0.02 radians, or 7 pixels, in radius.
    let sun = view.pixel(view.eye + Vector3::new(0.42, 0.36, 0.84));
    let white = |reach| around(sun, reach).filter(|&pixel| on.at(pixel).min() == 255.0).count() as f64;
    expect("white pixels in the sun's middle 9 x 9", white(4), 81.0..);
    expect("white pixels within 15 of it", white(15), 120.0..330.0);

    let moved = land.draw("sky", &View::new([500.0, 1200.0, 3000.0], forward), &[]);
    expect("change from moving 2.7 km", on.difference_over(&moved, sky()), ..0.1);
    let later = land.draw("sky", &view, &["--time", "30"]);
    expect("change as the clouds drift", on.difference_over(&later, sky()), 3.0..);
}

#[test]
#[ignore = "builds the examples"]
fn ground_cover_surrounds_the_camera_yet_stays_where_it_grows() {
    let land = Land::new(|x, _| if x < 1000.0 { 90.0 } else { 200.0 });
    let view = View::new([3000.0, 208.0, 2048.0], [0.0, -0.4, -1.0]);
    let [on, off] = land.on_and_off("ground_cover", &view);
    let covered = |metres: std::ops::Range<f64>| {
        let ring = on.pixels().filter(|&pixel| metres.contains(&view.range_to_level(pixel, 200.0)));
        mean(ring.map(|pixel| f64::from(on.difference(&off, pixel) > 0.0)))
    };
    expect("cover within the near range", covered(0.0..13.0), 0.6..);
    expect("cover within the far range alone", covered(20.0..40.0), 0.1..0.6);
    // Half the greater range.
    expect("cover past 75 m", covered(77.0..1000.0), ..=0.0);
    let [on, off] = land.on_and_off("ground_cover", &View::new([500.0, 102.0, 2048.0], [0.0, -0.4, -1.0]));
    expect("cover in the lake", on.mean_difference(&off), ..=0.0);

    // Inspected, the far range's clumps are blue, which tells them from the ground.
    let from = |x| View::new([x, 220.0, 2048.0], [0.0, -1.0, -1.0]);
    let first = land.draw("ground_cover", &from(2048.0), &["--inspect"]);
    // How alike the clumps are after a step to the east, if they are taken to have moved along by `carried`.
    let likeness = |step: f64, carried: f64| {
        let second = land.draw("ground_cover", &from(2048.0 + step), &["--inspect"]);
        correlation(block(80..400, 50..250).map(|pixel| {
            let view = from(2048.0);
            let place =
                view.eye + view.ray(pixel) * view.range_to_level(pixel, 200.3) + Vector3::x() * carried;
            [first.at(pixel).z, second.at(from(2048.0 + step).pixel(place)).z]
        }))
    };
    expect("likeness if fixed to the ground", likeness(3.0, 0.0), 0.6..);
    expect("likeness if carried along", likeness(3.0, 3.0), ..0.2);
    expect("likeness one whole range on", likeness(150.0, 150.0), 0.6..);
}

#[test]
#[ignore = "builds the examples"]
fn distance_blur_softens_the_far_and_neither_touches_nor_spreads_the_near() {
    // A green ridge 200 m away, before a grey cliff at 1400 m.
    let ridge = |z: f64| 260.0 - (z - 3200.0).abs() * 0.3;
    let land = Land::new(|_, z| {
        ramp(z, Level { z: 2048.0, height: 200.0 }, Level { z: 1984.0, height: 560.0 }).max(ridge(z))
    });
    let view = View::new([2048.0, 250.0, 3400.0], NORTH);
    let [on, off] = land.on_and_off("distance_blur", &view);
    let [near, far] = [[2048.0, 260.0, 3200.0], [2048.0, 560.0, 1984.0]].map(|crest| view.pixel(crest)[1]);

    expect("change on the ridge", on.difference_over(&off, block(0..400, near + 1..300)), ..0.01);
    // The radius is 4 pixels, so about half the skyline's step is left within any two rows.
    let [soft, sharp] = [&on, &off].map(|picture| sharpest_edge(picture, far - 5..far + 5).step);
    expect("the skyline's step, as a share", soft / sharp, 0.2..0.7);
    let [with, without] = [&on, &off].map(|picture| picture.row(near - 1)).map(|colour| colour.y - colour.z);
    expect("green that the ridge spreads", with - without, ..2.0);
}
