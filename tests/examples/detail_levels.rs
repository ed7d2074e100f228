//! The two quadtrees, which should save much work and change little that can be seen.

use crate::picture::{Picture, block, expect};
use crate::run::{Land, View};

#[test]
#[ignore = "builds the examples"]
fn trees_are_meshes_nearby_billboards_beyond_and_gone_past_their_reach() {
    // Trees grow only on four islands, given as the middle's z and half the width.
    let islands = [(3008.0, 100.0), (2304.0, 400.0), (608.0, 900.0), (3712.0, 900.0)];
    let on_island =
        |x: f64, z: f64| islands.iter().any(|at| (z - at.0).abs() < 70.0 && (x - 2048.0).abs() < at.1);
    let land = Land::new(|x, z| if on_island(x, z) { 110.0 } else { 90.0 });
    let view = View::new([2048.0, 200.0, 3200.0], [0.0, -0.2, -1.0]);
    let [on, off] = land.on_and_off("trees", &view);
    // The pixels of the crowns on one of the three islands ahead.
    let crowns = |island: usize| {
        let (z, half_width) = islands[island];
        let [left, top] = view.pixel([2048.0 - half_width, 135.0, z - 48.0]);
        block(left..400 - left, top..view.pixel([2048.0, 110.0, z + 48.0])[1] + 1)
    };
    let brightness = |picture: &Picture, island| picture.mean_of(crowns(island)).mean();

    expect("near meshes", on.count("meshes") as f64, 20.0..);
    expect("change on the near island", on.difference_over(&off, crowns(0)), ..0.01);
    expect("change on the middle island", on.difference_over(&off, crowns(1)), 0.5..);
    expect("its brightness, as a share", brightness(&on, 1) / brightness(&off, 1), 0.93..1.07);
    expect("the far island's brightness, as a share", brightness(&on, 2) / brightness(&off, 2), 1.07..);
    expect("triangles, as a share", on.count("triangles") as f64 / off.count("triangles") as f64, ..0.15);

    let skyward = land.draw("trees", &View::new([2048.0, 200.0, 3200.0], [0.0, 1.0, 0.0]), &[]);
    assert_eq!(skyward.count("triangles"), 0);
}

#[test]
#[ignore = "builds the examples"]
fn lod_keeps_the_skyline_within_its_tolerance_and_opens_no_crack() {
    let forward = [0.75, 0.125, -1.0];
    let view = View::new([2050.0, 520.0, 2150.0], forward);
    let [on, off] = [view.draw("lod", &[]), view.draw("lod", &["--off"])];
    expect("triangles, as a share", on.count("triangles") as f64 / off.count("triangles") as f64, ..0.2);

    // From this high, the land is past the far plane.
    let sky = View::new([2050.0, 20_000.0, 2150.0], forward).draw("lod", &[]);
    let (mut furthest, mut holes) = (0, 0);
    for x in 0..View::SIZE[0] {
        let is_sky = |picture: &Picture, y| picture.difference(&sky, [x, y]) <= 1.0;
        let [coarse, full] = [&on, &off].map(|picture| (0..300).find(|&y| !is_sky(picture, y)).unwrap());
        furthest = furthest.max(coarse.abs_diff(full));
        holes += (coarse + 1..300).filter(|&y| is_sky(&on, y)).count();
    }
    expect("the skyline's greatest shift", furthest.into(), 1.0..=8.0);
    expect("pixels of sky below the skyline", holes as f64, ..=0.0);
}
