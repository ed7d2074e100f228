//! Seeded properties of tile selection and meshing, on rough land of many shapes.

use std::collections::HashMap;
use std::ops::Range;

use nalgebra::{Matrix4, Point3, Vector3};

use super::batch_mesh::{BatchMesh, SmallChunk, SmallMesh, block_offset};
use super::block_mesh::{BlockMesh, GRID, Memo, Vertex};
use super::lod_view::{LodView, PageSize};
use super::ranges::{LEAST_REACH, LodRanges};
use super::select::Selection;
use super::{ErrorWeights, MeshDetail};
use crate::world::geometry::frustum::{Aabb, Frustum, KEEP_ALL};
use crate::world::geometry::rect::Rect;
use crate::world::heights::ground::Ground;
use crate::world::heights::quadtree::tile::{CELL, FRACTION_BITS, Tile};
use crate::world::heights::ray;
use crate::world::math::{Random, value_noise};
use crate::world::samples;
use crate::world::view::camera::Camera;
use crate::world::waters::Waters;

const TOLERANCE: f64 = 0.004;
const PAGES: PageSize = PageSize { angle: 0.3, slant: 0.7, smallest: 1.0 };

/// A corner of a triangle as it is drawn.
#[derive(Clone, Copy, PartialEq)]
struct Corner {
    /// On the lattice.
    point: [i32; 2],
    /// In the unit cube.
    height: f32,
}

/// Seeded lands, each with a camera over it and a generator for the test's own use.
fn cases() -> impl Iterator<Item = (Ground, Camera, Random)> {
    (0..24).map(|seed| {
        let mut random = Random::new(&[seed]);
        let sides = [[65, 65], [100, 37], [2, 2], [129, 257]][seed as usize % 4];
        let shape = |u: f64, v: f64| {
            [3.0, 9.0, 27.0].iter().map(|k| f64::from(value_noise(seed, u * k, v * k)) * 2.0 / k).sum()
        };
        let ground = samples::oblong(sides, [1000.0, 400.0, 800.0], seed % 3 == 0, shape);
        let mut point = || ground.point(random.unit().into(), random.unit().into());
        let camera = Camera::look_at(point() + Vector3::y() * (2.0 + (seed * seed) as f64), point());
        (ground, camera, random)
    })
}

/// Without `cull`, the view keeps every chunk, even those behind the eye.
fn view(ground: &Ground, camera: &Camera, cull: bool) -> LodView {
    let matrix = camera.lens.projection(1.5, None, [0.1, 1e4])
        * camera.rotation().to_homogeneous()
        * Matrix4::new_translation(&-camera.eye().coords);
    let frustum =
        Frustum::new(&if cull { matrix } else { Matrix4::zeros() }, [-1.0, -1.0, 1.0, 1.0], KEEP_ALL);
    let reach = if ground.field.columns.is_multiple_of(2) { LEAST_REACH } else { 4.0 };
    LodView {
        ranges: LodRanges::new(ground, camera.eye(), reach),
        frustum,
        tolerance: TOLERANCE,
        narrowest_chunk: 1.0,
        widest_chunk: f64::MAX,
        pages: PAGES,
        furthest: f64::INFINITY,
        occlude: cull,
        keep_horizon: cull,
        water_level: f64::MIN,
        opaque_depth: None,
    }
}

/// The triangles as `chunk.glsl` morphs them, without those that have merged away.
fn triangles(ground: &Ground, view: &LodView) -> Vec<[Corner; 3]> {
    let mut selection = Selection::default();
    let mut mesh = BlockMesh::default();
    let mut memo = Memo::default();
    selection.update(ground, view);
    let ranges = view.ranges;
    let [step_x, step_z] = ground.lattice_step();
    let detail = MeshDetail {
        error: (TOLERANCE * ranges.reach) as f32,
        weights: ErrorWeights { full_step: 8.0, narrowing: 0.5, on_cliffs: 0.4 },
        waters: Waters { endless: Some(150.0), ..Waters::default() },
    };
    let mut all = Vec::new();
    let mut built = None;
    for chunk in &selection.chunks {
        let block = chunk.tile.parent();
        if built.replace(block) != Some(block) {
            mesh.build(ground, block, &detail, &mut memo);
        }
        let on_lattice = |place: [u8; 2]| {
            let [x, z] = place.map(|at| (i64::from(at) * i64::from(block.size()) / i64::from(GRID)) as i32);
            [block.x + x, block.z + z]
        };
        let morphed = |vertex: Vertex| {
            let [x, z] = on_lattice(vertex.place);
            let Range { start, end } = ranges.morph();
            let across = (f64::from(x) * step_x - ranges.eye.x).hypot(f64::from(z) * step_z - ranges.eye.z);
            let range = across.hypot(ranges.altitude) / (f64::from(chunk.tile.size()) * step_x.max(step_z));
            let morph = ((range - start) / (end - start)).max(0.0) as f32;
            if morph < 1.0 {
                Corner { point: [x, z], height: vertex.height + vertex.morph * morph }
            } else {
                Corner { point: on_lattice(vertex.merged_place), height: vertex.merged_height }
            }
        };
        let own = mesh.indices[mesh.parts[chunk.tile.quadrant()].ground.range()].as_chunks::<3>().0;
        all.extend(own.iter().map(|corners| corners.map(|at| morphed(mesh.vertices[usize::from(at)]))));
    }
    all.retain(|[a, b, c]| a != b && b != c && c != a);
    all
}

