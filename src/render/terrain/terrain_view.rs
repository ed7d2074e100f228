//! What one camera keeps of one landscape: its choice of chunks, their meshes, and the state of its pages.

use std::rc::Rc;

use nalgebra::Point3;

use super::chunks::ChunkMeshes;
use super::ground_pass::GroundPass;
use super::landscape::{GroundShader, Terrain};
use super::pages::{Pages, Purpose};
use super::reference::{ExactTiles, ReferencePath};
use super::user_shader::UserShaderPath;
use super::view_lod::ViewLod;
use super::virtual_texture::{PageRequest, VirtualTexturePath};
use crate::Error;
use crate::gl::{Gpu, State};
use crate::render::haze::Haze;
use crate::render::scheduler::{FrameBudget, Progress};
use crate::render::view::{Role, View};
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::lod::horizon::Horizon;
use crate::world::lod::lod_view::{LodView, PageSize};
use crate::world::lod::ranges::LodRanges;
use crate::world::pages::forecast::{Forecast, Optics};
use crate::world::view::motion::CameraMotion;

/// Chunks are no narrower than this many cells, unless their pages are narrower.
const NARROWEST_CHUNK: f64 = 0.25;
/// Murk is computed at the vertices, so under water the nearest chunks are no wider than this, in local units.
const WIDEST_IN_MURK: f64 = 1.0;

/// How many times coarser than a view's pixels its ground may be. Ripples hide detail in the water's views.
fn laxness(role: Role) -> f64 {
    match role {
        Role::Main => 1.0,
        Role::Reflection => 1.8,
        Role::Refraction => 2.0,
    }
}

/// The share of a terrain's slots in the page cache that one view may fill.
fn page_share(role: Role) -> f64 {
    match role {
        Role::Main => 0.66,
        Role::Reflection => 0.22,
        Role::Refraction => 0.1,
    }
}

/// What the water means for the main view's chunks.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::render) struct WaterCulling {
    /// The world height of the endless water, if there is any.
    pub endless_level: Option<f64>,
    /// Past this depth, the endless water hides its bed.
    pub opaque_depth: Option<f64>,
    pub is_eye_submerged: bool,
}

/// What planning a view depends on, beside the view.
#[derive(Clone, Copy)]
pub(in crate::render) struct Planning<'a> {
    pub water: WaterCulling,
    /// The distance on the map from the eye within which all ground lies that shows through the water, if it is known.
    pub bed_reach: Option<f64>,
    pub motion: &'a CameraMotion,
    /// The slots of the page cache that all views of one terrain may fill together.
    pub slots: usize,
    /// Whether every page is baked now.
    pub complete: bool,
}

/// What a camera keeps for each kind of `GroundShader`.
enum Path {
    VirtualTexture(VirtualTexturePath),
    Reference(ReferencePath),
    UserShader(UserShaderPath),
}

pub(in crate::render) struct TerrainView {
    pub(super) terrain: Rc<Terrain>,
    pub(super) meshes: ChunkMeshes,
    /// The chunks and pages that were last chosen for each `Role`.
    pub(super) lods: [ViewLod; 3],
    /// The choice for `Purpose::Later`. `None` until the host names a place to get ready for.
    later_lod: Option<ViewLod>,
    /// Empty unless the ground is drawn at full resolution.
    exact_tiles: ExactTiles,
    path: Path,
}

impl TerrainView {
    /// `page_slots` is the capacity of the camera's page cache.
    pub fn new(gpu: &Gpu, terrain: &Rc<Terrain>, page_slots: usize) -> Result<Self, Error> {
        let path = match &terrain.ground_shader {
            GroundShader::Paged(paged) => Path::VirtualTexture(VirtualTexturePath::new(paged, page_slots)),
            GroundShader::Exact(shading) => Path::Reference(ReferencePath::new(gpu, shading.clone())?),
            GroundShader::User(shading) => Path::UserShader(UserShaderPath::new(gpu, shading.clone())?),
        };
        let mut lods = <[ViewLod; 3]>::default();
        lods[Role::Main as usize].selection.lakes.clone_from(&terrain.lakes);
        Ok(Self {
            terrain: terrain.clone(),
            meshes: ChunkMeshes::new(gpu, &terrain.ground, terrain.meshes.clone())?,
            lods,
            later_lod: None,
            exact_tiles: ExactTiles::default(),
            path,
        })
    }

