//! The ways to tell the author of a scene file that an attribute can have no effect.

use crate::files::number::parse_number;
use crate::files::report::Report;
use crate::files::xml::Element;

/// All the attributes that move, turn or scale a node.
pub(super) const WHOLE_TRANSFORM: [&str; 9] = ["tx", "ty", "tz", "rx", "ry", "rz", "sx", "sy", "sz"];

/// The value with which an attribute changes nothing: 1 for a scale, and 0 for any other.
fn neutral_value(name: &str) -> f64 {
    if matches!(name, "sx" | "sy" | "sz") { 1.0 } else { 0.0 }
}

/// The number in an attribute. One that is missing or is no number has the value that changes nothing.
pub(super) fn value_or_neutral(element: &Element, name: &str) -> f64 {
    let written = element.attribute(name).and_then(|attribute| parse_number(&attribute.value).ok());
    written.unwrap_or(neutral_value(name))
}

/// Those of the transform attributes `names` that do move, turn or scale the element, joined to stand between
/// backticks. Being written is not enough, since editors write them all, mostly with their defaults.
pub(super) fn list_of_changed(element: &Element, names: &[&str]) -> Option<String> {
    let is_changed = |name: &&str| value_or_neutral(element, name) != neutral_value(name);
    let changed: Vec<_> = names.iter().copied().filter(is_changed).collect();
    if changed.is_empty() { None } else { Some(changed.join("`, `")) }
}

/// Warns if the element sets any of the transform attributes `names`, which it ignores for a `reason`.
pub(super) fn warn_of_transform(element: &Element, names: &[&str], reason: &str, report: &mut Report) {
    // Whatever lies inside a node moves with the node, so there the transform does have an effect.
    if element.children.is_empty()
        && let Some(names) = list_of_changed(element, names)
    {
        report.warning(&element.origin, format!("this `<{}>` ignores `{names}`: {reason}", element.name));
    }
}

/// Warns if the element has the attribute `name`, which has no effect for a `reason`.
pub(super) fn warn_of_attribute(element: &Element, name: &str, reason: &str, report: &mut Report) {
    if let Some(attribute) = element.filled(name) {
        report.warning(&attribute.origin, no_effect(name, reason));
    }
}

/// As [`warn_of_attribute`], but with a note, for an attribute that does no harm.
pub(super) fn note_attribute(element: &Element, name: &str, reason: &str, report: &mut Report) {
    if let Some(attribute) = element.filled(name) {
        report.note(&attribute.origin, no_effect(name, reason));
    }
}

/// The message for a setting that has no effect.
pub(super) fn no_effect(name: &str, reason: &str) -> String {
    format!("`{name}` has no effect: {reason}")
}
