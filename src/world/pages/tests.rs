//! Seeded properties of the cache's slots, and of side pages.

use std::collections::HashSet;

use nalgebra::{Matrix4, Point3, Vector2, Vector3};

use super::atlas::{Atlas, Texel};
use super::layout::PageLayouts;
use super::projection::{PageView, Projection, SIDE_BORDER};
use super::side_mesh::SideMesh;
use super::{BORDER, LAYER_SIDE, PAGE_CONTENT, SLOT_SIDE};
use crate::world::geometry::frustum::{Frustum, KEEP_ALL};
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, Tile};
use crate::world::heights::ray;
use crate::world::lod::lod_view::PageSize;
use crate::world::lod::select::PageTile;
use crate::world::math::{Random, value_noise};
use crate::world::pages::patch::Span;
use crate::world::samples;
use crate::world::view::camera::Camera;

const SIZE: PageSize = PageSize { angle: 0.18, slant: 0.7, smallest: 1.0 };

#[test]
fn pages_never_overlap_and_none_in_use_is_lost() {
    let mut random = Random::new(&[1]);
    let mut atlas = Atlas::<u32, [u32; 2]>::new(2);
    let mut displacements = 0;
    for _ in 0..300 {
        atlas.begin_frame();
        let mut in_use = HashSet::new();
        for _ in 0..40 {
            let key = random.between(0.0, 150.0) as u32;
            let size = [3.0, 8.0].map(|most| 1 + (random.unit().powi(5) * most) as u32);
            let was_touched = key.is_multiple_of(2) && atlas.touch(&key).is_some();
            if was_touched || atlas.insert(key, size, size) {
                in_use.insert(key);
            }
            for resident in std::mem::take(&mut atlas.displaced) {
                assert!(in_use.remove(&resident.key));
                displacements += 1;
            }
            assert!(in_use.iter().all(|key| atlas.get(key).is_some()));
        }
        let mut taken = HashSet::new();
        for resident in (0..150).filter_map(|key| atlas.get(&key)) {
            let Texel { x, y, layer } = resident.place.corner();
            let [columns, rows] = resident.page;
            assert!(layer < 2 && (x + columns * SLOT_SIDE).max(y + rows * SLOT_SIDE) <= LAYER_SIDE);
            let slot = |at| [x + at % columns * SLOT_SIDE, y + at / columns * SLOT_SIDE, layer];
            assert!((0..columns * rows).all(|at| taken.insert(slot(at))));
        }
    }
    assert!(displacements > 10);
}

#[test]
fn the_page_that_was_idle_longest_gives_way() {
    let mut atlas = Atlas::new(1);
    for key in 0..64 {
        atlas.begin_frame();
        assert!(atlas.insert(key, [1, 1], ()));
    }
    atlas.begin_frame();
    atlas.touch(&0);
    assert!(atlas.insert(64, [1, 1], ()));
    assert_eq!((0..=64).filter(|key| atlas.get(key).is_none()).collect::<Vec<_>>(), [1]);
    for key in 0..=64 {
        atlas.touch(&key);
    }
    assert!(!atlas.insert(65, [1, 1], ()));
}

fn looking(eye: Point3<f64>, target: Point3<f64>) -> PageView {
    let camera = Camera::look_at(eye, target);
    let matrix = camera.lens.projection(1.5, None, [0.1, 1e4])
        * camera.rotation().to_homogeneous()
        * Matrix4::new_translation(&-eye.coords);
    PageView { eye, frustum: Frustum::new(&matrix, [-1.0, -1.0, 1.0, 1.0], KEEP_ALL) }
}

/// Where a local point lies on a page, in texels.
fn on_page(projection: &Projection, point: Point3<f64>) -> Vector2<f64> {
    projection.rows.map(|row| row.dot(&point.to_homogeneous())).into()
}

/// A tile of 16 by 16 cells.
fn tile_at(ground: &Ground, [x, z]: [i32; 2]) -> PageTile {
    let level = (16 * CELL).ilog2();
    let tile = Tile { level, x: x << level, z: z << level };
    PageTile { tile, bounds: tile.bounds(ground), chunks: 0..0 }
}

