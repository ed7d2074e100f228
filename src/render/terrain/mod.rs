//! The terrain pass: which tiles each view needs, and three ways of painting them.

mod exact;
mod layer;
mod paged;
mod pages;
mod patches;
mod shading;

use nalgebra::{Matrix4, Point3, Vector3};

pub(super) use pages::Pages;

use super::air::Air;
use super::images::Uploader;
use super::light::Light;
use super::plants::Wood;
use super::settings::Effort;
use super::view::{Role, View};
use super::{DebugView, Quality, Settings};
use crate::gl::Gpu;
use crate::world::frustum::Aabb;
use crate::world::ground::Ground;
use crate::world::lod::LodView;
use crate::world::lod::mesh::{Mesh, Vertex};
use crate::world::lod::select::{Selection, TileSize, Visible};
use crate::world::lod::tile::Tile;
use crate::{Error, Scene};
use exact::Exact;
use paged::Paged;

/// Horde3D's default `meshQuality`.
const USUAL_MESH_QUALITY: f64 = 50.0;

/// All that goes into one terrain.
pub(super) struct Site<'a> {
    pub scene: &'a Scene,
    pub index: usize,
    pub light: &'a Light,
    pub woods: &'a [Wood],
    pub settings: &'a Settings,
    pub effort: &'a Effort,
}

impl Site<'_> {
    fn is_hazy(&self) -> bool {
        self.scene.description.sky.is_some() || self.scene.description.water.is_some()
    }
}

/// The part of the quadtree that one pass draws.
#[derive(Default)]
struct Cut {
    selection: Selection,
    mesh: Mesh,
    /// The tiles to draw, each with its number in the mesh.
    drawn: Vec<(usize, Tile)>,
    /// How many steps coarser than asked the tiles are, so that their pages fit in the cache.
    thrift: i32,
}

enum Painter {
    Paged(Paged),
    Exact(Exact),
}

pub(super) struct Terrain {
    ground: Ground,
    /// In pixels.
    mesh_error: f64,
    /// One for each `Role`.
    cuts: [Cut; 3],
    painter: Painter,
}

impl Terrain {
    pub fn new(uploader: &mut Uploader, site: &Site) -> Result<Self, Error> {
        let node = &site.scene.description.terrains[site.index];
        let painter =
            if site.settings.quality == Quality::Exact && site.settings.debug_view != DebugView::Wireframe {
                Painter::Exact(Exact::new(uploader, site)?)
            } else {
                Painter::Paged(Paged::new(uploader, site)?)
            };
        Ok(Self {
            ground: site.scene.grounds[site.index].clone(),
            mesh_error: site.effort.mesh_error
                * (USUAL_MESH_QUALITY / f64::from(node.mesh_quality)).clamp(0.25, 4.0),
            cuts: Default::default(),
            painter,
        })
    }

    pub fn is_paged(&self) -> bool {
        matches!(self.painter, Painter::Paged(_))
    }

    /// The tiles that a planned view can see something of, front to back.
    pub fn visible(&self, role: Role) -> &[Visible] {
        &self.cuts[role as usize].selection.tiles
    }

