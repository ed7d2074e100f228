//! What follows an edit must equal what is made afresh, to the last bit.

use std::sync::Arc;

use nalgebra::Vector3;

use super::ground::Ground;
use super::quadtree::lattice::Lattice;
use super::quadtree::tile::CELL;
use crate::world::geometry::rect::Window;
use crate::world::light::light_map::{Caster, LightMap, SkyVisibility};
use crate::world::math::{Random, value_noise};
use crate::world::plants::forest::{Forest, Planting};
use crate::world::samples;

fn cases() -> impl Iterator<Item = (Ground, Random)> {
    (0..12).map(|seed| {
        let sides = [[65, 65], [100, 37], [2, 2], [129, 33]][seed as usize % 4];
        let shape = |u: f64, v: f64| f64::from(value_noise(seed, u * 5.0, v * 5.0));
        (samples::oblong(sides, [1000.0, 150.0, 600.0], seed % 3 > 0, shape), Random::new(&[seed]))
    })
}

/// Often at the rim, and past the heights that there were.
fn edit(ground: &mut Ground, random: &mut Random) {
    let size = [ground.field.columns, ground.field.rows];
    let place = size.map(|side| (random.between(-0.1, 1.1) * side as f32) as usize);
    let window = Window::at([0, 1].map(|axis| place[axis].min(size[axis] - 1)))
        .grown(random.between(0.0, 5.0) as usize, size);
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
            let (own, fresh) = (&ground.lattice, Lattice::new(ground.field.clone()));
            assert_eq!((own.height_range, own.rim_floor), (fresh.height_range, fresh.rim_floor));
            for [x, z] in Window::whole(own.cells.map(|side| side + 1))
                .places()
                .map(|place| place.map(|at| at as i32 * CELL))
            {
                assert_eq!(own.error(x, z), fresh.error(x, z));
            }
            let mut tiles: Vec<_> = own.roots(false).collect();
            while let Some(tile) = tiles.pop() {
                assert_eq!(own.range(tile), fresh.range(tile));
                tiles.extend((0..4).filter(|_| tile.size() > CELL).map(|quadrant| tile.child(quadrant)));
            }
        }
    }
}

#[test]
fn forests_and_light_maps_follow_edits() {
    for (mut ground, mut random) in cases() {
        let plant = |ground: &Ground| {
            let planting = Planting { density: 20.0, ..samples::planting(ground.clone()) };
            Caster { forest: Arc::new(Forest::new(planting)), radius: 0.3 }
        };
        let to_sun =
            Vector3::new(random.between(-1.0, 1.0), random.between(0.05, 0.6), random.between(-1.0, 1.0))
                .cast();
        let mut map =
            LightMap::new(SkyVisibility::new(&ground, 300).into(), &to_sun, 0.05, vec![plant(&ground)]);
        for edits in [1, 3, 1] {
            (0..edits).for_each(|_| edit(&mut ground, &mut random));
            map.follow(&ground, &[]);
        }
        let fresh =
            LightMap::new(SkyVisibility::new(&ground, 300).into(), &to_sun, 0.05, vec![plant(&ground)]);
        let [own, wanted] = [&map, &fresh].map(|map| map.casters[0].forest.bvh.top.trees());
        assert!(own == wanted);
        for (own, wanted) in map.cascades.iter().zip(&fresh.cascades) {
            assert!(own.shadows.tops == wanted.shadows.tops);
            assert!(own.mipmaps == wanted.mipmaps);
        }
    }
}
