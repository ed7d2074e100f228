//! Reads the statements of an OBJ file into lists of vertices and faces.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::geometry::{Corner, Face, Geometry, LibraryList, MaterialUse, Smoothing};
use super::names::material_name;
use super::number::{BRIGHTEST_UNIT_COLOUR, are_finite};
use super::statement::{Source, Statement, quoted};
use crate::assets::mesh::level_mark::{LevelMark, Object};
use crate::assets::mesh::primitive::check_triangles;

/// The most positions in one file, and also the most texture coordinates and the most normals.
const MAX_VERTICES: usize = 1 << 25;
/// The hexadecimal digits of one vertex in ZBrush's `#MRGB` comments: two each for a mask, red, green and blue.
const POLYPAINT_DIGITS: usize = 8;

/// A [`Geometry`] in the making, and what earlier statements have set for the next face.
struct Parser<'a> {
    source: &'a Source<'a>,
    geometry: Geometry,
    triangles: usize,
    /// The line of the first `l` that has three or more points.
    first_polyline: Option<u32>,
    smoothing: Smoothing,
    /// The last `usemtl`, until a face has used it.
    pending_use: Option<MaterialUse>,
    current_use: usize,
    /// The index of each name that has been used since the last `mtllib`.
    uses_by_name: HashMap<String, usize>,
    /// The level of detail of the last `o`, as an index into the geometry's marks.
    object_level: Option<u32>,
    /// The level of detail of the last `g` within that object.
    group_level: Option<u32>,
    /// The index of each mark, by its object and its number.
    known_levels: BTreeMap<(Object, u32), u32>,
}

/// The result has at least one face.
pub(super) fn parse(source: &Source) -> Result<Geometry, String> {
    let mut parser = Parser {
        source,
        geometry: Geometry::default(),
        triangles: 0,
        first_polyline: None,
        smoothing: Smoothing::Object(0),
        pending_use: Some(MaterialUse::default()),
        current_use: 0,
        uses_by_name: HashMap::default(),
        object_level: None,
        group_level: None,
        known_levels: BTreeMap::new(),
    };
    for statement in source.statements() {
        parser.take(&statement).map_err(|cause| format!("at line {}, {cause}", statement.line))?;
    }
    // A scene that names a file of only polylines has always opened. A face without area keeps it so.
    if let Some(line) = parser.first_polyline
        && parser.geometry.faces.is_empty()
    {
        source.warn(line, "lines are not drawn, and the file has no faces; export it as polygons");
        parser.face(&Statement { line, keyword: "f".into(), rest: "1 1 1".into() })?;
    }
    let mut geometry = parser.geometry;
    if geometry.faces.is_empty() {
        let cause = if geometry.positions.is_empty() {
            "it has no faces and no vertices; only OBJ, glTF and GLB files are read"
        } else {
            "it has no faces; points, lines and curves are not drawn, so export it as polygons"
        };
        return Err(cause.to_owned());
    }
    if geometry.colours.iter().flatten().flatten().any(|&channel| channel > BRIGHTEST_UNIT_COLOUR) {
        geometry.colours.iter_mut().flatten().flatten().for_each(|channel| *channel /= 255.0);
    }
    Ok(geometry)
}