    /// Picks and meshes the tiles of a view, and asks for their pages: at most `pages` for all views
    /// together. `water` is its level, and the depth past which it is opaque.
    pub fn plan(
        &mut self,
        view: &View,
        headroom: f64,
        water: Option<[f64; 2]>,
        pages: usize,
        complete: bool,
    ) {
        let (ground, cut) = (&self.ground, &mut self.cuts[view.role as usize]);
        // Ripples and a smaller target hide more than the main view would.
        let (laxness, share) = match view.role {
            Role::Main => (1.0, 0.66),
            Role::Reflection => (1.5, 0.22),
            Role::Refraction => (1.5, 0.1),
        };
        let water = water.filter(|_| view.role == Role::Main);
        let local_level = water.map_or(f64::MIN, |[level, _]| {
            if ground.is_upright() { level - ground.to_world.m24 } else { ground.size.y }
        });
        let lod = LodView {
            eye: ground.to_local.transform_point(&view.eye),
            frustum: view.frustum().seen_from(&view.local_to_eye(ground)),
            tolerance: self.mesh_error * laxness / view.focal,
            occlude: view.clip.is_none() && ground.is_upright(),
            headroom,
            water_level: local_level,
        };
        let (size, quota) = match &self.painter {
            Painter::Paged(paged) => (paged.tile_size(view.focal / laxness), (pages as f64 * share) as usize),
            Painter::Exact(_) => (exact::tile_size(ground), usize::MAX),
        };
        if complete {
            cut.thrift = 0;
        }
        loop {
            let factor = 1.1f64.powi(cut.thrift);
            cut.selection.update(
                ground,
                &lod,
                TileSize { angle: size.angle * factor, smallest: size.smallest * factor, ..size },
            );
            let seen = |visible: &Visible| {
                water.is_none_or(|[_, opaque]| !is_drowned(ground, &visible.bounds, &lod, opaque))
            };
            let numbered = cut.selection.ground_tiles().enumerate();
            cut.drawn.clear();
            cut.drawn.extend(
                numbered.filter(|(_, visible)| seen(visible)).map(|(number, visible)| (number, visible.tile)),
            );
            if cut.drawn.len() <= quota || cut.thrift >= 40 {
                break;
            }
            cut.thrift += 1;
        }
        if cut.thrift > 0 && cut.drawn.len() < quota / 3 * 2 {
            cut.thrift -= 1;
        }
        if water.is_some() || !matches!(self.painter, Painter::Exact(_)) {
            cut.mesh.build(ground, &lod, cut.selection.ground_tiles().map(|visible| visible.tile));
        }
        if let Painter::Paged(paged) = &self.painter {
            paged.request(cut, view.role, complete);
        }
    }

    /// Appends the main view's triangles near or below `level`, lifted to it. Each vertex is a position
    /// relative to the eye, and the depth of the water.
    pub fn flood(&mut self, view: &View, level: f64, vertices: &mut Vec<[f32; 4]>, indices: &mut Vec<u32>) {
        let (ground, Cut { selection, mesh, .. }) = (&self.ground, &mut self.cuts[Role::Main as usize]);
        let (place, height) = (Placement::new(ground, view), (level - view.eye.y) as f32);
        let lift = |vertex: &Vertex| {
            let [x, y, z] = place.position(vertex);
            [x, height, z, height - y]
        };
        for (number, visible) in selection.ground_tiles().enumerate() {
            if visible.bounds.transformed(&ground.to_world).min.y < level {
                mesh.emit(number, vertices, indices, lift);
            }
        }
    }

    pub fn draw(&mut self, gpu: &Gpu, view: &View, air: &Air, pages: Option<&Pages>) {
        let cut = &mut self.cuts[view.role as usize];
        match (&mut self.painter, pages) {
            (Painter::Paged(paged), Some(pages)) => paged.draw(gpu, view, air, cut, pages),
            (Painter::Paged(_), None) => {}
            (Painter::Exact(exact), _) => exact.draw(gpu, view, air, cut),
        }
    }
}

/// Whether the eye sees a tile only through water that is deeper than `opaque`.
fn is_drowned(ground: &Ground, bounds: &Aabb, lod: &LodView, opaque: f64) -> bool {
    // The mesh's own error can make the water a little shallower than it is.
    let deep = lod.water_level - opaque - lod.tolerance * 3.0 * bounds.reach(&lod.eye);
    let is_covered = |corner: Point3<f64>| {
        let entry = corner + (lod.eye - corner) * (lod.water_level - corner.y) / (lod.eye.y - corner.y);
        let [u, v] = [entry.x / ground.size.x, entry.z / ground.size.z];
        [u, v].iter().all(|t| (t - 0.5).abs() < 0.5 + ground.margin())
            && f64::from(ground.unit_height(u, v)) * ground.size.y < deep
    };
    ground.is_upright()
        && lod.eye.y > lod.water_level
        && bounds.max.y < deep
        && bounds.corners().into_iter().all(is_covered)
}

/// From the lattice to the eye.
struct Placement(Matrix4<f64>);

impl Placement {
    fn new(ground: &Ground, view: &View) -> Self {
        let [u, v] = ground.lattice.to_unit(1, 1);
        Self(
            view.local_to_eye(ground)
                * Matrix4::new_nonuniform_scaling(&Vector3::new(u, 1.0, v).component_mul(&ground.size)),
        )
    }

    fn position(&self, vertex: &Vertex) -> [f32; 3] {
        let lattice = Vector3::new(vertex.x.into(), vertex.height.into(), vertex.z.into());
        (self.0 * lattice.push(1.0)).xyz().cast().into()
    }
}
