//! Opens whatever a user names: a scene, a lone material or a bare heightmap.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};

use super::fitted::{self, BareHeightmapOptions, Drape, Style};
use super::grounds::GroundCache;
use super::{DEMO, Scene};
use crate::assets::scene::kind::BareMaterial;
use crate::assets::{self, Cache, FileKind, HeightmapOverride, LinkedPicture, SceneDescription};
use crate::elevation::Heightmap;
use crate::files::file::File;
use crate::files::source::{FileSource, Pack};
use crate::process::reading::FileInHand;
use crate::process::threads;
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
    grounds: GroundCache,
    /// How a bare heightmap is read and styled.
    bare_options: BareHeightmapOptions,
    /// The heightmap options that also replace what a scene file says.
    overrides: Vec<HeightmapOverride>,
    progress: Option<Box<dyn Fn(f32) + Send + Sync>>,
    /// See [`Self::files`].
    files: Vec<PathBuf>,
    /// The program's own source of files, which replaces the disk.
    pack: Option<Arc<Pack>>,
}

/// The scene that a bare heightmap gets.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `corrie new` writes the files"))]
pub(crate) struct Fitted {
    pub scene: Scene,
    /// The scene's files, each as its name and its text. The scene file comes first.
    pub documents: Vec<(String, String)>,
    /// The path by which they name the draped picture.
    pub drape_name: Option<String>,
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
    /// heightmap, as the command's flags of those names do. `drapeBands` and `drapeRange` say how a
    /// [draped](Self::drape) TIFF is shown.
    pub fn heightmap_option(&mut self, attribute: &str, value: &str) -> Result<&mut Self, Error> {
        let is_terrain_attribute = self.bare_options.set(attribute, value).map_err(Error::Argument)?;
        if is_terrain_attribute {
            self.overrides
                .push(HeightmapOverride { attribute: attribute.to_owned(), value: value.to_owned() });
        }
        Ok(self)
    }

    /// Lays a picture, or a folder of its tiles, over each bare heightmap from now on. Where both have coordinates, the
    /// picture lies on its own place; otherwise it is stretched over the land. `None` takes it off again.
    ///
    /// ```no_run
    /// let scene = corrie::Loader::new().drape(Some("photo.tif".as_ref())).open("dem.tif")?;
    /// # Ok::<(), corrie::Error>(())
    /// ```
    pub fn drape(&mut self, picture: Option<&Path>) -> &mut Self {
        self.bare_options.drape.file = picture.map(assets::with_own_name);
        self
    }

    /// `report` hears, from any thread, how far the reading of a heightmap or a photo has come: 0 to 1.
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
    /// A bare heightmap, or a folder of its tiles, gets a look fitted to its heights. A terrain material is shown
    /// on the heightmap that it names, or else on the demo's. Any other material takes its place in the demo.
    pub fn open(&mut self, path: impl AsRef<Path>) -> Result<Scene, Error> {
        let path = path.as_ref();
        self.opening(path, |this, file| {
            let mut scene = match FileKind::of(file)? {
                FileKind::Scene => this.load(|loader| loader.load_scene(path)),
                FileKind::Material => this.open_material(path),
                FileKind::Other => return this.open_bare(path, file),
            }?;
            for message in this.ignored_options() {
                let diagnostics = &mut Arc::make_mut(&mut scene.description).diagnostics;
                Arc::make_mut(diagnostics).push(Diagnostic::new(Severity::Warning, path, message));
            }
            Ok(scene)
        })
    }

