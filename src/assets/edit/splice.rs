//! Works out the smallest changes to the text of a file that give it new values.
//!
//! People write these files by hand. So their comments and layout stay, and new lines copy the style around them.

use std::ops::Range;

use crate::files::embedded;
use crate::files::number::{COMPONENTS, parse_number};
use crate::files::reader::FileReader;
use crate::files::xml::{Attribute, Element};

/// The white space within a line.
const BLANKS: [char; 2] = [' ', '\t'];

/// New text for one part of a file.
pub(super) struct Splice {
    /// The bytes that are replaced. The range is empty for an insertion.
    range: Range<usize>,
    text: String,
}

impl Splice {
    fn insertion(offset: usize, text: String) -> Self {
        Self { range: offset..offset, text }
    }

    /// Replaces what stands between an attribute's quotes.
    fn new_value(attribute: &Attribute, value: &str) -> Self {
        Self { range: attribute.origin.offset..attribute.end, text: escape(value) }
    }
}

/// A new value for one uniform.
pub(super) struct Change<'a> {
    pub name: &'a str,
    pub value: [f32; 4],
    /// How many components a new `<Uniform>` spells out even if they are 0.
    pub components: usize,
    /// The layer that the uniform belongs to, if it belongs to any.
    pub layer: Option<&'a str>,
}

/// `content` with the `splices` made. They must not overlap. Insertions at one offset keep their order.
pub(super) fn apply(content: &str, mut splices: Vec<Splice>) -> String {
    splices.sort_by_key(|splice| (splice.range.start, splice.range.end));
    let mut content = content.to_owned();
    // Working from the end leaves the offsets of the other splices valid.
    for Splice { range, text } in splices.into_iter().rev() {
        content.replace_range(range, &text);
    }
    content
}

/// The element that gives the uniform `name` its value in one file. Of several, the last counts.
pub(super) fn uniform<'a>(root: &'a Element, name: &str) -> Option<&'a Element> {
    last_child(root, |child| child.is("Uniform") && name_of(child) == name)
}

/// Makes the `changes` in the material whose root element is `root`. A uniform that is not there yet is added.
pub(super) fn set_uniforms(root: &Element, changes: &[&Change]) -> Vec<Splice> {
    let mut splices = Vec::new();
    let mut first_children = Vec::new();
    for change in changes {
        if let Some(element) = uniform(root, change.name) {
            splices.extend(set_components(element, change.value));
        } else if let Some(neighbour) = best_neighbour(root, change) {
            splices.push(insert_after(neighbour, &new_uniform(change, neighbour)));
        } else {
            first_children.push(new_uniform(change, root));
        }
    }
    if !first_children.is_empty() {
        splices.push(add_first_children(root, &first_children));
    }
    splices
}

/// The element that a new uniform is to follow: the last uniform of its layer, or else the last uniform, or else the
/// last child of any kind.
fn best_neighbour<'a>(root: &'a Element, change: &Change) -> Option<&'a Element> {
    let is_uniform = |child: &Element| child.is("Uniform");
    let is_of_layer = |child: &Element| change.layer.is_some_and(|layer| name_of(child).starts_with(layer));
    last_child(root, |child| is_uniform(child) && is_of_layer(child))
        .or_else(|| last_child(root, is_uniform))
        .or_else(|| last_child(root, |_| true))
}

/// Changes an attribute's value, or adds the attribute after all others.
pub(super) fn set_attribute(element: &Element, name: &str, value: &str) -> Splice {
    match element.attribute(name) {
        Some(attribute) => Splice::new_value(attribute, value),
        None => add_attribute(element, element.attributes.last(), name, value),
    }
}

/// Whether an attribute names a built-in file.
pub(super) fn is_built_in(path: &Attribute) -> bool {
    path.trimmed().starts_with(embedded::PREFIX)
}

/// Writes out the paths in a built-in material in full, so that they name the same files from a copy anywhere.
pub(super) fn pin_paths(root: &Element) -> Vec<Splice> {
    let maps = root.children.iter().filter_map(|child| child.filled("map"));
    let mut reader = FileReader::default();
    let mut splices = Vec::new();
    for path in root.filled("link").into_iter().chain(maps) {
        if let Some(file) = reader.search(path.trimmed(), &root.origin.text.file) {
            splices.push(Splice::new_value(path, &file.name().to_string_lossy()));
        }
    }
    splices
}

