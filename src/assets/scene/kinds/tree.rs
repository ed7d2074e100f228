//! `<Tree>`: one tree of the `<Forest>` around it, at a place of the author's choice.

use crate::assets::scene::kind::{NodeKind, Role};
use crate::assets::scene::unused;
use crate::files::report::Report;
use crate::files::xml::Element;

pub(crate) static KIND: NodeKind = NodeKind {
    name: "Tree",
    meaning: "Places one tree exactly, at `tx` and `tz`. The tree stands on the ground, lifted by `ty`; off the \
              terrain, `ty` is its world height. `sy` scales its height, and `sx` its width.",
    role: Role::Child,
    ..NodeKind::BASE
};

/// Warns of the transform attributes that a tree ignores.
pub(super) fn check(element: &Element, report: &mut Report) {
    unused::warn_of_transform(element, &["rx", "rz"], "trees stand upright; a `<Model>` can lean", report);
    if unused::value_or_neutral(element, "sz") != unused::value_or_neutral(element, "sx") {
        unused::warn_of_transform(element, &["sz"], "`sx` sets a tree's width all round", report);
    }
    if ["sx", "sy"].into_iter().any(|name| unused::value_or_neutral(element, name) < 0.0) {
        report.warning(
            &element.origin,
            "a negative scale does not mirror a `<Tree>`; a `<Model>` can be mirrored",
        );
    }
}
