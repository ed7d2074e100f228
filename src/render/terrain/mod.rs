//! The terrain pass: which chunks each view needs, and three ways of painting them.

mod baker;
mod canopy;
mod chunks;
mod cut_sides;
mod direct;
mod edits;
mod ground_pass;
mod inputs;
mod layer;
mod layer_maps;
mod material_shader;
mod material_variants;
mod overlay;
mod packed_heightmap;
mod pages;
mod patches;
mod previews;
mod reference;
mod shading;
mod user_shader;
mod view_lod;
mod virtual_texture;
mod wet;

use std::cell::RefCell;
use std::rc::Rc;

use nalgebra::Point3;

use super::DebugView;
use super::haze::Haze;
use super::images::Uploader;
use super::view::{Role, View};
use crate::Error;
use crate::assets::scene::USUAL_MESH_QUALITY;
use crate::gl::{Gpu, State};
use crate::world::heights::ground::Ground;
use crate::world::lod::MeshDetail;
use crate::world::lod::horizon::Horizon;
use crate::world::lod::ranges::LodRanges;
use crate::world::lod::select::{LodView, PageSize};
use crate::world::pages::PAGE_CONTENT;
use crate::world::pages::forecast::{Forecast, Optics};
use crate::world::view::motion::CameraMotion;
use chunks::ChunkMeshes;
use cut_sides::CutSides;
use ground_pass::GroundPass;
pub(super) use inputs::TerrainInputs;
use overlay::Overlay;
pub(super) use pages::{FrameLoad, Pages, Progress, Purpose};
use reference::{ExactTiles, ReferencePath};
use user_shader::UserShaderPath;
use view_lod::ViewLod;
use virtual_texture::{PageRequest, VirtualTexturePath};

/// Trees hide much of the ground, so its mesh may stray this many times as far.
const ERROR_BESIDE_TREES: f64 = 3.0;
/// Chunks are no narrower than this many cells, unless their pages are.
const NARROWEST_CHUNK: f64 = 0.25;
/// Murk is computed at the vertices, so under water the nearest chunks are no wider than this.
const WIDEST_IN_MURK: f64 = 1.0;

/// For each `Role`: how much coarser than its pixels it may be, since ripples hide detail; and its
/// share of the page cache.
const LAXNESS: [f64; 3] = [1.0, 1.8, 2.0];
const PAGE_SHARES: [f64; 3] = [0.66, 0.22, 0.1];
/// How far `meshQuality` may scale the error. More would overflow the mesh cache, or lose the outlines.
const FINENESS: [f64; 2] = [0.25, 4.0];

/// What the water means for the main view's chunks.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct WaterCulling {
    pub endless_level: Option<f64>,
    /// Past this depth, that water hides its bed.
    pub opaque_depth: Option<f64>,
    pub is_eye_submerged: bool,
}

/// What planning a view depends on, beside the view.
#[derive(Clone, Copy)]
pub(super) struct Planning<'a> {
    pub water: WaterCulling,
    pub motion: &'a CameraMotion,
    /// Of the page cache, for all views of one terrain together.
    pub slots: usize,
    /// Whether every page is baked now.
    pub complete: bool,
}

#[expect(clippy::large_enum_variant, reason = "there is one for each terrain")]
enum GroundShader {
    VirtualTexture(VirtualTexturePath),
    Reference(ReferencePath),
    UserShader(UserShaderPath),
}

pub(super) struct Terrain {
    ground: Ground,
    /// Both in pixels: how far the mesh may stray, and how wide a chunk may be.
    mesh_error: f64,
    chunk_pixels: f64,
    meshes: Rc<RefCell<ChunkMeshes>>,
    /// One for each `Role`.
    lods: [ViewLod; 3],
    /// For the place to get ready for, once there has been one.
    later_lod: Option<ViewLod>,
    /// Present where the ground is drawn at full resolution.
    exact_tiles: Option<ExactTiles>,
    /// Whether anything is drawn from the chunks.
    uses_chunks: bool,
    /// Whether trees stand on it, which its horizon can hide.
    is_wooded: bool,
    ground_shader: GroundShader,
    overlay: Option<Overlay>,
    cut_sides: Option<CutSides>,
}

