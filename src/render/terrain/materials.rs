//! The built-in materials of all tiles of one landscape. A change to one tile's material makes only that material
//! again.

use std::convert::Infallible;
use std::rc::Rc;

use super::fade::Fade;
use super::inputs::TerrainInputs;
use super::material_shader::{MaterialOptions, MaterialShader};
use crate::Error;
use crate::render::resources::Uploader;
use crate::scene::changes::{Affected, Changes, Place};

/// However coarse the layers' maps are, light varies within a cell. So a cell is worth this many texels a side.
const TEXELS_A_CELL: f64 = 4.0;

/// A landscape's materials, and what its pages need to know of them as a whole.
pub(in crate::render) struct Materials {
    pub(super) options: MaterialOptions,
    /// One for each of the mosaic's tiles. Tiles of one size and material share their shader.
    pub(super) shaders: Vec<Rc<MaterialShader>>,
    /// The smallest width on the ground that is worth a texel, in local units.
    pub(super) finest_detail: f64,
    /// How many times finer than `finest_detail` the maps are up a wall.
    pub(super) wall_detail: f64,
    /// The first material's `sharpness`, in mipmaps.
    pub(super) sharpness: f32,
    /// The greatest `MaterialShader::fetches` of any tile.
    pub(super) fetches: f32,
    /// Whether any layer of any tile has gloss.
    pub(super) has_glossy_layer: bool,
    /// Whether the first tile's material, carried on, gives every other tile its look.
    pub(super) is_one_piece: bool,
    /// Each distinct fade by distance that any of the materials uses.
    pub(super) fades: Vec<Fade>,
}

impl Materials {
    fn new(inputs: &TerrainInputs, options: MaterialOptions, shaders: Vec<Rc<MaterialShader>>) -> Self {
        let ground = inputs.ground();
        let [cell_x, cell_z] = ground.cell();
        let mut on_level_ground = cell_x.min(cell_z) / TEXELS_A_CELL;
        let mut up_a_wall = on_level_ground;
        let mut fades = Vec::new();
        let mut fetches = 1.0f32;
        for shader in shaders.chunk_by(Rc::ptr_eq).map(|same| &same[0]) {
            let nearest_scale = f64::from(shader.material.number("detailScale").max(1.0));
            for layer in &shader.layers {
                // Half a texel is worth keeping, since resampling at the same size would blur.
                let texel = layer.texel_sizes(nearest_scale);
                on_level_ground = on_level_ground.min(texel.on_level_ground / 2.0);
                up_a_wall = up_a_wall.min(texel.up_a_wall / 2.0);
            }
            fades.extend(&shader.fades_in_use);
            fetches = fetches.max(shader.fetches());
        }
        fades.sort_by_key(|fade: &Fade| (fade.start.to_bits(), fade.width.to_bits()));
        fades.dedup();

        let first = &shaders[0];
        let tiles = &ground.mosaic.tiles;
        let carries_on_the_first = |(shader, tile)| {
            Rc::ptr_eq(first, shader)
                && !first.has_tile_maps()
                && first.layers.iter().all(|layer| layer.anchor(tile) == layer.anchor(&tiles[0]))
        };
        Self {
            options,
            finest_detail: on_level_ground,
            wall_detail: on_level_ground / up_a_wall,
            sharpness: first.material.number("sharpness").clamp(0.0, 2.0),
            fetches,
            has_glossy_layer: shaders.iter().any(|shader| shader.gloss.has_glossy_layer),
            is_one_piece: shaders.iter().zip(tiles).skip(1).all(carries_on_the_first),
            fades,
            shaders,
        }
    }
}

/// Makes a landscape's materials one at a time, since each may upload large textures.
pub(in crate::render) enum MaterialsBuilder {
    /// A user's shader takes the place of the built-in materials.
    Unused,
    Unchanged(Rc<Materials>),
    Changed(TileByTile),
}

/// Materials that are partly made.
pub(in crate::render) struct TileByTile {
    options: MaterialOptions,
    /// For each tile, the number of the first tile that has the same size and material.
    first_alike: Vec<usize>,
    /// An earlier version, whose shaders still hold where a tile's material is unchanged.
    reusable: Option<Rc<Materials>>,
    /// The shaders of the tiles that have been dealt with so far.
    shaders: Vec<Rc<MaterialShader>>,
}

impl MaterialsBuilder {
    /// `old` are the last materials on the same land. They are kept as far as `changes` allow.
    pub fn new(inputs: &TerrainInputs, old: Option<&Rc<Materials>>, changes: &Changes) -> Self {
        let Some(options) = MaterialOptions::of(inputs) else { return Self::Unused };
        let place = Place::Landscape(inputs.landscape);
        let reusable =
            old.filter(|old| old.options == options && !changes.has(Affected::PackedLayers, place));
        if let Some(old) = reusable
            && !changes.has_any(&[Affected::Colours, Affected::Pattern], place)
        {
            return Self::Unchanged(old.clone());
        }
        let tiles = &inputs.ground().mosaic.tiles;
        let number_of = |tile: &_| Ok::<_, Infallible>(tiles.element_offset(tile).unwrap_or_default());
        let Ok(first_alike) = inputs.scene.for_each_material(inputs.ground(), number_of);
        Self::Changed(TileByTile { options, first_alike, reusable: reusable.cloned(), shaders: Vec::new() })
    }

    /// Makes the next material that has to be made, and returns whether there was any.
    pub fn make_next(&mut self, uploader: &mut Uploader, inputs: &TerrainInputs) -> Result<bool, Error> {
        let Self::Changed(TileByTile { options, first_alike, reusable, shaders }) = self else {
            return Ok(false);
        };
        for (number, tile) in inputs.ground().mosaic.tiles.iter().enumerate().skip(shaders.len()) {
            let material = &inputs.scene.description.terrains[tile.terrain].material;
            let old = reusable.as_ref().map(|old| &old.shaders[number]);
            let unchanged = old.filter(|old| old.material.is_same_version_as(material));
            match shaders.get(first_alike[number]).or(unchanged) {
                Some(known) => shaders.push(known.clone()),
                None => {
                    shaders.push(Rc::new(MaterialShader::new(uploader, inputs, tile, *options)?));
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The finished materials, or `None` for a user's shader. Call this once `make_next` has returned false.
    pub fn finish(self, inputs: &TerrainInputs) -> Option<Rc<Materials>> {
        match self {
            Self::Unused => None,
            Self::Unchanged(materials) => Some(materials),
            Self::Changed(made) => Some(Rc::new(Materials::new(inputs, made.options, made.shaders))),
        }
    }
}
