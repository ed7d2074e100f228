//! Passes a vertex shader's uniforms as constant vertex attributes.
//!
//! Mesa's driver for Intel's HD 2000 and 3000 pushes no uniform into a shader's registers. Every pair of vertices
//! loads each of them from memory, one after the other, whereas attributes arrive with the vertex.

use std::cell::Cell;
use std::ops::Range;

use glow::HasContext;

use super::Gpu;

/// How many attribute locations every driver has.
const LOCATIONS: usize = 16;
/// How many floats one attribute holds. Each new attribute is a `vec4`.
const FLOATS_PER_ATTRIBUTE: usize = 4;

struct UniformType {
    name: &'static str,
    floats: usize,
}

/// The types of uniform that can be moved. Each `vec4` of a uniform that stays behind costs one load, even if it is
/// partly empty, so the types that gain most from being packed come first.
const TYPES: [UniformType; 6] = [
    UniformType { name: "float", floats: 1 },
    UniformType { name: "vec2", floats: 2 },
    UniformType { name: "vec3", floats: 3 },
    UniformType { name: "mat3", floats: 9 },
    UniformType { name: "vec4", floats: 4 },
    UniformType { name: "mat4", floats: 16 },
];

/// A vertex shader in which uniforms have become attributes.
pub(super) struct Rewritten {
    pub source: String,
    /// The names of the new attributes, whose locations follow those of the shader's own attributes.
    pub attributes: Vec<String>,
    /// The name of each moved uniform, and the range of its floats among the new attributes' components.
    pub moved: Vec<(String, Range<usize>)>,
}

/// The declaration of a uniform whose type is in [`TYPES`]. Declarations sort in the order of that list.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Declaration<'a> {
    type_index: usize,
    name: &'a str,
}

impl<'a> Declaration<'a> {
    /// `None` unless `line` declares a single uniform, which is not an array and has a type that can be moved.
    fn parse(line: &'a str) -> Option<Self> {
        let (statement, _comment) = line.strip_prefix("uniform ")?.split_once(';')?;
        let (type_name, name) = statement.split_once(' ')?;
        if name.contains(['[', ',']) {
            return None;
        }
        let type_index = TYPES.iter().position(|known| known.name == type_name)?;
        Some(Self { type_index, name })
    }

    /// The line that takes the declaration's place: a macro that builds the uniform's value from these `floats` of
    /// the new attributes.
    fn as_macro(&self, floats: Range<usize>) -> String {
        let component = |float| {
            format!("{}[{}]", attribute_name(float / FLOATS_PER_ATTRIBUTE), float % FLOATS_PER_ATTRIBUTE)
        };
        let components: Vec<_> = floats.map(component).collect();
        format!("#define {} {}({})", self.name, TYPES[self.type_index].name, components.join(", "))
    }
}

fn attribute_name(index: usize) -> String {
    format!("aUniforms{index}")
}

/// Moves as many uniforms of the vertex shader `source` as fit beside the shader's `own_attribute_count` attributes.
/// Only the uniforms whose names `is_movable` accepts are moved.
pub(super) fn rewrite(
    source: &str,
    own_attribute_count: usize,
    is_movable: impl Fn(&str) -> bool,
) -> Rewritten {
    let mut candidates: Vec<_> =
        source.lines().filter_map(Declaration::parse).filter(|uniform| is_movable(uniform.name)).collect();
    candidates.sort_unstable();
    candidates.dedup();

    // Uniforms are packed without gaps, so one uniform may straddle two attributes.
    let mut moved = Vec::new();
    let mut floats_used = 0;
    for Declaration { type_index, name } in candidates {
        let end = floats_used + TYPES[type_index].floats;
        if own_attribute_count + end.div_ceil(FLOATS_PER_ATTRIBUTE) <= LOCATIONS {
            moved.push((name.to_owned(), floats_used..end));
            floats_used = end;
        }
    }
    let attribute_count = floats_used.div_ceil(FLOATS_PER_ATTRIBUTE);
    let attributes: Vec<_> = (0..attribute_count).map(attribute_name).collect();

    let mut text = String::new();
    for line in source.lines() {
        if let Some(uniform) = Declaration::parse(line)
            && let Some((_, floats)) = moved.iter().find(|(name, _)| name == uniform.name)
        {
            text.push_str(&uniform.as_macro(floats.clone()));
        } else {
            text.push_str(line);
        }
        text.push('\n');
        if line.starts_with("#version") {
            for name in &attributes {
                text.push_str(&format!("in vec4 {name};\n"));
            }
        }
    }
    Rewritten { source: text, attributes, moved }
}

/// The values of one program's new attributes. GL keeps one set of constant attributes for all programs, so each
/// program must send its values again whenever it is bound.
#[derive(Default)]
pub(super) struct AttributeValues {
    first_location: usize,
    floats: Vec<Cell<f32>>,
}

impl AttributeValues {
    /// Zeros for the attributes at these `locations`.
    pub fn new(locations: Range<usize>) -> Self {
        let floats = vec![Cell::new(0.0); locations.len() * FLOATS_PER_ATTRIBUTE];
        Self { first_location: locations.start, floats }
    }

    /// Fills a range of `floats` from the start of `values`, and sends the change. The program must be bound.
    pub fn set(&self, gpu: &Gpu, floats: Range<usize>, values: &[f32]) {
        for (float, &value) in self.floats[floats.clone()].iter().zip(values) {
            float.set(value);
        }
        self.send(gpu, floats);
    }

    /// Sends every value. Call this when the program has just been bound.
    pub fn send_all(&self, gpu: &Gpu) {
        self.send(gpu, 0..self.floats.len());
    }

    /// Sends each attribute that holds any of these `floats`.
    fn send(&self, gpu: &Gpu, floats: Range<usize>) {
        for attribute in floats.start / FLOATS_PER_ATTRIBUTE..floats.end.div_ceil(FLOATS_PER_ATTRIBUTE) {
            let first_float = attribute * FLOATS_PER_ATTRIBUTE;
            let [x, y, z, w] = std::array::from_fn(|component| self.floats[first_float + component].get());
            let location = (self.first_location + attribute) as u32;
            unsafe { gpu.gl.vertex_attrib_4_f32(location, x, y, z, w) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uniforms_are_packed_without_gaps_for_as_long_as_they_fit() {
        let source = "#version 140\nuniform mat4 uLarge;\nuniform vec3 uThree; // a remark\nuniform vec2 uTwo;\n\
                      uniform vec4 uArray[2];\nuniform float uShared;\nuniform int uCount;\n";
        let Rewritten { source, attributes, moved } = rewrite(source, 12, |name| name != "uShared");
        assert_eq!(moved, [("uTwo".into(), 0..2), ("uThree".into(), 2..5)]);
        assert_eq!(attributes.len(), 2);
        assert!(source.contains("#define uThree vec3(aUniforms0[2], aUniforms0[3], aUniforms1[0])\n"));
        assert_eq!(source.matches("\nuniform ").count(), 4);
    }
}