fn choose(ground: &Ground, page: &PageTile, view: &PageView) -> Projection {
    PageLayouts::new(1.0).choose(ground, page.tile, &page.bounds, view, &SIZE)
}

/// Tiles of jagged land, each seen from the distance at which it is drawn.
fn jagged() -> (Ground, Vec<(PageTile, PageView)>) {
    let shape =
        |u: f64, v: f64| [6.0, 30.0].iter().map(|k| f64::from(value_noise(3, u * k, v * k)) * 5.0 / k).sum();
    let ground = samples::ground(257, [256.0, 150.0], shape);
    let mut random = Random::new(&[2]);
    let case = |_| {
        let page = tile_at(&ground, [(); 2].map(|()| random.between(0.0, 16.0) as i32));
        let [x, z] = [(); 2].map(|()| random.between(-1.0, 1.0));
        let away = Vector3::new(x, random.between(0.1, 0.8), z).cast().normalize();
        let view = looking(page.bounds.centre() + away * 110.0, page.bounds.centre());
        (page, view)
    };
    let cases = (0..200).map(case).collect();
    (ground, cases)
}

#[test]
fn a_page_holds_its_tile_within_its_borders_and_serves_its_own_view() {
    let (ground, cases) = jagged();
    let mut kinds = HashSet::new();
    for (page, view) in cases {
        let projection = choose(&ground, &page, &view);
        kinds.insert(projection.oblique.map(|oblique| oblique.follows_eye));
        assert!(
            projection.serves(&page.bounds, &view) && projection.size.iter().all(|&side| side <= LAYER_SIDE)
        );
        let borders =
            [BORDER.into(), if projection.is_from_the_side() { SIDE_BORDER } else { BORDER.into() }];
        for at in page.bounds.corners().map(|corner| on_page(&projection, corner)) {
            let margin = |axis: usize| at[axis].min(f64::from(projection.size[axis]) - at[axis]) + 1e-3;
            assert!(margin(0) >= borders[0] && margin(1) >= borders[1], "{at:?} of {projection:?}");
        }
    }
    assert_eq!(kinds.len(), 3, "{kinds:?}");
}

#[test]
fn what_the_eye_sees_is_not_hidden_on_a_side_page() {
    let (ground, cases) = jagged();
    let mut random = Random::new(&[4]);
    let mut seen = 0;
    let mut hidden = 0;
    for (page, view) in cases {
        let projection = choose(&ground, &page, &view);
        let towards = projection.rows[0].xyz().cross(&projection.rows[1].xyz()).normalize();
        let towards = towards * towards.y.signum();
        let [min, max] = page.tile.unit_square(&ground);
        for _ in 0..40 {
            let [u, v] = [0, 1].map(|at| min[at] + (max[at] - min[at]) * f64::from(random.unit()));
            let point = ground.point(u, v) + Vector3::y() * 0.05;
            if ray::cast(&ground, &point, &(view.eye - point).normalize()).is_none() {
                let hit = ray::cast(&ground, &point, &towards).map(|along| point + towards * along);
                seen += 1;
                hidden += usize::from(hit.is_some_and(|hit| page.bounds.distance(&hit) == 0.0));
            }
        }
    }
    assert!(seen > 1000 && hidden * 100 < seen, "{hidden} of {seen}");
}

/// A plane that rises along x, and a view straight at the tile in its middle.
fn wall(degrees: f64) -> (Ground, PageTile, PageView) {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let ground = samples::ground(257, [256.0, 256.0 * sin / cos], |u, _| u);
    let page = tile_at(&ground, [8, 8]);
    // From the nearest distance at which the tile is drawn whole.
    let distance = page.bounds.width() * (SIZE.angle.recip() + sin / 2.0 + sin * cos / 2.0);
    let view = looking(page.bounds.centre() + Vector3::new(-sin, cos, 0.0) * distance, page.bounds.centre());
    (ground, page, view)
}

