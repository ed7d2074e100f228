//! Finds a model's MTL files, and in them the material that each `usemtl` names.

use foldhash::HashMap;

use super::geometry::{Geometry, MaterialUse};
use super::material::{self, Material};
use super::names::{library_names, loose_name, material_name};
use super::statement::{Source, quoted};
use crate::assets::mesh::neighbours::{Neighbour, Neighbours};
use crate::files::suggest::closest;
use crate::files::text::Text;

/// The most MTL files that are read for one model.
const MAX_LIBRARIES: usize = 1024;
/// The most unknown materials that get a warning each.
const MOST_UNKNOWN_NAMES: usize = 10;
/// The most materials that a warning offers to choose from.
const MOST_OFFERED_NAMES: usize = 8;
/// What exporters write after `usemtl` for faces without a material, as loose names.
const NO_MATERIAL: [&str; 5] = ["", "(null)", "none", "default", "defaultmat"];

/// The materials of one MTL file, as indices into [`Libraries::materials`]. Of two with one name, the later counts.
struct Library {
    by_name: HashMap<String, usize>,
    by_loose_name: HashMap<String, usize>,
}

/// All the MTL files of one model.
#[derive(Default)]
pub(super) struct Libraries {
    pub materials: Vec<Material>,
    libraries: Vec<Library>,
    /// For each `mtllib` statement, its files that could be read, as indices into `libraries`.
    lists: Vec<Vec<usize>>,
    /// Whether some file could not be read. Its warning then explains every unknown material.
    is_incomplete: bool,
}

impl Libraries {
    /// Reads the files that the model names. If it names none that can be read, the MTL file of its own name serves.
    pub fn read(geometry: &Geometry, source: &Source) -> Self {
        let neighbours = source.neighbours;
        let mut this = Self::default();
        let mut tried = HashMap::default();
        let mut failures = Vec::new();
        for list in &geometry.library_lists {
            let mut files = Vec::new();
            for name in library_names(&list.written) {
                if tried.len() == MAX_LIBRARIES && !tried.contains_key(name) {
                    source.warn(
                        list.line,
                        format!("there are too many MTL files; the limit is {MAX_LIBRARIES}"),
                    );
                    this.is_incomplete = true;
                    break;
                }
                let add = || {
                    let failure =
                        |cause| failures.push(format!("{cause}, named at {}", source.place(list.line)));
                    this.add(name, neighbours).map_err(failure).ok()
                };
                files.extend(*tried.entry(name).or_insert_with(add));
            }
            this.lists.push(files);
        }
        // Renaming a model and its MTL file leaves the old name in `mtllib`.
        let own_name = source.file.name().with_extension("mtl");
        let own_name = own_name.file_name().unwrap_or_default().to_string_lossy();
        let uses_own = this.libraries.is_empty()
            && geometry.material_uses.iter().any(names_material)
            && source.file.beside(&own_name).stamp().is_some()
            && this.add(&own_name, neighbours).is_ok();
        for failure in failures {
            this.is_incomplete |= !uses_own;
            neighbours.warn(if uses_own {
                format!("the mesh takes its materials from `{own_name}`: {failure}")
            } else {
                format!("the mesh lacks its materials: {failure}")
            });
        }
        this
    }

    /// Reads the file that the model names as `written`, and returns its index.
    fn add(&mut self, written: &str, neighbours: &Neighbours) -> Result<usize, String> {
        let Neighbour { file, bytes } = neighbours.read(written, neighbours.file)?;
        let text =
            Text::decode(&file, &bytes).map_err(|failure| format!("`{written}`: {}", failure.message()))?;
        let materials = material::parse(&Source::new(&text.content, &file, neighbours));
        if materials.is_empty() {
            return Err(format!("there is no `newmtl` in `{written}`"));
        }
        let numbered = || materials.iter().zip(self.materials.len()..);
        self.libraries.push(Library {
            by_name: numbered().map(|(material, index)| (material.name.clone(), index)).collect(),
            by_loose_name: numbered().map(|(material, index)| (loose_name(&material.name), index)).collect(),
        });
        self.materials.extend(materials);
        Ok(self.libraries.len() - 1)
    }

    /// For each use, the index of its material. The files of the last `mtllib` before it are searched first, in their
    /// order; then those of earlier statements; and then those of later ones.
    pub fn choose(&self, uses: &[MaterialUse]) -> Vec<Option<usize>> {
        let mut order: Vec<_> = (0..self.libraries.len()).collect();
        let mut lists_applied = 0;
        let choose = |material_use: &MaterialUse| {
            for list in &self.lists[lists_applied..material_use.lists_before] {
                for &library in list.iter().rev() {
                    order.retain(|&other| other != library);
                    order.insert(0, library);
                }
            }
            lists_applied = material_use.lists_before;
            let libraries = || order.iter().map(|&index| &self.libraries[index]);
            let name = &material_use.written;
            let loose = loose_name(name);
            let exact = libraries().find_map(|library| library.by_name.get(name));
            exact.or_else(|| libraries().find_map(|library| library.by_loose_name.get(&loose))).copied()
        };
        uses.iter().map(choose).collect()
    }

    /// Warns of the `uses` for which no material was `chosen`.
    pub fn warn_of_unknown(&self, uses: &[MaterialUse], chosen: &[Option<usize>], source: &Source) {
        if self.is_incomplete {
            return;
        }
        let unmatched = uses.iter().zip(chosen).filter(|(_, chosen)| chosen.is_none());
        let mut unknown = unmatched.map(|(material_use, _)| material_use).filter(|it| names_material(it));
        for MaterialUse { line, written, .. } in unknown.by_ref().take(MOST_UNKNOWN_NAMES) {
            let name = material_name(written);
            if self.libraries.is_empty() {
                source.warn(
                    *line,
                    format!("`usemtl` names {}, but no `mtllib` names an MTL file", quoted(name)),
                );
                return;
            }
            source.warn(
                *line,
                format!("`usemtl` names {}, which no MTL file has; {}", quoted(name), self.hint(name)),
            );
        }
        if let Some(next) = unknown.next() {
            source.warn(
                next.line,
                format!("`usemtl` names the first of {} more unknown materials", unknown.count() + 1),
            );
        }
    }

    /// Suggests the material that was meant by an unknown `name`, or else lists the first few.
    fn hint(&self, name: &str) -> String {
        let known = self.materials.iter().map(|material| material_name(&material.name));
        if let Some(likely) = closest(name, known.clone()) {
            return format!("did you mean {}?", quoted(likely));
        }
        let offered: Vec<_> = known.take(MOST_OFFERED_NAMES).map(quoted).collect();
        let more = if offered.len() < self.materials.len() { " and more" } else { "" };
        format!("known here: {}{more}", offered.join(", "))
    }
}

fn names_material(material_use: &MaterialUse) -> bool {
    !NO_MATERIAL.contains(&loose_name(&material_use.written).as_str())
}
