//! Opens whatever a user names: a scene, a lone material or a bare heightmap.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use super::fitted::{self, BareHeightmapOptions, Style};
use super::{DEMO, Part, Scene};
use crate::assets::scene::EffectNode;
use crate::assets::{self, Cache, FileKind, SceneDescription};
use crate::elevation::Heightmap;
use crate::files::file::File;
use crate::files::source::{FileSource, Pack};
use crate::{Diagnostic, Error, Severity};

/// Opens scenes, and remembers what it decoded: opening the same files again reads only those that
/// have changed, and a renderer keeps the textures of the rest.
///
/// ```no_run
/// let mut loader = corrie::Loader::new();
/// loader.heightmap_option("encoding", "terrarium")?;
/// let scene = loader.open("tile.png")?;
/// # Ok::<(), corrie::Error>(())
/// ```
#[derive(Default)]
pub struct Loader {
    cache: Cache,
    grounds: super::grounds::GroundCache,
    bare_options: BareHeightmapOptions,
    overrides: Vec<(String, String)>,
    progress: Option<Box<dyn Fn(f32) + Send + Sync>>,
    files: Vec<PathBuf>,
    pack: Option<Arc<Pack>>,
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").field("heightmap_options", &self.overrides).finish_non_exhaustive()
    }
}

impl Loader {
    /// A loader that remembers nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets one of `<Terrain>`'s heightmap attributes, such as `encoding` or `flipRows`, for every
    /// heightmap and in place of what a scene file says. `look` and `exaggerate` style the scene of a bare
    /// heightmap, as the command's flags of those names do.
    pub fn heightmap_option(&mut self, attribute: &str, value: &str) -> Result<&mut Self, Error> {
        if self.bare_options.set(attribute, value).map_err(Error::Argument)? {
            self.overrides.push((attribute.to_owned(), value.to_owned()));
        }
        Ok(self)
    }

    /// `report` hears, from any thread, how far the reading of a heightmap has come: 0 to 1.
    pub fn on_progress(&mut self, report: impl Fn(f32) + Send + Sync + 'static) -> &mut Self {
        self.progress = Some(Box::new(report));
        self
    }

    /// Reads every file from `source` from now on, and none from the disk. `builtin:` paths work as before.
    pub fn source(&mut self, source: impl FileSource + 'static) -> &mut Self {
        self.pack = Some(Pack::new(source));
        self
    }

    /// Opens a scene file, a material or a bare heightmap, whichever `path` holds.
    ///
    /// A bare heightmap, or a folder of its tiles, gets a look fitted to its heights. A terrain material is shown on the heightmap
    /// that it names, or else on the demo's; any other material takes its place in the demo.
    pub fn open(&mut self, path: impl AsRef<Path>) -> Result<Scene, Error> {
        let path = path.as_ref();
        self.opening(path, |this, file| {
            let mut scene = match FileKind::of(file)? {
                FileKind::Scene => this.load(|loader| loader.load_scene(path)),
                FileKind::Material => this.open_material(path),
                FileKind::Other => return this.open_bare(path, file),
            }?;
            let BareHeightmapOptions { reading, style } = &this.bare_options;
            let is_sized = reading.cell_size.or(reading.height_range).is_some() || reading.height_unit.is_some();
            let ignored = [
                (*style != Style::default(), "--look and --exaggerate are ignored: they are for a bare heightmap"),
                (is_sized, "the scene keeps its own scale, whatever --cell-size, --height-range or --height-unit say"),
                (reading.sea_level.is_some(), "--sea-level shapes the sea bed alone: a scene's water is its own `<Water>`"),
            ];
            for (_, message) in ignored.into_iter().filter(|(applies, _)| *applies) {
                let diagnostics = &mut Arc::make_mut(&mut scene.description).diagnostics;
                Arc::make_mut(diagnostics).push(Diagnostic::new(Severity::Warning, path, message));
            }
            Ok(scene)
        })
    }

    fn open_bare(&mut self, path: &Path, file: &File) -> Result<Scene, Error> {
        let companions = assets::companions(file);
        self.files.extend(companions.iter().filter_map(|other| std::path::absolute(other.disk_path()?).ok()));
        let progress = self.progress.as_deref().unwrap_or(&|_| {});
        let heightmap = assets::read_heightmap(file, &self.bare_options.reading, progress)?;
        self.open_fitted(&assets::with_own_name(path), heightmap)
    }

    /// Opens a terrain's material or a scene file on a program's own heights, given as for
    /// [`Scene::from_heights`]. In a scene, they go to the first `<Terrain>` that names no `heightmap`. They have
    /// their size already, so that node needs no scale.
    ///
    /// The terrain's unit cube, by which a material lays out its maps, starts at height 0 and is as tall as the land
    /// is wide. So edited heights look the same when they are opened again.
    pub fn open_on_heights(
        &mut self,
        path: impl AsRef<Path>,
        heights: &[f32],
        columns: usize,
        cell_size: [f64; 2],
    ) -> Result<Scene, Error> {
        let path = path.as_ref();
        let heightmap = fitted::heightmap_of(heights, columns, cell_size, true).map_err(Error::Argument)?;
        let [across, along] = heightmap.field.cells().map(|cells| cells as f64);
        let size = Vector3::new(across * cell_size[0], heightmap.range[1], along * cell_size[1]);
        let unit_cube = Matrix4::new_nonuniform_scaling(&size);
        self.opening(path, |this, file| {
            let kind = FileKind::of(file)?;
            this.load(|loader| {
                loader.give_heights(heightmap, unit_cube);
                match kind {
                    FileKind::Material => loader.load_scene_text(path, &terrain_with(path, "")),
                    _ => loader.load_scene(path),
                }
            })
        })
    }

