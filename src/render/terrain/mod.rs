//! The terrain pass: which tiles each view needs, and three ways of painting them.

mod custom;
mod exact;
mod layer;
mod overlay;
mod paged;
mod pages;
mod patches;
mod shading;
mod view_lod;

use nalgebra::{Matrix4, Point3, Vector3};

pub(super) use pages::Pages;

use super::haze::Haze;
use super::images::Uploader;
use super::light::Light;
use super::planted_forest::PlantedForest;
use super::settings::QualityPreset;
use super::view::{Role, View};
use super::{DebugView, Quality, Settings};
use crate::gl::Gpu;
use crate::world::ground::Ground;
use crate::world::lod::LodView;
use crate::world::lod::mesh::Vertex;
use crate::world::lod::select::{TileSize, Visible};
use crate::{Error, Scene};
use custom::Custom;
use exact::Exact;
use overlay::Overlay;
use paged::Paged;
use view_lod::{Request, ViewLod};

/// Horde3D's default `meshQuality`.
const USUAL_MESH_QUALITY: f64 = 50.0;

/// Trees hide much of the ground, and need triangles of their own.
const SHARE_BESIDE_TREES: f64 = 0.5;

/// All that goes into one terrain.
pub(super) struct TerrainInputs<'a> {
    pub scene: &'a Scene,
    pub index: usize,
    pub light: &'a Light,
    pub forests: &'a [PlantedForest],
    pub settings: &'a Settings,
    pub preset: &'a QualityPreset,
}

impl TerrainInputs<'_> {
    fn is_exact(&self) -> bool {
        self.settings.quality == Quality::Exact && self.settings.debug_view != DebugView::Wireframe
    }

    fn is_hazy(&self) -> bool {
        self.scene.description.sky.is_some() || self.scene.description.water.is_some()
    }
}

enum Painter {
    Paged(Paged),
    Exact(Exact),
    Custom(Custom),
}

pub(super) struct Terrain {
    ground: Ground,
    /// In pixels.
    mesh_error: f64,
    most_triangles: f64,
    /// One for each `Role`.
    cuts: [ViewLod; 3],
    painter: Painter,
    overlay: Option<Overlay>,
    last_eye: Option<Point3<f64>>,
    last_step: f64,
    /// How far the eye moves in a frame.
    stride: f64,
}