    /// Takes up a later version of the terrain. After `Affected::All`, a new `TerrainView` is needed instead.
    pub fn take_changes(&mut self, gpu: &Gpu, terrain: &Rc<Terrain>, changes: &Changes) -> Result<(), Error> {
        let ground = &terrain.ground;
        let reshaped = changes.rects(&[Affected::Shape], terrain.landscape);
        if changes.has(Affected::Meshes, Place::Landscape(terrain.landscape)) {
            self.meshes = ChunkMeshes::new(gpu, ground, terrain.meshes.clone())?;
        }
        if !reshaped.is_empty() {
            self.meshes.blocks.follow_edits(ground, &reshaped);
            let lods = self.lods.iter_mut().chain(&mut self.later_lod);
            let selections = lods.map(|lod| &mut lod.selection).chain(&mut self.exact_tiles.selections);
            for selection in selections {
                selection.forget(ground, &reshaped);
            }
        }
        self.lods[Role::Main as usize].selection.lakes.clone_from(&terrain.lakes);
        match (&mut self.path, &terrain.ground_shader) {
            (Path::VirtualTexture(path), GroundShader::Paged(paged)) => path.take_changes(paged, changes),
            (Path::Reference(path), GroundShader::Exact(shading)) => path.shading = shading.clone(),
            (Path::UserShader(path), GroundShader::User(shading)) => path.shading = shading.clone(),
            _ => unreachable!("another way of painting the ground affects all of a landscape"),
        }
        self.terrain = terrain.clone();
        Ok(())
    }

    /// Roughly how many fetches it takes to bake a texel of a page. `None` for ground that is drawn without pages.
    pub fn fetches(&self) -> Option<f32> {
        match &self.path {
            Path::VirtualTexture(path) => Some(path.shading.materials.fetches),
            Path::Reference(_) | Path::UserShader(_) => None,
        }
    }

    /// What the ground hides from a planned view.
    pub fn horizon(&self, role: Role) -> &Horizon {
        &self.lods[role as usize].selection.horizon
    }

    /// Whether the view shows the newest material.
    pub fn is_current(&self) -> bool {
        match &self.path {
            Path::VirtualTexture(path) => path.is_current(),
            Path::Reference(_) | Path::UserShader(_) => true,
        }
    }

    /// Lets the pages take up waiting changes. `is_final` says that the scene is not about to change again.
    pub fn begin_frame(&mut self, pages: Option<&mut Pages>, budget: &mut FrameBudget, is_final: bool) {
        if let (Path::VirtualTexture(path), Some(pages)) = (&mut self.path, pages) {
            path.begin_frame(pages, budget, is_final);
        }
        self.meshes.blocks.begin_frame();
    }

    /// Picks the chunks of a view, and asks for their pages.
    pub fn plan(&mut self, view: &View, purpose: Purpose, planning: &Planning, pages: Option<&mut Pages>) {
        let lod_view = self.lod_view(view, planning);
        let ground = &self.terrain.ground;
        let most_slots = (planning.slots as f64 * page_share(view.role)) as usize;
        let lod = match purpose {
            Purpose::Later => self.later_lod.get_or_insert_default(),
            Purpose::Picture | Purpose::Water => &mut self.lods[view.role as usize],
        };
        let is_afresh = planning.complete || purpose == Purpose::Later;
        lod.choose(ground, lod_view, most_slots, is_afresh);
        if self.terrain.is_exact && purpose != Purpose::Later {
            self.exact_tiles.choose(ground, view.role, &lod_view);
        }
        if let (Path::VirtualTexture(path), Some(pages)) = (&mut self.path, pages) {
            let optics = Optics {
                projection: view.projection,
                rotation: view.rotation,
                to_world: ground.to_world,
                focal: view.focal,
            };
            let request = PageRequest {
                purpose,
                forecast: &Forecast::new(&optics, planning.motion),
                most_slots,
                complete: planning.complete,
                stays_in_place: planning.motion.stays_in_place(),
            };
            path.request(pages, lod, &request);
        }
    }

    /// What the choice of chunks needs to know of a view, in the terrain's local space.
    fn lod_view(&self, view: &View, planning: &Planning) -> LodView {
        let terrain = &*self.terrain;
        let ground = &terrain.ground;
        let focal = view.focal / laxness(view.role);
        let water = if view.role == Role::Main { planning.water } else { WaterCulling::default() };
        let pages = match &self.path {
            Path::VirtualTexture(path) => path.page_size(terrain.chunk_pixels / focal),
            Path::Reference(_) | Path::UserShader(_) => PageSize::ANY,
        };
        let [cell_x, cell_z] = ground.cell();
        let mut narrowest = pages.smallest.min(cell_x.min(cell_z) * NARROWEST_CHUNK);
        if water.is_eye_submerged {
            narrowest = narrowest.min(WIDEST_IN_MURK);
        }
        // On tilted land, water has no one local height, so any chunk may lie under it.
        let local_level =
            |level: f64| if ground.is_upright() { level - ground.to_world.m24 } else { ground.size.y };
        let local_eye = ground.to_local.transform_point(&view.eye);
        let furthest = planning.bed_reach.filter(|_| view.role == Role::Refraction && ground.is_upright());
        let reach = focal / terrain.chunk_pixels;
        let ranges = match view.role {
            // The main view has just found the altitude of the same eye.
            Role::Refraction => LodRanges { reach, ..self.lods[Role::Main as usize].ranges },
            Role::Main | Role::Reflection => LodRanges::new(ground, local_eye, reach),
        };
        LodView {
            ranges,
            frustum: view.frustum().seen_from(&view.local_to_eye(ground)),
            tolerance: terrain.mesh_error / focal,
            narrowest_chunk: narrowest,
            widest_chunk: f64::MAX,
            pages,
            furthest: furthest.unwrap_or(f64::INFINITY),
            occlude: view.sees_from_its_eye && ground.is_upright(),
            keep_horizon: terrain.is_wooded,
            water_level: water.endless_level.map_or(f64::MIN, local_level),
            opaque_depth: water.opaque_depth.filter(|_| view.sees_from_its_eye),
        }
    }

