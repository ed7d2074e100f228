//! The vertices and faces of an OBJ file, as it lists them.

use std::ops::Range;

use super::number::are_finite;
use crate::assets::mesh::level_mark::LevelMark;

/// What an OBJ file says. Its numbers need not be finite, and its faces may name entries that the lists lack.
#[derive(Default)]
pub(super) struct Geometry {
    pub positions: Vec<[f32; 3]>,
    /// From 0 to 1, for each position. The list ends with the last position that has a colour.
    pub colours: Vec<Option<[f32; 3]>>,
    /// ZBrush's colours for the positions, from 0 to 1.
    pub polypaint: Vec<[f32; 3]>,
    pub uvs: Vec<[f32; 2]>,
    pub normals: Vec<[f32; 3]>,
    pub corners: Vec<Corner>,
    pub faces: Vec<Face>,
    pub library_lists: Vec<LibraryList>,
    /// In the order in which faces first have them.
    pub material_uses: Vec<MaterialUse>,
    /// What the names of objects and groups say of levels of detail. No two are equal.
    pub level_marks: Vec<LevelMark>,
}

/// Indices into the lists of a [`Geometry`], from 0.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
}

pub(super) struct Face {
    pub line: u32,
    /// Three or more of [`Geometry::corners`].
    pub corners: Range<usize>,
    /// An index into [`Geometry::material_uses`].
    pub material_use: usize,
    pub smoothing: Smoothing,
    /// An index into [`Geometry::level_marks`].
    pub level: Option<u32>,
}

/// Which faces share the normals that are made up for them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Smoothing {
    /// There has been no `s`, as in most scans. The faces of the object of this number are smoothed, but for the seams
    /// of its texture.
    Object(u32),
    Group(u32),
    Off,
}

/// An `mtllib` statement.
pub(super) struct LibraryList {
    pub line: u32,
    pub written: String,
}

/// A `usemtl` statement. Faces that follow none have one with an empty name.
#[derive(Clone, Default)]
pub(super) struct MaterialUse {
    pub line: u32,
    pub written: String,
    /// How many `mtllib` statements come before it.
    pub lists_before: usize,
}

impl Geometry {
    pub fn corners_of(&self, face: &Face) -> &[Corner] {
        &self.corners[face.corners.clone()]
    }

    /// Replaces the content of `positions` with those of a face's corners.
    pub fn positions_of(&self, face: &Face, positions: &mut Vec<[f32; 3]>) -> Result<(), String> {
        positions.clear();
        for corner in self.corners_of(face) {
            let Some(position) = self.positions.get(corner.position as usize) else {
                let number = u64::from(corner.position) + 1;
                let count = self.positions.len();
                return Err(format!(
                    "at line {}, a face names vertex {number}, but the file has {count}",
                    face.line
                ));
            };
            positions.push(*position);
        }
        Ok(())
    }

    /// The index of a corner's texture coordinate, if that is there and is finite.
    pub fn sound_uv(&self, corner: &Corner) -> Option<u32> {
        corner.uv.filter(|&index| self.uvs.get(index as usize).is_some_and(|uv| are_finite(uv)))
    }

    /// The index of a corner's normal, if that is there and has a direction.
    pub fn sound_normal(&self, corner: &Corner) -> Option<u32> {
        let has_direction = |normal: &[f32; 3]| are_finite(normal) && *normal != [0.0; 3];
        corner.normal.filter(|&index| self.normals.get(index as usize).is_some_and(has_direction))
    }
}