    fn opening(
        &mut self,
        path: &Path,
        open: impl FnOnce(&mut Self, &File) -> Result<Scene, Error>,
    ) -> Result<Scene, Error> {
        self.files = std::path::absolute(path).into_iter().filter(|_| self.pack.is_none()).collect();
        let scene = open(self, &File::in_pack(path, self.pack.as_ref()));
        self.pack.iter().for_each(|pack| pack.forget());
        scene
    }

    /// The files on disk that the last [`open`](Self::open) read or looked for, even if it failed: those to
    /// watch for changes. Many of them do not exist.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub(super) fn open_heights(
        &mut self,
        heights: &[f32],
        columns: usize,
        cell_size: [f64; 2],
    ) -> Result<Scene, Error> {
        self.open_fitted(
            Path::new("heights"),
            fitted::heightmap_of(heights, columns, cell_size, false).map_err(Error::Argument)?,
        )
    }

    fn open_fitted(&mut self, path: &Path, mut heightmap: Heightmap) -> Result<Scene, Error> {
        let documents = fitted::documents(path, &mut heightmap, &self.bare_options.style);
        let options = heightmap.settled.clone();
        // The scene has the overrides in it already, as they were settled.
        let overrides = std::mem::take(&mut self.overrides);
        let scene = self.load(|loader| loader.load_generated(&documents, path, Arc::new(heightmap), options));
        self.overrides = overrides;
        scene
    }

    fn open_material(&mut self, path: &Path) -> Result<Scene, Error> {
        let (material, warnings) = self.with_assets(|loader| loader.load_material(path))?;
        let part = match material.declaration().name {
            "Sky" => Part::Sky,
            "Water" => Part::Water,
            "GroundCover" => Part::GroundCover(0),
            "Forest" => Part::Forest(0),
            "Model" => {
                let message =
                    "a model's material has no mesh to be shown on; open a scene whose `<Model>` names it";
                return Err(Error::Input(vec![Diagnostic::error(path, message)]));
            }
            "DistanceBlur" => Part::DistanceBlur,
            _ => return self.open_terrain_material(path, material.heightmap_path().is_some()),
        };
        let mut scene = self.load(|loader| loader.load_scene(Path::new(DEMO)))?;
        let description = Arc::make_mut(&mut scene.description);
        Arc::make_mut(&mut description.diagnostics).extend(warnings);
        match part {
            Part::DistanceBlur => {
                description.blur =
                    Some(EffectNode { origin: description.terrains[0].origin.clone(), material })
            }
            _ => scene.material_mut(part).into_iter().for_each(|slot| *slot = material.clone()),
        }
        Ok(scene)
    }

    fn open_terrain_material(&mut self, path: &Path, has_heightmap: bool) -> Result<Scene, Error> {
        let (land, note) = if has_heightmap {
            (
                r#"sx="2048" sy="500" sz="2048""#,
                "a material has no size, so its terrain is shown 2048 wide and 500 high",
            )
        } else {
            (
                r#"heightmap="builtin:height.png" sx="4096" sy="1400" sz="4096""#,
                "the material names no heightmap, so it is shown on the demo's",
            )
        };
        self.load(|loader| {
            let mut scene = loader.load_scene_text(path, &terrain_with(path, land))?;
            Arc::make_mut(&mut scene.diagnostics).push(Diagnostic::note(path, note));
            Ok(scene)
        })
    }

    fn load(
        &mut self,
        read: impl FnOnce(&mut assets::Loader) -> Result<SceneDescription, Error>,
    ) -> Result<Scene, Error> {
        Ok(Scene::new(self.with_assets(read)?, &mut self.grounds))
    }

    fn with_assets<T>(&mut self, read: impl FnOnce(&mut assets::Loader) -> T) -> T {
        let loader = assets::Loader::new(&mut self.cache)
            .with_pack(self.pack.clone())
            .with_progress(self.progress.as_deref().unwrap_or(&|_| {}));
        let mut loader = self
            .overrides
            .iter()
            .fold(loader, |loader, (name, value)| loader.with_heightmap_option(name, value));
        let result = read(&mut loader);
        self.files.extend(loader.watched().iter().cloned());
        self.files.sort();
        self.files.dedup();
        result
    }
}

/// The text of a scene that lies beside a terrain's material, and has nothing else.
fn terrain_with(material: &Path, attributes: &str) -> String {
    let name = fitted::escaped(&material.file_name().unwrap_or_default().to_string_lossy());
    format!(r#"<Terrain material="{name}" {attributes} />"#)
}