/// The local height of the drawn surface at a point of the unit square.
fn height_on(triangles: &[[Corner; 3]], ground: &Ground, [u, v]: [f64; 2]) -> f64 {
    let inside = |triangle: &[Corner; 3]| {
        let corners = triangle
            .map(|Corner { point: [x, z], .. }| ground.lattice.to_unit(x, z))
            .map(|[x, z]| [x - u, z - v]);
        let areas = [(1, 2), (2, 0), (0, 1)]
            .map(|(a, b)| corners[a][1] * corners[b][0] - corners[a][0] * corners[b][1]);
        let weighted: f64 =
            areas.iter().zip(triangle).map(|(area, corner)| area * f64::from(corner.height)).sum();
        (areas.iter().all(|&area| area >= 0.0) && areas != [0.0; 3])
            .then(|| weighted / areas.iter().sum::<f64>() * ground.size.y)
    };
    triangles.iter().find_map(inside).expect("an upward triangle covers every point")
}

#[test]
fn every_inner_edge_is_shared_exactly() {
    for (ground, camera, _) in cases().filter(|(ground, ..)| !ground.surrounded) {
        let mut edges = HashMap::new();
        for triangle in triangles(&ground, &view(&ground, &camera, false)) {
            let [a, b, c] = triangle.map(|corner| (corner.point, corner.height.to_bits()));
            for edge in [(a, b), (b, c), (c, a)] {
                *edges.entry(edge).or_insert(0) += 1;
            }
        }
        // A merged vertex can leave a triangle with no area on the map, whose edges others have too.
        for (&(from, to), &count) in &edges {
            let [a, b] = [from, to].map(|([x, z], _)| ground.lattice.to_unit(x, z));
            let on_rim = (0..2).any(|axis| a[axis] == b[axis] && (a[axis] - 0.5).abs() > 0.5 - 1e-9);
            assert!(on_rim || edges.get(&(to, from)) == Some(&count), "{from:?} to {to:?}");
        }
    }
}

#[test]
fn the_mesh_stays_within_a_few_tolerances_and_does_not_pop() {
    for (ground, camera, mut random) in cases() {
        let here = triangles(&ground, &view(&ground, &camera, false));
        let step = Vector3::new(0.02, 0.0, 0.01);
        let there = triangles(
            &ground,
            &view(&ground, &Camera::look_at(camera.eye() + step, Point3::origin()), false),
        );
        for _ in 0..100 {
            let at = [(); 2].map(|()| f64::from(random.unit()));
            let truth = ground.point(at[0], at[1]);
            let drawn = Point3::new(truth.x, height_on(&here, &ground, at), truth.z);
            let angle = (truth - camera.eye()).angle(&(drawn - camera.eye()));
            let is_seen =
                ray::cast(&ground, &camera.eye(), &(truth - camera.eye())).is_none_or(|along| along > 0.999);
            // Culling allows for this much.
            assert!(!is_seen || angle < TOLERANCE * 6.0, "strays by {angle} at {truth}");
            let moved = (height_on(&there, &ground, at) - drawn.y).abs();
            assert!(moved < step.norm() * TOLERANCE * 60.0, "jumps by {moved} at {truth}");
        }
    }
}

#[test]
fn whatever_a_ray_from_the_eye_meets_is_selected_and_in_order() {
    let mut hits = 0;
    let mut culled = 0;
    for (ground, camera, mut random) in cases() {
        let mut selection = Selection::default();
        let mut unoccluded = Selection::default();
        selection.update(&ground, &view(&ground, &camera, true));
        unoccluded.update(&ground, &LodView { occlude: false, ..view(&ground, &camera, true) });
        culled += unoccluded.chunks.len() - selection.chunks.len();
        for _ in 0..200 {
            let slope = Vector3::new(random.between(-0.62, 0.62), random.between(-0.41, 0.41), -1.0);
            let direction = camera.rotation().tr_mul(&slope.cast());
            let Some(along) = ray::cast(&ground, &camera.eye(), &direction) else { continue };
            let tile_at = |share: f64| {
                let point = camera.eye() + direction * along * share;
                let holds = |Aabb { min, max }| {
                    [0, 2].iter().all(|&axis| (min[axis]..=max[axis]).contains(&point[axis]))
                };
                selection.chunks.iter().position(|chunk| holds(chunk.tile.bounds(&ground)))
            };
            assert!(tile_at(1.0).is_some() && tile_at(0.5) <= tile_at(1.0));
            hits += 1;
        }
    }
    assert!(hits > 2000 && culled > 50, "{hits} hits, {culled} tiles culled");
}

/// Whether the horizon hides the ray that leaves the eye in a direction.
fn hides_ray(selection: &Selection, eye: Point3<f64>, direction: Vector3<f64>) -> bool {
    selection.horizon.hides(&Aabb::around([eye + direction]), 0.0)
}

