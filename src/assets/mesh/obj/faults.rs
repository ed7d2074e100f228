//! Counts the faces that cannot be drawn as they are written, so that each kind of fault gets one message.

use super::geometry::{Face, Geometry};
use super::number::are_finite;
use super::polygon::MAX_CONCAVE_CORNERS;
use super::statement::{Source, quoted};

/// The faces that have one kind of fault.
#[derive(Default)]
pub(super) struct Faulty<'a> {
    first: Option<&'a Face>,
    count: usize,
}

#[derive(Default)]
pub(super) struct Faults<'a> {
    /// Faces with a position that is not finite.
    pub without_place: Faulty<'a>,
    /// Concave faces that are past the limits.
    pub too_intricate: Faulty<'a>,
    /// Faces that name a texture coordinate or a normal past the end of its list.
    dangling: Faulty<'a>,
    has_bad_uvs: bool,
    has_bad_normals: bool,
}

impl<'a> Faulty<'a> {
    pub fn add(&mut self, face: &'a Face) {
        self.first.get_or_insert(face);
        self.count += 1;
    }

    /// Warns of the first face, if there is one, and says how many follow.
    fn warn(&self, source: &Source, message: &str) {
        let Some(face) = self.first else { return };
        match self.count {
            1 => source.warn(face.line, message),
            count => source.warn(face.line, format!("{message} ({count} faces in all)")),
        }
    }
}

impl<'a> Faults<'a> {
    /// Checks the texture coordinates and normals of a face.
    pub fn check_corners(&mut self, geometry: &Geometry, face: &'a Face) {
        // Many exporters write `1/1/1` although they write no such list. Nothing is amiss then.
        let is_past = |index: u32, count: usize| count > 0 && index as usize >= count;
        let is_within = |index: u32, count: usize| (index as usize) < count;
        let uvs = geometry.uvs.len();
        let normals = geometry.normals.len();
        let mut dangles = false;
        for corner in geometry.corners_of(face) {
            if let Some(uv) = corner.uv {
                dangles |= is_past(uv, uvs);
                self.has_bad_uvs |= is_within(uv, uvs) && geometry.sound_uv(corner).is_none();
            }
            if let Some(normal) = corner.normal {
                dangles |= is_past(normal, normals);
                self.has_bad_normals |= is_within(normal, normals) && geometry.sound_normal(corner).is_none();
            }
        }
        if dangles {
            self.dangling.add(face);
        }
    }

    /// Gives the warnings and the note's items. It is an error if no face is left to draw.
    pub fn report(&self, geometry: &Geometry, source: &Source) -> Result<(), String> {
        self.report_positions(geometry, source)?;
        self.dangling.warn(source, "a face names a `vt` or a `vn` that the file lacks, so one is made up");
        let intricate = format!(
            "a concave face is drawn as if it were convex: it has over {MAX_CONCAVE_CORNERS} corners, or follows too \
             many that are nearly as large; export the model as triangles"
        );
        self.too_intricate.warn(source, &intricate);
        if self.has_bad_uvs {
            source.neighbours.leave_out("texture coordinates that are not finite");
        }
        if self.has_bad_normals {
            source.neighbours.leave_out("normals that have no direction");
        }
        Ok(())
    }

    fn report_positions(&self, geometry: &Geometry, source: &Source) -> Result<(), String> {
        let Some(face) = self.without_place.first else { return Ok(()) };
        let mut indices = geometry.corners_of(face).iter().map(|corner| corner.position as usize);
        let index = indices.find(|&index| !are_finite(&geometry.positions[index]));
        // Finding the statement again spares every sound file a list of line numbers.
        let mut statements = source.statements().filter(|statement| statement.keyword == "v");
        let Some(statement) = index.and_then(|index| statements.nth(index)) else { return Ok(()) };
        let cause = match statement.words().next() {
            Some(_) => format!("the position {} is not finite", quoted(&statement.rest)),
            None => "`v` has no numbers".to_owned(),
        };
        match self.without_place.count {
            count if count == geometry.faces.len() => {
                return Err(format!("at line {}, {cause}", statement.line));
            }
            1 => source.warn(statement.line, format!("{cause}, so its face is left out")),
            count => {
                source.warn(statement.line, format!("{cause}; {count} faces with such a vertex are left out"))
            }
        }
        Ok(())
    }
}