    /// The local point for which the pages of a planned view are baked.
    fn eye(&self, purpose: Purpose) -> Point3<f64> {
        match &self.later_lod {
            Some(later) if purpose == Purpose::Later => later.ranges.eye,
            _ => self.lods[Role::Main as usize].ranges.eye,
        }
    }

    /// Brings the map of near trees' shadows to a view, if this frame evaluates the material. Call this once the view's
    /// pages are scheduled.
    pub fn cast_tree_shadows(&self, gpu: &Gpu, purpose: Purpose, pages: Option<&Pages>) {
        let eye = &self.eye(purpose);
        match &self.path {
            Path::VirtualTexture(path) if pages.is_some_and(|pages| path.has_work(pages)) => {
                path.shading.cast_tree_shadows(gpu, eye);
            }
            Path::Reference(path) => path.shading.cast_tree_shadows(gpu, eye),
            Path::VirtualTexture(_) | Path::UserShader(_) => {}
        }
    }

    /// Bakes those pages of this terrain that the cache has admitted.
    pub fn bake_pages(&self, gpu: &Gpu, purpose: Purpose, pages: &mut Pages) {
        if let Path::VirtualTexture(path) = &self.path {
            pages.bake(gpu, &path.shading, &self.eye(purpose));
        }
    }

    /// Lets the driver finish compiling what a planned frame may not need, but a later frame will.
    pub fn warm_up(&self, gpu: &Gpu, pages: &mut Pages) {
        if let Path::VirtualTexture(path) = &self.path {
            path.warm_up(gpu, pages);
        }
    }

    /// Brings the outdated pages of a planned view close to the newest material.
    pub fn preview_changes(&mut self, gpu: &Gpu, role: Role, pages: &mut Pages) {
        if let Path::VirtualTexture(path) = &mut self.path {
            path.preview_changes(gpu, pages, &self.lods[role as usize], role);
        }
    }

    /// Meshes those chunks of a planned view that are not on the GPU as they should be. `complete` lets none wait.
    pub fn mesh(&mut self, role: Role, complete: bool) -> Result<Progress, Error> {
        if !self.terrain.uses_chunks {
            return Ok(Progress::Done);
        }
        // Ripples hide the cracks, so the water's views may follow an edit a few frames late.
        self.meshes.request(role, &self.lods[role as usize], complete || role == Role::Main)
    }

    /// Draws the ground of a planned view. Returns the share of the picture that borrowed a larger tile's page.
    pub fn draw(&mut self, gpu: &Gpu, view: &View, haze: &Haze, pages: Option<&mut Pages>) -> f64 {
        let terrain = &*self.terrain;
        let state = State {
            // The ground is pushed back in depth, so that an overlay passes the depth test.
            recessed: terrain.overlay.is_some(),
            cull: view.back_faces(terrain.ground.is_mirrored()),
            ..view.opaque_state()
        };
        let pass =
            GroundPass { gpu, view, haze, state, lod: &self.lods[view.role as usize], meshes: &self.meshes };
        let exact_tiles = self.exact_tiles.of(view.role);
        let mut borrowed_share = 0.0;
        match &mut self.path {
            Path::VirtualTexture(path) => {
                if let Some(pages) = pages {
                    borrowed_share = path.draw(&pass, pages);
                }
            }
            Path::Reference(path) => path.draw(&pass, exact_tiles),
            Path::UserShader(path) if terrain.is_exact => path.draw_exact(&pass, exact_tiles),
            Path::UserShader(path) => path.draw(&pass),
        }
        if let Some(overlay) = &terrain.overlay {
            overlay.draw(&pass);
        }
        if let Some(sides) = &terrain.cut_sides
            && view.role == Role::Main
        {
            sides.draw(&pass, &terrain.ground);
        }
        borrowed_share
    }
}
