//! One layer of the terrain material, as the shader takes it.

use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};

use crate::assets::{self, Image, Material};
use crate::render::images::Content;
use crate::scene::meaning::recolouring;
use crate::world::ground::Ground;
use crate::world::layers::{Band, LayerSet, MOST_LAYERS};

pub(super) const DEBUG_COLOURS: [[f32; 3]; MOST_LAYERS] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 1.0, 1.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 1.0],
    [1.0, 0.0, 1.0],
    [1.0, 0.5, 0.0],
];

pub(super) struct Layer {
    pub map: assets::Texture,
    pub bumps: Option<(Arc<Image>, Content)>,
    /// Per unit of local space.
    pub repeats: Vector3<f64>,
    /// Its part of `uLayers`.
    pub rows: [[f32; 4]; 5],
}

impl Layer {
    /// Whether it asks for no mipmaps, no filtering and no repeat.
    pub fn sampling(&self) -> [bool; 3] {
        [!self.map.mipmaps, !self.map.bilinear, !self.map.repeat]
    }

    /// On level ground.
    pub fn texel_width(&self) -> f64 {
        (self.repeats.xz().amax() * f64::from(self.map.image.width.max(self.map.image.height))).recip()
    }
}

/// A material with no layers gets a plain grey one. `as_weights` paints each in its debug colour.
pub(super) fn all(
    material: &Material,
    ground: &Ground,
    mut set: LayerSet,
    as_weights: bool,
) -> (LayerSet, Vec<Layer>) {
    if set.bands.is_empty() {
        set.bands.push(Band::new([-1e9, 1e9, -1.0, 3.0], 1.0, false));
    }
    let grey = || {
        let image = Arc::new(Image { width: 1, height: 1, rgba: vec![190, 190, 190, 255] });
        assets::Texture { image, mipmaps: true, bilinear: true, repeat: true }
    };
    let layer = |(index, band): (usize, &Band)| {
        let name = material.layers().get(index);
        let number = |suffix: &str| name.map_or(0.0, |name| material.number(&format!("{name}{suffix}")));
        let texture = |suffix: &str| material.texture(&format!("{}{suffix}", name?));
        let size = f64::from(number("Size"));
        let flip_green = number("FlipGreen") >= 0.5;
        let bumps = texture("NormalMap").map(|map| (map.image.clone(), Content::Normals { flip_green }));
        let colours = match name {
            _ if as_weights => Matrix3::from_diagonal(&DEBUG_COLOURS[index].into()),
            Some(name) => recolouring(material, name),
            None => Matrix3::identity(),
        };
        let row = |row: usize, extra: f32| colours.row(row).transpose().push(extra).into();
        // A range that is empty or backwards claims nothing, but still fills the gaps nearest to it.
        let ([low, high], [flattest, steepest]) = (band.heights, band.slopes);
        let strength = if low < high && flattest < steepest { band.strength } else { 0.0 };
        let in_gaps = if set.may_fill_gaps(index) { 1e-14 } else { 0.0 };
        Layer {
            map: texture("Map").cloned().unwrap_or_else(grey),
            repeats: if size > 0.0 {
                Vector3::repeat(size.recip())
            } else {
                ground.size.map(|side| f64::from(material.number("texScale")) / side)
            },
            rows: [
                [low, high.max(low), flattest, steepest.max(flattest)],
                [strength, in_gaps, set.sharpness, set.height_span.recip()],
                row(0, if size > 0.0 { 3.0 } else { 1.0 }),
                row(1, if bumps.is_some() { number("Bump") } else { 0.0 }),
                row(2, 0.0),
            ],
            bumps,
        }
    };
    let layers = set.bands.iter().enumerate().map(layer).collect();
    (set, layers)
}
