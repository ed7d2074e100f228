//! Tests of how terrains are grouped, laid out and stitched.

use std::sync::Arc;

use nalgebra::{Matrix4, Point3, Vector3};

use super::layout::{Neighbourhood, Placement};
use super::stitch::{Source, Stitcher};
use super::{Mosaic, Section};
use crate::world::geometry::rect::Rect;
use crate::world::heights::heightfield::Heightfield;

fn cube(corner: [f64; 3], size: [f64; 3]) -> Matrix4<f64> {
    Matrix4::new_translation(&corner.into()) * Matrix4::new_nonuniform_scaling(&size.into())
}

fn square(x: f64, z: f64) -> Matrix4<f64> {
    cube([x, 0.0, z], [256.0, 100.0, 256.0])
}

/// Each terrain is given by its transform and its samples along a side.
fn placements(terrains: &[(Matrix4<f64>, usize)]) -> Vec<Placement> {
    let place = |(terrain, &(transform, side))| Placement { terrain, transform, samples: [side; 2] };
    terrains.iter().enumerate().map(place).collect()
}

/// The numbers of the terrains in each neighbourhood.
fn groups(transforms: &[Matrix4<f64>]) -> Vec<Vec<usize>> {
    let terrains: Vec<_> = transforms.iter().map(|&transform| (transform, 257)).collect();
    Neighbourhood::all(&placements(&terrains)).iter().map(|group| group.terrains().collect()).collect()
}

/// A terrain that holds its part of the world heights that `land` gives.
fn cut_from(land: impl Fn(f64, f64) -> f64, &(transform, side): &(Matrix4<f64>, usize)) -> Source {
    let height = |at: usize| {
        let [u, v] = [at % side, at / side].map(|at| at as f64 / (side - 1) as f64);
        let floor = transform.transform_point(&Point3::new(u, 0.0, v));
        ((land(floor.x, floor.z) - floor.y) / transform.m22) as f32
    };
    Source {
        field: Arc::new(Heightfield::new((0..side * side).map(height).collect(), side)),
        holes: Arc::default(),
    }
}

#[test]
fn terrains_join_along_edges_but_not_at_corners_across_gaps_or_where_they_overlap() {
    let origin = square(0.0, 0.0);
    assert_eq!(groups(&[origin, square(512.0, 0.0), square(256.0, 0.0)]), [[0, 1, 2]]);
    assert_eq!(groups(&[origin, square(257.0, 100.0)]), [[0, 1]]);
    let tilted = square(256.0, 0.0) * Matrix4::new_rotation(Vector3::z() * 0.01);
    for apart in [square(256.0, 256.0), square(259.0, 0.0), square(250.0, 0.0), origin, tilted] {
        assert_eq!(groups(&[origin, apart]), [[0], [1]]);
    }
    assert_eq!(groups(&[origin, square(256.0, 0.0), square(256.0, 10.0)]), [vec![0, 1], vec![2]]);
}

#[test]
fn tiles_of_any_scale_turn_and_resolution_give_the_land_that_they_were_cut_from() {
    // A plane, which no resampling changes.
    let land = |x: f64, z: f64| 40.0 + 0.1 * x - 0.05 * z;
    let quarter_turn = Matrix4::new_rotation(Vector3::y() * std::f64::consts::FRAC_PI_2);
    let whole =
        Matrix4::new_translation(&Vector3::new(30.0, 0.0, -20.0)) * Matrix4::new_rotation(Vector3::y() * 0.4);
    let terrains = [
        (square(0.0, 0.0), 33),
        (cube([512.0, -50.0, 0.0], [-256.0, 300.0, 256.0]), 65),
        (
            Matrix4::new_translation(&Vector3::new(0.0, 0.0, 384.0))
                * quarter_turn
                * cube([0.0; 3], [128.0, 90.0, 512.0]),
            17,
        ),
    ]
    .map(|(transform, side)| (whole * transform, side));
    let layout = Neighbourhood::all(&placements(&terrains))[0].layout().unwrap();
    assert_eq!(layout.cells, [128, 96]);
    assert_eq!(layout.tiles.len(), 3);
    assert!(!layout.has_gaps());
    let sources = terrains.each_ref().map(|terrain| cut_from(land, terrain));
    let (field, step) = Stitcher::new(&layout, &sources).heights();
    assert!(step.height < 1e-3);
    for (at, &height) in field.heights.iter().enumerate() {
        let unit = Point3::new((at % 129) as f64 / 128.0, height.into(), (at / 129) as f64 / 96.0);
        let point = layout.transform.transform_point(&unit);
        assert!((point.y - land(point.x, point.z)).abs() < 1e-3, "{point}");
    }
    for (tile, (transform, _)) in layout.tiles.iter().zip(terrains) {
        let [u, v] = tile.ground_place([0.25, 1.0]);
        let found = layout.transform.transform_point(&Point3::new(u, 0.0, v)).xz();
        let wanted = transform.transform_point(&Point3::new(0.25, 0.0, 1.0)).xz();
        assert!((found - wanted).norm() < 1e-9);
    }
}