#[test]
fn a_wall_has_about_the_texels_of_level_ground_and_a_gentle_slope_keeps_its_map() {
    for degrees in [10.0, 55.0, 70.0, 80.0, 88.0, 89.5f64] {
        let (ground, page, view) = wall(degrees);
        let (sin, cos) = degrees.to_radians().sin_cos();
        let projection = choose(&ground, &page, &view);
        assert_eq!(projection.is_from_the_side(), degrees > 10.0, "{degrees}");
        assert!(projection.serves(&page.bounds, &view) && projection.size[1] <= LAYER_SIDE);
        for along in [Vector3::new(cos, sin, 0.0), Vector3::z()] {
            let texels = (on_page(&projection, along.into()) - on_page(&projection, Point3::origin())).norm();
            let share = texels * page.bounds.width() / f64::from(PAGE_CONTENT);
            assert!((0.85..1.5).contains(&share), "{degrees}: {share}");
        }
    }
}

#[test]
fn a_page_with_part_of_a_tall_wall_does_not_serve_another_part() {
    let (ground, page, view) = wall(89.5);
    let projection = choose(&ground, &page, &view);
    let up = Vector3::y() * 300.0;
    assert!(projection.window.is_some());
    assert!(!projection.serves(&page.bounds, &looking(view.eye + up, page.bounds.centre() + up)));
}

#[test]
fn the_pages_of_a_view_shrink_to_fit_the_cache() {
    let (ground, _, view) = wall(80.0);
    let pages: Vec<_> = (6..10).map(|z| tile_at(&ground, [8, z])).collect();
    let slots = |most| {
        let mut chosen = Vec::new();
        PageLayouts::new(1.0).choose_all(&ground, &pages, &view, &SIZE, most, &mut chosen);
        chosen.iter().map(|projection| projection.slots().iter().product::<u32>()).sum::<u32>()
    };
    assert!(slots(999) > 20 && (4..=16).contains(&slots(16)), "{} and {}", slots(999), slots(16));
}

#[test]
fn a_side_mesh_draws_what_faces_it_from_far_to_near_over_its_fringe() {
    let (ground, cases) = jagged();
    let mut mesh = SideMesh::new(20);
    for (page, view) in cases {
        let projection = choose(&ground, &page, &view);
        let Some(oblique) = projection.oblique else { continue };
        let [min, max] = page.tile.unit_square(&ground).map(|corner| ground.to_cells(corner));
        let span = Span::covering(min, max, 20);
        let origin = Point3::origin();
        let mut vertices = Vec::new();
        let mut indices = Vec::new();
        span.positions(&ground, &origin, &mut vertices);
        span.triangles(&mut indices);
        mesh.arrange(&projection, &origin, span.count()[0], &mut vertices, &mut indices);

        let triangles: Vec<_> = indices
            .as_chunks::<3>()
            .0
            .iter()
            .map(|corners| corners.map(|at| vertices[usize::from(at)]))
            .collect();
        let fringe =
            triangles.iter().take_while(|corners| corners.iter().any(|corner| corner[3] != 0.0)).count();
        // Only a crest's fringe, which rises, is drawn among the ground.
        assert!(fringe > 0 && triangles[fringe..].as_flattened().iter().all(|corner| corner[3] >= 0.0));
        let facing = triangles
            .iter()
            .filter(|corners| corners.iter().all(|corner| corner[3] == 0.0))
            .map(|corners| corners.map(|[x, y, z, _]| Point3::new(x, y, z).cast()));
        // The middle on the page, and the depth, of each triangle so far.
        let mut drawn: Vec<(Vector2<f64>, f64)> = Vec::new();
        for corners in facing {
            let [a, b, c] = corners.map(|corner| on_page(&projection, corner));
            assert!((b - a).perp(&(c - a)) > -1e-3);
            let depth = corners.iter().map(|corner| corner.coords.xz().dot(&oblique.away)).sum::<f64>() / 3.0;
            let covers =
                |at| [(a, b), (b, c), (c, a)].iter().all(|(from, to)| (to - from).perp(&(at - from)) > 1e-3);
            assert!(drawn.iter().all(|&(middle, earlier)| !covers(middle) || earlier > depth - 1.0));
            drawn.push(((a + b + c) / 3.0, depth));
        }
    }
}
