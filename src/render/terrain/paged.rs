//! The tuned path: the adaptive mesh in one draw call, with one fetch a pixel from the page cache.

use std::cell::RefCell;
use std::rc::Rc;

use super::pages::{PAGE_CONTENT, Pages};
use super::shading::Shading;
use super::{Cut, Placement, Site};
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu, Program, State};
use crate::render::air::Air;
use crate::render::images::Uploader;
use crate::render::shaders;
use crate::render::view::{Role, View};
use crate::world::lod::select::TileSize;

/// Pages are filtered twice, when filled and when drawn. Sharper mipmaps make up for that.
const BIAS: f32 = -0.5;
const SLANT: f64 = 0.8;

pub(super) struct Paged {
    pub shading: Shading,
    pages: Rc<RefCell<Pages>>,
    texel_size: f64,
    program: Rc<Program>,
    geometry: Geometry<[f32; 6]>,
    vertices: Vec<[f32; 6]>,
    indices: Vec<u32>,
}

impl Paged {
    pub fn new(uploader: &mut Uploader, site: &Site) -> Result<Self, Error> {
        Ok(Self {
            shading: Shading::new(uploader, site, &shaders::BAKE, false)?,
            pages: Pages::shared(uploader.store, site.effort.page_layers, uploader.filter)?,
            texel_size: site.effort.texel_size,
            program: uploader.store.program(&shaders::TERRAIN, &[("HAZE", site.is_hazy())])?,
            geometry: Geometry::new(&uploader.store.gpu, &[Attribute::Floats(3), Attribute::Floats(3)])?,
            vertices: Vec::new(),
            indices: Vec::new(),
        })
    }

    /// Tiles whose pages have about one texel for each pixel, but no more than the material can fill.
    pub fn tile_size(&self, focal: f64) -> TileSize {
        TileSize {
            angle: f64::from(PAGE_CONTENT) * self.texel_size / focal,
            slant: SLANT / f64::from(self.shading.sharpness).exp2(),
            smallest: f64::from(PAGE_CONTENT) * self.shading.finest_detail,
            largest: f64::MAX,
        }
    }

    pub fn request(&self, cut: &Cut, role: Role, complete: bool) {
        let mut pages = self.pages.borrow_mut();
        let lateness = match role {
            _ if complete => 0,
            Role::Main => 2,
            _ => 3,
        };
        cut.drawn
            .iter()
            .for_each(|&(_, tile)| pages.request(&self.shading, tile, lateness, role == Role::Main));
    }

    pub fn draw(&mut self, gpu: &Gpu, view: &View, air: &Air, cut: &mut Cut, recessed: bool) {
        let ground = &self.shading.ground;
        let (place, pages) = (Placement::new(ground, view), self.pages.borrow());
        self.vertices.clear();
        self.indices.clear();
        for &(number, tile) in &cut.drawn {
            let Some(page) = pages.find(&self.shading, tile) else { continue };
            cut.mesh.emit(number, &mut self.vertices, &mut self.indices, |vertex| {
                let ([x, y, z], [u, v, layer]) =
                    (place.position(vertex), page.coordinates(vertex.x, vertex.z));
                [x, y, z, u, v, layer]
            });
        }
        if view.warm_up && self.indices.is_empty() {
            self.vertices.push([0.0; 6]);
            self.indices.extend([0; 3]);
        }
        gpu.apply(State { recessed, ..view.solid(ground.is_mirrored()) });
        air.set(view.bind(&self.program), view);
        self.program.texture("uPages", &pages.texture).set("uBias", [BIAS - self.shading.sharpness]);
        self.geometry.stream(&self.vertices, &self.indices);
        self.geometry.draw();
    }
}
