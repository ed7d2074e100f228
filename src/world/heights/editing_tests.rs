//! Whatever follows an edit must equal what is made afresh, to the last bit, and must copy little.

use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use super::ground::Ground;
use super::heightfield::Heightfield;
use super::quadtree::lattice::Lattice;
use super::quadtree::tile::CELL;
use crate::world::geometry::rect::{Rect, Window};
use crate::world::light::light_map::{Caster, LightMap, SkyVisibility};
use crate::world::math::{Random, value_noise};
use crate::world::plants::forest::{Forest, Planting};
use crate::world::samples;

/// Grounds of several shapes, each with a generator for its edits.
fn cases() -> impl Iterator<Item = (Ground, Random)> {
    (0..12).map(|seed| {
        let sides = [[65, 65], [100, 37], [2, 2], [129, 33]][seed as usize % 4];
        let shape = |u: f64, v: f64| f64::from(value_noise(seed, u * 5.0, v * 5.0));
        (samples::oblong(sides, [1000.0, 150.0, 600.0], seed % 3 > 0, shape), Random::new(&[seed]))
    })
}

/// Makes a random edit, which is often at the rim and often goes past the ground's range of heights.
fn edit(ground: &mut Ground, random: &mut Random) {
    let size = [ground.field.columns, ground.field.rows];
    let middle = size.map(|side| ((random.between(-0.1, 1.1) * side as f32) as usize).min(side - 1));
    let window = Window::at(middle).grown(random.between(0.0, 5.0) as usize, size);
    let rise = random.between(-0.6, 0.9);
    let heights: Vec<_> =
        window.places().map(|[x, z]| ground.field.sample(x, z) + rise * random.unit()).collect();
    ground.set_heights(window, &heights);
}

#[test]
fn the_lattice_follows_edits() {
    for (mut ground, mut random) in cases() {
        for _ in 0..8 {
            edit(&mut ground, &mut random);
            let own = &ground.lattice;
            let heights = ground.field.heights.iter().copied().collect();
            let fresh = Lattice::new(Arc::new(Heightfield::new(heights, ground.field.columns)));
            assert_eq!(own.height_range, fresh.height_range);
            assert_eq!(own.rim_floor, fresh.rim_floor);
            for place in Window::whole(own.cells.map(|side| side + 1)).places() {
                let [x, z] = place.map(|at| at as i32 * CELL);
                assert_eq!(own.error(x, z), fresh.error(x, z));
            }
            let mut tiles: Vec<_> = own.roots(false).collect();
            while let Some(tile) = tiles.pop() {
                assert_eq!(own.range(tile), fresh.range(tile));
                if tile.size() > CELL {
                    tiles.extend((0..4).map(|quadrant| tile.child(quadrant)));
                }
            }
        }
    }
}

#[test]
fn the_rim_floor_follows_a_pit_that_is_dug_and_filled_anywhere_on_a_long_edge() {
    let mut ground = samples::oblong([513, 300], [1000.0, 100.0, 600.0], true, |_, _| 0.5);
    for place in [[0, 0], [255, 0], [256, 299], [512, 0], [0, 256], [512, 255], [512, 299]] {
        for height in [0.25, 0.5] {
            ground.set_heights(Window::at(place), &[height]);
            assert_eq!(ground.lattice.rim_floor, height, "{place:?}");
        }
    }
}

#[test]
fn a_dab_copies_about_as_much_of_a_large_map_as_of_a_small_one() {
    let bytes_copied = |side: usize| {
        let shape = |u: f64, v: f64| (u - 0.5).powi(2) + v * v / 2.0;
        let ground = samples::ground(side, [side as f64, 100.0], shape);
        let window = Window::at([side / 2 + 50; 2]).grown(12, [side; 2]);
        let heights: Vec<_> = window.places().map(|[x, z]| ground.field.sample(x, z) + 0.001).collect();
        let dab = || {
            let mut ground = ground.clone();
            ground.set_heights(window, &heights);
            ground.add_paint(window, Some(1), &vec![0.5; heights.len()]);
            ground.set_holes(window, &vec![true; heights.len()]);
        };
        allocation_counter::measure(dab).bytes_total
    };
    let small = bytes_copied(257);
    let large = bytes_copied(2049);
    assert!(large < 2 * small, "{large} bytes against {small}");
}

#[test]
fn forests_and_light_maps_follow_edits() {
    for (mut ground, mut random) in cases() {
        let to_sun =
            Vector3::new(random.between(-1.0, 1.0), random.between(0.05, 0.6), random.between(-1.0, 1.0))
                .cast();
        let light_map = |ground: &Ground| {
            let planting = Planting { density: 20.0, ..samples::planting(ground.clone()) };
            let caster = Caster { forest: Arc::new(Forest::new(planting)), radius: 0.3 };
            LightMap::new(SkyVisibility::new(ground, 300).into(), &to_sun, 0.05, vec![caster])
        };
        let mut map = light_map(&ground);
        for edits in [1, 3, 1] {
            for _ in 0..edits {
                edit(&mut ground, &mut random);
            }
            map.follow(&ground, &[]);
        }
        let fresh = light_map(&ground);
        assert!(map.casters[0].forest.bvh.top.trees() == fresh.casters[0].forest.bvh.top.trees());
        for (own, wanted) in map.cascades.iter().zip(&fresh.cascades) {
            assert!(own.shadows.tops == wanted.shadows.tops);
            assert!(own.mipmaps == wanted.mipmaps);
        }
    }
}

/// Trees on the terrain and around it. Every fifth is lifted, and every seventh shares the place of the tree before.
fn placed_trees(random: &mut Random) -> Arc<[Matrix4<f64>]> {
    let mut position = Vector3::zeros();
    let place = |number: usize| {
        if !number.is_multiple_of(7) {
            position.x = random.between(-100.0, 1100.0).into();
            position.z = random.between(-100.0, 700.0).into();
        }
        position.y = if number.is_multiple_of(5) { 30.0 } else { 0.0 };
        Matrix4::new_translation(&position) * Matrix4::new_scaling(random.between(0.5, 2.0).into())
    };
    (0..600).map(place).collect()
}

#[test]
fn placed_trees_follow_edits_and_holes() {
    for (mut ground, mut random) in cases() {
        let placed = placed_trees(&mut random);
        let planting = |ground: &Ground| Planting {
            density: 5.0,
            placed: placed.clone(),
            ..samples::planting(ground.clone())
        };
        let mut forest = Arc::new(Forest::new(planting(&ground)));
        for _ in 0..4 {
            edit(&mut ground, &mut random);
            let cell = ground.field.cells().map(|cells| (random.unit() * cells as f32) as usize);
            ground.set_holes(Window::at(cell), &[true]);
            forest = forest.on(&ground);
            let fresh = Forest::new(planting(&ground));
            assert!(forest.bvh.top.trees() == fresh.bvh.top.trees());
            assert!(forest.loose.is_some() && forest.loose == fresh.loose);
            assert_eq!(forest.bvh.top.count, planting(&ground).trees_in(&Rect::EVERYWHERE).len());
        }
    }
}
