//! The techniques that colour the ground.

use nalgebra::{Point3, Vector3};

use crate::picture::{Colour, Picture, around, block, correlation, expect, mean};
use crate::run::{Land, Level, View, ramp};

/// A plain at 200 m, and to its north a wall that rises 1100 m in 128.
fn wall() -> Land {
    Land::new(|_, z| ramp(z, Level { z: 2048.0, height: 200.0 }, Level { z: 1920.0, height: 1300.0 }))
}

#[test]
#[ignore = "builds the examples"]
fn layers_put_grass_low_rock_on_the_steep_and_snow_high() {
    let land =
        Land::new(|_, z| ramp(z, Level { z: 2112.0, height: 200.0 }, Level { z: 1712.0, height: 1000.0 }));
    let view = View::down_from([2048.0, 3000.0, 1900.0]);
    let places = [[2048.0, 200.0, 2500.0], [2048.0, 300.0, 2062.0], [2048.0, 1000.0, 1400.0]];
    let [on, off] = land
        .on_and_off("layers", &view)
        .map(|picture| places.map(|place| picture.mean_of(around(view.pixel(place), 3))));
    let greenness = |colour: Colour| colour.y - colour.x.max(colour.z);

    let [plain, cliff, plateau] = on;
    expect("the plain's greenness", greenness(plain), 10.0..);
    // The cliff is low enough for grass and the plateau flat enough, so each is ruled out by one band.
    expect("the cliff's greenness", greenness(cliff), ..3.0);
    expect("the plateau's greenness", greenness(plateau), ..3.0);
    expect("the snow's lead in brightness", plateau.mean() - plain.mean(), 50.0..);
    for colour in off {
        expect("greenness when off", greenness(colour), 10.0..);
    }
}

/// The mean step in brightness to a neighbouring pixel, in the middle of the picture.
fn change(picture: &Picture, [right, down]: [u32; 2]) -> f64 {
    let step = |[x, y]: [u32; 2]| (picture.grey([x + right, y + down]) - picture.grey([x, y])).abs();
    mean(block(150..250, 50..250).map(step))
}

/// How much faster the picture changes across a wall than up it.
fn stretch(picture: &Picture) -> f64 {
    change(picture, [1, 0]) / change(picture, [0, 1])
}

#[test]
#[ignore = "builds the examples"]
fn side_pages_are_as_sharp_up_a_wall_as_across_it() {
    let [on, off] = wall().on_and_off("cliffs", &View::new([2048.0, 750.0, 2080.0], [0.0, 0.0, -1.0]));
    expect("stretch", stretch(&on), 0.6..1.6);
    // A map gives this wall 8.7 times fewer texels.
    expect("gain in sharpness", change(&on, [0, 1]) / change(&off, [0, 1]), 6.0..);
}

#[test]
#[ignore = "builds the examples"]
fn pages_show_the_material_itself_with_no_seams() {
    let view = View::new([2048.0, 500.0, 2600.0], [0.2, -0.8, -1.0]);
    let land = Land::new(|x, z| 300.0 + 60.0 * (x / 200.0).sin() * (z / 150.0).cos());
    let [on, off] = land.on_and_off("page_cache", &view);
    // A page filters the material a second time, which changes its finest grain.
    expect("mean difference", on.mean_difference(&off), ..2.0);

    // The top third has a slope that is seen edge-on. A pixel there spans more texels than a page's last mipmap
    // averages, so the page is grainier than the material. An unbaked texel would be over 60 levels off.
    let [width, height] = View::SIZE;
    let edge_on = block(0..width, 0..height / 3);
    let facing: Vec<_> = block(0..width, height / 3..height).collect();
    let difference = |pixel| on.difference(&off, pixel);
    expect("greatest difference edge-on", edge_on.map(difference).fold(0.0, f64::max), ..30.0);
    expect("greatest difference", facing.iter().copied().map(difference).fold(0.0, f64::max), ..20.0);

    // With no seam, the pixels on the tiles' edges differ no more than the rest. Inspecting outlines the tiles.
    // Pages without a border would differ 1.6 times as much there.
    let outlined = land.draw("page_cache", &view, &["--inspect"]);
    let (on_edges, inside): (Vec<_>, Vec<_>) =
        facing.into_iter().partition(|&pixel| outlined.difference(&on, pixel) > 0.0);
    let seam = on.difference_over(&off, on_edges.into_iter()) / on.difference_over(&off, inside.into_iter());
    expect("difference on the tiles' edges, against inside them", seam, ..1.1);

    // The root has a page too.
    assert_eq!(on.count("pages"), on.count("tiles") + 1);
}

