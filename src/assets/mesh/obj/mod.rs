//! Reads Wavefront OBJ files, with the MTL files that hold their materials. Start at [`read`].
//!
//! Both formats are described in Alias|Wavefront's "File Formats", version 4.2, of 1995. Exporters stray far from
//! that book, and the reader follows them.

mod batch;
mod faults;
mod geometry;
mod libraries;
mod look;
mod material;
mod names;
mod number;
mod parser;
mod polygon;
mod statement;
#[cfg(test)]
mod tests;
mod texture_map;

use super::neighbours::Neighbours;
use super::primitive::Primitive;
use libraries::Libraries;
use statement::Source;

/// The triangles of an OBJ file's `text`, sorted by their materials.
pub(super) fn read(text: &str, neighbours: &Neighbours) -> Result<Vec<Primitive>, String> {
    let source = Source::new(text, neighbours.file, neighbours);
    let geometry = parser::parse(&source)?;
    let libraries = Libraries::read(&geometry, &source);
    let materials = libraries.choose(&geometry.material_uses);
    let batches = batch::batches(&geometry, &materials, &source)?;
    let primitives = look::dress(batches, &geometry, &libraries.materials, neighbours)?;
    libraries.warn_of_unknown(&geometry.material_uses, &materials, &source);
    Ok(primitives)
}
