//! What the terrain pass keeps of one landscape, whatever the camera.

use std::rc::Rc;

use super::block_cache::MeshSettings;
use super::cut_sides::CutSides;
use super::inputs::TerrainInputs;
use super::materials::Materials;
use super::overlay::Overlay;
use super::shading::Shading;
use super::user_shader::UserShading;
use super::virtual_texture::PagedShading;
use crate::Error;
use crate::assets::scene::USUAL_MESH_QUALITY;
use crate::render::DebugView;
use crate::render::light::Light;
use crate::render::resources::Uploader;
use crate::scene::changes::{Affected, Changes, Place};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::ground::Ground;
use crate::world::lod::MeshDetail;
use crate::world::pages::PAGE_CONTENT;

/// Trees hide much of the ground, so the mesh of wooded land may stray this many times as far.
const ERROR_BESIDE_TREES: f64 = 3.0;
/// The least that `meshQuality` may scale the mesh's fineness by. Less would lose the outlines.
const LEAST_FINENESS: f64 = 0.25;
/// The most that `meshQuality` may scale the mesh's fineness by. More would overflow the cache of meshes.
const MOST_FINENESS: f64 = 4.0;

/// The three ways of painting the ground.
pub(super) enum GroundShader {
    /// The built-in material, from the page cache.
    Paged(PagedShading),
    /// The built-in material, at every pixel of the full-resolution mesh.
    Exact(Rc<Shading>),
    User(Rc<UserShading>),
}

impl GroundShader {
    /// `None` for a user's shader.
    fn shading(&self) -> Option<&Shading> {
        match self {
            Self::Paged(paged) => Some(&paged.shading),
            Self::Exact(shading) => Some(shading),
            Self::User(_) => None,
        }
    }

    fn user(&self) -> Option<&UserShading> {
        if let Self::User(user) = self { Some(user) } else { None }
    }
}

/// One version of one landscape. A change to the scene makes a new version, which shares what it can with the last.
pub(in crate::render) struct Terrain {
    /// The number of one of the scene's grounds.
    pub(super) landscape: usize,
    pub(super) ground: Ground,
    pub light: Light,
    /// How far the mesh may stray from the ground, in pixels.
    pub(super) mesh_error: f64,
    /// How wide a chunk may be, in pixels.
    pub(super) chunk_pixels: f64,
    pub(super) meshes: MeshSettings,
    /// The local boxes that lakes fill.
    pub(super) lakes: Vec<Aabb>,
    /// Whether the ground is drawn at full resolution.
    pub(super) is_exact: bool,
    /// Whether anything is drawn from the chunks.
    pub(super) uses_chunks: bool,
    /// Whether trees stand on the land. Views then keep their horizons, to cull the trees with.
    pub(super) is_wooded: bool,
    pub(super) ground_shader: GroundShader,
    pub(super) overlay: Option<Overlay>,
    pub(super) cut_sides: Option<CutSides>,
}

