//! The terrain's level of detail, which should save much work and change little that can be seen.

use crate::picture::{Picture, expect};
use crate::run::View;

#[test]
#[ignore = "builds the examples"]
fn lod_keeps_the_skyline_within_its_tolerance_and_opens_no_crack() {
    let forward = [0.75, 0.125, -1.0];
    let view = View::new([2050.0, 520.0, 2150.0], forward);
    let on = view.draw("lod", &[]);
    let off = view.draw("lod", &["--off"]);
    expect("triangles, as a share", on.count("triangles") as f64 / off.count("triangles") as f64, ..0.2);

    // From this high, the land is past the far plane.
    let sky = View::new([2050.0, 20_000.0, 2150.0], forward).draw("lod", &[]);
    let mut furthest = 0;
    let mut holes = 0;
    for x in 0..View::SIZE[0] {
        let is_sky = |picture: &Picture, y| picture.difference(&sky, [x, y]) <= 1.0;
        let skyline = |picture| (0..300).find(|&y| !is_sky(picture, y)).unwrap();
        let coarse = skyline(&on);
        let full = skyline(&off);
        furthest = furthest.max(coarse.abs_diff(full));
        holes += (coarse + 1..300).filter(|&y| is_sky(&on, y)).count();
    }
    expect("the skyline's greatest shift", furthest.into(), 1.0..=8.0);
    expect("pixels of sky below the skyline", holes as f64, ..=0.0);
}