#[test]
#[ignore = "builds the examples"]
fn triplanar_unstretches_walls_and_leaves_level_ground() {
    let land = wall();
    let [on, off] = land.on_and_off("triplanar", &View::new([2048.0, 750.0, 2080.0], [0.0, 0.0, -1.0]));
    expect("stretch", stretch(&on), 0.6..1.6);
    // From above, this wall is 8.7 times as long as it looks; filtering hides some of that.
    expect("stretch when off", stretch(&off), 3.0..);

    let [on, off] = land.on_and_off("triplanar", &View::down_from([2048.0, 260.0, 3000.0]));
    expect("change on level ground", on.mean_difference(&off), ..0.01);
}

#[test]
#[ignore = "builds the examples"]
fn detail_is_three_times_finer_nearby_and_absent_past_the_fade() {
    let land = Land::new(|_, _| 200.0);
    // Scaling the world by 3 about the origin turns the near scale into the far one.
    let [on, off] = land.on_and_off("detail", &View::down_from([800.0, 204.0, 800.0]));
    let scaled = land.draw("detail", &View::down_from([2400.0, 212.0, 2400.0]), &["--off"]);
    let likeness =
        |other: &Picture| correlation(on.pixels().map(|pixel| [on.grey(pixel), other.grey(pixel)]));
    expect("likeness to the far scale from 3 times as high", likeness(&scaled), 0.95..);
    expect("likeness to the far scale from here", likeness(&off), ..0.3);

    let view = View::new([2048.0, 206.0, 2048.0], [0.0, -0.3, -1.0]);
    let [on, off] = land.on_and_off("detail", &view);
    let change = |metres: std::ops::Range<f64>| {
        on.difference_over(
            &off,
            on.pixels().filter(|&pixel| metres.contains(&view.range_to_level(pixel, 200.0))),
        )
    };
    expect("change within 15 m", change(0.0..15.0), 3.0..);
    expect("change halfway through the fade, as a share", change(28.0..32.0) / change(0.0..15.0), 0.1..0.6);
    expect("change past 45 m", change(45.5..1000.0), ..0.01);
}

/// Flat ground with a normal map on it.
struct Plane {
    origin: Point3<f64>,
    normal: Vector3<f64>,
    /// The world direction of the map's right.
    right: Vector3<f64>,
    /// The world direction of the map's top.
    top: Vector3<f64>,
}

/// How well the light that the example adds follows Lambert's law for a normal map on a plane.
/// One repeat of the map spans `size` metres.
fn fit(view: &View, plane: &Plane, map: &str, size: f64) -> f64 {
    let [on, off] = wall().on_and_off("normal_maps", view);
    let map = image::open(format!("{}/data/textures/{map}", env!("CARGO_MANIFEST_DIR"))).unwrap().into_rgb8();
    let Plane { origin, normal, right, top } = *plane;
    let to_sun = Vector3::new(0.42, 0.36, 0.84).normalize();
    correlation(on.pixels().map(|pixel| {
        let ray = view.ray(pixel);
        let point = view.eye + ray * (origin - view.eye).dot(&normal) / ray.dot(&normal);
        let [column, row] =
            [right, -top].map(|axis| (point.coords.dot(&axis) / size).rem_euclid(1.0) * 512.0);
        let [red, green, _] =
            map.get_pixel(column as u32, row as u32).0.map(|byte| f64::from(byte) / 127.5 - 1.0);
        let tilted = (normal + 1.5 * (red * right + green * top)).normalize();
        [tilted.dot(&to_sun).max(0.0), on.grey(pixel) - off.grey(pixel)]
    }))
}

#[test]
#[ignore = "builds the examples"]
fn normal_maps_are_the_layers_own_nearby_and_the_coarse_one_far_off() {
    let plain = Plane {
        origin: Point3::new(0.0, 200.0, 0.0),
        normal: Vector3::y(),
        right: Vector3::x(),
        top: -Vector3::z(),
    };
    let [near, far] = [215.0, 460.0].map(|height| View::down_from([2048.0, height, 3000.0]));
    expect("snow's map from near", fit(&near, &plain, "snow-normal.jpg", 32.0), 0.75..);
    expect("the coarse map from near", fit(&near, &plain, "relief-normal.jpg", 256.0), ..0.2);
    expect("the coarse map from far", fit(&far, &plain, "relief-normal.jpg", 256.0), 0.75..);

    let face = Plane {
        origin: Point3::new(0.0, 200.0, 2048.0),
        normal: Vector3::new(0.0, 128.0, 1100.0).normalize(),
        right: Vector3::x(),
        top: Vector3::y(),
    };
    let facing = View::new([2048.0, 750.0, 2000.0], [0.0, 0.0, -1.0]);
    expect("rock's map on a wall", fit(&facing, &face, "rock-normal.jpg", 32.0), 0.75..);
}