impl Parser<'_> {
    fn take(&mut self, statement: &Statement) -> Result<(), String> {
        let Statement { line, keyword, rest } = statement;
        match &**keyword {
            "v" => self.position(statement)?,
            "vt" => self.uv(statement)?,
            "vn" => self.normal(statement)?,
            // `fo` is the name that a face had before version 3.0.
            "f" | "fo" => self.face(statement)?,
            "o" => {
                self.object_level = self.start_object(rest);
                self.group_level = None;
            }
            "g" => self.group_level = self.start_object(rest),
            "s" => self.smoothing_group(statement),
            "mtllib" => {
                self.geometry.library_lists.push(LibraryList { line: *line, written: rest.to_string() });
                self.uses_by_name.clear();
            }
            "usemtl" => {
                let lists_before = self.geometry.library_lists.len();
                self.pending_use = Some(MaterialUse { line: *line, written: rest.to_string(), lists_before });
            }
            "p" => self.source.neighbours.leave_out("points and lines"),
            "l" => {
                self.source.neighbours.leave_out("points and lines");
                if statement.words().count() >= 3 {
                    self.first_polyline.get_or_insert(*line);
                }
            }
            "curv" | "curv2" | "surf" => self.source.neighbours.leave_out("curves and curved surfaces"),
            "maplib" | "usemap" => self.source.neighbours.leave_out("textures that `usemap` names"),
            // These only describe curves and curved surfaces.
            "vp" | "cstype" | "deg" | "bmat" | "step" | "parm" | "trim" | "hole" | "scrv" | "sp" | "end"
            | "con" | "mg" | "ctech" | "stech" => {}
            // These are settings of Wavefront's own programs.
            "bevel" | "c_interp" | "d_interp" | "lod" | "shadow_obj" | "trace_obj" => {}
            "#mrgb" => self.polypaint(rest),
            comment if comment.starts_with('#') => {}
            _ => self.source.leave_out_unknown(statement),
        }
        Ok(())
    }

    fn position(&mut self, statement: &Statement) -> Result<(), String> {
        let Geometry { positions, colours, .. } = &mut self.geometry;
        let position = match statement.numbers(0)?[..] {
            // An empty statement still takes its number, as it does in other readers. So do `vt` and `vn`.
            [] => [f32::NAN; 3],
            [x, y, z, w] if w != 0.0 => [x / w, y / w, z / w],
            [x, y, z] | [x, y, z, _] => [x, y, z],
            [x, y, z, red, green, blue, ref opacity @ ..] => {
                let colour = [red, green, blue];
                colours.resize(positions.len(), None);
                colours.push(are_finite(&colour).then_some(colour));
                if opacity.first().is_some_and(|&opacity| opacity < 1.0) {
                    self.source.neighbours.leave_out("the opacities of vertices");
                }
                [x, y, z]
            }
            ref numbers => {
                return Err(format!("`v` needs 3 numbers, or 6 with a colour, but has {}", numbers.len()));
            }
        };
        push(positions, position)
    }

    fn uv(&mut self, statement: &Statement) -> Result<(), String> {
        let uv = match statement.numbers(0)?[..] {
            [] => [f32::NAN; 2],
            [u] => [u, 0.0],
            [u, v, ..] => [u, v],
        };
        push(&mut self.geometry.uvs, uv)
    }

    fn normal(&mut self, statement: &Statement) -> Result<(), String> {
        let normal = match statement.numbers(0)?[..] {
            [] => [f32::NAN; 3],
            [x, y, z, ..] => [x, y, z],
            ref numbers => return Err(format!("`vn` needs 3 numbers, but has {}", numbers.len())),
        };
        push(&mut self.geometry.normals, normal)
    }

    fn face(&mut self, statement: &Statement) -> Result<(), String> {
        let start = self.geometry.corners.len();
        for (number, word) in (1..).zip(statement.words()) {
            let corner = self.corner(word)?;
            self.geometry.corners.push(corner);
            self.triangles += usize::from(number >= 3);
            check_triangles(self.triangles)?;
        }
        let corners = start..self.geometry.corners.len();
        if corners.len() < 3 {
            if !corners.is_empty() {
                self.source.neighbours.leave_out("points and lines");
            }
            self.geometry.corners.truncate(start);
            return Ok(());
        }
        if let Some(material_use) = self.pending_use.take() {
            let uses = &mut self.geometry.material_uses;
            self.current_use = *self.uses_by_name.entry(material_use.written.clone()).or_insert(uses.len());
            if self.current_use == uses.len() {
                uses.push(material_use);
            }
        }
        let face = Face {
            line: statement.line,
            corners,
            material_use: self.current_use,
            smoothing: self.smoothing,
            level: self.group_level.or(self.object_level),
        };
        self.geometry.faces.push(face);
        Ok(())
    }

    /// Reads `1`, `1/2`, `1//3` or `1/2/3`.
    fn corner(&self, word: &str) -> Result<Corner, String> {
        let malformed =
            || format!("{} is not a face's corner, such as `1`, `1/2`, `1//3` or `1/2/3`", quoted(word));
        let mut numbers = [None; 3];
        for (place, part) in word.split('/').enumerate().filter(|(_, part)| !part.is_empty()) {
            let number = part.parse::<i64>().map_err(|_| malformed())?;
            *numbers.get_mut(place).ok_or_else(malformed)? = Some(number);
        }
        let [position, uv, normal] = numbers;
        let Geometry { positions, uvs, normals, .. } = &self.geometry;
        let number = position.ok_or_else(malformed)?;
        let position = index(number, positions.len()).ok_or_else(|| match number {
            0 => "a face names vertex 0, but vertices count from 1".to_owned(),
            _ => format!("a face names vertex {number}, but only {} come before it", positions.len()),
        })?;
        // Some exporters write 0 for "none". Any other number that leads nowhere gets an index that no list has.
        let optional = |number: Option<i64>, count: usize| {
            number.filter(|&number| number != 0).map(|number| index(number, count).unwrap_or(u32::MAX))
        };
        Ok(Corner { position, uv: optional(uv, uvs.len()), normal: optional(normal, normals.len()) })
    }

    /// Starts an object or a group, and returns the level of detail that its name gives it.
    fn start_object(&mut self, written: &str) -> Option<u32> {
        if let Smoothing::Object(number) = &mut self.smoothing {
            *number += 1;
        }
        let mark = LevelMark::from_name(material_name(written))?;
        let marks = &mut self.geometry.level_marks;
        Some(*self.known_levels.entry((mark.object.clone(), mark.number)).or_insert_with(|| {
            marks.push(mark);
            marks.len() as u32 - 1
        }))
    }

    fn smoothing_group(&mut self, statement: &Statement) {
        let Some(word) = statement.words().next() else { return };
        match word.parse::<i64>() {
            Ok(0) => self.smoothing = Smoothing::Off,
            // 3ds Max's groups are 32 bits, which may be printed with a sign.
            Ok(number) => self.smoothing = Smoothing::Group(number as u32),
            Err(_) if word.eq_ignore_ascii_case("off") => self.smoothing = Smoothing::Off,
            Err(_) if word.eq_ignore_ascii_case("on") => self.smoothing = Smoothing::Group(1),
            Err(_) => {
                self.source
                    .warn(statement.line, format!("`s` needs a number or `off`, not {}", quoted(word)));
            }
        }
    }

    fn polypaint(&mut self, digits: &str) {
        let (vertices, _) = digits.as_bytes().as_chunks::<POLYPAINT_DIGITS>();
        let colours = vertices.iter().map_while(|digits| {
            let [_mask, colour @ ..] =
                u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?.to_be_bytes();
            Some(colour.map(|channel| f32::from(channel) / 255.0))
        });
        self.geometry.polypaint.extend(colours);
    }
}

/// The index that `number` stands for. A positive number counts from 1, and a negative one back from the end of a
/// list that has `count` entries so far.
fn index(number: i64, count: usize) -> Option<u32> {
    u32::try_from(if number < 0 { count as i64 + number } else { number - 1 }).ok()
}

fn push<T>(list: &mut Vec<T>, entry: T) -> Result<(), String> {
    if list.len() == MAX_VERTICES {
        return Err(format!("it has too many vertices; the limit is {MAX_VERTICES}"));
    }
    list.push(entry);
    Ok(())
}