impl Terrain {
    pub fn new(uploader: &mut Uploader, inputs: &TerrainInputs) -> Result<Self, Error> {
        let (node, ground) = (inputs.scene.first_node(inputs.index), inputs.ground());
        let lines = inputs.settings.debug_view == DebugView::Wireframe;
        // These views show what the built-in material makes of the ground.
        let built_in =
            matches!(inputs.settings.debug_view, DebugView::Weights | DebugView::Normals | DebugView::Lod);
        let ground_shader = match node.material.shader().filter(|_| !built_in) {
            Some(shader) => GroundShader::UserShader(UserShaderPath::new(uploader, inputs, shader)?),
            None if inputs.is_exact() => GroundShader::Reference(ReferencePath::new(uploader, inputs)?),
            None => GroundShader::VirtualTexture(VirtualTexturePath::new(uploader, inputs)?),
        };
        let overlaid = lines || inputs.is_hazy() && matches!(ground_shader, GroundShader::UserShader(_));

        let (preset, is_wooded) = (inputs.preset, !inputs.forests.is_empty());
        let fineness = f64::from(node.mesh_quality / USUAL_MESH_QUALITY).clamp(FINENESS[0], FINENESS[1]);
        let mesh_error = preset.mesh_error / fineness * if is_wooded { ERROR_BESIDE_TREES } else { 1.0 };
        let chunk_pixels = f64::from(PAGE_CONTENT) * preset.texel_size;
        let (waters, mut lods) = (inputs.scene.waters(), <[ViewLod; 3]>::default());
        let (floor, has_water) = (ground.bounds().min.y, waters.highest().is_some());
        lods[Role::Main as usize].selection.lakes =
            waters.lakes.iter().map(|lake| lake.bounds(floor).transformed(&ground.to_local)).collect();
        let detail =
            MeshDetail { error: (mesh_error / chunk_pixels) as f32, weights: inputs.relief().errors, waters };
        Ok(Self {
            ground: ground.clone(),
            mesh_error,
            chunk_pixels,
            meshes: ChunkMeshes::shared(
                uploader.resources,
                (ground, inputs.camera),
                detail,
                lines,
                preset.chunk_cache,
            )?,
            lods,
            later_lod: None,
            exact_tiles: inputs.is_exact().then(ExactTiles::default),
            uses_chunks: !inputs.is_exact() || overlaid || has_water || ground.cut_outline.is_some(),
            is_wooded,
            ground_shader,
            overlay: overlaid.then(|| Overlay::new(uploader.resources, lines)).transpose()?,
            cut_sides: ground
                .cut_outline
                .is_some()
                .then(|| CutSides::new(uploader.resources, inputs))
                .transpose()?,
        })
    }

    /// Goes on from an earlier version on the same ground, at the same quality.
    pub fn inherit(&mut self, mut old: Self) {
        std::mem::swap(&mut self.lods, &mut old.lods);
        let [own, others] =
            [&mut self.lods, &mut old.lods].map(|lods| &mut lods[Role::Main as usize].selection.lakes);
        std::mem::swap(own, others);
        self.later_lod = old.later_lod;
        if let (GroundShader::VirtualTexture(path), GroundShader::VirtualTexture(old)) =
            (&mut self.ground_shader, old.ground_shader)
        {
            path.inherit(old);
        }
    }

    pub fn is_paged(&self) -> bool {
        matches!(self.ground_shader, GroundShader::VirtualTexture(_))
    }

    /// Roughly what a texel of its pages takes.
    pub fn fetches(&self) -> Option<f32> {
        match &self.ground_shader {
            GroundShader::VirtualTexture(path) => Some(path.shading.fetches),
            GroundShader::Reference(_) | GroundShader::UserShader(_) => None,
        }
    }

    /// What the ground hides from a planned view.
    pub fn horizon(&self, role: Role) -> &Horizon {
        &self.lods[role as usize].selection.horizon
    }

    /// Whether it shows the newest material.
    pub fn is_current(&self) -> bool {
        !matches!(&self.ground_shader, GroundShader::VirtualTexture(path) if !path.is_current())
    }

    /// `is_final` says that the scene is not about to change again.
    pub fn begin_frame(&mut self, is_final: bool) {
        if let GroundShader::VirtualTexture(path) = &mut self.ground_shader {
            path.begin_frame(is_final);
        }
        self.meshes.borrow_mut().begin_frame(&self.ground);
    }

    /// Picks the chunks of a view, and asks for their pages.
    pub fn plan(&mut self, view: &View, purpose: Purpose, planning: &Planning) {
        let lod_view = self.lod_view(view, planning.water);
        let most_slots = (planning.slots as f64 * PAGE_SHARES[view.role as usize]) as usize;
        let lod = match purpose {
            Purpose::Later => self.later_lod.get_or_insert_default(),
            _ => &mut self.lods[view.role as usize],
        };
        let is_afresh = planning.complete || purpose == Purpose::Later;
        lod.choose(&self.ground, lod_view, most_slots, is_afresh);
        if let Some(tiles) = self.exact_tiles.as_mut().filter(|_| purpose != Purpose::Later) {
            tiles.choose(&self.ground, view.role, &lod_view);
        }
        if let GroundShader::VirtualTexture(path) = &mut self.ground_shader {
            let optics = Optics {
                projection: view.projection,
                rotation: view.rotation,
                to_world: self.ground.to_world,
                focal: view.focal,
            };
            let request = PageRequest {
                purpose,
                forecast: &Forecast::new(&optics, planning.motion),
                most_slots,
                complete: planning.complete,
                stays_in_place: planning.motion.stays_in_place(),
            };
            path.request(lod, &request);
        }
    }

