//! A scene as one binary glTF file: its ground, and as much of what is on the ground as is asked for.

use super::glb::Glb;
use super::ground::GroundMesh;
use super::models::{self, Model};
use super::selection::{Plot, Selection};
use super::shapes::Shapes;
use super::{camera, texture, trees, water};
use crate::world::heights::simplify;
use crate::{Error, Renderer, Scene};

/// The most triangles that the ground may have.
pub const MOST_TRIANGLES: usize = simplify::MOST_TRIANGLES;
/// The limit on triangles, beside those under models, when neither a limit nor an error is given.
const USUAL_TRIANGLES: usize = 200_000;

/// What a level can hold beside the ground.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extra {
    Models,
    /// What `<Forest>` nodes scatter or place, so rocks too.
    Trees,
    Water,
    Camera,
}

impl Extra {
    pub const ALL: [Self; 4] = [Self::Models, Self::Trees, Self::Water, Self::Camera];

    /// Whether the scene has any node of this kind.
    pub fn is_in(self, scene: &Scene) -> bool {
        let description = &scene.description;
        match self {
            Self::Models => !description.models.is_empty(),
            Self::Trees => !description.forests.is_empty(),
            Self::Water => !description.waters.is_empty(),
            Self::Camera => description.camera.is_some(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct LevelOptions {
    pub selection: Selection,
    pub extras: Vec<Extra>,
    /// The ground's mesh is refined until it is nowhere further than this from the ground, in world units.
    pub error: Option<f64>,
    /// Refinement stops sooner if all terrains together reach this many triangles.
    pub triangles: Option<usize>,
    /// Scattered trees are thinned evenly until there are no more trees than this.
    pub trees: Option<usize>,
    /// The longer side of the ground's texture, in pixels.
    pub texture_size: u32,
    /// Whether that texture shows the scene's light and shadows, or only the ground's own colour.
    pub bakes_light: bool,
}

#[derive(Debug, Default)]
pub struct ExportedLevel {
    /// The bytes of the file.
    pub glb: Vec<u8>,
    /// The triangles of the ground alone.
    pub triangles: usize,
    /// How far the mesh strays from the ground, in world units.
    pub error: f64,
    pub models: usize,
    pub trees: usize,
    /// The `<Water>` nodes that wet some of the exported ground.
    pub waters: usize,
    pub cameras: usize,
    /// Notes and warnings, each ready to print.
    pub remarks: Vec<String>,
}

impl ExportedLevel {
    pub fn new(scene: &Scene, renderer: &mut Renderer, options: &LevelOptions) -> Result<Self, Error> {
        let selection = &options.selection;
        let has = |extra: Extra| options.extras.contains(&extra);
        let mut level = Self::default();

        // Whatever can be refused comes before the textures, which take long to draw.
        let plots = selection.plots(scene)?;
        let models = if has(Extra::Models) { models::selected(scene, selection) } else { Vec::new() };
        let has_trees = has(Extra::Trees) && !scene.description.forests.is_empty();
        let forests =
            if has_trees { trees::selected(scene, selection, &plots, options.trees)? } else { Vec::new() };
        let meshes = level.mesh_ground(&plots, &models, options)?;

        let mut glb = Glb::default();
        for (plot, mesh) in plots.iter().zip(&meshes) {
            // A user's own shader lights the ground as it likes, so its light cannot be switched off.
            let is_lit = options.bakes_light || scene.first_node(plot.landscape).material.shader().is_some();
            let pictures = texture::draw(scene, plot, renderer, options.texture_size, is_lit)?;
            let is_alone = scene.grounds.len() == 1;
            let name = if is_alone { "Terrain".to_owned() } else { format!("Terrain {}", plot.landscape) };
            mesh.write(&mut glb, &name, &pictures)?;
        }
        let mut shapes = Shapes::default();
        for model in &models {
            model.write(&mut glb, &mut shapes)?;
            level.models += 1;
        }
        for forest in &forests {
            forest.write(&mut glb, &mut shapes)?;
            level.trees += forest.count();
        }
        level.remarks.append(&mut shapes.images.warnings);
        if has(Extra::Water) {
            level.waters = water::write(&mut glb, scene, &meshes);
        }
        if has(Extra::Camera) {
            level.cameras = camera::write(&mut glb, scene);
        }
        if has(Extra::Trees) && !scene.description.ground_covers.is_empty() {
            level
                .remarks
                .push("note: ground cover grows only around the camera, so it is not exported".into());
        }
        level.glb = glb.finish()?;
        Ok(level)
    }

    /// Makes the mesh of each plot, and records how well the meshes meet the `options`.
    fn mesh_ground(
        &mut self,
        plots: &[Plot],
        models: &[Model],
        options: &LevelOptions,
    ) -> Result<Vec<GroundMesh>, Error> {
        let footprints = plots.iter().map(|plot| models::footprints(models, plot));
        let footprints = footprints.collect::<Result<Vec<_>, _>>()?;
        let under_models: usize = footprints.iter().map(|footprints| footprints.triangles).sum();
        let usual = if options.error.is_some() { MOST_TRIANGLES } else { USUAL_TRIANGLES + under_models };
        let limit = options.triangles.unwrap_or(usual.min(MOST_TRIANGLES));
        let share = limit.saturating_sub(under_models) / plots.len();

        let mut meshes = Vec::new();
        for (plot, footprints) in plots.iter().zip(&footprints) {
            let error = options.error.unwrap_or(0.0);
            let mesh = GroundMesh::new(plot, &footprints.cells, error, share + footprints.triangles);
            self.triangles += mesh.triangles.len();
            self.error = self.error.max(mesh.error);
            meshes.push(mesh);
        }
        if under_models > 0 && self.triangles > limit {
            self.remarks.push(format!(
                "warning: {limit} triangles are too few for the ground under the models, and leave none for the rest"
            ));
        } else if options.error.is_some() && meshes.iter().any(|mesh| mesh.is_cut_short) {
            self.remarks.push(format!("warning: {limit} triangles are too few for that --error"));
        }
        Ok(meshes)
    }
}