/// The line break that a file uses, judged by its first line.
pub(super) fn line_end(content: &str) -> &'static str {
    match content.find(['\r', '\n']).map(|offset| &content.as_bytes()[offset..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// Gives a `<Uniform>` a new value. A component that does not change keeps its spelling, and a missing one counts as 0.
fn set_components(element: &Element, value: [f32; 4]) -> Vec<Splice> {
    let mut splices = Vec::new();
    // A component that has to be added goes after this attribute.
    let mut previous = element.attribute("name");
    for (name, number) in COMPONENTS.into_iter().zip(value) {
        if let Some(attribute) = element.attribute(name) {
            let is_unchanged = parse_number(&attribute.value).is_ok_and(|old| old as f32 == number);
            if !is_unchanged {
                splices.push(Splice::new_value(attribute, &spell(number)));
            }
            previous = Some(attribute);
        } else if number != 0.0 {
            splices.push(add_attribute(element, previous, name, &spell(number)));
        }
    }
    splices
}

/// Adds an attribute `after` another, or else straight after the element's name.
fn add_attribute(element: &Element, after: Option<&Attribute>, name: &str, value: &str) -> Splice {
    let offset = match after {
        // `end` is the offset of the closing quote.
        Some(attribute) => attribute.end + 1,
        None => element.origin.offset + "<".len() + element.name.len(),
    };
    let quote = quote_of(element);
    Splice::insertion(offset, format!(" {name}={quote}{}{quote}", escape(value)))
}

/// The text of a new `<Uniform>`. It takes its kind of quotes, and whether a space precedes `/>`, from `model`.
fn new_uniform(change: &Change, model: &Element) -> String {
    let quote = quote_of(model);
    let mut text = format!("<Uniform name={quote}{}{quote}", escape(change.name));
    let up_to_last_nonzero =
        change.value.iter().rposition(|&number| number != 0.0).map_or(0, |last| last + 1);
    let count = up_to_last_nonzero.max(change.components);
    for (name, number) in COMPONENTS.into_iter().zip(change.value).take(count) {
        text += &format!(" {name}={quote}{}{quote}", spell(number));
    }
    let up_to_model_end = &model.origin.text.content[..model.end];
    let is_tight = up_to_model_end.strip_suffix("/>").is_some_and(|tag| tag.ends_with(quote));
    text + if is_tight { "/>" } else { " />" }
}

/// Inserts the element `new` after `neighbour`. If `neighbour` starts a line, `new` gets a line of its own with the same
/// indent. Comments at the end of the neighbour's line stay with the neighbour.
fn insert_after(neighbour: &Element, new: &str) -> Splice {
    let content = &neighbour.origin.text.content;
    let Some(indent) = indent_at(content, neighbour.origin.offset) else {
        return Splice::insertion(neighbour.end, format!(" {new}"));
    };
    let mut rest = content[neighbour.end..].trim_start_matches(BLANKS);
    while let Some((_, after)) = rest.strip_prefix("<!--").and_then(|comment| comment.split_once("-->")) {
        rest = after.trim_start_matches(BLANKS);
    }
    let line_ends_here = rest.starts_with(['\r', '\n']);
    let offset = if line_ends_here { content.len() - rest.len() } else { neighbour.end };
    Splice::insertion(offset, format!("{}{indent}{new}", line_end(content)))
}

/// Gives an element that has no children its first ones, each on its own line. They are indented like the first comment
/// inside the element, or else by a tab.
fn add_first_children(root: &Element, children: &[String]) -> Splice {
    let content = &root.origin.text.content;
    let line_end = line_end(content);
    let start = root.origin.offset;
    let first_comment = content[start..root.end].find("<!--").map(|distance| start + distance);
    let indent = first_comment.and_then(|offset| indent_at(content, offset)).unwrap_or("\t");
    let lines: String = children.iter().map(|child| format!("{indent}{child}{line_end}")).collect();
    let Some(inner) = root.inner() else {
        // The element is a single tag, and needs an end tag too.
        let attributes_end = content[..root.end - "/>".len()].trim_end_matches(BLANKS).len();
        return Splice {
            range: attributes_end..root.end,
            text: format!(">{line_end}{lines}</{}>", root.name),
        };
    };
    match indent_at(content, inner.end) {
        Some(end_tag_indent) => Splice::insertion(inner.end - end_tag_indent.len(), lines),
        None => Splice::insertion(inner.end, format!("{line_end}{lines}")),
    }
}

/// What stands before `offset` on its line, if that is only blanks.
fn indent_at(content: &str, offset: usize) -> Option<&str> {
    let before = content[..offset].trim_end_matches(BLANKS);
    before.ends_with(['\r', '\n']).then(|| &content[before.len()..offset])
}

fn last_child(root: &Element, wanted: impl Fn(&Element) -> bool) -> Option<&Element> {
    root.children.iter().map(AsRef::as_ref).rfind(|child| wanted(child))
}

/// The value of an element's `name` attribute, or an empty string.
fn name_of(element: &Element) -> &str {
    element.attribute("name").map_or("", Attribute::trimmed)
}

/// The kind of quote that an element's first attribute has, or else a double quote.
fn quote_of(element: &Element) -> char {
    let is_single = |first: &Attribute| first.origin.text.content[first.end..].starts_with('\'');
    if element.attributes.first().is_some_and(is_single) { '\'' } else { '"' }
}

/// The shortest text that reads back as the same number. Adding 0 turns -0 into 0.
fn spell(number: f32) -> String {
    (number + 0.0).to_string()
}

/// `value` as it must be written in an attribute, between either kind of quotes.
fn escape(value: &str) -> String {
    value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;").replace('\'', "&apos;")
}