#[test]
fn edges_that_disagree_meet_half_way_and_a_gap_sinks_smoothly() {
    let terrains =
        [square(0.0, 0.0), square(256.0, 0.0), square(0.0, 256.0)].map(|transform| (transform, 33));
    let sources = [(0, 20.0), (1, 60.0), (2, 20.0)].map(|(at, level)| cut_from(|_, _| level, &terrains[at]));
    let layout = Neighbourhood::all(&placements(&terrains))[0].layout().unwrap();
    let stitcher = Stitcher::new(&layout, &sources);
    let (field, step) = stitcher.heights();
    assert_eq!(step.height.round(), 40.0);
    assert_eq!(step.tile, 1);
    let level = |column, row| (field.sample(column, row) * 100.0).round();
    assert_eq!([31, 32, 33].map(|column| level(column, 10)), [20.0, 40.0, 60.0]);
    // Half of the relief is left half way, at a quarter of a tile.
    assert_eq!([32, 33, 40, 48, 64].map(|row| level(60, row)), [60.0, 60.0, 40.0, 20.0, 20.0]);
    let holes = stitcher.holes(true);
    assert_eq!(
        [[31, 40], [40, 31], [32, 32], [63, 63]].map(|cell| holes.get(cell)),
        [false, false, true, true]
    );

    let mosaic = Mosaic::new(layout.tiles);
    assert_eq!(
        [[0.2, 0.7], [0.5, 0.7], [0.7, 0.5], [0.7, 0.7]].map(|at| mosaic.covers(at)),
        [true, true, true, false]
    );
}

#[test]
fn sections_cover_a_rectangle_once_and_the_surround_mirrors_their_owners() {
    let terrains = [0.0, 256.0, 512.0, 768.0].map(|x| (square(x, 0.0), 9));
    let mosaic = Mosaic::new(Neighbourhood::all(&placements(&terrains))[0].layout().unwrap().tiles);
    let across = |min: f64, max: f64| Rect { min: [min, 0.1], max: [max, 0.2] };
    let found: Vec<_> = mosaic.sections(across(-0.3, 1.3), across(-0.4, 1.4), [false; 2]).collect();
    assert_eq!(Vec::from_iter(found.iter().map(|section| section.tile)), [1, 0, 0, 1, 2, 3, 3, 2]);
    for (section, end) in found.iter().zip([-0.25, 0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.4]) {
        assert!((section.rect.max[0] - end).abs() < 1e-9);
    }
    // A border alone crosses no join.
    let alone: Vec<_> = mosaic.sections(across(0.25, 0.5), across(0.2, 0.55), [true; 2]).collect();
    assert_eq!(alone, [Section { rect: across(0.2, 0.55), tile: 1 }]);
}

#[test]
fn a_grid_past_the_limit_is_refused() {
    let row = |count: usize| Vec::from_iter((0..count).map(|at| (square(at as f64 * 256.0, 0.0), 4097)));
    assert!(Neighbourhood::all(&placements(&row(4)))[0].layout().is_some());
    assert!(Neighbourhood::all(&placements(&row(5)))[0].layout().is_none());
}
