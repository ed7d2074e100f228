//! The adaptive mesh drawn a second time over the ground: as a wireframe, or as haze that a user's
//! shader knows nothing of.

use std::rc::Rc;

use super::{Placement, ViewLod};
use crate::Error;
use crate::gl::{Attribute, Depth, Geometry, Gpu, Program, State};
use crate::render::haze::Haze;
use crate::render::resource_cache::ResourceCache;
use crate::render::shaders;
use crate::render::view::View;
use crate::world::ground::Ground;

pub(super) struct Overlay {
    lines: bool,
    program: Rc<Program>,
    geometry: Geometry<[f32; 3]>,
    vertices: Vec<[f32; 3]>,
    indices: Vec<u32>,
    edges: Vec<u32>,
}

impl Overlay {
    pub fn new(resources: &mut ResourceCache, lines: bool) -> Result<Self, Error> {
        Ok(Self {
            lines,
            program: resources.program(&shaders::OVERLAY, &[("LINES", lines)])?,
            geometry: Geometry::new(&resources.gpu, &[Attribute::Floats(3)])?,
            vertices: Vec::new(),
            indices: Vec::new(),
            edges: Vec::new(),
        })
    }

    pub fn draw(&mut self, gpu: &Gpu, view: &View, haze: &Haze, ground: &Ground, cut: &mut ViewLod) {
        let place = Placement::new(ground, view);
        self.vertices.clear();
        self.indices.clear();
        for &(number, _) in &cut.drawn {
            cut.mesh.emit(number, &mut self.vertices, &mut self.indices, |vertex| place.position(vertex));
        }
        gpu.apply(State { depth: Depth::Test, blend: true, ..view.solid(ground.is_mirrored()) });
        haze.set(view.bind(&self.program), view);
        if self.lines {
            self.edges.clear();
            self.edges
                .extend(self.indices.as_chunks::<3>().0.iter().flat_map(|&[a, b, c]| [a, b, b, c, c, a]));
            self.geometry.stream(&self.vertices, &self.edges);
            self.geometry.draw_lines();
        } else {
            self.geometry.stream(&self.vertices, &self.indices);
            self.geometry.draw();
        }
    }
}