impl Terrain {
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs) -> Result<Self, Error> {
        let node = &inputs.scene.description.terrains[inputs.index];
        let fineness = (f64::from(node.mesh_quality) / USUAL_MESH_QUALITY).clamp(0.25, 4.0);
        let lines = inputs.settings.debug_view == DebugView::Wireframe;
        // These views show what the built-in material makes of the ground.
        let built_in =
            matches!(inputs.settings.debug_view, DebugView::Weights | DebugView::Normals | DebugView::Lod);
        let painter = match node.material.shader().filter(|_| !built_in) {
            Some(shader) => Painter::Custom(Custom::new(uploader, inputs, shader)?),
            None if inputs.is_exact() => Painter::Exact(Exact::new(uploader, inputs)?),
            None => Painter::Paged(Paged::new(uploader, inputs)?),
        };
        let overlaid = lines || inputs.is_hazy() && matches!(painter, Painter::Custom(_));
        Ok(Self {
            overlay: overlaid.then(|| Overlay::new(uploader.resources, lines)).transpose()?,
            most_triangles: inputs.preset.triangles as f64
                * fineness
                * fineness
                * if inputs.forests.is_empty() { 1.0 } else { SHARE_BESIDE_TREES },
            ground: inputs.scene.grounds[inputs.index].clone(),
            mesh_error: inputs.preset.mesh_error / fineness,
            cuts: Default::default(),
            last_eye: None,
            last_step: 0.0,
            stride: 0.0,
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

    /// Picks the tiles of a view, and asks for their pages: at most `pages` for all views
    /// together. `water` is its level, and the depth past which it is opaque.
    pub fn plan(
        &mut self,
        view: &View,
        headroom: f64,
        water: Option<[f64; 2]>,
        pages: usize,
        complete: bool,
    ) {
        if view.role == Role::Main {
            // The smaller of two steps, so that one jump of the camera does not count as speed.
            let step = self.last_eye.replace(view.eye).map_or(0.0, |last| (view.eye - last).norm());
            self.stride = step.min(std::mem::replace(&mut self.last_step, step));
        }
        let (ground, cut) = (&self.ground, &mut self.cuts[view.role as usize]);
        // Ripples and a smaller target hide more than the main view would.
        let (laxness, share) = match view.role {
            Role::Main => (1.0, 0.66),
            Role::Reflection => (1.8, 0.22),
            Role::Refraction => (2.0, 0.1),
        };
        // The reflection needs a fine shore too, or it shows the lake's bed where there is none.
        let shore = water.filter(|_| view.role != Role::Refraction);
        let water = water.filter(|_| view.role == Role::Main);
        let local_level =
            |level: f64| if ground.is_upright() { level - ground.to_world.m24 } else { ground.size.y };
        let lod = LodView {
            eye: ground.to_local.transform_point(&view.eye),
            frustum: view.frustum().seen_from(&view.local_to_eye(ground)),
            tolerance: self.mesh_error * laxness / view.focal,
            occlude: view.clip.is_none() && ground.is_upright(),
            headroom,
            water_level: shore.map_or(f64::MIN, |[level, _]| local_level(level)),
        };
        let full_resolution =
            (exact::tile_size(ground), usize::MAX, water.is_some() || self.overlay.is_some());
        let (mut size, most_tiles, meshed) = match &self.painter {
            Painter::Paged(paged) => {
                (paged.tile_size(view.focal / laxness), (pages as f64 * share) as usize, true)
            }
            Painter::Custom(custom) if !custom.full_resolution => {
                (TileSize { largest: f64::MAX, ..full_resolution.0 }, usize::MAX, true)
            }
            _ => full_resolution,
        };
        // Murk is computed at the vertices, and is too thick for large triangles near the eye.
        if water.is_some_and(|[level, _]| view.eye.y < level) && size.largest == f64::MAX {
            size.smallest = size.smallest.min(1.0);
        }
        // A taller picture shows more detail, and has the pixels to hide the cost of it.
        let most_triangles =
            self.most_triangles * (f64::from(view.size[1]) / 720.0).max(0.2) / (laxness * laxness);
        let request = Request {
            size,
            most_tiles,
            most_triangles: meshed.then_some(most_triangles),
            opaque_depth: water.map(|[_, depth]| depth),
        };
        cut.choose(ground, &lod, &request, complete || view.warm_up);
        if let Painter::Paged(paged) = &mut self.painter {
            paged.request(cut, view.role, lod.eye, self.stride, complete);
        }
    }

    /// Meshes the tiles that were planned. Returns whether the same view would look the same again.
    pub fn mesh(&mut self, role: Role) -> bool {
        self.cuts[role as usize].finish(&self.ground) && self.stride == 0.0
    }

    /// Appends the main view's triangles near or below `level`, lifted to it. Each vertex is a position
    /// relative to the eye, and the depth of the water.
    pub fn flood(&mut self, view: &View, level: f64, vertices: &mut Vec<[f32; 4]>, indices: &mut Vec<u32>) {
        let (ground, ViewLod { selection, mesh, .. }) = (&self.ground, &mut self.cuts[Role::Main as usize]);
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

    pub fn draw(&mut self, gpu: &Gpu, view: &View, haze: &Haze) {
        let (cut, recessed) = (&mut self.cuts[view.role as usize], self.overlay.is_some());
        match &mut self.painter {
            Painter::Paged(paged) => paged.draw(gpu, view, haze, cut, recessed),
            Painter::Exact(exact) => exact.draw(gpu, view, haze, cut),
            Painter::Custom(custom) => custom.draw(gpu, view, cut, recessed),
        }
        if let Some(overlay) = &mut self.overlay {
            overlay.draw(gpu, view, haze, &self.ground, cut);
        }
    }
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