/// Whether a ray goes under the surround in one of the chunks that are drawn. `ray::cast` leaves the surround out.
fn meets_the_surround(
    ground: &Ground,
    selection: &Selection,
    eye: Point3<f64>,
    direction: Vector3<f64>,
) -> bool {
    let is_under_ground = |point: &Point3<f64>| {
        let [u, v] = ground.unit_coordinates(point).map(|at| at.clamp(-1.0, 2.0));
        point.y <= ground.point(u, v).y
    };
    let is_in_a_chunk = |point: Point3<f64>| {
        selection.chunks.iter().any(|chunk| chunk.tile.bounds(ground).overlaps_on_map(&Aabb::around([point])))
    };
    let steps = (0..8000).map(|step| eye + direction.normalize() * f64::from(step));
    ground.surrounded && steps.filter(is_under_ground).any(is_in_a_chunk)
}

#[test]
fn every_ray_under_the_horizon_meets_the_ground() {
    let mut hidden = 0;
    for (ground, camera, mut random) in cases() {
        let mut selection = Selection::default();
        selection.update(&ground, &view(&ground, &camera, true));
        for _ in 0..1000 {
            let slope = Vector3::new(random.between(-0.62, 0.62), random.between(-0.41, 0.41), -1.0);
            let direction = camera.rotation().tr_mul(&slope.cast());
            if hides_ray(&selection, camera.eye(), direction) {
                let meets_the_terrain = ray::cast(&ground, &camera.eye(), &direction).is_some();
                assert!(
                    meets_the_terrain || meets_the_surround(&ground, &selection, camera.eye(), direction),
                    "{direction}"
                );
                hidden += 1;
            }
        }
    }
    assert!(hidden > 8000, "{hidden} rays are hidden");
}

#[test]
fn the_horizon_follows_a_slope_across_the_view_with_no_gap() {
    // A plane that climbs by 0.5 along x, and ends 400 units north of the eye.
    let ground = samples::ground(129, [1000.0, 500.0], |u, _| u);
    let eye = Point3::new(500.0, 252.0, 400.0);
    let mut selection = Selection::default();
    selection.update(&ground, &view(&ground, &Camera::look_at(eye, eye - Vector3::z()), true));
    for x in -200..200 {
        let to_edge = Vector3::new(f64::from(x), f64::from(x) * 0.5 - 2.0, -400.0);
        // At that distance, a bearing is under 3 units wide.
        assert!(hides_ray(&selection, eye, to_edge - Vector3::y() * 2.0), "{x}");
        assert!(!hides_ray(&selection, eye, to_edge + Vector3::y() * 0.01), "{x}");
    }
}

#[test]
fn a_batch_has_the_triangles_of_its_chunks_in_their_places() {
    let ground = samples::ground(129, [1000.0, 100.0], |u, v| (u + v) / 2.0);
    let detail = MeshDetail {
        error: 0.01,
        weights: ErrorWeights { full_step: 8.0, narrowing: 0.5, on_cliffs: 0.4 },
        waters: Waters { endless: Some(40.0), ..Waters::default() },
    };
    let block_at = |[x, z]: [i32; 2]| Tile { level: FRACTION_BITS + 4, x: x * 16 * CELL, z: z * 16 * CELL };
    let blocks = [[3, 2], [0, 0], [7, 5]].map(block_at);
    let meshes = blocks.map(|block| {
        let mut mesh = BlockMesh::default();
        mesh.build(&ground, block, &detail, &mut Memo::default());
        (SmallMesh::of(&mesh).expect("a plane has few triangles"), mesh.parts)
    });
    let chunks = [0, 1, 2].map(|at| SmallChunk {
        mesh: &meshes[at].0,
        part: &meshes[at].1[at + 1],
        block_offset: block_offset(blocks[0], blocks[at]).unwrap(),
    });
    let mut batch = BatchMesh::default();
    batch.build(&chunks, true);

    for (slot, part) in batch.parts.iter().enumerate() {
        let Rect { min, max } = blocks[slot].child(slot as i32 + 1).rect(&ground, 0.0);
        assert_eq!(part.ground.range().len(), 8 * 3);
        for &index in batch.indices[part.ground.range()].iter().chain(&batch.indices[part.wet.range()]) {
            let vertex = batch.vertices[usize::from(index)];
            let in_blocks =
                |axis: usize| f64::from(vertex.batch[axis]) + f64::from(vertex.place[axis]) / f64::from(GRID);
            let u = (3.0 + in_blocks(0)) / 8.0;
            let v = (2.0 + in_blocks(1)) / 8.0;
            assert!((min[0]..=max[0]).contains(&u) && (min[1]..=max[1]).contains(&v));
            assert!((f64::from(vertex.height) - (u + v) / 2.0).abs() < 1e-6);
            assert_eq!(vertex.batch[2] as usize, slot);
        }
    }
    // The water reaches up to where u + v is 0.8.
    assert_eq!([1, 2].map(|slot| batch.parts[slot].wet.range().len()), [8 * 3, 0]);
}