impl Terrain {
    /// `materials` are absent where a user's shader takes their place. `old` is the last version on the same land.
    /// Whatever the new version makes out of date in views is added to `changes`.
    pub fn new(
        uploader: &mut Uploader,
        inputs: &TerrainInputs,
        materials: Option<Rc<Materials>>,
        old: Option<&Self>,
        changes: &mut Changes,
    ) -> Result<Self, Error> {
        let ground = inputs.ground();
        let preset = inputs.preset;
        let old_shader = old.map(|old| &old.ground_shader);
        let ground_shader = make_ground_shader(uploader, inputs, materials, old_shader, changes)?;
        let shows_lines = inputs.setup.debug_view == DebugView::Wireframe;
        // A user's shader knows nothing of haze, so an overlay adds the haze.
        let is_overlaid = shows_lines || (inputs.is_hazy() && ground_shader.user().is_some());
        let has_cut_sides = ground.cut_outline.is_some();

        let is_wooded = !inputs.forests.is_empty();
        let mesh_quality = inputs.scene.first_node(inputs.landscape).mesh_quality;
        let fineness = f64::from(mesh_quality / USUAL_MESH_QUALITY).clamp(LEAST_FINENESS, MOST_FINENESS);
        let mesh_error = preset.mesh_error / fineness * if is_wooded { ERROR_BESIDE_TREES } else { 1.0 };
        let chunk_pixels = f64::from(PAGE_CONTENT) * preset.texel_size;
        let waters = inputs.scene.waters();
        let has_water = waters.highest().is_some();
        let floor = ground.bounds().min.y;
        let lakes =
            waters.lakes.iter().map(|lake| lake.bounds(floor).transformed(&ground.to_local)).collect();
        let detail =
            MeshDetail { error: (mesh_error / chunk_pixels) as f32, weights: inputs.relief().errors, waters };

        let terrain = Self {
            landscape: inputs.landscape,
            ground: ground.clone(),
            light: inputs.light.clone(),
            mesh_error,
            chunk_pixels,
            meshes: MeshSettings { detail, with_edges: shows_lines, cache: preset.chunk_cache },
            lakes,
            is_exact: inputs.is_exact(),
            uses_chunks: !inputs.is_exact() || is_overlaid || has_water || has_cut_sides,
            is_wooded,
            ground_shader,
            overlay: is_overlaid.then(|| Overlay::new(uploader.resources, shows_lines)),
            cut_sides: has_cut_sides.then(|| CutSides::new(uploader.resources, inputs)),
        };
        if let Some(old) = old {
            terrain.add_differences(old, changes);
        }
        Ok(terrain)
    }

    /// Adds to `changes` what views have made for `old` and cannot use for this version.
    fn add_differences(&self, old: &Self, changes: &mut Changes) {
        let place = Place::Landscape(self.landscape);
        if self.meshes != old.meshes {
            changes.add(Affected::Meshes, place);
        }
        if !self.light.shades_like(&old.light) {
            changes.add(Affected::Shade, place);
        }
        match (self.ground_shader.shading(), old.ground_shader.shading()) {
            (Some(new), Some(old)) if new.relief != old.relief => changes.add(Affected::Pattern, place),
            // A user's shader has replaced the built-in material, or the other way round.
            (Some(_), None) | (None, Some(_)) => changes.add(Affected::All, place),
            (Some(_), Some(_)) | (None, None) => {}
        }
    }

    /// The built-in materials. `None` where a user's shader takes their place.
    pub fn materials(&self) -> Option<&Rc<Materials>> {
        self.ground_shader.shading().map(|shading| &shading.materials)
    }

    /// Whether the ground is drawn from a page cache.
    pub fn is_paged(&self) -> bool {
        matches!(self.ground_shader, GroundShader::Paged(_))
    }

    /// Whether the ground is drawn from pages, some of which may need gloss pages.
    pub fn has_gloss_pages(&self) -> bool {
        self.is_paged() && self.materials().is_some_and(|materials| materials.options.is_glossy)
    }

    /// Brings edits to the heightmap that a user's shader reads.
    pub fn change_in_place(&self, changes: &Changes) {
        if let Some(user) = self.ground_shader.user() {
            user.follow_edits(&changes.rects(&[Affected::Shape], self.landscape));
        }
    }
}

/// The arguments are as for `Terrain::new`.
fn make_ground_shader(
    uploader: &mut Uploader,
    inputs: &TerrainInputs,
    materials: Option<Rc<Materials>>,
    old: Option<&GroundShader>,
    changes: &mut Changes,
) -> Result<GroundShader, Error> {
    let Some(materials) = materials else {
        let user = UserShading::new(uploader, inputs, old.and_then(GroundShader::user))?;
        return Ok(GroundShader::User(Rc::new(user)));
    };
    let shading = Rc::new(Shading::new(inputs, materials, old.and_then(GroundShader::shading), changes));
    if inputs.is_exact() {
        Ok(GroundShader::Exact(shading))
    } else {
        Ok(GroundShader::Paged(PagedShading::new(uploader.resources, inputs, shading)))
    }
}
