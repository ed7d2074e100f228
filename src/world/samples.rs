//! Land made from formulas, for tests.

use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use super::habitat::Habitat;
use super::layer_sampler::{LayerRules, LayerSampler};
use super::layers::LayerSet;
use crate::world::heights::ground::{Edge, Ground};
use crate::world::heights::heightfield::Heightfield;
use crate::world::heights::quadtree::lattice::Lattice;
use crate::world::plants::forest::Planting;

/// A square ground with `side` samples each way and no surround. `shape` maps the unit square to unit-cube heights.
pub(crate) fn ground(side: usize, [width, height]: [f64; 2], shape: impl Fn(f64, f64) -> f64) -> Ground {
    oblong([side; 2], [width, height, width], false, shape)
}

/// A ground whose unit cube has `size` along x, y and z. `shape` maps the unit square to unit-cube heights.
pub(crate) fn oblong(
    [columns, rows]: [usize; 2],
    size: [f64; 3],
    surrounded: bool,
    shape: impl Fn(f64, f64) -> f64,
) -> Ground {
    let mut heights = Vec::with_capacity(columns * rows);
    for row in 0..rows {
        for column in 0..columns {
            let u = column as f64 / (columns - 1) as f64;
            let v = row as f64 / (rows - 1) as f64;
            heights.push(shape(u, v) as f32);
        }
    }
    let lattice = Lattice::new(Arc::new(Heightfield::new(heights, columns)));
    let transform = Matrix4::new_nonuniform_scaling(&Vector3::from(size));
    let edge = if surrounded { Edge::Surrounded } else { Edge::Open };
    Ground::new(Arc::new(lattice), &transform, edge, Arc::default())
}

/// Dry ground with no layers.
pub(crate) fn habitat(ground: Ground) -> Habitat {
    let layers = LayerSet { bands: Vec::new(), tents: false, sharpness: 1.0, height_span: 1.0 };
    Habitat {
        sampler: LayerSampler {
            ground,
            rules: Arc::new([Arc::new(LayerRules {
                layers,
                splats: [None, None],
                noise: None,
                fraying: None,
            })]),
            canopy: None,
        },
        layers: None,
        waters: Default::default(),
        affinity: Default::default(),
    }
}

/// A hundred trees to the hectare, on all but steep ground.
pub(crate) fn planting(ground: Ground) -> Planting {
    Planting {
        habitat: habitat(ground),
        seed: 5,
        density: 100.0,
        heights: [-1e5, 1e5],
        slopes: [0.0, 0.5],
        clearings: 0.0,
        clearing_size: 50.0,
        sizes: [10.0, 20.0],
        sinking: 0.0,
        alignment: 0.0,
        placed: Arc::default(),
    }
}