    fn lod_view(&self, view: &View, water: WaterCulling) -> LodView {
        let (ground, focal) = (&self.ground, view.focal / LAXNESS[view.role as usize]);
        let water = if view.role == Role::Main { water } else { WaterCulling::default() };
        let pages = match &self.ground_shader {
            GroundShader::VirtualTexture(path) => path.page_size(self.chunk_pixels / focal),
            _ => PageSize::ANY,
        };
        let [cell_x, cell_z] = ground.cell();
        let mut narrowest = pages.smallest.min(cell_x.min(cell_z) * NARROWEST_CHUNK);
        if water.is_eye_submerged {
            narrowest = narrowest.min(WIDEST_IN_MURK);
        }
        let local_level =
            |level: f64| if ground.is_upright() { level - ground.to_world.m24 } else { ground.size.y };
        LodView {
            ranges: LodRanges::new(
                ground,
                ground.to_local.transform_point(&view.eye),
                focal / self.chunk_pixels,
            ),
            frustum: view.frustum().seen_from(&view.local_to_eye(ground)),
            tolerance: self.mesh_error / focal,
            chunk_widths: [narrowest, f64::MAX],
            pages,
            occlude: view.sees_from_its_eye && ground.is_upright(),
            keep_horizon: self.is_wooded,
            water_level: water.endless_level.map_or(f64::MIN, local_level),
            opaque_depth: water.opaque_depth.filter(|_| view.sees_from_its_eye),
        }
    }

    /// The local point for which the pages of a planned view are baked.
    fn eye(&self, purpose: Purpose) -> Point3<f64> {
        let later = self.later_lod.as_ref().filter(|_| purpose == Purpose::Later);
        later.unwrap_or(&self.lods[Role::Main as usize]).ranges.eye
    }

    /// Brings the map of near trees' shadows to a view, once its pages are scheduled.
    pub fn cast_tree_shadows(&self, gpu: &Gpu, purpose: Purpose) {
        let eye = &self.eye(purpose);
        match &self.ground_shader {
            GroundShader::VirtualTexture(path) if path.has_work() => path.shading.cast_tree_shadows(gpu, eye),
            GroundShader::Reference(path) => path.shading.cast_tree_shadows(gpu, eye),
            GroundShader::VirtualTexture(_) | GroundShader::UserShader(_) => {}
        }
    }

    /// Bakes those of its pages that the cache has admitted.
    pub fn bake_pages(&mut self, gpu: &Gpu, purpose: Purpose) {
        let eye = self.eye(purpose);
        if let GroundShader::VirtualTexture(path) = &mut self.ground_shader {
            path.bake_pages(gpu, &eye);
        }
    }

    /// Lets the driver finish compiling what a planned frame may not need, but a later one will.
    pub fn warm_up(&self, gpu: &Gpu) {
        if let GroundShader::VirtualTexture(path) = &self.ground_shader {
            path.warm_up(gpu);
        }
    }

    /// Brings the outdated pages of a planned view close to the newest material.
    pub fn preview_changes(&mut self, gpu: &Gpu, role: Role) {
        if let GroundShader::VirtualTexture(path) = &mut self.ground_shader {
            path.preview_changes(gpu, &self.lods[role as usize], role);
        }
    }

    /// Meshes those chunks of a planned view that are not on the GPU yet.
    pub fn mesh(&self, role: Role) -> Result<(), Error> {
        if self.uses_chunks { self.meshes.borrow_mut().request(&self.lods[role as usize]) } else { Ok(()) }
    }

    /// Returns the share of the picture that borrowed a larger tile's page.
    pub fn draw(&mut self, gpu: &Gpu, view: &View, haze: &Haze) -> f64 {
        // An overlay needs room in the depth buffer.
        let cull = view.back_faces(self.ground.is_mirrored());
        let state = State { recessed: self.overlay.is_some(), cull, ..view.opaque_state() };
        let (lod, meshes) = (&self.lods[view.role as usize], &*self.meshes.borrow());
        let (pass, mut borrowed) = (GroundPass { gpu, view, haze, state, lod, meshes }, 0.0);
        match (&mut self.ground_shader, self.exact_tiles.as_ref().map(|tiles| tiles.of(view.role))) {
            (GroundShader::VirtualTexture(path), _) => borrowed = path.draw(&pass),
            (GroundShader::Reference(path), tiles) => path.draw(&pass, tiles.into_iter().flatten()),
            (GroundShader::UserShader(path), Some(tiles)) => path.draw_exact(&pass, tiles),
            (GroundShader::UserShader(path), None) => path.draw(&pass),
        }
        self.overlay.iter().for_each(|overlay| overlay.draw(&pass));
        if let Some(sides) = self.cut_sides.as_ref().filter(|_| view.role == Role::Main) {
            sides.draw(&pass, &self.ground);
        }
        borrowed
    }
}
