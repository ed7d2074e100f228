//! The tuned path: the adaptive mesh in one draw call, with one fetch a pixel from the page cache.

use std::cell::RefCell;
use std::rc::Rc;

use nalgebra::Point3;

use super::pages::{Need, PAGE_CONTENT, Pages};
use super::shading::Shading;
use super::{Placement, TerrainInputs, ViewLod};
use crate::Error;
use crate::gl::{Attribute, Geometry, Gpu, Program, State};
use crate::render::haze::Haze;
use crate::render::images::Uploader;
use crate::render::shaders;
use crate::render::view::{Role, View};
use crate::world::lod::select::TileSize;

/// Pages are filtered twice, when filled and when drawn. Sharper mipmaps make up for that.
const BIAS: f32 = -0.5;
/// A tile that the eye crosses in fewer frames than this makes do with a larger tile's page.
const FRAMES_WORTH_A_PAGE: f64 = 6.0;
/// Tiles seen at a slant are larger by this share of their foreshortening.
const SLANT: f64 = 0.8;

pub(super) struct Paged {
    pub shading: Shading,
    /// The main view's, in local space.
    pub eye: Point3<f64>,
    pages: Rc<RefCell<Pages>>,
    texel_size: f64,
    program: Rc<Program>,
    geometry: Geometry<[f32; 6]>,
    vertices: Vec<[f32; 6]>,
    indices: Vec<u32>,
}

impl Paged {
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs) -> Result<Self, Error> {
        Ok(Self {
            shading: Shading::new(uploader, inputs, &shaders::BAKE, false)?,
            pages: Pages::shared(uploader.resources, inputs.preset.page_layers, inputs.preset.filter)?,
            eye: Point3::origin(),
            texel_size: inputs.preset.texel_size,
            program: uploader.resources.program(&shaders::TERRAIN, &[("HAZE", inputs.is_hazy())])?,
            geometry: Geometry::new(&uploader.resources.gpu, &[Attribute::Floats(3), Attribute::Floats(3)])?,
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

    /// `stride` is how far the eye has moved since the last frame.
    pub fn request(&mut self, cut: &ViewLod, role: Role, eye: Point3<f64>, stride: f64, complete: bool) {
        let ground = &self.shading.ground;
        let steps = stride * FRAMES_WORTH_A_PAGE / (ground.lattice.to_unit(1, 1)[0] * ground.size.x);
        let fleeting =
            if complete { 0 } else { (steps.max(1.0).log2() as u32).min(ground.lattice.root_level) };
        let mut pages = self.pages.borrow_mut();
        let lateness = match role {
            _ if complete => 0,
            Role::Main => 2,
            _ => 3,
        };
        if role == Role::Main {
            self.eye = eye;
        }
        let drift = if stride > 0.0 && !complete { 0.2 } else { 0.01 };
        let need = Need { eye: self.eye, lateness, steady: role == Role::Main, fleeting, drift };
        cut.drawn.iter().for_each(|&(_, tile)| pages.request(&self.shading, tile, &need));
    }

    pub fn draw(&mut self, gpu: &Gpu, view: &View, haze: &Haze, cut: &mut ViewLod, recessed: bool) {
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
        haze.set(view.bind(&self.program), view);
        self.program.texture("uPages", &pages.texture).set("uBias", [BIAS - self.shading.sharpness]);
        self.geometry.stream(&self.vertices, &self.indices);
        self.geometry.draw();
    }
}
