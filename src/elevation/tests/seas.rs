//! Seas, outlines, and the bed under a flat sea.

use super::*;

const CENTRE: [f64; 2] = [31.3, 23.6];
const RADIUS: f64 = 15.0;

/// How far a sample lies inland from the shore of a round island, in cells.
fn inland(x: usize, y: usize) -> f64 {
    RADIUS - (x as f64 - CENTRE[0]).hypot(y as f64 - CENTRE[1])
}

/// A round island whose shore is `lift` high, surrounded by the value `sea`.
fn island(sea: f64, lift: f64) -> Vec<u8> {
    geotiff_of(|x, y| if inland(x, y) > 0.0 { lift + inland(x, y) * 8.0 } else { sea })
}

#[test]
fn voids_are_sea_round_a_coast_and_hidden_round_a_cut() {
    let coast = load_bare(&[("a.tif", &island(f64::NAN, 0.0))], &[]);
    assert!(
        coast.settled.sea_level == Some(Some(0.0)) && coast.holes.is_empty() && value(&coast, 0, 0) < 0.0
    );
    let cut = load_bare(&[("a.tif", &island(f64::NAN, 500.0))], &[]);
    assert_eq!(cut.sea, None);
    for (x, y) in table(63, 47, |x, y| (x, y)) {
        let is_whole =
            [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)].iter().all(|&(x, y)| inland(x, y) > 0.0);
        assert_eq!(cut.holes.get([x, y]), !is_whole, "{x}, {y}");
    }
    assert!(load_bare(&[("a.tif", &island(f64::NAN, 500.0))], &[("voids", "sea")]).sea.is_some());
    assert!(load_bare(&[("a.tif", &island(f64::NAN, 0.0))], &[("seaLevel", "none")]).holes.get([0, 0]));
}

#[test]
fn a_scene_gets_no_sea_bed_unless_it_asks_and_keeps_its_scale_if_it_does() {
    for file in [island(f64::NAN, 0.0), island(0.0, 0.0)] {
        let plain = load("a.tif", &file, &[]);
        let alone = load_bare(&[("a.tif", &file)], &[]);
        assert!(plain.field.heights.iter().all(|height| *height >= 0.0) && plain.holes.is_empty());
        let asked = read(Path::new("a.tif"), Source::Bytes(&file), &alone.settled, &|_| {}).unwrap();
        assert_eq!((&asked.field, asked.range, &asked.facts), (&alone.field, plain.range, &plain.facts));
    }
}

#[test]
fn the_water_line_follows_the_coast_between_samples() {
    for sea in [0.0, f64::NAN] {
        let map = load_bare(&[("a.tif", &island(sea, 0.0))], &[]);
        let is_dry = |angle: f64, out: f64| {
            let x = CENTRE[0] + out * angle.cos();
            let y = CENTRE[1] + out * angle.sin();
            f64::from(map.field.interpolate(x, y)) > map.sea.unwrap()
        };
        // Against a flat sea, the water line would run up to 1.4 cells out.
        for angle in (0..720).map(|step| f64::from(step).to_radians() / 2.0) {
            assert!(is_dry(angle, RADIUS - 0.4) && !is_dry(angle, RADIUS + 0.4), "{angle}");
        }
        for (x, y) in table(64, 48, |x, y| (x, y)).into_iter().filter(|&(x, y)| inland(x, y) > 0.0) {
            assert!((value(&map, x, y) - inland(x, y) * 8.0).abs() < 1e-3);
        }
    }
}

#[test]
fn a_diagonal_channel_one_sample_wide_stays_open() {
    let map = load_bare(
        &[("a.tif", &geotiff_of(|x, y| if x == y || x > 50 { 0.0 } else { x.abs_diff(y) as f64 }))],
        &[],
    );
    for along in (0..470).map(|step| f64::from(step) / 10.0) {
        assert!(f64::from(map.field.interpolate(along, along)) < map.sea.unwrap(), "{along}");
    }
}

#[test]
fn ground_below_zero_is_never_judged_in_silence() {
    type Shape = fn(usize, usize) -> f64;
    let shapes: [(Shape, bool); 4] = [
        (|x, y| inland(x, y) * 8.0, true),
        (|x, y| inland(x, y) * -8.0, false),
        (|x, y| land(x, y) * 8.0 - 6.0, false),
        (|x, y| land(x, y) * 900.0 - 4000.0, false),
    ];
    for (shape, is_sea) in shapes {
        let map = load_bare(&[("a.tif", &geotiff_of(shape))], &[]);
        assert!(map.sea.is_some() == is_sea && says(&map, "--sea-level"), "{:?}", map.notes);
        assert_values(&map, [64, 48], 0.01, shape);
    }
}

#[test]
fn a_stray_dry_sample_leaves_a_sea_bed_a_sea_bed_and_an_islet_does_not() {
    for (dry_samples, is_flooded) in [(0, false), (1, false), (3, false), (12, true)] {
        let height = |x, y| if y == 0 && x < dry_samples { 0.2 } else { -0.5 * y as f64 - 0.1 };
        let map = load_bare(&[("a.tif", &geotiff_of(height))], &[]);
        assert_eq!(map.sea.is_some(), is_flooded, "{dry_samples}");
        assert_eq!(says(&map, "drained sea bed"), !is_flooded, "{dry_samples}");
    }
}

/// A ramp that rises eastwards from a coast at column 12, within an outline.
fn country(sea: f64) -> Heightmap {
    let height = |x: usize, y: usize| match x {
        _ if !(4..60).contains(&x) || !(4..44).contains(&y) => f64::NAN,
        ..12 => sea,
        _ => (x - 12) as f64 * 20.0 + 1.0,
    };
    load_bare(&[("a.tif", &geotiff_of(height))], &[])
}

#[test]
fn voids_are_sea_along_the_coast_and_hidden_along_the_border_of_one_country() {
    for sea in [f64::NAN, 0.0] {
        let map = country(sea);
        assert!(map.sea.is_some() && !map.holes.get([8, 24]) && value(&map, 8, 24) < 0.0, "{:?}", map.notes);
        assert!([[61, 24], [45, 1], [45, 45]].iter().all(|cell| map.holes.get(*cell)));
        // No beach runs along the cut.
        assert!(value(&map, 5, 4) < value(&map, 11, 24));
    }
}