    /// The warnings for those of the loader's options that have their full effect only on a bare heightmap.
    fn ignored_options(&self) -> Vec<&'static str> {
        let BareHeightmapOptions { reading, style, drape } = &self.bare_options;
        let mut warnings = Vec::new();
        if *style != Style::default() {
            warnings.push("--look and --exaggerate are ignored: they are for a bare heightmap");
        }
        if drape.file.is_some() {
            warnings.push(
                "the picture is not draped: --drape is for a bare heightmap, and a material has `colorMap`",
            );
        }
        if reading.cell_size.is_some() || reading.height_range.is_some() || reading.height_unit.is_some() {
            warnings.push(
                "the scene keeps its own scale, whatever --cell-size, --height-range or --height-unit say",
            );
        }
        if reading.sea_level.is_some() {
            warnings.push("--sea-level shapes the sea bed alone: a scene's water is its own `<Water>`");
        }
        warnings
    }

    fn open_bare(&mut self, path: &Path, file: &File) -> Result<Scene, Error> {
        self.files.extend(assets::companions_to_watch(file));
        // A picture that cannot be opened is reported before the long wait for the heights.
        self.is_drape_located()?;
        let progress = self.progress.as_deref().unwrap_or(&|_| {});
        let heightmap = assets::read_heightmap(file, &self.bare_options.reading, progress)?;
        self.open_fitted(&assets::with_own_name(path), heightmap)
    }

    /// Opens a terrain's material or a scene file on a program's own heights, given as for
    /// [`Scene::from_heights`]. In a scene, the heights go to the first `<Terrain>` that names no `heightmap`.
    /// They have their size already, so that node needs no scale.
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
        let [cells_x, cells_z] = heightmap.field.cells().map(|cells| cells as f64);
        let [_, top] = heightmap.range;
        let size = Vector3::new(cells_x * cell_size[0], top, cells_z * cell_size[1]);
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

    /// Runs `open` on the file at `path`. Starts a new list of files before, and lets the pack forget its files after.
    fn opening(
        &mut self,
        path: &Path,
        open: impl FnOnce(&mut Self, &File) -> Result<Scene, Error>,
    ) -> Result<Scene, Error> {
        self.files.clear();
        if self.pack.is_none() {
            self.files.extend(std::path::absolute(path));
        }
        let _in_hand = FileInHand::new(path);
        threads::start().map_err(|cause| Diagnostic::error(path, cause))?;
        let scene = open(self, &File::in_pack(path, self.pack.as_ref()));
        if let Some(pack) = &self.pack {
            pack.forget();
        }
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
        let heightmap = fitted::heightmap_of(heights, columns, cell_size, false).map_err(Error::Argument)?;
        let name = Path::new("heights");
        threads::start().map_err(|cause| Diagnostic::error(name, cause))?;
        self.open_fitted(name, heightmap)
    }

    /// Whether the picture to drape has coordinates. `None` if there is no such picture.
    fn is_drape_located(&mut self) -> Result<Option<bool>, Error> {
        let options = self.bare_options.drape.clone();
        let Some(file) = &options.file else { return Ok(None) };
        self.with_assets(|loader| loader.is_photo_located(file, options.bands, options.range)).map(Some)
    }

    fn open_fitted(&mut self, path: &Path, heightmap: Heightmap) -> Result<Scene, Error> {
        Ok(self.fit(path, heightmap)?.scene)
    }

    /// Generates the files of a scene that suits the heightmap at `path`, and loads them.
    pub(crate) fn fit(&mut self, path: &Path, mut heightmap: Heightmap) -> Result<Fitted, Error> {
        let picture = self.bare_options.drape.file.clone();
        let mut drape = None;
        if let Some((picture, is_located)) = picture.as_ref().zip(self.is_drape_located()?) {
            let is_placed = is_located && heightmap.location.is_some();
            if !is_placed && (is_located || heightmap.location.is_some()) {
                let lacking = if is_located { "the heightmap" } else { "it" };
                let message =
                    format!("{lacking} has no coordinates, so the picture is stretched over the land");
                heightmap.notes.push(Diagnostic::note(picture, message));
            }
            drape = Some(Drape { name: fitted::name_beside(picture, path), is_placed });
        }
        let documents = fitted::documents(path, &mut heightmap, &self.bare_options, drape.as_ref());
        let drape_name = drape.map(|drape| drape.name);
        let linked =
            drape_name.as_deref().zip(picture.as_deref()).map(|(name, file)| LinkedPicture { name, file });
        let options = heightmap.settled.clone();
        // The generated scene already holds the overrides in their settled form, so they must not apply again.
        let overrides = std::mem::take(&mut self.overrides);
        let scene =
            self.load(|loader| loader.load_generated(&documents, path, Arc::new(heightmap), options, linked));
        self.overrides = overrides;
        Ok(Fitted { scene: scene?, documents, drape_name })
    }

    /// Shows a material that has no scene, in the way that its kind of node declares.
    fn open_material(&mut self, path: &Path) -> Result<Scene, Error> {
        let (material, warnings) = self.with_assets(|loader| loader.load_material(path))?;
        let kind = assets::scene::kind_of_material(material.declaration());
        match kind.bare_material {
            // The material is loaded again with its terrain, which repeats its warnings.
            BareMaterial::OnOwnTerrain => {
                self.open_terrain_material(path, material.heightmap_path().is_some())
            }
            BareMaterial::OnNodeOfDemo => self.open_demo_with(warnings, |demo| {
                if let Some(demos_material) = demo.material_mut((kind.part)(0)) {
                    *demos_material = material;
                }
            }),
            BareMaterial::AddedToDemo(add) => self.open_demo_with(warnings, |demo| {
                // The new node has no element of its own, so messages about it point at the demo's terrain.
                let origin = demo.terrains[0].origin.clone();
                add(demo, origin, material);
            }),
            BareMaterial::Refused(message) => Err(Error::Input(vec![Diagnostic::error(path, message)])),
        }
    }

    fn open_demo_with(
        &mut self,
        warnings: Vec<Diagnostic>,
        change: impl FnOnce(&mut SceneDescription),
    ) -> Result<Scene, Error> {
        let mut scene = self.load(|loader| loader.load_scene(Path::new(DEMO)))?;
        let description = Arc::make_mut(&mut scene.description);
        Arc::make_mut(&mut description.diagnostics).extend(warnings);
        change(description);
        Ok(scene)
    }

    fn open_terrain_material(&mut self, path: &Path, has_heightmap: bool) -> Result<Scene, Error> {
        let (attributes, note) = if has_heightmap {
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
            let mut scene = loader.load_scene_text(path, &terrain_with(path, attributes))?;
            Arc::make_mut(&mut scene.diagnostics).push(Diagnostic::note(path, note));
            Ok(scene)
        })
    }

    /// Runs `read`, and makes the grounds of the scene that it describes.
    fn load(
        &mut self,
        read: impl FnOnce(&mut assets::Loader) -> Result<SceneDescription, Error>,
    ) -> Result<Scene, Error> {
        Ok(Scene::new(self.with_assets(read)?, &mut self.grounds))
    }

    /// Runs `read` with an asset loader that has this loader's cache and options, and notes the files that it used.
    fn with_assets<T>(&mut self, read: impl FnOnce(&mut assets::Loader) -> T) -> T {
        let mut loader = assets::Loader::new(&mut self.cache)
            .with_pack(self.pack.clone())
            .with_progress(self.progress.as_deref().unwrap_or(&|_| {}))
            .with_heightmap_overrides(&self.overrides);
        let result = read(&mut loader);
        self.files.extend(loader.watched().iter().cloned());
        self.files.sort();
        self.files.dedup();
        result
    }
}

/// The text of a scene that lies beside a `material`, and has nothing but one terrain with that material.
fn terrain_with(material: &Path, attributes: &str) -> String {
    let name = fitted::escaped(&material.file_name().unwrap_or_default().to_string_lossy());
    format!(r#"<Terrain material="{name}" {attributes} />"#)
}
