//! Sorts a file's primitives into levels of detail, by the marks that names or `MSFT_lod` have given them.

use std::collections::{BTreeMap, BTreeSet};

use super::level_mark::{LevelMark, Object};
use super::primitive::{Primitive, check_triangles};
use super::{Mesh, Neighbours};

/// The most levels of detail in one model, with the finest.
const MAX_LEVELS: usize = 8;
/// A file does not say how far its levels stray. Each is taken to stray by this share of the width that its triangles
/// would have if they tiled a square as wide as the model.
const ERROR_IN_TRIANGLE_WIDTHS: f32 = 1.0 / 8.0;

/// One level of detail, as a file has it.
pub(super) struct FileLevel<'a> {
    pub primitives: Vec<&'a Primitive>,
    /// The least [`LevelMark::coverage`] of the versions that start at this level.
    pub coverage: Option<f32>,
}

/// The levels that have any triangles, finest first. Those past the limits are left out, with a warning.
///
/// A primitive with no mark is in every level, and an object that lacks a level keeps the version that it had. But a
/// level whose objects are all new, such as a tree's `Billboard_LOD3`, takes the place of all earlier objects.
pub(super) fn sort_into_levels<'a>(
    primitives: &'a [Primitive],
    neighbours: &Neighbours,
) -> Result<Vec<FileLevel<'a>>, String> {
    let mut marks_by_number: BTreeMap<u32, Vec<&LevelMark>> = BTreeMap::new();
    for mark in primitives.iter().filter_map(|primitive| primitive.level.as_ref()) {
        marks_by_number.entry(mark.number).or_default().push(mark);
    }
    if marks_by_number.is_empty() {
        marks_by_number.insert(0, Vec::new());
    }
    if marks_by_number.len() > MAX_LEVELS {
        neighbours.warn(format!(
            "the mesh lacks its coarsest levels of detail: it has {}, and the limit is {MAX_LEVELS}",
            marks_by_number.len()
        ));
    }

    let mut levels = Vec::new();
    let mut triangles_in_all = 0;
    // For each object, the number of the version that the level shows.
    let mut shown: BTreeMap<&Object, u32> = BTreeMap::new();
    for (number, marks) in marks_by_number.into_iter().take(MAX_LEVELS) {
        let objects: BTreeSet<_> = marks.iter().map(|mark| &mark.object).collect();
        if !objects.iter().any(|object| shown.contains_key(object)) {
            shown.clear();
        }
        shown.extend(objects.into_iter().map(|object| (object, number)));
        let is_shown = |mark: &LevelMark| shown.get(&mark.object) == Some(&mark.number);
        let members = primitives.iter().filter(|primitive| primitive.level.as_ref().is_none_or(is_shown));
        let members: Vec<_> = members.collect();
        let triangles: usize = members.iter().map(|primitive| primitive.indices.len() / 3).sum();
        triangles_in_all += triangles;
        match check_triangles(triangles_in_all) {
            Ok(()) if triangles == 0 => {}
            Ok(()) => {
                let coverage = marks.iter().filter_map(|mark| mark.coverage).reduce(f32::min);
                levels.push(FileLevel { primitives: members, coverage });
            }
            Err(cause) if levels.is_empty() => return Err(cause),
            Err(cause) => {
                neighbours.warn(format!("the mesh lacks its coarsest levels of detail: with them, {cause}"));
                break;
            }
        }
    }
    Ok(levels)
}

/// A guess at [`Mesh::error`] for a `level` that a file holds of the mesh `finest`.
pub(super) fn guessed_error(level: &Mesh, finest: &Mesh) -> f32 {
    let bounds = finest.bounds();
    let width = (bounds.max - bounds.min).norm() as f32;
    ERROR_IN_TRIANGLE_WIDTHS * width / (level.triangle_count() as f32).sqrt()
}
