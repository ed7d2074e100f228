//! The heights as a texture, for a user's own shader.

use std::cell::RefCell;
use std::rc::Rc;

use rayon::prelude::*;

use crate::Error;
use crate::gl::{Texture, TextureSpec, Wrap};
use crate::render::resource_cache::ResourceCache;
use crate::world::heights::edit_log::EditLog;
use crate::world::heights::ground::Ground;
use crate::world::math::to_byte;

pub(super) struct PackedHeightmap {
    pub texture: Rc<Texture>,
    edits: RefCell<EditLog>,
}

impl PackedHeightmap {
    pub fn shared(
        resources: &mut ResourceCache,
        ground: &Ground,
        longest_side: u32,
        repeat: bool,
    ) -> Result<Rc<Self>, Error> {
        let size = ground.field.cells().map(|side| side.min(longest_side as usize));
        let heightmap = resources.share((ground.clone(), size, repeat), |resources, _| {
            let places = (0..size[0] * size[1]).into_par_iter().with_min_len(4096);
            let texels: Vec<_> = places.map(|at| texel(ground, size, [at % size[0], at / size[0]])).collect();
            let wrap = if repeat { Wrap::Repeat } else { Wrap::Clamp };
            let texture = Texture::new(
                &resources.gpu,
                TextureSpec { wrap, ..TextureSpec::plain(size.map(|side| side as u32)) },
            )?;
            texture.upload(0, 0, texels.as_flattened());
            Ok(Self { texture: Rc::new(texture), edits: ground.edits.clone().into() })
        })?;
        for rect in heightmap.edits.borrow_mut().catch_up(&ground.edits) {
            let scale = size.map(|side| side as f64);
            let window = rect.grown(scale.map(f64::recip)).window(scale, size);
            heightmap.texture.update(0, window, |place| texel(ground, size, place));
        }
        Ok(heightmap)
    }
}

/// Horde3D's packing: the height in red and green, the world normal's x and z in blue and alpha.
fn texel(ground: &Ground, size: [usize; 2], [column, row]: [usize; 2]) -> [u8; 4] {
    let [u, v] = [(column, size[0]), (row, size[1])].map(|(texel, side)| (texel as f64 + 0.5) / side as f64);
    let height = if ground.field.padded && size == ground.field.cells() {
        ground.field.sample(column, row)
    } else {
        ground.unit_height(u, v)
    };
    let ([high, low], normal) =
        (((height * 65535.0).round() as u16).to_be_bytes(), ground.world_normal(u, v));
    let [x, z] = [normal.x, normal.z].map(|part| to_byte(part as f32 * 0.5 + 0.5));
    [high, low, x, z]
}
